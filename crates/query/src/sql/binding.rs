//! Crystal pastes a parameter's value into a Command. Here the value is bound in its place, to the
//! same effect.

use beryl_model::read_typed;
use beryl_query_model::query::Constant;
use beryl_value::{Decimal, Kind};

use super::command::Command;
use super::dialect::{LONG_LIST, Literals, LongLists};
use super::text::{Form, Lexeme, Lexis, lex, uses};
use super::{SqlError, UNTYPED, Writer};
use crate::constants::constant;

/// A Command's lexemes, each with what is sent for it.
struct Draft<'a> {
    lexemes: Vec<Lexeme<'a>>,
    pieces: Vec<String>,
}

impl Draft<'_> {
    /// The index of a lexeme that is so many before or after another, not counting spaces.
    fn near(&self, index: usize, offset: isize) -> Option<usize> {
        let is_significant = |at: &usize| !matches!(self.lexemes[*at], Lexeme::Space(_));
        let count = offset.unsigned_abs() - 1;
        match offset < 0 {
            true => (0..index).rev().filter(is_significant).nth(count),
            false => (index + 1..self.lexemes.len()).filter(is_significant).nth(count),
        }
    }

    fn has(&self, index: usize, offset: isize, words: &str) -> bool {
        self.near(index, offset).is_some_and(|at| self.lexemes[at].is_any(words))
    }

    /// Leaves a neighbour out, and gives it.
    fn take(&mut self, index: usize, offset: isize) -> String {
        self.near(index, offset).map(|at| std::mem::take(&mut self.pieces[at])).unwrap_or_default()
    }

    /// The value of `DATE '…'` or `{d '…'}`, whose words cannot stand around a placeholder.
    fn take_typed(&mut self, index: usize, values: &[Constant]) -> Option<Constant> {
        let ([value], Lexeme::Text { .. }) = (values, self.lexemes[index]) else { return None };
        let is_escape = self.has(index, -2, "{") && self.has(index, 1, "}");
        let names = if is_escape { ["d", "t", "ts"] } else { ["date", "time", "timestamp"] };
        let mut kinds = names.into_iter().zip([Kind::Date, Kind::Time, Kind::DateTime]);
        let (_, kind) = kinds.find(|(name, _)| self.has(index, -1, name))?;
        let typed = constant(&read_typed(&value.text(), kind).ok()?)?;
        let words: &[isize] = if is_escape { &[-2, -1, 1] } else { &[-1] };
        words.iter().for_each(|offset| drop(self.take(index, *offset)));
        Some(typed)
    }

    /// With a space on each side where a word would touch it.
    fn put(&mut self, index: usize, sql: &str) {
        let space = |at: Option<usize>| match at.and_then(|at| self.lexemes.get(at)) {
            Some(Lexeme::Word(_)) => " ",
            _ => "",
        };
        self.pieces[index] = [space(index.checked_sub(1)), sql, space(Some(index + 1))].concat();
    }
}

