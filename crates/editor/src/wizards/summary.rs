//! A listing that prints only its totals: a line for each innermost group, with a headed column for
//! each total.

use beryl_model::{
    Align, Area, Content, FieldRef, FontStyle, Format, Formula, LineStyle, Object, ObjectId,
    Operation,
};
use beryl_model::{Rect, Report, Run, Section, SectionId, SectionProperty, Summary, Twips};

use crate::defaults::{FieldShape, heading_text};

/// Adds to the `listed` fields a column for each total that is not the sum of one, and room for the
/// groups' names.
pub(super) fn add_columns(
    report: &Report,
    listed: &mut Vec<FieldRef>,
    group: &FieldRef,
    totals: &[(Operation, FieldRef)],
) {
    let is_summed = |field: &FieldRef| totals.contains(&(Operation::Sum, field.clone()));
    let before_sums = listed.iter().take_while(|field| !is_summed(field));
    let room = before_sums
        .fold(Twips::ZERO, |room, field| room + FieldShape::of(report, field).width(8.0));
    if room < Twips::INCH && !is_summed(group) {
        listed.retain(|field| field != group);
        listed.insert(0, group.clone());
    }
    for (operation, field) in totals {
        let own = FieldRef::summary(*operation, field.clone(), None);
        if !(listed.contains(&own) || *operation == Operation::Sum && listed.contains(field)) {
            listed.push(own);
        }
    }
}

/// Leaves one line for each innermost group.
pub(super) fn hide_details(report: &mut Report) {
    free_columns(report);
    head_totals(report);
    let level = report.groups.len();
    let Some(inner) = report.groups.last_mut() else { return };
    let is_named = group_name(&inner.footer, level).is_some();
    let header = inner.header.sections.iter_mut().filter(|_| is_named);
    report.details.sections.iter_mut().chain(header).for_each(|section| section.format.hide = true);
    for object in inner.footer.sections.iter_mut().flat_map(|section| &mut section.objects) {
        (object.format.style, object.format.border_top) = (FontStyle::Regular, LineStyle::None);
        if let Content::Text(runs) = &mut object.content {
            runs.retain(|run| *run != Run::Text("Total ".to_owned()));
        }
    }
}

fn summary_in(object: &Object) -> Option<&Summary> {
    if let Content::Field(FieldRef::Summary(summary)) = &object.content {
        Some(summary)
    } else {
        None
    }
}

fn row_totals(report: &Report) -> impl Iterator<Item = (&Object, &Summary)> {
    let sections = report.groups.last().into_iter().flat_map(|inner| &inner.footer.sections);
    sections
        .flat_map(|section| &section.objects)
        .filter_map(|object| Some((object, summary_in(object)?)))
}

/// The records have nothing to print in a total's own column, so its heading becomes the total's.
fn free_columns(report: &mut Report) {
    let details = report.details.sections.iter_mut();
    let columns: Vec<_> =
        details.flat_map(|it| it.objects.extract_if(.., |it| summary_in(it).is_some())).collect();
    for column in columns {
        let is_its = |total: &Summary| {
            summary_in(&column) == Some(&Summary { group: None, ..total.clone() })
        };
        let total =
            row_totals(report).find(|(_, total)| is_its(total)).map(|(object, _)| object.id);
        report
            .objects_mut()
            .filter(|it| it.heading_of == Some(column.id))
            .for_each(|it| it.heading_of = total);
    }
}

fn group_name(area: &Area, level: usize) -> Option<&Object> {
    let mut objects = area.sections.iter().flat_map(|section| &section.objects);
    objects.find(|object| object.fields().contains(&&FieldRef::GroupName(level)))
}

/// Heads the groups' names and their totals. The headings of the records wait for the drill-down
/// that shows them.
fn head_totals(report: &mut Report) {
    let (Some(full), Some(inner)) = (report.page_header.sections.first(), report.groups.last())
    else {
        return;
    };
    let has_total = |column: &Object| {
        let is_sum = |total: &Summary| {
            total.operation == Operation::Sum && column.fields() == [&total.field]
        };
        row_totals(report).any(|(object, total)| object.id == column.id || is_sum(total))
    };
    let mut brief = Section { id: SectionId::default(), ..full.clone() };
    brief.objects.retain(|heading| {
        heading.heading_of.and_then(|id| report.object(id)).is_some_and(has_total)
    });
    let name = [&inner.footer, &inner.header]
        .into_iter()
        .find_map(|area| group_name(area, report.groups.len()));
    if let Some((name, model)) = name.zip(full.objects.first()) {
        let end =
            brief.objects.iter().map(|it| it.bounds.left).min().unwrap_or(name.bounds.right());
        let bounds = Rect { left: name.bounds.left, width: end - name.bounds.left, ..model.bounds };
        let format = Format { align: Align::Default, ..model.format.clone() };
        let heading = Object::new(Content::text(heading_text(&inner.field)), bounds);
        let has_room = bounds.width > Twips::ZERO;
        brief.objects.splice(
            0..0,
            has_room.then_some(Object { format, heading_of: Some(name.id), ..heading }),
        );
    }
    brief.objects.iter_mut().for_each(|heading| heading.id = ObjectId::default());
    report.page_header.sections.insert(0, brief);
    for (section, comparison) in report.page_header.sections.iter_mut().zip([">=", "<"]) {
        let formula = format!("DrillDownGroupLevel {comparison} {}", report.groups.len());
        section.conditions.insert(SectionProperty::Suppress, Formula::new(formula));
    }
    report.assign_ids();
}
