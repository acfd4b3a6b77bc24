//! The Select Expert's conditions, written as a selection formula and read back from one.

use beryl_formula::syntax::{Bounds, Expr, Node, Operator, Unary, parse};
use beryl_model::{FieldRef, Formula, Nulls, Report, Syntax};
use beryl_value::Kind;

use crate::operand;
use crate::{EditError, Editor, Kinds, Outcome};

/// Declares the comparisons: the label, what each takes, and its formula, in which `@` is the field and `#` the values.
macro_rules! comparisons {
    ($($member:ident $label:literal $operands:ident $formula:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Comparison { $($member,)* }

        impl Comparison {
            pub const ALL: &[Comparison] = &[$(Comparison::$member,)*];

            pub fn label(self) -> &'static str {
                match self { $(Comparison::$member => $label,)* }
            }

            pub fn operands(self) -> Operands {
                match self { $(Comparison::$member => Operands::$operands,)* }
            }

            fn template(self) -> &'static str {
                match self { $(Comparison::$member => $formula,)* }
            }
        }
    };
}

comparisons! {
    IsTrue "is true" None "@",
    IsFalse "is false" None "Not @",
    Equal "is equal to" One "@ = #",
    NotEqual "is not equal to" One "@ <> #",
    OneOf "is one of" Several "@ In #",
    NotOneOf "is not one of" Several "Not (@ In #)",
    Less "is less than" One "@ < #",
    LessOrEqual "is less than or equal to" One "@ <= #",
    Greater "is greater than" One "@ > #",
    GreaterOrEqual "is greater than or equal to" One "@ >= #",
    Between "is between" Two "@ In #",
    NotBetween "is not between" Two "Not (@ In #)",
    StartsWith "starts with" One "@ StartsWith #",
    NotStartsWith "does not start with" One "Not (@ StartsWith #)",
    Contains "contains" One "# In @",
    NotContains "does not contain" One "Not (# In @)",
    Like "is like (with * and ?)" One "@ Like #",
    NotLike "is not like (with * and ?)" One "Not (@ Like #)",
    IsNull "has no value" None "IsNull(@)",
    IsNotNull "has a value" None "Not IsNull(@)",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    None,
    One,
    Two,
    Several,
}

/// One condition.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// `None` for a part of the formula that is no simple comparison; its text is then the only value.
    pub field: Option<FieldRef>,
    pub comparison: Comparison,
    /// As typed.
    pub values: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    /// Whether meeting one rule is enough.
    pub any: bool,
    pub rules: Vec<Rule>,
}

impl Comparison {
    pub fn suits(self, kind: Kind) -> bool {
        use Comparison::*;
        match self {
            IsNull | IsNotNull => true,
            IsTrue | IsFalse => kind == Kind::Boolean,
            StartsWith | NotStartsWith | Contains | NotContains | Like | NotLike => kind == Kind::String,
            _ => kind != Kind::Boolean,
        }
    }

    fn negated(self) -> Option<Comparison> {
        let opposite = |other: &&Comparison| {
            let bare = other
                .template()
                .strip_prefix("Not ")
                .map(|rest| rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(rest));
            bare == Some(self.template()) && other.operands() == self.operands()
        };
        Comparison::ALL.iter().find(opposite).copied()
    }
}

impl Rule {
    /// The usual first condition on a field, with no value yet.
    pub fn on(kind: Kind, field: FieldRef) -> Rule {
        let comparison = if kind == Kind::Boolean { Comparison::IsTrue } else { Comparison::Equal };
        Rule { field: Some(field), comparison, values: Vec::new() }
    }

    /// Changes the comparison, keeping the values that it has a use for.
    pub fn compare(&mut self, comparison: Comparison) {
        self.comparison = comparison;
        self.values.retain(|value| !value.is_empty());
        self.values.truncate(match comparison.operands() {
            Operands::Several => usize::MAX,
            fixed => fixed as usize,
        });
    }

