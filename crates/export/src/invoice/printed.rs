//! Compares an invoice's totals with those that its page prints, as a reader would: by their text.

use beryl_layout::Pages;
use beryl_model::{
    AreaKind, InvoiceTerm, Object, ObjectId, Place, Problem, Report, Severity, TermSource,
};
use beryl_value::Decimal;

use super::reading::as_decimal;
use super::sums::{Invoice, in_cents};
use super::{Outcome, figures, hinted};

const HOW_SUMMED: &str =
    "The standard rounds each line to cents, and works out the VAT once for each rate.";

struct Total {
    term: InvoiceTerm,
    /// The standard's rule that gives it.
    rule: &'static str,
    amount: Decimal,
    /// Those that print its field.
    objects: Vec<ObjectId>,
    /// The last of each object, in the order of the page.
    printings: Vec<Printing>,
}

struct Printing {
    object: ObjectId,
    area: AreaKind,
    text: String,
    /// `None` for a field inside a text, or one that a formula gives another text.
    value: Option<Decimal>,
}

impl Printing {
    fn check(&self, total: &Total, invoice: &Invoice) -> Outcome<()> {
        let Total { term, amount, .. } = *total;
        let Printing { text, value, .. } = self;
        let currency = invoice.head.text(InvoiceTerm::Currency).unwrap_or_default();
        let is_field = value.is_some();
        let has_sign = is_field && !amount.is_zero() && !invoice.is_credit_note();
        let hint = if is_field && amount.is_zero() && !text.contains(|it: char| it.is_ascii_digit())
        {
            return Ok(());
        } else if !figures::shows(text, amount) {
            if is_field { "Print its cents." } else { HOW_SUMMED }
        } else if has_sign && figures::is_negative(text) != amount.is_sign_negative() {
            "Print its own sign."
        } else if figures::has_other_currency(text, currency) {
            "Give the field that currency's symbol, or the invoice the page's currency."
        } else {
            return Ok(());
        };
        Err(hinted(
            format!("{term} is {amount:.2} {currency}, but the page prints “{text}”."),
            hint,
        ))
    }
}

impl Total {
    /// A running total or a variable has other values before its last printing.
    fn check(&self, invoice: &Invoice) -> Outcome<()> {
        let Total { term, rule, amount, .. } = *self;
        let Some((last, earlier)) = self.printings.split_last() else {
            let message = format!("The page does not print {term}, so it cannot be checked.");
            let hint = "Choose the field that prints it, outside any subreport.";
            return if amount.is_zero() { Ok(()) } else { Err(hinted(message, hint)) };
        };
        // A credit note's amounts are positive, however its page has them.
        let differs =
            |value: &Decimal| *value != amount && !(invoice.is_credit_note() && *value == -amount);
        if let Some(value) = last.value.map(in_cents).filter(differs) {
            let message = format!(
                "{term} is {value:.2} on the page, but {amount:.2} by the standard's sums ({rule})."
            );
            return Err(hinted(message, HOW_SUMMED));
        }
        let is_final = |it: &&Printing| {
            it.value.is_none_or(|value| in_cents(value).abs() == amount.abs())
                && it.area != AreaKind::PageHeader
        };
        earlier.iter().filter(is_final).chain([last]).try_for_each(|it| it.check(self, invoice))
    }
}

fn printers(report: &Report, source: &TermSource) -> impl Iterator<Item = ObjectId> {
    let prints = |object: &&Object| source.field().is_some_and(|it| object.fields().contains(&it));
    report.objects().filter(prints).map(|object| object.id)
}

/// Once the pages are drawn: an error if a total is cut short there, or prints as ###.
pub(crate) fn illegible_total(pages: &Pages) -> Option<Problem> {
    let report = pages.results().report();
    let mut totals = report.e_invoice.terms.iter().filter(|(term, _)| term.is_total());
    totals.find_map(|(term, source)| {
        let places: Vec<Place> = printers(report, source).map(Place::Object).collect();
        let own = pages.problems().find(|problem| places.contains(&problem.place))?;
        let message = format!("{term} may not be read on the page. {}", own.message);
        Some(Problem { severity: Severity::Error, message, ..own.clone() })
    })
}

pub(super) fn compare(pages: &Pages, invoice: &Invoice) -> Outcome<()> {
    let report = pages.results().report();
    let total = |(term, rule, amount)| {
        let objects = printers(report, report.e_invoice.terms.get(&term)?).collect();
        Some(Total { term, rule, amount, objects, printings: Vec::new() })
    };
    let totals = [
        (InvoiceTerm::LineTotal, "BR-CO-10", invoice.line_total()),
        (InvoiceTerm::NetTotal, "BR-CO-13", invoice.net()),
        (InvoiceTerm::VatTotal, "BR-CO-14", invoice.vat()),
        (InvoiceTerm::GrossTotal, "BR-CO-15", invoice.gross()),
        (InvoiceTerm::AmountDue, "BR-CO-16", invoice.due()),
    ];
    let mut totals: Vec<Total> = totals.into_iter().filter_map(total).collect();
    if invoice.due() != invoice.gross()
        && !report.e_invoice.terms.contains_key(&InvoiceTerm::AmountDue)
    {
        let message = format!(
            "Something is paid already, so the page must print {}.",
            InvoiceTerm::AmountDue
        );
        return Err(hinted(message, "Choose its field in the E-Invoice Expert."));
    }
    let mut sections = pages.sections(false);
    // Sections that are not measured need no face.
    while let Ok(Some(section)) = sections.advance() {
        for shown in
            section.objects().filter(|shown| matches!(shown.body, beryl_layout::Body::Text))
        {
            for total in totals.iter_mut().filter(|total| total.objects.contains(&shown.id)) {
                total.printings.retain(|earlier| earlier.object != shown.id);
                total.printings.push(Printing {
                    object: shown.id,
                    area: section.position.area,
                    text: shown.text.to_owned(),
                    value: as_decimal(shown.value),
                });
            }
        }
    }
    totals.iter().try_for_each(|total| total.check(invoice))
}
