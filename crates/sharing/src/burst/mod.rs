//! A file for each outermost group, cut from one run of the report, and who may have each.

mod addresses;
mod differences;
mod risks;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

pub use addresses::AddressField;
use addresses::Addresses;
use beryl_data::SavedData;
use beryl_engine::{Node, Results};
use beryl_http_types::schedules::{BurstFile, BurstPlan, Risk};
use beryl_model::Report;

use crate::{Error, RunContext};

/// How many groups a risk names.
const NAMED: usize = 3;

pub struct Burst {
    results: Arc<Results>,
    pub plan: BurstPlan,
    /// What a file may show of other groups' records, and nobody has accepted. No file may then be
    /// sent.
    pub unaccepted: Vec<Risk>,
}

/// The records of one file, and the addresses on them.
struct Recipients<'a> {
    /// Those on any record that prints.
    of_any: BTreeSet<&'a str>,
    /// Those on every record, even one that only counts in the totals.
    of_all: BTreeSet<&'a str>,
}

impl Burst {
    /// `report` has its parameters' values. `accepted` are the ids of the risks that the schedule's
    /// owner takes.
    pub fn new(
        report: &Report,
        address: Option<&AddressField>,
        accepted: &[String],
        saved: &SavedData,
        context: RunContext,
    ) -> Result<Burst, Error> {
        if report.groups.is_empty() {
            return Err(Error::Plain("The report has no group to make a file for.".to_owned()));
        }
        let (results, addresses) = match address {
            Some(address) => address.run(report, saved, context)?,
            None => (context.run(report, saved)?, Addresses::default()),
        };
        let mut risks = risks::of_run(&results, &parties(&results, &addresses));
        let unaccepted =
            risks.iter().filter(|risk| !accepted.contains(&risk.id)).cloned().collect();

        let mut files = Vec::new();
        let mut mixed = Vec::new();
        let may_mix =
            address.is_some_and(|field| accepted.contains(&risks::mixing_id(report, field)));
        let mut counted_groups = results.counted_groups();
        for group in results.tree().children(Node::ROOT) {
            let shown = results.rows_of(group);
            // Both are in one order, and the groups that print are among those that count.
            let counted =
                counted_groups.find(|rows| shown.first().is_some_and(|row| rows.contains(row)));
            let counted = counted.unwrap_or(shown);
            let name = results.group_name(group);
            let mut file =
                BurstFile { group: name, records: shown.len() as u32, ..BurstFile::default() };
            if let Some(field) = address {
                let Recipients { of_any, of_all } = Recipients::new(&addresses, shown, counted);
                let is_merged = results.spans_values(counted);
                let is_agreed = of_any == of_all
                    || !is_merged && field.has_one_party(&results, &addresses, counted);
                if !is_agreed && !is_merged {
                    mixed.push(file.label().to_owned());
                }
                let goes_to_all = is_agreed || !is_merged && may_mix;
                file.obstacle = match goes_to_all {
                    true if of_any.is_empty() => format!("{} has no address.", file.label()),
                    true => String::new(),
                    false => format!(
                        "{} holds records with different addresses, so it goes to nobody who is \
                         not on all of them.",
                        file.label()
                    ),
                };
                file.addresses = if goes_to_all { of_any } else { of_all }
                    .into_iter()
                    .map(str::to_owned)
                    .collect();
            }
            files.push(file);
        }
        drop(counted_groups);
        if let Some(field) = address.filter(|_| !mixed.is_empty()) {
            let more = if mixed.len() > NAMED {
                format!(" and {} more", mixed.len() - NAMED)
            } else {
                String::new()
            };
            let text = format!(
                "The records of {}{more} have different addresses, so each of those would get \
                 the others' records.",
                mixed[..mixed.len().min(NAMED)].join(", ")
            );
            risks.push(Risk { id: risks::mixing_id(report, field), text });
        }
        let warnings = differences::warnings(&results);
        Ok(Burst { results, plan: BurstPlan { files, risks, warnings }, unaccepted })
    }

    /// The report as it prints in one of the plan's files.
    pub fn results(&self, file: usize) -> Arc<Results> {
        Arc::new(self.results.of_group(file))
    }
}

impl<'a> Recipients<'a> {
    fn new(addresses: &'a Addresses, shown: &[u32], counted: &[u32]) -> Recipients<'a> {
        let of_any: BTreeSet<&str> = shown.iter().flat_map(|&row| addresses.of(row)).collect();
        let mut of_all = of_any.clone();
        for &row in counted {
            of_all.retain(|address| addresses.of(row).any(|own| own == *address));
        }
        Recipients { of_any, of_all }
    }
}

/// A number for each group that counts. Groups share one if they go to the same addresses.
fn parties(results: &Results, addresses: &Addresses) -> Vec<usize> {
    let mut known = HashMap::new();
    let party = |(index, rows): (usize, &[u32])| {
        let own: BTreeSet<&str> = rows.iter().flat_map(|&row| addresses.of(row)).collect();
        if own.is_empty() { index } else { *known.entry(own).or_insert(index) }
    };
    results.counted_groups().enumerate().map(party).collect()
}
