//! Office Open XML: the zip that Word's and Excel's files share, and Excel's parts.

mod codes;
mod live_totals;
mod package;
mod styles;
mod workbook;

pub(crate) use codes::{Size, has_code, number_code};
pub(crate) use live_totals::{LiveTotals, Source};
pub(crate) use package::{Links, Package, RELATIONS, hex, picture_shape};
pub(crate) use styles::CellStyle;
pub(crate) use workbook::{SheetSetup, Workbook};
