//! Totals as Excel formulas, which LibreOffice works out again without their saved values.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::beryl;
use crate::exports::{office, python, table};

/// East has 10 and 20 in Ayr, and 20 and no amount in Bath. West has 100.5 and -0.25 in Cork.
const ROWS: &str = "region,city,name,amount\nEast,Ayr,a,10\nEast,Ayr,b,20\nEast,Bath,c,20\n\
    East,Bath,d,\nWest,Cork,e,100.5\nWest,Cork,f,-0.25\n";
const SUM: &str = "Sum({t.amount}#)";
/// Copies a workbook without the values of its formulas, and with 11 for the amount 10.
const CHANGE: &str = r#"
import re, sys, zipfile
for name in sys.argv[1:]:
    old, new = zipfile.ZipFile(name), zipfile.ZipFile('changed-' + name, 'w')
    for part in old.namelist():
        text = re.sub(b'</f><v>[^<]*</v>', b'</f>', old.read(part))
        new.writestr(part, re.sub(b'<v>10</v>', b'<v>11</v>', text, count=1))
    new.close()
"#;

fn object(field: &str, column: i32) -> Value {
    let bounds = json!({ "left": column * 1200, "top": 0, "width": 1200, "height": 240 });
    json!({ "content": { "field": field }, "bounds": bounds })
}

fn area(objects: Vec<Value>) -> Value {
    json!({ "sections": [{ "height": 240, "objects": objects }] })
}

/// Each footer has these totals, in which `#` stands for its group. The first is under the amounts.
fn report(totals: &[&str]) -> Value {
    let footer = |group: &str| {
        let total = |(column, total): (i32, &&str)| object(&total.replace('#', group), column);
        area((1..).zip(totals).map(total).collect())
    };
    let text = |name| json!({ "name": name, "type": "string" });
    let amount = json!({ "name": "amount", "type": "currency" });
    let fields = [text("region"), text("city"), text("name"), amount];
    let formula = |name, text| json!({ "name": name, "formula": { "text": text } });
    json!({
        "format": 1,
        "tables": [{ "name": "t", "source": { "file": { "path": "t.csv" } }, "fields": fields }],
        "formulas": [
            formula("Big", "{t.amount} > 15"),
            formula("Small", "{t.amount} <= 15"),
            formula("City", "Sum({t.amount}, {t.city})"),
        ],
        "groups": [
            { "field": "{t.region}", "header": area(vec![]), "footer": footer(", group 1") },
            { "field": "{t.city}", "header": area(vec![]), "footer": footer(", group 2") },
        ],
        "details": area(vec![object("{t.name}", 0), object("{t.amount}", 1)]),
        "report_footer": footer(""),
    })
}

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("t.csv"), ROWS).unwrap();
    folder
}

/// Gives the workbook's formulas, each with its saved value.
fn export(folder: &Path, report: &Value, name: &str, options: &[&str]) -> Vec<(String, f64)> {
    fs::write(folder.join("a.beryl"), report.to_string()).unwrap();
    let run = beryl(folder, &[&["render", "a.beryl", "-o", name], options].concat());
    assert_eq!(run.code, 0, "{}", run.stderr);
    let sheet =
        format!("ET.fromstring(zipfile.ZipFile('{name}').read('xl/worksheets/sheet1.xml'))");
    let cells =
        format!("[(it[0].text, float(it[1].text)) for it in {sheet}.findall('.//{{*}}f/..')]");
    serde_json::from_value(python(folder, &cells)).unwrap()
}

fn live_figures(folder: &Path, report: &Value, format: &str) -> Vec<f64> {
    let formulas = export(folder, report, "a.xlsx", &["--format", format, "--formulas"]);
    formulas.into_iter().map(|(_, figure)| figure).collect()
}

