//! The stages of pass 1 after reading: ranks, order and summaries, each kept while what it reads
//! stays the same.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_data::Column;
use beryl_model::{
    Direction, FieldRef, FormulaPlace, Group, GroupOrder, ObjectId, Period, Place, Problem,
};

mod measuring;

use crate::arrange::{Level, Plan};
use crate::catalog::{Slot, Source};
use crate::derived::{Derived, DerivedKey, without_sections};
use crate::memo::Outcome;
use crate::order::Order;
use crate::pivot::Tabulator;
use crate::ranks::Ranks;
use crate::reading::{Inputs, Records};
use crate::results::{Binding, Results};
use crate::stored::Stored;
use crate::{Node, Progress};

/// What has been worked out from one reading.
#[derive(Clone)]
pub(crate) struct Cache {
    records: Arc<Records>,
    ranks: HashMap<(FieldRef, Option<Period>), Arc<Ranks>>,
    order: Option<(Ordering, Arc<Order>)>,
    /// For the present order: each field's values by record.
    arranged: HashMap<FieldRef, Arc<Column>>,
    /// For the present order: a value for each group at the summary's level.
    summaries: HashMap<FieldRef, Arc<[Outcome]>>,
    /// For the present order.
    tabulators: Vec<Arc<Tabulator>>,
    derived: Arc<Derived>,
}

/// The keys that the records are sorted on, of which the first `groups` make groups.
#[derive(Clone, PartialEq)]
struct Ordering {
    keys: Vec<(FieldRef, Option<Period>, Direction)>,
    groups: usize,
    /// The groups without their sections, if any needs more than a sort.
    shaped: Vec<Group>,
    partition: Vec<FieldRef>,
    /// False when a group's field is broken, so that nobody knows which records belong together.
    is_sound: bool,
}

impl Cache {
    pub fn new(records: Records) -> Cache {
        Cache {
            records: Arc::new(records),
            ranks: Default::default(),
            order: Default::default(),
            arranged: Default::default(),
            summaries: Default::default(),
            tabulators: Default::default(),
            derived: Default::default(),
        }
    }

    /// As if the selection had kept nothing.
    pub fn without_records(&self) -> Cache {
        Cache {
            ranks: self.ranks_of_records(),
            ..Cache::new(Records { selected: Vec::new(), ..Records::clone(&self.records) })
        }
    }

    /// Works out the first thing that is missing and returns `Err`, until nothing is.
    pub fn step(&mut self, inputs: &Arc<Inputs>) -> Result<Results, Progress> {
        let catalog = &inputs.catalog;
        self.derive(inputs);
        let mut problems = self.derived.problems.clone();
        let ordering = self.ordering(inputs, &mut problems);
        let (order, bindings) = self.bind(inputs, ordering)?;
        self.arranged.retain(|field, _| catalog.slot(field).is_some());
        self.summaries.retain(|field, _| catalog.slot(field).is_some());
        problems.extend(order.problems.iter().cloned());
        self.tabulators = self.tabulators(inputs)?;

        let results = Results {
            tabulators: self.tabulators.clone(),
            derived: self.derived.clone(),
            ..Results::new(inputs.clone(), self.records.clone(), order, bindings, problems)
        };
        Ok(results.selected().completed())
    }

    fn ranks_of_records(&self) -> HashMap<(FieldRef, Option<Period>), Arc<Ranks>> {
        let mut ranks = self.ranks.clone();
        ranks.retain(|(field, _), _| !self.derived.columns.contains_key(field));
        ranks
    }

