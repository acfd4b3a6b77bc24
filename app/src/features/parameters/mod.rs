//! Parameters: the dialog that defines one, and the panel where the reader gives values.

mod definition;
mod entries;
mod panel;

pub use definition::Definition;
pub use entries::entries_view;
pub use panel::{Panel, Prompts};
