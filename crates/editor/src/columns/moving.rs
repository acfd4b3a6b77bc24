//! Carries out a plan: moves the columns' objects, and the rules and labels around them.

use beryl_model::{Align, Content, Object, ObjectId, Rect, Report, Twips};

use super::arranging::{Contents, GUTTER, NARROWEST};
use super::finding::share_a_line;
use super::keeping::{keep_forms, removable};
use super::{Column, Plan, Slot, Widths};
use crate::defaults::text_width;
use crate::{Draft, EditError, Outcome};

/// Less room than this is no place for a label.
const LEAST_LABEL: Twips = Twips(1080);

impl Plan<'_> {
    /// Moves the objects. Those of the columns that it no longer has are deleted.
    pub fn apply(mut self, draft: &mut Draft) -> Outcome {
        self.slots.sort_by_key(|slot| slot.left);
        let before = draft.report.clone();
        let is_kept =
            |column: &&Column| self.slots.iter().any(|it| it.column.leader == column.leader);
        let gone = self.table.columns.iter().filter(|column| !is_kept(column));
        remove(draft, &gone.flat_map(|column| removable(&before, column)).collect::<Vec<_>>());
        if self.slots.is_empty() {
            return Ok(());
        }

        for slot in &self.slots {
            slot.move_members(&mut draft.report)?;
        }
        self.move_rules(draft)?;
        self.part_totals(&mut draft.report)?;
        for &label in &self.table.labels {
            match self.labels_nothing(&before, label) {
                true => remove(draft, &[label]),
                false => self.move_label(&before, &mut draft.report, label)?,
            }
        }
        keep_forms(&before, &mut draft.report, self.table);
        Ok(())
    }

    fn members(&self) -> Vec<ObjectId> {
        self.slots.iter().flat_map(|slot| slot.column.members()).collect()
    }

    fn move_rules(&self, draft: &mut Draft) -> Outcome {
        let table = self.table;
        let old_count = table.columns.len();
        let count = self.slots.len();
        let left_shift = self.slots[0].left - table.left();
        let right_shift = self.right() - table.right();
        let between = |at: usize| {
            (self.slots[at - 1].left + self.slots[at - 1].width + self.slots[at].left) / 2
        };

        for &id in &table.spans {
            move_across(&mut draft.report, id, |old| {
                (old.left + left_shift, old.right() + right_shift)
            })?;
        }
        for &(id, at) in &table.rules {
            let Some(rule) = draft.report.object(id).cloned() else { continue };
            let x = match at {
                0 => rule.bounds.left + left_shift,
                _ if at == old_count => rule.bounds.left + right_shift,
                _ if at < count => between(at),
                _ => {
                    remove(draft, &[id]);
                    continue;
                }
            };
            move_across(&mut draft.report, id, |old| (x, x + old.width))?;

            if count > old_count && at > 0 && at + 1 == old_count {
                let section = draft.report.section_of(id).ok_or_else(EditError::gone)?.id;
                let bounds = Rect { left: between(old_count), ..rule.bounds };
                draft.add(section, Object { bounds, ..rule })?;
            }
        }
        Ok(())
    }

    /// A total that is wider than its column gives way to the one before it on its line.
    fn part_totals(&self, report: &mut Report) -> Outcome {
        let members = self.members();
        for slot in &self.slots {
            for &id in &slot.column.others {
                let Some((total, section)) = report.object(id).zip(report.section_of(id)) else {
                    continue;
                };
                let is_before = |other: &&Object| {
                    members.contains(&other.id)
                        && other.bounds.right() <= slot.left
                        && share_a_line(total, other)
                };
                let edges = section.objects.iter().filter(is_before).map(|it| it.bounds.right());
                if let Some(edge) = edges.max().filter(|edge| *edge > total.bounds.left) {
                    move_across(report, id, |old| (edge, old.right()))?;
                }
            }
        }
        Ok(())
    }

    /// Whether it is the word "total" on a line that no longer has one.
    fn labels_nothing(&self, before: &Report, id: ObjectId) -> bool {
        let Some((label, section)) = before.object(id).zip(before.section_of(id)) else {
            return false;
        };
        let members = self.members();
        let mut beside = section.objects.iter().filter(|it| it.id != id && share_a_line(label, it));
        matches!(label.content, Content::Text(_))
            && label.content.label().to_lowercase().contains("total")
            && beside.all(|it| self.table.column_of(it.id).is_some() && !members.contains(&it.id))
    }

    /// A label that stood just before a total still does. Any other takes the first free room of
    /// its line, if it is now covered.
    fn move_label(&self, before: &Report, report: &mut Report, id: ObjectId) -> Outcome {
        let Some((label, section)) = report.object(id).zip(report.section_of(id)) else {
            return Ok(());
        };
        let members = self.members();
        let is_beside = |other: &&Object| members.contains(&other.id) && share_a_line(label, other);
        let mut totals: Vec<&Object> = section.objects.iter().filter(is_beside).collect();
        totals.sort_by_key(|total| total.bounds.left);

        let mut wanted = label.bounds;
        let shift_of = |total: &&Object| {
            let was = before.object(total.id)?.bounds.left;
            ((was - wanted.right()).abs() <= GUTTER * 2).then_some(total.bounds.left - was)
        };
        if let Some(shift) = totals.iter().find_map(shift_of) {
            let begins_line = wanted.left <= self.table.left() + LEAST_LABEL;
            match begins_line && label.format.align != Align::Right {
                true => wanted.width += shift,
                false => wanted.left += shift,
            }
        }

        let mut gaps = Vec::new();
        let mut left = Twips::ZERO;
        for total in &totals {
            gaps.push((left, total.bounds.left));
            left = left.max(total.bounds.right());
        }
        gaps.push((left, self.table.room.max(self.right())));

        let least = label.bounds.width.min(LEAST_LABEL);
        let inside =
            |&(left, right): &(Twips, Twips)| (left.max(wanted.left), right.min(wanted.right()));
        let is_roomy = |(left, right): &(Twips, Twips)| *right - *left >= least;
        let moved = |&(left, right): &(Twips, Twips)| {
            let left = if left > Twips::ZERO { left + GUTTER / 2 } else { left };
            (left, right.min(left + label.bounds.width))
        };
        let place = gaps.iter().map(inside).find(is_roomy);
        let place = place.or_else(|| gaps.iter().map(moved).find(is_roomy));
        match place.or_else(|| gaps.iter().map(moved).max_by_key(|(left, right)| *right - *left)) {
            Some(place) => move_across(report, id, |_| place),
            None => Ok(()),
        }
    }
}

