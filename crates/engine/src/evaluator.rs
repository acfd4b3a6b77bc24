//! Pass 2: the value of any field, and of any conditional formula, as a section prints.

use std::sync::Arc;

use beryl_formula::{Ask, Host, Program, RunError, Side, State, Surroundings, Variables};
use beryl_model::{AreaKind, Place, Problem, Special};
use beryl_value::Value;

use crate::bursting::is_inside_groups;
use crate::catalog::{Slot, Source};
use crate::late::{Foreseen, PageRecords};
use crate::memo::{Memo, Outcome};
use crate::reading::{Inputs, unavailable};
use crate::results::Binding;
use crate::{Cursor, GridCell, Instance, Node, Position, Results};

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
    variables: &'a mut Variables,
}

struct PrintHost<'a> {
    results: &'a Results,
    linked: &'a [(Slot, Value)],
    position: Position,
    page: PageNumbers,
    is_repeating: bool,
    memo: &'a mut Memo,
    read_total: &'a mut bool,
    page_records: PageRecords,
    read_page_end: &'a mut bool,
    foreseen: &'a mut Foreseen,
    contents_page: Option<u32>,
    copy_labels: &'a [String],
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
            },
            variables: &mut cursor.variables,
        }
    }
}

impl Scope<'_> {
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
        program.run(&mut self.host, self.variables)
    }

    /// Runs a formula of a cross-tab, for one of its cells.
    pub fn run_in(&mut self, program: &Program, cell: GridCell) -> Result<Value, RunError> {
        program.run(&mut CellHost { print: &mut self.host, cell }, self.variables)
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

impl PrintHost<'_> {
    fn row(&self, record: u32) -> Option<u32> {
        self.results.order.rows.get(record as usize).copied()
    }

    fn paged_records(&mut self, level: usize, extent: beryl_model::Extent) -> std::ops::Range<u32> {
        *self.read_page_end |= extent != beryl_model::Extent::BroughtForward;
        let tree = self.results.tree();
        let group = tree.node_of(level, self.position.record);
        group.map_or(0..0, |group| self.page_records.within(group, extent, tree))
    }

    fn special(&mut self, special: Special) -> Value {
        let tree = self.results.tree();
        let Position { area, record } = self.position;
        let PageNumbers { number, across, total, copy } = self.page;
        *self.read_total |=
            matches!(special, Special::TotalPageCount | Special::PageNofM | Special::ContentsPage);
        match special {
            Special::PageNumber => f64::from(number).into(),
            Special::CopyLabel => self.copy_labels.get(copy).map_or("", String::as_str).into(),
            Special::CopyNumber => (copy as f64 + 1.0).into(),
            Special::ContentsPage => {
                self.contents_page.map_or(Value::Null, |it| f64::from(it).into())
            }
            Special::HorizontalPageNumber => f64::from(across + 1).into(),
            Special::TotalPageCount => total.map_or(Value::Null, |total| f64::from(total).into()),
            Special::PageNofM => match total {
                Some(total) => format!("Page {number} of {total}").into(),
                None => format!("Page {number} of …").into(),
            },
            Special::RecordNumber => {
                f64::from(tree.records().min(record + 1) - tree.whole(record).start).into()
            }
            Special::GroupNumber => {
                let outside =
                    if area == AreaKind::Details { tree.depth() } else { tree.depth().min(1) };
                let node = tree.node_of(area.group_level().unwrap_or(outside), record);
                let first =
                    node.and_then(|node| tree.node_of(node.level, tree.whole(record).start));
                let whole = self.results.whole.as_ref();
                let before = |node: Node| whole.map_or(0, |whole| whole.groups_before[node.level]);
                let number =
                    |(node, first): (Node, Node)| before(node) + node.index - first.index + 1;
                (node.zip(first).map_or(0, number) as f64).into()
            }
            _ => special_value(special, &self.results.inputs),
        }
    }
}

