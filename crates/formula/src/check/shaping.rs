//! The built-ins for parameters, hierarchies and alerts, and what the formulas that shape the data
//! may use.

use beryl_model::{FieldRef, FormulaPlace, same_name};
use beryl_value::{Type, Value};

use super::code::Code;
use super::forms::Argument;
use super::{BOOLEAN, Checker, NUMBER, STRING};
use crate::diagnostic::{Checked, fail};
use crate::functions::Shaping;
use crate::run::program::Op;
use crate::{EvalTime, Span, State};

impl Checker<'_> {
    pub(super) fn needs_layout(&mut self, span: &Span) {
        if !std::mem::replace(&mut self.program.needs_layout, true) {
            (self.program.time, self.latest) = (EvalTime::WhilePrinting, span.clone());
        }
    }

    /// Refuses what is not known yet at the stage where the formula's place is worked out.
    pub(super) fn check_stage(&self) -> Checked<()> {
        use FormulaPlace::*;
        let program = &self.program;
        let is_late = program.needs_layout
            || program.uses_variables && self.forced == Some(EvalTime::WhilePrinting);
        let (message, hint) = match program.place.bare() {
            GroupDirection(_) | TopN(_) if program.time > EvalTime::BeforeReading => (
                "This differs from record to record, so it cannot order the groups.",
                "Use parameters and constants.",
            ),
            GroupName(_) | NamedGroup(..) if program.time > EvalTime::WhileReading => (
                "This has no value until the report prints, so it cannot make or name a group.",
                "Use database fields, parameters, and formulas made from them.",
            ),
            GroupLocale(_) if program.time > EvalTime::WhileReading => (
                "This has no value until the report prints, so it cannot give a group's locale.",
                "Use database fields, parameters, and formulas made from them.",
            ),
            GroupSelection | Evaluate(_) | Reset(_) | Alert(_) | AlertMessage(_) if is_late => (
                "This has no value until the pages are laid out, which comes after this formula \
                 is needed.",
                "Use fields, parameters and summaries; not page numbers, running totals or \
                 print-time variables.",
            ),
            _ => return Ok(()),
        };
        fail(&self.latest, message, hint)
    }

    pub(super) fn shaping(
        &mut self,
        form: Shaping,
        argument: Argument,
        span: &Span,
    ) -> Checked<Code> {
        let at = &argument.0.span;
        let constant = argument.1.value();
        let state = |state, ty: Type| {
            Ok(Code::single(Op::State(state), ty, span).giving(
                Op::NotNull(Some(ty.kind)),
                ty,
                span,
            ))
        };
        match form {
            Shaping::HasValue | Shaping::Descriptions => {
                let (slot, field) = self.plain_field(argument)?;
                let found = if let FieldRef::Parameter(name) = &field {
                    self.report.parameter(name)
                } else {
                    None
                };
                let Some(parameter) = found else {
                    return fail(at, "A parameter is needed here.", "Write {?name}.");
                };
                if matches!(form, Shaping::HasValue) {
                    let code = Code::single(Op::Peek(slot), BOOLEAN, span).giving(
                        Op::IsNull,
                        BOOLEAN,
                        span,
                    );
                    return Ok(code.giving(Op::Not, BOOLEAN, span));
                }
                self.program.holds_entries = true;
                let mut texts =
                    parameter.entries().iter().map(|entry| Value::from(parameter.describe(entry)));
                let value = match parameter.multiple {
                    true => Value::Array(texts.collect::<Vec<_>>().into()),
                    false => texts.next().unwrap_or_else(|| "".into()),
                };
                Ok(Code::single(
                    Op::Push(value),
                    Type { array: parameter.multiple, ..STRING },
                    span,
                ))
            }
            Shaping::HierarchyLevel | Shaping::HierarchyChildren => {
                let level = constant.and_then(Value::as_f64).map(|level| level as usize);
                let Some(level) =
                    level.filter(|level| (1..=self.report.groups.len()).contains(level))
                else {
                    return fail(
                        at,
                        "The level of one of the report's groups is needed here.",
                        "Write GroupingLevel({Table.Field}).",
                    );
                };
                self.needs(EvalTime::WhilePrinting, span);
                let is_level = matches!(form, Shaping::HierarchyLevel);
                state(
                    if is_level {
                        State::HierarchyLevel(level)
                    } else {
                        State::HierarchyChildren(level)
                    },
                    NUMBER,
                )
            }
            Shaping::AlertEnabled | Shaping::AlertTriggered | Shaping::AlertMessage => {
                let name = constant.and_then(Value::as_str).unwrap_or_default();
                let Some(index) =
                    self.report.alerts.iter().position(|alert| same_name(&alert.name, name))
                else {
                    return fail(
                        at,
                        "The report has no alert of this name.",
                        "Write an alert's name in quotes.",
                    );
                };
                if matches!(form, Shaping::AlertEnabled) {
                    return Ok(Code::constant((!self.report.alerts[index].disabled).into(), span));
                }
                self.needs_layout(span);
                match form {
                    Shaping::AlertTriggered => state(State::AlertTriggered(index), BOOLEAN),
                    _ => state(State::AlertMessage(index), STRING),
                }
            }
        }
    }
}
