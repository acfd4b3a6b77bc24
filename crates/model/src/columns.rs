//! Details in several columns, as labels and directories are.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{AreaKind, Report, Twips, is_default};

/// As many columns print as fit between the margins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Columns {
    pub width: Twips,
    #[serde(default, skip_serializing_if = "is_default")]
    pub gap_across: Twips,
    /// Between one record and the one below it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gap_down: Twips,
    #[serde(default, skip_serializing_if = "is_default")]
    pub order: ColumnOrder,
    /// Group headers and footers print in the columns too, instead of across the page.
    #[serde(default, skip_serializing_if = "is_default")]
    pub groups: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum ColumnOrder {
    #[default]
    DownThenAcross,
    AcrossThenDown,
}

impl Columns {
    /// How many fit in a width; never fewer than one.
    pub fn count(&self, width: Twips) -> i32 {
        ((width + self.gap_across).0 / (self.width + self.gap_across).0.max(1)).max(1)
    }
}

impl Report {
    /// The columns that an area prints in, if it does.
    pub fn columns_of(&self, area: AreaKind) -> Option<Columns> {
        self.columns.filter(|columns| {
            area == AreaKind::Details || columns.groups && area.group_level().is_some()
        })
    }
}
