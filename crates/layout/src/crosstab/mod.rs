//! Lays cross-tabs out: `build` writes the cells, `fit` sizes them and divides the columns, and
//! `draw` prints a part.

mod build;
mod draw;
mod fit;

use std::ops::Range;

use beryl_engine::Member;
use beryl_model::PrintLocale;
use beryl_model::{Arrangement, Format, GridLines, Line, ObjectId, Rect, Spot, Twips, Way};
use beryl_page::{Font, Rule};
use beryl_value::Value;

use crate::sections::{Body, Shown};
use crate::typefaces::Typefaces;
pub(crate) use build::CrossPlan;

/// Between the panels of a cross-tab that is too wide, where they print one below another.
const GAP: Twips = Twips(240);
/// Of each level of indented row labels.
const INDENT: Twips = Twips(200);

/// One printing of a cross-tab. Pairs are by [`Way`].
pub struct Table {
    object: ObjectId,
    /// Without its labels, which are among the entries.
    frame: Arrangement,
    /// Those that print.
    lines: [Vec<Line>; 2],
    members: [Vec<Member>; 2],
    /// Where each row and each column begins, and where the last one ends.
    edges: [Vec<Twips>; 2],
    entries: Vec<GridText>,
    /// For each row and then each column, its entry.
    slots: Vec<u32>,
    looks: Vec<Look>,
    /// By entry.
    tips: std::collections::HashMap<usize, std::sync::Arc<str>>,
    /// Every entry's, end to end.
    text: String,
    /// The columns, after the row labels, that go on each panel.
    panels: Vec<Range<usize>>,
    /// Its panels are on pages side by side.
    goes_across: bool,
    repeats_labels: bool,
    /// For each line of rows, the last line that must be on its page.
    tied_to: Vec<u32>,
    rule: Rule,
    ruled: GridLines,
    typefaces: Typefaces,
    locale: std::sync::Arc<PrintLocale>,
}

struct GridText {
    spans: [Range<u32>; 2],
    look: u32,
    text: Range<u32>,
    indent: u8,
    value: Value,
}

/// A kind of cell, as its conditional formulas have left it.
struct Look {
    spot: Spot,
    format: Format,
    /// `None` where text is not measured.
    font: Option<Font>,
}

/// A cell, for the formats that keep a cross-tab's own rows and columns.
pub struct TableCell<'a> {
    pub spot: Spot,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub indent: Twips,
    /// Its bounds are from the cross-tab's top left corner.
    pub shown: Shown<'a>,
}

/// The rows and the columns that print together, each with where it begins, and then where the last
/// one ends.
struct View {
    indexes: [Vec<usize>; 2],
    edges: [Vec<Twips>; 2],
}

impl View {
    fn rect(&self, [rows, columns]: [&Range<usize>; 2]) -> Rect {
        let top = self.edges[0][rows.start];
        let left = self.edges[1][columns.start];
        Rect {
            left,
            top,
            width: self.edges[1][columns.end] - left,
            height: self.edges[0][rows.end] - top,
        }
    }
}

impl Table {
    /// How many rows or columns it has, with those of the labels.
    pub fn count(&self, way: Way) -> usize {
        self.frame.count(way)
    }

    /// How many rows of column labels, or columns of row labels.
    pub fn heads(&self, way: Way) -> usize {
        self.frame.heads[way as usize]
    }

    pub fn size(&self, way: Way, index: usize) -> Twips {
        self.edges[way as usize][index + 1] - self.edges[way as usize][index]
    }

    /// The lines along a cell's top, right, bottom and left.
    pub fn rules(&self) -> [Option<Rule>; 4] {
        let [rows, columns] = Way::BOTH.map(|way| self.is_ruled(way).then_some(self.rule));
        [rows, columns, rows, columns]
    }

    fn is_ruled(&self, way: Way) -> bool {
        let only = if way == Way::Rows { GridLines::Horizontal } else { GridLines::Vertical };
        self.rule.style != beryl_model::LineStyle::None
            && [GridLines::All, only].contains(&self.ruled)
    }

    fn slot(&self, row: usize, column: usize) -> usize {
        self.slots[row * self.count(Way::Columns) + column] as usize
    }

    fn text_of(&self, entry: &GridText) -> &str {
        &self.text[entry.text.start as usize..entry.text.end as usize]
    }

