//! Checks that the fields which an e-invoice names can give its terms.

use beryl_model::{FieldRef, InvoiceTerm, Place, Problem, Report};

use crate::{EvalTime, ReportFormulas};

impl ReportFormulas {
    /// Why a field cannot give a term, if it cannot.
    pub fn term_misfit(
        &self,
        report: &Report,
        term: InvoiceTerm,
        field: &FieldRef,
    ) -> Option<String> {
        let resolved = match self.resolve(report, field) {
            Ok(resolved) => resolved,
            Err(cause) => return Some(cause.to_string()),
        };
        let needs_pages = match &resolved.field {
            FieldRef::Summary(summary) => summary.needs_layout(),
            FieldRef::GroupName(_) => false,
            field => resolved.time == EvalTime::WhilePrinting && !self.is_on_totals(field),
        };
        if !term.takes(resolved.kind) {
            Some(format!("{field} is of the wrong type."))
        } else if needs_pages && !term.is_total() {
            Some(format!("{field} is only known as the pages print."))
        } else {
            None
        }
    }

    pub(crate) fn invoice_problems(&self, report: &Report) -> impl Iterator<Item = Problem> {
        let lacking = report.e_invoice.lacks().next().filter(|_| !report.e_invoice.is_empty());
        let lacking = lacking.map(|term| {
            let message = format!("Nothing gives {term} yet, so no e-invoice can be exported.");
            Problem::warning(Place::EInvoice, message)
        });
        let misfits = report.e_invoice.terms.iter().filter_map(move |(term, source)| {
            let why = self.term_misfit(report, *term, source.field()?)?;
            Some(Problem::error(Place::EInvoice, format!("{term} has no value. {why}")))
        });
        misfits.chain(lacking)
    }
}
