//! Prints a report more than once, as an original and its copies.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::is_default;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Copies {
    /// One for each copy, which `CopyLabel` prints. Without any, the report prints once.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<String>,
    /// Each run of page numbers, such as an invoice, is followed by its own copies. Otherwise the
    /// whole report is.
    #[serde(skip_serializing_if = "is_default")]
    pub by_document: bool,
}

impl Copies {
    pub const MOST: usize = 20;
}
