//! The SELECT statement and its columns.

use beryl_model::same_name;
use beryl_query_model::query::{Reduce, Selected, Term};
use beryl_value::Kind;

use super::text::{Token, tokens};
use super::{Limit, Native, SqlError, Statement, Storage, Writer, position};

impl<'a> Writer<'a> {
    pub(super) fn select(mut self) -> Result<Statement, SqlError> {
        let query = self.query;
        let features = self.dialect.features();
        let selected = query.columns.iter().map(|column| self.selected(column));
        let mut columns = selected.collect::<Result<Vec<_>, _>>()?;
        let lengths = self.lengths()?;
        let is_key = |it: &Selected| matches!(it.reduce, None | Some(Reduce::Day));
        let keyed = columns.iter().zip(&query.columns).filter(|(_, it)| is_key(it));
        let keys: Vec<String> = keyed.map(|(sql, _)| sql).chain(&lengths).cloned().collect();
        match self.nesting {
            Some((names, _)) => {
                for (sql, name) in columns.iter_mut().zip(names) {
                    *sql += &format!(" AS {}", self.dialect.quote(name));
                }
            }
            None if query.distinct => columns.extend(lengths),
            None => {}
        }

        let mut sql = if query.distinct { "SELECT DISTINCT" } else { "SELECT" }.to_owned();
        if let (Some(limit), Limit::Top) = (query.limit, features.limit) {
            sql += &format!(" TOP {limit}");
        }
        sql += &format!("\n  {}\nFROM {}", columns.join(",\n  "), self.tables(true)?);
        let mut notes = Vec::new();
        let conditions = self.conditions(&mut notes)?;
        if !conditions.is_empty() {
            sql += &format!("\nWHERE {}", conditions.join("\n  AND "));
        }
        if let Some(note) = notes.first().filter(|_| query.grouped && self.nesting.is_none()) {
            return Err(SqlError::UnsentInGrouped { note: note.clone() });
        }
        if query.grouped && !keys.is_empty() {
            sql += &format!("\nGROUP BY {}", keys.join(", "));
        }
        if let (Some(limit), Limit::Clause) = (query.limit, features.limit) {
            sql += &format!("\nLIMIT {limit}");
        }
        let limit = query.limit.filter(|_| features.limit == Limit::Driver);
        Ok(Statement { sql, values: self.values, notes, limit, is_call: false })
    }

    /// What keeps apart the texts that differ only in spaces at their ends, where the database
    /// would merge them.
    fn lengths(&self) -> Result<Vec<String>, SqlError> {
        let mut lengths = Vec::new();
        if !self.dialect.features().pads_text || self.nesting.is_some() {
            return Ok(lengths);
        }
        for selected in self.query.columns.iter().filter(|it| it.reduce.is_none()) {
            if let (column, Storage::Text) = self.column(&selected.term)? {
                lengths.push(format!("DATALENGTH({column})"));
            }
        }
        Ok(lengths)
    }

    fn selected(&self, column: &Selected) -> Result<String, SqlError> {
        let (plain, storage) = self.column(&column.term)?;
        let merges = self.query.distinct || self.query.grouped;
        let syntax = self.dialect.syntax();
        let is_text = storage == Storage::Text;
        let nested = syntax.nested_text(&plain).filter(|_| is_text && self.nesting.is_some());
        let read = if let Some(nested) = nested {
            nested
        } else if merges && self.has_several_spellings(&column.term) {
            self.comparable(&column.term)?
        } else if merges && storage.kind() == Kind::String && storage != Storage::Blob {
            syntax.distinct_text(syntax.readable(plain, storage))
        } else {
            syntax.readable(plain, storage)
        };
        Ok(match column.reduce {
            None => read,
            Some(Reduce::Day) => syntax.day(read),
            Some(Reduce::Sum) => syntax.sum(read, storage),
            Some(Reduce::Count) => format!("COUNT({read})"),
            Some(Reduce::DistinctCount) => format!("COUNT(DISTINCT {read})"),
            // MySQL gives an average four more places than its values have, and SQL Server none.
            Some(Reduce::Average) => format!("AVG(1.000000 * {read})"),
            Some(Reduce::Minimum) => format!("MIN({read})"),
            Some(Reduce::Maximum) => format!("MAX({read})"),
        })
    }

    /// Whether equal values of a term may be stored differently, as dates are in SQLite.
    pub(super) fn has_several_spellings(&self, term: &Term) -> bool {
        self.dialect.features().is_loosely_typed && term.kind.is_temporal()
    }

    /// The column that a term names.
    pub(super) fn native(&self, term: &Term) -> Result<&'a Native, SqlError> {
        let tables = &self.query.tables;
        let table = tables
            .iter()
            .position(|table| same_name(&table.alias, &term.table))
            .unwrap_or(tables.len());
        let columns = self.shapes.get(table).map_or(&[][..], |shape| &shape.columns);
        Ok(&columns[position(columns, term)?])
    }

    /// A term as SQL, with its storage if that is known.
    pub(super) fn plain(&self, term: &Term) -> Result<(String, Option<Storage>), SqlError> {
        let Some(sql) = &term.sql else {
            let native = self.native(term)?;
            let table = self.query.tables.iter().find(|table| same_name(&table.alias, &term.table));
            let table = self.dialect.quote(table.map_or(&term.table, |table| &table.alias));
            return Ok((
                format!("{table}.{}", self.dialect.quote(&native.field.name)),
                Some(native.storage),
            ));
        };
        let mut written = String::new();
        let invalid =
            |cause| SqlError::InvalidExpression { field: term.field().to_string(), cause };
        for token in tokens(sql, self.dialect).map_err(invalid)? {
            written += &match token {
                Token::Sql(sql) => sql.to_owned(),
                Token::Field(table, name) => {
                    self.plain(&Term {
                        table: table.to_owned(),
                        name: name.to_owned(),
                        kind: term.kind,
                        sql: None,
                    })?
                    .0
                }
                Token::Parameter(_) => {
                    return Err(SqlError::ParameterInExpression {
                        field: term.field().to_string(),
                    });
                }
            };
        }
        Ok((format!("({written})"), self.native(term).ok().map(|native| native.storage)))
    }

    /// Fails if the column no longer has the type that the report expects.
    pub(super) fn column(&self, term: &Term) -> Result<(String, Storage), SqlError> {
        let (sql, storage) = self.plain(term)?;
        let storage = storage.unwrap_or(Storage::Other);
        let found = storage.kind();
        let wanted = term.kind;
        // SQLite gives no type for what it works out.
        let is_untyped = self.dialect.features().is_loosely_typed && storage == Storage::Other;
        // MySQL's BOOLEAN is another name for TINYINT(1), which holds any small number.
        if matches!(self.dialect, super::Dialect::MySql)
            && storage == Storage::Boolean
            && wanted.is_numeric()
        {
            return Ok((sql, Storage::Integer));
        }
        // Beryl 0.1.0 read these as text, and its reports still do.
        let was_text = |it: &Native| ["datetimeoffset", "decfloat"].contains(&&*it.type_name);
        if wanted == Kind::String && self.native(term).is_ok_and(was_text) {
            return Ok((sql, Storage::Other));
        }
        if found == wanted || found.is_numeric() && wanted.is_numeric() || is_untyped {
            return Ok((sql, storage));
        }
        Err(SqlError::ChangedType { field: term.field().to_string(), wanted, found })
    }
}
