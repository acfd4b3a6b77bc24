//! Writes rows into a table: all of them, or none. Names are quoted and values are bound.

use std::path::Path;

use beryl_data::{Column, Table, Values};
use beryl_http_types::server::Settings;
use beryl_http_types::writing::Existing;
use beryl_model::same_name;
use beryl_query::sql::{Bound, Dialect, Statement, postgres_type};
use beryl_query_model::query::Constant;
use beryl_value::{Kind, Value};

use crate::drivers::{self, Driver, Purpose};
use crate::{Outcome, Stop};

/// The most bytes that PostgreSQL keeps of a name.
const LONGEST_NAME: usize = 63;
const VALUES_A_STATEMENT: usize = 2000;
const BYTES_A_STATEMENT: usize = 1 << 20;

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("This connection is not writable. An administrator can allow exports to its tables.")]
    NotWritable,
    #[error("There are more than {0} rows, the limit of this connection.")]
    RowLimit(u32),
    #[error("There are no columns to write.")]
    NoColumns,
    #[error("A table's name, and its schema's, need from 1 to {LONGEST_NAME} bytes, on one line.")]
    InvalidName,
    #[error("The table {0} is there already. Add to it, or replace its rows.")]
    Exists(String),
    #[error("The table {table} has no column {column}. It has {known}.")]
    NoSuchColumn { table: String, column: String, known: String },
    #[error("The table {table} uses {engine}, which cannot undo an export that fails.")]
    UnsafeEngine { table: String, engine: String },
}

pub struct Destination<'a> {
    pub settings: &'a Settings,
    pub password: &'a str,
    /// An SQLite file must be in it, if there is one.
    pub sqlite_folder: Option<&'a Path>,
    /// `name`, or `schema.name`.
    pub table: &'a str,
    pub existing: Existing,
}

pub fn write_table(to: &Destination, rows: &Table, stop: Stop) -> Outcome<()> {
    if !to.settings.writable {
        return Err(WriteError::NotWritable.into());
    } else if rows.rows() > to.settings.row_limit as usize {
        return Err(WriteError::RowLimit(to.settings.row_limit).into());
    } else if rows.columns().is_empty() {
        return Err(WriteError::NoColumns.into());
    }
    let (schema, name) =
        to.table.trim().split_once('.').map_or((None, to.table.trim()), |(a, b)| (Some(a), b));
    let is_name =
        |part: &str| (1..=LONGEST_NAME).contains(&part.len()) && !part.contains(char::is_control);
    if !schema.into_iter().chain([name]).all(is_name) {
        return Err(WriteError::InvalidName.into());
    }
    let open = |stop: Stop| {
        let stop = stop.within(to.settings.time_limit_seconds);
        drivers::open(to.settings, to.password, to.sqlite_folder, Purpose::Writing, stop)
    };
    // A probe that fails may end its transaction, so it has a session of its own.
    let found = Writer::new(open(stop.clone())?, schema, rows).columns_of(name);
    let mut writer = Writer::new(open(stop.clone())?, schema, rows);
    let stop = stop.within(to.settings.time_limit_seconds);
    match (found, to.existing) {
        (Some(_), Existing::Refuse) => Err(WriteError::Exists(to.table.trim().to_owned()).into()),
        (Some(columns), existing) => writer.fill(name, &columns, existing, &stop),
        (None, _) => {
            let mut leftover = None;
            let outcome = writer.create(name, &mut leftover, &stop);
            drop(writer);
            if let Some(sql) = leftover.filter(|_| outcome.is_err()) {
                drop(
                    open(Stop::default())
                        .and_then(|mut driver| driver.texts(&sql, &[]).and(driver.commit())),
                );
            }
            outcome
        }
    }
}

