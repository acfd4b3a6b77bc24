//! What outlasts any one report: the open reports, the dialogs, the server and the settings.

use std::sync::Arc;

use beryl_model::Report;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::dialogs::Dialogs;
use super::doc::{Doc, Opened, State};
use super::folders::Folders;
use super::hosting::Hosting;
use super::{Import, Options, ReportSource};
use crate::browser::files::Named;
use crate::browser::preferences;
use crate::browser::server::Server;
use crate::browser::worker::Failure;
use crate::ui::Notices;

/// One pointer, since thousands of closures each hold a copy. It lives as long as the page.
#[derive(Clone, Copy)]
pub struct App(&'static AppSignals);

impl std::ops::Deref for App {
    type Target = AppSignals;

    fn deref(&self) -> &AppSignals {
        self.0
    }
}

/// A report whose look another can take.
#[derive(Clone, PartialEq)]
pub struct Template {
    pub name: String,
    pub report: Arc<Report>,
}

pub struct AppSignals {
    /// The report in sight.
    pub doc: RwSignal<Option<Doc>>,
    /// Every open report. Those out of sight keep their Undo, and have no worker.
    pub docs: RwSignal<Vec<Doc>>,
    pub dialogs: Dialogs,
    pub options: RwSignal<Options>,
    /// The last that was applied.
    pub template: RwSignal<Option<Template>>,
    pub notices: Notices,
    pub dark: RwSignal<bool>,
    pub show_explorer: RwSignal<bool>,
    pub show_inspector: RwSignal<bool>,
    pub snap: RwSignal<bool>,
    pub grid: RwSignal<bool>,
    /// Whether the split view has the preview below the design instead of beside it.
    pub stacked: RwSignal<bool>,
    /// What is being opened, while that takes time.
    pub busy: RwSignal<Option<String>>,
    /// The data file that the import dialog asks about.
    pub import: RwSignal<Option<Import>, LocalStorage>,
    /// The files of several tables or sheets that have been imported from.
    pub data_files: RwSignal<Vec<super::importing::DataFile>, LocalStorage>,
    /// Files that the migration board has yet to take, named by their paths.
    pub migration_inbox: RwSignal<Vec<Named>, LocalStorage>,
    pub server: Server,
    pub folders: Folders,
    /// In the viewer, where its report comes from.
    pub reader: Option<ReportSource>,
    pub hosting: Hosting,
    pub(super) closed_report: State,
    owner: StoredValue<Owner>,
}

impl App {
    pub fn new(server: Server, reader: Option<ReportSource>) -> App {
        let app = App(Box::leak(Box::new(AppSignals {
            doc: RwSignal::new(None),
            docs: RwSignal::new(Vec::new()),
            dialogs: Dialogs::default(),
            options: preferences::remembered("options", Options::default()),
            template: RwSignal::new(None),
            notices: Notices::new(),
            dark: preferences::switch("dark", preferences::prefers_dark()),
            show_explorer: preferences::switch("explorer", true),
            show_inspector: preferences::switch("inspector", true),
            grid: preferences::switch("grid", false),
            snap: preferences::switch("snap", true),
            stacked: preferences::switch(
                "stacked",
                window()
                    .inner_width()
                    .ok()
                    .and_then(|width| width.as_f64())
                    .is_some_and(|width| width < 1800.0),
            ),
            busy: RwSignal::new(None),
            import: RwSignal::new_local(None),
            data_files: RwSignal::new_local(Vec::new()),
            migration_inbox: RwSignal::new_local(Vec::new()),
            server,
            folders: Folders::default(),
            reader,
            hosting: Hosting::default(),
            closed_report: State::closed(),
            owner: StoredValue::new(Owner::current().unwrap_or_default()),
        })));
        Effect::new(move || {
            let theme = if app.dark.get() { "dark" } else { "light" };
            document().document_element().map(|root| root.set_attribute("data-theme", theme));
        });
        app
    }

    pub fn adopt(self, opened: Opened) -> Doc {
        // Not under the owner of the view that opens it, which it outlives.
        let doc = Doc::new(self, opened, self.owner.with_value(Owner::child));
        self.doc.set(Some(doc));
        doc
    }

    /// Runs something that takes time, and tells the user if it fails, unless they have signed out
    /// since.
    pub fn attempt(self, task: impl Future<Output = Result<(), Failure>> + 'static) {
        let user = untrack(|| self.user_id());
        spawn_local(async move {
            if let Err(Failure::Failed(message)) = task.await
                && (user.is_none() || user == untrack(|| self.user_id()))
            {
                self.notices.error(message);
            }
        });
    }
}
