//! Any database that has an ODBC driver.

mod calls;
mod types;

use beryl_http_types::server::{DatabaseObject, Description, Settings};
use beryl_query::sql::{self, Dialect, Native, Product, Routine, Statement, Storage};
use calls::{Ask, Connection, Cursor, Parameter};
use types::{argument, cell, native, parameter};

use super::{CONNECTING, Driver, Each, EachNamed, ObjectName, Purpose, add_keys, objects};
use crate::cell::Cell;
use crate::{DriverError, Outcome, Stop};

const DBMS_NAME: u16 = 17;
const QUOTE_MARK: u16 = 29;
/// What SQL Server puts after names in its catalogue.
const PROCEDURE_END: &str = ";1";
const FUNCTION_END: &str = ";0";

pub(super) struct Odbc {
    connection: Connection,
    dialect: Dialect,
    stop: Stop,
}

impl Odbc {
    pub fn open(
        settings: &Settings,
        password: &str,
        purpose: Purpose,
        stop: Stop,
    ) -> Outcome<Odbc> {
        let mut text = settings.database.trim().trim_end_matches(';').to_owned();
        if !text.contains('=') {
            text = format!("DSN={text}");
        }
        for (key, value) in
            [("UID", &*settings.user), ("PWD", password)].into_iter().filter(|it| !it.1.is_empty())
        {
            let is_plain = value.chars().all(char::is_alphanumeric);
            text += &if is_plain {
                format!(";{key}={value}")
            } else {
                format!(";{key}={{{}}}", value.replace('}', "}}"))
            };
        }
        let connection =
            Connection::open(&text, CONNECTING.as_secs() as usize, purpose == Purpose::Reading)?;
        let product = connection.info(DBMS_NAME).to_lowercase();
        let quote = connection.info(QUOTE_MARK).trim().chars().next().unwrap_or('"');
        let mut opened = Odbc { connection, dialect: dialect(&product, quote), stop };
        if purpose == Purpose::Reading {
            opened.begin_reading()?;
        }
        Ok(opened)
    }

    /// To ODBC, read-only access is a hint. Some databases can be made to enforce it.
    fn begin_reading(&mut self) -> Outcome<()> {
        const READ_ONLY: &str = "SET TRANSACTION READ ONLY";
        let statements: &[&str] = match self.dialect {
            Dialect::Odbc(sql::Odbc { product, .. }) => match product {
                Product::Postgres(_) | Product::MySql => &[READ_ONLY],
                Product::Oracle => &["ALTER SESSION SET NLS_COMP = BINARY", READ_ONLY],
                Product::Sqlite => &["PRAGMA query_only = ON"],
                Product::Access | Product::Other => &[],
            },
            // Inside the driver's own, so that one COMMIT in a procedure keeps nothing.
            _ => &["BEGIN TRANSACTION"],
        };
        statements.iter().try_for_each(|sql| self.texts(sql, &[]).map(drop))?;
        if let Dialect::Odbc(odbc @ sql::Odbc { product: Product::Postgres(_), .. }) = self.dialect
        {
            let is_unicode = self.texts("SHOW server_encoding", &[])?.concat() == ["UTF8"];
            let product = Product::Postgres(sql::Postgres { is_unicode });
            self.dialect = Dialect::Odbc(sql::Odbc { product, ..odbc });
        }
        Ok(())
    }

    /// Only SQL Server is asked about another database.
    fn own<'a>(&self, object: ObjectName<'a>) -> ObjectName<'a> {
        let database = object.database.filter(|_| self.dialect.features().names_databases);
        ObjectName { database, ..object }
    }

    /// These columns of a catalogue function's rows, as text.
    fn catalogue(&self, ask: Ask, picks: &[usize]) -> Outcome<Vec<Vec<String>>> {
        let mut rows = Vec::new();
        self.connection.ask(ask, &self.stop, |cursor| {
            read(cursor, &self.stop, &mut |_, cells| {
                rows.push(
                    picks
                        .iter()
                        .map(|pick| cells.get(*pick).map(Cell::text).unwrap_or_default())
                        .collect(),
                );
                Ok(true)
            })
        })?;
        Ok(rows)
    }

    fn execute<T>(
        &self,
        statement: &Statement,
        read: impl FnOnce(&Cursor) -> Outcome<T>,
    ) -> Outcome<T> {
        let parameters: Vec<Parameter> = statement.values.iter().map(parameter).collect();
        self.connection.ask(
            Ask::Sql(&statement.sql, &parameters, statement.limit),
            &self.stop,
            read,
        )
    }
}

