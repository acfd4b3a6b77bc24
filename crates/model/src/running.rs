//! Running totals: summaries that grow record by record, as the report prints.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{FieldRef, Formula, Report, is_default, same_name};

/// Used as `{#name}`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RunningTotal {
    pub name: String,
    /// A summary with no group, such as `Sum({Orders.Amount})`.
    pub summary: FieldRef,
    /// Which records count. Without it, all do.
    #[serde(default, skip_serializing_if = "is_default")]
    pub evaluate: Option<Trigger>,
    /// Where it begins again. Without it, nowhere.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reset: Option<Trigger>,
}

/// Picks out some records.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Trigger {
    /// Those on which a field's value changes.
    Field(FieldRef),
    /// The first of each group at a level, from 1.
    Group(usize),
    /// Those for which it is true.
    Formula(Formula),
}

impl Trigger {
    pub(crate) fn formula(&self) -> Option<&Formula> {
        if let Trigger::Formula(formula) = self { Some(formula) } else { None }
    }
}

impl Report {
    pub fn running_total(&self, name: &str) -> Option<&RunningTotal> {
        self.running_totals.iter().find(|total| same_name(&total.name, name))
    }
}
