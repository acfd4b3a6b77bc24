//! The formats that keep a report's values and not its look.

mod columns;
mod grids;
mod lines;
mod rows;
mod sheet;
mod table;
mod xml;

use std::io;
use std::sync::Arc;

use beryl_engine::Results;
use beryl_model::{ExportFormat, ExportOptions};

use crate::exporter::{SectionWriter, Spool};
use columns::Columns;
use rows::Rows;

pub(crate) fn writer(
    results: &Arc<Results>,
    options: ExportOptions,
    out: Spool,
) -> io::Result<Box<dyn SectionWriter>> {
    let columns = |has_totals| {
        let columns = Columns::new(results, has_totals)?;
        // Programs find JSON's values by their keys.
        io::Result::Ok(match options.format {
            ExportFormat::Json => columns,
            _ => columns.translated(results.document_locale()),
        })
    };
    Ok(match options.format {
        ExportFormat::Xml => Box::new(xml::Xml::new(results.clone(), out)?),
        ExportFormat::XlsxData => {
            let columns = columns(!options.no_totals)?;
            Rows::boxed(
                results,
                sheet::DataSheet::new(results, &columns, options.formulas, out)?,
                columns,
            )
        }
        _ => {
            let columns = columns(false)?;
            Rows::boxed(results, lines::Lines::new(&columns, options, out)?, columns)
        }
    })
}

pub(crate) fn table_writer(
    results: &Arc<Results>,
    out: Spool,
) -> io::Result<Box<dyn SectionWriter>> {
    let columns = Columns::new(results, false)?;
    Ok(Rows::boxed(results, table::Typed::new(results, &columns, out), columns))
}
