//! Why a report's queries cannot be planned, or their answers read.

use beryl_data::SavedError;
use beryl_model::ParameterError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlanError {
    #[error("The record selection has an error.")]
    InvalidSelection,
    #[error("There is no parameter {{?{0}}}.")]
    UnknownParameter(String),
    #[error(transparent)]
    InvalidParameter(ParameterError),
    #[error("A link uses {0}, which is not there.")]
    UnknownLinkField(String),
    #[error(
        "its queries take {{?{0}}}, whose value is known only as the pages are laid out. Link it \
         by a field."
    )]
    ErraticLink(String),
    #[error(
        "its queries would be run for more than {} values of its links. Use the links in its \
         record selection instead.",
        crate::MAX_PRINTINGS
    )]
    TooManyPrintings,
    #[error("{argument}, which {table} uses, has no value before records are read.")]
    ArgumentNeedsRecords { argument: String, table: String },
    #[error(
        "{argument}, which {table} uses, is a range or an empty date, which SQL has no value \
         for."
    )]
    ArgumentBeyondSql { argument: String, table: String },
    #[error("In {name}: {cause}")]
    InSubreport { name: String, cause: Box<PlanError> },
}

/// For a caller that only passes the message on.
impl From<PlanError> for String {
    fn from(error: PlanError) -> String {
        error.to_string()
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LoadError {
    #[error("The connection ended before all the rows had come.")]
    CutShort,
    /// The source gave up, and said why.
    #[error("{0}")]
    Failed(String),
    #[error(transparent)]
    Damaged(#[from] SavedError),
    #[error("The saved data has changed.")]
    SavedDataChanged,
}

/// For a caller that only passes the message on.
impl From<LoadError> for String {
    fn from(error: LoadError) -> String {
        error.to_string()
    }
}

/// Why a database cannot do a report's grouping. Each message completes the sentence "Grouping is not
/// done on the server: ...".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Ungroupable {
    #[error("part of the selection is run here")]
    LocalSelection,
    #[error("the tables are joined here")]
    LocalJoin,
    #[error("a procedure, or a Command that is more than a plain SELECT, is run as it is")]
    RunAsItIs,
    #[error("only a database can do it")]
    NotADatabase,
    #[error("the Details are shown")]
    DetailsShown,
    #[error("the report selects distinct records, or converts nulls")]
    DistinctOrConverted,
    #[error("a running total, a saved data selection or a group's order needs the records")]
    FollowsRecords,
    #[error("a chart summarises a formula that runs while printing")]
    SumsWhilePrinting,
    #[error("{0} is not a database field")]
    NotADatabaseField(String),
    #[error("{0} is grouped on both with and without its time")]
    WithAndWithoutTime(String),
    #[error("{0} uses variables, which may follow the records")]
    UsesVariables(String),
    #[error("the report has no groups and no summaries")]
    NothingToGroup,
    #[error("{operation} of {field} needs the records")]
    Summary { operation: String, field: String },
    #[error("{0} is shown, and belongs to a single record")]
    RecordFieldShown(String),
}
