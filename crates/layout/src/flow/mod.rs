//! Fills one page from the section stream, and decides where it ends.
//!
//! Sections are evaluated and placed one after another. When one does not fit, the page or column
//! goes back to the best [`Break`], which also takes back what formulas did since.

mod headers;

use std::sync::Arc;

use beryl_engine::{Cursor, Position, Step};
use beryl_model::{AreaKind, Orientation, Place, Problem, SectionId, Twips};

use crate::band::Band;
use crate::breaks::{Break, Breaks, strands};
use crate::columns::Grid;
use crate::compose::{Composer, Halt};
use crate::plan::area_index;
use crate::sheet::Sheet;
use crate::split::Split;

/// With less room than this between its header and footer, a page cannot take part of a section.
const LEAST_ROOM: Twips = Twips(200);

/// Everything that one page hands to the next.
#[derive(Clone)]
pub(crate) struct Flow {
    pub cursor: Cursor,
    /// A section that the page before began. The cursor is already past it.
    pub rest: Option<Rest>,
    /// The next page is page 1.
    pub resets_number: bool,
}

#[derive(Clone)]
pub(crate) struct Rest {
    position: Position,
    band: Arc<Band>,
    split: Split,
}

/// What must be known before a page is filled, and is only certain afterwards. Each `None` is
/// corrected at most once.
#[derive(Clone, Copy)]
pub(crate) struct Guess {
    pub footer_height: Twips,
    /// The first section that prints under the page header, which shows its record and repeats its
    /// groups' headers.
    pub first: Option<Position>,
    /// That of the first section on the page.
    pub orientation: Option<Orientation>,
}

pub(crate) enum Filled {
    /// With the last section that printed, whose record the page footer shows, and the lowest edge
    /// on the page.
    Page(Position, Twips),
    Again(Guess),
}

pub(crate) struct Filler<'a> {
    composer: &'a mut Composer,
    sheet: &'a mut Sheet,
    flow: &'a mut Flow,
    guess: Guess,
    /// What the page's headers are printed for.
    first: Position,
    y: Twips,
    /// The top of the page footer.
    bottom: Twips,
    /// The room that the page had before any section of the stream.
    whole_room: Twips,
    has_header: bool,
    breaks: Breaks,
    /// A page break was asked for. The page ends when something more would print.
    must_break: bool,
    grid: Option<Grid>,
    /// Counts the columns begun on the page.
    column: u32,
    /// Sections that others are printing over, with their bottom edges.
    underlays: Vec<(Position, Twips)>,
    /// Each printing of a section that has a limit for a page, with the count of the break after
    /// it.
    limited: Vec<(SectionId, u32)>,
    /// The printing that reached such a limit.
    filled_by: Option<Position>,
}

impl Flow {
    pub fn is_finished(&self) -> bool {
        self.rest.is_none() && self.cursor.step().is_none()
    }

    /// Whatever comes next.
    pub fn next(&self) -> Position {
        self.rest
            .as_ref()
            .map(|rest| rest.position)
            .or(self.cursor.step().map(|step| step.position))
            .unwrap_or(Position::FIRST)
    }
}

impl<'a> Filler<'a> {
    pub fn new(
        composer: &'a mut Composer,
        sheet: &'a mut Sheet,
        flow: &'a mut Flow,
        guess: Guess,
    ) -> Self {
        let body = sheet.setup.body();
        let first = guess.first.unwrap_or(flow.next());
        let bottom = body.bottom() - guess.footer_height;
        let y = body.top;
        let whole_room = bottom - body.top;
        Filler {
            composer,
            sheet,
            flow,
            guess,
            first,
            y,
            bottom,
            whole_room,
            has_header: Default::default(),
            breaks: Default::default(),
            must_break: Default::default(),
            grid: Default::default(),
            column: Default::default(),
            underlays: Default::default(),
            limited: Default::default(),
            filled_by: Default::default(),
        }
    }

    pub fn fill(mut self) -> Result<Filled, Halt> {
        if let Some(Rest { position, band, split }) = self.flow.rest.take() {
            if let Some(guess) = self.correct_guess(position, &band) {
                return Ok(Filled::Again(guess));
            }
            self.headers_before(position)?;
            self.locate(position);
            if let Some(last) = self.place_parts(position, &band, split, true)? {
                return Ok(self.finish(last));
            }
        }
        while let Some(step) = self.flow.cursor.step() {
            let position = step.position;
            self.headers_before(position)?;
            // Where a section lands in a grid is not known yet, so it must be ready to split
            // anywhere.
            let is_plain = self.grid.is_none() && self.underlays.is_empty();
            let room = if is_plain { self.bottom - self.y } else { Twips::ZERO };
            let band = self.composer.compose(step, &mut self.flow.cursor, self.sheet, room)?;
            self.flow.cursor.advance(self.composer.results());

            let filled = if band.height == Twips::ZERO {
                self.pass(position, &band);
                None
            } else if let Some(guess) = self.correct_guess(position, &band) {
                Some(Filled::Again(guess))
            } else {
                self.place(step, &band)?.map(|last| self.finish(last))
            };
            self.composer.recycle(step, band);
            if let Some(filled) = filled {
                return Ok(filled);
            }
        }
        Ok(self.finish(self.breaks.after().unwrap_or(Position::FIRST)))
    }

