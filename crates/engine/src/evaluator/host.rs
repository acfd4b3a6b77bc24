//! Answers what a formula asks while a section prints.

use beryl_formula::Program;
use beryl_formula::{Ask, Host, Side, State, Surroundings, Variables};
use beryl_model::{AreaKind, Special};
use beryl_model::{PrintLocale, Translator};
use beryl_value::Value;

use crate::bursting::is_inside_groups;
use crate::catalog::{Slot, Source};
use crate::late::{Foreseen, PageRecords};
use crate::memo::{Memo, Outcome};
use crate::reading::{Inputs, unavailable};
use crate::results::Binding;
use crate::rewording::{Coverage, Wording};
use crate::{GridCell, Node, Position, Results};

use super::PageNumbers;

pub(super) struct PrintHost<'a> {
    pub results: &'a Results,
    pub linked: &'a [(Slot, Value)],
    pub position: Position,
    pub page: PageNumbers,
    pub is_repeating: bool,
    pub memo: &'a mut Memo,
    pub read_total: &'a mut bool,
    pub page_records: PageRecords,
    pub read_page_end: &'a mut bool,
    pub foreseen: &'a mut Foreseen,
    pub contents_page: Option<u32>,
    pub copy_labels: &'a [String],
    pub wording: Wording<'a>,
}

impl PrintHost<'_> {
    pub fn row(&self, record: u32) -> Option<u32> {
        self.results.order.rows.get(record as usize).copied()
    }

    pub fn paged_records(
        &mut self,
        level: usize,
        extent: beryl_model::Extent,
    ) -> std::ops::Range<u32> {
        *self.read_page_end |= extent != beryl_model::Extent::BroughtForward;
        let tree = self.results.tree();
        let group = tree.node_of(level, self.position.record);
        group.map_or(0..0, |group| self.page_records.within(group, extent, tree))
    }

    /// Runs a formula with as much of the printing locale as it takes.
    pub fn run(&mut self, program: &Program, variables: &mut Variables) -> Outcome {
        let outer = self.wording;
        self.wording = outer.inside(program);
        let result = program.run(self, variables);
        self.wording = outer;
        result
    }

    /// A formula field that runs while printing.
    fn formula(&mut self, slot: usize, program: &Program, variables: &mut Variables) -> Outcome {
        let outer = self.wording;
        // One with variables runs only once, so its value must be fit to print whoever asks first.
        if program.uses_variables && outer.coverage == Coverage::Words {
            self.wording.coverage = Coverage::All;
        }
        let index =
            if program.uses_variables { slot } else { outer.memo_index(slot, self.results) };
        let result = self.memo.get(index).unwrap_or_else(|| {
            let result = self.run(program, variables);
            self.memo.keep(index, result)
        });
        self.wording = outer;
        result
    }

    fn special(&mut self, special: Special) -> Value {
        let tree = self.results.tree();
        let Position { area, record } = self.position;
        let PageNumbers { number, across, total, copy } = self.page;
        *self.read_total |=
            matches!(special, Special::TotalPageCount | Special::PageNofM | Special::ContentsPage);
        match special {
            Special::PageNumber => f64::from(number).into(),
            Special::CopyLabel => {
                let label = self.copy_labels.get(copy).map_or("", String::as_str);
                let translated = self.wording.figures().map(|it| it.translate(label, "Copy label"));
                translated.map_or(label.into(), Value::from)
            }
            Special::CopyNumber => (copy as f64 + 1.0).into(),
            Special::ContentsPage => {
                self.contents_page.map_or(Value::Null, |it| f64::from(it).into())
            }
            Special::HorizontalPageNumber => f64::from(across + 1).into(),
            Special::TotalPageCount => total.map_or(Value::Null, |total| f64::from(total).into()),
            Special::PageNofM => {
                let total = total.map_or("…".to_owned(), |total| total.to_string());
                let locale = self.wording.figures().unwrap_or(self.results.own_locale());
                let values = [("page", &number as _), ("pages", &total as _)];
                locale.words().fill("Page {page} of {pages}", &values).into()
            }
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
            _ => self.wording.special(special, self.results),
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
            if self.wording.coverage != Coverage::Nothing
                && let Some(result) = results.reworded(Slot(slot), row, self.wording)
            {
                return result;
            }
            return match arranged.value(record as usize) {
                Value::Null => stored.checked(row),
                value => Ok(value),
            };
        }
        match (&results.bindings[slot], results.inputs.catalog.source(Slot(slot))) {
            // With no records, a formula can still have something to say.
            (_, Source::Formula(program)) => self.formula(slot, program, variables),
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
            (_, Source::GroupName(level)) => {
                let name = |node| match self.wording.figures() {
                    Some(locale) => results.group_name_in(node, locale),
                    None => results.group_name(node),
                };
                Ok(results.tree().node_of(*level, record).map_or(Value::Null, |it| name(it).into()))
            }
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
            (Binding::Stored(stored, _), Some(row)) => {
                let reworded = self.results.reworded(Slot(slot), row, self.wording);
                reworded.unwrap_or_else(|| stored.checked(row))
            }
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

    fn words_locale(&self) -> Option<&PrintLocale> {
        self.wording.words()
    }

    fn figures_locale(&self) -> Option<&PrintLocale> {
        self.wording.figures()
    }
}

pub(super) struct CellHost<'a, 'b> {
    pub print: &'a mut PrintHost<'b>,
    pub cell: GridCell<'a>,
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

    fn words_locale(&self) -> Option<&PrintLocale> {
        self.print.words_locale()
    }

    fn figures_locale(&self) -> Option<&PrintLocale> {
        self.print.figures_locale()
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
