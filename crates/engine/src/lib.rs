//! Turns a report and its tables into records, groups, summaries and the stream of sections to
//! print.
//!
//! [`Engine`] does pass 1 and gives [`Results`]. A [`Cursor`] then walks them for pass 2, and an
//! [`Evaluator`] gives each field's value where the cursor stands.

mod alerts;
mod alphabet;
mod arrange;
mod bursting;
mod cache;
mod catalog;
mod collation;
mod compiled;
mod counting;
mod cursor;
mod derived;
mod engine;
mod error;
mod evaluator;
mod fetching;
mod grid;
mod hierarchy;
mod intake;
mod late;
mod locale_problems;
mod locales;
mod memo;
mod narrowing;
mod order;
mod outline;
mod period;
mod pivot;
mod print_time;
mod printing;
mod ranks;
mod reading;
mod required;
mod results;
mod rewording;
mod running;
mod stored;
mod stream;
mod subreport;
mod subtotals;
mod summary;
mod tree;
pub mod values;

pub use alerts::Triggered;
pub use bursting::{Crossing, is_inside_groups};
pub use catalog::Slot;
pub use compiled::Compiled;
pub use cursor::{Cursor, Shared, Step};
pub use engine::{Engine, Progress};
pub use error::{ListError, RequiredError, TimeCheck, TimedOut};
pub use evaluator::{Evaluator, PageNumbers, Scope};
pub use fetching::{check_saved_rows, plan, read_databases, staleness};
pub use grid::{Grid, GridCell};
pub use intake::{Filled, Intake};
pub use late::{Ending, Foreseen, PageEnd, PageRecords};
pub use pivot::{Member, Pivot};
pub use printing::lacking_printings;
pub use required::{RequiredRows, fields_behind, missing_answer, parameters_behind, used_fields};
pub use results::Results;
pub use stream::Position;
pub use subreport::{Instance, Nested};
pub use tree::{GroupTree, Node};
