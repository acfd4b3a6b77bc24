//! The bodies of the server's routes, which the server and the app share. Those for folders and
//! people are in `beryl-folders`.

pub mod destinations;
pub mod schedules;
pub mod server;
pub mod sharing;
pub mod writing;
