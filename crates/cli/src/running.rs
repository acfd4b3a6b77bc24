//! The options with which `render` and `compare` run a report: its data, its parameters and the
//! date.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use beryl::Problem;
use beryl::host::{self, Renderer, Supplies};
use beryl_data::{DataSet, SavedData, limits};
use beryl_engine::{Filled, Intake};
use beryl_formula::Surroundings;
use beryl_model::ReportLocale;
use beryl_model::{Report, same_name};
use beryl_query::Fetch;
use beryl_sharing::{Burst, Order, RunContext, Wishes};
use beryl_value::DateTime;
use jiff::Zoned;

use crate::databases::Connections;
use crate::files::printable;
use crate::fonts::FontSources;
use crate::tell;

#[derive(clap::Args)]
pub struct Running {
    /// A .beryl, .berylz or .rpt file
    pub report: PathBuf,
    /// Read a table from this file, instead of the saved data or the report's own source
    #[arg(long, value_name = "[TABLE=]FILE")]
    data: Vec<String>,
    /// Fill every table from a DataSet: JSON, or the XML of .NET's WriteXml. - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "refresh")]
    dataset: Option<PathBuf>,
    /// Give a parameter a value, or a range FROM..TO; repeat it for several
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    /// Print in this locale or language, such as de_DE or fr, with the report's translations
    #[arg(long, value_name = "LOCALE")]
    locale: Option<ReportLocale>,
    /// Read every table from its source, even if the report has saved data
    #[arg(long)]
    refresh: bool,
    /// Run as at this local date and time, such as 2024-03-31 or 2024-03-31T17:05:00
    #[arg(long, value_name = "DATE[THH:MM:SS]", value_parser = local_time)]
    pub now: Option<Zoned>,
    #[command(flatten)]
    pub connections: Connections,
    #[command(flatten)]
    fonts: FontSources,
}

/// A report that has been through pass 1.
pub struct Run {
    pub renderer: Renderer,
    /// Of all its tables together.
    pub rows: usize,
}

/// A report with its parameters' values, and all its rows but those of databases.
struct Start {
    report: Arc<Report>,
    data: SavedData,
    surroundings: Surroundings,
}

fn local_time(text: &str) -> Result<Zoned> {
    // The library would pass over an offset, and the time would not be the one that was meant.
    let has_zone =
        text.get("2024-03-31".len()..).is_some_and(|time| time.contains(['+', '-', '[']));
    let time = text.parse::<jiff::civil::DateTime>().ok().filter(|it| it.year() > 0 && !has_zone);
    let time = time.context("write it as 2024-03-31 or 2024-03-31T17:05:00, with no zone")?;
    Ok(time.to_zoned(jiff::tz::TimeZone::system())?)
}

impl Running {
    /// `written` is the connection that the result goes to, if any.
    pub fn run(&self, report: Report, saved: SavedData, written: Option<&str>) -> Result<Run> {
        let Start { report, mut data, surroundings } = self.start(report, saved)?;
        if self.dataset.is_none() {
            self.connections.freshen(&report, &self.report, &surroundings, written, &mut data)?;
            self.warn_of_saved_rows(&data);
        }
        let renderer = Renderer::run(report, &data, surroundings).using(&self.fonts.installed()?);
        Ok(Run { renderer, rows: data.rows() })
    }

    /// Runs the report for a burst, which may need columns that the report does not.
    pub fn burst(&self, report: Report, saved: SavedData, wishes: Wishes) -> Result<Burst> {
        let Start { report, data, surroundings } = self.start(report, saved)?;
        let order = Order::new(Report::clone(&report), wishes)?;
        let is_live = self.dataset.is_none()
            && (self
                .connections
                .to_fetch(&report, &self.report, &surroundings, None, &data)?
                .is_some()
                || order.further_field().is_some() && !data.is_as_imported() && !data.is_given());
        if self.dataset.is_none() && !is_live {
            self.warn_of_saved_rows(&data);
        }
        let fetch = |fetches: &[Fetch]| {
            self.connections
                .fetch(fetches)
                .map_err(|why| beryl_sharing::Error::Plain(format!("{why:#}")))
        };
        let context = RunContext {
            surroundings: &surroundings,
            check: &|| Ok(()),
            fetcher: is_live.then_some(&fetch),
        };
        Ok(Burst::new(Arc::new(order), &data, context)?)
    }

