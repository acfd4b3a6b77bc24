//! The conditions that a report's every record must meet, and those that tie a subreport to its
//! links.

use beryl_formula::ReportFormulas;
use beryl_formula::syntax::{Expr, Node, Operator, parse};
use beryl_model::{FieldRef, FormulaPlace, Report, Subreport, same_name};

use crate::fields::{as_field, has_name, is_column, parameter_name, read_by};
use crate::selecting::OF_RECORDS;

/// Functions that leave a key the same but for its letter case and its outer blanks.
const TIDYING: [&str; 9] =
    ["Trim", "TrimLeft", "TrimRight", "LTrim", "RTrim", "UpperCase", "UCase", "LowerCase", "LCase"];

pub(crate) struct Conjunct {
    /// With that of the formulas behind it.
    pub text: String,
    /// All that it reads, directly or not.
    pub fields: Vec<FieldRef>,
    /// The parameter that it holds equal to something of the record, if it does no more than that.
    pub key: Option<String>,
}

/// Each part of the selections that is joined to the rest by And.
pub(crate) fn conjuncts(report: &Report, formulas: &ReportFormulas) -> Vec<Conjunct> {
    let mut all = Vec::new();
    for formula in OF_RECORDS.iter().filter_map(|place| report.formula_at(place)) {
        let Ok(tree) = parse(&formula.text, formula.syntax) else { continue };
        let mut add = |exprs: &[&Expr]| {
            let fields: Vec<FieldRef> =
                exprs.iter().flat_map(|expr| read_by(report, formulas, expr)).collect();
            let own = exprs.iter().filter_map(|expr| formula.text.get(expr.span.clone()));
            let texts: Vec<&str> =
                own.chain(fields.iter().filter_map(|it| formula_text(report, it))).collect();
            let key = if let [only] = exprs { key_of(report, formulas, only) } else { None };
            all.push(Conjunct { text: texts.join(";"), fields, key });
        };
        let [whole] = &tree.statements[..] else {
            add(&tree.statements.iter().collect::<Vec<_>>());
            continue;
        };
        let mut waiting = vec![whole];
        while let Some(expr) = waiting.pop().map(Expr::bare) {
            match &*expr.node {
                Node::Chain(_, rest) if rest.iter().all(|(it, _)| *it == Operator::And) => {
                    waiting.extend(expr.children());
                }
                // Basic syntax gives its result so.
                Node::Assign { value, index: None, .. } => waiting.push(value),
                _ => add(&[expr]),
            }
        }
    }
    all
}

pub(crate) fn formula_text<'a>(report: &'a Report, field: &FieldRef) -> Option<&'a str> {
    let FieldRef::Formula(name) = field else { return None };
    Some(&report.formula_at(&FormulaPlace::Field(name.clone()))?.text)
}

fn key_of(report: &Report, formulas: &ReportFormulas, expr: &Expr) -> Option<String> {
    let Node::Chain(left, rest) = &*expr.node else { return None };
    let [(Operator::Equal, right)] = &rest[..] else { return None };
    let key = |own: &Expr, other: &Expr| {
        let fields = read_by(report, formulas, own);
        let is_of_record =
            fields.iter().any(is_column) && !fields.iter().any(|it| parameter_name(it).is_some());
        let field = as_field(untidied(other)).filter(|_| is_of_record)?;
        parameter_name(&field).map(str::to_owned)
    };
    key(left, right).or_else(|| key(right, left))
}

fn untidied(expr: &Expr) -> &Expr {
    match &*expr.bare().node {
        Node::Call(name, arguments) if has_name(&TIDYING, &name.text) && arguments.len() == 1 => {
            untidied(&arguments[0])
        }
        _ => expr,
    }
}

/// The conditions that hold something of a subreport's records equal to a link, each with the
/// link's index.
pub(crate) fn keys(subreport: &Subreport) -> Vec<(usize, Conjunct)> {
    let link = |conjunct: Conjunct| {
        let name = conjunct.key.as_ref()?;
        Some((subreport.links.iter().position(|link| same_name(&link.parameter, name))?, conjunct))
    };
    let report = &subreport.report;
    conjuncts(report, &ReportFormulas::compile(report)).into_iter().filter_map(link).collect()
}
