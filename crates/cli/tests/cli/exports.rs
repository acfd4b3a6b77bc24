//! `beryl render` in each format, read back by Python, LibreOffice, Poppler and qpdf.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::beryl;
use crate::render::{BENCH, HEADING, tool};

const HOSTILE: &str = r#"=1+1 <b>&{\b "x"}"#;
/// 3.30 and -10.00 in Lima, and 2,469.00 in Oslo: 2,462.30 in all. The report sorts them by
/// customer.
const ROWS: &str = r#"1,2024-01-02,Peru,Lima,Zoë,00123,3,1.10
2,2024-01-03,Peru,Lima,"=1+1 <b>&{\b ""x""}",_x0041_,-2,5.00
3,1899-12-31,Norway,Oslo,Ann,東京,2,1234.50
"#;

pub fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::copy(format!("{BENCH}/orders.beryl"), folder.path().join("orders.beryl")).unwrap();
    fs::write(folder.path().join("orders.csv"), format!("{HEADING}{ROWS}")).unwrap();
    folder
}

fn render(folder: &Path, output: &str, more: &[&str]) {
    let run = beryl(folder, &[&["render", "orders.beryl", "-o", output], more].concat());
    assert_eq!(run.code, 0, "{}", run.stderr);
}

pub fn python(folder: &Path, expression: &str) -> Value {
    let program = format!(
        "import csv, json, zipfile, xml.etree.ElementTree as ET\nprint(json.dumps({expression}))"
    );
    serde_json::from_str(&tool(folder, "python3", &["-c", &program])).unwrap()
}

pub fn table(folder: &Path, name: &str, separator: &str) -> Vec<Vec<String>> {
    let rows = format!(
        "list(csv.reader(open('{name}', encoding='utf-8-sig', newline=''), \
         delimiter='{separator}'))"
    );
    serde_json::from_value(python(folder, &rows)).unwrap()
}

pub fn office(folder: &Path, format: &str, names: &[&str]) {
    let profile = format!("-env:UserInstallation=file://{}/profile", folder.display());
    tool(folder, "soffice", &[&[&*profile, "--headless", "--convert-to", format], names].concat());
}

pub fn words(folder: &Path, pdf: &str) -> String {
    tool(folder, "pdftotext", &["-layout", pdf, "-"])
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_picture_can_hold_one_object() {
    let folder = folder();
    let folder = folder.path();
    let listed = beryl(folder, &["render", "orders.beryl", "-o", "a.svg", "--object", "nothing"]);
    assert_eq!(listed.code, 1);
    let line = listed
        .stderr
        .lines()
        .find(|line| line.contains("Details") && line.contains("customer"))
        .unwrap();
    let id = line.split_whitespace().next().unwrap();
    render(folder, "a.svg", &["--object", id]);
    let root = "ET.parse('a.svg').getroot()";
    assert_eq!(
        python(
            folder,
            &format!("[''.join(it.itertext()) for it in {root}.findall('.//{{*}}text')]")
        ),
        json!(["Ann"])
    );
    render(folder, "a.png", &["--object", id]);
    let png = fs::read(folder.join("a.png")).unwrap();
    let [width, height] =
        [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()));
    // Three letters of small type, at 200 dots to the inch.
    assert!((40..100).contains(&width) && (20..60).contains(&height), "{width} by {height}");
    assert_eq!(beryl(folder, &["render", "orders.beryl", "-o", "a.pdf", "--object", id]).code, 2);
}

#[test]
fn separated_values_are_exact_and_hold_no_formula() {
    let folder = folder();
    let folder = folder.path();
    for (name, separator, more) in [
        ("a.csv", ",", &[][..]),
        ("b.tsv", "\\t", &[]),
        ("c.csv", ";", &["--separator", "semicolon"]),
    ] {
        render(folder, name, more);
        let rows = table(folder, name, separator);
        assert_eq!(rows.len(), 4);
        assert_eq!(
            rows[1],
            ["Norway", "Oslo", "3", "1899-12-31", "Ann", "東京", "2", "1234.5", "2469"]
        );
        assert_eq!(
            rows[2],
            [
                "Peru",
                "Lima",
                "2",
                "2024-01-03",
                &format!("'{HOSTILE}"),
                "_x0041_",
                "-2",
                "5",
                "-10"
            ]
        );
    }
    render(folder, "d.csv", &["--formatted", "--headings=false"]);
    let amounts: Vec<_> =
        table(folder, "d.csv", ",").into_iter().map(|row| row[8].clone()).collect();
    assert_eq!(amounts, ["$2,469.00", "-$10.00", "$3.30"]);
}

