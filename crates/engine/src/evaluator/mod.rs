//! Pass 2: the value of any field, and of any conditional formula, as a section prints.

mod host;

use std::sync::Arc;

use beryl_formula::{Host, Program, RunError, Variables};
use beryl_model::PrintLocale;
use beryl_model::{AreaKind, Place, Problem};
use beryl_value::Value;

use crate::catalog::{Slot, Source};
use crate::late::{Foreseen, PageRecords};
use crate::memo::Memo;
use crate::results::Binding;
use crate::rewording::{Coverage, Wording};
use crate::{Cursor, GridCell, Instance, Position, Results};

pub(crate) use host::special_value;
use host::{CellHost, PrintHost};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PageNumbers {
    pub number: u32,
    /// How many pages are to its left, under a wide cross-tab.
    pub across: u32,
    /// `None` until the pages have been counted.
    pub total: Option<u32>,
    /// Which of the copies it is part of, from 0.
    pub copy: usize,
}

#[derive(Clone)]
pub struct Evaluator {
    results: Arc<Results>,
    /// In a subreport, the values that this printing of it is linked to.
    linked: Vec<(Slot, Value)>,
    memo: Memo,
    pub page: PageNumbers,
    /// Set whenever a value depends on the total page count.
    pub read_total: bool,
    /// Set while a group header prints again at the top of a page.
    pub is_repeating: bool,
    pub page_records: PageRecords,
    /// Set whenever a value depends on where the page ends.
    pub read_page_end: bool,
    pub foreseen: Foreseen,
    /// In an entry of a table of contents, the number of its group's first page, once that is known.
    pub contents_page: Option<u32>,
    /// The labels of the main report's copies.
    pub copy_labels: Arc<[String]>,
}

/// The fields as one printing of one section sees them. A formula field runs at most once in it.
pub struct Scope<'a> {
    host: PrintHost<'a>,
    locale: &'a Arc<PrintLocale>,
    variables: &'a mut Variables,
}

impl Evaluator {
    pub fn new(results: Arc<Results>) -> Evaluator {
        Evaluator {
            copy_labels: results.report().copies.labels.as_slice().into(),
            contents_page: None,
            results,
            linked: Vec::new(),
            memo: Memo::default(),
            page: PageNumbers::default(),
            read_total: false,
            is_repeating: false,
            page_records: PageRecords::default(),
            read_page_end: false,
            foreseen: Foreseen::default(),
        }
    }

    pub fn results(&self) -> &Arc<Results> {
        &self.results
    }

    /// Turns to another printing of a subreport, and gives the cursor at its start.
    pub fn turn_to(&mut self, instance: Instance) -> Cursor {
        self.results = instance.results;
        self.linked = instance.linked;
        self.foreseen = Foreseen::default();
        Cursor::start_at(&self.results, instance.root)
    }

    /// What a formula field gave in the last printing of a section, if it ran there.
    pub fn remembered(&self, slot: Slot) -> Option<Result<Value, RunError>> {
        self.memo.get(slot.0)
    }

    /// Begins a printing of a section, which changes the cursor's variables.
    pub fn scope<'a>(&'a mut self, position: Position, cursor: &'a mut Cursor) -> Scope<'a> {
        self.memo.forget();
        let locale = self.results.locale_at(position);
        Scope {
            host: PrintHost {
                results: &self.results,
                linked: &self.linked,
                position,
                page: self.page,
                is_repeating: self.is_repeating,
                memo: &mut self.memo,
                read_total: &mut self.read_total,
                page_records: self.page_records,
                read_page_end: &mut self.read_page_end,
                foreseen: &mut self.foreseen,
                contents_page: self.contents_page,
                copy_labels: &self.copy_labels,
                wording: Wording::new(locale),
            },
            locale,
            variables: &mut cursor.variables,
        }
    }
}

