//! The Group Expert's command, and the insertion of totals.

use beryl_model::{Align, AreaKind, Content, FieldRef, FontStyle, Format, Group, LineStyle, Object};
use beryl_model::{Operation, Period, Rect, Report, Run, Section, Twips};
use beryl_value::Kind;

use crate::defaults::{FieldShape, heading_text};
use crate::insert::{free_place, plain_text};
use crate::{Draft, EditError, Editor, Outcome, Selection};

/// One row of the Group Expert.
#[derive(Clone, Debug, PartialEq)]
pub struct GroupChoice {
    /// The level that the group has now; `None` for a new one.
    pub level: Option<usize>,
    /// Its sections are ignored: a group that stays keeps its own, and a new one gets the usual.
    pub group: Group,
}

impl GroupChoice {
    pub fn new(field: FieldRef) -> GroupChoice {
        GroupChoice { level: None, group: Group::new(field) }
    }

    /// By month, if the field is a date.
    pub fn usual(report: &Report, field: FieldRef) -> GroupChoice {
        let period =
            matches!(FieldShape::of(report, &field).kind, Kind::Date | Kind::DateTime).then_some(Period::Month);
        GroupChoice { level: None, group: Group { period, ..Group::new(field) } }
    }

    pub fn all_in(report: &Report) -> Vec<GroupChoice> {
        (1..)
            .zip(&report.groups)
            .map(|(level, group)| GroupChoice { level: Some(level), group: group.clone() })
            .collect()
    }
}

fn level_mut(field: &mut FieldRef) -> Option<&mut usize> {
    match field {
        FieldRef::GroupName(level) => Some(level),
        FieldRef::Summary(summary) => summary.group.as_mut(),
        _ => None,
    }
}

/// Points totals and group names at their groups' new levels, and removes those whose group is gone.
fn renumber(section: &mut Section, choices: &[GroupChoice]) {
    let keep = |field: &mut FieldRef| {
        level_mut(field).is_none_or(|level| {
            let index = choices.iter().position(|choice| choice.level == Some(*level));
            index.map(|index| *level = index + 1).is_some()
        })
    };
    section.objects.retain_mut(|object| match &mut object.content {
        Content::Field(field) => keep(field),
        Content::Text(runs) => {
            runs.retain_mut(|run| if let Run::Field(field) = run { keep(field) } else { true });
            true
        }
        Content::Line | Content::Box | Content::Picture(_) => true,
        Content::Subreport(subreport) => {
            subreport.links.retain_mut(|link| keep(&mut link.field));
            true
        }
    });
}

/// How a group's name shows the period that it stands for.
fn period_pattern(period: Option<Period>) -> &'static str {
    match period {
        None | Some(Period::Second | Period::Minute | Period::Hour | Period::HalfDay) => "",
        Some(Period::TwoWeeks) => "'Two weeks from' MMMM d, yyyy",
        Some(Period::HalfMonth) => "'Half month from' MMMM d, yyyy",
        Some(Period::Day) => "MMMM d, yyyy",
        Some(Period::Week) => "'Week of' MMMM d, yyyy",
        Some(Period::Month) => "MMMM yyyy",
        Some(Period::Quarter) => "'Quarter from' MMMM yyyy",
        Some(Period::HalfYear) => "'Half year from' MMMM yyyy",
        Some(Period::Year) => "yyyy",
    }
}

impl Editor {
    /// Makes the report's groups these, outermost first. A group that stays keeps its sections.
    pub fn set_groups(&mut self, choices: &[GroupChoice]) -> Outcome {
        self.edit("Groups", |draft| {
            let report = &mut draft.report;
            report.sections_mut().for_each(|section| renumber(section, choices));
            let old = std::mem::take(&mut report.groups);
            for (level, choice) in (1..).zip(choices) {
                let kept = choice.level.and_then(|level| old.get(level.checked_sub(1)?));
                let Group { header, footer, .. } =
                    kept.cloned().unwrap_or_else(|| new_group(report, level, &choice.group));
                report.groups.push(Group { header, footer, ..choice.group.clone() });
            }
            Ok(())
        })
    }

    /// Puts a total in the footer of each scope: a group's level, or `None` for the whole report.
    pub fn insert_summary(&mut self, operation: Operation, field: &FieldRef, scopes: &[Option<usize>]) -> Outcome {
        let shape = FieldShape::of(self.report(), field);
        if operation.result(shape.kind).is_none() {
            let (operation, field) = (operation.label(), field.label());
            return Err(EditError(format!("{operation} needs a number, and {field} is a {}.", shape.kind)));
        }
        self.edit("Insert Summary", |draft| {
            let ids = scopes.iter().map(|&scope| draft.add_summary(operation, field, scope));
            draft.selection = Selection::of(ids.collect::<Outcome<_>>()?);
            Ok(())
        })
    }
}

