//! The open report, what is selected in it, and its history.

use std::collections::BTreeSet;
use std::sync::Arc;

use beryl_model::{Content, Object, ObjectId, Rect, Report, SectionId, Twips};

use crate::gesture::{Gesture, Tool};
use crate::history::{DataVersion, History, Step};
use crate::nesting;

/// Why a command was refused, as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct EditError(pub String);

pub type Outcome<T = ()> = Result<T, EditError>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    #[default]
    Nothing,
    /// Never empty. The last is the main object, to which the others are aligned.
    Objects(Vec<ObjectId>),
    Section(SectionId),
}

impl Selection {
    pub fn of(objects: Vec<ObjectId>) -> Selection {
        if objects.is_empty() { Selection::Nothing } else { Selection::Objects(objects) }
    }

    pub fn objects(&self) -> &[ObjectId] {
        match self {
            Selection::Objects(ids) => ids,
            _ => &[],
        }
    }

    /// Drops whatever the report does not have.
    fn within(self, report: &Report) -> Selection {
        match self {
            Selection::Objects(mut ids) => {
                let present: BTreeSet<_> =
                    report.objects_and_cells().map(|object| object.id).collect();
                ids.retain(|id| present.contains(id));
                Selection::of(ids)
            }
            Selection::Section(id) if report.section(id).is_some() => self,
            _ => Selection::Nothing,
        }
    }
}

/// The copy that a command works on.
pub struct Draft {
    pub report: Report,
    pub selection: Selection,
}

impl Draft {
    /// Puts an object on top in a section, under a new id.
    pub fn add(&mut self, section: SectionId, mut object: Object) -> Outcome<ObjectId> {
        let taken: BTreeSet<_> = self.report.objects_and_cells().map(|other| other.id.0).collect();
        let after_last = taken.last().map_or(Some(1), |last| last.checked_add(1));
        let id = ObjectId(
            after_last.or_else(|| (1..).find(|id| !taken.contains(id))).unwrap_or_default(),
        );
        object.id = id;
        object
            .cross_tab_mut()
            .into_iter()
            .flat_map(|tab| &mut tab.cells)
            .for_each(|it| it.id = ObjectId::default());
        self.report.section_mut(section).ok_or_else(EditError::gone)?.objects.push(object);
        Ok(id)
    }

    pub fn selected_mut(&mut self) -> impl Iterator<Item = &mut Object> {
        let ids = self.selection.objects();
        self.report.objects_mut().flat_map(move |object| {
            // A cross-tab that is selected stands for itself, and not for its cells.
            let is_selected = ids.contains(&object.id);
            let (own, tab) =
                if is_selected { (Some(object), None) } else { (None, object.cross_tab_mut()) };
            own.into_iter().chain(
                tab.into_iter()
                    .flat_map(|tab| &mut tab.cells)
                    .filter(|cell| ids.contains(&cell.id)),
            )
        })
    }

    /// Restores what every command may leave undone: ids, links, unused pictures, sections too
    /// short for their objects.
    fn tidy(&mut self, before: &Report) {
        let report = &mut self.report;
        crate::crosstab::settle_all(report);
        report.assign_ids();
        crate::derived::follow(report, before);
        let ids: BTreeSet<_> = report.objects().map(|object| object.id).collect();
        let backgrounds = report.stationery.backgrounds.iter();
        let mut pictures: BTreeSet<_> = backgrounds.map(|it| it.picture.clone()).collect();
        pictures.extend(report.theme.logo.clone());
        crate::styles::forget_missing(report);
        for object in report.objects_mut() {
            object.heading_of = object.heading_of.filter(|field| ids.contains(field));
            if let Content::Picture(name) = &object.content {
                pictures.insert(name.clone());
            }
        }
        let order: Vec<_> = report.sections().map(|(_, section)| section.id).collect();
        for section in report.sections_mut() {
            let later = || order.iter().skip_while(|&&id| id != section.id).skip(1);
            for object in &mut section.objects {
                // One whose last section is gone, or has moved above it, ends with its own.
                if object.reach.take_if(|reach| !later().any(|&id| id == reach.section)).is_some() {
                    object.bounds.height = (section.height - object.bounds.top).max(Twips(60));
                }
            }
        }
        // One that no object ever showed is there for locations to name.
        let was_shown = |name: &str| {
            before.stationery.shows(name)
                || before.objects().any(
                    |object| matches!(&object.content, Content::Picture(shown) if shown == name),
                )
        };
        report.pictures.retain(|name, _| pictures.contains(name) || !was_shown(name));
        for section in
            report.sections_mut().filter(|section| before.section(section.id) != Some(section))
        {
            section.height = section.height.max(section.content_height());
        }
    }
}

