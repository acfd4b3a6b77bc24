//! The e-invoice in three languages, as Poppler and LibreOffice read it, and its translations as
//! gettext's tools do.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::exports::{office, python, table, words};
use crate::render::tool;
use crate::{Run, beryl};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");

/// Holds the sample as `r.beryl`, changed, with its data.
pub fn folder(change: impl FnOnce(&mut Value)) -> TempDir {
    let folder = TempDir::new().unwrap();
    let file = fs::read(format!("{SAMPLES}/e-invoice.beryl")).unwrap();
    let mut report: Value = serde_json::from_slice(&file).unwrap();
    change(&mut report);
    fs::write(folder.path().join("r.beryl"), report.to_string()).unwrap();
    fs::create_dir(folder.path().join("data")).unwrap();
    for name in ["orders", "customers", "order_lines", "products"] {
        let file = format!("data/{name}.csv");
        fs::copy(format!("{SAMPLES}/{file}"), folder.path().join(file)).unwrap();
    }
    folder
}

/// Without its locale formula.
fn in_one_language() -> TempDir {
    folder(|report| drop(report["groups"][0].as_object_mut().unwrap().remove("locale")))
}

fn render(folder: &Path, output: &str, more: &[&str]) -> Run {
    let whole: &[&str] = if output.ends_with(".pdf") { &["--e-invoice=false"] } else { &[] };
    let run = beryl(folder, &[&["render", "r.beryl", "-o", output], whole, more].concat());
    assert_eq!(run.code, 0, "{}", run.stderr);
    run
}

fn part(folder: &Path, file: &str, name: &str) -> String {
    let text = python(folder, &format!("zipfile.ZipFile('{file}').read('{name}').decode()"));
    text.as_str().unwrap().to_owned()
}

/// An order's net, VAT and gross in cents, from the CSV file.
pub fn cents(order: &str, rate: u64) -> [u64; 3] {
    let lines = fs::read_to_string(format!("{SAMPLES}/data/order_lines.csv")).unwrap();
    let line_net = |line: &str| {
        let number = |at| line.split(',').nth(at).unwrap().replace('.', "").parse::<u64>().unwrap();
        number(2) * ((number(3) * (100 - number(4)) + 50) / 100)
    };
    let net: u64 = lines.lines().filter(|line| line.starts_with(order)).map(line_net).sum();
    let vat = (net * rate + 50) / 100;
    [net, vat, net + vat]
}

fn written(cents: u64, thousands: &str, point: &str) -> String {
    match cents / 100 {
        whole @ ..1000 => format!("{whole}{point}{:02}", cents % 100),
        whole => format!("{}{thousands}{:03}{point}{:02}", whole / 1000, whole % 1000, cents % 100),
    }
}

