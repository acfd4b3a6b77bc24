//! Totals that only layout can settle: those of pages, and values that are known after printing.

use std::collections::HashMap;
use std::ops::Range;

use beryl_model::{Extent, FieldRef};
use beryl_value::Value;

use crate::catalog::{Slot, Source};
use crate::memo::Outcome;
use crate::{GroupTree, Node, Position, Results};

/// The records of a page. By default one page has them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PageRecords {
    /// Where the page before it ended.
    pub start: PageEnd,
    pub end: PageEnd,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PageEnd {
    /// How many records are on this page and earlier ones.
    pub through: u32,
    /// What the next page begins with.
    pub next: Option<Position>,
}

impl Default for PageRecords {
    fn default() -> PageRecords {
        PageRecords { start: PageEnd::default(), end: PageEnd { through: u32::MAX, next: None } }
    }
}

impl PageRecords {
    /// Those of a group that a summary takes in.
    pub(crate) fn within(self, group: Node, extent: Extent, tree: &GroupTree) -> Range<u32> {
        let span = tree.span(group);
        let clamp = |record: u32| record.clamp(span.start, span.end);
        let carried = |end: PageEnd| {
            let goes_on = end.next.is_some_and(|next| next.group(group.level, tree) == Some(group));
            span.start..if goes_on { clamp(end.through) } else { span.start }
        };
        match extent {
            Extent::BroughtForward => carried(self.start),
            Extent::CarriedForward => carried(self.end),
            _ => clamp(self.start.through)..clamp(self.end.through),
        }
    }
}

/// A value at the end that the report uses.
#[derive(Clone, Debug)]
pub struct Ending {
    /// The field whose value is wanted.
    pub field: FieldRef,
    pub slot: Slot,
    /// The group in whose footer it is taken; 0 for the report.
    pub level: usize,
}

/// The values that fields will have when groups end, as layout has found them.
#[derive(Clone, Default)]
pub struct Foreseen {
    values: HashMap<Node, Vec<(Slot, Outcome)>>,
    /// The groups in the order that they were added.
    added: Vec<Node>,
    /// The groups whose values have been read since this was last cleared.
    pub read: Vec<Node>,
}

impl Foreseen {
    pub fn of(&self, group: Node) -> Option<&[(Slot, Outcome)]> {
        self.values.get(&group).map(Vec::as_slice)
    }

    pub fn set(&mut self, group: Node, values: Vec<(Slot, Outcome)>) {
        if self.values.insert(group, values).is_none() {
            self.added.push(group);
        }
    }

    /// How many groups are known.
    pub fn count(&self) -> usize {
        self.added.len()
    }

    /// Forgets all but the groups that were added first.
    pub fn truncate(&mut self, count: usize) {
        for group in self.added.drain(count..) {
            self.values.remove(&group);
        }
    }

    pub(crate) fn value(&mut self, group: Node, field: Slot) -> Outcome {
        let values = self.values.get(&group).map_or(&[][..], Vec::as_slice);
        let known = values.iter().find(|(slot, _)| *slot == field);
        if self.read.last() != Some(&group) {
            self.read.push(group);
        }
        known.map_or(Ok(Value::Null), |(_, outcome)| outcome.clone())
    }
}

impl Results {
    /// Outermost first.
    pub fn endings(&self) -> Vec<Ending> {
        let catalog = &self.inputs.catalog;
        let ending = |&used: &Slot| match *catalog.source(used) {
            Source::Ending { field, level } => {
                Some(Ending { field: catalog.field(field).clone(), slot: field, level })
            }
            _ => None,
        };
        let mut all: Vec<_> = catalog.used.iter().filter_map(ending).collect();
        all.sort_by_key(|ending| ending.level);
        all
    }

    /// The first summary of pages that the report uses.
    pub fn page_total(&self) -> Option<&FieldRef> {
        let catalog = &self.inputs.catalog;
        let is_paged = |slot: &&Slot| matches!(catalog.source(**slot), Source::Paged { .. });
        catalog.used.iter().find(is_paged).map(|slot| catalog.field(*slot))
    }
}
