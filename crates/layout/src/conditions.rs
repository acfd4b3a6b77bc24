//! Applies conditional formulas, to an object's format or a section's, through the property tables.

use std::collections::BTreeMap;
use std::sync::Arc;

use beryl_engine::{Results, Scope};
use beryl_formula::{Program, RunError};
use beryl_model::{Formula, FormulaPlace, Place, Problem, Properties};
use beryl_value::{Locale, Value};

use crate::sheet::Sheet;

pub(crate) struct Condition<P: Properties> {
    pub key: P::Key,
    pub program: Arc<Program>,
    /// What the property is when the formula gives nothing.
    fixed: Value,
}

impl<P: Properties> Condition<P> {
    /// Those that compile; the others leave their properties fixed.
    pub fn all(
        results: &Results,
        formulas: &BTreeMap<P::Key, Formula>,
        fixed: &P,
        place: impl Fn(P::Key) -> FormulaPlace,
    ) -> Vec<Condition<P>> {
        let compiled = |&key| {
            Some(Condition {
                key,
                program: results.program(&place(key))?.clone(),
                fixed: fixed.get(key),
            })
        };
        formulas.keys().filter_map(compiled).collect()
    }

    pub fn apply(&self, properties: &mut P, scope: &mut Scope, sheet: &mut Sheet) {
        let result = scope.run(&self.program);
        self.take(result, properties, scope, sheet);
    }

    /// Sets the property from what its formula gave.
    pub fn take(
        &self,
        result: Result<Value, RunError>,
        properties: &mut P,
        scope: &Scope,
        sheet: &mut Sheet,
    ) {
        let place = || Place::Formula(self.program.place.clone(), None);
        match result {
            Ok(Value::Null) => {}
            Ok(value) if properties.set(self.key, &value) => return,
            Ok(value) => {
                let label = P::info(self.key).label;
                let value = value.to_text(&Locale::EN_US);
                sheet.report(Problem::warning(
                    place(),
                    format!("{label} cannot be {value}, so its fixed setting is used."),
                ));
            }
            Err(error) => {
                scope.problem(&error, place()).into_iter().for_each(|problem| sheet.report(problem))
            }
        }
        properties.set(self.key, &self.fixed);
    }
}
