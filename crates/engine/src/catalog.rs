//! Every field that a report uses, each with a slot and the way to get its value.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_formula::{EvalTime, Program, ReportFormulas};
use beryl_model::{EntryError, Extent, Trigger, same_name};
use beryl_model::{FieldRef, FormulaPlace, Operation, Place, Problem, Report, Severity, Special};
use beryl_value::{Kind, Value};

use crate::Compiled;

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
    /// Or why it has no value.
    Parameter(Result<Value, EntryError>),
    /// A parameter that each printing of this subreport gives.
    Linked,
    /// By its index in the report, with the summary that it accumulates.
    Running(usize, Slot),
    Percent {
        part: Slot,
        whole: Slot,
    },
    /// A summary of the records on some pages, with the same summary of the whole group.
    Paged {
        whole: Slot,
        level: usize,
        extent: Extent,
    },
    /// The value that a field will have in the footer of the group at a level.
    Ending {
        field: Slot,
        level: usize,
    },
    Special(Special),
    GroupName(usize),
    Summary {
        operation: Operation,
        field: Slot,
        /// The N or the percentile; otherwise 0.
        n: u32,
        with: Option<Slot>,
        condition: Option<Slot>,
        once_for: Vec<Slot>,
        level: usize,
        extent: Extent,
    },
}

/// What a subreport has from the report that holds it.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// The linked parameters. `None` is a value that each printing gives.
    pub given: Vec<(String, Option<Value>)>,
    /// The records are parted by these fields, and each printing shows one part.
    pub partition: Vec<FieldRef>,
    pub compiled: Compiled,
}

pub(crate) struct CatalogField {
    /// As the report defines it, whatever letter case it was used in.
    pub field: FieldRef,
    pub source: Source,
}

pub(crate) struct Catalog {
    pub report: Arc<Report>,
    pub context: Context,
    pub formulas: Arc<ReportFormulas>,
    /// The formulas' slots, and then the fields that only the rest of the report uses.
    pub entries: Vec<CatalogField>,
    /// The slots that the report needs, each after those that it reads.
    pub used: Vec<Slot>,
    slots: HashMap<FieldRef, Slot>,
    is_used: Vec<bool>,
}

impl Catalog {
    pub fn new(report: Arc<Report>, context: Context) -> Catalog {
        let late =
            context.given.iter().filter(|(_, value)| value.is_none()).map(|(name, _)| name.clone());
        let formulas = context.compiled.formulas(&report, late.collect());
        let mut catalog = Catalog {
            report: report.clone(),
            context,
            formulas,
            entries: Default::default(),
            used: Default::default(),
            slots: Default::default(),
            is_used: Default::default(),
        };
        for field in catalog.formulas.slots().to_vec() {
            catalog.add(field);
        }
        for (place, formula) in report.all_formulas() {
            use FormulaPlace::*;
            match place.bare() {
                Field(_) | Function(_) | Evaluate(_) | Reset(_) => {}
                _ if formula.is_blank() => {}
                GroupDirection(_) | GroupName(_) | GroupLocale(_) | TopN(_) | NamedGroup(..) => {
                    catalog.add_unnamed(&place)
                }
                _ => drop(catalog.use_program(&place)),
            }
        }
        let uses = report.field_uses().into_iter();
        let uses = uses
            .filter(|(place, _)| !matches!(place, Place::Parameter(_) | Place::RunningTotal(_)));
        for (place, field) in uses {
            let print_time = match place {
                Place::Object(id) => catalog.formulas.print_time_summary(&report, id, field),
                _ => None,
            };
            let needed = print_time.map_or(field, |(summary, _)| &summary.field).clone();
            catalog.use_field(&needed);
        }
        for field in catalog.context.partition.clone() {
            catalog.use_field(&field);
        }
        catalog
    }

