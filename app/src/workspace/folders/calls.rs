//! Reading and changing the server's things from a view.

use beryl_folders::{Filter, Item};
use leptos::prelude::*;
use serde::de::DeserializeOwned;
use web_sys::Blob;

use super::keeping;
use crate::browser::items::{download, with_query};
use crate::browser::server::{Line, Refusal, json};
use crate::browser::worker::Failure;
use crate::ui::Work;
use crate::workspace::App;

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
