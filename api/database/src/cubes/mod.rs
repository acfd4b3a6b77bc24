//! Reads an OLAP grid's cells from a cube of either kind, as a table with a record for each cell.

mod error;
mod lines;
mod members;
mod universe;

use std::collections::BTreeMap;

use beryl_http_types::server::Description;
use beryl_model::{CubeKey, CubePlace, CubeView, Way, same_name};
use beryl_query_model::query::{Constant, Explanation, Query};
use beryl_query_model::universe::{CubeMember, CubeOutline, CubePart, PathQuestion};
use beryl_value::Decimal;

pub use self::error::CubeError;
use crate::Outcome;
use crate::cell::Cell;
use crate::drivers::Each;
use lines::{Arranger, Shown};
use members::Finder;
pub(crate) use universe::UniverseCube;

/// Of one grid, with all its pages.
const MOST_CELLS: usize = 200_000;
const MOST_DIMENSIONS: usize = 16;

type Values = BTreeMap<String, Vec<Constant>>;

/// Dimensions and measures are named by their places in the outline.
pub(crate) trait Cube {
    fn outline(&mut self) -> Outcome<CubeOutline>;

    /// The name that a measure has now, if it has been renamed.
    fn renamed(&self, _measure: &str) -> Option<String> {
        None
    }

    /// Those at the top, or those under one. Each has only its caption for a path.
    fn children(&mut self, dimension: usize, parent: Option<&Node>) -> Outcome<Vec<Node>>;

    fn cells(&mut self, block: &Block) -> Outcome<Cells>;

    fn explain(&mut self, block: &Block) -> Outcome<Explanation>;

    /// For each dimension that stands at less than all of its members when it is left out, its name
    /// and that member.
    fn implied(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// What must be settled before these can be asked for together.
    fn question(
        &mut self,
        _dimensions: &[usize],
        _measures: &[usize],
    ) -> Outcome<Option<PathQuestion>> {
        Ok(None)
    }
}

#[derive(Clone)]
pub(crate) struct Node {
    pub path: String,
    pub has_children: bool,
    pub key: Key,
}

#[derive(Clone)]
pub(crate) enum Key {
    Unique(String),
    /// Its value at each level down to its own, as typed. `None` is null.
    Values(Vec<Option<String>>),
}

/// Every combination of some members, within a slice.
pub(crate) struct Block {
    pub axes: Vec<(usize, Vec<Node>)>,
    pub slices: Vec<(usize, Node)>,
    pub measures: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Cells {
    /// In the order of [`Block::place`].
    pub values: Vec<Cell<'static>>,
    /// What the server says of each that it could not work out, and that is null.
    pub failures: Vec<String>,
}

impl Block {
    pub fn len(&self) -> usize {
        self.axes
            .iter()
            .fold(self.measures.len(), |count, (_, nodes)| count.saturating_mul(nodes.len()))
    }

