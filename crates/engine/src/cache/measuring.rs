//! Gathers all that a summary reads.

use std::sync::Arc;

use beryl_model::{FieldRef, Operation, Summary};
use beryl_value::Value;

use super::Cache;
use crate::catalog::{Catalog, Slot, Source};
use crate::counting::Once;
use crate::reading::Inputs;
use crate::stored::Stored;
use crate::subtotals::combiner;
use crate::summary::{Measure, needs_ranks};

fn cannot_split(catalog: &Catalog, summary: &Summary, level: usize) -> String {
    let group = level.checked_sub(1).and_then(|index| catalog.report.groups.get(index));
    let whole =
        group.map_or("the whole report".to_owned(), |it| format!("each {}", it.field.label()));
    format!(
        "{} has one value for {whole}, so it cannot be added up for only some of those records. \
         Put the condition inside the formula, or total a formula on each record.",
        summary.field
    )
}

impl Cache {
    /// A field of the records, or a formula on totals.
    pub(super) fn summable(&self, inputs: &Inputs, slot: Slot) -> Option<Arc<Stored>> {
        let derived = || self.derived.columns.get(inputs.catalog.field(slot)).cloned();
        self.stored(inputs, slot).or_else(derived)
    }

    /// `None` for any other field than a summary of records, and when it reads one that is broken.
    pub(super) fn measure(&mut self, inputs: &Inputs, slot: Slot) -> Option<Measure> {
        let catalog = &inputs.catalog;
        let &Source::Summary { operation, field, n, with, condition, ref once_for, .. } =
            catalog.source(slot)
        else {
            return None;
        };
        let FieldRef::Summary(summary) = catalog.field(slot) else { return None };
        let optional = |slot: Option<Slot>| match slot {
            Some(slot) => self.summable(inputs, slot).map(Some),
            None => Some(None),
        };
        let stored = self.summable(inputs, field)?;
        let with = optional(with)?;
        let condition = optional(condition)?;

        let once = match catalog.formulas.counted_level(summary) {
            Some(level) => Some(Once {
                keys: vec![self.derived.groups.get(level)?.clone()],
                fields: Vec::new(),
                when_values_differ: None,
                when_split: (operation == Operation::Sum)
                    .then(|| cannot_split(catalog, summary, level)),
            }),
            None if once_for.is_empty() => None,
            None => Some(self.once(inputs, summary, once_for)?),
        };
        let ranks = needs_ranks(operation).then(|| self.ranks_now(inputs, catalog.field(field)));

        // A difference of two such sums must not go blank when one of them has no records.
        let is_zero = operation == Operation::Sum && condition.is_some();
        let when_null = operation
            .result(stored.column().kind())
            .filter(|_| is_zero || catalog.report.options.convert_other_nulls)
            .map_or(Value::Null, Value::default_of);
        let grouped = match inputs.joined.is_grouped() {
            true => Some(combiner(&inputs.joined, operation, catalog.field(field))?),
            false => None,
        };
        Some(Measure {
            operation,
            n,
            field: stored,
            with,
            ranks,
            grouped,
            when_null,
            condition,
            once,
        })
    }

    fn once(&mut self, inputs: &Inputs, summary: &Summary, key: &[Slot]) -> Option<Once> {
        let fields = key.iter().map(|&slot| self.stored(inputs, slot)).collect::<Option<_>>()?;
        let keys = key.iter().map(|&slot| self.ranks_now(inputs, inputs.catalog.field(slot)));
        let names: Vec<_> = summary.once_for.iter().map(FieldRef::to_string).collect();
        let when_values_differ = (summary.operation != Operation::Count).then(|| {
            format!(
                "{} has several values for one {}, so it cannot be counted once for each.",
                summary.field,
                names.join(" and ")
            )
        });
        Some(Once { keys: keys.collect(), fields, when_values_differ, when_split: None })
    }
}
