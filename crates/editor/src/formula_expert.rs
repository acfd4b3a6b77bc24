//! The Formula Expert: from a custom function and a value for each argument to a formula, and back.

use beryl_folders::{Item, Piece};
use beryl_formula::edit::{FunctionParameter, FunctionSignature, sole_call};
use beryl_formula::syntax::{Expr, Node, parse};
use beryl_formula::{ReportFormulas, spelling};
use beryl_model::{
    FieldRef, Formula, FormulaPlace, Report, Severity, SharedPart, Syntax, read_typed, same_name,
};
use beryl_value::{Kind, Type, Value};

use crate::{Difference, EditError, Editor, Kinds, Outcome, operand, repository, updating};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Argument {
    /// An optional argument then has its default.
    #[default]
    NotGiven,
    Field(FieldRef),
    /// As the user types it, with no quotes.
    Constant(String),
    /// In the formula's own syntax.
    Expression(String),
}

/// What the expert's form holds.
#[derive(Clone, Debug, PartialEq)]
pub struct FunctionCall {
    pub function: FunctionSignature,
    /// One for each of its parameters.
    pub arguments: Vec<Argument>,
}

impl FunctionCall {
    pub fn new(function: FunctionSignature) -> FunctionCall {
        FunctionCall { arguments: vec![Argument::NotGiven; function.parameters.len()], function }
    }

    /// `None` unless the formula is one call of one of the report's custom functions.
    pub fn read(report: &Report, formula: &Formula) -> Option<FunctionCall> {
        let written = sole_call(formula)?;
        let function = report.functions.iter().find(|it| same_name(&it.name, &written.function))?;
        let mut call = FunctionCall::new(FunctionSignature::of(function).ok()?);
        for (index, expr) in written.arguments.iter().enumerate() {
            let parameter = call.function.parameters.get(index)?;
            call.arguments[index] = read_argument(report, &formula.text, expr, parameter.ty);
        }
        Some(call)
    }

    fn spell(&self, report: &Report, syntax: Syntax) -> Outcome<String> {
        let parameters = &self.function.parameters;
        let is_needed = |(argument, parameter): (&Argument, &FunctionParameter)| {
            *argument != Argument::NotGiven || parameter.default.is_none()
        };
        let pairs = || self.arguments.iter().zip(parameters);
        let count = pairs().rposition(is_needed).map_or(0, |last| last + 1);
        let mut arguments = Vec::new();
        for (argument, parameter) in pairs().take(count) {
            let spelt = self.spell_argument(report, syntax, argument, parameter);
            arguments
                .push(spelt.map_err(|why| EditError(format!("{}: {}", parameter.name, why.0)))?);
        }
        Ok(format!("{}({})", self.function.name, arguments.join(", ")))
    }

    fn spell_argument(
        &self,
        report: &Report,
        syntax: Syntax,
        argument: &Argument,
        parameter: &FunctionParameter,
    ) -> Outcome<String> {
        match (argument, &parameter.default) {
            (Argument::Field(field), _) => Ok(spelling::field(report, field)),
            (Argument::Constant(typed), _) => spell_constant(typed, parameter.ty.kind),
            (Argument::Expression(text), _) => spell_expression(text.trim(), syntax),
            (Argument::NotGiven, None) => Err(EditError("it needs a value.".to_owned())),
            // A call cannot skip an argument, so the default is written out.
            (Argument::NotGiven, Some((text, _))) if self.function.syntax == syntax => {
                Ok(text.clone())
            }
            (Argument::NotGiven, Some((text, default))) => {
                match read_constant(report, default, parameter.ty) {
                    Some(typed) => spell_constant(&typed, parameter.ty.kind),
                    None if matches!(*default.node, Node::Name(_)) => Ok(text.clone()),
                    None => Err(EditError("it needs a value, since a later one has.".to_owned())),
                }
            }
        }
    }
}

/// Both syntaxes spell constants alike.
fn spell_constant(typed: &str, kind: Kind) -> Outcome<String> {
    // A number is read as an amount, which keeps its digits as they were typed.
    let read_as = if kind == Kind::Number { Kind::Currency } else { kind };
    match read_typed(typed, read_as).map_err(|cause| EditError(cause.to_string()))? {
        Value::Currency(exact) if kind == Kind::Number => Ok(exact.to_string()),
        value => Ok(spelling::literal(&value)),
    }
}

/// It must be one value, which neither ends the call nor hides the rest of it in a comment.
fn spell_expression(text: &str, syntax: Syntax) -> Outcome<String> {
    let probe =
        Formula { text: as_result(&format!("f({text})"), syntax), syntax, ..Formula::default() };
    if let Err(error) = parse(&probe.text, syntax) {
        return Err(EditError(error.message));
    }
    let is_whole = |end: usize| end == probe.text.len();
    match sole_call(&probe).filter(|call| call.arguments.len() == 1 && is_whole(call.span.end)) {
        Some(_) => Ok(text.to_owned()),
        None => Err(EditError("it needs a formula that gives one value.".to_owned())),
    }
}

