//! An error or a warning about a report, with its place in words.

use std::fmt;

use beryl_model::Severity;

/// Something that is wrong with a report or its data, or that may be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// An error stops the export, and a warning does not.
    pub severity: Severity,
    /// Where it is, such as a formula, an object or a data file.
    pub place: String,
    /// The cause, as a sentence.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Problem {
    pub(crate) fn new(problem: &beryl_model::Problem, report: &beryl_model::Report) -> Problem {
        Problem {
            severity: problem.severity,
            place: problem.place.describe(report),
            message: problem.message.clone(),
            hint: problem.hint.clone(),
        }
    }

    /// Whether it stops the export.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}
