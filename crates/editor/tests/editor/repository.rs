//! Parts that are linked to a repository, and the sentences that say what a version changed.

use beryl_folders::{Item, Piece, report_changes};
use beryl_value::Value;

use super::*;

pub fn item(name: &str, version: i64) -> Item {
    Item { id: name.to_lowercase(), name: name.to_owned(), version, ..Item::default() }
}

fn words(text: &str) -> Piece {
    Piece::Text {
        runs: vec![Run::Text(text.into())],
        format: Box::default(),
        width: Twips(1440),
        height: Twips(270),
    }
}

fn update(editor: &mut Editor, item: Item, piece: Piece) {
    let id = item.id.clone();
    let newest = Newest { item, piece, former: Default::default() };
    editor.update_shared(&[(id, newest)].into(), OwnParts::Keep).unwrap();
}

#[test]
fn linked_text_moves_and_updates_but_changes_only_once_disconnected() {
    let mut editor = editor();
    editor.insert_shared(&item("Terms", 1), &words("30 days"), None).unwrap();
    let id = editor.selection().objects()[0];
    editor
        .change("Move", |report| report.object_mut(id).unwrap().bounds.left = Twips(900))
        .unwrap();
    assert!(
        editor
            .set_text(id, vec![Run::Text("Never".into())])
            .unwrap_err()
            .0
            .contains("Disconnect it")
    );
    assert!(editor.toggle_bold().is_err());

    update(&mut editor, item("Terms", 2), words("14 days"));
    assert_eq!(
        (labels(&editor, AreaKind::ReportHeader), bounds(&editor, id).left),
        (vec!["“14 days”".into()], Twips(900))
    );
    assert_eq!(
        Report::from_json(editor.report().to_json().as_bytes()).unwrap().repository.links[0]
            .version,
        2
    );
    editor.undo();
    assert_eq!(labels(&editor, AreaKind::ReportHeader), ["“30 days”"]);

    editor.disconnect(&SharedPart::Object(id)).unwrap();
    editor.toggle_bold().unwrap();
    update(&mut editor, item("Terms", 3), words("7 days"));
    assert_eq!(labels(&editor, AreaKind::ReportHeader), ["“30 days”"]);
}

#[test]
fn a_link_goes_with_its_object_and_an_old_picture_with_its_update() {
    let logo = |byte: u8| Piece::Picture {
        name: "logo.png".into(),
        picture: Picture([byte].into()),
        width: Twips(90),
        height: Twips(90),
    };
    let mut editor = editor();
    for _ in 0..2 {
        editor.insert_shared(&item("Logo", 1), &logo(1), None).unwrap();
    }
    update(&mut editor, item("Logo", 2), logo(2));
    assert_eq!(editor.report().pictures.values().collect::<Vec<_>>(), [&Picture([2].into())]);
    editor.delete().unwrap();
    assert_eq!(editor.report().repository.links.len(), 1);
}

#[test]
fn a_function_and_a_command_bring_what_they_need_and_keep_their_links_when_renamed() {
    let function =
        |name: &str, text: &str| CustomFunction { name: name.into(), formula: Formula::new(text) };
    let sql = "SELECT * FROM orders WHERE country = {?country}";
    let source = Report {
        functions: vec![
            function("Rate", "Function () 0.2"),
            function("Tax", "Function (numberVar n) n * rate()"),
            function("Other", "Function () 1"),
        ],
        tables: vec![TableDef {
            source: Source::Command { connection: "Shop".into(), sql: sql.into() },
            ..orders()
        }],
        parameters: vec![
            Parameter {
                values: Some(vec!["Peru".into()]),
                ..Parameter::new("Country", Kind::String)
            },
            Parameter::new("Year", Kind::Number),
        ],
        ..blank_report()
    };
    let stored = |part| {
        Piece::from_json(&serde_json::to_vec(&Piece::of(&source, &part).unwrap()).unwrap()).unwrap()
    };
    let mut editor = editor();
    editor
        .insert_shared(&item("Tax", 1), &stored(SharedPart::Function("Tax".into())), None)
        .unwrap();
    editor
        .insert_shared(&item("Orders", 1), &stored(SharedPart::Command("orders".into())), None)
        .unwrap();
    assert_eq!(
        editor.report().functions.iter().map(|it| &*it.name).collect::<Vec<_>>(),
        ["Tax", "Rate"]
    );
    assert_eq!(editor.report().parameters, [Parameter::new("Country", Kind::String)]);

    editor
        .change("Alias", |report| beryl_editor::tables::rename(report, "Orders_2", "Recent"))
        .unwrap();
    assert_eq!(editor.report().repository.links[1].part, SharedPart::Command("Recent".into()));
}

