//! Finds the figures of a chart or a map, among the records of the group that it prints in.

use super::naming::PrintedNames;
use std::collections::HashMap;
use std::ops::Range;

use beryl_engine::{Member, Node, Results, Scope, Slot};
use beryl_graphics::{Atlases, Category, Data, Series};
use beryl_model::{
    AreaKind, DataLayout, Direction, FieldRef, Group, GroupOrder, ObjectId, Operation, Place,
    Plotted,
};
use beryl_model::{Map, PlottedValue, Problem, Way, limits};
use beryl_page::Owner;
use beryl_value::Value;

type Gathered<T> = Result<T, Box<Problem>>;

struct Gatherer<'a, 'b> {
    scope: &'a mut Scope<'b>,
    object: ObjectId,
    plotted: &'a Plotted,
    /// The group whose section holds the object.
    within: Node,
    /// If the object is a map, with its shapes.
    map: Option<(&'a Map, &'a Atlases)>,
    names: PrintedNames,
}

pub(super) fn gather(
    scope: &mut Scope,
    object: ObjectId,
    plotted: &Plotted,
    map: Option<(&Map, &Atlases)>,
) -> Gathered<(Data, PrintedNames)> {
    let position = scope.position();
    let tree = scope.results().tree();
    let level = if position.area == AreaKind::Details {
        Some(tree.depth())
    } else {
        position.area.group_level()
    };
    let within = tree.node_of(level.unwrap_or(0), position.record).unwrap_or(Node::ROOT);
    let is_empty = tree.span(within).is_empty();
    let mut gatherer =
        Gatherer { scope, object, plotted, within, map, names: PrintedNames::default() };
    let data = match &plotted.layout {
        DataLayout::CrossTab { object, summary, by_columns, subdivided } => gatherer.cross_tab(
            *object,
            *summary,
            if *by_columns { Way::Columns } else { Way::Rows },
            *subdivided && gatherer.has_series(),
        ),
        _ if plotted.values.is_empty() => {
            Err(gatherer.fault("It has no values to show. Add one in its expert."))
        }
        _ if is_empty => Ok(Data::default()),
        DataLayout::Group { subdivided } => gatherer.groups(*subdivided),
        DataLayout::OnChangeOf(levels) => gatherer.levels(levels),
        DataLayout::EachRecord { label } => gatherer.records(label.as_ref()),
    };
    Ok((data?, gatherer.names))
}

fn series(value: &PlottedValue, of: Option<&str>, values: Vec<Value>) -> Series {
    let summary = if let FieldRef::Summary(summary) = &value.field { Some(summary) } else { None };
    Series {
        name: value.title(),
        of: of.map(str::to_owned),
        values,
        owners: Vec::new(),
        color: value.color.filter(|_| of.is_none()),
        second_axis: value.second_axis,
        drawn_as: value.drawn_as,
        is_percent: summary.is_some_and(|summary| summary.percent_of.is_some()),
        adds_up: match summary {
            Some(summary) => matches!(summary.operation, Operation::Sum | Operation::Count),
            None => !matches!(value.field, FieldRef::RunningTotal(_)),
        },
    }
}

fn owner(node: Node) -> Owner {
    if node.level == 0 {
        Owner::Report
    } else {
        Owner::Group { level: node.level as u16, index: node.index as u32 }
    }
}

fn category(member: &Member) -> Category {
    Category { name: member.name.clone(), value: member.value.clone(), owner: Owner::Report }
}

/// The groups of a level that have some of these records.
fn nodes(results: &Results, level: usize, records: Range<u32>) -> Vec<Node> {
    let [first, last] =
        [records.start, records.end.saturating_sub(1)].map(|it| results.tree().node_of(level, it));
    first.zip(last).map_or_else(Vec::new, |(first, last)| {
        (first.index..=last.index).map(|index| Node { level, index }).collect()
    })
}

impl Gatherer<'_, '_> {
    fn fault(&self, message: impl Into<String>) -> Box<Problem> {
        Box::new(Problem::error(Place::Object(self.object), message))
    }

    fn note_groups(&mut self, groups: &[Node]) {
        let locale = self.scope.locale();
        let results = self.scope.results();
        for &group in groups.iter().filter(|_| !locale.is_plain()) {
            self.names.note(&results.group_name(group), results.group_name_in(group, locale));
        }
    }

