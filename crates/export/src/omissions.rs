//! What a report has that Word, HTML and the other formats that make their own pages cannot hold.

use beryl_model::{Place, Problem, Report};

pub(crate) fn omissions(report: &Report) -> Vec<Problem> {
    let backgrounds = &report.stationery.backgrounds;
    let headers = &report.report_header.sections;
    let losses = [
        (backgrounds.iter().any(|it| !it.preprinted), "The backgrounds are"),
        (report.stationery.has_watermark(), "The watermark is"),
        (report.copies.labels.len() > 1, "The copies after the first are"),
        (headers.iter().any(|it| it.lists_group.is_some()), "The page numbers of the contents are"),
    ];
    let warning = |lost: &str| {
        let message = format!("{lost} left out, because this format makes its own pages.");
        Problem::warning(Place::Report, message).with_hint("A PDF has all that the preview has.")
    };
    losses.iter().filter(|(is_lost, _)| *is_lost).map(|(_, lost)| warning(lost)).collect()
}