    /// Where the measures begin for a member of each axis. The last axis changes fastest.
    pub fn place(&self, members: impl IntoIterator<Item = usize>) -> usize {
        self.axes.iter().zip(members).fold(0, |place, ((_, nodes), at)| place * nodes.len() + at)
            * self.measures.len()
    }
}

fn position<'a>(
    mut names: impl Iterator<Item = &'a String>,
    name: &str,
    part: &'static str,
) -> Outcome<usize> {
    names
        .position(|other| same_name(other, name))
        .ok_or(CubeError::UnknownPart { part, name: name.to_owned() }.into())
}

fn measure(cube: &dyn Cube, outline: &CubeOutline, name: &str) -> Outcome<usize> {
    let renamed = cube.renamed(name);
    position(
        outline.measures.iter().map(|it| &it.field.name),
        renamed.as_deref().unwrap_or(name),
        "measure",
    )
}

/// The view's dimensions, in its order, and its measures.
fn places(
    cube: &dyn Cube,
    outline: &CubeOutline,
    view: &CubeView,
) -> Outcome<(Vec<usize>, Vec<usize>)> {
    let dimensions = view
        .dimensions
        .iter()
        .map(|axis| position(outline.dimensions.iter(), &axis.name, "dimension"));
    let dimensions = dimensions.collect::<Outcome<Vec<_>>>()?;
    if dimensions.len() > MOST_DIMENSIONS
        || (0..dimensions.len()).any(|at| dimensions[..at].contains(&dimensions[at]))
    {
        return Err(CubeError::WrongDimensions { most: MOST_DIMENSIONS }.into());
    } else if view.measures.is_empty() {
        return Err(CubeError::NoMeasure.into());
    }
    Ok((
        dimensions,
        view.measures
            .iter()
            .map(|it| measure(cube, outline, &it.field.name))
            .collect::<Outcome<_>>()?,
    ))
}

pub(crate) fn describe(cube: &mut dyn Cube, view: &CubeView) -> Outcome<Description> {
    let outline = cube.outline()?;
    let (dimensions, measures) = places(cube, &outline, view)?;
    let question = cube.question(&dimensions, &measures)?;
    let fields = if question.is_some() { Vec::new() } else { view.fields() };
    Ok(Description { fields, question, ..Description::default() })
}

pub(crate) fn members(cube: &mut dyn Cube, part: &CubePart) -> Outcome<Vec<CubeMember>> {
    let dimension = position(cube.outline()?.dimensions.iter(), &part.dimension, "dimension")?;
    let mut finder = Finder::new(cube, dimension, &part.dimension);
    let parent = (!part.member.is_empty()).then(|| finder.find(&part.member)).transpose()?;
    let member =
        |node: &Node| CubeMember { path: node.path.clone(), has_children: node.has_children };
    Ok(finder.children(parent.as_ref())?.iter().map(member).collect())
}

/// A view, with its members found.
struct Request {
    block: Block,
    /// For each of the block's axes.
    shown: Vec<Shown>,
    /// For each sort and then each filter: its measure in the block, and a member of each axis of
    /// its other way.
    keys: Vec<(usize, Vec<usize>)>,
    /// The slice, in words.
    slice: String,
}

fn request(cube: &mut dyn Cube, view: &CubeView, values: &Values) -> Outcome<Request> {
    let outline = cube.outline()?;
    let (dimensions, measures) = places(cube, &outline, view)?;
    let mut block = Block { axes: Vec::new(), slices: Vec::new(), measures };
    let wanted: Vec<&CubeKey> =
        view.sorts.iter().map(|it| &it.by).chain(view.filters.iter().map(|it| &it.by)).collect();
    let mut keys = Vec::new();
    for key in &wanted {
        let own = measure(cube, &outline, &key.measure)?;
        let index =
            block.measures.iter().position(|other| *other == own).unwrap_or(block.measures.len());
        block.measures.extend((index == block.measures.len()).then_some(own));
        keys.push((index, Vec::new()));
    }

    let mut shown = Vec::new();
    let mut slice = Vec::new();
    for place in CubePlace::SHOWN.into_iter().chain([CubePlace::Slice]) {
        for (axis, dimension) in
            view.dimensions.iter().zip(&dimensions).filter(|(axis, _)| axis.place == place)
        {
            let mut finder = Finder::new(cube, *dimension, &axis.name);
            let chosen = finder.chosen(axis, values)?;
            if place == CubePlace::Slice {
                let [only] = &chosen[..] else {
                    return Err(CubeError::WideSlice { dimension: axis.name.clone() }.into());
                };
                slice.push(format!("{}: {}", axis.name, only.path));
                block.slices.push((*dimension, only.clone()));
                continue;
            }
            let mut nodes = finder.shown(axis, &chosen)?;
            shown.push(Shown::new(axis, &nodes));
            // What a sort or a filter goes by need not be shown.
            for (key, (_, at)) in
                wanted.iter().zip(&mut keys).filter(|(key, _)| place == key.of.other().into())
            {
                let Some(node) =
                    key.at.get(&axis.name).map(|path| finder.find(path)).transpose()?
                else {
                    at.push(0);
                    continue;
                };
                at.push(
                    nodes.iter().position(|other| other.path == node.path).unwrap_or(nodes.len()),
                );
                nodes.extend((at.last() == Some(&nodes.len())).then_some(node));
            }
            block.axes.push((*dimension, nodes));
        }
    }
    let is_left_out = |(name, _): &(String, String)| {
        view.dimensions.iter().all(|axis| !same_name(&axis.name, name))
    };
    slice.extend(
        cube.implied()
            .into_iter()
            .filter(is_left_out)
            .map(|(name, member)| format!("{name}: {member}")),
    );
    if block.len() > MOST_CELLS {
        return Err(CubeError::TooManyCells { most: MOST_CELLS }.into());
    }
    Ok(Request { block, shown, keys, slice: slice.join("   ") })
}

pub(crate) fn explain(
    cube: &mut dyn Cube,
    view: &CubeView,
    values: &Values,
) -> Outcome<Explanation> {
    let block = request(cube, view, values)?.block;
    cube.explain(&block)
}

pub(crate) fn rows(
    cube: &mut dyn Cube,
    view: &CubeView,
    values: &Values,
    query: &Query,
    each: &mut Each,
) -> Outcome<()> {
    let Request { block, shown, keys, mut slice } = request(cube, view, values)?;
    let fields = view.fields();
    let names = || fields.iter().map(|field| &field.name);
    let picks = query
        .columns
        .iter()
        .map(|it| position(names(), &it.term.name, "field"))
        .collect::<Outcome<Vec<_>>>()?;
    let found = if block.len() == 0 { Cells::default() } else { cube.cells(&block)? };
    let Cells { values: cells, failures } = found;
    if let Some(first) = failures.first() {
        let note = format!("{}{} ({first})", CubeView::FAILED_CELLS, failures.len());
        slice = format!("{slice}   {note}").trim_start().to_owned();
    }
    let arranger = Arranger::new(view, &block, &shown, &keys, &cells)?;
    for (page_number, page) in (1..).zip(arranger.lines(CubePlace::Pages, &[])) {
        let [rows, columns] = Way::BOTH.map(|way| arranger.lines(way.into(), &page));
        for ((row_number, row), (column_number, column)) in
            (1..).zip(&rows).flat_map(|row| (1..).zip(&columns).map(move |it| (row, it)))
        {
            let members = || page.iter().chain(row).chain(column).copied();
            let paths = block
                .axes
                .iter()
                .zip(members())
                .map(|((_, nodes), at)| Cell::Text((&*nodes[at].path).into()));
            let record: Vec<Cell> = (paths.chain(
                [page_number, row_number, column_number]
                    .map(|it: u32| Cell::Exact(Decimal::from(it))),
            ))
            .chain([Cell::Text((&*slice).into())])
            .chain(cells[block.place(members())..][..view.measures.len()].iter().cloned())
            .collect();
            if !each(&picks.iter().map(|pick| record[*pick].clone()).collect::<Vec<_>>())? {
                return Ok(());
            }
        }
    }
    Ok(())
}
