//! Opens what a host page gives, and saves to it.

use std::sync::Arc;

use beryl_editor::EditError;
use beryl_editor::data_set::adopt;
use beryl_model::Report;
use beryl_protocol::embedding::{Fault, FaultCode, Opening, ToHost};
use beryl_protocol::request;
use leptos::prelude::*;
use web_sys::Blob;

use super::App;
use super::data_sets::{fill, outline, shape};
use super::doc::typing::finish_typing;
use super::doc::{Doc, Opened, Until, View};
use crate::browser::dom::leave_text_control;
use crate::browser::files::Named;
use crate::browser::reading::unpack;
use crate::browser::worker::{Failure, Worker};
use crate::browser::{host, storage};

pub(super) const ONE_REPORT: &str =
    "The application around this designer decides which report is open.";

/// How the designer's report stands with its host.
#[derive(Clone, Copy, Default)]
pub struct Hosting {
    /// As the host has it. `None` if that is not known.
    saved: RwSignal<Option<Arc<Report>>>,
    /// What the host has been asked to save.
    sending: RwSignal<Option<Arc<Report>>>,
}

/// What a host has given to be opened.
pub struct Given {
    pub opening: Opening,
    pub report: Option<Blob>,
    pub data: Option<Blob>,
}

pub fn fault(code: FaultCode) -> impl Fn(Failure) -> Fault {
    move |failure| match failure {
        Failure::Failed(message) => Fault::new(code, message),
        Failure::Cancelled => Fault::new(code, "It was cancelled."),
    }
}

fn answer(report: &mut Report, opening: &Opening) -> Result<(), Fault> {
    opening.withdrawn.iter().for_each(|name| report.reset_parameter(name));
    let answered =
        opening.parameters.iter().try_for_each(|(name, it)| report.set_parameter(name, it));
    answered.map_err(|cause| Fault::new(FaultCode::Parameter, cause))
}

impl Hosting {
    pub fn is_saving(self) -> bool {
        self.sending.read().is_some()
    }

    pub fn is_changed(self, doc: Doc) -> bool {
        let whole = doc.whole().get();
        let is_same = |saved: &Arc<Report>| Arc::ptr_eq(saved, &whole) || *saved == whole;
        host::is_hosted() && !self.saved.read().as_ref().is_some_and(is_same)
    }
}

impl App {
    pub fn close_given(self) {
        if let Some(doc) = self.doc.get_untracked() {
            self.dialogs.cancel_questions();
            self.docs.write().clear();
            self.doc.set(None);
            doc.close();
        }
        self.notices.clear();
    }

    /// Without a report it begins one. Gives the warnings.
    pub async fn open_given(self, given: Given, view: View) -> Result<Vec<String>, Fault> {
        let Given { opening, report, data } = given;
        let worker = Worker::start(drop);
        let (mut report, mut saved, notes) = match report {
            Some(blob) => {
                let file = Named { name: "The report".to_owned(), blob };
                unpack(&worker, &file).await.map_err(fault(FaultCode::File))?
            }
            None => (self.options.read_untracked().blank_report(), None, Vec::new()),
        };
        answer(&mut report, &opening)?;
        if let Some(reader) = self.reader {
            super::print_for_reader(&mut report, reader.start.read_value().locale);
        }
        let mut warnings = Vec::new();
        if let Some(blob) = data {
            let file = Named { name: "The DataSet".to_owned(), blob };
            warnings = read_into(&worker, &mut report, &file, view).await?;
            saved = worker.saved_data().await.map_err(fault(FaultCode::Data))?;
        }
        worker.retire();
        let lacks_rows = saved.is_none() && !report.all_tables().is_empty();
        if lacks_rows && view == View::Preview {
            return Err(Fault::new(
                FaultCode::Data,
                "The report has no saved rows. Give it a DataSet.",
            ));
        }
        let names = [opening.name.as_str(), report.properties.title.trim(), "Report"];
        let entry = storage::new_entry(names.iter().find(|name| !name.is_empty()).unwrap_or(&""));
        let doc = self.adopt(Opened { entry, report, data: saved, view });
        doc.fetching().cancel();
        self.hosting.sending.set(None);
        self.hosting.saved.set((!opening.is_changed).then(|| doc.whole().get_untracked()));
        if view == View::Design {
            warnings.iter().for_each(|warning| doc.warn(Until::DataChanges, warning.clone()));
        }
        warnings.extend(notes.into_iter().map(|note| format!("{}: {}", note.place, note.message)));
        Ok(warnings)
    }

