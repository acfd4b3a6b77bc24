//! The last stage of pass 1: reduces a field's values in a group to one. Nulls are left out.

use std::sync::Arc;

use beryl_data::{NULL_UNITS, Values};
use beryl_formula::RunError;
use beryl_model::{Operation, Takes};
use beryl_value::{Decimal, Kind, Value};

use crate::memo::Outcome;
use crate::ranks::Ranks;
use crate::stored::Stored;
use crate::subtotals::Combine;

/// A summary with all that it reads, ready for any set of rows.
pub(crate) struct Measure {
    pub operation: Operation,
    pub n: u32,
    pub field: Arc<Stored>,
    pub with: Option<Arc<Stored>>,
    pub ranks: Option<Arc<Ranks>>,
    /// Where the database has grouped, this makes the summary from its subtotals.
    pub grouped: Option<Box<Combine>>,
    /// What stands for no value.
    pub when_null: Value,
    /// Only rows on which it is true count.
    pub condition: Option<Arc<Stored>>,
    pub once: Option<crate::counting::Once>,
}

impl Measure {
    pub fn of(&self, rows: &[u32]) -> Outcome {
        let rows = &*self.counted(rows)?;
        let value = match &self.with {
            _ if let Some(combine) = &self.grouped => combine(rows)?,
            Some(with) => summarise_pairs(self.operation, [&self.field, with], rows)?,
            None => summarise(self.operation, self.n, &self.field, self.ranks.as_deref(), rows)?,
        };
        Ok(if value.is_null() { self.when_null.clone() } else { value })
    }
}

/// Whether the operation compares values, and so needs their ranks.
pub(crate) fn needs_ranks(operation: Operation) -> bool {
    use Operation::*;
    matches!(operation, DistinctCount | Minimum | Maximum | Median | Mode)
        || operation.takes() == Takes::Number
}

/// Fails rather than give a figure that leaves out a row where the field's formula failed.
pub(crate) fn summarise(
    operation: Operation,
    n: u32,
    field: &Stored,
    ranks: Option<&Ranks>,
    rows: &[u32],
) -> Outcome {
    use Operation::*;
    field.check(rows)?;
    if let (Sum, Values::Scaled { units, .. }) = (operation, field.column().values())
        && rows.iter().any(|&row| units[row as usize] != NULL_UNITS)
    {
        return divided_sum(field, rows, 1);
    }
    let mut rows: Vec<u32> =
        rows.iter().copied().filter(|&row| !field.value(row).is_null()).collect();
    let rank = |row: u32| ranks.map_or(0, |ranks| ranks.of(row));
    if needs_ranks(operation) {
        rows.sort_by_key(|&row| rank(row));
    }
    let runs = || rows.chunk_by(|&a, &b| rank(a) == rank(b));
    let index = n.saturating_sub(1) as usize;
    let first_of = |run: Option<&[u32]>| run.map_or(Value::Null, |run| field.value(run[0]));
    Ok(match operation {
        Count => Value::Number(rows.len() as f64),
        DistinctCount => Value::Number(runs().count() as f64),
        _ if rows.is_empty() => Value::Null,
        Sum => divided_sum(field, &rows, 1)?,
        Average => divided_sum(field, &rows, rows.len())?,
        Minimum => first_of(runs().next()),
        Maximum => first_of(runs().next_back()),
        Median => {
            let middle = &rows[(rows.len() - 1) / 2..=rows.len() / 2];
            divided_sum(field, middle, middle.len())?
        }
        // Of values that are equally frequent, the least.
        Mode => first_of(runs().rev().max_by_key(|run| run.len())),
        NthMostFrequent => {
            let mut runs: Vec<_> = runs().collect();
            runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
            first_of(runs.get(index).copied())
        }
        NthSmallest => first_of(rows.chunks(1).nth(index)),
        NthLargest => first_of(rows.rchunks(1).nth(index)),
        PthPercentile => {
            let hundredths = (rows.len() as u64 - 1) * u64::from(n);
            let low = rows[(hundredths / 100) as usize];
            let high = rows[hundredths.div_ceil(100) as usize];
            let share = Decimal::from(hundredths % 100);
            weighted(
                field,
                [(low, Some(Decimal::ONE_HUNDRED - share)), (high, Some(share))].into_iter(),
            )?
        }
        WeightedAverage | Correlation | Covariance | AtEnd => Value::Null,
        Variance => spread(field, &rows, 1).map_or(Value::Null, Value::Number),
        PopulationVariance => spread(field, &rows, 0).map_or(Value::Null, Value::Number),
        StdDev => spread(field, &rows, 1).map(f64::sqrt).map_or(Value::Null, Value::Number),
        PopulationStdDev => {
            spread(field, &rows, 0).map(f64::sqrt).map_or(Value::Null, Value::Number)
        }
    })
}

