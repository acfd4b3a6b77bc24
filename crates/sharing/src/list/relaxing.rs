//! Turns a record selection into one that keeps each record which some choice of the reader's would
//! select.
//!
//! Only a comparison with the reader's parameters is taken as true, and only where that can add
//! records. Every other condition stands, wherever it is written.

use beryl_formula::syntax::{Expr, Node, Operator, Tree, parse};
use beryl_formula::{ReportFormulas, Span};
use beryl_model::{FieldRef, FormulaPlace, Parameter, Report, ValueList, same_name};

use crate::fields::{as_field, has_name, is_column, parameter_name, read_by, walk, with_inputs};
use crate::selecting::OF_RECORDS;

/// One formula of a selection.
struct Part {
    place: FormulaPlace,
    tree: Tree,
    /// The comparisons that select more records when they are true.
    comparisons: Vec<Expr>,
}

/// The two selections, and the formula fields that they use as conditions.
fn parts(report: &Report) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    let mut places = OF_RECORDS.to_vec();
    while let Some(place) = places.pop() {
        let is_new = parts
            .iter()
            .all(|part| !same_name(&report.place_name(&part.place), &report.place_name(&place)));
        let formula = report.formula_at(&place).filter(|_| is_new);
        let Some(tree) = formula.and_then(|formula| parse(&formula.text, formula.syntax).ok())
        else {
            continue;
        };
        let mut comparisons = Vec::new();
        let mut waiting: Vec<&Expr> = tree.statements.last().into_iter().collect();
        while let Some(expr) = waiting.pop().map(Expr::bare) {
            match &*expr.node {
                Node::Chain(_, rest)
                    if rest.iter().all(|(it, _)| matches!(it, Operator::And | Operator::Or)) =>
                {
                    waiting.extend(expr.children());
                }
                Node::Chain(_, rest) if rest.len() == 1 && is_comparison(rest[0].0) => {
                    comparisons.push(expr.clone())
                }
                Node::If { arms, otherwise } => {
                    waiting.extend(arms.iter().map(|(_, then)| then).chain(otherwise))
                }
                Node::Select { arms, otherwise, .. } => {
                    waiting.extend(arms.iter().map(|(_, then)| then).chain(otherwise))
                }
                Node::Block(statements) => waiting.extend(statements.last()),
                // Basic syntax gives its result so.
                Node::Assign { value, index: None, .. } => waiting.push(value),
                _ => {
                    if let Some(FieldRef::Formula(name)) = as_field(expr) {
                        places.push(FormulaPlace::Field(name));
                    }
                }
            }
        }
        parts.push(Part { place, tree, comparisons });
    }
    parts
}

fn is_comparison(operator: Operator) -> bool {
    use Operator::*;
    matches!(
        operator,
        Equal | NotEqual | In | Like | StartsWith | Less | LessOrEqual | Greater | GreaterOrEqual
    )
}

/// The field that the selection holds equal to a parameter.
pub(super) fn compared_with(report: &Report, parameter: &Parameter) -> Option<FieldRef> {
    let is_it = |field: &FieldRef| {
        parameter_name(field).is_some_and(|name| same_name(name, &parameter.name))
    };
    let other_side = |comparison: &Expr| {
        let Node::Chain(left, rest) = &*comparison.node else { return None };
        let [(Operator::Equal | Operator::In, right)] = &rest[..] else { return None };
        let sides = [as_field(left)?, as_field(right)?];
        let other =
            sides.iter().find(|field| is_column(field) || matches!(field, FieldRef::Formula(_)))?;
        sides.iter().any(is_it).then(|| other.clone())
    };
    parts(report).iter().flat_map(|part| &part.comparisons).find_map(other_side)
}

