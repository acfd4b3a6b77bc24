//! The fields that placeholders name, and the value that each has for a file.

use std::sync::Arc;

use beryl_data::SavedData;
use beryl_engine::{Cursor, Evaluator, Node, Position, Results, used_fields, values};
use beryl_formula::{EvalTime, ReportFormulas};
use beryl_model::{AreaKind, FieldRef, Place, Report};
use beryl_value::Value;

use super::beside::{Misfit, SideField};
use super::risks::is_grand_total;
use crate::fields::with_inputs;
use crate::{Error, RunContext};

pub(super) enum Wanted {
    /// A parameter, or a formula that reads no record.
    Constant(FieldRef),
    OfRecords(SideField),
    /// A summary that the report has, or a formula on summaries.
    OfTotals(FieldRef),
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
        let why = match resolved.time {
            EvalTime::BeforeReading => return Ok(Wanted::Constant(field)),
            EvalTime::WhileReading => {
                return SideField::new(report, formulas, &field).map(Wanted::OfRecords);
            }
            _ if !is_total => "It is only known as the pages print.",
            _ if bursts && with_inputs(report, formulas, &field).iter().any(is_grand_total) => {
                "It uses a grand total, which would tell each group of all the others."
            }
            _ if !used_fields(report).contains(&field) => {
                "The report does not work that total out. Place it in the report, where it can be \
                 suppressed."
            }
            _ => return Ok(Wanted::OfTotals(field)),
        };
        Err(Misfit(why.to_owned()))
    }

    pub fn field(&self) -> &FieldRef {
        match self {
            Wanted::Constant(field) | Wanted::OfTotals(field) => field,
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
            Wanted::OfTotals(field) => on_records(run, field, groups),
        }
    }
}

/// It has a value even when the run has no record.
fn constant(report: &Report, field: &FieldRef, context: RunContext) -> Result<Value, Error> {
    let inputs = with_inputs(report, &ReportFormulas::compile(report), field);
    let mut alone = Report {
        tables: Vec::new(),
        links: Vec::new(),
        sql_expressions: Vec::new(),
        groups: Vec::new(),
        ..values::report_for(report, field.clone())
    };
    alone.formulas.retain(|formula| inputs.contains(&FieldRef::Formula(formula.name.clone())));
    let object =
        beryl_model::Object::new(beryl_model::Content::Field(field.clone()), Default::default());
    alone
        .report_header
        .sections
        .iter_mut()
        .take(1)
        .for_each(|section| section.objects.push(object.clone()));
    let run = context.run_on(&alone, &SavedData::default())?;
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
