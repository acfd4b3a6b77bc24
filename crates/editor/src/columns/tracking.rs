//! Follows a gesture on the sheet that changes the columns, and shows what a release would do.

use beryl_model::{FieldRef, ObjectId, Rect, Report, SectionId};

use super::{Rearrangement, Table};
use crate::gesture::{Action, Gesture, find};
use crate::{Draft, Feedback, Pointer, Selection, Sheet};

/// The columns during a gesture.
pub(crate) struct ColumnDrag {
    pub table: Table,
    /// What a release would do, and how that looks.
    pub pending: Option<(Rearrangement, Feedback)>,
}

impl Gesture {
    /// Replaces the feedback for a single object, if the gesture now works on its whole column.
    pub(crate) fn track_columns(&mut self, report: &Report, pointer: Pointer) {
        let Some(mut columns) = self.columns.take() else { return };
        let change = self.rearrangement(&columns.table, report, pointer).filter(|_| !pointer.alone);
        let known = columns.pending.take().filter(|(known, _)| Some(known) == change.as_ref());
        columns.pending = known.or_else(|| {
            let shown = shown(change.as_ref()?, &columns.table, report, &self.sheet);
            Some((change?, shown))
        });

        if let Some((change, shown)) = &columns.pending {
            let is_snapped = matches!(change, Rearrangement::Place { .. });
            let guides = if is_snapped { self.feedback.guides.clone() } else { Vec::new() };
            self.feedback = Feedback { guides, ..shown.clone() };
        }
        self.columns = Some(columns);
    }

    fn rearrangement(
        &self,
        table: &Table,
        report: &Report,
        pointer: Pointer,
    ) -> Option<Rearrangement> {
        let edges = |id: ObjectId| find(&self.rects, id).zip(find(&self.feedback.moved, id));
        match &self.action {
            Action::Move(id) => {
                let index = table.column_held_by(*id)?;
                let (old, new) = edges(*id)?;
                let stays_in_line = (new.top - old.top).abs() * 2 < old.height;
                let goes_across = (pointer.at.x - self.start.at.x).abs() > pointer.reach;
                (stays_in_line && goes_across)
                    .then(|| table.moving(index, pointer.at.x, new.left - old.left))
            }
            Action::Resize(id, handle) if handle.y == 0 => {
                let index = table.column_held_by(*id)?;
                let (old, new) = edges(*id)?;
                let column = &table.columns[index];
                let width = column.width + new.width - old.width;
                (width >= crate::GRID).then_some(Rearrangement::Place {
                    index,
                    left: column.left + new.left - old.left,
                    width,
                })
            }
            Action::Carry(field, _) => {
                let outline = self.feedback.outline?;
                let is_listed = !matches!(field, FieldRef::Parameter(_) | FieldRef::GroupName(_));
                let is_over_table = self.lines_of(table, report).any(|(section, line)| {
                    self.sheet.band_for(outline, None).is_some_and(|band| band.id == section)
                        && outline.top < line.bottom()
                        && line.top < outline.bottom()
                });
                table.dropping(field, pointer.at.x, outline).filter(|_| is_listed && is_over_table)
            }
            _ => None,
        }
    }

    /// The fields and the headings of the columns, on the sheet.
    fn lines_of(&self, table: &Table, report: &Report) -> impl Iterator<Item = (SectionId, Rect)> {
        let held = table.columns.iter().flat_map(|it| [&it.leader].into_iter().chain(&it.headings));
        held.filter_map(move |&id| {
            let band = self.sheet.band(report.section_of(id)?.id)?;
            Some((band.id, band.to_sheet(report.object(id)?.bounds)))
        })
    }
}

/// Nothing moves for a change that would be refused.
fn shown(change: &Rearrangement, table: &Table, report: &Report, sheet: &Sheet) -> Feedback {
    let mut draft = Draft { report: report.clone(), selection: Selection::Nothing };
    if change.apply(table, &mut draft).is_err() {
        return Feedback::default();
    }
    let old = sheet.rects(report);
    let new = sheet.rects(&draft.report);
    let is_moved =
        |placed: &&(ObjectId, Rect)| !old.contains(placed) && find(&old, placed.0).is_some();
    Feedback {
        moved: new.iter().filter(is_moved).copied().collect(),
        outline: draft.selection.objects().first().and_then(|&id| find(&new, id)),
        ..Feedback::default()
    }
}
