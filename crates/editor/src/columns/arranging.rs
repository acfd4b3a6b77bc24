//! Lays columns out side by side in a new order or at new widths.

use beryl_model::{Align, Content, Format, Object, ObjectId, Report, Twips};
use beryl_value::Kind;

use super::{Column, Table, Widths};
use crate::defaults::{FieldShape, text_width};

/// Keeps figures from the words that follow them.
pub(super) const GUTTER: Twips = Twips(120);
pub(super) const NARROWEST: Twips = Twips(120);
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
    pub(super) table: &'a Table,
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
pub(super) struct Contents {
    pub is_text: bool,
    is_flush_right: bool,
    padding: Twips,
    /// Any narrower, and figures would not fit or words would wrap too often.
    least: Twips,
    /// Enough for its values on one line.
    pub natural: Twips,
}

impl Contents {
    pub fn of(report: &Report, column: &Column, widths: &Widths) -> Contents {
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
}
