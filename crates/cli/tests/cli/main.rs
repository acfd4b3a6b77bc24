//! The `beryl` program, run as a user runs it.
#![cfg(test)]

mod accessibility;
mod attachments;
mod barcodes;
mod bursts;
mod compare;
mod crosstabs;
mod data;
mod data_sets;
mod e_invoices;
mod excerpts;
mod exports;
mod figures;
mod fixtures;
mod fonts;
mod formulas;
mod import;
mod languages;
mod live_totals;
mod locks;
mod metafiles;
mod new;
mod parameters;
mod printings;
mod render;
mod selecting;
mod serve;
mod sheets;
mod stationery;
mod tables;
mod validators;
mod workbooks;

#[path = "../../../rpt/tests/rpt/old_sample.rs"]
mod old_sample;
#[path = "../../../rpt/tests/rpt/sample.rs"]
mod sample;
#[path = "../../../rpt/tests/rpt/writer.rs"]
mod writer;

use std::path::Path;
use std::process::Command;

struct Run {
    code: i32,
    stdout: String,
    stderr: String,
}

fn beryl(folder: &Path, arguments: &[&str]) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_beryl"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        code: output.status.code().unwrap(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

#[test]
fn bad_usage_exits_2() {
    for arguments in [&[][..], &["polish"], &["serve", "--addr", "8080"]] {
        let run = beryl(Path::new("."), arguments);
        assert_eq!((run.code, &*run.stdout), (2, ""), "{arguments:?}");
        assert!(!run.stderr.is_empty());
    }
}
