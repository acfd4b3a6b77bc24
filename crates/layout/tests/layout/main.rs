//! Layout, read as the text of each page.
#![cfg(test)]

mod breaks;
mod case;
mod formats;
mod growing;
mod printing;
mod random;
