//! Excel, data only: one row of headings, a row for each record, and rows of totals as outline
//! levels.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use beryl_engine::Results;
use beryl_layout::Printed;
use beryl_model::PrintLocale;
use beryl_model::{Format, ObjectId, Twips};
use beryl_value::Kind;

use super::columns::Columns;
use super::grids::{Grids, HEADING_FILL};
use super::rows::{RowValue, RowWriter};
use crate::exporter::Spool;
use crate::office::{CellStyle, LiveTotals, SheetSetup, Size, Source, Workbook, number_code};

/// Excel has no more.
const MOST_LEVELS: usize = 7;

pub(super) struct DataSheet {
    book: Workbook,
    locale: Arc<PrintLocale>,
    headings: Vec<String>,
    formats: HashMap<ObjectId, Format>,
    /// The levels that have rows of totals.
    levels: Vec<usize>,
    /// For each column, its styles by object, type, size, and whether the row is of totals.
    styles: Vec<Vec<(Key, usize)>>,
    grids: Grids,
    live: Option<LiveTotals>,
}

type Key = (ObjectId, Option<Kind>, Size, bool);

impl DataSheet {
    pub fn new(
        results: &Arc<Results>,
        columns: &Columns,
        has_formulas: bool,
        out: Spool,
    ) -> io::Result<DataSheet> {
        let mut levels: Vec<usize> =
            columns.places.values().filter_map(|place| place.total).collect();
        levels.sort_unstable();
        levels.dedup();
        let width = |column: &super::columns::Column| {
            let for_heading = Twips(column.heading.chars().count().min(40) as i32 * 115 + 400);
            (column.width + Twips(200)).max(for_heading).min(Twips(6000))
        };
        let widths = columns.all.iter().map(width).collect();
        let setup = SheetSetup {
            widths,
            outline_levels: Some(levels.len().min(MOST_LEVELS)),
            frozen: [1, 0],
        };
        let mut sheet = DataSheet {
            book: Workbook::new(results.report(), setup, out)?,
            locale: results.document_locale().clone(),
            headings: columns.all.iter().map(|column| column.heading.clone()).collect(),
            formats: columns.places.iter().map(|(id, place)| (*id, place.format.clone())).collect(),
            levels,
            styles: vec![Vec::new(); columns.all.len()],
            grids: Grids::new(results, columns.crossed.is_some()),
            live: has_formulas.then(|| LiveTotals::new(results)),
        };
        sheet.head().map(|()| sheet)
    }

    fn head(&mut self) -> io::Result<()> {
        let style = self.book.style(CellStyle {
            bold: true,
            fill: Some(HEADING_FILL),
            ..CellStyle::default()
        });
        self.book.row(None, 0)?;
        self.headings
            .iter()
            .enumerate()
            .for_each(|(column, heading)| self.book.text(column, style, heading));
        Ok(())
    }
}

impl RowWriter for DataSheet {
    fn row(&mut self, entries: &[RowValue], total: Option<usize>) -> io::Result<()> {
        if self.book.make_room(1)? {
            self.live.iter_mut().for_each(LiveTotals::begin_sheet);
            self.head()?;
        }
        let outer =
            self.levels.iter().filter(|level| total.is_none_or(|own| **level < own)).count();
        self.book.row(None, outer.min(MOST_LEVELS))?;
        for (column, entry) in
            entries.iter().enumerate().filter(|(_, entry)| !entry.value.is_null())
        {
            let format = self.formats.get(&entry.object);
            let size = format.map_or(Size::Usual, |format| Size::of(&entry.value, format));
            let key = (entry.object, entry.value.kind(), size, total.is_some());
            let known = &mut self.styles[column];
            let style = known
                .iter()
                .find(|(other, _)| *other == key)
                .map(|(_, style)| *style)
                .unwrap_or_else(|| {
                    // A group's name has no object, and a date must have some format.
                    let usual =
                        entry.value.kind().is_some_and(Kind::is_temporal).then(Format::default);
                    let code = format
                        .or(usual.as_ref())
                        .map(|format| number_code(&entry.value, format, &self.locale))
                        .unwrap_or_default();
                    let style = self.book.style(CellStyle {
                        code,
                        bold: total.is_some(),
                        ..CellStyle::default()
                    });
                    known.push((key, style));
                    style
                });
            match &mut self.live {
                Some(live) => {
                    let source = Source { object: entry.object, record: entry.record, total };
                    live.value(&mut self.book, column, style, &entry.value, Some(source));
                }
                None => self.book.value(column, style, &entry.value),
            }
        }
        Ok(())
    }

    fn notice(&mut self, section: &Printed) {
        self.grids.gather(section);
    }

    fn finish(mut self) -> io::Result<Option<DataSheet>> {
        self.grids.write(&mut self.book)?;
        self.book.finish().map(|()| None)
    }
}
