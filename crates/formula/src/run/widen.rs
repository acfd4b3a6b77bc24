//! Default values, and the three conversions that happen unasked.

use std::ops::Bound;
use std::sync::Arc;

use beryl_value::{Decimal, Kind, Range, Type, Value, decimal_from_f64};

use super::arithmetic::overflow;
use super::fault::Ran;

/// What a variable holds before it is set. An array has one element, as in Crystal.
pub(crate) fn default_of(ty: Type) -> Value {
    let scalar = Value::default_of(ty.kind);
    let element = if ty.range { point(scalar) } else { scalar };
    if ty.array { Value::Array(Arc::new(vec![element])) } else { element }
}

fn point(value: Value) -> Value {
    Value::Range(Arc::new(Range {
        start: Bound::Included(value.clone()),
        end: Bound::Included(value),
    }))
}

/// The kind that both widen to.
pub(crate) fn common_kind(a: Kind, b: Kind) -> Option<Kind> {
    match (a, b) {
        (Kind::Number, Kind::Currency) | (Kind::Currency, Kind::Number) => Some(Kind::Currency),
        (Kind::Date, Kind::DateTime) | (Kind::DateTime, Kind::Date) => Some(Kind::DateTime),
        _ => (a == b).then_some(a),
    }
}

pub(crate) fn common_type(a: Type, b: Type) -> Option<Type> {
    let kind = common_kind(a.kind, b.kind).filter(|_| a.array == b.array)?;
    Some(Type { kind, range: a.range || b.range, array: a.array })
}

pub(crate) fn widens(from: Type, to: Type) -> bool {
    common_type(from, to) == Some(to)
}

pub(crate) fn decimal(number: f64) -> Ran<Decimal> {
    let whole = number as i32;
    if f64::from(whole) == number {
        Ok(whole.into())
    } else {
        decimal_from_f64(number).ok_or_else(overflow)
    }
}

/// Also takes a Currency to a Number, for the operators whose result is a ratio.
pub(crate) fn widen(value: &Value, to: Type) -> Ran<Value> {
    let scalar = match (value, to.kind) {
        (Value::Array(items), _) => {
            let items = items.iter().map(|item| widen(item, to)).collect::<Ran<_>>()?;
            return Ok(Value::Array(Arc::new(items)));
        }
        (Value::Range(range), kind) => {
            let end = |bound: &Bound<Value>| -> Ran<_> {
                Ok(match bound {
                    Bound::Included(value) => Bound::Included(widen(value, kind.into())?),
                    Bound::Excluded(value) => Bound::Excluded(widen(value, kind.into())?),
                    Bound::Unbounded => Bound::Unbounded,
                })
            };
            return Ok(Value::Range(Arc::new(Range {
                start: end(&range.start)?,
                end: end(&range.end)?,
            })));
        }
        (Value::Number(number), Kind::Currency) => Value::Currency(decimal(*number)?),
        (Value::Currency(_), Kind::Number) => value.as_f64().ok_or_else(overflow)?.into(),
        (Value::Date(date), Kind::DateTime) => Value::DateTime((*date).into()),
        _ => value.clone(),
    };
    Ok(if to.range { point(scalar) } else { scalar })
}

/// A cell of a cross-tab as the type that its formula was checked with. Null if it cannot be that.
pub(crate) fn to_kind(value: Value, kind: beryl_value::Kind) -> Value {
    use beryl_value::{DateTime, Kind, Time, decimal_from_f64};
    match (value, kind) {
        (value @ Value::Currency(_), Kind::Number) => {
            value.as_f64().map_or(Value::Null, Value::Number)
        }
        (Value::Number(number), Kind::Currency) => {
            decimal_from_f64(number).map_or(Value::Null, Value::Currency)
        }
        (Value::Date(date), Kind::DateTime) => {
            Value::DateTime(DateTime { date, time: Time::MIDNIGHT })
        }
        (value, _) if value.kind() == Some(kind) => value,
        _ => Value::Null,
    }
}