impl Host for PrintHost<'_> {
    #[inline]
    fn field(&mut self, slot: usize, variables: &mut Variables) -> Outcome {
        let results = self.results;
        let record = self.position.record;
        if let (Binding::Stored(stored, arranged), Some(row)) =
            (&results.bindings[slot], self.row(record))
        {
            return match arranged.value(record as usize) {
                Value::Null => stored.checked(row),
                value => Ok(value),
            };
        }
        match (&results.bindings[slot], results.inputs.catalog.source(Slot(slot))) {
            // With no records, a formula can still have something to say.
            (_, Source::Formula(program)) => self.memo.get(slot).unwrap_or_else(|| {
                let result = program.run(self, variables);
                self.memo.keep(slot, result)
            }),
            (Binding::Summary(..), Source::Summary { level: 0, .. })
                if let Some(whole) = &results.whole
                    && is_inside_groups(self.position.area) =>
            {
                whole.grand_totals.get(&slot).cloned().unwrap_or(Ok(Value::Null))
            }
            (Binding::Summary(_, values), Source::Summary { level, .. }) => results
                .tree()
                .node_of(*level, record)
                .map_or(Ok(Value::Null), |node| values[node.index].clone()),
            (Binding::Running(running), &Source::Paged { level, extent, .. }) => {
                running.value_of(self.paged_records(level, extent))
            }
            (_, &Source::Ending { field, level }) => match results.tree().node_of(level, record) {
                Some(group) => self.foreseen.value(group, field),
                None => Ok(Value::Null),
            },
            (Binding::Running(running), _) => running.value(record),
            (_, Source::Parameter(Ok(value))) => Ok(value.clone()),
            (_, Source::Linked) => Ok(self
                .linked
                .iter()
                .find(|given| given.0.0 == slot)
                .map_or(Value::Null, |given| given.1.clone())),
            (_, Source::Percent { part, whole }) => {
                let part = self.field(part.0, variables)?.as_f64();
                let whole = self.field(whole.0, variables)?.as_f64();
                Ok(part
                    .zip(whole.filter(|whole| *whole != 0.0))
                    .map_or(Value::Null, |(part, whole)| (part * 100.0 / whole).into()))
            }
            (_, Source::Special(special)) => Ok(self.special(*special)),
            (_, Source::GroupName(level)) => Ok(results
                .tree()
                .node_of(*level, record)
                .map_or(Value::Null, |node| results.group_name(node).into())),
            (_, Source::Database { .. }) if self.row(record).is_none() => Ok(Value::Null),
            _ => Err(match &results.inputs.columns[slot] {
                Some(Err(error)) => error.clone(),
                _ => unavailable(results.inputs.catalog.field(Slot(slot))),
            }),
        }
    }

    fn neighbour(&mut self, slot: usize, side: Side) -> Outcome {
        let record =
            self.position.record.checked_add_signed(if side == Side::Next { 1 } else { -1 });
        let record = record
            .filter(|record| self.results.tree().whole(self.position.record).contains(record));
        match (&self.results.bindings[slot], record.and_then(|record| self.row(record))) {
            (_, None) => Ok(Value::Null),
            (Binding::Stored(stored, _), Some(row)) => stored.checked(row),
            _ => Err(unavailable(self.results.inputs.catalog.field(Slot(slot)))),
        }
    }

    fn state(&self, state: State) -> Value {
        let tree = self.results.tree();
        let record = self.position.record;
        let alert = |index: usize| self.results.alerts.get(index)?.message(record);
        match state {
            State::OnFirstRecord => (record == tree.whole(record).start).into(),
            State::OnLastRecord => tree.is_last(record).into(),
            State::HierarchyLevel(level) => {
                tree.branch(level, record).map_or(1.0, |branch| branch.depth as f64 + 1.0).into()
            }
            State::HierarchyChildren(level) => {
                tree.branch(level, record).map_or(0.0, |branch| branch.children as f64).into()
            }
            State::AlertTriggered(index) => alert(index).is_some().into(),
            State::AlertMessage(index) => Value::String(alert(index).cloned().unwrap_or_default()),
            State::InRepeatedGroupHeader => self.is_repeating.into(),
            State::DrillDownGroupLevel => {
                self.results.drill.map_or(0.0, |group| group.level as f64).into()
            }
        }
    }

    fn surroundings(&self) -> &Surroundings {
        self.results.surroundings()
    }
}

struct CellHost<'a, 'b> {
    print: &'a mut PrintHost<'b>,
    cell: GridCell<'a>,
}

impl Host for CellHost<'_, '_> {
    fn field(&mut self, slot: usize, variables: &mut Variables) -> Outcome {
        self.print.field(slot, variables)
    }

    fn neighbour(&mut self, slot: usize, side: Side) -> Outcome {
        self.print.neighbour(slot, side)
    }

    fn state(&self, state: State) -> Value {
        self.print.state(state)
    }

    fn grid(&self, ask: Ask, arguments: &[Value]) -> Value {
        self.cell.answer(ask, arguments).unwrap_or_default()
    }

    fn surroundings(&self) -> &Surroundings {
        self.print.surroundings()
    }
}

/// The special fields that stay the same throughout a report. The others are null.
pub(crate) fn special_value(special: Special, inputs: &Inputs) -> Value {
    let report = &inputs.catalog.report;
    let now = inputs.surroundings.now;
    let read_at = inputs.data_date.unwrap_or(now);
    match special {
        Special::PrintDate => Value::Date(now.date),
        Special::PrintTime => Value::Time(now.time),
        Special::DataDate => Value::Date(read_at.date),
        Special::DataTime => Value::Time(read_at.time),
        Special::ModificationDate => Value::Date(inputs.surroundings.file_modified.date),
        Special::ModificationTime => Value::Time(inputs.surroundings.file_modified.time),
        Special::FileCreationDate => Value::Date(inputs.surroundings.file_created.date),
        Special::FileName => inputs.surroundings.file_name.as_str().into(),
        Special::ContentLocale => inputs.surroundings.locale.tag.into(),
        Special::ReportTitle => report.properties.title.as_str().into(),
        Special::ReportComments => report.properties.comments.as_str().into(),
        Special::FileAuthor => report.properties.author.as_str().into(),
        Special::RecordSelection => {
            report.record_selection.as_ref().map_or("", |formula| &formula.text).into()
        }
        Special::GroupSelection => {
            report.group_selection.as_ref().map_or("", |formula| &formula.text).into()
        }
        Special::PageNofM
        | Special::PageNumber
        | Special::HorizontalPageNumber
        | Special::TotalPageCount
        | Special::RecordNumber
        | Special::GroupNumber
        | Special::CopyLabel
        | Special::CopyNumber
        | Special::ContentsPage => Value::Null,
    }
}
