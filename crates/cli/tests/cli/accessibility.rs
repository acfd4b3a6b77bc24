//! What a screen reader is given, as Poppler reads it.

use crate::validators::assert_conforms;
use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::beryl;

fn write_report(folder: &TempDir, picture_format: Value) {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples/price-list.beryl");
    let sample: Value = serde_json::from_slice(&fs::read(sample).unwrap()).unwrap();
    let object = |content, top, format| {
        json!({
            "content": content,
            "bounds": {"left": 0, "top": top, "width": 900, "height": 300},
            "format": format,
        })
    };
    let objects = [
        object(json!({"text": [{"text": "Dessus"}]}), 0, json!({})),
        object(json!({"text": [{"text": "Dessous"}]}), 400, json!({"reading_order": 1})),
        object(json!({"picture": "larkspur.png"}), 800, picture_format),
    ];
    let header = json!({"sections": [{"height": 1200, "objects": objects}]});
    let properties = json!({"language": "fr-CA", "keywords": "tentes"});
    let report = json!({
        "format": 1,
        "properties": properties,
        "report_header": header,
        "pictures": sample["pictures"],
    });
    fs::write(folder.path().join("a.beryl"), report.to_string()).unwrap();
}

#[test]
fn a_pdf_and_a_web_page_have_the_order_the_language_and_the_alternative_text() {
    let folder = TempDir::new().unwrap();
    let read = |program: &str, arguments: &[&str]| {
        String::from_utf8_lossy(
            &Command::new(program).current_dir(&folder).args(arguments).output().unwrap().stdout,
        )
        .into_owned()
    };
    let structure = |format| {
        write_report(&folder, format);
        assert_eq!(beryl(folder.path(), &["render", "a.beryl", "-o", "a.pdf", "--tagged"]).code, 0);
        read("pdfinfo", &["-struct-text", "a.pdf"])
    };
    assert!(!structure(json!({"decorative": true})).contains("Figure"));
    let found = structure(json!({"alt_text": "Une fleur"}));
    let places = ["Dessous", "Dessus", "Figure"].map(|word| found.find(word).unwrap());
    assert!(places.is_sorted(), "{found}");
    let objects = read("qpdf", &["--json", "a.pdf"]);
    assert!(
        ["\"/Alt\": \"u:Une fleur", "\"/Lang\": \"u:fr-CA", "\"/Keywords\": \"u:tentes"]
            .iter()
            .all(|it| objects.contains(it))
    );
    assert_eq!(beryl(folder.path(), &["render", "a.beryl", "-o", "a.html"]).code, 0);
    let page = fs::read_to_string(folder.path().join("a.html")).unwrap();
    assert!(page.contains("<html lang=\"fr-CA\"") && page.contains("\"Une fleur\""));
    assert_eq!(beryl(folder.path(), &["render", "a.beryl", "-o", "a.docx"]).code, 0);
    let document = read(
        "python3",
        &["-c", "import zipfile; print(zipfile.ZipFile('a.docx').read('word/document.xml'))"],
    );
    assert!(document.contains("descr=\"Une fleur\""), "{document}");
}

#[test]
fn the_reading_order_is_the_order_of_a_records_columns() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("t.csv"), "Left,Right\nl,r\n").unwrap();
    assert_eq!(beryl(folder.path(), &["new", "t.csv", "-o", "a.beryl"]).code, 0);
    let path = folder.path().join("a.beryl");
    let mut report: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    report["details"]["sections"][0]["objects"][1]["format"]["reading_order"] = json!(1);
    fs::write(path, report.to_string()).unwrap();
    assert_eq!(beryl(folder.path(), &["render", "a.beryl", "-o", "a.csv"]).code, 0);
    assert!(
        fs::read_to_string(folder.path().join("a.csv")).unwrap().ends_with("Right,Left\r\nr,l\r\n")
    );
}

#[test]
fn check_warns_of_a_picture_without_words_and_of_no_sample() {
    let folder = TempDir::new().unwrap();
    write_report(&folder, json!({}));
    let run = beryl(folder.path(), &["check", "a.beryl"]);
    assert!(
        run.code == 0
            && run.stdout.contains(
                "warning: Report Header, Picture larkspur.png: The picture has no alternative text."
            )
    );
    let samples = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for sample in samples.filter(|path| path.to_string_lossy().contains(".beryl")) {
        assert_eq!(
            beryl(folder.path(), &["check", sample.to_str().unwrap()]).stdout,
            "No problems found.\n",
            "{sample:?}"
        );
    }
}

#[test]
fn every_sample_is_pdf_ua_when_tagged_and_a_listing_is_under_three_times_as_large() {
    let folder = TempDir::new().unwrap();
    let folder = folder.path();
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");
    let render = |sample: &str, file: &str, options: &[&str]| {
        let run = beryl(
            folder,
            &[&["render", &format!("{samples}/{sample}"), "-o", file], options].concat(),
        );
        assert_eq!(run.code, 0, "{}", run.stderr);
        fs::metadata(folder.join(file)).unwrap().len()
    };
    let names =
        fs::read_dir(samples).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut files = Vec::new();
    for sample in names.filter(|name| name.contains(".beryl")) {
        let file = format!("{sample}.pdf");
        render(&sample, &file, &["--tagged", "--archival", "--pages=1-4"]);
        files.push(file);
    }
    let files: Vec<&str> = files.iter().map(String::as_str).collect();
    assert_conforms(folder, "ua1", &files);
    assert_conforms(folder, "2b", &files);

    let bench = concat!(env!("CARGO_MANIFEST_DIR"), "/../../bench");
    crate::render::tool(
        folder,
        "python3",
        &[&format!("{bench}/generate.py"), "20000", "orders.csv"],
    );
    let data = ["--data", "orders=orders.csv"];
    let plain = render("../bench/orders.beryl", "plain.pdf", &data);
    let tagged =
        render("../bench/orders.beryl", "tagged.pdf", &[&data[..], &["--tagged"]].concat());
    crate::render::tool(folder, "qpdf", &["--check", "tagged.pdf"]);
    assert!(tagged < 3 * plain, "{tagged} against {plain}");
}

#[test]
fn links_are_tagged_and_a_missing_glyph_withdraws_the_claim() {
    let folder = TempDir::new().unwrap();
    let render = |words: &str| {
        let mut link = crate::bursts::line(&["PageNumber"]);
        link["sections"][0]["objects"][0]["format"] =
            json!({ "hyperlink": "https://example.com/" });
        let mut header = link.clone();
        header["sections"][0]["objects"][0]["content"] = json!({ "text": [{ "text": words }] });
        let report = json!({ "format": 1, "report_header": header, "page_footer": link });
        fs::write(folder.path().join("Price List.beryl"), report.to_string()).unwrap();
        let run = beryl(folder.path(), &["render", "Price List.beryl", "-o", "a.pdf", "--tagged"]);
        assert_eq!(run.code, 0, "{}", run.stderr);
        ["-struct-text", "-meta"]
            .map(|part| crate::render::tool(folder.path(), "pdfinfo", &[part, "a.pdf"]))
    };
    let [structure, metadata] = render("Our shop");
    assert_eq!(structure.matches("Link").count(), 2, "{structure}");
    assert!(structure.find("Link") < structure.find("Our shop"), "{structure}");
    assert!(
        metadata.contains("<pdfuaid:part>1<") && metadata.contains(">Price List<"),
        "{metadata}"
    );
    assert_conforms(folder.path(), "ua1", &["a.pdf"]);
    assert!(!render("\u{10450}")[1].contains("pdfuaid"));
}
