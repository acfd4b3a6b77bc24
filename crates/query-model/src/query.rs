//! What a report needs from a database, in no dialect. The server writes the SQL.

use std::collections::BTreeMap;

use beryl_model::{Comparison, FieldDef, FieldRef, Join, Source};
use beryl_value::{Date, DateTime, Kind, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The queries that give a report its data.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub fetches: Vec<Fetch>,
    /// What is left for Beryl to do, and why.
    pub notes: Vec<String>,
    /// The queries of Beryl 0.1.0, which had the database join every Command, if they are others.
    /// Rows that were saved for them still serve.
    pub former: Vec<Fetch>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fetch {
    /// The name of the result in the saved data.
    pub name: String,
    pub connection: String,
    pub query: Query,
    /// Kept with the result, to tell later whether it still answers the report.
    pub origin: String,
    /// For a query that is run for each printing of a subreport.
    pub printings: Option<PrintingKeys>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PrintingKeys {
    /// The linked parameters whose values tell printings apart.
    pub parameters: Vec<String>,
    /// One for each of the query's runs.
    pub keys: Vec<String>,
}

/// The values of a table's parameters, by their names in lower case; or of a procedure's arguments,
/// by their numbers from 1. No value is a null.
pub type Values = BTreeMap<String, Vec<Constant>>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Query {
    /// Each is joined to those before it.
    pub tables: Vec<QueryTable>,
    pub columns: Vec<Selected>,
    /// A row must meet them all. The server leaves out any that it cannot put into SQL.
    pub conditions: Vec<Condition>,
    pub case_sensitive: bool,
    pub distinct: bool,
    /// One row for each combination of the columns that are not totals. It fails if a condition
    /// must be left out.
    pub grouped: bool,
    /// Stop after this many rows.
    pub limit: Option<u32>,
    /// The query is run once for each of these, which has values for each table in the place of its
    /// own. Each row then ends with the index of its run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub runs: Option<Vec<Vec<Values>>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct QueryTable {
    pub alias: String,
    pub source: Source,
    /// The values of its parameters, by their names in lower case; or of a procedure's arguments,
    /// by their numbers from 1. No value is a null.
    #[serde(default)]
    pub values: Values,
    /// The static lists of the parameters that a Command may use as names or as SQL. Only a value
    /// that is listed is used so.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub choices: BTreeMap<String, Vec<String>>,
    /// The parameters that have one text each. Such a value may be spelt
    /// as SQL has it: `'North'`, or for IN `1, 2, 3`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub texts: Vec<String>,
    #[serde(default)]
    pub join: Join,
    /// A column of an earlier table, and one of this. With none, every pair of rows matches.
    #[serde(default)]
    pub on: Vec<(Term, Comparison, Term)>,
}

/// A column of one of a query's tables, or an SQL Expression.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Term {
    pub table: String,
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sql: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Selected {
    pub term: Term,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reduce: Option<Reduce>,
}

/// What a grouped query makes of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Reduce {
    /// A date-time without its time, to group on.
    Day,
    Sum,
    Count,
    DistinctCount,
    Average,
    Minimum,
    Maximum,
}

/// A part of the record selection.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    /// As the user wrote it.
    pub text: String,
    pub filter: Filter,
}

/// `All` of none keeps every row, and `Any` of none keeps no row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Filter {
    All(Vec<Filter>),
    Any(Vec<Filter>),
    /// The rows where the test has this outcome. Only `IsNull` has one on a null.
    Test(Term, Test, bool),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Test {
    IsNull,
    Compare(Comparison, Constant),
    Against(Comparison, Term),
    OneOf(Vec<Constant>),
    Matches(Vec<Piece>),
}

