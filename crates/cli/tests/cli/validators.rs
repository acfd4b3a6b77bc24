//! Other people's judges of PDFs: veraPDF, and the `factur-x` package with its schema and rules.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::render::tool;

fn cached(path: &str) -> PathBuf {
    let cache = std::env::var_os("XDG_CACHE_HOME")
        .map_or(std::env::home_dir().unwrap().join(".cache"), PathBuf::from);
    cache.join("beryl").join(path)
}

/// `flavour` is such as `3b` or `ua1`.
#[track_caller]
pub fn assert_conforms(folder: &Path, flavour: &str, files: &[&str]) {
    let program = cached("verapdf/bin/verapdf");
    if !program.exists() {
        // The test harness would hide what a macro prints.
        return writeln!(std::io::stderr(), "Skipped on veraPDF: install micromamba.").unwrap();
    }
    let mut command = Command::new(program);
    command.current_dir(folder).args(["--format", "text", "--verbose", "--flavour", flavour]);
    let output = command.args(files).output().unwrap();
    let verdicts = String::from_utf8_lossy(&output.stdout);
    let passes = verdicts.lines().filter(|line| line.starts_with("PASS")).count();
    assert_eq!(passes, files.len(), "{verdicts}{}", String::from_utf8_lossy(&output.stderr));
}

/// For each PDF, its XML's `errors` against the standard, and the texts of its `elements` by name.
pub fn invoices_in(folder: &Path, files: &[&str]) -> Vec<Value> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/read_invoices.py");
    let python = cached("python/bin/python");
    let found = tool(folder, python.to_str().unwrap(), &[&[script], files].concat());
    serde_json::from_str(&found).unwrap()
}
