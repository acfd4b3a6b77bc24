//! Whom each file of a burst is for.

use std::collections::{BTreeSet, HashMap};

use beryl_engine::Results;
use beryl_http_types::schedules::{BurstFile, Risk};
use beryl_model::as_typed;

use super::beside::{RowValues, SideField};
use super::{Part, risks, some_of};

/// Those of each of the run's rows. They are kept once for all the spellings that differ only in
/// letter case.
#[derive(Default)]
pub(super) struct Addresses {
    /// A row and the number of a spelling, in order.
    pairs: Vec<(u32, u32)>,
    spellings: Vec<String>,
}

/// A value can hold several, parted by commas or semicolons outside quotes.
fn parted(text: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let parts = text.split(move |letter| {
        is_quoted ^= letter == '"';
        matches!(letter, ',' | ';') && !is_quoted
    });
    parts.map(str::trim).filter(|address| !address.is_empty())
}

impl Addresses {
    pub fn new(run: &Results, values: &RowValues) -> Addresses {
        let mut addresses = Addresses::default();
        let mut numbers = HashMap::new();
        for &row in run.counted_rows() {
            for text in values.of(row).filter_map(|value| as_typed(&value)) {
                for address in parted(&text) {
                    let number = *numbers.entry(address.to_lowercase()).or_insert_with(|| {
                        addresses.spellings.push(address.to_owned());
                        addresses.spellings.len() as u32 - 1
                    });
                    addresses.pairs.push((row, number));
                }
            }
        }
        addresses.pairs.sort_unstable();
        addresses
    }

    fn of(&self, row: u32) -> impl Iterator<Item = &str> {
        let from_first = &self.pairs[self.pairs.partition_point(|pair| pair.0 < row)..];
        let own = from_first.iter().take_while(move |pair| pair.0 == row);
        own.map(|pair| &*self.spellings[pair.1 as usize])
    }

    fn of_any(&self, rows: &[u32]) -> BTreeSet<&str> {
        rows.iter().flat_map(|&row| self.of(row)).collect()
    }

    /// A number for each group that counts. Groups share one if they go to the same addresses.
    pub fn parties(&self, run: &Results) -> Vec<usize> {
        let mut known = HashMap::new();
        let party = |(index, rows): (usize, &[u32])| {
            let own = self.of_any(rows);
            if own.is_empty() { index } else { *known.entry(own).or_insert(index) }
        };
        run.counted_groups().enumerate().map(party).collect()
    }

    /// Gives each file its addresses. The result is the risk that the records of one group have
    /// different ones, if they do.
    pub fn assign(
        &self,
        field: &SideField,
        accepted: &[String],
        run: &Results,
        parts: &[Part],
        files: &mut [BurstFile],
    ) -> Option<Risk> {
        let id = risks::mixing_id(run.report(), &field.field);
        let may_mix = accepted.contains(&id);
        let mut mixed = Vec::new();
        let mut counted_groups = run.counted_groups();
        for (part, file) in parts.iter().zip(files) {
            let shown = run.rows_of(part.group);
            // Both are in one order, and the groups that print are among those that count.
            let counted =
                counted_groups.find(|rows| shown.first().is_some_and(|row| rows.contains(row)));
            let counted = counted.unwrap_or(shown);
            let of_any = self.of_any(shown);
            let mut of_all = of_any.clone();
            for &row in counted {
                of_all.retain(|address| self.of(row).any(|own| own == *address));
            }

            let is_merged = run.spans_values(counted);
            let is_agreed =
                of_any == of_all || !is_merged && self.has_one_party(field, run, counted);
            if !is_agreed && !is_merged {
                mixed.push(file.label().to_owned());
            }
            let goes_to_all = is_agreed || !is_merged && may_mix;
            file.obstacle = match goes_to_all {
                true if of_any.is_empty() => format!("{} has no address.", file.label()),
                true => String::new(),
                false => format!(
                    "{} holds records with different addresses, so it goes to nobody who is not \
                     on all of them.",
                    file.label()
                ),
            };
            let chosen = if goes_to_all { of_any } else { of_all };
            file.addresses = chosen.into_iter().map(str::to_owned).collect();
        }
        let text = format!(
            "The records of {} have different addresses, so each of those would get the others' \
             records.",
            some_of(&mixed)?
        );
        Some(Risk { id, text })
    }

    /// Whether some rows differ in their addresses only because a link repeats each record for each
    /// of them, as when a customer has two contacts and the selection reads their table.
    fn has_one_party(&self, field: &SideField, run: &Results, rows: &[u32]) -> bool {
        let Some(shown) = &field.shown_apart else { return false };
        let mut records: HashMap<&str, BTreeSet<Vec<Option<String>>>> = HashMap::new();
        let mut all = BTreeSet::new();
        for &row in rows {
            let value = |field| as_typed(&run.value_on_row(run.slot(field)?, row)?);
            let record: Vec<_> = shown.iter().map(value).collect();
            for address in self.of(row) {
                records.entry(address).or_default().insert(record.clone());
            }
            all.insert(record);
        }
        records.values().all(|own| *own == all)
    }
}
