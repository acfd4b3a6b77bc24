//! The FROM clause: tables, Commands and procedures, their joins, and the values that are bound.

use beryl_model::{Comparison, Source};
use beryl_query_model::query::{Constant, QueryTable, Term};

use super::text::{self, Token};
use super::{Dialect, Native, Writer};

impl Writer<'_> {
    pub(super) fn tables(&mut self, with_links: bool) -> Result<String, String> {
        let mut sql = String::new();
        for (index, (table, shape)) in self.query.tables.iter().zip(self.shapes).enumerate() {
            if index == 0 || !with_links {
                sql += &format!(
                    "{}{}",
                    if index == 0 { "" } else { ", " },
                    self.table(table, &shape.arguments)?
                );
                continue;
            }
            let link = |(from, comparison, to): &(Term, Comparison, Term)| {
                let (mut left, a) = self.column(from)?;
                let (mut right, b) = self.column(to)?;
                if self.nesting.is_some()
                    && self.dialect == Dialect::Sqlite
                    && from.kind.is_temporal()
                {
                    (left, right) = (self.comparable(from)?, self.comparable(to)?);
                } else if self.native(from)?.1.type_name != self.native(to)?.1.type_name {
                    (left, right) = (self.readable(left, a), self.readable(right, b));
                }
                Ok(format!("{left} {} {right}", comparison.symbol()))
            };
            let on = table.on.iter().map(link).collect::<Result<Vec<_>, String>>()?.join(" AND ");
            let on = if on.is_empty() { "1 = 1" } else { &on };
            let join = ["INNER JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"][table.join as usize];
            sql += &format!("\n  {join} {} ON {on}", self.table(table, &shape.arguments)?);
        }
        Ok(sql)
    }

    /// A source with its alias.
    pub(super) fn table(
        &mut self,
        table: &QueryTable,
        arguments: &[Native],
    ) -> Result<String, String> {
        let source = self.source(table, arguments)?;
        let alias = self.dialect.quote(&table.alias);
        Ok(match table.source {
            Source::Command { .. } => format!("(\n{source}\n) {alias}"),
            _ if source == alias => source,
            _ => format!("{source} {alias}"),
        })
    }

    pub(super) fn source(
        &mut self,
        table: &QueryTable,
        arguments: &[Native],
    ) -> Result<String, String> {
        let dialect = self.dialect;
        let qualified = |schema: &Option<String>, name: &String| {
            schema
                .iter()
                .chain([name])
                .map(|part| dialect.quote(part))
                .collect::<Vec<_>>()
                .join(".")
        };
        match &table.source {
            Source::File { path, .. } => {
                Err(format!("{path} is a file, not a part of a database."))
            }
            Source::Resource { .. } | Source::Universe { .. } | Source::Cube { .. } => {
                Err(format!(
                    "{} is {}, which this connection cannot read.",
                    table.alias,
                    table.source.describe()
                ))
            }
            Source::Table { schema, name, .. } => Ok(qualified(schema, name)),
            Source::Command { sql, .. } => {
                let mut written = String::new();
                for token in text::command(sql, dialect)
                    .map_err(|why| format!("The Command {} {why}.", table.alias))?
                {
                    written += &match token {
                        Token::Sql(sql) => sql.to_owned(),
                        Token::Field(table, name) => format!("{{{table}.{name}}}"),
                        Token::Parameter(name) => {
                            match table.values.get(&name.to_lowercase()).map(Vec::as_slice) {
                                None => return Err(format!("{{?{name}}} has no value.")),
                                Some([]) => "NULL".to_owned(),
                                Some(values) => values
                                    .iter()
                                    .map(|value| self.bind(value))
                                    .collect::<Vec<_>>()
                                    .join(", "),
                            }
                        }
                    };
                }
                Ok(written)
            }
            Source::Procedure { schema, name, .. } => {
                let values = arguments.iter().zip(1..).map(|(argument, number): (_, u32)| {
                    self.values.push(
                        table
                            .values
                            .get(&number.to_string())
                            .and_then(|values| values.first())
                            .cloned(),
                    );
                    match dialect {
                        Dialect::Postgres { .. } => {
                            format!("CAST(${} AS {})", self.values.len(), argument.type_name)
                        }
                        _ => "?".to_owned(),
                    }
                });
                let call = format!(
                    "{}({})",
                    qualified(schema, name),
                    values.collect::<Vec<_>>().join(", ")
                );
                Ok(match dialect {
                    Dialect::MySql => format!("CALL {call}"),
                    Dialect::Odbc { .. } => format!("{{CALL {call}}}"),
                    _ => call,
                })
            }
        }
    }

    /// Gives the placeholder. Values travel as text where the database can cast them, so that no
    /// digit is lost.
    pub(super) fn bind(&mut self, value: &Constant) -> String {
        self.values.push(Some(value.clone()));
        if let Some((_, tag)) = self.nesting {
            return format!("{{?{tag}_{}}}", self.values.len());
        }
        let is_whole = matches!(value, Constant::Number(digits) if digits.parse::<i64>().is_ok());
        let cast = match (self.dialect, value) {
            (Dialect::Postgres { .. }, _) => {
                let name = match value {
                    Constant::Number(digits) if digits.parse::<i32>().is_ok() => "integer",
                    Constant::Number(_) if is_whole => "bigint",
                    Constant::Number(_) => "numeric",
                    Constant::Text(_) => return format!("${}", self.values.len()),
                    Constant::Boolean(_) => "boolean",
                    Constant::Date(_) => "date",
                    Constant::Time(_) => "time",
                    Constant::DateTime(_) => "timestamp",
                };
                return format!("${}::{name}", self.values.len());
            }
            (Dialect::MySql, Constant::Number(_)) if !is_whole => "DECIMAL(60, 30)",
            (Dialect::MySql, Constant::Date(_)) => "DATE",
            (Dialect::MySql, Constant::Time(_)) => "TIME",
            (Dialect::MySql, Constant::DateTime(_)) => "DATETIME",
            _ => return "?".to_owned(),
        };
        format!("CAST(? AS {cast})")
    }
}
