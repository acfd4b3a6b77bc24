//! Finds what printed at a spot, and narrows a report to a group, a subreport or an alert's records.

use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Node, Position, Results};
use beryl_layout::{Pages, Probe};
use beryl_model::{AreaKind, FieldRef, as_typed, read_typed};
use beryl_page::{FaceId, Mark};
use beryl_protocol::{Drill, Spot};
use beryl_value::Value;

/// The printing of the spot's object that is nearest to it.
pub(crate) fn probe(pages: &mut Pages, spot: Spot) -> Result<Option<Probe>, FaceId> {
    let marks = pages.draw(spot.page)?.items.iter().filter(|item| item.origin.object == Some(spot.object));
    let placed = marks.filter_map(|item| {
        let (x, y) = match &item.mark {
            Mark::Text(run) => (run.at.x + run.width / 2, run.at.y - run.size / 3),
            Mark::Fill(rect, _) | Mark::Image(rect, _) => (rect.left + rect.width / 2, rect.top + rect.height / 2),
            _ => return None,
        };
        // Printings of one object are mostly one under another, whatever the lengths of their text.
        Some(((y - spot.y).0.abs() + (x - spot.x).0.abs() / 32, item.origin.owner))
    });
    match placed.min_by_key(|(distance, _)| *distance) {
        Some((_, owner)) => pages.probe(spot.page, spot.object, owner),
        None => Ok(None),
    }
}

fn names(results: &Results, group: Node) -> Vec<String> {
    let (tree, first) = (results.tree(), results.tree().span(group).start);
    (1..=group.level).filter_map(|level| tree.node_of(level, first)).map(|node| results.group_name(node)).collect()
}

/// Where a double click on an object leads.
pub(crate) fn drill_at(Probe { step, mut cursor, mut evaluator }: Probe, spot: Spot) -> Option<Drill> {
    let results = evaluator.results().clone();
    if let (Some(nested), Some(subreport)) = (results.subreport(spot.object), results.report().subreport(spot.object)) {
        let values = nested.link_values(&mut evaluator.scope(step.position, &mut cursor)).ok()?;
        let values = values.iter().map(as_typed).collect();
        return Some(Drill::Subreport { object: spot.object, name: subreport.name.clone(), values });
    }
    let group = step.position.group(step.position.area.group_level()?, results.tree())?;
    (results.drill() != Some(group)).then(|| into_group(&results, group))
}

pub(crate) fn into_group(results: &Results, group: Node) -> Drill {
    Drill::Group { names: names(results, group), index: group.index }
}

/// The error says what the report no longer has.
pub(crate) fn narrow(results: &Arc<Results>, drill: &Drill) -> Result<Arc<Results>, String> {
    let found = match drill {
        Drill::Group { names: wanted, index } => {
            let (level, count) = (wanted.len(), results.tree().count(wanted.len()));
            let mut groups =
                [*index].into_iter().filter(|&index| index < count).chain(0..count).map(|index| Node { level, index });
            groups.find(|&group| names(results, group) == *wanted).map(|group| Arc::new(results.drilled(group)))
        }
        Drill::Subreport { object, values, .. } => {
            results.subreport(*object).zip(results.report().subreport(*object)).map(|(nested, subreport)| {
                let (mut cursor, mut evaluator) = (Cursor::start(results), Evaluator::new(results.clone()));
                let position = Position { area: AreaKind::ReportHeader, record: 0 };
                let mut now = nested.link_values(&mut evaluator.scope(position, &mut cursor)).unwrap_or_default();
                now.resize(subreport.links.len(), Value::Null);
                for ((value, link), typed) in now.iter_mut().zip(&subreport.links).zip(values) {
                    // A link from a parameter follows that parameter.
                    if !matches!(link.field, FieldRef::Parameter(_)) || value.is_null() {
                        let read =
                            || read_typed(typed.as_ref()?, subreport.report.parameter(&link.parameter)?.kind).ok();
                        *value = read().unwrap_or_default();
                    }
                }
                nested.alone(&now)
            })
        }
        Drill::Alert(name) => results
            .report()
            .alerts
            .iter()
            .position(|alert| alert.name == *name)
            .map(|index| Arc::new(results.alerted(index))),
    };
    found.ok_or_else(|| format!("The report no longer has “{}”, so the view that held it is shown.", drill.label()))
}
