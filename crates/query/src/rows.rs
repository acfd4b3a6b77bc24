//! A report's records: its saved tables, joined.

use std::sync::{Arc, OnceLock};

use beryl_data::{Column, Printings, SavedData, Table};
use beryl_model::{FieldRef, Place, Problem, Report, Source, TableDef, can_link, same_name};
use beryl_query_model::query::Reduce;
use beryl_value::Kind;

use crate::join::{Keys, NO_ROW, join, key};
use crate::order::{Step, steps};
use crate::{MAX_JOINED_ROWS, saved};

pub struct Rows {
    recipe: Recipe,
    /// For each part, its row in each record. Empty when there is one part, whose rows are the
    /// records.
    picks: Vec<Vec<u32>>,
    /// For each column of each part, its values by record, as a table of one column.
    spread: Vec<Vec<OnceLock<Arc<Table>>>>,
    failure: Option<Problem>,
}

/// Everything that the records depend on.
#[derive(PartialEq)]
struct Recipe {
    /// Each with the step that brings it in.
    parts: Vec<(Part, Step)>,
    case_sensitive: bool,
    /// The first table that has no data.
    missing: Option<TableDef>,
}

/// A file's rows, or the result of one query.
#[derive(Clone)]
struct Part {
    /// The report's tables that it holds.
    names: Vec<String>,
    table: Arc<Table>,
    /// Its columns are named as `{Table.Field}`.
    is_fetched: bool,
    /// Its rows are subtotals.
    is_grouped: bool,
    /// Where `table` has one printing's rows alone.
    printing: Option<Printing>,
}

#[derive(Clone)]
struct Printing {
    /// The rows of all the printings.
    all: Arc<Table>,
    /// `None` if none were saved for this one.
    key: Option<String>,
}

/// Gives the key of the printing that is wanted, if its parameters' values are known.
pub type KeyOf<'a> = &'a dyn Fn(Printings) -> Option<String>;

impl PartialEq for Part {
    fn eq(&self, other: &Part) -> bool {
        let has_same_rows = match (&self.printing, &other.printing) {
            (Some(own), Some(other)) => Arc::ptr_eq(&own.all, &other.all) && own.key == other.key,
            _ => Arc::ptr_eq(&self.table, &other.table),
        };
        self.names == other.names && has_same_rows
    }
}

impl Part {
    fn find(report: &Report, def: &TableDef, data: &SavedData) -> Option<Part> {
        if def.source.is_local() {
            // A second alias of a file shares the first one's rows.
            let twins = report.tables.iter().filter(|other| other.source == def.source);
            let table =
                [def].into_iter().chain(twins).find_map(|def| data.table(&def.name))?.clone();
            return Some(Part {
                names: vec![def.name.clone()],
                table,
                is_fetched: false,
                is_grouped: false,
                printing: None,
            });
        }
        // Rows that were joined to a table are of no use once that table is read from a file.
        let is_file = |name: &str| report.table(name).is_some_and(|table| table.source.is_local());
        let (name, table) = data.tables().find(|(name, _)| {
            saved::aliases(name).any(|alias| same_name(alias, &def.name))
                && !saved::aliases(name).any(is_file)
        })?;
        Some(Part {
            names: saved::aliases(name).map(str::to_owned).collect(),
            table: table.clone(),
            is_fetched: true,
            is_grouped: saved::origin(data, name).is_some_and(|query| query.grouped),
            printing: None,
        })
    }

    /// The same, with only one printing's rows if they were saved apart.
    fn narrowed(self, key_of: KeyOf) -> Part {
        let all = self.printing.as_ref().map_or(&self.table, |printing| &printing.all).clone();
        let Some(printings) = Printings::of(&all).filter(|_| self.is_fetched) else { return self };
        let key = key_of(printings);
        let found = key.as_ref().and_then(|key| printings.rows_of(key));
        let rows: Vec<u32> = found.clone().into_iter().flatten().collect();
        let named = all.fields().iter().zip(all.columns()).take(all.columns().len() - 1);
        let own = named.map(|(field, column)| (field.name.clone(), alone(column, &rows)));
        let table = Arc::new(Table::new(own));
        Part { table, printing: Some(Printing { key: found.and(key), all }), ..self }
    }

    fn holds(&self, table: &str) -> bool {
        self.names.iter().any(|name| same_name(name, table))
    }

    fn index_of(&self, field: &FieldRef) -> Option<usize> {
        match field {
            _ if self.is_fetched => self.table.index_of(&field.to_string()),
            FieldRef::Database { table, name } if self.holds(table) => self.table.index_of(name),
            _ => None,
        }
    }
}

