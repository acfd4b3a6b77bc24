//! Names in braces, which stand for what a message or a text is filled in with.

use std::fmt::{Display, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Text(&'a str),
    /// Without its braces.
    Placeholder(&'a str),
}

/// A brace that has no partner, or nothing inside it, is text.
pub fn pieces(text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut open = None;
    for (at, brace) in text.match_indices(['{', '}']) {
        if brace == "{" {
            open = Some(at);
        } else if let Some(from) = open.take().filter(|from| from + 1 < at) {
            pieces.push(Piece::Text(&text[start..from]));
            pieces.push(Piece::Placeholder(&text[from + 1..at]));
            start = at + 1;
        }
    }
    pieces.push(Piece::Text(&text[start..]));
    pieces.retain(|piece| *piece != Piece::Text(""));
    pieces
}

/// Their names, in order.
pub fn placeholders(text: &str) -> Vec<&str> {
    let name = |piece| if let Piece::Placeholder(name) = piece { Some(name) } else { None };
    pieces(text).into_iter().filter_map(name).collect()
}

/// A placeholder that has no value stays. Braces in a value are not read.
pub fn fill(text: &str, values: &[(&str, &dyn Display)]) -> String {
    let mut filled = String::new();
    for piece in pieces(text) {
        // Writing to a string cannot fail.
        let _ = match piece {
            Piece::Text(text) => filled.write_str(text),
            Piece::Placeholder(name) => match values.iter().find(|(known, _)| *known == name) {
                Some((_, value)) => write!(filled, "{value}"),
                None => write!(filled, "{{{name}}}"),
            },
        };
    }
    filled
}
