//! Links that are allowed, but that seldom give what their author meant.

use beryl_model::{Comparison, FieldRef, FormulaPlace, Join, Operation, Place, Problem, same_name};

use crate::comparing::rejects_nulls;
use crate::order::{Step, steps};
use crate::planning::{is_of, is_optional, shared_steps};
use crate::{Needs, Rows, selection};

pub fn warnings(needs: Needs, rows: &Rows) -> Vec<Problem> {
    let steps = steps(needs.report, needs.fields);
    if steps.len() < 2 {
        return Vec::new();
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
    unlinked
        .chain(inflated_totals(needs, &steps, rows))
        .chain(cancelled_joins(needs, &steps))
        .chain(inner_after_outer(needs, &steps))
        .collect()
}

fn inflated_totals(needs: Needs, steps: &[Step], rows: &Rows) -> Vec<Problem> {
    let on_server = &steps[..shared_steps(needs, steps)];
    let repeats =
        |table: &String| rows.repeats(table) || fans_out(needs, on_server, table, &mut Vec::new());
    let mut problems = Vec::new();
    for field in needs.fields {
        let FieldRef::Summary(summary) = field else { continue };
        let mut tables = Vec::new();
        tables_read(needs, &summary.field, &mut Vec::new(), &mut tables);
        // Quantity times a product's price is sound: it is of the lines, and those do not repeat.
        if matches!(summary.operation, Operation::Sum | Operation::Average)
            && let Some(table) = tables.first().filter(|_| tables.iter().all(repeats))
        {
            let total = summary.operation.name();
            let of = &summary.field;
            let message = format!(
                "{total} of {of} counts rows of {table} more than once, because a link repeats \
                 them."
            );
            let hint =
                format!("Use a running total that is evaluated once for each row of {table}.");
            let problem = Problem::warning(Place::Table(table.clone()), message).with_hint(hint);
            problems.extend((!problems.contains(&problem)).then_some(problem));
        }
    }
    problems
}

fn tables_read(needs: Needs, field: &FieldRef, seen: &mut Vec<usize>, tables: &mut Vec<String>) {
    match field {
        FieldRef::Database { table, .. } if !tables.contains(table) => tables.push(table.clone()),
        FieldRef::Formula(name) => {
            for &slot in needs
                .formulas
                .program(&FormulaPlace::Field(name.clone()))
                .iter()
                .flat_map(|it| &it.slots)
            {
                if !seen.contains(&slot) {
                    seen.push(slot);
                    tables_read(needs, &needs.formulas.slots()[slot], seen, tables);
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
