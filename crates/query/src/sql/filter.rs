//! The WHERE clause. Each test is written so that it means what it does in a formula, whatever the
//! column's collation.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use beryl_model::Comparison;
use beryl_query_model::query::{Constant, Filter, Piece, Term, Test};
use beryl_value::Kind;

use super::dialect::{Patterns, TextOperand, TextTest};
use super::{SqlError, Storage, Unsendable, Writer};
use crate::comparing::fold;

/// The most patterns that one rough test of a text may come to.
const MAX_PATTERNS: usize = 200;
/// MySQL's zero dates come before this, and are read as nulls.
const FIRST_DAY: &str = "'0001-01-01'";

/// Each letter beyond ASCII that folds to another, listed under that other.
static CAPITALS: LazyLock<BTreeMap<char, Vec<char>>> = LazyLock::new(|| {
    let mut capitals: BTreeMap<char, Vec<char>> = BTreeMap::new();
    for letter in ('\u{80}'..'\u{1F000}').filter(|letter| fold(*letter) != *letter) {
        capitals.entry(fold(letter)).or_default().push(letter);
    }
    capitals
});

/// The error says why a test cannot be SQL.
type Written = Result<String, SqlError>;

impl Writer<'_> {
    /// Conditions that cannot be written are left out, each with a note.
    pub(super) fn conditions(&mut self, notes: &mut Vec<String>) -> Result<Vec<String>, SqlError> {
        let mut written = Vec::new();

        for condition in &self.query.conditions {
            condition
                .filter
                .terms()
                .into_iter()
                .try_for_each(|term| self.column(term).map(drop))?;
            let values_before = self.values.len();
            let outcome = self.filter(&condition.filter).and_then(|sql| {
                if self.values.len() > self.dialect.features().max_values {
                    Err(Unsendable::TooManyValues.into())
                } else {
                    Ok(sql)
                }
            });
            match outcome {
                Ok(sql) => written.push(sql),
                Err(why) => {
                    self.values.truncate(values_before);
                    notes.push(format!("{} is not sent to the database: {why}.", condition.text));
                }
            }
        }
        Ok(written)
    }

    fn filter(&mut self, filter: &Filter) -> Written {
        let (members, word, empty) = match filter {
            Filter::All(members) => (members, " AND ", "1 = 1"),
            Filter::Any(members) => (members, " OR ", "1 = 0"),
            Filter::Test(term, test, outcome) => return self.test(term, test, *outcome),
        };
        let members =
            members.iter().map(|member| self.filter(member)).collect::<Result<Vec<_>, _>>()?;
        Ok(if members.is_empty() { empty.to_owned() } else { format!("({})", members.join(word)) })
    }

    /// A term that is not text, in a form that compares as the value that Beryl reads.
    pub(super) fn comparable(&self, term: &Term) -> Written {
        let (plain, storage) = self.column(term)?;
        Ok(self.dialect.syntax().comparable(plain, storage, term)?)
    }

    fn test(&mut self, term: &Term, test: &Test, outcome: bool) -> Written {
        let (plain, storage) = self.column(term)?;
        let not = if outcome { "" } else { "NOT " };
        let sense =
            |comparison: &Comparison| if outcome { *comparison } else { comparison.negated() };
        let features = self.dialect.features();
        let has_zeros = features.has_zero_dates && matches!(term.kind, Kind::Date | Kind::DateTime);
        let is_blankable = features.is_loosely_typed && term.kind != Kind::String;
        let sql = match test {
            Test::IsNull if has_zeros => {
                return Ok(format!("{not}({plain} IS NULL OR {plain} < {FIRST_DAY})"));
            }
            Test::IsNull if is_blankable => return Ok(format!("NULLIF({plain}, '') IS {not}NULL")),
            Test::IsNull => return Ok(format!("{plain} IS {not}NULL")),
            _ if storage == Storage::Blob => {
                return Err(Unsendable::Binary { field: term.field().to_string() }.into());
            }
            _ if term.kind == Kind::String => {
                let column = self.dialect.syntax().readable(plain, storage);
                return Ok(self.text_test(column, storage, test, outcome)?);
            }
            Test::Compare(comparison, value) => {
                format!(
                    "{} {} {}",
                    self.comparable(term)?,
                    sense(comparison).symbol(),
                    self.bind(value)
                )
            }
            Test::Against(comparison, other) => {
                let sql = format!(
                    "{} {} {}",
                    self.comparable(term)?,
                    sense(comparison).symbol(),
                    self.comparable(other)?
                );
                format!("({sql} AND {})", self.test(other, &Test::IsNull, false)?)
            }
            Test::OneOf(values) => {
                format!("{} {not}IN ({})", self.comparable(term)?, self.list(values))
            }
            Test::Matches(_) => {
                return Err(Unsendable::NotText { field: term.field().to_string() }.into());
            }
        };
        Ok(match (has_zeros, is_blankable && !term.kind.is_temporal()) {
            (true, _) => format!("({sql} AND {plain} >= {FIRST_DAY})"),
            (_, true) => format!("({sql} AND {plain} <> '')"),
            _ => sql,
        })
    }

    fn list(&mut self, values: &[Constant]) -> String {
        values.iter().map(|value| self.bind(value)).collect::<Vec<_>>().join(", ")
    }

    fn text_test(
        &mut self,
        column: String,
        storage: Storage,
        test: &Test,
        outcome: bool,
    ) -> Result<String, Unsendable> {
        let dialect = self.dialect;
        let syntax = dialect.syntax();
        let patterns = dialect.features().patterns;
        let exact_case = self.query.case_sensitive;
        let cased = |text: String| if exact_case { text } else { text.chars().map(fold).collect() };
        let texts: Vec<String> = match test {
            Test::Compare(_, value) => vec![cased(value.text())],
            Test::OneOf(values) => values.iter().map(|value| cased(value.text())).collect(),
            Test::Matches(pieces) => vec![cased(pattern(pieces, patterns))],
            _ => return Err(Unsendable::TwoTextColumns),
        };
        let comparison = match test {
            Test::Compare(comparison, _) if outcome => *comparison,
            Test::Compare(comparison, _) => comparison.negated(),
            _ if outcome => Comparison::Equal,
            _ => Comparison::NotEqual,
        };
        let text_test = TextTest {
            texts: &texts,
            comparison,
            storage,
            is_pattern: matches!(test, Test::Matches(_)),
            is_case_sensitive: exact_case,
            is_grouped: self.query.grouped,
            is_nested: self.nesting.is_some(),
        };
        let mut column = match syntax.text_operand(column, &text_test)? {
            TextOperand::Exact(column) => column,
            TextOperand::RoughlyLowered(column) => return self.rough_test(&column, &text_test),
        };
        let has_letters = text_test.is_order()
            || texts.iter().flat_map(|text| text.chars()).any(char::is_alphabetic);
        let lowers = !exact_case && (has_letters || !text_test.is_ascii());
        if lowers {
            column = syntax.lower_case(column, &capitals(&text_test))?;
        }
        let column = syntax.collated(column, &text_test, lowers);
        let values = self.list(&texts.into_iter().map(Constant::Text).collect::<Vec<_>>());
        let not = if outcome { "" } else { "NOT " };
        Ok(match (test, patterns) {
            (Test::Matches(_), Patterns::Glob) => format!("{column} {not}GLOB {values}"),
            (Test::Matches(_), Patterns::Like) => format!("{column} {not}LIKE {values} ESCAPE '!'"),
            (Test::OneOf(_), _) => format!("{column} {not}IN ({values})"),
            _ => format!("{column} {} {values}", comparison.symbol()),
        })
    }

    /// For [`TextOperand::RoughlyLowered`]. It may keep extra rows.
    fn rough_test(&mut self, column: &str, test: &TextTest) -> Result<String, Unsendable> {
        if test.texts.len() > MAX_PATTERNS {
            return Err(Unsendable::TooManyValues);
        }
        let escaped = |text: &str| {
            pattern(&text.chars().map(Piece::Letter).collect::<Vec<_>>(), Patterns::Like)
        };
        let likes = test.texts.iter().map(|text| {
            let exact = if test.is_pattern { text.clone() } else { escaped(text) };
            let rough = Constant::Text(exact.replace(['i', 'k'], "_"));
            format!("{column} LIKE {} ESCAPE '!'", self.bind(&rough))
        });
        Ok(format!("({})", likes.collect::<Vec<_>>().join(" OR ")))
    }
}

/// Databases agree on the case of ASCII only. These are the other capitals that bear on a test,
/// each with its small letter.
fn capitals(test: &TextTest) -> Vec<(char, char)> {
    let bears = |small: char| {
        test.is_order() && small.is_ascii() || test.texts.iter().any(|text| text.contains(small))
    };
    CAPITALS
        .iter()
        .filter(|(small, _)| bears(**small))
        .flat_map(|(small, capitals)| capitals.iter().map(move |capital| (*capital, *small)))
        .collect()
}

fn pattern(pieces: &[Piece], patterns: Patterns) -> String {
    let is_glob = patterns == Patterns::Glob;
    let spell = |piece: &Piece| match (*piece, is_glob) {
        (Piece::AnyText, _) => if is_glob { "*" } else { "%" }.to_owned(),
        (Piece::AnyLetter, _) => if is_glob { "?" } else { "_" }.to_owned(),
        (Piece::Letter(special @ ('*' | '?' | '[')), true) => format!("[{special}]"),
        (Piece::Letter(special @ ('%' | '_' | '!' | '[')), false) => format!("!{special}"),
        (Piece::Letter(letter), _) => letter.to_string(),
    };
    pieces.iter().map(spell).collect()
}
