//! The open reports, and all that keeps them: their workers, their storage and the server's
//! folders. It opens dialogs by name, and knows none of their views.

mod app;
mod data_sets;
pub mod dialogs;
pub mod doc;
pub mod folders;
pub mod hosting;
mod importing;
mod migrating;
mod opening;
mod options;
pub mod projects;
mod samples;
mod source;
mod switching;

pub use app::{App, Template};
pub use importing::{DataFile, Import};
use opening::is_tentative;
pub use options::Options;
pub use samples::SAMPLES;
pub use source::{ReportSource, print_for_reader};
pub use switching::{MOST_OPEN, REPORT_ROUTE};
