//! One printing of one section, and how it grows around its objects.

use beryl_model::LocaleKey;
use beryl_model::PrintLocale;
use beryl_model::{Rect, SectionFormat, SectionId, Twips};
use beryl_page::Owner;

use crate::cell::Cell;

#[derive(Clone)]
pub(crate) struct Band {
    /// The key of the locale that its cells are for. `None` is for the section as it is written.
    pub translation: Option<LocaleKey>,
    pub locale: std::sync::Arc<PrintLocale>,
    pub section: SectionId,
    pub owner: Owner,
    /// With its conditional formulas applied.
    pub format: SectionFormat,
    /// False when it is suppressed, outright or for being blank.
    pub is_shown: bool,
    /// Zero when it is not shown.
    pub height: Twips,
    /// How far hierarchies move its objects to the right.
    pub indent: Twips,
    /// How many pages side by side its cross-tabs take; 0 without any.
    pub pages_across: u32,
    /// For an entry of a table of contents, the page that a click goes to.
    pub leads_to: Option<u32>,
    pub cells: Vec<Cell>,
}

impl Band {
    /// Makes room for the cells that have grown: what lies below one moves down, and what spans its
    /// bottom edge lengthens. The space under the lowest object stays as it was designed. With
    /// `only_straight_below`, what is wholly to one side of a cell is not moved by it.
    pub fn grow(&mut self, design_height: Twips, only_straight_below: bool) {
        let mut grown: Vec<&Cell> =
            self.cells.iter().filter(|cell| cell.height > cell.design.height).collect();
        // In Crystal a cross-tab uses up the space under it before its section grows.
        let fills_space = only_straight_below
            && !grown.is_empty()
            && grown.iter().all(|cell| cell.table().is_some());
        grown.sort_by_key(|cell| cell.design.top);
        // Each grown cell as designed, and how far its bottom edge has moved.
        let mut edges: Vec<(Rect, Twips)> = Vec::with_capacity(grown.len());
        let shift = |edges: &[(Rect, Twips)], cell: &Cell, y: Twips| {
            let is_beside = |grown: Rect| {
                grown.right() <= cell.design.left || cell.design.right() <= grown.left
            };
            // A vertical line is always beside the text that it rules off.
            let is_free =
                |grown| only_straight_below && cell.design.width > Twips::ZERO && is_beside(grown);
            let above = edges.iter().filter(|(grown, _)| grown.bottom() <= y && !is_free(*grown));
            above.map(|(_, moved)| *moved).max().unwrap_or_default()
        };
        // A cell of no height does not push itself.
        let above = |cell: &Cell| {
            if cell.height > cell.design.height && cell.design.height == Twips::ZERO {
                cell.design.top - Twips(1)
            } else {
                cell.design.top
            }
        };
        for cell in grown {
            edges.push((
                cell.design,
                shift(&edges, cell, above(cell)) + cell.height - cell.design.height,
            ));
        }
        let mut was_lowest = Twips::ZERO;
        let mut is_lowest = Twips::ZERO;
        for cell in &mut self.cells {
            cell.bounds = cell.design.moved(Twips::ZERO, shift(&edges, cell, above(cell)));
            if cell.stretches() {
                let bottom = cell.design.bottom() + shift(&edges, cell, cell.design.bottom());
                cell.bounds.height = cell.height.max(bottom - cell.bounds.top);
            }
            was_lowest = was_lowest.max(cell.design.bottom());
            is_lowest = is_lowest.max(cell.bounds.bottom());
        }
        self.height = if fills_space {
            design_height.max(is_lowest)
        } else {
            design_height + is_lowest - was_lowest
        };
    }
}
