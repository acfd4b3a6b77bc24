//! The colours of PDF/A: a profile, and the catalogue's word that the pages are meant for it.

use std::io::{self, Write};

use pdf_writer::writers::Catalog;
use pdf_writer::{Name, Ref, TextStr};

use super::file::File;

pub(super) fn embed_profile(file: &mut File<impl Write>) -> io::Result<Ref> {
    file.add_stream(&colour_profile(), |stream| _ = stream.pair(Name(b"N"), 3))
}

pub(super) fn state_intent(catalog: &mut Catalog, profile: Ref) {
    let mut intents = catalog.insert(Name(b"OutputIntents")).array();
    let mut intent = intents.push().dict();
    intent.pair(Name(b"Type"), Name(b"OutputIntent")).pair(Name(b"S"), Name(b"GTS_PDFA1"));
    intent.pair(Name(b"OutputConditionIdentifier"), TextStr("sRGB"));
    intent.pair(Name(b"DestOutputProfile"), profile);
}

/// sRGB as an ICC profile of version 2: its primaries adapted to D50, and its tone curve.
fn colour_profile() -> Vec<u8> {
    let fixed = |numbers: [f64; 3]| {
        numbers.map(|number| ((number * 65_536.0).round() as i32).to_be_bytes()).concat()
    };
    let xyz = |numbers| [&b"XYZ \0\0\0\0"[..], &fixed(numbers)].concat();
    let light = |step: u16| match f64::from(step) / 255.0 {
        value @ ..=0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    };
    let mut curve = b"curv\0\0\0\0\0\0\x01\0".to_vec();
    curve.extend((0..256).flat_map(|step| ((light(step) * 65_535.0).round() as u16).to_be_bytes()));
    let white = [0.9642, 1.0, 0.8249];
    let tags = [
        (b"desc", [&b"desc\0\0\0\0\0\0\0\x05sRGB\0"[..], &[0; 79]].concat()),
        (b"cprt", b"text\0\0\0\0No copyright\0\0\0\0".to_vec()),
        (b"wtpt", xyz(white)),
        (b"rXYZ", xyz([0.43607, 0.22249, 0.01392])),
        (b"gXYZ", xyz([0.38515, 0.71687, 0.09708])),
        (b"bXYZ", xyz([0.14307, 0.06061, 0.71410])),
        (b"rTRC", curve.clone()),
        (b"gTRC", curve.clone()),
        (b"bTRC", curve),
    ];
    let mut table = (tags.len() as u32).to_be_bytes().to_vec();
    let mut end = 132 + 12 * tags.len() as u32;
    for (name, data) in &tags {
        table.extend([**name, end.to_be_bytes(), (data.len() as u32).to_be_bytes()].concat());
        end += data.len() as u32;
    }
    let kind = b"\0\0\0\0\x02\x10\0\0mntrRGB XYZ \x07\xd0\0\x01\0\x01\0\0\0\0\0\0acsp";
    let mut profile =
        [&end.to_be_bytes()[..], kind, &[0; 28], &fixed(white), &[0; 48], &table].concat();
    tags.iter().for_each(|(_, data)| profile.extend(data));
    profile
}
