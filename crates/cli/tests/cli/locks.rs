//! Passwords and permissions, as qpdf and Poppler find them.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use crate::bursts::folder;
use crate::render::tool;
use crate::{Run, beryl};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");

fn render(folder: &Path, output: &str, more: &[&str]) -> Run {
    beryl(folder, &[&["render", "r.beryl", "-o", output], more].concat())
}

/// `None` if the password does not open it.
fn opened(folder: &Path, file: &str, password: &str) -> Option<String> {
    let mut command = Command::new("pdftotext");
    let output = command.current_dir(folder).args(["-upw", password, file, "-"]).output().unwrap();
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn encryption(folder: &Path, file: &str, password: &str) -> String {
    tool(folder, "qpdf", &["--check", &format!("--password={password}"), file])
}

#[test]
fn each_file_has_its_own_password_from_fields_that_need_not_print() {
    let folder = folder(&["Sum({inv.Amount}, group 1)"], json!({}));
    let folder = folder.path();
    let formula = "{inv.Customer} & ToText({inv.Day}, 'ddMMyyyy') & '  '";
    let run = render(folder, "{inv.Number}.pdf", &["--burst", "--pdf-password", formula]);
    assert_eq!((run.code, &*run.stderr), (0, ""));
    assert_eq!(opened(folder, "1001.pdf", "A/B31012025").unwrap(), "25.00");
    assert_eq!(opened(folder, "1002.pdf", "Birch01022025").unwrap(), "40.00");
    assert_eq!(["", "A/B31012025"].map(|other| opened(folder, "1002.pdf", other)), [None, None]);
    let found = encryption(folder, "1002.pdf", "Birch01022025");
    assert!(
        found.contains("R = 6") && found.contains("stream encryption method: AESv3"),
        "{found}"
    );
    assert!(!found.contains("not allowed"), "{found}");
}

#[test]
fn a_file_without_one_password_is_not_made() {
    let folder = folder(&["{inv.Customer}"], json!({}));
    let folder = folder.path();
    let formula = "If {inv.Amount} > 0 Then 'pin' & ToText({inv.Amount}, 0)";
    let run = render(folder, "{inv.Number}.pdf", &["--burst", "--pdf-password", formula]);
    assert_eq!((run.code, &*run.stdout), (1, "1002.pdf\n"));
    assert!(run.stderr.contains("1001.pdf: The password differs between"), "{}", run.stderr);
    assert!(run.stderr.contains("1003.pdf: The formula gives this file no password"));
    assert!(!run.stderr.contains("pin") && !folder.join("1003.pdf").exists());

    let long = format!("'{}'", "hunter2".repeat(19));
    let refusals = [
        ("a.pdf", &["--pdf-password", "{inv.Customer}"][..], "Make a file for each group"),
        ("a.pdf", &["--pdf-password", "hunter2"], "A fixed one goes in double quotes"),
        ("a.pdf", &["--pdf-password", "-hunter{2}"], "A fixed one goes in double quotes"),
        ("a.pdf", &["--pdf-password", "{inv.Pin}"], "has an error in its formula"),
        ("a.pdf", &["--pdf-password", "{inv.Number}"], "must be a text"),
        ("a.pdf", &["--pdf-password", "ToText(PageNumber)"], "as the pages print"),
        ("a.pdf", &["--pdf-password", ""], "The password is blank"),
        ("a.pdf", &["--pdf-password", &long], "up to 127 bytes"),
        ("a.pdf", &["--pdf-password", "'hunter2' & Chr(7)"], "control character"),
        ("a.pdf", &["--pdf-password", "'hunter Nº5'"], "readers disagree on"),
        (
            "a.pdf",
            &["--pdf-password", "ToText(ToNumber('hunter' & {inv.Customer}))"],
            "fails on one",
        ),
        ("a.pdf", &["--pdf-password", "ToText(ToNumber('hunter2'))"], "fails on one"),
        ("a.pdf", &["--pdf-password", "'hunter2'", "--archival"], "PDF/A"),
        ("a.pdf", &["--pdf-owner-password", "'hunter2'"], "forbids nothing"),
        ("a.xlsx", &["--pdf-password", "'hunter2'"], "only a PDF"),
    ];
    for (file, options, cause) in refusals {
        let run = render(folder, file, options);
        assert!(run.code == 1 && run.stderr.contains(cause), "{options:?}: {}", run.stderr);
        assert!(!run.stderr.contains("hunter") && !folder.join(file).exists(), "{}", run.stderr);
    }
}

#[test]
fn what_is_forbidden_is_lifted_by_the_owners_password_alone() {
    let folder = folder(&["{inv.Customer}"], json!({}));
    let folder = folder.path();
    let options = ["--pdf-forbid", "copy,change", "--pdf-owner-password", "'Gro\u{308}ße'"];
    assert_eq!(render(folder, "a.pdf", &options).stderr, "");
    let found = encryption(folder, "a.pdf", "");
    for line in [
        "Supplied password is user password",
        "extract for accessibility: allowed",
        "extract for any purpose: not allowed",
        "print high resolution: allowed",
        "modify anything: not allowed",
    ] {
        assert!(found.contains(line), "{found}");
    }
    assert!(!found.contains("is owner password"));
    assert!(encryption(folder, "a.pdf", "Größe").contains("is owner password"));

    assert_eq!(render(folder, "b.pdf", &["--pdf-forbid=print", "--pdf-password='a'"]).stderr, "");
    let found = encryption(folder, "b.pdf", "a");
    assert!(found.contains("print low resolution: not allowed") && !found.contains("is owner"));
}

#[test]
fn a_locked_file_has_the_same_pages_and_shows_nothing_unopened() {
    let folder = tempfile::TempDir::new().unwrap();
    let folder = folder.path();
    fs::write(folder.join("terms.txt"), "Pay promptly").unwrap();
    for sample in ["letterhead-invoice", "catalogue"] {
        let report = format!("{SAMPLES}/{sample}.beryl");
        let arguments =
            ["render", &report, "--tagged", "--attach", "terms.txt", "--now", "2026-01-05"];
        assert_eq!(beryl(folder, &[&arguments[..], &["-o", "open.pdf"]].concat()).code, 0);
        let mut locking = Command::new(env!("CARGO_BIN_EXE_beryl"));
        locking.current_dir(folder).args(arguments).args(["-o", "locked.pdf"]);
        assert!(locking.env("BERYL_PDF_PASSWORD", "it's \"safe\"").status().unwrap().success());

        let bytes =
            String::from_utf8_lossy(&fs::read(folder.join("locked.pdf")).unwrap()).into_owned();
        assert!(
            ["terms.txt", "Beryl", "/Title", "xmpmeta", "JFIF"]
                .iter()
                .all(|it| !bytes.contains(it))
        );
        tool(folder, "qpdf", &["--password=it's \"safe\"", "--decrypt", "locked.pdf", "plain.pdf"]);
        let [open, plain] = ["open.pdf", "plain.pdf"].map(|file| {
            let page = tool(folder, "pdftoppm", &["-r", "30", "-l", "1", file]);
            let texts = ["-struct-text", "-meta"].map(|part| {
                let text = tool(folder, "pdfinfo", &[part, file]);
                text.lines().filter(|line| !line.contains("  Object ")).collect::<String>()
            });
            (page, texts, tool(folder, "qpdf", &["--show-attachment=terms.txt", file]))
        });
        assert!(open == plain && plain.2 == "Pay promptly", "{sample}");
        assert!(tool(folder, "qpdf", &["--json", "plain.pdf"]).contains("\"/Lang\": \"u:en-"));
    }
}
