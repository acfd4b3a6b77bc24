//! Sends the files of the server's items, and fetches them.

use beryl_folders::{Item, NewItem};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use super::server::{ApiClient, ApiError, json};

/// A path, with the fields of `asked` as its query string.
pub fn with_query(path: &str, asked: &impl Serialize) -> String {
    query_of(path, serde_json::to_value(asked).unwrap_or_default())
}

fn query_of(path: &str, asked: serde_json::Value) -> String {
    let pairs = asked.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()).map(
        |(name, value)| {
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            format!("{name}={}", js_sys::encode_uri_component(&text))
        },
    );
    format!("{path}?{}", pairs.collect::<Vec<_>>().join("&"))
}

/// Sends a file, and reads the JSON that answers it.
pub async fn upload<T: DeserializeOwned>(
    client: &ApiClient,
    method: &str,
    path: &str,
    file: &Blob,
) -> Result<T, ApiError> {
    let response =
        client.exchange(method, path, Some((file.into(), "application/octet-stream"))).await?;
    json(response).await.ok_or_else(ApiError::unreachable)
}

/// Makes an item. Sent again with the same `key`, it saves to the item that the first try made.
pub async fn create(
    client: &ApiClient,
    new: &NewItem,
    file: &Blob,
    key: Option<&str>,
) -> Result<Item, ApiError> {
    let body = Some((file.into(), "application/octet-stream"));
    let header = key.map(|key| ("Idempotency-Key", key));
    let response =
        client.exchange_with("POST", &with_query("items", new), body, header.as_slice()).await?;
    json(response).await.ok_or_else(ApiError::unreachable)
}

/// What an item holds, and its version. Without one, it is the newest.
pub async fn download(
    client: &ApiClient,
    item: &Item,
    version: Option<i64>,
) -> Result<(Blob, i64), ApiError> {
    let query = version.map(|version| format!("?version={version}")).unwrap_or_default();
    let response =
        client.exchange("GET", &format!("items/{}/content{query}", item.id), None).await?;
    let tag = response.headers().get("etag").ok().flatten();
    let version = tag
        .and_then(|tag| tag.split(|it: char| !it.is_ascii_digit()).find_map(|it| it.parse().ok()));
    let blob = async { JsFuture::from(response.blob().ok()?).await.ok()?.dyn_into().ok() };
    Ok((blob.await.ok_or_else(ApiError::unreachable)?, version.unwrap_or(item.version)))
}
