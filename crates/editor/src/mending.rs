//! Makes the changes that problems offer.

use beryl_formula::spelling;
use beryl_formula::syntax::{Expr, Node, parse};
use beryl_model::{FieldRef, Formula, Mend, Offer, Operation, Report, same_name};

use crate::{Editor, Outcome};

const ADDING: [&str; 4] = ["Sum", "Average", "PercentOfSum", "PercentOfAverage"];

impl Editor {
    pub fn mend(&mut self, Offer { mend, within }: &Offer) -> Outcome {
        self.enter(within);
        match mend {
            Mend::CountOnce { field, key } => {
                self.change("Count Once", |report| count_once(report, field, key))
            }
        }
    }
}

fn count_once(report: &mut Report, field: &FieldRef, key: &[FieldRef]) {
    for (_, used) in report.field_uses_mut() {
        if let FieldRef::Summary(summary) = used
            && matches!(summary.operation, Operation::Sum | Operation::Average)
            && summary.once_for.is_empty()
            && same_name(&summary.field.to_string(), &field.to_string())
        {
            summary.once_for = key.to_vec();
        }
    }

    let formulas = report.all_formulas().into_iter();
    let rewritten =
        formulas.filter_map(|(place, old)| Some((place, counting_once(old, field, key)?)));
    for (place, formula) in rewritten.collect::<Vec<_>>() {
        report.set_formula(&place, formula);
    }
}

/// `None` for a formula that has no sum or average of the field.
fn counting_once(formula: &Formula, field: &FieldRef, key: &[FieldRef]) -> Option<Formula> {
    let tree = parse(&formula.text, formula.syntax).ok()?;
    let summed = |expr: &Expr| match &*expr.node {
        Node::Call(name, arguments) if ADDING.iter().any(|it| same_name(it, &name.text)) => {
            repeated_field(arguments.first()?, field)
        }
        _ => None,
    };
    let mut spans: Vec<_> = tree.walk().filter_map(summed).collect();
    spans.sort_by_key(|span| std::cmp::Reverse(span.start));

    let mut text = formula.text.clone();
    for span in spans {
        let once = spelling::once_for(text.get(span.clone())?, key);
        text.replace_range(span, &once);
    }
    (text != formula.text).then(|| Formula { text, ..formula.clone() })
}

/// Where a summary's argument names the field, unless it is counted once already.
fn repeated_field(argument: &Expr, field: &FieldRef) -> Option<std::ops::Range<usize>> {
    match &*argument.bare().node {
        Node::Field(text) => {
            same_name(text, &field.to_string()).then(|| argument.bare().span.clone())
        }
        Node::Call(name, inner) if !same_name(&name.text, "OnceFor") => {
            repeated_field(inner.first()?, field)
        }
        _ => None,
    }
}
