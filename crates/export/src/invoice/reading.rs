//! Reads an invoice's terms from the records of a run.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Node, Position, Results};
use beryl_model::{AreaKind, InvoicePart, InvoiceTerm, Place, TermKind, TermSource};
use beryl_model::{as_typed, read_typed, typed_example};
use beryl_value::{Date, Decimal, Kind, Value, decimal_from_f64};

use super::{Outcome, codes, fault, hinted, left_out};

/// Products and sums of numbers below this cannot overflow.
const LARGEST: i64 = 10_000_000_000_000;
const MOST_DECIMALS: u32 = 8;

#[derive(Clone, PartialEq)]
enum Entry {
    Text(String),
    Number(Decimal),
    Date(Date),
}

/// The terms that have a value.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Terms(BTreeMap<InvoiceTerm, Entry>);

pub(super) struct Read {
    pub head: Terms,
    pub lines: Vec<Terms>,
}

impl Terms {
    pub fn has(&self, term: InvoiceTerm) -> bool {
        self.0.contains_key(&term)
    }

    pub fn text(&self, term: InvoiceTerm) -> Option<&str> {
        if let Entry::Text(text) = self.0.get(&term)? { Some(text) } else { None }
    }

    pub fn number(&self, term: InvoiceTerm) -> Option<Decimal> {
        if let Entry::Number(number) = self.0.get(&term)? { Some(*number) } else { None }
    }

    pub fn negate(&mut self, terms: &[InvoiceTerm]) {
        for (_, entry) in self.0.iter_mut().filter(|(term, _)| terms.contains(term)) {
            if let Entry::Number(number) = entry {
                *number = (-*number).normalize();
            }
        }
    }

    pub fn date(&self, term: InvoiceTerm) -> Option<Date> {
        if let Entry::Date(date) = self.0.get(&term)? { Some(*date) } else { None }
    }
}

pub(super) fn as_decimal(value: &Value) -> Option<Decimal> {
    match value {
        Value::Currency(amount) => Some(*amount),
        Value::Number(number) => decimal_from_f64(*number),
        _ => None,
    }
}

/// `None` for a value that is null or blank.
fn entry(term: InvoiceTerm, value: &Value) -> Outcome<Option<Entry>> {
    let typed = as_typed(value).unwrap_or_default();
    let text = typed.trim_matches(|letter: char| letter.is_whitespace() || letter.is_control());
    if text.is_empty() {
        return Ok(None);
    }
    let unfit = |wanted: &str| fault(format!("{term} is “{text}”, and must be {wanted}."));
    // A fixed value is a text, whatever its term.
    let typed_as = |kind| match value {
        Value::String(_) => read_typed(text, kind).unwrap_or_default(),
        _ => value.clone(),
    };
    Ok(Some(match term.info().kind {
        TermKind::Text => Entry::Text(codes::coded(term, text).map_err(unfit)?),
        TermKind::Number => {
            let number = as_decimal(&typed_as(Kind::Number));
            let number = number.filter(|number| number.abs() < Decimal::from(LARGEST));
            let number =
                number.ok_or_else(|| unfit("a number such as 1234.50, of up to 13 digits"))?;
            Entry::Number(number.round_dp(MOST_DECIMALS).normalize())
        }
        TermKind::Date => match typed_as(Kind::Date) {
            Value::Date(date) => Entry::Date(date),
            Value::DateTime(moment) => Entry::Date(moment.date),
            _ => return Err(unfit(typed_example(Kind::Date))),
        },
    }))
}

struct Reader<'a> {
    results: &'a Arc<Results>,
    evaluator: Evaluator,
    cursor: Cursor,
}

