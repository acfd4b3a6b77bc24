//! The types that operators take and give, with arrays, ranges and subscripts.

use std::sync::Arc;

use beryl_value::{Kind, Type, Value};

use super::code::Code;
use super::{BOOLEAN, Checker, NUMBER, STRING};
use crate::Span;
use crate::diagnostic::{Checked, fail};
use crate::run::program::Op;
use crate::run::widen::{common_kind, common_type};
use crate::syntax::{Bounds, Expr, Operator, Unary};

/// The kinds that the two sides become, and the kind of the result.
fn rule(operator: Operator, left: Type, right: Type) -> Option<[Kind; 3]> {
    use Kind::*;
    use Operator::*;
    let (a, b) = (left.kind, right.kind);
    let common = common_kind(a, b);
    let scalars = left.is_scalar() && right.is_scalar();
    match operator {
        // A range of dates is left as it is, so that all of its last day is in it.
        Equal | NotEqual | In if left.is_scalar() && right.range && (a, b) == (DateTime, Date) => {
            Some([a, b, Boolean])
        }
        Equal | NotEqual | In
            if left.is_scalar() || (!left.array && right.range && operator != In) =>
        {
            common.map(|kind| [kind, kind, Boolean])
        }
        Like | StartsWith if left == STRING && b == String && !right.range => Some([a, b, Boolean]),
        _ if !scalars => None,
        Less | LessOrEqual | Greater | GreaterOrEqual => common.map(|kind| [kind, kind, Boolean]),
        And | Or | Xor | Eqv | Imp => (common == Some(Boolean)).then_some([Boolean; 3]),
        Concatenate => Some([a, b, String]),
        Equal | NotEqual | In | Like | StartsWith => None,
        Power => (a.is_numeric() && b.is_numeric()).then_some([Number; 3]),
        Percent if a.is_numeric() => common.map(|kind| [kind, kind, Number]),
        Divide | WholeDivide if a.is_numeric() && b == Currency => {
            Some([Currency, Currency, Number])
        }
        _ if a.is_numeric() && b.is_numeric() => common.map(|kind| [kind; 3]),
        Add | Subtract if a.is_temporal() && b == Number => Some([a, b, a]),
        Add if a == Number && b.is_temporal() => Some([a, b, b]),
        Add if matches!((a, b), (Date, Time) | (Time, Date)) => Some([a, b, DateTime]),
        Add if common == Some(String) => Some([String; 3]),
        Subtract if a.is_temporal() => common.map(|kind| [kind, kind, Number]),
        _ => None,
    }
}

fn hint(operator: Operator, left: Type, right: Type) -> &'static str {
    let text = left == STRING || right == STRING;
    match operator {
        Operator::Add if text => {
            "Join text and other values with &, or convert with ToText or ToNumber."
        }
        Operator::And | Operator::Or | Operator::Xor | Operator::Eqv | Operator::Imp => {
            "Each side must be a whole condition, as in x = 1 Or x = 2."
        }
        _ if !left.is_scalar() || !right.is_scalar() => {
            "Use In to test against a range or an array, or pick one element."
        }
        _ if text && (left.kind.is_temporal() || right.kind.is_temporal()) => {
            "Write a date as Date(2024, 3, 31), not in quotes."
        }
        _ if text => "Convert one side with ToText or ToNumber.",
        _ => "Convert one side so that the types agree.",
    }
}

