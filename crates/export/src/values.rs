//! Values as programs read them, in any locale.

use beryl_value::{Date, Time, Value, decimal_from_f64};

use crate::escape::put;

/// Numbers have their shortest exact digits, and dates are in ISO 8601. An empty date writes
/// nothing.
pub(crate) fn write_plain(out: &mut String, value: &Value) {
    let mut moment = |date: Date, time: Time| {
        let (year, month, day) = date.ymd();
        let (hour, minute, second) = time.hms();
        if !date.is_empty() {
            put!(out, "{year:04}-{month:02}-{day:02}{}", if time.is_empty() { "" } else { "T" });
        }
        if !time.is_empty() {
            put!(out, "{hour:02}:{minute:02}:{second:02}");
        }
    };
    match value {
        Value::Date(date) => moment(*date, Time::EMPTY),
        Value::Time(time) => moment(Date::EMPTY, *time),
        Value::DateTime(both) => moment(both.date, both.time),
        Value::Currency(amount) => put!(out, "{}", amount.normalize()),
        Value::Number(number) if number.fract() == 0.0 && number.abs() < 9e18 => {
            put!(out, "{}", *number as i64)
        }
        // The last digits of a float are noise: 0.1 + 0.2 is 0.3.
        Value::Number(number) => match decimal_from_f64(*number).filter(|_| number.abs() > 1e-12) {
            Some(digits) => put!(out, "{}", digits.normalize()),
            None if number.is_finite() => put!(out, "{number:e}"),
            None => {}
        },
        Value::Boolean(flag) => put!(out, "{flag}"),
        Value::String(text) => out.push_str(text),
        Value::Null | Value::Range(_) | Value::Array(_) => {}
    }
}

pub(crate) fn is_number(value: &Value) -> bool {
    matches!(value, Value::Number(_) | Value::Currency(_))
}

/// An object's value or, where it has only text, that.
pub(crate) fn value_of(object: &beryl_layout::Shown) -> Value {
    if object.value.is_null() && !object.text.is_empty() {
        object.text.into()
    } else {
        object.value.clone()
    }
}
