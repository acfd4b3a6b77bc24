//! Which records a report needs in order to print as it does, and which its subreports need for
//! those.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use beryl_data::{Printings, Table};
use beryl_formula::{EvalTime, ReportFormulas};
use beryl_model::{
    AreaKind, FieldRef, FormulaPlace, ObjectId, Report, Special, TableDef, same_name,
};
use beryl_query::Rows;
use beryl_value::Value;

use crate::catalog::{Catalog, Context, Slot, Source};
use crate::{Evaluator, Instance, Nested, Node, Position, RequiredError, Results, TimeCheck};

pub struct RequiredRows {
    results: Arc<Results>,
    /// For each record that was read.
    is_needed: Vec<bool>,
    /// The values that its links have been seen to pass.
    seen: HashSet<String>,
    /// Where its rows were saved apart for each printing, the records of those that print, and
    /// which of them are needed, by their keys.
    printings: BTreeMap<String, (Arc<Rows>, Vec<bool>)>,
    /// The records that each printing selects.
    counts: Vec<usize>,
    /// Its links depend on how the pages fall or on variables, so any of its records may print.
    pub is_unbounded: bool,
    pub subreports: Vec<(ObjectId, RequiredRows)>,
}

/// Every field that a report reads, directly or not.
pub fn used_fields(report: &Report) -> Vec<FieldRef> {
    let catalog = Catalog::new(Arc::new(report.clone()), Context::default());
    catalog.used.iter().map(|slot| catalog.field(*slot).clone()).collect()
}

/// Why the first parameter that a report or a subreport needs has no value. It is needed if the
/// report reads it, or if `is_sent` says that a table's source is given it.
pub fn missing_answer(report: &Report, is_sent: fn(&TableDef, &str) -> bool) -> Option<String> {
    missing_within(report, &|_| false, is_sent)
}

fn missing_within(
    report: &Report,
    is_linked: &dyn Fn(&str) -> bool,
    is_sent: fn(&TableDef, &str) -> bool,
) -> Option<String> {
    let is_needed = |name: &str| {
        let is_it =
            |field: &FieldRef| matches!(field, FieldRef::Parameter(own) if same_name(own, name));
        used_fields(report).iter().any(is_it) || report.tables.iter().any(|it| is_sent(it, name))
    };
    let mut asked = report.parameters.iter().filter(|it| !is_linked(&it.name));
    let own = asked.find_map(|it| it.value().err().filter(|_| is_needed(&it.name)));
    own.map(|cause| cause.to_string()).or_else(|| {
        let mut subreports = report.subreports();
        subreports
            .find_map(|(_, it)| missing_within(&it.report, &|name| it.is_linked(name), is_sent))
    })
}

/// The fields that a formula reads, itself or through other formulas, and those formulas. It stops
/// at a summary.
pub fn fields_behind(formulas: &ReportFormulas, place: &FormulaPlace) -> Vec<FieldRef> {
    let mut seen = HashSet::new();
    let mut waiting = vec![place.clone()];
    let mut fields = Vec::new();
    while let Some(place) = waiting.pop() {
        let slots = formulas.program(&place).into_iter().flat_map(|program| &program.slots);
        for field in slots.filter(|&&slot| seen.insert(slot)).map(|&slot| &formulas.slots()[slot]) {
            if let FieldRef::Formula(name) = field {
                waiting.push(FormulaPlace::Field(name.clone()));
            }
            fields.push(field.clone());
        }
    }
    fields
}

/// The parameters that a formula reads, itself or through others.
pub fn parameters_behind(formulas: &ReportFormulas, place: &FormulaPlace) -> Vec<String> {
    let name = |field| if let FieldRef::Parameter(name) = field { Some(name) } else { None };
    fields_behind(formulas, place).into_iter().filter_map(name).collect()
}

fn sound(results: &Results) -> Result<(), RequiredError> {
    results.first_error().map_or(Ok(()), |error| Err(RequiredError::Report(error)))
}

impl RequiredRows {
    /// No subreport may be on demand. It fails if the report has an error, since nobody then knows
    /// which records belong.
    pub fn of(results: &Arc<Results>, check: TimeCheck) -> Result<RequiredRows, RequiredError> {
        sound(results)?;
        let mut required = RequiredRows::new(results);
        required.visit(
            Instance { results: results.clone(), root: Node::ROOT, linked: Vec::new() },
            true,
            check,
        )?;
        required.add_hidden();
        Ok(required)
    }

