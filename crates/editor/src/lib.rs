//! The designer without a DOM: commands on a report, undo, selection, and pointer gestures.
//!
//! Each command is a method of [`Editor`], makes one undo step, and changes nothing when it fails.

mod arrange;
mod clipboard;
mod defaults;
mod editor;
mod fields;
mod formatting;
mod gesture;
mod groups;
mod guidelines;
mod highlights;
mod hit;
mod insert;
pub mod linking;
mod operand;
mod placement;
mod rules;
mod sections;
mod sheet;
mod snap;
pub mod tables;
mod text;
mod tracker;
mod wizard;

pub use arrange::{Alignment, Axis, Lock};
pub use defaults::heading_text;
pub use editor::{Draft, EditError, Editor, Outcome, Selection};
pub use fields::{Kinds, full_label};
pub use gesture::{Feedback, Pointer, Released, Tool};
pub use groups::GroupChoice;
pub use highlights::{Highlight, Look};
pub use hit::{Handle, Hit};
pub use rules::{Comparison, Operands, Rule, Rules};
pub use sheet::{Band, Point, Sheet};
pub use snap::Guide;
pub use text::{Part, Piece};
pub use wizard::{Standard, blank_report};
