//! `beryl check`: the Dependency Checker.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use beryl_model::{Place, Problem, Severity};
use beryl_rpt::{Import, Note};
use serde_json::json;

use crate::files;

/// Lists a report's errors and warnings, without reading its data; exits 1 if there is an error
#[derive(clap::Args)]
pub struct Check {
    /// A .beryl, .berylz or .rpt file
    report: PathBuf,
    /// Print {"errors": [{"location", "message", "hint"}], "warnings": [...]}
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn run(self) -> Result<()> {
        let Import { report, notes, .. } =
            files::open_with_notes(&self.report).or_else(|error| {
                if self.json {
                    let entry = json!({
                        "location": self.report.display().to_string(),
                        "message": format!("{error:#}"),
                        "hint": null,
                    });
                    writeln!(io::stdout(), "{:#}", json!({"errors": [entry], "warnings": []}))?;
                }
                Err(error)
            })?;
        let lost = |note: &Note| Problem::warning(Place::Report, files::printable(note));
        let problems: Vec<_> = beryl_formula::check(&report)
            .into_iter()
            .chain(beryl_query::command_problems(&report))
            .chain(notes.iter().map(lost))
            .chain(report.overhang())
            .chain(beryl_editor::barriers(&report))
            .collect();
        let of = |severity| problems.iter().filter(move |problem| problem.severity == severity);
        let mut out = io::stdout().lock();
        if self.json {
            let entry = |problem: &Problem| {
                json!({
                    "location": problem.place.describe(&report),
                    "message": problem.message,
                    "hint": problem.hint,
                })
            };
            let [errors, warnings] = [Severity::Error, Severity::Warning]
                .map(|severity| of(severity).map(entry).collect::<Vec<_>>());
            writeln!(out, "{:#}", json!({"errors": errors, "warnings": warnings}))?;
        } else if problems.is_empty() {
            writeln!(out, "No problems found.")?;
        } else {
            for problem in &problems {
                let severity =
                    if problem.severity == Severity::Error { "error" } else { "warning" };
                writeln!(
                    out,
                    "{severity}: {}: {}",
                    problem.place.describe(&report),
                    problem.message
                )?;
                problem.hint.iter().try_for_each(|hint| writeln!(out, "  hint: {hint}"))?;
            }
        }
        let errors = of(Severity::Error).count();
        ensure!(
            errors == 0,
            "{} has {errors} error{}",
            self.report.display(),
            if errors == 1 { "" } else { "s" }
        );
        Ok(())
    }
}
