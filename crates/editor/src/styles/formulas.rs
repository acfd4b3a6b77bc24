//! Finds and rewrites the colours that formulas spell out.

use std::ops::Range;

use beryl_formula::functions;
use beryl_formula::syntax::{Expr, Node, parse};
use beryl_model::{Color, Formula, FormulaPlace, Report, SharedPart, same_name};

/// Each `Color(0, 128, 128)`, `RGB(0, 128, 128)` and `crTeal`, with where it is.
pub(super) fn colors_in(formula: &Formula) -> Vec<(Range<usize>, Color)> {
    let Ok(tree) = parse(&formula.text, formula.syntax) else { return Vec::new() };
    let part = |expr: &Expr| formula.text.get(expr.bare().span.clone())?.parse::<u8>().ok();
    let color = |expr: &Expr| match &*expr.node {
        Node::Call(name, parts) if ["Color", "RGB"].iter().any(|it| same_name(it, &name.text)) => {
            let [red, green, blue] = &parts[..] else { return None };
            Some(Color(part(red)?, part(green)?, part(blue)?))
        }
        Node::Name(name) => functions::named_color(&name.text),
        _ => None,
    };
    tree.walk().filter_map(|expr| Some((expr.span.clone(), color(expr)?))).collect()
}

/// Replaces parts of a report's formulas. Functions that are linked to the repository stay.
fn rewrite(report: &mut Report, edits: impl Fn(&Formula) -> Vec<(Range<usize>, String)>) {
    let is_free = |place: &FormulaPlace| match place {
        FormulaPlace::Function(name) => {
            report.repository.link(&SharedPart::Function(name.clone())).is_none()
        }
        place => place.object().and_then(|id| report.object(id)).is_none_or(|it| !it.lock_format),
    };
    let mut rewritten = Vec::new();
    for (place, old) in report.all_formulas().into_iter().filter(|(place, _)| is_free(place)) {
        let mut edits = edits(old);
        edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        let mut text = old.text.clone();
        edits.into_iter().for_each(|(span, new)| text.replace_range(span, &new));
        if text != old.text {
            rewritten.push((place, Formula { text, ..old.clone() }));
        }
    }
    rewritten.into_iter().for_each(|(place, formula)| report.set_formula(&place, formula));
}

pub(super) fn recolor(report: &mut Report, new_for: &dyn Fn(Color) -> Option<Color>) {
    rewrite(report, |formula| {
        let respelt = |(span, old)| {
            let Color(red, green, blue) = new_for(old)?;
            Some((span, format!("Color({red}, {green}, {blue})")))
        };
        colors_in(formula).into_iter().filter_map(respelt).collect()
    });
}

/// Replaces each `ThemeColor("name")` with a text.
pub(super) fn respell_theme_color(report: &mut Report, name: &str, text: &str) {
    rewrite(report, |formula| {
        let Ok(tree) = parse(&formula.text, formula.syntax) else { return Vec::new() };
        let names_it = |expr: &&Expr| match &*expr.node {
            Node::Call(function, arguments) if same_name(&function.text, "ThemeColor") => {
                let written =
                    arguments.first().and_then(|it| formula.text.get(it.bare().span.clone()));
                written.is_some_and(|it| same_name(it.trim_matches(['"', '\'']), name))
            }
            _ => false,
        };
        tree.walk().filter(names_it).map(|call| (call.span.clone(), text.to_owned())).collect()
    });
}
