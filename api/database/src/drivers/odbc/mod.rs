//! Any database that has an ODBC driver.

mod calls;

use beryl_http_types::server::{DatabaseObject, Description, Settings};
use beryl_query::sql::{Dialect, Native, Statement, Storage};
use beryl_query_model::query::Constant;
use calls::{Ask, ColumnInfo, Connection, Cursor, Parameter};

use super::{CONNECTING, Driver, Each, Purpose, add_keys, objects};
use crate::cell::Cell;
use crate::{Outcome, Stop};

const DBMS_NAME: u16 = 17;
const QUOTE_MARK: u16 = 29;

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
        let dialect = Dialect::Odbc(beryl_query::sql::Odbc {
            quote: connection.info(QUOTE_MARK).trim().chars().next().unwrap_or('"'),
            lower: if product.contains("access") { "LCASE" } else { "LOWER" },
            has_dates: !product.contains("sqlite"),
        });
        let mut opened = Odbc { connection, dialect, stop };
        if purpose == Purpose::Writing {
            return Ok(opened);
        }
        // To ODBC, read-only access is a hint. These can be made to enforce it.
        if ["postgres", "oracle", "mysql", "mariadb"].iter().any(|name| product.contains(name)) {
            opened.texts("SET TRANSACTION READ ONLY", &[])?;
        } else if product.contains("sqlite") {
            opened.texts("PRAGMA query_only = ON", &[])?;
        }
        Ok(opened)
    }

    /// These columns of a catalogue function's rows, as text.
    fn catalogue(&self, ask: Ask, picks: &[usize]) -> Outcome<Vec<Vec<String>>> {
        let mut rows = Vec::new();
        self.connection.ask(ask, &self.stop, |cursor| {
            read(cursor, &self.stop, &mut |cells| {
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
        self.connection.ask(Ask::Sql(&statement.sql, &parameters), &self.stop, read)
    }
}

impl Driver for Odbc {
    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn run(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        self.execute(statement, |cursor| read(cursor, &self.stop, each))
    }

    fn columns(&mut self, statement: &Statement, _: bool) -> Outcome<Vec<Native>> {
        self.execute(statement, |cursor| Ok(cursor.columns()?.iter().map(native).collect()))
    }

    fn commit(&mut self) -> Outcome<()> {
        self.connection.commit()
    }

    fn product(&self) -> String {
        self.connection.info(DBMS_NAME).to_lowercase()
    }

    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        let mut rows = self.catalogue(Ask::Tables, &[1, 2, 3])?;
        // Not every driver has procedures. SQL Server puts `;1` after their names.
        let procedures = self.catalogue(Ask::Procedures, &[1, 2]).unwrap_or_default().into_iter();
        rows.extend(
            procedures
                .map(|row| vec![row[0].clone(), row[1].replace(";1", ""), "procedure".to_owned()]),
        );
        rows.retain(|row| {
            !["pg_catalog", "information_schema", "sys"].contains(&&*row[0].to_lowercase())
        });
        Ok(objects(rows))
    }

    /// Not every driver knows about keys.
    fn elaborate(
        &mut self,
        schema: Option<&str>,
        table: &str,
        description: &mut Description,
    ) -> Outcome<()> {
        description.key =
            self.catalogue(Ask::PrimaryKeys(schema, table), &[3]).unwrap_or_default().concat();
        let mut keys =
            self.catalogue(Ask::ForeignKeys(schema, table), &[11, 7, 1, 2, 3]).unwrap_or_default();
        keys.iter_mut().for_each(|row| row[0] = format!("{} {}", row[0], row[3]));
        keys.sort_by(|a, b| a[0].cmp(&b[0]));
        add_keys(description, &keys);
        Ok(())
    }

    fn arguments(&mut self, schema: Option<&str>, procedure: &str) -> Outcome<Vec<Native>> {
        let rows = self.catalogue(Ask::ProcedureColumns(schema, procedure), &[3, 4, 5])?;
        let inputs = rows.iter().filter(|row| matches!(&*row[1], "1" | "2"));
        Ok(inputs
            .map(|row| Native::new(&row[0], storage(row[2].parse().unwrap_or(0)), &row[2]))
            .collect())
    }
}

fn read(cursor: &Cursor, stop: &Stop, each: &mut Each) -> Outcome<()> {
    let storages: Vec<Storage> =
        cursor.columns()?.iter().map(|column| storage(column.sql_type)).collect();
    while !storages.is_empty() && cursor.advance()? {
        stop.check()?;
        let values = storages
            .iter()
            .enumerate()
            .map(|(index, storage)| cursor.value(index, *storage == Storage::Blob));
        let values = values.collect::<Outcome<Vec<_>>>()?;
        let cells = values.iter().zip(&storages).map(|(bytes, storage)| match (bytes, storage) {
            (None, _) => Cell::Null,
            (Some(bytes), Storage::Blob) => Cell::Bytes(bytes),
            (Some(bytes), Storage::Other) => {
                Cell::Text(String::from_utf8_lossy(bytes.trim_ascii_end()))
            }
            (Some(bytes), _) => Cell::Text(String::from_utf8_lossy(bytes)),
        });
        if !each(&cells.collect::<Vec<_>>())? {
            break;
        }
    }
    Ok(())
}

/// The type map, by ODBC's codes. Padded text is among the others, which are trimmed.
fn storage(sql_type: i16) -> Storage {
    match sql_type {
        4 | 5 | -5 | -6 => Storage::Integer,
        2 | 3 => Storage::Decimal,
        6 | 8 => Storage::Double,
        7 => Storage::Single,
        12 | -9 => Storage::Text,
        -7 => Storage::Boolean,
        9 | 91 => Storage::Date,
        10 | 92 | -154 => Storage::Time,
        11 | 93 => Storage::DateTime,
        -4..=-2 => Storage::Blob,
        _ => Storage::Other,
    }
}

fn native(column: &ColumnInfo) -> Native {
    let mut native =
        Native::new(&column.name, storage(column.sql_type), &column.sql_type.to_string());
    match native.storage {
        Storage::Text | Storage::Other if column.size > 0 => {
            native.field.length = column.size.min(30) as u32
        }
        Storage::Decimal => native.field.decimals = column.decimals.clamp(0, 6) as u8,
        _ => {}
    }
    native
}

fn parameter(value: &Option<Constant>) -> Parameter {
    let text = value.as_ref().map(|value| match value {
        Constant::Boolean(flag) => u8::from(*flag).to_string(),
        other => other.text(),
    });
    let length = text.as_ref().map_or(1, |text| text.len().max(1));
    let (sql_type, size, decimals) = match value {
        Some(Constant::Number(digits)) => {
            (2, length, digits.split_once('.').map_or(0, |it| it.1.len() as i16))
        }
        Some(Constant::Boolean(_)) => (-7, 1, 0),
        Some(Constant::Date(_)) => (91, 10, 0),
        Some(Constant::Time(_)) => (92, 8, 0),
        Some(Constant::DateTime(_)) => (93, 19, 0),
        Some(Constant::Text(_)) | None => (-9, length, 0),
    };
    Parameter { sql_type, size, decimals, text }
}
