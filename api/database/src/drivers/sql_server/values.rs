//! SQL Server's types and values, as Beryl reads them and binds them.

use beryl_query::sql::{Native, Storage};
use beryl_query_model::query::Constant;
use beryl_value::{DateTime, Decimal, Time};
use tiberius::numeric::Numeric;
use tiberius::time::{self as tds, DateTime2};
use tiberius::{Column, ColumnData, ColumnType, ToSql};

use crate::cell::Cell;
use crate::{DriverError, Outcome};

const DAY: i64 = 86_400;
/// In Beryl's days: 1 January 1900, from which `datetime` counts; 1 January 1753, before which it has
/// no days; and 1 January of the year 1, from which the other types count.
const DATETIME_EPOCH: i64 = 2;
const FIRST_DATETIME: i64 = -53_688;
const DATE_EPOCH: i64 = -693_593;
/// `datetime` counts these to a second.
const TICKS: u32 = 300;
/// Money comes as a binary fraction, which below this has all four of its places.
const EXACT_MONEY: f64 = 1e11;

/// The type map, by the names in the catalogue.
pub(super) fn storage(name: &str) -> Storage {
    match name {
        "tinyint" | "smallint" | "int" | "bigint" => Storage::Integer,
        "decimal" | "numeric" => Storage::Decimal,
        "real" => Storage::Single,
        "float" => Storage::Double,
        "money" | "smallmoney" => Storage::Money,
        "varchar" | "nvarchar" => Storage::Text,
        "char" | "nchar" => Storage::Padded,
        "bit" => Storage::Boolean,
        "date" => Storage::Date,
        "time" => Storage::Time,
        "datetime" | "smalldatetime" | "datetime2" => Storage::DateTime,
        "datetimeoffset" => Storage::Instant,
        "binary" | "varbinary" | "image" => Storage::Blob,
        _ => Storage::Other,
    }
}

pub(super) fn native(column: &Column) -> Native {
    use ColumnType::*;
    let name = match column.column_type() {
        Null | Int1 | Int2 | Int4 | Int8 | Intn => "int",
        Decimaln | Numericn => "decimal",
        Float4 => "real",
        Float8 | Floatn => "float",
        Money | Money4 => "money",
        BigVarChar | NVarchar => "nvarchar",
        BigChar | NChar => "nchar",
        Bit | Bitn => "bit",
        Daten => "date",
        Timen => "time",
        Datetime4 | Datetime | Datetimen | Datetime2 => "datetime",
        DatetimeOffsetn => "datetimeoffset",
        BigVarBin | BigBinary | Image => "varbinary",
        Guid => "uniqueidentifier",
        Text | NText | Xml | Udt | SSVariant => "other",
    };
    Native::new(column.name(), storage(name), name)
}

pub(super) fn cell<'a>(column: &Native, value: &'a ColumnData<'static>) -> Outcome<Cell<'a>> {
    let name = || column.field.name.clone();
    let whole = |number: Option<i64>| number.map(|number| Cell::Exact(number.into()));
    let seconds = match value {
        ColumnData::DateTime(Some(at)) => Some(
            (i64::from(at.days()) + DATETIME_EPOCH) * DAY
                + i64::from(at.seconds_fragments() / TICKS),
        ),
        ColumnData::SmallDateTime(Some(at)) => Some(
            (i64::from(at.days()) + DATETIME_EPOCH) * DAY + i64::from(at.seconds_fragments()) * 60,
        ),
        ColumnData::Date(Some(date)) => Some(midnight(*date)),
        ColumnData::Time(Some(time)) => Some(time_of_day(*time)),
        ColumnData::DateTime2(Some(at)) => Some(midnight(at.date()) + time_of_day(at.time())),
        // It travels in UTC, and is read as the wall clock that was stored.
        ColumnData::DateTimeOffset(Some(at)) => {
            let utc = at.datetime2();
            Some(midnight(utc.date()) + time_of_day(utc.time()) + i64::from(at.offset()) * 60)
        }
        _ => None,
    };
    if let Some(seconds) = seconds {
        let moment = DateTime::from_seconds(seconds).map(Cell::Moment);
        return moment.ok_or_else(|| DriverError::OutOfRange { column: name() }.into());
    }
    let cell = match value {
        ColumnData::U8(number) => whole(number.map(i64::from)),
        ColumnData::I16(number) => whole(number.map(i64::from)),
        ColumnData::I32(number) => whole(number.map(i64::from)),
        ColumnData::I64(number) => whole(*number),
        ColumnData::F32(number) => number.map(Cell::single),
        ColumnData::F64(Some(amount)) if column.storage == Storage::Money => {
            if amount.abs() >= EXACT_MONEY {
                return Err(DriverError::LargeMoney { column: name() }.into());
            }
            Some(Cell::Exact(Decimal::new((amount * 1e4).round() as i64, 4)))
        }
        ColumnData::F64(number) => number.map(Cell::Float),
        ColumnData::Numeric(number) => number.map(numeric),
        ColumnData::Bit(flag) => flag.map(Cell::Boolean),
        ColumnData::String(Some(text)) if column.storage == Storage::Padded => {
            Some(Cell::Text(text.trim_end_matches(' ').into()))
        }
        ColumnData::String(text) => text.as_deref().map(|text| Cell::Text(text.into())),
        ColumnData::Guid(id) => id.map(|id| Cell::Text(id.to_string().to_uppercase().into())),
        ColumnData::Binary(bytes) => bytes.as_deref().map(Cell::Bytes),
        ColumnData::Xml(xml) => xml.as_ref().map(|xml| Cell::Text(xml.to_string().into())),
        _ => None,
    };
    Ok(cell.unwrap_or(Cell::Null))
}

