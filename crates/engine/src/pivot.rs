//! Cross-tabulates the records of a group: the members of two axes, and every summary where two
//! members meet.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use beryl_model::{
    Direction, Extent, FieldRef, Group, GroupOrder, ObjectId, Operation, Options, Place, Problem,
};
use beryl_model::{Tabulation, limits};
use beryl_value::{Kind, Locale, Value};

use crate::arrange::{Level, Merged, Plan};
use crate::catalog::Source;
use crate::memo::Outcome;
use crate::order::Order;
use crate::results::Binding;
use crate::summary::Measure;
use crate::{Node, Position, Results, outline, period};

/// A group on one axis, or the grand total.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Member {
    /// From 1; 0 for the grand total.
    pub depth: usize,
    /// The index of the member that it is in. The grand total has its own.
    pub parent: usize,
    /// Its field's value or the start of its period. A named group has its name.
    pub value: Value,
    /// As the group tree would name it.
    pub name: String,
    /// Whether the name is its own or a formula's, and not made from the value.
    pub is_named: bool,
    /// In an OLAP grid, how many of the members beside it are above it, and whether any is under
    /// it.
    pub indent: usize,
    pub is_parent: bool,
    /// Its level among the rows' and then the columns', from 1, and the first of the table's rows in
    /// it. `None` for a total or a calculated member.
    pub origin: Option<(usize, u32)>,
}

#[derive(Debug, Default)]
pub struct Pivot {
    /// The grand total comes first, and each member before those in it. So too for the columns.
    pub rows: Vec<Member>,
    pub columns: Vec<Member>,
    summaries: usize,
    values: Vec<Value>,
}

impl Pivot {
    /// A sum or a count is zero where no record falls, and anything else is null.
    pub fn value(&self, row: usize, column: usize, summary: usize) -> &Value {
        &self.values[(row * self.columns.len() + column) * self.summaries + summary]
    }
}

/// What pass 1 has made ready for one object.
pub(crate) struct Tabulator {
    object: ObjectId,
    axes: Arc<[Plan; 2]>,
    summaries: Vec<FieldRef>,
    is_outlined: bool,
    /// Laying out asks for the same group several times running.
    last: Mutex<Option<(Node, Arc<Pivot>)>>,
}

/// Each member has a span of the rows.
struct Axis {
    rows: Vec<u32>,
    members: Vec<Member>,
    spans: Vec<Range<usize>>,
}

/// A number for each of some of the table's rows.
enum ByRow {
    Many(Vec<u32>),
    Few(Vec<(u32, u32)>),
}

type Summing<'a> = Box<dyn Fn(&[u32]) -> Outcome + 'a>;

/// Gives the names that mean the same thing the same number.
pub type Numbering<'a> = dyn Fn(&str) -> Option<usize> + 'a;

impl ByRow {
    const NONE: u32 = u32::MAX;

    fn new(pairs: impl Iterator<Item = (u32, u32)>, count: usize, table: usize) -> ByRow {
        if count < table / 32 {
            let mut pairs: Vec<_> = pairs.collect();
            pairs.sort_unstable();
            return ByRow::Few(pairs);
        }
        let mut all = vec![ByRow::NONE; table];
        pairs.for_each(|(row, number)| all[row as usize] = number);
        ByRow::Many(all)
    }

    #[inline]
    fn of(&self, row: u32) -> u32 {
        match self {
            ByRow::Many(all) => all[row as usize],
            ByRow::Few(all) => {
                all.binary_search_by_key(&row, |pair| pair.0).map_or(ByRow::NONE, |at| all[at].1)
            }
        }
    }
}

impl Tabulator {
    /// A copy that remembers no group, for results whose groups are numbered in another way.
    pub fn unused(&self) -> Tabulator {
        Tabulator {
            axes: self.axes.clone(),
            summaries: self.summaries.clone(),
            last: Mutex::default(),
            ..*self
        }
    }

    pub fn new(
        object: ObjectId,
        asked: &Tabulation,
        mut levels: Vec<Level>,
        options: Options,
    ) -> Tabulator {
        levels.iter_mut().for_each(|level| level.parent = None);
        let columns = levels.split_off(asked.rows.len());
        let axes = [levels, columns].map(|levels| Plan {
            partition: Vec::new(),
            levels,
            sorts: Vec::new(),
            options,
        });
        Tabulator {
            object,
            axes: Arc::new(axes),
            summaries: asked.summaries.iter().copied().cloned().collect(),
            is_outlined: asked.is_outlined,
            last: Mutex::default(),
        }
    }