struct Writer<'a> {
    driver: Box<dyn Driver>,
    dialect: Dialect,
    schema: Option<&'a str>,
    rows: &'a Table,
    names: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(driver: Box<dyn Driver>, schema: Option<&'a str>, rows: &'a Table) -> Writer<'a> {
        Writer { dialect: driver.dialect(), driver, schema, rows, names: column_names(rows) }
    }

    fn path(&self, name: &str) -> String {
        self.dialect.path(None, self.schema, name)
    }

    fn execute(&mut self, sql: &str) -> Outcome<()> {
        self.driver.texts(sql, &[]).map(drop)
    }

    /// `None` if there is no such table.
    fn columns_of(mut self, name: &str) -> Option<Vec<String>> {
        let probe = Statement {
            sql: format!("SELECT * FROM {} WHERE 1 = 0", self.path(name)),
            ..Statement::default()
        };
        Some(
            self.driver
                .columns(&probe, false)
                .ok()?
                .into_iter()
                .map(|column| column.field.name)
                .collect(),
        )
    }

    /// Where making a table cannot be rolled back, `leftover` becomes the statement that removes
    /// it.
    fn create(&mut self, name: &str, leftover: &mut Option<String>, stop: &Stop) -> Outcome<()> {
        let export = self.dialect.features().export;
        let product = export.product.map_or_else(|| self.driver.product(), str::to_owned);
        let define = |(name, column): (&String, &Column)| {
            format!("{} {}", self.dialect.quote(name), sql_type(&product, column))
        };
        let columns =
            self.names.iter().zip(self.rows.columns()).map(define).collect::<Vec<_>>().join(", ");
        let last = self.path(name);
        // A staged table gets its name only once it is full.
        let (first, options) = match export.staging {
            Some(staging) => {
                let id = self.driver.texts(staging.session_id_query, &[])?.concat().concat();
                (self.path(&format!("beryl_export_{id}")), staging.table_options)
            }
            None => (last.clone(), ""),
        };
        let is_staged = export.staging.is_some();
        self.execute(&format!("CREATE TABLE {first} ({columns}){options}"))?;
        let commits =
            ["mysql", "mariadb", "oracle", "access"].iter().any(|name| product.contains(name));
        *leftover = (is_staged || commits).then(|| format!("DROP TABLE {first}"));
        self.insert(&first, stop)?;
        self.driver.commit()?;
        if is_staged { self.execute(&format!("RENAME TABLE {first} TO {last}")) } else { Ok(()) }
    }

    fn fill(
        &mut self,
        name: &str,
        columns: &[String],
        existing: Existing,
        stop: &Stop,
    ) -> Outcome<()> {
        for own in &mut self.names {
            let found = columns.iter().find(|other| *other == own);
            let found = found.or_else(|| columns.iter().find(|other| same_name(other, own)));
            let lacks = || WriteError::NoSuchColumn {
                table: name.to_owned(),
                column: own.clone(),
                known: columns.join(", "),
            };
            *own = found.ok_or_else(lacks)?.clone();
        }
        if let Some(sql) = self.dialect.features().export.unsafe_engine_query
            && let Some(engine) =
                self.driver.texts(sql, &[self.schema.unwrap_or_default(), name])?.concat().pop()
        {
            return Err(WriteError::UnsafeEngine { table: name.to_owned(), engine }.into());
        }
        let path = self.path(name);
        if existing == Existing::Replace {
            self.execute(&format!("DELETE FROM {path}"))?;
        }
        self.insert(&path, stop)?;
        self.driver.commit()
    }

    fn insert(&mut self, path: &str, stop: &Stop) -> Outcome<()> {
        let columns = self.rows.columns();
        let dialect = self.dialect;
        let names =
            self.names.iter().map(|name| dialect.quote(name)).collect::<Vec<_>>().join(", ");
        let most =
            dialect.features().export.max_rows.min(VALUES_A_STATEMENT / columns.len()).max(1);
        let mut row = 0;
        while row < self.rows.rows() {
            let mut values = Vec::new();
            let mut tuples = Vec::new();
            let mut bytes = 0;
            while row < self.rows.rows() && tuples.len() < most && bytes < BYTES_A_STATEMENT {
                let mut place = |column: &Column| {
                    let Some(value) = constant(column, row) else { return "NULL".to_owned() };
                    bytes += column.text(row).map_or(16, |text| text.len());
                    values.push(Some(value));
                    dialect.syntax().placeholder(values.len(), Bound::Inserted(column.kind()))
                };
                tuples.push(format!(
                    "({})",
                    columns.iter().map(&mut place).collect::<Vec<_>>().join(", ")
                ));
                row += 1;
            }
            stop.check()?;
            let sql = format!("INSERT INTO {path} ({names}) VALUES {}", tuples.join(", "));
            self.driver
                .run(&Statement { sql, values, ..Statement::default() }, &mut |_| Ok(true))?;
        }
        stop.check()
    }
}