fn midnight(date: tds::Date) -> i64 {
    (i64::from(date.days()) + DATE_EPOCH) * DAY
}

fn time_of_day(time: tds::Time) -> i64 {
    (time.increments() / 10u64.pow(time.scale().min(7).into())) as i64
}

/// It can have 38 digits, of which the last are often zeros.
fn numeric(number: Numeric) -> Cell<'static> {
    let mut units = number.value();
    let mut scale = u32::from(number.scale());
    while scale > 8 && units % 10 == 0 {
        units /= 10;
        scale -= 1;
    }
    let inexact = || Cell::Float(format!("{units}e-{scale}").parse().unwrap_or(f64::NAN));
    Decimal::try_from_i128_with_scale(units, scale).map_or_else(|_| inexact(), Cell::Exact)
}

pub(super) struct Bound<'a>(pub &'a Option<Constant>);

impl ToSql for Bound<'_> {
    fn to_sql(&self) -> ColumnData<'_> {
        match self.0 {
            None => ColumnData::String(None),
            Some(Constant::Text(text)) => ColumnData::String(Some(text.into())),
            Some(Constant::Number(digits)) => number(digits),
            Some(Constant::Boolean(flag)) => ColumnData::Bit(Some(*flag)),
            Some(Constant::Time(time)) => ColumnData::Time(Some(clock(*time))),
            Some(Constant::Date(date)) => moment((*date).into()),
            Some(Constant::DateTime(at)) => moment(*at),
        }
    }
}

/// In the type that SQL Server would give the digits.
fn number(digits: &str) -> ColumnData<'static> {
    if let Ok(whole) = digits.parse() {
        return ColumnData::I32(Some(whole));
    }
    match digits.parse::<Decimal>() {
        Ok(exact) => ColumnData::Numeric(Some(Numeric::new_with_scale(
            exact.mantissa(),
            exact.scale() as u8,
        ))),
        Err(_) => ColumnData::F64(digits.parse().ok()),
    }
}

fn clock(time: Time) -> tds::Time {
    let at = DateTime { date: beryl_value::Date::MIN, time };
    tds::Time::new(at.seconds().rem_euclid(DAY) as u64, 0)
}

/// As `datetime`, which is what Crystal's dates are there, so that a Command can add days with `+`.
fn moment(at: DateTime) -> ColumnData<'static> {
    let day = at.seconds().div_euclid(DAY);
    if day < FIRST_DATETIME {
        let date = tds::Date::new((day - DATE_EPOCH).max(0) as u32);
        return ColumnData::DateTime2(Some(DateTime2::new(date, clock(at.time))));
    }
    let ticks = at.seconds().rem_euclid(DAY) as u32 * TICKS;
    ColumnData::DateTime(Some(tds::DateTime::new((day - DATETIME_EPOCH) as i32, ticks)))
}