    pub fn serves(&self, object: ObjectId, asked: &Tabulation) -> bool {
        let is_same =
            |plan: &Plan, groups: &[Group]| plan.levels.iter().map(|level| &level.group).eq(groups);
        (self.object, self.is_outlined) == (object, asked.is_outlined)
            && is_same(&self.axes[0], asked.rows)
            && is_same(&self.axes[1], asked.columns)
            && self.summaries.iter().eq(asked.summaries.iter().copied())
    }

    /// Records that a top N or a specified order discards are in no total.
    fn tabulate(
        &self,
        rows: &[u32],
        sums: &[Summing],
        merged: &Merged,
        results: &Results,
    ) -> Result<Pivot, Box<Problem>> {
        let table = results.inputs.rows() as usize;
        let locale = results.surroundings().locale;
        let by_column = arranged(&self.axes[1], rows, &Merged::new());
        let fewer = by_column.hidden.contains(&true).then(|| shown(&by_column).collect::<Vec<_>>());
        let by_row = arranged(&self.axes[0], fewer.as_deref().unwrap_or(rows), merged);
        let mut down = Axis::new(&self.axes[0], 0, &by_row, |_| true, locale);
        let kept = by_row
            .hidden
            .contains(&true)
            .then(|| ByRow::new(shown(&by_row).zip(0..), down.rows.len(), table));
        let is_kept = |row| kept.as_ref().is_none_or(|kept| kept.of(row) != ByRow::NONE);
        let row_levels = self.axes[0].levels.len();
        let mut across = Axis::new(&self.axes[1], row_levels, &by_column, is_kept, locale);
        if self.is_outlined {
            [&mut down, &mut across]
                .into_iter()
                .for_each(|axis| outline::arrange(&mut axis.members));
        }
        let levels: Vec<&Level> = self.axes.iter().flat_map(|plan| &plan.levels).collect();

        let height = down.members.len();
        let width = across.members.len();
        if height.saturating_mul(width).saturating_mul(sums.len().max(1)) > limits::CELLS {
            let message = format!(
                "{height} rows by {width} columns are more than the limit of {} values.",
                limits::CELLS
            );
            let hint = "Group dates by a period, keep a top N, or select fewer records.";
            return Err(Box::new(
                Problem::error(Place::Object(self.object), message).with_hint(hint),
            ));
        }
        let is_leaf = |index: &usize| across.members[*index].depth == self.axes[1].levels.len();
        let leaves = (0..width).filter(is_leaf).flat_map(|leaf| {
            across.rows[across.spans[leaf].clone()].iter().map(move |&row| (row, leaf as u32))
        });
        let leaf_of = ByRow::new(leaves, across.rows.len(), table);
        let leaves: Vec<u32> = down.rows.iter().map(|&row| leaf_of.of(row)).collect();
        // A member's own index and those of the members in it run up to its end.
        let mut ends: Vec<usize> = (1..=width).collect();
        for (index, member) in across.members.iter().enumerate().rev() {
            ends[member.parent] = ends[member.parent].max(ends[index]);
        }

        let mut values = Vec::with_capacity(height * width * sums.len());
        let mut sorted = Vec::new();
        let mut starts = Vec::new();
        for span in &down.spans {
            starts.clear();
            starts.resize(width + 2, 0);
            leaves[span.clone()].iter().for_each(|&leaf| starts[leaf as usize + 2] += 1);
            (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
            sorted.resize(span.len(), 0);
            for (&row, &leaf) in down.rows[span.clone()].iter().zip(&leaves[span.clone()]) {
                sorted[starts[leaf as usize + 1]] = row;
                starts[leaf as usize + 1] += 1;
            }
            for (column, &end) in ends.iter().enumerate() {
                let rows = &sorted[starts[column]..starts[end]];
                let topmost = self.is_outlined.then(|| outline::topmost(&levels, rows));
                for (sum, field) in sums.iter().zip(&self.summaries) {
                    let adds_up =
                        matches!(field, FieldRef::Summary(it) if it.operation == Operation::Sum);
                    let value = match &topmost {
                        Some(several) if several.len() > 1 && !adds_up => Ok(Value::Null),
                        topmost => sum(topmost.as_deref().unwrap_or(rows)),
                    };
                    values.push(value.map_err(|error| {
                        Box::new(Problem::error(
                            Place::Object(self.object),
                            error.problem().message,
                        ))
                    })?);
                }
            }
        }
        Ok(Pivot { rows: down.members, columns: across.members, summaries: sums.len(), values })
    }
}

/// The groups of a level that have the same number as an earlier one.
fn merged(level: &Level, rows: &[u32], number_of: &Numbering, locale: &Locale) -> Merged {
    let mut seen = HashSet::new();
    let mut firsts = HashMap::new();
    let mut merged = Merged::new();
    for &row in rows.iter().filter(|&&row| seen.insert(level.ranks.of(row))) {
        let rank = level.ranks.of(row);
        let value = level.name.as_ref().unwrap_or(&level.field).value(row);
        let Some(number) = number_of(&period::group_name(None, value, locale)) else { continue };
        let first = *firsts.entry(number).or_insert(rank);
        merged.extend((first != rank).then_some((rank, first)));
    }
    merged
}

fn arranged(plan: &Plan, rows: &[u32], merged: &Merged) -> Order {
    // A counting sort pays only where there are more rows than values.
    let key = |level: &Level| -> Option<(_, Direction)> {
        let is_plain = level.group.order == GroupOrder::Sorted && level.sorts.is_empty();
        (is_plain && level.ranks.count as usize <= rows.len() * 8)
            .then_some((level.ranks.clone(), level.direction?))
    };
    match plan.levels.iter().map(key).collect::<Option<Vec<_>>>() {
        Some(keys) if merged.is_empty() => Order::new(rows, &keys, keys.len()),
        _ => {
            let mut as_read = rows.to_vec();
            as_read.sort_unstable();
            plan.arrange_merged(&as_read, merged)
        }
    }
}

/// For a measure whose rows are the records from `first` on.
fn by_record(measure: Measure, record_of: &ByRow, first: u32) -> Summing<'_> {
    Box::new(move |rows| {
        let records: Vec<u32> = rows.iter().map(|&row| record_of.of(row) - first).collect();
        measure.of(&records)
    })
}

