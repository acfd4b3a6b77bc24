//! `beryl new`, and the samples.

use std::fs;

use tempfile::TempDir;

use crate::beryl;
use crate::render::pdf_text;

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let rows = "region,item,net_amount\nWest,Bolt,9999999.99\nEast,Gear,0.10\nWest,Cog,9999999.99\nEast,Nut,0.20\n";
    fs::write(folder.path().join("stock.csv"), rows).unwrap();
    folder
}

#[test]
fn a_new_report_renders_with_its_groups_and_totals_after_its_folder_moves() {
    let first = folder();
    let second = TempDir::new().unwrap();
    let made = beryl(
        first.path(),
        &["new", "stock.csv", "-o", "stock.beryl", "--group", "region", "--sum", "net_amount"],
    );
    assert_eq!(made.code, 0, "{}", made.stderr);
    fs::rename(first.path(), second.path().join("moved")).unwrap();
    let rendered = beryl(second.path(), &["render", "moved/stock.beryl", "-o", "out.pdf"]);
    assert!(rendered.code == 0 && !rendered.stderr.contains("warning"), "{}", rendered.stderr);
    let body = "Item Net Amount East Gear 0.10 Nut 0.20 Total East 0.30 West Bolt 9,999,999.99 Cog \
         9,999,999.99 Total West 19,999,999.98 Grand total 20,000,000.28";
    assert!(pdf_text(second.path()).contains(body), "{}", pdf_text(second.path()));
}

#[test]
fn a_berylz_report_needs_no_data_file() {
    let folder = folder();
    assert_eq!(beryl(folder.path(), &["new", "stock.csv", "-o", "stock.berylz"]).code, 0);
    fs::remove_file(folder.path().join("stock.csv")).unwrap();
    assert_eq!(beryl(folder.path(), &["render", "stock.berylz", "-o", "out.pdf"]).code, 0);
    assert!(pdf_text(folder.path()).contains("East Nut 0.20"));
}

#[test]
fn a_bad_request_names_its_cause_and_writes_nothing() {
    let folder = folder();
    let before = fs::read(folder.path().join("stock.csv")).unwrap();
    for (arguments, cause) in [
        (&["stock.csv", "-o", "x.beryl", "--group", "zone"][..], "no field “zone”"),
        (&["stock.csv", "-o", "x.beryl", "--sum", "item"], "needs a Number"),
        (&["missing.csv", "-o", "x.beryl"], "missing.csv"),
        (&["stock.csv", "-o", "stock.csv"], "is the data file"),
    ] {
        let run = beryl(folder.path(), &[&["new"], arguments].concat());
        assert!(run.code == 1 && run.stderr.contains(cause), "{}", run.stderr);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read(folder.path().join("stock.csv")).unwrap(), before);
}

#[test]
fn every_sample_renders_without_a_warning() {
    let folder = TempDir::new().unwrap();
    let paths = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let samples: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "beryl"))
        .collect();
    assert!(samples.len() >= 4);
    for sample in samples {
        // A file of several invoices has no XML.
        let arguments = ["render", sample.to_str().unwrap(), "-o", "out.pdf", "--e-invoice=false"];
        let run = beryl(folder.path(), &arguments);
        assert!(run.code == 0 && !run.stderr.contains("warning"), "{}", run.stderr);
        assert!(pdf_text(folder.path()).split(' ').count() > 50, "{}", sample.display());
    }
}
