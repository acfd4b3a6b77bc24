//! An export that is under way. It has its own run, so later edits do not reach it.

use beryl::host::{StepwiseExport, Stop, Target};
use beryl_protocol::{Exported, Progress};

use crate::bursting::Planning;
use crate::error::CallError;
use crate::run::{Resources, Run, Stall};

pub(crate) const CHUNK_BYTES: usize = 256 << 10;

pub(crate) struct Export {
    run: Run,
    target: Target,
    /// While it finds the passwords of a file that is to be locked.
    locking: Option<Planning>,
    /// `None` until pass 1 is done.
    exporter: Option<StepwiseExport>,
}

pub(crate) fn stall(stop: Stop, resources: &mut Resources) -> Stall {
    match stop {
        Stop::Needs(face) => resources.stall(face),
        Stop::Failed(message) => Stall::Failed(CallError::Export(message)),
    }
}

impl Export {
    pub fn new(run: Run, target: Target) -> Export {
        Export { run, target, locking: None, exporter: None }
    }

    /// `locking` plans the whole report as one file.
    pub fn locked(self, locking: Planning) -> Export {
        Export { locking: Some(locking), ..self }
    }

    /// `None` until the file is whole.
    pub fn finished(&self) -> Option<Exported> {
        let exporter = self.exporter.as_ref().filter(|exporter| exporter.is_finished())?;
        Some(Exported { warnings: exporter.problems().iter().map(ToString::to_string).collect() })
    }

    /// Gives the next part of the file when there is enough of it.
    pub fn step(&mut self, resources: &mut Resources) -> Result<Option<Vec<u8>>, Stall> {
        if let (Some(locking), Target::File(_, _, lock)) = (&mut self.locking, &mut self.target) {
            if let Some(found) = locking.step_to_lock()? {
                *lock = Some(found);
                self.locking = None;
            }
            return Ok(None);
        }
        let Some(exporter) = &mut self.exporter else {
            let Some(pages) = self.run.pages.take() else {
                return self.run.step(resources).map(|()| None);
            };
            let exporter = StepwiseExport::new(pages, self.target.clone());
            self.exporter = Some(exporter.map_err(|error| stall(error.into(), resources))?);
            return self.step(resources);
        };
        let chunk = exporter.step(CHUNK_BYTES).map_err(|stop| stall(stop, resources))?;
        // A file that goes to other people must not lack a figure that the preview only lists as a
        // problem.
        if let Some(problem) = exporter.first_error() {
            return Err(Stall::Failed(CallError::FaultyReport(problem.to_string())));
        }
        Ok(chunk)
    }

    pub fn progress(&self) -> Progress {
        let task = match &self.target {
            Target::File(options, ..) => {
                format!("Exporting {}", options.format.info().extension.to_uppercase())
            }
            Target::Table => "Exporting records".to_owned(),
        };
        Progress { task, fraction: self.exporter.as_ref().map_or(0.0, StepwiseExport::fraction) }
    }
}
