//! Every field that a report uses, each with a slot and the way to get its value.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_formula::{EvalTime, Program, ReportFormulas};
use beryl_model::{FieldRef, FormulaPlace, Operation, Place, Problem, Report, Severity, Special};
use beryl_value::Kind;

/// A field's number in one report. It changes when the report does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub(crate) usize);

pub(crate) enum Source {
    /// Missing or miswritten. The formula compiler has a problem for it.
    Broken,
    Database {
        kind: Kind,
    },
    Formula(Arc<Program>),
    Special(Special),
    GroupName(usize),
    Summary {
        operation: Operation,
        field: Slot,
        /// The N or the percentile; otherwise 0.
        n: u32,
        with: Option<Slot>,
        level: usize,
    },
}

pub(crate) struct Entry {
    /// As the report defines it, whatever letter case it was used in.
    pub field: FieldRef,
    pub source: Source,
}

pub(crate) struct Catalog {
    pub report: Arc<Report>,
    pub formulas: ReportFormulas,
    /// The formulas' slots, and then the fields that only the rest of the report uses.
    pub entries: Vec<Entry>,
    /// The slots that the report needs, each after those that it reads.
    pub used: Vec<Slot>,
    slots: HashMap<FieldRef, Slot>,
    is_used: Vec<bool>,
    /// Whether everything that the report uses compiles.
    is_sound: bool,
}

impl Catalog {
    pub fn new(report: Arc<Report>) -> Catalog {
        let formulas = ReportFormulas::compile(&report);
        let (entries, used, slots, is_used) = Default::default();
        let mut catalog = Catalog { report: report.clone(), formulas, entries, used, slots, is_used, is_sound: true };
        for field in catalog.formulas.slots().to_vec() {
            catalog.add(field);
        }
        for (place, formula) in report.all_formulas() {
            if !matches!(place, FormulaPlace::Field(_) | FormulaPlace::Function(_)) && !formula.is_blank() {
                catalog.use_program(&place);
            }
        }
        let keys = report.groups.iter().map(|group| &group.field).chain(report.sorts.iter().map(|sort| &sort.field));
        for field in keys.chain(report.objects().flat_map(|object| object.fields())) {
            catalog.use_field(field);
        }
        catalog
    }

    /// `None` for a field that is broken, or that the report does not use.
    pub fn slot(&self, field: &FieldRef) -> Option<Slot> {
        self.slots.get(field).copied().filter(|slot| !matches!(self.source(*slot), Source::Broken))
    }

    pub fn source(&self, slot: Slot) -> &Source {
        &self.entries[slot.0].source
    }

    pub fn field(&self, slot: Slot) -> &FieldRef {
        &self.entries[slot.0].field
    }

    /// The compiler's problems. A formula that nothing uses cannot spoil the report, so its errors are warnings.
    pub fn problems(&self) -> impl Iterator<Item = Problem> {
        self.formulas.problems().iter().cloned().map(|problem| match problem.place {
            Place::Formula(FormulaPlace::Field(_) | FormulaPlace::Function(_), _) if self.is_sound => {
                Problem { severity: Severity::Warning, ..problem }
            }
            _ => problem,
        })
    }

    /// The formula fields that pass 1 runs, each after those that it reads.
    pub fn record_formulas(&self) -> impl Iterator<Item = (Slot, &Arc<Program>)> {
        self.used.iter().filter_map(|&slot| match self.source(slot) {
            Source::Formula(program) if program.time < EvalTime::WhilePrinting => Some((slot, program)),
            _ => None,
        })
    }

    fn add(&mut self, field: FieldRef) -> Slot {
        let slot = Slot(self.entries.len());
        self.slots.insert(field.clone(), slot);
        self.entries.push(Entry { field, source: Source::Broken });
        self.is_used.push(false);
        slot
    }

    fn use_field(&mut self, field: &FieldRef) -> Slot {
        let slot = self.slots.get(field).copied().unwrap_or_else(|| {
            let spelling = self.formulas.resolve(&self.report, field).map_or(field.clone(), |found| found.field);
            self.slots.get(&spelling).copied().unwrap_or_else(|| self.add(spelling))
        });
        self.slots.insert(field.clone(), slot);
        self.use_slot(slot);
        slot
    }

    fn use_slot(&mut self, slot: Slot) {
        if !std::mem::replace(&mut self.is_used[slot.0], true) {
            let source = self.find_source(self.field(slot).clone());
            self.is_sound &= source.is_some();
            self.entries[slot.0].source = source.unwrap_or(Source::Broken);
            self.used.push(slot);
        }
    }

    fn find_source(&mut self, field: FieldRef) -> Option<Source> {
        let kind = self.formulas.resolve(&self.report, &field).ok()?.kind;
        Some(match field {
            FieldRef::Database { .. } => Source::Database { kind },
            FieldRef::Formula(name) => Source::Formula(self.use_program(&FormulaPlace::Field(name))?),
            FieldRef::Special(special) => Source::Special(special),
            FieldRef::GroupName(level) => Source::GroupName(level),
            FieldRef::Summary(summary) => Source::Summary {
                operation: summary.operation,
                field: self.use_field(&summary.field),
                n: summary.n.unwrap_or(0),
                with: summary.with.as_ref().map(|with| self.use_field(with)),
                level: summary.group.unwrap_or(0),
            },
        })
    }

    fn use_program(&mut self, place: &FormulaPlace) -> Option<Arc<Program>> {
        let program = self.formulas.program(place).cloned();
        self.is_sound &= program.is_some();
        program.inspect(|program| program.slots.iter().for_each(|&slot| self.use_slot(Slot(slot))))
    }
}
