//! References to anything that has a value, and the one line of text that spells each.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use beryl_value::Kind;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use crate::ParseError;
use crate::summary::{Summary, read_level};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum FieldRef {
    /// `{Table.Field}`, where a table's name has no dot; or, of the table [`FieldRef::SQL`],
    /// `{%expression}`.
    Database { table: String, name: String },
    /// `{@name}`.
    Formula(String),
    /// `{?name}`.
    Parameter(String),
    /// `{#name}`.
    RunningTotal(String),
    /// `PageNofM`.
    Special(Special),
    /// `GroupName(group 1)`. Levels count from 1, outermost first.
    GroupName(usize),
    /// `Sum({Table.Field})`, `Sum({Table.Field}, group 1)`, `NthLargest(2, {T.F})` or
    /// `Correlation({T.F}, {T.G})`.
    Summary(Box<Summary>),
}

/// What an operation needs besides its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Number,
    Field,
}

/// Declares an enum whose members are spelt as in formulas, each with a label for people.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($member:ident = $label:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($member,)* }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$member,)*];

            /// As written in a formula.
            pub fn name(self) -> &'static str {
                match self { $($name::$member => stringify!($member),)* }
            }

            pub fn label(self) -> &'static str {
                match self { $($name::$member => $label,)* }
            }

            pub fn from_name(name: &str) -> Option<$name> {
                $name::ALL.iter().copied().find(|member| member.name().eq_ignore_ascii_case(name))
            }
        }
    };
}

named! {
    /// A value that comes from the report or the act of printing it.
    Special {
        PageNofM = "Page N of M",
        PageNumber = "Page Number",
        HorizontalPageNumber = "Horizontal Page Number",
        TotalPageCount = "Total Page Count",
        PrintDate = "Print Date",
        PrintTime = "Print Time",
        DataDate = "Data Date",
        DataTime = "Data Time",
        RecordNumber = "Record Number",
        GroupNumber = "Group Number",
        ModificationDate = "Modification Date",
        ModificationTime = "Modification Time",
        FileCreationDate = "File Creation Date",
        FileName = "File Name",
        ContentLocale = "Content Locale",
        ReportTitle = "Report Title",
        ReportComments = "Report Comments",
        FileAuthor = "File Author",
        RecordSelection = "Record Selection Formula",
        GroupSelection = "Group Selection Formula",
        CopyLabel = "Copy Label",
        CopyNumber = "Copy Number",
        ContentsPage = "Contents Page",
    }
}

named! {
    /// A way to reduce a field's values to one.
    Operation {
        Sum = "Sum",
        Average = "Average",
        Count = "Count",
        DistinctCount = "Distinct count",
        Minimum = "Minimum",
        Maximum = "Maximum",
        Median = "Median",
        Mode = "Mode",
        StdDev = "Sample standard deviation",
        PopulationStdDev = "Population standard deviation",
        Variance = "Sample variance",
        PopulationVariance = "Population variance",
        NthLargest = "Nth largest",
        NthSmallest = "Nth smallest",
        NthMostFrequent = "Nth most frequent",
        PthPercentile = "Pth percentile",
        WeightedAverage = "Weighted average",
        Correlation = "Correlation",
        Covariance = "Covariance",
        AtEnd = "Value at the end",
    }
}

impl Special {
    pub fn kind(self) -> Kind {
        use Special::*;
        match self {
            PageNumber | HorizontalPageNumber | TotalPageCount | RecordNumber | GroupNumber
            | CopyNumber | ContentsPage => Kind::Number,
            PrintDate | DataDate | ModificationDate | FileCreationDate => Kind::Date,
            PrintTime | DataTime | ModificationTime => Kind::Time,
            PageNofM | FileName | ContentLocale | ReportTitle | ReportComments | FileAuthor
            | RecordSelection | GroupSelection | CopyLabel => Kind::String,
        }
    }
}

impl Operation {
    /// Those that pass 1 works out from the records, which is all but [`Operation::AtEnd`].
    pub fn of_records() -> impl Iterator<Item = Operation> {
        Operation::ALL.iter().copied().filter(|each| *each != Operation::AtEnd)
    }

    pub fn takes(self) -> Takes {
        use Operation::*;
        match self {
            NthLargest | NthSmallest | NthMostFrequent | PthPercentile => Takes::Number,
            WeightedAverage | Correlation | Covariance => Takes::Field,
            _ => Takes::Nothing,
        }
    }

    /// The kind of the result; `None` when the operation does not apply to a field of this kind.
    pub fn result(self, field: Kind) -> Option<Kind> {
        use Operation::*;
        match self {
            Count | DistinctCount => Some(Kind::Number),
            Minimum | Maximum | Mode | NthLargest | NthSmallest | NthMostFrequent | AtEnd => {
                Some(field)
            }
            Sum | Average | Median | PthPercentile | WeightedAverage => {
                field.is_numeric().then_some(field)
            }
            StdDev | PopulationStdDev | Variance | PopulationVariance | Correlation
            | Covariance => field.is_numeric().then_some(Kind::Number),
        }
    }
}

