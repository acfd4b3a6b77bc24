//! Finds the Commands that will not run, without asking a database.

use beryl_model::{Parameter, Place, Problem, Report, Source, TableDef, ValueList};
use beryl_value::Kind;

use crate::sql::{Spot, SqlTextError, literals, parameter_uses, refusal};

/// The errors of a report's Commands, and of its subreports'.
pub fn command_problems(report: &Report) -> Vec<Problem> {
    let own = report.tables.iter().filter_map(|table| {
        let message = format!("The Command {}.", fault(report, table)?);
        Some(Problem::error(Place::Table(table.name.clone()), message))
    });
    let nested = report.subreports().flat_map(|(id, subreport)| {
        command_problems(&subreport.report).into_iter().map(move |problem| {
            let place = problem.place.describe(&subreport.report);
            let message = format!("In {}, {place}: {}", subreport.name, problem.message);
            Problem { place: Place::Object(id), message, ..problem }
        })
    });
    own.chain(nested).collect()
}

fn fault(report: &Report, table: &TableDef) -> Option<SqlTextError> {
    let Source::Command { sql, .. } = &table.source else { return None };
    let mut sample = sql.clone();
    for used in parameter_uses(sql) {
        let name = used.parameter.to_owned();
        let Some(parameter) = report.parameter(&name) else {
            return Some(SqlTextError::UnknownParameter(name));
        };
        if parameter.ranges {
            return Some(SqlTextError::Range(name));
        }
        if used.spot == Spot::Sql || used.spot == Spot::Condition && parameter.kind == Kind::String
        {
            let Some(ValueList::Static(listed)) = &parameter.list else {
                return Some(SqlTextError::Unlisted(name));
            };
            let first = listed.first().map_or("", |first| &first.value);
            sample = sample.replace(&format!("{{?{name}}}"), first);
        }
    }
    refusal(&sample)
}

/// The parameters of an imported Command that Crystal would paste as SQL and Beryl binds as text:
/// they have no quotes around them, and nor do the values of their lists.
pub fn doubtful_parameters<'a>(report: &Report, table: &'a TableDef) -> Vec<&'a str> {
    let Source::Command { sql, .. } = &table.source else { return Vec::new() };
    let lists_sql = |name: &&str| match report.parameter(name) {
        Some(Parameter { kind: Kind::String, multiple: false, list: Some(list), .. }) => {
            matches!(list, ValueList::Static(all) if all.iter().any(|it| literals(&it.value).is_none()))
        }
        _ => false,
    };
    let bare = parameter_uses(sql).into_iter().filter(|used| used.spot == Spot::Value);
    let mut names: Vec<&str> = bare.map(|used| used.parameter).filter(lists_sql).collect();
    names.sort();
    names.dedup();
    names
}
