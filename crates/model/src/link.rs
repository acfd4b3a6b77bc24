//! The links that say how the rows of two tables belong together.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{is_default, same_name};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Link {
    /// The name of the primary, or left, table.
    pub from: String,
    /// The name of the lookup, or right, table.
    pub to: String,
    /// Two rows match when all of these hold.
    pub on: Vec<LinkFields>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub join: Join,
    #[serde(default, skip_serializing_if = "is_default")]
    pub enforce: Enforce,
}

/// A field of each table of a link.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LinkFields {
    pub from: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub comparison: Comparison,
    pub to: String,
}

/// Which rows are kept although they match nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Join {
    #[default]
    Inner,
    Left,
    Right,
    Full,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Comparison {
    #[default]
    Equal,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    NotEqual,
}

/// Which table is joined although the report uses none of its fields, provided that it uses the
/// other's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Enforce {
    #[default]
    Neither,
    From,
    To,
    Both,
}

impl Link {
    /// An inner join on one pair of equal fields, each given as a table and a field.
    pub fn new(from: (&str, &str), to: (&str, &str)) -> Link {
        let on = vec![LinkFields {
            from: from.1.to_owned(),
            comparison: Comparison::Equal,
            to: to.1.to_owned(),
        }];
        Link {
            from: from.0.to_owned(),
            to: to.0.to_owned(),
            on,
            join: Join::Inner,
            enforce: Enforce::Neither,
        }
    }

    pub fn touches(&self, table: &str) -> bool {
        same_name(&self.from, table) || same_name(&self.to, table)
    }

    /// The same link, seen from its other end. It gives the same rows.
    pub fn mirrored(&self) -> Link {
        let mirror = |pair: &LinkFields| LinkFields {
            from: pair.to.clone(),
            comparison: pair.comparison.mirrored(),
            to: pair.from.clone(),
        };
        Link {
            from: self.to.clone(),
            to: self.from.clone(),
            on: self.on.iter().map(mirror).collect(),
            join: match self.join {
                Join::Left => Join::Right,
                Join::Right => Join::Left,
                even => even,
            },
            enforce: match self.enforce {
                Enforce::From => Enforce::To,
                Enforce::To => Enforce::From,
                even => even,
            },
        }
    }
}

impl Join {
    pub const ALL: [Join; 4] = [Join::Inner, Join::Left, Join::Right, Join::Full];

    pub fn label(self) -> &'static str {
        match self {
            Join::Inner => "Inner Join",
            Join::Left => "Left Outer Join",
            Join::Right => "Right Outer Join",
            Join::Full => "Full Outer Join",
        }
    }

    pub fn keeps_left(self) -> bool {
        matches!(self, Join::Left | Join::Full)
    }

    pub fn keeps_right(self) -> bool {
        matches!(self, Join::Right | Join::Full)
    }
}

impl Comparison {
    pub const ALL: [Comparison; 6] = {
        use Comparison::*;
        [Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual]
    };

    /// As in formulas and in SQL.
    pub fn symbol(self) -> &'static str {
        ["=", ">", ">=", "<", "<=", "<>"][self as usize]
    }

    /// What holds when the two sides change places.
    pub fn mirrored(self) -> Comparison {
        use Comparison::*;
        [Equal, Less, LessOrEqual, Greater, GreaterOrEqual, NotEqual][self as usize]
    }

    /// What holds when this does not.
    pub fn negated(self) -> Comparison {
        use Comparison::*;
        [NotEqual, LessOrEqual, Less, GreaterOrEqual, Greater, Equal][self as usize]
    }

    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        [order.is_eq(), order.is_gt(), order.is_ge(), order.is_lt(), order.is_le(), order.is_ne()]
            [self as usize]
    }
}

impl Enforce {
    pub const ALL: [Enforce; 4] = [Enforce::Neither, Enforce::From, Enforce::To, Enforce::Both];

    pub fn label(self) -> &'static str {
        ["Not Enforced", "Enforced From", "Enforced To", "Enforced Both"][self as usize]
    }
}

/// Whether fields of these types can be linked.
pub fn can_link(a: beryl_value::Kind, b: beryl_value::Kind) -> bool {
    use beryl_value::Kind::{Date, DateTime};
    a == b
        || a.is_numeric() && b.is_numeric()
        || matches!((a, b), (Date, DateTime) | (DateTime, Date))
}
