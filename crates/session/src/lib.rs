//! The designer's worker, without a browser. It owns the data and the pages, and answers
//! `beryl_protocol` calls.

mod bursting;
mod comparing;
mod drilling;
mod embedding;
mod error;
mod explain;
mod export;
mod fetched;
mod fonts;
mod inspect;
mod job;
mod migrating;
mod opening;
mod parts;
mod preview;
mod run;
mod seeking;
mod session;
mod sketch;
mod trial;

pub use session::{SLICE_MS, Session};