impl EditError {
    pub(crate) fn gone() -> EditError {
        EditError("That is not in the report any more.".to_owned())
    }
}

pub struct Editor {
    whole: Arc<Report>,
    /// The subreport objects that lead to the report being designed.
    path: Vec<ObjectId>,
    report: Arc<Report>,
    selection: Selection,
    data: DataVersion,
    history: History,
    /// Whether the last step takes in further commands of the same name, as a held arrow key gives.
    open_step: bool,
    pub(crate) tool: Tool,
    pub(crate) gesture: Option<Gesture>,
    /// The object that the Format Painter copies from.
    pub(crate) brush: Option<Object>,
    /// The side of the squares that edges snap to.
    pub grid: Twips,
    /// The report before its first template, and after its last.
    pub(crate) templated: Option<[Arc<Report>; 2]>,
}

impl Editor {
    pub fn new(mut report: Report) -> Editor {
        crate::crosstab::settle_all(&mut report);
        report.assign_ids();
        let report = Arc::new(report);
        Editor {
            whole: report.clone(),
            path: Default::default(),
            report,
            selection: Default::default(),
            data: DataVersion::new(()),
            history: History::default(),
            open_step: Default::default(),
            tool: Default::default(),
            gesture: Default::default(),
            brush: Default::default(),
            grid: crate::GRID,
            templated: None,
        }
    }

    /// The report being designed: the main one, or a subreport. The pointer changes whenever it
    /// does.
    pub fn report(&self) -> &Arc<Report> {
        &self.report
    }

    /// The main report, with every subreport in it.
    pub fn whole(&self) -> &Arc<Report> {
        &self.whole
    }

    /// The main report as it would be, with this in the place of the one being designed.
    pub fn whole_with(&self, part: Report) -> Report {
        nesting::with_part(&self.whole, &self.path, part)
            .unwrap_or_else(|| Report::clone(&self.whole))
    }

    pub fn path(&self) -> &[ObjectId] {
        &self.path
    }

    /// Turns to the subreport at a path of objects; with none, to the main report.
    pub fn enter(&mut self, path: &[ObjectId]) {
        if path != self.path {
            (self.path, self.selection, self.gesture, self.open_step) =
                (path.to_vec(), Selection::Nothing, None, false);
            self.follow_path();
        }
    }

