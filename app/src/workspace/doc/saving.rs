//! Saves every change in the browser as it is made.

use beryl_editor::Editor;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::Blob;

use super::Doc;
use crate::browser::storage::{self, LocalReport, StorageError, Stored};
use crate::browser::{clock, last_edit};
use crate::workspace::folders::SyncState;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SaveState {
    Saved,
    Saving,
    Failed(StorageError),
}

pub struct Saving {
    /// As last stored.
    entry: LocalReport,
    changed: bool,
    data_changed: bool,
    running: bool,
    /// Whether the user has a file of the report as it is now.
    downloaded: bool,
    closed: bool,
}

impl Saving {
    pub fn new(entry: LocalReport) -> Saving {
        Saving {
            entry,
            changed: false,
            data_changed: false,
            running: false,
            downloaded: false,
            closed: false,
        }
    }
}

impl Doc {
    pub fn id(self) -> String {
        self.saving.read_value().entry.id.clone()
    }

    pub(super) fn describe_file(self) {
        let LocalReport { created_at: created, saved_at: modified, .. } =
            self.saving.read_value().entry;
        self.tell(beryl_protocol::Request::SetFile {
            name: self.name.get_untracked(),
            created,
            modified,
        });
    }

    pub fn rename(self, name: &str) {
        let name: String = name.trim().chars().take(200).collect();
        if name.is_empty() {
            return self.name.notify();
        }
        self.update_sync(|sync| (sync.is_renamed, sync.edits) = (true, sync.edits + 1));
        self.take_name(name);
    }

    /// Unlike renaming, this is no edit.
    pub fn take_name(self, name: String) {
        self.name.set(name);
        if !self.saving.read_value().closed {
            self.describe_file();
            self.send_report();
            self.store();
        }
    }

    /// Whether it has all that was stored by this revision.
    pub fn is_as_new_as(self, revision: u32) -> bool {
        self.saving.with_value(|saving| saving.running || saving.entry.revision >= revision)
    }

    pub fn saved_data(self) -> Option<Blob> {
        self.data.get_untracked()
    }

    pub fn has_data(self) -> bool {
        self.data.with(Option::is_some)
    }

    pub(super) fn keep_data(self, data: Option<Blob>) {
        self.data.set(data);
        self.saving.write_value().data_changed = true;
        self.save();
    }

    pub(super) fn note_download(self) {
        self.saving.write_value().downloaded = true;
    }

    /// Whether the report's latest state exists only in this tab, and will not be saved by itself.
    pub fn would_lose_work(self) -> bool {
        matches!(self.save_state.get_untracked(), SaveState::Failed(_))
            && !self.saving.read_value().downloaded
    }

    /// Puts what is still being saved where it outlasts the tab. Returns whether the tab can close
    /// with nothing lost.
    pub fn secure_for_unload(self) -> bool {
        let saving = self.saving.read_value();
        if self.save_state.get_untracked() != SaveState::Saving {
            return !self.would_lose_work();
        }
        let entry = LocalReport { name: self.name.get_untracked(), ..saving.entry.clone() };
        entry.revision > 0
            && !saving.data_changed
            && last_edit::leave(&entry, &self.whole.get_untracked().to_json())
    }

    /// Stores an edit.
    pub fn save(self) {
        self.update_sync(|sync| sync.edits += 1);
        self.store();
    }

    /// One write runs at a time; changes made meanwhile go in the next.
    pub fn store(self) {
        if self.app.reader.is_some() {
            return;
        }
        let mut saving = self.saving.write_value();
        (saving.changed, saving.downloaded) = (true, false);
        if !std::mem::replace(&mut saving.running, true) {
            spawn_local(self.write_changes());
        }
        // A failure stays in sight until a write succeeds.
        if self.save_state.get_untracked() == SaveState::Saved {
            self.save_state.set(SaveState::Saving);
        }
    }

    async fn write_changes(self) {
        let mut state = SaveState::Saved;
        while std::mem::take(&mut self.saving.write_value().changed) {
            let data_changed = self.saving.read_value().data_changed;
            let last = self.saving.read_value().entry.clone();
            let entry = LocalReport {
                name: self.name.get_untracked(),
                revision: last.revision + 1,
                saved_at: clock::now(),
                ..last
            };
            let stored = Stored {
                entry,
                definition: self.whole.get_untracked().to_json(),
                data: self.data.get_untracked(),
            };
            match storage::save(&stored, data_changed).await {
                Ok(()) => {
                    let mut saving = self.saving.write_value();
                    saving.data_changed &= *self.data.read_untracked() != stored.data;
                    (saving.entry, state) = (stored.entry, SaveState::Saved);
                }
                Err(StorageError::Conflict) => self.fork(),
                Err(error) => state = SaveState::Failed(error),
            }
        }
        self.saving.write_value().running = false;
        self.save_state.set(state);
        if state == SaveState::Saved {
            last_edit::forget(&self.id());
        }
        if self.saving.read_value().closed {
            self.release_when_saved();
        }
    }

    /// Goes on as a new report, so that neither this tab's changes nor the other's are lost.
    fn fork(self) {
        let name = self.name.get_untracked();
        let copy = LocalReport::new(&format!("{name} (copy)"));
        self.app.notices.warn(format!(
            "“{name}” was changed in another tab. To keep both versions, this tab now saves as \
             “{}”.",
            copy.name
        ));
        self.name.set(copy.name.clone());
        let sync = SyncState { owner: self.owner(), ..SyncState::default() };
        sync.keep(&copy.id);
        self.sync.set(sync);
        let mut saving = self.saving.write_value();
        if !saving.closed {
            self.app.name_in_address(&copy.id);
        }
        last_edit::forget(&saving.entry.id);
        (saving.entry, saving.changed) = (copy, true);
    }

    pub(super) fn release_when_saved(self) {
        self.saving.write_value().closed = true;
        if !self.saving.read_value().running {
            self.data.update_untracked(|data| *data = None);
            self.editor.set_value(Editor::new(Default::default()));
        }
    }
}
