//! The web app, the fonts and the maps: inside a release program, and read from the checkout by a
//! debug one.

use anyhow::{Context, Result};
use beryl_api::Asset;
use beryl_layout::Pictures;
use beryl_model::Report;
use beryl_page::FaceId;
use rust_embed::Embed;

#[derive(Embed)]
#[folder = "../../dist"]
#[exclude = "vendor/fonts/*.ttf"]
#[exclude = "vendor/maps/*.json"]
#[allow_missing = true]
struct App;

#[derive(Embed)]
#[folder = "../../public/vendor"]
#[include = "fonts/*.ttf"]
#[include = "maps/*.json"]
#[allow_missing = true]
struct Vendor;

/// A file of the web app, by its path from the app's root.
pub fn web_file(path: &str) -> Option<Asset> {
    let file = path.strip_prefix("vendor/").and_then(Vendor::get).or_else(|| App::get(path))?;
    Some(Asset { digest: file.metadata.sha256_hash(), bytes: file.data })
}

/// Gives layout a face that it has asked for.
pub fn supply(fonts: &beryl_page::Fonts, face: FaceId) -> Result<()> {
    let missing = || {
        format!("this program was built without the font {}; `make build` includes it", face.name())
    };
    Ok(fonts.supply(
        face,
        Vendor::get(&format!("fonts/{}", face.file_name())).with_context(missing)?.data,
    )?)
}

/// What layout draws a report with, given the built-in maps that it needs.
pub fn pictures(report: &Report) -> Pictures {
    let mut pictures = Pictures::default();
    for path in pictures.atlases.lacking(report) {
        let file = Vendor::get(path);
        let bytes = file
            .as_ref()
            .map(|file| &*file.data)
            .ok_or("this program was built without it; `make build` includes it");
        pictures.atlases.supply(path, bytes);
    }
    pictures
}
