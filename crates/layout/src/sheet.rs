//! The page that is being filled, with the problems met on it. It can go back to an earlier state.

use std::ops::Range;

use beryl_model::{PageSetup, Place, Problem, Rect, Twips};
use beryl_page::{Mark, Origin, Owner, Page, Point};

use crate::band::Band;
use crate::cell::Cell;
use crate::spans::{self, Printed, Span};
use crate::split::Part;

/// What sections are composed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Pages,
    /// Objects keep their values and all of their text.
    Document,
    /// The same, and text is not measured.
    Data,
}

#[derive(Clone)]
pub(crate) struct Sheet {
    pub purpose: Purpose,
    pub page: Page,
    /// False while pages are only counted.
    pub is_drawn: bool,
    pub problems: Vec<Problem>,
    /// This page's, which its first section and the margins' formulas decide.
    pub setup: PageSetup,
    /// The left edge and width of what is drawn next: the body's, or a column's.
    pub lane: Rect,
    /// False where a cross-tab can be as wide as it likes.
    pub has_right_edge: bool,
    /// False in a subreport, and where there are no pages.
    pub can_go_across: bool,
    /// Which of the pages side by side this is, from 0, and how many its cross-tabs take.
    pub across: u32,
    pub pages_across: u32,
    /// It is the back of a sheet.
    pub is_left_hand: bool,
    /// The sections on the page, kept only for a report with spans.
    printed: Option<Vec<Printed>>,
}

#[derive(Clone, Copy)]
pub(crate) struct SheetMark {
    items: usize,
    problems: usize,
    printed: usize,
    pages_across: u32,
}

/// Lists a problem unless its place has one as grave, so that a fault on every record is told once.
pub(crate) fn list_once(problems: &mut Vec<Problem>, problem: Problem) {
    let is_known = |known: &Problem| {
        (&known.place, known.severity, &known.hint)
            == (&problem.place, problem.severity, &problem.hint)
    };
    if !problems.iter().any(is_known) {
        problems.push(problem);
    }
}

impl Sheet {
    pub fn new(has_spans: bool) -> Sheet {
        let purpose = Purpose::Pages;
        let has_right_edge = true;
        let printed = has_spans.then(Vec::new);
        Sheet {
            purpose,
            page: Default::default(),
            is_drawn: Default::default(),
            problems: Default::default(),
            setup: Default::default(),
            lane: Default::default(),
            has_right_edge,
            can_go_across: Default::default(),
            across: Default::default(),
            pages_across: Default::default(),
            is_left_hand: false,
            printed,
        }
    }

    pub fn clear(&mut self) {
        self.page.clear();
        self.problems.clear();
        self.pages_across = 1;
        self.printed.iter_mut().for_each(Vec::clear);
    }

    pub fn set_up(&mut self, setup: PageSetup) {
        (self.page.width, self.page.height) = (setup.width, setup.height);
        (self.setup, self.lane) = (setup, setup.body());
    }

    pub fn mark(&self) -> SheetMark {
        SheetMark {
            items: self.page.items.len(),
            problems: self.problems.len(),
            printed: self.printed.as_ref().map_or(0, Vec::len),
            pages_across: self.pages_across,
        }
    }

    pub fn go_back(&mut self, mark: SheetMark) {
        self.page.items.truncate(mark.items);
        self.problems.truncate(mark.problems);
        self.pages_across = mark.pages_across;
        self.printed.iter_mut().for_each(|printed| printed.truncate(mark.printed));
    }

    pub fn draw_spans(&mut self, spans: &[Span]) {
        let printed = self.printed.as_deref().filter(|_| self.across == 0);
        spans::draw(&mut self.page, spans, printed.unwrap_or_default());
    }

    pub fn report(&mut self, problem: Problem) {
        list_once(&mut self.problems, problem);
    }

