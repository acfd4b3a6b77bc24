//! Which of its rows a summary counts: those that meet its condition, and each key once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use beryl_formula::RunError;
use beryl_formula::limits::MOST_KEYS;
use beryl_value::Value;

use crate::ranks::Ranks;
use crate::stored::Stored;
use crate::summary::Measure;

/// Rows that agree in every key count as one.
pub(crate) struct Once {
    pub keys: Vec<Arc<Ranks>>,
    /// The fields behind the keys. A row on which all of them are null counts by itself.
    pub fields: Vec<Arc<Stored>>,
    /// What to say if two such rows have different values. `None` where that does not matter.
    pub when_values_differ: Option<String>,
}

/// Goes through rows, and remembers the first with each key.
pub(crate) struct Counter<'a> {
    measure: &'a Measure,
    firsts: HashMap<[u32; MOST_KEYS], u32>,
}

impl Measure {
    pub fn counter(&self) -> Counter<'_> {
        Counter { measure: self, firsts: HashMap::new() }
    }

    /// Those of some rows that count.
    pub fn counted<'a>(&self, rows: &'a [u32]) -> Result<Cow<'a, [u32]>, RunError> {
        if self.condition.is_none() && self.once.is_none() {
            return Ok(Cow::Borrowed(rows));
        }
        let mut counter = self.counter();
        let mut counted = Vec::new();
        for &row in rows {
            if counter.takes(row)? {
                counted.push(row);
            }
        }
        Ok(Cow::Owned(counted))
    }
}

impl Counter<'_> {
    pub fn takes(&mut self, row: u32) -> Result<bool, RunError> {
        let Measure { condition, once, field, .. } = self.measure;
        if let Some(condition) = condition
            && condition.checked(row)? != Value::Boolean(true)
        {
            return Ok(false);
        }
        let Some(once) = once else { return Ok(true) };

        let mut has_key = once.fields.is_empty();
        for part in &once.fields {
            has_key |= !part.checked(row)?.is_null();
        }
        if !has_key || field.checked(row)?.is_null() {
            return Ok(true);
        }

        let mut key = [0; MOST_KEYS];
        key.iter_mut().zip(&once.keys).for_each(|(part, ranks)| *part = ranks.of(row));
        match (self.firsts.entry(key), &once.when_values_differ) {
            (Entry::Vacant(first), _) => {
                first.insert(row);
                Ok(true)
            }
            (Entry::Occupied(first), Some(message))
                if field.value(*first.get()) != field.value(row) =>
            {
                Err(RunError::new(message.clone()))
            }
            (Entry::Occupied(_), _) => Ok(false),
        }
    }
}
