//! Reading and changing the server's things from a view.

use beryl_folders::{Filter, Item, ItemKind, NewItem};
use leptos::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use super::keeping;
use crate::browser::worker::Failure;
use crate::database::{Line, Refusal, Work, json};
use crate::shell::App;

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

pub fn kind_icon(kind: ItemKind) -> &'static str {
    ["folder", "file-text", "type", "image", "square-function", "code", "list", "orbit"]
        [kind as usize]
}

/// `412 bytes`, `38 KB`, `2.5 MB`.
pub fn size_text(bytes: i64) -> String {
    match bytes {
        ..1000 => format!("{bytes} bytes"),
        1000..999_500 => format!("{} KB", (bytes + 500) / 1000),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}

pub fn confirm(question: &str) -> bool {
    window().confirm_with_message(question).unwrap_or(false)
}

/// Sends a file, and reads the JSON that answers it.
pub async fn upload<T: DeserializeOwned>(
    line: &Line,
    method: &str,
    path: &str,
    file: &Blob,
) -> Result<T, Refusal> {
    let response =
        line.exchange(method, path, Some((file.into(), "application/octet-stream"))).await?;
    json(response).await.ok_or_else(Refusal::unreachable)
}

/// Makes an item. Sent again with the same `key`, it saves to the item that the first try made.
pub async fn create(
    line: &Line,
    new: &NewItem,
    file: &Blob,
    key: Option<&str>,
) -> Result<Item, Refusal> {
    let body = Some((file.into(), "application/octet-stream"));
    let header = key.map(|key| ("Idempotency-Key", key));
    let response =
        line.exchange_with("POST", &with_query("items", new), body, header.as_slice()).await?;
    json(response).await.ok_or_else(Refusal::unreachable)
}

/// What an item holds, and its version. Without one, it is the newest.
pub async fn download(
    line: &Line,
    item: &Item,
    version: Option<i64>,
) -> Result<(Blob, i64), Refusal> {
    let query = version.map(|version| format!("?version={version}")).unwrap_or_default();
    let response = line.exchange("GET", &format!("items/{}/content{query}", item.id), None).await?;
    let tag = response.headers().get("etag").ok().flatten();
    let version = tag
        .and_then(|tag| tag.split(|it: char| !it.is_ascii_digit()).find_map(|it| it.parse().ok()));
    let blob = async { JsFuture::from(response.blob().ok()?).await.ok()?.dyn_into().ok() };
    Ok((blob.await.ok_or_else(Refusal::unreachable)?, version.unwrap_or(item.version)))
}

impl App {
    /// The newest version of an item, from the server or else from the offline copies.
    pub async fn content(self, item: Item) -> Result<(Item, Blob), Failure> {
        match download(&self.server.line(), &item, None).await {
            Ok((blob, version)) => Ok((Item { version, ..item }, blob)),
            Err(refusal) if refusal.is_unreachable() => {
                keeping::copy_of(&item.id).await.ok_or_else(|| {
                    format!(
                        "The server cannot be reached, and “{}” is not kept for offline use.",
                        item.name
                    )
                    .into()
                })
            }
            Err(refusal) => Err(refusal.into()),
        }
    }

    /// From the server, or else from the offline copies.
    pub async fn items(self, line: &Line, filter: &Filter) -> Result<Vec<Item>, Failure> {
        if !untrack(|| self.is_offline()) {
            match line.exchange("GET", &with_query("items", filter), None).await {
                Ok(response) => {
                    return Ok(json(response).await.ok_or_else(Refusal::unreachable)?);
                }
                Err(refusal) if refusal.is_unreachable() => self.server.look_soon(),
                Err(refusal) => return Err(refusal.into()),
            }
        }
        Ok(keeping::catalogue(filter).await)
    }

    /// The items that pass a filter, kept fresh. `None` until they have come.
    pub fn listed(
        self,
        work: Work,
        filter: impl Fn() -> Option<Filter> + 'static,
    ) -> Signal<Option<Vec<Item>>> {
        self.followed(work, filter, async move |filter| {
            self.items(&work.line(), &filter).await.map(Some)
        })
    }

    /// What a route gives, kept fresh. `None` until it has come, and while the server cannot be
    /// reached.
    pub fn fetched<T: DeserializeOwned + Clone + Send + Sync + 'static>(
        self,
        work: Work,
        path: impl Fn() -> Option<String> + 'static,
    ) -> Signal<Option<T>> {
        self.followed(work, path, async move |path: String| match untrack(|| self.is_offline()) {
            true => Ok(None),
            false => work.line().get(&path).await.map(Some),
        })
    }

    fn followed<A: 'static, T: Clone + Send + Sync + 'static>(
        self,
        work: Work,
        asked: impl Fn() -> Option<A> + 'static,
        read: impl AsyncFn(A) -> Result<Option<T>, Failure> + Copy + 'static,
    ) -> Signal<Option<T>> {
        let value = RwSignal::new(None);
        let latest = StoredValue::new(0u32);
        let standing =
            Memo::new(move |_| (self.person(), self.is_offline(), self.folders.edition.get()));
        Effect::new(move || {
            *latest.write_value() += 1;
            let ticket = latest.get_value();
            let Some(asked) = asked().filter(|_| standing.read().0.is_some()) else {
                return value.set(None);
            };
            work.run(async move {
                let found = read(asked).await;
                if latest.try_get_value() == Some(ticket) {
                    value.try_set(found.as_ref().ok().cloned().flatten());
                    found?;
                }
                Ok(())
            });
        });
        value.into()
    }

    /// Asks the server for a change. A refusal shows in the dialog.
    pub fn change(
        self,
        work: Work,
        method: &'static str,
        path: String,
        body: Option<serde_json::Value>,
    ) {
        work.run(async move {
            work.line().send(method, &path, body.map(|body| body.to_string())).await?;
            self.folders.changed();
            Ok(())
        });
    }
}
