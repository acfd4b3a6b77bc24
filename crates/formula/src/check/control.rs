//! Sequences, branches and loops.

use beryl_value::{Type, Value};

use super::code::{Code, conversion_hint};
use super::{BOOLEAN, Checker, NUMBER};
use crate::Span;
use crate::diagnostic::{Checked, fail};
use crate::run::program::{Cell, Op};
use crate::run::widen::{common_type, default_of};
use crate::syntax::{Exit, Expr, Name, Operator};

/// A test, the code that it guards, and where that code is written.
type Arm<'a> = (Option<Code>, Code, &'a Span);

impl Checker<'_> {
    pub(super) fn sequence(&mut self, members: &[Expr], last: bool) -> Checked<Code> {
        let mut code = Code::new(BOOLEAN);
        for (index, member) in members.iter().enumerate() {
            code.ops((index > 0).then_some(Op::Pop), &member.span);
            code.then(self.node(member, last && index + 1 == members.len())?);
        }
        Ok(code)
    }

    pub(super) fn block(&mut self, statements: &[Expr], span: &Span) -> Checked<Code> {
        let mut code = self.sequence(statements, false)?;
        code.ops((!statements.is_empty()).then_some(Op::Pop), span);
        Ok(code.giving(Op::Push(true.into()), BOOLEAN, span))
    }

    pub(super) fn conditional(
        &mut self,
        arms: &[(Expr, Expr)],
        otherwise: Option<&Expr>,
        last: bool,
        span: &Span,
    ) -> Checked<Code> {
        let mut checked = Vec::new();
        for (test, then) in arms {
            checked.push((
                Some(self.typed(test, BOOLEAN, "A condition")?),
                self.node(then, last)?,
                &then.span,
            ));
        }
        if let Some(otherwise) = otherwise {
            checked.push((None, self.node(otherwise, last)?, &otherwise.span));
        }
        self.branches(checked, last, span)
    }

    pub(super) fn select(
        &mut self,
        subject: &Expr,
        arms: &[(Vec<Expr>, Expr)],
        otherwise: Option<&Expr>,
        last: bool,
        span: &Span,
    ) -> Checked<Code> {
        let mut code = self.expr(subject)?;
        let cell = Cell::Local(self.local());
        code.ops([Op::Store(cell), Op::Pop], span);
        let mut checked = Vec::new();
        for (cases, then) in arms {
            checked.push((self.cases(cell, code.ty, cases)?, self.node(then, last)?, &then.span));
        }
        if let Some(otherwise) = otherwise {
            checked.push((None, self.node(otherwise, last)?, &otherwise.span));
        }
        code.then(self.branches(checked, last, span)?);
        Ok(code)
    }

    /// Whether the subject, kept in `cell`, matches any of the cases.
    fn cases(&mut self, cell: Cell, ty: Type, cases: &[Expr]) -> Checked<Option<Code>> {
        let mut any = None;
        for case in cases {
            let subject = Code::single(Op::Load(cell, ty), ty, &case.span);
            let value = self.expr(case)?;
            let test = self.binary(Operator::Equal, subject, value, &case.span)?;
            any = Some(match any {
                Some(earlier) => self.binary(Operator::Or, earlier, test, &case.span)?,
                None => test,
            });
        }
        Ok(any)
    }

    fn branches(&mut self, arms: Vec<Arm>, last: bool, span: &Span) -> Checked<Code> {
        let mut shared = None::<Type>;
        for (_, then, span) in arms.iter().filter(|(_, then, _)| !then.exits) {
            let before = shared.unwrap_or(then.ty);
            shared = common_type(before, then.ty);
            if shared.is_none() {
                let message = format!(
                    "This branch gives a {}, but an earlier one gives a {before}.",
                    then.ty
                );
                return fail(span, message, conversion_hint(then.ty, before));
            }
        }
        let ty = shared.unwrap_or(BOOLEAN);
        let end = self.label();
        let mut code = Code::new(ty);
        for (test, then, span) in arms {
            let Some(test) = test else {
                code.then(then.converted(ty, span));
                return Ok(code.giving(Op::Label(end), ty, span));
            };
            let next = self.label();
            code.then(test);
            code.ops([Op::JumpIf(false, next)], span);
            code.then(then.converted(ty, span));
            code.ops([Op::Jump(end), Op::Label(next)], span);
        }
        let setting =
            self.unmatched().filter(|value| last && value.kind().map(Type::from) == Some(ty));
        code.ops([Op::Push(setting.unwrap_or_else(|| default_of(ty)))], span);
        Ok(code.giving(Op::Label(end), ty, span))
    }

    /// A loop's body, inside which an exit goes to `end`. It leaves nothing on the stack.
    fn body(&mut self, exit: Exit, end: usize, body: &Expr) -> Checked<Code> {
        let mark = self.local();
        let mut code = Code::single(Op::Mark(mark), BOOLEAN, &body.span);
        self.exits.push((exit, end, mark));
        code.then(self.expr(body)?);
        self.exits.pop();
        Ok(code.giving(Op::Pop, BOOLEAN, &body.span))
    }

    pub(super) fn counted(
        &mut self,
        counter: &Name,
        [from, to]: [&Expr; 2],
        step: Option<&Expr>,
        body: &Expr,
        span: &Span,
    ) -> Checked<Code> {
        let mut code = self.assign(counter, None, from, &counter.span)?;
        let Some(cell) =
            self.variable(counter).filter(|_| code.ty == NUMBER).map(|named| named.cell)
        else {
            return fail(
                &counter.span,
                "A loop's counter must be a Number variable.",
                "Declare it as a Number.",
            );
        };
        let limit = Cell::Local(self.local());
        let stride = Cell::Local(self.local());
        code.ops([Op::Pop], span);
        code.then(self.typed(to, NUMBER, "A loop's end")?);
        code.ops([Op::Store(limit), Op::Pop], span);
        code.then(match step {
            Some(step) => self.typed(step, NUMBER, "A loop's step")?,
            None => Code::constant(1.0.into(), span),
        });
        let head = self.label();
        let span = &(span.start..to.span.end);
        let end = self.label();
        code.ops([Op::Store(stride), Op::Pop, Op::Label(head), Op::Turn], span);
        code.ops([cell, limit, stride].map(|cell| Op::Load(cell, NUMBER)), span);
        code.ops([Op::Within, Op::JumpIf(false, end)], span);
        code.then(self.body(Exit::For, end, body)?);
        code.ops(
            [
                Op::Load(cell, NUMBER),
                Op::Load(stride, NUMBER),
                Op::Binary(Operator::Add),
                Op::Store(cell),
            ],
            span,
        );
        code.ops([Op::Pop, Op::Jump(head), Op::Label(end)], span);
        Ok(code.giving(Op::Push(Value::Boolean(true)), BOOLEAN, span))
    }

    pub(super) fn repeated(
        &mut self,
        exit: Exit,
        condition: Option<&Expr>,
        test_first: bool,
        body: &Expr,
        span: &Span,
    ) -> Checked<Code> {
        let head = self.label();
        let end = self.label();
        let mut code = Code::single(Op::Label(head), BOOLEAN, span);
        if !test_first {
            code.then(self.body(exit, end, body)?);
        }
        code.ops([Op::Turn], condition.map_or(span, |condition| &condition.span));
        if let Some(condition) = condition {
            code.then(self.typed(condition, BOOLEAN, "A condition")?);
            code.ops([Op::JumpIf(false, end)], span);
        }
        if test_first {
            code.then(self.body(exit, end, body)?);
        }
        code.ops([Op::Jump(head), Op::Label(end)], span);
        Ok(code.giving(Op::Push(Value::Boolean(true)), BOOLEAN, span))
    }

    pub(super) fn exit(&mut self, exit: Exit, span: &Span) -> Checked<Code> {
        let Some(&(_, end, mark)) = self.exits.iter().rfind(|(kind, ..)| *kind == exit) else {
            return fail(
                span,
                "This is not inside what it exits.",
                "Put it in a loop or function of that kind, or remove it.",
            );
        };
        let mut code = Code { exits: true, ..Code::new(BOOLEAN) };
        // Only Basic's statements exit a function, and between statements the stack is empty.
        code.ops(
            (exit != Exit::Function).then_some(Op::Unwind(mark)).into_iter().chain([Op::Jump(end)]),
            span,
        );
        Ok(code)
    }
}
