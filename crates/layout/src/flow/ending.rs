//! Keeps track of where the page may end or must end, and goes back there.

use beryl_engine::Position;
use beryl_model::AreaKind;

use super::Filler;
use crate::band::Band;
use crate::breaks::{Break, strands};

impl Filler<'_> {
    /// Where the page ends, if an option says that the section begins a new one.
    pub(super) fn asked_break(&mut self, position: Position, band: &Band) -> Option<Break> {
        let after = self.breaks.after()?;
        let (heads, foots) = strands(self.composer.results(), after, position);
        // A header that is tied to the section goes with it, and may be at the top of the page
        // already.
        let takes_header =
            heads && after != position && !matches!(position.area, AreaKind::GroupFooter(_));
        let opens = matches!(position.area, AreaKind::Details | AreaKind::GroupHeader(_));
        let is_full = opens && self.filled_by.is_some_and(|last| last != position);
        if self.must_break
            || is_full
            || self.is_turned_from(band)
            || band.format.begins_page() && !takes_header
        {
            return self.breaks.latest.clone();
        }
        if band.format.begins_page() && self.breaks.allowed.is_some() {
            return self.breaks.allowed.clone();
        }
        let is_kept = after == position
            && self.breaks.latest.as_ref().is_some_and(|latest| latest.keeps_with_next);
        if !heads && !foots && !is_kept {
            self.breaks.allow(self.composer.results(), position);
        }
        None
    }

    /// Whether a section that asks for a right-hand page is at the top of a left-hand one, alone or
    /// under the headers that are tied to it.
    pub(super) fn is_on_wrong_side(&self, position: Position, band: &Band) -> bool {
        let is_tied = |after: Position| {
            let (heads, _) = strands(self.composer.results(), after, position);
            heads && after != position && self.breaks.allowed.is_none() && !self.must_break
        };
        band.is_shown
            && band.format.right_hand_page
            && self.sheet.is_left_hand
            && self.breaks.after().is_none_or(is_tied)
    }

    pub(super) fn printed(&mut self, after: Position, band: &Band) {
        self.flow.resets_number |= band.format.reset_page_number_after;
        self.breaks.latest = Some(Break {
            cursor: self.flow.cursor.clone(),
            resets_number: self.flow.resets_number,
            sheet: self.sheet.mark(),
            y: self.lowest(),
            count: self.breaks.latest.as_ref().map_or(0, |latest| latest.count + 1),
            after,
            keeps_with_next: band.format.keep_with_next,
            column: if self.grid.is_some() { self.column } else { 0 },
        });
        self.note_options(after, band);
    }

    /// Takes up what a section that has printed asks of the rest of the page.
    pub(super) fn note_options(&mut self, position: Position, band: &Band) {
        self.must_break |= band.is_shown && band.format.new_page_after;
        if band.is_shown && band.format.new_page_after_count > 0 {
            self.limited
                .push((band.section, self.breaks.latest.as_ref().map_or(0, |latest| latest.count)));
            let count = self.limited.iter().filter(|(section, _)| *section == band.section).count();
            self.filled_by = self
                .filled_by
                .or((count >= band.format.new_page_after_count.into()).then_some(position));
        }
    }

    /// Takes back all that printed after a break, and gives the last section before it.
    pub(super) fn go_back(&mut self, end: Break) -> Position {
        (self.flow.cursor, self.flow.resets_number) = (end.cursor.clone(), end.resets_number);
        self.sheet.go_back(end.sheet);
        if self.limited.extract_if(.., |(_, count)| *count > end.count).count() > 0 {
            self.filled_by = None;
        }
        self.breaks.latest.insert(end).after
    }
}
