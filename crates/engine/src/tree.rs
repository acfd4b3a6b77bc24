//! The group tree: where each group begins among the sorted records.

use std::ops::Range;

/// Level 0 is the whole report, which is one group; levels from 1 are the report's groups, outermost first.
#[derive(Debug)]
pub struct GroupTree {
    /// For each level, the first record of each of its groups.
    starts: Vec<Vec<u32>>,
    /// For each record, how many levels of groups it shares with the record before.
    shared: Vec<u8>,
}

/// One group: the `index`th, from 0, of all the groups at its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub level: usize,
    pub index: usize,
}

impl Node {
    pub const ROOT: Node = Node { level: 0, index: 0 };
}

impl GroupTree {
    pub(crate) fn new(depth: usize, shared: Vec<u8>) -> GroupTree {
        let mut starts = vec![Vec::new(); depth + 1];
        starts[0].push(0);
        for (record, &levels) in (0..).zip(&shared) {
            starts[usize::from(levels) + 1..].iter_mut().for_each(|level| level.push(record));
        }
        GroupTree { starts, shared }
    }

    /// The number of levels below the root.
    pub fn depth(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn records(&self) -> u32 {
        self.shared.len() as u32
    }

    pub fn count(&self, level: usize) -> usize {
        self.starts.get(level).map_or(0, Vec::len)
    }

    /// How many levels of groups a record shares with the one before; none past the last.
    pub fn shared_levels(&self, record: u32) -> usize {
        self.shared.get(record as usize).map_or(0, |&levels| usize::from(levels))
    }

    /// The group at a level that holds a record.
    pub fn node_of(&self, level: usize, record: u32) -> Option<Node> {
        let index = self.starts.get(level)?.partition_point(|&start| start <= record).checked_sub(1)?;
        Some(Node { level, index })
    }

    pub fn span(&self, node: Node) -> Range<u32> {
        let starts = &self.starts[node.level];
        starts[node.index]..starts.get(node.index + 1).copied().unwrap_or(self.records())
    }

    pub fn children(&self, node: Node) -> impl ExactSizeIterator<Item = Node> + use<> {
        let (span, level) = (self.span(node), node.level + 1);
        let before =
            |record| self.starts.get(level).map_or(0, |starts| starts.partition_point(|&start| start < record));
        (before(span.start)..before(span.end)).map(move |index| Node { level, index })
    }

    /// The group at a path of child indexes from the root.
    pub fn find(&self, path: &[u32]) -> Option<Node> {
        path.iter().try_fold(Node::ROOT, |node, &child| self.children(node).nth(child as usize))
    }
}
