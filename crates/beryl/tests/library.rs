//! Uses the library as another program would. Poppler reads the PDFs back.
#![cfg(test)]

#[expect(dead_code, reason = "its `main` only reads the arguments")]
#[path = "../examples/invoice.rs"]
mod invoice;

use std::process::Command;

use beryl::{Error, ExportFormat, ExportOptions, Report, Separator};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");
const LINE_HEADINGS: &str = "Order ID,Product ID,Quantity,Unit Price,Discount";

fn sample(name: &str) -> Report {
    Report::open(format!("{SAMPLES}/{name}.beryl")).unwrap()
}

/// The invoice sample, with the first occurrence of a text replaced in its definition.
fn edited_invoice(from: &str, to: &str) -> Report {
    let path = format!("{SAMPLES}/invoice.beryl");
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(text.contains(from), "{from}");
    Report::from_bytes(path, text.replacen(from, to, 1).as_bytes()).unwrap()
}

/// In cents.
fn total_due(text: &str) -> u64 {
    let line = text.lines().find(|line| line.contains("Total due")).unwrap();
    line.rsplit('$').next().unwrap().trim().replace([',', '.'], "").parse().unwrap()
}

fn printed_total(report: &Report) -> u64 {
    total_due(&String::from_utf8(report.export(ExportFormat::Text).unwrap().bytes).unwrap())
}

/// In cents, with each line rounded as the invoice rounds it.
fn total_in_csv(order: &str) -> u64 {
    let csv = std::fs::read_to_string(format!("{SAMPLES}/data/order_lines.csv")).unwrap();
    let amount = |line: &str| {
        // Prices and discounts have two places, so without the point they are hundredths.
        let cells: Vec<u64> =
            line.replace('.', "").split(',').map(|cell| cell.parse().unwrap()).collect();
        let [_, _, quantity, price, discount] = cells[..] else { panic!("{line}") };
        (quantity * price * (100 - discount) + 50) / 100
    };
    csv.lines().filter(|line| line.starts_with(&format!("{order},"))).map(amount).sum()
}

#[test]
fn the_example_prints_the_total_of_the_orders_lines() {
    let folder = tempfile::tempdir().unwrap();
    let pdf = folder.path().join("invoice.pdf");
    invoice::write_invoice("10002", &pdf).unwrap();
    let text = Command::new("pdftotext").arg("-layout").arg(&pdf).arg("-").output().unwrap().stdout;
    let printed = total_due(&String::from_utf8(text).unwrap());
    assert_eq!(printed, total_in_csv("10002"));
}

#[test]
fn rows_in_memory_replace_the_reports_own_file() {
    let mut report = sample("invoice");
    let rows = format!("{LINE_HEADINGS}\n10001,103,3,20.00,0.25\n");
    report.set_table("ORDER_LINES", "lines.csv", rows).unwrap();
    assert_eq!(printed_total(&report), 4500);
}

#[test]
fn a_guess_about_a_file_is_a_warning_until_the_file_is_replaced() {
    let mut report = sample("invoice");
    let rows = [LINE_HEADINGS.as_bytes(), b",Note\n10001,103,3,20.00,0.25,M\xfcller\n"].concat();
    report.set_table("order_lines", "old.csv", rows).unwrap();
    let warnings = report.export(ExportFormat::Csv).unwrap().warnings;
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    assert!(warnings[0].to_string().starts_with("old.csv: The file is not in UTF-8"));

    report.read_table("order_lines", format!("{SAMPLES}/data/order_lines.csv")).unwrap();
    assert_eq!(report.export(ExportFormat::Csv).unwrap().warnings, []);
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    assert!(matches!(Report::open("no such.beryl"), Err(Error::Read { .. })));
    assert!(matches!(Report::from_bytes("a.beryl", b"a,b"), Err(Error::InvalidReport { .. })));

    let mut report = sample("invoice");
    assert_eq!(
        report.set_table("lines", "a.csv", "a\n1\n").unwrap_err().to_string(),
        "the report has no table lines; it has orders, customers, order_lines, products"
    );
    let wrong_columns = report.set_table("order_lines", "a.csv", "a,b\n1,2\n");
    assert!(matches!(wrong_columns, Err(Error::InvalidData { file, .. }) if file == "a.csv"));
    for (name, value) in [("Order", "soon"), ("Orders", "10002")] {
        let refused = report.set_parameter(name, [value]);
        assert!(matches!(refused, Err(Error::InvalidParameter { .. })), "{name}");
    }
    assert_eq!(printed_total(&report), total_in_csv("10001"));
}

