//! The page that is being filled, with the problems met on it. It can go back to an earlier state.

use beryl_model::{PageSetup, Place, Problem, Rect, Twips};
use beryl_page::{Mark, Origin, Page, Point};

use crate::band::Band;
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
    /// The sections on the page, kept only for a report with spans.
    printed: Option<Vec<Printed>>,
}

#[derive(Clone, Copy)]
pub(crate) struct SheetMark {
    items: usize,
    problems: usize,
    printed: usize,
}

/// Lists a problem unless its place has one as grave, so that a fault on every record is told once.
pub(crate) fn list_once(problems: &mut Vec<Problem>, problem: Problem) {
    let is_known = |known: &Problem| {
        (&known.place, known.severity, &known.hint) == (&problem.place, problem.severity, &problem.hint)
    };
    if !problems.iter().any(is_known) {
        problems.push(problem);
    }
}

impl Sheet {
    pub fn new(has_spans: bool) -> Sheet {
        let (page, is_drawn, problems, setup, lane) = Default::default();
        Sheet { purpose: Purpose::Pages, page, is_drawn, problems, setup, lane, printed: has_spans.then(Vec::new) }
    }

    pub fn clear(&mut self) {
        self.page.clear();
        self.problems.clear();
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
        }
    }

    pub fn go_back(&mut self, mark: SheetMark) {
        self.page.items.truncate(mark.items);
        self.problems.truncate(mark.problems);
        self.printed.iter_mut().for_each(|printed| printed.truncate(mark.printed));
    }

    pub fn draw_spans(&mut self, spans: &[Span]) {
        spans::draw(&mut self.page, spans, self.printed.as_deref().unwrap_or_default());
    }

    pub fn report(&mut self, problem: Problem) {
        list_once(&mut self.problems, problem);
    }

    pub fn draw(&mut self, band: &Band, top: Twips) {
        if self.is_drawn && band.is_shown {
            self.begin(band, top, band.height, [true; 2]);
            let at = Point { x: self.lane.left + band.indent, y: top };
            for cell in &band.cells {
                cell.draw(&mut self.page, band.owner, at, 0..cell.pieces(), cell.bounds.top..cell.bounds.bottom());
            }
        }
    }

    pub fn draw_part(&mut self, band: &Band, top: Twips, part: &Part) {
        if !self.is_drawn {
            return;
        }
        self.begin(band, top, part.height, [part.from == Twips::ZERO, part.is_last]);
        let (at, origin) = (
            Point { x: self.lane.left + band.indent, y: top - part.from },
            Origin { object: None, owner: band.owner, inner: 0 },
        );
        for (cell, shown) in band.cells.iter().zip(&part.cells) {
            let Some((pieces, frame)) = shown.clone() else { continue };
            let is_too_tall = pieces.clone().last().is_some_and(|last| cell.piece(last).end > part.from + part.height);
            if is_too_tall {
                let message = "The object is taller than a page, so its lower part is cut off.";
                self.report(Problem::warning(Place::Object(cell.id), message).with_hint("Make it smaller."));
                let room = Rect { left: Twips::ZERO, top, width: self.page.width, height: part.height };
                self.page.push(origin, Mark::Clip(room));
            }
            cell.draw(&mut self.page, band.owner, at, pieces, frame);
            if is_too_tall {
                self.page.push(origin, Mark::EndClip);
            }
        }
    }

    /// Draws a section's background. `ends` says whether its top and its bottom are on this page.
    fn begin(&mut self, band: &Band, top: Twips, height: Twips, ends: [bool; 2]) {
        let frame = Rect { top, height, ..self.lane };
        if let Some(color) = band.format.background {
            self.page.push(Origin { object: None, owner: band.owner, inner: 0 }, Mark::Fill(frame, color));
        }
        if let Some(printed) = &mut self.printed {
            printed.push(Printed::new(band, frame, ends, self.page.items.len()));
        }
    }
}
