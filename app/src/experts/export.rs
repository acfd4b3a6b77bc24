//! The Export dialog: a format, its options, and the pages. The report remembers all but the pages.

use beryl_editor::EditError;
use beryl_model::{ExportFormat, ExportKind, ExportOptions, PageRange, Separator};
use leptos::prelude::*;

use crate::doc::Doc;
use crate::inspector::Row;
use crate::ui::{Bind, Buttons, Modal, options};

fn choices(all: Bind<ExportOptions>, format: ExportFormat, pages: Bind<String>) -> Vec<AnyView> {
    let mut rows = Vec::new();
    match format.info().kind {
        ExportKind::Pages => rows.push(("Pages", pages.input("Pages", "All, or such as 1-3, 7, 10-"))),
        ExportKind::OnePage => rows.push(("Page", pages.input("Page", "1"))),
        _ => {}
    }
    if format == ExportFormat::Pdf {
        rows.push(("", all.part(|all| &mut all.no_bookmarks).not().checkbox("Bookmarks from the group tree")));
        rows.push(("", all.part(|all| &mut all.tagged).checkbox("Tags for screen readers")));
        rows.push(("", all.part(|all| &mut all.archival).checkbox("For archiving (PDF/A-2b)")));
    }
    if format == ExportFormat::XlsxData {
        rows.push(("", all.part(|all| &mut all.no_totals).not().checkbox("Rows of totals, as an outline")));
    }
    if format == ExportFormat::Csv {
        let separators = options([
            (Separator::Comma, "Comma"),
            (Separator::Semicolon, "Semicolon"),
            (Separator::Bar, "Vertical bar"),
        ]);
        rows.push(("Separator", all.part(|all| &mut all.separator).choose("Separator", separators)));
    }
    if format.has_lines() {
        rows.push(("", all.part(|all| &mut all.no_headings).not().checkbox("A line of headings")));
        rows.push(("", all.part(|all| &mut all.formatted).checkbox("Numbers and dates as they print")));
    }
    rows.into_iter().map(|(label, control)| view! { <Row label>{control}</Row> }.into_any()).collect()
}

#[component]
pub fn ExportDialog(doc: Doc) -> impl IntoView {
    let (draft, pages) =
        (RwSignal::new(doc.whole.with_untracked(|report| report.export)), RwSignal::new(String::new()));
    let (all, format) = (Bind::from(draft), Memo::new(move |_| draft.read().format));
    let on_ok = Callback::new(move |()| {
        let chosen = draft.get_untracked();
        let range = if chosen.format.has_pages() {
            pages.get_untracked().parse().map_err(EditError)?
        } else {
            PageRange::default()
        };
        let remember = |report: &mut beryl_model::Report| {
            report.export = chosen;
            Ok(())
        };
        doc.act(|editor| editor.edit_whole("Export Options", remember))?;
        doc.export(chosen, range);
        Ok(())
    });
    let formats = options(ExportFormat::ALL.iter().map(|format| (*format, format.info().label)));
    let rows = move || {
        let format = format.get();
        untrack(|| choices(all, format, pages.into()))
    };
    view! {
        <Modal doc title="Export" icon="file-output">
            <div class="modal-body form export-form">
                <Row label="Format">{all.part(|all| &mut all.format).choose("Format", formats)}</Row>
                <Row label=""><span class="hint">{move || format.get().info().about}</span></Row>
                {rows}
            </div>
            <Buttons doc ok="Export" on_ok />
        </Modal>
    }
}
