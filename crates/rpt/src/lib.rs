//! Reads Crystal Reports' `.rpt` files into the model, with their saved data.
//!
//! `file` undoes the layers around the records. `definition` and `layout` map the records of a
//! report, and `saved` those of its rows. `document` puts them together, for the main report and
//! for each subreport.

mod definition;
mod document;
mod file;
mod layout;
mod notes;
mod saved;
mod version;

use beryl_data::SavedData;
use beryl_model::{FileError, Report, Severity};

pub use notes::{Affects, Loss, Note, Status};
pub use version::{Version, version};

/// The most that one `.rpt` file can hold. The model's own limits apply too.
pub mod limits {
    pub const FILE_BYTES: usize = 256 << 20;
    /// What its streams may expand to, together.
    pub const EXPANDED_BYTES: usize = 1 << 30;
    /// What the definition of the report, or of one subreport, may expand to.
    pub const DEFINITION_BYTES: usize = 32 << 20;
    /// What describes the tables of one report of version 7 or 8.
    pub const OLD_TABLES_BYTES: usize = 8 << 20;
    pub const STREAMS: usize = 20_000;
    pub const SUBREPORTS: usize = 500;
    /// Saved rows times their fields.
    pub const CELLS: usize = 30_000_000;
}

/// What a file held.
#[derive(Debug)]
pub struct Import {
    pub report: Report,
    pub data: SavedData,
    /// What did not carry over as it was, the gravest first.
    pub notes: Vec<Note>,
}

impl Import {
    /// The notes, and one more for each error in a formula or a Command. [`Status::of`] sums them up.
    pub fn findings(&self) -> Vec<Note> {
        let problems = beryl_formula::check(&self.report).into_iter();
        let problems = problems.chain(beryl_query::command_problems(&self.report));
        let errors = problems.filter(|problem| problem.severity == Severity::Error);
        let errors = errors.map(|error| Note {
            affects: Affects::Figures,
            loss: Loss::Error,
            place: error.place.describe(&self.report),
            message: error.message,
        });
        notes::ranked(errors.chain(self.notes.iter().cloned()))
    }
}

/// The caller puts the file's name in front.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RptError {
    #[error("it is not a Crystal Reports file")]
    Foreign,
    #[error("it was saved by Crystal Reports 6 or older. Save it again with version 7 or later")]
    Old,
    #[error("the file is damaged or cut short ({0})")]
    Damaged(String),
    #[error("the file has {0}, which is the limit")]
    TooLarge(String),
    #[error(transparent)]
    Invalid(#[from] FileError),
}

type Result<T, E = RptError> = std::result::Result<T, E>;

fn damaged(cause: impl std::fmt::Display) -> RptError {
    RptError::Damaged(cause.to_string())
}

/// Whether a file is to be read by [`import`]: it begins as one does, or is named as one is.
pub fn is_rpt(file_name: &str, bytes: &[u8]) -> bool {
    let named = file_name
        .rsplit_once('.')
        .is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("rpt"));
    named || bytes.starts_with(file::SIGNATURE)
}

/// The report is valid, though its formulas may have errors. No user name or password is read.
pub fn import(bytes: &[u8]) -> Result<Import> {
    let mut import = document::read(file::Archive::open(bytes)?)?;
    let doubts: Vec<Note> = import.report.with_subreports().into_iter().flat_map(doubts).collect();
    import.notes = notes::ranked(import.notes.into_iter().chain(doubts));
    Ok(import)
}

/// For the parameters of a report's Commands that may be meant as SQL.
fn doubts(report: &Report) -> impl Iterator<Item = Note> {
    report.tables.iter().flat_map(move |table| {
        beryl_query::doubtful_parameters(report, table).into_iter().map(|name| Note {
            affects: Affects::Figures,
            loss: Loss::Approximated,
            place: format!("Table {}", table.name),
            message: format!(
                "Crystal pastes {{?{name}}} into the Command as SQL, and Beryl sends it as a text. \
                 If it names a column, put the database's quotes for a name around it."
            ),
        })
    })
}
