//! Lends the file readers the SQLite that `public/sqlite.js` loads.

use beryl_data::error::SqliteError;
use beryl_data::sqlite::{Database, SqlValue};
use js_sys::{Array, Error, Function, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_name = openSqlite)]
    fn open_sqlite(bytes: &Uint8Array, work: u32) -> Result<Promise, JsValue>;
}

pub fn install() {
    beryl_data::sqlite::install(|bytes, work| {
        Box::pin(open(Uint8Array::from(bytes.as_slice()), work))
    });
}

fn message(error: JsValue) -> String {
    error
        .dyn_into::<Error>()
        .map_or_else(|other| format!("{other:?}"), |error| error.message().into())
}

fn host_failed(error: JsValue) -> SqliteError {
    SqliteError::HostFailed(message(error))
}

fn query_failed(error: JsValue) -> SqliteError {
    SqliteError::from_message(message(error))
}

async fn open(bytes: Uint8Array, work: u32) -> Result<Database, SqliteError> {
    let opening = open_sqlite(&bytes, work).or_else(|_| {
        super::scope().import_scripts_1("sqlite.js").and_then(|()| open_sqlite(&bytes, work))
    });
    let query: Function =
        JsFuture::from(opening.map_err(host_failed)?).await.map_err(host_failed)?.unchecked_into();
    Ok(Box::new(move |sql| {
        let next: Function =
            query.call1(&JsValue::NULL, &sql.into()).map_err(query_failed)?.unchecked_into();
        let rows = std::iter::from_fn(move || match next.call0(&JsValue::NULL) {
            Ok(row) => Some(Ok(row.dyn_into::<Array>().ok()?.iter().map(value).collect())),
            Err(error) => Some(Err(query_failed(error))),
        });
        Ok(Box::new(rows))
    }))
}

/// Integers come as floats, unless they are too large for one.
fn value(value: JsValue) -> SqlValue {
    if let Some(number) = value.as_f64() {
        if number.fract() == 0.0 && number.abs() <= 2f64.powi(53) {
            SqlValue::Integer(number as i64)
        } else {
            SqlValue::Real(number)
        }
    } else if let Some(text) = value.as_string() {
        SqlValue::Text(text)
    } else if value.is_null() {
        SqlValue::Null
    } else if let Some(bytes) = value.dyn_ref::<Uint8Array>() {
        SqlValue::from_bytes(&bytes.to_vec())
    } else {
        i64::try_from(value).map_or(SqlValue::Blob, SqlValue::Integer)
    }
}
