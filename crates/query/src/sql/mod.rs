//! Writes a [`Query`] in a database's dialect. Names are quoted and values are bound.

mod binding;
mod command;
mod dialect;
mod error;
mod filter;
mod select;
mod sources;
mod text;
mod text_tests;

use beryl_model::{FieldDef, Source, same_name};
use beryl_query_model::query::{Condition, Constant, Explanation, Query, QueryTable, Term};
use beryl_value::Kind;

pub(crate) use binding::literals;
use command::Command;
pub use dialect::{Bound, Dialect, Limit, Odbc, Postgres, Product, SqlServer, postgres_type};
pub use error::{SqlError, SqlTextError, Unsendable};
use text::Form;
pub use text::parameters;
pub(crate) use text::{Spot, Token, is_plain_query, parameter_uses, refusal, tokens};

/// Follows the placeholder of a text whose type the database is to infer, as it does a literal's.
pub const UNTYPED: &str = "::unknown";

/// How a database keeps a column, as far as that bears on reading and comparing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Integer,
    Decimal,
    Double,
    Single,
    Money,
    Text,
    /// Text of a fixed length, read without the spaces that fill it up.
    Padded,
    Boolean,
    Date,
    Time,
    DateTime,
    /// A moment everywhere at once, read as a wall clock.
    Instant,
    Blob,
    /// Read as the database's own text for it.
    Other,
}

/// A column, or a procedure's argument, as the database has it now.
#[derive(Clone, Debug, PartialEq)]
pub struct Native {
    pub field: FieldDef,
    pub storage: Storage,
    /// The database's name for its type.
    pub type_name: String,
}

/// A table, Command or procedure as the database has it now.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub columns: Vec<Native>,
    pub routine: Routine,
}

/// What a procedure takes, and how it is called.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub arguments: Vec<Native>,
    /// Whether a query reads it as a table, in a database whose other procedures are statements.
    pub is_function: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub sql: String,
    /// One for each placeholder. `None` is null.
    pub values: Vec<Option<Constant>>,
    pub notes: Vec<String>,
    /// The most rows that are wanted, where the SQL does not say.
    pub limit: Option<u32>,
    /// Whether it runs a procedure, and no SQL of a user's.
    pub is_call: bool,
}

/// The SQL Expressions that a query uses, each once.
pub fn expressions(query: &Query) -> Vec<&Term> {
    let mut found = Vec::new();
    for term in query.terms().into_iter().filter(|term| term.sql.is_some()) {
        found.extend((!found.contains(&term)).then_some(term));
    }
    found
}

impl Storage {
    pub fn kind(self) -> Kind {
        match self {
            Storage::Integer | Storage::Decimal | Storage::Double | Storage::Single => Kind::Number,
            Storage::Money => Kind::Currency,
            Storage::Text | Storage::Padded | Storage::Blob | Storage::Other => Kind::String,
            Storage::Boolean => Kind::Boolean,
            Storage::Date => Kind::Date,
            Storage::Time => Kind::Time,
            Storage::DateTime | Storage::Instant => Kind::DateTime,
        }
    }
}

impl Native {
    /// Its size is a guess, for databases that declare none.
    pub fn new(name: &str, storage: Storage, type_name: &str) -> Native {
        let (length, decimals) = match storage.kind() {
            _ if storage == Storage::Integer => (7, 0),
            Kind::Number | Kind::Currency => (7, 2),
            Kind::String => (24, 0),
            _ => (0, 0),
        };
        let field = FieldDef {
            name: name.to_owned(),
            kind: storage.kind(),
            length,
            decimals,
            binary: storage == Storage::Blob,
            unit: None,
        };
        Native { field, storage, type_name: type_name.to_owned() }
    }
}

impl Statement {
    pub fn explanation(self) -> Explanation {
        let spell = |value: &Option<Constant>| match value {
            Some(Constant::Text(text)) => format!("'{}'", text.replace('\'', "''")),
            Some(value) => value.text(),
            None => "NULL".to_owned(),
        };
        Explanation {
            values: self.values.iter().map(spell).collect(),
            sql: self.sql.replace(UNTYPED, ""),
            notes: self.notes,
        }
    }
}

impl Dialect {
    /// A statement that gives all of one table's columns, from which to learn its [`Shape`].
    pub fn whole(self, table: &QueryTable, routine: &Routine) -> Result<Statement, SqlError> {
        let query = Query::default();
        let mut writer = Writer::new(self, &query, &[]);
        let sql = match &table.source {
            _ if !self.can_nest(table, routine)? => writer.source(table, routine)?,
            Source::Command { .. } if self.features().runs_commands_whole => {
                writer.source(table, routine)?
            }
            Source::Procedure { .. } => format!("SELECT * FROM {}", writer.table(table, routine)?),
            _ => format!("SELECT * FROM {}{}", writer.table(table, routine)?, self.no_rows()),
        };
        let is_call = self.is_call(table);
        Ok(Statement { sql, values: writer.values, is_call, ..Statement::default() })
    }

