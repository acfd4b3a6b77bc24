//! Rows from databases: knowing when the saved ones are out of date, and keeping those that are
//! never saved.

use std::sync::Arc;

use beryl_data::SavedData;
use beryl_engine::Results;
use beryl_formula::{ReportFormulas, Surroundings};
use beryl_model::{Report, TableDef};
use beryl_protocol::Reply;
use beryl_query::{Details, Needs};
use beryl_query_model::query::{Fetch, Plan, Query};

use crate::error::Outcome;

/// Characters of one value that Browse Data shows.
const SHOWN: usize = 200;
/// The most rows that a database is asked for to make a list of values.
const LIST_ROWS: u32 = 100_000;
const LISTS_KEPT: usize = 8;

#[derive(Default)]
pub(crate) struct Fetched {
    /// Whether the report reads a database.
    pub is_needed: bool,
    /// Why the saved data does not answer the report's queries, if it does not.
    pub stale: Option<String>,
    /// A plan with queries for each printing of a subreport, until a run has shown whether the saved
    /// data has them all.
    unchecked: Option<Plan>,
    drill: DrillDown,
    /// The answers to the latest lists of values. `None` is one that could not be had.
    lists: Vec<(Vec<Fetch>, Option<SavedData>)>,
}

/// Whether the pages need records that the database has only summed up.
#[derive(Default)]
enum DrillDown {
    #[default]
    Unknown,
    Whole,
    Lacking(Box<Details>),
    /// The saved data, with those records in it.
    Supplied(SavedData),
}

/// Where a list of values gets its rows.
pub(crate) enum ListRows {
    Saved,
    Distinct(SavedData),
    Wanted(Plan),
}

impl Fetched {
    /// After a change to the report, its data or its drill-down.
    pub fn review(&mut self, report: &Arc<Report>, data: &SavedData, surroundings: &Surroundings) {
        let plan = beryl_engine::plan(report, surroundings);
        self.is_needed = plan != Ok(Plan::default());
        self.stale = match &plan {
            Ok(plan) => beryl_query::staleness(plan, data).map(str::to_owned),
            Err(error) => Some(error.to_string()).filter(|_| !data.is_given()),
        };
        let is_in_doubt = self.stale.is_none() && !data.is_given();
        self.unchecked = plan.ok().filter(|plan| is_in_doubt && plan.has_printings());
        self.drill = DrillDown::Unknown;
    }

    /// Says whether the pages were made from more than the saved data.
    pub fn leave_drill(&mut self) -> bool {
        matches!(std::mem::take(&mut self.drill), DrillDown::Supplied(_))
    }

    pub fn notice(&mut self, results: &Arc<Results>, data: &SavedData) {
        if let Some(plan) = self.unchecked.take() {
            self.stale = results.stale_printings(&plan);
        }
        if matches!(self.drill, DrillDown::Unknown) && self.stale.is_none() {
            self.drill = results
                .wanted_details(data)
                .map(Box::new)
                .map_or(DrillDown::Whole, DrillDown::Lacking);
        }
    }

    pub fn wanted_details(&self) -> Option<&Fetch> {
        if let DrillDown::Lacking(details) = &self.drill { Some(&details.fetch) } else { None }
    }

    /// An answer that is no longer wanted is passed over.
    pub fn load_details(&mut self, fetch: &Fetch, data: &SavedData, stream: &[u8]) -> Outcome {
        if let DrillDown::Lacking(details) = &self.drill
            && details.fetch == *fetch
        {
            self.drill = DrillDown::Supplied(details.merge(data, stream)?);
        }
        Ok(())
    }

    /// What the pages are made from.
    pub fn shown<'a>(&'a self, saved: &'a SavedData) -> &'a SavedData {
        if let DrillDown::Supplied(data) = &self.drill { data } else { saved }
    }

    pub fn forget_lists(&mut self) {
        self.lists.clear();
    }

    /// The saved data has only the selected rows and the used fields, so a list asks the database.
    pub fn list_rows(
        &mut self,
        list: &Arc<Report>,
        saved: &SavedData,
        surroundings: &Surroundings,
    ) -> Outcome<ListRows> {
        if saved.is_given() {
            return Ok(ListRows::Saved);
        }
        let mut plan = beryl_engine::plan(list, surroundings)?;
        for fetch in &mut plan.fetches {
            (fetch.query.distinct, fetch.query.limit) = (true, Some(LIST_ROWS));
        }
        let is_answer = |known: &[Fetch]| {
            known.iter().map(|it| &it.origin).eq(plan.fetches.iter().map(|it| &it.origin))
        };
        Ok(match self.lists.iter().rposition(|(known, _)| is_answer(known)) {
            _ if plan.fetches.is_empty() => ListRows::Saved,
            None => ListRows::Wanted(plan),
            Some(index) => {
                self.lists[index].1.clone().map(ListRows::Distinct).unwrap_or_else(|| {
                    self.lists.remove(index);
                    ListRows::Saved
                })
            }
        })
    }

    pub fn load_list(&mut self, fetches: Vec<Fetch>, saved: &SavedData, streams: Option<Vec<u8>>) {
        let mut data = saved.clone();
        let is_loaded =
            streams.is_some_and(|streams| beryl_query::load(&mut data, &fetches, &streams).is_ok());
        self.lists.push((fetches, is_loaded.then_some(data)));
        self.lists.drain(..self.lists.len().saturating_sub(LISTS_KEPT));
    }
}

/// A table as a query names it, with the values that `report` gives its parameters.
pub(crate) fn query_table(
    report: &Report,
    table: &TableDef,
    surroundings: &Surroundings,
) -> Outcome<Reply> {
    let formulas = &ReportFormulas::compile(&Report::default());
    let needs = Needs { report, formulas, fields: &[], surroundings, linked: &[] };
    Ok(Reply::QueryTable(beryl_query::table(needs, table)?))
}

pub(crate) fn show(query: &Query, mut stream: &[u8]) -> Outcome<Reply> {
    let table = beryl_query::read_stream(query, &mut stream)?;
    let row = |row| {
        let texts = table.columns().iter().map(|column| column.plain_text(row));
        texts.map(|text| Some(text?.chars().take(SHOWN).collect())).collect()
    };
    Ok(Reply::Rows((0..table.rows()).map(row).collect()))
}