impl Rows {
    /// Joins the tables that `fields` need, unless `known` is already that join.
    pub fn new(
        report: &Report,
        fields: &[FieldRef],
        data: &SavedData,
        key_of: KeyOf,
        known: Option<&Arc<Rows>>,
    ) -> Arc<Rows> {
        let mut recipe = Recipe {
            parts: Vec::new(),
            case_sensitive: report.options.case_sensitive,
            missing: None,
        };
        for step in steps(report, fields) {
            let def = &report.tables[step.table];
            if !recipe.parts.iter().any(|(part, _)| part.holds(&def.name)) {
                match Part::find(report, def, data) {
                    Some(part) => recipe.parts.push((part.narrowed(key_of), step)),
                    None => drop(recipe.missing.get_or_insert(def.clone())),
                }
            }
        }
        if let Some(known) = known.filter(|known| known.recipe == recipe) {
            return known.clone();
        }
        Rows::joined(recipe)
    }

    fn joined(recipe: Recipe) -> Arc<Rows> {
        let spread = recipe
            .parts
            .iter()
            .map(|(part, _)| vec![OnceLock::new(); part.table.columns().len()])
            .collect();
        let mut rows = Rows { recipe, picks: Vec::new(), spread, failure: None };
        rows.failure = rows.recipe.missing.as_ref().map(unread).or_else(|| {
            (1..rows.recipe.parts.len())
                .try_for_each(|part| rows.join_part(part))
                .err()
                .map(|problem| *problem)
        });
        Arc::new(rows)
    }

    fn join_part(&mut self, index: usize) -> Result<(), Box<Problem>> {
        if index == 1 {
            self.picks = vec![(0..self.count()).collect()];
        }
        let (part, step) = &self.recipe.parts[index];
        let fail = |message: String| {
            Box::new(Problem::error(Place::Table(part.names.join(", ")), message))
        };
        let own: Vec<u32> = (0..part.table.rows() as u32).collect();
        let side = |field: &FieldRef| {
            let found = self.locate(field).filter(|(holder, _)| *holder <= index);
            let (holder, column) =
                found.ok_or_else(|| fail(format!("A link uses {field}, which the data lacks.")))?;
            let column: &Column = &self.recipe.parts[holder].0.table.columns()[column];
            let rows = self.picks.get(holder).unwrap_or(&own).iter();
            Ok::<_, Box<Problem>>((
                column.kind(),
                rows.map(|row| key(column, *row, self.recipe.case_sensitive)).collect(),
            ))
        };
        let counts = [self.picks[0].len(), own.len()];
        let mut tests = Vec::new();
        for (from, comparison, to) in &step.on {
            let (from_kind, left): (_, Vec<_>) = side(from)?;
            let (to_kind, right): (_, Vec<_>) = side(to)?;
            if !can_link(from_kind, to_kind) {
                return Err(fail(format!(
                    "{from} is a {from_kind} and {to} is a {to_kind}, so they cannot be linked."
                )));
            }
            if [left.len(), right.len()] != counts {
                return Err(fail(
                    "The saved data was read with other links. Refresh it.".to_owned(),
                ));
            }
            tests.push(Keys { sides: [left, right], comparison: *comparison });
        }
        let too_many = || {
            let millions = MAX_JOINED_ROWS / 1_000_000;
            fail(format!(
                "Joining this table pairs too many rows; the limit is {millions} million. Check \
                 its links."
            ))
        };
        let [lefts, rights] = join(counts, &tests, step.join).ok_or_else(too_many)?;
        for picks in &mut self.picks {
            *picks = lefts
                .iter()
                .map(|left| picks.get(*left as usize).copied().unwrap_or(NO_ROW))
                .collect();
        }
        self.picks.push(rights);
        Ok(())
    }

    fn locate(&self, field: &FieldRef) -> Option<(usize, usize)> {
        self.recipe
            .parts
            .iter()
            .enumerate()
            .find_map(|(index, (part, _))| Some((index, part.index_of(field)?)))
    }

    /// Why there are no records: a table has not been read, or cannot be joined.
    pub fn failure(&self) -> Option<&Problem> {
        self.failure.as_ref()
    }

    pub fn count(&self) -> u32 {
        let only = || self.recipe.parts.first().map_or(0, |(part, _)| part.table.rows());
        if self.failure.is_some() {
            0
        } else {
            self.picks.first().map_or_else(only, Vec::len) as u32
        }
    }

    /// A table with a row for each record, and the index of the field's column in it.
    pub fn column(&self, field: &FieldRef) -> Option<(Arc<Table>, usize)> {
        let (part, index) = self.locate(field).filter(|_| self.failure.is_none())?;
        let table = &self.recipe.parts[part].0.table;
        let Some(picks) = self.picks.get(part) else { return Some((table.clone(), index)) };
        let spread = || Arc::new(Table::new([(String::new(), table.columns()[index].take(picks))]));
        Some((self.spread[part][index].get_or_init(spread).clone(), 0))
    }

    /// Some of the records as a table of their own, as a query would give them. It has no trace of
    /// the others.
    pub fn extract(&self, fields: &[FieldRef], records: &[u32]) -> Table {
        let own = |column: &Column| alone(column, records);
        match &self.recipe.parts[..] {
            [(part, _)] if part.is_grouped => {
                let columns = part.table.fields().iter().zip(part.table.columns());
                Table::new(columns.map(|(field, column)| (field.name.clone(), own(column))))
            }
            _ => Table::new(fields.iter().filter_map(|field| {
                let (table, index) = self.column(field)?;
                Some((field.to_string(), own(&table.columns()[index])))
            })),
        }
    }

