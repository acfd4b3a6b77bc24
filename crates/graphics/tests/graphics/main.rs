//! Charts and maps, drawn into the display list.
#![cfg(test)]

mod charts;
mod figure;
mod maps;
mod random;
