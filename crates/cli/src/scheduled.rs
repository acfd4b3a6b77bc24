//! Renders the runs of schedules for the server.

use std::sync::Arc;

use beryl_engine::Results;
use beryl_export::Exporter;
use beryl_layout::Pages;
use beryl_model::{ExportOptions, PageRange, Severity};
use beryl_page::Fonts;
use beryl_sharing::Error;

use crate::exporting::drain;

/// A file that refuses to grow past its room.
struct Bounded(Vec<u8>, usize);

impl std::io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if self.0.len() + bytes.len() > self.1 {
            return Err(std::io::Error::other("The files of this run are too large to keep."));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub fn render(
    results: Arc<Results>,
    options: ExportOptions,
    check: &dyn Fn() -> Result<(), String>,
    room: usize,
) -> Result<Vec<u8>, Error> {
    let report = results.report().clone();
    let fonts = Arc::new(Fonts::default());
    let mut out = Bounded(Vec::new(), room);
    let pages = Pages::new(results, fonts.clone(), &mut crate::embedded::pictures(&report));
    let exporter = Exporter::new(pages, options, PageRange::default())
        .map_err(|why| Error::Confidential(why.to_string()))?;
    let problems = drain(exporter, &fonts, check, &mut out).map_err(|why| match why
        .is::<std::io::Error>()
    {
        true => Error::Plain(format!("{why:#}")),
        false => check().map_or_else(Error::Plain, |()| Error::Confidential(format!("{why:#}"))),
    })?;
    match problems.iter().find(|problem| problem.severity == Severity::Error) {
        Some(problem) => Err(Error::Confidential(format!(
            "{}: {}",
            problem.place.describe(&report),
            problem.message
        ))),
        None => Ok(out.0),
    }
}
