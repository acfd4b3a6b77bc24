//! Charts and maps in each export, read back by other programs. Python adds up the figures that
//! they should show.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::beryl;
use crate::exports::{office, python, words};
use crate::render::tool;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");

#[test]
fn a_chart_and_a_map_reach_every_export_with_the_right_totals() {
    let folder = TempDir::new().unwrap();
    let folder = folder.path();
    let sample = |name: &str| {
        serde_json::from_slice::<Value>(&fs::read(format!("{SAMPLES}/{name}.beryl")).unwrap())
            .unwrap()
    };
    let mut report = sample("sales-map");
    let mut charts = sample("chart-gallery");
    let sections = report["report_header"]["sections"].as_array_mut().unwrap();
    sections.truncate(2);
    sections.push(charts["report_header"]["sections"][4].take());
    fs::write(folder.join("a.beryl"), report.to_string()).unwrap();
    let data = format!("{SAMPLES}/data/sales.csv");
    for name in ["a.pdf", "a.svg", "a.html", "a.docx", "a.xlsx", "a.rtf"] {
        let run = beryl(folder, &["render", "a.beryl", "-o", name, "--data", &data]);
        assert_eq!((run.code, &*run.stderr), (0, ""), "{name}");
    }

    let line = "(D(r['Quantity']) * D(r['Unit Price']) * (1 - D(r['Discount']))).quantize(D('.01'), \
         'ROUND_HALF_UP')";
    let total = |key: &str, name: &str| {
        let rows = format!("csv.DictReader(open('{data}', encoding='utf-8'))");
        let sum = format!(
            "(lambda D: sum({line} for r in {rows} if r['{key}'] == \
             '{name}'))(__import__('decimal').Decimal)"
        );
        python(folder, &format!("format({sum}, ',.0f')")).as_str().unwrap().to_owned()
    };
    let tips =
        python(folder, "' '.join(it.text for it in ET.parse('a.svg').findall('.//{*}title'))");
    for tip in [
        format!("United States\nSales: ${}", total("Country", "USA")),
        format!("Tents\nSales: ${}", total("Category", "Tents")),
    ] {
        assert!(tips.as_str().unwrap().contains(&tip), "{tip}");
    }

    tool(folder, "qpdf", &["--check", "a.pdf"]);
    let text = words(folder, "a.pdf");
    assert!(
        text.contains("Boundaries: Natural Earth") && text.contains("Share of sales by category")
    );
    let pictures = |pdf: &str| {
        let listed = tool(folder, "pdfimages", &["-list", pdf]);
        listed.lines().filter(|line| line.split_whitespace().nth(2) == Some("image")).count()
    };
    assert_eq!(pictures("a.pdf"), 0, "they are vectors");
    assert_eq!(
        fs::read_to_string(folder.join("a.html")).unwrap().matches("Pie chart: Pie. ").count(),
        1
    );
    for kind in ["docx", "xlsx", "rtf"] {
        fs::rename(folder.join(format!("a.{kind}")), folder.join(format!("{kind}.{kind}")))
            .unwrap();
    }
    office(folder, "pdf", &["docx.docx", "xlsx.xlsx", "rtf.rtf"]);
    assert_eq!(["docx.pdf", "xlsx.pdf", "rtf.pdf"].map(pictures), [3; 3]);
}
