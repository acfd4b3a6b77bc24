//! The Export dialog: a format, its options, and the pages. The report remembers all but the pages,
//! the permissions and a fixed password.

use beryl_editor::EditError;
use beryl_model::{
    ExportFormat, ExportKind, ExportOptions, LockError, Locking, PageRange, Password, Separator,
};
use beryl_protocol::request::Naming;
use leptos::prelude::*;

use crate::browser::language::t;
use crate::features::{locking, naming};
use crate::ui::{Bind, Checkbox, Row, options};
use crate::workspace::doc::{Buttons, Doc, Modal};

/// The pages as typed and, if an object is selected, whether a picture holds only that.
type Extent = (Bind<String>, Option<Bind<bool>>);

fn choices(all: Bind<ExportOptions>, format: ExportFormat, extent: Option<Extent>) -> Vec<AnyView> {
    let mut rows = Vec::new();
    match (format.info().kind, extent) {
        (ExportKind::Pages, Some((pages, _))) => {
            rows.push((t("Pages"), pages.input(t("Pages"), t("All, or such as 1-3, 7, 10-"))))
        }
        (ExportKind::OnePage, Some((pages, alone))) => {
            rows.push((t("Page"), pages.input(t("Page"), "1")));
            rows.extend(alone.map(|alone| ("", alone.checkbox("Only the selected object"))));
        }
        _ => {}
    }
    if format == ExportFormat::Pdf {
        rows.push((
            "",
            all.part(|all| &mut all.no_bookmarks)
                .not()
                .checkbox(t("Bookmarks from the group tree")),
        ));
        rows.push(("", all.part(|all| &mut all.tagged).checkbox(t("Tags for screen readers"))));
        rows.push(("", all.part(|all| &mut all.archival).checkbox(t("For archiving (PDF/A)"))));
    }
    if format == ExportFormat::XlsxData {
        rows.push((
            "",
            all.part(|all| &mut all.no_totals).not().checkbox(t("Rows of totals, as an outline")),
        ));
    }
    if format.is_excel() {
        rows.push(("", all.part(|all| &mut all.formulas).checkbox(t("Totals as live formulas"))));
        let hint =
            t("A total stays a plain value unless the sheet shows every record that it counts.");
        rows.push(("", view! { <span class="hint">{hint}</span> }.into_any()));
    }
    if format == ExportFormat::Csv {
        let separators = options([
            (Separator::Comma, t("Comma")),
            (Separator::Semicolon, t("Semicolon")),
            (Separator::Bar, t("Vertical bar")),
        ]);
        rows.push((
            t("Separator"),
            all.part(|all| &mut all.separator).choose(t("Separator"), separators),
        ));
    }
    if format.has_lines() {
        rows.push((
            "",
            all.part(|all| &mut all.no_headings).not().checkbox(t("A line of headings")),
        ));
        rows.push((
            "",
            all.part(|all| &mut all.formatted).checkbox(t("Numbers and dates as they print")),
        ));
    }
    rows.into_iter()
        .map(|(label, control)| view! { <Row label>{control}</Row> }.into_any())
        .collect()
}

/// The format, and the options that it has.
pub fn format_rows(all: Bind<ExportOptions>, extent: Option<Extent>) -> AnyView {
    let format = all.part(|all| &mut all.format);
    let has_extent =
        Memo::new(move |_| extent.is_some_and(|(pages, _)| pages.value.read().is_some()));
    let formats = options(ExportFormat::ALL.iter().map(|it| (*it, t(it.info().label))));
    view! {
        <Row label=t("Format")>{format.choose(t("Format"), formats)}</Row>
        <Row label="">
            <span class="hint">
                {move || format.value.get().map(|format| t(format.info().about))}
            </span>
        </Row>
        {move || {
            let extent = extent.filter(|_| has_extent.get());
            format.value.get().map(|format| untrack(|| choices(all, format, extent)))
        }}
    }
    .into_any()
}

/// For a PDF, in the designer: what it carries, and its lock.
pub fn pdf_rows(doc: Doc, all: Bind<ExportOptions>, lock: Bind<Locking>) -> AnyView {
    let is_pdf =
        Memo::new(move |_| all.value.get().is_some_and(|it| it.format == ExportFormat::Pdf));
    let has_attachments = !doc.whole().read_untracked().attachments.is_empty();
    let is_invoice = !doc.whole().read_untracked().e_invoice.is_empty();
    view! {
        <Show when=move || is_pdf.get() && is_invoice>
            <Row label="">
                {all.part(|it| &mut it.no_e_invoice).not().checkbox("As an e-invoice (Factur-X)")}
            </Row>
        </Show>
        <Show when=move || is_pdf.get() && has_attachments>
            <Row label="">
                {all
                    .part(|it| &mut it.no_attachments)
                    .not()
                    .checkbox("With the report's attachments")}
            </Row>
        </Show>
        {locking::rows(doc, lock, is_pdf.into())}
    }
    .into_any()
}

