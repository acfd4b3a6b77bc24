//! Text with placeholders, such as `Invoice {Invoices.Number} of {date:yyyy-MM}`.

use beryl_formula::functions::write_number_pattern;
use beryl_model::{FieldRef, as_typed};
use beryl_value::{Date, Kind, Locale, Time, Value, write_date_time};

use super::beside::Misfit;

/// What a placeholder stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Report,
    Group,
    /// The file's, from 1.
    Number,
    Date,
    Time,
    /// The message of the first alert on the file's records.
    Alert,
    Field(FieldRef),
}

const WORDS: [(&str, Source, Kind); 6] = [
    ("report", Source::Report, Kind::String),
    ("group", Source::Group, Kind::String),
    ("number", Source::Number, Kind::Number),
    ("date", Source::Date, Kind::Date),
    ("time", Source::Time, Kind::Time),
    ("alert", Source::Alert, Kind::String),
];

#[derive(Clone)]
pub(super) struct Placeholder {
    pub source: Source,
    /// What follows its colon.
    format: Option<String>,
}

#[derive(Clone)]
pub(super) enum Piece {
    Text(String),
    Value(Placeholder),
}

#[derive(Clone, Default)]
pub(super) struct Pattern {
    pub pieces: Vec<Piece>,
}

/// Gives a field as the report spells it, and its type. `None` if the report has no such field.
pub(super) type Finder<'a> = &'a dyn Fn(&FieldRef) -> Option<(FieldRef, Kind)>;

/// The length of what is inside the braces that a text begins with.
fn braced_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closes = |&(_, letter): &(usize, char)| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        depth == 0
    };
    text.char_indices().find(closes).map(|(at, _)| at - 1)
}

impl Pattern {
    pub fn new(text: &str, find: Finder) -> Result<Pattern, Misfit> {
        let mut pieces = Vec::new();
        let mut rest = text;
        while let Some(at) = rest.find(['{', '}']) {
            pieces.push(Piece::Text(rest[..at].to_owned()));
            rest = &rest[at..];
            if rest.starts_with("{{") || rest.starts_with('}') {
                let brace = &rest[..1];
                pieces.push(Piece::Text(brace.to_owned()));
                rest = rest[1..].strip_prefix(brace).unwrap_or(&rest[1..]);
                continue;
            }
            let unclosed =
                || Misfit("A { is not closed. Write {{ for the brace itself.".to_owned());
            let length = braced_length(rest).ok_or_else(unclosed)?;
            pieces.push(Piece::Value(Placeholder::new(&rest[1..=length], find)?));
            rest = &rest[length + 2..];
        }
        pieces.push(Piece::Text(rest.to_owned()));
        Ok(Pattern { pieces })
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Value(placeholder) => Some(&placeholder.source),
            Piece::Text(_) => None,
        })
    }

    /// `write` gives a placeholder's text, which is never read as a pattern again.
    pub fn fill(&self, write: impl Fn(&Placeholder) -> String) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Value(placeholder) => write(placeholder),
        };
        self.pieces.iter().map(text).collect()
    }
}

impl Source {
    fn named(name: &str, find: Finder) -> Option<(Source, Kind)> {
        let name = name.trim();
        if let Some((_, source, kind)) = WORDS.iter().find(|it| it.0.eq_ignore_ascii_case(name)) {
            return Some((source.clone(), *kind));
        }
        let summary = || name.parse().ok().filter(|it| matches!(it, FieldRef::Summary(_)));
        let (field, kind) = find(&summary().or_else(|| format!("{{{name}}}").parse().ok())?)?;
        Some((Source::Field(field), kind))
    }
}

impl Placeholder {
    fn new(inside: &str, find: Finder) -> Result<Placeholder, Misfit> {
        if let Some((source, _)) = Source::named(inside, find) {
            return Ok(Placeholder { source, format: None });
        }
        // Both a field's name and a time's format can have colons.
        let before = |(at, _)| Some((Source::named(&inside[..at], find)?, &inside[at + 1..]));
        let Some(((source, kind), format)) = inside.match_indices(':').find_map(before) else {
            let words: Vec<String> = WORDS.iter().map(|it| format!("{{{}}}", it.0)).collect();
            return Err(Misfit(format!(
                "{{{inside}}} is no field or parameter of the report, nor one of {}. Write {{{{ \
                 for a brace itself.",
                words.join(", ")
            )));
        };
        let refusal = match kind {
            Kind::Number | Kind::Currency if !format.contains(['0', '#']) => {
                "needs 0 or # in its format"
            }
            Kind::String | Kind::Boolean => "is no number or date, so it takes no format",
            _ => return Ok(Placeholder { source, format: Some(format.to_owned()) }),
        };
        Err(Misfit(format!("{{{inside}}} {refusal}.")))
    }

    /// As a person reads it. A number has no thousands mark, since it is mostly an id.
    pub fn in_words(&self, value: &Value, locale: &Locale) -> String {
        self.written(value, locale, &|value| match value {
            Value::Number(_) => {
                as_typed(value).unwrap_or_default().replace('.', locale.decimal_mark)
            }
            _ => value.to_text(locale),
        })
    }

    /// The same in any locale, and so that dates sort, unless it has a format.
    pub fn for_a_name(&self, value: &Value, locale: &Locale) -> String {
        self.written(value, locale, &|value| {
            as_typed(value).unwrap_or_else(|| value.to_text(locale))
        })
    }

    fn written(&self, value: &Value, locale: &Locale, usual: &dyn Fn(&Value) -> String) -> String {
        let mut text = String::new();
        match (value, self.format.as_deref()) {
            (Value::Array(items), _) => {
                let each = items.iter().map(|item| self.written(item, locale, usual));
                text = each.collect::<Vec<_>>().join(", ");
            }
            (Value::Number(_) | Value::Currency(_), Some(format)) => {
                write_number_pattern(&mut text, value, format, locale)
            }
            (Value::Date(date), Some(format)) => {
                write_date_time(&mut text, *date, Time::EMPTY, format, locale)
            }
            (Value::Time(time), Some(format)) => {
                write_date_time(&mut text, Date::EMPTY, *time, format, locale)
            }
            (Value::DateTime(both), Some(format)) => {
                write_date_time(&mut text, both.date, both.time, format, locale)
            }
            _ => text = usual(value),
        }
        text.trim().to_owned()
    }
}
