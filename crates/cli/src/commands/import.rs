//! `beryl import`: Crystal's `.rpt` files as Beryl's, with a list of what did not carry over.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use beryl_model::Severity;
use clap::error::ErrorKind;

use crate::files::{self, printable};
use crate::tell;

/// Convert a Crystal report, or a folder of them, and list what does not carry over
#[derive(clap::Args)]
pub struct Import {
    /// An .rpt file, or a folder with some in it or under it
    source: PathBuf,
    /// The .berylz or .beryl file to write, or for a folder the folder; without it, nothing is
    /// written
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Import {
    pub fn run(self) -> Result<()> {
        if self.source.is_dir() {
            return self.folder();
        }
        if self
            .output
            .as_ref()
            .is_some_and(|path| !has_extension(path, "berylz") && !has_extension(path, "beryl"))
        {
            clap::Error::raw(ErrorKind::InvalidValue, "OUT must end in .berylz or .beryl\n").exit();
        }
        let findings = convert(&self.source, self.output.as_deref())?;
        let text = if findings.is_empty() {
            "Everything carried over.".to_owned()
        } else {
            findings.join("\n")
        };
        Ok(writeln!(io::stdout(), "{text}")?)
    }

    /// One file's failure does not stop the others.
    fn folder(&self) -> Result<()> {
        let mut paths = Vec::new();
        gather(&self.source, &mut paths)?;
        ensure!(!paths.is_empty(), "{} has no .rpt files", self.source.display());
        paths.sort();
        let mut clean = 0;
        let mut doubtful = 0;
        let mut failed = 0;
        for path in &paths {
            let name = path.strip_prefix(&self.source).unwrap_or(path);
            let output =
                self.output.as_ref().map(|folder| folder.join(name).with_extension("berylz"));
            if let Some(folder) = output.as_deref().and_then(Path::parent) {
                fs::create_dir_all(folder)
                    .with_context(|| format!("cannot make {}", folder.display()))?;
            }
            let (count, verdict, findings) = match convert(path, output.as_deref()) {
                Ok(findings) if findings.is_empty() => (&mut clean, "clean", findings),
                Ok(findings) => (&mut doubtful, "needs attention", findings),
                Err(error) => (&mut failed, "failed", vec![printable(format!("{error:#}"))]),
            };
            *count += 1;
            let lines: String = findings.iter().map(|line| format!("  {line}\n")).collect();
            // The files are still wanted when the reader of this list has left.
            let _ = write!(io::stdout(), "{}: {verdict}\n{lines}", printable(name.display()));
        }
        let _ = writeln!(
            io::stdout(),
            "\nClean: {clean}. Need attention: {doubtful}. Failed: {failed}."
        );
        ensure!(failed == 0, "{failed} of {} could not be imported", paths.len());
        Ok(())
    }
}

/// Does not follow links to folders.
fn gather(folder: &Path, paths: &mut Vec<PathBuf>) -> Result<()> {
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let entry = entry?;
        match entry.path() {
            path if entry.file_type()?.is_dir() => gather(&path, paths)?,
            path if has_extension(&path, "rpt") && path.is_file() => paths.push(path),
            _ => {}
        }
    }
    Ok(())
}

/// Gives a line for each thing that needs attention.
fn convert(source: &Path, output: Option<&Path>) -> Result<Vec<String>> {
    let imported = beryl_rpt::import(&beryl::host::read(source)?)
        .with_context(|| source.display().to_string())?;
    let beryl_rpt::Import { report, data, notes } = imported;
    if let Some(path) = output {
        let is_packed = has_extension(path, "berylz");
        let bytes = if is_packed {
            beryl_data::pack(&report, &data)?
        } else {
            report.to_json().into_bytes()
        };
        files::write(path, |out| Ok(out.write_all(&bytes)?))?;
        if !is_packed && !data.is_empty() {
            tell("note: a .beryl file holds no rows; write a .berylz file to keep the saved data");
        }
    }
    let errors = beryl_formula::check(&report)
        .into_iter()
        .filter(|problem| problem.severity == Severity::Error);
    let errors = errors
        .map(|problem| format!("error: {}: {}", problem.place.describe(&report), problem.message));
    Ok(notes.iter().map(printable).chain(errors.map(printable)).collect())
}
