//! Gives a report's tables their rows from data files.

use std::path::{Path, PathBuf};

use beryl_data::{Reader, SavedData};
use beryl_model::{Report, Source, TableDef, same_name};

use crate::Error;

/// Reads a whole file, and names it in the error.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    std::fs::read(path).map_err(|source| Error::Read { path: path.to_owned(), source })
}

/// The file that a table names, beside its report, unless the data has its rows already.
pub fn unread_file(report_path: &Path, table: &TableDef, data: &SavedData) -> Option<PathBuf> {
    let Source::File { path, .. } = &table.source else { return None };
    let folder = report_path.parent().unwrap_or(Path::new(""));
    data.table(&table.name).is_none().then(|| folder.join(path))
}

/// Puts a file's rows into the data, and gives the notes on what was guessed or left out.
pub fn load_table(
    data: &mut SavedData,
    table: &TableDef,
    path: &Path,
    bytes: Vec<u8>,
) -> Result<Vec<String>, Error> {
    let loaded = Reader::for_table(&path.to_string_lossy(), bytes, table)
        .and_then(Reader::finish)
        .map_err(|error| Error::InvalidData { file: error.file, cause: error.cause.to_string() })?;
    data.insert(&table.name, loaded.table);
    data.read_at = Some(super::now());
    Ok(loaded.notes)
}

/// Lets a file stand in for a database's table, in subreports too.
pub fn replace_database_table(report: &mut Report, name: &str, path: &Path) {
    for table in &mut report.tables {
        if same_name(&table.name, name) && table.source.path().is_none() {
            table.source = Source::file(path.to_string_lossy());
        }
    }
    for subreport in report.subreports_mut() {
        replace_database_table(&mut subreport.report, name, path);
    }
}
