//! Queries that take a subreport's linked values, and so are run for each of its printings.
//!
//! A first fetch leaves each an empty result. Once the holding report's records are known, so are
//! the values, and a second fetch adds the rows.

use beryl_data::{Column, Printings, SavedData, Table};
use beryl_model::same_name;
use beryl_query_model::query::{Fetch, PrintingKeys, Query};
use beryl_value::Value;

use crate::error::{LoadError, PlanError};
use crate::{Needs, inputs, saved};

/// The most values for which a subreport's queries are run.
pub const MAX_PRINTINGS: usize = 100_000;
/// The most runs in one request, each of which has the connection's limits.
const RUNS_A_FETCH: usize = 500;

/// A key, and the value of each of the subreport's links.
type Printing = (String, Vec<(String, Option<Value>)>);

/// The fetches that give `template` the rows of some printings. `needs` is the subreport's.
pub fn fetches_for(
    needs: Needs,
    template: &Fetch,
    printings: &[Printing],
) -> Result<Vec<Fetch>, PlanError> {
    let Some(PrintingKeys { parameters, .. }) = &template.printings else { return Ok(Vec::new()) };
    let defs = || template.query.tables.iter().filter_map(|it| needs.report.table(&it.alias));
    let fetch = |printings: &[Printing]| {
        let run = |(_, linked): &(_, Vec<_>)| {
            defs().map(|def| inputs::values(Needs { linked, ..needs }, def)).collect()
        };
        let runs = printings.iter().map(run).collect::<Result<_, PlanError>>()?;
        let keys = printings.iter().map(|(key, _)| key.clone()).collect();
        Ok(Fetch {
            query: Query { runs: Some(runs), ..template.query.clone() },
            printings: Some(PrintingKeys { parameters: parameters.clone(), keys }),
            ..template.clone()
        })
    };
    printings.chunks(RUNS_A_FETCH).map(fetch).collect()
}

/// Adds the streams of these fetches, end to end, to the printings that the data has. On failure
/// nothing changes.
pub fn load_printings(
    data: &mut SavedData,
    fetches: &[Fetch],
    mut streams: &[u8],
) -> Result<(), LoadError> {
    let mut results = Vec::new();
    for same in fetches.chunk_by(|a, b| same_name(&a.name, &b.name)) {
        let mut parts: Vec<Table> =
            data.table(&same[0].name).map(|it| (**it).clone()).into_iter().collect();
        for fetch in same {
            parts.push(keyed(fetch, saved::read_stream(&fetch.query, &mut streams)?));
        }
        results.push((&same[0], Printings::concat(&parts).ok_or(LoadError::SavedDataChanged)?));
    }
    for (fetch, table) in results {
        data.insert_fetched(&fetch.name, table, fetch.origin.clone());
    }
    Ok(())
}

/// A result with the key of each row's printing in the place of its run.
pub(crate) fn keyed(fetch: &Fetch, result: Table) -> Table {
    let (Some(printings), Some((runs, columns))) =
        (&fetch.printings, result.columns().split_last())
    else {
        return result;
    };
    let mut counts = vec![0; printings.keys.len()];
    for run in (0..result.rows()).filter_map(|row| runs.plain_text(row)?.parse::<usize>().ok()) {
        counts.get_mut(run).into_iter().for_each(|count| *count += 1);
    }
    let keys = Printings::column(
        printings.parameters.iter().map(String::as_str),
        printings.keys.iter().map(String::as_str).zip(counts),
    );
    let names = result.fields().iter().map(|field| field.name.clone());
    Table::new(names.zip(columns.iter().map(Column::clone)).chain([keys]))
}