    /// Rows are wanted only where they show the types that the database does not declare.
    fn no_rows(self) -> &'static str {
        if self.features().is_loosely_typed { "" } else { " WHERE 1 = 0" }
    }

    /// Whether a source can be a part of a query.
    fn can_nest(self, table: &QueryTable, routine: &Routine) -> Result<bool, SqlError> {
        Ok(match &table.source {
            Source::Command { sql, .. } => {
                Command::new(table, sql, self)?.read()?.1 == Form::Subquery
            }
            Source::Procedure { .. } => routine.is_function || !self.features().runs_calls_whole,
            _ => true,
        })
    }

    fn is_call(self, table: &QueryTable) -> bool {
        match &table.source {
            Source::Command { sql, .. } => Command::new(table, sql, self)
                .is_ok_and(|command| command.read().is_ok_and(|(_, form)| form == Form::Call)),
            source => matches!(source, Source::Procedure { .. }),
        }
    }

    /// The statement of a query whose one source is run as it is: a call, a script, or a Command
    /// whose order a subquery would lose. It gives all of the source's columns and rows.
    pub fn as_it_is(self, query: &Query, routine: &Routine) -> Result<Option<Statement>, SqlError> {
        let [only] = &query.tables[..] else { return Ok(None) };
        let needs_sql = query.grouped || query.columns.iter().any(|it| it.term.sql.is_some());
        let keeps_order = matches!(only.source, Source::Command { .. })
            && self.features().runs_commands_whole
            && !query.distinct;
        if needs_sql || self.can_nest(only, routine)? && !keeps_order {
            return Ok(None);
        }
        let note = |condition: &Condition| {
            let Condition { text, .. } = condition;
            format!("{text} is not sent to the database: {} is run as it is.", only.alias)
        };
        let notes = query.conditions.iter().map(note).collect();
        let is_cut = self.features().limit == Limit::Driver && !query.distinct;
        let limit = query.limit.filter(|_| is_cut);
        Ok(Some(Statement { notes, limit, ..self.whole(only, routine)? }))
    }

    /// A statement from which to learn the type of an SQL Expression over a query's tables.
    pub fn expression(
        self,
        query: &Query,
        shapes: &[Shape],
        term: &Term,
    ) -> Result<Statement, SqlError> {
        let mut writer = Writer::new(self, query, shapes);
        let sql = format!(
            "SELECT {} FROM {}{}",
            writer.plain(term)?.0,
            writer.tables(false)?,
            self.no_rows()
        );
        Ok(Statement { sql, values: writer.values, ..Statement::default() })
    }

    /// `shapes` has one for each of the query's tables, and then one that holds its SQL
    /// Expressions.
    pub fn write(self, query: &Query, shapes: &[Shape]) -> Result<Statement, SqlError> {
        if query.tables.is_empty() {
            return Err(SqlError::NoTable);
        } else if query.columns.is_empty() {
            return Err(SqlError::NoColumn);
        }
        let is_call = matches!(&query.tables[..], [only] if self.is_call(only))
            && expressions(query).is_empty();
        Ok(Statement { is_call, ..Writer::new(self, query, shapes).select()? })
    }

    /// A query as a Command that another can read, with these names for its columns. Nothing
    /// selects its rows again, so it fails if a condition cannot be SQL. The names of its
    /// parameters begin with `tag`.
    pub(crate) fn nest(
        self,
        query: &Query,
        shapes: &[Shape],
        names: &[&str],
        tag: usize,
    ) -> Result<Nested, SqlError> {
        let writer = Writer { nesting: Some((names, tag)), ..Writer::new(self, query, shapes) };
        let Statement { sql, values, notes, .. } = writer.select()?;
        let named = (1..)
            .zip(values)
            .map(|(number, value): (u32, _)| (format!("{tag}_{number}"), Vec::from_iter(value)));
        match notes.into_iter().next() {
            Some(note) => Err(SqlError::UnsentInNested { note }),
            None => Ok(Nested { sql, values: named.collect() }),
        }
    }
}

/// The SQL of a Command, and the values of its parameters.
#[derive(Clone, Default)]
pub(crate) struct Nested {
    pub sql: String,
    pub values: std::collections::BTreeMap<String, Vec<Constant>>,
}

impl Nested {
    pub fn table(self, alias: &str) -> QueryTable {
        let source = Source::Command { connection: String::new(), sql: self.sql };
        QueryTable { values: self.values, ..QueryTable::new(alias, source) }
    }
}

struct Writer<'a> {
    dialect: Dialect,
    query: &'a Query,
    shapes: &'a [Shape],
    values: Vec<Option<Constant>>,
    /// For [`Dialect::nest`], its names and its tag.
    nesting: Option<(&'a [&'a str], usize)>,
}

impl<'a> Writer<'a> {
    fn new(dialect: Dialect, query: &'a Query, shapes: &'a [Shape]) -> Writer<'a> {
        Writer { dialect, query, shapes, values: Vec::new(), nesting: None }
    }
}

/// Where a term's column is among some. A name in the same case comes before one in another.
pub fn position(columns: &[Native], term: &Term) -> Result<usize, SqlError> {
    let names = || columns.iter().map(|column| &column.field.name);
    let exact = names().position(|name| *name == term.name);
    exact
        .or_else(|| names().position(|name| same_name(name, &term.name)))
        .ok_or_else(|| SqlError::MissingColumn { field: term.field().to_string() })
}
