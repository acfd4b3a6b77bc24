//! A Command's SQL as it is sent. Crystal pastes a parameter's value into the text; here the value
//! is bound in its place, to the same effect.

use beryl_model::read_typed;
use beryl_query_model::query::{Constant, QueryTable};
use beryl_value::Kind;

use super::dialect::{LONG_LIST, LongLists};
use super::text::{Form, Lexeme, Lexis, Spot, lex, read_command, uses};
use super::{Dialect, SqlError, Writer};
use crate::constants::constant;

/// A Command with its names filled in, and its values not yet.
pub(super) struct Command<'a> {
    table: &'a QueryTable,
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
            let is_sql = match used.spot {
                Spot::Value | Spot::Text => false,
                Spot::Condition => matches!(values, [Constant::Text(_)]),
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

    fn invalid(&self, cause: super::SqlTextError) -> SqlError {
        SqlError::InvalidCommand { alias: self.table.alias.clone(), cause }
    }

    fn values(&self, parameter: &str) -> Result<&'a [Constant], SqlError> {
        let values = self.table.values.get(&parameter.to_lowercase()).map(Vec::as_slice);
        values.ok_or_else(|| SqlError::MissingValue { parameter: parameter.to_owned() })
    }

    fn listed(&self, parameter: &str) -> Result<String, SqlError> {
        let choices = self.table.choices.get(&parameter.to_lowercase());
        let texts: Vec<String> = self.values(parameter)?.iter().map(Constant::text).collect();
        if choices.is_some_and(|choices| texts.iter().all(|text| choices.contains(text))) {
            return Ok(texts.join(", "));
        }
        Err(self.invalid(super::SqlTextError::Unlisted(parameter.to_owned())))
    }

    /// The values of a parameter outside quotes. Since Crystal adds none, its users type `'North'`
    /// or, for a list, `1, 2, 3`.
    fn bare_values(&self, parameter: &str, is_list: bool) -> Result<Vec<Constant>, SqlError> {
        let values = self.values(parameter)?;
        let typed = match values {
            [Constant::Text(text)] if self.table.texts.contains(&parameter.to_lowercase()) => {
                literals(text)
            }
            _ => None,
        };
        Ok(match typed.as_deref() {
            Some(quoted @ [Constant::Text(_)]) => quoted.to_vec(),
            Some(several @ [_, _, ..]) if is_list => several.to_vec(),
            _ => values.to_vec(),
        })
    }

    /// The values of a text that has parameters in it.
    fn text_values(&self, text: Lexeme) -> Result<Vec<Constant>, SqlError> {
        if let Some(parameter) = text.quoted_parameter() {
            return self.values(parameter).map(<[Constant]>::to_vec);
        }
        let mut rest = text.between_quotes().unwrap_or_default();
        let mut whole = String::new();
        for parameter in text.parameters() {
            let (piece, after) =
                rest.split_once(&format!("{{?{parameter}}}")).unwrap_or((rest, ""));
            let values: Vec<String> = self.values(parameter)?.iter().map(Constant::text).collect();
            whole += &text.unescape(piece);
            whole += &values.join(",");
            rest = after;
        }
        Ok(vec![Constant::Text(whole + &text.unescape(rest))])
    }
}

