//! Makes links between tables: by hand, by their keys, and by their fields' names.

use beryl_http_types::server::ForeignKey;
use beryl_model::{
    FieldDef, FieldRef, Link, ReadOptions, Report, Source, TableDef, can_link, same_name,
};

use crate::tables::squeezed;
use crate::{EditError, Outcome};

/// Links two fields, each given as a table and a field. Tables that are linked already get one more
/// pair of fields. Gives the index of the link.
pub fn link(report: &mut Report, from: (&str, &str), to: (&str, &str)) -> Outcome<usize> {
    let [from_field, to_field] = [from, to].map(|(table, name)| FieldRef::database(table, name));
    let kinds = report
        .field_def(&from_field)
        .zip(report.field_def(&to_field))
        .map(|(a, b)| (a.kind, b.kind));
    let (a, b) = kinds.ok_or_else(EditError::gone)?;
    if !can_link(a, b) {
        return Err(EditError(format!(
            "{from_field} is a {a} and {to_field} is a {b}, so they cannot be linked."
        )));
    }
    let new = Link::new(from, to);
    let Some(index) = report.links.iter().position(|old| old.touches(from.0) && old.touches(to.0))
    else {
        report.links.push(new);
        return Ok(report.links.len() - 1);
    };
    let old = &mut report.links[index];
    let mut pairs = if same_name(&old.from, from.0) { new.on } else { new.mirrored().on };
    pairs.retain(|pair| !old.on.contains(pair));
    old.on.extend(pairs);
    Ok(index)
}

/// Links, by the foreign keys of each named table, those that nothing connects yet.
pub fn by_keys(report: &mut Report, keys: &[(String, Vec<ForeignKey>)]) {
    let tables = report.tables.clone();
    for (first, second) in pairs(&tables) {
        for (holder, target) in [(second, first), (first, second)] {
            let (schema, name) = match &target.source {
                Source::Table { schema, name, .. } => (schema, name),
                Source::Resource { name, .. } => (&None, name),
                Source::File { options: ReadOptions { table: Some(name), .. }, .. } => {
                    (&None, name)
                }
                _ => continue,
            };
            let refers = |key: &&ForeignKey| {
                same_name(&key.table, name)
                    && (key.schema == *schema || key.schema.is_none() || schema.is_none())
                    && holder.source.connection() == target.source.connection()
                    && holder.source.path() == target.source.path()
            };
            let mut own =
                keys.iter().filter(|(table, _)| *table == holder.name).flat_map(|(_, keys)| keys);
            let Some(key) = own.find(refers).filter(|_| !are_connected(report, first, second))
            else {
                continue;
            };
            let mut linked = report.clone();
            let outcome = key.columns.iter().try_for_each(|(own, other)| {
                let (from, to) =
                    if holder.name == first.name { (own, other) } else { (other, own) };
                link(&mut linked, (&first.name, from), (&second.name, to)).map(drop)
            });
            // Half of a key would pair the wrong rows.
            if outcome.is_ok() {
                report.links = linked.links;
            }
        }
    }
}

/// The foreign keys of a file's table, among the relationships that the file has.
pub fn keys_in_file(source: &Source, relationships: &[Link]) -> Vec<ForeignKey> {
    let table = source.read_options().table.unwrap_or_default();
    let key = |link: &Link| ForeignKey {
        schema: None,
        table: link.to.clone(),
        columns: link.on.iter().map(|pair| (pair.from.clone(), pair.to.clone())).collect(),
    };
    relationships.iter().filter(|link| same_name(&link.from, &table)).map(key).collect()
}

/// How well two fields' names speak for a link, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// One names the other's table: `Customer ID`, and `ID` or `Customer ID` of `Customers`.
    OfTable,
    /// Both are the same code, such as `Part No`.
    SameCode,
    /// Both are the same word, such as `City`.
    SameName,
}

