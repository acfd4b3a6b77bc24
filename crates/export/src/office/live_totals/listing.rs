//! The cells of the open sheet in which one object of the details has printed its field.

use std::ops::Range;

use beryl_engine::{Results, Slot};
use beryl_model::{FieldRef, ObjectId, Operation};
use beryl_value::Value;

use super::function::Function;
use crate::office::workbook::Letters;

/// Excel's limits on the ranges of one SUBTOTAL, and on the length of a formula.
const MOST_RANGES: usize = 254;
const MOST_LETTERS: usize = 8192;

/// What cells hold, of which each is seen by more functions than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holds {
    Nothing,
    Text,
    Number,
}

struct Cell {
    record: u32,
    row: u32,
    column: usize,
    /// The most that other cells hold, between the record before and this one in their column.
    between: Holds,
}

pub(super) struct Listing {
    pub object: ObjectId,
    pub field: FieldRef,
    slot: Slot,
    /// In the order of their records.
    cells: Vec<Cell>,
    /// One for each of the cells. `None` for text.
    numbers: Vec<Option<f64>>,
    since_last: Holds,
}

impl Listing {
    pub fn new(object: ObjectId, field: FieldRef, slot: Slot) -> Listing {
        let since_last = Holds::Nothing;
        Listing { object, field, slot, cells: Vec::new(), numbers: Vec::new(), since_last }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.numbers.clear();
    }

    fn value_on(&self, results: &Results, record: u32) -> Option<Value> {
        results.value_on_row(self.slot, results.row(record)?)
    }

    /// Whether a value is the field's own on a later record: not rounded, reversed or replaced.
    pub fn is_next(&self, results: &Results, record: u32, value: &Value) -> bool {
        self.cells.last().is_none_or(|last| last.record < record)
            && self.value_on(results, record).as_ref() == Some(value)
    }

    pub fn add(&mut self, record: u32, row: usize, column: usize, number: Option<f64>) {
        let between = std::mem::replace(&mut self.since_last, Holds::Nothing);
        self.cells.push(Cell { record, row: row as u32, column, between });
        self.numbers.push(number);
    }

    /// Notes a cell of the sheet that is not one of these.
    pub fn pass(&mut self, column: usize, holds: Holds) {
        if self.cells.last().is_some_and(|last| last.column == column) {
            self.since_last = self.since_last.max(holds);
        }
    }

    /// `None` unless each of the records that has a value has a cell, and they give the figure.
    pub fn formula(
        &self,
        results: &Results,
        operation: Operation,
        records: Range<u32>,
        figure: f64,
    ) -> Option<String> {
        let place = |record: u32| self.cells.partition_point(|cell| cell.record < record);
        let own = place(records.start)..place(records.end);
        let has_value =
            |record: &u32| self.value_on(results, *record).is_none_or(|value| !value.is_null());
        if own.is_empty() || records.filter(has_value).count() != own.len() {
            return None;
        }
        let numbers = &self.numbers[own.clone()];
        let function = Function::of(operation, numbers.iter().all(Option::is_some))
            .filter(|function| function.gives(figure, numbers))?;

        let seen = if function == Function::CountAll { Holds::Text } else { Holds::Number };
        let runs = self.cells[own].chunk_by(|a, b| a.column == b.column && b.between < seen);
        let ranges: Vec<String> = runs.take(MOST_RANGES + 1).map(range_of).collect();
        let formula = format!("SUBTOTAL({},{})", function as u8, ranges.join(","));
        (ranges.len() <= MOST_RANGES && formula.len() < MOST_LETTERS).then_some(formula)
    }
}

fn range_of(run: &[Cell]) -> String {
    let column = Letters(run[0].column);
    format!("{column}{}:{column}{}", run[0].row, run[run.len() - 1].row)
}
