//! Fills one page from the section stream, and decides where it ends.
//!
//! Sections are evaluated and placed one after another. When one does not fit, the page goes back to the last
//! [`Break`] that the rules allow, which also takes back what formulas did since.

use std::sync::Arc;

use beryl_engine::{Cursor, Position, Step};
use beryl_model::{AreaKind, Place, Problem, Twips};

use crate::band::Band;
use crate::compose::{Composer, Halt};
use crate::sheet::{Sheet, SheetMark};
use crate::split::Split;

/// With less room than this between its header and footer, a page cannot take part of a section.
const LEAST_ROOM: Twips = Twips(200);

/// Everything that one page hands to the next.
#[derive(Clone)]
pub(crate) struct Flow {
    pub cursor: Cursor,
    /// A section that the page before began. The cursor is already past it.
    pub rest: Option<Rest>,
}

#[derive(Clone)]
pub(crate) struct Rest {
    position: Position,
    band: Arc<Band>,
    split: Split,
}

/// What must be known before a page is filled, and is only certain afterwards.
#[derive(Clone, Copy)]
pub(crate) struct Guess {
    pub footer_height: Twips,
    /// The page header shows the first record that prints on the page.
    pub header_record: Option<u32>,
}

pub(crate) enum Filled {
    /// With the last section that printed, whose record the page footer shows, and its bottom edge.
    Page(Position, Twips),
    /// The page must be filled again with this record in its header.
    WrongHeader(u32),
}

/// A place where the page could end.
#[derive(Clone)]
struct Break {
    cursor: Cursor,
    sheet: SheetMark,
    y: Twips,
    /// The last section that printed before it.
    after: Position,
}

pub(crate) struct Filler<'a> {
    composer: &'a mut Composer,
    sheet: &'a mut Sheet,
    flow: &'a mut Flow,
    guess: Guess,
    y: Twips,
    /// The top of the page footer.
    bottom: Twips,
    /// The room that the page had before any section of the stream.
    whole_room: Twips,
    has_header: bool,
    /// Just after the last section that printed; `None` while the page is fresh.
    latest: Option<Break>,
    /// The last break that strands no group header or footer.
    allowed: Option<Break>,
    /// New Page Before or After was met. The page ends when something more would print.
    must_break: bool,
}

impl Flow {
    pub fn is_finished(&self) -> bool {
        self.rest.is_none() && self.cursor.step().is_none()
    }

    /// The record of whatever comes next.
    fn record(&self) -> u32 {
        let position = self.rest.as_ref().map(|rest| rest.position).or(self.cursor.step().map(|step| step.position));
        position.map_or(0, |position| position.record)
    }
}

impl<'a> Filler<'a> {
    pub fn new(composer: &'a mut Composer, sheet: &'a mut Sheet, flow: &'a mut Flow, guess: Guess) -> Self {
        let body = composer.report().page.body();
        let bottom = body.bottom() - guess.footer_height;
        let (y, whole_room) = (body.top, bottom - body.top);
        let (latest, allowed, has_header, must_break) = Default::default();
        Filler { composer, sheet, flow, guess, y, bottom, whole_room, has_header, latest, allowed, must_break }
    }

    pub fn fill(mut self) -> Result<Filled, Halt> {
        let header_record = self.guess.header_record.unwrap_or(self.flow.record());
        if let Some(rest) = self.flow.rest.take() {
            self.header_before(rest.position, header_record)?;
            if !self.place_part(rest.position, &rest.band, rest.split, true)? {
                return Ok(Filled::Page(rest.position, self.y));
            }
            self.printed(rest.position, rest.band.format.new_page_after);
        }
        while let Some(step) = self.flow.cursor.step() {
            let position = step.position;
            self.header_before(position, header_record)?;
            let band = self.composer.compose(step, &mut self.flow.cursor, self.sheet, self.bottom - self.y)?;
            self.flow.cursor.advance(self.composer.results());

            if band.height == Twips::ZERO {
                self.pass(position, &band);
            } else {
                let is_first = self.latest.as_ref().is_none_or(|latest| latest.after.area == AreaKind::ReportHeader);
                if is_first && self.has_header && position.record != header_record && self.guess.header_record.is_none()
                {
                    return Ok(Filled::WrongHeader(position.record));
                }
                if let Some(last) = self.place(position, &band)? {
                    self.composer.recycle(step, band);
                    return Ok(Filled::Page(last, self.y));
                }
            }
            self.composer.recycle(step, band);
        }
        Ok(Filled::Page(self.latest.map_or(Position::FIRST, |latest| latest.after), self.y))
    }

    /// Prints the page header if it is due: at the top, or else straight after the report header.
    fn header_before(&mut self, position: Position, record: u32) -> Result<(), Halt> {
        if self.has_header || self.must_break || position.area == AreaKind::ReportHeader {
            return Ok(());
        }
        self.has_header = true;
        let (before, top) = (self.sheet.mark(), self.y);
        for section in 0..self.composer.report().page_header.sections.len() {
            let step = Step { position: Position { area: AreaKind::PageHeader, record }, section };
            let band = self.composer.compose(step, &mut self.flow.cursor, self.sheet, Composer::ANY_ROOM)?;
            self.sheet.draw(&band, self.y);
            self.y += band.height;
            self.whole_room -= band.height;
            self.composer.recycle(step, band);
        }
        if self.y > self.bottom && self.latest.is_some() {
            self.sheet.go_back(before);
            (self.y, self.must_break) = (top, true);
        } else if self.y > self.bottom {
            return Err(no_room());
        }
        Ok(())
    }