/// What can be told while the dialog is still open.
fn check_lock(lock: &Locking, options: ExportOptions) -> Result<(), EditError> {
    let is_blank = |it: &mut Password| matches!(it, Password::Fixed(text) | Password::Formula(text) if text.trim().is_empty());
    match LockError::of(options).filter(|_| !lock.is_empty()) {
        Some(why) => Err(EditError(format!("The file cannot be locked: {why}."))),
        None if lock.clone().passwords_mut().any(is_blank) => {
            Err(EditError("The password is blank.".to_owned()))
        }
        None => Ok(()),
    }
}

/// For a report that has groups, in the designer.
fn burst_rows(
    doc: Doc,
    bursts: RwSignal<bool>,
    file_name: Bind<String>,
    naming: Signal<Naming>,
) -> Option<AnyView> {
    let group = doc.whole().read_untracked().groups.first()?.field.label();
    let label = format!("A file for each {group}, in a zip");
    let bind = Bind::from(bursts);
    let names = move || {
        bursts.get().then(|| untrack(|| view! {
            <Row label="File names">{naming::file_name_input(doc, file_name, true.into())}</Row>
            <Row label="">
                {naming::preview(naming::tried(doc, move || naming.get()), false.into())}
            </Row>
        }))
    };
    doc.app.reader.is_none().then(|| {
        view! {
            <Row label="Burst">
                <Checkbox label checked=bind.value on_change=bind.set />
            </Row>
            {names}
        }
        .into_any()
    })
}

#[component]
pub fn ExportDialog(doc: Doc) -> impl IntoView {
    let draft = RwSignal::new(doc.whole().with_untracked(|report| report.export));
    let pages = RwSignal::new(String::new());
    let object = untrack(|| doc.selected_printed());
    let is_alone = RwSignal::new(false);
    let bursts = RwSignal::new(false);
    let file_name = RwSignal::new(doc.whole().with_untracked(|report| report.file_names.clone()));
    let is_designer = doc.app.reader.is_none();
    let remembered = is_designer.then(|| locking::remembered(&doc.whole().read_untracked()));
    let lock = RwSignal::new(remembered.unwrap_or_default());
    let naming = move || Naming {
        report_name: doc.name().get(),
        options: draft.get(),
        locking: lock.get(),
        bursts: true,
        file_name: file_name.get(),
        ..Naming::default()
    };
    let on_ok = Callback::new(move |()| {
        let chosen = draft.get_untracked();
        let locking = lock.get_untracked();
        check_lock(&locking, chosen)?;
        let mut range = if chosen.format.has_pages() && !bursts.get_untracked() {
            pages
                .get_untracked()
                .parse::<PageRange>()
                .map_err(|cause| EditError(cause.to_string()))?
        } else {
            PageRange::default()
        };
        range.object = object.filter(|_| is_alone.get_untracked());
        let remember = |report: &mut beryl_model::Report| {
            report.export = chosen;
            report.file_names = file_name.get_untracked();
            if is_designer && chosen.format == ExportFormat::Pdf {
                let formula = locking.password.as_ref().and_then(Password::formula_on_fields);
                report.password_formula = formula.unwrap_or_default().to_owned();
            }
            Ok(())
        };
        // An edit would make a copy of a report that another tab has saved since.
        if !doc.is_outdated().get_untracked() {
            doc.act(|editor| editor.edit_whole("Export Options", remember))?;
        }
        match bursts.get_untracked() {
            true => doc.export_zip(untrack(naming)),
            false if locking.is_empty() => doc.export(chosen, range),
            false => {
                doc.export_locked(Naming { file_name: String::new(), ..untrack(naming) }, range)
            }
        }
        Ok(())
    });
    // A burst's files are whole.
    let pages = Bind {
        value: Signal::derive(move || (!bursts.get()).then(|| pages.get())),
        ..Bind::from(pages)
    };
    view! {
        <Modal doc title=t("Export") icon="file-output" class="export">
            <div class="modal-body form export-form">
                {format_rows(draft.into(), Some((pages, object.map(|_| is_alone.into()))))}
                {is_designer.then(|| pdf_rows(doc, draft.into(), lock.into()))}
                {burst_rows(doc, bursts, file_name.into(), Signal::derive(naming))}
            </div>
            <Buttons doc ok=t("Export") on_ok />
        </Modal>
    }
}
