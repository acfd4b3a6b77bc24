//! Takes calls, and shares slices of time among the preview, reads, exports and lists of values.

mod requests;

use std::collections::VecDeque;
use std::sync::Arc;

use beryl_data::{Loaded, Reader, SavedData};
use beryl_engine::Engine;
use beryl_formula::Surroundings;
use beryl_model::{Files, ObjectId, ReadOptions, Report};
use beryl_protocol::request::SetFile;
use beryl_protocol::{Call, Event, Place, Problem, Progress, Reply, Request, Status, TableRead};
use beryl_value::DateTime;

use self::requests::Begun;
use crate::embedding::Kept;
use crate::error::{CallError, Outcome};
use crate::fetched::Fetched;
use crate::job::Job;
use crate::preview::Preview;
use crate::run::{Resources, Stall};

/// How long the host lets [`Session::work`] run. A call waits for the slice that is under way.
pub const SLICE_MS: u32 = 4;
/// Mere progress is told no more often than this, since each telling costs the page some drawing.
const SLICES_A_STATUS: u32 = 100 / SLICE_MS;

type Bytes = Option<Vec<u8>>;

pub struct Session {
    report: Arc<Report>,
    /// The report's pictures and fonts, which the next report need not bring again.
    files: Files,
    revision: u32,
    /// The path to the subreport that is being designed.
    designed: Vec<ObjectId>,
    data: SavedData,
    now: DateTime,
    utc_offset: i32,
    zone: Option<beryl_formula::TimeZone>,
    file: Option<SetFile>,
    resources: Resources,
    preview: Preview,
    read: Option<(u32, Reader)>,
    /// Calls on the saved data wait here while a file is read into it.
    after_read: VecDeque<(Call, Bytes)>,
    jobs: VecDeque<(u32, Job)>,
    /// The engine of the last list of values, so that a search as one types does not sort again.
    values_engine: Option<Engine>,
    events: Vec<(Event, Bytes)>,
    /// As it was last told.
    status: Status,
    slices_untold: u32,
    fetched: Fetched,
    kept: Kept,
}

fn cancelled(id: u32) -> (Event, Bytes) {
    (Event::Failed { id, message: "Cancelled.".to_owned(), cancelled: true }, None)
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}

impl Session {
    pub fn new() -> Session {
        let report = Arc::<Report>::default();
        let data = SavedData::default();
        let now = DateTime::EMPTY;
        let preview = Preview::new(Engine::new(report.clone(), &data, Surroundings::at(now)));
        Session {
            report,
            files: Files::default(),
            revision: 0,
            designed: Vec::new(),
            data,
            now,
            utc_offset: 0,
            zone: None,
            file: None,
            resources: Default::default(),
            preview,
            read: Default::default(),
            after_read: Default::default(),
            jobs: Default::default(),
            values_engine: Default::default(),
            events: Default::default(),
            status: Default::default(),
            slices_untold: 0,
            fetched: Fetched::default(),
            kept: Kept::default(),
        }
    }

    /// Gives formulas the rules of the user's time zone. See [`beryl_formula::TimeZone::new`].
    pub fn in_zone(self, name: &str, rules: fn(i64) -> i32) -> Session {
        Session { zone: Some(beryl_formula::TimeZone::new(name, rules)), ..self }
    }

    /// Follow it with [`Session::work`].
    pub fn call(&mut self, call: Call, bytes: Bytes) {
        use Request::*;
        let uses_data = matches!(
            call.request,
            ReadFile(_)
                | ReadDataSet(_)
                | LoadRows(_)
                | CopyTable(_)
                | FollowTables(_)
                | SaveData(_)
                | LoadData(_)
                | Pack(_)
                | PackPart(_)
                | MergeData(_)
                | Values(_)
                | TryFormula(_)
                | Sketch(_)
                | Export(_)
                | ExportTable(_)
                | TryNaming(_)
                | ExportZip(_)
                | ExportLocked(_)
        );
        if uses_data && self.read.is_some() {
            return self.after_read.push_back((call, bytes));
        }
        (self.now, self.utc_offset) = (call.now, call.utc_offset);
        match self.begin(call.id, call.request, bytes) {
            Ok(Begun::Later) => {}
            Ok(Begun::Now(reply, bytes)) => {
                self.events.push((Event::Done { id: call.id, reply }, bytes))
            }
            Err(error) => self.end(call.id, Err(error)),
        }
    }

    /// Works until `is_over` says that the slice has ended or there is news, and says whether there
    /// is more to do. Work that waits for a file does not count; call again after
    /// [`Session::supply_file`].
    pub fn work(&mut self, is_over: &mut dyn FnMut() -> bool) -> bool {
        let first_event = self.events.len();
        let has_more = loop {
            if !self.step() {
                break false;
            }
            if self.has_news() || is_over() {
                break true;
            }
        };
        self.preview.end_slice();
        if let Some(pages) = &self.preview.run.pages {
            self.fetched.notice(pages.results(), &self.data);
        }
        // The status goes first, so that it never describes an older state than the replies after
        // it.
        self.slices_untold += 1;
        if !has_more || self.has_news() || self.slices_untold >= SLICES_A_STATUS {
            let status = self.current_status();
            if status != self.status {
                self.events.insert(first_event, (Event::Status(status.clone()), None));
                (self.status, self.slices_untold) = (status, 0);
            }
        }
        has_more
    }

