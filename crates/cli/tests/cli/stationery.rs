//! SVG pictures, backgrounds and watermarks, as Poppler, qpdf and LibreOffice read them.

use std::fs;
use std::io::Write;
use std::path::Path;

use beryl_model::{Picture, Report};
use flate2::{Compression, write::ZlibEncoder};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::exports::office;
use crate::render::tool;
use crate::{Run, beryl};

const LETTERHEAD: &[u8] = include_bytes!("../../../../e2e/files/letterhead.pdf");
/// What only the letterhead's first page says.
const SLOGAN: &str = "Gear for the long way round";
/// The band across the top of both its pages.
const TEAL: [u8; 3] = [0x0f, 0x5e, 0x59];
const WHITE: [u8; 3] = [255; 3];

/// In quarters: red through a round clip, a gradient from black to blue, green at half its
/// strength, and a heavy letter.
const QUARTERS: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 40">
<clipPath id="c"><circle cx="10" cy="10" r="8"/></clipPath>
<linearGradient id="g"><stop/><stop offset="1" stop-color="#00f"/></linearGradient>
<rect width="20" height="20" fill="red" clip-path="url(#c)"/>
<g transform="translate(20)"><rect width="20" height="20" fill="url(#g)"/></g>
<g opacity=".5"><rect y="20" width="20" height="20" fill="#0f0"/><rect y="20" width="9" height="20" fill="#0f0"/></g>
<text x="30" y="39" font-family="Arial" font-weight="bold" font-size="24" text-anchor="middle">I</text>
</svg>"##;

/// Holds `r.beryl`, which has one file, named `file`, and these settings.
fn folder_with(file: &[u8], settings: Value) -> TempDir {
    let mut json = json!({ "format": 1 });
    json.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
    let mut report = Report::from_json(json.to_string().as_bytes()).unwrap();
    report.pictures.insert("file".to_owned(), Picture(file.into()));
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("r.beryl"), report.to_json()).unwrap();
    folder
}

/// Four inches square, inside margins of half an inch.
fn as_picture(file: &[u8]) -> TempDir {
    let bounds = json!({ "left": 0, "top": 0, "width": 5760, "height": 5760 });
    let objects = json!([{ "content": { "picture": "file" }, "bounds": bounds }]);
    folder_with(
        file,
        json!({ "report_header": { "sections": [{ "height": 5760, "objects": objects }] } }),
    )
}

/// On two pages.
fn as_stationery(file: &[u8], stationery: Value) -> TempDir {
    let sections =
        json!([{ "height": 300, "format": { "new_page_after": true } }, { "height": 300 }]);
    folder_with(
        file,
        json!({ "stationery": stationery, "report_header": { "sections": sections } }),
    )
}

fn render(folder: &Path, output: &str, more: &[&str]) -> Run {
    beryl(folder, &[&["render", "r.beryl", "-o", output], more].concat())
}

fn export_pdf(folder: &Path, more: &[&str]) {
    let run = render(folder, "out.pdf", more);
    assert_eq!((run.code, &*run.stderr), (0, ""));
    tool(folder, "qpdf", &["--check", "out.pdf"]);
}

/// The colour that Poppler gives a page at a place, in inches.
fn color_at(folder: &Path, pdf: &str, page: u32, inches: [f64; 2]) -> [u8; 3] {
    let [x, y] = inches.map(|length| (length * 100.0).round());
    let options = format!("-r 100 -f {page} -x {x} -y {y} -W 1 -H 1 -singlefile {pdf} dot");
    tool(folder, "pdftoppm", &options.split(' ').collect::<Vec<_>>());
    *fs::read(folder.join("dot.ppm")).unwrap().last_chunk().unwrap()
}

fn is_near(found: [u8; 3], wanted: [u8; 3]) -> bool {
    found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 6)
}

fn bitmaps(folder: &Path, pdf: &str) -> usize {
    let list = tool(folder, "pdfimages", &["-list", pdf]);
    list.lines().filter(|line| line.split_whitespace().nth(2) == Some("image")).count()
}

fn page_texts(folder: &Path) -> Vec<String> {
    let text = tool(folder, "pdftotext", &["-raw", "out.pdf", "-"]);
    text.split_terminator('\x0c').map(|page| page.trim().to_owned()).collect()
}

#[test]
fn an_svg_is_shapes_in_a_pdf() {
    let folder = as_picture(QUARTERS.as_bytes());
    let folder = folder.path();
    export_pdf(folder, &[]);
    assert_eq!(bitmaps(folder, "out.pdf"), 0);
    for (place, wanted) in [
        ([1.5, 1.5], [255, 0, 0]),
        ([0.6, 0.6], WHITE),
        ([3.0, 1.5], [0, 0, 64]),
        ([4.0, 1.5], [0, 0, 191]),
        ([1.0, 3.5], [127, 255, 127]),
        ([3.5, 3.8], [0, 0, 0]),
        ([4.2, 3.8], WHITE),
    ] {
        let found = color_at(folder, "out.pdf", 1, place);
        assert!(is_near(found, wanted), "{place:?}: {found:?}");
    }
}

