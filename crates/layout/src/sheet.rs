//! The page that is being filled, with the problems met on it. It can go back to an earlier state.

use beryl_model::{PageSetup, Place, Problem, Rect, Twips};
use beryl_page::{Mark, Origin, Page, Point};

use crate::band::Band;
use crate::split::Part;

#[derive(Clone)]
pub(crate) struct Sheet {
    pub page: Page,
    /// False while pages are only counted.
    pub is_drawn: bool,
    pub problems: Vec<Problem>,
    body: Rect,
}

#[derive(Clone, Copy)]
pub(crate) struct SheetMark {
    items: usize,
    problems: usize,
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
    pub fn new(setup: &PageSetup) -> Sheet {
        Sheet { page: Page::new(setup.width, setup.height), is_drawn: false, problems: Vec::new(), body: setup.body() }
    }

    pub fn clear(&mut self) {
        self.page.clear();
        self.problems.clear();
    }

    pub fn mark(&self) -> SheetMark {
        SheetMark { items: self.page.items.len(), problems: self.problems.len() }
    }

    pub fn go_back(&mut self, mark: SheetMark) {
        self.page.items.truncate(mark.items);
        self.problems.truncate(mark.problems);
    }

    pub fn report(&mut self, problem: Problem) {
        list_once(&mut self.problems, problem);
    }

    pub fn draw(&mut self, band: &Band, top: Twips) {
        if self.is_drawn && band.is_shown {
            self.background(band, top, band.height);
            let at = Point { x: self.body.left, y: top };
            for cell in &band.cells {
                cell.draw(&mut self.page, band.owner, at, 0..cell.pieces(), cell.bounds.top..cell.bounds.bottom());
            }
        }
    }

    pub fn draw_part(&mut self, band: &Band, top: Twips, part: &Part) {
        if !self.is_drawn {
            return;
        }
        self.background(band, top, part.height);
        let (at, origin) =
            (Point { x: self.body.left, y: top - part.from }, Origin { object: None, owner: band.owner });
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

    fn background(&mut self, band: &Band, top: Twips, height: Twips) {
        if let Some(color) = band.format.background {
            let origin = Origin { object: None, owner: band.owner };
            self.page.push(origin, Mark::Fill(Rect { top, height, ..self.body }, color));
        }
    }
}
