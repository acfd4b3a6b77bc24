//! What prints at the top of a page before the stream goes on: the page header, and repeated group
//! headers.

use beryl_engine::{Position, Step};
use beryl_model::{AreaKind, Twips};

use super::{Filler, LEAST_ROOM, no_room};
use crate::compose::{Composer, Halt};

impl Filler<'_> {
    /// Prints the headers if they are due: at the top, or else straight after the report header.
    pub(super) fn headers_before(&mut self, position: Position) -> Result<(), Halt> {
        if self.has_header || self.must_break || position.area == AreaKind::ReportHeader {
            return Ok(());
        }
        self.has_header = true;
        let before = self.sheet.mark();
        let top = self.y;
        self.print_area(Position { area: AreaKind::PageHeader, record: self.first.record })?;
        if self.y > self.bottom && self.breaks.latest.is_some() {
            self.sheet.go_back(before);
            (self.y, self.must_break) = (top, true);
            return Ok(());
        } else if self.y > self.bottom {
            return Err(no_room());
        }
        if self.breaks.latest.is_none() {
            self.repeat_group_headers(self.first)?;
        }
        self.whole_room -= self.y - top;
        Ok(())
    }

    /// The levels whose headers repeat above a section, because their groups began before it.
    pub(super) fn repeated(&self, position: Position) -> impl Iterator<Item = usize> {
        let groups = &self.composer.report().groups;
        let tree = self.composer.results().tree();
        (1..=groups.len()).filter(move |&level| {
            groups[level - 1].repeat_header
                && position.area != AreaKind::GroupHeader(level)
                && position.group(level, tree).is_some()
        })
    }

    /// Headers that would leave no room for what they head are left out.
    pub(super) fn repeat_group_headers(&mut self, next: Position) -> Result<(), Halt> {
        let levels: Vec<usize> = self.repeated(next).collect();
        if levels.is_empty() {
            return Ok(());
        }
        let cursor = self.flow.cursor.clone();
        let before = self.sheet.mark();
        let in_columns = self.composer.report().columns.filter(|columns| columns.groups);
        if in_columns.is_some() && self.grid.is_none() {
            self.locate(next);
        }
        let top = self.y;
        self.composer.evaluator.is_repeating = true;
        let printed = levels.into_iter().try_for_each(|level| {
            self.print_area(Position { area: AreaKind::GroupHeader(level), record: next.record })
        });
        self.composer.evaluator.is_repeating = false;
        if self.bottom - self.y < LEAST_ROOM * 2 {
            self.sheet.go_back(before);
            (self.flow.cursor, self.y) = (cursor, top);
        }
        printed
    }

    fn print_area(&mut self, position: Position) -> Result<(), Halt> {
        for section in
            0..self.composer.report().area(position.area).map_or(0, |area| area.sections.len())
        {
            let step = Step { position, section };
            let band = self.composer.compose(
                step,
                &mut self.flow.cursor,
                self.sheet,
                Composer::ANY_ROOM,
            )?;
            self.sheet.draw(&band, self.y);
            self.y += if band.format.underlay { Twips::ZERO } else { band.height };
            self.composer.recycle(step, band);
        }
        Ok(())
    }
}
