//! SQLite, with an authorizer that keeps a statement to its own file.

use std::path::{Path, PathBuf};

use beryl_http_types::server::{DatabaseObject, Description};
use beryl_query::sql::{Dialect, Native, Routine, Statement, Storage};
use beryl_query_model::query::Constant;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, OpenFlags, params_from_iter};

use super::{Driver, Each, ObjectName, Purpose, add_keys, add_sizes, objects};
use crate::cell::Cell;
use crate::{DatabaseError, DriverError, Outcome, Stop, confine};

/// The rows from which to tell the type of a column that declares none.
const SAMPLE: usize = 200;
const LONGEST_VALUE: i32 = 64 << 20;

const KEYS: &str = "SELECT * FROM (SELECT -1, name, '', '', '' FROM pragma_table_info(?1) \
    WHERE pk ORDER BY pk) UNION ALL
    SELECT id, \"from\", '', \"table\", coalesce(\"to\", (SELECT name \
    FROM pragma_table_info(\"table\") WHERE pk = seq + 1))
    FROM pragma_foreign_key_list(?1)";

pub(super) struct Sqlite {
    connection: Connection,
    stop: Stop,
}

impl Sqlite {
    pub fn open(
        file: &str,
        folder: Option<&Path>,
        purpose: Purpose,
        stop: Stop,
    ) -> Outcome<Sqlite> {
        let path = folder.map_or(Ok(PathBuf::from(file)), |folder| confine(folder, file))?;
        let watched = stop.clone();
        let open = || {
            let (flags, begin) = match purpose {
                Purpose::Reading => (OpenFlags::SQLITE_OPEN_READ_ONLY, "PRAGMA query_only = ON"),
                Purpose::Writing => {
                    (OpenFlags::SQLITE_OPEN_READ_WRITE, "PRAGMA foreign_keys = ON; BEGIN IMMEDIATE")
                }
            };
            let mut connection = Connection::open_with_flags(path, flags)?;
            connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, LONGEST_VALUE)?;
            connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
            // Otherwise a quoted name that is no column is taken for a text.
            connection.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
            connection.execute_batch(&format!(
                "PRAGMA trusted_schema = OFF; {begin}; SELECT count(*) FROM sqlite_schema"
            ))?;
            connection.progress_handler(10_000, Some(move || watched.check().is_err()))?;
            connection.authorizer(Some(authorize))?;
            Ok::<_, rusqlite::Error>(connection)
        };
        let cause = |error: rusqlite::Error| {
            error.sqlite_error().map_or(error.to_string(), |it| {
                rusqlite::ffi::code_to_str(it.extended_code).to_lowercase()
            })
        };
        Ok(Sqlite {
            connection: open().map_err(|error| DriverError::SqliteFile {
                file: file.to_owned(),
                cause: cause(error),
            })?,
            stop,
        })
    }

    fn failure(&self, error: rusqlite::Error) -> DatabaseError {
        let message = if let rusqlite::Error::SqlInputError { msg, .. } = &error {
            msg.clone()
        } else {
            error.to_string()
        };
        self.stop.check().err().unwrap_or(DriverError::Refused(message).into())
    }
}

fn authorize(context: AuthContext) -> Authorization {
    match context.action {
        AuthAction::Attach { .. } | AuthAction::Function { function_name: "load_extension" } => {
            Authorization::Deny
        }
        AuthAction::Pragma { pragma_name, .. }
            if !matches!(pragma_name, "table_info" | "foreign_key_list" | "data_version") =>
        {
            Authorization::Deny
        }
        _ => Authorization::Allow,
    }
}

impl Driver for Sqlite {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn run(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        let fail = |error| self.failure(error);
        let mut prepared = self.connection.prepare(&statement.sql).map_err(fail)?;
        let count = prepared.column_count();
        let mut rows =
            prepared.query(params_from_iter(statement.values.iter().map(bound))).map_err(fail)?;
        while let Some(row) = rows.next().map_err(fail)? {
            let cells = (0..count).map(|index| match row.get_ref(index) {
                Ok(ValueRef::Integer(whole)) => Cell::Exact(whole.into()),
                Ok(ValueRef::Real(number)) => Cell::Float(number),
                Ok(ValueRef::Text(bytes)) => Cell::Text(String::from_utf8_lossy(bytes)),
                Ok(ValueRef::Blob(bytes)) => Cell::Bytes(bytes),
                _ => Cell::Null,
            });
            if !each(&cells.collect::<Vec<_>>())? {
                break;
            }
        }
        Ok(())
    }

