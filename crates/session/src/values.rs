//! A field's distinct values, found as the groups of a report that groups on it and selects everything.

use beryl_engine::{Node, Results};
use beryl_model::{FieldRef, Group, Report, Severity};
use beryl_protocol::{FieldValue, Reply};
use beryl_value::{Value, decimal_from_f64};

pub(crate) fn report_for(report: &Report, field: FieldRef) -> Report {
    Report {
        properties: report.properties.clone(),
        options: report.options,
        tables: report.tables.clone(),
        links: report.links.clone(),
        sql_expressions: report.sql_expressions.clone(),
        functions: report.functions.clone(),
        formulas: report.formulas.clone(),
        groups: vec![Group::new(field)],
        ..Report::default()
    }
}

pub(crate) fn reply(results: &Results, search: &str, count: u32) -> Result<Reply, String> {
    if let Some(problem) = results.problems().iter().find(|problem| problem.severity == Severity::Error) {
        return Err(problem.message.clone());
    }
    let (tree, search) = (results.tree(), search.to_lowercase());
    let (mut values, mut total) = (Vec::new(), 0);
    for node in tree.children(Node::ROOT) {
        if let Some(text) = as_typed(results.group_value(node)).filter(|text| text.to_lowercase().contains(&search)) {
            total += 1;
            if total <= count {
                values.push(FieldValue { text, records: tree.span(node).len() as u32 });
            }
        }
    }
    Ok(Reply::Values { values, total })
}

fn as_typed(value: Value) -> Option<String> {
    Some(match value {
        Value::Number(number) => decimal_from_f64(number).map_or(number.to_string(), |exact| exact.to_string()),
        Value::Currency(amount) => amount.to_string(),
        Value::String(text) => text.to_string(),
        Value::Boolean(flag) => if flag { "True" } else { "False" }.to_owned(),
        Value::Date(date) if !date.is_empty() => date.to_string(),
        Value::Time(time) if !time.is_empty() => time.to_string(),
        Value::DateTime(moment) if !moment.date.is_empty() => moment.to_string(),
        _ => return None,
    })
}
