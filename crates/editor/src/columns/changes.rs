//! The changes that a drag or a drop can make to the columns.

use beryl_model::{Content, FieldRef, Object, Rect, Twips};

use super::{Column, Plan, Slot, Table, Widths};
use crate::defaults::{FieldShape, text_width};
use crate::insert::field_format;
use crate::styles::copy_look;
use crate::{Draft, EditError, Outcome, Selection, heading_text};

/// A change to the columns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rearrangement {
    /// A column takes another place among the rest.
    Reorder {
        from: usize,
        to: usize,
    },
    /// A column goes to free room, or gets other edges. Any that it then covers move right.
    Place {
        index: usize,
        left: Twips,
        width: Twips,
    },
    Insert {
        field: FieldRef,
        at: usize,
    },
}

impl Table {
    /// Whether a stretch across the page is clear of every column but one.
    fn is_free(&self, left: Twips, right: Twips, but: Option<usize>) -> bool {
        let mut others = self.columns.iter().enumerate().filter(|(index, _)| Some(*index) != but);
        others.all(|(_, other)| other.overlap(left, right) <= Twips(30))
    }

    /// `x` is where the pointer is, and `shift` how far the drag moves the column, within the margins.
    pub(crate) fn moving(&self, index: usize, x: Twips, shift: Twips) -> Rearrangement {
        let column = &self.columns[index];
        let left = column.left + shift;
        let others = self.columns.iter().filter(|other| other.leader != column.leader);
        let to = others.filter(|other| other.centre() < x).count();
        match self.is_free(left, left + column.width, Some(index)) {
            true => Rearrangement::Place { index, left, width: column.width },
            false => Rearrangement::Reorder { from: index, to },
        }
    }

    /// `None` where a field that is dropped at `x` has room as it is.
    pub(crate) fn dropping(
        &self,
        field: &FieldRef,
        x: Twips,
        outline: Rect,
    ) -> Option<Rearrangement> {
        let is_free = self.is_free(outline.left, outline.right(), None);
        (!is_free).then(|| Rearrangement::Insert { field: field.clone(), at: self.place_at(x) })
    }
}

impl Rearrangement {
    pub fn label(&self) -> &'static str {
        match self {
            Rearrangement::Reorder { .. } | Rearrangement::Place { .. } => "Move Column",
            Rearrangement::Insert { .. } => "Insert Column",
        }
    }

    pub fn apply(&self, table: &Table, draft: &mut Draft) -> Outcome {
        let mut plan = Plan::of(table);
        let unmeasured = Widths::new();
        match *self {
            Rearrangement::Reorder { from, to } if from == to => return Ok(()),
            Rearrangement::Reorder { from, to } => {
                let slot = plan.slots.remove(from);
                plan.slots.insert(to, slot);
                plan.close_up(&draft.report, &unmeasured);
            }
            Rearrangement::Place { index, left, width } => {
                plan.slots[index].left = left;
                plan.slots[index].width = width;
                let is_wider = width > table.columns[index].width;
                let next = plan.slots.get(index + 1).map(|next| next.left).filter(|_| is_wider);
                let push = next.map_or(Twips::ZERO, |next| (left + width - next).max(Twips::ZERO));
                plan.slots[index + 1..].iter_mut().for_each(|later| later.left += push);
                plan.keep_within_margin(&draft.report, index + 1);
            }
            Rearrangement::Insert { ref field, at } => {
                let column = add_column(draft, table, field, at)?;
                draft.selection = Selection::Objects(vec![column.leader]);
                let gap = plan.slots.last().map_or(Twips::ZERO, |last| last.gap);
                plan.slots.insert(at, Slot { left: column.left, width: column.width, column, gap });
                plan.close_up(&draft.report, &unmeasured);
            }
        }
        plan.apply(draft)
    }
}

/// Adds a field and its heading, which look like their neighbours', where a column is to begin.
fn add_column(draft: &mut Draft, table: &Table, field: &FieldRef, at: usize) -> Outcome<Column> {
    let report = &draft.report;
    let neighbour = &table.columns[at.min(table.columns.len() - 1)];
    let model = report.object(neighbour.leader).ok_or_else(EditError::gone)?;
    let shape = FieldShape::of(report, field);
    let words = heading_text(field);

    let mut leader = Object::new(Content::Field(field.clone()), model.bounds);
    leader.format = field_format(report, field, table.section);
    copy_look(model, &mut leader);
    let size = leader.format.size;
    let needed = shape.width(size).max(text_width(words.chars().count().min(24), size));
    let left = table.edge(at);
    let width = needed + leader.format.padding * 2;
    leader.bounds = shape.fitted(Rect { left, width, ..model.bounds });

    let headings = [neighbour].into_iter().chain(&table.columns).map(|column| &column.headings);
    let model_heading = headings
        .filter_map(|all| all.last())
        .next()
        .and_then(|&id| Some((report.section_of(id)?.id, report.object(id)?.clone())));
    let leader = draft.add(table.section, leader)?;
    let mut headings = Vec::new();
    if let Some((section, model)) = model_heading {
        let heading = Object {
            format: beryl_model::Format { align: shape.heading_align(), ..model.format },
            style: model.style,
            heading_of: Some(leader),
            ..Object::new(Content::text(words), Rect { left, width, ..model.bounds })
        };
        headings.push(draft.add(section, heading)?);
    }
    Ok(Column { leader, headings, others: Vec::new(), left, width })
}
