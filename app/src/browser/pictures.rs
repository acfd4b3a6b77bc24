//! What the browser can tell of a picture.

use std::collections::BTreeMap;

use beryl_model::{Digest, Files};
use js_sys::{Array, Uint8Array};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, HtmlImageElement, Url};

/// An image element runs no script and fetches nothing, whatever the file holds.
async fn load(blob: &Blob) -> Option<HtmlImageElement> {
    let image = HtmlImageElement::new().ok()?;
    let address = Url::create_object_url_with_blob(blob).ok()?;
    image.set_src(&address);
    let decoded = JsFuture::from(image.decode()).await;
    Url::revoke_object_url(&address).ok();
    decoded.ok().map(|_| image)
}

pub async fn size(blob: &Blob) -> Option<(u32, u32)> {
    load(blob).await.map(|image| (image.natural_width(), image.natural_height()))
}

/// Where pages find a report's pictures, so that no page carries a copy. A page on screen may be
/// older than the report, so an address lasts as long as this does.
#[derive(Default)]
pub struct Addresses(BTreeMap<Digest, String>);

impl Addresses {
    pub fn of(&mut self, files: &Files) -> Vec<(Digest, String)> {
        for (digest, file) in files.iter() {
            if !self.0.contains_key(digest) {
                let parts = Array::of1(&Uint8Array::from(&*file.0));
                let address = Blob::new_with_u8_array_sequence(&parts)
                    .and_then(|blob| Url::create_object_url_with_blob(&blob));
                self.0.extend(address.ok().map(|address| (digest.clone(), address)));
            }
        }
        self.0.clone().into_iter().collect()
    }
}

impl Drop for Addresses {
    fn drop(&mut self) {
        for address in self.0.values() {
            Url::revoke_object_url(address).ok();
        }
    }
}
