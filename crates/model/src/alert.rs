//! Alerts: messages for the reader when records meet a condition.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Formula, is_default};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Alert {
    pub name: String,
    /// Tried on each record. It can use summaries.
    pub condition: Formula,
    #[serde(default, skip_serializing_if = "is_default")]
    pub message: String,
    /// Gives the message for a record, in place of the fixed one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub message_formula: Option<Formula>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub disabled: bool,
}
