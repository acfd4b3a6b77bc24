//! What each kind of database must do, and what the networked ones share.

mod error;
mod mysql;
mod odbc;
mod postgres;
mod rights;
mod sql_server;
mod sqlite;

use std::path::Path;
use std::time::Duration;

use beryl_http_types::server::{
    self, DatabaseObject, Description, ForeignKey, ObjectKind, Settings,
};
use beryl_model::Source;
use beryl_query::sql::{Dialect, Native, Routine, Statement};
use beryl_query_model::query::Constant;
use tokio::runtime::Runtime;

pub use self::error::DriverError;
pub(crate) use self::rights::write_warning;
use crate::cell::Cell;
use crate::{DatabaseError, Outcome, Stop};

pub(crate) const CONNECTING: Duration = Duration::from_secs(15);
/// The standard's SQLSTATE.
const READ_ONLY_TRANSACTION: &str = "25006";

/// Takes a row, and says whether it wants more.
pub(crate) type Each<'a> = dyn FnMut(&[Cell]) -> Outcome<bool> + 'a;

/// The same, with the row's columns.
pub(crate) type EachNamed<'a> = dyn FnMut(&[Native], &[Cell]) -> Outcome<bool> + 'a;

/// A table's or a procedure's whole name.
#[derive(Clone, Copy)]
pub(crate) struct ObjectName<'a> {
    pub database: Option<&'a str>,
    pub schema: Option<&'a str>,
    pub name: &'a str,
}

impl ObjectName<'_> {
    pub fn of(source: &Source) -> Option<ObjectName<'_>> {
        let (Source::Table { database, schema, name, .. }
        | Source::Procedure { database, schema, name, .. }) = source
        else {
            return None;
        };
        Some(ObjectName { database: database.as_deref(), schema: schema.as_deref(), name })
    }

    /// As the values of a query of the catalogue.
    fn values(&self) -> [&str; 2] {
        [self.schema.unwrap_or_default(), self.name]
    }
}

pub(crate) trait Driver {
    fn dialect(&self) -> Dialect;

    fn run(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()>;

    /// For a statement whose columns are not known. A database that shows them only by running it
    /// does so once.
    fn run_named(&mut self, statement: &Statement, each: &mut EachNamed) -> Outcome<()> {
        let columns = self.columns(statement, false)?;
        self.run(statement, &mut |cells| each(&columns, cells))
    }

    /// With `may_sample`, a type that the database does not declare is taken from the first rows.
    fn columns(&mut self, statement: &Statement, may_sample: bool) -> Outcome<Vec<Native>>;

    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>>;

    /// Adds a table's keys and the declared sizes of its fields.
    fn elaborate(&mut self, table: ObjectName, description: &mut Description) -> Outcome<()>;

    fn routine(&mut self, procedure: ObjectName) -> Outcome<Routine>;

    /// What is behind an ODBC driver, in lower case.
    fn product(&self) -> String {
        String::new()
    }

    /// Makes what a session for writing has done last.
    fn commit(&mut self) -> Outcome<()> {
        self.texts("COMMIT", &[]).map(drop)
    }

    /// The rows of a query of the catalogue, as text. A null is blank.
    fn texts(&mut self, sql: &str, values: &[&str]) -> Outcome<Vec<Vec<String>>> {
        let values = values.iter().map(|text| Some(Constant::Text((*text).to_owned()))).collect();
        let mut rows = Vec::new();
        self.run(
            &Statement { sql: sql.to_owned(), values, ..Statement::default() },
            &mut |cells| {
                rows.push(cells.iter().map(Cell::text).collect());
                Ok(true)
            },
        )?;
        Ok(rows)
    }
}

/// A session is one transaction, which is rolled back unless it is committed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Reading,
    Writing,
}

