//! A value in the Select Expert: from what the user types to formula text, and back.

use beryl_formula::spelling::literal;
use beryl_formula::syntax::{Expr, Node, Unary};
use beryl_value::{Date, DateTime, Decimal, Kind, Time, Value};

fn numbers<const N: usize>(text: &str, separator: char) -> Option<[u32; N]> {
    text.split(separator).map(|part| part.trim().parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn date(text: &str) -> Option<Date> {
    let [year, month, day] = numbers(text, '-').filter(|_| text.find('-') == Some(4))?;
    Date::from_ymd(year as i32, month, day)
}

fn time(text: &str) -> Option<Time> {
    let [hour, minute, second] =
        numbers(text, ':').or_else(|| numbers(text, ':').map(|[hour, minute]| [hour, minute, 0]))?;
    Time::from_hms(hour, minute, second)
}

/// Commas are taken only where they group thousands, since `1,5` may mean one and a half.
fn decimal(text: &str) -> Option<Decimal> {
    let whole = text.split('.').next()?;
    let grouped = whole.split(',').skip(1).all(|group| group.len() == 3)
        && text.matches(',').count() == whole.matches(',').count();
    text.replace([',', '$'], "").parse().ok().filter(|_| grouped)
}

/// The formula text for a typed value, or why it is not one of this kind.
pub fn spell(typed: &str, kind: Kind) -> Result<String, String> {
    let text = typed.trim();
    let (spelt, expected) = match kind {
        Kind::String | Kind::Boolean => (Some(literal(&typed.into())), ""),
        Kind::Number | Kind::Currency => (decimal(text).map(|number| number.to_string()), "a number such as 1234.5"),
        Kind::Date => (date(text).map(|date| literal(&Value::Date(date))), "a date such as 2026-03-24"),
        Kind::Time => (time(text).map(|time| literal(&Value::Time(time))), "a time such as 13:05"),
        Kind::DateTime => {
            let moment = text
                .split_once([' ', 'T'])
                .and_then(|(day, clock)| Some(DateTime { date: date(day)?, time: time(clock)? }));
            (moment.map(|moment| literal(&Value::DateTime(moment))), "a date and time such as 2026-03-24 13:05")
        }
    };
    spelt.ok_or_else(|| format!("“{typed}” is not {expected}."))
}

/// What the user would type for an expression, if it is a plain value of this kind.
pub fn read(expr: &Expr, kind: Kind) -> Option<String> {
    let whole = |part: &Expr| match &*part.node {
        Node::Literal(Value::Number(number)) if number.fract() == 0.0 => Some(*number as u32),
        _ => None,
    };
    let value = match &*expr.bare().node {
        Node::Literal(value) => value.clone(),
        Node::Unary(Unary::Currency, inner) if kind.is_numeric() => return read(inner, kind),
        Node::Unary(Unary::Minus, inner) if kind.is_numeric() => {
            return read(inner, kind).filter(|text| !text.starts_with('-')).map(|text| format!("-{text}"));
        }
        Node::Call(name, parts) => {
            match (name.text.to_lowercase().as_str(), &parts.iter().map(whole).collect::<Option<Vec<_>>>()?[..]) {
                ("date", &[year, month, day]) => Value::Date(Date::from_ymd(year as i32, month, day)?),
                ("time", &[hour, minute, second]) => Value::Time(Time::from_hms(hour, minute, second)?),
                ("datetime", &[year, month, day, hour, minute, second]) => Value::DateTime(DateTime {
                    date: Date::from_ymd(year as i32, month, day)?,
                    time: Time::from_hms(hour, minute, second)?,
                }),
                _ => return None,
            }
        }
        _ => return None,
    };
    match (value, kind) {
        (Value::String(text), Kind::String) => Some(text.to_string()),
        (Value::Number(number), Kind::Number | Kind::Currency) => Some(number.to_string()),
        (Value::Currency(amount), Kind::Number | Kind::Currency) => Some(amount.to_string()),
        (Value::Date(date), Kind::Date) => Some(date.to_string()),
        (Value::Time(time), Kind::Time) => Some(time.to_string()),
        (Value::DateTime(DateTime { date, time }), Kind::DateTime) if !date.is_empty() => {
            Some(format!("{date} {time}"))
        }
        _ => None,
    }
}
