//! Decides what to ask of each database.
//!
//! The tables at the start of the join order that share a connection are one query. Every later one
//! is fetched by itself, and joined locally. The selection is always run again on the rows that
//! arrive.

use beryl_formula::Surroundings;
use beryl_model::{FieldRef, FormulaPlace, Join, Report, Source, TableDef, same_name};
use beryl_query_model::query::{Condition, Fetch, Plan, PrintingKeys, Query, QueryTable, Term};
use beryl_value::Date;

use crate::comparing::{EVERY_ROW, rejects_nulls};
use crate::constants::parameter;
use crate::error::{PlanError, Ungroupable};
use crate::inputs::{table, varying};
use crate::order::{Step, steps};
use crate::selection::{self, term};
use crate::sql::is_plain_query;
use crate::{DETACHED, Needs, grouping, saved};

/// Which Commands a database joins and groups.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Commands {
    /// Those that can be a subquery anywhere, and lose no order by it.
    Plain,
    All,
}

impl Commands {
    /// An SQL Expression can need several tables in one query.
    pub fn of(needs: Needs) -> Commands {
        let is_expression = |field| term(needs.report, field).is_some_and(|it| it.sql.is_some());
        if needs.fields.iter().any(is_expression) { Commands::All } else { Commands::Plain }
    }

    fn leaves_out(self, source: &Source) -> bool {
        self == Commands::Plain
            && matches!(source, Source::Command { sql, .. } if !is_plain_query(sql))
    }
}

pub fn plan(needs: Needs) -> Result<Plan, PlanError> {
    if needs
        .report
        .tables
        .iter()
        .all(|table| table.source.connection().is_none_or(|name| name == DETACHED))
    {
        return Ok(Plan::default());
    }
    // Without this, a selection that cannot be worked out would ask for every row.
    for field in needs.fields {
        if let FieldRef::Parameter(name) = field {
            parameter(needs, name)?;
        }
    }
    if needs.report.record_selection.as_ref().is_some_and(|formula| !formula.is_blank())
        && needs.formulas.program(&FormulaPlace::RecordSelection).is_none()
    {
        return Err(PlanError::InvalidSelection);
    }
    let (fetches, notes) = fetches(needs, Commands::of(needs))?;
    let is_apart = |table: &TableDef| {
        matches!(table.source, Source::Procedure { .. })
            || Commands::Plain.leaves_out(&table.source)
    };
    let mut former = Vec::new();
    if needs.report.tables.iter().any(is_apart) {
        former = self::fetches(needs, Commands::All)?.0;
    }
    if former == fetches {
        former.clear();
    }
    Ok(Plan { fetches, notes, former })
}

fn fetches(needs: Needs, commands: Commands) -> Result<(Vec<Fetch>, Vec<String>), PlanError> {
    let (queries, mut notes) = queries(needs, commands)?;
    // Time passing does not make saved data stale, so what is kept with it is planned for one fixed
    // day.
    let surroundings = Surroundings {
        now: Date::from_ymd(2000, 1, 1).unwrap_or(Date::EMPTY).into(),
        ..needs.surroundings.clone()
    };
    let (timeless, _) = self::queries(Needs { surroundings: &surroundings, ..needs }, commands)?;
    let linked = |query: &Query| -> Vec<&str> {
        query.tables.iter().flat_map(|table| varying(needs, &table.source)).collect()
    };
    let mut parameters: Vec<String> = queries.iter().flat_map(linked).map(str::to_owned).collect();
    parameters.sort();
    parameters.dedup();
    let mut fetches = Vec::new();
    for (mut query, origin) in queries.into_iter().zip(timeless) {
        let is_linked = !linked(&query).is_empty();
        if is_linked {
            query.runs = Some(Vec::new());
            notes.push(format!(
                "{} is run once for each value of {{?{}}}. The value shown is an example.",
                query.tables[0].alias,
                parameters.join("} and {?")
            ));
        }
        let printings = PrintingKeys { parameters: parameters.clone(), keys: Vec::new() };
        fetches.push(Fetch {
            name: saved::name_of(&query),
            connection: query.tables[0].source.connection().unwrap_or_default().to_owned(),
            origin: saved::origin_of(&Query { runs: query.runs.clone(), ..origin }),
            printings: is_linked.then_some(printings),
            query,
        });
    }
    Ok((fetches, notes))
}

/// Has the main report's queries give more fields of the tables that they read already. Says
/// whether that adds any.
pub fn add_columns(plan: &mut Plan, report: &Report, fields: &[FieldRef]) -> bool {
    let mut is_wider = false;
    for term in fields.iter().filter_map(|field| term(report, field)) {
        let mut own =
            plan.fetches.iter_mut().filter(|fetch| fetch.name == saved::name_of(&fetch.query));
        // SQL Expressions belong to the first query.
        let reads = |fetch: &&mut Fetch| {
            term.sql.is_some() || fetch.query.tables.iter().any(|it| it.alias == term.table)
        };
        let Some(Fetch { query, .. }) = own.find(reads) else { continue };
        let column = term.into();
        if !query.columns.contains(&column) {
            query.columns.push(column);
            is_wider = true;
        }
    }
    is_wider
}

/// How many of the first steps one database joins. Full joins are done here, since not every
/// database has them.
pub(crate) fn shared_steps(needs: Needs, steps: &[Step], commands: Commands) -> usize {
    let joinable = |step: &Step| match &needs.report.tables[step.table].source {
        Source::Procedure { .. } | Source::Resource { .. } | Source::Cube { .. } => None,
        source if step.join == Join::Full || commands.leaves_out(source) => None,
        source => source.connection(),
    };
    let first = steps.first().and_then(joinable);
    steps
        .iter()
        .take_while(|step| first.is_some() && joinable(step) == first)
        .count()
        .max(1)
        .min(steps.len())
}

