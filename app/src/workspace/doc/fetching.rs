//! Gets a report's rows from its databases: when the user asks, and when the preview needs them.
//!
//! Data that was saved with the report is replaced only at the user's word, and only by a fetch
//! that has come whole.

use beryl_model::Report;
use beryl_protocol::{Reply, Request};
use beryl_query_model::query::Fetch;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Doc;
use crate::browser::reading::unexpected;
use crate::browser::server::ApiClient;
use crate::browser::server::answers;
use crate::browser::worker::Failure;
use crate::ui::Question;

#[derive(Clone, Copy)]
pub struct Fetching {
    /// The rows that have come, while a fetch runs.
    pub rows: RwSignal<Option<u32>>,
    client: StoredValue<Option<ApiClient>, LocalStorage>,
    /// While a list of values is fetched.
    listing: StoredValue<Option<ApiClient>, LocalStorage>,
    pub failure: RwSignal<Option<String>>,
    /// Whether the preview may fetch what it lacks without asking.
    pub is_automatic: RwSignal<bool>,
}

impl Fetching {
    pub fn new(has_saved_data: bool) -> Fetching {
        let [client, listing] = [None, None].map(StoredValue::new_local);
        Fetching {
            rows: Default::default(),
            client,
            listing,
            failure: Default::default(),
            is_automatic: RwSignal::new(!has_saved_data),
        }
    }

    pub fn is_running(self) -> bool {
        self.rows.read().is_some()
    }

    /// For an edit that asks for other data.
    pub fn allow(self) {
        self.is_automatic.set(true);
    }

    pub fn cancel(self) {
        self.is_automatic.set(false);
        [self.client, self.listing]
            .iter()
            .filter_map(|client| client.get_value())
            .for_each(|client| client.abort());
    }
}

impl Doc {
    pub fn refresh(self) {
        self.fetching.is_automatic.set(true);
        self.fetch(None);
    }

    /// Fetches what the report lacks, if the preview would do so without asking.
    pub async fn freshen(self) {
        if self.status.read_untracked().stale.is_some()
            && self.fetching.is_automatic.get_untracked()
        {
            self.fetch_now(None).await;
        }
    }

    pub fn fetch(self, details: Option<Fetch>) {
        spawn_local(self.fetch_now(details));
    }

    /// The report's rows, or the `details` of a drill-down.
    async fn fetch_now(self, details: Option<Fetch>) {
        let state = self.fetching;
        let client = self.app.server.client();
        if untrack(|| state.is_running()) {
            return;
        }
        state.rows.set(Some(0));
        state.failure.set(None);
        state.client.set_value(Some(client.clone()));
        let fetch = async move {
            let progress = &move |rows| state.rows.set(Some(rows));
            if let Some(fetch) = details {
                let rows = answers(&client, std::slice::from_ref(&fetch), progress).await?;
                return self
                    .worker()?
                    .call(Request::LoadDetails(fetch), Some(&rows))
                    .await
                    .map(drop);
            }
            let Reply::Plan(plan) = self.ask(Request::Plan).await? else {
                return Err(unexpected());
            };
            let rows = answers(&client, &plan.fetches, progress).await?;
            self.worker()?.call(Request::LoadRows(plan.fetches), Some(&rows)).await?;
            self.store_data().await
        };
        if let Err(Failure::Failed(cause)) = fetch.await {
            state.failure.set(Some(cause));
        }
        state.rows.set(None);
    }

    pub fn discard_data(self) {
        let question = Question {
            title: "Discard Saved Data",
            text: "Discard the data that is saved with this report?".to_owned(),
            action: "Discard",
        };
        self.app.dialogs.if_confirmed(question, move || {
            self.fetching.cancel();
            self.tell(Request::LoadData);
            self.app.attempt(self.store_data());
        });
    }

    /// Asks for a list of values, and fetches them if the worker wants that. If that fails, the
    /// saved data serves.
    pub async fn ask_for_list(self, request: Request) -> Result<Reply, Failure> {
        let listing = self.fetching.listing;
        let fetches = loop {
            let answer = self.worker()?.call(request.clone(), None);
            match answer.await?.reply {
                Reply::Plan(plan) if listing.read_value().is_none() => break plan.fetches,
                // Each key that is typed asks again, most likely for the list that is on its way.
                Reply::Plan(_) => {
                    while listing.read_value().is_some() {
                        TimeoutFuture::new(50).await;
                    }
                }
                reply => return Ok(reply),
            }
        };
        let client = self.app.server.client();
        listing.set_value(Some(client.clone()));
        let rows = answers(&client, &fetches, &drop).await;
        listing.set_value(None);
        drop(self.worker()?.call(Request::LoadList(fetches), rows.as_ref().ok()));
        let answer = self.worker()?.call(request, None);
        answer.await.map(|answer| answer.reply).map_err(|failure| rows.err().unwrap_or(failure))
    }
}

pub fn has_connection(report: &Report) -> bool {
    report.tables.iter().any(|table| table.source.connection().is_some())
}