fn shown(order: &Order) -> impl Iterator<Item = u32> {
    order.rows.iter().zip(&order.hidden).filter(|(_, hidden)| !**hidden).map(|(row, _)| *row)
}

impl Axis {
    fn new(
        plan: &Plan,
        levels_before: usize,
        order: &Order,
        is_kept: impl Fn(u32) -> bool,
        locale: &Locale,
    ) -> Axis {
        let rows = Vec::with_capacity(order.rows.len());
        let mut axis =
            Axis { rows, members: vec![Member::default()], spans: vec![Range::default()] };
        let mut open = vec![0];
        let mut shared = 0;
        for (record, &row) in (0..).zip(&order.rows) {
            shared = order.tree.shared_levels(record).min(shared);
            if order.hidden.get(record as usize) == Some(&true) || !is_kept(row) {
                continue;
            }
            for (depth, level) in (1..).zip(&plan.levels).skip(shared) {
                open.drain(depth.min(open.len())..)
                    .for_each(|ended| axis.spans[ended].end = axis.rows.len());
                let own = order.tree.node_of(depth, record).and_then(|node| order.names.get(&node));
                let value = match own {
                    Some(name) => name.as_str().into(),
                    None => period::start_of(level.group.period, level.field.value(row)),
                };
                let renamed =
                    level.name.as_ref().filter(|_| own.is_none()).map(|name| name.value(row));
                let is_named = own.is_some() || renamed.is_some();
                let name = match renamed {
                    Some(name) => period::group_name(None, name, locale),
                    None => period::group_name(level.group.period, value.clone(), locale),
                };
                axis.members.push(Member {
                    depth,
                    parent: open[depth - 1],
                    value,
                    name,
                    is_named,
                    origin: Some((levels_before + depth, row)),
                    ..Member::default()
                });
                open.push(axis.spans.len());
                axis.spans.push(axis.rows.len()..axis.rows.len());
            }
            shared = plan.levels.len();
            axis.rows.push(row);
        }
        open.into_iter().for_each(|ended| axis.spans[ended].end = axis.rows.len());
        axis
    }
}