impl Writer<'_> {
    pub(super) fn command(&mut self, command: &Command) -> Result<String, SqlError> {
        let (lexemes, form) = command.read()?;
        let is_significant = |index: &usize| !matches!(lexemes[*index], Lexeme::Space(_));
        let words: Vec<usize> = (0..lexemes.len()).filter(is_significant).collect();
        let mut pieces: Vec<String> = lexemes.iter().map(|it| it.sql().to_owned()).collect();
        for (place, &index) in words.iter().enumerate() {
            let lexeme = lexemes[index];
            if lexeme.parameters().is_empty() {
                continue;
            }
            let near = |offset: isize| words.get(place.checked_add_signed(offset)?).copied();
            let is = |offset, word: &str| near(offset).is_some_and(|at| lexemes[at].is_any(word));
            let is_list = is(-1, "in") || is(-2, "in") && is(-1, "(") && is(1, ")");
            let mut values = match lexeme {
                Lexeme::Parameter(name) => command.bare_values(name, is_list)?,
                _ => command.text_values(lexeme)?,
            };

            // A type's name can stand before a text, but not before a placeholder.
            let is_escape = is(-2, "{") && is(1, "}");
            let kind = near(-1).and_then(|at| literal_kind(lexemes[at], is_escape));
            let typed = kind.filter(|_| matches!(lexeme, Lexeme::Text { .. }));
            if let Some(value) = typed.and_then(|kind| converted(&values, kind)) {
                values = vec![value];
                let dropped: &[isize] = if is_escape { &[-2, -1, 1] } else { &[-1] };
                dropped.iter().filter_map(|it| near(*it)).for_each(|at| pieces[at].clear());
            }

            let bound = self.bind_all(&values, is_list);
            let touches_word = |at: Option<usize>| {
                matches!(at.and_then(|at| lexemes.get(at)), Some(Lexeme::Word(_)))
            };
            let [left, right] = [index.checked_sub(1), Some(index + 1)]
                .map(|at| if touches_word(at) { " " } else { "" });
            pieces[index] = match is(-1, "in top") {
                true => format!("({bound})"),
                false => format!("{left}{bound}{right}"),
            };
            if is(-1, "interval") && self.dialect.features().casts_intervals {
                near(-1).into_iter().for_each(|at| pieces[at].clear());
                pieces[index] = format!("CAST(CAST({bound} AS text) AS interval)");
            }
        }
        if self.values.len() > self.dialect.features().max_values {
            return Err(SqlError::TooManyValues { alias: command.table.alias.clone() });
        }
        let sql = pieces.concat();
        Ok(if form == Form::Call { self.dialect.syntax().written_call(sql) } else { sql })
    }

    fn bind_all(&mut self, values: &[Constant], is_list: bool) -> String {
        let long_lists = self.dialect.features().long_lists;
        let is_long = is_list && values.len() > LONG_LIST;
        match long_lists {
            _ if values.is_empty() => "NULL".to_owned(),
            LongLists::Json if is_long => {
                let texts: Vec<String> = values.iter().map(Constant::text).collect();
                let list = Constant::Text(serde_json::to_string(&texts).unwrap_or_default());
                format!("SELECT value FROM OPENJSON({})", self.bind(&list))
            }
            LongLists::Parted if is_long => {
                let row = |value| format!("SELECT {} FROM DUAL", self.bind(value));
                values.iter().map(row).collect::<Vec<_>>().join(" UNION ALL ")
            }
            _ => self.list(values),
        }
    }
}

/// The kind that `DATE '…'` or `{d '…'}` gives a text.
fn literal_kind(word: Lexeme, is_escape: bool) -> Option<Kind> {
    let names = if is_escape { ["d", "t", "ts"] } else { ["date", "time", "timestamp"] };
    let mut kinds = names.into_iter().zip([Kind::Date, Kind::Time, Kind::DateTime]);
    kinds.find(|(name, _)| word.is(name)).map(|(_, kind)| kind)
}

fn converted(values: &[Constant], kind: Kind) -> Option<Constant> {
    let [value] = values else { return None };
    constant(&read_typed(&value.text(), kind).ok()?)
}

/// The numbers and quoted texts that a text lists, if it has nothing else.
fn literals(text: &str) -> Option<Vec<Constant>> {
    let text = text.trim();
    let inner = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(text);
    let lexemes = lex(inner, Lexis::STANDARD).ok()?;
    let literal = |item: &[Lexeme]| {
        let mut parts = item.iter().filter(|lexeme| !matches!(lexeme, Lexeme::Space(_)));
        if let (Some(text @ Lexeme::Text { .. }), None) = (parts.next(), parts.next()) {
            return Some(Constant::Text(text.unescape(text.between_quotes()?)));
        }
        let digits: String = item.iter().map(|lexeme| lexeme.sql()).collect();
        let number: beryl_value::Decimal = digits.trim().parse().ok()?;
        Some(Constant::Number(number.to_string()))
    };
    lexemes.split(|lexeme| lexeme.is(",")).map(literal).collect()
}
