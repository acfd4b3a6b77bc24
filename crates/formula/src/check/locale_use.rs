//! How a formula's value depends on the locale that is printing.
//!
//! Text that only goes on to be printed follows that locale. Text that the formula compares, cuts
//! up or reads back keeps the report's own, since the formula was written for that.

use beryl_model::{FieldRef, FormulaPlace, GridFormula, Property, Special, WatermarkProperty};
use beryl_value::{Kind, Type};

use super::Checker;
use crate::syntax::{Expr, Node, Operator, Tree};
use crate::{Program, Span, functions};

/// These write numbers and dates as text.
const WRITING: [&str; 3] = ["ToText", "MonthName", "WeekdayName"];
/// These give the printing locale's words, whatever is done with them.
const WORDING: [&str; 3] = ["ToWords", "Translate", "ContentLocale"];
/// These do with a text the same, whatever its marks and its words are.
const PASSING: [&str; 12] = [
    "ToText",
    "Translate",
    "UpperCase",
    "LowerCase",
    "ProperCase",
    "Trim",
    "TrimLeft",
    "TrimRight",
    "Join",
    "IIF",
    "Choose",
    "Switch",
];

/// Of a formula, with those that it uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LocaleUse {
    /// It writes numbers, dates or names as text.
    pub writes: bool,
    /// It looks into such text.
    pub examines: bool,
    /// It writes such text only for printing, and so in the printing locale.
    pub follows: bool,
    /// It has the printing locale's words, or asks which that is.
    pub has_words: bool,
}

impl Checker<'_> {
    pub(super) fn note_locale_of_call(&mut self, name: &str, arguments: &[Type], span: &Span) {
        self.program.locale_use.has_words |= WORDING.contains(&name);
        if WRITING.contains(&name) && arguments.first().is_some_and(|it| it.kind != Kind::String) {
            self.written.push(span.clone());
        }
    }

    pub(super) fn note_locale_of_field(&mut self, field: &FieldRef, span: &Span) {
        use Special::{CopyLabel, PageNofM, ReportTitle};
        match field {
            FieldRef::GroupName(_) | FieldRef::Special(CopyLabel | PageNofM | ReportTitle) => {
                self.written.push(span.clone())
            }
            FieldRef::Special(Special::ContentLocale) => self.program.locale_use.has_words = true,
            _ => {}
        }
    }

    /// For another formula, or a custom function, which runs as a part of this one.
    pub(super) fn note_locale_of(&mut self, other: &Program, span: &Span) {
        let own = &mut self.program.locale_use;
        let is_function = matches!(other.place, FormulaPlace::Function(_));
        own.has_words |= other.locale_use.has_words;
        own.examines |= is_function && other.locale_use.examines;
        if other.locale_use.follows || is_function && other.locale_use.writes {
            self.written.push(span.clone());
        }
    }

    pub(super) fn settle_locale_use(&mut self, tree: &Tree, result: Type) {
        if self.written.is_empty() {
            return;
        }
        let own = &mut self.program.locale_use;
        own.writes = true;
        own.examines |= examines(tree, std::mem::take(&mut self.written));
        own.follows = !own.examines && result.kind == Kind::String && prints(&self.program.place);
    }
}

/// Whether a place's text is for people to read, unlike an address or a font's name.
fn prints(place: &FormulaPlace) -> bool {
    use Property::{AltText, DisplayString, ToolTip, ZeroText};
    matches!(
        place.bare(),
        FormulaPlace::Field(_)
            | FormulaPlace::Function(_)
            | FormulaPlace::GroupName(_)
            | FormulaPlace::Object(_, AltText | DisplayString | ToolTip | ZeroText)
            | FormulaPlace::Watermark(WatermarkProperty::Text)
            | FormulaPlace::Grid(_, GridFormula::Header(_) | GridFormula::Embedded(_))
    )
}

fn holds(expr: &Expr, written: &[Span]) -> bool {
    written.iter().any(|span| expr.span.start <= span.start && span.end <= expr.span.end)
}

fn examines(tree: &Tree, mut written: Vec<Span>) -> bool {
    let mut assignments: Vec<_> = tree.walk().filter_map(assignment).collect();
    // A variable that is given such text is such text wherever it is read.
    while let Some(at) = assignments.iter().position(|(_, value)| holds(value, &written)) {
        let (variable, _) = assignments[at];
        assignments.retain(|(other, _)| !other.eq_ignore_ascii_case(variable));
        let reads = |expr: &&Expr| match &*expr.node {
            Node::Name(name) | Node::Call(name, _) => name.text.eq_ignore_ascii_case(variable),
            _ => false,
        };
        written.extend(tree.walk().filter(reads).map(|expr| expr.span.clone()));
    }
    tree.walk().flat_map(examined).any(|expr| holds(expr, &written))
}

fn assignment(expr: &Expr) -> Option<(&str, &Expr)> {
    match &*expr.node {
        Node::Assign { name, value, .. } => Some((&name.text, value)),
        Node::Declare(declaration) => Some((&declaration.name.text, declaration.value.as_ref()?)),
        _ => None,
    }
}

/// The parts of an expression whose text it looks into.
fn examined(expr: &Expr) -> Vec<&Expr> {
    let joins = |operator: &Operator| matches!(operator, Operator::Add | Operator::Concatenate);
    let passes = |name| functions::find(name).is_some_and(|it| PASSING.contains(&it.name()));
    match &*expr.node {
        Node::Chain(_, rest) if !rest.iter().all(|(operator, _)| joins(operator)) => {
            expr.children()
        }
        Node::Call(name, _) if !passes(&name.text) => expr.children(),
        Node::Subscript(whole, _) => vec![whole],
        Node::Select { subject, arms, .. } => {
            arms.iter().flat_map(|(cases, _)| cases).chain([subject]).collect()
        }
        _ => Vec::new(),
    }
}
