//! PDF, as qpdf and Poppler read it.

use std::path::{Path, PathBuf};
use std::process::Command;

use beryl_export::{PageEncoder, PdfInfo, PdfWriter};
use beryl_model::{DocumentProperties, FontStyle, Rect, Twips};
use beryl_page::{Fonts, Mark, Origin, Page, link_to, link_to_page};
use beryl_value::Date;

use crate::{LINES, photo, specimen, write};

fn writer() -> PdfWriter<Vec<u8>> {
    let properties =
        DocumentProperties { title: "Übersicht (1)".to_owned(), ..DocumentProperties::default() };
    PdfWriter::new(
        Vec::new(),
        &PdfInfo { properties, created: Date::from_ymd(2025, 3, 4).unwrap().into() },
    )
    .unwrap()
}

fn bytes(pages: &[Page]) -> Vec<u8> {
    let mut writer = writer();
    pages.iter().for_each(|page| writer.page(page).unwrap());
    writer.finish().unwrap()
}

/// `{}` stands for the file. Any complaint fails the test.
fn run(command: &str, file: &Path) -> Vec<u8> {
    let mut words =
        command.split(' ').map(|word| if word == "{}" { file.as_os_str() } else { word.as_ref() });
    let output = Command::new(words.next().unwrap()).args(words).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
    output.stdout
}

fn text(command: &str, file: &Path) -> String {
    String::from_utf8(run(command, file)).unwrap()
}

fn saved(name: &str, pages: &[Page]) -> PathBuf {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension("pdf");
    std::fs::write(&file, bytes(pages)).unwrap();
    run("qpdf --check {}", &file);
    file
}

#[test]
fn text_copies_out_as_it_was_typed_from_embedded_subsets() {
    let file = saved("text", &[specimen()]);
    let copied = text("pdftotext -raw -nopgbrk {} -", &file);
    assert_eq!(copied.lines().collect::<Vec<_>>(), LINES.map(|line| line.2));
    let fonts = text("pdffonts {}", &file);
    assert_eq!(fonts.matches("yes yes yes").count(), fonts.lines().count() - 2, "{fonts}");
    assert!(
        fonts.contains("+Tinos-BoldItalic") && std::fs::metadata(&file).unwrap().len() < 60_000
    );
    let info = text("pdfinfo -isodates {}", &file);
    assert!(
        ["Übersicht (1)", "2025-03-04T00:00:00", "288 x 288 pts"]
            .iter()
            .all(|fact| info.contains(fact)),
        "{info}"
    );
    let links = text("pdfinfo -url {}", &file);
    assert!(
        links.contains("https://example.com/%C3%A9") && !links.contains("javascript"),
        "{links}"
    );
}

#[test]
fn a_reader_finds_text_as_wide_as_it_was_measured() {
    for word in ["WAVE1,234.50", "Größe", "Ωμέγα"] {
        let mut page = Page::new(Twips(5760), Twips(5760));
        let width =
            write(&mut page, &Fonts::default(), ("Calibri", FontStyle::Regular, word), 1000, 1000);
        let boxes = text("pdftotext -bbox {} -", &saved("width", &[page]));
        let side = |name: &str| {
            boxes.split(name).nth(1).unwrap().split('"').nth(1).unwrap().parse::<f64>().unwrap()
        };
        assert!(
            (side("xMin") - 50.0).abs() < 0.01
                && (side("xMax") - 50.0 - width.points()).abs() < 0.05,
            "{boxes}"
        );
    }
}

#[test]
fn shapes_and_pictures_are_painted_where_they_belong() {
    let file = saved("paint", &[specimen(), specimen()]);
    let picture =
        image::load_from_memory(&run("pdftoppm -r 72 -f 2 -png {}", &file)).unwrap().into_rgb8();
    let points = [
        ((210, 25), [0, 128, 0]),
        ((240, 25), [255, 204, 0]),
        ((240, 70), [255, 0, 0]),
        ((210, 100), [0, 0, 255]),
        ((210, 145), [0, 0, 128]),
        ((240, 145), [255, 255, 255]),
        ((240, 190), [0, 0, 128]),
        ((200, 235), [255, 0, 255]),
        ((225, 235), [255, 255, 255]),
    ];
    for ((x, y), expected) in points {
        let found = picture.get_pixel(x, y).0;
        assert!(
            found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) < 8),
            "{found:?} at {x}, {y}"
        );
    }
    let bytes = std::fs::read(file).unwrap();
    let photo = photo();
    assert_eq!(bytes.windows(photo.len()).filter(|part| *part == photo).count(), 1);
}

#[test]
fn many_pages_stay_in_order_and_encode_the_same_apart() {
    let fonts = Fonts::default();
    let numbered = |number: i32| {
        let mut page = Page::new(Twips(5760), Twips(5760));
        write(&mut page, &fonts, ("Arial", FontStyle::Regular, &format!("{number}é")), 500, 500);
        page
    };
    let pages: Vec<Page> = (1..=300).map(numbered).collect();
    let copied = text("pdftotext {} -", &saved("many", &pages));
    assert!(copied.split_whitespace().eq((1..=300).map(|number| format!("{number}é"))));
    let mut apart = writer();
    pages
        .iter()
        .for_each(|page| apart.encoded(PageEncoder::default().encode(page).unwrap()).unwrap());
    assert!(apart.sink_mut().len() > 30_000, "pages are written as they come");
    assert!(apart.finish().unwrap() == bytes(&pages));
}

#[test]
fn no_pages_give_one_blank_page() {
    assert_eq!(text("qpdf --show-npages {}", &saved("none", &[])), "1\n");
}

#[test]
fn a_link_to_a_page_follows_it_through_a_range_and_is_left_out_with_it() {
    let blank = Page::new(Twips(5760), Twips(5760));
    let mut contents = blank.clone();
    for (top, number) in [(0, 7), (1000, 4)] {
        let link = Mark::Link(Rect::new(0, top, 500, 500), link_to_page(number));
        contents.push(Origin::default(), link);
    }
    let mut writer = writer();
    writer.number_pages(&[1, 6, 7]);
    [&contents, &blank, &blank].into_iter().for_each(|page| writer.page(page).unwrap());
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("links.pdf");
    std::fs::write(&file, writer.finish().unwrap()).unwrap();
    run("qpdf --check {}", &file);

    let json: serde_json::Value = serde_json::from_str(&text("qpdf --json {}", &file)).unwrap();
    let objects = &json["qpdf"][1];
    let value = |id: &serde_json::Value| &objects[format!("obj:{}", id.as_str().unwrap())]["value"];
    let links = value(&json["pages"][0]["object"])["/Annots"].as_array().unwrap();
    assert_eq!(links.len(), 1);
    let action = &value(&links[0])["/A"];
    assert_eq!(action["/S"], "/GoTo");
    assert_eq!(value(&action["/D"])[0], json["pages"][2]["object"]);

    assert!(beryl_export::svg(&contents).contains(r#"data-to-page="7""#));
    assert_eq!(link_to("#page=7"), None);
}
