//! The SELECT statement and its columns.

use beryl_model::same_name;
use beryl_query_model::query::{Reduce, Selected, Term};

use super::text::{Token, tokens};
use super::{Dialect, Native, Statement, Storage, Writer};

impl<'a> Writer<'a> {
    pub(super) fn select(mut self) -> Result<Statement, String> {
        let query = self.query;
        let columns = query
            .columns
            .iter()
            .map(|column| self.selected(column))
            .collect::<Result<Vec<_>, _>>()?;
        let tables = self.tables(true)?;
        let mut notes = Vec::new();
        let distinct = if query.distinct { " DISTINCT" } else { "" };
        let named = |(index, sql): (usize, &String)| match self.nesting {
            Some((names, _)) => format!("{sql} AS {}", self.dialect.quote(names[index])),
            None => sql.clone(),
        };
        let listed: Vec<String> = columns.iter().enumerate().map(named).collect();
        let mut sql = format!("SELECT{distinct}\n  {}\nFROM {tables}", listed.join(",\n  "));
        let conditions = self.conditions(&mut notes)?;
        if !conditions.is_empty() {
            sql += &format!("\nWHERE {}", conditions.join("\n  AND "));
        }
        let keys = columns
            .iter()
            .zip(&query.columns)
            .filter(|(_, it)| matches!(it.reduce, None | Some(Reduce::Day)));
        let keys: Vec<&str> = keys.map(|(sql, _)| sql.as_str()).collect();
        if let Some(note) = notes.first().filter(|_| query.grouped && self.nesting.is_none()) {
            return Err(format!(
                "{note} Turn off Perform Grouping on Server, or change the selection."
            ));
        }
        if query.grouped && !keys.is_empty() {
            sql += &format!("\nGROUP BY {}", keys.join(", "));
        }
        if let Some(limit) = query.limit.filter(|_| !matches!(self.dialect, Dialect::Odbc { .. })) {
            sql += &format!("\nLIMIT {limit}");
        }
        Ok(Statement { sql, values: self.values, picks: (0..columns.len()).collect(), notes })
    }

    fn selected(&self, column: &Selected) -> Result<String, String> {
        let (plain, storage) = self.column(&column.term)?;
        let merges = self.query.distinct || self.query.grouped;
        let read = match (self.dialect, storage) {
            // Its usual collations would merge texts that Beryl keeps apart.
            (Dialect::MySql, Storage::Text) if self.nesting.is_some() => {
                format!("CONVERT({plain} USING utf8mb4) COLLATE utf8mb4_bin")
            }
            (Dialect::MySql, Storage::Text) if merges => {
                format!("CAST(CONVERT({plain} USING utf8mb4) AS BINARY)")
            }
            (Dialect::Sqlite, _) if merges && column.term.kind.is_temporal() => {
                self.comparable(&column.term)?
            }
            (Dialect::Sqlite, Storage::Text) if merges => format!("{plain} COLLATE BINARY"),
            _ => self.readable(plain, storage),
        };
        Ok(match (column.reduce, self.dialect) {
            (None, _) | (Some(Reduce::Day), Dialect::Odbc { .. }) => read,
            (Some(Reduce::Day), Dialect::Sqlite) => format!("date({read})"),
            (Some(Reduce::Day), _) => format!("CAST({read} AS date)"),
            (Some(Reduce::Sum), Dialect::Postgres { .. })
                if matches!(storage, Storage::Single | Storage::Double) =>
            {
                format!("SUM(CAST({read} AS numeric))")
            }
            (Some(Reduce::Sum), Dialect::Sqlite) if storage != Storage::Integer => {
                format!("round(SUM({read}), 8)")
            }
            (Some(Reduce::Sum), _) => format!("SUM({read})"),
            (Some(Reduce::Count), _) => format!("COUNT({read})"),
            (Some(Reduce::DistinctCount), _) => format!("COUNT(DISTINCT {read})"),
            // MySQL gives an average four more places than its values have, and SQL Server none.
            (Some(Reduce::Average), _) => format!("AVG(1.000000 * {read})"),
            (Some(Reduce::Minimum), _) => format!("MIN({read})"),
            (Some(Reduce::Maximum), _) => format!("MAX({read})"),
        })
    }

    pub(super) fn readable(&self, plain: String, storage: Storage) -> String {
        match storage {
            Storage::Other if self.dialect.is_postgres() => format!("CAST({plain} AS text)"),
            Storage::Instant => format!("CAST({plain} AS timestamp)"),
            Storage::Money if self.dialect.is_postgres() => format!("CAST({plain} AS numeric)"),
            _ => plain,
        }
    }

    /// The column that a term names, and its index in its table.
    pub(super) fn native(&self, term: &Term) -> Result<(usize, &'a Native), String> {
        let tables = &self.query.tables;
        let table = tables
            .iter()
            .position(|table| same_name(&table.alias, &term.table))
            .unwrap_or(tables.len());
        let columns = self.shapes.get(table).map_or(&[][..], |shape| &shape.columns);
        let find =
            |is: &dyn Fn(&str) -> bool| columns.iter().position(|column| is(&column.field.name));
        let index =
            find(&|name| name == term.name).or_else(|| find(&|name| same_name(name, &term.name)));
        let missing = || {
            format!(
                "The database has no column for {}. Use Verify Database to map it to another.",
                term.field()
            )
        };
        index.map(|index| (index, &columns[index])).ok_or_else(missing)
    }

    /// A term as SQL, with its storage if that is known.
    pub(super) fn plain(&self, term: &Term) -> Result<(String, Option<Storage>), String> {
        let Some(sql) = &term.sql else {
            let native = self.native(term)?.1;
            let table = self.query.tables.iter().find(|table| same_name(&table.alias, &term.table));
            let table = self.dialect.quote(table.map_or(&term.table, |table| &table.alias));
            return Ok((
                format!("{table}.{}", self.dialect.quote(&native.field.name)),
                Some(native.storage),
            ));
        };
        let mut written = String::new();
        for token in tokens(sql, self.dialect).map_err(|why| format!("{} {why}.", term.field()))? {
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
                    return Err(format!("{} cannot use a parameter; a Command can.", term.field()));
                }
            };
        }
        Ok((format!("({written})"), self.native(term).ok().map(|(_, native)| native.storage)))
    }

    /// Fails if the column no longer has the type that the report expects.
    pub(super) fn column(&self, term: &Term) -> Result<(String, Storage), String> {
        let (sql, storage) = self.plain(term)?;
        let storage = storage.unwrap_or(Storage::Other);
        let found = storage.kind();
        let wanted = term.kind;
        // SQLite gives no type for what it works out.
        let is_untyped = self.dialect == Dialect::Sqlite && storage == Storage::Other;
        if found == wanted || found.is_numeric() && wanted.is_numeric() || is_untyped {
            return Ok((sql, storage));
        }
        Err(format!(
            "{} is a {wanted} in the report but a {found} in the database. Use Verify Database.",
            term.field()
        ))
    }
}
