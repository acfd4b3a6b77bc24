//! A DataSet: the tables that an application gives a report, as JSON or as the XML of .NET.
//!
//! Unlike a data file, it is read exactly as it is written. Nothing is guessed, trimmed or left
//! out, and an empty text is not a null.

mod error;
mod json;
mod outline;
mod schema;
mod table;
mod values;
mod xml;

use beryl_model::{FieldDef, given_key};
pub use error::DataSetError;
use foldhash::HashMap;
pub use outline::Outline;
use schema::Schema;
pub use table::GivenTable;
use table::{Cell, Row};

use crate::error::{DataError, LimitError};
use crate::format::encoding;
use crate::{Column, limits};

const MOST_TABLES: usize = 1000;

#[derive(Default)]
pub struct DataSet {
    tables: Vec<GivenTable>,
    by_name: HashMap<String, usize>,
    schema: Option<Schema>,
    is_json: bool,
    /// What was guessed of its encoding.
    pub note: Option<String>,
}

/// Where a nested row gets a column that it lacks: from this column of the row that it is in.
#[derive(Clone)]
pub struct Inheritance {
    /// The keys of the names that the outer table can have.
    pub tables: Vec<String>,
    pub column: String,
}

/// A field's values.
pub struct Taken {
    pub column: Column,
    /// What was left out of them.
    pub note: Option<String>,
}

impl DataSet {
    pub fn read(bytes: Vec<u8>) -> Result<DataSet, DataSetError> {
        if bytes.len() > limits::FILE_BYTES {
            return Err(DataError::from(LimitError::FileSize).into());
        }
        let decoded = encoding::decode(bytes, None)?;
        Ok(DataSet { note: decoded.note, ..DataSet::parse(&decoded.text)? })
    }

    pub fn parse(text: &str) -> Result<DataSet, DataSetError> {
        let mut set = DataSet::default();
        let text = text.trim_start_matches('\u{feff}');
        match text.trim_start().bytes().next() {
            Some(b'<') => xml::read(text, &mut set)?,
            Some(b'{' | b'[') => json::read(text, &mut set)?,
            Some(_) => return Err(DataSetError::Foreign),
            None => return Err(DataError::Empty.into()),
        }
        set.number_outer_rows()?;
        Ok(set)
    }

    /// Those that it has rows for, or names as empty. A list that has no name is called "".
    pub fn tables(&self) -> &[GivenTable] {
        &self.tables
    }

    /// The first table that has one of some keys, which are tried in turn.
    pub fn find(&self, keys: &[String]) -> Option<&GivenTable> {
        keys.iter().find_map(|key| self.tables.iter().find(|table| table.key == *key))
    }

    /// Whether its schema has a column that is written out, although no row may have a value for it.
    pub fn declares(&self, table: &GivenTable, column: &str) -> bool {
        let declared = self.schema.as_ref().and_then(|schema| schema.table(&table.name));
        let is_it = |name: &String| given_key(name) == given_key(column);
        declared.is_some_and(|table| {
            table.fields.iter().any(|field| is_it(&field.name)) && !table.hidden.iter().any(is_it)
        })
    }

    /// Whether a table has rows both at the top and inside another table's, as when a serialiser
    /// follows references. In XML the first are just those that have no parent.
    pub fn is_scattered(&self, table: &GivenTable) -> bool {
        let is_other = |outer: usize| self.tables[outer].name != table.name;
        self.is_json && table.has_outermost_rows() && table.outer_tables().into_iter().any(is_other)
    }

    /// `None` if no row has the field, or gets it from an outer one.
    pub fn take(
        &self,
        table: &GivenTable,
        field: &FieldDef,
        links: &[Inheritance],
    ) -> Result<Option<Taken>, DataSetError> {
        if let Some(row) = table.row_holding(&field.name) {
            let column = field.name.clone();
            let table = table.name.clone();
            return Err(DataSetError::NotAValue { table, row: row + 1, column });
        }
        let cells = match (table.cells(&field.name), self.inherited(table, &field.name, links)) {
            (Some(own), Some(outer)) => Some(as_nested(own, outer)),
            (own, outer) => own.or(outer),
        };
        cells.map(|cells| values::convert(&table.name, field, &cells)).transpose()
    }

    fn inherited(
        &self,
        table: &GivenTable,
        column: &str,
        links: &[Inheritance],
    ) -> Option<Vec<Option<Cell<'_>>>> {
        let mut cells = None;
        for index in table.outer_tables() {
            let outer = &self.tables[index];
            let by_schema =
                self.schema.as_ref().and_then(|it| it.key_for(&outer.name, &table.name, column));
            let by_nesting =
                (given_key(column) == given_key(&id_of(&outer.name))).then_some(column);
            let by_link = links.iter().find(|link| link.tables.contains(&outer.key));
            let source = by_schema.or(by_nesting).or(by_link.map(|link| link.column.as_str()));
            let Some(values) = source.and_then(|name| outer.cells(name)) else { continue };
            let cells = cells.get_or_insert_with(|| vec![None; table.rows()]);
            for (row, holder) in table.outer_rows().filter(|(_, holder)| holder.table == index) {
                cells[row] = values[holder.number as usize];
            }
        }
        cells
    }

    /// Gives each table that holds nested rows the hidden key that .NET gives it.
    fn number_outer_rows(&mut self) -> Result<(), DataSetError> {
        let outer: Vec<usize> = self.tables.iter().flat_map(GivenTable::outer_tables).collect();
        for index in outer {
            let table = &mut self.tables[index];
            table.number_rows(&id_of(&table.name))?;
        }
        Ok(())
    }

    fn table_index(&mut self, name: &str) -> Result<usize, DataSetError> {
        if let Some(index) = self.by_name.get(name) {
            return Ok(*index);
        } else if self.tables.len() == MOST_TABLES {
            return Err(DataSetError::Tables);
        }
        self.by_name.insert(name.to_owned(), self.tables.len());
        self.tables.push(GivenTable::new(name));
        Ok(self.tables.len() - 1)
    }

    fn add_row(&mut self, table: &str, outer: Option<Row>) -> Result<Row, DataSetError> {
        if let Some(outer) = outer {
            self.tables[outer.table].note_holding(outer.number, table)?;
        }
        let table = self.table_index(table)?;
        Ok(Row { table, number: self.tables[table].add_row(outer) })
    }
}

/// A key of nested rows takes the outer rows' values, since .NET nests a row whatever its key's
/// letter case and closing spaces. A column that differs in any other way is no such key.
fn as_nested<'a>(
    own: Vec<Option<Cell<'a>>>,
    outer: Vec<Option<Cell<'a>>>,
) -> Vec<Option<Cell<'a>>> {
    let loosely = |cell: Cell| cell.text.trim_end().to_lowercase();
    let agree = |(own, outer): (&Option<Cell>, &Option<Cell>)| {
        own.zip(*outer).is_none_or(|(own, outer)| loosely(own) == loosely(outer))
    };
    if !own.iter().zip(&outer).all(agree) {
        return own;
    }
    outer.into_iter().zip(own).map(|(outer, own)| outer.or(own)).collect()
}

/// The hidden key by which .NET links nested rows to a table's.
fn id_of(table: &str) -> String {
    format!("{table}_Id")
}
