//! Leaves records out once the summaries are known: for group selection, a top N, and an alert's
//! records.

use std::sync::Arc;

use beryl_formula::Program;
use beryl_model::{AreaKind, Extent, FormulaPlace, Place, Problem};
use beryl_value::Value;

use crate::catalog::{Slot, Source};
use crate::order::Order;
use crate::results::Binding;
use crate::{Cursor, Evaluator, GroupTree, Node, Position, Results, hierarchy};

impl Results {
    /// A formula's value on each of some records. The error is its first failure.
    pub(crate) fn on_records(
        &self,
        program: &Program,
        records: impl Iterator<Item = u32>,
    ) -> Result<Vec<Value>, Box<Problem>> {
        let mut cursor = Cursor::start(self);
        let mut evaluator = Evaluator::new(Arc::new(self.clone()));
        let place = || Place::Formula(program.place.clone(), None);
        let run = |record| {
            let mut scope =
                evaluator.scope(Position { area: AreaKind::Details, record }, &mut cursor);
            scope.keep_own_locale(true);
            scope.run(program).map_err(|error| {
                Box::new(
                    scope
                        .problem(&error, place())
                        .unwrap_or_else(|| Problem::error(place(), "It uses a field that fails.")),
                )
            })
        };
        records.map(run).collect()
    }

    /// For each record, whether a formula is true of it.
    pub(crate) fn test(&self, program: &Program) -> Result<Vec<bool>, Box<Problem>> {
        let values = self.on_records(program, 0..self.tree().records())?;
        Ok(values.into_iter().map(|value| value == Value::Boolean(true)).collect())
    }

    /// Without the records that the order of the groups, or the group selection, leaves out.
    pub(crate) fn selected(mut self) -> Results {
        let place = FormulaPlace::GroupSelection;
        let has_selection =
            self.report().formula_at(&place).is_some_and(|formula| !formula.is_blank());
        if !has_selection && !self.order.hidden.contains(&true) {
            return self;
        }
        let records = self.tree().records() as usize;
        let mut shown = match self.program(&place).map(|program| self.test(program)) {
            _ if !has_selection => vec![true; records],
            Some(Ok(shown)) => shown,
            failure => {
                self.problems.extend(failure.and_then(Result::err).map(|problem| *problem));
                let message =
                    "No records are printed, because the group selection cannot be worked out.";
                self.problems.push(Problem::error(Place::Formula(place, None), message));
                vec![false; records]
            }
        };
        shown.iter_mut().zip(&self.order.hidden).for_each(|(shown, hidden)| *shown &= !hidden);
        self.narrowed(&shown)
    }

    /// Summaries keep their values, but for those of the shown records only.
    pub(crate) fn narrowed(&self, shown: &[bool]) -> Results {
        let kept: Vec<u32> =
            (0..).zip(shown).filter(|(_, shown)| **shown).map(|(record, _)| record).collect();
        self.keeping(&kept)
    }

    /// The same, given the numbers of the records that are shown, in order.
    pub(crate) fn keeping(&self, kept: &[u32]) -> Results {
        let (order, origins) = narrow(&self.order, kept);
        let bind = |(slot, binding): (usize, &Binding)| match (
            binding,
            self.inputs.catalog.source(Slot(slot)),
        ) {
            (Binding::Stored(stored, arranged), _) => {
                Binding::Stored(stored.clone(), Arc::new(arranged.take(kept)))
            }
            (Binding::Summary(measure, values), &Source::Summary { level, extent, .. }) => {
                let value = |(index, &origin): (usize, &usize)| match extent {
                    Extent::Shown => measure.of(order.rows_of(Node { level, index })),
                    _ => values[origin].clone(),
                };
                Binding::Summary(
                    measure.clone(),
                    origins[level].iter().enumerate().map(value).collect(),
                )
            }
            _ => Binding::None,
        };
        let unnarrowed = match &self.unnarrowed {
            Some((all, places)) => {
                (all.clone(), kept.iter().map(|&record| places[record as usize]).collect())
            }
            None => (self.order.clone(), kept.iter().copied().collect()),
        };
        Results {
            unnarrowed: Some(unnarrowed),
            bindings: self.bindings.iter().enumerate().map(bind).collect(),
            order: Arc::new(order),
            ..self.clone()
        }
    }
}

/// Also gives, by level, the index that each group had before.
pub(crate) fn narrow(old: &Order, kept: &[u32]) -> (Order, Vec<Vec<usize>>) {
    let tree = &old.tree;
    let mut starts = Vec::new();
    let mut shared = vec![0; kept.len().min(1)];
    for (index, pair) in (1..).zip(kept.windows(2)) {
        shared.push(
            (pair[0] + 1..=pair[1]).map(|record| tree.shared_levels(record)).min().unwrap_or(0)
                as u8,
        );
        starts.extend((tree.whole(pair[0]).end <= pair[1]).then_some(index));
    }
    let rows = kept.iter().map(|&record| old.rows[record as usize]).collect();
    let mut order = Order::of(rows, GroupTree::new(tree.depth(), shared).parted(starts));
    let origin = |node: Node| {
        let first = kept.get(order.tree.span(node).start as usize);
        first.and_then(|&record| tree.node_of(node.level, record)).map_or(0, |node| node.index)
    };
    let of_level =
        |level| (0..order.tree.count(level)).map(|index| origin(Node { level, index })).collect();
    let origins: Vec<Vec<usize>> = (0..=tree.depth()).map(of_level).collect();
    for (node, name) in &old.names {
        let index = origins[node.level].binary_search(&node.index);
        order.names.extend(index.map(|index| (Node { index, ..*node }, name.clone())));
    }
    for (branches, origins) in tree.branches.iter().zip(&origins) {
        // A group whose parent is left out moves up to the nearest that is not.
        let parent = |&origin: &usize| {
            let mut ancestors = std::iter::successors(branches[origin].parent, |&ancestor| {
                branches[ancestor].parent
            });
            ancestors.find_map(|ancestor| origins.binary_search(&ancestor).ok())
        };
        let parents: Vec<_> = origins.iter().filter(|_| !branches.is_empty()).map(parent).collect();
        order.tree.branches.push(hierarchy::branches(&parents));
    }
    (order, origins)
}
