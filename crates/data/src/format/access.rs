//! The tables of a Microsoft Access file, and their relationships.

use std::io::Cursor;

use beryl_model::{Link, same_name};
use beryl_value::Kind;
use jetdb::{
    CatalogEntry, ColumnDef, ColumnType, ComplexColumn, ComplexKind, ComplexValues, ObjectType,
    PageReader, Relationship, TableDef, TableRows, Value,
};

use super::Job;
use crate::cell::float_text;
use crate::error::{AccessError, DataError};
use crate::read::grid::{Cell, Grid, Hint};

const SMALLEST_PAGE: usize = 2048;

pub(super) fn is_access(bytes: &[u8]) -> bool {
    matches!(bytes.get(4..19), Some(b"Standard Jet DB" | b"Standard ACE DB"))
}

/// A column that Access shows.
struct Shown {
    /// Among the values of a row.
    index: usize,
    /// For attachments and several values, which are kept in a table of their own.
    complex: Option<ComplexColumn>,
    /// Whether it is text of a fixed length, which comes as bytes.
    is_padded: bool,
    /// Whether a value was left out, being bytes and no picture.
    has_bytes: bool,
}

pub(super) async fn read(bytes: Vec<u8>, job: &mut Job) -> Result<Grid, DataError> {
    if !bytes.len().is_multiple_of(SMALLEST_PAGE) {
        return Err(AccessError::CutShort.into());
    }
    let file = &mut PageReader::open_reader(Cursor::new(bytes)).map_err(AccessError::from)?;
    let catalog = jetdb::read_catalog(file).map_err(AccessError::from)?;
    let entry = chosen(&catalog, job)?;
    let relationships = jetdb::read_relationships_in(file, &catalog).unwrap_or_default();
    job.found.links = relationships.iter().filter_map(link).collect();

    let table =
        jetdb::read_table_def(file, &entry.name, entry.table_page).map_err(AccessError::from)?;
    let calculated = jetdb::calculated_column_types_in(&catalog, &table);
    let mut defs: Vec<_> = table.columns.iter().enumerate().collect();
    defs.retain(|(_, def)| def.is_shown(false));
    defs.sort_by_key(|(_, def)| def.display_index);
    let mut grid = Grid::new("row");
    let mut columns = Vec::new();
    for (index, def) in defs {
        let complex =
            jetdb::read_complex_column(file, &catalog, &table, def).map_err(AccessError::from)?;
        if complex.as_ref().is_some_and(|it| it.kind() == ComplexKind::VersionHistory) {
            continue;
        }
        let stored = match calculated.get(&def.name.to_ascii_lowercase()) {
            None if def.is_calculated => {
                return Err(AccessError::Damaged(format!("{} has no type", def.name)).into());
            }
            result => result.unwrap_or(&def.col_type),
        };
        grid.add_column(&def.name, hint(*stored))?;
        columns.push(Shown { index, complex, is_padded: is_padded(def), has_bytes: false });
    }

    // jetdb gives a null for text of a fixed length, and for a long value that it cannot follow.
    // So the first is read as bytes, and a second reading shows whether the other is there.
    let readable = as_bytes(&table, is_padded);
    let stored = as_bytes(&table, is_long);
    let long: Vec<usize> =
        (0..table.columns.len()).filter(|it| is_long(&table.columns[*it])).collect();
    let mut rows = TableRows::new(&readable, &calculated);
    let mut stored_rows = TableRows::new(&stored, &calculated).with_columns(&long);
    let mut damaged = 0;
    while let Some(mut row) = rows.next_row(file).map_err(AccessError::from)? {
        if !long.is_empty()
            && let Some(stored) = stored_rows.next_row(file).map_err(AccessError::from)?
        {
            let is_lost =
                |at: &usize| row.values[*at] == Value::Null && has_length(&stored.values[*at]);
            damaged += usize::from(long.iter().any(is_lost));
        }
        let text = |column: &mut Shown| {
            let value = std::mem::replace(&mut row.values[column.index], Value::Null);
            column.text(value, file)
        };
        let texts = columns.iter_mut().map(text).collect::<Result<Vec<_>, _>>()?;
        let cells = texts.iter().map(|text| text.as_deref().map_or(Cell::written(""), Cell::typed));
        grid.push_row(grid.rows() + 1, cells)?;
        if job.is_due(texts.len() * 4) {
            job.rest(grid.rows(), table.num_rows as usize).await;
        }
    }
    // A damaged map of a table's pages hides rows without an error.
    let lacking = (table.num_rows as usize).saturating_sub(grid.rows());
    if let count @ 1.. = damaged + lacking.max(rows.skipped_rows()) {
        return Err(AccessError::Rows { table: table.name.clone(), count }.into());
    }
    for (raw, _) in grid.columns.iter().zip(&columns).filter(|(_, column)| column.has_bytes) {
        job.notes
            .push(format!("Column “{}”: values that are not pictures were left out.", raw.heading));
    }
    Ok(grid)
}

fn is_padded(column: &ColumnDef) -> bool {
    column.col_type == ColumnType::Text && column.is_fixed
}

fn is_long(column: &ColumnDef) -> bool {
    matches!(column.col_type, ColumnType::Memo | ColumnType::Ole) && !column.is_calculated
}

