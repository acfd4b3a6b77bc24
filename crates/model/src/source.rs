//! The tables that a report reads, and where they come from.

use beryl_value::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{CubeView, PanelQuery, Repetition, UNIVERSE, is_default, same_name};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TableDef {
    /// What fields are qualified with. It has no dot and no braces.
    pub name: String,
    pub source: Source,
    /// The fields as the report knows them, so that it can be checked and edited without its data.
    pub fields: Vec<FieldDef>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Source {
    File {
        /// Absolute, or relative to the report's file.
        path: String,
        #[serde(default, skip_serializing_if = "is_default")]
        options: ReadOptions,
    },
    /// A table or view of a database.
    Table {
        /// A name that the server knows.
        connection: String,
        /// On SQL Server, a database other than the connection's own.
        #[serde(default, skip_serializing_if = "is_default")]
        database: Option<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        schema: Option<String>,
        name: String,
        /// The fields of its primary key.
        #[serde(default, skip_serializing_if = "is_default")]
        key: Vec<String>,
    },
    /// A query in the database's own SQL, in which `{?name}` stands for a parameter.
    Command { connection: String, sql: String },
    /// A stored procedure, or a function that gives rows.
    Procedure {
        connection: String,
        /// On SQL Server, a database other than the connection's own.
        #[serde(default, skip_serializing_if = "is_default")]
        database: Option<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        schema: Option<String>,
        name: String,
        /// Formulas in Crystal syntax that use no records, such as `2024` or `{?Year}`. A blank one
        /// is null.
        #[serde(default, skip_serializing_if = "is_default")]
        arguments: Vec<String>,
    },
    /// An entity set of an OData service, or a list of a JSON one.
    Resource {
        connection: String,
        name: String,
        #[serde(default, skip_serializing_if = "is_default")]
        key: Vec<String>,
    },
    /// Its connection is `universe:` and the universe's name.
    Universe { connection: String, query: Box<PanelQuery> },
    /// The cells of an OLAP grid, from an XMLA server or a universe.
    Cube { connection: String, view: Box<CubeView> },
    /// A table of the DataSet that an application gives for each run.
    DataSet { name: String },
}

/// A field that the database works out, used as `{%name}`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SqlExpression {
    pub field: FieldDef,
    /// In the database's own SQL, in which `{Table.Field}` stands for a column.
    pub sql: String,
}

/// How a data file is read. Whatever is left out is worked out from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ReadOptions {
    /// The sheet, table, view or list, in a file that can hold several.
    #[serde(skip_serializing_if = "is_default")]
    pub table: Option<String>,
    /// A label of the WHATWG Encoding Standard, such as `windows-1252`.
    #[serde(skip_serializing_if = "is_default")]
    pub encoding: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub separator: Option<char>,
    /// The line or row that has the headings, from 1; 0 when there are none.
    #[serde(skip_serializing_if = "is_default")]
    pub header_row: Option<u32>,
    /// How many rows at the end are not data. With 0, rows that look like totals are kept too,
    /// wherever they stand.
    #[serde(skip_serializing_if = "is_default")]
    pub footer_rows: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    pub decimal_mark: Option<DecimalMark>,
    #[serde(skip_serializing_if = "is_default")]
    pub date_order: Option<DateOrder>,
    /// Rows that look like totals but are data, by their labels.
    #[serde(skip_serializing_if = "is_default")]
    pub keep_rows: Vec<String>,
    /// Rows that may be totals and are to be left out, by their labels.
    #[serde(skip_serializing_if = "is_default")]
    pub drop_rows: Vec<String>,
    /// The columns of numbers after this one become rows, as the fields Heading and Value.
    #[serde(skip_serializing_if = "is_default")]
    pub unpivot_after: Option<String>,
    /// Every visible sheet that has the same headings is read, one after another.
    #[serde(skip_serializing_if = "is_default")]
    pub all_sheets: bool,
    /// The paths of files with the same headings, whose rows follow those of the first.
    #[serde(skip_serializing_if = "is_default")]
    pub more_files: Vec<String>,
    /// The name of an added field, which has each row's file or sheet.
    #[serde(skip_serializing_if = "is_default")]
    pub source_column: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DecimalMark {
    Point,
    Comma,
}

/// What comes first in a date such as 03/04/05.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    MonthFirst,
    DayFirst,
    YearFirst,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FieldDef {
    /// It has no braces.
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Kind,
    /// The characters in the longest text, or the whole digits in the largest number. It sizes new
    /// objects. A DateTime whose length is 10 has only midnights, so new objects show its date
    /// alone.
    #[serde(default, skip_serializing_if = "is_default")]
    pub length: u32,
    /// The decimal places that the numbers have. It formats new objects.
    #[serde(default, skip_serializing_if = "is_default")]
    pub decimals: u8,
    /// The database keeps it as bytes, so new objects show it as a picture.
    #[serde(default, skip_serializing_if = "is_default")]
    pub binary: bool,
    /// What the numbers are measured in. It formats new objects.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: Option<FieldUnit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum FieldUnit {
    /// The symbol or code of a currency.
    Currency(String),
    /// Fractions, so that 0.05 is 5%.
    Percent,
    Hours,
}

