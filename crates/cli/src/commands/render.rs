//! `beryl render`: a report, with its data, as a file.

use std::path::PathBuf;

use anyhow::Result;
use beryl::host::{self, Target};
use beryl_model::ExportFormat;

use crate::exporting::Exporting;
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
        let (report, saved) = files::open_report(&self.running.report)?;
        let options = self.exporting.options(&formats, report.export);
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
                options,
                output,
            );
        }
        let renderer = self.running.run(report, saved, self.tabling.connection())?.renderer;
        files::write(output, |out| {
            let range = self.exporting.range(renderer.report())?;
            self.running.tell_problems(&renderer.write(options, range, out)?, "rendered")
        })
    }
}
