//! Treats a heading, a detail field, its totals and its rules as one column.
//!
//! Nothing in the report says what a column is. [`Table::of`] finds them from where objects lie, so
//! it works on any listing, an imported one too.

mod arranging;
mod changes;
mod commands;
mod finding;
mod keeping;
mod looks;
mod moving;
mod tracking;

use beryl_model::{ObjectId, SectionId, Twips};

pub(crate) use arranging::{Plan, Slot};
pub(crate) use changes::Rearrangement;
pub use commands::{Pull, Widths};
pub use looks::TableLook;
pub(crate) use tracking::ColumnDrag;

/// The columns of a report.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// The section whose fields make the columns: Details, or in a summary report a group's.
    pub section: SectionId,
    /// From the left.
    pub columns: Vec<Column>,
    /// Upright lines, each with the number of columns to its left. Those between columns are here
    /// only if every such place has one.
    rules: Vec<(ObjectId, usize)>,
    /// Lines and boxes that run across all of the columns.
    spans: Vec<ObjectId>,
    /// What shares a line with totals, and is in no column.
    labels: Vec<ObjectId>,
    /// The width between the margins.
    room: Twips,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Its object in the table's section.
    pub leader: ObjectId,
    pub headings: Vec<ObjectId>,
    /// Its totals, its rules, and what else lies in it.
    pub others: Vec<ObjectId>,
    pub left: Twips,
    pub width: Twips,
}

impl Column {
    pub fn right(&self) -> Twips {
        self.left + self.width
    }

    pub fn centre(&self) -> Twips {
        self.left + self.width / 2
    }

    pub fn members(&self) -> impl Iterator<Item = ObjectId> {
        [self.leader].into_iter().chain(self.headings.iter().chain(&self.others).copied())
    }

    /// How much of a stretch across the page lies in it.
    fn overlap(&self, left: Twips, right: Twips) -> Twips {
        (self.right().min(right) - self.left.max(left)).max(Twips::ZERO)
    }
}

impl Table {
    pub fn left(&self) -> Twips {
        self.columns.first().map_or(Twips::ZERO, |column| column.left)
    }

    pub fn right(&self) -> Twips {
        self.columns.last().map_or(Twips::ZERO, Column::right)
    }

    /// The index of the column that an object is part of.
    pub fn column_of(&self, id: ObjectId) -> Option<usize> {
        self.columns.iter().position(|column| column.members().any(|member| member == id))
    }

    /// The same, for only the objects by which a column is dragged: its field and its heading.
    pub fn column_held_by(&self, id: ObjectId) -> Option<usize> {
        self.columns.iter().position(|it| it.leader == id || it.headings.contains(&id))
    }

    /// How many columns are to the left of one that is put at `x`.
    pub fn place_at(&self, x: Twips) -> usize {
        self.columns.iter().filter(|column| column.centre() < x).count()
    }

    /// Where the column at an index begins, or after the last where the table ends.
    pub fn edge(&self, index: usize) -> Twips {
        self.columns.get(index).map_or(self.right(), |column| column.left)
    }
}
