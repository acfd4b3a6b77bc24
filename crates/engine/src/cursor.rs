//! A place in pass 2. It holds all that printing has changed, so a clone is a checkpoint.

use beryl_formula::syntax::Scope;
use beryl_formula::{Setting, Variable, Variables};
use beryl_model::{AreaKind, NoRecords, ObjectId, same_name};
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
    /// There are no records, and the groups and the details print once all the same.
    has_empty_record: bool,
}

/// The Shared variables that are set.
#[derive(Clone, Debug, Default)]
pub struct Shared(Vec<SharedValue>);

#[derive(Clone, Debug)]
struct SharedValue {
    name: String,
    ty: Type,
    value: Value,
    /// The subreport that assigned it, if nothing has since.
    set_by: Option<ObjectId>,
}

impl SharedValue {
    fn is_of(&self, variable: &Variable) -> bool {
        self.ty == variable.ty && same_name(&self.name, &variable.name)
    }
}

fn declared(results: &Results) -> impl Iterator<Item = (usize, &Variable)> {
    let all = results.inputs.catalog.formulas.variables().iter().enumerate();
    all.filter(|(_, variable)| variable.scope == Scope::Shared)
}

/// After the last of a run of entries in a table of contents: the first of them, for the next group.
fn next_entry(results: &Results, Step { position, section }: Step) -> Option<Step> {
    let sections = &results.report().report_header.sections;
    if sections.get(section + 1).is_some_and(|next| next.lists_group.is_some()) {
        return None;
    }
    let levels = || sections.iter().take(section + 1).rev().map_while(|it| it.lists_group);
    let tree = results.tree();
    let group = tree.node_of(levels().max()?.min(tree.depth()), position.record)?;
    let record = tree.span(group).end;
    let first =
        Step { position: Position { record, ..position }, section: section + 1 - levels().count() };
    (record < tree.whole(position.record).end).then_some(first)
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
        let variables = results.records.variables.clone();
        Cursor { next, variables, shared: Shared::default(), has_empty_record: false }
    }

    /// Also goes through the groups and the details of a report that has no records, if the report
    /// asks for that. It is for what people read: data has no use for a row of nothing.
    pub fn for_reading(mut self, results: &Results) -> Cursor {
        self.has_empty_record = results.tree().records() == 0
            && results.report().options.no_records == NoRecords::EmptyRecord;
        self
    }

    /// To hand to a subreport, or back from the one that is named.
    pub fn shared(&self, results: &Results, subreport: Option<ObjectId>) -> Shared {
        let mut shared = self.shared.clone();
        for (index, variable) in declared(results) {
            let value = self.variables.get(index).clone();
            if value.is_null() {
                continue;
            }
            let old = shared.0.extract_if(.., |known| known.is_of(variable)).last();
            let set_by = match self.variables.setting(index) {
                Setting::Assigned => subreport,
                Setting::Missed | Setting::Untouched => old.and_then(|old| old.set_by),
            };
            shared.0.push(SharedValue {
                name: variable.name.clone(),
                ty: variable.ty,
                value,
                set_by,
            });
        }
        shared
    }

    pub fn take_shared(&mut self, results: &Results, shared: Shared) {
        for (index, variable) in declared(results) {
            if let Some(known) = shared.0.iter().find(|known| known.is_of(variable)) {
                self.variables.set(index, known.value.clone());
            }
        }
        self.variables.watch();
        self.shared = shared;
    }

    /// At the end of a subreport: a Shared variable that still has what an earlier printing gave it,
    /// because this one had no records or stopped at a null. A running sum is meant to.
    pub fn left_over<'a>(
        &self,
        results: &'a Results,
        subreport: ObjectId,
        has_records: bool,
    ) -> Option<&'a str> {
        let is_left_over = |&(index, variable): &(usize, &Variable)| {
            let is_missed = match self.variables.setting(index) {
                Setting::Assigned => false,
                Setting::Missed => true,
                Setting::Untouched => !has_records,
            };
            let is_earlier = |given: &SharedValue| {
                given.is_of(variable)
                    && given.set_by == Some(subreport)
                    && given.value != Value::default_of(variable.ty.kind)
            };
            is_missed && !variable.accumulates && self.shared.0.iter().any(is_earlier)
        };
        declared(results).find(is_left_over).map(|(_, variable)| variable.name.as_str())
    }

    /// The section that prints next; `None` at the end.
    pub fn step(&self) -> Option<Step> {
        self.next
    }

    pub fn advance(&mut self, results: &Results) {
        self.next = self.next.and_then(|Step { position, section }| {
            let mut position = position;
            if position.area == AreaKind::ReportHeader {
                if let Some(entry) = next_entry(results, Step { position, section }) {
                    return Some(entry);
                }
                let sections = &results.report().report_header.sections;
                if sections.get(section + 1).is_none_or(|next| next.lists_group.is_none()) {
                    position.record = results.tree().whole(position.record).start;
                }
            }
            if section + 1 < results.report().area(position.area)?.sections.len() {
                Some(Step { position, section: section + 1 })
            } else if results.drill.is_some_and(|group| {
                position.area == AreaKind::GroupFooter(group.level)
                    && position.group(group.level, results.tree()) == Some(group)
            }) {
                None
            } else if self.has_empty_record && position.area == AreaKind::ReportHeader {
                Some(Step { position: Position::inside(0, 0, results.tree()), section: 0 })
            } else {
                Some(Step { position: position.next(results.tree())?, section: 0 })
            }
        });
    }
}
