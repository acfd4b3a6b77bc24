//! Where things go for one position of the pointer during a drag.

use beryl_model::{ObjectId, Rect, Report, SectionId, Twips, limits};

use crate::gesture::{Gesture, find};
use crate::snap::{GRID, to_grid};
use crate::{Axis, Feedback, Guide, Handle, Point, Pointer, Tool};

pub struct Tracker<'a> {
    pub report: &'a Report,
    pub gesture: &'a Gesture,
    pub pointer: Pointer,
    pub feedback: Feedback,
}

impl Tracker<'_> {
    fn travel(&self) -> (Twips, Twips) {
        (self.pointer.at.x - self.gesture.start.at.x, self.pointer.at.y - self.gesture.start.at.y)
    }

    /// The shift that snaps one of `edges`.
    fn snap(&mut self, axis: Axis, edges: &[Twips]) -> Twips {
        if self.pointer.free {
            return Twips::ZERO;
        }
        let (shift, guide) = self.gesture.magnets.pull(axis, edges, self.pointer.reach);
        self.feedback.guides.extend(guide);
        shift
    }

    /// Snaps a moved rectangle, and keeps it between the margins.
    fn settle(&mut self, rect: Rect, axes: [bool; 2]) -> Rect {
        let across =
            if axes[0] { self.snap(Axis::Across, &[rect.left, rect.right()]) } else { Twips::ZERO };
        let down =
            if axes[1] { self.snap(Axis::Down, &[rect.top, rect.bottom()]) } else { Twips::ZERO };
        let rect = rect.moved(across, down);
        let sheet = &self.gesture.sheet;
        let left = if axes[0] {
            rect.left.min(sheet.width - rect.width).max(Twips::ZERO)
        } else {
            rect.left
        };
        Rect { left, top: rect.top.min(sheet.height()).max(Twips::ZERO), ..rect }
    }

    pub fn shift(&mut self) {
        let Some(all) = self.gesture.rects.iter().map(|(_, rect)| *rect).reduce(Rect::union) else {
            return;
        };
        // A hand that means to go straight wanders a little, which must not shift the other axis.
        let (across, down) = self.travel();
        let axes =
            [across, down].map(|travel| self.pointer.free || travel.abs() > self.pointer.reach);
        let to =
            self.settle(all.moved(across * i32::from(axes[0]), down * i32::from(axes[1])), axes);
        let moved = self.gesture.rects.iter().map(|&(id, rect)| {
            let rect = rect.moved(to.left - all.left, to.top - all.top);
            (
                id,
                self.gesture
                    .sheet
                    .band_for(rect, self.gesture.sheet.band_of(self.report, id))
                    .map_or(rect, |band| band.to_sheet(band.to_section(rect))),
            )
        });
        self.feedback.moved = moved.collect();
    }

    pub fn resize(&mut self, id: ObjectId, handle: Handle) {
        let Some(grip) = find(&self.gesture.rects, id).map(|rect| handle.position(rect)) else {
            return;
        };
        let (mut across, mut down) = self.travel();
        if handle.x != 0 {
            across += self.snap(Axis::Across, &[grip.x + across]);
        }
        if handle.y != 0 {
            down += self.snap(Axis::Down, &[grip.y + down]);
        }
        let sheet = &self.gesture.sheet;
        let moved = self.gesture.rects.iter().map(|&(id, rect)| {
            let section_top = sheet.band_of(self.report, id).map_or(Twips::ZERO, |band| band.top);
            let (left, width) = stretch(
                rect.left,
                rect.width,
                handle.x,
                across,
                Twips::ZERO,
                sheet.width.max(rect.right()),
            );
            let (top, height) = stretch(
                rect.top,
                rect.height,
                handle.y,
                down,
                section_top,
                section_top + limits::LENGTH,
            );
            (id, Rect { left, top, width, height })
        });
        self.feedback.moved = moved.collect();
    }

    pub fn resize_section(&mut self, id: SectionId, least: Twips) {
        let Some(band) = self.gesture.sheet.band(id) else { return };
        let height = band.shown_height() + self.travel().1;
        let height =
            if self.pointer.free { height } else { to_grid(height, self.gesture.magnets.grid) };
        self.feedback.section_height = Some((id, height.min(limits::LENGTH).max(least)));
    }

    /// Where a guideline goes; `None` once it is dragged off the sheet. A horizontal one stays in
    /// its section.
    pub fn guideline(&mut self, line: Guide) -> Option<Guide> {
        let sheet = &self.gesture.sheet;
        let reach = self.pointer.reach;
        let at =
            line.at + self.pointer.at.along(line.axis) - self.gesture.start.at.along(line.axis);
        let (low, high) = match line.axis {
            Axis::Across => (Twips::ZERO, sheet.width),
            Axis::Down => {
                sheet.band_of_line(line.at).map(|band| (band.top, band.top + band.height))?
            }
        };
        let end = if line.axis == Axis::Across { sheet.width } else { sheet.height() };
        let snapped =
            if self.pointer.free { at } else { low + to_grid(at - low, self.gesture.magnets.grid) };
        (-reach * 3..=end + reach * 3)
            .contains(&at)
            .then_some(Guide { at: snapped.clamp(low, high), ..line })
    }

    pub fn draw(&mut self, tool: Tool) {
        let sheet = &self.gesture.sheet;
        let section_top =
            sheet.band_at(self.gesture.start.at.y).map_or(Twips::ZERO, |band| band.top);
        let [from, to] = [self.gesture.start.at, self.pointer.at].map(|at| Point {
            x: (at.x + self.snap(Axis::Across, &[at.x])).min(sheet.width).max(Twips::ZERO),
            y: (at.y + self.snap(Axis::Down, &[at.y])).max(section_top),
        });
        let rect = from.span(to);
        self.feedback.outline = Some(match tool {
            Tool::Line if rect.height > rect.width => {
                Rect { left: from.x, width: Twips::ZERO, ..rect }
            }
            Tool::Line => {
                Rect { top: from.y, height: Twips::ZERO, width: rect.width.max(GRID), ..rect }
            }
            Tool::Text => {
                Rect { width: rect.width.max(GRID * 6), height: rect.height.max(GRID * 4), ..rect }
            }
            Tool::Box | Tool::Place(_) | Tool::Select | Tool::Paint => {
                Rect { width: rect.width.max(GRID), height: rect.height.max(GRID), ..rect }
            }
        });
    }

    pub fn carry(&mut self, width: Twips, line_height: impl Fn(SectionId) -> Twips) {
        let at = self.pointer.at;
        let sheet = &self.gesture.sheet;
        let whole = Rect { width: sheet.width, height: sheet.height(), ..Rect::default() };
        let Some(band) = sheet.band_at(at.y).filter(|_| at.near(whole, self.pointer.reach * 4))
        else {
            return;
        };
        let height = line_height(band.id);
        let rect =
            Rect { left: at.x, top: at.y - height / 2, width: width.min(sheet.width), height };
        let rect = self.settle(rect, [true, band.height > height + GRID]);
        // Within the section where it fits, so that a drop on a one-line section does not make it
        // taller.
        let lowest = band.top + (band.height - height).max(Twips::ZERO);
        let top =
            if band.height > height + GRID { rect.top.clamp(band.top, lowest) } else { band.top };
        self.feedback.outline = Some(Rect { top, ..rect });
    }
}

/// Moves one end of a span, within limits. A span of no length, as a line has, stays so.
fn stretch(
    start: Twips,
    length: Twips,
    end: i8,
    by: Twips,
    low: Twips,
    high: Twips,
) -> (Twips, Twips) {
    match end {
        _ if length == Twips::ZERO => (start, length),
        -1 => {
            let new = (start + by).min(start + length - GRID).max(low);
            (new, start + length - new)
        }
        1 => (start, (length + by).min(high - start).max(GRID)),
        _ => (start, length),
    }
}
