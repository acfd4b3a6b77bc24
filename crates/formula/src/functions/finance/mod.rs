//! The financial functions, which follow the spreadsheet functions of the same names.

pub(super) mod annuities;
mod day_count;
pub(super) mod depreciation;
pub(super) mod securities;

use beryl_value::Value;

use super::Call;
use crate::run::fault::{Ran, fault};

fn number(number: f64) -> Ran<Value> {
    Ok(Value::Number(number))
}

/// `rule` completes the sentence "The arguments are out of range: ...".
fn require(holds: bool, rule: &str) -> Ran<()> {
    if holds {
        Ok(())
    } else {
        fault(
            format!("The arguments are out of range: {rule}."),
            "Test the values before the call.",
        )
    }
}

/// The first `N` arguments as numbers; 0 for any that is absent or is no number.
fn numbers<const N: usize>(call: &Call) -> [f64; N] {
    std::array::from_fn(|index| call.number(index))
}

/// The rate above -1 at which `excess` is zero, searching outwards from a guess and then halving.
/// `cost` is the steps that one try takes.
fn solve(call: &Call, guess: f64, cost: usize, excess: impl Fn(f64) -> f64) -> Ran<Value> {
    require(guess > -1.0, "the guess must be above -1")?;
    let excess = |rate: f64| {
        call.spend(8 * cost);
        excess(rate)
    };
    let mut inner = [(guess, excess(guess)); 2];
    for round in 0..40 {
        let spread = (0.002 * 1.3f64.powi(round)).exp();
        for (near, rate) in
            inner.iter_mut().zip([(1.0 + guess) * spread - 1.0, (1.0 + guess) / spread - 1.0])
        {
            let (mut low, mut high) = (*near, (rate, excess(rate)));
            *near = high;
            if low.1 * high.1 <= 0.0 {
                for _ in 0..64 {
                    let middle = low.0.midpoint(high.0);
                    let middle = (middle, excess(middle));
                    *if middle.1.signum() == low.1.signum() && low.1 != 0.0 {
                        &mut low
                    } else {
                        &mut high
                    } = middle;
                }
                return number(low.0);
            }
        }
    }
    fault(
        "No rate fits these values.",
        "Money paid out is negative and money received is positive; there must be both.",
    )
}