    fn finish(&self, last: Position) -> Filled {
        let latest = self.breaks.latest.as_ref().filter(|_| self.flow.rest.is_none());
        Filled::Page(last, latest.map_or_else(|| self.lowest(), |latest| latest.y))
    }

    fn lowest(&self) -> Twips {
        let others = self
            .underlays
            .iter()
            .map(|(_, end)| *end)
            .chain(self.grid.as_ref().map(|grid| grid.lowest));
        others.fold(self.y, Twips::max)
    }

    fn is_turned_from(&self, band: &Band) -> bool {
        self.composer.report().page.turned(band.format.orientation).width != self.sheet.setup.width
    }

    /// A better guess, if the first section to print is not the one that the page was begun for.
    fn correct_guess(&self, position: Position, band: &Band) -> Option<Guess> {
        let after = self.breaks.after();
        if after.is_none() && self.guess.orientation.is_none() && self.is_turned_from(band) {
            return Some(Guess { orientation: Some(band.format.orientation), ..self.guess });
        }
        let is_first =
            self.has_header && after.is_none_or(|after| after.area == AreaKind::ReportHeader);
        let differs = || {
            position.record != self.first.record
                || after.is_none() && !self.repeated(position).eq(self.repeated(self.first))
        };
        (is_first && self.guess.first.is_none() && differs())
            .then_some(Guess { first: Some(position), ..self.guess })
    }

    /// Goes past a section that takes no room. It stays on this page if it closes what printed
    /// here.
    fn pass(&mut self, position: Position, band: &Band) {
        let Some(latest) = &mut self.breaks.latest else { return };
        let after = latest.after;
        let format = &band.format;
        let closes = after == position
            || after.record == position.record && after.area != AreaKind::ReportHeader;
        if band.is_shown && format.new_page_before {
            self.must_break = true;
        } else if closes || band.is_shown && format.new_page_after && !self.must_break {
            self.flow.resets_number |= band.is_shown && format.reset_page_number_after;
            (latest.cursor, latest.resets_number) =
                (self.flow.cursor.clone(), self.flow.resets_number);
            latest.sheet = self.sheet.mark();
            self.note_options(position, band);
        }
    }

    /// Places a section, or ends the page and gives its last section.
    fn place(&mut self, step: Step, band: &Band) -> Result<Option<Position>, Halt> {
        let position = step.position;
        if let Some(end) = self.asked_break(position, band) {
            return Ok(Some(self.go_back(end)));
        }
        self.locate(position);
        let room = self.bottom - self.y;
        if band.height <= room {
            if band.format.print_at_bottom {
                self.y = self.y.max(self.bottom - band.height - self.rest_of_area(step));
            }
            self.sheet.draw(band, self.y);
            match band.format.underlay {
                true => self.underlays.push((position, self.y + band.height)),
                false => self.y += band.height,
            }
            self.printed(position, band);
            return Ok(None);
        }

        let is_fresh = self.breaks.latest.is_none();
        let ends_page = !self.grid.as_ref().is_some_and(Grid::has_another);
        // Headers alone are above it, and no other page would hold it whole.
        let is_at_top =
            self.breaks.allowed.is_none() && self.column <= 1 && band.height > self.whole_room;
        let split = Split::new(band);
        // A cross-tab that no page would hold begins where it is, as a list does.
        let is_long_table = band.pages_across > 0 && band.height > self.whole_room;
        let may_split = (!band.format.keep_together || is_at_top || is_long_table)
            && self.grid.as_ref().is_none_or(Grid::goes_down)
            && !self.breaks.protects(self.composer.results(), position, ends_page);
        if let Some(end) = self
            .breaks
            .best(ends_page)
            .filter(|_| !(may_split && split.can_begin(band, room)))
            .cloned()
        {
            let last = self.go_back(end.clone());
            if ends_page || end.column != self.column {
                return Ok(Some(last));
            }
            self.next_column(Some(end))?;
            return Ok(None);
        }
        if band.format.keep_together && room >= LEAST_ROOM && band.pages_across == 0 {
            let message =
                "The section is taller than a page, so it cannot be kept together and is split.";
            let hint = "Turn off Keep together to let it begin wherever there is room.";
            self.sheet
                .report(Problem::warning(Place::Section(band.section), message).with_hint(hint));
        }
        self.place_parts(position, &Arc::new(band.clone()), split, is_fresh)
    }

