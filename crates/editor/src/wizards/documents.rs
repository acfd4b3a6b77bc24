//! What makes each group of a listing a document of its own, such as an invoice or a statement.

use beryl_model::{
    Content, FieldRef, Format, Formula, Object, Rect, Report, Section, SectionProperty, Twips,
};

use super::field_lines;
use crate::defaults::line_height;

/// Puts lines of fields, such as an address, under the name of each outermost group.
pub(super) fn add_header_lines(report: &mut Report, fields: &[(FieldRef, bool)]) {
    let Some(model) = report
        .details
        .sections
        .iter()
        .flat_map(|it| &it.objects)
        .next()
        .map(|it| it.format.clone())
    else {
        return;
    };
    let Format { font, size, color, padding, .. } = model;
    let mut format = Format { font, size, color, padding, can_grow: true, ..Format::default() };
    let (runs, lines) = field_lines(report, fields, &mut format);
    let bounds = Rect {
        left: Twips::ZERO,
        top: Twips(60),
        width: report.page.body().width,
        height: line_height(size) * lines,
    };
    let mut section = Section::new(bounds.bottom() + Twips(180));
    section.objects.push(Object { format, ..Object::new(Content::Text(runs), bounds) });
    report.groups.iter_mut().take(1).for_each(|group| group.header.sections.push(section.clone()));
}

/// Starts each outermost group on a page of its own.
pub(super) fn break_pages(report: &mut Report) {
    let Some(first) = report.groups.first_mut().and_then(|group| group.header.sections.first_mut())
    else {
        return;
    };
    first.conditions.insert(SectionProperty::NewPageBefore, Formula::new("Not OnFirstRecord"));
    // The last customer's page is no place for everyone's total.
    let totals =
        report.report_footer.sections.iter_mut().find(|section| !section.objects.is_empty());
    totals.into_iter().for_each(|section| section.format.new_page_before = true);
}

/// Gives each page the title, then the group's header, and then the headings of the columns.
pub(super) fn head_pages(report: &mut Report) {
    let Some(group) = report.groups.first_mut() else { return };
    let has_headings =
        |section: &mut Section| section.objects.iter().any(|it| it.heading_of.is_some());
    group.header.sections.extend(report.page_header.sections.extract_if(.., has_headings));
    group.repeat_header = true;
    repeat_title(report);
}

/// Moves the title block to the page header.
pub(crate) fn repeat_title(report: &mut Report) {
    let is_title = |section: &mut Section| section.objects.iter().all(|it| it.from_template);
    let titles: Vec<_> = report.report_header.sections.extract_if(.., is_title).collect();
    report.page_header.sections.splice(0..0, titles);
    if report.report_header.sections.is_empty() {
        report.report_header.sections.push(Section::new(Twips::ZERO));
    }
}