    /// Goes past a section that takes no room. It stays on this page if it closes what printed here.
    fn pass(&mut self, position: Position, band: &Band) {
        let Some(after) = self.latest.as_ref().map(|latest| latest.after) else { return };
        let breaks_before = band.is_shown && band.format.new_page_before;
        let breaks_after = band.is_shown && band.format.new_page_after;
        let closes = after == position || after.record == position.record && after.area != AreaKind::ReportHeader;
        if breaks_before {
            self.must_break = true;
        } else if closes || breaks_after && !self.must_break {
            self.printed(after, breaks_after);
        }
    }

    /// Places a section, or ends the page and gives its last section.
    fn place(&mut self, position: Position, band: &Band) -> Result<Option<Position>, Halt> {
        if let Some(after) = self.latest.as_ref().map(|latest| latest.after) {
            let (heads, foots) = self.ties(after, position);
            // A header that is tied to the section goes with it, and may be at the top of the page already.
            let takes_header = heads && after != position && !matches!(position.area, AreaKind::GroupFooter(_));
            if self.must_break || band.format.new_page_before && !takes_header {
                return Ok(self.end_at(false));
            }
            if band.format.new_page_before && self.allowed.is_some() {
                return Ok(self.end_at(true));
            }
            if !heads && !foots {
                self.allowed.clone_from(&self.latest);
            }
        }

        let room = self.bottom - self.y;
        if band.height <= room {
            self.sheet.draw(band, self.y);
            self.y += band.height;
        } else {
            let is_fresh = self.latest.is_none();
            // Headers alone are above it, and no other page would hold it whole.
            let is_at_top = is_fresh || self.allowed.is_none() && band.height > self.whole_room;
            let split = Split::new(band);
            let may_split = !band.format.keep_together || is_at_top;
            if !(is_fresh || may_split && split.can_begin(band, room)) {
                return Ok(self.end_at(self.allowed.is_some()));
            }
            if band.format.keep_together && room >= LEAST_ROOM {
                let message = "The section is taller than a page, so it cannot be kept together and is split.";
                let hint = "Turn off Keep together to let it begin wherever there is room.";
                self.sheet.report(Problem::warning(Place::Section(band.section), message).with_hint(hint));
            }
            if !self.place_part(position, &Arc::new(band.clone()), split, is_fresh)? {
                return Ok(Some(position));
            }
        }
        self.printed(position, band.format.new_page_after);
        Ok(None)
    }

    /// Whether a break between two sections would strand a group's header, and whether it would strand its footer.
    fn ties(&self, above: Position, below: Position) -> (bool, bool) {
        let (groups, tree) = (&self.composer.report().groups, self.composer.results().tree());
        let in_one_group = |level| above.group(level, tree) == below.group(level, tree);
        let heads = matches!(above.area, AreaKind::GroupHeader(level)
            if !groups[level - 1].allow_stranded_header && in_one_group(level));
        let foots = matches!(below.area, AreaKind::GroupFooter(level)
            if !groups[level - 1].allow_stranded_footer && in_one_group(level));
        (heads, foots)
    }

    /// Prints as much of a section as fits, and says whether that was all. The rest waits for the next page.
    fn place_part(
        &mut self,
        position: Position,
        band: &Arc<Band>,
        mut split: Split,
        is_fresh: bool,
    ) -> Result<bool, Halt> {
        let room = self.bottom - self.y;
        if is_fresh && room < LEAST_ROOM {
            return Err(no_room());
        }
        let part = split.take(band, room, is_fresh);
        self.sheet.draw_part(band, self.y, &part);
        self.y += part.height;
        self.flow.rest = (!part.is_last).then(|| Rest { position, band: Arc::clone(band), split });
        Ok(part.is_last)
    }

    fn printed(&mut self, after: Position, new_page_after: bool) {
        self.latest = Some(Break { cursor: self.flow.cursor.clone(), sheet: self.sheet.mark(), y: self.y, after });
        self.must_break |= new_page_after;
    }

    /// Goes back to the allowed break or the latest one, and gives the last section before it.
    fn end_at(&mut self, allowed: bool) -> Option<Position> {
        let end = if allowed { self.allowed.take() } else { self.latest.take() }?;
        (self.flow.cursor, self.y) = (end.cursor, end.y);
        self.sheet.go_back(end.sheet);
        Some(end.after)
    }
}

fn no_room() -> Halt {
    let message = "The Page Header and Page Footer leave no room for the rest of the report.";
    let hint = "Make them shorter, or choose smaller margins or larger paper.";
    Halt::Failed(Box::new(Problem::error(Place::Report, message).with_hint(hint)))
}
