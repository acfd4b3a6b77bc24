//! Larkspur Outfitters, an invented wholesaler of outdoor gear. One seed always gives the same
//! company.

mod catalogue;
mod files;
mod ledger;
mod people;
mod places;
mod random;
mod trade;

pub use files::files;