#[test]
fn json_xml_and_text_keep_every_value() {
    let folder = folder();
    let folder = folder.path();
    ["a.json", "a.xml", "a.dat", "a.txt", "a.svg"]
        .iter()
        .for_each(|name| render(folder, name, &[]));
    let record = python(folder, "list(json.load(open('a.json', encoding='utf-8'))[1].values())");
    assert_eq!(record, json!(["Peru", "Lima", 2, "2024-01-03", HOSTILE, "_x0041_", -2, 5, -10]));
    let fields = |path| {
        python(folder, &format!("[field.text for field in ET.parse('a.xml').findall('{path}')]"))
    };
    assert_eq!(fields("group/group/details/field[3]"), json!(["Ann", HOSTILE, "Zoë"]));
    assert_eq!(fields("group/group-footer/field[@type=\"currency\"]"), json!(["2469", "-6.7"]));

    let fixed = fs::read_to_string(folder.join("a.dat")).unwrap();
    let lines: Vec<&str> = fixed.lines().collect();
    assert!(lines.iter().all(|line| line.chars().count() == lines[0].chars().count()), "{fixed}");
    assert!(lines[2].contains(HOSTILE) && lines[2].ends_with(" -10"), "{fixed}");
    let text = fs::read_to_string(folder.join("a.txt")).unwrap();
    assert!(text.contains("$2,462.30") && text.ends_with('\u{c}'), "{text}");
    assert!(
        python(folder, "''.join(ET.parse('a.svg').getroot().itertext())")
            .as_str()
            .unwrap()
            .contains(HOSTILE)
    );

    fs::remove_file(folder.join("orders.csv")).unwrap();
    render(folder, "design.txt", &["--format", "definition"]);
    let definition = fs::read_to_string(folder.join("design.txt")).unwrap();
    assert!(
        definition.contains("Group Footer #2") && definition.contains("unit_price: Currency"),
        "{definition}"
    );
}

#[test]
fn workbooks_have_typed_cells_and_the_reports_totals() {
    let folder = folder();
    let folder = folder.path();
    render(folder, "data.xlsx", &["--format", "xlsx-data"]);
    render(folder, "laid.xlsx", &[]);
    // Text is in quotes, and numbers and dates are not.
    office(
        folder,
        "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,true,true,false",
        &["data.xlsx", "laid.xlsx"],
    );
    let [data, laid] =
        ["data.csv", "laid.csv"].map(|name| fs::read_to_string(folder.join(name)).unwrap());
    for sheet in [&data, &laid] {
        for cell in [
            r#","00123","#,
            r#","_x0041_","#,
            r#","=1+1 <b>&{\b ""x""}","#,
            r#","1899-12-31","#,
            ",2462.3",
            ",-6.7",
        ] {
            assert!(sheet.contains(cell), "{cell} in {sheet}");
        }
        assert!(!sheet.contains("\"2024-") && !sheet.contains("/2024\""), "{sheet}");
    }
    let rows = table(folder, "data.csv", ",");
    assert_eq!(rows.len(), 9);
    assert_eq!(rows[6], ["Peru", "Lima total", "", "", "", "", "1", "", "-6.7"]);
    assert_eq!(rows[8], ["Grand total", "", "", "", "", "", "3", "", "2462.3"]);
    let sheet = "ET.fromstring(zipfile.ZipFile('data.xlsx').read('xl/worksheets/sheet1.xml'))";
    let levels = python(
        folder,
        &format!(
            "''.join(row.get('outlineLevel', '0') for row in {sheet}.iterfind('.//{{*}}row'))"
        ),
    );
    assert_eq!(levels, "032133210");
    assert_eq!(python(folder, &format!("{sheet}.find('{{*}}autoFilter').get('ref')")), "A1:I9");
}

#[test]
fn an_average_is_not_put_where_a_workbook_has_its_sums() {
    let folder = folder();
    let folder = folder.path();
    let report = fs::read_to_string(folder.join("orders.beryl")).unwrap();
    fs::write(
        folder.join("orders.beryl"),
        report.replace("Sum({orders.quantity}", "Average({orders.quantity}"),
    )
    .unwrap();
    render(folder, "data.xlsx", &["--format", "xlsx-data"]);
    office(folder, "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,true,true,false", &["data.xlsx"]);
    let rows = table(folder, "data.csv", ",");
    assert_eq!(rows[0][9], "Average of quantity");
    assert_eq!(rows[8], ["Grand total", "", "", "", "", "", "", "", "2462.3", "1"]);
}

