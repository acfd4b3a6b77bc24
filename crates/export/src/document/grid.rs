//! Fits objects, which may stand anywhere and overlap, into cells that never do.

use std::collections::BTreeSet;
use std::ops::Range;

use beryl_engine::Position;
use beryl_layout::Printed;
use beryl_model::{AreaKind, Color, Content, Rect, Report, Twips};
use beryl_page::Rule;

use super::Part;
use super::tiles::{Paint, Tile, Tiles};

/// Edges nearer to each other than these are one.
const NEAR_ACROSS: Twips = Twips(45);
const NEAR_DOWN: Twips = Twips(75);

/// The columns, which all sections share.
pub(super) struct Grid {
    pub edges: Vec<Twips>,
}

/// One section.
pub(super) struct Table<'a> {
    pub position: Position,
    pub heights: Vec<Twips>,
    pub width: usize,
    /// It heads what follows, and is not to end a page.
    pub keeps_with_next: bool,
    /// Each with its rows and columns.
    tiles: Vec<(Tile<'a>, Range<usize>, Range<usize>)>,
    slots: Vec<Slot>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Slot {
    tile: Option<usize>,
    pub fill: Option<Color>,
    /// Top, right, bottom and left.
    pub borders: [Option<Rule>; 4],
}

/// A tile's part of a row, or a run of empty slots that look the same.
pub(super) struct Cell<'a> {
    pub tile: Option<&'a Tile<'a>>,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub fill: Option<Color>,
    pub borders: [Option<Rule>; 4],
}

/// From zero to `end`, with no two nearer than `near` unless those two are.
fn edges(mut all: Vec<Twips>, end: Twips, near: Twips) -> Vec<Twips> {
    all.retain(|edge| *edge > Twips::ZERO && *edge < end - near);
    all.push(Twips::ZERO);
    all.sort_unstable();
    all.dedup_by(|later, kept| *later - *kept <= near);
    all.push(end);
    all
}

fn nearest(edges: &[Twips], at: Twips) -> usize {
    let after = edges.partition_point(|edge| *edge < at).clamp(1, edges.len() - 1);
    if at - edges[after - 1] <= edges[after] - at { after - 1 } else { after }
}

/// At least one.
fn between(edges: &[Twips], from: Twips, to: Twips) -> Range<usize> {
    let start = nearest(edges, from).min(edges.len() - 2);
    start..nearest(edges, to).max(start + 1)
}

fn sides(report: &Report, left: Twips, takes: &dyn Fn(AreaKind) -> bool, all: &mut Vec<Twips>) {
    let sections =
        report.sections().filter(|(area, section)| takes(*area) && !section.format.suppress);
    for object in sections
        .flat_map(|(_, section)| &section.objects)
        .filter(|object| object.cross_tab().is_none())
    {
        all.extend([left + object.bounds.left, left + object.bounds.right()]);
        if let Content::Subreport(subreport) = &object.content {
            sides(&subreport.report, left + object.bounds.left, &|_| true, all);
        }
    }
}

impl Grid {
    /// `printed` has the edges of the cross-tabs' columns. Titles and page numbers do not divide
    /// those.
    pub fn new(report: &Report, printed: &BTreeSet<Twips>, most_columns: usize) -> Grid {
        let mut all = Vec::new();
        let is_listing = |area: AreaKind| area == AreaKind::Details;
        sides(report, Twips::ZERO, &|area| !is_listing(area), &mut all);
        all.retain(|edge| {
            printed.first().is_none_or(|first| edge < first) || printed.last() < Some(edge)
        });
        sides(report, Twips::ZERO, &is_listing, &mut all);
        all.extend(printed);
        let end = all.iter().copied().fold(report.page.body().width.max(Twips(1)), Twips::max);
        let mut tries = (1..).map(|times| edges(all.clone(), end, NEAR_ACROSS * times));
        Grid { edges: tries.find(|edges| edges.len() <= most_columns + 1).unwrap_or_default() }
    }

