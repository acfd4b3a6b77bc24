//! A place in pass 2. It holds all that printing has changed, so a clone is a checkpoint.

use beryl_formula::Variables;

use crate::{Position, Results};

/// One printing of one section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub position: Position,
    /// The section's index in its area.
    pub section: usize,
}

#[derive(Clone, Debug)]
pub struct Cursor {
    next: Option<Step>,
    pub(crate) variables: Variables,
}

impl Cursor {
    pub fn start(results: &Results) -> Cursor {
        let next = Some(Step { position: Position::FIRST, section: 0 });
        Cursor { next, variables: results.records.variables.clone() }
    }

    /// The section that prints next; `None` at the end.
    pub fn step(&self) -> Option<Step> {
        self.next
    }

    pub fn advance(&mut self, results: &Results) {
        self.next = self.next.and_then(|Step { position, section }| {
            if section + 1 < results.report().area(position.area)?.sections.len() {
                Some(Step { position, section: section + 1 })
            } else {
                Some(Step { position: position.next(results.tree())?, section: 0 })
            }
        });
    }
}
