//! Reads a field's value as HTML or RTF. Only text and its style are kept: nothing is fetched, run
//! or linked.

mod html;
mod rtf;

use beryl_model::{Markup, Styling};

use crate::text::TextBlock;

/// Styles nested deeper than this are ignored.
const DEEPEST: usize = 64;

/// Appends the text to a block. Plain text, and what only claims to be RTF, goes in as it is.
pub(crate) fn write(block: &mut TextBlock, text: &str, markup: Markup, size: f64) {
    match markup {
        Markup::Html => html::write(block, text, size),
        Markup::Rtf if text.trim_start().starts_with("{\\rtf") => {
            rtf::write(block, text.trim_start())
        }
        Markup::Rtf | Markup::None | Markup::Picture => return block.text.push_str(text),
    }
    block.text.truncate(block.text.trim_end().len());
    block.style(Styling::default());
}

/// The character for a byte of Windows-1252, which RTF writes and old HTML refers to.
fn windows_letter(code: u32) -> Option<char> {
    match code {
        0x80..=0x9f => "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ".chars().nth(code as usize - 0x80),
        _ => char::from_u32(code),
    }
}
