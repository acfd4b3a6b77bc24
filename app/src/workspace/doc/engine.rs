//! Keeps a worker running with the report and its data, through edits and crashes.

use beryl_protocol::{Ask, PageView, Status, request};
use leptos::prelude::*;

use super::Doc;
use crate::browser::worker::{Failure, News, Worker};

/// A report that crashes this many workers in a row is left until it is edited.
const RESTARTS: u32 = 3;

#[derive(Default)]
pub struct Engine {
    /// `None` once the report is closed.
    worker: Option<Worker>,
    revision: u32,
    /// Since the last edit.
    crashes: u32,
    /// How often a worker has been given the stored rows in the place of its own.
    pub data_loads: u32,
}

impl Doc {
    pub(super) fn start_worker(self) {
        let data = self.saved_data();
        let (worker, has_data) = Worker::start_for(data.as_ref(), move |news| match news {
            // It is about the empty report that a worker has before it is given this one.
            News::Status(status) if status.revision == 0 => {}
            News::Status(status) => {
                let status = *status;
                if self.status().with_untracked(|shown| shown.edition != status.edition) {
                    self.edition().update(|edition| *edition += 1);
                }
                self.status().set(status);
            }
            News::Crashed(cause) => self.recover(&cause),
        });
        self.engine().write_value().worker = Some(worker);
        if data.is_some() && !has_data {
            self.load_data();
        }
        self.status().set(Status::default());
        self.describe_file();
        self.post_report();
        self.describe_tabs();
        self.edition().update(|edition| *edition += 1);
    }

    pub(super) fn stop_worker(self) {
        let worker = self.engine().write_value().worker.take();
        // A change of data that is under way keeps it running.
        worker.inspect(Worker::mute);
    }

    fn recover(self, cause: &str) {
        self.engine().write_value().crashes += 1;
        if self.engine().read_value().crashes < RESTARTS {
            self.app
                .notices
                .warn("The report engine stopped and was restarted. Your work is intact.");
            self.start_worker();
        } else {
            self.status().update(|status| status.progress = None);
            self.app.notices.error(format!(
                "The report engine keeps stopping ({cause}). Your work is intact: undo or \
                 change the report to try again."
            ));
        }
    }

    pub(super) fn send_report(self) {
        self.engine().write_value().crashes = 0;
        match self.worker() {
            Ok(worker) if worker.is_running() => self.post_report(),
            Ok(_) => self.start_worker(),
            Err(_) => {}
        }
    }

    fn post_report(self) {
        self.engine().write_value().revision += 1;
        let revision = self.engine().read_value().revision;
        let whole = self.whole().get_untracked();
        drop(self.worker().map(|worker| worker.set_report(revision, &whole)));
    }

    pub fn worker(self) -> Result<Worker, Failure> {
        self.engine().read_value().worker.clone().ok_or(Failure::Cancelled)
    }

    /// Sends a request whose answer does not matter.
    pub fn tell(self, request: impl Ask) {
        drop(self.worker().map(|worker| worker.call(request, None)));
    }

    /// Asks the worker something that needs no bytes either way.
    pub async fn ask<R: Ask>(self, request: R) -> Result<R::Reply, Failure> {
        let answer = self.worker()?.ask(request);
        answer.await
    }

    /// A page for the preview, whose pictures show only while the report is open.
    pub async fn page_view(self, number: u32) -> Result<PageView, Failure> {
        let files = self.worker()?.files();
        let picture_addresses = self.addresses().write_value().of(&files);
        self.ask(request::Page { number, picture_addresses }).await
    }
}
