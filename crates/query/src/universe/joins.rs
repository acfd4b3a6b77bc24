//! Finds the joins that bring a query's tables together.

use beryl_model::{Comparison, Join, JoinPath, TableDef, same_name};
use beryl_query_model::query::{QueryTable, Term};
use beryl_query_model::universe::{PathQuestion, Universe, UniverseJoin};

use super::{Built, Lens, UniverseError};
use crate::sql::Dialect;

/// Steps that one search for paths may take.
const PATIENCE: usize = 200_000;
const MOST_CHOICES: usize = 12;

#[derive(Clone, Copy, PartialEq)]
struct Step<'a> {
    join: &'a UniverseJoin,
    /// From the rows that refer to the row that they refer to.
    is_forward: bool,
}

impl<'a> Step<'a> {
    fn start(self) -> &'a str {
        if self.is_forward { &self.join.from } else { &self.join.to }
    }

    fn end(self) -> &'a str {
        if self.is_forward { &self.join.to } else { &self.join.from }
    }

    /// Whether a row can match several. A table with no key is taken at the join's word.
    fn repeats(self, universe: &Universe) -> bool {
        let key =
            universe.table(&self.join.to).and_then(|table| table.source.key()).unwrap_or_default();
        !self.is_forward
            || !key.iter().all(|field| self.join.on.iter().any(|(_, to)| same_name(to, field)))
    }
}

/// The one of a measure's tables that refers, directly or not, to all the others.
pub(super) fn fact_table<'a>(universe: &'a Universe, tables: &[String]) -> Option<&'a TableDef> {
    let refers_to_all = |table: &&String| {
        let mut reached = vec![table.as_str()];
        let has = |reached: &[&str], name: &str| reached.iter().any(|other| same_name(other, name));
        while let Some(join) =
            universe.joins.iter().find(|it| has(&reached, &it.from) && !has(&reached, &it.to))
        {
            reached.push(&join.to);
        }
        tables.iter().all(|other| has(&reached, other))
    };
    universe.table(tables.iter().find(refers_to_all)?)
}

/// The tables, each joined to those before it, and whether that can repeat rows of the first.
/// With `keeps_first`, no row of the first is lost for want of a match.
pub(super) fn join(
    lens: &Lens,
    needed: &[String],
    chosen: &[JoinPath],
    keeps_first: bool,
    dialect: Dialect,
) -> Built<(Vec<QueryTable>, bool)> {
    let universe = &lens.universe;
    let root = &needed[0];
    let mut tree = Vec::<Step>::new();
    for target in needed {
        if !same_name(target, root) && !tree.iter().any(|step| same_name(step.end(), target)) {
            let path = choose(universe, root, target, &tree, chosen)?;
            let new: Vec<Step> = path.into_iter().filter(|step| !tree.contains(step)).collect();
            tree.extend(new);
        }
    }
    let mut tables = vec![lens.table(root, dialect)?];
    for step in &tree {
        let term = |table: &str, field: &str| {
            let def = universe
                .table(table)
                .and_then(|table| Some(Term::column(&table.name, table.field(field)?)));
            def.ok_or_else(|| UniverseError::UnknownJoinField { join: step.join.name() })
        };
        let pair = |(from, to): &(String, String)| {
            let (near, far) = if step.is_forward { (from, to) } else { (to, from) };
            Ok((term(step.start(), near)?, Comparison::Equal, term(step.end(), far)?))
        };
        let on = step.join.on.iter().map(pair).collect::<Built<_>>()?;
        let join = if keeps_first { Join::Left } else { Join::Inner };
        tables.push(QueryTable { join, on, ..lens.table(step.end(), dialect)? });
    }
    Ok((tables, tree.iter().any(|step| step.repeats(universe))))
}

/// How often a path turns round. One that goes by way of another fact table turns more than one
/// that does not.
fn turns(path: &[Step]) -> usize {
    path.windows(2).filter(|pair| pair[0].is_forward != pair[1].is_forward).count()
}

fn choose<'a>(
    universe: &'a Universe,
    root: &'a str,
    target: &str,
    tree: &[Step<'a>],
    chosen: &[JoinPath],
) -> Built<Vec<Step<'a>>> {
    let mut search = Search { universe, root, target, tree, found: Vec::new(), patience: PATIENCE };
    search.extend(&mut Vec::new());
    let Search { mut found, patience, .. } = search;
    if patience == 0 {
        return Err(UniverseError::TooManyPaths { from: root.to_owned(), to: target.to_owned() });
    }
    found.sort_by_key(Vec::len);
    let named = |path: &[Step]| path.iter().map(|step| step.join.name()).collect::<JoinPath>();
    let is_chosen = |path: &Vec<Step>| {
        let names = named(path);
        chosen.iter().any(|other| *other == names || other.iter().rev().eq(&names))
    };
    match found.iter().position(is_chosen) {
        Some(index) => Ok(found.swap_remove(index)),
        None if found.len() < 2 => found
            .pop()
            .ok_or_else(|| UniverseError::NoPath { from: root.to_owned(), to: target.to_owned() }),
        None => Err(UniverseError::Ambiguous(PathQuestion {
            text: format!("There is more than one way from {root} to {target}."),
            choices: found
                .iter()
                .take(MOST_CHOICES)
                .map(|path| (named(path).join(", then "), named(path)))
                .collect(),
        })),
    }
}

/// Gathers the paths that turn least, among those that agree with the joins made so far.
struct Search<'a, 'b> {
    universe: &'a Universe,
    root: &'a str,
    target: &'b str,
    tree: &'b [Step<'a>],
    found: Vec<Vec<Step<'a>>>,
    patience: usize,
}

impl<'a> Search<'a, '_> {
    fn extend(&mut self, path: &mut Vec<Step<'a>>) {
        let here = path.last().map_or(self.root, |step| step.end());
        let least = self.found.first().map(|it| turns(it));
        if self.patience == 0 || least.is_some_and(|least| turns(path) > least) {
            return;
        }
        self.patience -= 1;
        if same_name(here, self.target) {
            self.found.retain(|_| least == Some(turns(path)));
            return self.found.push(path.clone());
        }
        let joins = &self.universe.joins;
        let steps = [true, false]
            .into_iter()
            .flat_map(|is_forward| joins.iter().map(move |join| Step { join, is_forward }));
        for step in steps.filter(|step| same_name(step.start(), here)) {
            let leads_there = |other: &Step| same_name(other.end(), step.end());
            let is_new = !same_name(step.end(), self.root) && !path.iter().any(leads_there);
            if is_new && self.tree.iter().all(|other| *other == step || !leads_there(other)) {
                path.push(step);
                self.extend(path);
                path.pop();
            }
        }
    }
}
