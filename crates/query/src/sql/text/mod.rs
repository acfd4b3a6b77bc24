//! Reads users' SQL far enough to find Beryl's braces in it, to know what form it has, and to refuse
//! what would change a database.

mod lexer;
mod places;
mod scripts;
mod statements;

pub use lexer::Lexis;
pub(crate) use lexer::{Lexeme, lex};
pub(crate) use places::{Spot, Use, uses};
pub use statements::Grammar;
pub(crate) use statements::{Form, read_command};

use super::{Dialect, SqlTextError};

/// A piece of an SQL Expression, or of a universe's object or rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Sql(&'a str),
    /// `{?name}`, or `'{?name}'` as Crystal has a text.
    Parameter(&'a str),
    /// `{Table.Field}`.
    Field(&'a str, &'a str),
}

/// The tokens of an expression, which must be one self-contained piece.
pub(crate) fn tokens(sql: &str, dialect: Dialect) -> Result<Vec<Token<'_>>, SqlTextError> {
    let features = dialect.features();
    let mut lexemes = lex(sql, Lexis { has_fields: true, ..features.lexis })?;
    statements::trim(&mut lexemes);
    statements::check_expression(&statements::significant(&lexemes), features.grammar)?;
    let token = |lexeme| match lexeme {
        Lexeme::Parameter(name) => Ok(Token::Parameter(name)),
        Lexeme::Field(table, name) => Ok(Token::Field(table, name)),
        _ if let Some(name) = lexeme.quoted_parameter() => Ok(Token::Parameter(name)),
        _ if !lexeme.parameters().is_empty() => Err(SqlTextError::ParameterInText),
        _ => Ok(Token::Sql(lexeme.sql())),
    };
    lexemes.into_iter().map(token).collect()
}

/// A report does not say what database a connection is to, so its SQL is read as each would.
fn readings(sql: &str) -> impl Iterator<Item = (Vec<Lexeme<'_>>, Grammar)> {
    let dialects = [
        (Lexis::TRANSACT, Grammar::Scripts),
        (Lexis::POSTGRES, Grammar::OneStatement),
        (Lexis::MYSQL, Grammar::OneStatement),
    ];
    dialects.into_iter().filter_map(|(lexis, grammar)| Some((lex(sql, lexis).ok()?, grammar)))
}

/// The names of the parameters that a Command uses.
pub fn parameters(sql: &str) -> Vec<&str> {
    let first = readings(sql).next().map(|(lexemes, _)| lexemes).unwrap_or_default();
    first.into_iter().flat_map(Lexeme::parameters).collect()
}

/// Where each parameter of a Command stands.
pub(crate) fn parameter_uses(sql: &str) -> Vec<Use<'_>> {
    readings(sql).next().map(|(lexemes, _)| uses(&lexemes)).unwrap_or_default()
}

/// Whether a Command gives the same rows, in any database, as a part of a larger query.
pub(crate) fn is_plain_query(sql: &str) -> bool {
    let first = readings(sql).next();
    first.is_some_and(|(lexemes, _)| statements::is_plain(&statements::significant(&lexemes)))
}

/// Why no database would be sent a Command, if none would.
pub(crate) fn refusal(sql: &str) -> Option<SqlTextError> {
    let mut first = None;
    for (mut lexemes, grammar) in readings(sql) {
        match read_command(&mut lexemes, grammar) {
            Ok(_) => return None,
            // Any other database would take this for a syntax error.
            Err(cause @ SqlTextError::Changes(_)) if statements::surely_changes(&lexemes) => {
                return Some(cause);
            }
            Err(SqlTextError::Go) => return Some(SqlTextError::Go),
            Err(cause) => first = first.or(Some(cause)),
        }
    }
    first.or_else(|| lex(sql, Lexis::TRANSACT).err())
}
