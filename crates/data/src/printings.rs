//! Rows of a subreport that are saved apart for each of its printings: by Crystal, or by a query
//! that takes its linked values.
//!
//! They are one table, with a column that has the key of each row's printing. The column is named
//! after the parameters whose values make a key. Its dictionary also has the printings without rows.

use std::ops::{Bound, Range};

use beryl_model::as_typed;
use beryl_value::{Kind, Text, Time, Value};

use crate::{Column, Table, Values};

/// No field's column begins so.
const PREFIX: &str = "printing by ";

#[derive(Clone, Copy)]
pub struct Printings<'a> {
    /// Such as `{Year}{City}`.
    parameters: &'a str,
    keys: &'a [Text],
    /// For each row, the index of its key. They ascend.
    codes: &'a [u32],
}

impl<'a> Printings<'a> {
    /// `None` if the table's rows are the same for every printing.
    pub fn of(table: &'a Table) -> Option<Printings<'a>> {
        let parameters = table.fields().last()?.name.strip_prefix(PREFIX)?;
        let Values::Text { codes, dictionary } = table.columns().last()?.values() else {
            return None;
        };
        Some(Printings { parameters, keys: dictionary, codes })
    }

    /// The column that a table is to end with. Each printing is its key and its count of rows, in the
    /// order of the rows.
    pub fn column<'b>(
        parameters: impl IntoIterator<Item = &'b str>,
        printings: impl IntoIterator<Item = (&'b str, usize)>,
    ) -> (String, Column) {
        let mut codes = Vec::new();
        let mut dictionary = Vec::new();
        for (code, (key, rows)) in (0..).zip(printings) {
            codes.extend(std::iter::repeat_n(code, rows));
            dictionary.push(Text::from(key));
        }
        let names: String = parameters.into_iter().map(|name| format!("{{{name}}}")).collect();
        (format!("{PREFIX}{names}"), Column::new(Kind::String, Values::Text { codes, dictionary }))
    }

    pub fn is_column(name: &str) -> bool {
        name.starts_with(PREFIX)
    }

    /// The key of the printing in which the parameters have these values.
    pub fn key(values: &[Value]) -> String {
        values.iter().map(part_of_key).collect::<Vec<_>>().join("\u{1e}")
    }

    /// The same for a query's runs. Crystal drops the spaces at the end of a text, but a database may not.
    pub fn exact_key(values: &[Value]) -> String {
        let part = |value: &Value| value.as_str().map_or_else(|| part_of_key(value), str::to_owned);
        values.iter().map(part).collect::<Vec<_>>().join("\u{1e}")
    }

    pub fn parameters(self) -> impl Iterator<Item = &'a str> {
        self.parameters.split('}').filter_map(|part| part.strip_prefix('{'))
    }

    pub fn keys(self) -> impl Iterator<Item = &'a str> {
        self.keys.iter().map(|key| &**key)
    }

    /// `None` if no such printing was saved.
    pub fn rows_of(self, key: &str) -> Option<Range<u32>> {
        // Fetched keys are in order, and Crystal's are few.
        let in_order = self.keys.binary_search_by(|other| (**other).cmp(key)).ok();
        let code = in_order.or_else(|| self.keys().position(|other| other == key))? as u32;
        let start = self.codes.partition_point(|&other| other < code);
        let end = self.codes.partition_point(|&other| other <= code);
        Some(start as u32..end as u32)
    }

    /// One table with the printings of several, which have the same columns. `None` if they do not.
    pub fn concat(tables: &[Table]) -> Option<Table> {
        let all: Vec<Printings> = tables.iter().map(Printings::of).collect::<Option<_>>()?;
        let (_, fields) = tables.first()?.fields().split_last()?;
        let mut columns = Vec::new();
        for field in fields {
            let parts: Option<Vec<_>> = tables.iter().map(|it| it.column(&field.name)).collect();
            columns.push((field.name.clone(), Column::concat(field.kind, &parts?)));
        }
        let counted = all.iter().flat_map(|printings| {
            printings.keys().map(|key| (key, printings.rows_of(key).map_or(0, |rows| rows.len())))
        });
        columns.push(Printings::column(all[0].parameters(), counted));
        Some(Table::new(columns))
    }
}

/// A link may pass an amount to a number, or a date to a date with a time, so those are alike.
fn part_of_key(value: &Value) -> String {
    let end = |bound: &Bound<Value>| match bound {
        Bound::Included(value) => format!("={}", part_of_key(value)),
        Bound::Excluded(value) => format!("<{}", part_of_key(value)),
        Bound::Unbounded => String::new(),
    };
    match value {
        Value::Array(items) if !items.is_empty() => {
            items.iter().map(part_of_key).collect::<Vec<_>>().join("\u{1f}")
        }
        Value::Range(range) => format!("{}\u{1d}{}", end(&range.start), end(&range.end)),
        Value::String(text) => text.trim_end().to_owned(),
        Value::Currency(amount) => amount.normalize().to_string(),
        Value::DateTime(moment) if moment.time == Time::MIDNIGHT => {
            part_of_key(&Value::Date(moment.date))
        }
        _ => as_typed(value).unwrap_or_else(|| "\0".to_owned()),
    }
}