    /// The cell that covers a row and a column. It is not placed.
    pub fn cell_at(&self, row: usize, column: usize) -> TableCell<'_> {
        let entry = &self.entries[self.slot(row, column)];
        let [rows, columns] =
            entry.spans.clone().map(|span| span.start as usize..span.end as usize);
        let Look { spot, format, .. } = &self.looks[entry.look as usize];
        let link = Some(format.hyperlink.as_str()).filter(|link| beryl_page::is_safe_link(link));
        let id = self.object;
        let text = self.text_of(entry);
        let value = &entry.value;
        let bounds = Rect::default();
        let shown = Shown {
            id,
            bounds,
            format,
            text,
            styles: &[],
            value,
            link,
            locale: &self.locale,
            body: Body::Text,
        };
        TableCell { spot: *spot, rows, columns, indent: INDENT * i32::from(entry.indent), shown }
    }

    /// Every cell in its place, with the panels one below another.
    pub fn cells(&self) -> impl Iterator<Item = TableCell<'_>> {
        (0..self.panels.len()).flat_map(move |panel| {
            let view = self.view(panel, 0..self.lines[0].len(), true);
            let place = |(spans, _): ([Range<usize>; 2], usize)| {
                let mut cell =
                    self.cell_at(view.indexes[0][spans[0].start], view.indexes[1][spans[1].start]);
                let top = (self.height() + GAP) * panel as i32;
                cell.shown.bounds = view.rect(spans.each_ref()).moved(Twips::ZERO, top);
                cell
            };
            self.regions(&view).map(place).collect::<Vec<_>>()
        })
    }

    /// Where the columns of each panel begin and end, from the cross-tab's left edge.
    pub fn column_edges(&self) -> impl Iterator<Item = Twips> {
        (0..self.panels.len())
            .flat_map(|panel| std::mem::take(&mut self.view(panel, 0..0, true).edges[1]))
    }

    /// Each meeting of an innermost row and an innermost column: their groups, and a cell for each
    /// summary.
    pub fn records(&self) -> impl Iterator<Item = (Vec<&Member>, Vec<TableCell<'_>>)> {
        let innermost = move |way: usize| {
            let depth = self.members[way].iter().map(|member| member.depth).max().unwrap_or(0);
            (0..self.lines[way].len()).filter(move |&at| {
                self.lines[way][at].path.len() == depth && !self.lines[way][at].is_calculated
            })
        };
        let columns: Vec<usize> = innermost(1).collect();
        let meetings = innermost(0)
            .flat_map(move |row| columns.clone().into_iter().map(move |column| [row, column]));
        meetings.map(move |lines| {
            let groups = |way: usize| {
                self.lines[way][lines[way]]
                    .path
                    .iter()
                    .map(move |member| &self.members[way][*member as usize])
            };
            let cell = |summary| {
                let [row, column] = self.frame.value(lines, summary);
                self.cell_at(row, column)
            };
            let summaries = self.frame.per_line[0] * self.frame.per_line[1];
            (groups(0).chain(groups(1)).collect(), (0..summaries).map(cell).collect())
        })
    }

    /// Of one panel.
    fn height(&self) -> Twips {
        self.edges[0][self.count(Way::Rows)]
    }

    fn stacked(&self) -> usize {
        if self.goes_across { 1 } else { self.panels.len() }
    }

    pub(crate) fn whole_height(&self) -> Twips {
        (self.height() + GAP) * self.stacked() as i32 - GAP
    }

    /// How many pages side by side it takes.
    pub(crate) fn pages_across(&self) -> u32 {
        if self.goes_across { self.panels.len() as u32 } else { 1 }
    }

    /// One for each line of rows, on each panel.
    pub(crate) fn pieces(&self) -> usize {
        self.stacked() * self.lines[0].len()
    }

    /// It begins early by the height of the column labels, so that a page that starts with it has
    /// room for them.
    pub(crate) fn piece(&self, index: usize) -> Range<Twips> {
        let panel = index / self.lines[0].len();
        let line = index % self.lines[0].len();
        let edge = |line| {
            (self.height() + GAP) * panel as i32 + self.edges[0][self.frame.start(Way::Rows, line)]
        };
        let labels = if line == 0 || self.repeats_labels {
            self.edges[0][self.frame.heads[0]]
        } else {
            Twips::ZERO
        };
        edge(line) - labels..edge(self.tied_to[line] as usize + 1)
    }

    fn view(&self, panel: usize, lines: Range<usize>, has_column_labels: bool) -> View {
        let rows = self.frame.start(Way::Rows, lines.start)..self.frame.start(Way::Rows, lines.end);
        let bodies = [rows, self.panels[panel].clone()];
        let heads = [has_column_labels, panel == 0 || self.repeats_labels];
        let indexes: [Vec<usize>; 2] = [0, 1].map(|way| {
            (0..self.frame.heads[way]).filter(|_| heads[way]).chain(bodies[way].clone()).collect()
        });
        let edges = Way::BOTH
            .map(|way| running(indexes[way as usize].iter().map(|index| self.size(way, *index))));
        View { indexes, edges }
    }

    /// What a view shows of each entry, as spans of its own rows and columns, in reading order.
    fn regions<'a>(
        &'a self,
        view: &'a View,
    ) -> impl Iterator<Item = ([Range<usize>; 2], usize)> + 'a {
        let [height, width] = view.indexes.each_ref().map(Vec::len);
        let at =
            |row: usize, column: usize| self.slot(view.indexes[0][row], view.indexes[1][column]);
        (0..height).flat_map(move |row| (0..width).map(move |column| (row, column))).filter_map(
            move |(row, column)| {
                let entry = at(row, column);
                if row > 0 && at(row - 1, column) == entry
                    || column > 0 && at(row, column - 1) == entry
                {
                    return None;
                }
                let bottom =
                    (row..height).find(|&below| at(below, column) != entry).unwrap_or(height);
                let right = (column..width).find(|&next| at(row, next) != entry).unwrap_or(width);
                Some(([row..bottom, column..right], entry))
            },
        )
    }
}

/// Zero, and then the sum after each size.
fn running(sizes: impl Iterator<Item = Twips>) -> Vec<Twips> {
    let sums = sizes.scan(0i32, |sum, size| {
        *sum = sum.saturating_add(size.0);
        Some(Twips(*sum))
    });
    [Twips::ZERO].into_iter().chain(sums).collect()
}
