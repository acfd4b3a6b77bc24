//! What a report reads and works out: its tables, fields, formulas, parameters and groups.

pub mod database;
pub mod groups;
pub mod parameters;
pub mod pools;
pub mod prompts;