#[test]
fn nested_totals_follow_a_changed_cell_and_count_nothing_twice() {
    let folder = folder();
    let folder = folder.path();
    let report = report(&[SUM, "Count({t.name}#)", "Maximum({t.amount}#)", "Average({t.amount}#)"]);
    // In the laid-out sheet a plain median and a label stand in the columns that are totalled.
    let mut crowded = report.clone();
    let more =
        area(vec![object("GroupName(group 2)", 0), object("Median({t.amount}, group 2)", 1)]);
    crowded["groups"][1]["footer"]["sections"]
        .as_array_mut()
        .unwrap()
        .push(more["sections"][0].clone());
    let saved = [
        [30.0, 2.0, 20.0, 15.0],
        [20.0, 2.0, 20.0, 20.0],
        [50.0, 4.0, 20.0, 50.0 / 3.0],
        [100.25, 2.0, 100.5, 50.125],
        [100.25, 2.0, 100.5, 50.125],
        [150.25, 6.0, 100.5, 30.05],
    ];
    let books =
        [("data", &report, "xlsx-data"), ("plain", &report, "xlsx"), ("crowded", &crowded, "xlsx")];
    for (name, report, format) in books {
        let file = format!("{name}.xlsx");
        assert_eq!(export(folder, report, &file, &["--format", format]), []);
        let formulas = export(folder, report, &file, &["--format", format, "--formulas"]);
        assert_eq!(formulas.len(), 24, "{name}: {formulas:?}");
        for ((formula, figure), expected) in formulas.iter().zip(saved.as_flattened()) {
            assert!((figure - expected).abs() < 1e-9, "{name}: {formula} has {figure}");
        }
        crate::render::tool(folder, "python3", &["-c", CHANGE, &file]);
    }

    office(folder, "csv", &["changed-data.xlsx", "changed-plain.xlsx", "changed-crowded.xlsx"]);
    for (name, ..) in books {
        let figure = |cell: &String| cell.replace('$', "").trim().parse::<f64>().ok();
        let rows = table(folder, &format!("changed-{name}.csv"), ",");
        let figures = rows.iter().map(|row| row.iter().filter_map(figure).collect::<Vec<_>>());
        let totals: Vec<_> = figures.filter(|row| row.len() == 4).collect();
        let mut expected = saved;
        expected[0] = [31.0, 2.0, 20.0, 15.5];
        expected[2] = [51.0, 4.0, 20.0, 17.0];
        expected[5] = [151.25, 6.0, 100.5, 30.25];
        assert_eq!(totals.len(), expected.len(), "{name}: {rows:?}");
        for (got, expected) in totals.concat().iter().zip(expected.as_flattened()) {
            assert!((got - expected).abs() < 0.006, "{name}: {rows:?}");
        }
    }
}

#[test]
fn a_total_stays_plain_where_the_sheet_lacks_or_alters_what_it_counts() {
    /// A place in the report, what is set there, and the totals that stay live in each format.
    type Case = (&'static str, &'static str, Value, &'static [f64], &'static [f64]);
    const ALL: &[f64] = &[30.0, 20.0, 50.0, 100.25, 100.25, 150.25];
    const DETAILS: &str = "/details/sections/0";
    const AMOUNT: &str = "/details/sections/0/objects/1";
    let folder = folder();
    let only_b = json!({ "suppress": { "text": "{t.name} = 'b'" } });
    let without_ayr: &[f64] = &[20.0, 100.25, 100.25];
    let big_cities = json!({ "text": "Sum({t.amount}, {t.city}) > 25" });
    let cases: [Case; 7] = [
        (DETAILS, "format", json!({}), ALL, ALL),
        (DETAILS, "format", json!({ "hide": true }), &[], &[]),
        (DETAILS, "conditions", only_b.clone(), without_ayr, without_ayr),
        (AMOUNT, "conditions", only_b, without_ayr, without_ayr),
        (AMOUNT, "format", json!({ "reverse_sign": true }), &[], &[]),
        (AMOUNT, "format", json!({ "rounding": "unit" }), &ALL[..3], &ALL[..3]),
        ("", "group_selection", big_cities, &[30.0, 100.25], &[30.0, 100.25]),
    ];
    for (place, key, value, laid_out, data) in cases {
        let mut report = report(&[SUM]);
        report.pointer_mut(place).unwrap()[key] = value.clone();
        assert_eq!(live_figures(folder.path(), &report, "xlsx"), laid_out, "{value}");
        assert_eq!(live_figures(folder.path(), &report, "xlsx-data"), data, "{value}");
    }
}

