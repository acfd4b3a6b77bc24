//! What pass 1 found: the records in order, their groups, and every summary.

use std::sync::Arc;

use beryl_data::{Column, Table};
use beryl_formula::{EvalTime, Program, Surroundings};
use beryl_model::{AreaKind, ObjectId, Twips};
use beryl_model::{FieldRef, FormulaPlace, Group, Place, Problem, Report, Severity};
use beryl_value::Value;

use crate::bursting::Whole;
use crate::catalog::{Slot, Source};
use crate::locales::Locales;
use crate::memo::Outcome;
use crate::order::Order;
use crate::pivot::Tabulator;
use crate::reading::{Inputs, Records};
use crate::running::Running;
use crate::stored::Stored;
use crate::summary::Measure;
use crate::{GroupTree, Nested, Node, Position, Triggered, period};

/// What pass 1 has for a slot.
#[derive(Clone)]
pub(crate) enum Binding {
    None,
    /// With a copy of its column in the order of the records, so that printing reads memory in
    /// order.
    Stored(Arc<Stored>, Arc<Column>),
    /// A value for each group at the summary's level.
    Summary(Arc<Measure>, Arc<[Outcome]>),
    Running(Arc<Running>),
}

/// It never changes, so an export can go on using it while the report is edited.
#[derive(Clone)]
pub struct Results {
    pub(crate) inputs: Arc<Inputs>,
    pub(crate) records: Arc<Records>,
    pub(crate) order: Arc<Order>,
    /// With the records that count in the summaries but do not print.
    pub(crate) counted: Arc<Order>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) problems: Vec<Problem>,
    pub(crate) alerts: Arc<[Triggered]>,
    pub(crate) subreports: Vec<Arc<Nested>>,
    pub(crate) tabulators: Vec<Arc<Tabulator>>,
    pub(crate) derived: Arc<crate::derived::Derived>,
    /// Once records have been left out: the order with all of them, and the place there of each
    /// that is left.
    pub(crate) unnarrowed: Option<(Arc<Order>, Arc<[u32]>)>,
    /// The one group that prints, in a drill-down.
    pub(crate) drill: Option<Node>,
    /// For one file of a burst.
    pub(crate) whole: Option<Arc<Whole>>,
    pub(crate) locales: Arc<Locales>,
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
                let missing =
                    inputs.columns.iter().flatten().filter_map(|column| column.as_ref().err());
                problems
                    .extend(missing.map(|error| Problem::error(place.clone(), error.to_string())));
                for problem in &records.problems {
                    // A formula that reads a failing one fails in the same place.
                    if !problems.iter().any(|known| {
                        known.place == problem.place && known.message == problem.message
                    }) {
                        problems.push(problem.clone());
                    }
                }
                problems.extend(of_ordering);
                problems.extend(beryl_query::warnings(inputs.needs(), &inputs.joined));
            }
        }
        let unanswered: Vec<_> = inputs.catalog.unanswered().collect();
        if !unanswered.is_empty() {
            // Whatever else failed on the data most likely follows from these.
            problems = unanswered.into_iter().chain(inputs.catalog.problems()).collect();
        }
        Results {
            locales: Arc::new(Locales::of(&inputs.catalog)),
            inputs,
            records,
            counted: order.clone(),
            order,
            bindings,
            problems,
            alerts: Arc::default(),
            subreports: Vec::new(),
            tabulators: Vec::new(),
            derived: Arc::default(),
            unnarrowed: None,
            drill: None,
            whole: None,
        }
    }

    /// With its running totals and alerts, which follow the records that print.
    pub(crate) fn completed(mut self) -> Results {
        let inputs = self.inputs.clone();
        let report = self.report().clone();
        let mut failures = Vec::new();
        for &slot in &inputs.catalog.used {
            let measure = |summary: Slot| match &self.bindings[summary.0] {
                Binding::Summary(measure, _) => Some(measure.clone()),
                _ => None,
            };
            let running = match *inputs.catalog.source(slot) {
                Source::Running(index, summary) => measure(summary)
                    .map(|measure| Running::new(&self, &report.running_totals[index], measure)),
                Source::Paged { whole, level, .. } => {
                    measure(whole).map(|measure| Running::within(&self, level, measure))
                }
                _ => None,
            };
            match running {
                Some(Ok(running)) => self.bindings[slot.0] = Binding::Running(Arc::new(running)),
                Some(Err(problem)) => failures.push(*problem),
                None => {}
            }
        }
        let alerts = report
            .alerts
            .iter()
            .map(|alert| Triggered::new(&self, alert).map_err(|problem| failures.push(*problem)));
        self.alerts = alerts.map(Result::unwrap_or_default).collect();
        failures.retain(|problem| !self.problems.contains(problem));
        self.problems.extend(failures);
        self
    }

    pub(crate) fn with_subreports(mut self, subreports: Vec<Arc<Nested>>) -> Results {
        for nested in &subreports {
            self.problems.extend(
                nested
                    .usual
                    .iter()
                    .flat_map(|usual| usual.problems())
                    .map(|problem| nested.problem(problem)),
            );
        }
        Results { subreports, ..self }
    }

    pub fn subreport(&self, object: ObjectId) -> Option<&Arc<Nested>> {
        self.subreports.iter().find(|nested| nested.object == object)
    }

    /// One group alone, with the hidden sections just inside it shown.
    pub fn drilled(&self, group: Node) -> Results {
        Results { drill: Some(group).filter(|group| group.level > 0), ..self.clone() }
    }

    pub fn drill(&self) -> Option<Node> {
        self.drill
    }

    /// Whether an area's hidden sections print.
    pub fn reveals(&self, area: AreaKind) -> bool {
        let level = if area == AreaKind::Details {
            Some(self.tree().depth() + 1)
        } else {
            area.group_level()
        };
        self.drill.is_some_and(|group| level.is_some_and(|level| level <= group.level + 1))
    }

    /// How far hierarchies move a section to the right.
    #[inline]
    pub fn indent(&self, position: Position) -> Twips {
        let indent = |(level, group): (usize, &Group)| {
            let step = group.hierarchy.as_ref()?.indent;
            position.group(level, self.tree())?;
            Some(step * self.tree().branch(level, position.record)?.depth as i32)
        };
        let all = (1..).zip(&self.report().groups).filter_map(indent);
        all.fold(Twips::ZERO, |sum, indent| (sum + indent).min(beryl_model::limits::LENGTH))
    }

    /// A database field's or a summarised formula's value on one of the table's rows.
    pub fn value_on_row(&self, slot: Slot, row: u32) -> Option<Value> {
        match &self.bindings[slot.0] {
            Binding::Stored(stored, _) => Some(stored.value(row)),
            _ => Some(self.derived.columns.get(self.inputs.catalog.field(slot))?.value(row)),
        }
    }

    /// For a summary of formulas on subtotals alone, the level whose groups each count once.
    pub fn counted_level(&self, summary: &beryl_model::Summary) -> Option<usize> {
        self.inputs.catalog.formulas.counted_level(summary)
    }

    /// Whether a field is a formula that waits for the summaries, and for nothing else.
    pub fn is_on_totals(&self, field: &FieldRef) -> bool {
        self.inputs.catalog.formulas.is_on_totals(field)
    }

    /// The table's row for a record.
    pub fn row(&self, record: u32) -> Option<u32> {
        self.order.rows.get(record as usize).copied()
    }

    /// Whether some records that count in the summaries do not print.
    pub fn hides_records(&self) -> bool {
        self.order.rows.len() < self.records.selected.len()
    }

    /// The fields that a formula reads itself.
    pub fn inputs_of(&self, program: &Program) -> Vec<FieldRef> {
        program.slots.iter().map(|&slot| self.inputs.catalog.field(Slot(slot)).clone()).collect()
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

    /// The first error among them, with its place. It may quote records.
    pub fn first_error(&self) -> Option<String> {
        let problem = self.problems.iter().find(|problem| problem.severity == Severity::Error)?;
        Some(format!("{}: {}", problem.place.describe(self.report()), problem.message))
    }

    /// Some of the table's rows as a table of their own. It can have fields that the data holds and
    /// the report does not use, and leaves out those that the data lacks.
    pub fn extract(&self, fields: &[FieldRef], rows: &[u32]) -> Table {
        self.inputs.joined.extract(fields, rows)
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
            && matches!(
                self.inputs.catalog.source(slot),
                Source::Database { .. }
                    | Source::Summary { .. }
                    | Source::Running(..)
                    | Source::Paged { .. }
            )
            || matches!(self.inputs.catalog.source(slot), Source::Parameter(Err(_)));
        (!is_lacking).then_some(slot)
    }

    /// A conditional formula. `None` when it does not compile.
    pub fn program(&self, place: &FormulaPlace) -> Option<&Arc<Program>> {
        self.inputs.catalog.formulas.program(place)
    }

    /// Whether a field reads or sets variables while printing, and so must run even when nothing is
    /// drawn.
    pub fn uses_variables(&self, slot: Slot) -> bool {
        matches!(self.inputs.catalog.source(slot), Source::Formula(program)
            if program.time == EvalTime::WhilePrinting && program.uses_variables)
    }

    /// The group's own name if it has one; else its field's value on its first record, or the start
    /// of its period.
    pub fn group_value(&self, node: Node) -> Value {
        let value = || {
            if let Some(name) = self.custom_name(node) {
                return Some(name);
            }
            let group = self.group(node)?;
            let Binding::Stored(stored, _) = &self.bindings[self.slot(&group.field)?.0] else {
                return None;
            };
            Some(period::start_of(group.period, stored.value(*self.order.rows_of(node).first()?)))
        };
        value().unwrap_or_default()
    }

    /// In the report's own locale, whichever it prints in. Links and drill-downs go by this.
    pub fn group_name(&self, node: Node) -> String {
        let period =
            self.group(node).and_then(|group| group.period.filter(|_| group.name.is_none()));
        period::group_name(period, self.group_value(node), self.surroundings().locale)
    }

    fn custom_name(&self, node: Node) -> Option<Value> {
        let by_formula = || {
            self.group(node)?.name.as_ref()?;
            let slot = self.inputs.catalog.unnamed(&FormulaPlace::GroupName(node.level))?;
            self.value_on_row(slot, *self.order.rows_of(node).first()?)
        };
        self.order.names.get(&node).map(|name| name.as_str().into()).or_else(by_formula)
    }

    pub(crate) fn group(&self, node: Node) -> Option<&Group> {
        self.report().groups.get(node.level.checked_sub(1)?)
    }
}