impl<'a> Scope<'a> {
    /// The one that the section prints in.
    pub fn locale(&self) -> &'a Arc<PrintLocale> {
        self.locale
    }

    /// The report's own.
    pub fn own_locale(&self) -> &'a Arc<PrintLocale> {
        self.host.results.own_locale()
    }

    /// Keeps formulas to the report's own locale from now on, or lets them follow the section's
    /// again. A value that selects records, or that a machine reads, must not change with it.
    /// It gives the setting that it replaces.
    pub fn keep_own_locale(&mut self, is_kept: bool) -> bool {
        let was_kept = self.host.wording.coverage == Coverage::Nothing;
        self.host.wording = Wording::new(self.locale);
        if is_kept {
            self.host.wording.coverage = Coverage::Nothing;
        }
        was_kept
    }

    /// A Global or Shared variable's value as it now stands.
    pub fn variable(&self, name: &str) -> Option<Value> {
        let mut all = self.host.results.inputs.catalog.formulas.variables().iter().enumerate();
        let (index, variable) =
            all.find(|(_, variable)| beryl_model::same_name(&variable.name, name))?;
        let value = self.variables.get(index);
        Some(if value.is_null() { Value::default_of(variable.ty.kind) } else { value.clone() })
    }

    pub fn results(&self) -> &Results {
        self.host.results
    }

    #[inline]
    pub fn value(&mut self, slot: Slot) -> Result<Value, RunError> {
        self.host.field(slot.0, self.variables)
    }

    /// The value that the present group at a level stands for.
    pub fn group_value(&self, level: usize) -> Value {
        let node = self.results().tree().node_of(level, self.host.position.record);
        node.map_or(Value::Null, |node| self.results().group_value(node))
    }

    pub fn run(&mut self, program: &Program) -> Result<Value, RunError> {
        self.host.run(program, self.variables)
    }

    /// Runs a formula of a cross-tab, for one of its cells.
    pub fn run_in(&mut self, program: &Program, cell: GridCell) -> Result<Value, RunError> {
        let outer = self.host.wording;
        self.host.wording = outer.inside(program);
        let result = program.run(&mut CellHost { print: &mut self.host, cell }, self.variables);
        self.host.wording = outer;
        result
    }

    /// For each of some fields, its values on some records. The variables stay as they were.
    pub fn survey(
        &mut self,
        slots: &[Slot],
        records: impl Iterator<Item = u32>,
    ) -> Result<Vec<Vec<Value>>, RunError> {
        let mut variables = self.variables.clone();
        let mut memo = Memo::default();
        let mut columns = vec![Vec::new(); slots.len()];
        let mut host = PrintHost {
            memo: &mut memo,
            read_total: &mut *self.host.read_total,
            read_page_end: &mut *self.host.read_page_end,
            foreseen: &mut *self.host.foreseen,
            ..self.host
        };
        for record in records {
            host.position = Position { area: AreaKind::Details, record };
            host.memo.forget();
            for (slot, column) in slots.iter().zip(&mut columns) {
                column.push(host.field(slot.0, &mut variables)?);
            }
        }
        Ok(columns)
    }

    /// The table's rows that a summary or a running total takes in here. `None` for other fields.
    /// Rows that count but do not print are left out.
    pub fn rows_behind(&mut self, slot: Slot) -> Option<Vec<u32>> {
        let results = self.host.results;
        let record = self.host.position.record;
        match (&results.bindings[slot.0], results.inputs.catalog.source(slot)) {
            (Binding::Running(running), &Source::Paged { level, extent, .. }) => {
                Some(running.rows_added(self.host.paged_records(level, extent)).to_vec())
            }
            (Binding::Running(running), _) => Some(running.rows(record).to_vec()),
            (_, Source::Percent { part, .. }) => self.rows_behind(*part),
            (Binding::Summary(measure, _), &Source::Summary { level, extent, .. }) => {
                let rows =
                    results.order.rows_within(results.tree().node_of(level, record)?, extent);
                Some(measure.counted(rows).map_or_else(|_| rows.to_vec(), Vec::from))
            }
            _ => None,
        }
    }

    pub fn position(&self) -> Position {
        self.host.position
    }

    /// Names the formula and the record. `place` is for an error that began in no formula.
    /// `None` when it only follows from a problem that pass 1 has listed.
    pub fn problem(&self, error: &RunError, place: Place) -> Option<Problem> {
        let results = self.host.results;
        let mut problem = error.problem();
        let is_known = |known: &Problem| {
            known.place == problem.place && known.message.starts_with(&problem.message)
        };
        if results.problems().iter().any(is_known) {
            return None;
        }
        if problem.place == Place::Report {
            problem.place = place;
        }
        problem.message += &self.whereabouts();
        Some(problem)
    }

    /// A sentence that names the current record, to follow a problem's message.
    pub fn whereabouts(&self) -> String {
        let record = self.host.position.record;
        let row = self.host.row(record).and_then(|row| self.host.results.inputs.row_name(row));
        row.map(|row| format!(" This is on record {}, which is {row}.", record + 1))
            .unwrap_or_default()
    }
}
