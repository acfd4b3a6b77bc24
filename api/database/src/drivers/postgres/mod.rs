//! PostgreSQL.

mod texts;

use std::borrow::Cow;
use std::collections::HashMap;

use beryl_http_types::server::{DatabaseObject, Description, Settings, Tls};
use beryl_query::sql::{Dialect, Native, Routine, Statement, Storage, UNTYPED};
use beryl_query_model::query::Constant;
use beryl_value::{Date, DateTime, Decimal, Time};
use futures_util::TryStreamExt;
use sqlx::postgres::{PgConnectOptions, PgConnection, PgSslMode, PgTypeInfo, PgTypeKind};
use sqlx::{
    AssertSqlSafe, Column, Connection, Executor, Row, SqlSafeStr, Statement as _, Type, TypeInfo,
};
use tokio::runtime::Runtime;

use super::{
    CONNECTING, Driver, Each, ObjectName, Purpose, add_keys, add_sizes, connect, failure, filled,
    objects, runtime,
};
use crate::cell::Cell;
use crate::{DatabaseError, DriverError, Outcome, Stop};

/// 1 January 2000, from which PostgreSQL counts, in Beryl's days.
const EPOCH: i64 = 36_526;

const READING: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";
const SETUP: &str = "SELECT pg_backend_pid(), current_setting('server_encoding'),
    set_config('TimeZone', $1, true), set_config('statement_timeout', $2, true),
    set_config('standard_conforming_strings', 'on', true)";

const OBJECTS: &str = "SELECT * FROM (
    SELECT nspname::text s, relname::text, CASE WHEN relkind IN ('v', 'm') THEN 'view' ELSE 'table' END
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND NOT relispartition AND has_any_column_privilege(c.oid, 'SELECT')
    UNION ALL SELECT nspname::text, proname::text, 'procedure' FROM pg_proc p \
    JOIN pg_namespace n ON n.oid = pronamespace
    WHERE proretset AND has_function_privilege(p.oid, 'EXECUTE')
) o WHERE s !~ '^pg_' AND s <> 'information_schema'";

const KEYS: &str = "SELECT conname::text, a.attname::text, nspname::text, relname::text, b.attname::text
    FROM pg_constraint k CROSS JOIN unnest(conkey, confkey) WITH ORDINALITY AS pair (own, other, place)
    JOIN pg_attribute a ON a.attrelid = conrelid AND a.attnum = own
    LEFT JOIN pg_attribute b ON b.attrelid = confrelid AND b.attnum = other
    LEFT JOIN pg_class c ON c.oid = confrelid LEFT JOIN pg_namespace n ON n.oid = relnamespace
    WHERE conrelid = $1::regclass AND contype IN ('p', 'f') ORDER BY conname, place";

const SIZES: &str = "SELECT attname::text, format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = \
     $1::regclass";

/// Of overloads, the oldest is taken.
const ARGUMENTS: &str = "SELECT coalesce(nullif(proargnames[place], ''), 'Argument ' || place), \
    typname::text, format_type(t.oid, -1)
    FROM (SELECT p.* FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace
        WHERE proname = $2 AND nspname = coalesce(nullif($1, ''), current_schema) ORDER BY p.oid LIMIT 1) p
    CROSS JOIN unnest(proargtypes::oid[]) WITH ORDINALITY AS a (type, place) \
    JOIN pg_type t ON t.oid = a.type ORDER BY place";

pub(super) struct Postgres {
    connection: PgConnection,
    options: PgConnectOptions,
    process: String,
    is_unicode: bool,
    /// The time zone, and the timeout for if Beryl is gone.
    settings: [String; 2],
    /// By a statement's SQL, the types of its values.
    inferred: HashMap<String, Vec<String>>,
    stop: Stop,
    runtime: Runtime,
}

impl Postgres {
    pub fn open(
        settings: &Settings,
        password: &str,
        purpose: Purpose,
        stop: Stop,
    ) -> Outcome<Postgres> {
        let port = settings.port.unwrap_or(5432);
        let mut options = PgConnectOptions::new_without_pgpass()
            .host(&settings.host)
            .port(port)
            .database(&settings.database)
            .username(&settings.user)
            .password(password)
            .application_name("Beryl")
            .ssl_mode(match settings.tls {
                Tls::Off => PgSslMode::Disable,
                Tls::Prefer => PgSslMode::Prefer,
                Tls::Require => PgSslMode::Require,
                Tls::Verify => PgSslMode::VerifyFull,
            });
        if let Some(certificate) = filled(settings.certificate.trim()) {
            options = options.ssl_root_cert_from_pem(certificate.into_bytes());
        }
        let runtime = runtime()?;
        let place = format!("{}:{port}", settings.host);
        let connection =
            runtime.block_on(connect(&place, &stop, PgConnection::connect_with(&options)))?;
        let zone = filled(&settings.time_zone).unwrap_or("UTC".to_owned());
        let timeout = format!("{}s", settings.time_limit_seconds.min(2_000_000) + 5);
        let mut opened = Postgres {
            connection,
            options,
            process: String::new(),
            is_unicode: true,
            settings: [zone, timeout],
            inferred: HashMap::new(),
            stop,
            runtime,
        };
        opened.begin(if purpose == Purpose::Writing { "BEGIN" } else { READING })?;
        Ok(opened)
    }