    /// `None` for a field that is broken, or that the report does not use.
    pub fn slot(&self, field: &FieldRef) -> Option<Slot> {
        self.slots.get(field).copied().filter(|slot| !matches!(self.source(*slot), Source::Broken))
    }

    /// A group's formula, which pass 1 runs as if it were a formula field.
    pub fn unnamed(&self, place: &FormulaPlace) -> Option<Slot> {
        self.slot(&unnamed(place))
    }

    /// The parameters that the report uses and that have no value, with the reasons.
    pub fn unanswered(&self) -> impl Iterator<Item = Problem> {
        self.entries.iter().filter_map(|entry| match (&entry.field, &entry.source) {
            (FieldRef::Parameter(name), Source::Parameter(Err(cause))) => {
                Some(Problem::error(Place::Parameter(name.clone()), cause.to_string()))
            }
            _ => None,
        })
    }

    pub fn source(&self, slot: Slot) -> &Source {
        &self.entries[slot.0].source
    }

    pub fn field(&self, slot: Slot) -> &FieldRef {
        &self.entries[slot.0].field
    }

    /// The compiler's problems, less grave where the report is to print despite its errors.
    pub fn problems(&self) -> impl Iterator<Item = Problem> {
        self.formulas.problems().iter().cloned().map(|problem| match problem.place {
            Place::Formula(ref place, _)
                if !self.report.options.print_despite_errors || shapes(place) =>
            {
                problem
            }
            Place::Formula(..) | Place::Object(_) | Place::RunningTotal(_)
                if self.report.options.print_despite_errors =>
            {
                Problem { severity: Severity::Warning, ..problem }
            }
            _ => problem,
        })
    }

    /// The formula fields that pass 1 runs, each after those that it reads.
    pub fn record_formulas(&self) -> impl Iterator<Item = (Slot, &Arc<Program>)> {
        self.used.iter().filter_map(|&slot| match self.source(slot) {
            Source::Formula(program) if program.time < EvalTime::WhilePrinting => {
                Some((slot, program))
            }
            _ => None,
        })
    }

    /// The formulas on totals that a summary reads, each after those that it needs.
    pub fn summarised_totals(&self) -> Vec<(Slot, &Arc<Program>)> {
        let mut read = Vec::new();
        for &slot in &self.used {
            if let Source::Summary { field, with, condition, .. } = self.source(slot) {
                read.extend([field].into_iter().chain(with).chain(condition));
            }
        }
        let on_totals = |&slot: &Slot| match self.source(slot) {
            Source::Formula(program) if program.time == EvalTime::WhilePrinting => {
                Some((slot, program))
            }
            _ => None,
        };
        self.used.iter().filter_map(on_totals).filter(|(slot, _)| read.contains(slot)).collect()
    }

    fn add(&mut self, field: FieldRef) -> Slot {
        let slot = Slot(self.entries.len());
        self.slots.insert(field.clone(), slot);
        self.entries.push(CatalogField { field, source: Source::Broken });
        self.is_used.push(false);
        slot
    }

    fn add_unnamed(&mut self, place: &FormulaPlace) {
        if let Some(program) = self.use_program(place) {
            let slot = self.add(unnamed(place));
            (self.entries[slot.0].source, self.is_used[slot.0]) = (Source::Formula(program), true);
            self.used.push(slot);
        }
    }

    fn parameter(&self, name: &str) -> Option<Source> {
        let parameter = self.report.parameter(name)?;
        Some(match self.context.given.iter().find(|(given, _)| same_name(given, name)) {
            Some((_, Some(value))) => Source::Parameter(Ok(value.clone())),
            Some((_, None)) => Source::Linked,
            None => Source::Parameter(parameter.read(parameter.entries())),
        })
    }