/// Whether an outer join among `steps` can give a row of nulls for the one at `index`.
pub(crate) fn is_optional(steps: &[Step], index: usize) -> bool {
    steps[index].join.keeps_left() || steps[index + 1..].iter().any(|step| step.join.keeps_right())
}

pub(crate) fn queries(
    needs: Needs,
    commands: Commands,
) -> Result<(Vec<Query>, Vec<String>), PlanError> {
    let report = needs.report;
    let steps = steps(needs.report, needs.fields);
    let shared = shared_steps(needs, &steps, commands);
    let mut queries = Vec::new();
    let mut notes = Vec::new();
    let mut parts = selection::parts(needs);
    let mut is_pushed: Vec<bool> = parts.iter().map(|part| part.filter == EVERY_ROW).collect();

    for span in
        std::iter::once(0..shared).chain((shared..steps.len()).map(|index| index..index + 1))
    {
        let defs: Vec<&TableDef> =
            steps[span.clone()].iter().map(|step| &report.tables[step.table]).collect();
        if defs[0].source.connection().is_none() {
            continue;
        }
        let has_expressions = queries.is_empty();
        let is_own = |term: &Term| {
            if term.sql.is_some() {
                has_expressions
            } else {
                defs.iter().any(|def| def.name == term.table)
            }
        };
        let mut query = Query { case_sensitive: report.options.case_sensitive, ..Query::default() };
        for (index, step) in steps[span.clone()].iter().enumerate() {
            let table = table(needs, defs[index])?;
            query.tables.push(if index == 0 { table } else { linked(needs, table, step)? });
        }

        let links =
            steps[shared..].iter().flat_map(|step| &step.on).flat_map(|(from, _, to)| [from, to]);
        let mut columns: Vec<Term> =
            needs.fields.iter().chain(links).filter_map(|field| term(report, field)).collect();
        columns.retain(is_own);
        columns.extend(
            defs[0]
                .fields
                .first()
                .filter(|_| columns.is_empty())
                .map(|it| Term::column(&defs[0].name, it)),
        );
        for column in columns.into_iter().map(Into::into) {
            if !query.columns.contains(&column) {
                query.columns.push(column);
            }
        }

        // Dropping a row before an outer join leaves nulls in its place, which the selection must
        // then drop too.
        let is_optional = span.start > 0 && is_optional(&steps, span.start)
            || steps[span.end..].iter().any(|step| step.join.keeps_right());
        for (part, is_pushed) in
            parts.iter().zip(&mut is_pushed).filter(|(part, _)| part.filter != EVERY_ROW)
        {
            if part.filter.terms().into_iter().all(is_own)
                && (!is_optional || rejects_nulls(&part.filter, &is_own))
            {
                query
                    .conditions
                    .push(Condition { text: part.text.clone(), filter: part.filter.clone() });
                *is_pushed = true;
            }
        }
        query.distinct = report.options.select_distinct;
        queries.push(query);
    }

    for (part, is_pushed) in parts.iter_mut().zip(is_pushed) {
        let extent =
            if is_pushed && part.filter != EVERY_ROW { "is only partly" } else { "is not" };
        if !is_pushed {
            part.shortfall = Some("it can be tested only after tables are joined here");
        }
        notes.extend(
            part.shortfall
                .map(|why| format!("{} {extent} sent to the database: {why}.", part.text)),
        );
    }
    for step in &steps[shared..] {
        let TableDef { name, source, .. } = &report.tables[step.table];
        let first = &report.tables[steps[0].table].source;
        let why = match step.join {
            _ if commands.leaves_out(source) || commands.leaves_out(first) => {
                "a Command that sorts, or is more than a plain SELECT, is run by itself"
            }
            Join::Full => "not every database has full outer joins",
            _ if matches!(source, Source::Resource { .. }) => "a service gives one list at a time",
            _ => "a database joins only its own tables, from the first link on",
        };
        notes.push(format!("{name} is joined here: {why}."));
    }
    if report.options.group_on_server {
        let grouped = match &mut queries[..] {
            _ if parts.iter().any(|part| part.shortfall.is_some()) => {
                Err(Ungroupable::LocalSelection)
            }
            [only]
                if matches!(
                    only.tables[0].source,
                    Source::Resource { .. } | Source::Cube { .. }
                ) =>
            {
                Err(Ungroupable::NotADatabase)
            }
            [only]
                if commands.leaves_out(&only.tables[0].source)
                    || commands == Commands::Plain
                        && matches!(only.tables[0].source, Source::Procedure { .. }) =>
            {
                Err(Ungroupable::RunAsItIs)
            }
            [only] if shared == steps.len() => grouping::group(needs, only),
            _ => Err(Ungroupable::LocalJoin),
        };
        notes
            .extend(grouped.err().map(|why| format!("Grouping is not done on the server: {why}.")));
    }
    Ok((queries, notes))
}

fn linked(needs: Needs, table: QueryTable, step: &Step) -> Result<QueryTable, PlanError> {
    let end = |field: &FieldRef| {
        term(needs.report, field).ok_or_else(|| PlanError::UnknownLinkField(field.to_string()))
    };
    let on = step.on.iter().map(|(from, comparison, to)| Ok((end(from)?, *comparison, end(to)?)));
    Ok(QueryTable { join: step.join, on: on.collect::<Result<_, PlanError>>()?, ..table })
}

pub(crate) fn is_of(field: &FieldRef, table: &str) -> bool {
    matches!(field, FieldRef::Database { table: own, .. } if same_name(own, table))
}
