//! The Cross-Tab wizard's report.

use beryl_model::{
    ChartKind, Content, CrossTab, CrossTabStyle, FieldRef, Group, Operation, Orientation, Report,
};
use beryl_model::{Summarised, Twips};

use super::{add_chart, add_figure, emptied, frame, table_fields, usual_title};
use crate::defaults::FieldShape;
use crate::plots::{SORTS, amounts, named_like};
use crate::{
    CrossTabChoice, EditError, Editor, LevelChoice, Outcome, Placing, PlotSource, SummaryChoice,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct CrossTabulation {
    pub title: String,
    pub rows: Vec<Group>,
    pub columns: Vec<Group>,
    pub totals: Vec<(Operation, FieldRef)>,
    pub chart: Option<ChartKind>,
    pub style: CrossTabStyle,
    pub is_landscape: bool,
}

impl CrossTabulation {
    /// The likeliest amount, by the likeliest category and by year.
    pub fn usual(report: &Report) -> CrossTabulation {
        let level = |field| LevelChoice::usual(report, field).choice.group;
        let date = table_fields(report)
            .into_iter()
            .find(|field| FieldShape::of(report, field).kind.is_temporal());
        let category = named_like(report, SORTS);
        let amount = amounts(report).into_iter().next();
        let total = amount
            .map(|field| (Operation::Sum, field))
            .or(category.clone().map(|it| (Operation::Count, it)));
        CrossTabulation {
            title: usual_title(report),
            rows: category.into_iter().map(level).collect(),
            columns: date.into_iter().map(level).collect(),
            totals: total.into_iter().collect(),
            ..CrossTabulation::default()
        }
    }

    /// Lays out the data of `base`, in place of what that has.
    pub fn build(&self, base: &Report) -> Outcome<Report> {
        let mut report = emptied(base, &self.title)?;
        if self.totals.is_empty() {
            return Err(EditError("Choose a field to summarise.".to_owned()));
        }
        report.page = report.page.turned(if self.is_landscape {
            Orientation::Landscape
        } else {
            Orientation::Portrait
        });
        let mut editor = Editor::new(report);
        editor.edit("New", frame)?;
        let object = add_figure(&mut editor, Placing::CrossTab, Twips(600))?;
        let Content::CrossTab(empty) = object.content else { return Err(EditError::gone()) };
        let level = |group: &Group| {
            let mut level = LevelChoice::usual(base, group.field.clone());
            level.choice.group = group.clone();
            level
        };
        let summary = |(operation, field): &(Operation, FieldRef)| SummaryChoice {
            index: None,
            summary: Summarised::of(FieldRef::summary(*operation, field.clone(), None)),
        };
        let choice = CrossTabChoice {
            options: CrossTab {
                style: self.style,
                summary_labels: self.totals.len() > 1,
                ..*empty
            },
            levels: [&self.rows, &self.columns].map(|groups| groups.iter().map(level).collect()),
            summaries: self.totals.iter().map(summary).collect(),
            is_pivoted: false,
        };
        editor.set_cross_tab(object.id, &choice)?;
        if let Some(kind) = self.chart {
            add_chart(&mut editor, kind, |report, data| {
                PlotSource::CrossTab(object.id).apply(report, data)
            })?;
            editor.change("New", |report| report.report_header.sections.swap(1, 2))?;
        }
        Ok(Report::clone(editor.report()))
    }
}
