//! Guidelines. An object is attached to one by having an edge on it, and goes where it goes.

use beryl_model::{ObjectId, Rect, Report, Twips};

use crate::snap::GRID;
use crate::{Axis, EditError, Editor, Guide, Outcome, Sheet};

impl Sheet {
    pub fn guidelines(&self, report: &Report) -> Vec<Guide> {
        let across = report.guidelines.iter().map(|&at| Guide { axis: Axis::Across, at });
        let down = report.sections().zip(&self.bands).flat_map(|((_, section), band)| {
            section
                .guidelines
                .iter()
                .filter(|&&at| at <= band.height)
                .map(|&at| Guide { axis: Axis::Down, at: band.top + at })
        });
        across.chain(down).collect()
    }

    /// Where the objects on a guideline go when it moves. One whose far edge is on another
    /// guideline is resized.
    pub(crate) fn carried(&self, report: &Report, line: Guide, to: Twips) -> Vec<(ObjectId, Rect)> {
        let axis = line.axis;
        let lines = self.guidelines(report);
        let is_held = |at: Twips| at != line.at && lines.contains(&Guide { axis, at });
        let free =
            report.objects().zip(self.rects(report)).filter(|(object, _)| !object.lock_position);
        let carry = |(_, (id, rect)): (_, (ObjectId, Rect))| {
            let (start, length) = axis.span(rect);
            let end = start + length;
            let (start, end) = match (start == line.at, end == line.at) {
                (true, _) if is_held(end) => (to.min(end - GRID), end),
                (_, true) if is_held(start) => (start, to.max(start + GRID)),
                (true, _) => (to, to + length),
                (_, true) => ((to - length).max(Twips::ZERO), to.max(length)),
                (false, false) => return None,
            };
            Some((id, axis.with_length(axis.with_start(rect, start), end - start)))
        };
        free.filter_map(carry).collect()
    }
}

impl Editor {
    /// Adds, moves or removes a guideline, and puts the objects that it carried where they were
    /// left.
    pub(crate) fn move_guideline(
        &mut self,
        sheet: &Sheet,
        from: Option<Guide>,
        to: Option<Guide>,
        carried: &[(ObjectId, Rect)],
    ) -> Outcome {
        let Some(line) = from.or(to) else { return Ok(()) };
        let places = carried.iter().filter_map(|&(id, rect)| {
            let band = sheet.band(self.report().section_of(id)?.id)?;
            Some((id, band.id, band.to_section(rect)))
        });
        let places: Vec<_> = places.collect();
        self.edit("Guideline", |draft| {
            let (lines, origin, most) = match (line.axis, sheet.band_of_line(line.at)) {
                (Axis::Down, Some(band)) => (
                    &mut draft.report.section_mut(band.id).ok_or_else(EditError::gone)?.guidelines,
                    band.top,
                    band.height,
                ),
                _ => (&mut draft.report.guidelines, Twips::ZERO, sheet.width),
            };
            lines.retain(|&at| from.is_none_or(|from| from.at != origin + at));
            lines.extend(to.map(|to| (to.at - origin).min(most).max(Twips::ZERO)));
            lines.sort();
            lines.dedup();
            draft.place(&places)
        })
    }

    pub fn remove_guidelines(&mut self) -> Outcome {
        self.change("Remove Guidelines", |report| {
            report.guidelines.clear();
            report.sections_mut().for_each(|section| section.guidelines.clear());
        })
    }
}
