//! An open report: its editor, its worker, and the signals that views watch.

mod assets;
mod caret;
mod data;
mod dialog_parts;
mod engine;
mod export;
mod fetching;
mod field_picker;
mod grids;
mod local_fonts;
mod lookups;
mod remarks;
mod saving;
mod state;
mod subreports;
mod tabs;
mod transfer;
pub mod typing;

use std::sync::Arc;

use beryl_editor::{Editor, Outcome, Selection};
use beryl_model::{FormulaPlace, ObjectId, Place, Rect, Report, SectionId};
use beryl_saving::LocalReport;
pub use dialog_parts::{Buttons, DoneFooter, Modal};
pub use fetching::{Fetching, has_connection};
pub use field_picker::{FieldPicker, Offer, all_fields, data_fields, other_fields};
pub use grids::{Pointed, printed_by};
use leptos::prelude::*;
pub use remarks::Until;
pub use state::{Doc, State};
pub use tabs::{Tab, Tabs};
use typing::finish_typing;
use web_sys::Blob;

use crate::browser::sync_records;
use crate::workspace::App;
use crate::workspace::dialogs::Dialog;

/// What a [`Doc`] is made from.
pub struct Opened {
    pub entry: LocalReport,
    pub report: Report,
    pub data: Option<Blob>,
    pub view: View,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Design,
    Preview,
    Split,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Zoom {
    FitWidth,
    WholePage,
    /// 1 is actual size.
    Scale(f64),
}

/// The text object that is being typed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Existing(ObjectId),
    New(SectionId, Rect),
}

impl Doc {
    /// `owner` is given all of its signals, and must have no others.
    pub fn new(app: App, opened: Opened, owner: Owner) -> Doc {
        let is_new =
            opened.entry.revision == 0 && !crate::workspace::is_tentative(&opened.entry.id);
        let doc = Doc::allocate(app, opened, owner);
        doc.start_worker();
        if is_new {
            doc.store();
        }
        doc
    }

    /// Lets go of the worker, and of everything else once it is saved.
    pub fn close(self) {
        if untrack(|| self.fetching().is_running()) {
            let name = self.name().get_untracked();
            self.app.notices.warn(format!("“{name}” was closed before its refresh had ended."));
        }
        self.fetching().cancel();
        self.suspend();
        self.mark_closed();
    }

    /// Out of sight, it keeps its history and lets go of its worker. A refresh goes on.
    pub fn suspend(self) {
        finish_typing(self);
        self.withdraw_remarks(Until::DataChanges);
        self.close_dialogs();
        self.stop_worker();
    }

    pub fn resume(self) {
        let stored = sync_records::read(&self.id());
        // Where storage is blocked, the report's own record is the only one.
        if stored.is_of_server() {
            self.sync().set(stored);
        }
        self.jump().set(self.page().get_untracked());
        self.start_worker();
    }

    /// Reads the editor, and subscribes to its report and selection.
    pub fn with<T>(self, read: impl FnOnce(&Editor) -> T) -> T {
        self.report().track();
        self.selection().track();
        self.peek(read)
    }

    /// Reads the editor without subscribing.
    pub fn peek<T>(self, read: impl FnOnce(&Editor) -> T) -> T {
        self.editor().with_value(read)
    }

    /// Acts on the editor. Whatever changes is drawn, paginated and saved.
    pub fn act<T>(self, act: impl FnOnce(&mut Editor) -> T) -> T {
        if self.is_closed() {
            return act(&mut Editor::new(Report::default()));
        }
        let result = act(&mut self.editor().write_value());
        self.follow_data(false);
        self.follow_edit();
        result
    }

    fn follow_edit(self) {
        let mirrors = self.mirrors();
        let whole = self.peek(|editor| Arc::clone(editor.whole()));
        let edited = self.whole().with_untracked(|shown| !Arc::ptr_eq(shown, &whole));
        if edited {
            mirrors.whole.set(whole);
        }
        let report = self.peek(|editor| Arc::clone(editor.report()));
        if self.report().with_untracked(|shown| !Arc::ptr_eq(shown, &report)) {
            mirrors.report.set(report);
            self.follow_editor(self.peek(|editor| editor.path().to_vec()));
        }
        mirror(mirrors.selection, self.peek(|editor| editor.selection().clone()));
        mirror(mirrors.tool, self.peek(Editor::tool));
        mirror(mirrors.feedback, self.peek(Editor::feedback));
        if edited {
            self.withdraw_remarks(Until::NextEdit);
            self.fetching().failure.set(None);
            self.send_report();
            self.save();
        }
    }

    /// Runs a command, and tells the user if it is refused.
    pub fn run<T>(self, command: impl FnOnce(&mut Editor) -> Outcome<T>) -> Option<T> {
        self.act(command).map_err(|refusal| self.error(Until::NextEdit, refusal.0)).ok()
    }

    /// [`Doc::run`], for a command that gives nothing.
    pub fn edit(self, command: impl FnOnce(&mut Editor) -> Outcome) {
        self.run(command);
    }

    pub fn select(self, selection: Selection) {
        self.act(|editor| editor.select(selection));
    }

    pub fn edit_formula(self, place: FormulaPlace) {
        self.open(Dialog::Workshop(Some(place)));
    }

    /// Leaves the Preview tab, for something that needs the design in sight.
    pub fn show_design(self) {
        if self.view().get_untracked() == View::Preview {
            self.view().set(View::Design);
            self.focus_on(Vec::new());
        }
    }

    /// Takes the user to where a problem can be mended.
    pub fn go_to(self, place: Place) {
        self.act(|editor| editor.enter(&[]));
        let selection = match place {
            Place::Report => Selection::Nothing,
            Place::Section(id) => Selection::Section(id),
            Place::Object(id) => Selection::Objects(vec![id]),
            Place::Formula(place, _) => return self.edit_formula(place),
            Place::Table(_) => return self.open(Dialog::DataSource),
            Place::Group(_) => return self.open(Dialog::Group),
            Place::Parameter(name) => {
                let is_faulty = self
                    .whole()
                    .read_untracked()
                    .parameter(&name)
                    .is_some_and(|it| it.fault().is_some());
                return self.open(if is_faulty {
                    Dialog::Parameter(Some(name))
                } else {
                    Dialog::Prompts
                });
            }
            Place::RunningTotal(name) => return self.open(Dialog::RunningTotal(Some(name))),
            Place::Sorts => return self.open(Dialog::Sort),
            Place::EInvoice => return self.open(Dialog::EInvoice),
        };
        self.show_design();
        self.app.show_inspector.set(true);
        self.select(selection);
    }
}

fn mirror<T: PartialEq + Send + Sync + 'static>(signal: WriteSignal<T>, value: T) {
    signal.maybe_update(|shown| {
        let changed = *shown != value;
        *shown = value;
        changed
    });
}

pub const ZOOM_STEPS: [f64; 9] = [0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0];
