//! Keeps a report's formulas compiled from one run, or one printing of a subreport, to the next.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use beryl_formula::ReportFormulas;
use beryl_model::{ObjectId, Report};

/// For the runs of one definition, which may differ only in their data and their parameters'
/// values. A clone shares what has been compiled.
#[derive(Clone, Default)]
pub struct Compiled {
    /// Of the subreport that is running.
    path: Vec<ObjectId>,
    known: Arc<Mutex<HashMap<Variant, Arc<ReportFormulas>>>>,
}

/// The ways in which the engine compiles one report of a file.
#[derive(PartialEq, Eq, Hash)]
struct Variant {
    path: Vec<ObjectId>,
    linked: Vec<String>,
    /// A subreport that runs once for all of its printings has its links taken out of this.
    selection: Option<String>,
}

impl Compiled {
    pub(crate) fn is_of_main_report(&self) -> bool {
        self.path.is_empty()
    }

    pub(crate) fn within(&self, subreport: ObjectId) -> Compiled {
        Compiled { path: [&self.path[..], &[subreport]].concat(), known: self.known.clone() }
    }

    /// `linked` are the parameters that have no value until the subreport prints.
    pub(crate) fn formulas(&self, report: &Report, linked: Vec<String>) -> Arc<ReportFormulas> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let selection = report.record_selection.as_ref().map(|formula| formula.text.clone());
        let variant = Variant { path: self.path.clone(), linked, selection };
        if let Some(formulas) = known().get(&variant) {
            return formulas.clone();
        }
        let formulas = Arc::new(ReportFormulas::compile_linked(report, variant.linked.clone()));
        if !formulas.holds_entries() {
            known().insert(variant, formulas.clone());
        }
        formulas
    }
}
