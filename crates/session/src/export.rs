//! An export that is under way. It has its own run, so later edits do not reach it.

use beryl_export::{Exporter, Stop};
use beryl_model::{ExportOptions, PageRange};
use beryl_protocol::{Progress, Severity};

use crate::run::{Resources, Run, Stall};

const CHUNK_BYTES: usize = 256 << 10;

pub(crate) struct Export {
    run: Run,
    /// `None` for a table that goes to a database.
    file: Option<(ExportOptions, PageRange)>,
    /// `None` until pass 1 is done.
    exporter: Option<Exporter>,
}

fn stall(stop: Stop, resources: &mut Resources) -> Stall {
    match stop {
        Stop::Needs(face) => resources.stall(face),
        Stop::Failed(message) => Stall::Failed(message),
    }
}

impl Export {
    pub fn new(run: Run, file: Option<(ExportOptions, PageRange)>) -> Export {
        Export { run, file, exporter: None }
    }

    pub fn is_finished(&self) -> bool {
        self.exporter.as_ref().is_some_and(Exporter::is_finished)
    }

    /// Gives the next part of the file when there is enough of it.
    pub fn step(&mut self, resources: &mut Resources) -> Result<Option<Vec<u8>>, Stall> {
        let Some(exporter) = &mut self.exporter else {
            let Some(pages) = self.run.pages.take() else {
                return self.run.step(resources).map(|()| None);
            };
            let exporter = match self.file.clone() {
                Some((options, range)) => Exporter::new(pages, options, range),
                None => Exporter::table(pages),
            };
            self.exporter = Some(exporter.map_err(|error| stall(error.into(), resources))?);
            return self.step(resources);
        };
        exporter.step().map_err(|stop| stall(stop, resources))?;
        // A file that goes to other people must not lack a figure that the preview only lists as a
        // problem.
        if let Some(problem) =
            exporter.problems().find(|problem| problem.severity == Severity::Error)
        {
            let place = problem.place.describe(exporter.report());
            let message = &problem.message;
            return Err(Stall::Failed(format!(
                "The report has an error, so it was not exported. {place}: {message}"
            )));
        }
        Ok(exporter.take(CHUNK_BYTES))
    }

    pub fn progress(&self) -> Progress {
        let extension =
            self.file.as_ref().map(|(options, _)| options.format.info().extension.to_uppercase());
        let task = format!("Exporting {}", extension.as_deref().unwrap_or("records"));
        Progress { task, fraction: self.exporter.as_ref().map_or(0.0, Exporter::fraction) }
    }
}
