//! Which parameters decide what records a report has.

use beryl_engine::parameters_behind;
use beryl_formula::ReportFormulas;
use beryl_model::{FieldRef, FormulaPlace, Report, Source, Subreport, TableDef, same_name};
use beryl_query::sql::parameters;

pub(crate) const OF_RECORDS: [FormulaPlace; 2] =
    [FormulaPlace::RecordSelection, FormulaPlace::SavedDataSelection];

/// Whether a table's source is given the parameter.
pub(crate) fn takes(table: &TableDef, name: &str) -> bool {
    let texts = match &table.source {
        Source::Command { sql, .. } => std::slice::from_ref(sql),
        Source::Procedure { arguments, .. } => arguments,
        _ => &[],
    };
    let prompts = table.source.prompts();
    let written = texts.iter().flat_map(|text| parameters(text));
    written.chain(prompts.iter().map(String::as_str)).any(|other| same_name(other, name))
}

/// Whether a selection carries variables from one record to the next.
pub(crate) fn has_memory(report: &Report) -> bool {
    let formulas = ReportFormulas::compile(report);
    OF_RECORDS
        .iter()
        .filter_map(|place| formulas.program(place))
        .any(|program| program.uses_variables)
}

fn behind_field(formulas: &ReportFormulas, field: &FieldRef) -> Vec<String> {
    match field {
        FieldRef::Parameter(name) => vec![name.clone()],
        FieldRef::Formula(name) => parameters_behind(formulas, &FormulaPlace::Field(name.clone())),
        _ => Vec::new(),
    }
}

/// The names by which a subreport knows a parameter of the report that holds it.
fn inside(formulas: &ReportFormulas, subreport: &Subreport, name: &str) -> Vec<String> {
    let is_passed =
        |field| behind_field(formulas, field).iter().any(|other| same_name(other, name));
    let passed = subreport
        .links
        .iter()
        .filter(|link| is_passed(&link.field))
        .map(|link| link.parameter.clone());
    passed.chain((!subreport.is_linked(name)).then(|| name.to_owned())).collect()
}

/// What a parameter does to the records of a report and its subreports.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    None,
    Selects,
    /// Somewhere it only hides records that still count in the summaries.
    Hides,
}

pub(crate) fn effect(report: &Report, name: &str) -> Effect {
    let formulas = ReportFormulas::compile(report);
    let reads =
        |place| parameters_behind(&formulas, place).iter().any(|other| same_name(other, name));
    if OF_RECORDS.iter().any(reads) || report.tables.iter().any(|table| takes(table, name)) {
        return Effect::Selects;
    } else if reads(&FormulaPlace::GroupSelection) {
        return Effect::Hides;
    }
    let within = |(_, inner): (_, &Subreport)| {
        inside(&formulas, inner, name).iter().map(|name| effect(&inner.report, name)).max()
    };
    report.subreports().filter_map(within).max().unwrap_or(Effect::None)
}

/// Whether a parameter keeps any records out of a report or its subreports.
pub fn selects(report: &Report, name: &str) -> bool {
    effect(report, name) == Effect::Selects
}
