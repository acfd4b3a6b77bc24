//! The WHERE clause. Each test is written so that it means what it does in a formula, whatever the
//! column's collation.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use beryl_model::Comparison;
use beryl_query_model::query::{Constant, Filter, Piece, Term, Test};
use beryl_value::Kind;

use super::{Dialect, Storage, Writer};
use crate::comparing::fold;

/// Drivers limit the placeholders of a statement; SQL Server's is the lowest limit.
const MAX_VALUES: [usize; 2] = [30_000, 2000];
/// The most letters beyond ASCII whose case is folded in SQL.
const MAX_FOLDS: usize = 60;
/// The most patterns that one test of an ODBC source's text may come to.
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
type Written = Result<String, String>;

impl Writer<'_> {
    /// Conditions that cannot be written are left out, each with a note.
    pub(super) fn conditions(&mut self, notes: &mut Vec<String>) -> Result<Vec<String>, String> {
        let mut written = Vec::new();
        let is_odbc = matches!(self.dialect, Dialect::Odbc { .. });
        for condition in &self.query.conditions {
            condition
                .filter
                .terms()
                .into_iter()
                .try_for_each(|term| self.column(term).map(drop))?;
            let values_before = self.values.len();
            let outcome = self.filter(&condition.filter).and_then(|sql| {
                if self.values.len() > MAX_VALUES[usize::from(is_odbc)] {
                    Err("it has too many values".into())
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
        Ok(match (self.dialect, term.kind) {
            (Dialect::Sqlite, Kind::Date) => format!("date(substr({plain}, 1, 19), 'auto')"),
            (Dialect::Sqlite, Kind::DateTime) => {
                format!("datetime(substr({plain}, 1, 19), 'auto')")
            }
            (Dialect::Sqlite, Kind::Time) => format!("time(substr({plain}, 1, 8))"),
            (Dialect::Sqlite, Kind::Boolean) => {
                format!("(lower({plain}) NOT IN ('0', 'f', 'false', 'n', 'no'))")
            }
            (Dialect::Sqlite, _) if storage == Storage::Other => {
                format!("CAST({plain} AS NUMERIC)")
            }
            (Dialect::MySql, Kind::Boolean) => format!("({plain} <> 0)"),
            (Dialect::Postgres { .. }, _) if storage == Storage::Single => {
                format!("{plain}::text::float8")
            }
            _ if storage == Storage::Single => {
                return Err(format!("{} is stored inexactly", term.field()));
            }
            (Dialect::Odbc { has_dates: false, .. }, Kind::Date | Kind::Time | Kind::DateTime) => {
                return Err("this database keeps dates as text".to_owned());
            }
            _ => self.readable(plain, storage),
        })
    }

    fn test(&mut self, term: &Term, test: &Test, outcome: bool) -> Written {
        let (plain, storage) = self.column(term)?;
        let not = if outcome { "" } else { "NOT " };
        let sense =
            |comparison: &Comparison| if outcome { *comparison } else { comparison.negated() };
        let has_zeros =
            self.dialect == Dialect::MySql && matches!(term.kind, Kind::Date | Kind::DateTime);
        let is_blankable = self.dialect == Dialect::Sqlite && term.kind != Kind::String;
        let sql = match test {
            Test::IsNull if has_zeros => {
                return Ok(format!("{not}({plain} IS NULL OR {plain} < {FIRST_DAY})"));
            }
            Test::IsNull if is_blankable => return Ok(format!("NULLIF({plain}, '') IS {not}NULL")),
            Test::IsNull => return Ok(format!("{plain} IS {not}NULL")),
            _ if storage == Storage::Blob => return Err(format!("{} is binary", term.field())),
            _ if term.kind == Kind::String => {
                return self.text_test(self.readable(plain, storage), storage, test, outcome);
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
            Test::Matches(_) => return Err(format!("{} is not text", term.field())),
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
    ) -> Written {
        let dialect = self.dialect;
        let exact_case = self.query.case_sensitive;
        let cased = |text: String| if exact_case { text } else { text.chars().map(fold).collect() };
        let texts: Vec<String> = match test {
            Test::Compare(_, value) => vec![cased(value.text())],
            Test::OneOf(values) => values.iter().map(|value| cased(value.text())).collect(),
            Test::Matches(pieces) => vec![cased(pattern(pieces, dialect))],
            _ => {
                return Err(
                    "texts in two columns are compared by the database's own rules".to_owned()
                );
            }
        };
        let comparison = match test {
            Test::Compare(comparison, _) if outcome => *comparison,
            Test::Compare(comparison, _) => comparison.negated(),
            _ if outcome => Comparison::Equal,
            _ => Comparison::NotEqual,
        };
        let is_order = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let is_ascii = texts.iter().all(|text| text.is_ascii());
        let is_pattern = matches!(test, Test::Matches(_));
        let column = match dialect {
            // Nothing selects a nested query's rows again, so there the database's own rules must
            // do.
            Dialect::Odbc { .. } if self.nesting.is_some() => column,
            // Its collation is unknown, so it may keep extra rows; they are dropped when they
            // arrive.
            Dialect::Odbc { .. }
                if comparison != Comparison::Equal
                    || !is_ascii
                    || storage != Storage::Text
                    || self.query.grouped =>
            {
                return Err("an ODBC source compares text by its own rules".to_owned());
            }
            // Its lower case may not make an `i` of `İ`, or a `k` of the Kelvin sign, so any letter
            // stands for those.
            Dialect::Odbc { lower, .. }
                if !exact_case && texts.iter().any(|text| text.contains(['i', 'k'])) =>
            {
                if texts.len() > MAX_PATTERNS {
                    return Err("it has too many values".to_owned());
                }
                let escaped = |text: &str| {
                    pattern(&text.chars().map(Piece::Letter).collect::<Vec<_>>(), dialect)
                };
                let likes = texts.iter().map(|text| {
                    let loose = if is_pattern { text.clone() } else { escaped(text) }
                        .replace(['i', 'k'], "_");
                    format!(
                        "{lower}({column}) LIKE {} ESCAPE '!'",
                        self.bind(&Constant::Text(loose))
                    )
                });
                return Ok(format!("({})", likes.collect::<Vec<_>>().join(" OR ")));
            }
            Dialect::Postgres { is_unicode: false } if !is_ascii => {
                return Err("the database's encoding may lack its letters".to_owned());
            }
            _ if is_order && !is_ascii && !exact_case => {
                return Err("it orders letters beyond ASCII".to_owned());
            }
            Dialect::MySql => format!("CONVERT({column} USING utf8mb4) COLLATE utf8mb4_bin"),
            Dialect::Sqlite if storage != Storage::Text => format!("CAST({column} AS TEXT)"),
            _ => column,
        };
        let has_letters =
            is_order || texts.iter().flat_map(|text| text.chars()).any(char::is_alphabetic);
        let folds = !exact_case && (has_letters || !is_ascii);
        let column = if folds { self.folded(column, &texts, is_order)? } else { column };
        let column = match dialect {
            Dialect::MySql if !is_pattern => format!("CAST({column} AS BINARY)"),
            Dialect::Sqlite if !is_pattern && !folds => format!("{column} COLLATE BINARY"),
            Dialect::Postgres { .. } if is_order && !folds => format!("{column} COLLATE \"C\""),
            _ => column,
        };
        let values = self.list(&texts.into_iter().map(Constant::Text).collect::<Vec<_>>());
        let not = if outcome { "" } else { "NOT " };
        Ok(match test {
            Test::Matches(_) if dialect == Dialect::Sqlite => {
                format!("{column} {not}GLOB {values}")
            }
            Test::Matches(_) => format!("{column} {not}LIKE {values} ESCAPE '!'"),
            Test::OneOf(_) => format!("{column} {not}IN ({values})"),
            _ => format!("{column} {} {values}", comparison.symbol()),
        })
    }

    /// Databases agree on the case of ASCII only. So each other capital that bears on the texts is
    /// replaced by name.
    fn folded(&self, mut column: String, texts: &[String], is_order: bool) -> Written {
        let bears = |small: char| {
            is_order && small.is_ascii() || texts.iter().any(|text| text.contains(small))
        };
        let pairs = CAPITALS.iter().filter(|(small, _)| bears(**small));
        let pairs: Vec<_> = pairs
            .flat_map(|(small, capitals)| capitals.iter().map(move |it| (*it, *small)))
            .collect();
        match self.dialect {
            Dialect::Odbc { lower, .. } => return Ok(format!("{lower}({column})")),
            Dialect::Postgres { is_unicode } => {
                let (capitals, smalls): (String, String) = pairs.into_iter().unzip();
                let lower = format!("lower({column} COLLATE \"C\")");
                let is_enough = capitals.is_empty() || !is_unicode;
                return Ok(if is_enough {
                    lower
                } else {
                    format!("translate({lower}, '{capitals}', '{smalls}')")
                });
            }
            _ if pairs.len() > MAX_FOLDS => {
                return Err("it has too many different letters".to_owned());
            }
            _ => pairs.iter().for_each(|(capital, small)| {
                column = format!("replace({column}, '{capital}', '{small}')")
            }),
        }
        Ok(format!("lower({column})"))
    }
}

fn pattern(pieces: &[Piece], dialect: Dialect) -> String {
    let is_glob = dialect == Dialect::Sqlite;
    let spell = |piece: &Piece| match (*piece, is_glob) {
        (Piece::AnyText, _) => if is_glob { "*" } else { "%" }.to_owned(),
        (Piece::AnyLetter, _) => if is_glob { "?" } else { "_" }.to_owned(),
        (Piece::Letter(special @ ('*' | '?' | '[')), true) => format!("[{special}]"),
        (Piece::Letter(special @ ('%' | '_' | '!' | '[')), false) => format!("!{special}"),
        (Piece::Letter(letter), _) => letter.to_string(),
    };
    pieces.iter().map(spell).collect()
}
