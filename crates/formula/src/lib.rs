//! Crystal's formula language, in both syntaxes.
//!
//! Text is parsed into one tree ([`syntax`]), checked against a report and turned into a
//! [`Program`] ([`ReportFormulas::compile`]), and run against a [`Host`]. One table ([`functions`])
//! describes every built-in.

mod check;
mod date_reading;
mod diagnostic;
pub mod edit;
mod error;
pub mod functions;
mod grain;
mod host;
mod invoice_terms;
pub mod limits;
mod missing;
mod null_trap;
mod order;
mod report;
mod resolve;
mod run;
pub mod spelling;
mod standalone;
pub mod syntax;
mod usage;
mod zone;

pub use check::LocaleUse;
pub use grain::Grain;

pub use diagnostic::{Diagnostic, Fix, Span, line_and_column};
pub use error::{RenameError, ResolveError};
pub use host::{Ask, Host, Setting, Side, State, Surroundings, Variables};
pub use missing::missing_functions;
pub use report::{ReportFormulas, Variable};
pub use resolve::{Resolved, wanted_kind};
pub use run::fault::{Fault, Frame, RunError};
pub use run::program::{EvalTime, Program};
pub use standalone::evaluate;
pub use zone::TimeZone;

/// The Dependency Checker: what is wrong in a report and its subreports, found without their data.
pub fn check(report: &beryl_model::Report) -> Vec<beryl_model::Problem> {
    report.problems_throughout(|report| ReportFormulas::compile(report).problems().to_vec())
}