impl Driver for Odbc {
    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn run(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        self.run_named(statement, &mut |_, cells| each(cells))
    }

    fn run_named(&mut self, statement: &Statement, each: &mut EachNamed) -> Outcome<()> {
        self.execute(statement, |cursor| read(cursor, &self.stop, each))
    }

    fn columns(&mut self, statement: &Statement, _: bool) -> Outcome<Vec<Native>> {
        let columns = self.execute(statement, first_rows)?;
        if columns.is_empty() { Err(DriverError::UnknownColumns.into()) } else { Ok(columns) }
    }

    fn commit(&mut self) -> Outcome<()> {
        self.connection.commit()
    }

    fn product(&self) -> String {
        self.connection.info(DBMS_NAME).to_lowercase()
    }

    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        let mut rows = self.catalogue(Ask::Tables, &[1, 2, 3])?;
        // Not every driver has procedures.
        for row in self.catalogue(Ask::Procedures, &[1, 2]).unwrap_or_default() {
            let name = row[1].trim_end_matches(PROCEDURE_END).trim_end_matches(FUNCTION_END);
            rows.push(vec![row[0].clone(), name.to_owned(), "procedure".to_owned()]);
        }
        rows.retain(|row| {
            !["pg_catalog", "information_schema", "sys"].contains(&&*row[0].to_lowercase())
        });
        Ok(objects(rows))
    }

    /// Not every driver knows about keys.
    fn elaborate(&mut self, table: ObjectName, description: &mut Description) -> Outcome<()> {
        let table = self.own(table);
        description.key =
            self.catalogue(Ask::PrimaryKeys(table), &[3]).unwrap_or_default().concat();
        let mut keys =
            self.catalogue(Ask::ForeignKeys(table), &[11, 7, 1, 2, 3]).unwrap_or_default();
        keys.iter_mut().for_each(|row| row[0] = format!("{} {}", row[0], row[3]));
        keys.sort_by(|a, b| a[0].cmp(&b[0]));
        add_keys(description, &keys);
        Ok(())
    }

    fn routine(&mut self, procedure: ObjectName) -> Outcome<Routine> {
        let rows = self.catalogue(Ask::ProcedureColumns(self.own(procedure)), &[2, 3, 4, 5, 6])?;
        Ok(Routine {
            arguments: rows.iter().filter_map(|row| argument(&row[1..])).collect(),
            is_function: rows.iter().any(|row| row[0].ends_with(FUNCTION_END)),
        })
    }
}

/// By the name of the product, in lower case.
fn dialect(product: &str, quote: char) -> Dialect {
    let is = |names: &[&str]| names.iter().any(|name| product.contains(name));
    let product = if is(&["microsoft sql server", "azure sql"]) {
        return Dialect::SqlServer(sql::SqlServer { is_through_odbc: true });
    } else if is(&["postgres"]) {
        Product::Postgres(sql::Postgres { is_unicode: true })
    } else if is(&["mysql", "mariadb"]) {
        Product::MySql
    } else if is(&["sqlite"]) {
        Product::Sqlite
    } else if is(&["oracle"]) {
        Product::Oracle
    } else if is(&["access"]) {
        Product::Access
    } else {
        Product::Other
    };
    Dialect::Odbc(sql::Odbc { quote, product })
}

/// The columns of the first result that has any. Counts of rows and messages may come before it.
fn first_rows(cursor: &Cursor) -> Outcome<Vec<Native>> {
    loop {
        let columns = cursor.columns()?;
        if !columns.is_empty() || !cursor.next_result()? {
            return Ok(columns.iter().map(native).collect());
        }
    }
}

fn read(cursor: &Cursor, stop: &Stop, each: &mut EachNamed) -> Outcome<()> {
    let columns = first_rows(cursor)?;
    if columns.is_empty() {
        return Ok(());
    }
    while cursor.advance()? {
        stop.check()?;
        let value = |(index, column): (usize, &Native)| {
            cursor.value(index, column.storage == Storage::Blob)
        };
        let values = columns.iter().enumerate().map(value).collect::<Outcome<Vec<_>>>()?;
        let cells =
            values.iter().zip(&columns).map(|(bytes, it)| cell(bytes.as_deref(), it.storage));
        if !each(&columns, &cells.collect::<Vec<_>>())? {
            return Ok(());
        }
    }
    // An error may follow the rows.
    while cursor.next_result()? {
        stop.check()?;
    }
    Ok(())
}
