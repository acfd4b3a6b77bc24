//! The signatures of built-ins: how they are written in the table, shown, and matched to arguments.

use beryl_value::{Kind, Type};

use crate::run::widen::{common_type, widens};

/// Written as `text: String, start, length? -> String`.
///
/// A parameter without a type is a Number. `?` marks one that is optional, and those marked `...`
/// repeat as a group. A type is a kind, `Amount` (a Number or a Currency), `Field`, or one of three
/// that stand for the same type throughout a call: `Numeric`, `Scalar` and `Any`. ` Range` or `
/// Array` can follow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: &'static str,
    pub ty: &'static str,
    pub optional: bool,
    pub repeats: bool,
}

pub(crate) enum Mismatch {
    Count,
    Argument { index: usize, name: &'static str, wanted: String, ty: Type },
}

impl Mismatch {
    /// How far into the arguments the signature held.
    pub(super) fn reach(&self) -> usize {
        if let Mismatch::Argument { index, .. } = self { index + 1 } else { 0 }
    }
}

/// A written type: its first word, and the type that it is if that word is a kind.
fn read(text: &str) -> (&str, Type) {
    let base = text.split(' ').next().unwrap_or_default();
    let kind = Kind::ALL.into_iter().find(|kind| kind.name() == base).unwrap_or(Kind::Number);
    (base, Type { kind, range: text.contains(" Range"), array: text.ends_with(" Array") })
}

/// A written type with what its first word stands for filled in.
fn fill(text: &str, shared: Option<Type>) -> Type {
    match (read(text), shared) {
        (("Numeric" | "Scalar" | "Any", ty), Some(shared)) => Type {
            kind: shared.kind,
            range: ty.range || shared.range,
            array: ty.array || shared.array,
        },
        ((_, ty), _) => ty,
    }
}

impl Parameter {
    /// `start`, `[length]` or `values...`.
    pub fn label(&self) -> String {
        match (self.optional, self.repeats) {
            (true, _) => format!("[{}]", self.name),
            (_, true) => format!("{}...", self.name),
            _ => self.name.to_owned(),
        }
    }

    /// `a String`, or `a Number or a Currency`.
    pub fn describe(&self) -> String {
        match self.ty {
            "Numeric" | "Amount" => "a Number or a Currency".to_owned(),
            "Numeric Array" | "Amount Array" => "an array of numbers or amounts".to_owned(),
            "Scalar Array" | "Any Array" => "an array".to_owned(),
            "Scalar Range" => "a range".to_owned(),
            "Scalar" | "Any" => "a value".to_owned(),
            "Field" => "a field".to_owned(),
            ty => format!("a {ty}"),
        }
    }
}

impl Signature {
    pub(super) fn parse(text: &'static str) -> Signature {
        let (parameters, result) = text.split_once("-> ").unwrap_or((text, "Number"));
        let parameters =
            parameters.split(',').map(str::trim).filter(|text| !text.is_empty()).map(|text| {
                let (name, ty) = text.split_once(": ").unwrap_or((text, "Number"));
                Parameter {
                    name: name.trim_end_matches(['?', '.']),
                    ty,
                    optional: name.ends_with('?'),
                    repeats: name.ends_with('.'),
                }
            });
        Signature { parameters: parameters.collect(), result }
    }

    pub fn usage(&self, name: &str) -> String {
        let labels: Vec<_> = self.parameters.iter().map(Parameter::label).collect();
        if labels.is_empty() { name.to_owned() } else { format!("{name}({})", labels.join(", ")) }
    }

    /// The index of the parameter that takes the argument at an index.
    pub fn parameter_for(&self, argument: usize) -> Option<usize> {
        match self.parameters.iter().position(|parameter| parameter.repeats) {
            Some(first) if argument >= first => {
                Some(first + (argument - first) % (self.parameters.len() - first))
            }
            _ => (argument < self.parameters.len()).then_some(argument),
        }
    }

    fn takes(&self, count: usize) -> bool {
        let required = self.parameters.iter().filter(|parameter| !parameter.optional).count();
        let repeating = self.parameters.iter().filter(|parameter| parameter.repeats).count();
        count >= required
            && (count <= self.parameters.len() || (count - required).is_multiple_of(repeating))
    }

    pub(super) fn fit(&self, arguments: &[Type]) -> Result<(Vec<Type>, Type), Mismatch> {
        if !self.takes(arguments.len())
            || self.parameters.iter().any(|parameter| parameter.ty == "Field")
        {
            return Err(Mismatch::Count);
        }
        let parameters = (0..arguments.len())
            .filter_map(|index| self.parameters.get(self.parameter_for(index)?));
        let mut shared = None::<Type>;
        for (index, (parameter, &given)) in parameters.clone().zip(arguments).enumerate() {
            let (base, written) = read(parameter.ty);
            let shaped = given.array == written.array && (written.range || !given.range);
            let (suits, own) = match base {
                "Amount" => (shaped && given.kind.is_numeric(), None),
                "Numeric" => (shaped && given.kind.is_numeric(), Some(given.kind.into())),
                "Scalar" => (
                    shaped && !(written.range && given.kind == Kind::Boolean),
                    Some(given.kind.into()),
                ),
                "Any" if written.array => (given.array, Some(Type { array: false, ..given })),
                "Any" => (!given.array || !self.result.ends_with(" Array"), Some(given)),
                _ => (widens(given, written), None),
            };
            let mismatch = |wanted| Mismatch::Argument {
                index,
                name: parameter.name,
                wanted,
                ty: fill(parameter.ty, shared),
            };
            if !suits {
                return Err(mismatch(parameter.describe()));
            }
            if let Some(own) = own {
                let before = shared.unwrap_or(own);
                shared = Some(
                    common_type(before, own)
                        .ok_or_else(|| mismatch(format!("a {before}, like the one before it")))?,
                );
            }
        }
        Ok((
            parameters.map(|parameter| fill(parameter.ty, shared)).collect(),
            fill(self.result, shared),
        ))
    }
}
