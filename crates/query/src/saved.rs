//! The results of queries as saved data: how they arrive, what they are called, and when they are
//! out of date.

use beryl_data::{Column, SavedData, Table};
use beryl_model::{FieldRef, ObjectId, Report, Subreport, TableDef};
use beryl_query_model::frames::{Frame, Tag};
use beryl_query_model::query::{Fetch, Filter, Plan, Query, QueryTable};

use crate::error::LoadError;
use crate::printings::keyed;

/// Put before the origin of rows that a universe gave to someone whom it shows fewer than it shows
/// their reader.
const RESTRICTED: &str = "restricted ";

/// `{Orders}{Customers}`, which no table of a report can be called.
pub(crate) fn name_of(query: &Query) -> String {
    query.tables.iter().map(|table| format!("{{{}}}", table.alias)).collect()
}

/// What the holding report calls a result of a subreport: `#12{Orders}`.
pub fn nested_name(subreport: ObjectId, name: &str) -> String {
    format!("#{}{name}", subreport.0)
}

/// What the saved data calls the rows of one table alone, in the subreport at a path.
pub fn saved_name(path: &[ObjectId], table: &TableDef) -> String {
    if table.source.is_local() {
        return table.name.clone();
    }
    path.iter().rfold(format!("{{{}}}", table.name), |name, id| nested_name(*id, &name))
}

fn own_name(subreport: ObjectId, name: &str) -> Option<&str> {
    name.strip_prefix(&nested_name(subreport, "")).filter(|rest| rest.starts_with(['{', '#']))
}

fn is_result(name: &str) -> bool {
    name.ends_with('}')
}

/// The data as a subreport sees it: every file's rows, and the results of its own queries.
pub fn within(data: &SavedData, subreport: ObjectId) -> SavedData {
    let mut own = data.clone();
    // An import gives the tables of all its reports different names.
    own.retain(|name| !is_result(name) || data.is_imported());
    for (name, table) in data.tables() {
        if let Some((name, origin)) = own_name(subreport, name).zip(data.origin(name)) {
            own.insert_fetched(name, table.clone(), origin.to_owned());
        }
    }
    own
}

/// The tables that one of a report's own results holds; none for a file's rows.
pub(crate) fn aliases(name: &str) -> impl Iterator<Item = &str> {
    name.split('}').map_while(|part| part.strip_prefix('{'))
}

/// Whether a table of the saved data is of any use to the report or its subreports.
pub fn belongs(report: &Report, name: &str) -> bool {
    let is_fetched =
        |alias| report.table(alias).is_some_and(|table| table.source.connection().is_some());
    let is_nested = |(id, subreport): (ObjectId, &Subreport)| {
        belongs(&subreport.report, own_name(id, name).unwrap_or(name))
    };
    report.table(name).is_some_and(|table| table.source.is_local())
        || aliases(name).any(is_fetched)
        || report.subreports().any(is_nested)
}

/// Keeps a field's saved values when the report at a path calls it by another name.
pub fn rename_field(data: &mut SavedData, path: &[ObjectId], old: &FieldRef, new: &FieldRef) {
    let is_imported = data.is_imported();
    let is_own = |name: &str| {
        let own = path.iter().try_fold(name, |name, id| own_name(*id, name));
        is_imported || own.is_some_and(|own| own.starts_with('{'))
    };
    data.rename_column(is_own, &old.to_string(), &new.to_string());
}

pub fn encode_batch(batch: Table) -> Vec<u8> {
    let rows = batch.rows() as u32;
    let mut data = SavedData::default();
    data.insert("", batch);
    Frame { tag: Tag::Rows, rows, body: &data.encode() }.encode()
}

/// Takes one query's frames off the front of `stream`.
pub fn read_stream(query: &Query, stream: &mut &[u8]) -> Result<Table, LoadError> {
    let mut batches = Vec::new();
    loop {
        let frame = Frame::take(stream).ok_or(LoadError::CutShort)?;
        match frame.tag {
            Tag::Rows => batches.extend(SavedData::decode(frame.body)?.table("").cloned()),
            Tag::Failure => {
                return Err(LoadError::Failed(String::from_utf8_lossy(frame.body).into_owned()));
            }
            Tag::End => break,
        }
    }
    Ok(Table::new(query.result_columns().iter().enumerate().map(|(index, selected)| {
        let parts: Vec<&Column> =
            batches.iter().filter_map(|batch| batch.columns().get(index)).collect();
        (selected.name(), Column::concat(selected.kind(), &parts))
    })))
}

