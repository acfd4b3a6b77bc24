//! Where an export to a database table goes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What to do if the table is there already.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Existing {
    #[default]
    Refuse,
    Append,
    /// Its rows are deleted first. The table itself stays as it is.
    Replace,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Written {
    pub rows: u32,
}

impl Existing {
    pub const ALL: [Existing; 3] = [Existing::Refuse, Existing::Append, Existing::Replace];

    pub fn name(self) -> &'static str {
        ["refuse", "append", "replace"][self as usize]
    }
}
