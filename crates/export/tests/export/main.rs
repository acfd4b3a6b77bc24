//! Exports, read back by other people's programs.
#![cfg(test)]

mod pdf;
mod svg;

use std::io::Cursor;
use std::sync::Arc;

use beryl_model::{Color, FontStyle, LineStyle, ObjectId, Rect, Twips};
use beryl_page::{Fonts, Image, Mark, Origin, Page, Pen, Point};
use image::{ImageEncoder, ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};

const LINES: [(&str, FontStyle, &str); 6] = [
    ("Arial", FontStyle::Regular, "Total (net) \\ <b>&amp; \"1,234.50\""),
    ("Arial", FontStyle::Regular, "Müller’s café: €5"),
    ("Times New Roman", FontStyle::BoldItalic, "Привет, Ελλάδα"),
    ("Calibri", FontStyle::Bold, "official fitting"),
    ("Courier New", FontStyle::Italic, "q\u{307}x"),
    ("Arial", FontStyle::Regular, "to 東京"),
];

fn write(
    page: &mut Page,
    fonts: &Fonts,
    (name, style, text): (&str, FontStyle, &str),
    x: i32,
    y: i32,
) -> Twips {
    if let Err(id) = fonts.font(name, style, 12.0) {
        let path =
            format!("{}/../../public/vendor/fonts/{}", env!("CARGO_MANIFEST_DIR"), id.file_name());
        fonts.supply(id, std::fs::read(path).unwrap()).unwrap();
    }
    let font = fonts.font(name, style, 12.0).unwrap();
    let pen = Pen { font: &font, color: Color::BLACK, underline: false, strikeout: false };
    page.text(
        Origin { object: Some(ObjectId(7)), ..Origin::default() },
        pen,
        text,
        Point { x: Twips(x), y: Twips(y) },
    )
}

/// Stored with red on the left and blue on the right, and marked to be turned so that red is on
/// top.
fn photo() -> Vec<u8> {
    let pixels =
        RgbImage::from_fn(32, 16, |x, _| if x < 16 { Rgb([255, 0, 0]) } else { Rgb([0, 0, 255]) });
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    encoder
        .set_exif_metadata(
            b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0".to_vec(),
        )
        .unwrap();
    encoder.encode_image(&pixels).unwrap();
    bytes
}

/// Four inches square, with text down the left and a column of shapes from 200 points across.
fn specimen() -> Page {
    let mut page = Page::new(Twips(5760), Twips(5760));
    let fonts = Fonts::default();
    let origin = Origin::default();
    for (index, line) in (1..).zip(LINES) {
        write(&mut page, &fonts, line, 200, index * 400);
    }
    let mut png = Cursor::new(Vec::new());
    let half_clear =
        RgbaImage::from_fn(16, 16, |x, _| Rgba([0, 128, 0, if x < 8 { 255 } else { 0 }]));
    half_clear.write_to(&mut png, ImageFormat::Png).unwrap();
    let load = |bytes: Vec<u8>| Arc::new(Image::load(bytes.into()).unwrap());
    page.push(origin, Mark::Fill(Rect::new(4000, 0, 1000, 1000), Color(255, 204, 0)));
    page.push(origin, Mark::Image(Rect::new(4000, 0, 1000, 1000), load(png.into_inner())));
    page.push(origin, Mark::Image(Rect::new(4000, 1200, 1000, 1000), load(photo())));
    page.push(origin, Mark::Clip(Rect::new(4000, 2400, 500, 1000)));
    page.push(origin, Mark::Fill(Rect::new(4000, 2400, 1000, 1000), Color(0, 0, 128)));
    page.push(origin, Mark::EndClip);
    page.push(origin, Mark::Fill(Rect::new(4000, 3600, 1000, 400), Color(0, 0, 128)));
    page.border(
        origin,
        Rect::new(4000, 4200, 1000, 1000),
        [LineStyle::Single; 4],
        Twips(80),
        Color(255, 0, 255),
    );
    page.push(
        origin,
        Mark::Link(Rect::new(0, 0, 500, 500), "https://example.com/é?a=\"1\"&b".into()),
    );
    page.push(origin, Mark::Link(Rect::new(0, 0, 500, 500), "javascript:alert(1)".into()));
    page
}