    /// Whether the page is waiting to hear something: an answer, that its pages are out of date, or
    /// that work has begun.
    fn has_news(&self) -> bool {
        let has_answer = self.events.iter().any(|(event, _)| !matches!(event, Event::Chunk { .. }));
        has_answer
            || self.preview.edition != self.status.edition
            || self.is_busy() && self.status.progress.is_none()
    }

    fn is_busy(&self) -> bool {
        self.read.is_some() || matches!(self.jobs.front(), Some((_, Job::Export(_) | Job::Zip(_))))
    }

    pub fn take_events(&mut self) -> Vec<(Event, Bytes)> {
        std::mem::take(&mut self.events)
    }

    /// Fonts and maps, by their paths under `vendor/`. Each is named once; one that failed is named
    /// again after an edit or an export.
    pub fn wanted_files(&mut self) -> Vec<String> {
        self.resources.take_wanted()
    }

    /// `None` if the file could not be downloaded.
    pub fn supply_file(&mut self, file: &str, bytes: Bytes) {
        self.resources.supply(file, bytes);
    }

    fn end(&mut self, id: u32, outcome: Outcome<Reply>) {
        let failed =
            |error: CallError| Event::Failed { id, message: error.to_string(), cancelled: false };
        self.events.push((outcome.map_or_else(failed, |reply| Event::Done { id, reply }), None));
    }

    fn cancel(&mut self) {
        let mut ids: Vec<u32> = self.read.take().map(|(id, _)| id).into_iter().collect();
        ids.extend(self.jobs.drain(..).map(|(id, _)| id));
        if ids.is_empty() && !self.preview.run.is_counted() {
            self.preview.is_paused = true;
            ids.extend(self.preview.questions.drain(..).map(|(id, _)| id));
        }
        self.events.extend(ids.into_iter().map(cancelled));
        self.resume_calls();
    }

    fn resume_calls(&mut self) {
        for (call, bytes) in std::mem::take(&mut self.after_read) {
            self.call(call, bytes);
        }
    }

    /// Does the most urgent piece of work, and says whether there was any.
    fn step(&mut self) -> bool {
        if let Some((id, answer)) = self.preview.answer(&mut self.resources, &self.files) {
            self.end(id, answer);
            return true;
        }
        self.step_read()
            || !self.preview.questions.is_empty() && self.preview.step(&mut self.resources)
            || self.step_job()
            || self.preview.step(&mut self.resources)
    }

    fn step_read(&mut self) -> bool {
        let Some((id, reader)) = &mut self.read else { return false };
        let (id, Some(outcome)) = (*id, reader.step().transpose()) else { return true };
        self.read = None;
        let outcome = outcome.map(|Loaded { def, table, notes, guesses, .. }| {
            let rows = table.rows() as u32;
            self.data.insert(&def.name, table);
            self.data.read_at = Some(self.now);
            self.renew();
            let doubtful = guesses != ReadOptions::default();
            Reply::Table(TableRead { table: def, rows, notes, doubtful })
        });
        self.end(id, outcome.map_err(CallError::from));
        self.resume_calls();
        true
    }

    fn step_job(&mut self) -> bool {
        let Some((id, job)) = self.jobs.front_mut() else { return false };
        let mut send = |bytes| self.events.push((Event::Chunk { id: *id }, Some(bytes)));
        let outcome = match job.step(&mut self.preview, &mut self.resources, &mut send) {
            Ok(reply) => reply.map(Ok),
            Err(Stall::Waiting) => return false,
            Err(Stall::Failed(error)) => Some(Err(error)),
        };
        if let Some(outcome) = outcome
            && let Some((id, job)) = self.jobs.pop_front()
        {
            if let Job::Values { engine, .. } = job {
                self.values_engine = Some(*engine);
            }
            self.end(id, outcome);
        }
        true
    }

    fn current_status(&self) -> Status {
        let reading = |(_, reader): &(u32, Reader)| Progress {
            task: "Reading data".to_owned(),
            fraction: reader.fraction(),
        };
        let exporting = |(_, job): &(u32, Job)| match job {
            Job::Export(export) => Some(export.progress()),
            Job::Zip(zipping) => Some(zipping.progress()),
            _ => None,
        };
        let mut status = self.preview.status();
        let hint = "Its letters print as boxes until you are online.";
        let warn =
            |error: &CallError| Problem::warning(Place::Report, error.to_string()).with_hint(hint);
        status.problems.extend(self.resources.shelf.failed_fallbacks().map(warn));
        Status {
            revision: self.revision,
            reads_database: self.fetched.is_needed,
            stale: self.fetched.stale.clone(),
            details: self.fetched.wanted_details().cloned(),
            data_date: self.data.read_at.filter(|_| !self.data.is_empty()),
            progress: self
                .read
                .as_ref()
                .map(reading)
                .or_else(|| self.jobs.iter().find_map(exporting))
                .or(status.progress),
            ..status
        }
    }
}
