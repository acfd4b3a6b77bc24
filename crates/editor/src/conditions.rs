//! A list of conditions, as the Select Expert shows it, and the formula that it stands for.

use beryl_formula::syntax::{Expr, Node, Operator, parse};
use beryl_model::{Formula, FormulaPlace, Nulls, Report, Syntax};

use crate::{EditError, Editor, Kinds, Outcome, Rule};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    /// Whether meeting one rule is enough.
    pub any: bool,
    pub rules: Vec<Rule>,
}

impl Rule {
    /// A whole formula as one condition.
    pub fn of(report: &Report, formula: &Formula) -> Rule {
        match &Rules::of(report, formula).rules[..] {
            [only] => only.clone(),
            _ => Rule::opaque(formula.text.trim()),
        }
    }
}

impl Rules {
    /// What cannot be shown as a comparison is kept as text.
    pub fn of(report: &Report, formula: &Formula) -> Rules {
        if formula.is_blank() {
            return Rules::default();
        }
        let tree = parse(&formula.text, formula.syntax).ok().filter(|_| formula.syntax == Syntax::Crystal);
        let Some([whole]) = tree.as_ref().map(|tree| &tree.statements[..]) else {
            return Rules { any: false, rules: vec![Rule::opaque(formula.text.trim())] };
        };
        let kinds = Kinds::new(report);
        let (any, parts) = match &*whole.bare().node {
            Node::Chain(_, rest) if matches!(rest.first(), Some((Operator::And | Operator::Or, _))) => {
                let any = rest.iter().all(|(operator, _)| *operator == Operator::Or);
                // One condition on an optional parameter is itself two alternatives.
                if any && Rule::read(whole, &kinds).is_some() {
                    (false, vec![whole])
                } else {
                    (any, whole.bare().children())
                }
            }
            _ => (false, vec![whole]),
        };
        let text = |part: &Expr| formula.text.get(part.bare().span.clone()).unwrap_or_default().to_owned();
        let rule = |part: &Expr| Rule::read(part, &kinds).unwrap_or_else(|| Rule::opaque(&text(part)));
        Rules { any, rules: parts.into_iter().map(rule).collect() }
    }

    fn without_blanks(&self) -> Vec<Rule> {
        self.rules.iter().filter(|rule| !rule.is_blank()).cloned().collect()
    }

    /// The formula to put in place of `old`; blank when there is no condition.
    /// One that was not touched keeps its own spelling and comments.
    pub fn formula(&self, report: &Report, old: &Formula) -> Outcome<Formula> {
        let (rules, before) = (self.without_blanks(), Rules::of(report, old));
        if rules == before.rules && (self.any == before.any || rules.len() < 2) {
            return Ok(old.clone());
        }
        let is_basic = old.syntax == Syntax::Basic && rules.iter().any(|rule| rule.field.is_none());
        if is_basic && rules.len() > 1 {
            return Err(EditError(
                "The present formula is in Basic syntax, so conditions cannot be added to it here.".to_owned(),
            ));
        }
        let (kinds, mut parts) = (Kinds::new(report), Vec::new());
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
        let text = parts.join(if self.any { " Or\n" } else { " And\n" });
        Ok(Formula { text, syntax: if is_basic { Syntax::Basic } else { Syntax::Crystal }, nulls: old.nulls })
    }
}

impl Editor {
    /// Sets any of the record, group and saved-data selections, as one step.
    pub fn set_selections(&mut self, selections: Vec<(FormulaPlace, Formula)>) -> Outcome {
        self.edit_checked("Select Records", |draft| {
            selections.into_iter().for_each(|(place, formula)| draft.report.set_formula(&place, formula));
            Ok(())
        })
    }

    /// As [`Editor::edit`], but refuses a formula that the command wrote and that does not compile.
    pub(crate) fn edit_checked(&mut self, label: &str, command: impl FnOnce(&mut crate::Draft) -> Outcome) -> Outcome {
        let before = self.report().clone();
        self.edit(label, |draft| {
            command(draft)?;
            let (report, old) = (&draft.report, before.all_formulas());
            let is_new = |place: &FormulaPlace, formula: &Formula| {
                !matches!(place, FormulaPlace::Field(_) | FormulaPlace::Object(..) | FormulaPlace::Section(..))
                    && old.iter().all(|(_, known)| *known != formula)
            };
            let compiled = beryl_formula::ReportFormulas::compile(report);
            for (place, _) in report.all_formulas().into_iter().filter(|(place, formula)| is_new(place, formula)) {
                let mut errors = compiled.diagnostics(&place).iter();
                if let Some(error) = errors.find(|found| found.severity == beryl_model::Severity::Error) {
                    return Err(EditError(format!("{}: {} {}", report.place_name(&place), error.message, error.hint)));
                }
            }
            Ok(())
        })
    }
}