    pub fn supplies(&self) -> Result<Supplies> {
        Ok(Supplies::using(&self.fonts.installed()?))
    }

    fn start(&self, mut report: Report, saved: SavedData) -> Result<Start> {
        let now = self.now.clone().unwrap_or_else(Zoned::now);
        let surroundings = host::surroundings_at(&self.report, &now);
        crate::parameters::apply(&mut report, &self.param)?;
        report.languages.print_in = self.locale.or(report.languages.print_in);
        if self.locale.is_some() && report.groups.iter().any(|group| group.locale.is_some()) {
            tell("note: a group whose formula gives a locale prints in that, and not in --locale");
        }
        let mut data = match &self.dataset {
            Some(path) => read_data_set(path, &report, surroundings.now)?,
            None if self.refresh => SavedData::default(),
            None => saved,
        };
        self.read_tables(&mut report, &mut data, surroundings.now)?;
        Ok(Start { report: Arc::new(report), data, surroundings })
    }

    fn warn_of_saved_rows(&self, data: &SavedData) {
        let (rows, option) = match () {
            _ if self.param.is_empty() => return,
            _ if data.is_imported() => ("those that Crystal saved", "--refresh"),
            _ if data.is_given() => ("those of a DataSet that was saved", "--dataset"),
            _ => return,
        };
        tell(format_args!(
            "warning: the rows are {rows}, so --param can only narrow them; {option} reads others"
        ));
    }

    fn read_tables(&self, report: &mut Report, data: &mut SavedData, now: DateTime) -> Result<()> {
        let given = self
            .data
            .iter()
            .map(|argument| replacement(report, argument))
            .collect::<Result<Vec<_>>>()?;
        given.iter().for_each(|(name, path)| host::replace_database_table(report, name, path));
        for table in report.all_tables() {
            let own = given.iter().filter(|(other, _)| *other == table.name);
            let mut paths: Vec<PathBuf> = own.map(|(_, path)| path.to_path_buf()).collect();
            let is_given = !paths.is_empty();
            if paths.len() > 1 && table.source.read_options().source_column.is_none() {
                bail!("--data gives the table {} twice", table.name);
            } else if !is_given {
                paths = host::unread_files(&self.report, table, data);
            }
            let [path, more @ ..] = &paths[..] else { continue };
            let context = || {
                let report = self.report.display();
                format!("{report}: table {} (--data gives it another file)", table.name)
            };
            let bytes = host::read(path);
            let bytes = if is_given { bytes? } else { bytes.with_context(context)? };
            for note in host::load_table(data, table, path, bytes, more)? {
                tell(format_args!("note: {note}"));
            }
            data.read_at = Some(now);
        }
        Ok(())
    }

    /// Fails if any is an error, saying what the report then was not.
    pub fn tell_problems(&self, problems: &[Problem], done: &str) -> Result<()> {
        for problem in problems {
            let label = if problem.is_error() { "error" } else { "warning" };

            tell(format_args!("{label}: {}: {problem}", self.report.display()));
            problem.hint.iter().for_each(|hint| tell(format_args!("  hint: {hint}")));
        }
        ensure!(
            !problems.iter().any(Problem::is_error),
            "{} was not {done}",
            self.report.display()
        );
        Ok(())
    }
}

fn read_data_set(path: &Path, report: &Report, now: DateTime) -> Result<SavedData> {
    let mut name = path.display().to_string();
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        name = "standard input".to_owned();
        let most = limits::FILE_BYTES as u64 + 1;
        io::stdin().take(most).read_to_end(&mut bytes).context("cannot read standard input")?;
    } else {
        bytes = host::read(path)?;
    }
    let filled = DataSet::read(bytes).and_then(|set| Intake::of(report).fill(&set, now));
    let Filled { data, warnings } =
        filled.map_err(|why| anyhow!(printable(format!("{name}: {why}"))))?;
    warnings.iter().for_each(|warning| tell(printable(format!("warning: {name}: {warning}"))));
    Ok(data)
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
