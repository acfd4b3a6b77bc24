//! The spans of the calendar that dates are grouped by, and the names of groups.

use beryl_model::BooleanStyle;
use beryl_model::Period;
use beryl_value::{Date, DateTime, Locale, Time, Value, decimal_from_f64, write_date_time};
use beryl_words::Catalogue;

/// The start of the period that holds a date, a time or a moment. Any other value stays as it is.
pub(crate) fn start_of(period: Option<Period>, value: Value) -> Value {
    let seconds = match period {
        Some(Period::Second) => Some(1),
        Some(Period::Minute) => Some(60),
        Some(Period::Hour) => Some(3600),
        Some(Period::HalfDay) => Some(43_200),
        _ => None,
    };
    if let Some(seconds) = seconds {
        let start = |time: Time| Time::from_seconds((time.seconds() / seconds * seconds).into());
        return match value {
            Value::Time(time) if !time.is_empty() => Value::Time(start(time)),
            Value::DateTime(moment) if !moment.time.is_empty() => {
                Value::DateTime(DateTime { time: start(moment.time), ..moment })
            }
            value => value,
        };
    }
    let (Some(period), Value::Date(date) | Value::DateTime(DateTime { date, .. })) =
        (period, &value)
    else {
        return value;
    };
    let (year, month, day) = date.ymd();
    let months = |count: u32| Date::from_ymd(year, month.checked_sub(1)? / count * count + 1, 1);
    let start = match period {
        Period::Second | Period::Minute | Period::Hour | Period::HalfDay | Period::Day => None,
        // Day 1 is a Sunday.
        Period::TwoWeeks => date.add_days(-(i64::from(date.days()) - 1).rem_euclid(14)),
        Period::HalfMonth => Date::from_ymd(year, month, if day > 15 { 16 } else { 1 }),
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
    name_in(period, value, locale, Catalogue::english())
}

pub(crate) fn name_in(
    period: Option<Period>,
    value: Value,
    locale: &Locale,
    words: &Catalogue,
) -> String {
    match (period, value) {
        (Some(period), Value::Date(date)) if !date.is_empty() => {
            let month = date.ymd().1;
            let (mut name, pattern) = match period {
                Period::Month => (String::new(), "MMMM yyyy"),
                Period::Quarter => {
                    (words.fill("Q{number}", &[("number", &month.div_ceil(3))]) + " ", "yyyy")
                }
                Period::HalfYear => {
                    (words.fill("H{number}", &[("number", &month.div_ceil(6))]) + " ", "yyyy")
                }
                Period::Year => (String::new(), "yyyy"),
                _ => (String::new(), locale.date_pattern),
            };
            write_date_time(&mut name, date, Time::EMPTY, pattern, locale);
            name
        }
        (Some(Period::HalfDay), Value::Time(time)) if !time.is_empty() => {
            if time == Time::MIDNIGHT { words.text("AM") } else { words.text("PM") }.to_owned()
        }
        (_, Value::Boolean(flag)) => BooleanStyle::TrueFalse.text(flag, words).to_owned(),
        // A number that is grouped on is nearly always a code or a year, which reads best bare.
        (_, Value::Number(number)) => (decimal_from_f64(number))
            .map_or_else(|| format!("{number:E}"), |exact| exact.to_string())
            .replace('.', locale.decimal_mark),
        (_, value) => value.to_text(locale),
    }
}
