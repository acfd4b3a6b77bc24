//! Links and totals that are allowed, but that seldom give what their author meant.

use beryl_model::{Comparison, FieldRef, FormulaPlace, Join, Operation, Place, Problem, same_name};
use beryl_model::{CubePlace, CubeView, Group, Report, Source, Summary, TableDef};

use crate::comparing::rejects_nulls;
use crate::order::{Step, steps};
use crate::planning::{Commands, is_of, is_optional, shared_steps};
use crate::{Needs, Rows, selection};

pub fn warnings(needs: Needs, rows: &Rows) -> Vec<Problem> {
    let steps = steps(needs.report, needs.fields);
    let repeated = needs.fields.iter().filter_map(|field| repeated_result(needs, field));
    let mut problems: Vec<Problem> = Vec::new();
    repeated.for_each(|problem| problems.extend((!problems.contains(&problem)).then_some(problem)));
    problems.extend(needs.report.tables.iter().filter_map(|table| failed_cells(table, rows)));
    if steps.len() < 2 {
        return problems;
    }
    let unlinked = steps.iter().skip(1).filter(|step| step.on.is_empty()).map(|step| {
        let name = &needs.report.tables[step.table].name;
        let message = format!(
            "{name} is not linked to the tables before it, so each of its rows pairs with \
                 all of theirs."
        );
        Problem::warning(Place::Table(name.clone()), message)
            .with_hint("Link it in the Database Expert.")
    });
    problems
        .into_iter()
        .chain(unlinked)
        .chain(inflated_totals(needs, &steps, rows))
        .chain(cancelled_joins(needs, &steps))
        .chain(inner_after_outer(needs, &steps))
        .collect()
}

fn failed_cells(table: &TableDef, rows: &Rows) -> Option<Problem> {
    let Source::Cube { .. } = table.source else { return None };
    let (values, index) =
        rows.column(&FieldRef::database(&table.name, CubePlace::Slice.field()))?;
    let slice = values.columns().get(index).filter(|column| !column.is_empty())?.text(0)?;
    let note = &slice[slice.find(CubeView::FAILED_CELLS)?..];
    Some(Problem::warning(Place::Table(table.name.clone()), format!("{note}.")))
}

/// A total of a universe's result that its query has in several rows.
fn repeated_result(needs: Needs, field: &FieldRef) -> Option<Problem> {
    let FieldRef::Summary(summary) = field else { return None };
    if !adds_every_record(needs, summary) {
        return None;
    }
    let report = needs.report;
    let mut read = Vec::new();
    fields_read(needs, &summary.field, &mut Vec::new(), &mut read);
    read.retain(|field| report.field_def(field).is_some_and(|def| def.kind.is_numeric()));
    // The table, and a result that repeats the field within the total.
    let repeater = |part: &FieldRef| {
        let FieldRef::Database { table, name } = part else { return None };
        let table = report.table(table)?;
        let Source::Universe { query, .. } = &table.source else { return None };
        let own = query.repetitions.iter().filter(|it| same_name(&it.result, name));
        let is_mixed =
            |by: &&String| !keeps_apart(report, summary, &FieldRef::database(&table.name, by));
        Some((&table.name, own.flat_map(|it| &it.by).find(is_mixed)?))
    };
    // Quantity times a price is sound, as long as the quantity is not repeated.
    let (table, by) = *read.iter().map(repeater).collect::<Option<Vec<_>>>()?.first()?;
    let total = summary.operation.name();
    let of = &summary.field;
    let message = format!(
        "{total} of {of} counts some amounts more than once, because the query repeats them for \
         each {by}."
    );
    let hint = format!("Total it only within each {by}, or in a query without {by}.");
    Some(Problem::warning(Place::Table(table.clone()), message).with_hint(hint))
}

/// Whether a summary, wherever it is used, takes in only one value of a field at a time.
fn keeps_apart(report: &Report, summary: &Summary, field: &FieldRef) -> bool {
    let is_grouped = |groups: &[Group]| {
        groups
            .iter()
            .any(|it| it.period.is_none() && same_name(&it.field.to_string(), &field.to_string()))
    };
    let within = |level: Option<usize>| {
        is_grouped(report.groups.get(..level.unwrap_or(0)).unwrap_or_default())
    };
    // A chart's summaries are spelt as grand totals.
    let is_apart = |place: &Place| match place {
        Place::Object(id) => {
            let plotted = report.object(*id).and_then(|object| object.content.plotted());
            plotted.is_some_and(|(data, _)| is_grouped(data.levels()))
        }
        Place::RunningTotal(name) => {
            report.running_total(name).is_some_and(|it| it.evaluate.is_some())
        }
        _ => false,
    };
    let mut uses = report.field_uses();
    uses.retain(|(_, used)| matches!(used, FieldRef::Summary(own) if **own == *summary));
    within(summary.group) || !uses.is_empty() && uses.iter().all(|(place, _)| is_apart(place))
}

