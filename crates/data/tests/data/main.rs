//! Data files read as people save them, and saved data.
#![cfg(test)]

mod access;
mod binary;
mod cells;
mod data_sets;
mod delimited;
mod dressed;
mod kept;
mod reshaping;
mod saved;
mod totals;
mod trees;

use beryl_data::{Loaded, ReadError, Reader, Table};
use beryl_model::ReadOptions;

fn attempt(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    Reader::new(name, bytes.as_ref().to_vec(), options)?.finish()
}

#[track_caller]
fn read(name: &str, bytes: impl AsRef<[u8]>) -> Loaded {
    attempt(name, bytes, &ReadOptions::default()).unwrap()
}

/// A file under `files/kept`.
fn kept(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/files/kept/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    attempt(name, bytes, &ReadOptions::default()).unwrap_err().to_string()
}

fn table(name: &str) -> ReadOptions {
    ReadOptions { table: Some(name.to_owned()), ..ReadOptions::default() }
}

/// The headings with their types, then each row. A null is `∅`.
fn lines(table: &Table) -> Vec<String> {
    let headings: Vec<_> =
        table.fields().iter().map(|field| format!("{}:{}", field.name, field.kind)).collect();
    let row = |row| {
        table.columns().iter().map(|column| column.plain_text(row).unwrap_or("∅".into())).collect()
    };
    [headings]
        .into_iter()
        .chain((0..table.rows()).map(row))
        .map(|cells: Vec<String>| cells.join("|"))
        .collect()
}

#[track_caller]
fn assert_noted(loaded: &Loaded, words: &str) {
    assert!(
        loaded.notes.iter().any(|note| note.contains(words)),
        "no note has {words:?}: {:#?}",
        loaded.notes
    );
}

#[track_caller]
fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "{text:?} lacks {words:?}");
}
