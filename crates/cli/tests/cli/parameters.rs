//! `--param`, on the samples. The expected amounts were added up from their CSV files in Python.

use tempfile::TempDir;

use crate::beryl;
use crate::render::pdf_text;

/// The PDF's text, or what was said on failing.
fn render(sample: &str, parameters: &[&str]) -> Result<String, String> {
    let folder = TempDir::new().unwrap();
    let path = format!("{}/../../samples/{sample}.beryl", env!("CARGO_MANIFEST_DIR"));
    let arguments = ["render", &path, "-o", "out.pdf"]
        .into_iter()
        .chain(parameters.iter().flat_map(|given| ["--param", given]));
    let run = beryl(folder.path(), &arguments.collect::<Vec<_>>());
    if run.code == 0 { Ok(pdf_text(folder.path())) } else { Err(run.stderr) }
}

#[test]
fn it_takes_single_values_lists_and_ranges() {
    let text = render(
        "top-customers",
        &["top=2", "Countries=France", "Countries=Spain", "Period=2024-06-30<.."],
    )
    .unwrap();
    for line in [
        "1 Sentier Sports France 7 712 $59,786.87 18.0%",
        "2 Sentier Évasion France 7 341 $30,325.03 9.1%",
        "All others 21 customers 71 3,068 $242,775.80 72.9%",
        "All customers 85 4,121 $332,887.70 100.0%",
    ] {
        assert!(text.contains(line), "{line} in {text}");
    }
}

#[test]
fn each_statement_has_its_own_balance_and_page_numbers() {
    let text = render("customer-statements", &["Country=Canada", "Region=ON"]).unwrap();
    let due: Vec<_> =
        text.split("Amount due ").skip(1).filter_map(|rest| rest.split(' ').next()).collect();
    assert_eq!(due, ["$4,741.90", "$0.00", "$549.50", "$0.00", "$0.00", "$0.00", "$0.00"]);
    assert_eq!(text.matches("Page 1 of 1").count(), due.len());
}

#[test]
fn a_wrong_value_is_named_with_what_is_allowed() {
    for (given, message) in [
        (
            "Top=0",
            "{?Top}: “0” is not allowed. It takes a number such as 1234.5, at least 1, at most \
             500.",
        ),
        ("Period=3/4/2025", "{?Period}: “3/4/2025” is not a date such as 2026-03-24."),
        ("Period=2025-02-01..2025-01-01", "ends before it begins"),
        ("Period=", "{?Period}: A value is needed."),
        ("Tip=1", "The report has no parameter Tip; it has Top, Period, Countries."),
    ] {
        let said = render("top-customers", &[given]).unwrap_err();
        assert!(said.contains(message), "{said}");
    }
}
