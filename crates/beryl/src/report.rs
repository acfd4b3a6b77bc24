//! A report with its data and parameters, ready to be exported.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use beryl_data::{DataSet, SavedData};
use beryl_engine::{Filled, Intake};
use beryl_model::{ExportFormat, PageRange, Severity, same_name};

use crate::host::{self, Renderer};
use crate::{Error, ExportOptions, Problem};

/// A report with its data and parameters.
///
/// A table takes its rows from the file that it was given, or else from the report's saved data, or
/// else from the file that the report names. A clone shares the rows that have been read.
#[derive(Clone)]
pub struct Report {
    definition: beryl_model::Report,
    data: SavedData,
    path: PathBuf,
    /// What did not carry over from Crystal.
    import_warnings: Vec<Problem>,
    /// What was guessed or left out of each table that was given a file.
    table_warnings: Vec<(String, Vec<Problem>)>,
    has_given_parameters: bool,
}

/// An exported file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// What was guessed, replaced or left out on the way.
    pub warnings: Vec<Problem>,
}

impl Report {
    /// Opens a `.beryl`, `.berylz` or `.rpt` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Report, Error> {
        Report::from_bytes(&path, &host::read(path.as_ref())?)
    }

    /// Opens a report that is in memory, as if it had been read from `path`. The data files that it
    /// names are looked for beside that path.
    pub fn from_bytes(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Report, Error> {
        let path = path.as_ref().to_owned();
        let file = path.display().to_string();
        let opened = host::open(&file, bytes)
            .map_err(|cause| Error::InvalidReport { file, cause: cause.to_string() })?;
        let import_warnings =
            opened.notes.into_iter().flatten().map(|note| {
                warning(note.place, format!("{}: {}", note.loss.label(), note.message))
            });
        Ok(Report {
            definition: opened.report,
            data: opened.data,
            path,
            import_warnings: import_warnings.collect(),
            table_warnings: Vec::new(),
            has_given_parameters: false,
        })
    }

    /// Reads a table's rows from a data file, which must have the table's fields. The file can
    /// stand in for a table of a database.
    pub fn read_table(&mut self, table: &str, path: impl AsRef<Path>) -> Result<(), Error> {
        self.set_table(table, &path, host::read(path.as_ref())?)
    }

    /// As [`Report::read_table`], for a file that is in memory. Its name is used in messages, and
    /// settles the format where the content does not.
    pub fn set_table(
        &mut self,
        table: &str,
        file_name: impl AsRef<Path>,
        bytes: impl Into<Vec<u8>>,
    ) -> Result<(), Error> {
        let path = file_name.as_ref();
        // A failure leaves the report as it was.
        let mut definition = self.definition.clone();
        host::replace_database_table(&mut definition, table, path);
        let tables = definition.all_tables();
        let Some(found) = tables.iter().find(|other| same_name(&other.name, table)) else {
            let known = tables.iter().map(|other| other.name.clone()).collect();
            return Err(Error::UnknownTable { name: table.to_owned(), known });
        };
        let notes = host::load_table(&mut self.data, found, path, bytes.into(), &[])?;
        self.table_warnings.retain(|(name, _)| *name != found.name);
        self.table_warnings.push((found.name.clone(), file_warnings(path, notes)));
        self.definition = definition;
        Ok(())
    }

    /// Fills every table, in subreports too, from a DataSet: JSON such as `{"Orders": [{…}]}`, or
    /// the XML that .NET's `WriteXml` writes. A table that it lacks has no rows.
    pub fn set_dataset(&mut self, bytes: impl Into<Vec<u8>>) -> Result<(), Error> {
        let intake = Intake::of(&self.definition);
        let filled = DataSet::read(bytes.into()).and_then(|set| intake.fill(&set, host::now()));
        let Filled { data, warnings } = filled.map_err(|error| Error::InvalidDataSet {
            table: error.table().map(str::to_owned),
            row: error.row(),
            column: error.column().map(str::to_owned),
            cause: error.to_string(),
        })?;
        self.data = data;
        self.table_warnings = vec![(String::new(), file_warnings(Path::new("DataSet"), warnings))];
        Ok(())
    }

    /// Gives a parameter its values, written as for `beryl render --param`: `12.5`, `2025-03-31`,
    /// or a range `FROM..TO`. An optional parameter can be given none.
    pub fn set_parameter(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<(), Error> {
        let values: Vec<String> = values.into_iter().map(Into::into).collect();
        // A subreport may refuse what the main report took, which must then not keep it.
        let mut definition = self.definition.clone();
        definition.set_parameter(name, &values).map_err(|cause| Error::InvalidParameter {
            name: name.to_owned(),
            cause: cause.to_string(),
        })?;
        self.definition = definition;
        self.has_given_parameters = true;
        Ok(())
    }

    /// Prints it in a locale, such as `de_DE` or `de`, with its translations. That changes neither
    /// which records print nor their currency. A group whose formula gives a locale keeps that.
    pub fn set_locale(&mut self, locale: &str) -> Result<(), Error> {
        self.definition
            .print_in(locale)
            .map_err(|cause| Error::UnknownLocale { cause: cause.to_string() })
    }

    /// The options that the designer's Export dialog last used for this report.
    pub fn export_options(&self) -> ExportOptions {
        ExportOptions::of(self.definition.export)
    }

    /// Says whether Excel exports write totals as formulas, in place of what the report remembers.
    pub fn set_excel_formulas(&mut self, is_on: bool) {
        self.definition.export.formulas = is_on;
    }

    /// Runs the report and gives the file, with the report's own [`Report::export_options`].
    pub fn export(&self, format: ExportFormat) -> Result<Export, Error> {
        let mut bytes = Vec::new();
        let warnings = self.write(ExportOptions { format, ..self.export_options() }, &mut bytes)?;
        Ok(Export { bytes, warnings })
    }

    /// Runs the report, writes the file as it grows, and gives the warnings. After an error, what
    /// was written is incomplete or wrong, and must be thrown away.
    pub fn write(
        &self,
        options: ExportOptions,
        mut out: impl Write,
    ) -> Result<Vec<Problem>, Error> {
        let mut problems = self.import_warnings.clone();
        if options.format == ExportFormat::Definition {
            // It holds no data, and is worth most when the report cannot run.
            let text = beryl_export::definition(&self.definition);
            out.write_all(text.as_bytes()).map_err(Error::Write)?;
        } else {
            problems.extend(self.run(options, &mut out)?);
        }
        if problems.iter().any(Problem::is_error) {
            return Err(Error::Problems(problems));
        }
        out.flush().map_err(Error::Write)?;
        Ok(problems)
    }

    fn run(&self, options: ExportOptions, out: &mut dyn Write) -> Result<Vec<Problem>, Error> {
        let mut problems = self.input_warnings(options.format);
        let mut data = self.data.clone();
        for table in self.definition.all_tables() {
            if let [path, more @ ..] = &host::unread_files(&self.path, table, &data)[..] {
                let notes = host::load_table(&mut data, table, path, host::read(path)?, more)?;
                problems.extend(file_warnings(path, notes));
            }
        }
        let definition = Arc::new(self.definition.clone());
        let surroundings = host::surroundings(&self.path);
        beryl_engine::check_saved_rows(&definition, &data, &surroundings, false)
            .map_err(|cause| Error::NeedsDatabase { cause })?;
        let renderer = Renderer::run(definition, &data, surroundings);
        let options = options.over(self.definition.export);
        problems.extend(renderer.write(options, PageRange::default(), None, out)?);
        Ok(problems)
    }

    /// Those that are known before the report runs.
    fn input_warnings(&self, format: ExportFormat) -> Vec<Problem> {
        let of_tables = self.table_warnings.iter().flat_map(|(_, warnings)| warnings);
        let mut warnings: Vec<Problem> = of_tables.cloned().collect();
        let file = self.path.display().to_string();
        if self.data.is_imported() && self.has_given_parameters {
            let message =
                "The rows are those that Crystal saved, so a parameter can only narrow them.";
            warnings.push(warning(file.clone(), message.to_owned()));
        }
        if host::leaves_out_subreports(&self.definition, format) {
            let name = format.info().name;
            let message =
                format!("The format {name} leaves subreports out; xlsx and xml keep them.");
            warnings.push(warning(file, message));
        }
        warnings
    }
}

fn warning(place: String, message: String) -> Problem {
    Problem { severity: Severity::Warning, place, message, hint: None }
}

fn file_warnings(path: &Path, notes: Vec<String>) -> Vec<Problem> {
    notes.into_iter().map(|note| warning(path.display().to_string(), note)).collect()
}
