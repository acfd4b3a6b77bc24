//! MySQL and MariaDB.

use beryl_http_types::server::{DatabaseObject, Description, Settings, Tls};
use beryl_query::sql::{Dialect, Native, Routine, Statement, Storage};
use beryl_query_model::query::Constant;
use beryl_value::Kind;
use futures_util::TryStreamExt;
use sqlx::mysql::{
    MySqlArguments, MySqlColumn, MySqlConnectOptions, MySqlConnection, MySqlSslMode,
};
use sqlx::{
    AssertSqlSafe, Column, Connection, Either, Executor, Row, SqlSafeStr, Statement as _, TypeInfo,
};
use tokio::runtime::Runtime;

use super::{
    CONNECTING, Driver, Each, EachNamed, ObjectName, Purpose, add_keys, add_sizes, connect,
    failure, filled, objects, runtime,
};
use crate::cell::Cell;
use crate::{DatabaseError, DriverError, Outcome, Stop};

/// How many rows show whether a `TINYINT(1)` holds flags or numbers. BOOLEAN is the same type.
const SAMPLED_ROWS: usize = 100_000;

/// The connection's own database has no schema's name, so that a report can move to another.
const OBJECTS: &str = "SELECT IF(s = DATABASE(), '', s), n, k FROM (
    SELECT table_schema s, table_name n, table_type k FROM information_schema.tables
    UNION ALL SELECT routine_schema, routine_name, routine_type FROM information_schema.routines \
    WHERE routine_type = 'PROCEDURE'
) o WHERE s NOT IN ('information_schema', 'performance_schema', 'mysql', 'sys')";

const KEYS: &str =
    "SELECT constraint_name, column_name, NULLIF(referenced_table_schema, DATABASE()), referenced_table_name,
    referenced_column_name FROM information_schema.key_column_usage
    WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ?
    AND (constraint_name = 'PRIMARY' OR referenced_table_name IS NOT NULL) ORDER BY constraint_name, ordinal_position";

const SIZES: &str = "SELECT column_name, column_type FROM information_schema.columns
    WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ?";

const ARGUMENTS: &str = "SELECT parameter_name, data_type FROM information_schema.parameters
    WHERE specific_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND specific_name = ? AND routine_type = 'PROCEDURE'
    ORDER BY ordinal_position";

const UNSAFE_TABLE: &str = "SELECT table_name, engine
    FROM information_schema.tables JOIN information_schema.engines USING (engine)
    WHERE table_schema = DATABASE() AND table_type = 'BASE TABLE' AND transactions = 'NO' LIMIT 1";

/// The session's setting holds even after a statement that commits by itself, such as DROP.
const READING: [&str; 2] = ["SET SESSION TRANSACTION READ ONLY", "START TRANSACTION READ ONLY"];

pub(super) struct MySql {
    connection: MySqlConnection,
    options: MySqlConnectOptions,
    place: String,
    time_zone: String,
    id: u64,
    stop: Stop,
    runtime: Runtime,
}

impl MySql {
    pub fn open(
        settings: &Settings,
        password: &str,
        purpose: Purpose,
        stop: Stop,
    ) -> Outcome<MySql> {
        let port = settings.port.unwrap_or(3306);
        let mut options = MySqlConnectOptions::new()
            .host(&settings.host)
            .port(port)
            .database(&settings.database)
            .username(&settings.user)
            .pipes_as_concat(false)
            .ssl_mode(match settings.tls {
                Tls::Off => MySqlSslMode::Disabled,
                Tls::Prefer => MySqlSslMode::Preferred,
                Tls::Require => MySqlSslMode::Required,
                Tls::Verify => MySqlSslMode::VerifyIdentity,
            });
        if !password.is_empty() {
            options = options.password(password);
        }
        if let Some(certificate) = filled(settings.certificate.trim()) {
            options = options.ssl_ca_from_pem(certificate.into_bytes());
        }
        let runtime = runtime()?;
        let place = format!("{}:{port}", settings.host);
        let connection = runtime.block_on(connect(&place, &stop, async {
            let mut connection = MySqlConnection::connect_with(&options).await?;
            if purpose == Purpose::Writing {
                // Otherwise a value that does not fit is cut to size.
                connection
                    .execute(
                        "SET autocommit = 0, sql_mode = CONCAT(@@sql_mode, ',STRICT_ALL_TABLES')",
                    )
                    .await?;
                return Ok(connection);
            }
            for sql in READING {
                connection.execute(sql).await?;
            }
            Ok(connection)
        }))?;
        let time_zone = settings.time_zone.clone();
        let mut opened = MySql { connection, options, place, time_zone, id: 0, stop, runtime };
        opened.identify()?;
        Ok(opened)
    }