#[test]
fn only_the_blurred_part_of_an_svg_is_a_bitmap_and_it_stays_in_place() {
    let svg = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 400">
        <filter id="f"><feGaussianBlur stdDeviation=".5"/></filter><rect width="99" height="99" fill="red"/>
        <g transform="translate(290 190) scale(2)"><rect width="10" height="10" fill="blue" filter="url(#f)"/></g></svg>"##;
    let folder = as_picture(svg.as_bytes());
    let folder = folder.path();
    export_pdf(folder, &[]);
    assert_eq!(bitmaps(folder, "out.pdf"), 1);
    assert!(is_near(color_at(folder, "out.pdf", 1, [3.5, 2.5]), [0, 0, 255]));
    assert_eq!(color_at(folder, "out.pdf", 1, [3.8, 2.5]), WHITE);
}

#[test]
fn word_shows_an_svg_and_the_export_says_that_it_has_no_watermark() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><rect width="9" height="9" fill="red"/></svg>"#;
    let folder = as_picture(svg.as_bytes());
    let folder = folder.path();
    assert_eq!(render(folder, "word.docx", &[]).code, 0);
    office(folder, "pdf", &["word.docx"]);
    assert!(is_near(color_at(folder, "word.pdf", 1, [2.5, 2.5]), [255, 0, 0]));

    let marked = as_stationery(b"", json!({ "watermark": { "text": "DRAFT" } }));
    assert!(render(marked.path(), "word.docx", &[]).stderr.contains("The watermark is left out"));
}

#[test]
fn an_export_without_pages_says_that_it_has_one_copy_and_no_page_numbers_in_its_contents() {
    let copied = folder_with(b"", json!({ "copies": { "labels": ["Original", "Copy"] } }));
    for file in ["out.docx", "out.html", "out.rtf", "out.xlsx"] {
        let said = render(copied.path(), file, &[]).stderr;
        assert!(said.contains("The copies after the first are left out"), "{file}: {said}");
    }
    assert!(!render(copied.path(), "out.pdf", &[]).stderr.contains("left out"));

    let catalogue = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples/catalogue.beryl");
    let said = beryl(copied.path(), &["render", catalogue, "-o", "out.docx"]).stderr;
    assert!(said.contains("The page numbers of the contents are left out"), "{said}");
}

#[test]
fn a_letterhead_is_copied_with_its_text() {
    let backgrounds = json!([{ "picture": "file", "on": "first" }, { "picture": "file", "page": 2, "on": "later" }]);
    let folder = as_stationery(LETTERHEAD, json!({ "backgrounds": backgrounds }));
    let folder = folder.path();
    export_pdf(folder, &[]);
    let texts = page_texts(folder);
    assert!(texts[0].contains(SLOGAN) && !texts[1].contains(SLOGAN), "{texts:?}");
    assert!(texts[1].contains("www.larkspur.example"));
    assert_eq!(bitmaps(folder, "out.pdf"), 0);
    fs::write(folder.join("own.pdf"), LETTERHEAD).unwrap();
    for page in [1, 2] {
        for place in [[1.0, 0.04], [1.0, 0.12], [8.0, 0.04], [1.5, 10.6], [4.0, 10.97]] {
            let wanted = color_at(folder, "own.pdf", page, place);
            assert_eq!(color_at(folder, "out.pdf", page, place), wanted, "{page}, {place:?}");
        }
    }
}

#[test]
fn a_tagged_archive_has_its_stationery_as_artifacts_with_no_font_of_another_file() {
    let stationery =
        json!({ "backgrounds": [{ "picture": "file" }], "watermark": { "text": "COPY" } });
    let folder = as_stationery(LETTERHEAD, stationery);
    let folder = folder.path();
    export_pdf(folder, &["--tagged", "--archival"]);
    assert!(is_near(color_at(folder, "out.pdf", 2, [1.0, 0.08]), TEAL));
    assert_eq!(tool(folder, "pdffonts", &["out.pdf"]).lines().count(), 3, "only the watermark's");
    let structure = tool(folder, "pdfinfo", &["-struct-text", "out.pdf"]);
    assert!(!structure.contains("COPY") && !structure.contains("Figure"), "{structure}");
}

#[test]
fn preprinted_paper_is_in_no_export() {
    let folder = as_stationery(
        LETTERHEAD,
        json!({ "backgrounds": [{ "picture": "file", "preprinted": true }] }),
    );
    let folder = folder.path();
    let plain = as_stationery(LETTERHEAD, json!({}));
    export_pdf(folder, &[]);
    assert_eq!(color_at(folder, "out.pdf", 1, [1.0, 0.08]), WHITE);
    for name in ["out.svg", "out.png", "out.html"] {
        let [own, bare] = [folder, plain.path()].map(|folder| {
            assert_eq!(render(folder, name, &[]).stderr, "");
            fs::read(folder.join(name)).unwrap()
        });
        assert!(own == bare, "{name}");
    }
}

