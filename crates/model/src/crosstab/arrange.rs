//! Where each cell of a cross-tab goes. The designer and the pages share this, and differ only in
//! their lines.

use std::ops::Range;

use super::{CrossTab, Spot};
use crate::{Content, Object, Rect, Twips, Way};

/// One row or column of values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// The groups that it is in, outermost first, by numbers that tell them apart.
    pub path: Vec<u32>,
    pub is_calculated: bool,
}

/// What a label stands for: a line, or with a level, the group that the line is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heading {
    pub way: Way,
    pub line: usize,
    pub level: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Placed {
    pub spot: Spot,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub heading: Option<Heading>,
    /// How many steps its text is indented.
    pub indent: usize,
}

/// The table's rows and columns are its labels', and then so many for each line. Pairs are by
/// [`Way`].
#[derive(Clone, Debug, Default)]
pub struct Arrangement {
    /// The rows of column labels, and the columns of row labels.
    pub heads: [usize; 2],
    pub per_line: [usize; 2],
    pub lines: [usize; 2],
    pub labels: Vec<Placed>,
}

impl Arrangement {
    /// How many rows or columns the table has.
    pub fn count(&self, way: Way) -> usize {
        self.start(way, self.lines[way as usize])
    }

    /// The first row or column of a line.
    pub fn start(&self, way: Way, line: usize) -> usize {
        self.heads[way as usize] + line * self.per_line[way as usize]
    }

    /// The row and the column of a value.
    pub fn value(&self, lines: [usize; 2], summary: usize) -> [usize; 2] {
        Way::BOTH
            .map(|way| self.start(way, lines[way as usize]) + summary % self.per_line[way as usize])
    }
}

impl CrossTab {
    /// The way that a line is divided among the summaries.
    pub fn summary_way(&self) -> Way {
        if self.side_by_side { Way::Columns } else { Way::Rows }
    }

    /// Whether the total over a level comes before what it adds up.
    pub fn total_leads(&self, way: Way, level: usize) -> bool {
        self.totals_first(way) || way == Way::Rows && self.indented && level > 0
    }

    fn label_slots(&self, way: Way) -> usize {
        if way == Way::Rows && self.indented { 1 } else { self.levels(way).len().max(1) }
    }

    pub fn arrange(&self, lines: [&[Line]; 2]) -> Arrangement {
        let has_labels = |way| usize::from(self.summary_labels && self.summary_way() == way);
        let mut all = Arrangement {
            heads: Way::BOTH.map(|way| self.label_slots(way.other()) + has_labels(way.other())),
            per_line: Way::BOTH
                .map(|way| if way == self.summary_way() { self.summaries.len().max(1) } else { 1 }),
            lines: lines.map(<[Line]>::len),
            labels: Vec::new(),
        };
        let slots = self.label_slots(Way::Rows);
        for level in 0..slots {
            let columns = level..if level + 1 == slots { all.heads[1] } else { level + 1 };
            let spot = Spot::Corner(level);
            all.labels.push(Placed {
                spot,
                rows: 0..all.heads[0],
                columns,
                heading: None,
                indent: 0,
            });
        }
        for way in [Way::Columns, Way::Rows] {
            self.label(way, lines[way as usize], &mut all);
        }
        all
    }

    fn label(&self, way: Way, lines: &[Line], all: &mut Arrangement) {
        let slots = self.label_slots(way);
        let is_indented = way == Way::Rows && self.indented;
        let is_named =
            |line: &Line| line.is_calculated || line.path.len() == self.levels(way).len();
        // The groups whose labels it shares with its neighbours.
        let shared = |line: &Line| {
            if is_indented { 0 } else { line.path.len().saturating_sub(is_named(line).into()) }
        };
        for (index, line) in lines.iter().enumerate() {
            let (start, end) = (all.start(way, index), all.start(way, index + 1));
            let mut labels = Vec::new();
            for level in 0..shared(line) {
                let is_in =
                    |other: &&Line| shared(other) > level && other.path[level] == line.path[level];
                if lines[..index].last().filter(is_in).is_none() {
                    let end =
                        all.start(way, index + lines[index..].iter().take_while(is_in).count());
                    labels.push((
                        Spot::Label(way, level),
                        start..end,
                        level..level + 1,
                        Some(level),
                        0,
                    ));
                }
            }
            let depth = line.path.len();
            let level = depth.checked_sub(1).filter(|_| is_indented || is_named(line));
            let spot = level.map_or(Spot::Total(way, depth), |level| Spot::Label(way, level));
            let indent = level.filter(|_| is_indented).unwrap_or(0);
            labels.push((spot, start..end, shared(line)..slots, level, indent));
            if self.summary_labels && self.summary_way() == way {
                let label = |(summary, at)| {
                    (Spot::SummaryLabel(summary), at..at + 1, slots..slots + 1, None, 0)
                };
                labels.extend((start..end).enumerate().map(label));
            }
            all.labels.extend(labels.into_iter().map(|(spot, along, across, level, indent)| {
                let (rows, columns) =
                    if way == Way::Rows { (along, across) } else { (across, along) };
                Placed {
                    spot,
                    rows,
                    columns,
                    heading: Some(Heading { way, line: index, level }),
                    indent,
                }
            }));
        }
    }