    /// Its first query fixes whether the transaction can write.
    fn begin(&mut self, begin: &str) -> Outcome<()> {
        self.texts(begin, &[])?;
        let [zone, timeout] = self.settings.clone();
        if let Some(row) = self.texts(SETUP, &[&zone, &timeout])?.pop() {
            self.process.clone_from(&row[0]);
            self.is_unicode = row[1] == "UTF8";
        }
        Ok(())
    }

    /// The same, with a type for each text that has none.
    fn typed<'a>(&mut self, statement: &'a Statement) -> Outcome<Cow<'a, Statement>> {
        if statement.values.is_empty() || !statement.sql.contains(UNTYPED) {
            return Ok(Cow::Borrowed(statement));
        } else if !self.inferred.contains_key(&statement.sql) {
            let types = texts::infer(self, statement)?;
            self.inferred.insert(statement.sql.clone(), types);
        }
        Ok(Cow::Owned(texts::cast(statement, &self.inferred[&statement.sql])))
    }

    /// A read-only transaction cannot make a temporary table, so a function that tries has a
    /// transaction that can write. It cannot commit that, and Beryl rolls it back.
    fn run_writable(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        self.texts("ROLLBACK", &[])?;
        self.begin("BEGIN ISOLATION LEVEL REPEATABLE READ")?;
        let outcome = self.stream(statement, each);
        let reading = self.texts("ROLLBACK", &[]).and_then(|_| self.begin(READING));
        outcome.and(reading)
    }

    fn stream(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        let query = sqlx::query(AssertSqlSafe(statement.sql.clone()));
        let query = statement
            .values
            .iter()
            .fold(query, |query, value| query.bind(value.as_ref().map(Constant::text)));
        let connection = &mut self.connection;
        let mut names = Vec::new();
        let outcome = self.runtime.block_on(self.stop.watch(async {
            let mut rows = query.fetch(connection);
            while let Some(row) = rows.try_next().await.map_err(failure)? {
                if names.is_empty() {
                    names = row
                        .columns()
                        .iter()
                        .map(|column| storage(&base_name(column.type_info())))
                        .collect();
                }
                let cells = names.iter().enumerate().map(|(index, storage)| {
                    let bytes: Option<&[u8]> = row.try_get_unchecked(index).map_err(failure)?;
                    let unreadable = || {
                        DriverError::OutOfRange { column: row.column(index).name().to_owned() }
                            .into()
                    };
                    bytes
                        .map_or(Some(Cell::Null), |bytes| cell(*storage, bytes))
                        .ok_or_else(unreadable)
                });
                if !each(&cells.collect::<Outcome<Vec<_>>>()?)? {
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

    /// Stops the session's query from a second connection.
    fn cancel(&self) {
        let cancel = async {
            let mut second = PgConnection::connect_with(&self.options).await?;
            sqlx::query("SELECT pg_cancel_backend($1::int)")
                .bind(&self.process)
                .execute(&mut second)
                .await?;
            second.close().await
        };
        drop(self.runtime.block_on(async { tokio::time::timeout(CONNECTING, cancel).await }));
    }
}

impl Driver for Postgres {
    fn dialect(&self) -> Dialect {
        Dialect::Postgres(beryl_query::sql::Postgres { is_unicode: self.is_unicode })
    }

    fn run(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        let statement = &*self.typed(statement)?;
        let mut has_rows = false;
        let outcome = self.stream(statement, &mut |cells| {
            has_rows = true;
            each(cells)
        });
        match outcome {
            // In any language, the message has the name of the statement.
            Err(DatabaseError::Driver(DriverError::ReadOnly(message)))
                if statement.is_call
                    && !has_rows
                    && (message.contains(" TABLE") || message.contains("SELECT INTO")) =>
            {
                self.run_writable(statement, each)
            }
            outcome => outcome,
        }
    }

    fn columns(&mut self, statement: &Statement, _: bool) -> Outcome<Vec<Native>> {
        let statement = self.typed(statement)?;
        let types = vec![<String as Type<sqlx::Postgres>>::type_info(); statement.values.len()];
        let preparing = self
            .connection
            .prepare_with(AssertSqlSafe(statement.sql.clone()).into_sql_str(), &types);
        let prepared =
            self.runtime.block_on(self.stop.watch(async { preparing.await.map_err(failure) }));
        if self.stop.check().is_err() {
            self.cancel();
        }
        let native = |column: &sqlx::postgres::PgColumn| {
            let name = base_name(column.type_info());
            Native::new(column.name(), storage(&name), &name)
        };
        Ok(prepared?.columns().iter().map(native).collect())
    }

    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        self.texts(OBJECTS, &[]).map(objects)
    }

    fn elaborate(&mut self, table: ObjectName, description: &mut Description) -> Outcome<()> {
        let name = self.dialect().path(None, table.schema, table.name);
        add_keys(description, &self.texts(KEYS, &[&name])?);
        add_sizes(description, &self.texts(SIZES, &[&name])?);
        Ok(())
    }

    fn routine(&mut self, procedure: ObjectName) -> Outcome<Routine> {
        let rows = self.texts(ARGUMENTS, &procedure.values())?;
        let arguments = rows.iter().map(|row| Native::new(&row[0], storage(&row[1]), &row[2]));
        Ok(Routine { arguments: arguments.collect(), is_function: true })
    }
}

fn base_name(info: &PgTypeInfo) -> String {
    if let PgTypeKind::Domain(base) = info.kind() {
        base_name(base)
    } else {
        info.name().to_lowercase()
    }
}

/// The type map. Padded `char(n)` is among the others, whose cast to text drops the padding.
fn storage(name: &str) -> Storage {
    match name {
        "int2" | "int4" | "int8" => Storage::Integer,
        "numeric" => Storage::Decimal,
        "float4" => Storage::Single,
        "float8" => Storage::Double,
        "money" => Storage::Money,
        "text" | "varchar" => Storage::Text,
        "bool" => Storage::Boolean,
        "date" => Storage::Date,
        "time" => Storage::Time,
        "timestamp" => Storage::DateTime,
        "timestamptz" => Storage::Instant,
        "bytea" => Storage::Blob,
        _ => Storage::Other,
    }
}

/// Reads the binary form. The generated SQL casts money, instants and other types to these.
fn cell(storage: Storage, bytes: &[u8]) -> Option<Cell<'_>> {
    let whole = || {
        bytes.iter().fold(-i64::from(bytes.first().is_some_and(|top| *top > 127)), |sum, it| {
            sum << 8 | i64::from(*it)
        })
    };
    // The infinities become the ends of the calendar.
    let moment = |seconds: i64, is_infinite: bool| {
        let (first, last) =
            (DateTime::from(Date::MIN).seconds(), DateTime::from(Date::MAX).seconds());
        let seconds = seconds + EPOCH * 86_400;
        DateTime::from_seconds(if is_infinite { seconds.clamp(first, last) } else { seconds })
            .map(Cell::Moment)
    };
    Some(match storage {
        Storage::Integer => Cell::Exact(whole().into()),
        Storage::Decimal => numeric(bytes)?,
        Storage::Single => Cell::single(f32::from_be_bytes(bytes.try_into().ok()?)),
        Storage::Double => Cell::Float(f64::from_be_bytes(bytes.try_into().ok()?)),
        Storage::Boolean => Cell::Boolean(whole() != 0),
        Storage::Date => moment(whole() * 86_400, whole().abs() >= i32::MAX.into())?,
        Storage::DateTime => {
            moment(whole().div_euclid(1_000_000), matches!(whole(), i64::MIN | i64::MAX))?
        }
        Storage::Time => Cell::Moment(DateTime {
            date: Date::MIN,
            time: Time::from_seconds((whole() / 1_000_000).min(86_399)),
        }),
        Storage::Blob => Cell::Bytes(bytes),
        _ => Cell::Text(String::from_utf8_lossy(bytes)),
    })
}

/// A count, a weight, a sign and a scale, then digits in base 10,000.
fn numeric(bytes: &[u8]) -> Option<Cell<'static>> {
    let words: Vec<u16> =
        bytes.as_chunks().0.iter().map(|pair| u16::from_be_bytes(*pair)).collect();
    let ([count, weight, sign, scale], digits) = words.split_first_chunk()?;
    if *sign > 0x4000 {
        return Some(Cell::Null);
    }
    let exponent = 4 * (i32::from(*weight as i16) + 1 - i32::from(*count));
    let sign = if *sign == 0 { 1 } else { -1 };
    let exact = || {
        let units = digits
            .iter()
            .try_fold(0i128, |sum, digit| sum.checked_mul(10_000)?.checked_add((*digit).into()))?;
        let shift = exponent + i32::from(*scale);
        let power = 10i128.checked_pow(shift.unsigned_abs())?;
        let units = if shift < 0 { units / power } else { units.checked_mul(power)? };
        let amount = Decimal::try_from_i128_with_scale(sign * units, (*scale).into()).ok()?;
        // Division gives sixteen places or more, mostly zeros.
        Some(Cell::Exact(if *scale > 8 { amount.normalize() } else { amount }))
    };
    exact().or_else(|| {
        let digits: String = digits.iter().map(|digit| format!("{digit:04}")).collect();
        format!("{}0{digits}e{exponent}", if sign < 0 { "-" } else { "" })
            .parse()
            .ok()
            .map(Cell::Float)
    })
}
