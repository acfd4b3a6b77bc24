//! Why a query, or one of its conditions, cannot be written as SQL.

use beryl_value::Kind;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SqlError {
    #[error("The query has no table.")]
    NoTable,
    #[error("The query has no column.")]
    NoColumn,
    #[error(
        "{alias} can only be run by itself, so the database cannot join it, group it or work out \
         an SQL Expression from it."
    )]
    WholeInSelect { alias: String },
    #[error("The Command {alias} is given more values than the database takes.")]
    TooManyValues { alias: String },
    #[error("The database has no column for {field}. Use Verify Database to map it to another.")]
    MissingColumn { field: String },
    #[error(
        "{field} is a {wanted} in the report but a {found} in the database. Use Verify Database."
    )]
    ChangedType { field: String, wanted: Kind, found: Kind },
    #[error("{field} {cause}.")]
    InvalidExpression { field: String, cause: SqlTextError },
    #[error("{field} cannot use a parameter; a Command can.")]
    ParameterInExpression { field: String },
    #[error("The Command {alias} {cause}.")]
    InvalidCommand { alias: String, cause: SqlTextError },
    #[error("{{?{parameter}}} has no value.")]
    MissingValue { parameter: String },
    #[error("{path} is a file, not a part of a database.")]
    FileSource { path: String },
    #[error("{alias} is {described}, which this connection cannot read.")]
    ForeignSource { alias: String, described: String },
    /// A condition is left out of a query that gives totals.
    #[error("{note} Turn off Perform Grouping on Server, or change the selection.")]
    UnsentInGrouped { note: String },
    /// A condition is left out of a query whose rows nothing selects again.
    #[error("{note}")]
    UnsentInNested { note: String },
    #[error(transparent)]
    Unsendable(#[from] Unsendable),
}

/// Why SQL would not test a value as a formula does. Each message completes the sentence "It is not
/// sent to the database: ...".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Unsendable {
    #[error("it has too many values")]
    TooManyValues,
    #[error("it has too many different letters")]
    TooManyLetters,
    #[error("{field} is stored inexactly")]
    Inexact { field: String },
    #[error("{field} is binary")]
    Binary { field: String },
    #[error("{field} is not text")]
    NotText { field: String },
    #[error("this database keeps dates as text")]
    DatesAsText,
    #[error("texts in two columns are compared by the database's own rules")]
    TwoTextColumns,
    #[error("an ODBC source compares text by its own rules")]
    UnknownCollation,
    #[error("the database's encoding may lack its letters")]
    NarrowEncoding,
    #[error("the database takes an empty text for a null")]
    EmptyText,
    #[error("it orders letters beyond ASCII")]
    OrderBeyondAscii,
}

/// What is wrong with SQL that a user wrote. Each message completes a sentence about that SQL.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SqlTextError {
    #[error("must be a query or the call of a procedure")]
    NotAQuery,
    #[error("must be one statement")]
    SeveralStatements,
    #[error("has a quote, comment or bracket that is not closed")]
    Unclosed,
    #[error("has a stray bracket")]
    StrayBracket,
    #[error("has a parameter inside a longer text; join the pieces in SQL instead")]
    ParameterInText,
    #[error("cannot use INTO, since it may only read")]
    Into,
    /// With the first words of the statement.
    #[error("has {0}, but it may only read, and fill temporary tables")]
    Changes(String),
    #[error(
        "puts SQL together as it runs, which Beryl cannot check. Move that into a stored procedure"
    )]
    Dynamic,
    #[error("has GO, which is not SQL. Take it out")]
    Go,
    #[error(
        "uses {{?{0}}} as a name or a piece of SQL, so the value must be one of that parameter's \
         static list"
    )]
    Unlisted(String),
    #[error("uses {{?{0}}}, which is not a parameter")]
    UnknownParameter(String),
    #[error("uses {{?{0}}}, which is a range. Use one parameter for each end")]
    Range(String),
}