    /// Stops the session's query from a second connection.
    fn cancel(&self) {
        let cancel = async {
            let mut second = MySqlConnection::connect_with(&self.options).await?;
            second.execute(AssertSqlSafe(format!("KILL QUERY {}", self.id))).await?;
            second.close().await
        };
        drop(self.runtime.block_on(async { tokio::time::timeout(CONNECTING, cancel).await }));
    }

    /// Makes a number of each `TINYINT(1)` that holds anything but 0 and 1 in the first rows.
    fn with_counts(&mut self, statement: &Statement, mut all: Vec<Native>) -> Outcome<Vec<Native>> {
        if all.iter().all(|column| column.storage != Storage::Boolean) {
            return Ok(all);
        }
        let mut rows = 0;
        self.stream(statement, &mut |_, cells| {
            for (column, cell) in all.iter_mut().zip(cells) {
                if column.storage == Storage::Boolean && !["", "0", "1"].contains(&&*cell.text()) {
                    *column = Native::new(&column.field.name, Storage::Integer, "tinyint");
                }
            }
            rows += 1;
            Ok(rows < SAMPLED_ROWS)
        })?;
        Ok(all)
    }

    /// Runs statements that have no values, and that cannot all be prepared.
    fn execute(&mut self, statements: &[&str]) -> Outcome<()> {
        let connection = &mut self.connection;
        self.runtime.block_on(self.stop.watch(async {
            for sql in statements {
                connection.execute(AssertSqlSafe(*sql)).await.map_err(failure)?;
            }
            Ok(())
        }))
    }

    /// A read-only transaction cannot make a temporary table, so a procedure that writes has an XA
    /// transaction. Nothing inside one can commit it, and Beryl rolls it back.
    fn run_writable(&mut self, statement: &Statement, each: &mut EachNamed) -> Outcome<()> {
        if let Ok([table, engine]) = <[_; 2]>::try_from(self.texts(UNSAFE_TABLE, &[])?.concat()) {
            return Err(DriverError::NoRollback { table, engine }.into());
        }
        self.execute(&["ROLLBACK", "SET SESSION TRANSACTION READ WRITE"])?;
        // Only MySQL has this, and allows no temporary table in XA with it on.
        drop(self.execute(&["SET SESSION xa_detach_on_prepare = OFF"]));
        // No procedure can know the name, by which it could end the transaction.
        let name = self.texts("SELECT UUID()", &[])?.concat().concat();
        let xa = |verb: &str| format!("XA {verb} '{name}'");
        self.execute(&[&xa("START")])?;
        let outcome = self.stream(statement, each);
        let ended = self.execute(&[&xa("END"), &xa("ROLLBACK")]);
        outcome.and(ended).and_then(|()| self.reconnect())
    }

    /// A temporary table outlives its transaction, and the next call would find it there.
    fn reconnect(&mut self) -> Outcome<()> {
        let connecting = MySqlConnection::connect_with(&self.options);
        self.connection = self.runtime.block_on(connect(&self.place, &self.stop, connecting))?;
        self.execute(&READING)?;
        self.identify()
    }

