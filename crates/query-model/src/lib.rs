//! Queries and universes as data, in no dialect, and the frames in which their rows travel.

pub mod frames;
pub mod query;
pub mod universe;