#[test]
fn merged_cells_never_overlap_and_lose_no_object() {
    let folder = folder();
    let folder = folder.path();
    let mut seed = 7u32;
    let mut random = |below: u32| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 8) % below
    };
    let text = |number| {
        let bounds = json!({"left": random(6000), "top": random(2000), "width": random(4000), "height": random(900)});
        json!({"content": {"text": [{"text": format!("word{number}")}]}, "bounds": bounds})
    };
    let section = json!({"height": 3000, "objects": (0..150).map(text).collect::<Vec<_>>()});
    fs::write(
        folder.join("orders.beryl"),
        json!({"format": 1, "report_header": {"sections": [section]}}).to_string(),
    )
    .unwrap();
    render(folder, "a.xlsx", &[]);
    let all = |what: &str, tag: &str| {
        let sheet = "ET.fromstring(zipfile.ZipFile('a.xlsx').read('xl/worksheets/sheet1.xml'))";
        serde_json::from_value::<Vec<String>>(python(
            folder,
            &format!("[it.{what} for it in {sheet}.iterfind('.//{{*}}{tag}')]"),
        ))
        .unwrap()
    };
    assert_eq!(all("text", "t").into_iter().collect::<std::collections::BTreeSet<_>>().len(), 150);
    let merges = all("get('ref')", "mergeCell");
    let mut taken = std::collections::HashSet::new();
    assert!(merges.len() > 50);
    for merge in merges {
        let place = |cell: &str| {
            let (letters, row) =
                cell.split_at(cell.find(|letter: char| letter.is_ascii_digit()).unwrap());
            (
                letters.bytes().fold(0, |sum, letter| sum * 26 + u32::from(letter - b'@')),
                row.parse::<u32>().unwrap(),
            )
        };
        let (from, to) = merge.split_once(':').map(|(from, to)| (place(from), place(to))).unwrap();
        assert!(
            (from.0..=to.0).all(|column| (from.1..=to.1).all(|row| taken.insert((column, row)))),
            "{merge}"
        );
    }
}

#[test]
fn word_processors_show_the_text_and_number_their_own_pages() {
    let folder = folder();
    let folder = folder.path();
    let more = "4,2024-01-04,Togo,Kara,Bo,Nut,0,1.00\n".repeat(70);
    fs::write(folder.join("orders.csv"), format!("{HEADING}{ROWS}{more}")).unwrap();
    render(folder, "word.docx", &[]);
    render(folder, "rich.rtf", &[]);
    office(folder, "pdf", &["word.docx", "rich.rtf"]);
    for name in ["word.pdf", "rich.pdf"] {
        let text = words(folder, name);
        for part in
            [HOSTILE, "Zoë 00123 3 $1.10 $3.30", "Total Lima 1 -$6.70", "$2,462.30", "Page 2 of 2"]
        {
            assert!(text.contains(part), "{part} in {name}: {text}");
        }
        assert_eq!(text.matches("Customer").count(), 2, "{text}");
    }
}

#[test]
fn a_pdf_has_its_range_bookmarks_tags_and_archive_parts() {
    let folder = folder();
    let folder = folder.path();
    let more = "4,2024-01-04,Peru,Cusco,Bo,Nut,0,1.00\n".repeat(70);
    fs::write(folder.join("orders.csv"), format!("{HEADING}{ROWS}{more}")).unwrap();
    let outline = |name| {
        let all: Value =
            serde_json::from_str(&tool(folder, "qpdf", &["--json", "--json-key=outlines", name]))
                .unwrap();
        let both = all["outlines"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|top| [top].into_iter().chain(top["kids"].as_array().unwrap()));
        both.map(|item| format!("{} {}", item["title"].as_str().unwrap(), item["destpageposfrom1"]))
            .collect::<Vec<_>>()
    };
    render(folder, "all.pdf", &["--tagged", "--archival"]);
    assert_eq!(outline("all.pdf"), ["Norway 1", "Oslo 1", "Peru 1", "Cusco 1", "Lima 2"]);
    tool(folder, "qpdf", &["--check", "all.pdf"]);
    let structure = tool(folder, "pdfinfo", &["-struct-text", "all.pdf"])
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    assert_eq!(structure.matches("TH: /Scope /Column").count(), 14, "{structure}");
    assert!(
        structure.contains("H1 (block) \"Norway\"") && structure.contains("TD \"Zoë\""),
        "{structure}"
    );
    assert!(!structure.contains("Page 1 of"), "{structure}");
    assert!(tool(folder, "pdfinfo", &["-meta", "all.pdf"]).contains("<pdfaid:part>2<"));

    render(folder, "last.pdf", &["--pages", "2-"]);
    assert_eq!(outline("last.pdf"), ["Peru 1", "Lima 1"]);
    let text = words(folder, "last.pdf");
    assert!(text.contains("Page 2 of 2") && !text.contains("Page 1 of"), "{text}");
}

