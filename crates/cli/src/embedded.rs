//! The web app and the fonts: inside a release program, and read from the checkout by a debug one.

use anyhow::{Context, Result};
use beryl_api::Asset;
use beryl_page::FaceId;
use rust_embed::Embed;

#[derive(Embed)]
#[folder = "../../dist"]
#[exclude = "vendor/fonts/*.ttf"]
#[allow_missing = true]
struct App;

#[derive(Embed)]
#[folder = "../../public/vendor/fonts"]
#[include = "*.ttf"]
#[allow_missing = true]
struct Fonts;

/// A file of the web app, by its path from the app's root.
pub fn web_file(path: &str) -> Option<Asset> {
    let file = path.strip_prefix("vendor/fonts/").and_then(Fonts::get).or_else(|| App::get(path))?;
    Some(Asset { digest: file.metadata.sha256_hash(), bytes: file.data })
}

/// Gives layout a face that it has asked for.
pub fn supply(fonts: &beryl_page::Fonts, face: FaceId) -> Result<()> {
    let missing = || format!("this program was built without the font {}; `make build` includes it", face.name());
    Ok(fonts.supply(face, Fonts::get(&face.file_name()).with_context(missing)?.data)?)
}
