//! Excel, as laid out.

use std::io;
use std::sync::Arc;

use beryl_engine::{Position, Results};
use beryl_model::{Align, AreaKind};
use beryl_page::is_safe_link;
use beryl_value::Value;

use super::grid::{Grid, Table};
use super::pictures::Pictures;
use super::tiles::Tile;
use super::{Part, TableWriter};
use crate::exporter::Spool;
use crate::office::{CellStyle, LiveTotals, SheetSetup, Source, Workbook, has_code, number_code};

/// In twips: one step of Excel's indent.
const INDENT: i32 = 135;

pub(super) struct LaidOut {
    book: Workbook,
    pictures: Pictures,
    live: Option<LiveTotals>,
}

impl LaidOut {
    pub fn new(
        results: &Arc<Results>,
        grid: &Grid,
        has_formulas: bool,
        out: Spool,
    ) -> io::Result<LaidOut> {
        let book = Workbook::new(
            results.report(),
            SheetSetup { widths: grid.widths(), outline_levels: None, frozen: [0; 2] },
            out,
        )?;
        Ok(LaidOut {
            book,
            pictures: Pictures::default(),
            live: has_formulas.then(|| LiveTotals::new(results)),
        })
    }

    fn tile(
        &mut self,
        column: usize,
        tile: &Tile,
        position: Position,
        frame: CellStyle,
    ) -> io::Result<()> {
        let format = tile.shown.format;
        let value = tile.shown.value;
        let align = tile.align();
        let style = self.book.style(CellStyle {
            code: number_code(value, format, tile.shown.locale),
            font: Some((&format.font, format.size)),
            bold: format.style.is_bold(),
            italic: format.style.is_italic(),
            underline: format.underline,
            strikeout: format.strikeout,
            color: format.color,
            align: Some((align, format.vertical_align)),
            wraps: tile.rect.height.points() >= format.size * 2.0,
            indent: if align == Align::Left { (tile.indent.0 + INDENT / 2) / INDENT } else { 0 },
            quarter_turns: (format.rotation + 45) / 90,
            ..frame
        });
        if let Some((picture, size)) = self.pictures.of(tile)? {
            self.book.picture(column, &picture, size, tile.about());
        }
        let is_text = matches!(value, Value::Null | Value::Boolean(_) | Value::String(_))
            || !has_code(value, format);
        let total = match position.area {
            AreaKind::GroupFooter(level) => Some(level),
            AreaKind::ReportFooter => Some(0),
            _ => None,
        };
        let source = Source { object: tile.shown.id, record: position.record, total };
        let source = tile.is_main.then_some(source);
        match (&mut self.live, is_text) {
            (Some(live), true) => live.text(&mut self.book, column, style, &tile.text, source),
            (Some(live), false) => live.value(&mut self.book, column, style, value, source),
            (None, true) => self.book.text(column, style, &tile.text),
            (None, false) => self.book.value(column, style, value),
        }
        tile.shown
            .link
            .into_iter()
            .filter(|link| is_safe_link(link))
            .for_each(|link| self.book.link(column, link));
        Ok(())
    }
}

impl TableWriter for LaidOut {
    const HAS_PAGES: bool = false;

    fn table(&mut self, table: &Table, _: Part) -> io::Result<()> {
        if self.book.make_room(table.heights.len())? {
            self.live.iter_mut().for_each(LiveTotals::begin_sheet);
        }
        for (row, height) in table.heights.iter().enumerate() {
            self.book.row(Some(*height), 0)?;
            for cell in table.cells(row) {
                let mut rest = cell.columns.clone();
                if let Some(tile) = cell.tile.filter(|_| cell.rows.start == row) {
                    self.tile(
                        rest.start,
                        tile,
                        table.position,
                        CellStyle {
                            fill: cell.fill,
                            borders: cell.borders,
                            ..CellStyle::default()
                        },
                    )?;
                    if cell.rows.len() > 1 || rest.len() > 1 {
                        self.book.merge(rest.clone(), cell.rows.len());
                    }
                    rest.start += 1;
                }
                for (column, slot) in rest.map(|column| (column, table.slot(row, column))) {
                    if slot.fill.is_some() || slot.borders != [None; 4] {
                        let style = self.book.style(CellStyle {
                            fill: slot.fill,
                            borders: slot.borders,
                            ..CellStyle::default()
                        });
                        self.book.text(column, style, "");
                    }
                }
            }
        }
        Ok(())
    }

    fn break_page(&mut self) {
        self.book.break_page();
    }

    fn finish(mut self) -> io::Result<()> {
        self.book.pictures = self.pictures.all;
        self.book.finish()
    }
}