fn new_group(report: &Report, level: usize, choice: &Group) -> Group {
    let (mut format, height) = plain_text(report, report.details.sections.first());
    let shape = FieldShape::of(report, &choice.field);
    shape.apply(&mut format);
    (format.style, format.align, format.can_grow) = (FontStyle::Bold, Align::Left, false);
    format.size += f64::from(level == 1);
    format.date_pattern = period_pattern(choice.period).to_owned();
    let bounds = Rect {
        left: Twips::ZERO,
        top: Twips(if level == 1 { 120 } else { 60 }),
        width: report.page.body().width / 2,
        height,
    };
    let mut header = Section::new(bounds.bottom());
    header.objects.push(Object { format, ..Object::new(Content::Field(FieldRef::GroupName(level)), bounds) });
    let mut group = Group::new(choice.field.clone());
    group.header.sections = vec![header];
    group
}

impl Draft {
    /// Under the field's column where it has one, in its format, and after a label when the line is new.
    pub(crate) fn add_summary(
        &mut self,
        operation: Operation,
        field: &FieldRef,
        scope: Option<usize>,
    ) -> Outcome<beryl_model::ObjectId> {
        let report = &self.report;
        let area = report.area(scope.map_or(AreaKind::ReportFooter, AreaKind::GroupFooter));
        let section = area.and_then(|area| area.sections.first()).ok_or_else(EditError::gone)?;
        let summary = FieldRef::summary(operation, field.clone(), scope);
        let shape = FieldShape::of(report, &summary);
        let content = Content::Field(field.clone());
        let column = report
            .details
            .sections
            .iter()
            .flat_map(|section| &section.objects)
            .find(|object| object.content == content);

        let (plain, height) = plain_text(report, report.details.sections.first());
        let plain = Format { style: FontStyle::Bold, can_grow: false, ..plain };
        let mut format = plain.clone();
        shape.apply(&mut format);
        if let Some(column) =
            column.filter(|_| matches!(operation, Operation::Sum | Operation::Minimum | Operation::Maximum))
        {
            format = Format { style: FontStyle::Bold, suppress_if_duplicated: false, ..column.format.clone() };
        }
        format.border_top = LineStyle::Single;

        let width = shape.width(format.size).min(report.page.body().width);
        let mut bounds = match column {
            Some(column) => Rect { top: Twips(30), height, ..column.bounds },
            None => free_place(report, section, width, height),
        };
        let clear = |bounds: Rect| {
            !section.objects.iter().any(|other| other.bounds.overlaps(bounds) && other.content != Content::Box)
        };
        // A total has more digits than its column: it takes them from the left, where there is room.
        let wider =
            Rect { left: (bounds.right() - width).max(Twips::ZERO), width: width.min(bounds.right()), ..bounds };
        let label_id = section
            .objects
            .iter()
            .find(|other| is_label(other) && other.bounds.top == bounds.top)
            .map(|other| other.id);
        let past_label = |bounds: Rect| {
            section.objects.iter().all(|other| {
                !other.bounds.overlaps(bounds) || (Some(other.id) == label_id && bounds.left >= Twips::INCH)
            })
        };
        let fits = |bounds: Rect| clear(bounds) || past_label(bounds);
        if shape.kind != Kind::String && wider.width > bounds.width && format.align == Align::Default && fits(wider) {
            bounds = wider;
        }
        if !fits(bounds) {
            bounds.top = section.content_height();
        }

        let line = Rect { left: Twips::ZERO, width: bounds.left.min(Twips::INCH * 3), ..bounds };
        let label = (line.width >= Twips::INCH && clear(line)).then(|| {
            let mut format = Format { align: Align::Left, ..plain };
            if let Some(group) = scope.and_then(|level| report.groups.get(level - 1)) {
                FieldShape::of(report, &group.field).apply(&mut format);
                (format.align, format.can_grow) = (Align::Left, false);
                format.date_pattern = period_pattern(group.period).to_owned();
            }
            Object { format, ..Object::new(Content::Text(label_runs(operation, field, scope)), line) }
        });
        let (id, below) = (section.id, bounds.bottom() + Twips(90));
        let section = self.report.section_mut(id).ok_or_else(EditError::gone)?;
        section.height = section.height.max(below);
        for label in
            section.objects.iter_mut().filter(|other| Some(other.id) == label_id && other.bounds.overlaps(bounds))
        {
            label.bounds.width = bounds.left - label.bounds.left;
        }
        if let Some(label) = label {
            self.add(id, label)?;
        }
        self.add(id, Object { format, ..Object::new(Content::Field(summary), bounds) })
    }
}

fn is_label(object: &Object) -> bool {
    matches!(object.content, Content::Text(_)) && object.bounds.left == Twips::ZERO
}

fn label_runs(operation: Operation, field: &FieldRef, scope: Option<usize>) -> Vec<Run> {
    let what = || format!("{} of {}", operation.label(), heading_text(field));
    match (operation, scope) {
        (Operation::Sum, None) => vec![Run::Text("Grand total".to_owned())],
        (Operation::Sum, Some(level)) => vec![Run::Text("Total ".to_owned()), Run::Field(FieldRef::GroupName(level))],
        (_, None) => vec![Run::Text(what())],
        (_, Some(level)) => vec![Run::Text(what() + ", "), Run::Field(FieldRef::GroupName(level))],
    }
}