impl Results {
    /// What an object's [`Tabulation`] comes to, over the group that its section prints in.
    ///
    /// Like the report's totals, it takes in records that group selection or a group's top N hides;
    /// unless one of its summaries is a running total, or is of the shown records only.
    pub fn pivot(&self, object: ObjectId, position: Position) -> Result<Arc<Pivot>, Box<Problem>> {
        self.pivot_merging(object, position, None)
    }

    /// The same, where the outermost rows whose names have one number are one group, before any top
    /// N is taken.
    pub fn pivot_merging(
        &self,
        object: ObjectId,
        position: Position,
        number_of: Option<&Numbering>,
    ) -> Result<Arc<Pivot>, Box<Problem>> {
        let fault = |message: String| Box::new(Problem::error(Place::Object(object), message));
        let tabulator = self.tabulators.iter().find(|tabulator| tabulator.object == object);
        let tabulator = tabulator.ok_or_else(|| {
            fault("It is left out, because a field that it groups on has a problem.".to_owned())
        })?;
        let follows_printing = tabulator.summaries.iter().any(|field| {
            !matches!(field, FieldRef::Summary(it) if it.extent != Extent::Shown)
                || self.is_print_time_summary(object, field)
        });
        let (order, record) = match self.unnarrowed.as_ref().filter(|_| !follows_printing) {
            Some((order, places)) => {
                (order, places.get(position.record as usize).copied().unwrap_or(0))
            }
            None => (&self.order, position.record),
        };
        let level = if position.area == beryl_model::AreaKind::Details {
            Some(order.tree.depth())
        } else {
            position.area.group_level()
        };
        let node = order.tree.node_of(level.unwrap_or(0), record).unwrap_or(Node::ROOT);
        let last = || tabulator.last.lock().unwrap_or_else(PoisonError::into_inner);
        let rows = order.rows_of(node);
        let locale = self.surroundings().locale;
        let outermost = tabulator.axes[0].levels.first().zip(number_of);
        let merged = outermost.map(|(level, number_of)| merged(level, rows, number_of, locale));
        let merged = merged.unwrap_or_default();
        let is_known = |known: &&(Node, _)| known.0 == node && merged.is_empty();
        if let Some((_, known)) = last().as_ref().filter(is_known) {
            return Ok(known.clone());
        }

        let span = order.tree.span(node);
        let count = if follows_printing { rows.len() } else { 0 };
        let record_of = ByRow::new(
            rows.iter().copied().zip(span.clone()).take(count),
            count,
            self.inputs.rows() as usize,
        );
        let sums = tabulator.summaries.iter().map(|field| {
            if let Some(measure) = self.print_time_measure(object, field, span.clone())? {
                return Ok(by_record(measure, &record_of, span.start));
            }
            self.summing(field, rows, &record_of).ok_or_else(|| {
                fault(format!(
                    "It is left out, because {field} cannot be worked out for each cell."
                ))
            })
        });
        let sums = sums.collect::<Result<Vec<_>, _>>()?;
        let pivot = Arc::new(tabulator.tabulate(rows, &sums, &merged, self)?);
        *last() = Some((node, pivot.clone())).filter(|_| !follows_printing && merged.is_empty());
        Ok(pivot)
    }

    fn summing<'a>(
        &'a self,
        field: &FieldRef,
        all: &[u32],
        record_of: &'a ByRow,
    ) -> Option<Summing<'a>> {
        let slot = self.slot(field)?;
        match (&self.bindings[slot.0], self.inputs.catalog.source(slot)) {
            (Binding::Summary(measure, _), Source::Summary { .. }) => {
                let none = match measure.operation {
                    Operation::Sum => Value::default_of(measure.field.column().kind()),
                    Operation::Count | Operation::DistinctCount => Value::default_of(Kind::Number),
                    _ => measure.when_null.clone(),
                };
                let check = measure.split_check(all);
                Some(Box::new(move |rows| {
                    check(rows)?;
                    if rows.is_empty() { Ok(none.clone()) } else { measure.of(rows) }
                }))
            }
            (Binding::Running(running), Source::Running(..)) => Some(Box::new(move |rows| {
                rows.iter()
                    .map(|&row| record_of.of(row))
                    .max()
                    .map_or(Ok(Value::Null), |last| running.value(last))
            })),
            _ => None,
        }
    }
}
