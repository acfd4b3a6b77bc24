//! How a line's text goes on in the next line, and the hyphen that a soft hyphen then prints.

use std::borrow::Cow;

use crate::{Item, Mark, Page};

pub(crate) const SOFT_HYPHEN: char = '\u{ad}';
pub(crate) const HYPHEN: &str = "-";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnd {
    /// At a space, or at the end of a paragraph.
    #[default]
    Apart,
    /// Between two characters, as between the words of Thai.
    Joined,
    /// At a soft hyphen. The line prints a hyphen that its text does not have.
    Hyphenated,
}

impl LineEnd {
    /// Of a line that is broken at a byte of the text.
    pub(crate) fn at(text: &str, end: usize, has_room_for_hyphen: impl Fn() -> bool) -> LineEnd {
        if !text[end..].starts_with(|letter: char| !letter.is_whitespace()) {
            LineEnd::Apart
        } else if text[..end].ends_with(SOFT_HYPHEN) && has_room_for_hyphen() {
            LineEnd::Hyphenated
        } else {
            LineEnd::Joined
        }
    }

    /// What prints for the text at the end of such a line.
    #[inline]
    pub(crate) fn printed(self, text: &str) -> Cow<'_, str> {
        if self == LineEnd::Hyphenated { format!("{text}{HYPHEN}").into() } else { text.into() }
    }
}

/// What is left of a word after a soft hyphen, as far as it could be narrower than a hyphen. A line
/// that has room for all of the word needs none for the hyphen. `None` if no soft hyphen ends here.
#[inline]
pub(crate) fn after_soft_hyphen(text: &str, at: usize) -> Option<&str> {
    const ENOUGH_LETTERS: usize = 4;
    let rest = text[..at].ends_with(SOFT_HYPHEN).then(|| &text[at..])?;
    let letters = rest.chars().take_while(|letter| !letter.is_whitespace()).take(ENOUGH_LETTERS);
    Some(&rest[..letters.map(char::len_utf8).sum()])
}

impl Page {
    /// Notes how a line ends on its last run. The line's marks begin at the index `first`.
    #[inline]
    pub(crate) fn end_line(&mut self, first: usize, end: LineEnd) {
        if end == LineEnd::Apart {
            return;
        }
        let last = self.items[first..].iter_mut().rev().find_map(|item| match item {
            Item { mark: Mark::Text(run), .. } => Some(run),
            _ => None,
        });
        if let Some(run) = last {
            run.end = end;
        }
    }
}
