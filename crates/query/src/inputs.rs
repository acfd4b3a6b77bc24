//! The values that a Command, a procedure or a universe is given.

use beryl_model::{Formula, Parameter, Source, TableDef, ValueList, read_typed, same_name};
use beryl_query_model::query::{Constant, QueryTable};
use beryl_value::{Date, Kind, Value};

use crate::Needs;
use crate::constants::{constant, evaluate, parameter};
use crate::error::PlanError;
use crate::sql::{Spot, parameter_uses, parameters};

/// Each value's name in a query, and the formula that gives it.
fn formulas(source: &Source) -> Vec<(String, String)> {
    let named = |name: &str| (name.to_lowercase(), format!("{{?{name}}}"));
    let mut formulas: Vec<_> = match source {
        Source::Command { sql, .. } => parameters(sql).into_iter().map(named).collect(),
        Source::Procedure { arguments, .. } => {
            (1u32..).map(|number| number.to_string()).zip(arguments.clone()).collect()
        }
        other => other.prompts().iter().map(|name| named(name)).collect(),
    };
    formulas.sort();
    formulas.dedup();
    formulas
}

/// The parameters of a source that each printing of its subreport gives anew.
pub(crate) fn varying<'a>(needs: Needs<'a>, source: &Source) -> Vec<&'a str> {
    let mut varying: Vec<&str> =
        needs.linked.iter().filter(|(_, value)| value.is_none()).map(|it| &*it.0).collect();
    if !varying.is_empty() {
        let formulas = formulas(source);
        let used: Vec<&str> = formulas.iter().flat_map(|(_, text)| parameters(text)).collect();
        varying.retain(|name| used.iter().any(|other| same_name(name, other)));
    }
    varying
}

/// A table by itself, with the values of its parameters or arguments. One that each printing of a
/// subreport gives has an example's value.
pub fn table(needs: Needs, def: &TableDef) -> Result<QueryTable, PlanError> {
    let example = |(name, value): &(String, Option<Value>)| {
        (name.clone(), value.clone().or_else(|| needs.report.parameter(name).map(example)))
    };
    let linked: Vec<_> = needs.linked.iter().map(example).collect();
    let mut source = def.source.clone();
    source.set_key(Vec::new());
    source.set_repetitions(Vec::new());
    let mut table = QueryTable::new(&def.name, source);
    table.values = values(Needs { linked: &linked, ..needs }, def)?;

    let Source::Command { sql, .. } = &def.source else { return Ok(table) };
    for used in parameter_uses(sql) {
        let Some(parameter) = needs.report.parameter(used.parameter) else { continue };
        let name = used.parameter.to_lowercase();
        if !matches!(used.spot, Spot::Value | Spot::Text) {
            let listed = listed(parameter).filter_map(|value| constant(&value));
            table.choices.insert(name.clone(), listed.map(|value| value.text()).collect());
        }
        if parameter.kind == Kind::String && !parameter.multiple && !table.texts.contains(&name) {
            table.texts.push(name);
        }
    }
    Ok(table)
}

pub(crate) fn values(
    needs: Needs,
    def: &TableDef,
) -> Result<beryl_query_model::query::Values, PlanError> {
    let named = |(name, text): (String, String)| Ok((name, items(needs, &text, &def.name)?));
    formulas(&def.source).into_iter().map(named).collect()
}

fn items(needs: Needs, formula: &str, table: &str) -> Result<Vec<Constant>, PlanError> {
    let names = parameters(formula);
    let known = names.iter().map(|name| parameter(needs, name)).collect::<Result<Vec<_>, _>>()?;
    let argument = formula.to_owned();
    let table = table.to_owned();
    let value = match (&names[..], formula.trim()) {
        (_, "") => Some(Value::Null),
        ([name], whole) if whole.len() == name.len() + "{?}".len() => known[0].clone(),
        _ => evaluate(needs, Formula::new(formula)),
    };
    let items = match &value {
        None => return Err(PlanError::ArgumentNeedsRecords { argument, table }),
        Some(Value::Null) => &[][..],
        Some(Value::Array(items)) => items,
        Some(single) => std::slice::from_ref(single),
    };
    let items: Option<Vec<Constant>> = items.iter().map(constant).collect();
    items.ok_or(PlanError::ArgumentBeyondSql { argument, table })
}

fn listed(parameter: &Parameter) -> impl Iterator<Item = Value> {
    let listed = match &parameter.list {
        Some(ValueList::Static(listed)) => &listed[..],
        _ => &[],
    };
    listed.iter().filter_map(|listed| read_typed(&listed.value, parameter.kind).ok())
}

fn example(parameter: &Parameter) -> Value {
    let day = Date::from_ymd(2000, 1, 1).unwrap_or(Date::EMPTY);
    listed(parameter).next().unwrap_or(match parameter.kind {
        Kind::Date => Value::Date(day),
        Kind::DateTime => Value::DateTime(day.into()),
        Kind::Time => Value::Time(beryl_value::Time::MIDNIGHT),
        kind => Value::default_of(kind),
    })
}
