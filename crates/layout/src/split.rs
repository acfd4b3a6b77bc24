//! Cuts a band between pages, so that each line of text prints once and objects keep their places.

use std::ops::Range;

use beryl_model::Twips;

use crate::band::Band;
use crate::cell::Cell;

/// How much of a band has printed.
#[derive(Clone)]
pub(crate) struct Split {
    /// Where in the band the next page begins: at the highest piece that is left.
    from: Twips,
    /// Where the page before ended, which can be higher or lower. `None` before the first.
    cut: Option<Twips>,
    /// For each cell, the pieces that have printed.
    printed: Vec<usize>,
}

/// What one page shows of a band.
#[derive(Clone)]
pub(crate) struct Part {
    pub from: Twips,
    pub height: Twips,
    /// For each cell that shows, its pieces and the extent of its frame.
    pub cells: Vec<Option<(Range<usize>, Range<Twips>)>>,
    pub is_last: bool,
}

impl Part {
    /// It and the part that follows it, as one.
    pub fn joined(mut self, next: Part) -> Part {
        for (own, later) in self.cells.iter_mut().zip(next.cells) {
            match (own.as_mut(), later) {
                (Some(own), Some(later)) => (own.0.end, own.1.end) = (later.0.end, later.1.end),
                (None, later) => *own = later,
                (Some(_), None) => {}
            }
        }
        Part { height: next.from + next.height - self.from, is_last: next.is_last, ..self }
    }
}

impl Split {
    pub fn new(band: &Band) -> Split {
        Split { from: Twips::ZERO, cut: None, printed: vec![0; band.cells.len()] }
    }

    /// Whether anything would print in this much room.
    pub fn can_begin(&self, band: &Band, room: Twips) -> bool {
        let has_content = |cell: &&Cell| cell.pieces() > 0 && cell.bounds.height > Twips::ZERO;
        band.cells.iter().filter(has_content).any(|cell| cell.piece(0).end <= room)
    }

    /// Takes what fits. On a fresh page that includes a piece that no page would hold, so that
    /// layout moves on.
    pub fn take(&mut self, band: &Band, room: Twips, is_fresh: bool) -> Part {
        let from = self.from;
        let cut = self.from + room;
        let fits = |piece: Range<Twips>| {
            piece.end <= cut
                || is_fresh && piece.end - piece.start > room && piece.start < from + room / 4
        };
        let mut taken = Vec::with_capacity(band.cells.len());
        let mut next = None::<Twips>;
        for (cell, printed) in band.cells.iter().zip(&mut self.printed) {
            let first = *printed;
            *printed += (first..cell.pieces()).take_while(|&index| fits(cell.piece(index))).count();
            taken.push(first..*printed);
            let waiting = match cell.pieces() {
                0 if !cell.is_blank() && cell.bounds.top >= cut => Some(cell.bounds.top),
                pieces if *printed < pieces => Some(cell.piece(*printed).start),
                _ => None,
            };
            next = next.into_iter().chain(waiting).min();
        }

        let cells = band.cells.iter().zip(taken).map(|(cell, pieces)| {
            let (top, bottom) = (cell.bounds.top, cell.bounds.bottom());
            let has_ended = self.cut.is_some_and(|before| bottom <= before.max(from));
            let has_yet_to_begin =
                top >= cut || bottom > cut && next.is_some_and(|next| top >= next);
            let shows = !pieces.is_empty() || !has_ended && !has_yet_to_begin;
            shows.then(|| (pieces, top.max(from)..bottom.min(cut)))
        });
        let part = Part {
            from,
            height: room.min(band.height - from),
            cells: cells.collect(),
            is_last: next.is_none(),
        };
        (self.from, self.cut) = (next.unwrap_or(cut), Some(cut));
        part
    }
}