    fn identify(&mut self) -> Outcome<()> {
        self.id = self.texts("SELECT CONNECTION_ID()", &[])?.concat().concat().parse().unwrap_or(0);
        if let Some(zone) = filled(&self.time_zone) {
            self.texts("SET time_zone = ?", &[&zone])?;
        }
        Ok(())
    }

    /// Runs a statement, and hands over its first set of rows.
    fn stream(&mut self, statement: &Statement, each: &mut EachNamed) -> Outcome<()> {
        let query =
            statement.values.iter().fold(sqlx::query(AssertSqlSafe(statement.sql.clone())), bind);
        let connection = &mut self.connection;
        let mut columns = Vec::new();
        let outcome = self.runtime.block_on(self.stop.watch(async {
            let mut results = connection.fetch_many(query);
            let mut is_first = true;
            while let Some(result) = results.try_next().await.map_err(failure)? {
                is_first &= result.is_right();
                let (Either::Right(row), true) = (result, is_first) else { continue };
                if columns.is_empty() {
                    columns = row.columns().iter().map(native).collect();
                }
                let cells = columns.iter().enumerate().map(|(index, column): (usize, &Native)| {
                    let bytes: Option<&[u8]> = row.try_get_unchecked(index).map_err(failure)?;
                    Ok(bytes.and_then(|bytes| cell(column, bytes)).unwrap_or(Cell::Null))
                });
                if !each(&columns, &cells.collect::<Outcome<Vec<_>>>()?)? {
                    break;
                }
            }
            Ok(())
        }));
        if self.stop.check().is_err() {
            self.cancel();
        }
        outcome
    }
}

impl Driver for MySql {
    fn dialect(&self) -> Dialect {
        Dialect::MySql
    }

    fn run(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        self.run_named(statement, &mut |_, cells| each(cells))
    }

    fn run_named(&mut self, statement: &Statement, each: &mut EachNamed) -> Outcome<()> {
        let mut has_rows = false;
        let outcome = self.stream(statement, &mut |columns, cells| {
            has_rows = true;
            each(columns, cells)
        });
        match outcome {
            Err(DatabaseError::Driver(DriverError::ReadOnly(_)))
                if statement.is_call && !has_rows =>
            {
                self.run_writable(statement, each)
            }
            outcome => outcome,
        }
    }

    /// A procedure's columns are known only by running it, and so are those that parameters give.
    fn columns(&mut self, statement: &Statement, may_sample: bool) -> Outcome<Vec<Native>> {
        let preparing =
            self.connection.prepare(AssertSqlSafe(statement.sql.clone()).into_sql_str());
        let prepared =
            self.runtime.block_on(self.stop.watch(async { preparing.await.map_err(failure) }))?;
        let declared: Vec<Native> = prepared.columns().iter().map(native).collect();
        if !declared.is_empty() && declared.iter().all(|column| column.type_name != "null") {
            return if may_sample { self.with_counts(statement, declared) } else { Ok(declared) };
        }
        let mut found = declared;
        self.run_named(statement, &mut |columns, _| {
            found = columns.to_vec();
            Ok(false)
        })?;
        if found.is_empty() { Err(DriverError::UnknownColumns.into()) } else { Ok(found) }
    }

    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        self.texts(OBJECTS, &[]).map(objects)
    }

    fn elaborate(&mut self, table: ObjectName, description: &mut Description) -> Outcome<()> {
        let names = table.values();
        add_keys(description, &self.texts(KEYS, &names)?);
        add_sizes(description, &self.texts(SIZES, &names)?);
        let source = Dialect::MySql.path(None, table.schema, table.name);
        for field in description.fields.iter_mut().filter(|field| field.kind == Kind::Boolean) {
            let column = Dialect::MySql.quote(&field.name);
            let probe = format!(
                "SELECT 1 FROM (SELECT {column} FROM {source} LIMIT {SAMPLED_ROWS}) sample
                WHERE {column} NOT IN (0, 1) LIMIT 1"
            );
            if !self.texts(&probe, &[])?.is_empty() {
                *field = Native::new(&field.name, Storage::Integer, "tinyint").field;
            }
        }
        Ok(())
    }

    fn routine(&mut self, procedure: ObjectName) -> Outcome<Routine> {
        let rows = self.texts(ARGUMENTS, &procedure.values())?;
        let argument =
            |row: &Vec<String>| Native::new(&row[0], storage(&row[1].to_lowercase()), &row[1]);
        Ok(Routine { arguments: rows.iter().map(argument).collect(), is_function: false })
    }
}

