//! The results of queries as saved data: how they arrive, what they are called, and when they are out of date.

use beryl_data::{Column, SavedData, Table};
use beryl_model::Report;
use beryl_protocol::frames::{Frame, Tag};
use beryl_protocol::query::{Fetch, Filter, Plan, Query};

/// `{Orders}{Customers}`, which no table of a report can be called.
pub(crate) fn name_of(query: &Query) -> String {
    query.tables.iter().map(|table| format!("{{{}}}", table.alias)).collect()
}

/// The tables that a result holds; none for a file's rows.
pub(crate) fn aliases(name: &str) -> impl Iterator<Item = &str> {
    name.split('}').filter_map(|part| part.strip_prefix('{'))
}

/// Whether a table of the saved data is of any use to the report.
pub fn belongs(report: &Report, name: &str) -> bool {
    let is_fetched = |alias| report.table(alias).is_some_and(|table| table.source.connection().is_some());
    report.table(name).is_some_and(|table| table.source.path().is_some()) || aliases(name).any(is_fetched)
}

pub fn encode_batch(batch: Table) -> Vec<u8> {
    let (rows, mut data) = (batch.rows() as u32, SavedData::default());
    data.insert("", batch);
    Frame { tag: Tag::Rows, rows, body: &data.encode() }.encode()
}

/// Takes one query's frames off the front of `stream`.
pub fn read_stream(query: &Query, stream: &mut &[u8]) -> Result<Table, String> {
    let mut batches = Vec::new();
    loop {
        let frame = Frame::take(stream).ok_or("The connection ended before all the rows had come.")?;
        match frame.tag {
            Tag::Rows => {
                batches.extend(SavedData::decode(frame.body).map_err(|error| error.to_string())?.table("").cloned())
            }
            Tag::Failure => return Err(String::from_utf8_lossy(frame.body).into_owned()),
            Tag::End => break,
        }
    }
    Ok(Table::new(query.columns.iter().enumerate().map(|(index, selected)| {
        let parts: Vec<&Column> = batches.iter().filter_map(|batch| batch.columns().get(index)).collect();
        (selected.name(), Column::concat(selected.kind(), &parts))
    })))
}

/// Replaces all that came from databases by the streams of these fetches, end to end. On failure nothing changes.
pub fn load(data: &mut SavedData, fetches: &[Fetch], mut streams: &[u8]) -> Result<(), String> {
    let tables = fetches.iter().map(|fetch| read_stream(&fetch.query, &mut streams)).collect::<Result<Vec<_>, _>>()?;
    data.retain(|name| aliases(name).next().is_none());
    for (fetch, table) in fetches.iter().zip(tables) {
        data.insert_fetched(&fetch.name, table, fetch.origin.clone());
    }
    Ok(())
}

pub(crate) fn origin(data: &SavedData, name: &str) -> Option<Query> {
    serde_json::from_str(data.origin(name)?).ok()
}

/// Why the saved data does not answer a plan, if it does not.
pub fn staleness(plan: &Plan, data: &SavedData) -> Option<&'static str> {
    if data.is_imported() {
        return Some("These are the rows that Crystal saved. A wider selection or other parameters need a refresh.");
    }
    plan.fetches.iter().find_map(|fetch| {
        let Some((saved, wanted)) = origin(data, &fetch.name).zip(serde_json::from_str::<Query>(&fetch.origin).ok())
        else {
            return Some("The saved data does not have the tables that the report now uses.");
        };
        let has_columns = |a: &Query, b: &Query| b.columns.iter().all(|column| a.columns.contains(column));
        let is_within = |a: &Query, b: &Query| {
            let is_met = |filter: &Filter| a.conditions.iter().any(|condition| condition.filter == *filter);
            b.conditions.iter().all(|condition| is_met(&condition.filter) && a.case_sensitive == b.case_sensitive)
        };
        if saved.tables != wanted.tables {
            Some("The saved data was read with other sources, links or parameters.")
        } else if !is_within(&wanted, &saved) || saved.grouped && !is_within(&saved, &wanted) {
            Some("The saved data was read for another record selection.")
        } else if !has_columns(&saved, &wanted) {
            Some("The saved data lacks fields that the report now uses.")
        } else if (saved.distinct, saved.grouped) != (wanted.distinct, wanted.grouped)
            || saved.distinct && !has_columns(&wanted, &saved)
        {
            Some("The saved data was read with other distinct or grouped fields.")
        } else {
            None
        }
    })
}
