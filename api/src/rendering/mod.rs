//! Renders a report for an application: data in, document out.

mod file;
mod kept;
mod order;
mod rows;

use std::io::Write;
use std::sync::Arc;

use beryl::host::{Prepared, leaves_out_subreports};
use beryl_database::Stop;
use beryl_engine::{Engine, Results, TimeCheck, TimedOut};
use beryl_model::{ExportFormat, ExportOptions, PageRange, PdfLock, Report};
use beryl_sharing::{Error, RunContext};
pub(crate) use file::{Bounded, Document};
use kept::Kept;
pub(crate) use order::{Order, ParameterValues, RenderQuery, RenderRequest, entries};
pub(crate) use rows::Rows;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::Shared;
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome};
use crate::memory::Budget;
use crate::routes::versions::blocking;
use crate::sharing::{RunFailure, Runner};
use crate::store::Note;
use crate::turns::Turns;

/// The megabytes of all the requests that are being received, waiting or running.
const ROOM: usize = 512;

/// What a [`Renderer`] is asked for.
pub struct Printing<'a> {
    pub results: Arc<Results>,
    pub options: ExportOptions,
    pub range: PageRange,
    pub lock: Option<PdfLock>,
    pub check: TimeCheck<'a>,
}

/// Lays a report out and exports it, since the server itself has no fonts. It gives the warnings,
/// and must fail if the report has an error or the check does.
pub type Renderer = fn(Printing, &mut dyn Write) -> Result<Vec<String>, Error>;

/// What one render may take.
#[derive(Clone, Copy)]
pub struct RenderLimits {
    pub minutes: u32,
    pub megabytes: u32,
}

impl Default for RenderLimits {
    fn default() -> RenderLimits {
        RenderLimits { minutes: 2, megabytes: 1024 }
    }
}

/// What renders share. Their turns are not those of readers, whom a billing run must not hold up.
pub(crate) struct Renders {
    pub turns: Turns,
    pub kept: Kept,
    room: Arc<Semaphore>,
}

impl Default for Renders {
    fn default() -> Renders {
        Renders {
            turns: Turns::default(),
            kept: Kept::default(),
            room: Arc::new(Semaphore::new(ROOM)),
        }
    }
}

impl Renders {
    /// Adds to the room that a request holds, until that is enough for so many bytes.
    pub fn make_room(&self, held: &mut Vec<OwnedSemaphorePermit>, bytes: usize) -> Outcome<()> {
        let full =
            |_| Failure::new(Cause::Busy, "The server has no room for more data. Try again soon.");
        while held.len() < bytes >> 20 {
            held.push(self.room.clone().try_acquire_owned().map_err(full)?);
        }
        Ok(())
    }
}

/// A report with its parameters' values, and all that it is to run on.
pub(crate) struct Render {
    pub name: String,
    pub prepared: Arc<Prepared>,
    pub report: Arc<Report>,
    pub rows: Rows,
    pub order: Order,
    pub turn: OwnedSemaphorePermit,
}

impl Render {
    /// It stops if the caller hangs up.
    pub async fn make(mut self, app: &Shared, caller: &Caller) -> Outcome<Document> {
        let unable = || Failure::new(Cause::Unsupported, "This server does not render.");
        let render = app.config.renderer.ok_or_else(unable)?;
        let limits = app.config.render_limits;
        let runner = Runner {
            sources: self.rows.take_sources(),
            surroundings: self.order.surroundings(&self.name),
            stop: Stop::default(),
            minutes: limits.minutes,
        };
        let _canceller = runner.stop.canceller();
        let connections = self.rows.connections();
        let quoting = connections.clone();
        let reader = caller.clone();
        let spool = Document::spool(&app.config.data_dir);
        let made = blocking(move || {
            let made = runner.run(|context| self.within(limits, context, render, spool));
            Ok(made.map_err(|stop| match stop {
                Stopped::Request(failure) => RunFailure::Request(failure),
                Stopped::Report(error) => {
                    RunFailure::Report(Note::of_error(error, quoting, &reader))
                }
            }))
        });
        let mut document = match made.await? {
            Ok(document) => document,
            Err(failure) => return Err(failure.told(app, caller, Cause::ReportFailed).await),
        };
        if !document.of_run.is_empty() && !app.store.may_use_all(caller, &connections).await? {
            document.withhold_warnings();
        }
        Ok(document)
    }

    fn within(
        self,
        limits: RenderLimits,
        context: RunContext,
        render: Renderer,
        spool: file::Spool,
    ) -> Result<Document, Stopped> {
        let budget = Budget::new(limits.megabytes);
        let check = || match budget.is_spent() {
            true => Err(TimedOut { minutes: limits.minutes }),
            false => (context.check)(),
        };
        let made = self.run(RunContext { check: &check, ..context }, limits, render, spool);
        if made.is_err() && budget.is_spent() {
            return Err(Stopped::Report(Error::Plain(format!(
                "The report was stopped. It may take up to {} MB of memory.",
                limits.megabytes
            ))));
        }
        made
    }

    fn run(
        self,
        context: RunContext,
        limits: RenderLimits,
        render: Renderer,
        mut spool: file::Spool,
    ) -> Result<Document, Stopped> {
        let Render { name, prepared, report, rows, order, turn: _turn } = self;
        let options = order.choice.options(report.export);
        order
            .choice
            .check_lock(options)
            .map_err(|why| Failure::invalid(format!("In “lock”: {why}.")))?;
        if options.format == ExportFormat::Definition {
            spool.write_all(beryl_export::definition(&report).as_bytes()).map_err(Failure::from)?;
            return Ok(Document::new(&name, options.format, spool, Vec::new(), Vec::new())?);
        }
        let (data, mut warnings) = rows.read(&prepared, &report, context, limits)?;
        if leaves_out_subreports(&report, options.format) {
            let format = options.format.info().name;
            warnings.push(format!(
                "The format {format} leaves subreports out; xlsx and xml keep them."
            ));
        }
        let engine = Engine::again(&prepared.compiled, report, &data, context.surroundings.clone());
        let results = context.finish(engine)?;
        let lock = order.choice.lock;
        let printing =
            Printing { results, options, range: order.range, lock, check: context.check };
        let mut of_run = render(printing, &mut spool)?;
        of_run.extend(prepared.notes.iter().cloned());
        Ok(Document::new(&name, options.format, spool, warnings, of_run)?)
    }
}

/// Why a render gives no file.
enum Stopped {
    Request(Failure),
    Report(Error),
}

impl From<Failure> for Stopped {
    fn from(failure: Failure) -> Stopped {
        Stopped::Request(failure)
    }
}

impl From<Error> for Stopped {
    fn from(error: Error) -> Stopped {
        Stopped::Report(error)
    }
}