/// A part of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Piece {
    Letter(char),
    AnyLetter,
    AnyText,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Constant {
    /// In decimal digits.
    Number(String),
    Text(String),
    Boolean(bool),
    /// Days since 30 December 1899.
    Date(#[schemars(with = "i32")] Date),
    /// Seconds since midnight.
    Time(#[schemars(with = "i32")] Time),
    /// Its `date` and its `time`.
    DateTime(#[schemars(with = "BTreeMap<String, i32>")] DateTime),
}

/// Show SQL Query.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Explanation {
    pub sql: String,
    /// What is bound to each placeholder.
    pub values: Vec<String>,
    /// What was not pushed down, and why.
    pub notes: Vec<String>,
}

impl Plan {
    /// Adds a subreport's queries.
    pub fn append(&mut self, nested: Plan) {
        if !self.former.is_empty() || !nested.former.is_empty() {
            self.former = [self.former_fetches(), nested.former_fetches()].concat();
        }
        self.fetches.extend(nested.fetches);
        self.notes.extend(nested.notes);
    }

    pub fn former_fetches(&self) -> &[Fetch] {
        if self.former.is_empty() { &self.fetches } else { &self.former }
    }

    /// Whether some rows can be asked for only once the holding report's have come.
    pub fn has_printings(&self) -> bool {
        self.fetches.iter().any(|fetch| fetch.printings.is_some())
    }
}

impl Query {
    /// Its columns, and that of each row's run if it has runs.
    pub fn result_columns(&self) -> Vec<Selected> {
        let run = Term { table: String::new(), name: "run".into(), kind: Kind::Number, sql: None };
        self.columns.iter().cloned().chain(self.runs.as_ref().map(|_| run.into())).collect()
    }

    /// Every one that it selects, joins on or tests.
    pub fn terms(&self) -> Vec<&Term> {
        let linked =
            self.tables.iter().flat_map(|table| &table.on).flat_map(|(from, _, to)| [from, to]);
        let tested = self.conditions.iter().flat_map(|condition| condition.filter.terms());
        self.columns.iter().map(|column| &column.term).chain(tested).chain(linked).collect()
    }
}

impl Filter {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Filter::All(members) | Filter::Any(members) => {
                members.iter().flat_map(Filter::terms).collect()
            }
            Filter::Test(term, Test::Against(_, other), _) => vec![term, other],
            Filter::Test(term, ..) => vec![term],
        }
    }
}

impl QueryTable {
    pub fn new(alias: &str, source: Source) -> QueryTable {
        QueryTable {
            alias: alias.to_owned(),
            source,
            values: BTreeMap::new(),
            choices: BTreeMap::new(),
            texts: Vec::new(),
            join: Join::Inner,
            on: Vec::new(),
        }
    }
}

impl Term {
    pub fn column(table: &str, field: &FieldDef) -> Term {
        Term { table: table.to_owned(), name: field.name.clone(), kind: field.kind, sql: None }
    }

    pub fn field(&self) -> FieldRef {
        FieldRef::database(&self.table, &self.name)
    }
}

impl From<Term> for Selected {
    fn from(term: Term) -> Selected {
        Selected { term, reduce: None }
    }
}

impl Selected {
    /// The column's name in the result: `{Orders.Amount}`, or `Sum({Orders.Amount})`.
    pub fn name(&self) -> String {
        self.reduce.unwrap_or(Reduce::Day).column_name(&self.term.field())
    }

    pub fn kind(&self) -> Kind {
        if matches!(self.reduce, Some(Reduce::Count | Reduce::DistinctCount)) {
            Kind::Number
        } else {
            self.term.kind
        }
    }
}

impl Reduce {
    pub fn column_name(self, field: &FieldRef) -> String {
        if self == Reduce::Day { field.to_string() } else { format!("{self:?}({field})") }
    }
}

impl Constant {
    /// Dates and times are in ISO 8601, with a space between them.
    pub fn text(&self) -> String {
        match self {
            Constant::Number(text) | Constant::Text(text) => text.clone(),
            Constant::Boolean(flag) => flag.to_string(),
            Constant::Date(date) => date.to_string(),
            Constant::Time(time) => time.to_string(),
            Constant::DateTime(at) => format!("{} {}", at.date, at.time),
        }
    }
}