type Bound<'q> = sqlx::query::Query<'q, sqlx::MySql, MySqlArguments>;

fn bind<'q>(query: Bound<'q>, value: &Option<Constant>) -> Bound<'q> {
    match value {
        Some(Constant::Number(digits)) if let Ok(whole) = digits.parse::<i64>() => {
            query.bind(whole)
        }
        Some(Constant::Boolean(flag)) => query.bind(*flag),
        _ => query.bind(value.as_ref().map(Constant::text)),
    }
}

fn native(column: &MySqlColumn) -> Native {
    let name = column.type_info().name().to_lowercase();
    Native::new(column.name(), storage(&name), &name)
}

/// The type map. Text with a binary collation cannot be told from bytes here, so short bytes count
/// as text too.
fn storage(name: &str) -> Storage {
    match name.trim_end_matches(" unsigned") {
        "boolean" => Storage::Boolean,
        "tinyint" | "smallint" | "mediumint" | "int" | "bigint" | "year" | "bit" => {
            Storage::Integer
        }
        "decimal" => Storage::Decimal,
        "float" => Storage::Single,
        "double" => Storage::Double,
        "date" => Storage::Date,
        "time" => Storage::Time,
        "datetime" | "timestamp" => Storage::DateTime,
        "geometry" | "vector" => Storage::Blob,
        name if name.ends_with("blob") => Storage::Blob,
        _ => Storage::Text,
    }
}

/// Reads the binary form. A date with a zero in it is a null.
fn cell<'a>(column: &Native, bytes: &'a [u8]) -> Option<Cell<'a>> {
    let byte = |index: usize| u32::from(bytes.get(index).copied().unwrap_or(0));
    let push = |sum: i128, byte: &u8| sum << 8 | i128::from(*byte);
    Some(match column.storage {
        Storage::Integer if column.type_name == "bit" => {
            Cell::Exact(bytes.iter().take(8).fold(0, push).into())
        }
        Storage::Integer | Storage::Boolean => {
            let is_negative = !column.type_name.ends_with("unsigned") && *bytes.last()? > 127;
            Cell::Exact(bytes.iter().take(8).rev().fold(-i128::from(is_negative), push).into())
        }
        Storage::Decimal => Cell::number(str::from_utf8(bytes).ok()?)?,
        Storage::Single => Cell::single(f32::from_le_bytes(bytes.try_into().ok()?)),
        Storage::Double => Cell::Float(f64::from_le_bytes(bytes.try_into().ok()?)),
        Storage::Date | Storage::DateTime => Cell::Moment(beryl_value::DateTime {
            date: beryl_value::Date::from_ymd((byte(1) + byte(2) * 256) as i32, byte(3), byte(4))?,
            time: beryl_value::Time::from_hms(byte(5), byte(6), byte(7))?,
        }),
        // As text, since it may be negative or longer than a day, which is then reported.
        Storage::Time => {
            let sign = if byte(1) == 0 { "" } else { "-" };
            let hours = byte(2) * 24 + byte(6);
            Cell::Text(format!("{sign}{hours:02}:{:02}:{:02}", byte(7), byte(8)).into())
        }
        _ if column.storage == Storage::Blob || column.type_name.contains("binary") => {
            Cell::Bytes(bytes)
        }
        _ => Cell::Text(String::from_utf8_lossy(bytes)),
    })
}