/// Replaces all that came from databases by the streams of these fetches, end to end. On failure
/// nothing changes.
pub fn load(data: &mut SavedData, fetches: &[Fetch], mut streams: &[u8]) -> Result<(), LoadError> {
    let tables = fetches
        .iter()
        .map(|fetch| read_stream(&fetch.query, &mut streams))
        .collect::<Result<Vec<_>, _>>()?;
    data.retain(|name| !is_result(name));
    for (fetch, table) in fetches.iter().zip(tables) {
        data.insert_fetched(&fetch.name, keyed(fetch, table), fetch.origin.clone());
    }
    Ok(())
}

/// What is kept with a query's result.
pub fn origin_of(query: &Query) -> String {
    // These follow from the report, and Beryl 0.1.0 kept none.
    let mut query = query.clone();
    for table in &mut query.tables {
        table.choices.clear();
        table.texts.clear();
    }
    serde_json::to_string(&query).unwrap_or_default()
}

pub(crate) fn origin(data: &SavedData, name: &str) -> Option<Query> {
    beryl_model::read_json(data.origin(name)?.trim_start_matches(RESTRICTED)).ok()
}

/// Makes the results of queries stale until they are read again, since their reader may see more
/// rows than they have.
pub fn mark_restricted(data: &mut SavedData) {
    for (name, table) in data.clone().tables() {
        if let Some(query) = origin(data, name) {
            data.insert_fetched(name, table.clone(), format!("{RESTRICTED}{}", origin_of(&query)));
        }
    }
}

/// Whether the saved data may have rows that a plan would not give, and that no selection can take
/// out again: it was read with other values in a Command or a procedure, or the database has summed
/// it up.
pub fn has_other_rows(plan: &Plan, data: &SavedData) -> bool {
    let saved: Vec<Query> = data.tables().filter_map(|(name, _)| origin(data, name)).collect();
    let wanted = plan.fetches.iter().flat_map(|fetch| &fetch.query.tables);
    let has_other_values = |wanted: &QueryTable| {
        let mut tables = saved.iter().flat_map(|query| &query.tables);
        tables.any(|table| table.source == wanted.source && table.values != wanted.values)
    };
    saved.iter().any(|query| query.grouped) || wanted.into_iter().any(has_other_values)
}

/// Why the saved data does not answer a plan, if it does not.
pub fn staleness(plan: &Plan, data: &SavedData) -> Option<&'static str> {
    if data.is_given() {
        return None;
    } else if data.is_imported() && !data.is_as_imported() {
        return Some(
            "These are the rows that Crystal saved, and not those of the report's new sources.",
        );
    } else if data.is_imported() {
        return Some(
            "These are the rows that Crystal saved. A wider selection or other parameters need \
             a refresh.",
        );
    }
    let is_restricted = |fetch: &Fetch| {
        data.origin(&fetch.name).is_some_and(|origin| origin.starts_with(RESTRICTED))
    };
    if plan.fetches.iter().any(is_restricted) {
        return Some(
            "The saved data was read by someone whom the universe shows fewer rows than it \
             shows you.",
        );
    }
    let why = unanswered(&plan.fetches, data)?;
    let is_as_before = plan.former.iter().all(|fetch| !is_restricted(fetch))
        && unanswered(plan.former_fetches(), data).is_none();
    (!is_as_before).then_some(why)
}

fn unanswered(fetches: &[Fetch], data: &SavedData) -> Option<&'static str> {
    fetches.iter().find_map(|fetch| {
        let Some((saved, wanted)) =
            origin(data, &fetch.name).zip(beryl_model::read_json::<Query>(&fetch.origin).ok())
        else {
            return Some(match data.tables().any(|(name, _)| is_result(name)) {
                true => "The saved data does not have the tables that the report now uses.",
                false => "The report has no saved data from its database.",
            });
        };
        let has_columns =
            |a: &Query, b: &Query| b.columns.iter().all(|column| a.columns.contains(column));
        let is_within = |a: &Query, b: &Query| {
            let is_met =
                |filter: &Filter| a.conditions.iter().any(|condition| condition.filter == *filter);
            b.conditions
                .iter()
                .all(|condition| is_met(&condition.filter) && a.case_sensitive == b.case_sensitive)
        };
        if saved.tables != wanted.tables || saved.runs != wanted.runs {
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