/// `is_free` says which parameters may have any value.
pub(super) fn relax(report: &mut Report, is_free: &dyn Fn(&Parameter) -> bool) {
    let formulas = ReportFormulas::compile(report);
    let free: Vec<String> =
        report.parameters.iter().filter(|it| is_free(it)).map(|it| it.name.clone()).collect();
    let is_readers = |side: &Expr| {
        let fields = read_by(report, &formulas, side);
        let is_choice =
            |field: &FieldRef| parameter_name(field).is_some_and(|name| has_name(&free, name));
        fields.iter().any(is_choice)
            && fields.iter().all(|it| is_choice(it) || matches!(it, FieldRef::Formula(_)))
    };

    let parts = parts(report);
    let mut true_spans: Vec<Vec<Span>> = Vec::new();
    // Where each formula asks whether a parameter has a value.
    let mut tests: Vec<Vec<(Span, String)>> = Vec::new();
    // The parameters whose values still matter.
    let mut still_read: Vec<String> = Vec::new();
    for part in &parts {
        let relaxed = part
            .comparisons
            .iter()
            .filter(|comparison| comparison.children().into_iter().any(is_readers));
        let spans: Vec<Span> = relaxed.map(|comparison| comparison.span.clone()).collect();
        let all = || {
            part.tree.statements.iter().flat_map(walk).filter(|expr| !is_within(expr, spans.iter()))
        };
        let own_tests: Vec<(Span, String)> =
            all().filter_map(|it| Some((it.span.clone(), tested(it)?))).collect();
        let fields = all().filter(|expr| !is_within(expr, own_tests.iter().map(|(span, _)| span)));
        for expr in
            fields.filter(|expr| as_field(expr).is_some_and(|field| !is_part(&parts, &field)))
        {
            still_read.extend(
                read_by(report, &formulas, expr)
                    .iter()
                    .filter_map(parameter_name)
                    .map(str::to_owned),
            );
        }
        true_spans.push(spans);
        tests.push(own_tests);
    }

    for ((part, mut spans), tests) in parts.into_iter().zip(true_spans).zip(tests) {
        let is_chosen = |name: &str| has_name(&free, name) && !has_name(&still_read, name);
        spans.extend(tests.into_iter().filter(|(_, name)| is_chosen(name)).map(|(span, _)| span));
        // From the last to the first, so that the spans before each stay true.
        spans.sort_by_key(|span| std::cmp::Reverse(span.start));
        let Some(mut formula) = report.formula_at(&part.place).cloned() else { continue };
        spans.into_iter().for_each(|span| formula.text.replace_range(span, " True "));
        report.set_formula(&part.place, formula);
    }
    // The reader can leave these blank, which as a rule selects the most.
    for parameter in
        report.parameters.iter_mut().filter(|it| it.optional && has_name(&free, &it.name))
    {
        parameter.values = Some(Vec::new());
    }
}

/// Has each record be tested as if the reader had chosen its own value of the parameter's list.
/// That is exact wherever the parameter is written, so it serves for what [`relax`] has left.
pub(super) fn choose_own_values(report: &mut Report, parameter: &Parameter) {
    let Some(ValueList::Dynamic { field: listed, .. }) = &parameter.list else { return };
    let formulas = ReportFormulas::compile(report);
    let is_it = |name: &str| same_name(name, &parameter.name);
    let fits =
        formulas.resolve(report, listed).is_ok_and(|found| parameter.ty() == found.kind.into());
    if !fits || with_inputs(report, &formulas, listed).iter().filter_map(parameter_name).any(is_it)
    {
        return;
    }
    let fields = report.formulas.iter().map(|formula| FormulaPlace::Field(formula.name.clone()));
    for place in fields.chain(OF_RECORDS).collect::<Vec<_>>() {
        let Some(mut formula) = report.formula_at(&place).cloned() else { continue };
        let Ok(tree) = parse(&formula.text, formula.syntax) else { continue };
        let mut edits: Vec<(Span, String)> = Vec::new();
        for expr in tree.walk() {
            let is_use = matches!(&*expr.node, Node::Field(_))
                && as_field(expr).is_some_and(|field| parameter_name(&field).is_some_and(is_it))
                && !is_within(expr, edits.iter().map(|(span, _)| span));
            if tested(expr).is_some_and(|name| is_it(&name)) {
                edits.push((expr.span.clone(), " True ".to_owned()));
            } else if is_use {
                edits.push((expr.span.clone(), listed.to_string()));
            }
        }
        edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        edits.into_iter().for_each(|(span, text)| formula.text.replace_range(span, &text));
        report.set_formula(&place, formula);
    }
}

fn is_within<'a>(expr: &Expr, mut spans: impl Iterator<Item = &'a Span>) -> bool {
    spans.any(|span| span.start <= expr.span.start && expr.span.end <= span.end)
}

fn is_part(parts: &[Part], field: &FieldRef) -> bool {
    let FieldRef::Formula(name) = field else { return false };
    parts.iter().any(|part| matches!(&part.place, FormulaPlace::Field(own) if same_name(own, name)))
}

/// The name in `HasValue({?name})`.
fn tested(expr: &Expr) -> Option<String> {
    let Node::Call(function, arguments) = &*expr.node else { return None };
    let field =
        arguments.first().and_then(as_field).filter(|_| same_name(&function.text, "HasValue"))?;
    parameter_name(&field).map(str::to_owned)
}
