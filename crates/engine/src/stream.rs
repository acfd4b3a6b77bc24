//! The order in which areas print. It depends on the data alone, never on where pages break.

use beryl_model::AreaKind;

use crate::{GroupTree, Node};

/// One printing of an area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub area: AreaKind,
    /// From 0, in sorted order. A header has its group's first record, and a footer its last.
    pub record: u32,
}

impl Position {
    pub const FIRST: Position = Position { area: AreaKind::ReportHeader, record: 0 };

    /// What prints next; `None` after the report footer. The page areas are not part of the stream.
    pub fn next(self, tree: &GroupTree) -> Option<Position> {
        let Position { area, record } = self;
        let inside = |level: usize, record| {
            let area = if level < tree.depth() { AreaKind::GroupHeader(level + 1) } else { AreaKind::Details };
            Position { area, record }
        };
        let leave = |open: usize| match open {
            _ if open > tree.shared_levels(record + 1) => Position { area: AreaKind::GroupFooter(open), record },
            _ if record + 1 < tree.records() => inside(open, record + 1),
            _ => Position { area: AreaKind::ReportFooter, record },
        };
        match area {
            AreaKind::ReportHeader if tree.records() == 0 => Some(leave(0)),
            AreaKind::ReportHeader => Some(inside(0, 0)),
            AreaKind::GroupHeader(level) => Some(inside(level, record)),
            AreaKind::Details => Some(leave(tree.depth())),
            AreaKind::GroupFooter(level) => Some(leave(level - 1)),
            AreaKind::ReportFooter | AreaKind::PageHeader | AreaKind::PageFooter => None,
        }
    }

    /// The group at a level that this printing lies in.
    pub fn group(self, level: usize, tree: &GroupTree) -> Option<Node> {
        let depth = if self.area == AreaKind::Details { tree.depth() } else { self.area.group_level().unwrap_or(0) };
        tree.node_of(level, self.record).filter(|_| level <= depth)
    }
}
