//! Runs pass 1 a step at a time, and keeps each stage for as long as what it reads stays the same.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_data::{Column, SavedData};
use beryl_formula::Surroundings;
use beryl_model::{Direction, FieldRef, Period, Place, Problem, Report};
use beryl_value::Value;

use crate::catalog::{Catalog, Slot, Source};
use crate::memo::Outcome;
use crate::order::Order;
use crate::ranks::Ranks;
use crate::reading::{Inputs, ReadKey, Reading, Records};
use crate::results::{Binding, Results};
use crate::stored::Stored;
use crate::subtotals::combiner;
use crate::{Node, summary};

/// Small enough that slow formulas still leave a step short.
const ROWS_A_STEP: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub task: &'static str,
    /// Of the task, from 0 to 1.
    pub fraction: f32,
}

pub struct Engine {
    inputs: Arc<Inputs>,
    read_key: ReadKey,
    stage: Stage,
    progress: Progress,
}

enum Stage {
    Reading(Box<Reading>),
    Read(Box<Cache>),
}

/// What has been worked out from one reading.
#[derive(Clone)]
struct Cache {
    records: Arc<Records>,
    ranks: HashMap<(FieldRef, Option<Period>), Arc<Ranks>>,
    order: Option<(Ordering, Arc<Order>)>,
    /// For the present order: each field's values by record.
    arranged: HashMap<FieldRef, Arc<Column>>,
    /// For the present order: a value for each group at the summary's level.
    summaries: HashMap<FieldRef, Arc<[Outcome]>>,
}

/// The keys that the records are sorted on, of which the first `groups` make groups.
#[derive(Clone, PartialEq)]
struct Ordering {
    keys: Vec<(FieldRef, Option<Period>, Direction)>,
    groups: usize,
    /// False when a group's field is broken, so that nobody knows which records belong together.
    is_sound: bool,
}

impl Engine {
    pub fn new(report: Arc<Report>, data: &SavedData, surroundings: Surroundings) -> Engine {
        Engine::start(Inputs::new(Catalog::new(report), data, surroundings, None))
    }

    /// A new engine that has not read anything, but shares this one's join if that still holds.
    fn successor(&self, report: Arc<Report>, data: &SavedData, surroundings: Surroundings) -> Engine {
        Engine::start(Inputs::new(Catalog::new(report), data, surroundings, Some(&self.inputs.joined)))
    }

    fn start(inputs: Inputs) -> Engine {
        let inputs = Arc::new(inputs);
        let stage = Stage::Reading(Box::new(Reading::new(inputs.clone())));
        Engine {
            read_key: inputs.read_key(),
            inputs,
            stage,
            progress: Progress { task: "Reading records", fraction: 0.0 },
        }
    }

    /// Turns to another report or other data, keeping whatever work still holds.
    pub fn update(&mut self, report: Arc<Report>, data: &SavedData, surroundings: Surroundings) {
        let old = std::mem::replace(self, self.successor(report, data, surroundings));
        if self.reads_as(&old) {
            self.stage = old.stage;
        }
    }

    /// Like [`Engine::update`], but as a second engine, which shares the stages that this one has finished.
    pub fn derive(&self, report: Arc<Report>, data: &SavedData, surroundings: Surroundings) -> Engine {
        let new = self.successor(report, data, surroundings);
        match &self.stage {
            Stage::Read(cache) if new.reads_as(self) => Engine { stage: Stage::Read(cache.clone()), ..new },
            _ => new,
        }
    }

    fn reads_as(&self, other: &Engine) -> bool {
        Arc::ptr_eq(&self.inputs.joined, &other.inputs.joined) && self.read_key == other.read_key
    }

