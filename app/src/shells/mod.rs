//! The two programs, each of which puts features together into a screen.

pub mod designer;
pub mod viewer;
