//! Cuts SQL into words, names, texts and marks, as a database does.

use crate::sql::SqlTextError;

/// How a database's SQL is cut.
#[derive(Clone, Copy, Debug)]
pub struct Lexis {
    /// Whether `[a name]` is quoted.
    pub has_bracket_names: bool,
    /// Whether `#` begins a comment, and `--` does so only before a space.
    pub has_hash_comments: bool,
    pub nests_comments: bool,
    /// Whether a comment that begins `/*+` is passed on.
    pub keeps_hints: bool,
    /// Whether a backslash escapes a quote in any text, and `"` encloses a text too.
    pub has_backslash_escapes: bool,
    /// Whether `$tag$` encloses a text, and a backslash escapes in `E'a text'`.
    pub has_dollar_quotes: bool,
    /// What a word can have besides letters and digits.
    pub word_marks: &'static str,
    /// Whether `{Table.Field}` is Beryl's.
    pub has_fields: bool,
}

impl Lexis {
    pub const STANDARD: Lexis = Lexis {
        has_bracket_names: true,
        has_hash_comments: false,
        nests_comments: false,
        keeps_hints: true,
        has_backslash_escapes: false,
        has_dollar_quotes: false,
        word_marks: "_$#",
        has_fields: false,
    };
    pub const TRANSACT: Lexis =
        Lexis { nests_comments: true, keeps_hints: false, word_marks: "_$#@", ..Lexis::STANDARD };
    pub const POSTGRES: Lexis = Lexis {
        has_bracket_names: false,
        nests_comments: true,
        has_dollar_quotes: true,
        word_marks: "_$",
        ..Lexis::STANDARD
    };
    pub const MYSQL: Lexis = Lexis {
        has_bracket_names: false,
        has_hash_comments: true,
        keeps_hints: false,
        has_backslash_escapes: true,
        word_marks: "_$@",
        ..Lexis::STANDARD
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lexeme<'a> {
    /// Spaces, an optimizer hint, or what stands in for a comment.
    Space(&'a str),
    /// A keyword, a name, a variable or a number.
    Word(&'a str),
    /// With its quotes.
    Name(&'a str),
    /// With its quotes, and any `N` or `E` before them.
    Text {
        sql: &'a str,
        has_escapes: bool,
    },
    Mark(&'a str),
    /// `{?name}`.
    Parameter(&'a str),
    /// `{Table.Field}`.
    Field(&'a str, &'a str),
}

impl<'a> Lexeme<'a> {
    /// Blank for Beryl's own braces.
    pub fn sql(self) -> &'a str {
        match self {
            Lexeme::Space(sql)
            | Lexeme::Word(sql)
            | Lexeme::Name(sql)
            | Lexeme::Text { sql, .. }
            | Lexeme::Mark(sql) => sql,
            Lexeme::Parameter(_) | Lexeme::Field(..) => "",
        }
    }

    /// Whether it is this keyword, in any case, or this mark.
    pub fn is(self, word: &str) -> bool {
        matches!(self, Lexeme::Word(own) | Lexeme::Mark(own) if own.eq_ignore_ascii_case(word))
    }

    /// `words` has spaces between them.
    pub fn is_any(self, words: &str) -> bool {
        words.split(' ').any(|word| self.is(word))
    }

    /// The parameters that it is, or that it has between its quotes.
    pub fn parameters(self) -> Vec<&'a str> {
        match self {
            Lexeme::Parameter(name) => vec![name],
            Lexeme::Name(sql) | Lexeme::Text { sql, .. } => {
                let after_braces = sql.split("{?").skip(1);
                after_braces.filter_map(|rest| Some(rest.split_once('}')?.0)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The parameter of a text that has nothing else.
    pub fn quoted_parameter(self) -> Option<&'a str> {
        let name = self.between_quotes()?.strip_prefix("{?")?.strip_suffix('}')?;
        (!name.contains('}')).then_some(name)
    }

    /// What a text has, as it is spelt.
    pub fn between_quotes(self) -> Option<&'a str> {
        let Lexeme::Text { sql, .. } = self else { return None };
        let quoted = sql.trim_start_matches(['N', 'n', 'E', 'e']);
        let quote = dollar_tag(quoted).map_or(1, str::len);
        quoted.get(quote..quoted.len() - quote)
    }

    /// What a piece of this text stands for.
    pub fn unescape(self, piece: &str) -> String {
        let Lexeme::Text { sql, has_escapes } = self else { return piece.to_owned() };
        let quote = sql.chars().next_back().filter(|mark| *mark != '$');
        let mut letters = piece.chars();
        let mut text = String::new();
        while let Some(letter) = letters.next() {
            match letter {
                '\\' if has_escapes => match letters.next().unwrap_or('\\') {
                    'n' => text.push('\n'),
                    'r' => text.push('\r'),
                    't' => text.push('\t'),
                    wildcard @ ('%' | '_') => text.extend(['\\', wildcard]),
                    other => text.push(other),
                },
                _ if Some(letter) == quote => text.extend(letters.next()),
                _ => text.push(letter),
            }
        }
        text
    }
}

/// Comments other than optimizer hints are left out, so nothing is sent that has not been read.
pub(crate) fn lex(sql: &str, lexis: Lexis) -> Result<Vec<Lexeme<'_>>, SqlTextError> {
    let mut rest = sql.trim();
    let mut lexemes = Vec::new();
    let mut depth = 0usize;
    while !rest.is_empty() {
        let (length, lexeme) = first_of(rest, lexis).ok_or(SqlTextError::Unclosed)?;
        if lexeme.is("(") {
            depth += 1;
        } else if lexeme.is(")") {
            depth = depth.checked_sub(1).ok_or(SqlTextError::StrayBracket)?;
        }
        lexemes.push(lexeme);
        rest = &rest[length..];
    }
    if depth > 0 { Err(SqlTextError::Unclosed) } else { Ok(lexemes) }
}

/// With its length. `None` if it is not closed.
fn first_of(sql: &str, lexis: Lexis) -> Option<(usize, Lexeme<'_>)> {
    let first = sql.chars().next()?;
    let run = |is_in: &dyn Fn(char) -> bool| sql.find(|it| !is_in(it)).unwrap_or(sql.len());
    let is_in_word = |letter: char| letter.is_alphanumeric() || lexis.word_marks.contains(letter);
    let text = |prefix: usize, has_escapes: bool| {
        let length = prefix + quoted_length(&sql[prefix..], has_escapes)?;
        Some((length, Lexeme::Text { sql: &sql[..length], has_escapes }))
    };
    let name = || quoted_length(sql, false).map(|length| (length, Lexeme::Name(&sql[..length])));
    let is_prefix = sql[first.len_utf8()..].starts_with('\'');
    match first {
        _ if begins_line_comment(sql, lexis) => {
            Some((run(&|letter| letter != '\n' && letter != '\r'), Lexeme::Space(" ")))
        }
        '/' if sql.starts_with("/*") => {
            let length = comment_length(sql, lexis.nests_comments)?;
            let is_hint = lexis.keeps_hints && sql.starts_with("/*+");
            Some((length, Lexeme::Space(if is_hint { &sql[..length] } else { " " })))
        }
        _ if first.is_whitespace() => {
            let length = run(&char::is_whitespace);
            Some((length, Lexeme::Space(&sql[..length])))
        }
        '\'' => text(0, lexis.has_backslash_escapes),
        'N' | 'n' if is_prefix => text(1, lexis.has_backslash_escapes),
        'E' | 'e' if is_prefix && lexis.has_dollar_quotes => text(1, true),
        '"' if lexis.has_backslash_escapes => text(0, true),
        '"' | '`' => name(),
        '[' if lexis.has_bracket_names => name(),
        '$' if let Some(tag) = dollar_tag(sql).filter(|_| lexis.has_dollar_quotes) => {
            let length = sql[tag.len()..].find(tag)? + 2 * tag.len();
            Some((length, Lexeme::Text { sql: &sql[..length], has_escapes: false }))
        }
        '{' => braces(sql, lexis),
        _ if is_in_word(first) => {
            let is_number = first.is_ascii_digit() || first == '$';
            let length = run(&|letter| is_in_word(letter) || is_number && letter == '.');
            Some((length, Lexeme::Word(&sql[..length])))
        }
        _ => Some((first.len_utf8(), Lexeme::Mark(&sql[..first.len_utf8()]))),
    }
}

fn begins_line_comment(sql: &str, lexis: Lexis) -> bool {
    match (sql.strip_prefix("--"), lexis.has_hash_comments) {
        (Some(after), true) => !after.starts_with(|letter: char| letter > ' '),
        (Some(_), false) => true,
        (None, has_hash_comments) => has_hash_comments && sql.starts_with('#'),
    }
}

fn comment_length(sql: &str, nests: bool) -> Option<usize> {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        let pair = sql.as_bytes().get(at..at + 2)?;
        let change = if pair == b"*/" { -1 } else { i32::from(nests && pair == b"/*") };
        depth += change;
        at += if change == 0 { 1 } else { 2 };
    }
    Some(at)
}

/// A closing mark that is doubled stands for itself.
fn quoted_length(sql: &str, has_escapes: bool) -> Option<usize> {
    let mut letters = sql.char_indices().peekable();
    let opening = letters.next()?.1;
    let closing = if opening == '[' { ']' } else { opening };
    loop {
        let (at, letter) = letters.next()?;
        if letter == '\\' && has_escapes {
            letters.next();
        } else if letter == closing && letters.next_if(|(_, next)| *next == closing).is_none() {
            return Some(at + 1);
        }
    }
}

/// The `$$` or `$tag$` that SQL begins with.
fn dollar_tag(sql: &str) -> Option<&str> {
    let tag = sql.strip_prefix('$')?.split_once('$')?.0;
    let is_name = tag.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    (is_name && !tag.starts_with(|it: char| it.is_ascii_digit())).then(|| &sql[..tag.len() + 2])
}

/// Beryl's, or else the first of one of ODBC's escapes.
fn braces(sql: &str, lexis: Lexis) -> Option<(usize, Lexeme<'_>)> {
    let inner = &sql[1..sql.find('}')?];
    let is_escape = ["fn ", "d ", "t ", "ts ", "oj "].iter().any(|word| inner.starts_with(word));
    let field = inner.split_once('.').filter(|_| lexis.has_fields && !is_escape);
    Some(match (inner.strip_prefix('?'), field) {
        (Some(name), _) => (inner.len() + 2, Lexeme::Parameter(name)),
        (None, Some((table, name))) => (inner.len() + 2, Lexeme::Field(table, name)),
        (None, None) => (1, Lexeme::Mark("{")),
    })
}
