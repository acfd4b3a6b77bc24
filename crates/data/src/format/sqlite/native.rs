//! The SQLite that is built into native programs.

use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB};

use super::{Database, SqlValue};
use crate::error::SqliteError;

type Batch = Vec<Result<Vec<SqlValue>, SqliteError>>;

const BATCH_ROWS: usize = 512;

pub(super) fn open(bytes: &[u8], mut work: u32) -> Result<Database, SqliteError> {
    let connect = || {
        let mut connection = Connection::open_in_memory()?;
        connection.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA temp_store = MEMORY")?;
        connection.deserialize_read_exact(MAIN_DB, bytes, bytes.len(), true)?;
        let is_spent = move || {
            work = work.saturating_sub(1);
            work == 0
        };
        connection.progress_handler(1000, Some(is_spent)).map(|()| connection)
    };
    let connection = Arc::new(Mutex::new(connect().map_err(explain)?));
    Ok(Box::new(move |sql| {
        // A statement borrows its connection, so it lives on a thread, which ends when the rows are
        // dropped.
        let connection = connection.clone();
        let sql = sql.to_owned();
        let (sender, batches) = sync_channel(4);
        std::thread::spawn(move || {
            if let Err(error) =
                run(&connection.lock().unwrap_or_else(PoisonError::into_inner), &sql, &sender)
            {
                sender.send(vec![Err(explain(error))]).ok();
            }
        });
        Ok(Box::new(batches.into_iter().flatten()))
    }))
}

fn explain(error: rusqlite::Error) -> SqliteError {
    SqliteError::from_message(error.to_string())
}

fn run(connection: &Connection, sql: &str, sender: &SyncSender<Batch>) -> rusqlite::Result<()> {
    let mut statement = connection.prepare(sql)?;
    let width = statement.column_count();
    let mut rows = statement
        .query_map([], |row| (0..width).map(|index| row.get_ref(index).map(value)).collect())?;
    loop {
        let batch = rows
            .by_ref()
            .take(BATCH_ROWS)
            .map(|row| row.map(Ok))
            .collect::<rusqlite::Result<Batch>>()?;
        if batch.is_empty() || sender.send(batch).is_err() {
            return Ok(());
        }
    }
}

fn value(value: ValueRef) -> SqlValue {
    match value {
        ValueRef::Null => SqlValue::Null,
        ValueRef::Integer(number) => SqlValue::Integer(number),
        ValueRef::Real(number) => SqlValue::Real(number),
        ValueRef::Text(bytes) => SqlValue::Text(String::from_utf8_lossy(bytes).into_owned()),
        ValueRef::Blob(bytes) => SqlValue::from_bytes(bytes),
    }
}