    fn new(results: &Arc<Results>) -> RequiredRows {
        let inner =
            |nested: &Arc<Nested>| Some((nested.object, RequiredRows::new(nested.usual.as_ref()?)));
        RequiredRows {
            results: results.clone(),
            is_needed: vec![false; results.inputs.rows() as usize],
            seen: HashSet::new(),
            printings: BTreeMap::new(),
            counts: Vec::new(),
            is_unbounded: false,
            subreports: results.subreports.iter().filter_map(inner).collect(),
        }
    }

    /// With `is_alone`, the instance's results hold no other printing's records.
    fn visit(
        &mut self,
        instance: Instance,
        is_alone: bool,
        check: TimeCheck,
    ) -> Result<(), RequiredError> {
        let results = instance.results.clone();
        let rows =
            if is_alone { &results.records.selected } else { results.order.rows_of(instance.root) };
        self.counts.push(rows.len());
        let joined = &results.inputs.joined;
        let is_needed = match joined.printing_key().filter(|_| is_alone) {
            Some(key) => {
                let fresh = || (joined.clone(), vec![false; joined.count() as usize]);
                &mut self.printings.entry(key.to_owned()).or_insert_with(fresh).1
            }
            None => &mut self.is_needed,
        };
        for row in rows {
            is_needed.get_mut(*row as usize).into_iter().for_each(|it| *it = true);
        }

        for (object, inner) in &mut self.subreports {
            let Some(nested) = results.subreport(*object).filter(|_| !inner.is_unbounded) else {
                continue;
            };
            if nested
                .links
                .iter()
                .any(|(slot, name)| is_erratic(&results, *slot) && inner.selects_by(name))
            {
                inner.take_all();
                continue;
            }
            for values in link_values(&instance, nested) {
                if inner.seen.insert(format!("{values:?}")) {
                    check()?;
                    let instance = nested.instance(&values);
                    if nested.runs_each_time() && !instance.results.records.is_sound {
                        sound(&instance.results)?;
                    }
                    inner.visit(instance, nested.runs_each_time(), check)?;
                }
            }
        }
        Ok(())
    }

    /// Whether a parameter may decide which records print, here or further in.
    fn selects_by(&self, name: &str) -> bool {
        let formulas = ReportFormulas::compile(self.results.report());
        let places = [
            FormulaPlace::RecordSelection,
            FormulaPlace::SavedDataSelection,
            FormulaPlace::GroupSelection,
        ];
        let mut used = places.iter().flat_map(|place| parameters_behind(&formulas, place));
        let printings = self.results.inputs.joined.printings();
        !self.subreports.is_empty()
            || used.any(|other| same_name(&other, name))
            || printings.is_some_and(|all| all.parameters().any(|it| same_name(it, name)))
    }

    fn take_all(&mut self) {
        self.is_unbounded = true;
        self.is_needed.fill(true);
        self.subreports.iter_mut().for_each(|(_, inner)| inner.take_all());
    }

    /// Records that do not print still count in the summaries of the printing that they are part
    /// of.
    fn add_hidden(&mut self) {
        let counted = &self.results.counted;
        for index in (0..counted.tree.count(0)).filter(|_| self.results.hides_records()) {
            let rows = counted.rows_of(Node { level: 0, index });
            if rows.iter().any(|row| self.is_needed[*row as usize]) {
                rows.iter().for_each(|row| self.is_needed[*row as usize] = true);
            }
        }
        for (object, inner) in &mut self.subreports {
            if self.results.subreport(*object).is_some_and(|nested| !nested.runs_each_time()) {
                inner.add_hidden();
            } else {
                inner.subreports.iter_mut().for_each(|(_, further)| further.add_hidden());
            }
        }
    }

    pub fn results(&self) -> &Arc<Results> {
        &self.results
    }

