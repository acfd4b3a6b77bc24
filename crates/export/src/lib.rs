//! Writes reports in other formats, one module a format. docs/exports.md says what each keeps.

mod crosstabs;
mod data;
mod definition;
mod document;
mod enclosures;
mod escape;
mod exporter;
mod folder;
mod headings;
mod invoice;
mod office;
mod omissions;
mod pdf;
mod png;
mod svg;
mod text;
mod values;

pub use definition::definition;
pub use enclosures::has_enclosures;
pub use escape::Escaped;
pub use exporter::{Exporter, Stop};
pub use folder::ZippedFolder;
pub use omissions::leaves_out_subreports;
pub use pdf::{EncodedPage, PageEncoder, PdfInfo, PdfWriter};
pub use svg::{data_address, font_rule, svg, svg_with_links};
