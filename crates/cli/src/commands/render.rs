//! `beryl render`: a report, with its data, as a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use beryl_data::{Reader, SavedData};
use beryl_engine::Engine;
use beryl_export::Exporter;
use beryl_layout::Pages;
use beryl_model::{ExportFormat, ExportKind, Problem, Report, Severity, Source, same_name};
use beryl_page::Fonts;

use crate::databases::Connections;
use crate::exporting::{Exporting, drain};
use crate::tables::TableExport;
use crate::{files, tell};

/// Render a report to a file, or to a database table
#[derive(clap::Args)]
pub struct Render {
    /// A .beryl, .berylz or .rpt file
    report: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", required_unless_present = "to_table")]
    output: Option<PathBuf>,
    /// Read a table from this file, instead of the saved data or the report's own source
    #[arg(long, value_name = "[TABLE=]FILE")]
    data: Vec<String>,
    /// Give a parameter a value, or a range FROM..TO; repeat it for several
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    /// Read every table from its source, even if the report has saved data
    #[arg(long)]
    refresh: bool,
    #[command(flatten)]
    connections: Connections,
    #[command(flatten)]
    exporting: Exporting,
    #[command(flatten)]
    tabling: TableExport,
}

impl Render {
    pub fn run(self) -> Result<()> {
        let fonts = Arc::new(Fonts::default());
        let Some(output) = &self.output else {
            let (report, saved) = files::open_report(&self.report)?;
            let (report, pages) = self.lay_out(report, saved, &fonts)?;
            let mut exported = Vec::new();
            self.tell_problems(
                &report,
                &drain(Exporter::table(pages)?, &fonts, &|| Ok(()), &mut exported)?,
            )?;
            return self.tabling.write(&self.connections, &exported);
        };
        let formats = self.exporting.formats(output);
        let (report, saved) = files::open_report(&self.report)?;
        let options = self.exporting.options(&formats, report.export);
        if options.format == ExportFormat::Definition {
            return files::write(output, |out| {
                Ok(out.write_all(beryl_export::definition(&report).as_bytes())?)
            });
        }
        let is_table =
            options.format.info().kind == ExportKind::Data && options.format != ExportFormat::Xml;
        if is_table && report.subreports().next().is_some() {
            tell(format_args!(
                "note: {} leaves subreports out; xlsx and xml keep them",
                options.format.info().name
            ));
        }
        let (report, pages) = self.lay_out(report, saved, &fonts)?;
        files::write(output, |out| {
            self.tell_problems(&report, &self.exporting.write(pages, &fonts, options, out)?)
        })
    }

    fn lay_out(
        &self,
        mut report: Report,
        saved: SavedData,
        fonts: &Arc<Fonts>,
    ) -> Result<(Arc<Report>, Pages)> {
        crate::parameters::apply(&mut report, &self.param)?;
        let mut data = if self.refresh { SavedData::default() } else { saved };
        self.read_tables(&mut report, &mut data)?;
        let report = Arc::new(report);
        self.connections.freshen(&report, &self.report, self.tabling.connection(), &mut data)?;
        if data.is_imported() && !self.param.is_empty() {
            tell(
                "warning: the rows are those that Crystal saved, so --param can only narrow \
                 them; --refresh reads others",
            );
        }

        let results =
            Engine::new(report.clone(), &data, files::surroundings(&self.report)).finish();
        let pages = Pages::new(results, fonts.clone(), &mut crate::embedded::pictures(&report));
        Ok((report, pages))
    }

    fn read_tables(&self, report: &mut Report, data: &mut SavedData) -> Result<()> {
        let given = self
            .data
            .iter()
            .map(|argument| replacement(report, argument))
            .collect::<Result<Vec<_>>>()?;
        given.iter().for_each(|(name, path)| read_from_file(report, name, path));
        for table in report.all_tables() {
            let mut paths =
                given.iter().filter(|(other, _)| *other == table.name).map(|(_, path)| path);
            let Source::File { path: own, .. } = &table.source else { continue };
            let (path, bytes) = match (paths.next(), paths.next()) {
                (Some(_), Some(_)) => bail!("--data gives the table {} twice", table.name),
                (Some(path), None) => (path.to_path_buf(), files::read(path)?),
                (None, _) if data.table(&table.name).is_some() => continue,
                (None, _) => {
                    let path = self.report.parent().unwrap_or(Path::new("")).join(own);
                    let context = || {
                        format!(
                            "{}: table {} (--data gives it another file)",
                            self.report.display(),
                            table.name
                        )
                    };
                    (path.clone(), files::read(&path).with_context(context)?)
                }
            };
            let loaded = Reader::for_table(&path.to_string_lossy(), bytes, table)?.finish()?;
            loaded.notes.iter().for_each(|note| tell(format_args!("note: {note}")));
            data.insert(&table.name, loaded.table);
            data.read_at = Some(files::now());
        }
        Ok(())
    }

    /// Fails if any is an error.
    fn tell_problems(&self, report: &Report, problems: &[Problem]) -> Result<()> {
        for problem in problems {
            let label = if problem.severity == Severity::Error { "error" } else { "warning" };
            let place = problem.place.describe(report);
            tell(format_args!("{label}: {}: {place}: {}", self.report.display(), problem.message));
            problem.hint.iter().for_each(|hint| tell(format_args!("  hint: {hint}")));
        }
        ensure!(
            problems.iter().all(|problem| problem.severity != Severity::Error),
            "{} was not rendered",
            self.report.display()
        );
        Ok(())
    }
}

/// Lets a file stand in for a database's table.
fn read_from_file(report: &mut Report, name: &str, path: &Path) {
    for table in report
        .tables
        .iter_mut()
        .filter(|table| same_name(&table.name, name) && table.source.path().is_none())
    {
        table.source = Source::file(path.to_string_lossy());
    }
    report.subreports_mut().for_each(|subreport| read_from_file(&mut subreport.report, name, path));
}

/// The table and the file of one `--data`. A file's own name may have `=` in it.
fn replacement<'a>(report: &Report, argument: &'a str) -> Result<(String, &'a Path)> {
    let tables = report.all_tables();
    let names = || tables.iter().map(|table| &*table.name).collect::<Vec<_>>().join(", ");
    ensure!(!tables.is_empty(), "the report has no table for --data to replace");
    if let Some((name, file)) = argument.split_once('=') {
        match tables.iter().find(|table| same_name(&table.name, name)) {
            Some(table) => return Ok((table.name.clone(), Path::new(file))),
            None => ensure!(
                Path::new(argument).exists(),
                "the report has no table {name}; it has {}",
                names()
            ),
        }
    }
    match &report.tables[..] {
        [only] => Ok((only.name.clone(), Path::new(argument))),
        _ => bail!(
            "say which table {argument} is for, as --data TABLE=FILE; the report has {}",
            names()
        ),
    }
}
