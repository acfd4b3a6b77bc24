//! From one type to another, with `ToText` and its patterns.

use beryl_value::{Date, DateTime, Decimal, Locale, NumberFormat, Time, Value};
use beryl_value::{write_date_time, write_decimal, write_number};

use super::{Call, Function, function as f};
use crate::date_reading::read_parts;
use crate::run::arithmetic::{off_calendar, overflow, room_for};
use crate::run::fault::{Ran, fault};
use crate::run::widen::decimal;
use crate::spelling::abridged;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Function] = &[
    f("ToText CStr",
        "x: Numeric, places?, thousands?: String, point?: String -> String | x: Numeric, pattern: \
         String, places?, thousands?: String, point?: String -> String | x: Numeric, pattern: \
         String, thousands: String, point?: String -> String | date: Date, pattern?: String -> \
         String | time: Time, pattern?: String, am?: String, pm?: String -> String | time: \
         DateTime, pattern?: String, am?: String, pm?: String -> String | x: Boolean -> String | \
         x: String -> String",
        "Writes a value as text, by a number of places or by a pattern.",
        r#"ToText(1234.5, 2, ".", ",") => "1.234,50""#,
        to_text),
    f("ToNumber CDbl", "x: Amount | x: String | x: Boolean | x: DateTime",
        "A Number from an amount, text or a Boolean. A date gives its days from 30 December 1899.",
        r#"ToNumber("1,200.50") => 1200.5"#,
        |c| {
            Ok(match c.value(0) {
                Value::String(text) => read_number(text, c.locale())
                    .and_then(|plain| plain.parse::<f64>().ok())
                    .map_or_else(|| not_a_number(c), Ok)?,
                Value::Boolean(flag) => f64::from(*flag),
                Value::DateTime(moment) => {
                    crate::run::arithmetic::serial_seconds(*moment) as f64 / 86_400.0
                }
                _ => c.number(0),
            }
            .into())
        }),
    f("CBool", "x: Amount -> Boolean | x: Boolean -> Boolean",
        "False for zero, and True for any other number.",
        "CBool(2) => True",
        |c| Ok((c.flag(0) || c.number(0) != 0.0).into())),
    f("CCur", "x: Currency -> Currency | x: String -> Currency",
        "A Currency from a number or text.",
        r#"CCur("$19.99") => $19.99"#,
        |c| {
            let Value::String(text) = c.value(0) else { return Ok(c.value(0).clone()) };
            let plain = read_number(text, c.locale()).map_or_else(|| not_a_number(c), Ok)?;
            let exact = plain
                .parse::<Decimal>()
                .or_else(|_| decimal(plain.parse().map_err(|_| overflow())?));
            exact.map(Value::Currency)
        }),
    f("CDate", DATE, "The same as Date.", r#"CDate("March 5, 2024") => Date(2024, 3, 5)"#, to_date),
    f("CTime", TIME, "The same as Time.", r#"CTime("1:20 pm") => Time(13, 20, 0)"#, to_time),
    f("CDateTime", DATE_TIME,
        "The same as DateTime.",
        r#"CDateTime("2024-03-05 13:20") => DateTime(2024, 3, 5, 13, 20, 0)"#,
        to_date_time),
];

pub(super) const DATE: &str =
    "year, month, day -> Date | x: DateTime -> Date | x: String -> Date | x -> Date";
pub(super) const TIME: &str = "hour, minute, second -> Time | x: DateTime -> Time | x: Time -> \
    Time | x: String -> Time | \
     x -> Time";
pub(super) const DATE_TIME: &str = "year, month, day -> DateTime | year, month, day, hour, \
    minute, second -> DateTime | date: \
     Date, time: Time -> DateTime | x: DateTime -> DateTime | x: String -> DateTime | x -> \
     DateTime";

fn not_a_number<T>(call: &Call) -> Ran<T> {
    fault(
        format!("{} is not a number.", abridged(call.value(0))),
        "Test the text with NumericText first.",
    )
}

/// The number in a text as Rust parses it. The text may have grouping, a currency symbol, and a
/// sign or brackets.
pub(super) fn read_number(text: &str, locale: &Locale) -> Option<String> {
    let text = text.trim();
    let bracketed = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    let symbol = |text: &'_ str| {
        text.strip_prefix(locale.currency_symbol)
            .or(text.strip_suffix(locale.currency_symbol))
            .unwrap_or(text)
            .trim()
            .to_owned()
    };
    let outer = symbol(bracketed.unwrap_or(text));
    let negative =
        outer.strip_prefix('-').or_else(|| outer.strip_suffix('-')).filter(|_| bracketed.is_none());
    let digits =
        symbol(negative.unwrap_or_else(|| outer.strip_prefix('+').unwrap_or(&outer)).trim());
    let (whole, fraction) =
        digits.split_once(locale.decimal_mark).map_or((&*digits, None), |(a, b)| (a, Some(b)));
    let sign = if negative.or(bracketed).is_some() { "-" } else { "" };
    let fraction = fraction.map_or(String::new(), |digits| format!(".{digits}"));
    let plain = format!(
        "{sign}{}{fraction}",
        whole.replace('\u{a0}', " ").replace(&locale.thousands_mark.replace('\u{a0}', " "), "")
    );
    let begins = whole.chars().next().is_none_or(|letter| letter.is_ascii_digit());
    (begins && plain.parse::<f64>().is_ok_and(f64::is_finite)).then_some(plain)
}

pub(super) fn leading_number(text: &str) -> f64 {
    let mut plain = String::new();
    let mut pointed = false;
    for letter in text.chars().filter(|letter| !letter.is_whitespace()) {
        match letter {
            '0'..='9' => {}
            '+' | '-' if plain.is_empty() => {}
            '.' if !pointed => pointed = true,
            _ => break,
        }
        plain.push(letter);
    }
    plain.parse().unwrap_or_default()
}

fn date_from_parts(call: &Call) -> Ran<Date> {
    if (0..3).all(|index| call.number(index) == 0.0) {
        return Ok(Date::EMPTY);
    }
    let year = call.whole(0, "year", 1, 9999)? as i32;
    let month = call.whole(1, "month", 1, 12)? as u32;
    let day = call.whole(2, "day", 1, i64::from(Date::days_in_month(year, month)))?;
    Date::from_ymd(year, month, day as u32).ok_or_else(off_calendar)
}

fn time_from_parts(call: &Call, first: usize) -> Ran<Time> {
    let hour = call.whole(first, "hour", 0, 23)?;
    let minute = call.whole(first + 1, "minute", 0, 59)?;
    Ok(Time::from_seconds(hour * 3600 + minute * 60 + call.whole(first + 2, "second", 0, 59)?))
}

/// The moment that a single argument stands for. A number counts days from 30 December 1899.
pub(super) fn moment(call: &Call, needs_date: bool) -> Ran<DateTime> {
    match call.value(0) {
        Value::Number(days) => {
            DateTime::from_seconds((days * 86_400.0).round() as i64).ok_or_else(off_calendar)
        }
        Value::String(text) => {
            match read_parts(text, call.locale()).filter(|(date, _)| date.is_some() || !needs_date)
            {
                Some((date, time)) => Ok(DateTime {
                    date: date.unwrap_or(Date::EMPTY),
                    time: time.unwrap_or(Time::MIDNIGHT),
                }),
                None => {
                    let what = if needs_date { "a date" } else { "a date or a time" };
                    fault(
                        format!("{} is not {what}.", abridged(call.value(0))),
                        "Test the text with IsDate or IsTime first.",
                    )
                }
            }
        }
        _ => Ok(call.moment(0)),
    }
}

pub(super) fn to_date(call: &Call) -> Ran<Value> {
    Ok(Value::Date(if call.arguments.len() == 3 {
        date_from_parts(call)?
    } else {
        moment(call, true)?.date
    }))
}

pub(super) fn to_time(call: &Call) -> Ran<Value> {
    Ok(Value::Time(if call.arguments.len() == 3 {
        time_from_parts(call, 0)?
    } else {
        moment(call, false)?.time
    }))
}

pub(super) fn to_date_time(call: &Call) -> Ran<Value> {
    let moment = match call.arguments.len() {
        1 => moment(call, false)?,
        2 => DateTime { date: call.date(0), time: call.moment(1).time },
        _ => DateTime { date: date_from_parts(call)?, time: time_from_parts(call, 3)? },
    };
    let blank = call.arguments.len() > 2 && moment.date.is_empty() && moment.time == Time::MIDNIGHT;
    Ok(Value::DateTime(if blank { DateTime::EMPTY } else { moment }))
}

fn to_text(call: &Call) -> Ran<Value> {
    // Marks and AM or PM can be written many times over.
    let lengths = call.arguments.iter().skip(2).filter_map(Value::as_str).map(str::len);
    room_for(lengths.max().unwrap_or(0).saturating_mul(call.text(1).len() + 10))?;
    let mut text = String::new();
    match call.value(0) {
        Value::Number(_) | Value::Currency(_) => number_text(&mut text, call)?,
        Value::Date(_) | Value::Time(_) | Value::DateTime(_) if call.arguments.len() > 1 => {
            let DateTime { date, time } = call.moment(0);
            let locale = Locale {
                am: call.text_or(2, call.writing_locale().am),
                pm: call.text_or(3, call.writing_locale().pm),
                ..*call.writing_locale()
            };
            write_date_time(&mut text, date, time, call.text(1), &locale);
        }
        value => value.write(&mut text, call.writing_locale()),
    }
    Ok(text.into())
}

fn write_amount(out: &mut String, value: &Value, format: &NumberFormat) {
    match value {
        Value::Currency(amount) => write_decimal(out, *amount, format),
        _ => write_number(out, value.as_f64().unwrap_or_default(), format),
    }
}

fn number_text(out: &mut String, call: &Call) -> Ran<()> {
    let value = call.value(0);
    let pattern = call.value(1).as_str();
    let at = 1 + usize::from(pattern.is_some());
    let places =
        call.value(at).as_f64().map(|_| call.whole(at, "number of places", 0, 20)).transpose()?;
    let marks = at + usize::from(places.is_some());
    let currency = matches!(value, Value::Currency(_));
    // A thousands mark that is given alone was chosen to go with the report's own decimal mark.
    let has_lone_mark = !call.text(marks).is_empty() && call.value(marks + 1).is_null();
    let locale = if has_lone_mark { call.locale() } else { call.writing_locale() };
    let base = if currency { NumberFormat::currency(locale) } else { NumberFormat::number(locale) };
    let format = NumberFormat {
        decimals: places.map_or(base.decimals, |places| places as u8),
        thousands_mark: call.text_or(marks, base.thousands_mark),
        decimal_mark: call.text_or(marks + 1, base.decimal_mark),
        ..base
    };
    match pattern {
        Some(pattern) => write_sections(out, value, pattern, places, &format),
        None => write_amount(out, value, &format),
    }
    Ok(())
}

/// Appends a number as `ToText` writes it by a pattern.
pub fn write_number_pattern(out: &mut String, value: &Value, pattern: &str, locale: &Locale) {
    write_sections(out, value, pattern, None, &NumberFormat::number(locale));
}

fn write_sections(
    out: &mut String,
    value: &Value,
    pattern: &str,
    places: Option<i64>,
    format: &NumberFormat,
) {
    let (section, value) = section_for(value, pattern);
    if pattern.contains(';') && !section.is_empty() && !section.contains(['0', '#']) {
        out.push_str(section);
    } else {
        write_pattern(out, &value, section, places, format);
    }
}

/// The part of `positive;negative;zero` that a value takes, and the value to write by it. The part
/// for negative values has its own sign.
fn section_for<'a>(value: &Value, pattern: &'a str) -> (&'a str, Value) {
    let section = |index| pattern.split(';').nth(index).filter(|section| !section.is_empty());
    let number = value.as_f64().unwrap_or_default();
    match (value, section(1), section(2)) {
        (Value::Currency(amount), Some(negative), _) if number < 0.0 => {
            (negative, Value::Currency(amount.abs()))
        }
        (_, Some(negative), _) if number < 0.0 => (negative, number.abs().into()),
        (_, _, Some(zero)) if number == 0.0 => (zero, value.clone()),
        _ => (section(0).unwrap_or_default(), value.clone()),
    }
}

