//! The security headers of every response.

use axum::http::{HeaderName, HeaderValue, header};
use axum::response::Response;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256};

/// The pages that other sites may put in a frame.
const FRAMEABLE: [&str; 1] = ["view.html"];

const HEADERS: [(&str, &str); 3] = [
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cross-origin-opener-policy", "same-origin"),
];

/// The app runs WebAssembly, places objects with style attributes, and shows pictures and fonts
/// that it holds in memory. It loads nothing from another origin.
fn content_policy(scripts: &str, ancestors: &str) -> HeaderValue {
    let policy = format!(
        "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'{scripts}; style-src 'self' \
         'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data: blob:; connect-src \
         'self' data: blob:; worker-src 'self'; frame-src 'self' blob:; object-src 'none'; \
         base-uri 'self'; form-action 'self'; frame-ancestors {ancestors}"
    );
    policy.try_into().unwrap_or(HeaderValue::from_static("default-src 'none'"))
}

/// For one of the app's own pages. The scripts that were built into it may run, and no others.
pub(crate) fn page_policy(path: &str, html: &[u8]) -> HeaderValue {
    let html = String::from_utf8_lossy(html).replace("\r\n", "\n");
    let scripts = html
        .split("<script")
        .skip(1)
        .filter_map(|tag| Some(tag.split_once('>')?.1.split_once("</script")?.0));
    let hash =
        |script: &str| format!(" 'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(script)));
    let hashes: String = scripts.filter(|script| !script.is_empty()).map(hash).collect();
    content_policy(&hashes, if FRAMEABLE.contains(&path) { "*" } else { "'self'" })
}

pub(crate) async fn secure(mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert_with(|| content_policy("", "'self'"));
    for (name, value) in HEADERS {
        headers.insert(HeaderName::from_static(name), HeaderValue::from_static(value));
    }
    response
}