    /// The records that are needed, joined, with only the fields that are used.
    pub fn table(&self) -> Table {
        let inputs = &self.results.inputs;
        let extract = |joined: &Rows, is_needed: &[bool]| {
            let needed = (0..).zip(is_needed).filter(|(_, it)| **it).map(|(record, _)| record);
            joined.extract(inputs.needs().fields, &needed.collect::<Vec<_>>())
        };
        let usual = extract(&inputs.joined, &self.is_needed);
        let Some(all) = inputs.joined.printings() else { return usual };
        let keyed = |table: Table, key: Option<&str>| {
            let keys = Printings::column(all.parameters(), key.map(|key| (key, table.rows())));
            let names = table.fields().iter().map(|field| field.name.clone());
            Table::new(names.zip(table.columns().to_vec()).chain([keys]))
        };
        let own_key = inputs.joined.printing_key();
        let mut parts = Vec::new();
        if self.is_unbounded {
            parts.extend(all.keys().map(|key| {
                let joined = inputs.joined.of_printing(key);
                keyed(extract(&joined, &vec![true; joined.count() as usize]), Some(key))
            }));
        } else if self.printings.is_empty() {
            parts.push(keyed(usual.clone(), own_key));
        } else {
            for (key, (joined, is_needed)) in &self.printings {
                parts.push(keyed(extract(joined, is_needed), Some(key)));
            }
        }
        Printings::concat(&parts).unwrap_or_else(|| keyed(usual, None))
    }

    /// How many records there are to choose from.
    pub fn records_read(&self) -> u32 {
        self.results.inputs.joined.count_of_printings().unwrap_or(self.results.records_read())
    }

    /// Whether a selection keeps variables, so that it might decide otherwise once other records
    /// are gone.
    pub fn has_memory(&self) -> bool {
        let places = [FormulaPlace::RecordSelection, FormulaPlace::SavedDataSelection];
        places
            .iter()
            .filter_map(|place| self.results.program(place))
            .any(|program| program.uses_variables)
            || self.subreports.iter().any(|(_, inner)| inner.has_memory())
    }

    /// Whether every printing has as many records in both.
    pub fn agrees_with(&self, other: &RequiredRows) -> bool {
        let mut pairs = self.subreports.iter().zip(&other.subreports);
        self.counts == other.counts && pairs.all(|((_, own), (_, other))| own.agrees_with(other))
    }
}

/// What a subreport's links may pass within one printing of the report that holds it, each once. A
/// link that is erratic passes a null.
pub(crate) fn link_values(holder: &Instance, nested: &Nested) -> Vec<Vec<Value>> {
    let results = &holder.results;
    let report = results.report();
    let section = report.section_of(nested.object);
    let area = section.and_then(|section| report.locate_section(section.id));
    let area = area.map_or(AreaKind::Details, |(area, _)| area);
    let is_once =
        matches!(area, AreaKind::ReportHeader | AreaKind::ReportFooter) || area.is_page_area();
    let span = results.tree().span(holder.root);
    let mut evaluator = Evaluator::new(results.clone());
    let mut cursor = evaluator.turn_to(holder.clone());
    let mut seen = HashSet::new();
    let mut all = Vec::new();
    // Any record may be the one at which a page or a drill-down begins.
    for record in span.start..span.end.max(span.start + u32::from(is_once)) {
        let mut scope = evaluator.scope(Position { area, record }, &mut cursor);
        scope.keep_own_locale(true);
        let value = |(slot, _): &(Option<Slot>, _)| {
            let slot = slot.filter(|_| !is_erratic(results, *slot));
            slot.and_then(|slot| scope.value(slot).ok()).unwrap_or_default()
        };
        let values: Vec<Value> = nested.links.iter().map(value).collect();
        all.extend(seen.insert(format!("{values:?}")).then_some(values));
    }
    all
}

/// Whether a field's value is known only as the pages are laid out.
pub(crate) fn is_erratic(results: &Results, slot: Option<Slot>) -> bool {
    match slot.map(|slot| results.inputs.catalog.source(slot)) {
        Some(Source::Formula(program)) => {
            program.time == EvalTime::WhilePrinting
                && (program.uses_variables || program.needs_layout)
        }
        Some(Source::Special(special)) => {
            use Special::*;
            matches!(
                special,
                PageNumber | TotalPageCount | PageNofM | CopyLabel | CopyNumber | ContentsPage
            )
        }
        Some(Source::Paged { .. } | Source::Ending { .. }) => true,
        _ => false,
    }
}
