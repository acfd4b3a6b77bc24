//! Folders and what is in them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The id of the top folder for reports.
pub const PUBLIC: &str = "public";
/// The id of the top folder for the parts that reports share.
pub const REPOSITORY: &str = "repository";

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum ItemKind {
    Folder,
    #[default]
    Report,
    Text,
    Picture,
    Function,
    Command,
    /// A list of values for a parameter.
    Values,
    /// Only administrators change one. Whoever may view it may query it.
    Universe,
    /// Colours and styles, with their fonts and a logo.
    Theme,
}

impl ItemKind {
    pub fn label(self) -> &'static str {
        [
            "Folder",
            "Report",
            "Text object",
            "Picture",
            "Custom function",
            "SQL Command",
            "List of values",
            "Universe",
            "Theme",
        ][self as usize]
    }
}

/// Each includes those before it.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Right {
    /// Open a report with its saved data.
    #[default]
    View,
    /// Have the server read its data again.
    Refresh,
    /// Save, rename, move and put in the bin.
    Edit,
    /// Give rights, and delete for good.
    Manage,
}

impl Right {
    pub const ALL: [Right; 4] = [Right::View, Right::Refresh, Right::Edit, Right::Manage];

    pub fn label(self) -> &'static str {
        ["View", "Refresh", "Edit", "Manage"][self as usize]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub struct Item {
    pub id: String,
    /// None for a top folder, and for an item in a folder that the caller cannot see.
    pub folder: Option<String>,
    /// The names of the folders above it that the caller can see, outermost first.
    pub path: Vec<String>,
    pub kind: ItemKind,
    pub name: String,
    pub description: String,
    /// What the caller may do with it.
    pub right: Right,
    /// The newest version, from 1. A folder has 0.
    pub version: i64,
    /// Of the newest version, in bytes.
    pub size: i64,
    pub changed: i64,
    pub changed_by: String,
    /// The ids of its shared categories, and of the caller's own.
    pub categories: Vec<String>,
    /// When it was put in the bin.
    pub binned: Option<i64>,
}

/// The id of a user's personal folder.
pub fn personal_folder(user_id: &str) -> String {
    format!("home-{user_id}")
}

impl Item {
    pub fn is_personal_folder(&self) -> bool {
        self.id.starts_with("home-")
    }

    /// Whether it is one of the folders that cannot be renamed, moved or deleted.
    pub fn is_top(&self) -> bool {
        self.id == PUBLIC || self.id == REPOSITORY || self.is_personal_folder()
    }

    /// Such as `Public/Sales/Orders`.
    pub fn full_name(&self) -> String {
        self.path.iter().chain([&self.name]).map(String::as_str).collect::<Vec<_>>().join("/")
    }
}

/// Which items to list. An item must meet all that is given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Filter {
    /// Those directly in this folder.
    pub folder: Option<String>,
    pub kind: Option<ItemKind>,
    pub category: Option<String>,
    /// Words, each to be found in the name, the description or who saved it, or in a report's
    /// title, subject, author, comments or tables.
    pub search: Option<String>,
    /// Those in the bin, instead of the others.
    pub bin: bool,
    /// Those that the caller can see in folders that the caller cannot.
    pub loose: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewItem {
    pub folder: String,
    pub name: String,
    #[serde(default)]
    pub kind: ItemKind,
    #[serde(default)]
    pub description: String,
}

/// What is left out stays as it is.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ItemChange {
    pub name: Option<String>,
    pub folder: Option<String>,
    pub description: Option<String>,
    pub categories: Option<Vec<String>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Reading {
    /// Without one, the newest.
    pub version: Option<i64>,
    /// Leaves out a report's saved data.
    pub bare: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Saving {
    /// The version that the changes were made to. If there is a newer one, the save is refused with
    /// 409.
    pub base: i64,
    /// Keeps such a save as a new item beside the other, instead of refusing it.
    #[serde(default)]
    pub keep_both: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Saved {
    /// Where the save is.
    pub item: Item,
    /// The item that it was meant for, if that had a newer version.
    pub conflict: Option<Item>,
    /// What the save does to other people's links and schedules, in sentences.
    #[serde(default)]
    pub warnings: Vec<String>,
}

/// The item at its new version, and the warnings that a save would have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Restored {
    #[serde(flatten)]
    pub item: Item,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Version {
    pub number: i64,
    pub saved: i64,
    pub author: String,
    pub size: i64,
    /// How it differs from the one before, in sentences.
    pub changes: Vec<String>,
}

/// Who may do what with an item.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Rights {
    /// Whether the rights on its folder hold here too.
    pub inherits: bool,
    pub grants: Vec<Grant>,
    /// The rights on its folder. They are ignored in a request.
    #[serde(default)]
    pub inherited: Vec<Grant>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Grant {
    /// The id of a user or a group.
    pub holder: String,
    pub right: Right,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub struct Category {
    pub id: String,
    pub name: String,
    /// Whether only the caller sees it.
    pub is_personal: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewCategory {
    pub name: String,
    /// Only an administrator makes the others.
    #[serde(default)]
    pub is_personal: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Renaming {
    pub name: String,
}
