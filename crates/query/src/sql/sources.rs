//! The FROM clause: tables, Commands and procedures, their joins, and the values that are bound.

use beryl_model::{Comparison, Source};
use beryl_query_model::query::{Constant, QueryTable, Term};
use beryl_value::Kind;

use super::command::Command;
use super::{Bound, Routine, SqlError, Writer};

impl Writer<'_> {
    pub(super) fn tables(&mut self, with_links: bool) -> Result<String, SqlError> {
        let features = self.dialect.features();
        let mut sql = String::new();
        let mut ends_in_join = false;
        for (index, (table, shape)) in self.query.tables.iter().zip(self.shapes).enumerate() {
            let source = self.table(table, &shape.routine)?;
            // Access has no join without a link.
            let is_listed = !with_links || features.brackets_joins && table.on.is_empty();
            if index == 0 || is_listed {
                sql += if index == 0 { "" } else { ", " };
                sql += &source;
                ends_in_join = false;
                continue;
            }
            let links = table.on.iter().map(|link| self.link(link));
            let mut on = links.collect::<Result<Vec<_>, _>>()?.join(" AND ");
            if on.is_empty() {
                "1 = 1".clone_into(&mut on);
            } else if features.brackets_joins {
                on = format!("({on})");
            }
            if features.brackets_joins && ends_in_join {
                sql = format!("({sql})");
            }
            let join = ["INNER JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"][table.join as usize];
            sql += &format!("\n  {join} {source} ON {on}");
            ends_in_join = true;
        }
        Ok(sql)
    }

    fn link(&self, (from, comparison, to): &(Term, Comparison, Term)) -> Result<String, SqlError> {
        let (mut left, left_storage) = self.column(from)?;
        let (mut right, right_storage) = self.column(to)?;
        // A database that pads compares its kinds of text with each other, and by their indexes.
        let is_padded = self.dialect.features().pads_text && from.kind == Kind::String;
        if self.nesting.is_some() && self.has_several_spellings(from) {
            left = self.comparable(from)?;
            right = self.comparable(to)?;
        } else if !is_padded && self.native(from)?.type_name != self.native(to)?.type_name {
            left = self.dialect.syntax().readable(left, left_storage);
            right = self.dialect.syntax().readable(right, right_storage);
        }
        Ok(format!("{left} {} {right}", comparison.symbol()))
    }

    /// A source with its alias.
    pub(super) fn table(
        &mut self,
        table: &QueryTable,
        routine: &Routine,
    ) -> Result<String, SqlError> {
        if !self.dialect.can_nest(table, routine)? {
            return Err(SqlError::WholeInSelect { alias: table.alias.clone() });
        }
        let source = self.source(table, routine)?;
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
        routine: &Routine,
    ) -> Result<String, SqlError> {
        let dialect = self.dialect;
        match &table.source {
            Source::File { path, .. } => Err(SqlError::FileSource { path: path.clone() }),
            Source::DataSet { name } => Err(SqlError::FileSource { path: name.clone() }),
            Source::Resource { .. } | Source::Universe { .. } | Source::Cube { .. } => {
                Err(SqlError::ForeignSource {
                    alias: table.alias.clone(),
                    described: table.source.describe().to_string(),
                })
            }
            Source::Table { database, schema, name, .. } => {
                Ok(dialect.path(database.as_deref(), schema.as_deref(), name))
            }
            Source::Command { sql, .. } => self.command(&Command::new(table, sql, dialect)?),
            Source::Procedure { database, schema, name, .. } => {
                let mut placeholders = Vec::new();
                for (number, argument) in (1u32..).zip(&routine.arguments) {
                    let values = table.values.get(&number.to_string());
                    self.values.push(values.and_then(|values| values.first()).cloned());
                    let bound = Bound::Argument(argument);
                    placeholders.push(dialect.syntax().placeholder(self.values.len(), bound));
                }
                let procedure = dialect.path(database.as_deref(), schema.as_deref(), name);
                let arguments = placeholders.join(", ");
                Ok(match routine.is_function {
                    true => format!("{procedure}({arguments})"),
                    false => dialect.syntax().call(&procedure, &arguments),
                })
            }
        }
    }

    /// Gives the placeholder.
    pub(super) fn bind(&mut self, value: &Constant) -> String {
        // Long lists would take long to search, and are not what GROUP BY repeats.
        const SEARCHED: usize = 200;
        let mut earlier = self.values.iter().take(SEARCHED);
        let shared = earlier.position(|other| other.as_ref() == Some(value));
        let index = shared.filter(|_| self.dialect.features().numbers_placeholders);
        let index = index.unwrap_or_else(|| {
            self.values.push(Some(value.clone()));
            self.values.len() - 1
        });
        match self.nesting {
            Some((_, tag)) => format!("{{?{tag}_{}}}", index + 1),
            None => self.dialect.syntax().placeholder(index + 1, Bound::Value(value)),
        }
    }

    /// Gives the placeholders, with commas between them.
    pub(super) fn list(&mut self, values: &[Constant]) -> String {
        values.iter().map(|value| self.bind(value)).collect::<Vec<_>>().join(", ")
    }
}
