//! Lays columns out side by side in a new order or at new widths, and moves all that is in them.

use beryl_model::{Align, Content, Format, Object, ObjectId, Rect, Report, Twips};
use beryl_value::Kind;

use super::finding::share_a_line;
use super::keeping::{keep_forms, removable};
use super::{Column, Table, Widths};
use crate::defaults::{FieldShape, text_width};
use crate::{Draft, EditError, Outcome};

/// Keeps figures from the words that follow them.
const GUTTER: Twips = Twips(120);
const NARROWEST: Twips = Twips(120);
/// Less room than this is no place for a label.
const LEAST_LABEL: Twips = Twips(1080);
/// How many characters a column of words keeps room for when it is narrowed.
const LEAST_CHARACTERS: usize = 12;

/// A column, and where it is to be.
#[derive(Clone)]
pub(crate) struct Slot {
    pub column: Column,
    pub left: Twips,
    pub width: Twips,
    /// The space after it.
    pub gap: Twips,
}

/// The columns that a table is to have.
pub(crate) struct Plan<'a> {
    table: &'a Table,
    pub slots: Vec<Slot>,
}

fn total(lengths: impl Iterator<Item = Twips>) -> Twips {
    lengths.fold(Twips::ZERO, |sum, length| sum + length)
}

/// Divides an amount in proportion to some weights, leaving nothing over.
fn shares(amount: Twips, weights: &[Twips]) -> Vec<Twips> {
    let whole = i64::from(total(weights.iter().copied()).0.max(1));
    let mut weighed = 0;
    let mut given = Twips::ZERO;
    let share = |weight: &Twips| {
        weighed += i64::from(weight.0);
        let due = Twips((i64::from(amount.0) * weighed / whole) as i32);
        due - std::mem::replace(&mut given, due)
    };
    weights.iter().map(share).collect()
}

/// What a column holds, as far as its width goes.
struct Contents {
    is_text: bool,
    is_flush_right: bool,
    padding: Twips,
    /// Any narrower, and figures would not fit or words would wrap too often.
    least: Twips,
    /// Enough for its values on one line.
    natural: Twips,
}

impl Contents {
    fn of(report: &Report, column: &Column, widths: &Widths) -> Contents {
        let leader = report.object(column.leader);
        let Some((leader, Content::Field(field))) = leader.map(|it| (it, &it.content)) else {
            let width = column.width;
            return Contents {
                is_text: false,
                is_flush_right: false,
                padding: Twips::ZERO,
                least: width,
                natural: width,
            };
        };
        let shape = FieldShape::of(report, field);
        let is_text = shape.kind == Kind::String && !shape.is_picture;
        let format = &leader.format;

        let needed = |id: ObjectId| {
            let object = report.object(id)?;
            let Content::Field(field) = &object.content else { return None };
            let Format { size, date_pattern, .. } = &object.format;
            let shape = FieldShape::of(report, field);
            // A month's or a day's name is longer than its pattern.
            let written = if shape.kind.is_temporal() { date_pattern.len() * 3 / 2 } else { 0 };
            let guess = shape.width(*size).max(text_width(written, *size));
            Some(widths.get(&id).copied().unwrap_or(guess + object.format.padding * 2))
        };
        let natural = column.members().filter_map(needed).max().unwrap_or(column.width);
        let wrapped = text_width(LEAST_CHARACTERS, format.size) + format.padding * 2;
        let headings = column.headings.iter().filter_map(|&id| report.object(id));
        let heading = headings.map(longest_word).max().unwrap_or_default();
        Contents {
            is_text,
            padding: format.padding,
            is_flush_right: format.align == Align::Right
                || format.align == Align::Default && shape.kind.is_numeric(),
            least: if is_text { natural.min(wrapped) } else { natural }.max(heading),
            natural,
        }
    }
}

fn longest_word(text: &Object) -> Twips {
    let label = text.content.label();
    let words = label.trim_matches(['“', '”']).split_whitespace();
    let longest = words.map(|word| word.chars().count()).max().unwrap_or_default();
    text_width(longest, text.format.size) + text.format.padding * 2
}

