//! What an import could not carry over as it was, and where.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    pub loss: Loss,
    /// Such as `Subreport Orders, Details b, Graph1`. Objects have the names that Crystal shows.
    pub place: String,
    /// A sentence.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Loss {
    LeftOut,
    Approximated,
}

impl Loss {
    pub fn label(self) -> &'static str {
        match self {
            Loss::LeftOut => "left out",
            Loss::Approximated => "approximated",
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}: {}", self.loss.label(), self.place, self.message)
    }
}

/// Gathers the notes of one report.
#[derive(Default)]
pub(crate) struct Notes {
    pub all: Vec<Note>,
    /// What is being read.
    place: String,
}

impl Notes {
    pub fn at(&mut self, place: impl Into<String>) -> &mut Notes {
        self.place = place.into();
        self
    }

    pub fn left_out(&mut self, message: impl Into<String>) {
        self.add(Loss::LeftOut, message.into());
    }

    pub fn approximated(&mut self, message: impl Into<String>) {
        self.add(Loss::Approximated, message.into());
    }

    fn add(&mut self, loss: Loss, message: String) {
        let note = Note { loss, place: self.place.clone(), message };
        if self.all.last() != Some(&note) {
            self.all.push(note);
        }
    }
}
