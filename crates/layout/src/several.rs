//! Writes a parameter that has several values, or a range, as a reader would say it.

use std::ops::Bound;

use beryl_model::Format;
use beryl_model::PrintLocale;
use beryl_value::Value;

use crate::writing::{Setting, write_value};

pub(crate) fn write_several(
    out: &mut String,
    value: &Value,
    format: &Format,
    locale: &PrintLocale,
) {
    let mut write = |before: &str, value: &Value| {
        out.push_str(before);
        write_several(out, value, format, locale);
    };
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, item)| write(if index > 0 { ", " } else { "" }, item)),
        Value::Range(range) => match (&range.start, &range.end) {
            (Bound::Included(from), Bound::Included(to)) if from == to => write("", from),
            (Bound::Included(from), Bound::Included(to)) => {
                write("", from);
                write(" – ", to);
            }
            (start, end) => {
                match start {
                    Bound::Included(from) => write("≥ ", from),
                    Bound::Excluded(from) => write("> ", from),
                    Bound::Unbounded => {}
                }
                let gap = if *start == Bound::Unbounded { "" } else { " " };
                match end {
                    Bound::Included(to) => write(&format!("{gap}≤ "), to),
                    Bound::Excluded(to) => write(&format!("{gap}< "), to),
                    Bound::Unbounded => {}
                }
            }
        },
        _ => _ = write_value(out, value, format, Setting::InText, locale),
    }
}