/// Whether the header of a long value says that it has any bytes.
fn has_length(header: &Value) -> bool {
    matches!(header, Value::Binary(bytes) if bytes.iter().take(3).any(|byte| *byte != 0))
}

/// A table whose chosen columns give the bytes that its rows have.
fn as_bytes(table: &TableDef, is_chosen: fn(&ColumnDef) -> bool) -> TableDef {
    let mut table = table.clone();
    for column in table.columns.iter_mut().filter(|column| is_chosen(column)) {
        column.col_type = ColumnType::Unknown(0);
    }
    table
}

/// The table that was asked for, or else the first.
fn chosen<'a>(catalog: &'a [CatalogEntry], job: &mut Job) -> Result<&'a CatalogEntry, DataError> {
    let of = |kinds: &'static [ObjectType]| {
        catalog.iter().filter(move |it| kinds.contains(&it.object_type) && !it.is_system())
    };
    let linked = || of(&[ObjectType::LinkedTable, ObjectType::LinkedOdbcTable]);
    // Access leaves tables that were deleted under such names, until the file is compacted.
    let mut tables: Vec<_> =
        of(&[ObjectType::Table]).filter(|it| !it.name.starts_with('~')).collect();
    tables.retain(|it| !it.is_system_or_hidden() || !is_own_of_access(&it.name));
    tables.sort_by_cached_key(|it| it.name.to_lowercase());
    let offered = job.offer(tables.iter().map(|it| it.name.clone()).collect());
    if let (Err(_), Some(wanted)) = (&offered, &job.options.table) {
        if of(&[ObjectType::Query]).any(|it| same_name(&it.name, wanted)) {
            return Err(AccessError::Query(wanted.clone()).into());
        } else if linked().any(|it| same_name(&it.name, wanted)) {
            return Err(AccessError::Linked(wanted.clone()).into());
        }
    }
    if tables.is_empty() {
        let first = linked().next().map(|it| AccessError::Linked(it.name.clone()));
        return Err(first.unwrap_or(AccessError::NoTables).into());
    }
    let index = offered?.unwrap_or(0);
    job.choose(index);
    Ok(tables[index])
}

/// A hidden table can be a user's too.
fn is_own_of_access(name: &str) -> bool {
    name.starts_with("MSys") || name.starts_with("f_")
}

/// From the table that has the foreign key.
fn link(relationship: &Relationship) -> Option<Link> {
    let Relationship { from_table, to_table, columns, .. } = relationship;
    let mut links = columns
        .iter()
        .map(|it| Link::new((from_table, &it.from_column), (to_table, &it.to_column)));
    let mut link = links.next()?;
    link.on.extend(links.flat_map(|other| other.on));
    Some(link)
}

fn hint(stored: ColumnType) -> Hint {
    use ColumnType::*;
    let kind = match stored {
        Boolean => Kind::Boolean,
        Byte | Int | Long | BigInt | Float | Double | Numeric => Kind::Number,
        Money => Kind::Currency,
        Timestamp | DateTimeExtended => Kind::DateTime,
        _ => Kind::String,
    };
    let decimals = if kind == Kind::Currency { 2 } else { 0 };
    Hint { kind: Some(kind), decimals, is_strict: true, ..Hint::default() }
}

impl Shown {
    /// `None` is null.
    fn text(&mut self, value: Value, file: &mut PageReader) -> Result<Option<String>, AccessError> {
        if let (true, Value::Binary(bytes)) = (self.is_padded, &value) {
            let text = jetdb::encoding::decode_text(bytes, file.text_encoding());
            let text = text.map_err(|cause| AccessError::Damaged(cause.to_string()))?;
            return Ok(Some(text.trim_end_matches([' ', '\0']).to_owned()));
        }
        let (Some(complex), Value::Long(number)) = (&self.complex, &value) else {
            return Ok(self.plain_text(value));
        };
        Ok(match complex.values(file, *number)? {
            ComplexValues::MultiValue(values) => {
                let texts: Vec<_> =
                    values.into_iter().filter_map(|it| self.plain_text(it)).collect();
                (!texts.is_empty()).then(|| texts.join("; "))
            }
            ComplexValues::Attachment(files) => {
                files.into_iter().find_map(|attached| self.plain_text(attached.data))
            }
            _ => None,
        })
    }

    fn plain_text(&mut self, value: Value) -> Option<String> {
        Some(match value {
            Value::Null => return None,
            Value::Bool(flag) => flag.to_string(),
            Value::Byte(number) => number.to_string(),
            Value::Int(number) => number.to_string(),
            Value::Long(number) => number.to_string(),
            Value::BigInt(number) => number.to_string(),
            Value::Float(number) => number.to_string(),
            Value::Double(number) => float_text(number),
            // It always has four places, of which the last two are seldom used.
            Value::Money(amount) => amount.strip_suffix("00").unwrap_or(&amount).to_owned(),
            Value::Timestamp(days) => {
                let (year, month, day, hour, minute, second) =
                    jetdb::timestamp::timestamp_to_parts(days);
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
            Value::Text(text)
            | Value::Numeric(text)
            | Value::Guid(text)
            | Value::DateTimeExtended(text) => text,
            Value::Binary(bytes) => {
                let picture = crate::picture_address(&bytes);
                self.has_bytes |= picture.is_none() && !bytes.is_empty();
                picture?
            }
            _ => {
                self.has_bytes = true;
                return None;
            }
        })
    }
}