#[test]
fn a_refused_export_says_why_and_leaves_no_file() {
    let folder = folder();
    let folder = folder.path();
    for (arguments, code, cause) in [
        (&["out.pdf", "--pages", "7"][..], 1, "There is no page 7. The last page is 1."),
        (&["out.pdf", "--pages", "3-1"], 2, "“3-1” is no page"),
        (&["out.csv", "--tagged"], 2, "--tagged does not apply to the format csv"),
    ] {
        let run = beryl(folder, &[&["render", "orders.beryl", "-o"], arguments].concat());
        assert!(run.code == code && run.stderr.contains(cause), "{}", run.stderr);
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), 2);
}

#[test]
fn groups_are_the_rows_where_no_details_print_and_xml_has_subreports() {
    let folder = TempDir::new().unwrap();
    let samples = format!("{BENCH}/../samples");
    let folder = folder.path();
    for (sample, output) in [("org-chart", "people.csv"), ("customer-statements", "statements.xml")]
    {
        assert_eq!(
            beryl(folder, &["render", &format!("{samples}/{sample}.beryl"), "-o", output]).code,
            0
        );
    }
    let salaries = |path: &str| {
        let rows = format!("csv.DictReader(open('{path}', encoding='utf-8-sig'))");
        python(
            folder,
            &format!("sorted([int(row['Employee ID']), float(row['Salary'])] for row in {rows})"),
        )
    };
    assert_eq!(salaries("people.csv"), salaries(&format!("{samples}/data/employees.csv")));
    let orders = "[field.text for field in \
         ET.parse('statements.xml').find('.//subreport').findall('details/field[@name=\"Order \
         ID\"]')]";
    let rows = format!("csv.DictReader(open('{samples}/data/orders.csv', encoding='utf-8-sig'))");
    let expected = format!("[row['Order ID'] for row in {rows} if row['Customer ID'] == '122']");
    assert_eq!(python(folder, orders), python(folder, &expected));
}

#[test]
fn a_group_of_numbers_keeps_its_type() {
    let folder = folder();
    let folder = folder.path();
    assert_eq!(
        beryl(folder, &["new", "orders.csv", "-o", "orders.beryl", "--group", "quantity"]).code,
        0
    );
    render(folder, "a.json", &[]);
    assert_eq!(
        python(folder, "[row['quantity'] for row in json.load(open('a.json', encoding='utf-8'))]"),
        json!([-2, 2, 3])
    );
}

#[test]
fn a_soft_hyphen_is_read_as_one_in_pdf_and_word() {
    let folder = TempDir::new().unwrap();
    let folder = folder.path();
    let text = json!({
        "content": { "text": [{ "text": "Do\u{ad}nau\u{ad}dampf\u{ad}schiff\u{ad}fahrt" }] },
        "bounds": { "left": 0, "top": 0, "width": 1400, "height": 240 },
        "format": { "can_grow": true },
    });
    let header = json!({ "sections": [{ "height": 240, "objects": [text] }] });
    let report = json!({ "format": 1, "report_header": header });
    fs::write(folder.join("a.beryl"), report.to_string()).unwrap();
    assert_eq!(beryl(folder, &["render", "a.beryl", "-o", "a.pdf"]).code, 0);
    assert_eq!(words(folder, "a.pdf"), "Donaudampf- schifffahrt");
    let read = tool(folder, "pdftotext", &["a.pdf", "-"]);
    assert_eq!(read.trim(), "Donaudampfschifffahrt");

    assert_eq!(beryl(folder, &["render", "a.beryl", "-o", "a.docx"]).code, 0);
    let document = "ET.fromstring(zipfile.ZipFile('a.docx').read('word/document.xml'))";
    assert_eq!(python(folder, &format!("len({document}.findall('.//{{*}}softHyphen'))")), json!(4));
}

#[test]
fn bengali_and_tamil_copy_out_of_a_pdf_in_whole_words() {
    const WORDS: &str = "স্বাস্থ্য মন্ত্রণালয় கொடுக்க வேண்டிய ✓";
    let folder = TempDir::new().unwrap();
    let folder = folder.path();
    let bounds = json!({ "left": 0, "top": 0, "width": 8000, "height": 300 });
    let text = json!({ "content": { "text": [{ "text": WORDS }] }, "bounds": bounds });
    let header = json!({ "sections": [{ "height": 300, "objects": [text] }] });
    let report = json!({ "format": 1, "report_header": header });
    fs::write(folder.join("a.beryl"), report.to_string()).unwrap();
    let run = beryl(folder, &["render", "a.beryl", "-o", "a.pdf", "--archival"]);
    assert_eq!(run.code, 0, "{}", run.stderr);
    assert_eq!(words(folder, "a.pdf"), WORDS);
}