    /// One line of each depth, as the designer shows them.
    fn designed_lines(&self, way: Way) -> Vec<Line> {
        let line = |depth: usize| Line { path: (0..depth as u32).collect(), is_calculated: false };
        let mut lines = vec![line(self.levels(way).len())];
        for level in (0..self.levels(way).len()).rev() {
            lines.insert(if self.total_leads(way, level) { 0 } else { lines.len() }, line(level));
        }
        lines
    }

    /// Each kind of cell once.
    pub fn design(&self) -> (Arrangement, Vec<Placed>) {
        let lines = Way::BOTH.map(|way| self.designed_lines(way));
        let all = self.arrange([&lines[0], &lines[1]]);
        let mut placed = all.labels.clone();
        for (row_line, row) in lines[0].iter().map(|line| line.path.len()).enumerate() {
            for (column_line, column) in lines[1].iter().map(|line| line.path.len()).enumerate() {
                for summary in 0..self.summaries.len().max(1) {
                    let [top, left] = all.value([row_line, column_line], summary);
                    let spot = Spot::Value { row, column, summary };
                    let rows = top..top + 1;
                    let columns = left..left + 1;
                    placed.push(Placed { spot, rows, columns, heading: None, indent: 0 });
                }
            }
        }
        (all, placed)
    }

    /// The heights of the design's rows and the widths of its columns: the most that a cell of its
    /// own asks for.
    pub fn design_sizes(&self) -> [Vec<Twips>; 2] {
        let (all, placed) = self.design();
        let mut sizes = Way::BOTH.map(|way| vec![None::<Twips>; all.count(way)]);
        let mut fallbacks = Way::BOTH.map(|way| vec![Twips::ZERO; all.count(way)]);
        for each in &placed {
            let own = self.cell(each.spot).map(|cell| cell.bounds);
            let usual = self.usual_size(each.spot);
            for (way, span) in [&each.rows, &each.columns]
                .into_iter()
                .enumerate()
                .filter(|(_, span)| span.len() == 1)
            {
                let side = |rect: Rect| if way == 0 { rect.height } else { rect.width };
                let size = &mut sizes[way][span.start];
                *size = (*size).max(own.map(side).filter(|side| *side > Twips::ZERO));
                fallbacks[way][span.start] = fallbacks[way][span.start].max(side(usual));
            }
        }
        let settled =
            |(size, usual): (&Option<Twips>, &Twips)| size.unwrap_or(*usual).max(Twips(60));
        [0, 1].map(|way| sizes[way].iter().zip(&fallbacks[way]).map(settled).collect())
    }

    /// The design's cells with their places in the object. A summary's label is there once for each
    /// line.
    pub fn design_rects(&self) -> Vec<(Placed, Rect)> {
        let [heights, widths] = self.design_sizes();
        let sum = |sizes: &[Twips]| sizes.iter().fold(Twips::ZERO, |sum, size| sum + *size);
        let place = |each: Placed| {
            let left = sum(&widths[..each.columns.start]);
            let width = sum(&widths[each.columns.clone()]);
            let top = sum(&heights[..each.rows.start]);
            let height = sum(&heights[each.rows.clone()]);
            (each, Rect { left, top, width, height })
        };
        self.design().1.into_iter().map(place).collect()
    }

    /// Lists every kind of cell that it has, and no other, each in its place. Gives the whole's
    /// extent.
    pub fn settle(&mut self) -> Rect {
        let rects = self.design_rects();
        let mut cells = Vec::<Object>::new();
        for (Placed { spot, .. }, bounds) in &rects {
            if cells.iter().all(|cell| cell.content != Content::Cell(*spot)) {
                let cell = self.cell(*spot).cloned().unwrap_or_else(|| self.usual_cell(*spot));
                cells.push(Object { bounds: *bounds, ..cell });
            }
        }
        self.cells = cells;
        let far = |edge: fn(Rect) -> Twips| {
            rects.iter().map(|(_, rect)| edge(*rect)).max().unwrap_or_default()
        };
        Rect { width: far(Rect::right), height: far(Rect::bottom), ..Rect::default() }
    }
}
