//! Takes a report through layout and export to the end, with the fonts and maps of this program.

use std::io::Write;
use std::sync::{Arc, Mutex};

use beryl_data::SavedData;
use beryl_engine::{Engine, Results};
use beryl_formula::Surroundings;
use beryl_layout::{Pages, Pictures};
use beryl_model::{ExportOptions, PageRange, PdfLock, Report, Severity};
use beryl_page::{Fonts, Page};

use super::{InstalledFonts, StepwiseExport, Stop, Target, embedded};
use crate::{Error, Problem};

const CHUNK_BYTES: usize = 64 << 10;

/// A report that has been through pass 1.
///
/// Writing gives the problems that it met. With an error among them, what was written is not to be
/// kept.
pub struct Renderer {
    pages: Pages,
    fonts: Arc<Fonts>,
}

/// The fonts that have been read and the pictures that have been decoded, for one run after another.
#[derive(Default)]
pub struct Supplies {
    fonts: Arc<Fonts>,
    pictures: Mutex<Pictures>,
}

impl Supplies {
    /// Prints in the user's own fonts, where they have one that a report names.
    pub fn using(installed: &InstalledFonts) -> Supplies {
        let fonts = Arc::new(Fonts::with_installed(installed.0.clone()));
        Supplies { fonts, ..Supplies::default() }
    }
}

impl Renderer {
    /// Does pass 1.
    pub fn run(report: Arc<Report>, data: &SavedData, surroundings: Surroundings) -> Renderer {
        Renderer::new(Engine::new(report, data, surroundings).finish())
    }

    /// From a pass 1 that is finished, or a burst's part of one.
    pub fn new(results: Arc<Results>) -> Renderer {
        Renderer::with(results, &Supplies::default())
    }

    /// Prints in the user's own fonts, where they have one that the report names.
    pub fn using(self, installed: &InstalledFonts) -> Renderer {
        Renderer::with(self.pages.results().clone(), &Supplies::using(installed))
    }

    pub fn with(results: Arc<Results>, supplies: &Supplies) -> Renderer {
        // A run that would have to wait for another's pictures decodes its own.
        let mut kept = supplies.pictures.try_lock();
        let mut own = Pictures::default();
        let pictures = kept.as_deref_mut().unwrap_or(&mut own);
        embedded::supply_maps(pictures, results.report());
        let fonts = supplies.fonts.clone();
        Renderer { pages: Pages::new(results, fonts.clone(), pictures), fonts }
    }

    pub fn report(&self) -> &Report {
        self.pages.results().report()
    }

    pub fn records_selected(&self) -> u32 {
        self.pages.results().records_selected()
    }

    pub fn count_pages(&mut self) -> Result<u32, Error> {
        while !self.pages.is_counted() {
            self.pages.count_next().or_else(|face| embedded::supply(&self.fonts, face))?;
        }
        Ok(self.pages.found())
    }

    /// A page, from 1, once they have been counted.
    pub fn draw(&mut self, number: u32) -> Result<Page, Error> {
        loop {
            match self.pages.draw(number) {
                Ok(page) => return Ok(page.clone()),
                Err(face) => embedded::supply(&self.fonts, face)?,
            }
        }
    }

    /// Writes a file as quickly as it can. It does not begin if an error is known already.
    pub fn write(
        self,
        options: ExportOptions,
        range: PageRange,
        lock: Option<PdfLock>,
        out: &mut dyn Write,
    ) -> Result<Vec<Problem>, Error> {
        if self.has_errors() {
            return Ok(self.problems());
        }
        #[cfg(feature = "threads")]
        if options.format == beryl_model::ExportFormat::Pdf
            && !beryl_export::has_enclosures(self.report(), options)
        {
            return self.write_pdf(options, &range, lock.as_ref(), out);
        }
        self.write_in_steps(Target::File(options, range, lock), &|| false, out)
    }

    /// Writes on this thread alone, and asks before each step whether to stop.
    pub fn write_in_steps(
        self,
        target: Target,
        is_cancelled: &dyn Fn() -> bool,
        out: &mut dyn Write,
    ) -> Result<Vec<Problem>, Error> {
        let mut export = StepwiseExport::new(self.pages, target)
            .map_err(|cause| Error::Unexportable { cause: cause.to_string() })?;
        while !export.is_finished() {
            if is_cancelled() {
                return Err(Error::Cancelled);
            }
            match export.step(CHUNK_BYTES) {
                Ok(chunk) => out.write_all(&chunk.unwrap_or_default()).map_err(Error::Write)?,
                Err(Stop::Needs(face)) => embedded::supply(&self.fonts, face)?,
                Err(Stop::Failed(cause)) => return Err(Error::Unexportable { cause }),
            }
        }
        Ok(export.problems())
    }

    #[cfg(feature = "threads")]
    fn write_pdf(
        mut self,
        options: ExportOptions,
        range: &PageRange,
        lock: Option<&PdfLock>,
        out: &mut dyn Write,
    ) -> Result<Vec<Problem>, Error> {
        self.count_pages()?;
        if !self.has_errors() {
            let numbers = range
                .numbers(self.pages.found())
                .map_err(|cause| Error::Unexportable { cause: cause.to_string() })?;
            super::pdf::write(&mut self.pages, &self.fonts, options, lock, &numbers, out)?;
        }
        Ok(self.problems())
    }

    fn has_errors(&self) -> bool {
        self.pages.problems().any(|problem| problem.severity == Severity::Error)
    }

    /// Those of pass 1, and of the pages that have been counted or drawn.
    pub fn problems(&self) -> Vec<Problem> {
        self.pages.problems().map(|problem| Problem::new(problem, self.report())).collect()
    }
}
