//! Writes one invoice of the sample company as a PDF. From the root of the checkout:
//!
//! ```sh
//! cargo run -p beryl --example invoice -- 10002 invoice.pdf
//! ```

use std::error::Error;
use std::path::Path;

use beryl::{ExportFormat, Report};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");

pub fn write_invoice(order: &str, output: &Path) -> Result<(), Box<dyn Error>> {
    let mut report = Report::open(format!("{SAMPLES}/invoice.beryl"))?;
    report.read_table("order_lines", format!("{SAMPLES}/data/order_lines.csv"))?;
    report.set_parameter("Order", [order])?;
    let export = report.export(ExportFormat::Pdf)?;
    std::fs::write(output, export.bytes)?;

    for warning in export.warnings {
        eprintln!("warning: {warning}");
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [order, output] = &arguments[..] else {
        return Err("give an order's number and a file, such as: 10002 invoice.pdf".into());
    };
    write_invoice(order, Path::new(output))
}
