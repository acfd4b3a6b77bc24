//! Hands a PDF to the browser's own viewer, in a frame that is out of sight, and opens its Print
//! dialog.

use gloo_events::EventListener;
use js_sys::{Array, Reflect};
use leptos::prelude::{document, window};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, BlobPropertyBag, Url, Window};

const FRAME: &str = "print-frame";

/// Fails where the browser has no viewer, as on most phones. The frame stays until the next
/// printing.
pub fn print_pdf(parts: &Array) -> Result<(), JsValue> {
    if Reflect::get(&window().navigator(), &"pdfViewerEnabled".into())?.is_falsy() {
        return Err(JsValue::NULL);
    }
    if let Some(earlier) = document().get_element_by_id(FRAME) {
        Url::revoke_object_url(&earlier.get_attribute("src").unwrap_or_default())?;
        earlier.remove();
    }
    let options = BlobPropertyBag::new();
    options.set_type("application/pdf");
    let url = Url::create_object_url_with_blob(&Blob::new_with_blob_sequence_and_options(
        parts, &options,
    )?)?;
    let frame = document().create_element("iframe")?;
    let unseen = "position:fixed;width:0;height:0;border:0";
    for (name, value) in [
        ("id", FRAME),
        ("src", &url),
        ("style", unseen),
        ("aria-hidden", "true"),
        ("tabindex", "-1"),
    ] {
        frame.set_attribute(name, value)?;
    }
    let loaded = frame.clone();
    let print = move |_: &web_sys::Event| {
        let inside = Reflect::get(&loaded, &"contentWindow".into());
        if inside.and_then(|inside| inside.unchecked_into::<Window>().print()).is_err() {
            // Some browsers keep their viewer out of a page's reach.
            drop(window().open_with_url(&url));
        }
    };
    EventListener::once(&frame, "load", print).forget();
    document().body().ok_or(JsValue::NULL)?.append_child(&frame).map(drop)
}
