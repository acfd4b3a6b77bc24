//! Joins two sets of rows: by hashing the fields that must be equal, and testing the rest.

use std::hash::{BuildHasher, Hash, Hasher};

use beryl_data::Column;
use beryl_model::{Comparison, Join};
use beryl_value::{DateTime, Decimal, Text, Value};
use foldhash::{HashMap, HashMapExt};

use crate::MAX_JOINED_ROWS;

/// Stands for the row of nulls that an outer join supplies.
pub(crate) const NO_ROW: u32 = u32::MAX;
/// The most pairs of rows that a join may have to try.
const MAX_TRIES: usize = 200_000_000;

/// A value in a form that compares across the types that can be linked.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Key {
    Number(Decimal),
    Text(Text),
    Whole(i64),
}

/// The keys of one test, for each row on the left and on the right. A null matches nothing.
pub(crate) struct Keys {
    pub sides: [Vec<Option<Key>>; 2],
    pub comparison: Comparison,
}

pub(crate) fn key(column: &Column, row: u32, case_sensitive: bool) -> Option<Key> {
    Some(match column.value(row as usize) {
        Value::Number(_) | Value::Currency(_) => Key::Number(column.decimal(row as usize)?),
        Value::String(text) if case_sensitive || !text.chars().any(char::is_uppercase) => {
            Key::Text(text)
        }
        Value::String(text) => {
            Key::Text(text.chars().map(crate::comparing::fold).collect::<String>().into())
        }
        Value::Boolean(flag) => Key::Whole(flag.into()),
        Value::Date(date) => Key::Whole(DateTime::from(date).seconds()),
        Value::Time(time) => Key::Whole(time.seconds().into()),
        Value::DateTime(at) => Key::Whole(at.seconds()),
        _ => return None,
    })
}

/// The left and the right row of each result: in the left's order, then any of the right that
/// matched nothing. `None` when there would be too many.
pub(crate) fn join(counts: [usize; 2], tests: &[Keys], join: Join) -> Option<[Vec<u32>; 2]> {
    let hashing = foldhash::fast::FixedState::default();
    let hash = |side: usize, row: usize| {
        let mut hasher = hashing.build_hasher();
        for test in tests.iter().filter(|test| test.comparison == Comparison::Equal) {
            test.sides[side][row].as_ref()?.hash(&mut hasher);
        }
        Some(hasher.finish())
    };
    let mut buckets: HashMap<u64, Vec<u32>> = HashMap::new();
    for (row, hash) in (0..counts[1]).filter_map(|row| Some((row, hash(1, row)?))) {
        buckets.entry(hash).or_default().push(row as u32);
    }
    let candidates: Vec<&[u32]> = (0..counts[0])
        .map(|row| hash(0, row).and_then(|hash| buckets.get(&hash)).map_or(&[][..], |rows| rows))
        .collect();
    let tries = candidates.iter().fold(0usize, |sum, rows| sum.saturating_add(rows.len()));
    let all_match = tests.iter().all(|test| test.comparison == Comparison::Equal);
    if tries > if all_match { MAX_JOINED_ROWS } else { MAX_TRIES } {
        return None;
    }

    let matches = |left: usize, right: u32| {
        tests.iter().all(|test| match (&test.sides[0][left], &test.sides[1][right as usize]) {
            (Some(left), Some(right)) => test.comparison.holds(left.cmp(right)),
            _ => false,
        })
    };
    let mut lefts = Vec::new();
    let mut rights = Vec::new();
    for (left, candidates) in candidates.into_iter().enumerate() {
        rights.extend(candidates.iter().filter(|right| matches(left, **right)));
        if rights.len() == lefts.len() && join.keeps_left() {
            rights.push(NO_ROW);
        }
        lefts.resize(rights.len(), left as u32);
        if lefts.len() > MAX_JOINED_ROWS {
            return None;
        }
    }
    if join.keeps_right() {
        let mut matched = vec![false; counts[1]];
        rights
            .iter()
            .filter(|right| **right != NO_ROW)
            .for_each(|right| matched[*right as usize] = true);
        rights.extend((0..counts[1] as u32).filter(|right| !matched[*right as usize]));
        lefts.resize(rights.len(), NO_ROW);
    }
    Some([lefts, rights])
}
