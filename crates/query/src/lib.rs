//! From a report's tables and links to one set of rows.
//!
//! [`plan`] says what to ask each database for, [`sql`] puts that in a dialect, [`load`] keeps the
//! answers as saved data, and [`Rows`] joins whatever was not joined by a database.

mod checking;
mod comparing;
mod constants;
mod details;
mod error;
mod grouping;
mod inputs;
mod join;
mod order;
mod planning;
mod printings;
mod rows;
mod saved;
mod selection;
pub mod sql;
pub mod universe;
mod warnings;

use beryl_formula::{ReportFormulas, Surroundings};
use beryl_model::{FieldRef, Report};
use beryl_value::Value;

pub use beryl_query_model::query::{Fetch, Plan, Reduce};
pub use checking::{command_problems, doubtful_parameters};
pub use details::Details;
pub use error::{LoadError, PlanError};
pub use inputs::table;
pub use order::tables_in_use;
pub use planning::{add_columns, plan};
pub use printings::{MAX_PRINTINGS, fetches_for, load_printings};
pub use rows::Rows;
pub use saved::{
    belongs, encode_batch, has_other_rows, load, mark_restricted, nested_name, origin_of,
    read_stream, rename_field, saved_name, staleness, within,
};
pub use warnings::warnings;

/// The connection of a table that has been cut loose from its source, so that it has only its saved
/// rows. No server can have one of this name.
pub const DETACHED: &str = "...";

/// The most rows that a local join may give.
pub const MAX_JOINED_ROWS: usize = 20_000_000;

/// A report, and what it uses.
#[derive(Clone, Copy)]
pub struct Needs<'a> {
    pub report: &'a Report,
    pub formulas: &'a ReportFormulas,
    /// Every field that it reads, directly or not, spelt as it is defined.
    pub fields: &'a [FieldRef],
    pub surroundings: &'a Surroundings,
    /// The parameters that a subreport's links fill. `None` is a value that each printing gives.
    pub linked: &'a [(String, Option<Value>)],
}
