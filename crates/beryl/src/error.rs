//! Why a report could not be opened, given its data or exported.

use std::io;
use std::path::PathBuf;

use crate::Problem;

/// Why a report could not be opened, given its data or exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A report's file or a data file could not be read.
    #[error("cannot read {}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A file is not a report that Beryl can open.
    #[error("{file}: {cause}")]
    InvalidReport {
        /// The file's name.
        file: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A data file is damaged, or does not have the fields of its table.
    #[error("{file}: {cause}")]
    InvalidData {
        /// The file's name.
        file: String,
        /// What is wrong, with the line and the column where there are such.
        cause: String,
    },
    /// A DataSet is damaged, or has a value that does not fit its field.
    #[error("the DataSet: {cause}")]
    InvalidDataSet {
        /// The table at fault, as the DataSet names it.
        table: Option<String>,
        /// The row at fault, from 1.
        row: Option<u32>,
        /// The column at fault.
        column: Option<String>,
        /// What is wrong, with those three.
        cause: String,
    },
    /// The report has no table of that name.
    #[error("the report has no table {name}; it has {}", listed(known))]
    UnknownTable {
        /// The name that was given.
        name: String,
        /// The tables of the report and its subreports.
        known: Vec<String>,
    },
    /// The report has no such parameter, or the parameter does not take those values.
    #[error("{cause}")]
    InvalidParameter {
        /// The name that was given.
        name: String,
        /// Why it was refused.
        cause: String,
    },
    /// Beryl has no such locale.
    #[error("{cause}")]
    UnknownLocale {
        /// Which was asked for, and those that there are.
        cause: String,
    },
    /// The report reads a database, and its saved rows do not serve.
    #[error("{cause} Give each of its tables a data file.")]
    NeedsDatabase {
        /// Why they do not.
        cause: String,
    },
    /// The report has errors. Its warnings are listed with them.
    #[error("the report has errors: {}", errors(.0))]
    Problems(Vec<Problem>),
    /// A font that Beryl ships is not inside this program.
    #[error("this program was built without the font {name}; `make build` includes it")]
    MissingFont {
        /// The font's name.
        name: String,
    },
    /// A font inside this program is damaged.
    #[error("{file} is not a font file that Beryl can use")]
    InvalidFont {
        /// The font's file name.
        file: String,
    },
    /// The format cannot hold the report, or the pages that were asked for are not there.
    #[error("{cause}")]
    Unexportable {
        /// Which of those it is.
        cause: String,
    },
    /// The output refused the bytes.
    #[error(transparent)]
    Write(io::Error),
    /// A thread ended before it had drawn its pages.
    #[error("a thread that draws pages failed")]
    Thread,
    /// The export was told to stop.
    #[error("the export was cancelled")]
    Cancelled,
}

fn listed(names: &[String]) -> String {
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

fn errors(problems: &[Problem]) -> String {
    let errors = problems.iter().filter(|problem| problem.is_error());
    errors.map(Problem::to_string).collect::<Vec<_>>().join(" ")
}
