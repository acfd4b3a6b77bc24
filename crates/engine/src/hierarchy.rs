//! Puts groups under their parents.

use std::collections::HashMap;

/// Deeper than this, a summary across the hierarchy would take too long.
pub(crate) const MAX_DEPTH: usize = 1000;

/// A group's place in a hierarchy. Indexes are among the groups of its level, where each follows
/// its parent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub parent: Option<usize>,
    /// From 0.
    pub depth: usize,
    pub children: usize,
    /// Its last descendant, or else itself.
    pub last: usize,
}

pub(crate) fn branches(parents: &[Option<usize>]) -> Vec<Branch> {
    let mut all: Vec<Branch> = Vec::with_capacity(parents.len());
    for (last, &parent) in parents.iter().enumerate() {
        all.push(Branch {
            parent,
            depth: parent.map_or(0, |parent| all[parent].depth + 1),
            children: 0,
            last,
        });
    }
    for index in (0..all.len()).rev() {
        if let Branch { parent: Some(parent), last, .. } = all[index] {
            all[parent].children += 1;
            all[parent].last = all[parent].last.max(last);
        }
    }
    all
}

#[derive(Default)]
pub(crate) struct Nesting {
    /// The groups in the order of printing, each with its parent's place in this list.
    pub order: Vec<(usize, Option<usize>)>,
    /// The groups of the first cycle. Every cycle is cut where it is first met.
    pub cycle: Vec<usize>,
    pub is_too_deep: bool,
}

/// Takes each group's own identity and its parent's. One whose parent is missing, or itself, is at
/// the top.
pub(crate) fn nest(identities: &[[Option<String>; 2]]) -> Nesting {
    let known: HashMap<_, _> = identities
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(index, [own, _])| Some((own.as_ref()?, index)))
        .collect();
    let parent_of = |index: usize| {
        known.get(identities[index][1].as_ref()?).copied().filter(|&found| found != index)
    };
    let mut parents: Vec<_> = (0..identities.len()).map(parent_of).collect();
    let mut nesting = Nesting::default();
    let mut reached_from = vec![None; parents.len()];
    for start in 0..parents.len() {
        let mut at = Some(start);
        while let Some(index) = at.filter(|&index| reached_from[index].is_none()) {
            (reached_from[index], at) = (Some(start), parents[index]);
        }
        if let Some(first) = at.filter(|&index| reached_from[index] == Some(start)) {
            if nesting.cycle.is_empty() {
                nesting.cycle = std::iter::successors(at, |&index| {
                    parents[index].filter(|&next| next != first)
                })
                .collect();
            }
            parents[first] = None;
        }
    }
    let mut children = vec![Vec::new(); parents.len()];
    let mut waiting = Vec::new();
    for (index, parent) in parents.iter().enumerate().rev() {
        match parent {
            Some(parent) => children[*parent].push(index),
            None => waiting.push((index, None, 1)),
        }
    }
    while let Some((index, parent, depth)) = waiting.pop() {
        let is_full = depth == MAX_DEPTH;
        nesting.is_too_deep |= is_full && !children[index].is_empty();
        let (under, depth) =
            if is_full { (parent, depth) } else { (Some(nesting.order.len()), depth + 1) };
        waiting.extend(children[index].iter().map(|&child| (child, under, depth)));
        nesting.order.push((index, parent));
    }
    nesting
}
