//! The coloured copy of a formula that lies under the text area.

use beryl_formula::Diagnostic;
use beryl_formula::edit::{Style, highlight, matching_brackets};
use beryl_model::{Formula, Severity};

/// A line an element, with all of the text escaped. An empty `.caret` stands where the caret is.
pub fn markup(formula: &Formula, diagnostics: &[Diagnostic], caret: usize) -> String {
    let text = &formula.text;
    let mut classes = vec![["", ""]; text.len()];
    let mut paint = |span: std::ops::Range<usize>, layer: usize, class| {
        classes.get_mut(span).into_iter().flatten().for_each(|classes| classes[layer] = class);
    };
    for (span, style) in highlight(text, formula.syntax) {
        let class = match style {
            Style::Keyword => "is-keyword",
            Style::Function => "is-function",
            Style::Constant => "is-constant",
            Style::String => "is-string",
            Style::Field => "is-field",
            Style::Comment => "is-comment",
        };
        paint(span, 0, class);
    }
    for at in matching_brackets(text, formula.syntax, caret).into_iter().flatten() {
        paint(at..at + 1, 0, "is-bracket");
    }
    for found in diagnostics.iter().rev() {
        paint(
            found.span.clone(),
            1,
            if found.severity == Severity::Error { "has-error" } else { "has-warning" },
        );
    }

    let mut html = String::from("<div><span>");
    let mut open = ["", ""];
    for (at, letter) in text.char_indices() {
        if classes[at] != open {
            open = classes[at];
            html.extend(["</span><span class=\"", open[0], " ", open[1], "\">"]);
        }
        if at == caret {
            html.push_str(CARET);
        }
        match letter {
            '\n' => html.extend(["</span></div><div><span class=\"", open[0], " ", open[1], "\">"]),
            '<' => html.push_str("&lt;"),
            '&' => html.push_str("&amp;"),
            _ => html.push(letter),
        }
    }
    html.extend([if caret >= text.len() { CARET } else { "" }, "</span></div>"]);
    html
}

const CARET: &str = "<i class=\"caret\"></i>";
