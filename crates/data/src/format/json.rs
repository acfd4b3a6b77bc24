//! JSON and JSON Lines.
//!
//! The parser is our own because numbers must keep their digits, the work must pause, and people's
//! files have comments, trailing commas and NaN in them.

use std::borrow::Cow;

use super::Job;
use super::tree::Tree;
use crate::error::{DataError, JsonError};
use crate::limits;
use crate::read::grid::Cell;

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    line: usize,
}

/// A bracket that is not closed yet.
enum Open<'a> {
    Object,
    /// Its items take its name. An array inside an array is a node of its own.
    Array {
        name: Cow<'a, str>,
        is_node: bool,
    },
}

pub(super) async fn parse(text: &str, job: &mut Job) -> Result<Tree, DataError> {
    let mut scanner = Scanner { text, at: 0, line: 1 };
    let mut tree = Tree::new();
    let mut stack = Vec::new();
    let mut arrays_at_top = 0;
    while let Some(first) = scanner.peek() {
        match (first, stack.last()) {
            (b'}', Some(Open::Object)) | (b']', Some(Open::Array { .. })) => {
                scanner.at += 1;
                if let Some(Open::Object | Open::Array { is_node: true, .. }) = stack.pop() {
                    tree.close(Cell::written(""));
                }
            }
            (_, open) => {
                let (name, listed) = match open {
                    Some(Open::Object) => (scanner.key()?, false),
                    Some(Open::Array { name, .. }) => (name.clone(), true),
                    None => (Cow::Borrowed(""), false),
                };
                // In JSON Lines, an array that fills its line is a row.
                let is_row = open.is_none()
                    && first == b'['
                    && (arrays_at_top > 0 || scanner.more_lines_of_arrays());
                arrays_at_top += usize::from(is_row);
                if let Some(open) = scanner.value(&mut tree, name, listed || is_row)? {
                    stack.push(open);
                    if stack.len() > limits::DEPTH {
                        return Err(scanner.fault(JsonError::TooDeep));
                    }
                    continue;
                }
            }
        }
        match (scanner.peek(), stack.is_empty()) {
            (Some(b','), _) => scanner.at += 1,
            (Some(b'}' | b']') | None, _) | (_, true) => {}
            _ => return Err(scanner.expected("a comma or a closing bracket")),
        }
        if job.is_due(2) {
            job.rest(scanner.at, text.len()).await;
        }
    }
    if stack.is_empty() { Ok(tree) } else { Err(scanner.expected("a closing bracket")) }
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn more_lines_of_arrays(&self) -> bool {
        self.rest().split_once('\n').is_some_and(|(line, next)| {
            line.matches('[').count() == line.matches(']').count()
                && next.trim_start().starts_with('[')
        })
    }

    /// The next byte that is not a space or in a comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            let rest = self.rest();
            let length = match rest.as_bytes() {
                [b' ' | b'\t' | 0 | 0x1a | 0x1e, ..] | [b'\r', b'\n', ..] => 1,
                [b'\n' | b'\r', ..] => {
                    self.line += 1;
                    1
                }
                [0xef, 0xbb, 0xbf, ..] => 3,
                [b'/', b'/', ..] => rest.find(['\n', '\r']).unwrap_or(rest.len()),
                [b'/', b'*', ..] => {
                    let length = rest[2..].find("*/").map_or(rest.len(), |end| end + 4);
                    self.line += rest[..length].matches('\n').count();
                    length
                }
                other => return other.first().copied(),
            };
            self.at += length;
        }
    }

    fn fault(&self, cause: JsonError) -> DataError {
        let column = self.text[..self.at]
            .chars()
            .rev()
            .take_while(|letter| !matches!(letter, '\n' | '\r'))
            .count();
        DataError::Json { line: self.line, column: column + 1, cause }
    }

    fn expected(&self, expected: &'static str) -> DataError {
        match self.rest().lines().next() {
            Some(found) => self.fault(JsonError::Unexpected { expected, found: found.to_owned() }),
            None => self.fault(JsonError::CutShort),
        }
    }

    fn string(&mut self) -> Result<Cow<'a, str>, DataError> {
        let rest = self.rest();
        let mut end = 1;
        let mut escaped = false;
        loop {
            match rest.as_bytes().get(end) {
                Some(b'"') => break,
                Some(b'\\') => (end, escaped) = (end + 2, true),
                Some(b'\n') | None => {
                    return Err(self.fault(JsonError::UnclosedText));
                }
                Some(_) => end += 1,
            }
        }
        let text = if escaped {
            let invalid = |_| self.fault(JsonError::InvalidEscape(rest[1..end].to_owned()));
            beryl_model::read_json::<String>(&rest[..=end]).map_err(invalid)?.into()
        } else {
            rest[1..end].into()
        };
        self.at += end + 1;
        Ok(text)
    }

    fn key(&mut self) -> Result<Cow<'a, str>, DataError> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a name in double quotes"));
        }
        let key = self.string()?;
        if self.peek() != Some(b':') {
            return Err(self.expected("a colon"));
        }
        self.at += 1;
        Ok(if key.is_empty() { "Column".into() } else { key })
    }

    /// Reads a plain value into the tree, or steps inside a bracket.
    fn value(
        &mut self,
        tree: &mut Tree,
        name: Cow<'a, str>,
        listed: bool,
    ) -> Result<Option<Open<'a>>, DataError> {
        let first = self.peek();
        if first == Some(b'[') && !listed {
            self.at += 1;
            return Ok(Some(Open::Array { name, is_node: false }));
        }
        tree.open(&name, listed, self.line)?;
        match first {
            Some(bracket @ (b'[' | b'{')) => {
                self.at += 1;
                let array = Open::Array { name: "".into(), is_node: true };
                return Ok(Some(if bracket == b'{' { Open::Object } else { array }));
            }
            Some(b'"') => tree.close(Cell::written(&self.string()?)),
            _ => {
                let rest = self.rest();
                let word = &rest[..rest
                    .bytes()
                    .take_while(|b| b.is_ascii_alphanumeric() || b"+-.".contains(b))
                    .count()];
                tree.close(match word {
                    "null" => Cell::written(""),
                    _ if matches!(word, "true" | "false") || word.parse::<f64>().is_ok() => {
                        Cell::typed(word)
                    }
                    _ => return Err(self.expected("a value")),
                });
                self.at += word.len();
            }
        }
        Ok(None)
    }
}
