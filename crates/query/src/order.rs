//! Which tables take part in a report, and the order in which they are joined.

use beryl_model::{Comparison, Enforce, FieldRef, Join, Link, Report, same_name};

/// A table, and how it is joined to those before it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    /// An index into the report's tables.
    pub table: usize,
    pub join: Join,
    /// A field of an earlier table, and one of this.
    pub on: Vec<(FieldRef, Comparison, FieldRef)>,
}

/// A link, with the indexes of its tables.
type Edge<'a> = (usize, usize, &'a Link);

pub(crate) fn index_of(report: &Report, table: &str) -> Option<usize> {
    report.tables.iter().position(|other| same_name(&other.name, table))
}

/// The names of the tables that a report joins in order to read some fields, in the order that they
/// are joined.
pub fn tables_in_use<'a>(report: &'a Report, fields: &[FieldRef]) -> Vec<&'a str> {
    steps(report, fields).iter().map(|step| &*report.tables[step.table].name).collect()
}

pub(crate) fn steps(report: &Report, fields: &[FieldRef]) -> Vec<Step> {
    let edge = |link| {
        let link: &Link = link;
        Some((index_of(report, &link.from)?, index_of(report, &link.to)?, link))
    };
    let mut edges: Vec<Edge> = report.links.iter().filter_map(edge).collect();
    let taking_part = taking_part(report, fields, &edges);
    edges.retain(|(from, to, _)| taking_part[*from] && taking_part[*to]);

    let mut steps = Vec::<Step>::new();
    let mut waiting = taking_part.clone();
    loop {
        let beside = edges.iter().find(|(from, to, _)| waiting[*from] != waiting[*to]);
        let beside = beside.map(|&(from, to, _)| if waiting[to] { to } else { from });
        let starts = || edges.iter().map(|edge| edge.0).filter(|from| waiting[*from]);
        let root =
            || starts().find(|from| edges.iter().all(|edge| edge.1 != *from)).or(starts().next());
        let Some(table) = beside.or_else(root).or(waiting.iter().position(|waits| *waits)) else {
            return steps;
        };
        let links =
            edges.iter().filter_map(|&(from, to, link)| match (from == table, to == table) {
                (false, true) if !waiting[from] => Some(link.clone()),
                (true, false) if !waiting[to] => Some(link.mirrored()),
                _ => None,
            });
        let links: Vec<Link> = links.collect();
        let on = links.iter().flat_map(|link| {
            link.on.iter().map(|pair| {
                (
                    FieldRef::database(&link.from, &pair.from),
                    pair.comparison,
                    FieldRef::database(&link.to, &pair.to),
                )
            })
        });
        steps.push(Step {
            table,
            join: links.first().map_or(Join::Inner, |link| link.join),
            on: on.collect(),
        });
        waiting[table] = false;
    }
}

/// The tables that are used, those that links enforce, and those that lie between.
fn taking_part(report: &Report, fields: &[FieldRef], edges: &[Edge]) -> Vec<bool> {
    let is_used = |name: &str| {
        fields.iter().any(|field| match field {
            FieldRef::Database { table, name: expression } if table == FieldRef::SQL => {
                report.sql_expression(expression).is_some_and(|found| mentions(&found.sql, name))
            }
            FieldRef::Database { table, .. } => same_name(table, name),
            _ => false,
        })
    };
    let mut needed: Vec<bool> = report.tables.iter().map(|table| is_used(&table.name)).collect();
    if !needed.contains(&true) {
        needed.iter_mut().take(1).for_each(|first| *first = true);
    }
    loop {
        let mut wider = connected(&needed, edges);
        for &(from, to, link) in edges {
            wider[from] |= wider[to] && matches!(link.enforce, Enforce::From | Enforce::Both);
            wider[to] |= wider[from] && matches!(link.enforce, Enforce::To | Enforce::Both);
        }
        if wider == needed {
            return needed;
        }
        needed = wider;
    }
}

/// Whether SQL names a column of a table, as `{Table.Field}` or in the database's own way.
fn mentions(sql: &str, table: &str) -> bool {
    let sql = sql.to_lowercase();
    let table = table.to_lowercase();
    sql.match_indices(&table).any(|(at, _)| {
        let is_whole =
            !sql[..at].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_');
        is_whole && sql[at + table.len()..].trim_start_matches(['"', '`', ']']).starts_with('.')
    })
}

/// The needed tables, with only those others that they must have to stay linked.
fn connected(needed: &[bool], edges: &[Edge]) -> Vec<bool> {
    let islands = |kept: &[bool]| {
        let mut island: Vec<usize> = (0..kept.len()).collect();
        for &(from, to, _) in edges.iter().filter(|(from, to, _)| kept[*from] && kept[*to]) {
            let old = island[to];
            let new = island[from];
            island.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
        }
        let labels =
            island.into_iter().zip(needed).filter(|(_, needed)| **needed).map(|(label, _)| label);
        labels.collect::<std::collections::BTreeSet<_>>().len()
    };
    let mut kept = vec![true; needed.len()];
    let fewest = islands(&kept);
    for table in (0..needed.len()).rev().filter(|table| !needed[*table]) {
        kept[table] = false;
        kept[table] = islands(&kept) > fewest;
    }
    kept
}
