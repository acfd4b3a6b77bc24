//! Users, groups, their tokens, and the record of what they did.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The id of the group that every user is in.
pub const EVERYONE: &str = "everyone";

/// Someone to whom a right can be given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Holder {
    pub id: String,
    pub name: String,
    pub is_group: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub struct Account {
    pub id: String,
    pub name: String,
    pub is_administrator: bool,
    /// They cannot sign in. Disabling them ends their sessions and revokes their tokens.
    pub is_disabled: bool,
    /// The ids of their groups, other than Everyone.
    pub groups: Vec<String>,
    /// How many links would stop without them: their own, and live ones that read a database with
    /// their rights.
    #[serde(default)]
    pub links: u32,
    /// The same for schedules that are not paused.
    #[serde(default)]
    pub schedules: u32,
}

/// A new user needs a name and a password. Otherwise what is left out stays as it is.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct AccountChange {
    pub name: Option<String>,
    /// Setting it ends the user's sessions and tokens.
    pub password: Option<String>,
    pub is_administrator: Option<bool>,
    pub is_disabled: Option<bool>,
    pub groups: Option<Vec<String>>,
}

#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PasswordChange {
    pub old: String,
    pub new: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UserGroup {
    /// It is ignored in a request.
    #[serde(default)]
    pub id: String,
    pub name: String,
    /// The ids of its users.
    #[serde(default)]
    pub members: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Token {
    pub id: String,
    pub name: String,
    pub created: i64,
    pub expires: Option<i64>,
    /// When it was last used, to the minute.
    pub used: Option<i64>,
    /// Given once, when the token is made.
    pub secret: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewToken {
    pub name: String,
    /// How long it lasts. Without this, until it is revoked.
    pub days: Option<u16>,
}

/// An entry of the audit log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Event {
    /// In microseconds since 1970.
    pub at: i64,
    pub who: String,
    pub address: String,
    /// Such as `item.save`.
    pub action: String,
    pub subject: String,
    pub detail: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct EventFilter {
    /// For the next page: the `at` of the last entry.
    pub before: Option<i64>,
    /// Text to be found in any part of an entry.
    pub search: Option<String>,
}

/// The most entries in one reply.
pub const EVENTS_A_PAGE: usize = 200;
