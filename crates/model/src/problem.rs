//! Something wrong with a report, and where to go to mend it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{FormulaPlace, ObjectId, Report, SectionId};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    pub severity: Severity,
    pub place: Place,
    /// The cause, as a sentence.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offer: Option<Box<Offer>>,
}

/// A change that the designer can make at a click.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Offer {
    pub mend: Mend,
    /// The subreport objects that lead to the report that it is for.
    pub within: Vec<ObjectId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mend {
    /// Makes the sums and averages of a field count it once for each value of a key.
    CountOnce { field: crate::FieldRef, key: Vec<crate::FieldRef> },
}

impl Mend {
    /// The words on its button.
    pub fn label(&self) -> String {
        match self {
            Mend::CountOnce { key, .. } => {
                let names: Vec<_> = key.iter().map(crate::FieldRef::label).collect();
                format!("Count once for each {}", names.join(" and "))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    Report,
    Table(String),
    /// A group's level, from 1.
    Group(usize),
    Sorts,
    EInvoice,
    Parameter(String),
    RunningTotal(String),
    Section(SectionId),
    Object(ObjectId),
    /// The span is in bytes of the formula's text.
    Formula(FormulaPlace, Option<Range<usize>>),
}

impl Problem {
    pub fn error(place: Place, message: impl Into<String>) -> Problem {
        Problem {
            severity: Severity::Error,
            place,
            message: message.into(),
            hint: None,
            offer: None,
        }
    }

    pub fn warning(place: Place, message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Warning, ..Problem::error(place, message) }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Problem {
        Problem { hint: Some(hint.into()), ..self }
    }

    pub fn with_mend(self, mend: Option<Mend>) -> Problem {
        Problem { offer: mend.map(|mend| Box::new(Offer { mend, within: Vec::new() })), ..self }
    }

    /// A subreport's problem, as the report that holds it lists it.
    pub fn held_by(mut self, subreport: ObjectId, message: String) -> Problem {
        if let Some(offer) = &mut self.offer {
            offer.within.insert(0, subreport);
        }
        Problem { place: Place::Object(subreport), message, ..self }
    }
}

impl Report {
    /// What `own` finds in the report and in its subreports. A subreport's are listed at its
    /// object.
    pub fn problems_throughout(&self, own: fn(&Report) -> Vec<Problem>) -> Vec<Problem> {
        let mut all = own(self);
        for (id, subreport) in self.subreports() {
            all.extend(subreport.report.problems_throughout(own).into_iter().map(|problem| {
                let message =
                    format!("{}: {}", problem.place.describe(&subreport.report), problem.message);
                problem.held_by(id, message)
            }));
        }
        all
    }
}

impl Place {
    /// For people: `{@Amount}, line 2, column 7`.
    pub fn describe(&self, report: &Report) -> String {
        match self {
            Place::Report => "Report".to_owned(),
            Place::Table(name) => format!("Table {name}"),
            Place::Group(level) => format!("Group #{level}"),
            Place::Parameter(name) => format!("Parameter {name}"),
            Place::RunningTotal(name) => format!("Running total {name}"),
            Place::Sorts => "Record sort".to_owned(),
            Place::EInvoice => "E-invoice".to_owned(),
            Place::Section(id) => report.section_name(*id),
            Place::Object(id) => report.object_name(*id),
            Place::Formula(place, span) => {
                let name = report.place_name(place);
                let before =
                    span.as_ref().and_then(|span| report.formula_at(place)?.text.get(..span.start));
                let Some(before) = before else { return name };
                let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
                format!("{name}, line {}, column {column}", before.matches('\n').count() + 1)
            }
        }
    }
}
