//! An export that its host drives a step at a time. It needs no thread, file, clock or font of its
//! own, so it runs in a browser too.

use std::io;

use beryl_export::Exporter;
pub use beryl_export::{Stop, leaves_out_subreports};
use beryl_layout::Pages;
use beryl_model::{ExportOptions, PageRange, PdfLock, Severity};

use crate::Problem;

/// What an export writes.
#[derive(Clone)]
pub enum Target {
    File(ExportOptions, PageRange, Option<PdfLock>),
    /// The records as one typed table, in the form of saved data, on their way to a database.
    Table,
}

/// The host throws the file away if there is an error among the problems.
pub struct StepwiseExport {
    exporter: Exporter,
}

impl StepwiseExport {
    pub fn new(pages: Pages, target: Target) -> io::Result<StepwiseExport> {
        let exporter = match target {
            Target::File(options, range, lock) => Exporter::new(pages, options, range, lock)?,
            Target::Table => Exporter::table(pages)?,
        };
        Ok(StepwiseExport { exporter })
    }

    /// Does about a page's worth of work, and gives the next part of the file if there are at least
    /// `least_bytes` of it or it is the last.
    pub fn step(&mut self, least_bytes: usize) -> Result<Option<Vec<u8>>, Stop> {
        self.exporter.step()?;
        Ok(self.exporter.take(least_bytes))
    }

    pub fn is_finished(&self) -> bool {
        self.exporter.is_finished()
    }

    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        self.exporter.fraction()
    }

    /// Those that have been met so far.
    pub fn problems(&self) -> Vec<Problem> {
        let report = self.exporter.report();
        self.exporter.problems().map(|problem| Problem::new(problem, report)).collect()
    }

    /// Cheap enough to ask after each step.
    pub fn first_error(&self) -> Option<Problem> {
        let error = self.exporter.problems().find(|problem| problem.severity == Severity::Error)?;
        Some(Problem::new(error, self.exporter.report()))
    }
}