    pub fn draw(&mut self, band: &Band, top: Twips) {
        self.pages_across = self.pages_across.max(band.pages_across);
        if self.is_drawn && band.is_shown {
            self.begin(band, top, band.height, [true; 2]);
            let at = Point { x: self.lane.left + band.indent, y: top };
            for cell in &band.cells {
                self.draw_cell(
                    cell,
                    band.owner,
                    at,
                    0..cell.pieces(),
                    cell.bounds.top..cell.bounds.bottom(),
                );
            }
            self.link(band, top, band.height);
        }
    }

    pub fn draw_part(&mut self, band: &Band, top: Twips, part: &Part) {
        let cells = band.cells.iter().zip(&part.cells);
        for (cell, _) in
            cells.filter(|(_, shown)| shown.as_ref().is_some_and(|(pieces, _)| !pieces.is_empty()))
        {
            self.pages_across =
                self.pages_across.max(cell.table().map_or(1, |table| table.pages_across()));
        }
        if !self.is_drawn {
            return;
        }
        self.begin(band, top, part.height, [part.from == Twips::ZERO, part.is_last]);
        let at = Point { x: self.lane.left + band.indent, y: top - part.from };
        let origin = Origin { object: None, owner: band.owner, inner: 0 };
        for (cell, shown) in band.cells.iter().zip(&part.cells) {
            let Some((pieces, frame)) = shown.clone() else { continue };
            let is_too_tall = pieces
                .clone()
                .last()
                .is_some_and(|last| cell.piece(last).end > part.from + part.height);
            if is_too_tall {
                let message = "The object is taller than a page, so its lower part is cut off.";
                self.report(
                    Problem::warning(Place::Object(cell.id), message).with_hint("Make it smaller."),
                );
                let room =
                    Rect { left: Twips::ZERO, top, width: self.page.width, height: part.height };
                self.page.push(origin, Mark::Clip(room));
            }
            self.draw_cell(cell, band.owner, at, pieces, frame);
            if is_too_tall {
                self.page.push(origin, Mark::EndClip);
            }
        }
        self.link(band, top, part.height);
    }

    /// Lays an entry's link over what it has drawn.
    fn link(&mut self, band: &Band, top: Twips, height: Twips) {
        if let Some(sheet) = band.leads_to {
            let origin = Origin { object: None, owner: band.owner, inner: 0 };
            let frame = Rect { top, height, ..self.lane };
            self.page.push(origin, Mark::Link(frame, beryl_page::link_to_page(sheet)));
        }
    }

    #[inline]
    fn draw_cell(
        &mut self,
        cell: &Cell,
        owner: Owner,
        at: Point,
        pieces: Range<usize>,
        frame: Range<Twips>,
    ) {
        let origin = Origin { object: Some(cell.id), owner, inner: 0 };
        match cell.table() {
            Some(table)
                if self.across == 0 || table.pages_across() > 1 || cell.format.repeat_across =>
            {
                let corner = Point { x: at.x + cell.bounds.left, y: at.y + cell.bounds.top };
                let across = if table.pages_across() > 1 { self.across as usize } else { 0 };
                table.draw(&mut self.page, origin, corner, pieces, across);
            }
            None if self.across == 0 || cell.format.repeat_across => {
                cell.draw(&mut self.page, origin, at, pieces, frame)
            }
            _ => {}
        }
    }

    /// Draws a section's background. `ends` says whether its top and its bottom are on this page.
    fn begin(&mut self, band: &Band, top: Twips, height: Twips, ends: [bool; 2]) {
        let frame = Rect { top, height, ..self.lane };
        if self.across > 0 && band.cells.iter().all(|cell| !cell.format.repeat_across) {
            return;
        }
        if let Some(color) = band.format.background {
            self.page.push(
                Origin { object: None, owner: band.owner, inner: 0 },
                Mark::Fill(frame, color),
            );
        }
        if let Some(printed) = &mut self.printed {
            printed.push(Printed::new(band, frame, ends, self.page.items.len()));
        }
    }
}
