//! The files of a burst, cut from a run on the saved rows: their names, or a zip of them.

use std::sync::Arc;

use beryl::host::{StepwiseExport, Target};
use beryl_data::SavedData;
use beryl_engine::{Engine, Results};
use beryl_export::ZippedFolder;
use beryl_layout::Pages;
use beryl_model::{ExportOptions, LockError, PageRange, PdfLock, Place, Severity};
use beryl_protocol::request::Naming;
use beryl_protocol::{Exported, Named, Progress};
use beryl_sharing::{Burst, Order, RunContext, Wishes};
use beryl_value::DateTime;

use crate::error::CallError;
use crate::export::{CHUNK_BYTES, stall};
use crate::run::{Resources, Stall};

const NAMES_SHOWN: usize = 3;
/// The file of the zip that lists those which could not be made.
const MISSING: &str = "Missing files.txt";

/// A burst whose run is under way.
pub(crate) struct Planning {
    engine: Engine,
    data: SavedData,
    order: Arc<Order>,
}

pub(crate) struct Zipping {
    planning: Planning,
    options: ExportOptions,
    now: DateTime,
    burst: Option<Burst>,
    /// The number of the file that is being made.
    next: usize,
    export: Option<StepwiseExport>,
    bytes: Vec<u8>,
    zip: ZippedFolder,
    warnings: Vec<String>,
    /// A line for each file that could not be made.
    missing: Vec<String>,
}

fn refusal(cause: impl ToString) -> CallError {
    CallError::Export(cause.to_string())
}

fn warnings(burst: &Burst) -> Vec<String> {
    let risks = burst.plan.risks.iter().map(|risk| &risk.text);
    risks.chain(&burst.plan.warnings).cloned().collect()
}

impl Planning {
    pub fn new(
        report: &beryl_model::Report,
        engine: Engine,
        data: SavedData,
        naming: Naming,
    ) -> Result<Planning, CallError> {
        let Naming { report_name, options, locking, bursts, file_name, subject, message } = naming;
        let wishes = Wishes {
            report_name,
            options,
            locking,
            bursts,
            file_name,
            subject,
            message,
            ..Wishes::default()
        };
        let order = Order::new(report.clone(), wishes).map_err(refusal)?;
        Ok(Planning { engine, data, order: Arc::new(order) })
    }

    fn step(&mut self) -> Result<Option<Burst>, Stall> {
        self.engine.step().map(|results| self.cut(results)).transpose().map_err(Stall::Failed)
    }

    fn cut(&self, results: Arc<Results>) -> Result<Burst, CallError> {
        if let Some(cause) = results.first_error() {
            return Err(CallError::FaultyReport(cause));
        }
        let context =
            RunContext { surroundings: results.surroundings(), check: &|| Ok(()), fetcher: None };
        Burst::of_run(self.order.clone(), results.clone(), &self.data, context).map_err(|cause| {
            let has_database = results.report().tables.iter().any(|table| !table.source.is_local());
            match self.order.further_field().filter(|_| has_database) {
                Some(field) => CallError::Unsaved(field.to_string()),
                None => refusal(cause),
            }
        })
    }

    /// That of the first file.
    pub fn step_to_lock(&mut self) -> Result<Option<PdfLock>, Stall> {
        let Some(burst) = self.step()? else { return Ok(None) };
        let lock = burst.lock(0).map_err(refusal).and_then(|lock| {
            lock.ok_or_else(|| refusal(format!("The file cannot be locked: {}.", LockError::Idle)))
        });
        lock.map(Some).map_err(Stall::Failed)
    }

    pub fn step_to_names(&mut self) -> Result<Option<Named>, Stall> {
        let Some(results) = self.engine.step() else { return Ok(None) };
        if results.problems().iter().any(|problem| {
            matches!(problem.place, Place::Table(_)) && problem.severity == Severity::Error
        }) {
            return Ok(Some(Named { lacks_rows: true, ..Named::default() }));
        }
        let burst = self.cut(results).map_err(Stall::Failed)?;
        let files = &burst.plan.files;
        let wording = files.first().map(|_| burst.wording(0)).unwrap_or_default();
        Ok(Some(Named {
            files: files.len() as u32,
            names: files.iter().take(NAMES_SHOWN).map(|file| file.name.clone()).collect(),
            subject: wording.subject,
            message: wording.text,
            warnings: warnings(&burst),
            lacks_rows: false,
        }))
    }
}