#[test]
fn a_list_goes_only_to_a_parameter_that_it_suits() {
    let list = |value: &str| {
        ValueList::Static(vec![ListedValue { value: value.into(), description: String::new() }])
    };
    let regions = |value| Piece::Values { kind: Kind::String, list: list(value) };
    let mut editor = editor();
    editor.set_parameter(None, Parameter::new("Year", Kind::Number), 0).unwrap();
    assert!(
        editor
            .insert_shared(&item("Regions", 1), &regions("North"), Some("Year"))
            .unwrap_err()
            .0
            .contains("{?Year}")
    );
    editor.insert_shared(&item("Regions", 1), &regions("North"), None).unwrap();
    editor.answer("Regions", &["North".into()]).unwrap();
    update(&mut editor, item("Regions", 2), regions("South"));
    assert_eq!(editor.report().parameter("Regions").unwrap().list, Some(list("South")));

    let list = ValueList::Dynamic {
        field: FieldRef::database("staff", "name"),
        description: None,
        within: None,
    };
    let refusal = editor
        .insert_shared(&item("Staff", 1), &Piece::Values { kind: Kind::String, list }, None)
        .unwrap_err();
    assert!(refusal.0.contains("{staff.name}"));
}

#[test]
fn each_edit_is_told_in_a_sentence() {
    let mut editor = editor();
    let city = put(&mut editor, "city", 0);
    let mut told = |edit: &dyn Fn(&mut Editor) -> Outcome| {
        let old = editor.report().clone();
        edit(&mut editor).unwrap();
        report_changes(&old, editor.report()).join(" ")
    };
    let formula = |place: FormulaPlace, text: &'static str| {
        move |editor: &mut Editor| {
            editor.change("", |report| report.set_formula(&place, Formula::new(text)))
        }
    };
    assert_eq!(told(&|_| Ok(())), "");
    assert_eq!(
        told(&|it| it.set_property(Property::Underline, &Value::Boolean(true))),
        "Formatted city in Details: Underline."
    );
    assert_eq!(
        told(&|it| it.change("", |report| report.object_mut(city).unwrap().bounds.left = Twips(90))),
        "Moved city in Details."
    );
    assert_eq!(
        told(&formula(FormulaPlace::Field("Tax".into()), "0.2")),
        "Added the formula {@Tax}: “0.2”."
    );
    assert_eq!(
        told(&formula(FormulaPlace::Field("Tax".into()), "0.25")),
        "Changed the formula {@Tax} from “0.2” to “0.25”."
    );
    assert_eq!(
        told(&formula(FormulaPlace::RecordSelection, "{orders.paid}")),
        "Added the record selection: “{orders.paid}”."
    );
    assert_eq!(told(&formula(FormulaPlace::RecordSelection, "")), "Removed the record selection.");
    assert_eq!(
        told(&|it| it.change("", |report| report.groups.push(Group::new(field("country"))))),
        "Added the group on {orders.country}. Added the section Group Header #1. Added the \
         section Group Footer #1."
    );
    assert_eq!(
        told(&|it| it.delete()),
        "Removed city from Details. Removed “City” from Page Header."
    );
    assert_eq!(
        told(&|it| it.change("", |report| report.guidelines.push(Twips(90)))),
        "Changed other settings, or the order of things."
    );
}
