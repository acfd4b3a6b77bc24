//! `beryl render --burst`: a file for each outermost group.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use beryl::host::{Renderer, Target};
use beryl_data::SavedData;
use beryl_model::Report;
use beryl_sharing::Wishes;

use crate::exporting::Exporting;
use crate::files::{self, printable};
use crate::running::Running;
use crate::tell;

/// The folder that stands before the first placeholder, and the pattern of the names inside it.
fn folder_and_pattern(output: &Path) -> Result<(PathBuf, String)> {
    let text = output.to_str().context("the name of the files is not valid text")?;
    let Some((start, _)) = text.split_once('{') else {
        bail!("--burst needs a placeholder in the name, as in -o 'out/{{group}}.pdf'");
    };
    let (folder, pattern) =
        text.split_at(start.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    Ok((folder.into(), pattern.to_owned()))
}

/// Each file is written whole or not at all, and one that fails does not stop the others.
pub fn burst(
    running: &Running,
    exporting: &Exporting,
    (report, saved): (Report, SavedData),
    wishes: Wishes,
    output: &Path,
) -> Result<()> {
    let (folder, file_name) = folder_and_pattern(output)?;
    let report_name = running.report.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let range = exporting.range(&report)?;
    let options = wishes.options;
    let wishes = Wishes { report_name, bursts: true, file_name, ..wishes };
    let burst = running.burst(report, saved, wishes)?;
    for warning in burst.plan.risks.iter().map(|risk| &risk.text).chain(&burst.plan.warnings) {
        tell(printable(format!("warning: {warning}")));
    }
    if burst.plan.files.is_empty() {
        tell("note: the report has no records, so there is no file");
    }

    let supplies = running.supplies()?;
    let mut told = HashSet::new();
    let mut failed = 0;
    for (number, file) in burst.plan.files.iter().enumerate() {
        let path = folder.join(&file.name);
        let parent = path.parent().unwrap_or(&folder);
        std::fs::create_dir_all(parent)
            .with_context(|| format!("cannot make {}", parent.display()))?;
        let written = files::write(&path, |out| {
            let renderer = Renderer::with(burst.results(number), &supplies);
            let target = Target::File(options, range.clone(), burst.lock(number)?);
            let mut problems = renderer.write_in_steps(target, &|| false, out)?;
            if let Some(error) = problems.iter().find(|problem| problem.is_error()) {
                bail!("{error}");
            }
            problems.retain(|problem| told.insert(problem.to_string()));
            running.tell_problems(&problems, "rendered")
        });
        match written {
            Ok(()) => writeln!(io::stdout(), "{}", path.display())?,
            Err(why) => {
                tell(printable(format!("error: {}: {why:#}", path.display())));
                failed += 1;
            }
        }
    }
    ensure!(failed == 0, "{failed} of {} files could not be written", burst.plan.files.len());
    Ok(())
}
