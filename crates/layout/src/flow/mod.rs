//! Fills one page from the section stream, and decides where it ends.
//!
//! Sections are evaluated and placed one after another. When one does not fit, the page or column
//! goes back to the best [`Break`], which also takes back what formulas did since.

mod ending;
mod headers;
mod placing;

use std::sync::Arc;

use beryl_engine::PageEnd;
use beryl_engine::{Cursor, Position};
use beryl_model::{AreaKind, Orientation, Place, Problem, SectionId, Twips};

use crate::band::Band;
use crate::breaks::Breaks;
use crate::columns::Grid;
use crate::compose::{Composer, Halt};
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
    /// Where the last page ended, in a report that has totals of pages.
    pub ended: PageEnd,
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
    /// It would begin with a section that is to be on a right-hand page, and is none.
    Blank,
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

    /// Where a page ends that has come to here, and whose last section is `last`. A record is on the
    /// page where its details begin. If those never print, it is where its group's header is.
    pub fn page_end(&self, last: Position, composer: &Composer) -> PageEnd {
        let tree = composer.results().tree();
        if self.is_finished() {
            return PageEnd { through: tree.records(), next: None };
        }
        let next = self.next();
        let has_begun = self.rest.is_some() || self.cursor.step().is_some_and(|it| it.section > 0);
        let through = match next.area {
            AreaKind::ReportHeader => 0,
            AreaKind::GroupHeader(_) => next.record,
            AreaKind::Details if !has_begun => next.record,
            _ => (next.record + 1).min(tree.records()),
        };
        let summed_up = match last.area {
            AreaKind::GroupHeader(level) if !composer.prints_inside(level) => {
                tree.node_of(level, last.record).map_or(0, |group| tree.span(group).end)
            }
            _ => 0,
        };
        PageEnd { through: through.max(summed_up).max(self.ended.through), next: Some(next) }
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

            let filled = if self.is_on_wrong_side(position, &band) {
                Some(Filled::Blank)
            } else if band.height == Twips::ZERO {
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
        if band.is_shown && format.begins_page() {
            self.must_break = true;
        } else if closes || band.is_shown && format.new_page_after && !self.must_break {
            self.flow.resets_number |= band.is_shown && format.reset_page_number_after;
            (latest.cursor, latest.resets_number) =
                (self.flow.cursor.clone(), self.flow.resets_number);
            latest.sheet = self.sheet.mark();
            self.note_options(position, band);
        }
    }
}

fn no_room() -> Halt {
    let message = "The Page Header and Page Footer leave no room for the rest of the report.";
    let hint = "Make them shorter, or choose smaller margins or larger paper.";
    Halt::Failed(Box::new(Problem::error(Place::Report, message).with_hint(hint)))
}
