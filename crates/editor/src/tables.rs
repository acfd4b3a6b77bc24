//! What the Database Expert does to a report's tables and SQL Expressions, and to everything that
//! names them.

use beryl_formula::edit::{rename_field, uses_of};
use beryl_model::{FieldDef, FieldRef, Report, Source, SqlExpression, TableDef, same_name};

use crate::{EditError, Outcome};

/// A table's new source and fields, on their way into a report.
#[derive(Clone, Debug, PartialEq)]
pub struct Relocation {
    pub table: TableDef,
    /// Each field that the report uses and the source lacks, and the field that is to take its
    /// place.
    pub mapping: Vec<(FieldDef, Option<String>)>,
}

/// A name like `wanted` that a table can have.
pub fn unused_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = wanted.trim().trim_start_matches(['%', '@', '?', '#']).replace(['.', '{', '}'], "_");
    let stem = if stem.is_empty() { "Table".to_owned() } else { stem };
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    std::iter::once(stem.clone()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// Gives a table an alias. The report may be left invalid, by a name that is taken or malformed.
pub fn rename(report: &mut Report, old: &str, new: &str) {
    for field in report.table(old).map(|table| table.fields.clone()).unwrap_or_default() {
        repoint(
            report,
            &FieldRef::database(old, &field.name),
            &FieldRef::database(new, &field.name),
        );
    }
    let ends = report.links.iter_mut().flat_map(|link| [&mut link.from, &mut link.to]);
    for name in report
        .tables
        .iter_mut()
        .map(|table| &mut table.name)
        .chain(ends)
        .filter(|name| same_name(name, old))
    {
        new.clone_into(name);
    }
}

/// Takes a table out with its links, unless the report uses it.
pub fn remove(report: &mut Report, name: &str) -> Outcome {
    for field in report.table(name).iter().flat_map(|table| &table.fields) {
        refuse_if_used(report, &FieldRef::database(name, &field.name))?;
    }
    report.tables.retain(|table| !same_name(&table.name, name));
    report.links.retain(|link| !link.touches(name));
    Ok(())
}

/// Adds an SQL Expression, or puts it in place of the one that was called `old`.
pub fn set_expression(report: &mut Report, old: Option<&str>, expression: SqlExpression) {
    let found = old.and_then(|old| {
        report.sql_expressions.iter().position(|it| same_name(&it.field.name, old))
    });
    let Some(index) = found else { return report.sql_expressions.push(expression) };
    let [old, new] = [&report.sql_expressions[index], &expression]
        .map(|it| FieldRef::database(FieldRef::SQL, &it.field.name));
    report.sql_expressions[index] = expression;
    rename_field(report, &old, &new);
}

pub fn remove_expression(report: &mut Report, name: &str) -> Outcome {
    refuse_if_used(report, &FieldRef::database(FieldRef::SQL, name))?;
    report.sql_expressions.retain(|expression| !same_name(&expression.field.name, name));
    Ok(())
}

impl Relocation {
    /// `table` has the name of the one that it replaces. A field is mapped at once only to its own
    /// name spelt otherwise.
    pub fn new(report: &Report, table: TableDef) -> Relocation {
        let old = report.table(&table.name).map_or(&[][..], |old| &old.fields);
        let is_linked = |name: &str| {
            let ends = report.links.iter().flat_map(|link| {
                link.on
                    .iter()
                    .flat_map(move |pair| [(&link.from, &pair.from), (&link.to, &pair.to)])
            });
            ends.into_iter()
                .any(|(owner, field)| same_name(owner, &table.name) && same_name(field, name))
        };
        let is_used = |name: &str| {
            is_linked(name) || first_use(report, &FieldRef::database(&table.name, name)).is_some()
        };
        let mapping = old
            .iter()
            .filter(|field| table.field(&field.name).is_none() && is_used(&field.name))
            .map(|field| {
                let alike =
                    table.fields.iter().find(|new| squeezed(&new.name) == squeezed(&field.name));
                (field.clone(), alike.map(|new| new.name.clone()))
            });
        Relocation { mapping: mapping.collect(), table }
    }

    /// How the fields differ from those that the report knows, as sentences.
    pub fn differences(&self, report: &Report) -> Vec<String> {
        let Some(old) = report.table(&self.table.name) else { return Vec::new() };
        let only = |label: &str, of: &TableDef, other: &TableDef| {
            let names = of
                .fields
                .iter()
                .map(|field| &*field.name)
                .filter(|name| other.field(name).is_none());
            Some(names.collect::<Vec<_>>().join(", "))
                .filter(|it| !it.is_empty())
                .map(|it| format!("{label}: {it}."))
        };
        let retyped = old.fields.iter().filter_map(|field| {
            let new = self.table.field(&field.name).filter(|new| new.kind != field.kind)?;
            Some(format!("{} was a {} and is now a {}.", field.name, field.kind, new.kind))
        });
        only("New", &self.table, old)
            .into_iter()
            .chain(only("Gone", old, &self.table))
            .chain(retyped)
            .collect()
    }

    /// A field that is not mapped stays in the report, as an error.
    pub fn apply(&self, report: &mut Report) {
        let name = &self.table.name;
        for (old, new) in
            self.mapping.iter().filter_map(|(old, new)| Some((&old.name, new.as_ref()?)))
        {
            repoint(report, &FieldRef::database(name, old), &FieldRef::database(name, new));
            for link in &mut report.links {
                let is_from = same_name(&link.from, name);
                let is_to = same_name(&link.to, name);
                let ends = link
                    .on
                    .iter_mut()
                    .flat_map(|pair| [(is_from, &mut pair.from), (is_to, &mut pair.to)]);
                ends.filter(|(is_own, end)| *is_own && same_name(end, old))
                    .for_each(|(_, end)| end.clone_from(new));
            }
        }
        report
            .tables
            .iter_mut()
            .filter(|it| same_name(&it.name, name))
            .for_each(|it| it.clone_from(&self.table));
    }
}

/// The same table, Command or procedure on another connection.
pub fn moved(source: &Source, to: &str) -> Source {
    let mut source = source.clone();
    source.connection_mut().into_iter().for_each(|connection| to.clone_into(connection));
    source
}

/// A name without its case and separators, so that `Order ID` is `order_id`.
pub(crate) fn squeezed(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// SQL in the pieces that end with each brace, with the index of a field's own brace in those that
/// name it.
fn pieces<'a>(sql: &'a str, field: &'a str) -> impl Iterator<Item = (&'a str, Option<usize>)> {
    sql.split_inclusive('}')
        .map(move |piece| (piece, piece.rfind('{').filter(|at| same_name(&piece[*at..], field))))
}

/// SQL in which one `{Table.Field}` is another.
pub(crate) fn repointed(sql: &str, old: &FieldRef, new: &FieldRef) -> String {
    pieces(sql, &old.to_string())
        .map(|(it, at)| at.map_or(it.into(), |at| format!("{}{new}", &it[..at])))
        .collect()
}

fn repoint(report: &mut Report, old: &FieldRef, new: &FieldRef) {
    rename_field(report, old, new);
    report.sql_expressions.iter_mut().for_each(|it| it.sql = repointed(&it.sql, old, new));
}

fn first_use(report: &Report, field: &FieldRef) -> Option<String> {
    let spelt = field.to_string();
    let in_sql = report
        .sql_expressions
        .iter()
        .find(|it| pieces(&it.sql, &spelt).any(|(_, at)| at.is_some()));
    let elsewhere = uses_of(report, &spelt).first().map(|place| place.describe(report));
    elsewhere.or(in_sql.map(|expression| format!("{{%{}}}", expression.field.name)))
}

fn refuse_if_used(report: &Report, field: &FieldRef) -> Outcome {
    first_use(report, field).map_or(Ok(()), |place| {
        Err(EditError(format!("The report uses {field} ({place}). Take that out first.")))
    })
}