pub(crate) fn open(
    settings: &Settings,
    password: &str,
    folder: Option<&Path>,
    purpose: Purpose,
    stop: Stop,
) -> Outcome<Box<dyn Driver>> {
    let open = || -> Outcome<Box<dyn Driver>> {
        Ok(match settings.driver {
            server::Driver::Postgres => {
                Box::new(postgres::Postgres::open(settings, password, purpose, stop)?)
            }
            server::Driver::MySql => {
                Box::new(mysql::MySql::open(settings, password, purpose, stop)?)
            }
            server::Driver::SqlServer => {
                Box::new(sql_server::SqlServer::open(settings, password, purpose, stop)?)
            }
            server::Driver::Sqlite => {
                Box::new(sqlite::Sqlite::open(&settings.database, folder, purpose, stop)?)
            }
            server::Driver::Odbc => Box::new(odbc::Odbc::open(settings, password, purpose, stop)?),
            server::Driver::OData | server::Driver::Json | server::Driver::Xmla => {
                return Err(DriverError::NotADatabase.into());
            }
        })
    };
    // Some ODBC drivers quote the connection string.
    open().map_err(|error| {
        let message = error.to_string();
        if password.len() >= 4 && message.contains(password) {
            DriverError::Redacted(message.replace(password, "…")).into()
        } else {
            error
        }
    })
}

/// From rows of a schema, a name, and `table`, `view` or `procedure`.
fn objects(rows: Vec<Vec<String>>) -> Vec<DatabaseObject> {
    let object = |row: Vec<String>| {
        let [schema, name, kind] = <[String; 3]>::try_from(row).ok()?;
        let kinds = [("view", ObjectKind::View), ("procedure", ObjectKind::Procedure)];
        let kind = kinds.into_iter().find(|(word, _)| kind.to_lowercase().contains(word));
        Some(DatabaseObject {
            schema: filled(&schema),
            name,
            kind: kind.map_or(ObjectKind::Table, |it| it.1),
        })
    };
    rows.into_iter().filter_map(object).collect()
}

fn filled(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}

/// From rows, in order, of a key's name, a column, and the schema, table and column that it refers
/// to. The primary key refers to no table.
fn add_keys(description: &mut Description, rows: &[Vec<String>]) {
    for key in rows.chunk_by(|a, b| a[0] == b[0]) {
        let columns = key.iter().map(|row| (row[1].clone(), row[4].clone()));
        match filled(&key[0][3]) {
            None => description.key = columns.map(|(own, _)| own).collect(),
            Some(table) => description.foreign_keys.push(ForeignKey {
                schema: filled(&key[0][2]),
                table,
                columns: columns.collect(),
            }),
        }
    }
}

/// From rows of a column and its declared type, such as `numeric(10, 2)`. Sizes are kept to what
/// suits a new object.
fn add_sizes(description: &mut Description, rows: &[Vec<String>]) {
    for field in &mut description.fields {
        let declared = rows
            .iter()
            .find(|row| row[0] == field.name)
            .and_then(|row| row[1].split(['(', ')']).nth(1));
        let sizes: Vec<u32> =
            declared.iter().flat_map(|it| it.split(',')).flat_map(|it| it.trim().parse()).collect();
        match (field.kind, &sizes[..]) {
            (beryl_value::Kind::String, [length]) => field.length = (*length).min(30),
            (kind, [digits, decimals]) if kind.is_numeric() => {
                (field.length, field.decimals) =
                    (digits.saturating_sub(*decimals).clamp(1, 9), (*decimals).min(6) as u8)
            }
            _ => {}
        }
    }
}

pub(crate) fn runtime() -> Outcome<Runtime> {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|cause| DriverError::Runtime(cause).into())
}

async fn connect<T>(
    place: &str,
    stop: &Stop,
    attempt: impl Future<Output = sqlx::Result<T>>,
) -> Outcome<T> {
    let place = place.to_owned();
    stop.watch(async {
        let error = match tokio::time::timeout(CONNECTING, attempt).await {
            Ok(Ok(connection)) => return Ok(connection),
            Ok(Err(sqlx::Error::Database(error))) => {
                DriverError::ConnectionRefused(error.message().to_owned())
            }
            Ok(Err(sqlx::Error::Io(cause))) => DriverError::Unreachable { place, cause },
            Ok(Err(cause)) => DriverError::ConnectionFailed { place, cause: cause.to_string() },
            Err(_) => DriverError::NoAnswer { place },
        };
        Err(error.into())
    })
    .await
}

fn failure(error: sqlx::Error) -> DatabaseError {
    DatabaseError::Driver(match error {
        sqlx::Error::Database(error) => {
            let message = error.message().trim_end_matches('.').to_owned();
            match error.code().as_deref() {
                Some(READ_ONLY_TRANSACTION) => DriverError::ReadOnly(message),
                _ => DriverError::Refused(message),
            }
        }
        sqlx::Error::Io(error) => DriverError::ConnectionLost(error),
        error => DriverError::Unreadable(error.to_string()),
    })
}