impl Zipping {
    pub fn new(planning: Planning, options: ExportOptions, now: DateTime) -> Zipping {
        Zipping {
            now,
            planning,
            options,
            burst: None,
            next: 0,
            export: None,
            bytes: Vec::new(),
            zip: ZippedFolder::default(),
            warnings: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// Gives the reply once the zip is whole. `send` takes each part of it.
    pub fn step(
        &mut self,
        resources: &mut Resources,
        send: &mut dyn FnMut(Vec<u8>),
    ) -> Result<Option<Exported>, Stall> {
        let Some(burst) = &self.burst else {
            if resources.want_maps(self.planning.order.report()) {
                return Err(Stall::Waiting);
            }
            self.burst = self.planning.step()?;
            self.warnings.extend(self.burst.iter().flat_map(warnings));
            return Ok(None);
        };
        let Some(file) = burst.plan.files.get(self.next) else {
            return self.finish(send).map(Some).map_err(Stall::Failed);
        };
        let unwritten = |cause| Stall::Failed(refusal(cause));
        let export = match &mut self.export {
            Some(export) => export,
            none => {
                let lock = match burst.lock(self.next) {
                    Ok(lock) => lock,
                    Err(why) => {
                        self.missing.push(format!("{}: {why}", file.name));
                        self.next += 1;
                        return Ok(None);
                    }
                };
                let target = Target::File(self.options, PageRange::default(), lock);
                let pages = Pages::new(
                    burst.results(self.next),
                    resources.shelf.fonts.clone(),
                    &mut resources.pictures,
                );
                none.insert(StepwiseExport::new(pages, target).map_err(unwritten)?)
            }
        };
        self.bytes
            .extend(export.step(0).map_err(|stop| stall(stop, resources))?.unwrap_or_default());
        if let Some(problem) = export.first_error() {
            self.missing.push(format!("{}: {problem}", file.name));
        } else if export.is_finished() {
            self.zip.add(&file.name, &self.bytes, self.now).map_err(unwritten)?;
            self.zip.take(CHUNK_BYTES).into_iter().for_each(send);
            let told = export.problems().into_iter().map(|problem| problem.to_string());
            let new: Vec<String> = told.filter(|it| !self.warnings.contains(it)).collect();
            self.warnings.extend(new);
        } else {
            return Ok(None);
        }
        self.export = None;
        self.bytes.clear();
        self.next += 1;
        Ok(None)
    }

    fn finish(&mut self, send: &mut dyn FnMut(Vec<u8>)) -> Result<Exported, CallError> {
        match self.missing.first() {
            None if self.next == 0 => {
                return Err(refusal("The report has no records, so there is no file."));
            }
            None => {}
            Some(first) if self.missing.len() == self.next => {
                return Err(CallError::FaultyReport(first.clone()));
            }
            Some(first) => {
                let lacks = format!(
                    "The zip lacks {} of {} files, which “{MISSING}” lists. {first}",
                    self.missing.len(),
                    self.next
                );
                self.warnings.insert(0, lacks);
                self.zip
                    .add(MISSING, self.missing.join("\r\n").as_bytes(), self.now)
                    .map_err(refusal)?;
            }
        }
        send(std::mem::take(&mut self.zip).finish().map_err(refusal)?);
        Ok(Exported { warnings: std::mem::take(&mut self.warnings) })
    }

    pub fn progress(&self) -> Progress {
        let files = self.burst.as_ref().map_or(1, |burst| burst.plan.files.len().max(1));
        Progress { task: "Exporting files".to_owned(), fraction: self.next as f32 / files as f32 }
    }
}
