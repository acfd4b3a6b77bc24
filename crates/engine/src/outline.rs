//! The members of an OLAP grid, whose values are paths and whose records take in those of the
//! members under them.

use std::collections::{HashMap, HashSet};

use beryl_model::{STEP, ancestors};

use crate::Member;
use crate::arrange::Level;

/// Says how each member stands among those beside it, and names it by what those above it do not
/// say.
pub(crate) fn arrange(members: &mut [Member]) {
    let mut families: HashMap<usize, Vec<usize>> = HashMap::new();
    for (index, member) in members.iter().enumerate().skip(1) {
        families.entry(member.parent).or_default().push(index);
    }
    for family in families.values() {
        let paths: Vec<String> = family
            .iter()
            .map(|at| members[*at].value.as_str().unwrap_or_default().into())
            .collect();
        let shown: HashSet<&str> = paths.iter().map(String::as_str).collect();
        let parents: HashSet<&str> = paths.iter().flat_map(|path| ancestors(path)).collect();
        let is_shared =
            |top: &&str| paths.iter().all(|path| ancestors(path).any(|other| other == *top));
        let shared = ancestors(&paths[0]).find(is_shared);
        for (index, path) in family.iter().zip(&paths) {
            let above = || ancestors(path).filter(|other| shown.contains(other));
            let member = &mut members[*index];
            (member.indent, member.is_parent) = (above().count(), parents.contains(path.as_str()));
            if let Some(said) = above().next().or(shared).filter(|_| !member.is_named) {
                path[said.len() + STEP.len()..].clone_into(&mut member.name);
            }
        }
    }
}

/// The records that no other among them takes in.
pub(crate) fn topmost(levels: &[&Level], rows: &[u32]) -> Vec<u32> {
    if rows.len() < 2 {
        return rows.to_vec();
    }
    let values: Vec<Vec<_>> =
        rows.iter().map(|row| levels.iter().map(|it| it.field.value(*row)).collect()).collect();
    let cells: Vec<Vec<&str>> = values
        .iter()
        .map(|cell| cell.iter().map(|it| it.as_str().unwrap_or_default()).collect())
        .collect();
    let present: HashSet<&[&str]> = cells.iter().map(Vec::as_slice).collect();
    let is_top = |cell: &Vec<&str>| !is_covered(&present, &mut cell.clone(), 0, false);
    rows.iter().zip(&cells).filter(|(_, cell)| is_top(cell)).map(|(row, _)| *row).collect()
}

/// Whether a cell is there that has the members before `level`, and from there on those or members
/// above them.
fn is_covered<'a>(
    present: &HashSet<&[&'a str]>,
    cell: &mut Vec<&'a str>,
    level: usize,
    is_raised: bool,
) -> bool {
    let Some(own) = cell.get(level).copied() else {
        return is_raised && present.contains(&cell[..]);
    };
    ancestors(own).chain([own]).any(|member| {
        cell[level] = member;
        is_covered(present, cell, level + 1, is_raised || member.len() < own.len())
    })
}
