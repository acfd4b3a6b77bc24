//! Sends the web app's files, precompressed where it can and cached for as long as is safe.

use std::borrow::Cow;
use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};

pub struct Asset {
    pub bytes: Cow<'static, [u8]>,
    /// A hash of the bytes.
    pub digest: [u8; 32],
}

/// Finds a file by its path from the app's root, such as `index.html`.
pub type Assets = Arc<dyn Fn(&str) -> Option<Asset> + Send + Sync>;

/// Content codings, best first, each with the ending of the sibling file that holds it.
const CODINGS: [(&str, &str); 2] = [("br", "br"), ("gzip", "gz")];

pub(crate) async fn send(State(assets): State<Assets>, uri: Uri, request: HeaderMap) -> Response {
    let path = percent_encoding::percent_decode_str(uri.path().trim_start_matches('/'))
        .decode_utf8_lossy();
    let path = if path.is_empty() { "index.html" } else { &path };
    let is_plain = !path.contains('\\')
        && path.split('/').all(|part| !part.is_empty() && !part.starts_with('.'));
    let found = is_plain.then(|| {
        let accepted = CODINGS.into_iter().filter(|(coding, _)| accepts(&request, coding));
        let mut siblings = accepted
            .filter_map(|(coding, end)| Some((assets(&format!("{path}.{end}"))?, Some(coding))));
        siblings.next().or_else(|| Some((assets(path)?, None)))
    });
    let Some((asset, coding)) = found.flatten() else {
        let message = if path == "index.html" {
            "This program was built without the web app."
        } else {
            "Not found."
        };
        return (StatusCode::NOT_FOUND, message).into_response();
    };

    let tag = format!(
        "\"{}\"",
        asset.digest[..12].iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    );
    let unchanged =
        items(&request, header::IF_NONE_MATCH).any(|known| known.trim_start_matches("W/") == tag);
    let caching = if is_hashed(path) { "public, max-age=31536000, immutable" } else { "no-cache" };
    let headers = [
        (header::ETAG, &*tag),
        (header::CACHE_CONTROL, caching),
        (header::VARY, "accept-encoding"),
    ];
    // A browser takes up the headers of a "not modified" too.
    let policy = path.ends_with(".html").then(|| assets(path)).flatten();
    let policy = policy.map(|page| {
        [(header::CONTENT_SECURITY_POLICY, crate::headers::page_policy(path, &page.bytes))]
    });
    if unchanged {
        return (StatusCode::NOT_MODIFIED, headers, policy, ()).into_response();
    }
    let mut response =
        (headers, policy, [(header::CONTENT_TYPE, media_type(path))], asset.bytes).into_response();
    if let Some(coding) = coding {
        response.headers_mut().insert(header::CONTENT_ENCODING, HeaderValue::from_static(coding));
    }
    response
}

/// The members of a header that is a list.
fn items(request: &HeaderMap, name: header::HeaderName) -> impl Iterator<Item = &str> {
    request
        .get_all(name)
        .into_iter()
        .filter_map(|line| line.to_str().ok())
        .flat_map(|line| line.split(','))
        .map(str::trim)
}

fn accepts(request: &HeaderMap, coding: &str) -> bool {
    items(request, header::ACCEPT_ENCODING).any(|item| {
        let (name, weight) = item.split_once(';').unwrap_or((item, ""));
        name.trim() == coding
            && weight.trim().strip_prefix("q=").and_then(|q| q.parse().ok()) != Some(0.0)
    })
}

/// Whether the name holds a hash of the contents, as in `app-3f2a9c0b17d4e865_bg.wasm`. Trunk drops
/// leading zeros.
fn is_hashed(path: &str) -> bool {
    let is_hash = |part: &str| {
        (12..=16).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    !path.contains('/') && path.split(['-', '_', '.']).skip(1).any(is_hash)
}

fn media_type(path: &str) -> String {
    match path.rsplit('.').next() {
        Some("beryl") => "application/json".to_owned(),
        Some("berylz") => "application/zip".to_owned(),
        _ => match mime_guess::from_path(path).first_or_octet_stream() {
            guess if guess.type_() == "text" => format!("{guess}; charset=utf-8"),
            guess => guess.to_string(),
        },
    }
}
