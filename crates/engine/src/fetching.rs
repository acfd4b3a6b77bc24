//! What a report and its subreports need from their databases.

use std::sync::Arc;

use beryl_data::SavedData;
use beryl_formula::Surroundings;
use beryl_model::{FieldRef, Report, Subreport, TableDef, same_name};
use beryl_query::{Details, Fetch, LoadError, Needs, Plan, PlanError};
use beryl_value::Value;

use crate::catalog::{Catalog, Context, Source};
use crate::{Engine, Results, lacking_printings};

/// The queries that give a report its data. A subreport's are run once, however often it prints,
/// unless they take its linked values; see [`lacking_printings`](crate::lacking_printings).
pub fn plan(report: &Arc<Report>, surroundings: &Surroundings) -> Result<Plan, PlanError> {
    let plan = plan_within(report, &[], surroundings)?;
    if !plan.has_printings() || plan.fetches.iter().all(|fetch| !fetch.query.grouped) {
        return Ok(plan);
    }
    // Subtotals do not show the values that the links pass in a drill-down.
    let mut ungrouped = Report::clone(report);
    ungrouped.options.group_on_server = false;
    let mut plan = plan_within(&Arc::new(ungrouped), &[], surroundings)?;
    let note = "Grouping is not done on the server: a subreport's query takes a linked value.";
    plan.notes.push(note.to_owned());
    Ok(plan)
}

/// Fails, with the reason, where a report cannot run on its saved data alone. `is_narrowed` if it
/// has been given parameters. Gives a warning if the rows cannot follow those.
pub fn check_saved_rows(
    report: &Arc<Report>,
    data: &SavedData,
    surroundings: &Surroundings,
    is_narrowed: bool,
) -> Result<Option<&'static str>, String> {
    let warning = if data.is_as_imported() {
        "The rows are those that Crystal saved, so a parameter can only narrow them."
    } else if data.is_given() {
        "The rows are those of a DataSet that was saved, so a parameter can only narrow them."
    } else {
        let plan = plan(report, surroundings).map_err(|cause| cause.to_string())?;
        return staleness(report, &plan, data, surroundings).map_or(Ok(None), Err);
    };
    Ok(is_narrowed.then_some(warning))
}

/// Why the saved data does not answer a report's plan, if it does not.
pub fn staleness(
    report: &Arc<Report>,
    plan: &Plan,
    data: &SavedData,
    surroundings: &Surroundings,
) -> Option<String> {
    if let Some(why) = beryl_query::staleness(plan, data) {
        return Some(why.to_owned());
    } else if data.is_given() || !plan.has_printings() {
        return None;
    }
    Engine::new(report.clone(), data, surroundings.clone()).finish().stale_printings(plan)
}

/// Replaces all that came from databases by the answers to a plan. `fetcher` runs queries, and gives
/// their streams of rows end to end.
pub fn read_databases<E: From<PlanError> + From<LoadError>>(
    report: &Arc<Report>,
    plan: &Plan,
    data: &mut SavedData,
    surroundings: &Surroundings,
    fetcher: impl Fn(&[Fetch]) -> Result<Vec<u8>, E>,
) -> Result<(), E> {
    beryl_query::load(data, &plan.fetches, &fetcher(&plan.fetches)?)?;
    data.read_at = Some(surroundings.now);
    loop {
        let more = lacking_printings(report, plan, data, surroundings)?;
        if more.is_empty() {
            return Ok(());
        }
        beryl_query::load_printings(data, &more, &fetcher(&more)?)?;
    }
}

fn plan_within(
    report: &Arc<Report>,
    linked: &[(String, Option<Value>)],
    surroundings: &Surroundings,
) -> Result<Plan, PlanError> {
    let reads_database = |report: &&Report| {
        report.tables.iter().any(|it: &TableDef| it.source.connection().is_some())
    };
    if !report.with_subreports().iter().any(reads_database) {
        return Ok(Plan::default());
    }
    // Compiled as for one printing, so that what depends on a link counts as used.
    let given =
        linked.iter().map(|(name, value)| (name.clone(), Some(value.clone().unwrap_or_default())));
    let catalog =
        Catalog::new(report.clone(), Context { given: given.collect(), ..Context::default() });
    let fields: Vec<FieldRef> =
        catalog.used.iter().map(|slot| catalog.field(*slot).clone()).collect();
    let own = &surroundings.clone().of_report(report);
    let mut plan = beryl_query::plan(Needs {
        report,
        formulas: &catalog.formulas,
        fields: &fields,
        surroundings: own,
        linked,
    })?;

    let constant = |field: &FieldRef| match (field, catalog.source(catalog.slot(field)?)) {
        (FieldRef::Parameter(name), Source::Parameter(value)) => {
            let varies =
                linked.iter().any(|(other, value)| same_name(other, name) && value.is_none());
            value.clone().ok().filter(|_| !varies)
        }
        _ => None,
    };
    for (id, subreport) in report.subreports() {
        let linked: Vec<_> = subreport
            .links
            .iter()
            .map(|link| (link.parameter.clone(), constant(&link.field)))
            .collect();
        let mut inner = subreport.report.clone();
        let name = &subreport.name;
        let placed = |cause| PlanError::InSubreport { name: name.clone(), cause: Box::new(cause) };
        let was_grouped = std::mem::take(&mut inner.options.group_on_server);
        let mut nested = plan_within(&Arc::new(inner), &linked, surroundings).map_err(placed)?;
        nested.notes.extend(
            was_grouped.then(|| "Grouping is not done on the server for a subreport.".to_owned()),
        );
        keep_data_whole(&mut nested, subreport);
        for fetch in nested.fetches.iter_mut().chain(&mut nested.former) {
            fetch.name = beryl_query::nested_name(id, &fetch.name);
        }
        nested.notes.iter_mut().for_each(|note| *note = format!("In {name}: {note}"));
        plan.append(nested);
    }
    Ok(plan)
}

/// A user or a formula may spell a text as SQL's literals, but what a field holds is one value.
fn keep_data_whole(plan: &mut Plan, subreport: &Subreport) {
    let is_data = |name: &String| {
        let mut links = subreport.links.iter().filter(|link| same_name(&link.parameter, name));
        links.any(|link| matches!(link.field, FieldRef::Database { .. }))
    };
    let own = plan.fetches.iter_mut().filter(|fetch| fetch.name.starts_with('{'));
    for table in own.flat_map(|fetch| &mut fetch.query.tables) {
        table.texts.retain(|name| !is_data(name));
    }
}

impl Results {
    /// Why the saved data does not serve every printing of the subreports, if it does not.
    pub fn stale_printings(self: &Arc<Self>, plan: &Plan) -> Option<String> {
        match self.lacking_printings(plan) {
            Ok(more) if more.is_empty() => None,
            Ok(_) => Some("The saved data lacks a subreport's rows for some records.".to_owned()),
            Err(cause) => Some(cause.to_string()),
        }
    }

    /// Whether the database has done the grouping, so that a record may stand for many.
    pub fn holds_subtotals(&self) -> bool {
        self.inputs.joined.is_grouped()
    }

    /// What to fetch, where a drill-down shows the Details of a group that the database has summed
    /// up.
    pub fn wanted_details(&self, data: &SavedData) -> Option<Details> {
        let group = self
            .drill
            .filter(|group| group.level == self.tree().depth() && self.holds_subtotals())?;
        self.report().details.sections.iter().find(|section| section.format.hide)?;
        Details::new(self.inputs.needs(), data, self.order.rows_of(group))
    }
}
