//! Opens a banded report, gives it data and parameters, and exports it.
//!
//! ```no_run
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let mut report = beryl::Report::open("samples/invoice.beryl")?;
//! report.read_table("order_lines", "samples/data/order_lines.csv")?;
//! report.set_parameter("Order", ["10002"])?;
//! let export = report.export(beryl::ExportFormat::Pdf)?;
//! std::fs::write("invoice.pdf", export.bytes)?;
//! # Ok(())
//! # }
//! ```
//!
//! A report that has an error is not exported. What was only guessed or left out comes back in
//! [`Export::warnings`], and should be shown to someone.
//!
//! # Features
//!
//! Both are on by default.
//!
//! - `native`: [`Report`], with the fonts and maps inside the program, files and the clock.
//! - `threads`: draws the pages of a PDF on every core. The bytes are the same without it.

#![warn(missing_docs)]

#[cfg(feature = "native")]
mod error;
#[doc(hidden)]
pub mod host;
mod options;
mod problem;
#[cfg(feature = "native")]
mod report;

pub use beryl_model::{ExportFormat, Separator, Severity};
#[cfg(feature = "native")]
pub use error::Error;
pub use options::ExportOptions;
pub use problem::Problem;
#[cfg(feature = "native")]
pub use report::{Export, Report};
