//! The reader, on files that the tests write. `scripts/rpt-files.py` tries it on files that Crystal wrote.
#![allow(clippy::unwrap_used, clippy::panic)]

mod damage;
mod reading;
mod sample;
mod writer;
