//! Beryl's own words in other languages: catalogues of messages, and numbers spelt out.

mod catalogue;
mod language;
mod placeholders;
pub mod po;
mod spelling;

pub use catalogue::Catalogue;
pub use language::Language;
pub use placeholders::{Piece, fill, pieces, placeholders};
pub use spelling::spell;
