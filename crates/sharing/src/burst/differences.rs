//! Finds the fields that print otherwise in a group's own file than in the preview.
//!
//! Running totals, record numbers and variables start afresh in each file. Whether that shows is
//! found by working a few groups out both ways.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Node, Position, Results, is_inside_groups};
use beryl_formula::ReportFormulas;
use beryl_model::{FieldRef, FormulaPlace, ObjectId, Report};
use beryl_value::Value;

use super::risks::is_grand_total;
use crate::fields::with_inputs;

/// The first group has nothing before it, so the next ones are tried.
const TRIED: std::ops::Range<usize> = 1..3;
/// The most sections that are worked out for each comparison.
const MOST_STEPS: usize = 100_000;

/// A printing of a field: its object, and its record's number within the group.
type Printing<'a> = (ObjectId, &'a FieldRef, u32);

pub(super) fn warnings(run: &Arc<Results>) -> Vec<String> {
    let report = run.report();
    let mut differing: Vec<&FieldRef> = shares_of_total(report);
    for index in TRIED.filter(|index| *index < run.tree().count(1)) {
        let in_preview = printed(report, run.clone(), index);
        for (printing, value) in printed(report, Arc::new(run.of_group(index)), 0) {
            if in_preview.get(&printing).is_some_and(|other| *other != value) {
                differing.push(printing.1);
            }
        }
    }
    let warning = |field: &FieldRef| {
        format!("{} starts afresh in each file, so it differs from the preview.", field.label())
    };
    let mut warnings: Vec<String> = differing.into_iter().map(warning).collect();
    warnings.sort();
    warnings.dedup();
    warnings
}

/// The fields of the report and page areas that set a group's figure against a grand total, which
/// there is the file's own.
fn shares_of_total(report: &Report) -> Vec<&FieldRef> {
    let formulas = ReportFormulas::compile(report);
    let is_of_group =
        |field: &FieldRef| matches!(field, FieldRef::Summary(it) if it.group.is_some());
    let is_share = |field: &&FieldRef| {
        let inputs = with_inputs(report, &formulas, field);
        inputs.iter().any(is_grand_total) && inputs.iter().any(is_of_group)
    };
    let outside = report.sections().filter(|(area, _)| !is_inside_groups(*area));
    outside
        .flat_map(|(_, section)| &section.objects)
        .flat_map(|object| object.fields())
        .filter(is_share)
        .collect()
}

/// The values of the fields in one outermost group, with all that prints before it having set its
/// variables.
fn printed(report: &Report, results: Arc<Results>, index: usize) -> HashMap<Printing<'_>, Value> {
    let span = results.tree().span(Node { level: 1, index });
    let mut evaluator = Evaluator::new(results.clone());
    let mut cursor = Cursor::start(&results);
    let mut values = HashMap::new();
    for _ in 0..MOST_STEPS {
        let Some(step) = cursor.step().filter(|step| step.position.record < span.end) else {
            break;
        };
        let Position { area, record } = step.position;
        let Some(section) = report.area(area).and_then(|it| it.sections.get(step.section)) else {
            break;
        };
        let mut scope = evaluator.scope(step.position, &mut cursor);
        let conditions =
            section.conditions.keys().map(|property| FormulaPlace::Section(section.id, *property));
        for program in conditions.filter_map(|place| results.program(&place)) {
            // It runs for the variables that it may set. If it fails, making the files says so.
            let _ = scope.run(program);
        }
        for object in section.objects.iter().filter(|object| object.tabulation().is_none()) {
            for field in object.fields() {
                let value =
                    results.slot(field).and_then(|slot| scope.value(slot).ok()).unwrap_or_default();
                if is_inside_groups(area)
                    && span.contains(&record)
                    && !section.format.suppress
                    && !object.format.suppress
                {
                    values.insert((object.id, field, record - span.start), value);
                }
            }
        }
        cursor.advance(&results);
    }
    values
}