#[test]
fn a_suppressed_duplicate_has_a_cell_only_in_the_data_sheet() {
    let folder = folder();
    let folder = folder.path();
    fs::write(folder.join("t.csv"), ROWS.replace("b,20", "b,10")).unwrap();
    let mut report = report(&[SUM]);
    report["details"]["sections"][0]["objects"][1]["format"] =
        json!({ "suppress_if_duplicated": true });
    assert_eq!(live_figures(folder, &report, "xlsx"), [20.0, 100.25, 100.25]);
    assert_eq!(
        live_figures(folder, &report, "xlsx-data"),
        [20.0, 20.0, 40.0, 100.25, 100.25, 140.25]
    );
}

#[test]
fn a_subreports_cells_are_neither_totalled_nor_counted() {
    let folder = folder();
    let mut outer = report(&[SUM]);
    let mut subreport = object("", 0);
    subreport["bounds"]["width"] = json!(4800);
    subreport["format"] = json!({ "can_grow": true });
    let mut inner = report(&[SUM]);
    inner.as_object_mut().unwrap().remove("format");
    subreport["content"] = json!({ "subreport": { "name": "Again", "report": inner } });
    outer["groups"][0]["header"] = area(vec![subreport]);
    let formulas = export(folder.path(), &outer, "a.xlsx", &["--format", "xlsx", "--formulas"]);
    let figures: Vec<f64> = formulas.iter().map(|(_, figure)| *figure).collect();
    assert_eq!(figures, [30.0, 20.0, 50.0, 100.25, 100.25, 150.25]);
    // The grand total takes East's rows and West's, and skips the subreport between them.
    assert_eq!(formulas[5].0.matches(':').count(), 2, "{formulas:?}");
}

#[test]
fn narrowed_totals_are_plain_and_have_columns_of_their_own() {
    let folder = folder();
    let folder = folder.path();
    let mut report = report(&[
        "Sum({t.amount}#, where {@Big})",
        "Sum({t.amount}#, where {@Small})",
        "Count({t.name}#, once for {t.name})",
        "Count({t.name}#, page)",
    ]);
    let grand = report["report_footer"]["sections"][0]["objects"].as_array_mut().unwrap();
    grand.push(object("Sum({@City})", 5));
    report["details"]["sections"][0]["objects"].as_array_mut().unwrap().push(object("{@City}", 5));
    assert_eq!(live_figures(folder, &report, "xlsx"), [0.0; 0]);
    assert_eq!(live_figures(folder, &report, "xlsx-data"), [0.0; 0]);

    office(folder, "csv", &["a.xlsx"]);
    let rows = table(folder, "a.csv", ",");
    let grand =
        rows[0].iter().zip(rows.last().unwrap()).skip(1).filter(|(_, cell)| !cell.is_empty());
    let figure = |cell: &str| cell.replace('$', "").trim().parse::<f64>().unwrap();
    let grand: Vec<_> = grand.map(|(heading, cell)| (&**heading, figure(cell))).collect();
    assert_eq!(
        grand,
        [
            ("Sum of amount where Big", 140.5),
            ("Sum of amount where Small", 9.75),
            ("Sum of City", 150.25),
            ("Count of name once for each name", 6.0),
            ("Count of name on the page", 6.0),
        ]
    );
}

#[test]
fn the_report_remembers_the_option_and_only_excel_takes_it() {
    let folder = folder();
    let folder = folder.path();
    let mut report = report(&[SUM]);
    report["export"] = json!({ "formulas": true });
    assert_eq!(export(folder, &report, "a.xlsx", &[]).len(), 6);
    assert_eq!(export(folder, &report, "a.xlsx", &["--formulas=false"]), []);
    assert_eq!(beryl(folder, &["render", "a.beryl", "-o", "a.csv", "--formulas"]).code, 2);
}