    /// Runs the formulas on totals that are summarised, unless nothing that they read has changed.
    fn derive(&mut self, inputs: &Arc<Inputs>) {
        let key = DerivedKey::of(&inputs.catalog);
        if key.as_ref() == self.derived.key.as_deref() {
            return;
        }
        self.ranks = self.ranks_of_records();
        self.order = None;
        self.derived = Arc::new(Derived { key: key.map(Arc::new), ..Derived::default() });

        let mut unranked = self.ordering(inputs, &mut Vec::new());
        for group in &mut unranked.shaped {
            group.sorts.clear();
            group.top = None;
        }
        for (slot, program) in inputs.catalog.summarised_totals() {
            let (order, bindings) = loop {
                if let Ok(bound) = self.bind(inputs, unranked.clone()) {
                    break bound;
                }
            };
            let derived = Arc::make_mut(&mut self.derived);
            if derived.groups.is_empty() {
                derived.number_groups(&order, inputs.rows());
            }
            let results =
                Results::new(inputs.clone(), self.records.clone(), order, bindings, Vec::new());
            derived.add(inputs.catalog.field(slot), program, results);
        }
    }

    /// The records in an order, and what each slot has in it.
    fn bind(
        &mut self,
        inputs: &Inputs,
        ordering: Ordering,
    ) -> Result<(Arc<Order>, Vec<Binding>), Progress> {
        let catalog = &inputs.catalog;
        let is_sound =
            ordering.is_sound && self.records.is_sound && inputs.joined.failure().is_none();
        let order = self.order(inputs, ordering)?;
        let is_sound = is_sound && order.rows.len() == self.records.selected.len();
        let mut bindings: Vec<Binding> = catalog.entries.iter().map(|_| Binding::None).collect();
        for (done, &slot) in catalog.used.iter().enumerate() {
            let progress =
                Progress { task: "Summarising", fraction: done as f32 / catalog.used.len() as f32 };
            bindings[slot.0] = match (self.stored(inputs, slot), catalog.source(slot)) {
                (Some(stored), _) => {
                    let arranged = self.arranged(catalog.field(slot), &stored, &order);
                    Binding::Stored(
                        stored,
                        arranged.ok_or(Progress { task: "Sorting", fraction: 1.0 })?,
                    )
                }
                (None, Source::Summary { .. }) if is_sound => {
                    self.summary(inputs, slot, &order).ok_or(progress)?
                }
                _ => Binding::None,
            };
        }
        Ok((order, bindings))
    }

