//! The group tree: where each group begins among the sorted records.

use std::ops::Range;

use crate::hierarchy::Branch;

/// Level 0 is the whole report: one group or, in a linked subreport, one for each set of linked
/// values. Levels from 1 are the report's groups, outermost first.
#[derive(Debug)]
pub struct GroupTree {
    /// For each level, the first record of each of its groups.
    starts: Vec<Vec<u32>>,
    /// For each record, how many levels of groups it shares with the record before.
    shared: Vec<u8>,
    /// For each level that is a hierarchy, where each of its groups stands in it.
    pub(crate) branches: Vec<Vec<Branch>>,
}

/// One group: the `index`th, from 0, of all the groups at its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
        GroupTree { starts, shared, branches: Vec::new() }
    }

    /// Parts the records at level 0, before each of these. None of them shares a group with the
    /// record before.
    pub(crate) fn parted(mut self, starts: Vec<u32>) -> GroupTree {
        self.starts[0].extend(starts.into_iter().filter(|&start| start > 0));
        self
    }

    /// The records of the whole report, or of one printing of a subreport.
    pub fn whole(&self, record: u32) -> Range<u32> {
        self.span(self.node_of(0, record).unwrap_or(Node::ROOT))
    }

    pub fn is_last(&self, record: u32) -> bool {
        record + 1 >= self.records()
            || self.starts[0].len() > 1
                && self.shared_levels(record + 1) == 0
                && self.whole(record).end == record + 1
    }

    /// Where the group at a level that holds a record stands in its hierarchy, if the level is one.
    #[inline]
    pub(crate) fn branch(&self, level: usize, record: u32) -> Option<&Branch> {
        self.branches
            .get(level)
            .filter(|branches| !branches.is_empty())?
            .get(self.node_of(level, record)?.index)
    }

    /// How many groups are above one in its hierarchy.
    pub fn depth_in_hierarchy(&self, node: Node) -> u32 {
        self.branches
            .get(node.level)
            .and_then(|all| all.get(node.index))
            .map_or(0, |branch| branch.depth as u32)
    }

    /// A group's records, with those of the groups under it in its hierarchy.
    pub fn span_with_descendants(&self, node: Node) -> Range<u32> {
        let branch = self.branches.get(node.level).and_then(|branches| branches.get(node.index));
        self.span(node).start
            ..self.span(Node { index: branch.map_or(node.index, |branch| branch.last), ..node }).end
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
        let index =
            self.starts.get(level)?.partition_point(|&start| start <= record).checked_sub(1)?;
        Some(Node { level, index })
    }

    pub fn span(&self, node: Node) -> Range<u32> {
        let starts = &self.starts[node.level];
        starts[node.index]..starts.get(node.index + 1).copied().unwrap_or(self.records())
    }

    pub fn children(&self, node: Node) -> impl ExactSizeIterator<Item = Node> + use<> {
        let span = self.span(node);
        let level = node.level + 1;
        let before = |record| {
            self.starts
                .get(level)
                .map_or(0, |starts| starts.partition_point(|&start| start < record))
        };
        (before(span.start)..before(span.end)).map(move |index| Node { level, index })
    }

    /// The group at a path of child indexes from the root.
    pub fn find(&self, path: &[u32]) -> Option<Node> {
        path.iter().try_fold(Node::ROOT, |node, &child| self.children(node).nth(child as usize))
    }
}
