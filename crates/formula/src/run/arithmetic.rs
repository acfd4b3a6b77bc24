//! The operators that compute: on numbers, amounts, strings and dates.

use beryl_value::{Date, DateTime, Decimal, Locale, Time, Value};
use rust_decimal::RoundingStrategy;

use super::fault::{Ran, RunError, fault, mistyped};
use crate::limits;
use crate::syntax::Operator;

pub(crate) fn overflow() -> RunError {
    RunError::hinted(
        "The result is too large, or is not a number.",
        "Check the values that go into it.",
    )
}

pub(crate) fn off_calendar() -> RunError {
    RunError::hinted(
        "The date is outside the years 1 to 9999.",
        "Check the values that go into it.",
    )
}

pub(crate) fn zero_divisor() -> RunError {
    RunError::hinted("Division by zero.", "Test the divisor first: If y = 0 Then 0 Else x / y.")
}

/// Fails before a string of this many bytes is made.
pub(crate) fn room_for(bytes: usize) -> Ran<()> {
    if bytes > limits::STRING_BYTES {
        return fault(
            format!("A string would be longer than {} bytes.", limits::STRING_BYTES),
            "Keep less text in one value.",
        );
    }
    Ok(())
}

pub(crate) fn within_limits(value: Value) -> Ran<Value> {
    match &value {
        Value::Number(number) if !number.is_finite() => return Err(overflow()),
        Value::String(text) => room_for(text.len())?,
        _ => {}
    }
    Ok(value)
}

/// Does the commonest operations on two numbers in place. False leaves the work to [`apply`].
#[inline(always)]
pub(super) fn quick(operator: Operator, a: f64, b: f64, result: &mut Value) -> bool {
    let number = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        _ => {
            *result = Value::Boolean(match operator {
                Operator::Equal => a == b,
                Operator::NotEqual => a != b,
                Operator::Less => a < b,
                Operator::LessOrEqual => a <= b,
                Operator::Greater => a > b,
                Operator::GreaterOrEqual => a >= b,
                _ => return false,
            });
            return true;
        }
    };
    match result {
        Value::Number(old) if number.is_finite() => *old = number,
        _ => return false,
    }
    true
}

pub(super) fn negate(value: &Value) -> Ran<Value> {
    match value {
        Value::Number(number) => Ok((0.0 - number).into()),
        Value::Currency(amount) => Ok(Value::Currency(Decimal::ZERO - amount)),
        _ => Err(mistyped()),
    }
}

/// The checker has widened both sides to what the operator takes.
pub(crate) fn apply(
    operator: Operator,
    left: &Value,
    right: &Value,
    locale: &Locale,
) -> Ran<Value> {
    let signed = |number: f64| if operator == Operator::Subtract { -number } else { number };
    Ok(match (left, right) {
        (Value::String(a), Value::String(b)) => {
            room_for(a.len() + b.len())?;
            [&**a, &**b].concat().into()
        }
        _ if operator == Operator::Concatenate => {
            let mut text = left.to_text(locale);
            right.write(&mut text, locale);
            within_limits(text.into())?
        }
        (Value::Number(a), Value::Number(b)) => within_limits(numbers(operator, *a, *b)?.into())?,
        (Value::Currency(a), Value::Currency(b)) => Value::Currency(amounts(operator, *a, *b)?),
        (Value::Boolean(a), Value::Boolean(b)) => ((a == b) == (operator == Operator::Eqv)).into(),
        (Value::Number(_), _) => return apply(operator, right, left, locale),
        (Value::Date(date), Value::Number(days)) => {
            Value::Date(add_days(*date, signed(days.trunc()))?)
        }
        (Value::Time(time), Value::Number(_)) if time.is_empty() => left.clone(),
        (Value::Time(time), Value::Number(seconds)) => Value::Time(Time::from_seconds(
            i64::from(time.seconds()) + signed(seconds.round() % 86_400.0) as i64,
        )),
        (Value::DateTime(moment), Value::Number(days)) => {
            Value::DateTime(add_seconds(*moment, signed(days * 86_400.0))?)
        }
        (Value::Date(date), Value::Time(time)) | (Value::Time(time), Value::Date(date)) => {
            Value::DateTime(DateTime { date: *date, time: *time })
        }
        (Value::Date(a), Value::Date(b)) => days_between((*b).into(), (*a).into()).into(),
        (Value::DateTime(a), Value::DateTime(b)) => days_between(*b, *a).into(),
        (Value::Time(a), Value::Time(b)) => f64::from(a.seconds() - b.seconds()).into(),
        _ => return Err(mistyped()),
    })
}

/// The empty date stays empty.
pub(crate) fn add_days(date: Date, days: f64) -> Ran<Date> {
    if date.is_empty() { Ok(date) } else { date.add_days(days as i64).ok_or_else(off_calendar) }
}

pub(crate) fn add_seconds(moment: DateTime, seconds: f64) -> Ran<DateTime> {
    if moment == DateTime::EMPTY {
        return Ok(moment);
    }
    let total = serial_seconds(moment).saturating_add(seconds.round() as i64);
    if moment.date.is_empty() {
        return Ok(DateTime { date: Date::EMPTY, time: Time::from_seconds(total) });
    }
    DateTime::from_seconds(total).ok_or_else(off_calendar)
}

/// Seconds from day 0, on which the empty date is taken to fall.
pub(crate) fn serial_seconds(moment: DateTime) -> i64 {
    if moment.date.is_empty() { i64::from(moment.time.seconds()) } else { moment.seconds() }
}

fn days_between(from: DateTime, to: DateTime) -> f64 {
    (serial_seconds(to) - serial_seconds(from)) as f64 / 86_400.0
}

fn numbers(operator: Operator, a: f64, b: f64) -> Ran<f64> {
    let divisor = |b: f64| if b == 0.0 { Err(zero_divisor()) } else { Ok(b) };
    Ok(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / divisor(b)?,
        Operator::Percent => 100.0 * a / divisor(b)?,
        // Adding zero turns a negative zero into zero.
        Operator::WholeDivide => (a.round() / divisor(b.round())?).trunc() + 0.0,
        Operator::Mod => a.round() % divisor(b.round())? + 0.0,
        Operator::Power if a < 0.0 && b.fract() != 0.0 => {
            return fault(
                "A negative number can only be raised to a whole power.",
                "Take Abs of the base first.",
            );
        }
        Operator::Power if a == 0.0 && b < 0.0 => return Err(zero_divisor()),
        Operator::Power => a.powf(b),
        _ => return Err(mistyped()),
    })
}

#[inline]
pub(super) fn amounts(operator: Operator, a: Decimal, b: Decimal) -> Ran<Decimal> {
    let divisor = |b: Decimal| if b.is_zero() { Err(zero_divisor()) } else { Ok(b) };
    let whole =
        |amount: Decimal| amount.round_dp_with_strategy(0, RoundingStrategy::MidpointAwayFromZero);
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div(divisor(b)?),
        Operator::Percent => {
            a.checked_div(divisor(b)?).and_then(|ratio| ratio.checked_mul(Decimal::ONE_HUNDRED))
        }
        Operator::WholeDivide => {
            whole(a).checked_div(divisor(whole(b))?).map(|ratio| ratio.trunc())
        }
        Operator::Mod => whole(a).checked_rem(divisor(whole(b))?),
        _ => return Err(mistyped()),
    }
    .ok_or_else(overflow)
}
