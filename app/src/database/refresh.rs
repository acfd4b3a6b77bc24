//! Gets a report's rows from its databases: when the user asks, and when the preview needs them.
//!
//! Data that was saved with the report is replaced only at the user's word, and only by a fetch
//! that has come whole.

use beryl_model::{UNIVERSE, same_name};
use beryl_protocol::{Reply, Request};
use beryl_query_model::query::Fetch;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::Blob;

use super::server::{Line, ServerDialog};
use super::{DatabaseDialog, Tab};
use crate::browser::worker::Failure;
use crate::doc::{Doc, View};
use crate::experts::Dialog;
use crate::opening::unexpected;
use crate::ui::{Icon, count};

#[derive(Clone, Copy)]
pub struct Fetching {
    /// The rows that have come, while a fetch runs.
    rows: RwSignal<Option<u32>>,
    line: StoredValue<Option<Line>, LocalStorage>,
    /// While a list of values is fetched.
    listing: StoredValue<Option<Line>, LocalStorage>,
    failure: RwSignal<Option<String>>,
    /// Whether the preview may fetch what it lacks without asking.
    is_automatic: RwSignal<bool>,
}

impl Fetching {
    pub fn new(has_saved_data: bool) -> Fetching {
        let [line, listing] = [None, None].map(StoredValue::new_local);
        Fetching {
            rows: Default::default(),
            line,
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
        [self.line, self.listing]
            .iter()
            .filter_map(|line| line.get_value())
            .for_each(|line| line.hang_up());
    }
}

pub async fn answers(
    line: &Line,
    fetches: &[Fetch],
    progress: &dyn Fn(u32),
) -> Result<Blob, Failure> {
    line.rows(
        &fetches.iter().map(|fetch| (&*fetch.connection, &fetch.query)).collect::<Vec<_>>(),
        progress,
    )
    .await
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

    fn fetch(self, details: Option<Fetch>) {
        spawn_local(self.fetch_now(details));
    }

    /// The report's rows, or the `details` of a drill-down.
    async fn fetch_now(self, details: Option<Fetch>) {
        let state = self.fetching;
        let line = self.app.server.line();
        if untrack(|| state.is_running()) {
            return;
        }
        state.rows.set(Some(0));
        state.failure.set(None);
        state.line.set_value(Some(line.clone()));
        let fetch = async move {
            let progress = &move |rows| state.rows.set(Some(rows));
            if let Some(fetch) = details {
                let rows = answers(&line, std::slice::from_ref(&fetch), progress).await?;
                return self
                    .worker()?
                    .call(Request::LoadDetails(fetch), Some(&rows))
                    .await
                    .map(drop);
            }
            let Reply::Plan(plan) = self.ask(Request::Plan).await? else {
                return Err(unexpected());
            };
            let rows = answers(&line, &plan.fetches, progress).await?;
            self.worker()?.call(Request::LoadRows(plan.fetches), Some(&rows)).await?;
            self.store_data().await
        };
        if let Err(Failure::Failed(cause)) = fetch.await {
            state.failure.set(Some(cause));
        }
        state.rows.set(None);
    }

    pub fn discard_data(self) {
        if window()
            .confirm_with_message("Discard the data that is saved with this report?")
            .unwrap_or(false)
        {
            self.fetching.cancel();
            self.tell(Request::LoadData);
            self.app.attempt(self.store_data());
        }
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
        let line = self.app.server.line();
        listing.set_value(Some(line.clone()));
        let rows = answers(&line, &fetches, &drop).await;
        listing.set_value(None);
        drop(self.worker()?.call(Request::LoadList(fetches), rows.as_ref().ok()));
        let answer = self.worker()?.call(request, None);
        answer.await.map(|answer| answer.reply).map_err(|failure| rows.err().unwrap_or(failure))
    }
}

/// Fetches what the preview lacks, and says so where it cannot or may not. With `is_quiet`, the
/// report is not ready.
#[component]
pub fn DataBanner(doc: Doc, is_quiet: Signal<bool>) -> impl IntoView {
    let state = doc.fetching;
    let server = doc.app.server;
    // Each state of the report is tried once for each user, so that a failure is not repeated.
    let tried = StoredValue::new(None);
    let lack = Memo::new(move |_| {
        let status = doc.status.read();
        let is_lacking = (status.stale.is_some() || status.details.is_some()) && !is_quiet.get();
        (is_lacking && doc.view.get() != View::Design)
            .then(|| (status.revision, status.details.clone(), server.user()))
    });
    Effect::new(move || match lack.get() {
        _ if state.is_running() => {}
        None => tried.set_value(None),
        Some(lack)
            if tried.read_value().as_ref() != Some(&lack)
                && (state.is_automatic.get() || lack.1.is_some()) =>
        {
            tried.set_value(Some(lack.clone()));
            doc.fetch(lack.1);
        }
        Some(_) => {}
    });
    on_cleanup(move || state.cancel());

    let notice = Memo::new(move |_| match state.failure.get() {
        _ if state.is_running() || is_quiet.get() || !doc.status.read().reads_database => None,
        Some(cause) if doc.has_data() => {
            Some(("error", format!("{cause} The saved data is as it was.")))
        }
        Some(cause) => Some(("error", cause)),
        None => {
            lack.read().as_ref()?;
            let details =
                || "This group's records have not been read from the database.".to_owned();
            Some(("warning", doc.status.read().stale.clone().unwrap_or_else(details)))
        }
    });
    let is_asked_for = RwSignal::new(false);
    Effect::new(move || {
        if is_asked_for.get() && server.dialog.read().is_none() {
            is_asked_for.set(false);
            match doc.status.get_untracked().details {
                _ if untrack(|| server.is_signed_out()) => {}
                None => doc.refresh(),
                details => doc.fetch(details),
            }
        }
    });
    let retry = move |_| {
        if untrack(|| server.is_signed_out()) {
            server.open(ServerDialog::SignIn);
        }
        is_asked_for.set(true);
    };
    // Someone who may refresh a report, but not query its database, has the server do it.
    let by_server = move || {
        let is_usable = |name: &str| match name.strip_prefix(UNIVERSE) {
            Some(name) => server.universes.read().iter().any(|it| same_name(&it.name, name)),
            None => server.connections.read().iter().any(|it| same_name(&it.name, name)),
        };
        let whole = doc.whole.get();
        let mut names = whole
            .with_subreports()
            .into_iter()
            .flat_map(|it| &it.tables)
            .filter_map(|it| it.source.connection());
        let item = doc.filed().filter(|item| {
            item.right >= beryl_folders::Right::Refresh
                && server.user().is_some()
                && !names.all(is_usable)
        })?;
        Some(view! {
            <button
                type="button"
                class="button"
                on:click=move |_| crate::viewer::open_item(&item.id)
            >
                "Refresh in the viewer"
            </button>
        })
    };
    let relocate = move |_| doc.open(Dialog::Database(DatabaseDialog::Expert(Tab::Location)));
    let is_imported = move || doc.report.read().options.crystal_layout;
    move || {
        notice.get().map(|(tone, text)| {
            view! {
                <div class=format!("banner {tone}") role="alert">
                    <Icon name="triangle-alert" />
                    <p>{text}</p>
                    {by_server}
                    {untrack(|| is_imported() || tone == "error" && !server.is_signed_out())
                        .then(|| {
                            view! {
                                <button type="button" class="button" on:click=relocate>
                                    "Change source…"
                                </button>
                            }
                        })}
                    <button type="button" class="button" on:click=retry>
                        {move || if server.is_signed_out() { "Sign in…" } else { "Refresh" }}
                    </button>
                    {(tone == "error")
                        .then(|| {
                            view! {
                                <crate::ui::IconButton
                                    icon="x"
                                    label="Dismiss"
                                    on_press=move || state.failure.set(None)
                                />
                            }
                        })}
                </div>
            }
        })
    }
}

/// For the status bar: Refresh, or how far it has come.
#[component]
pub fn FetchProgress(doc: Doc) -> impl IntoView {
    let state = doc.fetching;
    let shown = Memo::new(move |_| doc.status.read().reads_database.then(|| state.is_running()));
    move || {
        shown.get().map(|is_running| match is_running {
            true => view! {
                <span class="progress">
                    <progress aria-label="Reading from the database" />
                    {move || {
                        format!(
                            "Reading from the database: {}",
                            count(state.rows.get().unwrap_or(0), "row"),
                        )
                    }}
                    <button type="button" class="link" on:click=move |_| state.cancel()>
                        "Cancel"
                    </button>
                </span>
            }
            .into_any(),
            false => view! {
                <button type="button" class="link" title="F5" on:click=move |_| doc.refresh()>
                    "Refresh data"
                </button>
            }
            .into_any(),
        })
    }
}
