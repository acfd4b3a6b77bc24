//! Subreports whose rows are saved apart for each printing: which rows are a printing's own, and
//! which have yet to be fetched.

use std::collections::BTreeMap;
use std::sync::Arc;

use beryl_data::{Printings, SavedData};
use beryl_formula::Surroundings;
use beryl_model::{ObjectId, Place, Problem, Report, same_name};
use beryl_query::{Fetch, MAX_PRINTINGS, Needs, Plan, PlanError, nested_name};
use beryl_value::Value;

use crate::catalog::Catalog;
use crate::required::{is_erratic, link_values};
use crate::{Engine, Instance, Nested, Node, Results};

/// The key of the printing that a catalog is for.
pub(crate) fn key_of(catalog: &Catalog, printings: Printings) -> Option<String> {
    let values = values(&catalog.report, &catalog.context.given, printings.parameters())?;
    let exact = Printings::exact_key(&values);
    Some(if printings.rows_of(&exact).is_some() { exact } else { Printings::key(&values) })
}

fn values<'a>(
    report: &Report,
    linked: &[(String, Option<Value>)],
    parameters: impl Iterator<Item = &'a str>,
) -> Option<Vec<Value>> {
    let value = |name: &str| match linked.iter().find(|(other, _)| same_name(other, name)) {
        Some((_, value)) => value.clone(),
        None => report.parameter(name)?.value().ok(),
    };
    parameters.map(value).collect()
}

/// What to say of a printing that has no rows because none were saved.
pub(crate) fn unsaved(report: &Report, data: &SavedData) -> Option<Problem> {
    let place = Place::Table(report.tables.first()?.name.clone());
    let problem = match data.is_imported() {
        true => Problem::warning(
            place,
            "Crystal saved rows only where it had previewed this subreport, so it is empty elsewhere.",
        ),
        false => Problem::error(place, "The saved data has no rows for some values of the links."),
    };
    Some(problem.with_hint("Refresh the report from its source."))
}

/// The fetches for the printings whose rows the data lacks. A subreport within such a one shows what
/// it lacks only once those have been loaded, so ask again until there are none.
pub fn lacking_printings(
    report: &Arc<Report>,
    plan: &Plan,
    data: &SavedData,
    surroundings: &Surroundings,
) -> Result<Vec<Fetch>, PlanError> {
    if !plan.has_printings() {
        return Ok(Vec::new());
    }
    Engine::new(report.clone(), data, surroundings.clone()).finish().lacking_printings(plan)
}

impl Results {
    /// As [`lacking_printings`], for a run that has been made.
    pub fn lacking_printings(self: &Arc<Self>, plan: &Plan) -> Result<Vec<Fetch>, PlanError> {
        let mut search = Search { plan, lacking: BTreeMap::new() };
        let whole = Instance { results: self.clone(), root: Node::ROOT, linked: Vec::new() };
        search.visit(whole, &[])?;
        let mut fetches = Vec::new();
        for (index, Lacking { nested, printings }) in search.lacking {
            let catalog = Catalog::new(nested.report.clone(), Default::default());
            let needs = Needs {
                report: &nested.report,
                formulas: &catalog.formulas,
                fields: &[],
                surroundings: &self.inputs.surroundings,
                linked: &[],
            };
            let printings: Vec<_> = printings.into_iter().collect();
            let more = beryl_query::fetches_for(needs, &plan.fetches[index], &printings);
            fetches.extend(more.map_err(|cause| nested.placed(cause))?);
        }
        Ok(fetches)
    }
}

struct Search<'a> {
    plan: &'a Plan,
    /// By the index of a fetch in the plan.
    lacking: BTreeMap<usize, Lacking>,
}

struct Lacking {
    nested: Arc<Nested>,
    /// The links' values, by each printing's key.
    printings: BTreeMap<String, Vec<(String, Option<Value>)>>,
}

impl Search<'_> {
    /// `path` leads to the subreport of which this is a printing.
    fn visit(&mut self, instance: Instance, path: &[ObjectId]) -> Result<(), PlanError> {
        let results = instance.results.clone();
        for nested in &results.subreports {
            let path = [path, &[nested.object]].concat();
            let prefix = path.iter().map(|id| nested_name(*id, "")).collect::<String>();
            // The indexes of the fetches whose names go on with a mark after the prefix.
            let continuing = |mark: char| -> Vec<usize> {
                let is_it = |fetch: &Fetch| {
                    let rest = fetch.name.strip_prefix(&prefix);
                    fetch.printings.is_some() && rest.is_some_and(|rest| rest.starts_with(mark))
                };
                (0..self.plan.fetches.len()).filter(|it| is_it(&self.plan.fetches[*it])).collect()
            };
            let own = continuing('{');
            let has_inner = !continuing('#').is_empty();
            if own.is_empty() && !has_inner {
                continue;
            }
            for values in link_values(&instance, nested) {
                let mut is_saved = true;
                for &index in &own {
                    is_saved &= self.note(index, &results, nested, &values, &prefix)?;
                }
                if is_saved && has_inner {
                    self.visit(nested.instance(&values), &path)?;
                }
            }
        }
        Ok(())
    }

    /// Notes a printing if a fetch lacks its rows, and says whether it has them.
    fn note(
        &mut self,
        index: usize,
        holder: &Results,
        nested: &Arc<Nested>,
        values: &[Value],
        prefix: &str,
    ) -> Result<bool, PlanError> {
        let fetch = &self.plan.fetches[index];
        let parameters = || fetch.printings.iter().flat_map(|it| &it.parameters);
        let is_unknown = |(slot, name): &&(_, String)| {
            is_erratic(holder, *slot) && parameters().any(|other| same_name(other, name))
        };
        if let Some((_, name)) = nested.links.iter().find(is_unknown) {
            return Err(nested.placed(PlanError::ErraticLink(name.clone())));
        }
        let names = nested.links.iter().map(|(_, name)| name.clone());
        let linked: Vec<_> = names.zip(values.iter().cloned().map(Some)).collect();
        let passed = self::values(&nested.report, &linked, parameters().map(String::as_str));
        let key = Printings::exact_key(&passed.unwrap_or_default());
        let saved = nested.data.table(&fetch.name[prefix.len()..]).and_then(|it| Printings::of(it));
        if saved.is_some_and(|saved| saved.rows_of(&key).is_some()) {
            return Ok(true);
        }
        let fresh = || Lacking { nested: nested.clone(), printings: BTreeMap::new() };
        let printings = &mut self.lacking.entry(index).or_insert_with(fresh).printings;
        printings.entry(key).or_insert(linked);
        if printings.len() > MAX_PRINTINGS {
            return Err(nested.placed(PlanError::TooManyPrintings));
        }
        Ok(false)
    }
}
