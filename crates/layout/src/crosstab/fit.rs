//! Sizes a cross-tab's columns and rows to their text, and divides the columns into panels that fit
//! the page.

use std::ops::Range;

use beryl_model::{CrossTab, Line, Place, Problem, Rect, Spot, Twips, Way};
use beryl_page::FaceId;

use super::draw::Scratch;
use super::{CrossPlan, GridText, INDENT, Table, running};
use crate::sheet::{Purpose, Sheet};

/// Widths are rounded up to this, so that the printings of one cross-tab tend to line up.
const STEP: i32 = 60;
/// Words widen a column no further than this, and wrap instead.
const WIDEST_WORDS: Twips = Twips(3600);
/// A column label widens its column so as to take no more lines than about this.
const LABEL_LINES: i32 = 3;
/// Rows that belong together stay on one page if they are no taller than this.
const TALLEST_TIED: Twips = Twips(2400);

/// For each of the table's rows or columns, the design's that it is a printing of.
fn designed(tab: &CrossTab, table: &Table, way: Way) -> Vec<usize> {
    let placed = tab.design().1;
    let start = |depth| {
        let [row, column] = Way::BOTH.map(|each| if each == way { depth } else { 0 });
        let first = placed.iter().find(|it| it.spot == Spot::Value { row, column, summary: 0 });
        first.map_or(0, |it| if way == Way::Rows { it.rows.start } else { it.columns.start })
    };
    let starts: Vec<usize> = (0..=tab.levels(way).len()).map(start).collect();
    let of_line = |line: &Line| {
        starts[line.path.len()]..starts[line.path.len()] + table.frame.per_line[way as usize]
    };
    (0..table.heads(way)).chain(table.lines[way as usize].iter().flat_map(of_line)).collect()
}

fn span(entry: &GridText, way: Way) -> Range<usize> {
    entry.spans[way as usize].start as usize..entry.spans[way as usize].end as usize
}

/// Shares out what a span lacks of a size.
fn stretch(sizes: &mut [Twips], needed: Twips) {
    let lack = needed - Twips(sizes.iter().fold(0, |sum, size| size.0.saturating_add(sum)));
    let share = Twips((lack.0.max(0) as usize).div_ceil(sizes.len().max(1)) as i32);
    sizes.iter_mut().for_each(|size| *size += share);
}

impl Table {
    pub(super) fn fit(&mut self, plan: &CrossPlan, sheet: &mut Sheet) -> Result<(), FaceId> {
        let tab = &plan.tab;
        let design = plan.tab.design_sizes();
        let kinds = Way::BOTH.map(|way| designed(tab, self, way));
        let [mut heights, mut widths] =
            [0, 1].map(|way| Vec::from_iter(kinds[way].iter().map(|at| design[way][*at])));
        let natural = self
            .entries
            .iter()
            .map(|it| self.width_of(it, self.text_of(it)))
            .collect::<Result<Vec<_>, _>>()?;
        if !tab.fixed_widths {
            let mut by_kind = design[1].clone();
            let mut wide = Vec::new();
            for (entry, whole) in self.entries.iter().zip(&natural) {
                let needed = self.least_width(entry, *whole)?;
                let columns = span(entry, Way::Columns);
                let kind = &mut by_kind[kinds[1][columns.start]];
                if columns.len() > 1 {
                    wide.push((columns, needed));
                } else if needed > *kind {
                    *kind = Twips((needed.0 + STEP - 1) / STEP * STEP);
                }
            }
            widths = kinds[1].iter().map(|kind| by_kind[*kind]).collect();
            wide.into_iter().for_each(|(columns, needed)| stretch(&mut widths[columns], needed));
        }
        self.edges[1] = running(widths.into_iter());

        let mut cells = Scratch::new();
        for (entry, whole) in self.entries.iter().zip(natural) {
            let look = &self.looks[entry.look as usize];
            let rows = span(entry, Way::Rows);
            let columns = span(entry, Way::Columns);
            let Some(font) = look.font.as_ref().filter(|_| !entry.text.is_empty()) else {
                continue;
            };
            let width = self.edges[1][columns.end] - self.edges[1][columns.start];
            let grows = !tab.fixed_widths || look.format.can_grow;
            let needed = if look.format.rotation % 180 >= 45 {
                whole
            } else if whole <= width && font.sets_simply(self.text_of(entry)) {
                font.line_height()
            } else {
                let height = heights[rows.start];
                let cell =
                    self.set(&mut cells, entry, Rect { width, height, ..Rect::default() }, grows)?;
                if cell.block.overflowed && sheet.purpose == Purpose::Pages {
                    let problem = Problem::warning(
                        Place::Object(self.object),
                        "A number does not fit, and prints as ###.",
                    );
                    sheet
                        .report(problem.with_hint(
                            "Make its column wider, or let the columns fit their text.",
                        ));
                }
                cell.height
            };
            stretch(&mut heights[rows], if grows { needed } else { Twips::ZERO });
        }
        self.edges[0] = running(heights.into_iter());
        self.divide(if sheet.has_right_edge { plan.room } else { Twips(i32::MAX) }, sheet);
        self.tie(tab);
        Ok(())
    }

