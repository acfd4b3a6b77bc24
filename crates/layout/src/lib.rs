//! Lays the stream of sections out in pages. docs/engine.md has the rules.

mod band;
mod breaks;
mod cell;
mod columns;
mod compose;
mod conditions;
mod flow;
mod pager;
mod pages;
mod pictures;
mod plan;
mod sheet;
mod spans;
mod split;
mod text;
mod writing;

pub use pages::{MAX_PAGES, Pages, wanted_faces};
pub use pictures::Pictures;
