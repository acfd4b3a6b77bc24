//! Colouring, brackets and comments, all from tokens, so that they work on text that does not
//! parse.

use beryl_model::Syntax;

use crate::syntax::{TokenKind, is_keyword, tokens};
use crate::{Span, functions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Keyword,
    Function,
    Constant,
    String,
    Field,
    Comment,
}

/// The coloured parts, in order.
pub fn highlight(text: &str, syntax: Syntax) -> Vec<(Span, Style)> {
    let all = tokens(text, syntax);
    let styled = all.iter().enumerate().filter_map(|(index, token)| {
        let word = &text[token.span.clone()];
        let called = || all.get(index + 1).is_some_and(|next| &text[next.span.clone()] == "(");
        let basic_word = || {
            syntax == Syntax::Basic
                && ["formula", "Next"].iter().any(|other| other.eq_ignore_ascii_case(word))
        };
        let style = match token.kind {
            TokenKind::Number | TokenKind::Date => Style::Constant,
            TokenKind::String => Style::String,
            TokenKind::Field => Style::Field,
            TokenKind::Comment => Style::Comment,
            TokenKind::Word if is_keyword(word, syntax) || (basic_word() && !called()) => {
                Style::Keyword
            }
            TokenKind::Word if functions::find(word).is_some() || called() => Style::Function,
            TokenKind::Word if functions::constant(word).is_some() => Style::Constant,
            _ => return None,
        };
        Some((token.span.clone(), style))
    });
    styled.collect()
}

/// The offsets of a bracket beside the caret and of its partner, the opening one first.
pub fn matching_brackets(text: &str, syntax: Syntax, caret: usize) -> Option<[usize; 2]> {
    let mut open = Vec::new();
    tokens(text, syntax).into_iter().find_map(|token| {
        let at = token.span.start;
        match &text[token.span] {
            "(" | "[" => open.push(at),
            close @ (")" | "]") => {
                let start =
                    open.pop().filter(|&start| text[start..].starts_with('(') == (close == ")"))?;
                return Some([start, at]).filter(|pair| {
                    pair.iter().any(|&bracket| (bracket..=bracket + 1).contains(&caret))
                });
            }
            _ => {}
        }
        None
    })
}

/// The whole lines that a selection touches, and their text with comment marks added or removed.
pub fn toggle_comment(text: &str, syntax: Syntax, selection: Span) -> (Span, String) {
    let mark = if syntax == Syntax::Basic { "'" } else { "//" };
    let from = text.floor_char_boundary(selection.start);
    let to = text.floor_char_boundary(selection.end.max(selection.start));
    let to = to - usize::from(text[from..to].ends_with('\n'));
    let span = text[..from].rfind('\n').map_or(0, |at| at + 1)
        ..text[to..].find('\n').map_or(text.len(), |at| to + at);
    let lines = || text[span.clone()].split('\n');
    let commented =
        lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with(mark));
    let toggled = lines().map(|line| match line.split_once(mark) {
        _ if line.trim().is_empty() => line.to_owned(),
        Some((indent, rest)) if commented => {
            format!("{indent}{}", rest.strip_prefix(' ').unwrap_or(rest))
        }
        _ => format!("{mark} {line}"),
    });
    let toggled = toggled.collect::<Vec<_>>().join("\n");
    (span, toggled)
}
