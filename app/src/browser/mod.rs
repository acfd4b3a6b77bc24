//! The browser's services, each behind a small Rust face.

pub mod address;
mod blobs;
pub mod clock;
pub mod definitions;
pub mod directories;
pub mod dom;
pub mod files;
pub mod host;
pub mod items;
pub mod language;
pub mod last_edit;
pub mod local_fonts;
pub mod offline;
mod outbox;
pub mod pictures;
pub mod preferences;
pub mod printing;
pub mod reading;
pub mod server;
pub mod shelf;
pub mod storage;
pub mod sync_records;
pub mod turns;
pub mod worker;