    /// `object` is the one that they are members of.
    fn note_members<'m>(&mut self, object: ObjectId, members: impl Iterator<Item = &'m Member>) {
        let locale = self.scope.locale();
        let results = self.scope.results();
        for member in members.filter(|_| !locale.is_plain()) {
            self.names.note(&member.name, results.member_name_in(object, member, locale));
        }
    }

    /// False for a map that shows only a total for each region.
    fn has_series(&self) -> bool {
        self.map.is_none_or(|(map, _)| map.kind.has_series())
    }

    fn check_size(&self, count: usize) -> Gathered<()> {
        if count <= limits::PLOTTED_POINTS {
            return Ok(());
        }
        let problem = self.fault(format!(
            "{count} values are more than the limit of {}.",
            limits::PLOTTED_POINTS
        ));
        Err(Box::new(problem.with_hint("Summarise the records, or select fewer.")))
    }

    /// The object's values and then `more`, on each of some records.
    fn survey(
        &mut self,
        more: Option<&FieldRef>,
        records: impl Iterator<Item = u32>,
    ) -> Gathered<Vec<Vec<Value>>> {
        let fields = self.plotted.values.iter().map(|value| &value.field).chain(more);
        let slot = |field| {
            self.scope
                .results()
                .slot(field)
                .ok_or_else(|| self.fault(format!("{field} cannot be worked out.")))
        };
        let slots: Vec<Slot> = fields.map(slot).collect::<Gathered<_>>()?;
        self.scope
            .survey(&slots, records)
            .map_err(|error| self.fault(format!("A value fails: {}", error.problem().message)))
    }

    fn records(&mut self, label: Option<&FieldRef>) -> Gathered<Data> {
        let records = self.scope.results().tree().span(self.within);
        self.check_size(records.len() * self.plotted.values.len())?;
        let mut columns = self.survey(label, records.clone())?;
        let labels = label.and_then(|_| columns.pop());
        let labels = labels.unwrap_or_else(|| {
            (1..=records.len()).map(|number| Value::Number(number as f64)).collect()
        });
        let locale = self.scope.locale();
        let name = |value: &Value| match value {
            Value::Number(number) => number.to_string().replace('.', locale.decimal_mark),
            value => value.to_text(locale),
        };
        let categories = labels.into_iter().map(|value| Category {
            name: name(&value),
            value,
            owner: Owner::Report,
        });
        let all = self
            .plotted
            .values
            .iter()
            .zip(columns)
            .map(|(value, column)| series(value, None, column));
        Ok(Data { categories: categories.collect(), series: all.collect(), ..Data::default() })
    }

    fn groups(&mut self, subdivided: bool) -> Gathered<Data> {
        let results = self.scope.results();
        let level = self.plotted.group_level();
        let records = results.tree().span(self.within);
        let tree = results.tree();
        let inner = nodes(results, level, records.clone());
        self.check_size(inner.len() * self.plotted.values.len())?;
        let firsts: Vec<u32> =
            inner.iter().map(|node| tree.span(*node).start.max(records.start)).collect();
        let columns = self.survey(None, firsts.iter().copied())?;
        self.note_groups(&inner);
        if subdivided && level > 1 {
            self.note_groups(&nodes(self.scope.results(), level - 1, records.clone()));
        }
        let results = self.scope.results();
        let describe = |node: &Node| Category {
            name: results.group_name(*node),
            value: results.group_value(*node),
            owner: owner(*node),
        };
        if !subdivided || level < 2 {
            let all = self
                .plotted
                .values
                .iter()
                .zip(columns)
                .map(|(value, column)| series(value, None, column));
            return Ok(Data {
                categories: inner.iter().map(describe).collect(),
                series: all.collect(),
                ..Data::default()
            });
        }

        // The inner groups of one name make one series.
        let outer = nodes(results, level - 1, records);
        let mut sets = Vec::<(Category, Vec<(usize, usize)>)>::new();
        let mut known = HashMap::new();
        for (index, (node, first)) in inner.iter().zip(firsts).enumerate() {
            let own = describe(node);
            let above =
                results.tree().node_of(level - 1, first).map_or(0, |it| it.index - outer[0].index);
            let set = *known.entry(own.name.clone()).or_insert(sets.len());
            sets.extend((set == sets.len()).then(|| (own, Vec::new())));
            sets[set].1.push((above, index));
        }
        self.check_size(outer.len() * sets.len() * columns.len())?;
        if let Some(group) = results
            .report()
            .groups
            .get(level - 1)
            .filter(|it| it.order == GroupOrder::Sorted && it.sorts.is_empty())
        {
            sets.sort_by(|(a, _), (b, _)| {
                let order = a.order(b);
                if group.direction == Direction::Descending { order.reverse() } else { order }
            });
        }
        let mut data = Data { categories: outer.iter().map(describe).collect(), ..Data::default() };
        for ((set, members), (value, column)) in sets
            .iter()
            .flat_map(|set| self.plotted.values.iter().zip(&columns).map(move |it| (set, it)))
        {
            let mut made = series(value, Some(&set.name), vec![Value::Null; outer.len()]);
            made.owners = outer.iter().copied().map(owner).collect();
            for &(above, index) in members {
                (made.values[above], made.owners[above]) =
                    (column[index].clone(), owner(inner[index]));
            }
            data.series.push(made);
        }
        Ok(data)
    }

    fn levels(&mut self, levels: &[Group]) -> Gathered<Data> {
        let results = self.scope.results();
        let position = self.scope.position();
        let plain = results.pivot(self.object, position)?;
        // The top N of a map is of regions, each under all of its names.
        let is_cut = levels.first().is_some_and(|level| level.top.is_some());
        let region_of = self.map.filter(|_| is_cut).and_then(|(map, atlases)| {
            let names: Vec<&str> = plain.rows.iter().map(|member| member.name.as_str()).collect();
            atlases.region_finder(map, &names)
        });
        let pivot = match &region_of {
            Some(region_of) => results.pivot_merging(self.object, position, Some(region_of))?,
            None => plain.clone(),
        };
        let is_merged = (0..pivot.rows.len()).any(|row| {
            plain.rows.get(row) != Some(&pivot.rows[row])
                || plain.value(row, 0, 0) != pivot.value(row, 0, 0)
        });
        let levels = if self.has_series() { levels } else { &levels[..levels.len().min(1)] };
        // The first member of each way is its grand total, which is all that there is where it has
        // no level.
        let [rows, columns] = [(pivot.rows.len(), 0), (pivot.columns.len(), 1)]
            .map(|(count, level)| if levels.len() > level { 1..count } else { 0..1 });
        self.check_size(rows.len() * columns.len() * self.plotted.values.len())?;
        let mut data = Data {
            categories: pivot.rows[rows.clone()].iter().map(category).collect(),
            ..Data::default()
        };
        for column in columns {
            let of = (column > 0).then(|| pivot.columns[column].name.as_str());
            let made = |(index, value)| {
                series(
                    value,
                    of,
                    rows.clone().map(|row| pivot.value(row, column, index).clone()).collect(),
                )
            };
            data.series.extend(self.plotted.values.iter().enumerate().map(made));
        }
        // Where the report groups in the same way, a category leads to its group.
        let next = results.report().groups.get(self.within.level).filter(|_| !is_merged);
        if levels.first().zip(next).is_some_and(|(own, next)| {
            (&own.field, own.period, &own.order) == (&next.field, next.period, &next.order)
        }) {
            let groups: HashMap<_, _> = results
                .tree()
                .children(self.within)
                .map(|node| (results.group_name(node), node))
                .collect();
            for (category, member) in data
                .categories
                .iter_mut()
                .zip(&pivot.rows[1..])
                .filter(|(_, member)| !member.is_named || levels[0].top.is_none())
            {
                category.owner = groups.get(&member.name).copied().map_or(Owner::Report, owner);
            }
        }
        drop(region_of);
        self.note_members(self.object, pivot.rows.iter().chain(&pivot.columns));
        Ok(data)
    }

    fn cross_tab(
        &mut self,
        id: ObjectId,
        summary: usize,
        way: Way,
        subdivided: bool,
    ) -> Gathered<Data> {
        let report = self.scope.results().report().clone();
        let tab = report.object(id).and_then(|object| object.cross_tab());
        let (tab, summed) =
            tab.and_then(|tab| Some((tab, tab.summaries.get(summary)?))).ok_or_else(|| {
                self.fault("The cross-tab or the summary that it shows has been deleted.")
            })?;
        let grid = self.scope.grid(id, tab)?;
        self.note_members(id, grid.members.iter().flatten());
        let name = summed.title_by(&**self.scope.locale());
        let lines = |way: Way, is_divided: bool| -> Vec<usize> {
            let depth = usize::from(is_divided && !tab.levels(way).is_empty());
            (0..)
                .zip(&grid.lines[way as usize])
                .filter(|(index, line)| {
                    line.path.len() == depth
                        && grid.member(way, *index, None).is_none_or(|member| !member.is_parent)
                })
                .map(|(index, _)| index)
                .collect()
        };
        let own = lines(way, true);
        let others = lines(way.other(), subdivided);
        self.check_size(own.len() * others.len())?;
        let made = |&other: &usize| {
            let value = |&line: &usize| {
                grid.value(if way == Way::Rows { [line, other] } else { [other, line] }, summary)
                    .clone()
            };
            let of = grid.member(way.other(), other, Some(0)).map(|member| member.name.clone());
            let is_sum = |field: &FieldRef| series(&field.clone().into(), None, Vec::new()).adds_up;
            let is_percent = summed.percent_of.is_some();
            let values = own.iter().map(value).collect();
            Series {
                name: name.clone(),
                of,
                values,
                is_percent,
                adds_up: !is_percent && summed.field().is_some_and(is_sum),
                ..Series::default()
            }
        };
        let categories =
            own.iter().filter_map(|&line| grid.member(way, line, None)).map(category).collect();
        Ok(Data { categories, series: others.iter().map(made).collect(), ..Data::default() })
    }
}
