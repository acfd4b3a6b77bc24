//! The WHERE clause. Each test is written so that it means what it does in a formula, whatever the
//! column's collation.

use beryl_model::Comparison;
use beryl_query_model::query::{Constant, Filter, Term, Test};
use beryl_value::Kind;

use super::dialect::{LONG_LIST, LongLists};
use super::{SqlError, Storage, Unsendable, Writer};

/// MySQL's zero dates come before this, and are read as nulls.
const FIRST_DAY: &str = "'0001-01-01'";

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
                return Ok(self.text_test(plain, storage, test, outcome)?);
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
            Test::OneOf(values) => self.among(&self.comparable(term)?, values, outcome),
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

    /// A test against a list, in as many parts as the database needs.
    pub(super) fn among(&mut self, column: &str, values: &[Constant], outcome: bool) -> String {
        let is_parted = self.dialect.features().long_lists == LongLists::Parted;
        let size = if is_parted { LONG_LIST } else { usize::MAX };
        let (operator, word) = if outcome { ("IN", " OR ") } else { ("NOT IN", " AND ") };
        let part = |values| format!("{column} {operator} ({})", self.list(values));
        match &values.chunks(size).map(part).collect::<Vec<_>>()[..] {
            [only] => only.clone(),
            parts => format!("({})", parts.join(word)),
        }
    }
}
