//! Finds what printed at a spot, and narrows a report to a group, a subreport or an alert's
//! records.

use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Nested, Node, Position, Results};
use beryl_layout::{Pages, Probe};
use beryl_model::{FieldRef, ObjectId, Rect, Report, Twips, as_typed, read_typed, same_name};
use beryl_page::{FaceId, Item, Mark, Owner, Point};
use beryl_protocol::{Drill, Spot};
use beryl_value::Value;

use crate::error::{CallError, Outcome};

/// The printing of the spot's object that is nearest to it; with `inside`, of what is there in a
/// subreport.
pub(crate) fn probe(pages: &mut Pages, spot: Spot, inside: bool) -> Result<Option<Probe>, FaceId> {
    let page = pages.draw(spot.page)?;
    let marks = page.items.iter().filter(|item| item.origin.object == Some(spot.object));
    let placed = marks.filter_map(|item| {
        let (rect, is_text) = match &item.mark {
            Mark::Text(run) => (Rect { height: run.size, ..run.bounds() }, true),
            Mark::Fill(rect, _) | Mark::Image(rect, _) | Mark::Figure(rect, _) => (*rect, false),
            _ => return None,
        };
        let trail = page.trail(item.origin).take(if inside { usize::MAX } else { 1 });
        let trail =
            trail.map(|origin| Some((origin.object?, origin.owner))).collect::<Option<Vec<_>>>()?;
        let across = (rect.left - spot.x).max(spot.x - rect.right()).max(Twips::ZERO);
        let down = (rect.top - spot.y).max(spot.y - rect.bottom()).max(Twips::ZERO);
        Some(((across + down, !is_text), trail))
    });
    match placed.min_by_key(|(distance, _)| *distance) {
        Some((_, trail)) => pages.probe(spot.page, trail),
        None => Ok(None),
    }
}

/// The group that the topmost mark of a chart or a map at a spot stands for, unless that is the
/// group in view.
pub(crate) fn drill_into_figure(pages: &mut Pages, spot: Spot) -> Result<Option<Drill>, FaceId> {
    let is_hit = |pair: &[Item]| match (&pair[0].mark, &pair[1].mark) {
        (Mark::Datum(_, of), Mark::Path(path) | Mark::Wash(path))
            if pair[0].origin.object == Some(spot.object) =>
        {
            path.contains(Point { x: spot.x, y: spot.y }).then_some(*of)
        }
        _ => None,
    };
    let Some(Owner::Group { level, index }) =
        pages.draw(spot.page)?.items.windows(2).rev().find_map(is_hit)
    else {
        return Ok(None);
    };
    let results = pages.results();
    let group = Node { level: level.into(), index: index as usize };
    Ok((results.drill() != Some(group)).then(|| into_group(results, group)))
}

/// The subreport at a path, with the values that its links pass on the first record.
pub(crate) fn as_first_printed(whole: &Arc<Results>, path: &[ObjectId]) -> Option<Report> {
    let (object, rest) = path.split_first()?;
    let nested = whole.subreport(*object)?;
    let mut subreport = whole.report().subreport(*object)?.clone();
    let values = link_values(whole, nested);
    if !rest.is_empty() {
        return as_first_printed(&nested.alone(&values), rest);
    }
    for (link, value) in subreport.links.iter().zip(&values) {
        let passed = if let FieldRef::Parameter(name) = &link.field {
            whole.report().parameter(name)
        } else {
            None
        };
        let entries = passed
            .map_or_else(|| as_typed(value).into_iter().collect(), |it| it.entries().to_vec());
        let takers = subreport
            .report
            .parameters
            .iter_mut()
            .filter(|taker| same_name(&taker.name, &link.parameter));
        takers.for_each(|taker| taker.values = Some(entries.clone()));
    }
    Some(subreport.report)
}

/// On the first record.
fn link_values(results: &Arc<Results>, nested: &Nested) -> Vec<Value> {
    let mut cursor = Cursor::start(results);
    let mut evaluator = Evaluator::new(results.clone());
    nested.link_values(&mut evaluator.scope(Position::FIRST, &mut cursor)).unwrap_or_default()
}

fn names(results: &Results, group: Node) -> Vec<String> {
    let tree = results.tree();
    let first = results.tree().span(group).start;
    (1..=group.level)
        .filter_map(|level| tree.node_of(level, first))
        .map(|node| results.group_name(node))
        .collect()
}

/// Where a double click on an object leads.
pub(crate) fn drill_at(Probe { step, mut cursor, mut evaluator, object }: Probe) -> Option<Drill> {
    let results = evaluator.results().clone();
    if let (Some(nested), Some(subreport)) =
        (results.subreport(object), results.report().subreport(object))
    {
        let values = nested.link_values(&mut evaluator.scope(step.position, &mut cursor)).ok()?;
        let values = values.iter().map(as_typed).collect();
        let locale = results.locale_from_formula(step.position);
        return Some(Drill::Subreport { object, name: subreport.name.clone(), values, locale });
    }
    let group = step.position.group(step.position.area.group_level()?, results.tree())?;
    (results.drill() != Some(group)).then(|| into_group(&results, group))
}

pub(crate) fn into_group(results: &Results, group: Node) -> Drill {
    Drill::Group { names: names(results, group), index: group.index }
}

pub(crate) fn named(results: &Results, wanted: &[String]) -> Option<Drill> {
    let child = |parent, name: &String| {
        results.tree().children(parent).find(|&child| same_name(&results.group_name(child), name))
    };
    wanted
        .iter()
        .try_fold(Node::ROOT, child)
        .filter(|group| group.level > 0)
        .map(|group| into_group(results, group))
}

pub(crate) fn narrow(results: &Arc<Results>, drill: &Drill) -> Outcome<Arc<Results>> {
    let found = match drill {
        Drill::Group { names: wanted, index } => {
            let level = wanted.len();
            let count = results.tree().count(wanted.len());
            let mut groups = [*index]
                .into_iter()
                .filter(|&index| index < count)
                .chain(0..count)
                .map(|index| Node { level, index });
            groups
                .find(|&group| names(results, group) == *wanted)
                .map(|group| Arc::new(results.drilled(group)))
        }
        Drill::Subreport { object, values, locale, .. } => {
            results.subreport(*object).zip(results.report().subreport(*object)).map(
                |(nested, subreport)| {
                    let mut now = link_values(results, nested);
                    now.resize(subreport.links.len(), Value::Null);
                    for ((value, link), typed) in now.iter_mut().zip(&subreport.links).zip(values) {
                        // A link from a parameter follows that parameter.
                        if !matches!(link.field, FieldRef::Parameter(_)) || value.is_null() {
                            let read = || {
                                read_typed(
                                    typed.as_ref()?,
                                    subreport.report.parameter(&link.parameter)?.kind,
                                )
                                .ok()
                            };
                            *value = read().unwrap_or_default();
                        }
                    }
                    nested.alone(&now).inside(&results.locale_or_outer(*locale))
                },
            )
        }
        Drill::Alert(name) => results
            .report()
            .alerts
            .iter()
            .position(|alert| alert.name == *name)
            .map(|index| Arc::new(results.alerted(index))),
    };
    found.ok_or_else(|| CallError::DrillGone(drill.label().to_string()))
}
