//! Summarises, for a chart or a map, a formula that reads the records around its own.

use std::ops::Range;
use std::sync::Arc;

use beryl_model::{FieldRef, ObjectId, Problem};
use beryl_value::Value;

use crate::Results;
use crate::ranks::Ranks;
use crate::stored::Gatherer;
use crate::summary::{Measure, needs_ranks};

impl Results {
    pub(crate) fn is_print_time_summary(&self, object: ObjectId, field: &FieldRef) -> bool {
        self.inputs.catalog.formulas.print_time_summary(self.report(), object, field).is_some()
    }

    /// The measure's rows are these records, counted from 0. `None` for any other summary.
    pub(crate) fn print_time_measure(
        &self,
        object: ObjectId,
        field: &FieldRef,
        records: Range<u32>,
    ) -> Result<Option<Measure>, Box<Problem>> {
        let formulas = &self.inputs.catalog.formulas;
        let Some((summary, program)) = formulas.print_time_summary(self.report(), object, field)
        else {
            return Ok(None);
        };
        let count = records.len() as u32;
        let mut gatherer = Gatherer::default();
        for (row, value) in (0..).zip(self.on_records(program, records)?) {
            gatherer.put(row, Ok(value));
        }
        let stored = gatherer.finish(program.kind, count);
        let ranks = needs_ranks(summary.operation)
            .then(|| Arc::new(Ranks::new(&stored, None, self.report().options)));
        Ok(Some(Measure {
            operation: summary.operation,
            n: summary.n.unwrap_or(0),
            field: Arc::new(stored),
            with: None,
            ranks,
            grouped: None,
            when_null: Value::Null,
            condition: None,
            once: None,
        }))
    }
}
