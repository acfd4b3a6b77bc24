//! Draws a moving edge to the edges of other objects or, failing that, to the grid.

use beryl_model::{ObjectId, Rect, Report, Twips};

use crate::{Axis, Sheet};

/// Three points: the least size of an object, and of a square of the grid until the user says
/// otherwise.
pub const GRID: Twips = Twips(60);

/// A line across the sheet: a guideline, or one that shows what an edge has snapped to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guide {
    /// The direction in which `at` is measured.
    pub axis: Axis,
    pub at: Twips,
}

/// The edges that can attract, sorted.
pub struct Magnets {
    across: Vec<Twips>,
    down: Vec<Twips>,
    section_tops: Vec<Twips>,
    pub grid: Twips,
}

impl Magnets {
    pub fn new(report: &Report, sheet: &Sheet, moving: &[ObjectId], grid: Twips) -> Magnets {
        let still: Vec<Rect> = sheet
            .rects(report)
            .into_iter()
            .filter(|(id, _)| !moving.contains(id))
            .map(|(_, rect)| rect)
            .collect();
        let section_tops: Vec<_> = sheet.bands.iter().map(|band| band.top).collect();
        let mut across: Vec<_> = still.iter().flat_map(|rect| [rect.left, rect.right()]).collect();
        across.extend([Twips::ZERO, sheet.width]);
        let mut down: Vec<_> = still.iter().flat_map(|rect| [rect.top, rect.bottom()]).collect();
        down.extend(sheet.bands.iter().flat_map(|band| [band.top, band.top + band.height]));
        for line in sheet.guidelines(report) {
            if line.axis == Axis::Across { &mut across } else { &mut down }.push(line.at);
        }
        across.extend(sheet.bands.iter().map(|band| band.width));
        across.sort();
        down.sort();
        Magnets { across, down, section_tops, grid }
    }

    /// How far to shift `edges` so that one lands on a magnet within `reach`, or else the first on
    /// the grid.
    pub fn pull(&self, axis: Axis, edges: &[Twips], reach: Twips) -> (Twips, Option<Guide>) {
        let magnets = if axis == Axis::Across { &self.across } else { &self.down };
        let candidates = edges.iter().flat_map(|&edge| {
            let after = magnets.partition_point(|&magnet| magnet < edge);
            magnets
                .iter()
                .skip(after.saturating_sub(1))
                .take(2)
                .map(move |&magnet| (magnet - edge, magnet))
        });
        if let Some((shift, at)) = candidates
            .filter(|(shift, _)| shift.abs() <= reach)
            .min_by_key(|(shift, _)| shift.abs())
        {
            return (shift, Some(Guide { axis, at }));
        }
        let edge = edges.first().copied().unwrap_or_default();
        // Each section has its own grid, from its top.
        let origin = self
            .section_tops
            .iter()
            .copied()
            .rfind(|&top| axis == Axis::Down && top <= edge)
            .unwrap_or_default();
        (origin + to_grid(edge - origin, self.grid) - edge, None)
    }
}

pub fn to_grid(length: Twips, grid: Twips) -> Twips {
    grid * (length + grid / 2).0.div_euclid(grid.0.max(1))
}
