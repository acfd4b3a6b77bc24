//! What a report has that the formats without its pages cannot hold.

use beryl_engine::Results;
use beryl_model::{ExportFormat, ExportKind, Place, Problem, Report};

pub(crate) fn omissions(results: &Results, format: ExportFormat) -> Vec<Problem> {
    let report = results.report();
    let mut page_sections = report.page_header.sections.iter().chain(&report.page_footer.sections);
    let has_one_header = crate::document::has_margins(format)
        && page_sections.any(|it| !it.objects.is_empty() && !it.format.suppress)
        && results.record_locales().len() > 1;
    let backgrounds = &report.stationery.backgrounds;
    let headers = &report.report_header.sections;
    let losses = [
        (backgrounds.iter().any(|it| !it.preprinted), "The backgrounds are"),
        (report.stationery.has_watermark(), "The watermark is"),
        (report.copies.labels.len() > 1, "The copies after the first are"),
        (headers.iter().any(|it| it.lists_group.is_some()), "The page numbers of the contents are"),
        (has_one_header, "All but one language of the page header and footer are"),
    ];
    let warning = |lost: &str| {
        let message = format!("{lost} left out, because this format makes its own pages.");
        Problem::warning(Place::Report, message).with_hint("A PDF has all that the preview has.")
    };
    losses.iter().filter(|(is_lost, _)| *is_lost).map(|(_, lost)| warning(lost)).collect()
}

/// Whether the report has subreports that a format, being one flat table, has no place for.
pub fn leaves_out_subreports(report: &Report, format: ExportFormat) -> bool {
    let is_table = format.info().kind == ExportKind::Data && format != ExportFormat::Xml;
    is_table && report.subreports().next().is_some()
}
