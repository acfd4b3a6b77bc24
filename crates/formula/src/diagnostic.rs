//! A fault in a formula's text, with its place and what to do about it.

use beryl_model::{FormulaPlace, Place, Problem, Severity};

/// Bytes of a formula's text.
pub type Span = std::ops::Range<usize>;

/// Boxed, so that the results that pass through the recursive parser and checker stay small.
pub(crate) type Checked<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    pub hint: String,
    pub fix: Option<Fix>,
}

/// An edit that mends what a diagnostic points out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub label: String,
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub(crate) fn error(
        span: &Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Box<Diagnostic> {
        let span = span.clone();
        let message = message.into();
        let hint = hint.into();
        Box::new(Diagnostic { severity: Severity::Error, span, message, hint, fix: None })
    }

    pub fn problem(&self, place: &FormulaPlace) -> Problem {
        Problem {
            offer: None,
            severity: self.severity,
            place: Place::Formula(place.clone(), Some(self.span.clone())),
            message: self.message.clone(),
            hint: Some(self.hint.clone()),
        }
    }
}

pub(crate) fn fail<T>(
    span: &Span,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Checked<T> {
    Err(Diagnostic::error(span, message, hint))
}

/// The line and column of a byte, both from 1.
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = text.get(..offset).unwrap_or(text);
    (
        before.matches('\n').count() + 1,
        before.chars().rev().take_while(|&letter| letter != '\n').count() + 1,
    )
}

/// The candidate that a misspelt name most likely meant.
pub(crate) fn nearest<S: AsRef<str>>(name: &str, candidates: impl Iterator<Item = S>) -> Option<S> {
    let name = name.to_lowercase();
    let allowed = (name.len() / 3).clamp(1, 3);
    candidates
        .filter(|candidate| {
            name.len() <= 200 && candidate.as_ref().len().abs_diff(name.len()) <= allowed
        })
        .map(|candidate| {
            (strsim::osa_distance(&name, &candidate.as_ref().to_lowercase()), candidate)
        })
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}