fn as_result(call: &str, syntax: Syntax) -> String {
    match syntax {
        Syntax::Crystal => call.to_owned(),
        Syntax::Basic => format!("formula = {call}"),
    }
}

fn read_constant(report: &Report, expr: &Expr, ty: Type) -> Option<String> {
    match (&*expr.bare().node, ty.kind) {
        _ if !ty.is_scalar() => None,
        (Node::Field(_), _) => None,
        // A box of one line would lose a line break.
        (Node::Literal(Value::String(text)), Kind::String) => {
            (!text.contains(['\n', '\r'])).then(|| text.to_string())
        }
        (Node::Literal(Value::Boolean(flag)), Kind::Boolean) => Some(flag.to_string()),
        _ => operand::read(report, expr, ty.kind).filter(|it| spell_constant(it, ty.kind).is_ok()),
    }
}

fn read_argument(report: &Report, text: &str, expr: &Expr, ty: Type) -> Argument {
    let written = &text[expr.span.clone()];
    let field = match &*expr.bare().node {
        Node::Field(name) => name.parse().ok(),
        Node::Name(_) => written.parse().ok().filter(|it| matches!(it, FieldRef::Special(_))),
        _ => crate::totals(report).into_iter().find(|it| spelling::field(report, it) == written),
    };
    let constant = || read_constant(report, expr, ty).map(Argument::Constant);
    field.map(Argument::Field).or_else(constant).unwrap_or(Argument::Expression(written.to_owned()))
}

/// Whether the formula at a place can give a field for a function's parameter.
pub fn suits_argument(
    kinds: &Kinds,
    place: &FormulaPlace,
    field: &FieldRef,
    parameter: &FunctionParameter,
) -> bool {
    let prompted = match (field, place) {
        (FieldRef::Formula(name), FormulaPlace::Field(own)) if same_name(name, own) => {
            return false;
        }
        (FieldRef::Parameter(name), _) => kinds.report.parameter(name),
        _ => None,
    };
    let range = prompted.is_some_and(|it| it.ranges);
    let array = prompted.is_some_and(|it| it.multiple);
    spelling::can_name(field)
        && kinds.of(field).is_some_and(|kind| parameter.takes(Type { kind, range, array }))
}

/// The formula that the form makes of `old`, whose syntax and nulls it keeps. If that was a call
/// too, the comments around it stay.
pub fn formula_of_call(report: &Report, old: &Formula, call: &FunctionCall) -> Outcome<Formula> {
    let spelt = call.spell(report, old.syntax)?;
    let mut formula = old.clone();
    match sole_call(old) {
        Some(written) => formula.text.replace_range(written.span, &spelt),
        None => formula.text = as_result(&spelt, old.syntax),
    }
    Ok(formula)
}

impl Editor {
    /// Makes the formula at a place a call, unless it would have an error. A function that is
    /// `shared` in the repository is added in the same step; this gives what then differs from it,
    /// as [`Editor::insert_shared`] does.
    pub fn set_function_call(
        &mut self,
        place: &FormulaPlace,
        old: &Formula,
        call: &FunctionCall,
        shared: Option<(&Item, &Piece)>,
    ) -> Outcome<Vec<Difference>> {
        self.edit("Formula Expert", |draft| {
            let report = &mut draft.report;
            let mut differences = Vec::new();
            if let Some((item, piece)) = shared {
                add_function(report, &call.function.name, item, piece)?;
                differences = updating::differences(report, item, piece);
            }
            report.set_formula(place, formula_of_call(report, old, call)?);
            let compiled = ReportFormulas::compile(report);
            match compiled.diagnostics(place).iter().find(|it| it.severity == Severity::Error) {
                Some(error) => Err(EditError(error.message.clone())),
                None => Ok(differences),
            }
        })
    }
}

fn add_function(report: &mut Report, name: &str, item: &Item, piece: &Piece) -> Outcome {
    let own = report.functions.iter().find(|it| same_name(&it.name, name));
    let is_same = |formula: &Formula| matches!(piece, Piece::Function { function, .. } if function.formula == *formula);
    if own.is_some_and(|own| !is_same(&own.formula)) {
        let refusal = format!("The report has another function called {name}. Rename it first.");
        return Err(EditError(refusal));
    }
    let part = SharedPart::Function(own.map_or(name, |own| &own.name).to_owned());
    repository::put(report, &part, item, piece)
}
