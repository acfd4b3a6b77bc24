//! What a user does with a report, a folder for each job. `scripts/check-imports.js` has
//! their order.

pub mod commands;
pub mod database;
pub mod design;
pub mod experts;
pub mod explorer;
pub mod export;
pub mod folders;
pub mod hosting;
pub mod import;
pub mod inspector;
pub mod locking;
pub mod migration;
pub mod naming;
pub mod olap;
pub mod options;
pub mod parameters;
pub mod people;
pub mod preview;
pub mod repository;
pub mod sharing;
pub mod sign_in;
pub mod universes;
pub mod wizards;
pub mod workbench;
pub mod workshop;
