//! The web app: inside a release program, and read from the checkout by a debug one.

use beryl::host::Vendor;
use beryl_api::Asset;
use rust_embed::Embed;

/// Without the fonts and the maps, which the library holds.
#[derive(Embed)]
#[folder = "../../dist"]
#[exclude = "vendor/fonts/*.ttf"]
#[exclude = "vendor/fonts/*.icu"]
#[exclude = "vendor/maps/*.json"]
#[allow_missing = true]
struct App;

/// A file of the web app, by its path from the app's root.
pub fn web_file(path: &str) -> Option<Asset> {
    let file = path.strip_prefix("vendor/").and_then(Vendor::get).or_else(|| App::get(path))?;
    Some(Asset { digest: file.metadata.sha256_hash(), bytes: file.data })
}
