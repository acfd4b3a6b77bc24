//! The Export dialog: a format, its options, and the pages. The report remembers all but the pages.

use beryl_editor::EditError;
use beryl_model::{ExportFormat, ExportKind, ExportOptions, PageRange, Separator};
use leptos::prelude::*;

use crate::browser::language::t;
use crate::ui::{Bind, Row, options};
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
        rows.push(("", all.part(|all| &mut all.archival).checkbox(t("For archiving (PDF/A-2b)"))));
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
    let formats = options(ExportFormat::ALL.iter().map(|it| (*it, t(it.info().label))));
    view! {
        <Row label=t("Format")>{format.choose(t("Format"), formats)}</Row>
        <Row label="">
            <span class="hint">
                {move || format.value.get().map(|format| t(format.info().about))}
            </span>
        </Row>
        {move || format.value.get().map(|format| untrack(|| choices(all, format, extent)))}
    }
    .into_any()
}

#[component]
pub fn ExportDialog(doc: Doc) -> impl IntoView {
    let draft = RwSignal::new(doc.whole().with_untracked(|report| report.export));
    let pages = RwSignal::new(String::new());
    let object = untrack(|| doc.selected_printed());
    let is_alone = RwSignal::new(false);
    let on_ok = Callback::new(move |()| {
        let chosen = draft.get_untracked();
        let mut range = if chosen.format.has_pages() {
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
            Ok(())
        };
        // An edit would make a copy of a report that another tab has saved since.
        if !doc.is_outdated().get_untracked() {
            doc.act(|editor| editor.edit_whole("Export Options", remember))?;
        }
        doc.export(chosen, range);
        Ok(())
    });
    view! {
        <Modal doc title=t("Export") icon="file-output" class="export">
            <div class="modal-body form export-form">
                {format_rows(draft.into(), Some((pages.into(), object.map(|_| is_alone.into()))))}
            </div>
            <Buttons doc ok=t("Export") on_ok />
        </Modal>
    }
}
