//! Reads users' SQL just far enough to find Beryl's braces in it, and to know that it is one
//! self-contained piece.

use super::Dialect;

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

/// The tokens of a query. The error completes a sentence about it.
pub(super) fn command(sql: &str, dialect: Dialect) -> Result<Vec<Token<'_>>, &'static str> {
    let tokens = tokens(sql, dialect)?;
    let text: String =
        tokens.iter().map(|token| if let Token::Sql(sql) = token { sql } else { "?" }).collect();
    let mut words =
        text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    match words.next().map(str::to_lowercase).as_deref() {
        Some("select" | "with" | "values" | "table") => Ok(tokens),
        _ => Err("must be a query, which begins with SELECT or WITH"),
    }
}

/// Comments other than optimizer hints are left out. The error completes a sentence about the text.
pub(crate) fn tokens(sql: &str, dialect: Dialect) -> Result<Vec<Token<'_>>, &'static str> {
    const UNCLOSED: &str = "has a quote, comment or bracket that is not closed";
    let mut rest = sql.trim();
    let mut tokens = Vec::new();
    let mut depth = 0usize;
    let mut has_ended = false;
    let is_mysql = dialect == Dialect::MySql;
    while let Some(first) = rest.chars().next() {
        let through =
            |from: usize, end: &str| rest[from..].find(end).map(|at| from + at + end.len());
        let sql = |length: usize| (length, Token::Sql(&rest[..length]));
        let is_dashes = rest
            .strip_prefix("--")
            .is_some_and(|after| !is_mysql || !after.starts_with(|it: char| it > ' '));
        let quoted =
            through(0, "}").filter(|end| rest.starts_with("'{?") && rest[*end..].starts_with('\''));
        let (length, token) = match first {
            '-' | '#' if is_dashes || first == '#' && is_mysql => {
                (through(0, "\n").unwrap_or(rest.len()), Token::Sql("\n"))
            }
            '/' if rest.starts_with("/*+") && !is_mysql => sql(through(2, "*/").ok_or(UNCLOSED)?),
            '/' if rest.starts_with("/*") => (through(2, "*/").ok_or(UNCLOSED)?, Token::Sql(" ")),
            _ if first.is_whitespace() => sql(first.len_utf8()),
            _ if has_ended => return Err("must be one statement"),
            ';' => {
                has_ended = true;
                (1, Token::Sql(""))
            }
            '\'' if let Some(end) = quoted => (end + 1, Token::Parameter(&rest[3..end - 1])),
            '\'' | '"' | '`' => {
                let is_e_string =
                    first == '\'' && matches!(tokens.last(), Some(Token::Sql("E" | "e")));
                let end = quote_end(rest, first, is_mysql && first != '`' || is_e_string)
                    .ok_or(UNCLOSED)?;
                if rest[..end].contains("{?") {
                    return Err(
                        "has a parameter inside a longer text; join the pieces in SQL instead",
                    );
                }
                sql(end)
            }
            '[' if !dialect.is_postgres() && !is_mysql => sql(through(1, "]").ok_or(UNCLOSED)?),
            '$' if rest.starts_with("$$") => sql(through(2, "$$").ok_or(UNCLOSED)?),
            '{' => {
                let end = through(1, "}").ok_or(UNCLOSED)?;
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
                    .ok_or("has a stray bracket")?;
                sql(1)
            }
            _ if first.is_alphanumeric() => {
                let length =
                    rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len());
                if rest[..length].eq_ignore_ascii_case("into") {
                    return Err("cannot use INTO, since it may only read");
                }
                sql(length)
            }
            _ => sql(first.len_utf8()),
        };
        tokens.push(token);
        rest = &rest[length..];
    }
    if depth > 0 { Err(UNCLOSED) } else { Ok(tokens) }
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
