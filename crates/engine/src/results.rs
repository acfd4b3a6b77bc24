//! What pass 1 found: the records in order, their groups, and every summary.

use std::sync::Arc;

use beryl_data::Column;
use beryl_formula::{EvalTime, Program, Surroundings};
use beryl_model::{FieldRef, FormulaPlace, Group, Place, Problem, Report};
use beryl_value::Value;

use crate::catalog::{Slot, Source};
use crate::memo::Outcome;
use crate::order::Order;
use crate::reading::{Inputs, Records};
use crate::stored::Stored;
use crate::{GroupTree, Node, period};

/// What pass 1 has for a slot.
pub(crate) enum Binding {
    None,
    /// With a copy of its column in the order of the records, so that printing reads memory in order.
    Stored(Arc<Stored>, Arc<Column>),
    /// A value for each group at the summary's level.
    Summary(Arc<[Outcome]>),
}

/// It never changes, so an export can go on using it while the report is edited.
pub struct Results {
    pub(crate) inputs: Arc<Inputs>,
    pub(crate) records: Arc<Records>,
    pub(crate) order: Arc<Order>,
    pub(crate) bindings: Vec<Binding>,
    problems: Vec<Problem>,
}

impl Results {
    pub(crate) fn new(
        inputs: Arc<Inputs>,
        records: Arc<Records>,
        order: Arc<Order>,
        bindings: Vec<Binding>,
        of_ordering: Vec<Problem>,
    ) -> Results {
        let mut problems: Vec<Problem> = inputs.catalog.problems().collect();
        match (inputs.joined.failure(), inputs.catalog.report.tables.first()) {
            (Some(failure), _) => problems.push(failure.clone()),
            (None, def) => {
                let place = def.map_or(Place::Report, |def| Place::Table(def.name.clone()));
                let missing = inputs.columns.iter().flatten().filter_map(|column| column.as_ref().err());
                problems.extend(missing.map(|error| Problem::error(place.clone(), error.to_string())));
                for problem in &records.problems {
                    // A formula that reads a failing one fails in the same place.
                    if !problems.iter().any(|known| known.place == problem.place && known.message == problem.message) {
                        problems.push(problem.clone());
                    }
                }
                problems.extend(of_ordering);
                problems.extend(beryl_query::warnings(inputs.needs(), &inputs.joined));
            }
        }
        Results { inputs, records, order, bindings, problems }
    }

    pub fn report(&self) -> &Arc<Report> {
        &self.inputs.catalog.report
    }

    pub fn surroundings(&self) -> &Surroundings {
        &self.inputs.surroundings
    }

    pub fn tree(&self) -> &GroupTree {
        &self.order.tree
    }

    /// Those of the definition and of pass 1.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub fn records_read(&self) -> u32 {
        self.inputs.joined.count()
    }

    pub fn records_selected(&self) -> u32 {
        self.tree().records().min(self.records_read())
    }

    /// `None` for a field that is broken, or that the report does not use.
    pub fn slot(&self, field: &FieldRef) -> Option<Slot> {
        let slot = self.inputs.catalog.slot(field)?;
        let is_lacking = matches!(self.bindings[slot.0], Binding::None)
            && matches!(self.inputs.catalog.source(slot), Source::Database { .. } | Source::Summary { .. });
        (!is_lacking).then_some(slot)
    }

    /// A conditional formula. `None` when it does not compile.
    pub fn program(&self, place: &FormulaPlace) -> Option<&Arc<Program>> {
        self.inputs.catalog.formulas.program(place)
    }

    /// Whether a field reads or sets variables while printing, and so must run even when nothing is drawn.
    pub fn uses_variables(&self, slot: Slot) -> bool {
        matches!(self.inputs.catalog.source(slot), Source::Formula(program)
            if program.time == EvalTime::WhilePrinting && program.uses_variables)
    }

    /// The value of the group's field on its first record, or the first day of the group's period.
    pub fn group_value(&self, node: Node) -> Value {
        let value = || {
            let group = self.group(node)?;
            let Binding::Stored(stored, _) = &self.bindings[self.slot(&group.field)?.0] else { return None };
            Some(period::start_of(group.period, stored.value(*self.order.rows_of(node).first()?)))
        };
        value().unwrap_or_default()
    }

    pub fn group_name(&self, node: Node) -> String {
        let period = self.group(node).and_then(|group| group.period);
        period::group_name(period, self.group_value(node), self.surroundings().locale)
    }

    fn group(&self, node: Node) -> Option<&Group> {
        self.report().groups.get(node.level.checked_sub(1)?)
    }
}
