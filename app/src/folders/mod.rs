//! The server's folders: browsing them, opening and saving, versions, rights, and going on offline.

mod actions;
mod browser;
pub mod calls;
mod copies;
mod details;
mod filing;
mod keeping;
mod listing;
mod outbox;
mod ownership;
mod places;
mod rights;
mod standing;
mod versions;
mod waiting;

use beryl_folders::Item;
use beryl_http_types::server::User;
pub use filing::Filing;
use gloo_timers::callback::Interval;
use leptos::prelude::*;
use leptos::task::spawn_local;
pub use ownership::NOT_YOURS;
pub use standing::{FilingBanner, FilingState};
use web_sys::Event;

use crate::browser::dom::listen;
use crate::browser::preferences;
use crate::shell::App;

const RETRY_MILLISECONDS: u32 = 10_000;
const KEEP_MILLISECONDS: u32 = 300_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FolderDialog {
    /// At this folder, or else where the user last was.
    Open(Option<String>),
    SaveAs,
    Waiting,
    Versions(Item),
    Rights(Item),
    Account,
    People,
    AddToRepository,
}

#[derive(Clone, Copy, Default)]
pub struct Folders {
    /// The topmost is last.
    dialogs: RwSignal<Vec<FolderDialog>>,
    /// Rises when this tab has changed something on the server.
    edition: RwSignal<u32>,
    /// How many saves are on their way.
    sending: RwSignal<u32>,
    /// The user's saves that have not reached the server.
    waiting: RwSignal<Vec<outbox::Waiting>>,
    /// How the copying of folders for offline use stands.
    keeping: RwSignal<String>,
    ownership: ownership::Ownership,
}

impl Folders {
    pub fn open(self, dialog: FolderDialog) {
        if !self.dialogs.read_untracked().contains(&dialog) {
            self.dialogs.write().push(dialog);
        }
    }

    /// Closes the topmost dialog.
    pub fn closer(self) -> Callback<()> {
        Callback::new(move |()| drop(self.dialogs.write().pop()))
    }

    /// Has all that shows the server's things read them again.
    pub fn changed(self) {
        *self.edition.write() += 1;
    }
}

impl App {
    /// Who is signed in or, while the server cannot be reached, who last was.
    pub fn person(self) -> Option<User> {
        match self.server.standing.get() {
            Some(Ok(standing)) => standing.user,
            _ => preferences::read(ownership::LAST_USER),
        }
    }

    pub fn is_offline(self) -> bool {
        self.server.standing.with(|standing| matches!(standing, Some(Err(_))))
    }
}

/// Sends the saves that wait, and keeps the offline copies fresh.
fn work_in_background(app: App) {
    let server = app.server;
    let standing =
        Memo::new(move |_| server.standing.get().map(|standing| standing.ok().map(|it| it.user)));
    Effect::new(move || {
        standing.track();
        app.folders.ownership.track();
        spawn_local(outbox::send_all(app));
    });
    Effect::new(move || {
        standing.track();
        app.folders.ownership.track();
        app.folders.edition.track();
        spawn_local(keeping::keep(app));
    });
    let retry = move || {
        spawn_local(async move {
            if untrack(|| app.is_offline()) {
                server.look().await;
            }
            outbox::send_all(app).await;
        })
    };
    listen(&window(), "online", move |_: &Event| retry());
    let is_needed = move || {
        !app.folders.waiting.read_untracked().is_empty()
            || !app.folders.dialogs.read_untracked().is_empty()
    };
    StoredValue::new_local([
        Interval::new(RETRY_MILLISECONDS, move || is_needed().then(retry).unwrap_or_default()),
        Interval::new(KEEP_MILLISECONDS, move || spawn_local(keeping::keep(app))),
    ]);
    server.look_soon();
}

#[component]
pub fn FolderDialogs(app: App) -> impl IntoView {
    ownership::watch_user(app);
    work_in_background(app);
    let show = move |dialog| match dialog {
        FolderDialog::Open(folder) => {
            browser::dialog(app, folder.map(places::Location::Folder), None)
        }
        FolderDialog::SaveAs => browser::dialog(app, None, app.doc.get_untracked()),
        FolderDialog::Waiting => browser::dialog(app, Some(places::Location::Waiting), None),
        FolderDialog::Versions(item) => versions::dialog(app, item),
        FolderDialog::Rights(item) => rights::dialog(app, item),
        FolderDialog::Account => crate::people::account(app),
        FolderDialog::People => crate::people::administration(app),
        FolderDialog::AddToRepository => {
            app.doc.get_untracked().map(crate::repository::adding).into_any()
        }
    };
    view! { <For each=move || app.folders.dialogs.get() key=FolderDialog::clone children=show /> }
}