impl Checker<'_> {
    pub(super) fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Checked<Code> {
        let mut left = self.expr(first)?;
        for (operator, next) in rest {
            let right = self.expr(next)?;
            left = self.binary(*operator, left, right, &(first.span.start..next.span.end))?;
        }
        Ok(left)
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Code,
        right: Code,
        span: &Span,
    ) -> Checked<Code> {
        let left_type = left.ty;
        let right_type = right.ty;
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        if is_equality
            && !left_type.is_scalar()
            && right_type.is_scalar()
            && rule(operator, right_type, left_type).is_some()
        {
            // `{?Several} = "All"` asks the same as `"All" = {?Several}`.
            return self.binary(operator, right, left, span);
        }
        if operator == Operator::Add
            && left_type.array
            && let Some(ty) = common_type(left_type, Type { array: true, ..right_type })
        {
            let mut code = left.converted(ty, span);
            code.then(right.converted(Type { array: right_type.array, ..ty }, span));
            return Ok(code.giving(Op::Append, ty, span));
        }
        let Some([a, b, result]) = rule(operator, left_type, right_type) else {
            let message = format!(
                "`{}` cannot be used between a {left_type} and a {right_type}.",
                operator.text()
            );
            return fail(span, message, hint(operator, left_type, right_type));
        };
        if operator == Operator::Concatenate && (a, b) != (Kind::String, Kind::String) {
            self.written.push(span.clone());
        }
        let mut code = left.converted(Type { kind: a, ..left_type }, span);
        let right = right.converted(Type { kind: b, ..right_type }, span);
        if matches!(operator, Operator::And | Operator::Or | Operator::Imp) {
            let end = self.label();
            code.ops((operator == Operator::Imp).then_some(Op::Not), span);
            code.ops([Op::Decide(operator != Operator::And, end)], span);
            code.then(right);
            return Ok(code.giving(Op::Label(end), BOOLEAN, span));
        }
        code.then(right);
        code.ops([Op::Binary(operator)], span);
        code.ops(
            (a == Kind::Currency && result == Kind::Number).then_some(Op::Convert(NUMBER)),
            span,
        );
        Ok(code.typed(result.into()))
    }

    pub(super) fn unary(&mut self, unary: Unary, inner: &Expr, span: &Span) -> Checked<Code> {
        if unary == Unary::Not {
            return Ok(self.typed(inner, BOOLEAN, "What follows Not")?.giving(
                Op::Not,
                BOOLEAN,
                span,
            ));
        }
        let code = self.expr(inner)?;
        let ty = code.ty;
        if !ty.is_scalar() || !ty.kind.is_numeric() {
            return fail(
                span,
                format!("This sign needs a Number or a Currency, not a {ty}."),
                "Convert it with ToNumber(...).",
            );
        }
        Ok(match (unary, code.value()) {
            (Unary::Minus, Some(Value::Number(number))) => {
                Code::constant((0.0 - number).into(), span)
            }
            (Unary::Minus, _) => code.giving(Op::Negate, ty, span),
            (Unary::Currency, _) => code.converted(Kind::Currency.into(), span),
            _ => code,
        })
    }

    /// Checks expressions that must share a type, and widens each to it.
    fn alike<'e>(
        &mut self,
        items: impl Iterator<Item = &'e Expr>,
        what: &str,
    ) -> Checked<Vec<Code>> {
        let mut codes = Vec::new();
        let mut shared = None::<Type>;
        for item in items {
            let code = self.expr(item)?;
            let before = shared.unwrap_or(code.ty);
            shared = common_type(before, code.ty);
            if shared.is_none() {
                let message = format!(
                    "{what} must have one type, but this is a {} after a {before}.",
                    code.ty
                );
                return fail(&item.span, message, super::code::conversion_hint(code.ty, before));
            }
            codes.push((code, &item.span));
        }
        Ok(codes
            .into_iter()
            .filter_map(|(code, span)| Some(code.converted(shared?, span)))
            .collect())
    }

    pub(super) fn array(&mut self, items: &[Expr], span: &Span) -> Checked<Code> {
        let codes = self.alike(items.iter(), "An array's elements")?;
        let Some(element) = codes.first().map(|code| code.ty).filter(|ty| !ty.array) else {
            return fail(
                span,
                "An array holds one or more values, none of them an array.",
                "Write it as [1, 2, 3].",
            );
        };
        let ty = Type { array: true, ..element };
        let constants: Option<Vec<_>> = codes.iter().map(|code| code.value().cloned()).collect();
        if let Some(values) =
            constants.filter(|values| values.len() <= crate::limits::ARRAY_ELEMENTS)
        {
            return Ok(Code::single(Op::Push(Value::Array(Arc::new(values))), ty, span));
        }
        let mut code = Code::new(ty);
        codes.into_iter().for_each(|item| code.then(item));
        Ok(code.giving(Op::MakeArray(items.len()), ty, span))
    }

    pub(super) fn range(&mut self, bounds: &Bounds, span: &Span) -> Checked<Code> {
        let mut code = Code::new(BOOLEAN);
        let ends = bounds.start.iter().chain(&bounds.end).map(|(end, _)| end);
        self.alike(ends, "A range's ends")?.into_iter().for_each(|end| code.then(end));
        let ty = code.ty;
        if !ty.is_scalar() || ty == BOOLEAN {
            return fail(
                span,
                format!("A {ty} cannot be the end of a range."),
                "Use numbers, strings, dates or times.",
            );
        }
        let included = |end: &Option<(Expr, bool)>| end.as_ref().map(|(_, included)| *included);
        Ok(code.giving(
            Op::MakeRange(included(&bounds.start), included(&bounds.end)),
            Type { range: true, ..ty },
            span,
        ))
    }

    pub(super) fn subscript(
        &mut self,
        mut whole: Code,
        index: &Expr,
        span: &Span,
    ) -> Checked<Code> {
        let ty = whole.ty;
        if !ty.array && ty != STRING {
            return fail(
                span,
                format!("A {ty} cannot take a subscript."),
                "Only a string or an array can.",
            );
        }
        whole.then(self.expr(index)?);
        let by = whole.ty;
        if by.kind != Kind::Number || by.array {
            let message =
                format!("A subscript must be a Number or a range of them, but this is a {by}.");
            return fail(
                &index.span,
                message,
                "Write [1] for the first, or [1 To 3] for the first three.",
            );
        }
        Ok(whole.giving(Op::Subscript, Type { array: ty.array && by.range, ..ty }, span))
    }
}