    /// Whether it still waits for a value, and so selects nothing out.
    pub(crate) fn is_blank(&self) -> bool {
        self.field.is_some() && self.comparison.operands() != Operands::None && self.values.iter().all(String::is_empty)
    }

    fn opaque(text: &str) -> Rule {
        Rule { field: None, comparison: Comparison::IsTrue, values: vec![text.to_owned()] }
    }

    /// A formula that is false on a null, which would otherwise stop whatever formula it is part of.
    pub(crate) fn guarded(&self, kinds: &Kinds) -> Outcome<String> {
        let text = self.formula(kinds)?;
        let field = self.field.as_ref().filter(|_| !self.comparison.template().contains("IsNull"));
        Ok(field.map_or(text.clone(), |field| format!("(Not IsNull({field}) And {text})")))
    }

    fn formula(&self, kinds: &Kinds) -> Outcome<String> {
        let Some(field) = &self.field else { return Ok(self.values.concat()) };
        let kind = kinds.of(field).ok_or_else(|| EditError(format!("{field} is missing or has an error.")))?;
        // Days alone mean the whole of each day.
        let by_day =
            kind == Kind::DateTime && !self.values.is_empty() && self.values.iter().all(|text| !text.contains(':'));
        let (subject, kind) = if by_day { (format!("Date({field})"), Kind::Date) } else { (field.to_string(), kind) };
        let values = self
            .values
            .iter()
            .map(|text| operand::spell(text, kind).map_err(|cause| EditError(format!("{}: {cause}", field.label()))));
        let values = match (self.comparison.operands(), &values.collect::<Outcome<Vec<_>>>()?[..]) {
            (Operands::Two, [from, to]) => format!("{from} To {to}"),
            (Operands::Two, _) => return Err(EditError(format!("{}: a range needs both of its ends.", field.label()))),
            (Operands::Several, all) => format!("[{}]", all.join(", ")),
            (_, all) => all.concat(),
        };
        let part = |letter| match letter {
            '@' => subject.clone(),
            '#' => values.clone(),
            other => other.to_string(),
        };
        Ok(self.comparison.template().chars().map(part).collect())
    }

    pub(crate) fn read(expr: &Expr, kinds: &Kinds) -> Option<Rule> {
        let rule = |(field, kind): (FieldRef, Kind), comparison: Comparison, values: &[&Expr]| {
            let values = values.iter().map(|value| operand::read(value, kind)).collect::<Option<_>>()?;
            comparison.suits(kind).then_some(Rule { field: Some(field), comparison, values })
        };
        match &*expr.bare().node {
            Node::Field(_) => rule(subject(expr, kinds)?, Comparison::IsTrue, &[]),
            Node::Call(name, arguments) if name.text.eq_ignore_ascii_case("IsNull") => {
                rule(subject(arguments.first()?, kinds)?, Comparison::IsNull, &[])
            }
            Node::Unary(Unary::Not, inner) => {
                Rule::read(inner, kinds).and_then(|rule| Some(Rule { comparison: rule.comparison.negated()?, ..rule }))
            }
            Node::Chain(left, rest) => {
                let [(operator, right)] = &rest[..] else { return None };
                if *operator == Operator::And {
                    let (guard, guarded) = (Rule::read(left, kinds)?, Rule::read(right, kinds)?);
                    return (guard.comparison == Comparison::IsNotNull && guard.field == guarded.field)
                        .then_some(guarded);
                }
                let Some(field) = subject(left, kinds) else {
                    return rule(
                        subject(right, kinds).filter(|_| *operator == Operator::In)?,
                        Comparison::Contains,
                        &[left],
                    );
                };
                match (operator, &*right.bare().node) {
                    (Operator::In, Node::Array(items)) => {
                        rule(field, Comparison::OneOf, &items.iter().collect::<Vec<_>>())
                    }
                    (Operator::In, Node::Range(Bounds { start: Some((from, true)), end: Some((to, true)) })) => {
                        rule(field, Comparison::Between, &[from, to])
                    }
                    _ => {
                        let template = format!("@ {} #", operator.text());
                        let comparison = Comparison::ALL
                            .iter()
                            .find(|other| other.template() == template && other.operands() == Operands::One)?;
                        rule(field, *comparison, &[right])
                    }
                }
            }
            _ => None,
        }
        .filter(|rule| !rule.is_blank() && !rule.values.iter().any(String::is_empty))
    }
}

