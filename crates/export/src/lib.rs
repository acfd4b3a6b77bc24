//! Writes pages in other formats, one module a format.

mod pdf;
mod svg;

pub use pdf::{EncodedPage, PageEncoder, PdfInfo, PdfWriter};
pub use svg::svg;

/// Whether a link leads to the web or to e-mail. Any other, such as a script or a local file, is left out.
fn is_safe_link(address: &str) -> bool {
    let begins = |scheme: &&str| address.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme));
    ["http://", "https://", "mailto:"].iter().any(begins)
}
