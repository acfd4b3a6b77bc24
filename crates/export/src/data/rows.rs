//! Gathers the values that sections print into the rows of a table.

use std::io;
use std::sync::Arc;

use beryl_engine::{Member, Position, Results};
use beryl_layout::{Printed, Table, TableCell};
use beryl_model::Translator;
use beryl_model::{AreaKind, ObjectId};
use beryl_value::Value;

use super::columns::Columns;
use crate::crosstabs::printed_in;
use crate::exporter::SectionWriter;
use crate::values::value_of;

#[derive(Clone, Default)]
pub(super) struct RowValue {
    pub value: Value,
    /// As the report prints it.
    pub text: String,
    pub object: ObjectId,
    /// The record that the object printed on.
    pub record: u32,
}

pub(super) trait RowWriter: Sized + 'static {
    /// `total` is the level that a row of totals is for.
    fn row(&mut self, entries: &[RowValue], total: Option<usize>) -> io::Result<()>;

    /// Is shown each section, for what is not in the rows.
    fn notice(&mut self, _: &Printed) {}

    /// Gives itself back if it needs the rows a second time.
    fn finish(self) -> io::Result<Option<Self>>;
}

pub(super) struct Rows<W> {
    results: Arc<Results>,
    columns: Columns,
    writer: W,
    row: Vec<RowValue>,
    /// For each level, its open groups' totals. In a hierarchy several are open at once.
    totals: Vec<Vec<Vec<RowValue>>>,
    /// Where groups are the rows: those that wait for their footers, under the rows of a hierarchy.
    waiting: Vec<(Vec<RowValue>, bool)>,
    /// The area that is printing.
    at: Option<Position>,
    /// Something of the row has been shown.
    is_shown: bool,
}

impl RowValue {
    fn words(text: String) -> RowValue {
        RowValue { value: text.as_str().into(), text, ..RowValue::default() }
    }
}

impl<W: RowWriter> Rows<W> {
    pub fn boxed(results: &Arc<Results>, writer: W, columns: Columns) -> Box<dyn SectionWriter> {
        let row = vec![RowValue::default(); columns.all.len()];
        let totals = vec![Vec::new(); results.tree().depth() + 1];
        Box::new(Rows {
            results: results.clone(),
            columns,
            writer,
            row,
            totals,
            waiting: Vec::new(),
            at: None,
            is_shown: false,
        })
    }

    fn level(&self, area: AreaKind) -> usize {
        if area == AreaKind::Details {
            self.results.tree().depth() + 1
        } else {
            area.group_level().unwrap_or(0)
        }
    }

    /// A group of numbers or dates keeps its type, unless it is a period such as a month.
    fn name(&self, level: usize, record: u32) -> RowValue {
        let Some(node) = self.results.tree().node_of(level, record) else {
            return RowValue::default();
        };
        let name = RowValue::words(self.results.group_name_in(node, self.results.locale_of(node)));
        let is_period = self
            .results
            .report()
            .groups
            .get(level.wrapping_sub(1))
            .is_some_and(|group| group.period.is_some());
        match self.results.group_value(node) {
            Value::String(_) => name,
            _ if is_period => name,
            value => RowValue { value, ..name },
        }
    }

    /// A row for each meeting of an innermost row and column that has a value.
    fn cross_tab(&mut self, table: &Table, record: u32) -> io::Result<()> {
        let outer: Vec<RowValue> =
            (1..=self.columns.names.len()).map(|level| self.name(level, record)).collect();
        for (groups, cells) in
            table.records().filter(|(_, cells)| cells.iter().any(|it| !it.shown.value.is_null()))
        {
            let group = |member: &&Member| RowValue {
                value: member.value.clone(),
                ..RowValue::words(member.name.clone())
            };
            let value = |(cell, object): (&TableCell, &ObjectId)| RowValue {
                value: cell.shown.value.clone(),
                text: cell.shown.text.to_owned(),
                object: *object,
                record,
            };
            let values = cells.iter().zip(&self.columns.summaries).map(value);
            self.row =
                outer.iter().cloned().chain(groups.iter().map(group)).chain(values).collect();
            self.writer.row(&self.row, None)?;
        }
        Ok(())
    }

