//! All that differs between the SQL of one database and another's. A new database is a file here
//! that implements [`Syntax`], and a variant of [`Dialect`].

mod mysql;
mod odbc;
mod postgres;
mod sql_server;
mod sqlite;

use beryl_model::Comparison;
use beryl_query_model::query::{Constant, Term};
use beryl_value::Kind;
pub use odbc::{Odbc, Product};
pub use postgres::{Postgres, postgres_type};
pub use sql_server::SqlServer;

use super::text::{Grammar, Lexis};
use super::{Native, Storage, Unsendable};

/// The most letters beyond ASCII whose case is folded by a `replace` each.
const MAX_FOLDS: usize = 60;
/// The most values that Oracle takes in a list.
pub(super) const LONG_LIST: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub enum Dialect {
    Postgres(Postgres),
    MySql,
    Sqlite,
    SqlServer(SqlServer),
    Odbc(Odbc),
}

impl Dialect {
    pub fn syntax(&self) -> &dyn Syntax {
        match self {
            Dialect::Postgres(postgres) => postgres,
            Dialect::MySql => &mysql::MySql,
            Dialect::Sqlite => &sqlite::Sqlite,
            Dialect::SqlServer(sql_server) => sql_server,
            Dialect::Odbc(odbc) => odbc,
        }
    }

    pub fn features(self) -> Features {
        self.syntax().features()
    }

    pub fn quote(self, name: &str) -> String {
        let open = self.features().quote;
        let close = if open == '[' { ']' } else { open };
        format!("{open}{}{close}", name.replace(close, &format!("{close}{close}")))
    }

    /// A table's or a procedure's whole name.
    pub fn path(self, database: Option<&str>, schema: Option<&str>, name: &str) -> String {
        let schema = schema.map(|schema| self.quote(schema));
        let name = self.quote(name);
        match (database.filter(|_| self.features().names_databases), schema) {
            (Some(database), schema) => {
                format!("{}.{}.{name}", self.quote(database), schema.unwrap_or_default())
            }
            (None, Some(schema)) => format!("{schema}.{name}"),
            (None, None) => name,
        }
    }
}

/// How a database spells things. No method has a default, so that a new one must consider each.
///
/// A `column` is SQL that gives a value, and a `number` counts placeholders from 1.
pub trait Syntax {
    fn features(&self) -> Features;

    fn placeholder(&self, number: usize, bound: Bound) -> String;

    /// What gives a procedure's rows. `arguments` has commas between them.
    fn call(&self, procedure: &str, arguments: &str) -> String;

    /// What is sent for a Command that is `CALL procedure(arguments)`.
    fn written_call(&self, call: String) -> String;

    /// A column in a type that Beryl can read.
    fn readable(&self, column: String, storage: Storage) -> String;

    /// A column that is not text, in a form that compares as the value that Beryl reads.
    fn comparable(
        &self,
        column: String,
        storage: Storage,
        term: &Term,
    ) -> Result<String, Unsendable>;

    /// A text column for DISTINCT or GROUP BY, in a form that keeps apart the texts that Beryl does.
    fn distinct_text(&self, column: String) -> String;

    /// A text column for an outer query to read, if that needs a form of its own.
    fn nested_text(&self, column: &str) -> Option<String>;

    /// A moment without its time of day.
    fn day(&self, column: String) -> String;

    fn sum(&self, column: String, storage: Storage) -> String;

    /// The first step in testing a text: how the column is tested, if it can be.
    fn text_operand(&self, column: String, test: &TextTest) -> Result<TextOperand, Unsendable>;

    /// The second step, where case is ignored. `capitals` has the letters beyond ASCII that bear on
    /// the test, each with its small letter.
    fn lower_case(&self, column: String, capitals: &[(char, char)]) -> Result<String, Unsendable>;

    /// The last step: the column in a form that compares character by character.
    fn collated(&self, column: String, test: &TextTest, is_lowered: bool) -> String;
}

/// What a placeholder stands for.
#[derive(Clone, Copy)]
pub enum Bound<'a> {
    /// A value in a query. It travels as text where the database can cast it, so that no digit is
    /// lost.
    Value(&'a Constant),
    /// An argument of a procedure.
    Argument(&'a Native),
    /// A value that an export inserts.
    Inserted(Kind),
}

/// What a database has and lacks.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// The mark that opens a name.
    pub quote: char,
    pub lexis: Lexis,
    pub grammar: Grammar,
    /// Whether a name can begin with that of another database on the server.
    pub names_databases: bool,
    /// The most placeholders in a statement.
    pub max_values: usize,
    /// Whether placeholders have numbers, so that equal values can share one. An expression is then
    /// the same in SELECT and in GROUP BY.
    pub numbers_placeholders: bool,
    pub literals: Literals,
    pub long_lists: LongLists,
    pub limit: Limit,
    /// Whether a Command by itself is the whole statement, since a subquery would lose its order.
    pub runs_commands_whole: bool,
    /// Whether the call of a procedure is a statement, which cannot be a part of a query.
    pub runs_calls_whole: bool,
    /// Whether `INTERVAL '2 days'` is a literal, whose text cannot be a placeholder.
    pub casts_intervals: bool,
    /// Whether each join but the last has brackets around it.
    pub brackets_joins: bool,
    /// Whether a comparison ignores spaces at the ends of texts, under any collation.
    pub pads_text: bool,
    /// Whether any column can hold any value. Then only rows show a result's types, a blank stands
    /// for a null, and one date has several spellings.
    pub is_loosely_typed: bool,
    /// Whether it has dates before the year 1, which are read as nulls.
    pub has_zero_dates: bool,
    pub patterns: Patterns,
    pub export: ExportFeatures,
}

