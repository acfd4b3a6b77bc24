//! The OLAP Expert.

mod dimensions;
mod expert;
mod keys;
mod members;

pub use expert::expert;
