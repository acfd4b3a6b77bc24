//! `beryl translations`: what a report's translations lack, and the files for its translators.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use beryl_data::SavedData;
use beryl_model::{LanguageTag, Report};
use beryl_translation::{Status, statuses, texts};

use crate::files::{self, printable};
use crate::tell;

/// List the texts that lack a translation, or exchange translations as gettext PO files
#[derive(clap::Args)]
pub struct Translations {
    /// A .beryl, .berylz or .rpt file
    report: PathBuf,
    /// Write the texts and their translations for this language, such as de or pt_BR
    #[arg(long, value_name = "LANGUAGE", conflicts_with = "import")]
    export: Option<LanguageTag>,
    /// Take the translations of this PO file; repeat it for several
    #[arg(long, value_name = "FILE", requires = "output")]
    import: Vec<PathBuf>,
    /// With --export, the PO file. With --import, the report to write: .beryl or .berylz
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Translations {
    pub fn run(self) -> Result<()> {
        let (report, data) = files::open_report(&self.report)?;
        match (&self.export, &self.output) {
            (Some(language), output) => {
                let output = output.as_deref().unwrap_or(Path::new("-"));
                let is_report = output.canonicalize().ok() == self.report.canonicalize().ok();
                ensure!(
                    !is_report,
                    "{} is the report; give the file another name",
                    output.display()
                );
                let file = beryl_translation::export(&report, language);
                files::write(output, |out| Ok(out.write_all(file.as_bytes())?))
            }
            (None, Some(output)) => self.take(report, &data, output),
            (None, None) => list(&report),
        }
    }

    fn take(&self, mut report: Report, data: &SavedData, output: &Path) -> Result<()> {
        ensure!(!self.import.is_empty(), "--output needs --export or --import");
        let has =
            |extension| output.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
        ensure!(has("berylz") || has("beryl"), "--output must end in .beryl or .berylz");
        ensure!(
            has("berylz") || data.is_empty(),
            "the report has saved data, which only a .berylz file keeps"
        );
        for path in &self.import {
            let name = path.display();
            let bytes = std::fs::read(path).with_context(|| format!("{name} cannot be read"))?;
            let imported =
                beryl_translation::import(&mut report, &bytes).with_context(|| name.to_string())?;
            for warning in &imported.warnings {
                tell(format_args!("warning: {name}: {}", printable(warning)));
            }
            tell(format_args!("{name}: {} taken for {}", imported.count, imported.language.name()));
        }
        report.validate()?;
        let bytes = match has("berylz") {
            true => beryl_data::pack(&report, data)?,
            false => report.to_json().into_bytes(),
        };
        files::write(output, |out| Ok(out.write_all(&bytes)?))
    }
}

/// Fails if any is lacking, so that a build can check for that.
fn list(report: &Report) -> Result<()> {
    let texts = texts(report);
    let mut out = io::stdout();
    let mut is_complete = true;
    if report.languages.translations.is_empty() {
        tell("The report has no translations. Begin one with --export LANGUAGE.");
    }
    for language in report.languages.translations.keys() {
        let statuses = statuses(report, language, &texts);
        let ready = statuses.iter().filter(|status| !status.needs_work()).count();
        writeln!(out, "{}: {ready} of {} texts", language.name(), texts.len())?;
        is_complete &= ready == texts.len();
        for (text, status) in texts.iter().zip(statuses) {
            let state = match status {
                Status::Translated | Status::Provided(_) => continue,
                Status::Missing => "missing".to_owned(),
                Status::Outdated(_) => "to be checked".to_owned(),
                Status::Faulty(mismatch) => mismatch.to_string(),
            };
            let line = format!("“{}” ({}): {state}", text.source, text.places.join(", "));
            writeln!(out, "  {}", printable(line))?;
        }
    }
    ensure!(is_complete, "some texts would print untranslated");
    Ok(())
}
