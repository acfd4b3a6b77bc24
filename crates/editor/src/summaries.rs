//! Inserts subtotals and grand totals.

use beryl_formula::ReportFormulas;
use beryl_model::{Align, AreaKind, Content, Extent, FieldRef, FontStyle, Format, LineStyle, Object, Operation};
use beryl_model::{Rect, Run, Summary, Twips};
use beryl_value::Kind;

use crate::defaults::{FieldShape, heading_text};
use crate::groups::period_pattern;
use crate::insert::{free_place, plain_text};
use crate::{Draft, EditError, Editor, Outcome, Selection};

impl Editor {
    /// Puts a plain total in the footer of each scope: a group's level, or `None` for the whole report.
    pub fn insert_summary(&mut self, operation: Operation, field: &FieldRef, scopes: &[Option<usize>]) -> Outcome {
        self.insert_summaries(scopes.iter().map(|&scope| Summary::new(operation, field.clone(), scope)).collect())
    }

    /// Puts each in the footer of its group.
    pub fn insert_summaries(&mut self, summaries: Vec<Summary>) -> Outcome {
        summaries.iter().try_for_each(|summary| self.check_summary(summary))?;
        self.edit("Insert Summary", |draft| {
            let ids = summaries.into_iter().map(|summary| draft.add_summary(summary));
            draft.selection = Selection::of(ids.collect::<Outcome<_>>()?);
            Ok(())
        })
    }

    pub fn check_summary(&self, summary: &Summary) -> Outcome {
        let report = self.report();
        ReportFormulas::compile(report).resolve(report, &summary.clone().into()).map(drop).map_err(EditError)
    }
}

impl Draft {
    /// Under the field's column where it has one, in its format, and after a label when the line is new.
    fn add_summary(&mut self, total: Summary) -> Outcome<beryl_model::ObjectId> {
        let (operation, field, scope) = (total.operation, &total.field, total.group);
        let report = &self.report;
        let area = report.area(scope.map_or(AreaKind::ReportFooter, AreaKind::GroupFooter));
        let section = area.and_then(|area| area.sections.first()).ok_or_else(EditError::gone)?;
        let summary = FieldRef::from(total.clone());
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
        if let Some(column) = column.filter(|_| {
            matches!(operation, Operation::Sum | Operation::Minimum | Operation::Maximum) && !shape.is_percent
        }) {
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
            Object { format, ..Object::new(Content::Text(label_runs(&total)), line) }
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

fn label_runs(total: &Summary) -> Vec<Run> {
    let mut what = match (total.operation, total.group) {
        (Operation::Sum, _) if total.percent_of.is_some() => "Share of ".to_owned(),
        (Operation::Sum, None) if total.extent == Extent::Shown => "Total shown".to_owned(),
        (Operation::Sum, None) => "Grand total".to_owned(),
        (Operation::Sum, Some(_)) => "Total ".to_owned(),
        (operation, _) => format!("{} of {}", operation.label(), heading_text(&total.field)),
    };
    what.extend(total.n.map(|n| format!(" ({n})")));
    what.extend((total.operation != Operation::Sum && total.group.is_some()).then_some(", "));
    [Run::Text(what)].into_iter().chain(total.group.map(|level| Run::Field(FieldRef::GroupName(level)))).collect()
}