    /// What the report uses, from which [`beryl_query::plan`] works out its queries.
    pub fn needs(&self) -> beryl_query::Needs<'_> {
        self.inputs.needs()
    }

    pub fn progress(&self) -> Progress {
        self.progress
    }

    /// Does a little work. Gives the results once there is none left.
    pub fn step(&mut self) -> Option<Arc<Results>> {
        match &mut self.stage {
            Stage::Reading(reading) => {
                let records = reading.read(ROWS_A_STEP).then(|| reading.finish());
                self.progress = Progress { task: "Reading records", fraction: reading.fraction() };
                let (ranks, order, arranged, summaries) = Default::default();
                self.stage =
                    Stage::Read(Box::new(Cache { records: Arc::new(records?), ranks, order, arranged, summaries }));
                None
            }
            Stage::Read(cache) => {
                cache.step(&self.inputs).map_err(|progress| self.progress = progress).ok().map(Arc::new)
            }
        }
    }

    /// Does all of the remaining steps.
    pub fn finish(&mut self) -> Arc<Results> {
        loop {
            if let Some(results) = self.step() {
                return results;
            }
        }
    }
}

impl Cache {
    /// Works out the first thing that is missing and returns `Err`, until nothing is.
    fn step(&mut self, inputs: &Arc<Inputs>) -> Result<Results, Progress> {
        let (catalog, mut problems) = (&inputs.catalog, Vec::new());
        let ordering = self.ordering(inputs, &mut problems);
        let is_sound = ordering.is_sound && self.records.is_sound && inputs.joined.failure().is_none();
        let order = self.order(inputs, ordering)?;

        let mut bindings: Vec<Binding> = catalog.entries.iter().map(|_| Binding::None).collect();
        for (done, &slot) in catalog.used.iter().enumerate() {
            let progress = Progress { task: "Summarising", fraction: done as f32 / catalog.used.len() as f32 };
            bindings[slot.0] = match (self.stored(inputs, slot), catalog.source(slot)) {
                (Some(stored), _) => {
                    let arranged = self.arranged(catalog.field(slot), &stored, &order);
                    Binding::Stored(stored, arranged.ok_or(Progress { task: "Sorting", fraction: 1.0 })?)
                }
                (None, Source::Summary { .. }) if is_sound => self.summary(inputs, slot, &order).ok_or(progress)?,
                _ => Binding::None,
            };
        }
        self.arranged.retain(|field, _| catalog.slot(field).is_some());
        self.summaries.retain(|field, _| catalog.slot(field).is_some());
        Ok(Results::new(inputs.clone(), self.records.clone(), order, bindings, problems))
    }

    fn stored(&self, inputs: &Inputs, slot: Slot) -> Option<Arc<Stored>> {
        match &inputs.columns[slot.0] {
            Some(column) => column.as_ref().ok().cloned(),
            None => self.records.formulas.get(inputs.catalog.field(slot)).cloned(),
        }
    }

    fn ordering(&self, inputs: &Inputs, problems: &mut Vec<Problem>) -> Ordering {
        let report = &inputs.catalog.report;
        let usable = |field: &FieldRef| {
            let slot = inputs.catalog.slot(field)?;
            self.stored(inputs, slot)?.failure().is_none().then(|| inputs.catalog.field(slot).clone())
        };
        let mut ordering = Ordering { keys: Vec::new(), groups: report.groups.len(), is_sound: true };
        for (level, group) in (1..).zip(&report.groups) {
            ordering.keys.extend(usable(&group.field).map(|field| (field, group.period, group.direction)));
            if ordering.is_sound && ordering.keys.len() < level {
                ordering.is_sound = false;
                let message = format!("No records are printed, because they cannot be grouped on {}.", group.field);
                problems.push(Problem::error(Place::Group(level), message));
            }
        }
        for sort in &report.sorts {
            match usable(&sort.field) {
                Some(field) => ordering.keys.push((field, None, sort.direction)),
                None => problems.push(Problem::error(Place::Sorts, format!("The sort on {} is left out.", sort.field))),
            }
        }
        ordering
    }