/// The operator that matches a text against a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patterns {
    Like,
    /// LIKE with no ESCAPE, in which brackets make a letter plain.
    BracketedLike,
    Glob,
}

/// How a value that a Command has in quotes must be bound, to mean what the literal would.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literals {
    /// In its own type.
    Typed,
    /// As a text, which the database converts where it must.
    Converted,
    /// A text is bound in the type that the database infers; see [`UNTYPED`](super::UNTYPED).
    Inferred,
}

/// How IN takes more values than [`LONG_LIST`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LongLists {
    Plain,
    /// As one text.
    Json,
    /// As several lists, or as a subquery.
    Parted,
}

/// How a query asks for its first rows alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Clause,
    Top,
    /// Only the driver can be told.
    Driver,
}

/// What bears on exporting rows to a table.
#[derive(Clone, Copy, Debug)]
pub struct ExportFeatures {
    /// The product whose names of types it has, in lower case. `None` where only the driver knows.
    pub product: Option<&'static str>,
    /// The most rows in one INSERT.
    pub max_rows: usize,
    /// `Some` where a new table is filled under another name, since making it cannot be undone.
    pub staging: Option<Staging>,
    /// Given a schema and a table, gives the table's storage engine if that cannot roll back.
    pub unsafe_engine_query: Option<&'static str>,
}

#[derive(Clone, Copy, Debug)]
pub struct Staging {
    /// Gives a number that no other session has.
    pub session_id_query: &'static str,
    /// What follows the columns in CREATE TABLE.
    pub table_options: &'static str,
}

/// A test of a text column against some texts.
pub struct TextTest<'a> {
    /// In lower case, unless the test is case-sensitive.
    pub texts: &'a [String],
    pub comparison: Comparison,
    pub storage: Storage,
    pub is_pattern: bool,
    pub is_case_sensitive: bool,
    /// Whether the query gives totals, so that an extra row could not be dropped afterwards.
    pub is_grouped: bool,
    /// Whether an outer query reads this one, so that nothing selects its rows again.
    pub is_nested: bool,
}

pub enum TextOperand {
    /// To be lowered, collated and compared.
    Exact(String),
    /// To be lowered, and compared by Access's `StrComp`.
    ByStrComp(String),
    /// Under rules that are not known, and in lower case if case is ignored. It is matched against
    /// patterns in which any text stands for each letter that such rules may treat otherwise.
    Rough(String),
}

impl TextTest<'_> {
    pub(super) fn is_order(&self) -> bool {
        !matches!(self.comparison, Comparison::Equal | Comparison::NotEqual)
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.texts.iter().all(|text| text.is_ascii())
    }

    /// Only some capitals are lowered in SQL, which serves equality but not order.
    fn check_order(&self) -> Result<(), Unsendable> {
        if self.is_order() && !self.is_ascii() && !self.is_case_sensitive {
            return Err(Unsendable::OrderBeyondAscii);
        }
        Ok(())
    }
}

/// [`Syntax::readable`] for a database whose driver reads all of its types.
fn wall_clock(column: String, storage: Storage) -> String {
    if storage == Storage::Instant { format!("CAST({column} AS timestamp)") } else { column }
}

/// Refuses a single-precision number, which is not equal to the number that Beryl reads.
fn check_exact(storage: Storage, term: &Term) -> Result<(), Unsendable> {
    if storage == Storage::Single {
        return Err(Unsendable::Inexact { field: term.field().to_string() });
    }
    Ok(())
}

/// [`Syntax::lower_case`] for a database that has only `replace`.
/// `prefix` goes before a text that has letters beyond ASCII.
fn lower_by_replacing(
    mut column: String,
    capitals: &[(char, char)],
    prefix: &str,
) -> Result<String, Unsendable> {
    if capitals.len() > MAX_FOLDS {
        return Err(Unsendable::TooManyLetters);
    }
    for (capital, small) in capitals {
        column = format!("replace({column}, {prefix}'{capital}', {prefix}'{small}')");
    }
    Ok(format!("lower({column})"))
}
