//! Compares an invoice's totals with those that its page prints, as a reader would: by their text.

use beryl_layout::Pages;
use beryl_model::{InvoiceTerm, Object, ObjectId, Place, Problem, Report, Severity, TermSource};
use beryl_value::Decimal;

use super::reading::as_decimal;
use super::sums::{Invoice, in_cents};
use super::{Outcome, hinted};

const HOW_SUMMED: &str =
    "The standard rounds each line to cents, and works out the VAT once for each rate.";

struct Total {
    term: InvoiceTerm,
    /// The standard's rule that gives it.
    rule: &'static str,
    amount: Decimal,
    /// Those that print its field.
    objects: Vec<ObjectId>,
    printings: Vec<Printing>,
}

struct Printing {
    text: String,
    /// `None` for a field inside a text.
    value: Option<Decimal>,
}

/// Without the marks that stand between thousands.
fn ungrouped(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let digits_from = |at: usize| letters[at..].iter().take_while(|it| it.is_ascii_digit()).count();
    let is_mark = |letter: char| letter.is_whitespace() || matches!(letter, '.' | ',' | '\'' | '’');
    // India groups by twos before the last three digits.
    let is_pair = |at: usize| digits_from(at + 1) == 2 && letters.get(at + 3) == Some(&letters[at]);
    let groups = |at: usize| {
        let follows_digit = at > 0 && letters[at - 1].is_ascii_digit();
        follows_digit && is_mark(letters[at]) && (digits_from(at + 1) == 3 || is_pair(at))
    };
    (0..letters.len()).filter(|at| !groups(*at)).map(|at| letters[at]).collect()
}

/// Whether a text has a number of this size in it, in whatever locale.
fn shows(text: &str, amount: Decimal) -> bool {
    let has_it = |text: &str| {
        let numbers = text.split(|it: char| !it.is_ascii_digit() && !matches!(it, '.' | ','));
        numbers
            .map(|number| format!("0{}", number.trim_end_matches(['.', ',']).replace(',', ".")))
            .any(|number| number.len() > 1 && number.parse() == Ok(amount.abs()))
    };
    has_it(text) || has_it(&ungrouped(text))
}

impl Total {
    /// A running total prints many times, and its last printing is the one that counts.
    fn check(&self, is_credit_note: bool) -> Outcome<()> {
        let Total { term, rule, amount, .. } = *self;
        let Some(last) = self.printings.last() else {
            let message = format!("The page does not print {term}, so it cannot be checked.");
            let hint = "Choose the field that prints it, outside any subreport.";
            return if amount.is_zero() { Ok(()) } else { Err(hinted(message, hint)) };
        };
        // A credit note's amounts are positive, however its page has them.
        let agrees = |value: Decimal| value == amount || is_credit_note && value == -amount;
        if let Some(value) = last.value.map(in_cents).filter(|value| !agrees(*value)) {
            let message = format!(
                "{term} is {value:.2} on the page, but {amount:.2} by the standard's sums ({rule})."
            );
            return Err(hinted(message, HOW_SUMMED));
        }
        let alike = self.printings.iter().filter(|it| it.value.is_some() && it.value == last.value);
        let is_wrong = |it: &&Printing| match it.value {
            Some(_) if amount.is_zero() && !it.text.contains(|it: char| it.is_ascii_digit()) => {
                false
            }
            _ => !shows(&it.text, amount),
        };
        match alike.chain([last]).find(is_wrong) {
            Some(Printing { text, value }) => {
                let message = format!("{term} is {amount:.2}, but the page prints “{text}”.");
                Err(hinted(message, if value.is_some() { "Print its cents." } else { HOW_SUMMED }))
            }
            None => Ok(()),
        }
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
    let mut sections = pages.sections(false);
    // Sections that are not measured need no face.
    while let Ok(Some(section)) = sections.advance() {
        for shown in
            section.objects().filter(|shown| matches!(shown.body, beryl_layout::Body::Text))
        {
            for total in totals.iter_mut().filter(|total| total.objects.contains(&shown.id)) {
                let text = shown.text.to_owned();
                total.printings.push(Printing { text, value: as_decimal(shown.value) });
            }
        }
    }
    totals.iter().try_for_each(|total| total.check(invoice.is_credit_note()))
}
