//! The operators that test: order, equality, membership and patterns.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Bound;

use beryl_value::{Range, Value};

use crate::syntax::Operator;

/// `None` for an operator that is not a test.
pub(super) fn test(
    operator: Operator,
    left: &Value,
    right: &Value,
    case_sensitive: bool,
) -> Option<bool> {
    let order = || order(left, right, case_sensitive);
    Some(match operator {
        Operator::Less => order().is_lt(),
        Operator::LessOrEqual => order().is_le(),
        Operator::Greater => order().is_gt(),
        Operator::GreaterOrEqual => order().is_ge(),
        Operator::Equal => matches(left, right, case_sensitive),
        Operator::NotEqual => !matches(left, right, case_sensitive),
        Operator::In => match (left, right) {
            (Value::String(part), Value::String(whole)) => {
                fold(whole, case_sensitive).contains(&*fold(part, case_sensitive))
            }
            _ => matches(left, right, case_sensitive),
        },
        Operator::Like | Operator::StartsWith => {
            let text = fold(left.as_str()?, case_sensitive);
            let patterns = if let Value::Array(items) = right {
                &items[..]
            } else {
                std::slice::from_ref(right)
            };
            patterns
                .iter()
                .filter_map(Value::as_str)
                .map(|pattern| fold(pattern, case_sensitive))
                .any(|pattern| {
                    if operator == Operator::Like {
                        like(&text, &pattern)
                    } else {
                        text.starts_with(&*pattern)
                    }
                })
        }
        _ => return None,
    })
}

/// Lower case, one character for one, so that positions do not move.
pub(crate) fn fold(text: &str, case_sensitive: bool) -> Cow<'_, str> {
    if case_sensitive {
        text.into()
    } else if text.is_ascii() {
        text.to_ascii_lowercase().into()
    } else {
        text.chars().map(lower).collect()
    }
}

fn lower(letter: char) -> char {
    if letter == 'ς' { 'σ' } else { letter.to_lowercase().next().unwrap_or(letter) }
}

/// The order of two scalars of one kind.
pub(crate) fn order(left: &Value, right: &Value, case_sensitive: bool) -> Ordering {
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => (a + 0.0).total_cmp(&(b + 0.0)),
        (Value::Currency(a), Value::Currency(b)) => a.cmp(b),
        (Value::String(a), Value::String(b)) if case_sensitive => a.cmp(b),
        (Value::String(a), Value::String(b)) if a.is_ascii() && b.is_ascii() => a
            .bytes()
            .map(|byte| byte.to_ascii_lowercase())
            .cmp(b.bytes().map(|byte| byte.to_ascii_lowercase())),
        (Value::String(a), Value::String(b)) => a.chars().map(lower).cmp(b.chars().map(lower)),
        (Value::Boolean(a), Value::Boolean(b)) => a.cmp(b),
        (Value::Date(a), Value::Date(b)) => a.cmp(b),
        (Value::Time(a), Value::Time(b)) => a.cmp(b),
        (Value::DateTime(a), Value::DateTime(b)) => a.cmp(b),
        // A moment is in a range of dates on any time of its last day.
        (Value::DateTime(a), Value::Date(b)) => a.date.cmp(b),
        _ => Ordering::Less,
    }
}

pub(crate) fn end(bound: &Bound<Value>) -> Option<&Value> {
    match bound {
        Bound::Included(value) | Bound::Excluded(value) => Some(value),
        Bound::Unbounded => None,
    }
}

/// Whether a value equals a scalar, lies in a range, or matches an element of an array.
fn matches(left: &Value, right: &Value, case_sensitive: bool) -> bool {
    match (left, right) {
        (Value::Range(_), Value::Range(_)) => left == right,
        (_, Value::Array(items)) => items.iter().any(|item| matches(left, item, case_sensitive)),
        (_, Value::Range(range)) => contains(range, left, case_sensitive),
        _ => order(left, right, case_sensitive).is_eq(),
    }
}

/// A range written from high to low holds the same values as from low to high.
fn contains(range: &Range, value: &Value, case_sensitive: bool) -> bool {
    let on_side = |bound: &Bound<Value>, side: Ordering| match bound {
        Bound::Included(end) => order(value, end, case_sensitive) != side.reverse(),
        Bound::Excluded(end) => order(value, end, case_sensitive) == side,
        Bound::Unbounded => true,
    };
    let backwards = end(&range.start)
        .zip(end(&range.end))
        .is_some_and(|(a, b)| order(a, b, case_sensitive).is_gt());
    let (low, high) =
        if backwards { (&range.end, &range.start) } else { (&range.start, &range.end) };
    on_side(low, Ordering::Greater) && on_side(high, Ordering::Less)
}

/// `?` stands for one character and `*` for any number.
pub(crate) fn like(text: &str, pattern: &str) -> bool {
    let mut text = text.chars();
    let mut pattern = pattern.chars();
    let mut after_star = None;
    loop {
        match (pattern.next(), text.clone().next()) {
            (Some('*'), _) => after_star = Some((pattern.clone(), text.clone())),
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || wanted == found => drop(text.next()),
            _ => {
                let Some((rest, from)) = &mut after_star else { return false };
                if from.next().is_none() {
                    return false;
                }
                (pattern, text) = (rest.clone(), from.clone());
            }
        }
    }
}
