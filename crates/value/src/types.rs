//! The static types that fields and formulas have.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// One of the seven scalar types.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Number,
    Currency,
    String,
    Boolean,
    Date,
    Time,
    DateTime,
}

impl Kind {
    pub const ALL: [Kind; 7] = [
        Kind::Number,
        Kind::Currency,
        Kind::String,
        Kind::Boolean,
        Kind::Date,
        Kind::Time,
        Kind::DateTime,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Kind::Number => "Number",
            Kind::Currency => "Currency",
            Kind::String => "String",
            Kind::Boolean => "Boolean",
            Kind::Date => "Date",
            Kind::Time => "Time",
            Kind::DateTime => "DateTime",
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Kind::Number | Kind::Currency)
    }

    pub fn is_temporal(self) -> bool {
        matches!(self, Kind::Date | Kind::Time | Kind::DateTime)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A scalar, a range of it, or an array of either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub kind: Kind,
    pub range: bool,
    pub array: bool,
}

impl Type {
    pub const fn scalar(kind: Kind) -> Type {
        Type { kind, range: false, array: false }
    }

    pub const fn is_scalar(self) -> bool {
        !self.range && !self.array
    }
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Type {
        Type::scalar(kind)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = if self.range { " Range" } else { "" };
        let array = if self.array { " Array" } else { "" };
        write!(f, "{}{range}{array}", self.kind)
    }
}
