//! The last stage of pass 1: reduces a field's values in a group to one. Nulls are left out.

use beryl_data::{NULL_UNITS, Values};
use beryl_formula::RunError;
use beryl_model::Operation;
use beryl_value::{Decimal, Kind, Value};

use crate::memo::Outcome;
use crate::ranks::Ranks;
use crate::stored::Stored;

/// Whether the operation compares values, and so needs their ranks.
pub(crate) fn needs_ranks(operation: Operation) -> bool {
    use Operation::*;
    matches!(operation, DistinctCount | Minimum | Maximum | Median | Mode)
}

/// Fails rather than give a figure that leaves out a row where the field's formula failed.
pub(crate) fn summarise(operation: Operation, field: &Stored, ranks: Option<&Ranks>, rows: &[u32]) -> Outcome {
    use Operation::*;
    field.check(rows)?;
    let mut rows: Vec<u32> = rows.iter().copied().filter(|&row| !field.value(row).is_null()).collect();
    let rank = |row: u32| ranks.map_or(0, |ranks| ranks.of(row));
    if needs_ranks(operation) {
        rows.sort_by_key(|&row| rank(row));
    }
    let runs = || rows.chunk_by(|&a, &b| rank(a) == rank(b));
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
        Variance => spread(field, &rows, 1).map_or(Value::Null, Value::Number),
        PopulationVariance => spread(field, &rows, 0).map_or(Value::Null, Value::Number),
        StdDev => spread(field, &rows, 1).map(f64::sqrt).map_or(Value::Null, Value::Number),
        PopulationStdDev => spread(field, &rows, 0).map(f64::sqrt).map_or(Value::Null, Value::Number),
    })
}

/// Adds in decimal, so that the order of the rows cannot change a cent.
fn divided_sum(field: &Stored, rows: &[u32], divisor: usize) -> Outcome {
    let column = field.column();
    let (mut exact, mut rest) = (Decimal::ZERO, 0.0);
    let in_units = match column.values() {
        Values::Scaled { units, scale } => {
            let units = rows.iter().map(|&row| units[row as usize]).filter(|&units| units != NULL_UNITS);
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
            match column.decimal(row as usize).filter(|_| fits).and_then(|term| exact.checked_add(term)) {
                Some(sum) => exact = sum,
                None => rest += number,
            }
        }
    }
    let exact = if divisor > 1 { exact / Decimal::from(divisor) } else { exact };
    match column.kind() {
        Kind::Currency if rest == 0.0 => Ok(Value::Currency(exact)),
        Kind::Number if rest.is_finite() => Ok(Value::Number(nearest_float(exact) + rest / divisor as f64)),
        kind => Err(RunError::new(format!("The sum is too large for a {kind}."))),
    }
}

fn nearest_float(exact: Decimal) -> f64 {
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
    (rows.len() > lost).then(|| squares / (rows.len() - lost) as f64).filter(|variance| variance.is_finite())
}
