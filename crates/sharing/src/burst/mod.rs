//! The files of one run of a report: one for each outermost group, or one for all. It says what each
//! is called, whom it is for, and what its message says.

mod addresses;
mod beside;
mod differences;
mod filling;
mod names;
mod order;
mod passwords;
mod pattern;
mod risks;
mod wanted;

use std::collections::HashMap;
use std::sync::Arc;

use addresses::Addresses;
use beryl_data::SavedData;
use beryl_engine::{Node, Results};
use beryl_http_types::schedules::{BurstFile, BurstPlan, Condition, Risk};
use beryl_model::{FieldRef, as_typed, same_name};
pub use filling::Wording;
pub use names::safe_name;
pub use order::{Order, Wishes};
use wanted::Found;

use crate::{Error, RunContext};

const MOST_FILES: usize = 200_000;

pub struct Burst {
    order: Arc<Order>,
    results: Arc<Results>,
    /// One for each of the plan's files.
    parts: Vec<Part>,
    /// For each field of a placeholder, its value for each of the plan's files.
    values: HashMap<FieldRef, Vec<Found>>,
    pub plan: BurstPlan,
    /// What a file may show of other groups' records, and nobody has accepted. No file may then be
    /// sent.
    pub unaccepted: Vec<Risk>,
}

/// What one file has of the run.
struct Part {
    group: Node,
    /// The message of the first alert on its records, among those that the order waits for.
    alert: Option<String>,
}

/// Such as `Alder, Birch, Cedar and 2 more`. `None` if there are none.
pub fn some_of(labels: &[String]) -> Option<String> {
    const NAMED: usize = 3;
    match labels.len() {
        0 => None,
        1..=NAMED => Some(labels.join(", ")),
        all => Some(format!("{} and {} more", labels[..NAMED].join(", "), all - NAMED)),
    }
}

fn first_alert(run: &Results, group: Node, condition: &Condition) -> Option<String> {
    let span = run.tree().span(group);
    let mut alerts = run.report().alerts.iter().zip(run.alerts());
    alerts.find_map(|(alert, triggered)| {
        let is_other = matches!(condition, Condition::Alert(name) if !same_name(name, &alert.name));
        let first = triggered.records.partition_point(|record| *record < span.start);
        let is_met = !is_other && span.contains(triggered.records.get(first)?);
        is_met.then(|| triggered.messages[first].to_string())
    })
}

fn parts(run: &Results, wishes: &Wishes) -> Vec<Part> {
    let groups = match wishes.bursts {
        true => run.tree().children(Node::ROOT).collect(),
        false => vec![Node::ROOT],
    };
    let part = |group| Part { group, alert: first_alert(run, group, &wishes.only_if) };
    let is_due = |part: &Part| match wishes.only_if {
        Condition::Always => true,
        Condition::Records => run.records_selected() > 0,
        Condition::AnyAlert | Condition::Alert(_) => part.alert.is_some(),
    };
    groups.into_iter().map(part).filter(is_due).collect()
}

impl Burst {
    /// Runs the report.
    pub fn new(order: Arc<Order>, saved: &SavedData, context: RunContext) -> Result<Burst, Error> {
        let (results, data) =
            beside::run_with(&order.side_fields(), &order.report, saved, context)?;
        Burst::of_run(order, results, &data, context)
    }

    /// From a run that has been made on this data.
    pub fn of_run(
        order: Arc<Order>,
        results: Arc<Results>,
        saved: &SavedData,
        context: RunContext,
    ) -> Result<Burst, Error> {
        let parts = parts(&results, &order.wishes);
        if parts.len() > MOST_FILES {
            return Err(Error::Plain(format!(
                "The report has {} groups, and a burst can have up to {MOST_FILES}.",
                parts.len()
            )));
        }
        let groups: Vec<Node> = parts.iter().map(|part| part.group).collect();
        let mut values = HashMap::new();
        for wanted in order.passwords.wanted() {
            let found = wanted.find(&order.report, &results, &groups, saved, context);
            values.insert(wanted.field().clone(), found.map_err(passwords::without_values)?);
        }
        for wanted in &order.wanted {
            let found = wanted.find(&order.report, &results, &groups, saved, context)?;
            values.insert(wanted.field().clone(), found);
        }
        let file = |&group: &Node| BurstFile {
            group: if group.level > 0 { results.group_name(group) } else { String::new() },
            records: results.rows_of(group).len() as u32,
            ..BurstFile::default()
        };
        let plan = BurstPlan { files: groups.iter().map(file).collect(), ..BurstPlan::default() };
        let mut burst = Burst { order, results, parts, values, plan, unaccepted: Vec::new() };
        if burst.order.wishes.bursts {
            burst.address(saved, context)?;
        }
        burst.name_files();
        let of_passwords = burst.password_warnings();
        burst.plan.warnings.extend(of_passwords);
        Ok(burst)
    }

    /// Finds whom each file is for, and what it may show of others.
    fn address(&mut self, saved: &SavedData, context: RunContext) -> Result<(), Error> {
        let run = &self.results;
        let accepted = &self.order.wishes.accepted_risks;
        let mut addresses = Addresses::default();
        let mut mixing = None;
        if let Some(field) = &self.order.address {
            addresses =
                Addresses::new(run, &field.look_up(&self.order.report, run, saved, context)?);
            mixing = addresses.assign(field, accepted, run, &self.parts, &mut self.plan.files);
        }
        let risks = risks::of_run(run, &addresses.parties(run));
        self.unaccepted =
            risks.iter().filter(|risk| !accepted.contains(&risk.id)).cloned().collect();
        self.plan.risks = risks.into_iter().chain(mixing).collect();
        self.plan.warnings = differences::warnings(run);
        Ok(())
    }

    /// The report as it prints in one of the plan's files.
    pub fn results(&self, file: usize) -> Arc<Results> {
        match self.parts[file].group {
            Node { level: 0, .. } => self.results.clone(),
            group => Arc::new(self.results.of_group(group.index)),
        }
    }

    /// For each file, a text by which another run on newer rows can find its group.
    pub fn keys(&self) -> Vec<String> {
        let run = &self.results;
        let mut uses: HashMap<&str, usize> = HashMap::new();
        self.plan.files.iter().for_each(|file| *uses.entry(&file.group).or_default() += 1);
        let value = |part: &Part| {
            let slot = run.slot(&run.report().groups.first()?.field)?;
            as_typed(&run.value_on_row(slot, *run.rows_of(part.group).first()?)?)
        };
        let key = |(part, file): (&Part, &BurstFile)| match uses[&*file.group] {
            1 => format!("{:?}", file.group),
            _ => format!("{:?} {:?}", file.group, value(part)),
        };
        self.parts.iter().zip(&self.plan.files).map(key).collect()
    }
}
