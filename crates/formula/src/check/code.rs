//! A piece of a program that leaves one value of a known type on the stack.

use beryl_value::{Kind, Type, Value};

use crate::Span;
use crate::run::program::Op;
use crate::run::widen::widen;

#[derive(Clone)]
pub(super) struct Code {
    pub ops: Vec<(Op, Span)>,
    pub ty: Type,
    /// It ends in an exit, so it agrees with a branch of any type.
    pub exits: bool,
}

impl Code {
    pub fn new(ty: Type) -> Code {
        Code { ops: Vec::new(), ty, exits: false }
    }

    pub fn single(op: Op, ty: Type, span: &Span) -> Code {
        Code { ops: vec![(op, span.clone())], ty, exits: false }
    }

    pub fn constant(scalar: Value, span: &Span) -> Code {
        let ty = scalar.kind().unwrap_or(Kind::String).into();
        Code::single(Op::Push(scalar), ty, span)
    }

    /// The value, where it is known without running.
    pub fn value(&self) -> Option<&Value> {
        if let [(Op::Push(value), _)] = &self.ops[..] { Some(value) } else { None }
    }

    pub fn ops(&mut self, ops: impl IntoIterator<Item = Op>, span: &Span) {
        self.ops.extend(ops.into_iter().map(|op| (op, span.clone())));
    }

    /// Appends code, and takes its type.
    pub fn then(&mut self, mut next: Code) {
        self.ops.append(&mut next.ops);
        (self.ty, self.exits) = (next.ty, next.exits);
    }

    pub fn typed(self, ty: Type) -> Code {
        Code { ty, exits: false, ..self }
    }

    /// Appends the instruction that makes the result.
    pub fn giving(mut self, op: Op, ty: Type, span: &Span) -> Code {
        self.ops([op], span);
        self.typed(ty)
    }

    pub fn converted(self, ty: Type, span: &Span) -> Code {
        if self.ty == ty || self.exits {
            return self.typed(ty);
        }
        match self.value().map(|value| widen(value, ty)) {
            Some(Ok(value)) => Code::single(Op::Push(value), ty, span),
            _ => self.giving(Op::Convert(ty), ty, span),
        }
    }

    /// Takes the labels out, and points each jump at its instruction.
    pub fn link(self, labels: usize) -> (Vec<Op>, Vec<Span>) {
        let mut targets = vec![0; labels];
        let mut ops = Vec::new();
        let mut spans = Vec::new();
        for (op, span) in self.ops {
            if let Op::Label(label) = op {
                targets[label] = ops.len();
            } else {
                ops.push(op);
                spans.push(span);
            }
        }
        for target in ops.iter_mut().filter_map(Op::target) {
            *target = targets[*target];
        }
        (ops, spans)
    }
}

/// How to get the wanted type from the one found.
pub(super) fn conversion_hint(found: Type, wanted: Type) -> String {
    let function = match wanted.kind {
        _ if !found.is_scalar() && wanted.is_scalar() => {
            return "Pick one element with a subscript, or one end with Minimum or Maximum."
                .to_owned();
        }
        _ if wanted.array => {
            return "Write an array as [a, b], or in Basic syntax Array(a, b).".to_owned();
        }
        Kind::Boolean => return "Compare it with something, as in x > 0.".to_owned(),
        Kind::String => "ToText",
        Kind::Number => "ToNumber",
        Kind::Currency => "CCur",
        Kind::Date => "CDate",
        Kind::Time => "CTime",
        Kind::DateTime => "CDateTime",
    };
    format!("Convert it with {function}(...).")
}