    fn printing(&self) -> impl Iterator<Item = &Printing> {
        self.recipe.parts.iter().filter_map(|(part, _)| part.printing.as_ref())
    }

    /// Where a subreport's rows were saved apart for each printing, all of those.
    pub fn printings(&self) -> Option<Printings<'_>> {
        Printings::of(&self.printing().next()?.all)
    }

    /// The key of the printing whose records these are. `None` if it lacks saved rows.
    pub fn printing_key(&self) -> Option<&str> {
        let keys: Option<Vec<_>> = self.printing().map(|it| it.key.as_deref()).collect();
        keys?.pop()
    }

    /// Whether the rows were saved apart for each printing, and not for this one.
    pub fn is_unsaved(&self) -> bool {
        self.printing().any(|printing| printing.key.is_none())
    }

    /// The rows that were saved for all printings.
    pub fn count_of_printings(&self) -> Option<u32> {
        self.printing().next().map(|printing| printing.all.rows() as u32)
    }

    /// The records of another printing.
    pub fn of_printing(&self, key: &str) -> Arc<Rows> {
        let key_of = |_: Printings| Some(key.to_owned());
        let narrowed = |(part, step): &(Part, Step)| (part.clone().narrowed(&key_of), step.clone());
        Rows::joined(Recipe {
            parts: self.recipe.parts.iter().map(narrowed).collect(),
            case_sensitive: self.recipe.case_sensitive,
            missing: self.recipe.missing.clone(),
        })
    }

    /// Whether the database has done the selection and the grouping, so that records hold only
    /// subtotals.
    pub fn is_grouped(&self) -> bool {
        self.recipe.parts.iter().any(|(part, _)| part.is_grouped)
    }

    /// Where the database has done the grouping, each record's share of a total.
    pub fn subtotals(&self, field: &FieldRef, reduce: Reduce) -> Option<(Arc<Table>, usize)> {
        let [(part, _)] = &self.recipe.parts[..] else { return None };
        Some((
            part.table.clone(),
            part.table.index_of(&reduce.column_name(field)).filter(|_| part.is_fetched)?,
        ))
    }

    /// Names a record for a message, by the rows that it is made of.
    pub fn name(&self, record: u32) -> Option<String> {
        let rows = self.recipe.parts.iter().enumerate().filter_map(|(index, (part, _))| {
            let row =
                self.picks.get(index).map_or(Some(&record), |picks| picks.get(record as usize))?;
            (*row != NO_ROW).then(|| format!("row {} of {}", row + 1, part.names.join(" and ")))
        });
        Some(rows.collect::<Vec<_>>().join(", ")).filter(|name| !name.is_empty())
    }

    /// Whether no two of a table's rows agree in all of some of its fields. `None` where only a
    /// database could tell.
    pub(crate) fn is_key(&self, table: &str, fields: &[FieldRef]) -> Option<bool> {
        let mut parts = self.recipe.parts.iter().zip(&self.picks);
        let (_, picks) = parts.find(|((part, _), _)| part.holds(table) && part.names.len() == 1)?;
        let columns: Vec<_> = fields.iter().map(|it| self.column(it)).collect::<Option<_>>()?;
        let mut rows = std::collections::HashMap::new();
        let mut records = picks.iter().enumerate().filter(|(_, row)| **row != NO_ROW);
        Some(records.all(|(record, row)| {
            let text = |(values, index): &(Arc<Table>, usize)| {
                let text = beryl_model::as_typed(&values.columns()[*index].value(record));
                text.map(|text| text.to_lowercase())
            };
            rows.entry(columns.iter().map(text).collect::<Vec<_>>()).or_insert(row) == &row
        }))
    }

    /// Whether joining here has put one of a table's rows into several records.
    pub(crate) fn repeats(&self, table: &str) -> bool {
        let mut parts = self.recipe.parts.iter().zip(&self.picks);
        parts.find(|((part, _), _)| part.holds(table)).is_some_and(|((part, _), picks)| {
            let mut seen = vec![false; part.table.rows()];
            picks.iter().any(|row| {
                seen.get_mut(*row as usize).is_some_and(|seen| std::mem::replace(seen, true))
            })
        })
    }
}

/// Some rows of a column, with no trace of the others' texts.
fn alone(column: &Column, rows: &[u32]) -> Column {
    match column.kind() {
        Kind::String => {
            Column::from_values(Kind::String, rows.iter().map(|row| column.value(*row as usize)))
        }
        _ => column.take(rows),
    }
}

fn unread(table: &TableDef) -> Problem {
    let hint = match &table.source {
        Source::File { path, .. } => format!("Open {path}, or another file with the same fields."),
        Source::DataSet { .. } => "Give the report a DataSet.".to_owned(),
        _ => "Refresh the data.".to_owned(),
    };
    Problem::error(Place::Table(table.name.clone()), "The table's data has not been read.")
        .with_hint(hint)
}
