//! Works out the parts of formulas that need no record, so that their values can be bound to a
//! query.

use beryl_formula::{EvalTime, Host, ReportFormulas, RunError, Surroundings, Variables};
use beryl_model::{FieldRef, Formula, FormulaPlace, Report, Special, same_name};
use beryl_query_model::query::Constant;
use beryl_value::{Value, decimal_from_f64};

use crate::Needs;
use crate::error::PlanError;

struct Unread<'a> {
    formulas: &'a ReportFormulas,
    needs: Needs<'a>,
}

impl Host for Unread<'_> {
    fn field(&mut self, slot: usize, variables: &mut Variables) -> Result<Value, RunError> {
        let formulas = self.formulas;
        let unknown = || RunError::new("This is not known before the records are read.");
        match formulas.slots().get(slot).ok_or_else(unknown)? {
            FieldRef::Formula(name) => formulas
                .program(&FormulaPlace::Field(name.clone()))
                .ok_or_else(unknown)?
                .run(self, variables),
            FieldRef::Parameter(name) => {
                parameter(self.needs, name).ok().flatten().ok_or_else(unknown)
            }
            FieldRef::Special(Special::PrintDate) => {
                Ok(Value::Date(self.needs.surroundings.now.date))
            }
            _ => Err(unknown()),
        }
    }

    fn surroundings(&self) -> &Surroundings {
        self.needs.surroundings
    }
}

/// `None` for a parameter that each printing of a subreport gives. The error says why it has no
/// value.
pub(crate) fn parameter(needs: Needs, name: &str) -> Result<Option<Value>, PlanError> {
    match (
        needs.linked.iter().find(|(linked, _)| same_name(linked, name)),
        needs.report.parameter(name),
    ) {
        (Some((_, value)), _) => Ok(value.clone()),
        (None, Some(parameter)) => parameter.value().map(Some).map_err(PlanError::InvalidParameter),
        (None, None) => Err(PlanError::UnknownParameter(name.to_owned())),
    }
}

/// `None` when the formula needs a record or a variable, or fails.
pub(crate) fn evaluate(needs: Needs, formula: Formula) -> Option<Value> {
    let report = needs.report;
    let place = FormulaPlace::Field("{constant}".to_owned());
    let mut probe = Report {
        options: report.options,
        functions: report.functions.clone(),
        ..Report::default()
    };
    if formula.text.contains("{@") {
        probe.formulas.clone_from(&report.formulas);
    }
    if formula.text.contains("{@") || formula.text.contains("{?") {
        probe.parameters.clone_from(&report.parameters);
    }
    probe.set_formula(&place, formula);
    let formulas = ReportFormulas::compile_parts(&probe);
    let program = formulas
        .program(&place)
        .filter(|it| it.time == EvalTime::BeforeReading && !it.uses_variables)?;
    program.run(&mut Unread { formulas: &formulas, needs }, &mut Variables::default()).ok()
}

/// `None` for what SQL has no value for: a null, an empty date or time, a range or an array.
pub(crate) fn constant(value: &Value) -> Option<Constant> {
    Some(match value {
        Value::Number(number) => {
            let shortest = decimal_from_f64(*number).map(|_| (number + 0.0).to_string());
            Constant::Number(shortest.filter(|digits| digits.len() < 40)?)
        }
        Value::Currency(amount) => Constant::Number(amount.normalize().to_string()),
        Value::String(text) if !text.contains('\0') => Constant::Text(text.to_string()),
        Value::Boolean(flag) => Constant::Boolean(*flag),
        Value::Date(date) if !date.is_empty() => Constant::Date(*date),
        Value::Time(time) if !time.is_empty() => Constant::Time(*time),
        Value::DateTime(at) if !at.date.is_empty() && !at.time.is_empty() => {
            Constant::DateTime(*at)
        }
        _ => return None,
    })
}
