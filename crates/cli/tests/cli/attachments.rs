//! Files inside PDFs, as qpdf, Poppler and veraPDF find them.

use std::fs;

use serde_json::json;

use crate::beryl;
use crate::bursts::{folder, line};
use crate::render::tool;
use crate::validators::assert_conforms;

#[test]
fn each_file_of_a_burst_carries_the_fixed_files_and_only_its_own_records() {
    let terms = json!({ "file": { "media_type": "text/plain; x", "bytes": "UGF5IHByb21wdGx5" } });
    let attachments = json!([
        { "name": "Bedingungen für Åse.txt", "description": "Terms", "content": terms },
        { "name": "lines.csv", "content": { "export": "csv" } },
        { "name": "lines.xlsx", "content": { "export": "xlsx" } },
    ]);
    let more = json!({ "attachments": attachments, "details": line(&["{inv.Amount}"]) });
    let folder = folder(&[], more);
    let folder = folder.path();
    fs::write(folder.join("a.json"), "{}").unwrap();
    let burst = ["--burst", "-o", "{inv.Number}.pdf", "--archival", "--attach", "a.json"];
    assert_eq!(beryl(folder, &[&["render", "r.beryl"][..], &burst].concat()).stderr, "");
    let attached =
        |name: &str| tool(folder, "qpdf", &[&format!("--show-attachment={name}"), "1001.pdf"]);
    assert_eq!(attached("Bedingungen für Åse.txt"), "Pay promptly");
    assert!(attached("lines.csv").ends_with("Amount\r\n10\r\n15\r\n"), "{}", attached("lines.csv"));
    assert!(attached("lines.xlsx").starts_with("PK"));
    assert!(
        tool(folder, "qpdf", &["--list-attachments", "--verbose", "1001.pdf"])
            .contains("application/json")
    );
    assert_conforms(folder, "3b", &["1001.pdf"]);

    let count = |options: &[&str]| {
        let run = beryl(folder, &[&["render", "r.beryl", "-o", "b.pdf"], options].concat());
        assert_eq!(run.code, 0, "{}", run.stderr);
        tool(folder, "pdfdetach", &["-list", "b.pdf"]).lines().count() - 1
    };
    assert_eq!(count(&[]), 3);
    assert_eq!(count(&["--attachments=false"]), 0);
    assert_eq!(count(&["--attachments=false", "--attach", "a.json"]), 1);
}

#[test]
fn some_pages_do_not_carry_the_others_records() {
    let mut details = line(&["{inv.Amount}"]);
    details["sections"][0]["format"] = json!({ "new_page_before": true });
    let attachments = json!([{ "name": "lines.csv", "content": { "export": "csv" } }]);
    let folder = folder(&[], json!({ "attachments": attachments, "details": details }));
    let run = beryl(folder.path(), &["render", "r.beryl", "-o", "a.pdf", "--pages", "2"]);
    assert!(run.code == 0 && run.stderr.contains("lines.csv is left out"), "{}", run.stderr);
    assert_eq!(tool(folder.path(), "pdfdetach", &["-list", "a.pdf"]).trim(), "0 embedded files");
}

#[test]
fn an_attachment_that_cannot_go_in_stops_the_export() {
    let export =
        |name: &str, format: &str| json!({ "name": name, "content": { "export": format } });
    for (attachments, options, cause) in [
        (json!([export("../a.csv", "csv")]), &[][..], "no folder in it"),
        (json!([export("a.txt", "definition")]), &[], "cannot be attached"),
        (json!([export("INV.csv", "csv")]), &["--attach", "inv.csv"], "Two attachments are called"),
        (json!([]), &["--attach", "gone.txt"], "cannot read gone.txt"),
        (json!([]), &["--attach", "large.bin"], "up to 20 MB"),
        (json!([]), &["--e-invoice"], "the report is no e-invoice"),
    ] {
        let folder = folder(&["{inv.Amount}"], json!({ "attachments": attachments }));
        fs::File::create(folder.path().join("large.bin")).unwrap().set_len(21 << 20).unwrap();
        let run = beryl(folder.path(), &[&["render", "r.beryl", "-o", "a.pdf"], options].concat());
        assert!(run.code == 1 && run.stderr.contains(cause), "{}", run.stderr);
        assert!(!folder.path().join("a.pdf").exists());
    }
}
