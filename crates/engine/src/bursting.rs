//! Cuts one outermost group out of a finished run, and finds what would bring other groups' data
//! along with it.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_model::{AreaKind, Extent, FieldRef, Nulls, ObjectId, Subreport, same_name};

use crate::catalog::{Slot, Source};
use crate::collation::identity;
use crate::memo::Outcome;
use crate::narrowing::narrow;
use crate::reading::{Reading, Records};
use crate::results::Binding;
use crate::{Nested, Node, Results};

/// A way in which one group's pages can show something of another's records.
#[derive(Clone, Debug, PartialEq)]
pub enum Crossing {
    /// No link keeps this subreport to one party's records. The ids lead to it from the main
    /// report.
    Subreport(Vec<ObjectId>),
    /// A record formula whose value depends on the records that were read before.
    Formula(FieldRef),
    /// A summary that takes in the groups below its own.
    HierarchyTotal(FieldRef),
}

/// Rows, each run of them with the number of the party that it belongs to.
type Parties<'a> = Vec<(usize, &'a [u32])>;

/// The indexes of the links that a subreport's selection holds equal to something of its records.
type Keys<'a> = &'a dyn Fn(&Subreport) -> Vec<usize>;

/// What one group's results keep of the run that they were cut from.
pub(crate) struct Whole {
    /// By slot. The group's own sections read these, as they do in the preview.
    pub grand_totals: HashMap<usize, Outcome>,
    /// By level, how many groups come before its first.
    pub groups_before: Vec<usize>,
}

/// Whether an area prints for a group or a record, and not for the report or a page.
pub fn is_inside_groups(area: AreaKind) -> bool {
    area == AreaKind::Details || area.group_level().is_some()
}

impl Results {
    /// The report as it prints for one outermost group. The run has decided which records and
    /// groups there are, and their figures and numbers. Running totals, variables and the grand
    /// totals outside the group's sections are its own.
    pub fn of_group(&self, index: usize) -> Results {
        let shown: Vec<u32> = self.tree().span(Node { level: 1, index }).collect();
        let places: Vec<u32> = match &self.unnarrowed {
            Some((_, places)) => shown.iter().map(|&record| places[record as usize]).collect(),
            None => shown.clone(),
        };
        let all = &self.counted;
        let whole_group = places.first().and_then(|&place| all.tree.node_of(1, place));
        let span = whole_group.map_or(0..0, |group| all.tree.span(group));
        let counted = Arc::new(narrow(all, &span.clone().collect::<Vec<_>>()).0);

        let mut own = self.keeping(&shown);
        let mut grand_totals = HashMap::new();
        for (slot, binding) in own.bindings.iter_mut().enumerate() {
            if let Source::Summary { level: 0, extent, .. } = self.inputs.catalog.source(Slot(slot))
                && let Binding::Summary(measure, values) = binding
                && let Binding::Summary(_, of_run) = &self.bindings[slot]
            {
                grand_totals.insert(slot, of_run[0].clone());
                if *extent != Extent::Shown {
                    *values = [measure.of(&counted.rows)].into();
                }
            }
        }
        let first = |level| self.tree().node_of(level, *shown.first()?);
        let groups_before =
            (0..=self.tree().depth()).map(|level| first(level).map_or(0, |node| node.index));
        own.whole = Some(Arc::new(Whole { grand_totals, groups_before: groups_before.collect() }));
        own.records = Arc::new(self.records_of(&counted.rows).0);
        own.unnarrowed =
            Some((counted.clone(), places.iter().map(|place| place - span.start).collect()));
        own.counted = counted;
        own.tabulators =
            self.tabulators.iter().map(|tabulator| Arc::new(tabulator.unused())).collect();
        own.completed()
    }

    /// What reading leaves if there are no rows but these, and the formulas that then have other
    /// values.
    fn records_of(&self, rows: &[u32]) -> (Records, Vec<FieldRef>) {
        let mut selected = rows.to_vec();
        selected.sort_unstable();
        let (variables, changed) =
            Reading::new(self.inputs.clone()).repeat(&selected, &self.records);
        let records = Records {
            selected,
            variables,
            formulas: self.records.formulas.clone(),
            problems: self.records.problems.clone(),
            is_sound: self.records.is_sound,
        };
        (records, changed)
    }

