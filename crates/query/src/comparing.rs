//! Puts one comparison of a field with a known value as a filter, and combines filters.
//!
//! Beryl reads times to the second, so tests of them become half-open spans that hold whatever
//! fraction is stored.

use std::ops::Bound;

use beryl_formula::syntax::Operator;
use beryl_model::Comparison;
use beryl_query_model::query::{Constant, Filter, Piece, Term, Test};
use beryl_value::{DateTime, Kind, Range, Time, Value};

use crate::constants::constant;

pub(crate) const EVERY_ROW: Filter = Filter::All(Vec::new());
pub(crate) const NO_ROW: Filter = Filter::Any(Vec::new());

/// Lower case as formulas have it: one character for one.
pub(crate) fn fold(letter: char) -> char {
    if letter == 'ς' { 'σ' } else { letter.to_lowercase().next().unwrap_or(letter) }
}

pub(crate) fn all(members: impl IntoIterator<Item = Filter>) -> Filter {
    combine(members, true)
}

pub(crate) fn any(members: impl IntoIterator<Item = Filter>) -> Filter {
    combine(members, false)
}

fn combine(members: impl IntoIterator<Item = Filter>, is_all: bool) -> Filter {
    let mut flat = Vec::new();
    for member in members {
        match (member, is_all) {
            (Filter::All(inner), true) | (Filter::Any(inner), false) => flat.extend(inner),
            (member, _) if member == EVERY_ROW || member == NO_ROW => return member,
            (member, _) if flat.last() == Some(&member) => {}
            (member, _) => flat.push(member),
        }
    }
    match <[Filter; 1]>::try_from(flat) {
        Ok([only]) => only,
        Err(flat) if is_all => Filter::All(flat),
        Err(flat) => Filter::Any(flat),
    }
}

pub(crate) fn is_null(term: &Term, outcome: bool) -> Filter {
    Filter::Test(term.clone(), Test::IsNull, outcome)
}

/// Whether a filter drops every row in which the terms that `is_absent` picks are null.
pub(crate) fn rejects_nulls(filter: &Filter, is_absent: &dyn Fn(&Term) -> bool) -> bool {
    match filter {
        Filter::All(members) => members.iter().any(|member| rejects_nulls(member, is_absent)),
        Filter::Any(members) => members.iter().all(|member| rejects_nulls(member, is_absent)),
        Filter::Test(_, Test::IsNull, true) => false,
        Filter::Test(term, Test::Against(_, other), _) => is_absent(term) || is_absent(other),
        Filter::Test(term, ..) => is_absent(term),
    }
}

pub(crate) fn comparison(operator: Operator) -> Option<Comparison> {
    Comparison::ALL.into_iter().find(|comparison| comparison.symbol() == operator.text())
}

/// The rows where a field is not null, and a test of it has one outcome.
#[derive(Clone, Copy)]
pub(crate) struct Comparer<'a> {
    pub term: &'a Term,
    pub outcome: bool,
    pub case_sensitive: bool,
}

