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
    /// For a sum of groups' figures: what to say if only some of a group's records are picked.
    pub when_split: Option<String>,
}

/// Goes through rows, and remembers the first with each key.
pub(crate) struct Counter<'a> {
    measure: &'a Measure,
    firsts: HashMap<[u32; MOST_KEYS], u32>,
    /// For each group whose figure must not be split, whether it meets the condition.
    verdicts: HashMap<u32, bool>,
}

impl Measure {
    pub fn counter(&self) -> Counter<'_> {
        Counter { measure: self, firsts: HashMap::new(), verdicts: HashMap::new() }
    }

    /// For a sum of groups' figures: each row's group, and what to say if one is split.
    fn whole_groups(&self) -> Option<(&Ranks, &str)> {
        let once = self.once.as_ref()?;
        Some((once.keys.first()?, once.when_split.as_ref()?))
    }

    /// Gives a check that some of these rows, such as a cell's, have all or none of each group whose
    /// figure is added up.
    pub fn split_check(&self, all: &[u32]) -> impl Fn(&[u32]) -> Result<(), RunError> + use<'_> {
        let sizes = move |rows: &[u32]| {
            let mut sizes = HashMap::<u32, usize>::new();
            if let Some((groups, _)) = self.whole_groups() {
                rows.iter().for_each(|&row| *sizes.entry(groups.of(row)).or_default() += 1);
            }
            sizes
        };
        let whole = sizes(all);
        move |rows| match self.whole_groups() {
            Some((_, message))
                if sizes(rows).iter().any(|(group, size)| whole.get(group) != Some(size)) =>
            {
                Err(RunError::new(message))
            }
            _ => Ok(()),
        }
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
        if let Some(condition) = condition {
            let is_met = condition.checked(row)? == Value::Boolean(true);
            if let Some((groups, message)) = self.measure.whole_groups()
                && *self.verdicts.entry(groups.of(row)).or_insert(is_met) != is_met
            {
                return Err(RunError::new(message));
            }
            if !is_met {
                return Ok(false);
            }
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