#[test]
fn one_run_prints_each_invoice_in_its_buyers_language() {
    let folder = folder(|_| {});
    assert_eq!(render(folder.path(), "out.pdf", &["--tagged"]).stderr, "");
    let text = words(folder.path(), "out.pdf");
    let [net, vat, gross] = cents("11263", 19).map(|it| written(it, ".", ","));
    let french = written(cents("11268", 20)[2], " ", ",");
    let english = written(cents("11277", 20)[2], ",", ".");
    for expected in [
        &format!("Summe netto {net} €"),
        &format!("19 % Umsatzsteuer {vat} €"),
        &format!("Gesamtbetrag {gross} €"),
        "Rechnungsdatum 27. November 2025",
        "Deutschland (DE)",
        "Rechnung 11263 Seite 1 von 1",
        &format!("Merci de régler {french} € au plus tard le 28 décembre 2025"),
        "Facture 11268 Page 1 sur 1",
        &format!("Please pay €{english} by 9 January 2026"),
    ] {
        assert!(text.contains(expected), "{expected} is not in {text}");
    }
    let objects = tool(folder.path(), "qpdf", &["--json", "out.pdf"]);
    for language in ["en-IE", "de-DE", "fr-FR", "en-GB"] {
        assert!(objects.contains(&format!(r#""/Lang": "u:{language}""#)), "{language}");
    }
}

#[test]
fn documents_and_workbooks_agree_with_the_pages() {
    let folder = folder(|_| {});
    let path = folder.path();
    render(path, "out.html", &[]);
    let page = fs::read_to_string(path.join("out.html")).unwrap();
    assert!(page.contains(r#"<html lang="en-IE">"#));
    assert!(page.contains("lang=de-DE>Rechnungsdatum<") && page.contains("lang=fr-FR>Total TTC<"));

    let warned = render(path, "out.docx", &[]).stderr;
    assert!(warned.contains("All but one language of the page header and footer"), "{warned}");
    assert!(part(path, "out.docx", "word/document.xml").contains(r#"<w:lang w:val="fr-FR"/>"#));

    render(path, "out.xlsx", &[]);
    office(path, "pdf", &["out.xlsx"]);
    let sheet = words(path, "out.pdf");
    assert!(sheet.contains("28 décembre 2025") && sheet.contains("Gesamtbetrag"), "{sheet}");
}

#[test]
fn a_locale_is_asked_for_on_the_command_line() {
    let folder = in_one_language();
    let path = folder.path();
    assert_eq!(render(path, "out.pdf", &["--locale", "de-CH"]).stderr, "");
    assert!(words(path, "out.pdf").contains("Vereinigtes Königreich (GB)"));
    assert!(tool(path, "pdfinfo", &["out.pdf"]).contains("E-Rechnung"));
    assert!(tool(path, "qpdf", &["--json", "out.pdf"]).contains(r#""/Lang": "u:de-CH""#));

    render(path, "out.docx", &["--locale", "de"]);
    assert!(part(path, "out.docx", "word/styles.xml").contains(r#"<w:lang w:val="de-DE"/>"#));
    office(path, "pdf", &["out.docx"]);
    assert!(words(path, "out.pdf").contains("Seite 2 von"));

    render(path, "out.csv", &["--locale", "fr"]);
    assert!(table(path, "out.csv", ",")[0].contains(&"Quantité".to_owned()));
    render(path, "out.json", &["--locale", "fr"]);
    assert!(fs::read_to_string(path.join("out.json")).unwrap().contains(r#""Quantity""#));

    assert!(
        render(path, "out.pdf", &["--locale", "it"]).stderr.contains("untranslated in Italian")
    );
    let refused = beryl(path, &["render", "r.beryl", "-o", "no.pdf", "--locale", "de_XX"]);
    assert_eq!(refused.code, 2);
    assert!(refused.stderr.contains("`de_XX` is not a locale") && refused.stderr.contains("de_AT"));
}

#[test]
fn translations_go_through_gettexts_tools_and_back() {
    let folder = folder(|report| report["languages"]["translations"]["nl"] = json!({}));
    let path = folder.path();
    let run = |more: &[&str]| beryl(path, &[&["translations", "r.beryl"], more].concat());
    let listed = run(&[]);
    assert_eq!(listed.code, 1);
    assert!(
        listed.stdout.contains("  “Invoice” (Group Header #1 a): missing"),
        "{}",
        listed.stdout
    );

    assert_eq!(run(&["--export", "nl", "-o", "nl.po"]).code, 0);
    tool(path, "msgfmt", &["--check", "-o", "nl.mo", "nl.po"]);
    // This fills each translation with its source, and wraps the lines.
    tool(path, "msgen", &["--width=30", "-o", "filled.po", "nl.po"]);
    let filled = fs::read_to_string(path.join("filled.po")).unwrap();
    let filled = filled.replace("msgstr \"Invoice\"", "msgstr \"Factuur\"");
    fs::write(path.join("filled.po"), &filled).unwrap();
    assert_eq!(run(&["--import", "filled.po", "-o", "r.beryl"]).code, 0);
    assert_eq!(run(&[]).code, 0);
    assert!(run(&["--export", "nl"]).stdout.contains("msgid \"Invoice\"\nmsgstr \"Factuur\""));

    let faulty = filled.replace("msgstr \"{1} euros\"", "msgstr \"euro\"");
    fs::write(path.join("faulty.po"), faulty).unwrap();
    let taken = run(&["--import", "faulty.po", "-o", "other.beryl"]);
    assert!(taken.stderr.contains("“{1} euros” cannot print: it lacks {1}"), "{}", taken.stderr);

    let before = fs::read(path.join("r.beryl")).unwrap();
    for (file, cause) in
        [(&b"msgid \"a\nmsgstr"[..], "line 1"), (b"msgid \"\xe4\"", "UTF-8"), (b"", "no texts")]
    {
        fs::write(path.join("bad.po"), file).unwrap();
        let refused = run(&["--import", "bad.po", "-o", "r.beryl"]);
        assert!(refused.code == 1 && refused.stderr.contains(cause), "{}", refused.stderr);
    }
    assert_eq!(run(&["--export", "nl", "-o", "r.beryl"]).code, 1);
    assert_eq!(fs::read(path.join("r.beryl")).unwrap(), before);
}
