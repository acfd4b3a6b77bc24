//! Fields, and the built-ins that are resolved against the report instead of being called.

use beryl_model::{
    Content, FieldRef, FormulaPlace, Nulls, Operation, Period, Special, Summary, Takes,
};
use beryl_value::{Kind, Value};

use super::calls::wrong_count;
use super::code::Code;
use super::{BOOLEAN, Checker, NUMBER};
use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::functions::{Form, Function};
use crate::resolve::suggestion;
use crate::run::program::Op;
use crate::spelling::PERIODS;
use crate::syntax::{Expr, Operator};
use crate::{EvalTime, Span, State};

/// What Crystal writes in the place of a period, for a group on a Boolean.
const CHANGES: [&str; 7] = [
    "any change",
    "change to yes",
    "change to no",
    "every yes",
    "every no",
    "next is yes",
    "next is no",
];

/// An argument as it is written, and as it was checked.
pub(super) type Argument<'a> = (&'a Expr, &'a Code);

impl Checker<'_> {
    fn outside_functions(&self, span: &Span) -> Checked<()> {
        if self.in_function() {
            return fail(
                span,
                "A custom function cannot use the report's fields or state.",
                "Pass the value in as an argument.",
            );
        }
        Ok(())
    }

    pub(super) fn braced(&mut self, text: &str, span: &Span) -> Checked<Code> {
        match text.parse() {
            Ok(field) => self.field(&field, span),
            Err(_) => {
                fail(span, format!("There is no field {text}."), suggestion(self.report, text))
            }
        }
    }

    pub(super) fn default_for_null(&self, kind: Kind) -> Option<Kind> {
        (self.formula.nulls == Nulls::DefaultValues).then_some(kind)
    }

    pub(super) fn field(&mut self, field: &FieldRef, span: &Span) -> Checked<Code> {
        self.outside_functions(span)?;
        let resolved = self.all.resolve(self.report, field);
        let resolved = resolved.map_err(|cause| {
            Diagnostic::error(span, cause.to_string(), self.all.hint_for(self.report, field))
        })?;
        self.needs(resolved.time, span);
        self.note_locale_of_field(&resolved.field, span);
        let mut default = self.default_for_null(resolved.kind);
        let mut ty = resolved.kind.into();
        match &resolved.field {
            FieldRef::Formula(name) => {
                if let Some(other) = self.all.program(&FormulaPlace::Field(name.clone())).cloned() {
                    self.depends_on(&other, span)?;
                }
            }
            FieldRef::Special(Special::TotalPageCount | Special::PageNofM) => {
                self.program.uses_page_count = true;
                self.needs_layout(span);
            }
            FieldRef::Special(
                Special::PageNumber
                | Special::HorizontalPageNumber
                | Special::CopyLabel
                | Special::CopyNumber
                | Special::ContentsPage,
            )
            | FieldRef::RunningTotal(_) => self.needs_layout(span),
            FieldRef::Parameter(name) => {
                ty = self.report.parameter(name).map_or(ty, |parameter| parameter.ty());
                default = default.filter(|_| ty.is_scalar());
                if resolved.time == EvalTime::WhilePrinting {
                    self.needs_layout(span);
                }
            }
            FieldRef::Summary(_) if self.report.options.convert_other_nulls => {
                default = Some(resolved.kind)
            }
            _ => {}
        }
        if matches!(&resolved.field, FieldRef::Summary(summary) if summary.needs_layout()) {
            self.needs_layout(span);
        }
        let slot = self.all.slot(&resolved.field);
        self.program.slots.push(slot);
        Ok(Code::single(Op::Field(slot, default), ty, span))
    }

    /// The slot and the field that an argument is, with nothing done to it.
    pub(super) fn plain_field(&self, (expr, code): Argument) -> Checked<(usize, FieldRef)> {
        match code.ops[..] {
            [(Op::Field(slot, _), _)] => Ok((slot, self.all.slots()[slot].clone())),
            _ => fail(
                &expr.span,
                "A field is needed here.",
                "Put the expression in a formula field, and use that: {@name}.",
            ),
        }
    }

    pub(super) fn form(
        &mut self,
        function: &Function,
        form: Form,
        exprs: &[Expr],
        codes: Vec<Code>,
        span: &Span,
    ) -> Checked<Code> {
        self.outside_functions(span)?;
        let arguments: Vec<Argument> = exprs.iter().zip(&codes).collect();
        if matches!(form, Form::State(_) | Form::Neighbour(_) | Form::NeighbourIsNull(_)) {
            self.needs(EvalTime::WhilePrinting, span);
        }
        match (form, &arguments[..]) {
            (Form::Special(special), []) => self.field(&FieldRef::Special(special), span),
            (Form::State(state), []) => {
                let ty = if state == State::DrillDownGroupLevel { NUMBER } else { BOOLEAN };
                Ok(Code::single(Op::State(state), ty, span).giving(
                    Op::NotNull(Some(ty.kind)),
                    ty,
                    span,
                ))
            }
            (Form::Timing(time), []) => {
                self.needs(time, span);
                self.forced = Some(self.forced.map_or(time, |earlier| earlier.min(time)));
                Ok(Code::constant(true.into(), span))
            }
            (Form::EvaluateAfter, &[argument]) => {
                let mut code = Code::single(Op::Peek(self.plain_field(argument)?.0), BOOLEAN, span);
                code.ops([Op::Pop, Op::Push(true.into())], span);
                Ok(code)
            }
            (Form::IsNull, &[argument]) => {
                let op = match &argument.1.ops[..] {
                    [(neighbour @ Op::Neighbour(..), _), (Op::NotNull(_), _)] => neighbour.clone(),
                    _ => Op::Peek(self.plain_field(argument)?.0),
                };
                Ok(Code::single(op, BOOLEAN, span).giving(Op::IsNull, BOOLEAN, span))
            }
            (Form::Neighbour(side) | Form::NeighbourIsNull(side), &[argument]) => {
                let (slot, field) = self.plain_field(argument)?;
                let ty = argument.1.ty;
                if let Err(cause) =
                    self.all.record_field(self.report, &field, "read from another record")
                {
                    return fail(
                        &argument.0.span,
                        cause.to_string(),
                        "Carry its value forward in a Global variable.",
                    );
                }
                let code = Code::single(Op::Neighbour(slot, side), ty, span);
                Ok(match form {
                    Form::Neighbour(_) => {
                        code.giving(Op::NotNull(self.default_for_null(ty.kind)), ty, span)
                    }
                    _ => code.giving(Op::IsNull, BOOLEAN, span),
                })
            }
            (Form::GroupName | Form::GroupingLevel, [_] | [_, _]) => {
                let level = self.group(&mut &arguments[..])?.unwrap_or_default();
                match form {
                    Form::GroupName => self.field(&FieldRef::GroupName(level), span),
                    _ => Ok(Code::constant((level as f64).into(), span)),
                }
            }
            (Form::Summary(operation) | Form::PercentOf(operation), [_, ..]) => {
                let code =
                    self.summary(operation, matches!(form, Form::PercentOf(_)), &arguments, span)?;
                code.map_or_else(
                    || wrong_count(function.name(), exprs.len(), &function.usage(), span),
                    Ok,
                )
            }
            (Form::Narrow(form), _) => match self.narrow(form, &arguments, span)? {
                Some(code) => Ok(code),
                None => wrong_count(function.name(), exprs.len(), &function.usage(), span),
            },
            (Form::Shaping(shaping), &[argument]) => self.shaping(shaping, argument, span),
            (Form::Grid(ask), _) => self.grid(function, ask, &arguments, span),
            (Form::CurrentFieldValue, []) => self.current_field_value(span),
            (Form::DefaultAttribute, []) => match self.default_attribute() {
                Some(value) => Ok(Code::constant(value, span)),
                None => fail(
                    span,
                    "Only a formatting formula has a DefaultAttribute.",
                    "Write the value itself.",
                ),
            },
            (Form::ThemeColor, &[name]) => self.theme_color(name, span),
            (Form::PageOrientation, []) => {
                let page = self.report.page;
                Ok(Code::constant(if page.width > page.height { 2.0 } else { 1.0 }.into(), span))
            }
            _ => wrong_count(function.name(), exprs.len(), &function.usage(), span),
        }
    }

    fn theme_color(&self, (expr, code): Argument, span: &Span) -> Checked<Code> {
        let theme = &self.report.theme;
        if let Some(color) = code.value().and_then(Value::as_str).and_then(|it| theme.color(it)) {
            return Ok(Code::constant(color.number().into(), span));
        }
        let names: Vec<_> = theme.colors.iter().map(|it| format!("\"{}\"", it.name)).collect();
        let hint = match names.is_empty() {
            true => "Add one under Format, Styles and Colours.".to_owned(),
            false => format!("Write one of {}.", names.join(", ")),
        };
        fail(&expr.span, "The theme has no colour of this name.", hint)
    }

    fn current_field_value(&mut self, span: &Span) -> Checked<Code> {
        let object = if let FormulaPlace::Object(id, _) = self.program.place {
            self.report.object(id)
        } else {
            None
        };
        match object.map(|object| &object.content) {
            Some(Content::Field(field)) => self.field(field, span),
            Some(Content::Cell(spot)) => Ok(self.cell_value(*spot, span)),
            _ => fail(
                span,
                "Only a field object's formatting formula has a CurrentFieldValue.",
                "Name the field: {Table.Field}.",
            ),
        }
    }

    /// Takes a group's field, and its period if one is given, from the front of the arguments.
    fn group(&self, arguments: &mut &[Argument]) -> Checked<Option<usize>> {
        let Some(&argument) = arguments.split_off_first() else { return Ok(None) };
        let (_, field) = self.plain_field(argument)?;
        let mut period = None;
        if let Some(&(expr, code)) = arguments.first()
            && let Some(Value::String(text)) = code.value()
        {
            *arguments = &arguments[1..];
            period = PERIODS
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(text))
                .map(|(_, period)| *period);
            if period.is_none() && !CHANGES.iter().any(|name| name.eq_ignore_ascii_case(text)) {
                let hint = format!(
                    "Write one of {}.",
                    PERIODS.map(|(name, _)| format!("\"{name}\"")).join(", ")
                );
                return fail(
                    &expr.span,
                    format!("\"{text}\" is not a period that a group can have."),
                    hint,
                );
            }
        }
        let on_field = self.report.groups.iter().zip(1..).filter(|(group, _)| {
            self.all
                .resolve(self.report, &group.field)
                .is_ok_and(|resolved| resolved.field == field)
        });
        let by_day = |period: Option<Period>| period.unwrap_or(Period::Day);
        let exact = on_field.clone().find(|(group, _)| by_day(group.period) == by_day(period));
        match exact.or_else(|| {
            on_field.clone().next().filter(|_| matches!(period, None | Some(Period::Second)))
        }) {
            Some((_, level)) => Ok(Some(level)),
            None => {
                let period = period.map_or(String::new(), |period| format!(" {}", period.label()));
                fail(
                    &argument.0.span,
                    format!("The report has no group on {field}{period}."),
                    "Add that group, or name one that exists.",
                )
            }
        }
    }

    /// `None` when the arguments are too few or too many.
    fn summary(
        &mut self,
        operation: Operation,
        percent: bool,
        mut arguments: &[Argument],
        span: &Span,
    ) -> Checked<Option<Code>> {
        let mut n = None;
        if operation.takes() == Takes::Number
            && let Some(&(expr, code)) = arguments.split_off_first()
        {
            n = code
                .value()
                .and_then(Value::as_f64)
                .filter(|n| n.fract() == 0.0 && *n >= 0.0)
                .map(|n| n as u32);
            if n.is_none() {
                return fail(
                    &expr.span,
                    "A whole number is needed here.",
                    "Write the number itself, not a field or a variable.",
                );
            }
        }
        let Some(&first) = arguments.split_off_first() else { return Ok(None) };
        let (_, field) = self.plain_field(first)?;
        let second =
            if operation.takes() == Takes::Field { arguments.split_off_first() } else { None };
        let with =
            second.map(|&second| self.plain_field(second)).transpose()?.map(|(_, with)| with);
        let group = self.group(&mut arguments)?;
        let outer = if percent { self.group(&mut arguments)? } else { None };
        if !arguments.is_empty() || (percent && group.is_none()) {
            return Ok(None);
        }
        let summary = Summary { n, with, ..Summary::new(operation, field, group) };
        let summary = self.narrowed(summary, &first.0.span)?;
        let part = self.field(&summary.clone().into(), span)?;
        if !percent {
            return Ok(Some(part));
        }
        let whole = Summary { group: outer, extent: beryl_model::Extent::All, ..summary };
        let whole = self.field(&whole.into(), span)?;
        self.binary(Operator::Percent, part, whole, span).map(Some)
    }
}
