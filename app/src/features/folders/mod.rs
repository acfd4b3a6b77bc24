//! The dialogs of the server's folders: browsing and Save As, versions, and rights.

mod actions;
mod browser;
mod details;
mod listing;
mod places;
mod rights;
mod versions;
mod waiting;

pub use browser::dialog as browser;
pub use places::Location;
pub use rights::dialog as rights;
pub use versions::dialog as versions;
