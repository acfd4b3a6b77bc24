//! Why a data file or a zip file cannot be read. Each message follows the file's name.

use beryl_value::Kind;

use crate::limits;
use crate::read::quoted;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}: {cause}")]
pub struct ReadError {
    pub file: String,
    pub cause: DataError,
}

/// What is wrong with a data file. A `place` is a line, a row or a record, with its number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DataError {
    #[error("the file is empty")]
    Empty,
    #[error("there is no data in it")]
    NoData,
    #[error(
        "this is not a data file that Beryl reads. It reads delimited text such as CSV, Excel and \
         OpenDocument workbooks, JSON, XML, dBASE, SQLite and Access"
    )]
    UnknownFormat,
    #[error("the file is in UTF-32. Save it as UTF-8")]
    Utf32,
    #[error("{} is not a known encoding; try utf-8, utf-16 or windows-1252", quoted(.0))]
    UnknownEncoding(String),
    /// `part` is what the format calls a table.
    #[error("there is no {part} {}. The {part}s are: {known}", quoted(name))]
    NoSuchTable { part: &'static str, name: String, known: String },
    #[error("there is no column “{name}”, which the table {table} needs. The columns are: {known}")]
    NoSuchColumn { name: String, table: String, known: String },
    #[error("there is no column “{name}” to unpivot after. The columns are: {known}")]
    NoUnpivotColumn { name: String, known: String },
    #[error("no column of numbers comes after “{0}”, so there is nothing to unpivot")]
    NothingToUnpivot(String),
    #[error("{has} has the column “{column}” and {lacks} does not, so they cannot be one table")]
    OtherHeadings { column: String, has: String, lacks: String },
    /// In one of several files or sheets.
    #[error("in {part}: {cause}")]
    InPart { part: String, cause: Box<DataError> },
    #[error("{place} has no headings")]
    NoHeadings { place: String },
    #[error("{place}, column “{column}”: {} is not a {kind}", quoted(value))]
    WrongType { place: String, column: String, value: String, kind: Kind },
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Delimited(#[from] DelimitedError),
    #[error("line {line}, column {column}: {cause}")]
    Json { line: usize, column: usize, cause: JsonError },
    #[error(transparent)]
    Xml(#[from] XmlError),
    #[error(transparent)]
    Workbook(#[from] WorkbookError),
    #[error(transparent)]
    Archive(#[from] ArchiveError),
    #[error(transparent)]
    Dbase(#[from] DbaseError),
    #[error(transparent)]
    Sqlite(#[from] SqliteError),
    #[error(transparent)]
    Access(#[from] AccessError),
}

/// The one of the [`limits`] that a file passes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LimitError {
    #[error("the file is larger than {} MB, the limit for a data file", limits::FILE_BYTES >> 20)]
    FileSize,
    #[error("there are more than {} files, the limit for one table", limits::FILES)]
    Files,
    #[error("there is more than {} MB of text, the limit", limits::FILE_BYTES >> 20)]
    TextSize,
    #[error("the cells come to more than {} MB, the limit", limits::FILE_BYTES >> 20)]
    SheetSize,
    #[error("there are more than {} million cells, the limit", limits::CELLS / 1_000_000)]
    Cells,
    #[error("there are more than {} columns, the limit", limits::COLUMNS)]
    Columns,
    #[error("line {line} has more than {} columns, the limit", limits::COLUMNS)]
    ColumnsInLine { line: usize },
    #[error("line {line}: the data is nested more than {} deep, the limit", limits::DEPTH)]
    Depth { line: usize },
    #[error("line {line}: the file has too many names or values to be read as a table")]
    Nodes { line: usize },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DelimitedError {
    #[error("{0:?} cannot be the separator")]
    InvalidSeparator(char),
    #[error(
        "line {line}: the quote before {} is never closed. The file may have been cut short",
        quoted(value)
    )]
    UnclosedQuote { line: usize, value: String },
    #[error(
        "line {line} has {values} values for {columns} columns, so {} belongs to none. Put quotes \
         around any value that contains the separator",
        quoted(extra)
    )]
    ExtraValue { line: usize, values: usize, columns: usize, extra: String },
    #[error(
        "line {line} has more values than columns, and has a backslash before a quote. In CSV, a \
         quote inside a value is written twice instead"
    )]
    Backslash { line: usize },
    #[error(
        "{place} stops before its last column, so the file seems to have been cut short. To leave \
         that line out, set the footer rows to 1"
    )]
    CutShort { place: String },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum JsonError {
    #[error("this is not valid JSON; expected {expected}, but found {}", quoted(found))]
    Unexpected { expected: &'static str, found: String },
    #[error("the file ends too early; it may have been cut short")]
    CutShort,
    #[error("this text has no closing quote; the file may have been cut short")]
    UnclosedText,
    #[error("{} has a backslash that JSON does not allow", quoted(.0))]
    InvalidEscape(String),
    #[error("the data is nested more than {} deep, the limit", limits::DEPTH)]
    TooDeep,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum XmlError {
    #[error("line {line}: this is not valid XML ({cause})")]
    Invalid { line: usize, cause: String },
    #[error("line {line}: &{name}; is not one of XML's own entities, and no others are expanded")]
    UnknownEntity { line: usize, name: String },
    #[error("line {line}: the file ends too early; it may have been cut short")]
    CutShort { line: usize },
    #[error(
        "this is a web page or an Excel 2003 XML workbook. Open it in a spreadsheet program, and \
         save it as xlsx or CSV"
    )]
    Document,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WorkbookError {
    #[error("the workbook has a password. Save a copy without one")]
    Password,
    #[error("the workbook is damaged or cut short ({0})")]
    Damaged(String),
    #[error("this zip file is not a workbook. If the data is inside it, unzip it first")]
    OtherZip,
    #[error("the workbook has no sheets")]
    NoSheets,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArchiveError {
    #[error("the file is damaged or cut short ({0})")]
    DamagedDirectory(String),
    #[error("the file is damaged ({0})")]
    DamagedPart(String),
    #[error("the file has a password")]
    Password,
    #[error("the file expands to more than {} MB, the limit", limit >> 20)]
    TooLarge { limit: u64 },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DbaseError {
    #[error("the file is cut short inside its header")]
    ShortHeader,
    #[error("the file is damaged: its fields do not fit its records")]
    FieldsTooWide,
    #[error("the file is cut short: it should have {expected} records, and has {found}")]
    MissingRecords { expected: usize, found: usize },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SqliteError {
    #[error("SQLite is not available here")]
    NotInstalled,
    /// The host could not load SQLite or open the file, and says why.
    #[error("{0}")]
    HostFailed(String),
    #[error("the database has no tables")]
    NoTables,
    #[error("the view takes too much work to read; it may never end")]
    Interrupted,
    #[error("the file is damaged or cut short ({0})")]
    Damaged(String),
    #[error("SQLite cannot read it ({0})")]
    Refused(String),
}

impl SqliteError {
    /// From SQLite's own message, which is all that a browser's SQLite gives.
    pub fn from_message(message: String) -> SqliteError {
        if message.contains("interrupt") {
            SqliteError::Interrupted
        } else if message.contains("malformed") || message.contains("not a database") {
            SqliteError::Damaged(message)
        } else {
            SqliteError::Refused(message)
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AccessError {
    #[error("the database is encrypted. In Access, save a copy without its password")]
    Encrypted,
    #[error("the database is damaged ({0}). Use Compact and Repair in Access")]
    Damaged(String),
    #[error("{count} rows of {} are damaged. Use Compact and Repair in Access", quoted(table))]
    Rows { table: String, count: usize },
    #[error("the file is cut short. Copy it again")]
    CutShort,
    #[error("the database has no tables")]
    NoTables,
    #[error(
        "{} is a query, which only Access can run. Link its tables here, or make a table of it there",
        quoted(.0)
    )]
    Query(String),
    #[error("{} is a link to a table in another database. Open that one", quoted(.0))]
    Linked(String),
}

impl From<jetdb::FileError> for AccessError {
    fn from(error: jetdb::FileError) -> AccessError {
        use jetdb::FileError::*;
        match error {
            PasswordRequired | InvalidPassword | UnsupportedEncryption { .. } => {
                AccessError::Encrypted
            }
            error => AccessError::Damaged(error.to_string()),
        }
    }
}