#[test]
fn a_watermark_is_turned_faded_and_set_for_each_page() {
    let stationery = json!({
        "watermark": { "size": 400, "angle": 90, "color": "#ff0000", "opacity": 50 },
        "watermark_conditions": { "text": { "text": "If PageNumber = 2 Then \"I\"" } },
    });
    let folder = as_stationery(b"", stationery);
    let folder = folder.path();
    export_pdf(folder, &[]);
    assert_eq!(page_texts(folder), ["", "I"]);
    // On its side, the letter is a bar across the middle.
    assert!(is_near(color_at(folder, "out.pdf", 2, [5.75, 5.5]), [255, 127, 127]));
    assert_eq!(color_at(folder, "out.pdf", 2, [4.25, 7.0]), WHITE);
    assert_eq!(render(folder, "out.txt", &[]).code, 0);
    assert!(!fs::read_to_string(folder.join("out.txt")).unwrap().contains('I'));
}

#[test]
fn an_svg_reads_no_other_file_and_keeps_no_script() {
    let elsewhere = TempDir::new().unwrap();
    let other = elsewhere.path().join("other.svg");
    fs::write(&other, QUARTERS).unwrap();
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 40" onload="alert(1)">
        <script>alert(2)</script><image width="40" height="40" href="{}"/></svg>"#,
        other.display()
    );
    let folder = as_picture(svg.as_bytes());
    let folder = folder.path();
    let run = render(folder, "out.pdf", &[]);
    assert!(run.stderr.contains("links to a picture in another file"), "{}", run.stderr);
    assert_eq!(color_at(folder, "out.pdf", 1, [1.5, 1.5]), WHITE);

    render(folder, "out.svg", &[]);
    let page = fs::read_to_string(folder.join("out.svg")).unwrap();
    let encoded = page.split("svg+xml;base64,").nth(1).unwrap().split('"').next().unwrap();
    let inner = Picture::try_from(encoded.to_owned()).unwrap();
    let inner = String::from_utf8_lossy(&inner.0);
    assert!(inner.starts_with("<svg") && !inner.contains("alert") && !inner.contains("other.svg"));
}

fn locked(folder: &Path, password: &str) -> Vec<u8> {
    fs::write(folder.join("open.pdf"), LETTERHEAD).unwrap();
    tool(folder, "qpdf", &["--encrypt", password, "owner", "256", "--", "open.pdf", "locked.pdf"]);
    fs::read(folder.join("locked.pdf")).unwrap()
}

fn expanding_to(megabytes: usize) -> Vec<u8> {
    let mut stream = ZlibEncoder::new(b"%PDF-1.4\nstream\n".to_vec(), Compression::fast());
    (0..megabytes).for_each(|_| stream.write_all(&[0; 1 << 20]).unwrap());
    [&stream.finish().unwrap()[..], b"\n%%EOF"].concat()
}

/// Its page draws a form twice, which draws another twice, and so on.
fn doubling(forms: usize) -> Vec<u8> {
    let drawing = |number: usize, kind: &str| {
        let resources = format!("/Resources<</XObject<</F {} 0 R>>>>", number + 1);
        format!(
            "{number} 0 obj<<{kind}{resources}/Length 11>>stream\n/F Do /F Do\nendstream endobj\n"
        )
    };
    let start = "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj
3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Contents 4 0 R/Resources<</XObject<</F 5 0 R>>>>>>endobj\n";
    let all: String =
        (4..5 + forms).map(|number| drawing(number, "/Subtype/Form/BBox[0 0 9 9]")).collect();
    format!("{start}{all}trailer<</Root 1 0 R>>\n%%EOF").into()
}

#[test]
fn a_background_that_cannot_be_shown_stops_the_export_and_says_why() {
    let scratch = TempDir::new().unwrap();
    let start = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">"#;
    let nested = |depth| format!("{start}{}{}</svg>", "<g>".repeat(depth), "</g>".repeat(depth));
    let cases: [(Vec<u8>, u32, &str); 12] = [
        (LETTERHEAD[..LETTERHEAD.len() / 2].into(), 1, "the PDF is damaged or cut short"),
        (b"%PDF-1.7\nnonsense\n%%EOF".into(), 1, "the PDF is damaged or cut short"),
        (locked(scratch.path(), "secret"), 1, "the PDF is locked"),
        (locked(scratch.path(), ""), 1, "the PDF is locked"),
        (LETTERHEAD.into(), 3, "the PDF has no page 3; its last is page 2"),
        (expanding_to(161), 1, "more than 160 MB once it is expanded"),
        (doubling(40), 1, "more than 16 MB"),
        (QUARTERS[..200].into(), 1, "the SVG is damaged"),
        (b"<html><body/></html>".into(), 1, "it is not an SVG picture"),
        (nested(150).into(), 1, "nests them over 100 deep"),
        (nested(200_000).into(), 1, "nests them over 100 deep"),
        (b"plain words".into(), 1, "it is not a PNG"),
    ];
    for (file, page, cause) in cases {
        let folder =
            as_stationery(&file, json!({ "backgrounds": [{ "picture": "file", "page": page }] }));
        let run = render(folder.path(), "out.pdf", &[]);
        assert!(run.code == 1 && run.stderr.contains(cause), "{cause}: {}", run.stderr);
        assert!(!folder.path().join("out.pdf").exists());
    }
}