    /// On one line, with the space around it.
    fn width_of(&self, entry: &GridText, text: &str) -> Result<Twips, FaceId> {
        let look = &self.looks[entry.look as usize];
        let format = &look.format;
        let letters = || text.chars().take(10_000).count() as i32;
        let width = match &look.font {
            Some(font) if font.sets_simply(text) => font.width(text),
            Some(_) => self.typefaces.width(text, format, &self.locale)?,
            None => Twips((format.size * 11.0) as i32) * letters(),
        };
        let spacing = if format.letter_spacing == Twips::ZERO {
            Twips::ZERO
        } else {
            format.letter_spacing * letters()
        };
        Ok(width + spacing + format.padding * 2 + INDENT * i32::from(entry.indent) + Twips(10))
    }

    fn least_width(&self, entry: &GridText, whole: Twips) -> Result<Twips, FaceId> {
        let look = &self.looks[entry.look as usize];
        Ok(match look.spot {
            _ if look.format.rotation % 180 >= 45 => Twips::ZERO,
            Spot::Value { .. } if entry.value.as_str().is_none() => whole,
            Spot::Label(Way::Columns, _) | Spot::Total(Way::Columns, _) => {
                let mut words =
                    self.text_of(entry).split(' ').map(|word| self.width_of(entry, word));
                words
                    .try_fold(whole / LABEL_LINES, |most, word| Ok::<_, FaceId>(most.max(word?)))?
                    .min(WIDEST_WORDS)
            }
            _ => whole.min(WIDEST_WORDS),
        })
    }

    /// A line's summaries stay side by side if any panel can hold them.
    fn divide(&mut self, room: Twips, sheet: &mut Sheet) {
        let edges = &self.edges[1];
        let first = self.heads(Way::Columns);
        let end = self.count(Way::Columns);
        let mut start = first;
        let per_line = self.frame.per_line[1];
        while start < end {
            let room = room
                - if start == first || self.repeats_labels { edges[first] } else { Twips::ZERO };
            let fitting =
                start + edges[start + 1..].partition_point(|edge| *edge - edges[start] <= room);
            let whole = fitting - (fitting - first) % per_line;
            let next = if whole > start { whole } else { fitting.max(start + 1) };
            if fitting == start {
                let problem = Problem::warning(
                    Place::Object(self.object),
                    "A column runs past the right margin.",
                );
                sheet.report(
                    problem.with_hint(
                        "Move the cross-tab left, or use a smaller font or wider paper.",
                    ),
                );
            }
            self.panels.push(start..next);
            start = next;
        }
    }

    /// A total does not begin a page alone, nor end one before what it adds up.
    fn tie(&mut self, tab: &CrossTab) {
        let lines = &self.lines[0];
        let leads = |line: &Line| {
            let is_total = !line.is_calculated && line.path.len() < tab.rows.len();
            is_total.then(|| tab.total_leads(Way::Rows, line.path.len()))
        };
        let edge = |line| self.edges[0][self.frame.start(Way::Rows, line)];
        let mut tied_to: Vec<u32> = (0..lines.len() as u32).collect();
        for line in (1..lines.len()).rev() {
            let belongs =
                leads(&lines[line - 1]) == Some(true) || leads(&lines[line]) == Some(false);
            if belongs && edge(tied_to[line] as usize + 1) - edge(line - 1) <= TALLEST_TIED {
                tied_to[line - 1] = tied_to[line];
            }
        }
        self.tied_to = tied_to;
    }
}
