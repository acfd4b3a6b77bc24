//! Formulas on totals, run before anything prints so that they can be summarised in their turn.
//!
//! They are run on the groups as the data has them. So no order of the groups, top N or group
//! selection changes a total of totals.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_formula::{Grain, Program};
use beryl_model::{
    AreaKind, CustomFunction, DocumentProperties, FieldRef, FormulaField, Group, Parameter, Problem,
};
use beryl_value::Value;

use crate::catalog::Catalog;
use crate::order::Order;
use crate::ranks::Ranks;
use crate::stored::{Gatherer, Stored};
use crate::{Cursor, Evaluator, Node, Position, Results};

#[derive(Clone, Default)]
pub(crate) struct Derived {
    /// `None` for a report that has no such formulas.
    pub key: Option<Arc<DerivedKey>>,
    /// Each formula's value on each selected row.
    pub columns: HashMap<FieldRef, Arc<Stored>>,
    /// For each level, the number of each row's group.
    pub groups: Vec<Arc<Ranks>>,
    pub problems: Vec<Problem>,
}

/// What the formulas depend on, besides what reading does.
#[derive(PartialEq)]
pub(crate) struct DerivedKey {
    fields: Vec<FieldRef>,
    formulas: Vec<FormulaField>,
    functions: Vec<CustomFunction>,
    parameters: Vec<Parameter>,
    given: Vec<(String, Option<Value>)>,
    properties: DocumentProperties,
    groups: Vec<Group>,
}

impl DerivedKey {
    pub fn of(catalog: &Catalog) -> Option<DerivedKey> {
        let totals = catalog.summarised_totals();
        let report = &catalog.report;
        (!totals.is_empty()).then(|| DerivedKey {
            fields: totals.iter().map(|(slot, _)| catalog.field(*slot).clone()).collect(),
            formulas: report.formulas.clone(),
            functions: report.functions.clone(),
            parameters: report.parameters.clone(),
            given: catalog.context.given.clone(),
            properties: report.properties.clone(),
            groups: report.groups.iter().map(without_sections).collect(),
        })
    }
}

pub(crate) fn without_sections(group: &Group) -> Group {
    Group { header: Default::default(), footer: Default::default(), ..group.clone() }
}

impl Derived {
    /// `rows` is how many the table has.
    pub fn number_groups(&mut self, order: &Order, rows: u32) {
        let of_level = |level| {
            let count = order.tree.count(level);
            let mut of_row = vec![0; rows as usize];
            for index in 0..count {
                for &row in order.rows_of(Node { level, index }) {
                    of_row[row as usize] = index as u32;
                }
            }
            Arc::new(Ranks { of_row, count: count as u32 })
        };
        self.groups = (0..=order.tree.depth()).map(of_level).collect();
    }

    /// Runs a formula once for each record, or for each group if it reads nothing finer.
    pub fn add(&mut self, field: &FieldRef, program: &Program, results: Results) {
        let results = Arc::new(results);
        let mut cursor = Cursor::start(&results);
        let mut evaluator = Evaluator::new(results.clone());
        let tree = results.tree();
        let is_first = |record: u32| match program.grain {
            Some(Grain::Group(level)) => {
                record == 0 || tree.shared_levels(record) < level || tree.is_last(record - 1)
            }
            _ => true,
        };

        let mut by_row = Vec::with_capacity(results.order.rows.len());
        let mut outcome = Ok(Value::Null);
        let mut problem = None;
        for (record, &row) in (0..).zip(&results.order.rows) {
            if is_first(record) {
                let position = Position { area: AreaKind::Details, record };
                let mut scope = evaluator.scope(position, &mut cursor);
                scope.keep_own_locale(true);
                outcome = scope.run(program);
                if let (Err(error), None) = (&outcome, &problem) {
                    let place = beryl_model::Place::Formula(program.place.clone(), None);
                    problem = scope.problem(error, place);
                }
            }
            by_row.push((row, outcome.clone()));
        }

        by_row.sort_unstable_by_key(|(row, _)| *row);
        let mut gatherer = Gatherer::default();
        by_row.into_iter().for_each(|(row, outcome)| gatherer.put(row, outcome));
        let column = gatherer.finish(program.kind, results.inputs.rows());
        self.columns.insert(field.clone(), Arc::new(column));
        self.problems.extend(problem.filter(|problem| !self.problems.contains(problem)));
    }
}
