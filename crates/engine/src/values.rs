//! A field's distinct values, found as the groups of a report that groups on it and selects
//! everything.

use beryl_model::{
    Direction, FieldRef, Formula, Group, Options, Report, Severity, Sort, ValueList, as_typed,
    same_name,
};
use beryl_protocol::FieldValue;

use crate::{ListError, Node, Results};

pub fn report_for(report: &Report, field: FieldRef) -> Report {
    Report {
        properties: report.properties.clone(),
        options: Options { group_on_server: false, ..report.options },
        tables: report.tables.clone(),
        links: report.links.clone(),
        sql_expressions: report.sql_expressions.clone(),
        parameters: report
            .parameters
            .iter()
            .filter(|parameter| parameter.fault().is_none())
            .cloned()
            .collect(),
        functions: report.functions.clone(),
        formulas: report.formulas.clone(),
        theme: report.theme.clone(),
        groups: vec![Group::new(field)],
        ..Report::default()
    }
}

/// The first `count` that contain `search`, and how many there are.
pub fn found(
    results: &Results,
    search: &str,
    count: u32,
    is_counted: bool,
) -> Result<(Vec<FieldValue>, u32), ListError> {
    if let Some(problem) =
        results.problems().iter().find(|problem| problem.severity == Severity::Error)
    {
        return Err(ListError::Report(problem.message.clone()));
    }
    let tree = results.tree();
    let search = search.to_lowercase();
    let mut values = Vec::new();
    let mut total = 0;
    let described = results.report().sorts.first().and_then(|sort| results.slot(&sort.field));
    for node in tree.children(Node::ROOT) {
        let description =
            || as_typed(&results.value_on_row(described?, results.row(tree.span(node).end - 1)?)?);
        let description = description().unwrap_or_default();
        let is_found = |text: &String| {
            [text, &description].iter().any(|text| text.to_lowercase().contains(&search))
        };
        if let Some(text) = as_typed(&results.group_value(node)).filter(is_found) {
            total += 1;
            if total <= count {
                let records = if is_counted { tree.span(node).len() as u32 } else { 0 };
                values.push(FieldValue { text, description, records });
            }
        }
    }
    Ok((values, total))
}

/// The same for a parameter's dynamic list, within the values of the parameters that it cascades
/// from.
pub fn report_for_list(report: &Report, name: &str) -> Result<Report, ListError> {
    let found =
        report.prompts().into_iter().find(|(_, parameter)| same_name(&parameter.name, name));
    let Some((home, Some(ValueList::Dynamic { field, description, within }))) =
        found.map(|(home, found)| (home, &found.list))
    else {
        return Err(ListError::NotDynamic(name.to_owned()));
    };
    let mut conditions = vec!["True".to_owned()];
    let mut within = within;
    // Counted, so that parameters that cascade from each other end.
    for _ in &home.parameters {
        let Some(parent) = within.as_ref().and_then(|name| home.parameter(name)) else { break };
        let Some(ValueList::Dynamic { field, within: next, .. }) = &parent.list else { break };
        let has_value =
            parent.value().is_ok_and(|value| !value.is_null()) && !same_name(&parent.name, name);
        conditions.extend(has_value.then(|| format!("{field} = {{?{}}}", parent.name)));
        within = next;
    }
    let sorts = description
        .iter()
        .map(|field| Sort { field: field.clone(), direction: Direction::Ascending })
        .collect();
    Ok(Report {
        record_selection: Some(Formula::new(conditions.join(" And "))),
        sorts,
        ..report_for(home, field.clone())
    })
}
