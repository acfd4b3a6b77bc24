//! Lays the stream of sections out in pages. docs/engine.md has the rules.

mod band;
mod barcode;
mod breaks;
mod cell;
mod columns;
mod compose;
mod conditions;
mod contents;
mod crosstab;
mod endings;
mod fitting;
mod flow;
mod markup;
mod pager;
mod pages;
mod pictures;
mod plan;
mod plot;
mod printing;
mod sections;
mod several;
mod sheet;
mod spans;
mod split;
mod styled;
mod subreport;
mod text;
mod typefaces;
mod widths;
mod writing;

pub use crosstab::{Table, TableCell};
pub use pages::{MAX_PAGES, Pages, Probe, wanted_faces};
pub use pictures::Pictures;
pub use plot::match_regions;
pub use sections::{Body, Printed, Sections, Shown};
pub use writing::NEARLY_ZERO;
