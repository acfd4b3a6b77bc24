//! An export to PDF that is under way. It has its own run, so later edits do not reach it.

use beryl_export::{PdfInfo, PdfWriter};
use beryl_layout::Pages;
use beryl_protocol::{Progress, Severity};

use crate::run::{Resources, Run, Stall};

const CHUNK_BYTES: usize = 256 << 10;

pub(crate) struct Export {
    run: Run,
    /// `None` once the file is finished.
    writer: Option<PdfWriter<Vec<u8>>>,
    written: u32,
}

fn failed(error: std::io::Error) -> Stall {
    Stall::Failed(format!("The PDF cannot be written: {error}."))
}

/// A file that goes to other people must not lack a figure that the preview only lists as a problem.
fn refuse_errors(pages: &Pages) -> Result<(), Stall> {
    pages.problems().find(|problem| problem.severity == Severity::Error).map_or(Ok(()), |problem| {
        let place = problem.place.describe(pages.results().report());
        Err(Stall::Failed(format!("The report has an error, so it was not exported. {place}: {}", problem.message)))
    })
}

impl Export {
    pub fn new(run: Run, info: &PdfInfo) -> Result<Export, String> {
        let writer = PdfWriter::new(Vec::new(), info).map_err(|error| error.to_string())?;
        Ok(Export { run, writer: Some(writer), written: 0 })
    }

    pub fn is_finished(&self) -> bool {
        self.writer.is_none()
    }

    /// Gives the next part of the file when there is enough of it.
    pub fn step(&mut self, resources: &mut Resources) -> Result<Option<Vec<u8>>, Stall> {
        self.run.pages.iter().try_for_each(refuse_errors)?;
        let Some(pages) = self.run.pages.as_mut().filter(|pages| pages.is_counted()) else {
            return self.run.step(resources).map(|()| None);
        };
        let Some(writer) = self.writer.as_mut().filter(|_| self.written < pages.found()) else {
            return self.writer.take().map(PdfWriter::finish).transpose().map_err(failed);
        };
        writer.page(pages.draw(self.written + 1).map_err(|face| resources.stall(face))?).map_err(failed)?;
        self.written += 1;
        Ok((writer.sink_mut().len() >= CHUNK_BYTES).then(|| std::mem::take(writer.sink_mut())))
    }

    pub fn progress(&self) -> Progress {
        let total = self.run.pages.as_ref().map_or(1, |pages| pages.found().max(1));
        Progress { task: "Exporting PDF".to_owned(), fraction: self.written as f32 / total as f32 }
    }
}