    /// For the host's answer to a save.
    pub fn finish_host_save(self, failure: Option<String>) {
        let sent = self.hosting.sending.try_update(Option::take).flatten();
        match (failure, self.doc.get_untracked()) {
            (Some(cause), Some(doc)) => doc.error(Until::NextEdit, format!("Not saved: {cause}")),
            (None, _) if sent.is_some() => self.hosting.saved.set(sent),
            _ => {}
        }
    }
}

/// A report that is to be designed, and has no tables yet, takes the DataSet's.
async fn read_into(
    worker: &Worker,
    report: &mut Report,
    file: &Named,
    view: View,
) -> Result<Vec<String>, Fault> {
    let mut warnings = Vec::new();
    if view == View::Design && report.all_tables().is_empty() {
        let outline = outline(worker, file).await.map_err(fault(FaultCode::Data))?;
        warnings = adopt(report, shape(&outline));
    }
    warnings
        .extend(fill(worker, report, &file.blob).await.map_err(fault(FaultCode::Data))??.warnings);
    Ok(warnings)
}

impl Doc {
    /// Takes other data and parameters, and keeps the edits and their Undo.
    pub async fn take_given(self, given: Given) -> Result<Vec<String>, Fault> {
        let hosting = self.app.hosting;
        let was_changed = untrack(|| hosting.is_changed(self));
        let set_parameters = |whole: &mut Report| {
            answer(whole, &given.opening).map_err(|fault| EditError(fault.message))
        };
        self.act(|editor| editor.edit_whole("Parameter Value", set_parameters))
            .map_err(|refusal| Fault::new(FaultCode::Parameter, refusal.0))?;
        if !was_changed {
            hosting.saved.set(Some(self.whole().get_untracked()));
        }
        let Some(data) = given.data else { return Ok(Vec::new()) };
        let read = self.replace_rows(&data).await.map_err(fault(FaultCode::Data))?;
        match &read {
            Ok(warnings) => {
                warnings.iter().for_each(|it| self.warn(Until::DataChanges, it.clone()))
            }
            // The earlier rows must not pass for the new ones.
            Err(_) => drop(self.replace_data(None).await),
        }
        read
    }

    async fn replace_rows(self, data: &Blob) -> Result<Result<Vec<String>, Fault>, Failure> {
        let mut change = self.begin_data_change()?;
        let whole = Box::new(Report::clone(&self.whole().get_untracked()));
        let read = change.load(request::ReadDataSet(whole), Some(data)).await?;
        if read.is_ok() {
            change.amend().await?;
        }
        Ok(read.map(|read| read.warnings))
    }

    /// One at a time, so that an earlier save cannot overtake a later one.
    pub fn save_to_host(self) {
        let app = self.app;
        if untrack(|| app.hosting.is_saving()) {
            return app.notices.warn("The last save has not ended. Save again when it has.");
        }
        leave_text_control();
        finish_typing(self);
        let whole = self.whole().get_untracked();
        app.hosting.sending.set(Some(whole.clone()));
        leptos::task::spawn_local(async move {
            let packed = async { self.worker()?.call(request::Pack, None).await };
            match packed.await.map_err(fault(FaultCode::File)) {
                Ok(packed) => {
                    let message = ToHost::Save { definition: whole.to_json() };
                    host::tell_with(&message, packed.blob().as_ref());
                }
                Err(fault) => app.finish_host_save(Some(fault.message)),
            }
        });
    }
}