/// For the operations on two fields. A row where either is null is left out.
fn summarise_pairs(operation: Operation, fields: [&Stored; 2], rows: &[u32]) -> Outcome {
    fields.iter().try_for_each(|field| field.check(rows))?;
    let rows =
        rows.iter().copied().filter(|&row| fields.iter().all(|field| !field.value(row).is_null()));
    if operation == Operation::WeightedAverage {
        return weighted(fields[0], rows.map(|row| (row, exact(fields[1], row))));
    }
    let [a, b] = fields.map(|field| {
        let numbers: Vec<f64> = rows.clone().filter_map(|row| field.value(row).as_f64()).collect();
        let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
        numbers.into_iter().map(|number| number - mean).collect::<Vec<_>>()
    });
    let products = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let result = match operation {
        Operation::Covariance => products(&a, &b) / a.len().saturating_sub(1) as f64,
        _ => (products(&a, &b) / (products(&a, &a) * products(&b, &b)).sqrt()).clamp(-1.0, 1.0),
    };
    Ok(if result.is_finite() { Value::Number(result) } else { Value::Null })
}

/// `None` for a number that is too large for a decimal.
pub(crate) fn exact(field: &Stored, row: u32) -> Option<Decimal> {
    field
        .column()
        .decimal(row as usize)
        .or_else(|| beryl_value::decimal_from_f64(field.value(row).as_f64()?))
}

/// The mean of rows with weights; null when the weights come to nothing.
fn weighted(field: &Stored, mut rows: impl Iterator<Item = (u32, Option<Decimal>)>) -> Outcome {
    let too_large = || RunError::new("The values are too large to average.");
    let sums = rows.try_fold((Decimal::ZERO, Decimal::ZERO), |(total, weights), (row, weight)| {
        Some((
            total.checked_add(exact(field, row)?.checked_mul(weight?)?)?,
            weights.checked_add(weight?)?,
        ))
    });
    let (total, weights) = sums.ok_or_else(too_large)?;
    if weights.is_zero() {
        return Ok(Value::Null);
    }
    let mean = total.checked_div(weights).ok_or_else(too_large)?;
    Ok(if field.column().kind() == Kind::Currency {
        Value::Currency(mean)
    } else {
        Value::Number(nearest_float(mean))
    })
}

/// Adds in decimal, so that the order of the rows cannot change a cent.
fn divided_sum(field: &Stored, rows: &[u32], divisor: usize) -> Outcome {
    let column = field.column();
    let mut exact = Decimal::ZERO;
    let mut rest = 0.0;
    let in_units = match column.values() {
        Values::Scaled { units, scale } => {
            let units =
                rows.iter().map(|&row| units[row as usize]).filter(|&units| units != NULL_UNITS);
            Decimal::try_from_i128_with_scale(units.map(i128::from).sum(), (*scale).into()).ok()
        }
        _ => None,
    };
    if let Some(sum) = in_units {
        exact = sum;
    } else {
        for &row in rows {
            // Numbers that a decimal cannot hold to 15 digits are added as floats.
            let number = field.value(row).as_f64().unwrap_or(0.0);
            let fits = column.kind() == Kind::Currency || number.abs() >= 1e-13;
            match column
                .decimal(row as usize)
                .filter(|_| fits)
                .and_then(|term| exact.checked_add(term))
            {
                Some(sum) => exact = sum,
                None => rest += number,
            }
        }
    }
    let exact = if divisor > 1 { exact / Decimal::from(divisor) } else { exact };
    match column.kind() {
        Kind::Currency if rest == 0.0 => Ok(Value::Currency(exact)),
        Kind::Number if rest.is_finite() => {
            Ok(Value::Number(nearest_float(exact) + rest / divisor as f64))
        }
        kind => Err(RunError::new(format!("The sum is too large for a {kind}."))),
    }
}

pub(crate) fn nearest_float(exact: Decimal) -> f64 {
    if exact.mantissa().abs() < 1 << 53 && exact.scale() <= 22 {
        // Both are exact as floats, so the quotient is correctly rounded.
        exact.mantissa() as f64 / 10u128.pow(exact.scale()) as f64
    } else {
        exact.to_string().parse().unwrap_or(f64::NAN)
    }
}

/// The variance, with `lost` degrees of freedom. `None` when there are too few values.
fn spread(field: &Stored, rows: &[u32], lost: usize) -> Option<f64> {
    let numbers = || rows.iter().filter_map(|&row| field.value(row).as_f64());
    let mean = numbers().sum::<f64>() / rows.len() as f64;
    let squares: f64 = numbers().map(|number| (number - mean).powi(2)).sum();
    (rows.len() > lost)
        .then(|| squares / (rows.len() - lost) as f64)
        .filter(|variance| variance.is_finite())
}
