//! Summaries where the database has done the grouping, so that each record holds subtotals.

use beryl_model::{FieldRef, Operation};
use beryl_query::{Reduce, Rows};
use beryl_value::{Decimal, Value};

use crate::memo::Outcome;
use crate::ranks::Ranks;
use crate::stored::Stored;
use crate::summary::{needs_ranks, summarise};

/// A function from a group's rows to its summary. `None` when the data lacks the subtotals.
pub(crate) fn combiner(
    rows: &Rows,
    operation: Operation,
    field: &FieldRef,
) -> Option<Box<Combine>> {
    let over = |reduce, operation| {
        let (table, index) = rows.subtotals(field, reduce)?;
        let stored = Stored::of_table(&table, index, false);
        let ranks = needs_ranks(operation).then(|| {
            Ranks::new(
                &stored,
                None,
                beryl_model::Options { case_sensitive: true, ..Default::default() },
            )
        });
        Some(move |rows: &[u32]| summarise(operation, 0, &stored, ranks.as_ref(), rows))
    };
    let counts = || {
        let sum = over(Reduce::Count, Operation::Sum)?;
        Some(move |rows: &[u32]| sum(rows).map(|count| count.as_f64().unwrap_or(0.0)))
    };
    Some(match operation {
        Operation::Sum => Box::new(over(Reduce::Sum, operation)?),
        Operation::Minimum => Box::new(over(Reduce::Minimum, operation)?),
        Operation::Maximum => Box::new(over(Reduce::Maximum, operation)?),
        Operation::Count => {
            let count = counts()?;
            Box::new(move |rows| count(rows).map(Value::Number))
        }
        Operation::Average => {
            let sum = over(Reduce::Sum, Operation::Sum)?;
            let count = counts()?;
            Box::new(move |rows| {
                Ok(match (sum(rows)?, count(rows)?) {
                    (Value::Number(sum), count) if count > 0.0 => Value::Number(sum / count),
                    (Value::Currency(sum), count) => sum
                        .checked_div(Decimal::from(count as i64))
                        .map_or(Value::Null, Value::Currency),
                    _ => Value::Null,
                })
            })
        }
        _ => return None,
    })
}

pub(crate) type Combine = dyn Fn(&[u32]) -> Outcome + Send + Sync;
