//! Gets a report's rows from its databases: when the user asks, and when the preview needs them.
//!
//! Data that was saved with the report is replaced only at the user's word, and only by a fetch
//! that has come whole.

use beryl_model::Report;
use beryl_protocol::{FieldValues, Listing, request};
use beryl_query_model::query::Fetch;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Doc;
use crate::browser::server::ApiClient;
use crate::browser::server::answers;
use crate::browser::worker::Failure;
use crate::ui::Question;

enum Wanted {
    /// The user has asked, so it is a step to undo.
    Refresh,
    /// The last edit calls for other rows.
    Lacking,
    Details(Box<Fetch>),
}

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
            .filter_map(|client| client.try_get_value().flatten())
            .for_each(|client| client.abort());
    }
}

impl Doc {
    pub fn refresh(self) {
        self.fetching().is_automatic.set(true);
        spawn_local(self.fetch_now(Wanted::Refresh));
    }

    /// Waits for a fetch that is under way. Then fetches what the report lacks, if the preview would do so without asking.
    pub async fn freshen(self) {
        let is_running = || untrack(|| self.fetching().is_running());
        if is_running() {
            while is_running() {
                TimeoutFuture::new(50).await;
            }
        } else if self.status().read_untracked().stale.is_some()
            && self.fetching().is_automatic.get_untracked()
        {
            self.fetch_now(Wanted::Lacking).await;
        }
    }

    /// The rows that the report lacks, or the `details` of a drill-down.
    pub fn fetch(self, details: Option<Fetch>) {
        spawn_local(
            self.fetch_now(details.map_or(Wanted::Lacking, |it| Wanted::Details(Box::new(it)))),
        );
    }

    async fn fetch_now(self, wanted: Wanted) {
        let _held = self.hold();
        let state = self.fetching();
        let client = self.app.server.client();
        if untrack(|| state.is_running()) {
            return;
        }
        state.rows.set(Some(0));
        state.failure.set(None);
        state.client.set_value(Some(client.clone()));
        let fetch = async move {
            let progress = &move |rows| state.rows.set(Some(rows));
            let mut change = self.begin_data_change()?;
            if let Wanted::Details(fetch) = wanted {
                let rows = answers(&client, std::slice::from_ref(&fetch), progress).await?;
                return change
                    .worker
                    .call(request::LoadDetails(*fetch), Some(&rows))
                    .await
                    .map(drop);
            }
            let plan = change.worker.ask(request::Plan).await?;
            let rows = answers(&client, &plan.fetches, progress).await?;
            let has_printings = plan.has_printings();
            change.load(request::LoadRows(plan.fetches), Some(&rows)).await?;
            while has_printings
                && let more = change.worker.ask(request::PlanPrintings).await?.fetches
                && !more.is_empty()
            {
                let before = state.rows.get_untracked().unwrap_or(0);
                let rows = answers(&client, &more, &|rows| progress(before + rows)).await?;
                change.load(request::LoadPrintings(more), Some(&rows)).await?;
            }
            match wanted {
                Wanted::Refresh => change.commit("Refresh Data", |_| Ok(())).await,
                _ => change.amend().await,
            }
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
            let none = super::data::version_of(None, false);
            self.edit(|editor| editor.change_data("Discard Saved Data", none, |_| Ok(())));
        });
    }

    /// Asks for a list of values, and fetches them if the worker wants that. If that fails, the
    /// saved data serves.
    pub async fn values(self, request: request::Values) -> Result<FieldValues, Failure> {
        if let Some(reader) = self.app.reader {
            return Box::pin(reader.values(self, request)).await;
        }
        let _held = self.hold();
        let listing = self.fetching().listing;
        let fetches = loop {
            match self.ask(request.clone()).await? {
                Listing::Found(values) => return Ok(values),
                Listing::Wanted(plan) if listing.read_value().is_none() => break plan.fetches,
                // Each key that is typed asks again, most likely for the list that is on its way.
                Listing::Wanted(_) => {
                    while listing.read_value().is_some() {
                        TimeoutFuture::new(50).await;
                    }
                }
            }
        };
        let client = self.app.server.client();
        listing.set_value(Some(client.clone()));
        let rows = answers(&client, &fetches, &drop).await;
        listing.set_value(None);
        let values = self.values_after(fetches, rows.as_ref().ok(), request).await;
        values.map_err(|failure| rows.err().unwrap_or(failure))
    }

    /// Gives the worker the answers that a list wanted. With none, it lists what the saved data has.
    pub(in crate::workspace) async fn values_after(
        self,
        fetches: Vec<Fetch>,
        rows: Option<&web_sys::Blob>,
        request: request::Values,
    ) -> Result<FieldValues, Failure> {
        drop(self.worker()?.call(request::LoadList(fetches), rows));
        match self.ask(request).await? {
            Listing::Found(values) => Ok(values),
            // The report has changed meanwhile, and whoever asked will ask again.
            Listing::Wanted(_) => Err(Failure::Cancelled),
        }
    }
}

pub fn has_connection(report: &Report) -> bool {
    report.tables.iter().any(|table| table.source.connection().is_some())
}
