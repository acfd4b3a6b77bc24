//! A value of any type, as formulas and formats see it.

use std::ops::Bound;
use std::sync::Arc;

use rust_decimal::prelude::ToPrimitive;

use crate::{Date, DateTime, Decimal, Kind, Locale, NumberFormat, Time};
use crate::{write_date_time, write_decimal, write_number};

/// Text that is cheap to clone, so that a column's dictionary can lend it out.
pub type Text = Arc<str>;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Number(f64),
    Currency(Decimal),
    String(Text),
    Boolean(bool),
    Date(Date),
    Time(Time),
    DateTime(DateTime),
    Range(Arc<Range>),
    Array(Arc<Vec<Value>>),
}

/// A span of scalars of one kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub start: Bound<Value>,
    pub end: Bound<Value>,
}

impl Value {
    /// What an unset variable holds, and what a null becomes when nulls are converted.
    pub fn default_of(kind: Kind) -> Value {
        match kind {
            Kind::Number => Value::Number(0.0),
            Kind::Currency => Value::Currency(Decimal::ZERO),
            Kind::String => Value::String(Text::default()),
            Kind::Boolean => Value::Boolean(false),
            Kind::Date => Value::Date(Date::EMPTY),
            Kind::Time => Value::Time(Time::EMPTY),
            Kind::DateTime => Value::DateTime(DateTime::EMPTY),
        }
    }

    /// The kind of a scalar; `None` for a null, a range or an array.
    pub fn kind(&self) -> Option<Kind> {
        Some(match self {
            Value::Number(_) => Kind::Number,
            Value::Currency(_) => Kind::Currency,
            Value::String(_) => Kind::String,
            Value::Boolean(_) => Kind::Boolean,
            Value::Date(_) => Kind::Date,
            Value::Time(_) => Kind::Time,
            Value::DateTime(_) => Kind::DateTime,
            Value::Null | Value::Range(_) | Value::Array(_) => return None,
        })
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Value::Null)
    }

    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Value::Number(number) => Some(*number),
            Value::Currency(amount) => amount.to_f64(),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Value::String(text) => Some(text),
            _ => None,
        }
    }

    /// Appends the value in the locale's default format for its type. A null writes nothing.
    pub fn write(&self, out: &mut String, locale: &Locale) {
        match self {
            Value::Null => {}
            Value::Number(number) => write_number(out, *number, &NumberFormat::number(locale)),
            Value::Currency(amount) => write_decimal(out, *amount, &NumberFormat::currency(locale)),
            Value::String(text) => out.push_str(text),
            Value::Boolean(flag) => out.push_str(if *flag { "True" } else { "False" }),
            Value::Date(date) => {
                write_date_time(out, *date, Time::EMPTY, locale.date_pattern, locale)
            }
            Value::Time(time) => {
                write_date_time(out, Date::EMPTY, *time, locale.time_pattern, locale)
            }
            Value::DateTime(DateTime { date, time }) => {
                write_date_time(out, *date, *time, locale.pattern_for(*date, *time), locale);
            }
            Value::Range(range) => range.write(out, locale),
            Value::Array(items) => {
                out.push('[');
                for (index, item) in items.iter().enumerate() {
                    out.push_str(if index > 0 { ", " } else { "" });
                    item.write(out, locale);
                }
                out.push(']');
            }
        }
    }

    pub fn to_text(&self, locale: &Locale) -> String {
        let mut text = String::new();
        self.write(&mut text, locale);
        text
    }
}

impl Range {
    fn write(&self, out: &mut String, locale: &Locale) {
        let ends = [&self.start, &self.end].map(|bound| match bound {
            Bound::Included(value) => Some((value.to_text(locale), "")),
            Bound::Excluded(value) => Some((value.to_text(locale), "_")),
            Bound::Unbounded => None,
        });
        out.push_str(&match ends {
            [Some((start, left)), Some((end, right))] => format!("{start} {left}To{right} {end}"),
            [Some((start, open)), None] => format!("UpFrom{open} {start}"),
            [None, Some((end, open))] => format!("UpTo{open} {end}"),
            [None, None] => String::new(),
        });
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Value {
        Value::Number(number)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Value {
        Value::Boolean(flag)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::String(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value::String(text.into())
    }
}
