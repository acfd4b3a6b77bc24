//! What an update does with the functions and parameters that a shared object brings.

use std::collections::BTreeMap;

use beryl_folders::Piece;

use super::repository::item;
use super::*;

fn rate(value: &str) -> CustomFunction {
    CustomFunction { name: "Rate".into(), formula: Formula::new(format!("Function () {value}")) }
}

/// A function that calls Rate.
fn caller(name: &str, value: &str) -> Piece {
    let function = CustomFunction {
        name: name.into(),
        formula: Formula::new("Function (numberVar n) n * Rate()"),
    };
    Piece::Function { function, calls: vec![rate(value)] }
}

fn newest(
    name: &str,
    version: i64,
    piece: Piece,
    first: Option<Piece>,
) -> BTreeMap<String, Newest> {
    let former = first.map(|piece| (1, piece)).into_iter().collect();
    [(name.to_lowercase(), Newest { item: item(name, version), piece, former })].into()
}

fn tax_rises() -> BTreeMap<String, Newest> {
    newest("Tax", 2, caller("Tax", "0.25"), Some(caller("Tax", "0.2")))
}

fn with_tax() -> Editor {
    let mut editor = editor();
    editor.insert_shared(&item("Tax", 1), &caller("Tax", "0.2"), None).unwrap();
    editor
}

fn rate_in(report: &Report) -> CustomFunction {
    report.functions.iter().find(|it| it.name == "Rate").unwrap().clone()
}

fn told(differences: &[Difference]) -> Vec<String> {
    differences.iter().map(Difference::to_string).collect()
}

#[test]
fn a_function_that_is_as_it_was_brought_is_updated_in_the_same_step() {
    let mut editor = with_tax();
    assert_eq!(editor.own_parts_at_stake(&tax_rises()), Ok(Vec::new()));
    let update = editor.update_shared(&tax_rises(), OwnParts::Keep).unwrap();
    assert_eq!(update.changed, ["Tax", "the function Rate"]);
    assert_eq!(update.left, []);
    assert_eq!(rate_in(editor.report()), rate("0.25"));
    editor.undo();
    assert_eq!(rate_in(editor.report()), rate("0.2"));
    assert_eq!(editor.report().repository.links[0].version, 1);
}

#[test]
fn a_reports_own_function_is_named_and_stays_until_the_user_agrees() {
    let mut editor = editor();
    editor.change("Own", |report| report.functions.push(rate("0.5"))).unwrap();
    let expected = ["“Tax” uses the function Rate, and this report has a different one."];
    assert_eq!(
        told(&editor.insert_shared(&item("Tax", 1), &caller("Tax", "0.2"), None).unwrap()),
        expected
    );
    assert_eq!(told(&editor.own_parts_at_stake(&tax_rises()).unwrap()), expected);
    assert_eq!(told(&editor.update_shared(&tax_rises(), OwnParts::Keep).unwrap().left), expected);
    assert_eq!(rate_in(editor.report()), rate("0.5"));

    assert_eq!(
        editor.update_shared(&tax_rises(), OwnParts::Replace).unwrap().changed,
        ["the function Rate"]
    );
    assert_eq!(rate_in(editor.report()), rate("0.25"));
}

#[test]
fn without_the_former_version_a_function_counts_as_the_reports_own_in_a_subreport_too() {
    let report = Report::clone(with_tax().report());
    let subreport = Subreport { name: "Lines".into(), report, ..Subreport::default() };
    let mut editor = editor();
    editor.insert_subreport(SubreportChoice { subreport, links: Vec::new() }).unwrap();
    let newest = newest("Tax", 2, caller("Tax", "0.25"), None);
    assert_eq!(
        told(&editor.own_parts_at_stake(&newest).unwrap()),
        ["“Tax” uses the function Rate, and the subreport Lines has a different one."]
    );
    editor.update_shared(&newest, OwnParts::Replace).unwrap();
    assert_eq!(rate_in(editor.whole().with_subreports()[1]), rate("0.25"));
}

#[test]
fn a_function_that_is_linked_by_itself_follows_its_own_object() {
    let mut editor = with_tax();
    editor.link_shared(SharedPart::Function("Rate".into()), &item("Rate", 1)).unwrap();
    assert_eq!(editor.own_parts_at_stake(&tax_rises()), Ok(Vec::new()));
    let update = editor.update_shared(&tax_rises(), OwnParts::Replace).unwrap();
    assert!(told(&update.left)[0].contains("linked to the repository by itself"));
    assert_eq!(rate_in(editor.report()), rate("0.2"));
}

#[test]
fn of_two_objects_that_bring_one_function_the_changed_one_wins_and_the_other_is_named() {
    let mut editor = with_tax();
    editor.insert_shared(&item("Duty", 1), &caller("Duty", "0.2"), None).unwrap();
    let mut both = tax_rises();
    both.extend(newest("Duty", 1, caller("Duty", "0.2"), None));
    let update = editor.update_shared(&both, OwnParts::Replace).unwrap();
    assert_eq!(
        told(&update.left),
        ["“Duty” uses the function Rate, and this report has a different one."]
    );
    assert_eq!(rate_in(editor.report()), rate("0.25"));
}

#[test]
fn a_commands_parameter_is_updated_and_keeps_answers_that_suit_it() {
    let command = |kind, prompt: &str| Piece::Command {
        connection: "Shop".into(),
        sql: "SELECT * FROM orders WHERE year = {?Year}".into(),
        fields: orders().fields,
        parameters: vec![Parameter { prompt: prompt.into(), ..Parameter::new("Year", kind) }],
    };
    let mut editor = editor();
    editor.insert_shared(&item("Sales", 1), &command(Kind::Number, "Year?"), None).unwrap();
    editor.answer("Year", &["2024".into()]).unwrap();
    let reworded = newest(
        "Sales",
        2,
        command(Kind::Number, "Which year?"),
        Some(command(Kind::Number, "Year?")),
    );
    editor.update_shared(&reworded, OwnParts::Keep).unwrap();
    let year = editor.report().parameter("Year").unwrap();
    assert_eq!(year.prompt, "Which year?");
    assert_eq!(year.values, Some(vec!["2024".to_owned()]));

    let retyped = newest("Sales", 3, command(Kind::Date, "Which year?"), None);
    assert_eq!(editor.own_parts_at_stake(&retyped).unwrap().len(), 1);
    editor.update_shared(&retyped, OwnParts::Replace).unwrap();
    let year = editor.report().parameter("Year").unwrap();
    assert_eq!(year.kind, Kind::Date);
    assert_eq!(year.values, None);
}
