//! The whole store in one zip file, which restores to either database.
//!
//! `backup.json` has the store's version, its keys and its tables. `NAME.jsonl` has a table's rows,
//! each a JSON array on a line, with bytes in base64.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Seek, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD as BASE64;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::db::Bound;
use super::migrations::{MIGRATIONS, migrate_to, tables};
use super::{On, Store, sql};
use crate::failure::{Failure, Outcome};

const CONTENTS: &str = "backup.json";
/// Tables whose rows are not kept, so that nobody who has since signed out is signed in again.
const PASSING: [&str; 2] = ["sessions", "attempts"];

#[derive(Serialize, Deserialize)]
struct Contents {
    /// How many migrations the store has had.
    version: usize,
    keys: String,
    /// The names of each table's columns.
    tables: BTreeMap<String, Vec<String>>,
}

/// The name of each column, and a null of its type.
async fn columns(on: On<'_>, table: &str) -> Outcome<Vec<(String, Bound)>> {
    let query = match on.is_postgres() {
        true => sql("SELECT column_name::text, data_type::text FROM information_schema.columns
            WHERE table_name::text = $1 AND table_schema = current_schema() ORDER BY ordinal_position"),
        false => sql("SELECT name, lower(type) FROM pragma_table_info($1)"),
    };
    let null = |kind: String| match &*kind {
        "bigint" => Bound::Number(None),
        "boolean" => Bound::Boolean(None),
        "bytea" => Bound::Bytes(None),
        _ => Bound::Text(None),
    };
    Ok(query
        .bind(table)
        .all(on)
        .await?
        .into_iter()
        .map(|(name, kind)| (name, null(kind)))
        .collect())
}

fn to_json(value: Bound) -> Value {
    match value {
        Bound::Text(text) => text.into(),
        Bound::Number(number) => number.into(),
        Bound::Boolean(boolean) => boolean.into(),
        Bound::Bytes(bytes) => bytes.map(|bytes| BASE64.encode(bytes)).into(),
    }
}

fn from_json(null: &Bound, value: Value) -> Option<Bound> {
    Some(match (null, value) {
        (null, Value::Null) => null.clone(),
        (Bound::Text(_), Value::String(text)) => text.into(),
        (Bound::Number(_), Value::Number(number)) => number.as_i64()?.into(),
        (Bound::Boolean(_), Value::Bool(boolean)) => boolean.into(),
        (Bound::Bytes(_), Value::String(text)) => BASE64.decode(text).ok()?.into(),
        _ => return None,
    })
}

fn damaged(cause: impl std::fmt::Display) -> Failure {
    Failure::invalid(format!("it is not a sound backup ({cause})"))
}

fn unwritten(cause: impl std::fmt::Display) -> Failure {
    Failure::invalid(cause.to_string())
}

impl Store {
    /// Of one moment, while servers go on working.
    pub async fn backup(&self, out: impl Write + Seek) -> Outcome<()> {
        let snapshot = self.db.snapshot().await?;
        let on = On::from(&snapshot);
        let version = super::migrations::version(on).await?;
        let mut contents = Contents { version, keys: self.vault.keys()?, tables: BTreeMap::new() };
        let mut zip = ZipWriter::new(out);
        let options = SimpleFileOptions::DEFAULT.large_file(true);
        let options =
            options.compression_method(zip::CompressionMethod::Deflated).compression_level(Some(3));
        for table in tables(version) {
            let (names, nulls): (Vec<_>, Vec<_>) = columns(on, table).await?.into_iter().unzip();
            zip.start_file(format!("{table}.jsonl"), options).map_err(unwritten)?;
            let rows = sql(format!("SELECT \"{}\" FROM {table} WHERE $1", names.join("\", \"")));
            let write = |row: Vec<Bound>| {
                let line = Value::from_iter(row.into_iter().map(to_json)).to_string() + "\n";
                zip.write_all(line.as_bytes()).map_err(unwritten)
            };
            rows.bind(!PASSING.contains(&table)).each(on, &nulls, write).await?;
            contents.tables.insert(table.to_owned(), names);
        }
        zip.start_file(CONTENTS, options).map_err(unwritten)?;
        serde_json::to_writer_pretty(&mut zip, &contents).map_err(unwritten)?;
        zip.finish().map_err(unwritten)?.flush().map_err(unwritten)
    }

    /// Replaces all that the store holds, or changes nothing. Servers see the new contents at once.
    pub async fn restore(&self, file: impl Read + Seek) -> Outcome<()> {
        let mut zip = ZipArchive::new(file).map_err(damaged)?;
        let contents = zip.by_name(CONTENTS).map_err(damaged)?.take(1 << 20);
        let Contents { version, keys, tables: listed } =
            serde_json::from_reader(contents).map_err(damaged)?;
        if version > MIGRATIONS.len() {
            return Err(Failure::invalid("it was made by a newer Beryl"));
        }
        if version == 0 {
            return Err(damaged("it has no tables"));
        }
        let transaction = self.db.begin().await?;
        let on = On::from(&transaction);
        if version < MIGRATIONS.len() {
            for table in tables(MIGRATIONS.len()).into_iter().rev().chain(["migrations"]) {
                on.script(format!("DROP TABLE {table}")).await?;
            }
            migrate_to(on, version).await?;
        }
        for table in tables(version).into_iter().rev() {
            on.script(format!("DELETE FROM {table}")).await?;
        }
        for table in tables(version) {
            let (names, nulls): (Vec<_>, Vec<_>) = columns(on, table).await?.into_iter().unzip();
            if listed.get(table) != Some(&names) {
                return Err(damaged(format!("its table {table} has other columns")));
            }
            let places: Vec<String> = (1..=names.len()).map(|place| format!("${place}")).collect();
            let insert = format!("INSERT INTO {table} VALUES ({})", places.join(", "));
            for line in
                BufReader::new(zip.by_name(&format!("{table}.jsonl")).map_err(damaged)?).lines()
            {
                let row: Vec<Value> =
                    serde_json::from_str(&line.map_err(damaged)?).map_err(damaged)?;
                let values: Option<Vec<Bound>> =
                    nulls.iter().zip(row).map(|(null, it)| from_json(null, it)).collect();
                let values = values.filter(|values| values.len() == nulls.len());
                let values =
                    values.ok_or_else(|| damaged(format!("a row of {table} does not fit it")))?;
                values
                    .into_iter()
                    .fold(sql(insert.clone()), |insert, value| insert.bind(value))
                    .run(on)
                    .await?;
            }
        }
        if on.is_postgres() {
            // It will not alter a table whose references are still to be checked.
            on.script("SET CONSTRAINTS ALL IMMEDIATE").await?;
        }
        migrate_to(on, MIGRATIONS.len()).await?;
        super::deliveries::doubt_all(on).await?;
        super::audit::write(on, None, ["(command line)", "store.restore", "", ""]).await?;
        self.vault.add_keys(&keys)?;
        transaction.commit().await
    }
}
