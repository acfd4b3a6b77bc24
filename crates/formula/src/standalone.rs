//! Runs a formula that belongs to no report.

use beryl_model::{FieldRef, Formula, FormulaPlace, Report, Special};
use beryl_value::Value;

use crate::{Diagnostic, EvalTime, Host, ReportFormulas, RunError, Surroundings, Variables};

struct NoReport<'a> {
    slots: &'a [FieldRef],
    surroundings: &'a Surroundings,
}

impl Host for NoReport<'_> {
    fn field(&mut self, slot: usize, _: &mut Variables) -> Result<Value, RunError> {
        match self.slots.get(slot) {
            Some(FieldRef::Special(Special::PrintDate | Special::DataDate)) => {
                Ok(Value::Date(self.surroundings.now.date))
            }
            Some(FieldRef::Special(Special::PrintTime | Special::DataTime)) => {
                Ok(Value::Time(self.surroundings.now.time))
            }
            Some(FieldRef::Special(special))
                if crate::resolve::special_time(*special) == EvalTime::BeforeReading =>
            {
                Ok("".into())
            }
            _ => Err(RunError::hinted(
                "This has a value only while a report prints.",
                "Use the formula in a report.",
            )),
        }
    }

    fn surroundings(&self) -> &Surroundings {
        self.surroundings
    }
}

/// The value of a formula that uses no fields, under a new report's options.
pub fn evaluate(formula: &Formula, surroundings: &Surroundings) -> Result<Value, Box<Diagnostic>> {
    let mut report = Report::default();
    let place = FormulaPlace::Field("formula".to_owned());
    report.set_formula(&place, formula.clone());
    let formulas = ReportFormulas::compile(&report);
    let Some(program) = formulas.program(&place) else {
        let first = formulas.diagnostics(&place).first().cloned();
        return Err(first.map_or_else(
            || Diagnostic::error(&(0..0), "The formula did not compile.", ""),
            Box::new,
        ));
    };
    program
        .run(&mut NoReport { slots: formulas.slots(), surroundings }, &mut Variables::default())
        .map_err(|error| {
            let span = error.0.frames.first().map_or(0..0, |frame| frame.span.clone());
            Diagnostic::error(&span, error.0.message, error.0.hint.unwrap_or_default())
        })
}