/// Links, by names that are at least so alike, the tables that nothing connects yet.
pub fn by_names(report: &mut Report, least: Likeness) {
    let tables = report.tables.clone();
    let mut found = Vec::new();
    for (first, second) in pairs(&tables) {
        for (a, b) in first.fields.iter().flat_map(|a| second.fields.iter().map(move |b| (a, b))) {
            found.extend(
                likeness((first, a), (second, b))
                    .filter(|it| *it <= least)
                    .map(|it| (it, first, a, second, b)),
            );
        }
    }
    found.sort_by_key(|found| found.0);
    for (best, first, a, second, b) in found {
        if are_connected(report, first, second) {
            continue;
        }
        let Ok(_) = link(report, (&first.name, &a.name), (&second.name, &b.name)) else { continue };
        for (a, b) in rest_of_key((first, a), (second, b), best) {
            drop(link(report, (&first.name, &a.name), (&second.name, &b.name)));
        }
    }
}

/// Names of fields that, shared by two tables, are part of what their rows are about.
const PERIODS: [&str; 5] = ["year", "quarter", "month", "week", "period"];

/// The shared fields that a link on one pair needs as well, since half of a key would pair the
/// wrong rows.
fn rest_of_key<'a>(
    (first, a): (&'a TableDef, &FieldDef),
    (second, b): (&'a TableDef, &FieldDef),
    best: Likeness,
) -> Vec<(&'a FieldDef, &'a FieldDef)> {
    let all = first.fields.iter().flat_map(|a| second.fields.iter().map(move |b| (a, b)));
    let mut shared: Vec<_> = all.filter(|(a, b)| squeezed(&a.name) == squeezed(&b.name)).collect();
    let is_in = |key: &[String], field: &FieldDef| {
        key.iter().any(|name| squeezed(name) == squeezed(&field.name))
    };
    let declared = [(first, a), (second, b)].into_iter().filter_map(|(table, field)| {
        let key = table.source.key().filter(|key| is_in(key, field))?;
        let parts = shared.iter().filter(|(own, _)| is_in(key, own)).count();
        (key.len() == 1 || parts == key.len()).then_some(key)
    });
    match declared.min_by_key(|key| key.len()) {
        Some(key) => shared.retain(|(own, _)| key.len() > 1 && is_in(key, own)),
        // A table's own id is all of its key.
        None if best == Likeness::OfTable => shared.clear(),
        None => shared.retain(|(a, b)| {
            likeness((first, a), (second, b)) == Some(best)
                || PERIODS.contains(&squeezed(&a.name).as_str())
        }),
    }
    shared
}

fn likeness(a: (&TableDef, &FieldDef), b: (&TableDef, &FieldDef)) -> Option<Likeness> {
    let one = squeezed(&a.1.name);
    let other = squeezed(&b.1.name);
    if one != other && one != "id" && other != "id" {
        return None;
    }
    let names = |field: &str, table: &TableDef| {
        let table = squeezed(&table.name);
        field.strip_suffix("id").is_some_and(|stem| {
            let plural =
                stem.strip_suffix('y').map_or(format!("{stem}es"), |stem| format!("{stem}ies"));
            [stem.to_owned(), format!("{stem}s"), plural].contains(&table)
        })
    };
    match (names(&one, b.0) && other == "id") || (names(&other, a.0) && one == "id") {
        true => Some(Likeness::OfTable),
        // Two tables' own ids have nothing to do with each other.
        _ if one != other || one == "id" => None,
        _ if names(&one, a.0) || names(&one, b.0) => Some(Likeness::OfTable),
        _ if ["id", "key", "no"].iter().any(|end| one.ends_with(end)) => Some(Likeness::SameCode),
        _ => Some(Likeness::SameName),
    }
}

/// Each table with each one after it.
fn pairs(tables: &[TableDef]) -> impl Iterator<Item = (&TableDef, &TableDef)> {
    (1..tables.len())
        .flat_map(move |later| tables[..later].iter().map(move |first| (first, &tables[later])))
}

pub(crate) fn are_connected(report: &Report, first: &TableDef, second: &TableDef) -> bool {
    let mut reached = vec![&first.name];
    let has = |reached: &[&String], name: &str| reached.iter().any(|other| same_name(other, name));
    while let Some(link) =
        report.links.iter().find(|link| has(&reached, &link.from) != has(&reached, &link.to))
    {
        reached.extend([&link.from, &link.to]);
    }
    has(&reached, &second.name)
}