impl Slot {
    /// Each keeps its distance from both edges of the column.
    fn move_members(&self, report: &mut Report) -> Outcome {
        let left_shift = self.left - self.column.left;
        let right_shift = self.left + self.width - self.column.right();
        for id in self.column.members() {
            move_across(report, id, |old| match old.width {
                Twips::ZERO => (old.left + left_shift, old.left + left_shift),
                _ => (
                    old.left + left_shift,
                    (old.right() + right_shift).max(old.left + left_shift + NARROWEST),
                ),
            })?;
        }

        // Words that have lost room go on to another line.
        if self.width < self.column.width {
            let contents = Contents::of(report, &self.column, &Widths::new());
            let leader = Some(self.column.leader)
                .filter(|_| contents.is_text && self.width < contents.natural);
            let is_short = |id: &ObjectId| {
                report.object(*id).is_some_and(|it| {
                    text_width(it.content.label().chars().count().saturating_sub(2), it.format.size)
                        > it.bounds.width
                })
            };
            let wrapping: Vec<_> =
                self.column.headings.iter().copied().filter(is_short).chain(leader).collect();
            for object in
                report.objects_mut().filter(|it| wrapping.contains(&it.id) && !it.lock_format)
            {
                object.format.can_grow = true;
            }
        }
        Ok(())
    }
}

fn remove(draft: &mut Draft, ids: &[ObjectId]) {
    for section in draft.report.sections_mut() {
        section.objects.retain(|object| !ids.contains(&object.id));
    }
}

/// `edges` gives the new left and right edges. An object that is gone is passed over.
fn move_across(
    report: &mut Report,
    id: ObjectId,
    edges: impl FnOnce(Rect) -> (Twips, Twips),
) -> Outcome {
    let Some(object) = report.object_mut(id) else { return Ok(()) };
    let (left, right) = edges(object.bounds);
    let left = left.max(Twips::ZERO);
    let bounds = Rect { left, width: (right - left).max(Twips::ZERO), ..object.bounds };
    if bounds != object.bounds && object.lock_position {
        let name = object.content.label();
        return Err(EditError(format!(
            "{name} has its position locked. Hold Alt to leave the columns as they are."
        )));
    }
    object.bounds = bounds;
    Ok(())
}