    /// One for each cross-tab, chart and map whose levels can be worked out.
    fn tabulators(&mut self, inputs: &Inputs) -> Result<Vec<Arc<Tabulator>>, Progress> {
        let mut all = Vec::new();
        for object in inputs.catalog.report.objects() {
            let Some(asked) = object.tabulation() else { continue };
            if let Some(known) =
                self.tabulators.iter().find(|known| known.serves(object.id, &asked))
            {
                all.push(known.clone());
                continue;
            }
            let mut levels = Vec::new();
            for (level, group) in (1..).zip(asked.levels()) {
                let field = inputs
                    .catalog
                    .slot(&group.field)
                    .map_or(&group.field, |slot| inputs.catalog.field(slot));
                let ranks = self.ranks(inputs, field, group.period);
                let ranks = ranks.ok_or(Progress { task: "Cross-tabulating", fraction: 0.5 })?;
                levels.push(self.level(inputs, Some(object.id), level, group, ranks));
            }
            let levels: Option<Vec<Level>> = levels.into_iter().collect();
            let options = inputs.catalog.report.options;
            all.extend(
                levels.map(|levels| Arc::new(Tabulator::new(object.id, &asked, levels, options))),
            );
        }
        Ok(all)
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
            self.stored(inputs, slot)?
                .failure()
                .is_none()
                .then(|| inputs.catalog.field(slot).clone())
        };
        let is_shaped = |group: &Group| {
            group.order != GroupOrder::Sorted
                || group.direction_formula.is_some()
                || !group.sorts.is_empty()
                || group.hierarchy.is_some()
        };
        let partition = inputs.catalog.context.partition.clone();
        let is_plain = partition.is_empty() && !report.groups.iter().any(is_shaped);
        let shaped = report.groups.iter().filter(|_| !is_plain).map(without_sections).collect();
        let mut ordering = Ordering {
            keys: Vec::new(),
            groups: report.groups.len(),
            shaped,
            partition,
            is_sound: true,
        };
        for (level, group) in (1..).zip(&report.groups) {
            ordering
                .keys
                .extend(usable(&group.field).map(|field| (field, group.period, group.direction)));
            if ordering.is_sound && ordering.keys.len() < level {
                ordering.is_sound = false;
                let message = format!(
                    "No records are printed, because they cannot be grouped on {}.",
                    group.field
                );
                problems.push(Problem::error(Place::Group(level), message));
            }
        }
        for sort in &report.sorts {
            match usable(&sort.field) {
                Some(field) => ordering.keys.push((field, None, sort.direction)),
                None => problems.push(Problem::error(
                    Place::Sorts,
                    format!("The sort on {} is left out.", sort.field),
                )),
            }
        }
        ordering
    }

    fn order(&mut self, inputs: &Inputs, ordering: Ordering) -> Result<Arc<Order>, Progress> {
        if let Some((_, order)) = self.order.as_ref().filter(|(known, _)| *known == ordering) {
            return Ok(order.clone());
        }
        let progress = |done: usize| Progress {
            task: "Sorting",
            fraction: done as f32 / (ordering.keys.len() + 1) as f32,
        };
        let mut keys = Vec::new();
        for (field, period, direction) in &ordering.keys {
            keys.push((
                self.ranks(inputs, field, *period).ok_or(progress(keys.len() + 1))?,
                *direction,
            ));
        }
        let order = match ordering.is_sound {
            true if ordering.shaped.is_empty() && ordering.partition.is_empty() => {
                Order::new(&self.records.selected, &keys, ordering.groups)
            }
            true => match self.plan(inputs, &ordering, keys) {
                Ok(plan) => plan.arrange(&self.records.selected),
                Err(problem) => Order { problems: vec![*problem], ..Order::empty(ordering.groups) },
            },
            false => Order::empty(ordering.groups),
        };
        self.ranks.retain(|(field, _), _| inputs.catalog.slot(field).is_some());
        self.arranged.clear();
        self.summaries.clear();
        self.tabulators.clear();
        self.order = Some((ordering, Arc::new(order)));
        Err(Progress { task: "Sorting", fraction: 1.0 })
    }

    /// `None` when they had to be worked out, which is enough for one step.
    fn ranks(
        &mut self,
        inputs: &Inputs,
        field: &FieldRef,
        period: Option<Period>,
    ) -> Option<Arc<Ranks>> {
        let key = (field.clone(), period);
        let known = self.ranks.get(&key).cloned();
        if known.is_none() {
            let stored = inputs.catalog.slot(field).and_then(|slot| self.summable(inputs, slot));
            let options = inputs.catalog.report.options;
            let ranks =
                stored.map_or_else(Ranks::default, |stored| Ranks::new(&stored, period, options));
            self.ranks.insert(key, Arc::new(ranks));
        }
        known
    }

    /// `None` when it had to be worked out, which is enough for one step.
    fn arranged(
        &mut self,
        field: &FieldRef,
        stored: &Stored,
        order: &Order,
    ) -> Option<Arc<Column>> {
        let known = self.arranged.get(field).cloned();
        if known.is_none() {
            self.arranged.insert(field.clone(), Arc::new(stored.column().take(&order.rows)));
        }
        known
    }

    fn plan(
        &mut self,
        inputs: &Inputs,
        ordering: &Ordering,
        mut keys: Vec<(Arc<Ranks>, Direction)>,
    ) -> Result<Plan, Box<Problem>> {
        let sorts = keys.split_off(ordering.groups);
        let levels = (1..).zip(&ordering.shaped).zip(keys).map(|((level, group), (ranks, _))| {
            let message =
                "No records are printed, because the order of the groups cannot be worked out.";
            self.level(inputs, None, level, group, ranks)
                .ok_or_else(|| Box::new(Problem::error(Place::Group(level), message)))
        });
        let levels = levels.collect::<Result<_, _>>()?;
        let partition =
            ordering.partition.iter().map(|field| self.ranks_now(inputs, field)).collect();
        Ok(Plan { partition, levels, sorts, options: inputs.catalog.report.options })
    }

    /// `None` when something that the group needs is broken or fails.
    fn level(
        &mut self,
        inputs: &Inputs,
        of: Option<ObjectId>,
        level: usize,
        group: &Group,
        ranks: Arc<Ranks>,
    ) -> Option<Level> {
        let catalog = &inputs.catalog;
        let within = |place: FormulaPlace| {
            of.map_or(place.clone(), |id| FormulaPlace::Level(id, place.into()))
        };
        let mut sorts = Vec::new();
        for sort in &group.sorts {
            let slot = catalog.slot(&sort.field)?;
            let slot =
                if let Source::Percent { part, .. } = catalog.source(slot) { *part } else { slot };
            sorts.push((
                self.measure(inputs, slot).filter(|measure| measure.field.failure().is_none())?,
                sort.direction,
            ));
        }
        let stored = |slot: Option<Slot>| {
            self.stored(inputs, slot?).filter(|stored| stored.failure().is_none())
        };
        // `Some(None)` where there is no formula, or it gives no value.
        let setting = |place: FormulaPlace| match catalog.report.formula_at(&place) {
            Some(formula) if !formula.is_blank() => stored(catalog.unnamed(&place)).map(|stored| {
                self.records.selected.first().and_then(|&row| stored.value(row).as_f64())
            }),
            _ => Some(None),
        };
        let direction = match setting(within(FormulaPlace::GroupDirection(level)))?
            .map(|number| number as i32)
        {
            Some(0) => Some(Direction::Ascending),
            Some(1) => Some(Direction::Descending),
            Some(2) => None,
            _ => Some(group.direction).filter(|_| group.order != GroupOrder::Original),
        };
        let conditions = (0..group.named().len())
            .map(|index| stored(catalog.unnamed(&within(FormulaPlace::NamedGroup(level, index)))));
        Some(Level {
            group: group.clone(),
            name: stored(catalog.unnamed(&within(FormulaPlace::GroupName(level)))),
            field: stored(catalog.slot(&group.field))?,
            ranks,
            direction,
            conditions: conditions.collect::<Option<_>>()?,
            sorts,
            n: setting(within(FormulaPlace::TopN(level)))?
                .or(group.top.as_ref().map(|top| top.n))
                .unwrap_or_default()
                .max(0.0),
            parent: match &group.hierarchy {
                Some(hierarchy) => Some(stored(catalog.slot(&hierarchy.parent))?),
                None => None,
            },
        })
    }

    fn ranks_now(&mut self, inputs: &Inputs, field: &FieldRef) -> Arc<Ranks> {
        self.ranks(inputs, field, None)
            .or_else(|| self.ranks(inputs, field, None))
            .unwrap_or_default()
    }

    /// `None` when it had to be worked out, which is enough for one step.
    fn summary(&mut self, inputs: &Inputs, slot: Slot, order: &Order) -> Option<Binding> {
        let field = inputs.catalog.field(slot);
        let source = inputs.catalog.source(slot);
        let (Some(measure), &Source::Summary { level, extent, .. }) =
            (self.measure(inputs, slot), source)
        else {
            return Some(Binding::None);
        };
        if let Some(values) = self.summaries.get(field) {
            return Some(Binding::Summary(Arc::new(measure), values.clone()));
        }
        let values = (0..order.tree.count(level))
            .map(|index| measure.of(order.rows_within(Node { level, index }, extent)));
        self.summaries.insert(field.clone(), values.collect());
        None
    }
}
