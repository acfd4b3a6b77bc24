//! A report's texts and their translations: which there are, which are missing, how they follow an
//! edit, and the files that translators are given.

mod exchange;
mod following;
mod status;
mod texts;

pub use exchange::{ImportError, Imported, export, import};
pub use following::{follow_edit, gather_from_subreports};
pub use status::{Status, statuses, warning};
pub use texts::{Text, texts};