impl Reader<'_> {
    fn terms(&mut self, record: u32, is_wanted: impl Fn(InvoiceTerm) -> bool) -> Outcome<Terms> {
        let position = Position { area: AreaKind::Details, record };
        let mut scope = self.evaluator.scope(position, &mut self.cursor);
        let mut terms = Terms::default();
        let sources = self.results.report().e_invoice.terms.iter();
        for (&term, source) in sources.filter(|(term, _)| is_wanted(**term)) {
            let value = match source {
                TermSource::Text(text) => text.as_str().into(),
                TermSource::Field(field) => {
                    let unknown = || fault(format!("{term} needs {field}, which has an error."));
                    let slot = self.results.slot(field).ok_or_else(unknown)?;
                    scope.value(slot).map_err(|error| {
                        scope.problem(&error, Place::EInvoice).map_or_else(unknown, Box::new)
                    })?
                }
            };
            let placed = |mut problem: Box<beryl_model::Problem>| {
                problem.message.extend(source.field().map(|_| scope.whereabouts()));
                problem
            };
            match entry(term, &value).map_err(placed)? {
                Some(entry) => drop(terms.0.insert(term, entry)),
                None if term.is_required() => {
                    return Err(placed(fault(format!(
                        "{term} is blank, and the standard needs it."
                    ))));
                }
                None => {}
            }
        }
        Ok(terms)
    }

    /// The numbers of two invoices, if the records are not all of one.
    fn two_invoices(&mut self, records: Range<u32>) -> Outcome<Option<[String; 2]>> {
        let mut number = |record| {
            let terms = self.terms(record, |term| term == InvoiceTerm::Number);
            terms.map(|terms| terms.text(InvoiceTerm::Number).unwrap_or_default().to_owned())
        };
        let first = number(records.start)?;
        for record in records {
            let other = number(record)?;
            if other != first {
                return Ok(Some([first, other]));
            }
        }
        Ok(None)
    }

    /// What all the records say alike.
    fn head(&mut self, records: Range<u32>) -> Outcome<Terms> {
        let is_of_head = |term: InvoiceTerm| {
            !matches!(term.info().part, InvoicePart::Lines | InvoicePart::Totals)
        };
        let head = self.terms(records.start, is_of_head)?;
        for record in records {
            let other = self.terms(record, is_of_head)?;
            let differs = |term: &&InvoiceTerm| other.0.get(*term) != head.0.get(*term);
            if let Some(term) = InvoiceTerm::ALL.iter().find(differs) {
                return Err(fault(format!("{term} differs between the invoice's records.")));
            }
        }
        Ok(head)
    }

    /// Neighbours with one line number are one line, so they must agree.
    fn lines(&mut self, records: Range<u32>) -> Outcome<Vec<Terms>> {
        let mut lines: Vec<Terms> = Vec::new();
        for record in records {
            let line = self.terms(record, |term| term.info().part == InvoicePart::Lines)?;
            let id = line.text(InvoiceTerm::LineId);
            match lines.last().zip(id).filter(|(last, _)| last.text(InvoiceTerm::LineId) == id) {
                Some((last, _)) if *last == line => {}
                Some((_, id)) => {
                    let message = format!("Two records have the line number {id}, but differ.");
                    return Err(hinted(
                        message,
                        "Give each line its own, or use a group's totals.",
                    ));
                }
                None => lines.push(line),
            }
        }
        Ok(lines)
    }
}

pub(super) fn read(results: &Arc<Results>) -> Outcome<Read> {
    if let Some(term) = results.report().e_invoice.lacks().next() {
        let message = format!("Nothing gives {term}, which the standard needs.");
        return Err(hinted(message, "Choose a field for it in the E-Invoice Expert."));
    }
    let whole = results.tree().span(Node::ROOT);
    let records = results.drill().map_or(whole.clone(), |group| results.tree().span(group));
    if records.is_empty() {
        return Err(left_out("the report has no records", "An invoice needs a line."));
    }
    let evaluator = Evaluator::new(results.clone());
    let mut reader = Reader { results, evaluator, cursor: Cursor::start(results) };
    if let Some([one, other]) = reader.two_invoices(records.clone())? {
        let why = format!("it holds several invoices, such as {one} and {other}");
        return Err(left_out(&why, "Make a file for each."));
    }
    for neighbour in [records.start.wrapping_sub(1), records.end] {
        let both = neighbour.min(records.start)..neighbour.max(records.start).saturating_add(1);
        if whole.contains(&neighbour) && reader.two_invoices(both)?.is_none() {
            return Err(left_out("it holds only a part of an invoice", "Export the whole of it."));
        }
    }
    Ok(Read { head: reader.head(records.clone())?, lines: reader.lines(records)? })
}
