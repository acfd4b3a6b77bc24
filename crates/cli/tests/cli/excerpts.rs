//! What a link's reader is given prints as the whole report does, and holds nothing else.

use std::fs;
use std::path::Path;

use beryl_data::{Reader, SavedData};
use beryl_formula::Surroundings;
use beryl_http_types::sharing::Answers;
use beryl_model::{Formula, Report};
use beryl_sharing::{Error, Excerpt, RunContext, answered};
use beryl_value::{Date, DateTime, Time};
use tempfile::TempDir;

use crate::beryl;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples");

fn noon() -> DateTime {
    DateTime { date: Date::from_ymd(2026, 1, 15).unwrap(), time: Time::from_hms(12, 0, 0).unwrap() }
}

fn load(path: &Path) -> (Report, SavedData) {
    let report = Report::from_json(&fs::read(path).unwrap()).unwrap();
    let mut data = SavedData::default();
    for table in report.all_tables() {
        let file = table.source.path().unwrap();
        let mut reader =
            Reader::for_table(file, fs::read(Path::new(SAMPLES).join(file)).unwrap(), table)
                .unwrap();
        data.insert(
            &table.name,
            std::iter::repeat_with(|| reader.step().unwrap()).flatten().next().unwrap().table,
        );
    }
    data.read_at = Some(noon());
    (report, data)
}

fn excerpt(report: &Report, fixed: &[(&str, &str)], data: &SavedData) -> Result<Excerpt, Error> {
    let fixed: Answers =
        fixed.iter().map(|(name, value)| (name.to_string(), vec![value.to_string()])).collect();
    let context =
        RunContext { surroundings: &Surroundings::at(noon()), check: &|| Ok(()), fetcher: None };
    Excerpt::new(&answered(report, &fixed, &Answers::new())?, &fixed, data, context)
}

fn printed(report: &Report, data: &SavedData) -> String {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.berylz"), beryl_data::pack(report, data).unwrap()).unwrap();
    let run = beryl(folder.path(), &["render", "a.berylz", "-o", "-", "--format", "text"]);
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.stdout
}

#[test]
fn every_sample_prints_the_same_from_its_excerpt() {
    let paths = fs::read_dir(SAMPLES).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "beryl")) {
        let (report, data) = load(&path);
        let cut =
            excerpt(&report, &[], &data).unwrap_or_else(|why| panic!("{}: {why}", path.display()));
        assert!(printed(&cut.report, &cut.data) == printed(&report, &data), "{}", path.display());
    }
}

#[test]
fn a_fixed_parameter_keeps_other_records_out_of_the_report_and_its_subreport() {
    let (report, data) = load(&Path::new(SAMPLES).join("customer-statements.beryl"));
    let cut = excerpt(&report, &[("Country", "France")], &data).unwrap();
    let given = String::from_utf8_lossy(&cut.data.encode()).into_owned();
    let column = |file: &str, name: &str| {
        let rows = format!("csv.DictReader(open('data/{file}.csv', encoding='utf-8-sig'))");
        let values = crate::exports::python(
            Path::new(SAMPLES),
            &format!("[row['{name}'] for row in {rows}]"),
        );
        serde_json::from_value::<Vec<String>>(values).unwrap()
    };
    let mut french = Vec::new();
    let ids = column("customers", "Customer ID");
    for ((name, country), id) in
        column("customers", "Customer Name").iter().zip(column("customers", "Country")).zip(ids)
    {
        assert_eq!(given.contains(name.as_str()), country == "France", "{name}");
        french.extend((country == "France").then_some(id));
    }
    let orders =
        column("orders", "Customer ID").iter().filter(|id| french.contains(id)).count() as u32;
    let counts: Vec<_> = cut.exposure.records.iter().map(|it| it.count).collect();
    assert!(
        counts[0] == french.len() as u32 && (1..=orders).contains(&counts[1]),
        "{counts:?} {orders}"
    );
    assert!(!cut.report.to_json().contains(".csv"));
}

#[test]
fn a_parameter_that_only_hides_records_cannot_be_fixed() {
    let (mut report, data) = load(&Path::new(SAMPLES).join("customer-statements.beryl"));
    (report.record_selection, report.group_selection) =
        (None, Some(Formula::new("{customers.Country} = {?Country}")));
    assert!(
        excerpt(&report, &[("Country", "France")], &data)
            .err()
            .unwrap()
            .to_string()
            .contains("group selection")
    );
}