    fn columns(&mut self, statement: &Statement, may_sample: bool) -> Outcome<Vec<Native>> {
        let prepared =
            self.connection.prepare(&statement.sql).map_err(|error| self.failure(error))?;
        let native = |column: rusqlite::Column| {
            let declared = column.decl_type().unwrap_or_default().to_lowercase();
            Native::new(column.name(), storage(&declared), &declared)
        };
        let mut columns: Vec<Native> = prepared.columns().map(native).collect();
        drop(prepared);
        if may_sample && columns.iter().any(|column| column.storage == Storage::Other) {
            let mut rows = 0;
            let mut guesses = vec![None; columns.len()];
            self.run(statement, &mut |cells| {
                guesses
                    .iter_mut()
                    .zip(cells)
                    .for_each(|(guess, cell)| *guess = guessed(*guess, cell));
                rows += 1;
                Ok(rows < SAMPLE)
            })?;
            for (column, guess) in columns
                .iter_mut()
                .zip(guesses)
                .filter(|(column, _)| column.storage == Storage::Other)
            {
                column.field =
                    Native::new(&column.field.name, guess.unwrap_or(Storage::Text), "").field;
            }
        }
        Ok(columns)
    }

    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        let sql = "SELECT '', name, type FROM sqlite_schema WHERE type IN ('table', 'view') AND name \
             NOT GLOB 'sqlite_*'";
        self.texts(sql, &[]).map(objects)
    }

    fn elaborate(&mut self, table: ObjectName, description: &mut Description) -> Outcome<()> {
        let table = table.name;
        add_keys(description, &self.texts(KEYS, &[table])?);
        add_sizes(
            description,
            &self.texts("SELECT name, type FROM pragma_table_info(?1)", &[table])?,
        );
        Ok(())
    }

    fn routine(&mut self, _: ObjectName) -> Outcome<Routine> {
        Err(DriverError::SqliteProcedure.into())
    }
}

fn bound(value: &Option<Constant>) -> Value {
    match value {
        None => Value::Null,
        Some(Constant::Number(digits)) => digits
            .parse()
            .map(Value::Integer)
            .or_else(|_| digits.parse().map(Value::Real))
            .unwrap_or(Value::Null),
        Some(Constant::Boolean(flag)) => Value::Integer((*flag).into()),
        Some(other) => Value::Text(other.text()),
    }
}

/// The type map: the first of these words that the declared type contains.
fn storage(declared: &str) -> Storage {
    use Storage::*;
    let words = [
        (DateTime, &["datetime", "timestamp"][..]),
        (Date, &["date"]),
        (Time, &["time"]),
        (Boolean, &["bool", "bit"]),
        (Integer, &["int"]),
        (Text, &["char", "clob", "text"]),
        (Blob, &["blob", "image", "binary"]),
        (Money, &["money", "currency"]),
        (Double, &["real", "floa", "doub"]),
        (Decimal, &["num", "dec"]),
    ];
    words
        .into_iter()
        .find(|(_, words)| words.iter().any(|word| declared.contains(word)))
        .map_or(Other, |it| it.0)
}

/// The narrowest type that holds this value and those before it.
fn guessed(before: Option<Storage>, cell: &Cell) -> Option<Storage> {
    let own = match cell {
        Cell::Null => return before,
        Cell::Exact(_) => Storage::Integer,
        Cell::Float(_) => Storage::Double,
        Cell::Text(text) if cell.moment().is_some() => {
            if text.len() == 10 {
                Storage::Date
            } else {
                Storage::DateTime
            }
        }
        _ => Storage::Text,
    };
    Some(match (before.unwrap_or(own), own) {
        (a, b) if a == b => own,
        (Storage::Integer | Storage::Double, Storage::Integer | Storage::Double) => Storage::Double,
        (Storage::Date | Storage::DateTime, Storage::Date | Storage::DateTime) => Storage::DateTime,
        _ => Storage::Text,
    })
}
