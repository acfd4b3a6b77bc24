//! Find and replace across all of a report's formulas.

use beryl_model::{FormulaPlace, Report};

use crate::Span;
use crate::run::compare::fold;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormulaMatch {
    pub place: FormulaPlace,
    pub span: Span,
}

fn spans(text: &str, wanted: &str, match_case: bool) -> Vec<Span> {
    let folded = fold(text, match_case);
    let wanted = fold(wanted, match_case);
    // Folding keeps the number of characters, but not always their bytes.
    let mut offsets =
        folded.char_indices().zip(text.char_indices()).map(|((a, _), (b, _))| (a, b)).peekable();
    let mut original = |at: usize| {
        while offsets.next_if(|(folded, _)| *folded < at).is_some() {}
        offsets.peek().map_or(text.len(), |(_, original)| *original)
    };
    let matches = folded.match_indices(&*wanted).take_while(|_| !wanted.is_empty());
    matches.map(|(at, found)| original(at)..original(at + found.len())).collect()
}

/// The text with other text in place of each span. The spans are in order.
pub(super) fn splice(text: &str, spans: &[Span], with: &str) -> String {
    let mut result = String::new();
    let mut from = 0;
    for span in spans {
        result.extend([&text[from..span.start], with]);
        from = span.end;
    }
    result + &text[from..]
}

pub fn find(report: &Report, wanted: &str, match_case: bool) -> Vec<FormulaMatch> {
    let all = report.all_formulas().into_iter().flat_map(|(place, formula)| {
        spans(&formula.text, wanted, match_case)
            .into_iter()
            .map(move |span| FormulaMatch { place: place.clone(), span })
    });
    all.collect()
}

/// Gives the number of replacements.
pub fn replace_all(report: &mut Report, wanted: &str, with: &str, match_case: bool) -> usize {
    super::rename::rewrite(report, with, |_, formula| spans(&formula.text, wanted, match_case))
}