impl FieldRef {
    /// The table that SQL Expression fields belong to. To every stage after the query they are
    /// database fields.
    pub const SQL: &str = "%";

    pub fn database(table: &str, name: &str) -> FieldRef {
        FieldRef::Database { table: table.to_owned(), name: name.to_owned() }
    }

    pub fn summary(operation: Operation, field: FieldRef, group: Option<usize>) -> FieldRef {
        Summary::new(operation, field, group).into()
    }

    /// The fields that a summary names, its own first; for anything else, the field itself.
    pub fn parts(&self) -> impl Iterator<Item = &FieldRef> {
        let parts: Vec<_> = match self {
            FieldRef::Summary(summary) => summary.fields().collect(),
            field => vec![field],
        };
        parts.into_iter()
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut FieldRef> {
        let parts: Vec<_> = match self {
            FieldRef::Summary(summary) => summary.fields_mut().collect(),
            field => vec![field],
        };
        parts.into_iter()
    }

    /// A short name for people: `country`, `@Amount`, `Sum of @Amount`.
    pub fn label(&self) -> String {
        match self {
            FieldRef::Database { name, .. } => name.clone(),
            FieldRef::Formula(name) => format!("@{name}"),
            FieldRef::Parameter(name) => format!("?{name}"),
            FieldRef::RunningTotal(name) => format!("#{name}"),
            FieldRef::Special(special) => special.label().to_owned(),
            FieldRef::GroupName(level) => format!("Group #{level} Name"),
            FieldRef::Summary(summary) => {
                let percent = if summary.percent_of.is_some() { "% " } else { "" };
                let condition =
                    summary.condition.as_ref().map(|it| format!(" where {}", it.label()));
                let operation = summary.operation.label();
                let field = summary.field.label();
                format!("{percent}{operation} of {field}{}", condition.unwrap_or_default())
            }
        }
    }

    pub(crate) fn braced(text: &str) -> Option<FieldRef> {
        let inner = text.strip_prefix('{')?.strip_suffix('}')?;
        if let Some(name) = inner.strip_prefix(FieldRef::SQL) {
            return Some(FieldRef::database(FieldRef::SQL, name));
        }
        match inner.split_at_checked(1) {
            Some(("@", name)) => Some(FieldRef::Formula(name.to_owned())),
            Some(("?", name)) => Some(FieldRef::Parameter(name.to_owned())),
            Some(("#", name)) => Some(FieldRef::RunningTotal(name.to_owned())),
            _ => inner.split_once('.').map(|(table, name)| FieldRef::database(table, name)),
        }
    }

    fn call(text: &str) -> Option<FieldRef> {
        let (name, arguments) = text.strip_suffix(')')?.split_once('(')?;
        if name == "GroupName" {
            return read_level(arguments).map(FieldRef::GroupName);
        }
        Summary::read(Operation::from_name(name)?, arguments).map(FieldRef::from)
    }
}

impl fmt::Display for FieldRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FieldRef::Database { table, name } if table == FieldRef::SQL => {
                write!(f, "{{%{name}}}")
            }
            FieldRef::Database { table, name } => write!(f, "{{{table}.{name}}}"),
            FieldRef::Formula(name) => write!(f, "{{@{name}}}"),
            FieldRef::Parameter(name) => write!(f, "{{?{name}}}"),
            FieldRef::RunningTotal(name) => write!(f, "{{#{name}}}"),
            FieldRef::Special(special) => f.write_str(special.name()),
            FieldRef::GroupName(level) => write!(f, "GroupName(group {level})"),
            FieldRef::Summary(summary) => summary.fmt(f),
        }
    }
}

impl FromStr for FieldRef {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<FieldRef, ParseError> {
        let special = || Special::from_name(text).map(FieldRef::Special);
        FieldRef::braced(text)
            .or_else(special)
            .or_else(|| FieldRef::call(text))
            .ok_or_else(|| ParseError::Field(text.to_owned()))
    }
}

impl TryFrom<String> for FieldRef {
    type Error = ParseError;

    fn try_from(text: String) -> Result<FieldRef, ParseError> {
        text.parse()
    }
}

impl From<FieldRef> for String {
    fn from(field: FieldRef) -> String {
        field.to_string()
    }
}

impl JsonSchema for FieldRef {
    fn schema_name() -> Cow<'static, str> {
        "Field".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": "string",
            "examples": [
                "{Table.Field}", "{@Formula}", "{?Parameter}", "{#Running total}", "PageNofM",
                "GroupName(group 1)", "Sum({Table.Field}, group 1)",
            ],
        })
    }
}
