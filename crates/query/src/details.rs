//! The records of one group, for a drill-down into a report that the database has grouped.
//!
//! They take the place of the group's rows of subtotals, each as a subtotal of itself. The other
//! groups keep theirs, so grand totals and percentages stay those of the whole report.

use std::collections::{BTreeMap, HashSet};

use beryl_data::{Column, SavedData, Table};
use beryl_formula::syntax::Operator;
use beryl_model::Comparison;
use beryl_query_model::query::{Condition, Fetch, Filter, Query, Reduce, Selected};
use beryl_value::{DateTime, Kind, Value};

use crate::comparing::{Comparer, NO_ROW, all, any, is_null};
use crate::error::LoadError;
use crate::join::{Key, key};
use crate::planning::{Commands, queries};
use crate::{Needs, saved};

const DAY: i64 = 86_400;
/// A group with more values of a field than this is picked out after its rows have come.
const MAX_VALUES: usize = 500;

pub struct Details {
    pub fetch: Fetch,
    /// The query that gave the subtotals.
    grouped: Query,
    /// The group's rows among them.
    rows: Vec<u32>,
}

impl Details {
    /// `None` unless the data holds subtotals.
    pub fn new(needs: Needs, data: &SavedData, rows: &[u32]) -> Option<Details> {
        let mut report = needs.report.clone();
        report.options.group_on_server = false;
        let (queries, _) = queries(Needs { report: &report, ..needs }, Commands::All).ok()?;
        let mut query = queries.into_iter().next()?;
        let name = saved::name_of(&query);
        let grouped = saved::origin(data, &name).filter(|origin| origin.grouped)?;
        let subtotals = data.table(&name)?;
        for selected in keys(&grouped) {
            let filter =
                among(selected, subtotals.column(&selected.name())?, rows, query.case_sensitive);
            query
                .conditions
                .extend(filter.map(|filter| Condition { text: selected.name(), filter }));
        }
        let connection = query.tables[0].source.connection()?.to_owned();
        let origin = data.origin(&name)?.to_owned();
        Some(Details {
            fetch: Fetch { name, connection, query, origin, printings: None },
            grouped,
            rows: rows.to_vec(),
        })
    }

    /// `data` with the server's answer to the fetch in it.
    pub fn merge(&self, data: &SavedData, mut stream: &[u8]) -> Result<SavedData, LoadError> {
        let records = saved::read_stream(&self.fetch.query, &mut stream)?;
        let subtotals = data.table(&self.fetch.name).ok_or(LoadError::SavedDataChanged)?;
        let own: HashSet<_> = self.rows.iter().map(|row| self.identity(subtotals, *row)).collect();
        let rows_of = |table: &Table, is_own: bool| -> Vec<u32> {
            (0..table.rows() as u32)
                .filter(|row| own.contains(&self.identity(table, *row)) == is_own)
                .collect()
        };
        let others = rows_of(subtotals, false);
        let picked = rows_of(&records, true);

        let plain =
            self.fetch.query.columns.iter().filter(|it| subtotals.index_of(&it.name()).is_none());
        let columns = self.grouped.columns.iter().chain(plain).map(|selected| {
            let part = |table: &Table, name: &str, rows: &[u32]| match table.column(name) {
                Some(column) => column.take(rows),
                None => Column::nulls(selected.kind(), rows.len() as u32),
            };
            let mut added = part(&records, &selected.term.field().to_string(), &picked);
            if selected.reduce == Some(Reduce::Count) {
                let counts =
                    (0..added.len()).map(|row| Some(u8::from(!added.value(row).is_null()).into()));
                added = Column::from_decimals(Kind::Number, counts.collect());
            }
            (
                selected.name(),
                Column::concat(
                    selected.kind(),
                    &[&part(subtotals, &selected.name(), &others), &added],
                ),
            )
        });
        let mut merged = data.clone();
        merged.insert_fetched(&self.fetch.name, Table::new(columns), self.fetch.origin.clone());
        Ok(merged)
    }

    /// What the database groups a row by.
    fn identity(&self, table: &Table, row: u32) -> Vec<Option<Key>> {
        let of = |selected: &Selected| match key(
            table.column(&selected.name())?,
            row,
            self.grouped.case_sensitive,
        )? {
            Key::Whole(seconds) if selected.reduce.is_some() => {
                Some(Key::Whole(seconds.div_euclid(DAY)))
            }
            key => Some(key),
        };
        keys(&self.grouped).map(of).collect()
    }
}

fn keys(query: &Query) -> impl Iterator<Item = &Selected> {
    query.columns.iter().filter(|selected| matches!(selected.reduce, None | Some(Reduce::Day)))
}

/// Keeps at least the records that have one of these rows' values.
fn among(
    selected: &Selected,
    column: &Column,
    rows: &[u32],
    case_sensitive: bool,
) -> Option<Filter> {
    let mut values: BTreeMap<_, _> =
        rows.iter().map(|row| (key(column, *row, true), column.value(*row as usize))).collect();
    let nulls = values.remove(&None).map(|_| is_null(&selected.term, true));
    let asking = Comparer { term: &selected.term, outcome: true, case_sensitive };
    let present = match (values.keys().next(), values.keys().last()) {
        (None, _) => NO_ROW,
        (Some(Some(Key::Whole(first))), Some(Some(Key::Whole(last))))
            if selected.reduce.is_some() =>
        {
            let midnight = |day: i64| DateTime::from_seconds(day * DAY).map(Value::DateTime);
            let from =
                asking.compare(Comparison::GreaterOrEqual, &midnight(first.div_euclid(DAY))?)?;
            all([from, asking.compare(Comparison::Less, &midnight(last.div_euclid(DAY) + 1)?)?])
        }
        _ if values.len() > MAX_VALUES => return None,
        _ => asking.test(
            Operator::Equal,
            &Value::Array(values.into_values().collect::<Vec<_>>().into()),
        )?,
    };
    Some(any(nulls.into_iter().chain([present])))
}