impl Writer<'_> {
    pub(super) fn command(&mut self, command: &Command) -> Result<String, SqlError> {
        let (lexemes, form) = command.read()?;
        let mut places = uses(&lexemes);
        places.dedup_by_key(|place| place.index);
        let pieces = lexemes.iter().map(|lexeme| lexeme.sql().to_owned()).collect();
        let mut draft = Draft { lexemes, pieces };
        for place in places {
            let sql = self.bound(command, &mut draft, place.index, place.is_listed)?;
            draft.put(place.index, &sql);
        }
        if self.values.len() > self.dialect.features().max_values {
            return Err(SqlError::TooManyValues { alias: command.table.alias.clone() });
        }
        let sql = draft.pieces.concat();
        Ok(if form == Form::Call { self.dialect.syntax().written_call(sql) } else { sql })
    }

    /// What is sent for a parameter, or for a text that has some.
    fn bound(
        &mut self,
        command: &Command,
        draft: &mut Draft,
        index: usize,
        is_listed: bool,
    ) -> Result<String, SqlError> {
        let features = self.dialect.features();
        let lexeme = draft.lexemes[index];
        let is_quoted = matches!(lexeme, Lexeme::Text { .. });
        let mut values = values(command, lexeme, is_listed)?;
        if let Some(typed) = draft.take_typed(index, &values) {
            return Ok(self.bind(&typed));
        }
        let is_count = draft.has(index, -1, "top limit offset first next")
            || draft.has(index, -1, "(") && draft.has(index, -2, "top");
        for value in &mut values {
            match value {
                Constant::Text(text) if is_count && text.trim().parse::<u32>().is_ok() => {
                    *value = Constant::Number(text.trim().to_owned());
                }
                Constant::Number(digits)
                    if is_quoted && features.literals == Literals::Converted =>
                {
                    *value = Constant::Text(std::mem::take(digits));
                }
                _ => {}
            }
        }
        if draft.has(index, -1, "interval") && features.casts_intervals {
            draft.take(index, -1);
            let has_unit = draft.has(index, 1, "year month day hour minute second");
            let unit = if has_unit { draft.take(index, 1) } else { String::new() };
            let text = self.bind_all(&values, false);
            return Ok(format!("CAST(CAST({text} AS text) || ' {unit}' AS interval)"));
        }

        let is_users = is_quoted || is_typed_in(command, lexeme.parameters()[0]);
        let is_whole_list = draft.has(index, -1, "in")
            || draft.has(index, -1, "(") && draft.has(index, 1, ")") && is_listed;
        let sql = match &values[..] {
            [Constant::Text(_), ..] if is_users && features.literals == Literals::Inferred => {
                let untyped = |value: &Constant| {
                    self.values.push(Some(value.clone()));
                    format!("${}{UNTYPED}", self.values.len())
                };
                values.iter().map(untyped).collect::<Vec<_>>().join(", ")
            }
            _ => self.bind_all(&values, is_whole_list),
        };
        Ok(if draft.has(index, -1, "in top") { format!("({sql})") } else { sql })
    }

    fn bind_all(&mut self, values: &[Constant], is_whole_list: bool) -> String {
        let is_long = is_whole_list && values.len() > LONG_LIST;
        match self.dialect.features().long_lists {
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

/// Whether a parameter has one text, which its user may have typed as SQL spells it.
fn is_typed_in(command: &Command, parameter: &str) -> bool {
    command.table.texts.contains(&parameter.to_lowercase())
}

/// The values of a parameter, or of a text that has some. Since Crystal adds no quotes, its users
/// type `'North'`; and for a list `1, 2, 3`, or `North','South` where the Command has the outer ones.
fn values(command: &Command, lexeme: Lexeme, is_listed: bool) -> Result<Vec<Constant>, SqlError> {
    let (parameter, quote) = match (lexeme, lexeme.quoted_parameter()) {
        (Lexeme::Parameter(name), _) => (name, ""),
        (_, Some(name)) => (name, "'"),
        _ => return filled(command, lexeme).map(|text| vec![Constant::Text(text)]),
    };
    let values = command.values(parameter)?;
    let typed = match values {
        [Constant::Text(text)] if is_typed_in(command, parameter) => {
            literals(&[quote, text, quote].concat())
        }
        _ => None,
    };
    Ok(match typed.as_deref() {
        Some(quoted @ [Constant::Text(_)]) if quote.is_empty() => quoted.to_vec(),
        Some(several @ [_, _, ..]) if is_listed => several.to_vec(),
        _ => values.to_vec(),
    })
}

/// A text, with the values of the parameters that are in it.
fn filled(command: &Command, text: Lexeme) -> Result<String, SqlError> {
    let mut rest = text.between_quotes().unwrap_or_default();
    let mut whole = String::new();
    for parameter in text.parameters() {
        let (piece, after) = rest.split_once(&format!("{{?{parameter}}}")).unwrap_or((rest, ""));
        let values: Vec<String> = command.values(parameter)?.iter().map(Constant::text).collect();
        whole += &text.unescape(piece);
        whole += &values.join(",");
        rest = after;
    }
    Ok(whole + &text.unescape(rest))
}

/// The numbers and quoted texts that a text lists, if it has nothing else.
pub(crate) fn literals(text: &str) -> Option<Vec<Constant>> {
    let text = text.trim();
    let inner = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(text);
    let lexemes = lex(inner, Lexis::STANDARD).ok()?;
    let literal = |item: &[Lexeme]| {
        let mut parts = item.iter().filter(|lexeme| !matches!(lexeme, Lexeme::Space(_)));
        if let (Some(text @ Lexeme::Text { .. }), None) = (parts.next(), parts.next()) {
            return Some(Constant::Text(text.unescape(text.between_quotes()?)));
        }
        let digits: String = item.iter().map(|lexeme| lexeme.sql()).collect();
        let number: Decimal = digits.trim().parse().ok()?;
        Some(Constant::Number(number.to_string()))
    };
    lexemes.split(|lexeme| lexeme.is(",")).map(literal).collect()
}
