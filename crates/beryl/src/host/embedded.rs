//! The fonts and the maps: inside a release program, and read from the checkout by a debug one.

use std::sync::Arc;

use beryl_layout::Pictures;
use beryl_model::{FontStyle, Report};
use beryl_page::{Face, FaceId, FontError, Fonts};
use rust_embed::Embed;

use crate::Error;

/// The server sends the same files to browsers.
#[derive(Embed)]
#[folder = "../../public/vendor"]
#[include = "fonts/*.ttf"]
#[include = "fonts/*.icu"]
#[include = "maps/*.json"]
#[allow_missing = true]
pub struct Vendor;

/// Gives layout a face that it has asked for.
pub(super) fn supply(fonts: &Fonts, face: FaceId) -> Result<(), Error> {
    let file = Vendor::get(&format!("fonts/{}", face.file_name()))
        .ok_or_else(|| Error::MissingFont { name: face.name().to_string() })?;
    fonts.supply(face, file.data).map_err(|FontError(file)| Error::InvalidFont { file })
}

/// The regular face that prints a font.
pub fn shipped_face(font: &str) -> Result<Arc<Face>, Error> {
    let fonts = Fonts::default();
    loop {
        match fonts.font(font, FontStyle::default(), 1.0) {
            Ok(font) => return Ok(font.face),
            Err(face) => supply(&fonts, face)?,
        }
    }
}

/// Gives layout the built-in maps that a report needs.
pub(super) fn supply_maps(pictures: &mut Pictures, report: &Report) {
    for path in pictures.atlases.lacking(report) {
        let file = Vendor::get(path);
        let bytes = file
            .as_ref()
            .map(|file| &*file.data)
            .ok_or("this program was built without it; `make build` includes it");
        pictures.atlases.supply(path, bytes);
    }
}