    fn order(&mut self, inputs: &Inputs, ordering: Ordering) -> Result<Arc<Order>, Progress> {
        if let Some((_, order)) = self.order.as_ref().filter(|(known, _)| *known == ordering) {
            return Ok(order.clone());
        }
        let progress =
            |done: usize| Progress { task: "Sorting", fraction: done as f32 / (ordering.keys.len() + 1) as f32 };
        let mut keys = Vec::new();
        for (field, period, direction) in &ordering.keys {
            keys.push((self.ranks(inputs, field, *period).ok_or(progress(keys.len() + 1))?, *direction));
        }
        let order = if ordering.is_sound {
            Order::new(&self.records.selected, &keys, ordering.groups)
        } else {
            Order::empty(ordering.groups)
        };
        self.ranks.retain(|(field, _), _| inputs.catalog.slot(field).is_some());
        self.arranged.clear();
        self.summaries.clear();
        self.order = Some((ordering, Arc::new(order)));
        Err(Progress { task: "Sorting", fraction: 1.0 })
    }

    /// `None` when they had to be worked out, which is enough for one step.
    fn ranks(&mut self, inputs: &Inputs, field: &FieldRef, period: Option<Period>) -> Option<Arc<Ranks>> {
        let key = (field.clone(), period);
        let known = self.ranks.get(&key).cloned();
        if known.is_none() {
            let stored = inputs.catalog.slot(field).and_then(|slot| self.stored(inputs, slot));
            let case_sensitive = inputs.catalog.report.options.case_sensitive;
            let ranks = stored.map_or_else(Ranks::default, |stored| Ranks::new(&stored, period, case_sensitive));
            self.ranks.insert(key, Arc::new(ranks));
        }
        known
    }

    /// `None` when it had to be worked out, which is enough for one step.
    fn arranged(&mut self, field: &FieldRef, stored: &Stored, order: &Order) -> Option<Arc<Column>> {
        let known = self.arranged.get(field).cloned();
        if known.is_none() {
            self.arranged.insert(field.clone(), Arc::new(stored.column().take(&order.rows)));
        }
        known
    }

    /// `None` when it had to be worked out, which is enough for one step.
    fn summary(&mut self, inputs: &Inputs, slot: Slot, order: &Order) -> Option<Binding> {
        let catalog = &inputs.catalog;
        if let Some(values) = self.summaries.get(catalog.field(slot)) {
            return Some(Binding::Summary(values.clone()));
        }
        let Source::Summary { operation, field, n, with, level } = *catalog.source(slot) else {
            return Some(Binding::None);
        };
        let Some(stored) = self.stored(inputs, field) else { return Some(Binding::None) };
        let with = match with.map(|with| self.stored(inputs, with)) {
            Some(None) => return Some(Binding::None),
            with => with.flatten(),
        };
        let ranks =
            if summary::needs_ranks(operation) { Some(self.ranks(inputs, catalog.field(field), None)?) } else { None };
        let converts = catalog.report.options.convert_other_nulls;
        let when_null =
            operation.result(stored.column().kind()).filter(|_| converts).map_or(Value::Null, Value::default_of);
        let combine =
            match inputs.joined.is_grouped().then(|| combiner(&inputs.joined, operation, catalog.field(field))) {
                Some(None) => return Some(Binding::None),
                combine => combine.flatten(),
            };
        let values = (0..order.tree.count(level)).map(|index| {
            let rows = order.rows_of(Node { level, index });
            let value = match &with {
                _ if let Some(combine) = &combine => combine(rows)?,
                Some(with) => summary::summarise_pairs(operation, [&stored, with], rows)?,
                None => summary::summarise(operation, n, &stored, ranks.as_deref(), rows)?,
            };
            Ok(if value.is_null() { when_null.clone() } else { value })
        });
        self.summaries.insert(catalog.field(slot).clone(), values.collect());
        None
    }
}
