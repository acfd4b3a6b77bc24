//! The tables that a report reads, and where they come from.

use beryl_value::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{is_default, same_name};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TableDef {
    /// What fields are qualified with. It has no dot and no braces.
    pub name: String,
    pub source: Source,
    /// The fields as the report knows them, so that it can be checked and edited without its data.
    pub fields: Vec<FieldDef>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Source {
    File {
        /// Absolute, or relative to the report's file.
        path: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FieldDef {
    /// It has no braces.
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Kind,
    /// The characters in the longest text, or the whole digits in the largest number. It sizes new objects.
    #[serde(default, skip_serializing_if = "is_default")]
    pub length: u32,
    /// The decimal places that the numbers have. It formats new objects.
    #[serde(default, skip_serializing_if = "is_default")]
    pub decimals: u8,
}

impl TableDef {
    pub fn field(&self, name: &str) -> Option<&FieldDef> {
        self.fields.iter().find(|field| same_name(&field.name, name))
    }
}
