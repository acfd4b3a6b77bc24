//! Reads users' SQL just far enough to find Beryl's braces in it, and to know that it is one
//! self-contained piece.

use super::{Dialect, SqlTextError};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Sql(&'a str),
    /// `{?name}`, or `'{?name}'` as Crystal has a text.
    Parameter(&'a str),
    /// `{Table.Field}`.
    Field(&'a str, &'a str),
}

/// The names of the parameters that a Command uses.
pub fn parameters(sql: &str) -> Vec<&str> {
    let found =
        tokens(sql, Dialect::Sqlite).or_else(|_| tokens(sql, Dialect::MySql)).unwrap_or_default();
    found
        .into_iter()
        .filter_map(|token| if let Token::Parameter(name) = token { Some(name) } else { None })
        .collect()
}

/// The tokens of a query.
pub(super) fn command(sql: &str, dialect: Dialect) -> Result<Vec<Token<'_>>, SqlTextError> {
    let tokens = tokens(sql, dialect)?;
    let text: String =
        tokens.iter().map(|token| if let Token::Sql(sql) = token { sql } else { "?" }).collect();
    let mut words =
        text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    match words.next().map(str::to_lowercase).as_deref() {
        Some("select" | "with" | "values" | "table") => Ok(tokens),
        _ => Err(SqlTextError::NotAQuery),
    }
}

/// Comments other than optimizer hints are left out.
pub(crate) fn tokens(sql: &str, dialect: Dialect) -> Result<Vec<Token<'_>>, SqlTextError> {
    let mut rest = sql.trim();
    let mut tokens = Vec::new();
    let mut depth = 0usize;
    let mut has_ended = false;
    let features = dialect.features();
    while let Some(first) = rest.chars().next() {
        let through =
            |from: usize, end: &str| rest[from..].find(end).map(|at| from + at + end.len());
        let sql = |length: usize| (length, Token::Sql(&rest[..length]));
        let is_dashes = rest.strip_prefix("--").is_some_and(|after| {
            !features.has_hash_comments || !after.starts_with(|it: char| it > ' ')
        });
        let quoted =
            through(0, "}").filter(|end| rest.starts_with("'{?") && rest[*end..].starts_with('\''));
        let (length, token) = match first {
            '-' | '#' if is_dashes || first == '#' && features.has_hash_comments => {
                (through(0, "\n").unwrap_or(rest.len()), Token::Sql("\n"))
            }
            '/' if rest.starts_with("/*+") && features.keeps_hints => {
                sql(through(2, "*/").ok_or(SqlTextError::Unclosed)?)
            }
            '/' if rest.starts_with("/*") => {
                (through(2, "*/").ok_or(SqlTextError::Unclosed)?, Token::Sql(" "))
            }
            _ if first.is_whitespace() => sql(first.len_utf8()),
            _ if has_ended => return Err(SqlTextError::SeveralStatements),
            ';' => {
                has_ended = true;
                (1, Token::Sql(""))
            }
            '\'' if let Some(end) = quoted => (end + 1, Token::Parameter(&rest[3..end - 1])),
            '\'' | '"' | '`' => {
                let is_e_string =
                    first == '\'' && matches!(tokens.last(), Some(Token::Sql("E" | "e")));
                let has_escapes = features.has_backslash_escapes && first != '`' || is_e_string;
                let end = quote_end(rest, first, has_escapes).ok_or(SqlTextError::Unclosed)?;
                if rest[..end].contains("{?") {
                    return Err(SqlTextError::ParameterInText);
                }
                sql(end)
            }
            '[' if features.has_bracket_names => {
                sql(through(1, "]").ok_or(SqlTextError::Unclosed)?)
            }
            '$' if rest.starts_with("$$") => sql(through(2, "$$").ok_or(SqlTextError::Unclosed)?),
            '{' => {
                let end = through(1, "}").ok_or(SqlTextError::Unclosed)?;
                let inner = &rest[1..end - 1];
                let is_escape =
                    ["fn ", "d ", "t ", "ts ", "oj "].iter().any(|word| inner.starts_with(word));
                match (inner.strip_prefix('?'), inner.split_once('.')) {
                    (Some(name), _) => (end, Token::Parameter(name)),
                    (None, Some((table, name))) if !is_escape => (end, Token::Field(table, name)),
                    _ => sql(1),
                }
            }
            '(' | ')' => {
                depth = depth
                    .checked_add_signed(if first == '(' { 1 } else { -1 })
                    .ok_or(SqlTextError::StrayBracket)?;
                sql(1)
            }
            _ if first.is_alphanumeric() => {
                let length =
                    rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len());
                if rest[..length].eq_ignore_ascii_case("into") {
                    return Err(SqlTextError::Into);
                }
                sql(length)
            }
            _ => sql(first.len_utf8()),
        };
        tokens.push(token);
        rest = &rest[length..];
    }
    if depth > 0 { Err(SqlTextError::Unclosed) } else { Ok(tokens) }
}

fn quote_end(text: &str, mark: char, has_escapes: bool) -> Option<usize> {
    let mut letters = text.char_indices().skip(1);
    loop {
        match letters.next()? {
            (_, '\\') if has_escapes => drop(letters.next()),
            (at, letter) if letter == mark => return Some(at + 1),
            _ => {}
        }
    }
}
