//! The XML of a Factur-X invoice at the EN 16931 profile: its terms are read from the records, its
//! totals are worked out as the standard says, and those are compared with the page's.

mod codes;
mod figures;
mod printed;
mod reading;
mod sums;
mod xml;

use beryl_layout::Pages;
use beryl_model::{Place, Problem};

pub(crate) use printed::illegible_total;

/// Why there is no XML. A warning lets the PDF be written without it.
type Outcome<T> = Result<T, Box<Problem>>;

fn fault(message: String) -> Box<Problem> {
    Box::new(Problem::error(Place::EInvoice, message))
}

fn hinted(message: String, hint: &str) -> Box<Problem> {
    Box::new(fault(message).with_hint(hint))
}

fn left_out(why: &str, hint: &str) -> Box<Problem> {
    let message = format!("The PDF has no XML, because {why}.");
    Box::new(Problem::warning(Place::EInvoice, message).with_hint(hint))
}

#[inline(never)]
pub(crate) fn make(pages: &Pages, has_all_pages: bool) -> Outcome<String> {
    if !has_all_pages {
        return Err(left_out("it has only some of the pages", "Export them all."));
    }
    let invoice = sums::Invoice::new(reading::read(pages.results())?)?;
    printed::compare(pages, &invoice)?;
    Ok(xml::write(&invoice))
}
