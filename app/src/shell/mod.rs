//! What outlasts any one report: the open reports, the address that names the one in sight, and the
//! settings.

mod screen;

use leptos::prelude::*;
use leptos::task::spawn_local;
pub use screen::Shell;
use wasm_bindgen::JsValue;

use crate::browser::files::Named;
use crate::browser::preferences;
use crate::browser::worker::Failure;
use crate::database::{Server, ServerDialog};
use crate::doc::{Doc, Opened};
use crate::folders::Folders;
use crate::import::Import;
use crate::options::Options;
use crate::ui::Notices;
use crate::wizards::Template;

const REPORT_ROUTE: &str = "#/report/";
/// Past this many, the report that was opened first is closed.
pub const MOST_OPEN: usize = 12;

/// Like [`Doc`], it is one pointer.
#[derive(Clone, Copy)]
pub struct App(&'static AppSignals);

impl std::ops::Deref for App {
    type Target = AppSignals;

    fn deref(&self) -> &AppSignals {
        self.0
    }
}

pub struct AppSignals {
    /// The report in sight.
    pub doc: RwSignal<Option<Doc>>,
    /// Every open report. Those out of sight keep their Undo, and have no worker.
    pub docs: RwSignal<Vec<Doc>>,
    /// Whether the Workbench is in sight.
    pub workbench: RwSignal<bool>,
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
    pub import: RwSignal<Option<Import>, LocalStorage>,
    /// The files of several tables or sheets that have been imported from, with the names of those.
    pub data_files: RwSignal<Vec<(Named, Vec<String>)>, LocalStorage>,
    pub server: Server,
    pub folders: Folders,
    /// What did not carry over from the Crystal report that has just been opened.
    pub import_notes: RwSignal<Vec<beryl_protocol::ImportNote>>,
    /// In the viewer, where its report comes from.
    pub reader: Option<crate::viewer::ReportSource>,
    owner: StoredValue<Owner>,
}

impl App {
    pub fn new(server: Server, reader: Option<crate::viewer::ReportSource>) -> App {
        let app = App(Box::leak(Box::new(AppSignals {
            doc: RwSignal::new(None),
            docs: RwSignal::new(Vec::new()),
            workbench: RwSignal::new(false),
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
            server,
            folders: Folders::default(),
            import_notes: RwSignal::new(Vec::new()),
            reader,
            owner: StoredValue::new(Owner::current().unwrap_or_default()),
        })));
        Effect::new(move || {
            let theme = if app.dark.get() { "dark" } else { "light" };
            document().document_element().map(|root| root.set_attribute("data-theme", theme));
        });
        app
    }

    /// Shows a report, and puts the one in sight aside.
    pub fn show(self, opened: Opened) {
        let id = opened.entry.id.clone();
        // Its user may have left while it was being read.
        if !untrack(|| self.may_use(&id)) || !self.leave() {
            return;
        }
        self.open_doc(&id).into_iter().for_each(|old| self.shut(old));
        if let [first, ..] = self.docs.get_untracked()[..]
            && self.docs.read_untracked().len() >= MOST_OPEN
        {
            self.shut(first);
        }
        go_to(&format!("{REPORT_ROUTE}{id}"), false);
        let doc = self.adopt(opened);
        self.docs.write().push(doc);
    }

    pub fn open_doc(self, id: &str) -> Option<Doc> {
        self.docs.read_untracked().iter().copied().find(|doc| doc.id() == id)
    }

    /// Brings an open report into sight.
    pub fn turn_to(self, doc: Doc) {
        if self.doc.get_untracked().is_none_or(|shown| shown.id() != doc.id()) && self.leave() {
            go_to(&format!("{REPORT_ROUTE}{}", doc.id()), false);
            doc.wake();
            self.doc.set(Some(doc));
        }
    }

    /// If it is in sight, the last of the others takes its place.
    pub fn close(self, id: &str) {
        let Some(doc) = self.open_doc(id).filter(|doc| may_close(*doc)) else { return };
        self.shut(doc);
        if self.doc.get_untracked().is_some_and(|shown| shown.id() == id) {
            self.doc.set(None);
            match self.docs.get_untracked().pop() {
                Some(other) => self.turn_to(other),
                None => go_to("#/", false),
            }
        }
    }

    /// For a report that another is about to replace: it is closed, at the latest when it leaves
    /// sight.
    pub fn let_go(self, id: &str) {
        match self.open_doc(id) {
            Some(doc) if self.doc.get_untracked().is_none_or(|shown| shown.id() != id) => {
                self.shut(doc)
            }
            _ => self.docs.write().retain(|doc| doc.id() != id),
        }
    }

    /// Takes a report out of the open ones, without closing it.
    pub fn take_away(self, doc: Doc) {
        self.docs.write().retain(|other| other.id() != doc.id());
        if self.doc.get_untracked().is_some_and(|shown| shown.id() == doc.id()) {
            doc.rest();
            go_to("#/", true);
            self.doc.set(None);
        }
    }

    fn shut(self, doc: Doc) {
        self.docs.write().retain(|other| other.id() != doc.id());
        doc.close();
    }

    pub fn adopt(self, opened: Opened) -> Doc {
        // Under the app's owner, so that a save or a call that outlives the view still has its
        // signals.
        let doc = self.owner.with_value(|owner| owner.with(|| Doc::new(self, opened)));
        self.doc.set(Some(doc));
        doc
    }

    pub fn go_home(self) {
        if self.leave() {
            go_to("#/", false);
            self.doc.set(None);
        }
    }

    /// Puts the report in sight aside. One that could not be saved is closed, unless the user would
    /// rather stay.
    fn leave(self) -> bool {
        let Some(doc) = self.doc.get_untracked() else { return true };
        if !may_close(doc) {
            self.name_in_address(&doc.id());
            return false;
        }
        if doc.would_lose_work() || self.open_doc(&doc.id()).is_none() {
            self.shut(doc)
        } else {
            doc.rest()
        }
        true
    }

    pub fn name_in_address(self, id: &str) {
        go_to(&format!("{REPORT_ROUTE}{id}"), true);
    }

    /// Makes the address name what is in sight.
    pub fn mend_address(self) {
        go_to(
            &self
                .doc
                .get_untracked()
                .map_or("#/".to_owned(), |doc| format!("{REPORT_ROUTE}{}", doc.id())),
            true,
        );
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

    fn follow_address(self) {
        let hash = window().location().hash().unwrap_or_default();
        if let Some(name) =
            hash.strip_prefix("#/named/").and_then(|name| js_sys::decode_uri_component(name).ok())
        {
            go_to("#/", true);
            return self.open_named(name.into());
        }
        if let Some(token) = hash.strip_prefix("#/setup/") {
            self.mend_address();
            return self.server.open(ServerDialog::SetUp(token.to_owned()));
        }
        match hash.strip_prefix(REPORT_ROUTE) {
            Some(id) if self.doc.get_untracked().is_some_and(|doc| doc.id() == id) => {}
            Some(id) => self.open_stored(id.to_owned()),
            None if self.leave() => self.doc.set(None),
            None => {}
        }
    }
}

fn may_close(doc: Doc) -> bool {
    let question = "This report could not be saved in the browser, and has changes that you have not \
         downloaded. Close it anyway?";
    !doc.would_lose_work() || window().confirm_with_message(question).unwrap_or(false)
}

fn go_to(hash: &str, replace: bool) {
    let Ok(history) = window().history() else { return };
    if replace {
        history.replace_state_with_url(&JsValue::NULL, "", Some(hash)).ok();
    } else if window().location().hash().is_ok_and(|present| present != hash) {
        history.push_state_with_url(&JsValue::NULL, "", Some(hash)).ok();
    }
}