    /// Where the page ends, if an option says that the section begins a new one.
    fn asked_break(&mut self, position: Position, band: &Band) -> Option<Break> {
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
            || band.format.new_page_before && !takes_header
        {
            return self.breaks.latest.clone();
        }
        if band.format.new_page_before && self.breaks.allowed.is_some() {
            return self.breaks.allowed.clone();
        }
        if !heads && !foots {
            self.breaks.allow(self.composer.results(), position);
        }
        None
    }

    /// Moves to where a section begins: below the underlays that it ends, and in its column or
    /// across the page.
    fn locate(&mut self, position: Position) {
        let ends = |under: Position| match under.area {
            AreaKind::ReportHeader => position.area == AreaKind::ReportFooter,
            AreaKind::GroupHeader(level) => {
                let begins_another = position.area == under.area && position != under;
                begins_another
                    || matches!(position.area, AreaKind::GroupFooter(other) if other <= level)
                    || position.area == AreaKind::ReportFooter
            }
            _ => position != under,
        };
        self.y = self
            .underlays
            .extract_if(.., |(under, _)| ends(*under))
            .map(|(_, end)| end)
            .fold(self.y, Twips::max);

        let body = self.sheet.setup.body();
        match (self.composer.report().columns_of(position.area), &mut self.grid) {
            (None, None) => return,
            (None, Some(grid)) => (self.y, self.grid) = (self.y.max(grid.lowest), None),
            (Some(columns), None) => {
                (self.grid, self.column) = (Some(Grid::new(columns, body, self.y)), self.column + 1)
            }
            (Some(_), Some(grid)) if self.breaks.after().is_some_and(|after| after != position) => {
                self.y = grid.next_record(self.y)
            }
            (Some(_), Some(_)) => {}
        }
        self.sheet.lane = self.grid.as_ref().map_or(body, Grid::lane);
    }

    /// The height of the sections after this one in its area, which print under it at the bottom of
    /// a page.
    fn rest_of_area(&self, step: Step) -> Twips {
        let later = &self.composer.plan.areas[area_index(step.position.area)][step.section + 1..];
        later
            .iter()
            .filter(|section| !section.blank.format.suppress)
            .fold(Twips::ZERO, |sum, section| sum + section.height)
    }

    /// Prints a section in as many columns as it takes. If the page ends first, gives it; the rest
    /// waits.
    fn place_parts(
        &mut self,
        position: Position,
        band: &Arc<Band>,
        mut split: Split,
        mut is_fresh: bool,
    ) -> Result<Option<Position>, Halt> {
        if is_fresh && self.bottom - self.y < LEAST_ROOM {
            return Err(no_room());
        }
        loop {
            let part = split.take(band, self.bottom - self.y, std::mem::take(&mut is_fresh));
            self.sheet.draw_part(band, self.y, &part);
            self.y += part.height;
            if part.is_last {
                self.printed(position, band);
                return Ok(None);
            }
            if !self.grid.as_ref().is_some_and(Grid::has_another) {
                self.flow.rest = Some(Rest { position, band: Arc::clone(band), split });
                return Ok(Some(position));
            }
            self.next_column(None)?;
        }
    }

    /// Goes to the top of the next column, after going back to `end` or in the middle of a section.
    fn next_column(&mut self, end: Option<Break>) -> Result<(), Halt> {
        let lowest = end.as_ref().map_or(self.y, |end| end.y);
        let next = end.as_ref().map(|_| self.flow.next());
        if let Some(grid) = &mut self.grid {
            (self.y, self.sheet.lane) = (grid.next_column(lowest), grid.lane());
        }
        self.column += 1;
        self.underlays.clear();
        self.breaks.next_column(end);
        next.filter(|_| self.composer.report().columns.is_some_and(|columns| columns.groups))
            .map_or(Ok(()), |next| self.repeat_group_headers(next))
    }

    fn printed(&mut self, after: Position, band: &Band) {
        self.flow.resets_number |= band.format.reset_page_number_after;
        self.breaks.latest = Some(Break {
            cursor: self.flow.cursor.clone(),
            resets_number: self.flow.resets_number,
            sheet: self.sheet.mark(),
            y: self.lowest(),
            count: self.breaks.latest.as_ref().map_or(0, |latest| latest.count + 1),
            after,
            column: if self.grid.is_some() { self.column } else { 0 },
        });
        self.note_options(after, band);
    }

    /// Takes up what a section that has printed asks of the rest of the page.
    fn note_options(&mut self, position: Position, band: &Band) {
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
    fn go_back(&mut self, end: Break) -> Position {
        (self.flow.cursor, self.flow.resets_number) = (end.cursor.clone(), end.resets_number);
        self.sheet.go_back(end.sheet);
        if self.limited.extract_if(.., |(_, count)| *count > end.count).count() > 0 {
            self.filled_by = None;
        }
        self.breaks.latest.insert(end).after
    }
}

fn no_room() -> Halt {
    let message = "The Page Header and Page Footer leave no room for the rest of the report.";
    let hint = "Make them shorter, or choose smaller margins or larger paper.";
    Halt::Failed(Box::new(Problem::error(Place::Report, message).with_hint(hint)))
}
