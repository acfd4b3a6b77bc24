//! `beryl render --burst`. The PDFs are read by Poppler.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::render::tool;
use crate::{Run, beryl};

const ROWS: &str = "Number,Customer,Day,Amount
1002,Birch,2025-02-01,40
1001,A/B,2025-01-31,10
1001,A/B,2025-01-31,15
1003,a/b,2025-01-15,0
";

pub fn line(fields: &[&str]) -> Value {
    let object = |(at, field): (usize, &&str)| json!({ "content": { "field": field }, "bounds": { "left": at * 2400, "top": 0, "width": 2300, "height": 270 } });
    json!({ "sections": [{ "height": 270, "objects": fields.iter().enumerate().map(object).collect::<Vec<_>>() }] })
}

pub fn folder(printed: &[&str], more: Value) -> TempDir {
    let fields =
        [("Number", "number"), ("Customer", "string"), ("Day", "date"), ("Amount", "number")];
    let fields = fields.map(|(name, kind)| json!({ "name": name, "type": kind }));
    let mut report = json!({
        "format": 1,
        "tables": [{ "name": "inv", "source": { "file": { "path": "inv.csv" } }, "fields": fields }],
        "formulas": [{ "name": "Rate", "formula": { "text": "WhilePrintingRecords; 1 / {inv.Amount}" } }],
        "groups": [{ "field": "{inv.Number}", "footer": line(printed) }],
    });
    report.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("inv.csv"), ROWS).unwrap();
    fs::write(folder.path().join("r.beryl"), report.to_string()).unwrap();
    folder
}

fn burst(folder: &TempDir, output: &str) -> Run {
    beryl(folder.path(), &["render", "r.beryl", "--burst", "-o", output])
}

fn words(folder: &TempDir, file: &str) -> String {
    tool(folder.path(), "pdftotext", &["-layout", file, "-"])
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_group_is_a_file_named_by_fields_that_need_not_print() {
    let folder = folder(&["Sum({inv.Amount}, group 1)"], json!({}));
    let run = burst(&folder, "out/{inv.Number}.pdf");
    assert_eq!(
        (run.code, &*run.stdout, &*run.stderr),
        (0, "out/1001.pdf\nout/1002.pdf\nout/1003.pdf\n", "")
    );
    assert_eq!(
        ["out/1001.pdf", "out/1002.pdf"].map(|file| words(&folder, file)),
        ["25.00", "40.00"]
    );

    let run = burst(&folder, "by/{inv.Day:yyyy-MM}/{inv.Customer}.pdf");
    assert_eq!(run.stdout, "by/2025-01/A_B.pdf\nby/2025-02/Birch.pdf\nby/2025-01/a_b (2).pdf\n");
    assert!(run.stderr.contains("would share a name"));
}

#[test]
fn each_file_has_its_own_copies_and_watermark() {
    let more = json!({ "copies": { "labels": ["Original", "Copy"] }, "stationery": { "watermark": { "text": "PAID", "angle": 0 } } });
    let folder = folder(&["Sum({inv.Amount}, group 1)", "CopyLabel"], more);
    assert_eq!(burst(&folder, "{number}.pdf").code, 0);
    assert_eq!(words(&folder, "2.pdf"), "40.00 Original PAID 40.00 Copy PAID");
}

#[test]
fn a_group_that_fails_is_named_and_leaves_the_others_and_its_old_file() {
    let folder = folder(&["{@Rate}"], json!({}));
    fs::write(folder.path().join("1003.pdf"), "last month's").unwrap();
    let run = burst(&folder, "{inv.Number}.pdf");
    assert_eq!((run.code, &*run.stdout), (1, "1001.pdf\n1002.pdf\n"));
    assert!(
        run.stderr.starts_with("error: 1003.pdf: ") && run.stderr.contains("1 of 3 files"),
        "{}",
        run.stderr
    );
    assert_eq!(fs::read_to_string(folder.path().join("1003.pdf")).unwrap(), "last month's");
}

#[test]
fn a_name_that_cannot_be_filled_writes_nothing() {
    let folder = folder(&["{inv.Amount}"], json!({}));
    for (output, cause) in [
        ("out/all.pdf", "needs a placeholder"),
        ("out/{inv.Invoice}.pdf", "{inv.Invoice} is no field"),
        ("out/{group}/../../x.pdf", "stay in their folder"),
    ] {
        let run = burst(&folder, output);
        assert!(run.code == 1 && run.stderr.contains(cause), "{}", run.stderr);
    }
    assert!(!folder.path().join("out").exists());
}