    fn follow_path(&mut self) {
        self.report = nesting::designed(&self.whole, &self.path).unwrap_or_else(|| {
            self.path.clear();
            self.whole.clone()
        });
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The selected objects, the main one last.
    pub fn selected(&self) -> Vec<&Object> {
        self.selection.objects().iter().filter_map(|&id| self.report.object(id)).collect()
    }

    /// The bounds of the selected objects as they look, the main one last.
    pub fn selected_bounds(&self) -> Vec<Rect> {
        let sheet = crate::Sheet::new(&self.report);
        let bounds = |object: &Object| {
            let band = sheet.band(self.report.section_of(object.id)?.id)?;
            Some(crate::cells::in_section(&self.report, object, sheet.bounds(object, &band)))
        };
        self.selected().into_iter().filter_map(bounds).collect()
    }

    /// The selected section, or that of the main object.
    pub fn current_section(&self) -> Option<SectionId> {
        match &self.selection {
            Selection::Nothing => None,
            Selection::Objects(ids) => Some(self.report.section_of(*ids.last()?)?.id),
            Selection::Section(id) => Some(*id),
        }
    }

    pub fn select(&mut self, selection: Selection) {
        self.open_step = false;
        self.selection = selection.within(&self.report);
    }

    pub fn select_all(&mut self) {
        self.select(Selection::of(self.report.objects().map(|object| object.id).collect()));
    }

    /// Adds an object to the selection, or takes it out.
    pub fn toggle(&mut self, id: ObjectId) {
        let mut ids = self.selection.objects().to_vec();
        match ids.iter().position(|&other| other == id) {
            Some(index) => drop(ids.remove(index)),
            None => ids.push(id),
        }
        self.select(Selection::of(ids));
    }

    /// Runs a command as one undo step. One that fails, or breaks a limit of the file, changes
    /// nothing.
    pub fn edit<T>(
        &mut self,
        label: &str,
        command: impl FnOnce(&mut Draft) -> Outcome<T>,
    ) -> Outcome<T> {
        self.open_step = false;
        let result = self.edit_again(label, command);
        self.open_step = false;
        result
    }

    /// As [`Editor::edit`], but a run of commands with one label on one selection is a single step.
    pub fn edit_again<T>(
        &mut self,
        label: &str,
        command: impl FnOnce(&mut Draft) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut draft =
            Draft { report: Report::clone(&self.report), selection: self.selection.clone() };
        let result = command(&mut draft)?;
        self.commit(label, draft)?;
        Ok(result)
    }

    /// A command that cannot fail and leaves the selection alone.
    pub fn change(&mut self, label: &str, command: impl FnOnce(&mut Report)) -> Outcome {
        self.edit(label, |draft| {
            command(&mut draft.report);
            Ok(())
        })
    }

    fn commit(&mut self, label: &str, mut draft: Draft) -> Outcome {
        draft.tidy(&self.report);
        for locked in self.report.objects_and_cells().filter(|object| object.lock_format) {
            if draft.report.object(locked.id).is_some_and(|now| now.format != locked.format) {
                return Err(EditError(format!(
                    "{} has its format locked.",
                    locked.content.label()
                )));
            }
        }
        let selection = draft.selection.within(&draft.report);
        if draft.report != *self.report {
            let whole = nesting::with_part(&self.whole, &self.path, draft.report)
                .ok_or_else(EditError::gone)?;
            self.replace(label, whole)?;
        }
        self.selection = selection;
        Ok(())
    }

    /// A command on the main report, whichever is being designed.
    pub fn edit_whole(
        &mut self,
        label: &str,
        command: impl FnOnce(&mut Report) -> Outcome,
    ) -> Outcome {
        let mut whole = Report::clone(&self.whole);
        command(&mut whole)?;
        self.open_step = false;
        if whole != *self.whole {
            self.replace(label, whole)?;
            self.select(self.selection.clone());
        }
        Ok(())
    }

    fn replace(&mut self, label: &str, mut whole: Report) -> Outcome {
        crate::styles::share_theme(&mut whole);
        beryl_translation::gather_from_subreports(&mut whole);
        beryl_translation::follow_edit(&mut whole, &self.whole);
        crate::repository::keep_links(&self.whole, &mut whole)?;
        whole.validate().map_err(|error| EditError(format!("{error}.")))?;
        if !(self.open_step && self.undo_label() == Some(label)) {
            self.history.push(self.step(label));
        }
        self.whole = Arc::new(whole);
        self.open_step = true;
        self.follow_path();
        Ok(())
    }

    /// The present state.
    fn step(&self, label: &str) -> Step {
        Step {
            label: label.to_owned(),
            whole: self.whole.clone(),
            data: self.data.clone(),
            path: self.path.clone(),
            selection: self.selection.clone(),
        }
    }

    pub fn data(&self) -> &DataVersion {
        &self.data
    }

    /// Takes rows that the last command called for. Undoing that command puts the old ones back.
    pub fn set_data(&mut self, data: DataVersion) {
        self.data = data;
    }

    /// Replaces the saved data and runs some commands, all as one undo step. If one fails, nothing changes.
    pub fn change_data(
        &mut self,
        label: &str,
        data: DataVersion,
        commands: impl FnOnce(&mut Editor) -> Outcome,
    ) -> Outcome {
        let before = self.step(label);
        let history = std::mem::take(&mut self.history);
        let outcome = commands(self);
        self.history = history;
        self.open_step = false;
        if outcome.is_err() {
            self.go_to(before);
        } else if data != before.data || !Arc::ptr_eq(&self.whole, &before.whole) {
            self.history.push(before);
            self.data = data;
        }
        outcome
    }

    /// Runs some commands as one undo step. If one fails, nothing changes.
    pub fn as_one_step(
        &mut self,
        label: &str,
        commands: impl FnOnce(&mut Editor) -> Outcome,
    ) -> Outcome {
        self.change_data(label, self.data.clone(), commands)
    }

    /// The names of the tables of the report and of its subreports.
    pub fn table_names(&self) -> Vec<String> {
        self.whole.all_tables().into_iter().map(|table| table.name.clone()).collect()
    }

    pub fn undo_label(&self) -> Option<&str> {
        self.history.undo.back().map(|step| step.label.as_str())
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.history.redo.last().map(|step| step.label.as_str())
    }

    pub fn undo(&mut self) {
        if let Some(step) = self.history.undo.pop_back() {
            let present = self.go_to(step);
            self.history.redo.push(present);
        }
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.history.redo.pop() {
            let present = self.go_to(step);
            self.history.undo.push_back(present);
        }
    }

    fn go_to(&mut self, mut step: Step) -> Step {
        (self.gesture, self.open_step) = (None, false);
        std::mem::swap(&mut self.whole, &mut step.whole);
        std::mem::swap(&mut self.data, &mut step.data);
        // Undo and Redo both go to the report where the command was given.
        let selection =
            if self.path == step.path { self.selection.clone() } else { Selection::Nothing };
        self.selection = std::mem::replace(&mut step.selection, selection);
        self.path.clone_from(&step.path);
        self.follow_path();
        step
    }
}