    /// The table's rows in each outermost group, with the groups and the records that count but do
    /// not print.
    pub fn counted_groups(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.counted.tree.count(1)).map(|index| self.counted.rows_of(Node { level: 1, index }))
    }

    /// All of the table's rows that count, whether or not they print.
    pub fn counted_rows(&self) -> &[u32] {
        &self.counted.rows
    }

    /// The table's rows that print in a group.
    pub fn rows_of(&self, group: Node) -> &[u32] {
        self.order.rows_of(group)
    }

    /// `parties` has a number for each of [`Results::counted_groups`]. Groups with one number may
    /// see each other's data.
    pub fn crossings(&self, parties: &[usize], keys: Keys) -> Vec<Crossing> {
        let mut found = Vec::new();
        let parties: Parties = parties.iter().copied().zip(self.counted_groups()).collect();
        let group_name = self.slot(&FieldRef::GroupName(1));
        self.find_open_subreports(&parties, group_name.as_slice(), keys, &[], &mut found);

        for rows in self.counted_groups() {
            for crossing in self.records_of(rows).1.into_iter().map(Crossing::Formula) {
                if !found.contains(&crossing) {
                    found.push(crossing);
                }
            }
        }
        let catalog = &self.inputs.catalog;
        let has_hierarchy =
            self.report().groups.first().is_some_and(|group| group.hierarchy.is_some());
        for &slot in catalog.used.iter().filter(|_| has_hierarchy) {
            if let Source::Summary { level: 1, extent: Extent::Hierarchy, .. } =
                catalog.source(slot)
            {
                found.push(Crossing::HierarchyTotal(catalog.field(slot).clone()));
            }
        }
        found
    }

    /// `telling` are the fields that are known to have no value which two parties share.
    fn find_open_subreports(
        &self,
        parties: &Parties,
        telling: &[Slot],
        keys: Keys,
        path: &[ObjectId],
        found: &mut Vec<Crossing>,
    ) {
        for nested in &self.subreports {
            // One that waits for a click prints only its name.
            let Some(inner) = &nested.usual else { continue };
            let path = [path, &[nested.object]].concat();
            let tells = |links: &[usize]| self.tells_parties_apart(nested, links, parties, telling);
            let is_confined =
                self.report().subreport(nested.object).is_some_and(|held| tells(&keys(held)));
            if !is_confined && !inner.report().tables.is_empty() {
                found.push(Crossing::Subreport(path.clone()));
            }
            if inner.subreports.is_empty() {
                continue;
            }
            let passed = (0..nested.links.len()).filter(|&link| tells(&[link]));
            let passed: Vec<Slot> =
                passed.filter_map(|link| inner.parameter_slot(&nested.links[link].1)).collect();
            let printings = (0..inner.counted.tree.count(0))
                .filter(|_| is_confined && !nested.runs_each_time());
            let printings =
                printings.map(|index| (index, inner.counted.rows_of(Node { level: 0, index })));
            inner.find_open_subreports(&printings.collect(), &passed, keys, &path, found);
        }
    }

    fn parameter_slot(&self, name: &str) -> Option<Slot> {
        let parameter = self.report().parameters.iter().find(|it| same_name(&it.name, name))?;
        self.slot(&FieldRef::Parameter(parameter.name.clone()))
    }

    /// Whether no two parties pass the same values through some of a subreport's links.
    fn tells_parties_apart(
        &self,
        nested: &Nested,
        links: &[usize],
        parties: &Parties,
        telling: &[Slot],
    ) -> bool {
        let slots: Vec<Slot> = links.iter().filter_map(|&link| nested.links[link].0).collect();
        if slots.iter().any(|slot| telling.contains(slot)) {
            return true;
        }
        let stored = |slot: &Slot| match &self.bindings[slot.0] {
            Binding::Stored(stored, _) => Some(stored),
            _ => None,
        };
        let columns: Vec<_> = slots.iter().filter_map(stored).collect();
        if columns.is_empty() || parties.is_empty() && self.tree().records() > 0 {
            return false;
        }
        // A null links to nothing, unless the selection reads it as a blank.
        let selection = nested.report.record_selection.as_ref();
        let null = selection
            .filter(|formula| formula.nulls == Nulls::DefaultValues)
            .map(|_| String::new());
        let mut holders = HashMap::new();
        parties.iter().all(|&(party, rows)| {
            let values = |&row: &u32| -> Option<Vec<String>> {
                // The selection may disregard letter case and outer blanks.
                let key = |value| {
                    identity(&value, false).map(|text| text.trim().to_owned()).or(null.clone())
                };
                columns.iter().map(|column| key(column.value(row))).collect()
            };
            rows.iter()
                .filter_map(values)
                .all(|values| *holders.entry(values).or_insert(party) == party)
        })
    }

    /// Whether some of the table's rows have several values of the outermost group's field.
    pub fn spans_values(&self, rows: &[u32]) -> bool {
        let report = self.report();
        let slot = report.groups.first().and_then(|group| self.slot(&group.field));
        let value =
            |&row: &u32| identity(&self.value_on_row(slot?, row)?, report.options.case_sensitive);
        let mut values = rows.iter().map(value);
        values.next().is_some_and(|first| values.any(|other| other != first))
    }
}
