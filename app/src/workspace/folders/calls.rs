//! Reading and changing the server's things from a view.

use beryl_folders::{Filter, Item};
use leptos::prelude::*;
use serde::de::DeserializeOwned;
use web_sys::Blob;

use super::offline;
use crate::browser::items::{download, with_query};
use crate::browser::server::{ApiClient, ApiError, json};
use crate::browser::worker::Failure;
use crate::ui::Tasks;
use crate::workspace::App;

impl App {
    /// The newest version of an item, from the server or else from the offline copies.
    pub async fn content(self, item: Item) -> Result<(Item, Blob), Failure> {
        match download(&self.server.client(), &item, None).await {
            Ok((blob, version)) => Ok((Item { version, ..item }, blob)),
            Err(refusal) if refusal.is_unreachable() => {
                offline::copy_of(&item.id).await.ok_or_else(|| {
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
    pub async fn items(self, client: &ApiClient, filter: &Filter) -> Result<Vec<Item>, Failure> {
        if !untrack(|| self.is_offline()) {
            match client.exchange("GET", &with_query("items", filter), None).await {
                Ok(response) => {
                    return Ok(json(response).await.ok_or_else(ApiError::unreachable)?);
                }
                Err(refusal) if refusal.is_unreachable() => self.server.refresh_soon(),
                Err(refusal) => return Err(refusal.into()),
            }
        }
        Ok(offline::catalogue(filter).await)
    }

    /// The items that pass a filter, kept fresh. `None` until they have come.
    pub fn listed(
        self,
        tasks: Tasks,
        filter: impl Fn() -> Option<Filter> + 'static,
    ) -> Signal<Option<Vec<Item>>> {
        self.followed(tasks, filter, async move |filter| {
            self.items(&tasks.client(), &filter).await.map(Some)
        })
    }

    /// What a route gives, kept fresh. `None` until it has come, and while the server cannot be
    /// reached.
    pub fn fetched<T: DeserializeOwned + Clone + Send + Sync + 'static>(
        self,
        tasks: Tasks,
        path: impl Fn() -> Option<String> + 'static,
    ) -> Signal<Option<T>> {
        self.followed(tasks, path, async move |path: String| match untrack(|| self.is_offline()) {
            true => Ok(None),
            false => tasks.client().get(&path).await.map(Some),
        })
    }

    fn followed<A: 'static, T: Clone + Send + Sync + 'static>(
        self,
        tasks: Tasks,
        asked: impl Fn() -> Option<A> + 'static,
        read: impl AsyncFn(A) -> Result<Option<T>, Failure> + Copy + 'static,
    ) -> Signal<Option<T>> {
        let value = RwSignal::new(None);
        let latest = StoredValue::new(0u32);
        let triggers =
            Memo::new(move |_| (self.person(), self.is_offline(), self.folders.edition.get()));
        Effect::new(move || {
            *latest.write_value() += 1;
            let ticket = latest.get_value();
            let Some(asked) = asked().filter(|_| triggers.read().0.is_some()) else {
                return value.set(None);
            };
            tasks.run(async move {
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
        tasks: Tasks,
        method: &'static str,
        path: String,
        body: Option<serde_json::Value>,
    ) {
        tasks.run(async move {
            tasks.client().send(method, &path, body.map(|body| body.to_string())).await?;
            self.folders.changed();
            Ok(())
        });
    }
}