    fn begin_area(&mut self, Position { area, record }: Position) {
        let level = self.level(area);
        if matches!(area, AreaKind::GroupFooter(_) | AreaKind::ReportFooter) {
            if let Some(waiting) = self.waiting.pop_if(|_| area == self.columns.row_area) {
                (self.row, self.is_shown) = waiting;
            }
            return;
        }
        for (entry, _) in
            self.row.iter_mut().zip(&self.columns.all).filter(|(_, column)| column.level >= level)
        {
            entry.value = Value::Null;
            entry.text.clear();
        }
        self.is_shown = false;
        if area != AreaKind::Details {
            self.totals[level].push(vec![RowValue::default(); self.row.len()]);
            // A drill-down begins inside groups whose headers do not print.
            for (&outer, &column) in self.columns.names.iter().filter(|(outer, _)| **outer <= level)
            {
                self.row[column] = self.name(outer, record);
            }
        }
    }

    fn end_area(&mut self) -> io::Result<()> {
        let Some(Position { area, record }) = self.at.take() else { return Ok(()) };
        let level = self.level(area);
        if area == self.columns.row_area && std::mem::take(&mut self.is_shown) {
            self.writer.row(&self.row, None)?;
        }
        if matches!(area, AreaKind::GroupHeader(_) | AreaKind::ReportHeader)
            && area != self.columns.row_area
            && level == self.level(self.columns.row_area)
        {
            self.waiting.push((self.row.clone(), self.is_shown));
        }
        let is_footer = matches!(area, AreaKind::GroupFooter(_) | AreaKind::ReportFooter);
        let totals = if is_footer { self.totals[level].pop() } else { None };
        let Some(mut totals) = totals.filter(|all| all.iter().any(|entry| !entry.value.is_null()))
        else {
            return Ok(());
        };
        for (&outer, &column) in self.columns.names.iter().filter(|(outer, _)| **outer < level) {
            totals[column] = self.name(outer, record);
        }
        let words = self.results.locale_at(Position { area, record }).words();
        let label = if level == 0 {
            words.text("Grand total").to_owned()
        } else {
            words.fill("{group} total", &[("group", &self.name(level, record).text)])
        };
        let place = &mut totals[self.columns.names.get(&level).copied().unwrap_or(0)];
        if place.value.is_null() {
            *place = RowValue::words(label);
        }
        self.writer.row(&totals, Some(level))
    }
}

impl<W: RowWriter> SectionWriter for Rows<W> {
    fn section(&mut self, section: &Printed) -> io::Result<()> {
        let position = section.position;
        if position.area.is_page_area() {
            return Ok(());
        }
        self.writer.notice(section);
        if let Some(path) = &self.columns.crossed {
            let found: Vec<_> =
                printed_in(section).into_iter().filter(|found| found.path == *path).collect();
            return found
                .iter()
                .try_for_each(|found| self.cross_tab(&found.table, position.record));
        }
        if self.at != Some(position) {
            self.end_area()?;
            self.begin_area(position);
            self.at = Some(position);
        }
        let is_row_level = self.level(position.area) == self.level(self.columns.row_area);
        for object in section.objects() {
            let place = self.columns.places.get(&object.id);
            self.is_shown |=
                is_row_level && (place.is_some() || position.area != AreaKind::Details);
            let Some(place) = place else { continue };
            let row = match place.total {
                None => Some(&mut self.row),
                Some(level) => self.totals[level].last_mut(),
            };
            if let Some(entry) = row.map(|row| &mut row[place.column]) {
                (entry.value, entry.object) = (value_of(&object), object.id);
                entry.record = position.record;
                entry.text.replace_range(.., object.text);
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<Option<Box<dyn SectionWriter>>> {
        self.end_area()?;
        let Rows { results, columns, writer, .. } = *self;
        Ok(writer.finish()?.map(|writer| Rows::boxed(&results, writer, columns)))
    }
}
