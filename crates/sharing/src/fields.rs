//! Which fields and tables lie behind a field, a formula or a report.

use beryl_engine::{fields_behind, used_fields};
use beryl_formula::ReportFormulas;
use beryl_formula::syntax::{Expr, Node};
use beryl_model::{FieldRef, FormulaPlace, Report, same_name};

pub(crate) fn has_name<T: AsRef<str>>(names: &[T], name: &str) -> bool {
    names.iter().any(|other| same_name(other.as_ref(), name))
}

/// The table of a database field. An SQL Expression has none of its own.
pub(crate) fn table_of(field: &FieldRef) -> Option<&str> {
    match field {
        FieldRef::Database { table, .. } if table != FieldRef::SQL => Some(table),
        _ => None,
    }
}

/// A database field or an SQL Expression.
pub(crate) fn is_column(field: &FieldRef) -> bool {
    matches!(field, FieldRef::Database { .. })
}

pub(crate) fn parameter_name(field: &FieldRef) -> Option<&str> {
    if let FieldRef::Parameter(name) = field { Some(name) } else { None }
}

/// A field as the report spells it and, for a formula, all that it reads.
pub(crate) fn with_inputs(
    report: &Report,
    formulas: &ReportFormulas,
    field: &FieldRef,
) -> Vec<FieldRef> {
    let field = formulas.resolve(report, field).map_or(field.clone(), |found| found.field);
    let mut fields = match &field {
        FieldRef::Formula(name) => fields_behind(formulas, &FormulaPlace::Field(name.clone())),
        _ => Vec::new(),
    };
    fields.push(field);
    fields
}

/// The columns that a field's value comes from.
pub(crate) fn columns_behind(
    report: &Report,
    formulas: &ReportFormulas,
    field: &FieldRef,
) -> Vec<FieldRef> {
    with_inputs(report, formulas, field).into_iter().filter(is_column).collect()
}

/// An expression and all that are inside it.
pub(crate) fn walk(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut waiting = vec![expr];
    std::iter::from_fn(move || waiting.pop().inspect(|next| waiting.extend(next.children())))
}

/// The field that an expression is, if it is no more than that.
pub(crate) fn as_field(expr: &Expr) -> Option<FieldRef> {
    if let Node::Field(text) = &*expr.bare().node { text.parse().ok() } else { None }
}

/// Every field that an expression reads, directly or through formulas.
pub(crate) fn read_by(report: &Report, formulas: &ReportFormulas, expr: &Expr) -> Vec<FieldRef> {
    walk(expr)
        .filter_map(as_field)
        .flat_map(|field| with_inputs(report, formulas, &field))
        .collect()
}

/// The tables that the report joins when it runs, and would if it also read `more`.
pub(crate) fn joined_tables<'a>(report: &'a Report, more: &[FieldRef]) -> Vec<&'a str> {
    beryl_query::tables_in_use(report, &[&used_fields(report), more].concat())
}

/// Some tables, and all that links lead to from them without leaving `within`.
pub(crate) fn linked_tables<'a>(
    report: &'a Report,
    start: &[&'a str],
    within: &[&str],
) -> Vec<&'a str> {
    let mut found = start.to_vec();
    let links = report
        .links
        .iter()
        .filter(|link| has_name(within, &link.from) && has_name(within, &link.to));
    while let Some(link) =
        links.clone().find(|link| has_name(&found, &link.from) != has_name(&found, &link.to))
    {
        found.extend([&*link.from, &*link.to]);
    }
    found
}

/// As the Share dialog lists it: `Orders.Amount`.
pub(crate) fn plain_name(field: &impl ToString) -> String {
    field.to_string().replace(['{', '}'], "")
}
