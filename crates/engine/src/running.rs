//! Running totals, worked out over the records that print. A section sees the value as of its own
//! record.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use beryl_formula::RunError;
use beryl_model::{FormulaPlace, Operation, Place, Problem, RunningTotal, Trigger};
use beryl_value::{Decimal, Kind, Value};

use crate::Results;
use crate::collation::identity;
use crate::memo::Outcome;
use crate::results::Binding;
use crate::summary::{Measure, exact, nearest_float};

/// The most records between resets for an operation that starts afresh on each of them, such as the
/// median.
const LONGEST_SLOW_RUN: usize = 20_000;

pub(crate) struct Running {
    measure: Arc<Measure>,
    /// The rows that count, in the order of printing.
    rows: Vec<u32>,
    /// For each record, those of them that it takes in.
    spans: Vec<Range<u32>>,
    /// The value after each of the rows. Empty for an operation that cannot be carried forward.
    carried: Vec<Outcome>,
}

/// What is carried from one row to the next.
#[derive(Default)]
struct Tally {
    count: usize,
    sum: Decimal,
    /// The row with the least or the greatest value.
    extreme: Option<u32>,
    seen: HashSet<u32>,
    failure: Option<RunError>,
}

impl Running {
    pub fn new(
        results: &Results,
        total: &RunningTotal,
        measure: Arc<Measure>,
    ) -> Result<Running, Box<Problem>> {
        let counts =
            results.triggered(&total.evaluate, FormulaPlace::Evaluate(total.name.clone()))?;
        let resets = results.triggered(&total.reset, FormulaPlace::Reset(total.name.clone()))?;
        Running::over(results, measure, counts, resets, Place::RunningTotal(total.name.clone()))
    }

    /// One that takes in every record, and begins again with each group at a level.
    pub fn within(
        results: &Results,
        level: usize,
        measure: Arc<Measure>,
    ) -> Result<Running, Box<Problem>> {
        let resets = results.first_records(level);
        Running::over(results, measure, None, Some(resets), Place::Report)
    }

    /// `counts` and `resets` say for each record whether it is taken in, and whether it is a new
    /// beginning.
    fn over(
        results: &Results,
        measure: Arc<Measure>,
        counts: Option<Vec<bool>>,
        resets: Option<Vec<bool>>,
        place: Place,
    ) -> Result<Running, Box<Problem>> {
        use Operation::*;
        let carries =
            matches!(measure.operation, Sum | Average | Count | DistinctCount | Minimum | Maximum);
        let mut rows = Vec::new();
        let mut spans = Vec::new();
        let mut carried = Vec::new();
        let mut start = 0;
        let mut tally = Tally::default();
        let mut counter = measure.counter();
        for (record, &row) in results.order.rows.iter().enumerate() {
            let is_first = record == 0 || results.tree().is_last(record as u32 - 1);
            if is_first || resets.as_ref().is_some_and(|resets| resets[record]) {
                start = rows.len();
                tally = Tally::default();
                counter = measure.counter();
            }
            let is_taken = counts.as_ref().is_none_or(|counts| counts[record])
                && counter.takes(row).unwrap_or_else(|error| {
                    tally.failure.get_or_insert(error);
                    true
                });
            if is_taken {
                rows.push(row);
                carried.extend(carries.then(|| tally.add(&measure, row)));
            }
            if !carries && rows.len() - start > LONGEST_SLOW_RUN {
                let message = format!(
                    "A running {} can take in at most {LONGEST_SLOW_RUN} records.",
                    measure.operation.label().to_lowercase()
                );
                return Err(Box::new(
                    Problem::error(place, message).with_hint("Reset it more often."),
                ));
            }
            spans.push(start as u32..rows.len() as u32);
        }
        Ok(Running { measure, rows, spans, carried })
    }

    /// The rows that a record's value takes in.
    pub fn rows(&self, record: u32) -> &[u32] {
        self.spans
            .get(record as usize)
            .map_or(&[], |span| &self.rows[span.start as usize..span.end as usize])
    }

    /// The rows that some records add.
    pub fn rows_added(&self, records: Range<u32>) -> &[u32] {
        let before = |record: u32| {
            let last = record.checked_sub(1).and_then(|last| self.spans.get(last as usize));
            last.map_or(0, |span| span.end as usize)
        };
        self.rows.get(before(records.start)..before(records.end)).unwrap_or_default()
    }

