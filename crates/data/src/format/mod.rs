//! The kinds of data file, each told by its content and read into a grid of cells.

mod access;
mod dbase;
mod delimited;
pub(crate) mod encoding;
mod job;
mod json;
mod merges;
mod parts;
mod records;
pub(crate) mod scanner;
mod sheet;
mod splitter;
pub mod sqlite;
mod tree;
mod workbook;
pub(crate) mod xml;

use crate::DataError;
use crate::read::append::Part;
use crate::read::grid::Grid;
pub(crate) use job::{Feed, Job};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FileFormat {
    #[default]
    Delimited,
    Workbook,
    Json,
    Xml,
    Dbase,
    Sqlite,
    Access,
}

impl FileFormat {
    pub fn name(self) -> &'static str {
        ["Delimited text", "Workbook", "JSON", "XML", "dBASE", "SQLite", "Access"][self as usize]
    }

    /// What one of its tables is called.
    pub fn part(self) -> &'static str {
        match self {
            FileFormat::Workbook => "sheet",
            FileFormat::Json | FileFormat::Xml => "list",
            FileFormat::Delimited | FileFormat::Dbase | FileFormat::Sqlite | FileFormat::Access => {
                "table"
            }
        }
    }
}

/// The extension only settles what the content leaves open, as files are often misnamed.
async fn read(extension: &str, bytes: Vec<u8>, job: &mut Job) -> Result<Vec<Part>, DataError> {
    if workbook::is_workbook(&bytes) {
        job.found.format = FileFormat::Workbook;
        return workbook::read(&bytes, job).await;
    }
    let grid = read_one(extension, bytes, job).await?;
    Ok(vec![parts::shaped(grid, job).await?])
}

async fn read_one(extension: &str, bytes: Vec<u8>, job: &mut Job) -> Result<Grid, DataError> {
    if bytes.is_empty() {
        return Err(DataError::Empty);
    } else if sqlite::is_sqlite(&bytes) {
        job.found.format = FileFormat::Sqlite;
        return sqlite::read(bytes, job).await;
    } else if access::is_access(&bytes) {
        job.found.format = FileFormat::Access;
        return access::read(bytes, job).await;
    } else if dbase::is_dbase(&bytes) {
        job.found.format = FileFormat::Dbase;
        return dbase::read(&bytes, job).await;
    }
    let decoded = encoding::decode(bytes, job.options.encoding.as_deref())?;
    job.found.options.encoding = Some(decoded.encoding);
    job.notes.extend(decoded.note);
    let text = unfenced(decoded.text);
    job.found.format = text_format(extension, &text);
    match job.found.format {
        FileFormat::Json => records::read(json::parse(&text, job).await?, job).await,
        FileFormat::Xml => records::read(xml::parse(&text, job).await?, job).await,
        _ => delimited::read(&text, job).await,
    }
}

/// Blanks the fences around text that was copied from Markdown, leaving the lines their numbers.
fn unfenced(mut text: String) -> String {
    if text.starts_with("```") && text.trim_end().ends_with("\n```") {
        text.truncate(text.trim_end().len() - 3);
        text.drain(..text.find('\n').unwrap_or(0));
    }
    text
}

fn text_format(extension: &str, text: &str) -> FileFormat {
    let mut start = text.chars().filter(|letter| !letter.is_whitespace());
    let is_delimited = matches!(extension, "csv" | "tsv" | "tab" | "psv");
    match (start.next(), start.next()) {
        (Some('<'), Some('?' | '!')) => FileFormat::Xml,
        (Some('<'), Some(letter)) if letter.is_alphabetic() && !is_delimited => FileFormat::Xml,
        (Some('['), Some('{' | '[')) | (Some('{'), Some('"')) => FileFormat::Json,
        _ if matches!(extension, "json" | "jsonl" | "ndjson") => FileFormat::Json,
        _ if extension == "xml" => FileFormat::Xml,
        _ => FileFormat::Delimited,
    }
}
