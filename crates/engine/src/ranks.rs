//! Replaces a field's values by small integers in the same order, so that one sort serves every
//! type.

use beryl_data::{NULL_UNITS, Values};
use beryl_model::{Options, Period};
use beryl_value::Value;

use crate::collation::rank_texts;
use crate::period::start_of;
use crate::stored::Stored;

#[derive(Default)]
pub(crate) struct Ranks {
    /// Equal values have equal ranks, and nulls have the lowest.
    pub of_row: Vec<u32>,
    /// Above every rank.
    pub count: u32,
}

impl Ranks {
    pub fn new(stored: &Stored, period: Option<Period>, options: Options) -> Ranks {
        let converts = !stored.when_null.is_null();
        match stored.column().values() {
            Values::Text { codes, dictionary } => {
                let texts: Vec<&str> = dictionary.iter().map(|text| &**text).chain([""]).collect();
                let ranks = rank_texts(&texts, options);
                let of_code = &ranks.of_row[..dictionary.len()];
                let of_empty = ranks.of_row[dictionary.len()];
                let of_null = if converts { of_empty + 1 } else { 0 };
                let of_row = codes
                    .iter()
                    .map(|&code| of_code.get(code as usize).map_or(of_null, |rank| rank + 1));
                Ranks { of_row: of_row.collect(), count: ranks.count + 1 }
            }
            Values::Scaled { units, .. } => Ranks::of_keys(
                units.iter().map(|&units| if converts && units == NULL_UNITS { 0 } else { units }),
            ),
            Values::Wide(amounts) => {
                Ranks::of_keys(amounts.iter().map(|amount| amount.or(converts.then(|| 0.into()))))
            }
            _ => Ranks::of_keys(
                (0..stored.column().len() as u32)
                    .map(|row| key(start_of(period, stored.value(row)))),
            ),
        }
    }

    pub fn of_keys<K: Ord>(keys: impl Iterator<Item = K>) -> Ranks {
        let mut sorted: Vec<(K, u32)> = keys.zip(0..).collect();
        sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut ranks = Ranks { of_row: vec![0; sorted.len()], count: 0 };
        for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
            equal.iter().for_each(|(_, row)| ranks.of_row[*row as usize] = ranks.count);
            ranks.count += 1;
        }
        ranks
    }

    #[inline]
    pub fn of(&self, row: u32) -> u32 {
        self.of_row[row as usize]
    }
}

/// An integer that sorts as the value does.
fn key(value: Value) -> i64 {
    match value {
        Value::Number(number) => {
            let size = number.abs().to_bits() as i64;
            if number < 0.0 { -size } else { size }
        }
        Value::Boolean(flag) => flag.into(),
        Value::Date(date) if !date.is_empty() => date.days().into(),
        Value::Time(time) if !time.is_empty() => time.seconds().into(),
        Value::DateTime(moment) if !moment.date.is_empty() => moment.seconds(),
        _ => i64::MIN,
    }
}
