//! The cross-tab sample in each format. Python adds its totals up from the sample's data.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::beryl;
use crate::exports::{office, python, table, words};
use crate::render::tool;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");

fn render(folder: &Path, output: &str, more: &[&str]) {
    let run = beryl(
        folder,
        &[&["render", &format!("{SAMPLES}/sales-crosstab.beryl"), "-o", output], more].concat(),
    );
    assert_eq!(run.code, 0, "{}", run.stderr);
}

/// The sales of tents in 2024, in 2025, their difference, and their sum.
fn tents(folder: &Path) -> [f64; 4] {
    let program = format!(
        "import csv, decimal
D = decimal.Decimal
rows = [r for r in csv.DictReader(open('{SAMPLES}/data/sales.csv', encoding='utf-8-sig')) if r['Category'] == 'Tents']
amount = lambda r: (D(r['Quantity']) * D(r['Unit Price']) * (1 - D(r['Discount']))).quantize(D('.01'), 'ROUND_HALF_UP')
a, b = (sum(amount(r) for r in rows if r['Order Date'].startswith(year)) for year in ('2024', '2025'))
print([float(x) for x in (a, b, b - a, a + b)])"
    );
    serde_json::from_str(&tool(folder, "python3", &["-c", &program])).unwrap()
}

#[test]
fn workbooks_have_a_real_cell_for_each_value() {
    let folder = TempDir::new().unwrap();
    let folder = folder.path();
    render(folder, "data.xlsx", &["--format", "xlsx-data"]);
    render(folder, "laid.xlsx", &[]);
    // The first sheet, with its values and not their formats.
    office(
        folder,
        "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false",
        &["data.xlsx", "laid.xlsx"],
    );
    for name in ["data.csv", "laid.csv"] {
        let rows = table(folder, name, ",");
        let row = rows.iter().find(|row| row[0] == "Tents").unwrap();
        let numbers = row[1..]
            .iter()
            .filter(|cell| !cell.is_empty())
            .map(|cell| cell.parse::<f64>().unwrap());
        assert_eq!(numbers.step_by(2).collect::<Vec<_>>(), tents(folder), "{name}");
    }
    assert_eq!(
        table(folder, "data.csv", ",")[0][..5],
        ["Category", "2024", "2024", "2025", "2025"]
    );
    let names = "[sheet.get('name') for sheet in \
         ET.fromstring(zipfile.ZipFile('data.xlsx').read('xl/workbook.xml'))[1]]";
    assert_eq!(
        python(folder, names),
        serde_json::json!(["Cross-tab", "Cross-tab (2)", "Cross-tab (3)", "Sales Cross-Tab"])
    );
}

#[test]
fn records_and_documents_have_its_values() {
    let folder = TempDir::new().unwrap();
    let folder = folder.path();
    let expected = tents(folder);
    ["a.csv", "a.xml", "a.docx", "a.html"].iter().for_each(|name| render(folder, name, &[]));
    let rows = table(folder, "a.csv", ",");
    assert_eq!(rows[0], ["Category", "Order Date", "Sales", "Share"]);
    let sales =
        rows.iter().filter(|row| row[0] == "Tents").map(|row| row[2].parse::<f64>().unwrap());
    assert_eq!(sales.collect::<Vec<_>>(), expected[..2]);
    let values = python(
        folder,
        "[float(it.text) for it in ET.parse('a.xml').find('.//cross-tab').findall('value')]",
    );
    assert!(expected.iter().all(|it| values.as_array().unwrap().contains(&(*it).into())));

    let total = python(folder, &format!("'${{:,.0f}}'.format({})", expected[3]));
    let total = total.as_str().unwrap();
    assert!(fs::read_to_string(folder.join("a.html")).unwrap().contains(&format!(">{total}</td>")));
    office(folder, "pdf", &["a.docx"]);
    assert!(words(folder, "a.pdf").contains(total));
    render(folder, "tagged.pdf", &["--tagged"]);
    let structure = tool(folder, "pdfinfo", &["-struct-text", "tagged.pdf"]);
    let cell = structure.split("TD").find(|cell| cell.contains(total)).unwrap();
    assert!(structure.contains("Table") && cell.matches('$').count() == 1, "{structure}");
}
