//! The sample reports. One that is only looked at is not stored, so its id names the sample.

use beryl_saving::LocalReport;
use leptos::prelude::*;

use super::App;
use super::doc::{Opened, View};
use crate::browser::reading::load_sample;
use crate::browser::storage;

/// The file's name in `samples/`, a title, and what the report shows.
pub type Sample = (&'static str, &'static str, &'static str);

pub const SAMPLES: &[Sample] = &[
    ("customer-list", "Customer List", "Selected, grouped and sorted"),
    ("sales-by-region", "Sales by Region", "Two levels of groups, with subtotals"),
    ("annual-review", "Annual Review", "Headline figures, charts and a table"),
    ("invoice", "Single Invoice", "Four linked tables and a parameter"),
    ("invoices", "Invoices", "A page for each order, with formulas"),
    ("letterhead-invoice", "Letterhead Invoice", "Stationery, copies, and totals carried forward"),
    ("e-invoice", "E-Invoice", "Factur-X, and each invoice in its buyer's language"),
    ("profit-and-loss", "Profit and Loss", "Totals of totals, for this year and last"),
    ("catalogue", "Catalogue", "A table of contents, and styles"),
    ("top-customers", "Top Customers", "Top N, parameters and drill-down"),
    ("sales-crosstab", "Sales Crosstab", "Shares, a top N, and a calculated column"),
    ("olap-sales", "OLAP Sales", "A grid of a cube, with its chart"),
    ("chart-gallery", "Chart Gallery", "Every type of chart"),
    ("sales-map", "Sales Map", "Countries and states, five ways"),
    ("customer-statements", "Customer Statements", "A subreport with a running balance"),
    ("org-chart", "Organisation Chart", "A hierarchy, with totals across it"),
    ("price-list", "Price List", "Formats that follow the data"),
    ("form-letter", "Form Letter", "Styled paragraphs with embedded fields"),
    ("mailing-labels", "Mailing Labels", "Thirty to a sheet, in three columns"),
    ("shipping-labels", "Shipping Labels", "Five kinds of barcode, with no font"),
    ("multilingual", "Multilingual", "Ten languages, in both directions"),
];

/// The sample that a report with this id began as.
pub(super) fn sample_of(id: &str) -> Option<Sample> {
    let (name, _) = id.strip_prefix("sample-")?.split_once('.')?;
    SAMPLES.iter().copied().find(|(other, ..)| *other == name)
}

impl App {
    pub fn open_sample(self, sample: Sample) {
        let (name, title, _) = sample;
        let is_untouched = |id: &String| sample_of(id) == Some(sample);
        let unstored = self.docs.get_untracked().into_iter().filter(|doc| !doc.is_stored());
        let open = unstored.map(|doc| doc.id()).find(is_untouched);
        if let Some(id) = open {
            return self.open_stored(id);
        }
        self.open(title.to_owned(), async move |worker| {
            let report = load_sample(worker, name).await?;
            let entry = storage::new_entry(title);
            let entry = LocalReport { id: format!("sample-{name}.{}", entry.id), ..entry };
            Ok(Opened { entry, report, data: worker.saved_data().await?, view: View::Preview })
        });
    }
}
