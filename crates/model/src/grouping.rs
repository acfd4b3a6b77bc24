//! The order of records: groups, then sorts within the innermost group.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Area, FieldRef, is_default};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Group {
    /// A database or formula field.
    pub field: FieldRef,
    #[serde(default, skip_serializing_if = "is_default")]
    pub direction: Direction,
    /// For a date field, the span that makes one group. Without it each distinct value does.
    #[serde(default, skip_serializing_if = "is_default")]
    pub period: Option<Period>,
    /// Lets the group's header be the last thing on a page. Otherwise it stays with its first record.
    #[serde(default, skip_serializing_if = "is_default")]
    pub allow_stranded_header: bool,
    /// Lets the group's footer be the first thing on a page. Otherwise it stays with its last record.
    #[serde(default, skip_serializing_if = "is_default")]
    pub allow_stranded_footer: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub keep_together: Together,
    /// The header prints again at the top of each page that the group runs on to.
    #[serde(default, skip_serializing_if = "is_default")]
    pub repeat_header: bool,
    #[serde(default)]
    pub header: Area,
    #[serde(default)]
    pub footer: Area,
}

/// Where a group moves to a fresh start rather than split. One that would not fit there either splits after all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Together {
    #[default]
    No,
    Page,
    Column,
}

/// Records that tie on every sort keep the order that they were read in.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Sort {
    /// A database or formula field.
    pub field: FieldRef,
    #[serde(default, skip_serializing_if = "is_default")]
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    #[default]
    Ascending,
    Descending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Period {
    Day,
    /// From Sunday.
    Week,
    Month,
    Quarter,
    HalfYear,
    Year,
}

impl Period {
    pub const ALL: &[Period] =
        &[Period::Day, Period::Week, Period::Month, Period::Quarter, Period::HalfYear, Period::Year];

    pub fn label(self) -> &'static str {
        match self {
            Period::Day => "for each day",
            Period::Week => "for each week",
            Period::Month => "for each month",
            Period::Quarter => "for each quarter",
            Period::HalfYear => "for each half year",
            Period::Year => "for each year",
        }
    }
}

impl Group {
    /// Ascending, with one empty section in its header and one in its footer.
    pub fn new(field: FieldRef) -> Group {
        Group {
            field,
            direction: Direction::Ascending,
            period: None,
            allow_stranded_header: false,
            allow_stranded_footer: false,
            keep_together: Together::No,
            repeat_header: false,
            header: Area::default(),
            footer: Area::default(),
        }
    }
}
