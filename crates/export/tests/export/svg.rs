//! SVG, as an XML parser reads it.

use beryl_export::svg;
use beryl_model::{FontStyle, Twips};
use beryl_page::{Fonts, Page};
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;

use crate::{LINES, specimen, write};

/// The content of each `<text>`.
fn lines(svg: &str) -> Vec<String> {
    let mut reader = Reader::from_str(svg);
    let mut lines = Vec::<String>::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) if element.name().0 == "text" => lines.push(String::new()),
            Event::Text(text) => lines.last_mut().unwrap().push_str(&text),
            Event::GeneralRef(name) => {
                lines.last_mut().unwrap().push_str(&unescape(&format!("&{};", &*name)).unwrap())
            }
            Event::Eof => return lines,
            _ => {}
        }
    }
}

#[test]
fn users_text_stays_text() {
    let svg = svg(&specimen());
    assert_eq!(lines(&svg), LINES.map(|line| line.2));
    assert_eq!(svg.matches(r#"data-object="7""#).count(), LINES.len());
    assert!(svg.contains("?a=&quot;1&quot;&amp;b") && !svg.contains("javascript"));
}

#[test]
fn the_fields_of_a_row_copy_as_one_line_with_spaces() {
    let mut page = Page::new(Twips(5760), Twips(5760));
    let fonts = Fonts::default();
    for (text, x, y) in [("Nails\0", 0, 300), ("12\tkg", 2000, 300), ("Bolts", 0, 600)] {
        write(&mut page, &fonts, ("Arial", FontStyle::Regular, text), x, y);
    }
    assert_eq!(lines(&svg(&page)), ["Nails 12 kg", "Bolts"]);
}
