//! An open report: its editor, its worker, and the signals that views watch.

mod assets;
pub mod caret;
mod dialog_parts;
mod engine;
mod export;
mod fetching;
mod field_picker;
mod grids;
mod lookups;
mod saving;
mod subreports;
mod tabs;
mod transfer;
pub mod typing;

use std::sync::Arc;

use beryl_editor::{Editor, Feedback, Outcome, Selection, Tool};
use beryl_model::{FormulaPlace, ObjectId, Place, Rect, Report, SectionId};
use beryl_protocol::Status;
pub use dialog_parts::{Buttons, Modal};
pub use fetching::{Fetching, has_connection};
pub use field_picker::{FieldPicker, Offer, all_fields, data_fields, other_fields};
pub use grids::{Pointed, printed_by};
use leptos::prelude::*;
pub use saving::SaveState;
pub use tabs::{Tab, Tabs};
use typing::finish_typing;
use web_sys::Blob;

use crate::browser::storage::LocalReport;
use crate::workspace::App;
use crate::workspace::dialogs::Dialog;
use crate::workspace::folders::SyncState;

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

/// One pointer, since thousands of closures each hold a copy. Its signals outlive its views, so
/// tasks may always use them.
#[derive(Clone, Copy)]
pub struct Doc(&'static DocSignals);

impl std::ops::Deref for Doc {
    type Target = DocSignals;

    fn deref(&self) -> &DocSignals {
        self.0
    }
}

impl PartialEq for Doc {
    fn eq(&self, other: &Doc) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

pub struct DocSignals {
    pub app: App,
    editor: StoredValue<Editor>,
    /// Mirrors of the editor's state. Change them through [`Doc::run`].
    /// This is the report being designed: the main one, or a subreport.
    pub report: ReadSignal<Arc<Report>>,
    /// The main report with its subreports, which is what is saved and printed.
    pub whole: ReadSignal<Arc<Report>>,
    set_whole: WriteSignal<Arc<Report>>,
    pub selection: ReadSignal<Selection>,
    pub tool: ReadSignal<Tool>,
    pub feedback: ReadSignal<Feedback>,
    set_report: WriteSignal<Arc<Report>>,
    set_selection: WriteSignal<Selection>,
    set_tool: WriteSignal<Tool>,
    set_feedback: WriteSignal<Feedback>,

    pub name: RwSignal<String>,
    pub save_state: RwSignal<SaveState>,
    pub sync: RwSignal<SyncState>,
    saving: StoredValue<saving::Saving, LocalStorage>,
    /// The saved data as it is stored, from which a new worker starts.
    data: RwSignal<Option<Blob>, LocalStorage>,
    engine: StoredValue<engine::Engine, LocalStorage>,
    /// Why the last export failed, if it did.
    export_failure: StoredValue<String>,
    pub fetching: Fetching,
    pub status: RwSignal<Status>,
    /// Rises whenever pages, groups or values that the worker gave may be out of date.
    pub edition: RwSignal<u32>,

    pub view: RwSignal<View>,
    pub tabs: Tabs,
    pub zoom: RwSignal<Zoom>,
    /// The scale that the zoom comes to in the pane that last worked it out.
    pub scale: RwSignal<f64>,
    /// The page in sight, from 1.
    pub page: RwSignal<u32>,
    /// Set to make the preview go to a page.
    pub jump: RwSignal<u32>,
    pub typing: RwSignal<Option<Typing>>,
    pub show_problems: RwSignal<bool>,
}

impl Doc {
    pub fn new(app: App, opened: Opened) -> Doc {
        let editor = Editor::new(opened.report);
        let (report, set_report) = signal(Arc::clone(editor.report()));
        let (whole, set_whole) = signal(Arc::clone(editor.whole()));
        let (selection, set_selection) = signal(Selection::Nothing);
        let (tool, set_tool) = signal(Tool::Select);
        let (feedback, set_feedback) = signal(Feedback::default());
        let is_new = opened.entry.revision == 0;
        let doc = Doc(Box::leak(Box::new(DocSignals {
            app,
            editor: StoredValue::new(editor),
            report,
            whole,
            set_whole,
            tabs: Tabs::default(),
            selection,
            tool,
            feedback,
            set_report,
            set_selection,
            set_tool,
            set_feedback,
            name: RwSignal::new(opened.entry.name.clone()),
            save_state: RwSignal::new(SaveState::Saved),
            sync: RwSignal::new(SyncState::of(&opened.entry.id)),
            saving: StoredValue::new_local(saving::Saving::new(opened.entry)),
            fetching: Fetching::new(opened.data.is_some()),
            data: RwSignal::new_local(opened.data),
            engine: StoredValue::new_local(engine::Engine::default()),
            export_failure: StoredValue::default(),
            status: RwSignal::default(),
            edition: RwSignal::new(0),
            view: RwSignal::new(opened.view),
            zoom: RwSignal::new(Zoom::FitWidth),
            scale: RwSignal::new(1.0),
            page: RwSignal::new(1),
            jump: RwSignal::new(1),
            typing: RwSignal::new(None),
            show_problems: RwSignal::new(false),
        })));
        doc.start_worker();
        if is_new {
            doc.store();
        }
        doc
    }

    /// Lets go of the worker, and of the data once it is saved.
    pub fn close(self) {
        finish_typing(self);
        self.close_dialogs();
        self.stop_worker();
        self.release_when_saved();
    }

    /// Out of sight, it keeps its history and lets go of its worker.
    pub fn suspend(self) {
        finish_typing(self);
        self.close_dialogs();
        self.stop_worker();
    }

    pub fn resume(self) {
        let stored = SyncState::of(&self.id());
        // Where storage is blocked, the report's own record is the only one.
        if stored.is_of_server() {
            self.sync.set(stored);
        }
        self.jump.set(self.page.get_untracked());
        self.start_worker();
    }

    /// Reads the editor, and subscribes to its report and selection.
    pub fn with<T>(self, read: impl FnOnce(&Editor) -> T) -> T {
        self.report.track();
        self.selection.track();
        self.peek(read)
    }

    /// Reads the editor without subscribing.
    pub fn peek<T>(self, read: impl FnOnce(&Editor) -> T) -> T {
        self.editor.with_value(read)
    }

    /// Acts on the editor. Whatever changes is drawn, paginated and saved.
    pub fn act<T>(self, act: impl FnOnce(&mut Editor) -> T) -> T {
        let result = act(&mut self.editor.write_value());
        let (report, selection, tool, feedback) = self.peek(|editor| {
            (
                Arc::clone(editor.report()),
                editor.selection().clone(),
                editor.tool(),
                editor.feedback(),
            )
        });
        let (whole, path) =
            self.peek(|editor| (Arc::clone(editor.whole()), editor.path().to_vec()));
        let edited = self.whole.with_untracked(|shown| !Arc::ptr_eq(shown, &whole));
        if edited {
            self.set_whole.set(whole);
        }
        if self.report.with_untracked(|shown| !Arc::ptr_eq(shown, &report)) {
            self.set_report.set(report);
            self.follow_editor(path);
        }
        mirror(self.set_selection, selection);
        mirror(self.set_tool, tool);
        mirror(self.set_feedback, feedback);
        if edited {
            self.send_report();
            self.save();
        }
        result
    }

    /// Runs a command, and tells the user if it is refused.
    pub fn run<T>(self, command: impl FnOnce(&mut Editor) -> Outcome<T>) -> Option<T> {
        self.act(command).map_err(|refusal| self.app.notices.error(refusal.0)).ok()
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
        if self.view.get_untracked() == View::Preview {
            self.view.set(View::Design);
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
                    .whole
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