    /// The summary of some records. They are all of one run between resets.
    pub fn value_of(&self, records: Range<u32>) -> Outcome {
        let rows = self.rows_added(records.clone());
        if rows.is_empty() && self.measure.operation == Operation::Sum {
            Ok(Value::default_of(self.measure.field.column().kind()))
        } else if !rows.is_empty() && rows.len() == self.rows(records.end - 1).len() {
            self.value(records.end - 1)
        } else {
            self.measure.of(rows)
        }
    }

    pub fn value(&self, record: u32) -> Outcome {
        let span = self.spans.get(record as usize).filter(|span| !span.is_empty());
        let carried = span.and_then(|span| self.carried.get(span.end as usize - 1));
        carried.cloned().unwrap_or_else(|| self.measure.of(self.rows(record)))
    }
}

impl Tally {
    fn add(&mut self, measure: &Measure, row: u32) -> Outcome {
        use Operation::*;
        if self.failure.is_none() {
            self.failure = self.take(measure, row).err();
        }
        self.failure.clone().map_or(Ok(()), Err)?;
        let amount = |exact| match measure.field.column().kind() {
            Kind::Currency => Value::Currency(exact),
            _ => Value::Number(nearest_float(exact)),
        };
        Ok(match (measure.operation, self.extreme) {
            (Count, _) => Value::Number(self.count as f64),
            (DistinctCount, _) => Value::Number(self.seen.len() as f64),
            _ if self.count == 0 => measure.when_null.clone(),
            (_, Some(row)) => measure.field.value(row),
            (Average, _) => amount(self.sum / Decimal::from(self.count)),
            _ => amount(self.sum),
        })
    }

    fn take(&mut self, measure: &Measure, row: u32) -> Result<(), RunError> {
        if measure.field.checked(row)?.is_null() {
            return Ok(());
        }
        let rank = |row: u32| measure.ranks.as_ref().map_or(0, |ranks| ranks.of(row));
        self.count += 1;
        match measure.operation {
            Operation::Sum | Operation::Average => {
                let sum = exact(&measure.field, row).and_then(|term| self.sum.checked_add(term));
                self.sum = sum.ok_or_else(|| RunError::new("The running total is too large."))?;
            }
            Operation::Minimum => {
                self.extreme = self.extreme.filter(|&best| rank(best) <= rank(row)).or(Some(row))
            }
            Operation::Maximum => {
                self.extreme = self.extreme.filter(|&best| rank(best) >= rank(row)).or(Some(row))
            }
            Operation::DistinctCount => _ = self.seen.insert(rank(row)),
            _ => {}
        }
        Ok(())
    }
}

impl Results {
    /// For each record, whether it begins a group at a level.
    fn first_records(&self, level: usize) -> Vec<bool> {
        let tree = self.tree();
        (0..tree.records()).map(|record| tree.shared_levels(record) < level).collect()
    }

    /// For each record, whether the trigger picks it out. `None` when there is no trigger.
    fn triggered(
        &self,
        trigger: &Option<Trigger>,
        place: FormulaPlace,
    ) -> Result<Option<Vec<bool>>, Box<Problem>> {
        let broken = || {
            Box::new(Problem::error(
                Place::Formula(place.clone(), None),
                "It uses a field that fails.",
            ))
        };
        let tree = self.tree();
        let case_sensitive = self.report().options.case_sensitive;
        Ok(Some(match trigger {
            None => return Ok(None),
            Some(Trigger::Formula(_)) => self.test(self.program(&place).ok_or_else(broken)?)?,
            Some(Trigger::Group(level)) => self.first_records(*level),
            Some(Trigger::Field(field)) => {
                let binding = self.slot(field).map(|slot| &self.bindings[slot.0]);
                let Some(Binding::Stored(stored, _)) = binding else { return Err(broken()) };
                let mut before = None;
                let changes = |(record, &row): (u32, &u32)| {
                    let now = identity(&stored.value(row), case_sensitive);
                    std::mem::replace(&mut before, now.clone()) != now
                        || record == 0
                        || tree.is_last(record - 1)
                };
                (0..).zip(&self.order.rows).map(changes).collect()
            }
        }))
    }
}
