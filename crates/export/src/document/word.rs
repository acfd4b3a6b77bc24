//! What the two formats for word processors share.

use std::io;

use beryl_page::{TabStop, Tabs};

use super::Part;
use super::tiles::{PAGE, PAGES, Tile};

/// Of a file that is held in memory until its end. Word opens no more text than this, and browsers
/// hardly do.
const MOST_BYTES: usize = 400 << 20;

pub(super) fn check_size(text: &str) -> io::Result<()> {
    let refusal = || {
        format!(
            "it would be more than {} MB, the limit for this format; PDF, Excel and CSV have none",
            MOST_BYTES >> 20
        )
    };
    if text.len() > MOST_BYTES { Err(io::Error::other(refusal())) } else { Ok(()) }
}

pub(super) enum Piece<'a> {
    Text(&'a str),
    Tab,
    /// Word would always print the character itself.
    SoftHyphen,
    NewParagraph,
    /// The instruction of a field that the word processor works out.
    Field(&'static str),
}

pub(super) fn pieces(text: &str, part: Part) -> impl Iterator<Item = Piece<'_>> {
    let is_special = |letter: char| letter.is_control() || letter == '\u{ad}';
    text.split_inclusive(is_special).flat_map(move |run| {
        let words = run.trim_end_matches(is_special);
        let end = match run[words.len()..].chars().next() {
            Some('\t') => Some(Piece::Tab),
            Some('\u{ad}') => Some(Piece::SoftHyphen),
            Some('\n') => Some(Piece::NewParagraph),
            Some(PAGE) if part != Part::Body => Some(Piece::Field("PAGE")),
            Some(PAGES) if part != Part::Body => Some(Piece::Field("NUMPAGES")),
            _ => None,
        };
        [(!words.is_empty()).then_some(Piece::Text(words)), end].into_iter().flatten()
    })
}

/// In twips: the indents of the left side, of the first line from that, and of the right side.
pub(super) fn indents(tile: &Tile) -> [i32; 3] {
    let format = tile.shown.format;
    [
        tile.indent + format.start_indent,
        format.first_indent - format.start_indent,
        format.padding + format.end_indent,
    ]
    .map(|length| length.0)
}

/// Whether its first letter is Hebrew or Arabic.
pub(super) fn is_right_to_left(text: &str) -> bool {
    let first = text.chars().find(|letter| letter.is_alphabetic());
    matches!(first, Some('\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fefc}'))
}

/// In twips from the cell's left edge.
pub(super) fn tab_stops(tile: &Tile) -> Vec<(i32, TabStop)> {
    let tabs = Tabs::parse(&tile.shown.format.tab_stops).unwrap_or_default();
    tabs.stops().iter().map(|(at, kind)| ((*at + tile.indent).0, *kind)).collect()
}
