//! The second stage of pass 1: sorts the selected rows and finds the groups.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_model::{Direction, Extent, Problem};

use crate::ranks::Ranks;
use crate::{GroupTree, Node};

pub(crate) struct Order {
    /// The table's row for each record.
    pub rows: Vec<u32>,
    pub tree: GroupTree,
    /// For each record, whether a top N or a specified order leaves it out. Empty when none can.
    pub hidden: Vec<bool>,
    /// The groups that are not named after a value.
    pub names: HashMap<Node, String>,
    pub problems: Vec<Problem>,
}

impl Order {
    /// The first `groups` keys make the groups.
    pub fn new(selected: &[u32], keys: &[(Arc<Ranks>, Direction)], groups: usize) -> Order {
        // Stable sorts, from the last key to the first, leave ties in the order of the keys after.
        let rows = keys
            .iter()
            .rev()
            .fold(selected.to_vec(), |rows, (ranks, direction)| sorted(&rows, ranks, *direction));
        let shared = |pair: &[u32]| {
            keys[..groups]
                .iter()
                .take_while(|(ranks, _)| ranks.of(pair[0]) == ranks.of(pair[1]))
                .count() as u8
        };
        let shared =
            rows.first().map(|_| 0).into_iter().chain(rows.windows(2).map(shared)).collect();
        Order::of(rows, GroupTree::new(groups, shared))
    }

    pub fn empty(groups: usize) -> Order {
        Order::of(Vec::new(), GroupTree::new(groups, Vec::new()))
    }

    pub fn of(rows: Vec<u32>, tree: GroupTree) -> Order {
        Order { rows, tree, hidden: Vec::new(), names: HashMap::new(), problems: Vec::new() }
    }

    /// The rows that a group's summary takes in.
    pub fn rows_within(&self, node: Node, extent: Extent) -> &[u32] {
        let span = if extent == Extent::Hierarchy {
            self.tree.span_with_descendants(node)
        } else {
            self.tree.span(node)
        };
        &self.rows[span.start as usize..span.end as usize]
    }

    pub fn rows_of(&self, node: Node) -> &[u32] {
        let span = self.tree.span(node);
        &self.rows[span.start as usize..span.end as usize]
    }
}

/// A counting sort.
fn sorted(rows: &[u32], ranks: &Ranks, direction: Direction) -> Vec<u32> {
    let bucket = |row: u32| match direction {
        Direction::Ascending => ranks.of(row) as usize,
        Direction::Descending => (ranks.count - 1 - ranks.of(row)) as usize,
    };
    let mut next = vec![0u32; ranks.count as usize];
    rows.iter().for_each(|&row| next[bucket(row)] += 1);
    let mut start = 0;
    for size in &mut next {
        start += std::mem::replace(size, start);
    }
    let mut sorted = vec![0; rows.len()];
    for &row in rows {
        let place = &mut next[bucket(row)];
        sorted[*place as usize] = row;
        *place += 1;
    }
    sorted
}