    pub fn widths(&self) -> Vec<Twips> {
        self.edges.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    pub fn table<'a>(&self, report: &Report, section: &Printed<'a>, part: Part) -> Table<'a> {
        let width = self.edges.len() - 1;
        let keeps_with_next = matches!(section.position.area, AreaKind::GroupHeader(_));
        let mut found = Tiles { tiles: Vec::new(), paints: Vec::new(), part };
        found.add(report, section, Rect::new(0, 0, self.edges[width].0, section.height.0), true);
        if section.height == Twips::ZERO && found.tiles.is_empty() {
            return Table {
                position: section.position,
                heights: Vec::new(),
                width,
                keeps_with_next,
                tiles: Vec::new(),
                slots: Vec::new(),
            };
        }
        let rects = found
            .tiles
            .iter()
            .map(|tile| tile.rect)
            .chain(found.paints.iter().map(|paint| paint.rect));
        let down = edges(
            rects.flat_map(|rect| [rect.top, rect.bottom()]).collect(),
            section.height,
            NEAR_DOWN,
        );
        let heights: Vec<Twips> = down.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut table = Table {
            position: section.position,
            slots: vec![Slot::default(); heights.len() * width],
            heights,
            width,
            keeps_with_next,
            tiles: Vec::new(),
        };
        found.paints.iter().for_each(|paint| table.paint(paint, &self.edges, &down));
        // Each takes one slot before any spreads, so that a wide object cannot push a narrow one
        // out.
        for tile in found.tiles {
            let rect = tile.rect;
            table.anchor(
                tile,
                between(&down, rect.top, rect.bottom()),
                between(&self.edges, rect.left, rect.right()),
            );
        }
        (0..table.tiles.len()).for_each(|index| table.spread(index));
        table
    }
}

impl<'a> Table<'a> {
    pub fn is_blank(&self) -> bool {
        self.tiles.is_empty()
    }

    pub fn slot(&self, row: usize, column: usize) -> &Slot {
        &self.slots[row * self.width + column]
    }

    fn paint(&mut self, Paint { rect, fill, borders }: &Paint, across: &[Twips], down: &[Twips]) {
        let rows = between(down, rect.top, rect.bottom());
        let columns = between(across, rect.left, rect.right());
        let mut borders = *borders;
        // A line along the last edge has no slot after it.
        if rect.height == Twips::ZERO && nearest(down, rect.top) == rows.end {
            borders.swap(0, 2);
        } else if rect.width == Twips::ZERO && nearest(across, rect.left) == columns.end {
            borders.swap(1, 3);
        }
        for row in rows.clone() {
            for column in columns.clone() {
                let slot = &mut self.slots[row * self.width + column];
                let is_edge = [
                    row == rows.start,
                    column + 1 == columns.end,
                    row + 1 == rows.end,
                    column == columns.start,
                ];
                slot.fill = fill.or(slot.fill);
                (0..4)
                    .filter(|side| is_edge[*side])
                    .for_each(|side| slot.borders[side] = borders[side].or(slot.borders[side]));
            }
        }
    }

    /// An object that finds every slot of its own taken gets a new row.
    fn anchor(&mut self, tile: Tile<'a>, rows: Range<usize>, columns: Range<usize>) {
        let mut places =
            rows.clone().flat_map(|row| columns.clone().map(move |column| (row, column)));
        let (row, column) = places
            .find(|(row, column)| self.slot(*row, *column).tile.is_none())
            .unwrap_or_else(|| {
                self.heights.push(tile.rect.height);
                self.slots.resize(self.heights.len() * self.width, Slot::default());
                (self.heights.len() - 1, columns.start)
            });
        self.slots[row * self.width + column].tile = Some(self.tiles.len());
        self.tiles.push((tile, row..rows.end.max(row + 1), column..columns.end));
    }

    fn spread(&mut self, index: usize) {
        let (mut rows, mut columns) = (self.tiles[index].1.clone(), self.tiles[index].2.clone());
        let is_taken =
            |row, column| self.slot(row, column).tile.is_some_and(|other| other != index);
        columns.end =
            columns.clone().find(|column| is_taken(rows.start, *column)).unwrap_or(columns.end);
        rows.end = rows
            .clone()
            .find(|row| columns.clone().any(|column| is_taken(*row, column)))
            .unwrap_or(rows.end);
        for row in rows.clone() {
            self.slots[row * self.width..][columns.clone()]
                .iter_mut()
                .for_each(|slot| slot.tile = Some(index));
        }
        (self.tiles[index].1, self.tiles[index].2) = (rows, columns);
    }

    /// From left to right, with those that began in a row above.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        let is_one = |a: &Slot, b: &Slot| {
            a.tile == b.tile
                && (a.tile.is_some() || a == b && a.borders[1].or(a.borders[3]).is_none())
        };
        self.slots[row * self.width..][..self.width].chunk_by(is_one).scan(0, move |start, run| {
            let columns = *start..*start + run.len();
            *start = columns.end;
            let placed = run[0].tile.map(|index| &self.tiles[index]);
            let rows = placed.map_or(row..row + 1, |(_, rows, _)| rows.clone());
            let first = self.slot(rows.start, columns.start);
            let last = self.slot(rows.end - 1, columns.end - 1);
            let borders = [first.borders[0], last.borders[1], last.borders[2], first.borders[3]];
            Some(Cell {
                tile: placed.map(|(tile, ..)| tile),
                rows,
                columns,
                fill: first.fill,
                borders,
            })
        })
    }
}