fn inflated_totals(needs: Needs, steps: &[Step], rows: &Rows) -> Vec<Problem> {
    let on_server = &steps[..shared_steps(needs, steps, Commands::of(needs))];
    let repeats =
        |table: &String| rows.repeats(table) || fans_out(needs, on_server, table, &mut Vec::new());
    let mut problems = Vec::new();
    for field in needs.fields {
        let FieldRef::Summary(summary) = field else { continue };
        let mut read = Vec::new();
        fields_read(needs, &summary.field, &mut Vec::new(), &mut read);
        let table_of =
            |field| if let FieldRef::Database { table, .. } = field { Some(table) } else { None };
        let tables: Vec<String> = read.into_iter().filter_map(table_of).collect();
        // Quantity times a product's price is sound: it is of the lines, and those do not repeat.
        if adds_every_record(needs, summary)
            && let Some(table) = tables.first().filter(|_| tables.iter().all(repeats))
        {
            let total = summary.operation.name();
            let of = &summary.field;
            let message = format!(
                "{total} of {of} counts rows of {table} more than once, because a link repeats \
                 them."
            );
            let hint = format!("Make the summary count once for each row of {table}.");
            let is_of_one_table = tables.iter().all(|other| same_name(other, table));
            let key = key_of(needs, steps, rows, table).filter(|_| is_of_one_table);
            let problem = Problem::warning(Place::Table(table.clone()), message)
                .with_hint(hint)
                .with_mend(key.map(|key| beryl_model::Mend::CountOnce { field: of.clone(), key }));
            problems.extend((!problems.contains(&problem)).then_some(problem));
        }
    }
    problems
}

/// Whether a record that is repeated adds its amount to a summary again.
fn adds_every_record(needs: Needs, summary: &Summary) -> bool {
    matches!(summary.operation, Operation::Sum | Operation::Average)
        && summary.once_for.is_empty()
        && needs.formulas.counted_level(summary).is_none()
}

/// The fields that tell a table's rows apart: its key, or else one or all of its linked fields.
fn key_of(needs: Needs, steps: &[Step], rows: &Rows, table: &str) -> Option<Vec<FieldRef>> {
    let def = needs.report.table(table)?;
    if let Some(key) = def.source.key().filter(|key| !key.is_empty()) {
        return Some(key.iter().map(|name| FieldRef::database(&def.name, name)).collect());
    }
    let mut linked: Vec<FieldRef> = Vec::new();
    for (from, _, to) in steps.iter().flat_map(|step| &step.on) {
        for field in [from, to] {
            if is_of(field, table) && !linked.contains(field) {
                linked.push(field.clone());
            }
        }
    }
    let mut candidates = linked.chunks(1).chain([&linked[..]]);
    candidates.find(|key| rows.is_key(table, key) == Some(true)).map(<[_]>::to_vec)
}

/// Adds the database fields that a field is, or is worked out from.
fn fields_read(needs: Needs, field: &FieldRef, seen: &mut Vec<usize>, found: &mut Vec<FieldRef>) {
    match field {
        FieldRef::Database { .. } => found.push(field.clone()),
        FieldRef::Formula(name) => {
            for &slot in needs
                .formulas
                .program(&FormulaPlace::Field(name.clone()))
                .iter()
                .flat_map(|it| &it.slots)
            {
                if !seen.contains(&slot) {
                    seen.push(slot);
                    fields_read(needs, &needs.formulas.slots()[slot], seen, found);
                }
            }
        }
        _ => {}
    }
}

/// Whether, going outward from a table, some link arrives at less than the whole key of the next.
fn fans_out(needs: Needs, steps: &[Step], table: &str, visited: &mut Vec<usize>) -> bool {
    let tables = &needs.report.tables;
    let Some(own) = steps.iter().find(|step| same_name(&tables[step.table].name, table)) else {
        return false;
    };
    visited.push(own.table);
    steps.iter().any(|step| {
        let next = &tables[step.table];
        let pairs = steps
            .iter()
            .flat_map(|step| &step.on)
            .flat_map(|(a, how, b)| [(a, *how, b), (b, *how, a)]);
        let pairs: Vec<_> =
            pairs.filter(|(near, _, far)| is_of(near, table) && is_of(far, &next.name)).collect();
        let is_matched = |name: &String| {
            pairs
                .iter()
                .any(|(_, how, far)| *how == Comparison::Equal && same_name(&far.label(), name))
        };
        let is_many = next.source.key().is_some_and(|key| !key.iter().all(is_matched));
        !pairs.is_empty()
            && !visited.contains(&step.table)
            && (is_many || fans_out(needs, steps, &next.name, visited))
    })
}

fn cancelled_joins(needs: Needs, steps: &[Step]) -> Vec<Problem> {
    let optional: Vec<usize> =
        (0..steps.len()).filter(|index| is_optional(steps, *index)).collect();
    let parts = if optional.is_empty() { Vec::new() } else { selection::parts(needs) };
    let warn = |index: usize| {
        let name = &needs.report.tables[steps[index].table].name;
        let part = parts.iter().find(|part| {
            !rejects_nulls(&part.filter, &|_| false)
                && rejects_nulls(&part.filter, &|term| term.table == *name)
        })?;
        let message = format!(
            "{} drops the records that have no row in {name}, which undoes the outer join.",
            part.text
        );
        let hint =
            format!("To keep them, begin that condition with IsNull of a field of {name}, and Or.");
        Some(
            Problem::warning(Place::Formula(FormulaPlace::RecordSelection, None), message)
                .with_hint(hint),
        )
    };
    optional.into_iter().filter_map(warn).collect()
}

fn inner_after_outer(needs: Needs, steps: &[Step]) -> Vec<Problem> {
    let name = |step: &Step| &needs.report.tables[step.table].name;
    let warn = |(index, inner): (usize, &Step)| {
        let is_undone = |outer: &&Step| {
            outer.join.keeps_left() && inner.on.iter().any(|(from, ..)| is_of(from, name(outer)))
        };
        let outer = steps[..index].iter().find(is_undone).filter(|_| inner.join == Join::Inner)?;
        let outer = name(outer);
        let inner = name(inner);
        let message = format!(
            "The inner join to {inner} drops the records that have no row in {outer}, which \
             undoes the outer join."
        );
        Some(
            Problem::warning(Place::Table(inner.clone()), message)
                .with_hint("To keep them, make it a left outer join too."),
        )
    };
    steps.iter().enumerate().filter_map(warn).collect()
}
