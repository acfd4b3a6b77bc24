//! Draws the part of a cross-tab that one page shows.

use std::collections::HashMap;
use std::ops::Range;

use beryl_model::{Color, Rect, Spot, Twips, Way};
use beryl_page::{FaceId, Mark, Origin, Owner, Page, Point, link_to};
use beryl_value::Kind;

use super::{GridText, INDENT, Table, View};
use crate::cell::{Cell, Shape};

/// A text object for each look, to set its entries in.
pub(super) type Scratch = HashMap<u32, Cell>;

impl Table {
    pub(super) fn set<'a>(
        &self,
        scratch: &'a mut Scratch,
        entry: &GridText,
        bounds: Rect,
        can_grow: bool,
    ) -> Result<&'a mut Cell, FaceId> {
        let cell = scratch.entry(entry.look).or_insert_with(|| {
            let look = &self.looks[entry.look as usize];
            let mut cell = Cell::new(self.object, Shape::Text, look.format.clone(), bounds);
            (cell.font, cell.link) = (look.font.clone(), link_to(&look.format.hyperlink));
            (cell.format.background, cell.format.shadow, cell.format.suppress) =
                (None, false, false);
            cell
        });
        let indent = (INDENT * i32::from(entry.indent)).min(bounds.width);
        let bounds = Rect { left: bounds.left + indent, width: bounds.width - indent, ..bounds };
        (cell.design, cell.bounds, cell.height, cell.format.can_grow) =
            (bounds, bounds, bounds.height, can_grow);
        cell.block.clear();
        cell.block.text.push_str(self.text_of(entry));
        cell.block.note(0, &entry.value);
        let is_value = matches!(self.looks[entry.look as usize].spot, Spot::Value { .. });
        cell.set_text(
            &self.typefaces,
            &self.locale,
            is_value && entry.value.kind().is_none_or(Kind::is_numeric),
            false,
        )?;
        Ok(cell)
    }

    /// `corner` is the cross-tab's own, which is above the page when it goes on from another.
    pub(crate) fn draw(
        &self,
        page: &mut Page,
        origin: Origin,
        corner: Point,
        pieces: Range<usize>,
        across: usize,
    ) {
        let count = self.lines[0].len();
        let mut piece = pieces.start;
        let mut scratch = Scratch::new();
        while piece < pieces.end && across < self.pages_across() as usize {
            let panel = piece / count + across;
            let first = piece % count;
            let lines = first..count.min(first + pieces.end - piece);
            let view = self.view(panel, lines.clone(), first == 0 || self.repeats_labels);
            self.draw_view(
                page,
                origin,
                Point { y: corner.y + self.piece(piece).start, ..corner },
                &view,
                &mut scratch,
            );
            piece += lines.len();
        }
    }

    /// Fills go first and borders last, so that no cell covers its neighbour's line.
    fn draw_view(
        &self,
        page: &mut Page,
        origin: Origin,
        at: Point,
        view: &View,
        scratch: &mut Scratch,
    ) {
        let regions: Vec<_> =
            self.regions(view).map(|(spans, entry)| (spans, &self.entries[entry])).collect();
        let rect = |spans: &[Range<usize>; 2]| view.rect(spans.each_ref()).moved(at.x, at.y);
        let mut fills: Vec<(Rect, Color)> = Vec::new();
        for (spans, entry) in &regions {
            let (Some(color), rect) =
                (self.looks[entry.look as usize].format.background, rect(spans))
            else {
                continue;
            };
            match fills.last_mut() {
                // Readers show a seam between two fills.
                Some((last, same))
                    if *same == color
                        && (last.top, last.height, last.right())
                            == (rect.top, rect.height, rect.left) =>
                {
                    last.width += rect.width
                }
                _ => fills.push((rect, color)),
            }
        }
        fills.into_iter().for_each(|(rect, color)| page.push(origin, Mark::Fill(rect, color)));
        Way::BOTH
            .into_iter()
            .filter(|way| self.is_ruled(*way))
            .for_each(|way| self.rule_off(page, origin, at, view, way));
        for (spans, entry) in &regions {
            // Every face was loaded while the cross-tab was fitted.
            let Ok(cell) = self.set(scratch, entry, rect(spans), false) else { continue };
            let is_label = !matches!(self.looks[entry.look as usize].spot, Spot::Value { .. });
            let owner =
                Owner::Cell { row: spans[0].start as u32, column: spans[1].start as u16, is_label };
            let inner = page.inside(origin, Origin { owner, ..origin });
            cell.draw(
                page,
                inner,
                Point::default(),
                0..cell.pieces(),
                cell.bounds.top..cell.bounds.bottom(),
            );
        }
        for (spans, entry) in self.regions(view).take_while(|_| !self.tips.is_empty()) {
            self.tips
                .get(&entry)
                .into_iter()
                .for_each(|tip| page.push(origin, Mark::Tip(rect(&spans), tip.clone())));
        }
    }

    /// Draws the lines between rows, or between columns, each as long as no cell lies across it.
    fn rule_off(&self, page: &mut Page, origin: Origin, at: Point, view: &View, way: Way) {
        let own = way as usize;
        let other = way.other() as usize;
        let entry = |index: usize, along: usize| {
            let [row, column] = if way == Way::Rows { [index, along] } else { [along, index] };
            self.slot(view.indexes[0][row], view.indexes[1][column])
        };
        let point = |edge: Twips, along: usize| {
            let [y, x] = if way == Way::Rows {
                [edge, view.edges[other][along]]
            } else {
                [view.edges[other][along], edge]
            };
            Point { x: x + at.x, y: y + at.y }
        };
        let places: Vec<usize> = (0..view.indexes[other].len()).collect();
        for (index, edge) in view.edges[own].iter().enumerate() {
            let is_outer = index == 0 || index == view.indexes[own].len();
            let parts = |along: usize| is_outer || entry(index - 1, along) != entry(index, along);
            for run in places.chunk_by(|a, b| parts(*a) == parts(*b)).filter(|run| parts(run[0])) {
                page.line(
                    origin,
                    point(*edge, run[0]),
                    point(*edge, run[0] + run.len()),
                    self.rule,
                );
            }
        }
    }
}