impl FieldDef {
    /// The length of a date without a time.
    pub const DATE_LENGTH: u32 = 10;
}

impl Source {
    /// A file that is read as it is found.
    pub fn file(path: impl Into<String>) -> Source {
        Source::File { path: path.into(), options: ReadOptions::default() }
    }

    /// A table of a connection's own database, whose key is not known yet.
    pub fn table(connection: String, schema: Option<String>, name: String) -> Source {
        Source::Table { connection, database: None, schema, name, key: Vec::new() }
    }

    pub fn path(&self) -> Option<&str> {
        if let Source::File { path, .. } = self { Some(path) } else { None }
    }

    /// The path of each file that is read, in order.
    pub fn paths(&self) -> Vec<&str> {
        let Source::File { path, options } = self else { return Vec::new() };
        [path].into_iter().chain(&options.more_files).map(String::as_str).collect()
    }

    /// The defaults, for a source that is not a file.
    pub fn read_options(&self) -> ReadOptions {
        if let Source::File { options, .. } = self {
            options.clone()
        } else {
            ReadOptions::default()
        }
    }

    pub fn connection(&self) -> Option<&str> {
        match self {
            Source::File { .. } | Source::DataSet { .. } => None,
            Source::Table { connection, .. }
            | Source::Command { connection, .. }
            | Source::Procedure { connection, .. }
            | Source::Resource { connection, .. }
            | Source::Universe { connection, .. }
            | Source::Cube { connection, .. } => Some(connection),
        }
    }

    pub fn connection_mut(&mut self) -> Option<&mut String> {
        match self {
            Source::File { .. } | Source::DataSet { .. } => None,
            Source::Table { connection, .. }
            | Source::Command { connection, .. }
            | Source::Procedure { connection, .. }
            | Source::Resource { connection, .. }
            | Source::Universe { connection, .. }
            | Source::Cube { connection, .. } => Some(connection),
        }
    }

    /// Whether its rows are saved under its table's name, which they keep in every subreport. Any
    /// other rows are saved as the answer to a query.
    pub fn is_local(&self) -> bool {
        self.connection().is_none()
    }

    /// The fields of its primary key, if it is a kind of source that can have one.
    pub fn key(&self) -> Option<&[String]> {
        if let Source::Table { key, .. } | Source::Resource { key, .. } = self {
            Some(key)
        } else {
            None
        }
    }

    pub fn set_key(&mut self, new: Vec<String>) {
        if let Source::Table { key, .. } | Source::Resource { key, .. } = self {
            *key = new;
        }
    }

    pub fn set_repetitions(&mut self, new: Vec<Repetition>) {
        if let Source::Universe { query, .. } = self {
            query.repetitions = new;
        }
    }

    /// Visits the name of each parameter that a universe's query or a cube's view takes.
    pub fn visit_prompts(&mut self, each: &mut dyn FnMut(&mut String)) {
        match self {
            Source::Universe { query, .. } => {
                query.parts.iter_mut().for_each(|part| part.filters.visit_prompts(each))
            }
            Source::Cube { view, .. } => {
                view.dimensions.iter_mut().flat_map(|it| &mut it.parameter).for_each(each)
            }
            _ => {}
        }
    }

    pub fn prompts(&self) -> Vec<String> {
        let mut names = Vec::new();
        self.clone().visit_prompts(&mut |name| names.push(name.clone()));
        names
    }

    /// For people: a file's path, or `public.orders on Sales`.
    pub fn describe(&self) -> String {
        match self {
            Source::File { path, options } => match options.more_files.len() {
                0 => path.clone(),
                more => format!("{path} and {more} more"),
            },
            Source::DataSet { name } => format!("{name} of a DataSet"),
            Source::Command { connection, .. } => format!("a Command on {connection}"),
            Source::Resource { connection, name, .. } => format!("{name} on {connection}"),
            Source::Universe { connection, .. } => {
                format!(
                    "a query of the universe {}",
                    connection.strip_prefix(UNIVERSE).unwrap_or(connection)
                )
            }
            Source::Cube { connection, view } => match connection.strip_prefix(UNIVERSE) {
                Some(universe) => format!("cells of the universe {universe}"),
                None => format!("cells of {} on {connection}", view.cube),
            },
            Source::Table { connection, database, schema, name, .. }
            | Source::Procedure { connection, database, schema, name, .. } => {
                let parts = database.iter().chain(schema).chain([name]).map(String::as_str);
                format!("{} on {connection}", parts.collect::<Vec<_>>().join("."))
            }
        }
    }
}

impl TableDef {
    pub fn field(&self, name: &str) -> Option<&FieldDef> {
        self.fields.iter().find(|field| same_name(&field.name, name))
    }
}
