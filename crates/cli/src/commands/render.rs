//! `beryl render`: a report, with its data, as a file.

use std::path::PathBuf;

use anyhow::{Result, bail};
use beryl::host::{self, Renderer, Target};
use beryl_model::{ExportFormat, LockError};
use beryl_sharing::Wishes;

use crate::exporting::Exporting;
use crate::locking::LockOptions;
use crate::running::Running;
use crate::tables::TableExport;
use crate::{bursting, files, tell};

/// Render a report to a file, or to a database table
#[derive(clap::Args)]
pub struct Render {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", required_unless_present = "to_table")]
    output: Option<PathBuf>,
    /// Write a file for each outermost group. OUT then has placeholders, such as out/{Invoices.Number}.pdf
    #[arg(long, requires = "output")]
    burst: bool,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    exporting: Exporting,
    #[command(flatten)]
    lock: LockOptions,
    #[command(flatten)]
    tabling: TableExport,
}

impl Render {
    pub fn run(self) -> Result<()> {
        let Some(output) = &self.output else {
            let (report, saved) = files::open_report(&self.running.report)?;
            let renderer = self.running.run(report, saved, self.tabling.connection())?.renderer;
            let mut exported = Vec::new();
            let problems = renderer.write_in_steps(Target::Table, &|| false, &mut exported)?;
            self.running.tell_problems(&problems, "rendered")?;
            return self.tabling.write(&self.running.connections, &exported);
        };
        let formats = self.exporting.formats(output);
        let (mut report, saved) = files::open_report(&self.running.report)?;
        let options = self.exporting.options(&formats, report.export);
        self.exporting.enclose(&mut report)?;
        let locking = self.lock.locking()?;
        if let Some(why) = LockError::of(options).filter(|_| !locking.is_empty()) {
            bail!(why);
        }
        if locking.password.is_none() && !report.password_formula.is_empty() {
            tell(
                "warning: the file has no password, though the designer gives this report's PDFs one; --pdf-password does that here",
            );
        }
        let wishes = Wishes { options, locking, ..Wishes::default() };
        if options.format == ExportFormat::Definition && !self.burst {
            return files::write(output, |out| {
                Ok(out.write_all(beryl_export::definition(&report).as_bytes())?)
            });
        }
        if host::leaves_out_subreports(&report, options.format) {
            tell(format_args!(
                "note: {} leaves subreports out; xlsx and xml keep them",
                options.format.info().name
            ));
        }
        if self.burst {
            return bursting::burst(
                &self.running,
                &self.exporting,
                (report, saved),
                wishes,
                output,
            );
        }
        let (renderer, lock) = if wishes.locking.is_empty() {
            (self.running.run(report, saved, self.tabling.connection())?.renderer, None)
        } else {
            let whole = self.running.burst(report, saved, wishes)?;
            (Renderer::with(whole.results(0), &self.running.supplies()?), whole.lock(0)?)
        };
        files::write(output, |out| {
            let range = self.exporting.range(renderer.report())?;
            self.running.tell_problems(&renderer.write(options, range, lock, out)?, "rendered")
        })
    }
}
