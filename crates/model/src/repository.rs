//! Which parts of a report are copies of objects in a server's repository.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{ObjectId, is_default};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Repository {
    /// The designer brings in newer versions as it opens the report. Only the main report's setting
    /// counts.
    #[serde(skip_serializing_if = "is_default")]
    pub update_on_open: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<RepositoryLink>,
}

/// The report holds the part whole, so it prints without the repository.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RepositoryLink {
    pub part: SharedPart,
    /// The id of the object on the server.
    pub item: String,
    /// The version that the part is a copy of.
    pub version: i64,
}

/// A part of a report that can be shared.
#[derive(
    Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum SharedPart {
    /// A text object or a picture.
    Object(ObjectId),
    Function(String),
    /// The table of this name.
    Command(String),
    /// The list of the parameter of this name.
    Values(String),
    /// With its fonts and its logo.
    Theme,
}

impl Repository {
    pub fn link(&self, part: &SharedPart) -> Option<&RepositoryLink> {
        self.links.iter().find(|link| link.part == *part)
    }
}
