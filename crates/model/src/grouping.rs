//! The order of records: groups, then sorts within the innermost group.

use beryl_value::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Area, FieldRef, Formula, Twips, is_default};

/// What is shown for a group whose name is null or empty.
pub const BLANK_NAME: &str = "(blank)";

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
    #[serde(default, skip_serializing_if = "is_default")]
    pub order: GroupOrder,
    /// Gives `crAscendingOrder`, `crDescendingOrder` or `crOriginalOrder`, in place of the
    /// direction.
    #[serde(default, skip_serializing_if = "is_default")]
    pub direction_formula: Option<Formula>,
    /// Gives each group's name, from its first record.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: Option<Formula>,
    /// Gives the locale that each group prints in, such as `de_DE` or `de`, from its first record.
    /// Where it is blank, the group prints as what is around it does.
    #[serde(default, skip_serializing_if = "is_default")]
    pub locale: Option<Formula>,
    /// Summaries that order the groups. Groups that tie keep the order that they would have had.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sorts: Vec<Sort>,
    /// Keeps only the groups that come first by those summaries.
    #[serde(default, skip_serializing_if = "is_default")]
    pub top: Option<Top>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub hierarchy: Option<Hierarchy>,
    /// Lets the group's header be the last thing on a page. Otherwise it stays with its first
    /// record.
    #[serde(default, skip_serializing_if = "is_default")]
    pub allow_stranded_header: bool,
    /// Lets the group's footer be the first thing on a page. Otherwise it stays with its last
    /// record.
    #[serde(default, skip_serializing_if = "is_default")]
    pub allow_stranded_footer: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub keep_together: Together,
    /// The header prints again at the top of each page that the group runs on to.
    #[serde(default, skip_serializing_if = "is_default")]
    pub repeat_header: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub header: Area,
    #[serde(default, skip_serializing_if = "is_default")]
    pub footer: Area,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum GroupOrder {
    /// By the field's value, in the group's direction.
    #[default]
    Sorted,
    /// As read, with a new group wherever the value changes.
    Original,
    /// Each record is in the first group whose condition it meets.
    Specified { groups: Vec<NamedGroup>, others: Others },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NamedGroup {
    pub name: String,
    pub condition: Formula,
}

/// What becomes of the records that are left over.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Others {
    Discard,
    /// One last group, of this name.
    Together(String),
    /// They stay in their own groups, which come last.
    Apart,
}

/// Top N, or bottom N if the first of the group's sorts is ascending.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Top {
    pub n: f64,
    /// Gives N, in place of the fixed one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub formula: Option<Formula>,
    /// Keeps groups until together they make up N percent of the total.
    #[serde(default, skip_serializing_if = "is_default")]
    pub percent: bool,
    /// Also keeps the groups that tie with the last.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ties: bool,
    /// The name of one last group for the rest. Without it they are left out.
    #[serde(default, skip_serializing_if = "is_default")]
    pub others: Option<String>,
}

/// Puts each group under the one that its first record names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Hierarchy {
    pub parent: FieldRef,
    /// How far the group's sections move right for each level.
    #[serde(default, skip_serializing_if = "is_default")]
    pub indent: Twips,
}

/// Where a group moves to a fresh start rather than split. One that would not fit there either
/// splits after all.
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
    /// A database or formula field; for groups, a summary.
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
    Second,
    Minute,
    Hour,
    /// Before noon, and from noon.
    HalfDay,
    Day,
    /// From Sunday.
    Week,
    TwoWeeks,
    /// The 1st to the 15th, and the rest.
    HalfMonth,
    Month,
    Quarter,
    HalfYear,
    Year,
}

impl Period {
    pub const ALL: &[Period] = {
        use Period::*;
        &[
            Second, Minute, Hour, HalfDay, Day, Week, TwoWeeks, HalfMonth, Month, Quarter,
            HalfYear, Year,
        ]
    };

    pub fn suits(self, kind: Kind) -> bool {
        let is_of_day =
            matches!(self, Period::Second | Period::Minute | Period::Hour | Period::HalfDay);
        kind == Kind::DateTime || kind == if is_of_day { Kind::Time } else { Kind::Date }
    }

    pub fn label(self) -> &'static str {
        match self {
            Period::Second => "for each second",
            Period::Minute => "for each minute",
            Period::Hour => "for each hour",
            Period::HalfDay => "for AM and PM",
            Period::TwoWeeks => "for each two weeks",
            Period::HalfMonth => "for each half month",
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
    /// Its groups in specified order; none in any other.
    pub fn named(&self) -> &[NamedGroup] {
        if let GroupOrder::Specified { groups, .. } = &self.order { groups } else { &[] }
    }

    /// What it is grouped on, ordered by and nested by.
    pub fn fields(&self) -> impl Iterator<Item = &FieldRef> {
        let parent = self.hierarchy.iter().map(|hierarchy| &hierarchy.parent);
        [&self.field].into_iter().chain(self.sorts.iter().map(|sort| &sort.field)).chain(parent)
    }

    pub fn fields_mut(&mut self) -> impl Iterator<Item = &mut FieldRef> {
        let parent = self.hierarchy.iter_mut().map(|hierarchy| &mut hierarchy.parent);
        [&mut self.field]
            .into_iter()
            .chain(self.sorts.iter_mut().map(|sort| &mut sort.field))
            .chain(parent)
    }

    /// Ascending, with one empty section in its header and one in its footer.
    pub fn new(field: FieldRef) -> Group {
        Group {
            field,
            direction: Direction::Ascending,
            period: None,
            order: GroupOrder::Sorted,
            direction_formula: None,
            name: None,
            locale: None,
            sorts: Vec::new(),
            top: None,
            hierarchy: None,
            allow_stranded_header: false,
            allow_stranded_footer: false,
            keep_together: Together::No,
            repeat_header: false,
            header: Area::default(),
            footer: Area::default(),
        }
    }
}
