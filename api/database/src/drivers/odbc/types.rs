//! ODBC's types and values, as Beryl reads them and binds them.

use beryl_query::sql::{Native, Storage};
use beryl_query_model::query::Constant;

use super::calls::{ColumnInfo, Parameter};
use crate::cell::Cell;

/// The most characters that every driver takes as a VARCHAR.
const LONGEST_SHORT_TEXT: usize = 4000;

const DB2_DECFLOAT: i16 = -360;
const DB2_BLOB: i16 = -98;
const DB2_GRAPHIC: i16 = -95;
const DB2_VARGRAPHIC: i16 = -96;
const SQL_SERVER_TIME: i16 = -154;
const SQL_SERVER_DATETIMEOFFSET: i16 = -155;

/// The type map, by ODBC's code and the database's own name.
fn typed(name: &str, sql_type: i16, type_name: &str) -> Native {
    let storage = match sql_type {
        4 | 5 | -5 | -6 => Storage::Integer,
        2 | 3 if ["money", "smallmoney", "currency"].contains(&type_name) => Storage::Money,
        2 | 3 | DB2_DECFLOAT => Storage::Decimal,
        6 | 8 => Storage::Double,
        7 => Storage::Single,
        12 | -9 | DB2_VARGRAPHIC => Storage::Text,
        1 | -8 | DB2_GRAPHIC => Storage::Padded,
        -7 => Storage::Boolean,
        9 | 91 => Storage::Date,
        10 | 92 | SQL_SERVER_TIME => Storage::Time,
        11 | 93 => Storage::DateTime,
        SQL_SERVER_DATETIMEOFFSET => Storage::Instant,
        -4..=-2 | DB2_BLOB => Storage::Blob,
        _ => Storage::Other,
    };
    let type_name = match sql_type {
        DB2_DECFLOAT => "decfloat".to_owned(),
        SQL_SERVER_DATETIMEOFFSET => "datetimeoffset".to_owned(),
        _ => sql_type.to_string(),
    };
    Native::new(name, storage, &type_name)
}

pub(super) fn native(column: &ColumnInfo) -> Native {
    let mut native = typed(&column.name, column.sql_type, &column.type_name);
    match native.storage {
        Storage::Text | Storage::Padded | Storage::Other if column.size > 0 => {
            native.field.length = column.size.min(30) as u32
        }
        Storage::Decimal if column.sql_type != DB2_DECFLOAT => {
            native.field.decimals = column.decimals.clamp(0, 6) as u8
        }
        _ => {}
    }
    native
}

/// From the name, the direction, the type's code and the type's name of a procedure's column. Oracle's
/// driver gives the rows of a REF CURSOR as a result, and wants no argument for it.
pub(super) fn argument(row: &[String]) -> Option<Native> {
    let [name, direction, code, type_name] = row else { return None };
    let type_name = type_name.to_lowercase();
    let is_input = matches!(&**direction, "1" | "2") && !type_name.contains("cursor");
    is_input.then(|| typed(name, code.parse().unwrap_or(0), &type_name))
}

pub(super) fn cell(bytes: Option<&[u8]>, storage: Storage) -> Cell<'_> {
    let Some(mut bytes) = bytes else { return Cell::Null };
    while let (Storage::Padded, [rest @ .., b' ']) = (storage, bytes) {
        bytes = rest;
    }
    match storage {
        Storage::Blob => Cell::Bytes(bytes),
        // MariaDB's driver gives the bit itself, and not a digit.
        Storage::Boolean if bytes.is_empty() || bytes == [0] => Cell::Boolean(false),
        _ => Cell::Text(String::from_utf8_lossy(bytes)),
    }
}

pub(super) fn parameter(value: &Option<Constant>) -> Parameter {
    let text = value.as_ref().map(|value| match value {
        Constant::Boolean(flag) => u8::from(*flag).to_string(),
        other => other.text(),
    });
    let length = text.as_ref().map_or(1, |text| text.encode_utf16().count().max(1));
    let (sql_type, size, decimals) = match value {
        // TOP and its like take no other type.
        Some(Constant::Number(digits)) if digits.parse::<i32>().is_ok() => (4, 10, 0),
        Some(Constant::Number(digits)) => {
            (2, length, digits.split_once('.').map_or(0, |it| it.1.len() as i16))
        }
        Some(Constant::Boolean(_)) => (-7, 1, 0),
        Some(Constant::Date(_)) => (91, 10, 0),
        Some(Constant::Time(_)) => (92, 8, 0),
        Some(Constant::DateTime(_)) => (93, 19, 0),
        Some(Constant::Text(_)) if length > LONGEST_SHORT_TEXT => (-10, length, 0),
        Some(Constant::Text(_)) | None => (-9, length, 0),
    };
    Parameter { sql_type, size, decimals, text }
}

/// No driver for Oracle or DB2 is at hand, so these have the codes from their makers' manuals.
#[cfg(test)]
mod tests {
    use beryl_value::Kind;

    use super::*;

    #[test]
    fn db2_has_numbers_and_pictures_of_its_own() {
        assert_eq!(typed("a", -360, "decfloat").field.kind, Kind::Number);
        assert!(typed("a", -98, "blob").field.binary);
    }

    #[test]
    fn a_ref_cursor_is_no_argument() {
        let row = |texts: [&str; 4]| argument(&texts.map(str::to_owned));
        assert_eq!(row(["P_ROWS", "2", "-404", "REF CURSOR"]), None);
        assert_eq!(row(["P_YEAR", "1", "3", "NUMBER"]).map(|it| it.field.kind), Some(Kind::Number));
    }
}
