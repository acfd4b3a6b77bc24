//! An error while running, with the calls that led to it.

use std::fmt;

use beryl_model::{FormulaPlace, Place, Problem};

use crate::Span;

/// Boxed, so that a result is no larger than a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunError(pub Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub message: String,
    pub hint: Option<String>,
    /// The innermost first.
    pub frames: Vec<Frame>,
}

/// A formula or custom function that was running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub place: FormulaPlace,
    pub span: Span,
    /// Each variable's scope and name, and its value as a formula would spell it.
    pub variables: Vec<(String, String)>,
}

pub(crate) type Ran<T> = Result<T, RunError>;

impl RunError {
    pub fn new(message: impl Into<String>) -> RunError {
        RunError(Box::new(Fault { message: message.into(), hint: None, frames: Vec::new() }))
    }

    #[cold]
    pub(crate) fn hinted(message: impl Into<String>, hint: impl Into<String>) -> RunError {
        RunError(Box::new(Fault {
            message: message.into(),
            hint: Some(hint.into()),
            frames: Vec::new(),
        }))
    }

    /// Placed where the error began.
    pub fn problem(&self) -> Problem {
        let first = self.0.frames.first();
        let place = first.map_or(Place::Report, |frame| {
            Place::Formula(frame.place.clone(), Some(frame.span.clone()))
        });
        Problem { hint: self.0.hint.clone(), ..Problem::error(place, self.0.message.clone()) }
    }
}

pub(crate) fn fault<T>(message: impl Into<String>, hint: impl Into<String>) -> Ran<T> {
    Err(RunError::hinted(message, hint))
}

/// For a value that is not of the type that was checked, as when the data no longer matches the
/// report.
#[cold]
pub(crate) fn mistyped() -> RunError {
    RunError::hinted(
        "A value is not of the type that the report expects.",
        "Check the field types against the data.",
    )
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for RunError {}