/// `0` pads with zero and `#` with a space; `,` and `.` place the marks, and anything else stands
/// for itself.
fn write_pattern(
    out: &mut String,
    value: &Value,
    pattern: &str,
    places: Option<i64>,
    format: &NumberFormat,
) {
    let is_digit = |letter: char| letter == '0' || letter == '#';
    let point = pattern
        .rmatch_indices('.')
        .map(|(at, _)| at)
        .find(|at| pattern[at + 1..].starts_with(is_digit));
    let (before, after) = pattern.split_at(
        point.or_else(|| pattern.rfind(is_digit).map(|at| at + 1)).unwrap_or(pattern.len()),
    );
    let (prefix, before) = before.split_at(before.find(is_digit).unwrap_or(before.len()));
    let suffix = after
        .strip_prefix('.')
        .filter(|_| point.is_some())
        .unwrap_or(after)
        .trim_start_matches(is_digit);
    let shown = (after.len() - suffix.len()).saturating_sub(1);

    let mut plain = String::new();
    let decimals = places.map_or(shown.min(20) as u8, |places| {
        if point.is_some() { (places as usize).min(shown) as u8 } else { places as u8 }
    });
    write_amount(
        &mut plain,
        value,
        &NumberFormat {
            decimals,
            thousands_mark: "",
            decimal_mark: ".",
            prefix: "",
            suffix: "",
            ..*format
        },
    );
    let unsigned = plain.trim_start_matches('-');
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));

    // The whole part is built from the right.
    let mut digits = whole.split_inclusive(|_| true).rev().peekable();
    let mut pieces = Vec::new();
    let mut padding = 0;
    let mut group = None;
    let mut since_mark = 0;
    for (at, letter) in before.char_indices().rev() {
        match letter {
            '0' | '#' => {
                since_mark += 1;
                match digits.next() {
                    Some(digit) => pieces.push(digit),
                    None if letter == '0' => pieces.push("0"),
                    None => padding += 1,
                }
            }
            ',' => {
                (group, since_mark) = (Some(since_mark), 0);
                if digits.peek().is_some() || before[..at].ends_with('0') {
                    pieces.push(format.thousands_mark);
                }
            }
            _ => pieces.push(&before[at..at + letter.len_utf8()]),
        }
    }
    for digit in digits {
        if group.is_some_and(|group| group > 0 && since_mark >= group) {
            pieces.push(format.thousands_mark);
            since_mark = 0;
        }
        since_mark += 1;
        pieces.push(digit);
    }
    let negative = unsigned.len() < plain.len();
    out.push_str(prefix);
    out.extend(std::iter::repeat_n(' ', usize::saturating_sub(padding, usize::from(negative))));
    out.push_str(if negative { "-" } else { "" });
    out.extend(pieces.into_iter().rev());
    if shown > 0 || !fraction.is_empty() {
        out.push_str(format.decimal_mark);
        out.push_str(fraction);
        out.extend(std::iter::repeat_n('0', shown.saturating_sub(fraction.len())));
    }
    out.push_str(suffix);
}
