//! A Command, with the names and pieces of SQL that its parameters give.

use beryl_query_model::query::{Constant, QueryTable};

use super::text::{Form, Lexeme, Spot, lex, read_command, uses};
use super::{Dialect, SqlError, SqlTextError};

/// A Command with its names filled in, and its values not yet.
pub(super) struct Command<'a> {
    pub table: &'a QueryTable,
    dialect: Dialect,
    sql: String,
}

impl<'a> Command<'a> {
    /// What cannot be bound is pasted, but only from a parameter's fixed list.
    pub fn new(table: &'a QueryTable, sql: &str, dialect: Dialect) -> Result<Self, SqlError> {
        let mut command = Command { table, dialect, sql: sql.to_owned() };
        let lexemes = lex(sql, dialect.features().lexis).map_err(|it| command.invalid(it))?;
        let spell = |lexeme: &Lexeme| match lexeme {
            Lexeme::Parameter(name) => format!("{{?{name}}}"),
            other => other.sql().to_owned(),
        };
        let mut pieces: Vec<String> = lexemes.iter().map(spell).collect();
        for used in uses(&lexemes) {
            let values = command.values(used.parameter)?;
            let is_text = matches!(values, [Constant::Text(_)]);
            let is_sql = match used.spot {
                Spot::Value | Spot::Text => false,
                Spot::Doubtful => is_text && command.listed(used.parameter).is_ok(),
                Spot::Condition => is_text,
                Spot::DoubleQuoted | Spot::Sql => true,
            };
            if is_sql {
                let braces = format!("{{?{}}}", used.parameter);
                let pasted = command.listed(used.parameter)?;
                pieces[used.index] = pieces[used.index].replace(&braces, &pasted);
            }
        }
        command.sql = pieces.concat();
        Ok(command)
    }

    pub fn read(&self) -> Result<(Vec<Lexeme<'_>>, Form), SqlError> {
        let features = self.dialect.features();
        let mut lexemes = lex(&self.sql, features.lexis).map_err(|it| self.invalid(it))?;
        let form = read_command(&mut lexemes, features.grammar).map_err(|it| self.invalid(it))?;
        Ok((lexemes, form))
    }

    fn invalid(&self, cause: SqlTextError) -> SqlError {
        SqlError::InvalidCommand { alias: self.table.alias.clone(), cause }
    }

    pub fn values(&self, parameter: &str) -> Result<&'a [Constant], SqlError> {
        let values = self.table.values.get(&parameter.to_lowercase()).map(Vec::as_slice);
        values.ok_or_else(|| SqlError::MissingValue { parameter: parameter.to_owned() })
    }

    fn listed(&self, parameter: &str) -> Result<String, SqlError> {
        let choices = self.table.choices.get(&parameter.to_lowercase());
        let texts: Vec<String> = self.values(parameter)?.iter().map(Constant::text).collect();
        if choices.is_some_and(|choices| texts.iter().all(|text| choices.contains(text))) {
            return Ok(texts.join(", "));
        }
        Err(self.invalid(SqlTextError::Unlisted(parameter.to_owned())))
    }
}