#[test]
fn a_report_with_an_error_gives_only_its_definition() {
    let report = edited_invoice("= {?Order}", "= {?Nothing}");
    for format in [ExportFormat::Pdf, ExportFormat::Csv] {
        let error = report.export(format).unwrap_err();
        assert!(matches!(error, Error::Problems(_)), "{error}");
        assert!(error.to_string().contains("Nothing"), "{error}");
    }
    let definition = report.export(ExportFormat::Definition).unwrap().bytes;
    assert!(String::from_utf8(definition).unwrap().contains("{?Nothing}"));
}

#[test]
fn a_table_of_a_database_needs_a_file_in_its_place() {
    let path = format!("{SAMPLES}/invoice.beryl");
    let mut definition = beryl_model::Report::from_json(&std::fs::read(&path).unwrap()).unwrap();
    definition.tables[0].source = beryl_model::Source::Command {
        connection: "Sales".to_owned(),
        sql: "SELECT * FROM orders".to_owned(),
    };
    let mut report = Report::from_bytes(path, definition.to_json().as_bytes()).unwrap();
    assert!(matches!(report.export(ExportFormat::Pdf), Err(Error::NeedsDatabase { .. })));

    report.read_table("orders", format!("{SAMPLES}/data/orders.csv")).unwrap();
    assert_eq!(printed_total(&report), total_in_csv("10001"));
}

#[test]
fn a_flat_format_warns_of_the_subreports_that_it_leaves_out() {
    let report = sample("customer-statements");
    let warns = |format| {
        let warnings = report.export(format).unwrap().warnings;
        warnings.iter().any(|warning| warning.message.contains("leaves subreports out"))
    };
    assert!(warns(ExportFormat::Csv));
    assert!(!warns(ExportFormat::Xml));
}

#[test]
fn a_data_set_fills_the_tables_and_a_faulty_one_leaves_them_alone() {
    let mut report = Report::open(format!("{SAMPLES}/../examples/invoice.beryl")).unwrap();
    let data_set = |quantity: &str| {
        format!(
            r#"{{
              "Invoice": [{{"Number": "A", "Date": "2024-03-31", "Customer": "C", "Address": ""}}],
              "Lines": [
                {{"Invoice Number": "A", "Product": "Saddle", "Quantity": 2, "Unit Price": 49.9}},
                {{"Invoice Number": "A", "Product": "Bell", "Quantity": {quantity}, "Unit Price": 7.25}}
              ]
            }}"#
        )
    };
    report.set_dataset(data_set("3")).unwrap();

    let Err(Error::InvalidDataSet { table, row, column, .. }) =
        report.set_dataset(data_set(r#""three""#))
    else {
        panic!("a word was taken for a number");
    };
    assert_eq!((table.as_deref(), row), (Some("Lines"), Some(2)));
    assert_eq!(column.as_deref(), Some("Quantity"));

    let text = String::from_utf8(report.export(ExportFormat::Text).unwrap().bytes).unwrap();
    assert!(text.contains("$121.55"), "{text}");
}

#[test]
fn options_that_name_every_field_can_have_excel_formulas() {
    let options = ExportOptions {
        format: ExportFormat::XlsxData,
        no_bookmarks: false,
        tagged: false,
        archival: false,
        no_totals: false,
        no_headings: false,
        formatted: false,
        separator: Separator::Comma,
    };
    let has_formulas = |report: &Report| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        report.write(options, &mut file).unwrap();
        let program = "import sys, zipfile\n\
            print(b'<f>SUBTOTAL' in zipfile.ZipFile(sys.argv[1]).read('xl/worksheets/sheet1.xml'))";
        let output = Command::new("python3").args(["-c", program]).arg(file.path()).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    let mut report = sample("invoice");
    assert_eq!(has_formulas(&report), "False\n");
    report.set_excel_formulas(true);
    assert_eq!(has_formulas(&report), "True\n");
}

#[test]
fn a_locale_changes_how_it_prints_and_an_unknown_one_is_refused() {
    let mut report = sample("invoices");
    assert!(matches!(report.set_locale("de_XX"), Err(Error::UnknownLocale { .. })));
    report.set_locale("nl").unwrap();
    let export = report.export(ExportFormat::Text).unwrap();
    assert!(String::from_utf8(export.bytes).unwrap().contains("Pagina 1 van"));
    assert!(export.warnings.iter().any(|it| it.message.contains("untranslated in Dutch")));
}
