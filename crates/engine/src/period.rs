//! The spans of the calendar that dates are grouped by, and the names of groups.

use beryl_model::Period;
use beryl_value::{Date, DateTime, Locale, Time, Value, decimal_from_f64, write_date_time};

/// The first day of the period that holds a date or a moment. Any other value stays as it is.
pub(crate) fn start_of(period: Option<Period>, value: Value) -> Value {
    let (Some(period), Value::Date(date) | Value::DateTime(DateTime { date, .. })) = (period, &value) else {
        return value;
    };
    let (year, month, _) = date.ymd();
    let months = |count: u32| Date::from_ymd(year, month.checked_sub(1)? / count * count + 1, 1);
    let start = match period {
        Period::Day => None,
        Period::Week => date.add_days(1 - i64::from(date.weekday())),
        Period::Month => months(1),
        Period::Quarter => months(3),
        Period::HalfYear => months(6),
        Period::Year => months(12),
    };
    Value::Date(start.unwrap_or(*date))
}

/// Names the group that begins with this value: `March 2024`, `Q1 2024`, `1042`.
pub(crate) fn group_name(period: Option<Period>, value: Value, locale: &Locale) -> String {
    match (period, value) {
        (Some(period), Value::Date(date)) if !date.is_empty() => {
            let month = date.ymd().1;
            let (mut name, pattern) = match period {
                Period::Day | Period::Week => (String::new(), locale.date_pattern),
                Period::Month => (String::new(), "MMMM yyyy"),
                Period::Quarter => (format!("Q{} ", month.div_ceil(3)), "yyyy"),
                Period::HalfYear => (format!("H{} ", month.div_ceil(6)), "yyyy"),
                Period::Year => (String::new(), "yyyy"),
            };
            write_date_time(&mut name, date, Time::EMPTY, pattern, locale);
            name
        }
        // A number that is grouped on is nearly always a code or a year, which reads best bare.
        (_, Value::Number(number)) => (decimal_from_f64(number))
            .map_or_else(|| format!("{number:E}"), |exact| exact.to_string())
            .replace('.', locale.decimal_mark),
        (_, value) => value.to_text(locale),
    }
}