/// A field, or the day of a date-time field, with the type that it is compared as.
fn subject(expr: &Expr, kinds: &Kinds) -> Option<(FieldRef, Kind)> {
    match &*expr.bare().node {
        Node::Field(text) => kinds.resolve(&text.parse().ok()?),
        Node::Call(name, arguments) if name.text.eq_ignore_ascii_case("Date") && arguments.len() == 1 => {
            subject(arguments.first()?, kinds)
                .filter(|(_, kind)| *kind == Kind::DateTime)
                .map(|(field, _)| (field, Kind::Date))
        }
        _ => None,
    }
}

impl Rules {
    /// The report's record selection. What the expert cannot show as a comparison, it keeps as text.
    pub fn of(report: &Report) -> Rules {
        let Some(formula) = &report.record_selection else { return Rules::default() };
        let tree = parse(&formula.text, formula.syntax).ok().filter(|_| formula.syntax == Syntax::Crystal);
        let Some([whole]) = tree.as_ref().map(|tree| &tree.statements[..]) else {
            return Rules { any: false, rules: vec![Rule::opaque(formula.text.trim())] };
        };
        let (any, parts) = match &*whole.bare().node {
            Node::Chain(_, rest) if matches!(rest.first(), Some((Operator::And | Operator::Or, _))) => {
                (rest.iter().all(|(operator, _)| *operator == Operator::Or), whole.bare().children())
            }
            _ => (false, vec![whole]),
        };
        let kinds = Kinds::new(report);
        let text = |part: &Expr| formula.text.get(part.bare().span.clone()).unwrap_or_default().to_owned();
        let rule = |part: &Expr| Rule::read(part, &kinds).unwrap_or_else(|| Rule::opaque(&text(part)));
        Rules { any, rules: parts.into_iter().map(rule).collect() }
    }

    pub fn without_blanks(&self) -> Rules {
        Rules { any: self.any, rules: self.rules.iter().filter(|rule| !rule.is_blank()).cloned().collect() }
    }

    /// In Crystal syntax; empty when every record is selected.
    pub fn formula(&self, report: &Report) -> Outcome<String> {
        let (rules, kinds) = (self.without_blanks().rules, Kinds::new(report));
        let old = report.record_selection.clone().unwrap_or_default();
        if old.syntax == Syntax::Basic && rules.len() > 1 && rules.iter().any(|rule| rule.field.is_none()) {
            return Err(EditError(
                "The present formula is in Basic syntax, so conditions cannot be added to it here.".to_owned(),
            ));
        }
        let mut parts = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            let text = rule.formula(&kinds)?;
            // A null stops a formula, so that the alternatives after it would never be tried.
            let guard = self.any && index + 1 < rules.len() && old.nulls == Nulls::Exceptions;
            parts.push(match &rule.field {
                None if rules.len() > 1 => format!("({text}{})", if text.contains("//") { "\n" } else { "" }),
                Some(_) if guard => rule.guarded(&kinds)?,
                _ => text,
            });
        }
        Ok(parts.join(if self.any { " Or\n" } else { " And\n" }))
    }
}

impl Editor {
    pub fn set_selection(&mut self, rules: &Rules) -> Outcome {
        let text = rules.formula(self.report())?;
        let old = self.report().record_selection.clone().unwrap_or_default();
        let syntax = if text == old.text.trim() { old.syntax } else { Syntax::Crystal };
        self.change("Select Records", |report| {
            report.set_formula(&beryl_model::FormulaPlace::RecordSelection, Formula { text, syntax, ..old });
        })
    }
}
