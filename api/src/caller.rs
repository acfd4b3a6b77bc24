//! The user on whose behalf something is done.

use std::net::IpAddr;

/// The user who is signed in, or whose token the request has.
#[derive(Clone, serde::Serialize)]
pub(crate) struct Caller {
    pub id: String,
    pub name: String,
    pub is_administrator: bool,
    /// Their own id and those of their groups: all by whom they can hold a right.
    pub holders: Vec<String>,
    /// `None` when the server acts for them.
    #[serde(skip)]
    pub address: Option<IpAddr>,
}
