//! The fields that placeholders name, and the value that each has for a file.

use std::sync::Arc;

use beryl_data::SavedData;
use beryl_engine::{Cursor, Evaluator, Node, Position, Results, used_fields, values};
use beryl_formula::{EvalTime, ReportFormulas};
use beryl_model::{AreaKind, Content, FieldRef, Object, Place, Report, Section};
use beryl_value::Value;

use super::beside::{Misfit, SideField};
use super::risks::is_grand_total;
use crate::conditions::formula_text;
use crate::fields::{is_column, with_inputs};
use crate::{Error, RunContext};

pub(super) enum Wanted {
    /// A parameter, or a formula that reads no record.
    Constant(FieldRef),
    OfRecords(SideField),
    /// A summary, a formula on summaries, or a formula that follows the locale that its record prints in.
    Printed(FieldRef),
}

/// A field's value for one file: that of its first record.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub value: Value,
    /// Whether another of its records has another.
    pub varies: bool,
}

impl Found {
    fn among(mut values: impl Iterator<Item = Value>) -> Found {
        let value = values.next().unwrap_or_default();
        Found { varies: values.any(|other| other != value), value }
    }
}

impl Wanted {
    pub fn new(
        report: &Report,
        formulas: &ReportFormulas,
        field: &FieldRef,
        bursts: bool,
    ) -> Result<Wanted, Misfit> {
        let resolved = formulas.resolve(report, field).map_err(|why| Misfit(why.to_string()))?;
        let field = resolved.field;
        let is_total = match &field {
            FieldRef::Summary(summary) => !summary.needs_layout(),
            _ => formulas.is_on_totals(&field),
        };
        let inputs = with_inputs(report, formulas, &field);
        let has_locales = report.groups.iter().any(|group| group.locale.is_some());
        let follows_locale = matches!(field, FieldRef::Formula(_))
            && (has_locales
                || report.languages.print_in.is_some() && resolved.time == EvalTime::WhileReading);
        let translates = |input: &FieldRef| {
            formula_text(report, input)
                .is_some_and(|text| text.to_lowercase().contains("translate"))
        };
        let why = match (resolved.time, unread_column(report, &field)) {
            (EvalTime::WhilePrinting, _) if !is_total => {
                "It is only known as the pages print.".to_owned()
            }
            _ if bursts && inputs.iter().any(is_grand_total) => {
                "It uses a grand total, which would tell each group of all the others.".to_owned()
            }
            (_, None) if is_total || follows_locale => return Ok(Wanted::Printed(field)),
            (_, Some(column)) if is_total || follows_locale && inputs.iter().any(translates) => {
                format!(
                    "It needs {column}, which the report does not read. Place that in the report, where it can be suppressed."
                )
            }
            (EvalTime::BeforeReading, _) => return Ok(Wanted::Constant(field)),
            _ => return SideField::new(report, formulas, &field).map(Wanted::OfRecords),
        };
        Err(Misfit(why))
    }

    pub fn field(&self) -> &FieldRef {
        match self {
            Wanted::Constant(field) | Wanted::Printed(field) => field,
            Wanted::OfRecords(side) => &side.field,
        }
    }

    pub fn side(&self) -> Option<&SideField> {
        if let Wanted::OfRecords(side) = self { Some(side) } else { None }
    }

    /// One for each of some groups of a run.
    pub fn find(
        &self,
        report: &Report,
        run: &Arc<Results>,
        groups: &[Node],
        saved: &SavedData,
        context: RunContext,
    ) -> Result<Vec<Found>, Error> {
        match self {
            Wanted::Constant(field) => {
                let value = constant(report, field, context)?;
                Ok(vec![Found { value, varies: false }; groups.len()])
            }
            Wanted::OfRecords(side) => {
                let values = side.look_up(report, run, saved, context)?;
                let of = |group| run.rows_of(group).iter().flat_map(|&row| values.of(row));
                Ok(groups.iter().map(|&group| Found::among(of(group))).collect())
            }
            Wanted::Printed(field) if used_fields(report).contains(field) => {
                on_records(run, field, groups)
            }
            // The same rows give the same groups, and the run that prints is left as it is.
            Wanted::Printed(field) => {
                on_records(&context.run_on(&placing(run.report(), field), saved)?, field, groups)
            }
        }
    }
}

/// A report that also works a field out.
fn placing(report: &Report, field: &FieldRef) -> Report {
    let mut report = report.clone();
    let footer =
        report.groups.first_mut().map_or(&mut report.report_footer, |group| &mut group.footer);
    let objects = vec![Object::new(Content::Field(field.clone()), Default::default())];
    footer.sections.push(Section { objects, ..Section::new(Default::default()) });
    report
}

/// One that a field needs, and that the report does not.
fn unread_column(report: &Report, field: &FieldRef) -> Option<FieldRef> {
    let read = used_fields(report);
    used_fields(&placing(report, field)).into_iter().find(|it| is_column(it) && !read.contains(it))
}

/// It has a value even when the run has no record.
fn constant(report: &Report, field: &FieldRef, context: RunContext) -> Result<Value, Error> {
    let inputs = with_inputs(report, &ReportFormulas::compile(report), field);
    let mut alone = Report {
        tables: Vec::new(),
        links: Vec::new(),
        sql_expressions: Vec::new(),
        groups: Vec::new(),
        languages: report.languages.clone(),
        ..values::report_for(report, field.clone())
    };
    alone.formulas.retain(|formula| inputs.contains(&FieldRef::Formula(formula.name.clone())));
    let run = context.run_on(&placing(&alone, field), &SavedData::default())?;
    Ok(on_records(&run, field, &[Node::ROOT])?.remove(0).value)
}

fn on_records(run: &Arc<Results>, field: &FieldRef, groups: &[Node]) -> Result<Vec<Found>, Error> {
    let slot = run.slot(field).ok_or_else(|| Error::Plain(format!("{field} has no value.")))?;
    let mut evaluator = Evaluator::new(run.clone());
    let mut cursor = Cursor::start(run);
    let mut value = |record| {
        let mut scope = evaluator.scope(Position { area: AreaKind::Details, record }, &mut cursor);
        scope.value(slot).map_err(|error| {
            let cause = scope.problem(&error, Place::Report).unwrap_or_else(|| error.problem());
            Error::Confidential(format!("{field}: {}", cause.message))
        })
    };
    let found = |&group: &Node| {
        let span = run.tree().span(group);
        // The totals of no records are worked out as the report's footer does it.
        let records = span.start..span.end.max(span.start + 1);
        let values: Result<Vec<Value>, Error> = records.map(&mut value).collect();
        Ok(Found::among(values?.into_iter()))
    };
    groups.iter().map(found).collect()
}