impl<'a> Plan<'a> {
    /// As the table is.
    pub fn of(table: &'a Table) -> Plan<'a> {
        let gaps: Vec<Twips> =
            table.columns.windows(2).map(|it| it[1].left - it[0].right()).collect();
        let usual = gaps.iter().copied().min().unwrap_or(GUTTER).clamp(Twips::ZERO, GUTTER * 2);
        let slot = |(column, gap): (&Column, Twips)| Slot {
            column: column.clone(),
            left: column.left,
            width: column.width,
            gap,
        };
        let gaps = gaps.into_iter().chain([usual]);
        Plan { table, slots: table.columns.iter().zip(gaps).map(slot).collect() }
    }

    pub fn right(&self) -> Twips {
        self.slots.last().map_or(Twips::ZERO, |slot| slot.left + slot.width)
    }

    /// Puts the columns side by side. A table that reached the right margin still does.
    pub fn close_up(&mut self, report: &Report, widths: &Widths) {
        let is_full = self.table.right() >= self.table.room - GUTTER;
        self.fit(report, widths, is_full);
    }

    /// Puts the columns side by side within the margins, if they can be narrowed that far. With
    /// `fills`, it widens them to the right margin too.
    pub fn fit(&mut self, report: &Report, widths: &Widths, fills: bool) {
        let contents: Vec<_> =
            self.slots.iter().map(|slot| Contents::of(report, &slot.column, widths)).collect();
        for (index, pair) in contents.windows(2).enumerate() {
            let old = |index: usize| self.table.column_of(self.slots[index].column.leader);
            let were_neighbours =
                old(index).is_some_and(|old_index| old(index + 1) == Some(old_index + 1));
            let is_refitted = !widths.is_empty();
            if pair[0].is_flush_right
                && !pair[1].is_flush_right
                && (is_refitted || !were_neighbours)
            {
                self.slots[index].gap =
                    self.slots[index].gap.max(GUTTER - pair[0].padding - pair[1].padding);
            }
        }
        self.line_up();

        let is_near_margin = (self.table.right() - self.table.room).abs() <= GUTTER;
        let edge =
            if is_near_margin { self.table.right().min(self.table.room) } else { self.table.room };
        if self.right() > edge {
            self.narrow(self.right() - edge, &contents);
        } else if fills {
            self.widen(edge - self.right(), &contents);
        }
        self.line_up();
    }

    /// Narrows the columns from an index on, if they have been pushed past the right margin.
    pub fn keep_within_margin(&mut self, report: &Report, first: usize) {
        let excess = self.right() - self.table.room.max(self.table.right());
        let Some(start) = self.slots.get(first).map(|slot| slot.left) else { return };
        if excess > Twips::ZERO {
            let mut later = Plan { table: self.table, slots: self.slots.split_off(first) };
            let unmeasured = Widths::new();
            let contents =
                later.slots.iter().map(|it| Contents::of(report, &it.column, &unmeasured));
            later.narrow(excess, &contents.collect::<Vec<_>>());
            later.line_up_from(start);
            self.slots.append(&mut later.slots);
        }
    }

    fn line_up(&mut self) {
        self.line_up_from(self.table.left());
    }

    fn line_up_from(&mut self, mut left: Twips) {
        for slot in &mut self.slots {
            slot.left = left;
            left += slot.width + slot.gap;
        }
    }

    /// Takes from wide gaps first, then from room that values do not need, and then wraps words.
    fn narrow(&mut self, mut excess: Twips, contents: &[Contents]) {
        let mut take = |spare: Vec<Twips>| {
            let spare: Vec<_> = spare.into_iter().map(|it| it.max(Twips::ZERO)).collect();
            let taken = excess.min(total(spare.iter().copied()));
            excess -= taken;
            shares(taken, &spare)
        };

        let between = self.slots.len().saturating_sub(1);
        let taken = take(self.slots[..between].iter().map(|slot| slot.gap - GUTTER).collect());
        self.slots.iter_mut().zip(taken).for_each(|(slot, taken)| slot.gap -= taken);

        let floors: [fn(&Contents) -> Twips; 2] = [|it| it.natural.max(it.least), |it| it.least];
        for floor in floors {
            let spare = self.slots.iter().zip(contents).map(|(slot, it)| slot.width - floor(it));
            let taken = take(spare.collect());
            self.slots.iter_mut().zip(taken).for_each(|(slot, taken)| slot.width -= taken);
        }
    }

    /// Gives first to columns that are short of room, and the rest to all in proportion.
    fn widen(&mut self, spare: Twips, contents: &[Contents]) {
        let lack = |(slot, it): (&Slot, &Contents)| {
            if it.is_text { (it.natural - slot.width).max(Twips::ZERO) } else { Twips::ZERO }
        };
        let lacking: Vec<Twips> = self.slots.iter().zip(contents).map(lack).collect();
        let first = spare.min(total(lacking.iter().copied()));
        let widths: Vec<Twips> = self.slots.iter().map(|slot| slot.width).collect();
        let given = shares(first, &lacking).into_iter().zip(shares(spare - first, &widths));
        for (slot, (needed, more)) in self.slots.iter_mut().zip(given) {
            slot.width += needed + more;
        }
    }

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
