//! Layout, read as the text of each page.
#![cfg(test)]

mod breaks;
mod case;
mod columns;
mod copies;
mod crosstabs;
mod crystal;
mod formats;
mod growing;
mod languages;
mod late_totals;
mod maps;
mod options;
mod plots;
mod printing;
mod random;
mod reading;
mod spans;
mod stationery;
mod subreports;
mod text;
mod words;