    fn running(&mut self, name: &str) -> Option<Source> {
        let report = self.report.clone();
        let (index, total) =
            report.running_totals.iter().enumerate().find(|(_, total)| total.name == name)?;
        let places =
            [FormulaPlace::Evaluate, FormulaPlace::Reset].map(|place| place(name.to_owned()));
        for (trigger, place) in [&total.evaluate, &total.reset].into_iter().zip(places) {
            match trigger {
                Some(Trigger::Field(field)) => drop(self.use_field(field)),
                Some(Trigger::Formula(_)) => drop(self.use_program(&place)?),
                _ => {}
            }
        }
        Some(Source::Running(index, self.use_field(&total.summary)))
    }

    fn use_field(&mut self, field: &FieldRef) -> Slot {
        let slot = self.slots.get(field).copied().unwrap_or_else(|| {
            let spelling = self
                .formulas
                .resolve(&self.report, field)
                .map_or(field.clone(), |found| found.field);
            self.slots.get(&spelling).copied().unwrap_or_else(|| self.add(spelling))
        });
        self.slots.insert(field.clone(), slot);
        self.use_slot(slot);
        slot
    }

    fn use_slot(&mut self, slot: Slot) {
        if !std::mem::replace(&mut self.is_used[slot.0], true) {
            let source = self.find_source(self.field(slot).clone());
            self.entries[slot.0].source = source.unwrap_or(Source::Broken);
            self.used.push(slot);
        }
    }

    fn find_source(&mut self, field: FieldRef) -> Option<Source> {
        let kind = self.formulas.resolve(&self.report, &field).ok()?.kind;
        Some(match field {
            FieldRef::Database { .. } => Source::Database { kind },
            FieldRef::Formula(name) => {
                Source::Formula(self.use_program(&FormulaPlace::Field(name))?)
            }
            FieldRef::Special(special) => Source::Special(special),
            FieldRef::GroupName(level) => Source::GroupName(level),
            FieldRef::Parameter(name) => self.parameter(&name)?,
            FieldRef::RunningTotal(name) => self.running(&name)?,
            FieldRef::Summary(summary) if summary.percent_of.is_some() => {
                let [part, whole] = summary.part_and_whole()?;
                Source::Percent {
                    part: self.use_field(&part.into()),
                    whole: self.use_field(&whole.into()),
                }
            }
            FieldRef::Summary(summary) if summary.operation == Operation::AtEnd => Source::Ending {
                field: self.use_field(&summary.field),
                level: summary.group.unwrap_or(0),
            },
            FieldRef::Summary(summary) if summary.extent.is_paged() => Source::Paged {
                level: summary.group.unwrap_or(0),
                extent: summary.extent,
                whole: self
                    .use_field(&beryl_model::Summary { extent: Extent::All, ..*summary }.into()),
            },
            FieldRef::Summary(summary) => Source::Summary {
                operation: summary.operation,
                field: self.use_field(&summary.field),
                n: summary.n.unwrap_or(0),
                with: summary.with.as_ref().map(|with| self.use_field(with)),
                condition: summary.condition.as_ref().map(|condition| self.use_field(condition)),
                once_for: summary.once_for.iter().map(|key| self.use_field(key)).collect(),
                level: summary.group.unwrap_or(0),
                extent: summary.extent,
            },
        })
    }

    fn use_program(&mut self, place: &FormulaPlace) -> Option<Arc<Program>> {
        let program = self.formulas.program(place).cloned();
        program.inspect(|program| program.slots.iter().for_each(|&slot| self.use_slot(Slot(slot))))
    }
}

/// A report's own names have no braces, so none is like this.
fn unnamed(place: &FormulaPlace) -> FieldRef {
    FieldRef::Formula(format!("{{{place:?}}}"))
}

/// Whether a formula decides which records there are, or how they are arranged.
fn shapes(place: &FormulaPlace) -> bool {
    use FormulaPlace::*;
    matches!(
        place.bare(),
        RecordSelection
            | SavedDataSelection
            | GroupSelection
            | GroupDirection(_)
            | TopN(_)
            | NamedGroup(..)
    )
}