impl Comparer<'_> {
    pub fn test(self, operator: Operator, value: &Value) -> Option<Filter> {
        let items =
            if let Value::Array(items) = value { &items[..] } else { std::slice::from_ref(value) };
        match (operator, value) {
            (Operator::In, Value::String(_)) => None,
            (Operator::Equal | Operator::In, _) => self.member(items),
            (Operator::NotEqual, _) => self.opposite().member(items),
            (Operator::Like | Operator::StartsWith, _) => {
                let patterns = items.iter().map(|item| {
                    let piece = |letter| match (letter, operator) {
                        ('*', Operator::Like) => Piece::AnyText,
                        ('?', Operator::Like) => Piece::AnyLetter,
                        _ => Piece::Letter(letter),
                    };
                    let rest = (operator == Operator::StartsWith).then_some(Piece::AnyText);
                    Some(self.is(Test::Matches(
                        constant(item)?.text().chars().map(piece).chain(rest).collect(),
                    )))
                });
                Some(self.either(patterns.collect::<Option<_>>()?))
            }
            _ => self.compare(comparison(operator)?, value),
        }
    }

    pub fn contains(self, part: &Value) -> Option<Filter> {
        let Constant::Text(part) = constant(part)? else { return None };
        let pieces = [Piece::AnyText]
            .into_iter()
            .chain(part.chars().map(Piece::Letter))
            .chain([Piece::AnyText]);
        Some(self.is(Test::Matches(pieces.collect())))
    }

    fn opposite(self) -> Self {
        Comparer { outcome: !self.outcome, ..self }
    }

    fn is(self, test: Test) -> Filter {
        Filter::Test(self.term.clone(), test, self.outcome)
    }

    fn always(self, outcome: bool) -> Filter {
        if outcome == self.outcome { is_null(self.term, false) } else { NO_ROW }
    }

    fn either(self, members: Vec<Filter>) -> Filter {
        if members.is_empty() { self.always(false) } else { combine(members, !self.outcome) }
    }

    fn both(self, members: Vec<Filter>) -> Filter {
        if members.is_empty() { self.always(true) } else { combine(members, self.outcome) }
    }

    fn member(self, items: &[Value]) -> Option<Filter> {
        let is_listed = |item: &Value| {
            item.kind().is_some_and(|kind| kind.is_numeric() || kind == Kind::String)
        };
        if items.len() > 1 && items.iter().all(is_listed) {
            return Some(self.is(Test::OneOf(items.iter().map(constant).collect::<Option<_>>()?)));
        }
        let members = items.iter().map(|item| match item {
            Value::Range(range) => self.within(range),
            _ => self.compare(Comparison::Equal, item),
        });
        Some(self.either(members.collect::<Option<_>>()?))
    }

    fn within(self, range: &Range) -> Option<Filter> {
        let end = |bound: &Bound<Value>| match bound {
            Bound::Included(value) => Some((value.clone(), true)),
            Bound::Excluded(value) => Some((value.clone(), false)),
            Bound::Unbounded => None,
        };
        let (mut low, mut high) = (end(&range.start), end(&range.end));
        if low.as_ref().zip(high.as_ref()).is_some_and(|(low, high)| self.is_above(&low.0, &high.0))
        {
            (low, high) = (high, low);
        }
        // In a range, a date stands for the whole of its day.
        let widen = |value: Value, is_late: bool| match value {
            Value::Date(date) if self.term.kind == Kind::DateTime => Value::DateTime(DateTime {
                date,
                time: Time::from_seconds(if is_late { -1 } else { 0 }),
            }),
            value => value,
        };
        let low = low.map(|(value, included)| {
            self.compare(
                if included { Comparison::GreaterOrEqual } else { Comparison::Greater },
                &widen(value, !included),
            )
        });
        let high = high.map(|(value, included)| {
            self.compare(
                if included { Comparison::LessOrEqual } else { Comparison::Less },
                &widen(value, included),
            )
        });
        Some(self.both(low.into_iter().chain(high).collect::<Option<_>>()?))
    }

    fn is_above(self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::String(a), Value::String(b)) if self.case_sensitive => a > b,
            (Value::String(a), Value::String(b)) => a.chars().map(fold).gt(b.chars().map(fold)),
            (Value::Date(a), Value::Date(b)) => a > b,
            (Value::Time(a), Value::Time(b)) => a > b,
            (Value::DateTime(a), Value::DateTime(b)) => a > b,
            _ => a.as_f64() > b.as_f64(),
        }
    }

    pub fn compare(self, comparison: Comparison, value: &Value) -> Option<Filter> {
        // The first stored value that reads as `value` or later, and the first that reads as later.
        let (first, next) = match (self.term.kind, constant(value)?) {
            (Kind::DateTime, Constant::Date(date)) => {
                return self.compare(comparison, &Value::DateTime(date.into()));
            }
            (Kind::DateTime, Constant::DateTime(at)) => (
                Constant::DateTime(at),
                Some(Constant::DateTime(DateTime::from_seconds(at.seconds() + 1)?)),
            ),
            (Kind::Date, Constant::DateTime(at)) => {
                let next = at.date.add_days(1)?;
                (
                    Constant::Date(if at.time == Time::MIDNIGHT { at.date } else { next }),
                    Some(Constant::Date(next)),
                )
            }
            (Kind::Time, Constant::Time(time)) => {
                let next = Time::from_seconds(i64::from(time.seconds()) + 1);
                (Constant::Time(time), (next > time).then_some(Constant::Time(next)))
            }
            (_, exact) => return Some(self.is(Test::Compare(comparison, exact))),
        };
        let side = |comparison: Comparison, edge: Option<Constant>| {
            edge.map_or(self.always(comparison == Comparison::Less), |edge| {
                self.is(Test::Compare(comparison, edge))
            })
        };
        let from = |edge| side(Comparison::GreaterOrEqual, edge);
        let below = |edge| side(Comparison::Less, edge);
        Some(match comparison {
            Comparison::Equal => self.both(vec![from(Some(first)), below(next)]),
            Comparison::NotEqual => self.either(vec![below(Some(first)), from(next)]),
            Comparison::Greater => from(next),
            Comparison::GreaterOrEqual => from(Some(first)),
            Comparison::Less => below(Some(first)),
            Comparison::LessOrEqual => below(next),
        })
    }
}
