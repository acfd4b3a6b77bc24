//! The records as one table of typed columns, on their way to a database.

use std::io::{self, Write};

use beryl_data::{Column, SavedData, Table};
use beryl_engine::Results;
use beryl_model::{Content, FieldRef, FormulaPlace};
use beryl_value::{Kind, Value, decimal_from_f64};

use super::columns::Columns;
use super::rows::{RowValue, RowWriter};
use crate::exporter::Spool;
use crate::values::write_plain;

pub(super) struct Typed {
    out: Spool,
    /// Each with its heading, and the type that it has if it holds only nulls.
    columns: Vec<(String, Kind, Vec<Value>)>,
}

impl Typed {
    pub fn new(results: &Results, columns: &Columns, out: Spool) -> Typed {
        let report = results.report();
        let declared = |index: usize| {
            let (object, _) = columns.places.iter().find(|(_, place)| place.column == index)?;
            match &report.object(*object)?.content {
                Content::Field(FieldRef::Formula(name)) => {
                    Some(results.program(&FormulaPlace::Field(name.clone()))?.kind)
                }
                Content::Field(FieldRef::Summary(_) | FieldRef::RunningTotal(_)) => {
                    Some(Kind::Number)
                }
                Content::Field(field) => Some(report.field_def(field)?.kind),
                _ => None,
            }
        };
        let column = |(index, column): (usize, &super::columns::Column)| {
            (column.heading.clone(), declared(index).unwrap_or(Kind::String), Vec::new())
        };
        Typed { out, columns: columns.all.iter().enumerate().map(column).collect() }
    }
}

/// A column of several types, such as numbered groups and then “Others”, is text.
fn column(declared: Kind, values: Vec<Value>) -> Column {
    let kind = values.iter().find_map(Value::kind).unwrap_or(declared);
    if values.iter().filter_map(Value::kind).any(|other| other != kind) {
        let text = |value: Value| {
            let mut text = String::new();
            write_plain(&mut text, &value);
            if value.is_null() { value } else { text.as_str().into() }
        };
        return Column::from_values(Kind::String, values.into_iter().map(text));
    }
    // The last digits of a float are noise, here as in the other formats.
    let digits = |value: &Value| match value.as_f64() {
        Some(number) if number.fract() == 0.0 && number.abs() < 9e18 => {
            Some(Some((number as i64).into()))
        }
        Some(number) => {
            decimal_from_f64(number).filter(|_| number.abs() > 1e-12).map(|it| Some(it.normalize()))
        }
        None => Some(None),
    };
    match (kind == Kind::Number).then(|| values.iter().map(digits).collect()).flatten() {
        Some(amounts) => Column::from_decimals(kind, amounts),
        None => Column::from_values(kind, values),
    }
}

impl RowWriter for Typed {
    fn row(&mut self, entries: &[RowValue], _: Option<usize>) -> io::Result<()> {
        self.columns
            .iter_mut()
            .zip(entries)
            .for_each(|((.., values), entry)| values.push(entry.value.clone()));
        Ok(())
    }

    fn finish(mut self) -> io::Result<Option<Typed>> {
        let mut data = SavedData::default();
        data.insert(
            "",
            Table::new(
                self.columns.into_iter().map(|(name, kind, values)| (name, column(kind, values))),
            ),
        );
        self.out.write_all(&data.encode()).map(|()| None)
    }
}