/// The headings, as names that every database takes: short, on one line, and different in any
/// letter case.
fn column_names(rows: &Table) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for field in rows.fields() {
        let words: Vec<&str> =
            field.name.split(|it: char| it.is_whitespace() || it.is_control()).collect();
        let plain = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        let plain = if plain.is_empty() { "Column".to_owned() } else { plain };
        let numbered = |number: u32| {
            let end = if number == 1 { String::new() } else { format!(" {number}") };
            format!(
                "{}{end}",
                plain[..plain.floor_char_boundary(LONGEST_NAME - end.len())].trim_end()
            )
        };
        names.extend(
            (1..).map(numbered).find(|name| !names.iter().any(|other| same_name(other, name))),
        );
    }
    names
}

fn constant(column: &Column, row: usize) -> Option<Constant> {
    Some(match column.value(row) {
        Value::Number(number) if !number.is_finite() => return None,
        Value::Number(_) | Value::Currency(_) => Constant::Number(column.plain_text(row)?),
        Value::String(text) => Constant::Text(text.to_string()),
        Value::Boolean(flag) => Constant::Boolean(flag),
        Value::Date(date) => Constant::Date(date),
        Value::Time(time) => Constant::Time(time),
        Value::DateTime(at) => Constant::DateTime(at),
        Value::Null | Value::Range(_) | Value::Array(_) => return None,
    })
}

/// Numbers get room for decimals even when they have none, since rows that are added later may.
fn sql_type(product: &str, column: &Column) -> String {
    let is = |name| product.contains(name);
    if is("postgres") {
        return postgres_type(column.kind()).to_owned();
    }
    let is_sqlite = is("sqlite");
    let is_mysql = is("mysql") || is("mariadb");
    let name = match (column.kind(), column.values()) {
        (Kind::Number, _) if is_sqlite => "NUMERIC",
        (Kind::Currency, _) if is_sqlite => "MONEY",
        (_, Values::Float(_)) => "DOUBLE PRECISION",
        (_, Values::Wide(_)) if is_mysql => "DECIMAL(65, 28)",
        (_, Values::Scaled { scale: ..=10, .. }) => "DECIMAL(38, 10)",
        (Kind::Number | Kind::Currency, _) => "DECIMAL(38, 18)",
        (Kind::String, _) if is_sqlite => "TEXT",
        (Kind::String, _) if is_mysql => "LONGTEXT",
        (Kind::String, _) if is("sql server") => "NVARCHAR(MAX)",
        (Kind::String, _) => "VARCHAR(4000)",
        (Kind::Boolean, _) if is("sql server") => "BIT",
        (Kind::Boolean, _) => "BOOLEAN",
        (Kind::Date, _) => "DATE",
        (Kind::Time, _) => "TIME",
        (Kind::DateTime, _) if is("sql server") => "DATETIME2",
        (Kind::DateTime, _) if is_sqlite || is_mysql => "DATETIME",
        (Kind::DateTime, _) => "TIMESTAMP",
    };
    name.to_owned()
}
