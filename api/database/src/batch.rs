//! Gathers rows into columns, a bounded number at a time.

use beryl_data::{Column, Table};
use beryl_query_model::query::Selected;
use beryl_value::{Decimal, Kind, Value};

use crate::cell::Cell;
use crate::{DatabaseError, Outcome};

const ROWS: usize = 16_384;
const BYTES: usize = 4 << 20;

pub(crate) struct Batch<'a> {
    columns: Vec<(&'a Selected, Gathered)>,
    rows: usize,
    bytes: usize,
}

enum Gathered {
    /// Numbers, for as long as all are decimals.
    Exact(Vec<Option<Decimal>>),
    Values(Vec<Value>),
}

impl<'a> Batch<'a> {
    pub fn new(columns: &'a [Selected]) -> Batch<'a> {
        Batch {
            columns: columns.iter().map(|it| (it, Gathered::new(it.kind()))).collect(),
            rows: 0,
            bytes: 0,
        }
    }

    pub fn push<'c>(&mut self, cells: impl Iterator<Item = Option<&'c Cell<'c>>>) -> Outcome<()> {
        for ((selected, gathered), cell) in self.columns.iter_mut().zip(cells) {
            let kind = selected.kind();
            let field = || selected.term.field().to_string();
            let cell = cell.ok_or_else(|| DatabaseError::MissingColumn(field()))?;
            self.bytes += size_of::<Value>()
                + match cell {
                    Cell::Text(text) => text.len(),
                    Cell::Bytes(bytes) => bytes.len() * 2,
                    _ => 0,
                };
            gathered.push(kind, cell).ok_or_else(|| {
                let text: String = cell.text().chars().take(40).collect();
                DatabaseError::WrongType { field: field(), text, kind }
            })?;
        }
        self.rows += 1;
        Ok(())
    }

    pub fn is_full(&self) -> bool {
        self.rows >= ROWS || self.bytes >= BYTES
    }

    /// Takes what has been gathered.
    pub fn finish(&mut self) -> Table {
        (self.rows, self.bytes) = (0, 0);
        Table::new(self.columns.iter_mut().map(|(selected, gathered)| {
            let kind = selected.kind();
            let column = match std::mem::replace(gathered, Gathered::new(kind)) {
                Gathered::Exact(amounts) => Column::from_decimals(kind, amounts),
                Gathered::Values(values) => Column::from_values(kind, values),
            };
            (selected.name(), column)
        }))
    }
}

impl Gathered {
    fn new(kind: Kind) -> Gathered {
        if kind.is_numeric() { Gathered::Exact(Vec::new()) } else { Gathered::Values(Vec::new()) }
    }

    fn push(&mut self, kind: Kind, cell: &Cell) -> Option<()> {
        let float =
            |amount: &Decimal| amount.to_string().parse().map_or(Value::Null, Value::Number);
        match (&mut *self, cell) {
            (Gathered::Values(values), _) if !kind.is_numeric() => values.push(cell.value(kind)?),
            (_, Cell::Text(text)) if text.is_empty() => self.push(kind, &Cell::Null)?,
            (_, Cell::Text(text)) => self.push(kind, &Cell::number(text)?)?,
            (_, Cell::Float(number)) if !number.is_finite() => self.push(kind, &Cell::Null)?,
            (Gathered::Exact(amounts), Cell::Null) => amounts.push(None),
            (Gathered::Exact(amounts), Cell::Exact(amount)) => amounts.push(Some(*amount)),
            (Gathered::Exact(amounts), Cell::Float(number)) if kind == Kind::Currency => {
                amounts.push(Some(beryl_value::decimal_from_f64(*number)?));
            }
            (Gathered::Exact(amounts), Cell::Float(number)) => {
                let earlier =
                    amounts.iter().map(|amount| amount.as_ref().map_or(Value::Null, float));
                *self = Gathered::Values(earlier.chain([Value::Number(*number)]).collect());
            }
            (Gathered::Values(values), Cell::Null) => values.push(Value::Null),
            (Gathered::Values(values), Cell::Exact(amount)) => values.push(float(amount)),
            (Gathered::Values(values), Cell::Float(number)) => values.push(Value::Number(*number)),
            _ => return None,
        }
        Some(())
    }
}
