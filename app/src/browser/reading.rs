//! Has a worker read files: data, reports and samples.

use beryl_model::{Report, TableDef};
use beryl_protocol::{ImportNote, Reply, Request};
use web_sys::Blob;

use super::files::{self, Named};
use super::worker::{Failure, Worker};

/// What a worker made of a data file.
pub struct DataRead {
    pub table: TableDef,
    pub rows: u32,
    pub notes: Vec<String>,
    /// The user should see the import dialog first.
    pub doubtful: bool,
}

pub fn unexpected() -> Failure {
    Failure::Failed(
        "The report engine gave an answer that this version does not know. Reload the page."
            .to_owned(),
    )
}

/// Reads a data file into a worker's saved data.
pub async fn read_data(
    worker: &Worker,
    file: &Named,
    replace: Option<TableDef>,
) -> Result<DataRead, Failure> {
    match worker
        .call(Request::ReadFile { file_name: file.name.clone(), replace }, Some(&file.blob))
        .await?
        .reply
    {
        Reply::Table { table, rows, notes, doubtful } => {
            Ok(DataRead { table, rows, notes, doubtful })
        }
        _ => Err(unexpected()),
    }
}

/// The path of the file that a table reads.
pub fn source_path(table: &TableDef) -> &str {
    table.source.path().unwrap_or_default()
}

pub async fn unpack(
    worker: &Worker,
    file: &Named,
) -> Result<(Report, Option<Blob>, Vec<ImportNote>), Failure> {
    let answer =
        worker.call(Request::Unpack { file_name: file.name.clone() }, Some(&file.blob)).await?;
    let data = answer.blob();
    match answer.reply {
        Reply::Report(report) => Ok((*report, data, Vec::new())),
        Reply::Imported(report, notes) => Ok((*report, data, notes)),
        _ => Err(unexpected()),
    }
}

/// Fetches a sample, and reads its data into a worker.
pub async fn load_sample(worker: &Worker, name: &str) -> Result<Report, Failure> {
    // A cube has no file, so its cells are saved with the report.
    let extension = if name.starts_with("olap") { "berylz" } else { "beryl" };
    let (report, saved, _) =
        unpack(worker, &files::fetch(&format!("samples/{name}.{extension}")).await?).await?;
    worker.call(Request::LoadData, saved.as_ref()).await?;
    for table in report.all_tables().into_iter().filter(|table| table.source.path().is_some()) {
        read_data(
            worker,
            &files::fetch(&format!("samples/{}", source_path(table))).await?,
            Some(table.clone()),
        )
        .await?;
    }
    Ok(report)
}

/// The files in `samples/data/` that make a report by themselves.
pub const SAMPLE_TABLES: &[(&str, &str)] = &[
    ("customers", "Names, addresses and last year's sales"),
    ("sales", "Order lines with customer and product"),
    ("products", "The catalogue, with prices"),
    ("employees", "Staff and their managers"),
];
