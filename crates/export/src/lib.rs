//! Writes pages in other formats, one module a format.

mod pdf;
mod svg;

pub use pdf::{EncodedPage, PageEncoder, PdfInfo, PdfWriter};
pub use svg::svg;
