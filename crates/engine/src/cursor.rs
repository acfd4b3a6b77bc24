//! A place in pass 2. It holds all that printing has changed, so a clone is a checkpoint.

use beryl_formula::Variables;
use beryl_formula::syntax::Scope;
use beryl_model::AreaKind;
use beryl_value::{Type, Value};

use crate::{Node, Position, Results};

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
    /// Shared variables as subreports last left them, which this report need not declare itself.
    shared: Shared,
}

/// The Shared variables that are set, by their names in lower case and their types.
#[derive(Clone, Debug, Default)]
pub struct Shared(Vec<(String, Type, Value)>);

fn declared(results: &Results) -> impl Iterator<Item = (usize, String, Type)> {
    let all = results.inputs.catalog.formulas.variables().iter().enumerate();
    all.filter(|(_, variable)| variable.scope == Scope::Shared)
        .map(|(index, variable)| (index, variable.name.to_lowercase(), variable.ty))
}

impl Cursor {
    pub fn start(results: &Results) -> Cursor {
        Cursor::start_at(results, results.drill.unwrap_or(Node::ROOT))
    }

    /// At the header of a group, or of one part of a linked subreport.
    pub fn start_at(results: &Results, group: Node) -> Cursor {
        let area = if group.level == 0 {
            AreaKind::ReportHeader
        } else {
            AreaKind::GroupHeader(group.level)
        };
        let next = Some(Step {
            position: Position { area, record: results.tree().span(group).start },
            section: 0,
        });
        Cursor { next, variables: results.records.variables.clone(), shared: Shared::default() }
    }

    /// To hand to a subreport, or back from one.
    pub fn shared(&self, results: &Results) -> Shared {
        let mut shared = self.shared.clone();
        for (index, name, ty) in
            declared(results).filter(|(index, ..)| !self.variables.get(*index).is_null())
        {
            shared.0.retain(|known| (&known.0, known.1) != (&name, ty));
            shared.0.push((name, ty, self.variables.get(index).clone()));
        }
        shared
    }

    pub fn take_shared(&mut self, results: &Results, shared: Shared) {
        for (index, name, ty) in declared(results) {
            if let Some((.., value)) =
                shared.0.iter().find(|known| (&known.0, known.1) == (&name, ty))
            {
                self.variables.set(index, value.clone());
            }
        }
        self.shared = shared;
    }

    /// The section that prints next; `None` at the end.
    pub fn step(&self) -> Option<Step> {
        self.next
    }

    pub fn advance(&mut self, results: &Results) {
        self.next = self.next.and_then(|Step { position, section }| {
            if section + 1 < results.report().area(position.area)?.sections.len() {
                Some(Step { position, section: section + 1 })
            } else if results.drill.is_some_and(|group| {
                position.area == AreaKind::GroupFooter(group.level)
                    && position.group(group.level, results.tree()) == Some(group)
            }) {
                None
            } else {
                Some(Step { position: position.next(results.tree())?, section: 0 })
            }
        });
    }
}
