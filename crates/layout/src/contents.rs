//! The entries of a table of contents, and the pages that they lead to.

use std::collections::HashMap;

use beryl_engine::{Node, Results, Step};
use beryl_model::AreaKind;

/// Where a group begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GroupPage {
    /// Among all of the report's pages, from 1.
    pub sheet: u32,
    /// As the page prints it.
    pub number: u32,
}

/// By the copy, from 0, and the group.
pub(crate) type GroupPages = HashMap<(usize, Node), GroupPage>;

/// What one printing of a section has to do with a table of contents.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    /// It is an ordinary section.
    None,
    Of(Node),
    /// It is an entry, but no group of its level begins at this record.
    Idle,
}

impl Entry {
    pub fn at(results: &Results, Step { position, section }: Step) -> Entry {
        if position.area != AreaKind::ReportHeader {
            return Entry::None;
        }
        let Some(level) = results.report().report_header.sections[section].lists_group else {
            return Entry::None;
        };
        let tree = results.tree();
        match tree.node_of(level, position.record) {
            Some(group) if level > 0 && tree.span(group).start == position.record => {
                Entry::Of(group)
            }
            _ => Entry::Idle,
        }
    }
}

/// The groups that have entries.
pub(crate) fn listed_groups(results: &Results) -> impl Iterator<Item = Node> {
    let levels = results.report().report_header.sections.iter().filter_map(|it| it.lists_group);
    levels
        .flat_map(|level| (0..results.tree().count(level)).map(move |index| Node { level, index }))
}
