//! Excel, data only: a sheet for each cross-tab, with every label in a cell of its own.

use std::io;
use std::sync::Arc;

use beryl_engine::{Position, Results};
use beryl_layout::{Printed, Table};
use beryl_model::Translator;
use beryl_model::{AreaKind, Color, ObjectId, Spot, Twips, Way};

use crate::crosstabs::{check_width, first_in, printed_in};
use crate::office::{CellStyle, SheetSetup, Workbook, number_code};

pub(super) const HEADING_FILL: Color = Color(0xe8, 0xec, 0xf0);

/// With the names of the groups that it printed in.
type Printing = (String, Arc<Table>);

/// They wait for the list, because a workbook is written a sheet at a time.
pub(super) struct Grids {
    results: Arc<Results>,
    has_any: bool,
    /// Their tabs come before the list's.
    leads: bool,
    all: Vec<(Vec<ObjectId>, Vec<Printing>)>,
}

impl Grids {
    pub fn new(results: &Arc<Results>, leads: bool) -> Grids {
        Grids {
            results: results.clone(),
            has_any: first_in(results.report()).is_some(),
            leads,
            all: Vec::new(),
        }
    }

    pub fn gather(&mut self, section: &Printed) {
        if !self.has_any {
            return;
        }
        for found in printed_in(section) {
            let printing = (self.caption(section.position), found.table);
            match self.all.iter_mut().find(|(path, _)| *path == found.path) {
                Some((_, printings)) => printings.push(printing),
                None => self.all.push((found.path, vec![printing])),
            }
        }
    }

    fn caption(&self, Position { area, record }: Position) -> String {
        let tree = self.results.tree();
        let depth =
            if area == AreaKind::Details { tree.depth() } else { area.group_level().unwrap_or(0) };
        let groups = (1..=depth).filter_map(|level| tree.node_of(level, record));
        groups
            .map(|group| self.results.group_name_in(group, self.results.locale_of(group)))
            .collect::<Vec<_>>()
            .join(" / ")
    }

    pub fn write(&self, book: &mut Workbook) -> io::Result<()> {
        for (index, (_, printings)) in self.all.iter().enumerate() {
            let tables = || printings.iter().map(|(_, table)| table);
            let Some(widest) = tables().max_by_key(|table| table.count(Way::Columns)) else {
                continue;
            };
            check_width(widest.count(Way::Columns))?;
            let widths = (0..widest.count(Way::Columns))
                .map(|at| widest.size(Way::Columns, at) + Twips(300))
                .collect();
            let is_plain = printings.len() == 1 && printings[0].0.is_empty();
            let frozen =
                [if is_plain { widest.heads(Way::Rows) } else { 0 }, widest.heads(Way::Columns)];
            let setup = SheetSetup { widths, outline_levels: None, frozen };
            book.new_sheet(
                self.results.document_locale().words().text("Cross-tab"),
                setup,
                (self.leads && index == 0).then_some(0),
            )?;
            for (number, (caption, table)) in printings.iter().enumerate() {
                book.make_room(3)?;
                if number > 0 {
                    book.row(None, 0)?;
                }
                if !caption.is_empty() {
                    let style = book.style(CellStyle { bold: true, ..CellStyle::default() });
                    book.row(None, 0)?;
                    book.text(0, style, caption);
                }
                (0..table.count(Way::Rows)).try_for_each(|row| self.row(book, table, row))?;
            }
        }
        Ok(())
    }

    /// A group's label is repeated over all that is in the group, so that filters and lookups work.
    fn row(&self, book: &mut Workbook, table: &Table, row: usize) -> io::Result<()> {
        book.make_room(1)?;
        book.row(None, 0)?;
        for column in 0..table.count(Way::Columns) {
            let cell = table.cell_at(row, column);
            let format = cell.shown.format;
            let value = cell.shown.value;
            let style = book.style(CellStyle {
                code: number_code(value, format, cell.shown.locale),
                bold: format.style.is_bold(),
                fill: (row < table.heads(Way::Rows)).then_some(HEADING_FILL),
                ..CellStyle::default()
            });
            let starts = [cell.rows.start == row, cell.columns.start == column];
            match cell.spot {
                Spot::Value { .. } if value.is_null() => {}
                Spot::Value { .. } => book.value(column, style, value),
                Spot::Label(way, _) | Spot::Total(way, _) if starts[way.other() as usize] => {
                    book.text(column, style, cell.shown.text)
                }
                _ => {
                    book.text(column, style, if starts == [true; 2] { cell.shown.text } else { "" })
                }
            }
        }
        Ok(())
    }
}
