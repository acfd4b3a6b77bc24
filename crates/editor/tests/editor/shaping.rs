//! Parameters, running totals, alerts and subreports.

use super::*;

fn text_at(editor: &Editor, place: FormulaPlace) -> String {
    editor.report().formula_at(&place).unwrap().text.clone()
}

fn write(editor: &mut Editor, name: &str, text: &str) {
    editor
        .change("", |report| {
            report.set_formula(&FormulaPlace::Field(name.into()), Formula::new(text))
        })
        .unwrap();
}

fn linked_listing(editor: &mut Editor) -> ObjectId {
    let report = Standard::new(orders()).build_subreport(editor.report()).unwrap();
    let subreport = Subreport { name: "Orders".into(), report, ..Subreport::default() };
    let links = vec![LinkChoice::new(field("city"), Some(field("city")))];
    editor.insert_subreport(SubreportChoice { subreport, links }).unwrap();
    editor.selection().objects()[0]
}

#[test]
fn renaming_follows_every_use_and_deleting_is_refused_while_there_is_one() {
    let mut editor = editor();
    let total = RunningTotal {
        name: "So far".into(),
        summary: FieldRef::summary(Operation::Sum, field("amount"), None),
        evaluate: None,
        reset: None,
    };
    let alert = Alert {
        name: "Large".into(),
        condition: Formula::new("{orders.amount} > {?Least}"),
        ..Alert::default()
    };
    editor.set_parameter(None, Parameter::new("Least", Kind::Number), 0).unwrap();
    editor.set_running_total(None, total.clone()).unwrap();
    editor.set_alert(None, alert.clone()).unwrap();
    write(
        &mut editor,
        "f",
        "If IsAlertTriggered('large') And 'Large' <> '' Then {#so far} Else {?least}",
    );

    editor.set_alert(Some("Large"), Alert { name: "Big".into(), ..alert }).unwrap();
    editor.set_parameter(Some("Least"), Parameter::new("Floor", Kind::Number), 0).unwrap();
    editor
        .set_running_total(Some("So far"), RunningTotal { name: "Balance".into(), ..total })
        .unwrap();
    assert_eq!(
        text_at(&editor, FormulaPlace::Field("f".into())),
        "If IsAlertTriggered(\"Big\") And 'Large' <> '' Then {#Balance} Else {?Floor}"
    );
    assert_eq!(text_at(&editor, FormulaPlace::Alert("Big".into())), "{orders.amount} > {?Floor}");

    for refusal in [
        editor.delete_alert("Big"),
        editor.delete_parameter("Floor"),
        editor.delete_running_total("Balance"),
    ] {
        assert!(refusal.unwrap_err().0.contains("is in use: {@f}"));
    }
    write(&mut editor, "f", "1");
    editor
        .delete_alert("Big")
        .and(editor.delete_parameter("Floor"))
        .and(editor.delete_running_total("Balance"))
        .unwrap();
    assert!(editor.report().parameters.is_empty() && editor.report().running_totals.is_empty());
}

#[test]
fn totals_and_resets_follow_their_groups_to_new_levels() {
    let mut editor = editor();
    editor
        .set_groups(&[GroupChoice::new(field("country")), GroupChoice::new(field("city"))])
        .unwrap();
    let sum = |group| Summary::new(Operation::Sum, field("amount"), group);
    editor.insert_summaries(vec![Summary { percent_of: Some(1), ..sum(Some(2)) }]).unwrap();
    editor
        .set_group_sorts(vec![
            (Vec::new(), None),
            (vec![Sort { field: sum(Some(2)).into(), direction: Direction::Descending }], None),
        ])
        .unwrap();
    let total = RunningTotal {
        name: "t".into(),
        summary: sum(None).into(),
        evaluate: None,
        reset: Some(Trigger::Group(2)),
    };
    editor.set_running_total(None, total).unwrap();

    let choices =
        [vec![GroupChoice::new(field("paid"))], GroupChoice::all_in(editor.report())].concat();
    editor.set_groups(&choices).unwrap();
    let report = editor.report();
    assert_eq!(report.groups[2].sorts[0].field, sum(Some(3)).into());
    assert_eq!(report.running_totals[0].reset, Some(Trigger::Group(3)));
    assert_eq!(
        editor.selected()[0].fields()[0].to_string(),
        "Sum({orders.amount}, group 3, percent of group 2)"
    );
    assert_eq!(editor.selected()[0].format.suffix, "%");
    let refusal = editor.set_groups(&GroupChoice::all_in(editor.report())[..2]).unwrap_err();
    assert_eq!(refusal.0, "The running total t uses group #3. Change that first.");
}

#[test]
fn a_new_value_clears_the_parameters_that_cascade_from_it() {
    let mut editor = editor();
    let listed = |name: &str, within: Option<&str>| Parameter {
        list: Some(ValueList::Dynamic {
            field: field(name),
            description: None,
            within: within.map(Into::into),
        }),
        default: vec!["x".into()],
        ..Parameter::new(name, Kind::String)
    };
    editor.set_parameter(None, listed("country", None), 0).unwrap();
    assert!(
        editor
            .set_parameter(None, listed("city", Some("country")), 0)
            .unwrap_err()
            .0
            .contains("must be asked for after it")
    );
    editor.set_parameter(None, listed("city", Some("country")), 1).unwrap();
    editor.answer("country", &["x".into()]).unwrap();
    assert_eq!(editor.report().parameters[1].entries(), ["x"]);
    editor.answer("country", &["Peru".into()]).unwrap();
    assert_eq!(editor.report().parameters[1].entries(), [""; 0]);
}

#[test]
fn a_link_is_a_parameter_and_a_condition_and_takes_both_when_it_goes() {
    let mut editor = editor();
    let id = linked_listing(&mut editor);
    editor.enter(&[id]);
    assert_eq!(
        text_at(&editor, FormulaPlace::RecordSelection),
        "{orders.city} = {?Pm-orders.city}"
    );
    assert!(editor.delete_parameter("Pm-orders.city").is_err());
    let own = Formula::new(
        "{orders.city} = {?Pm-orders.city} and ({orders.paid} or {orders.amount} > 5)",
    );
    editor.set_selections(vec![(FormulaPlace::RecordSelection, own)]).unwrap();
    editor.set_parameter(Some("Pm-orders.city"), Parameter::new("City", Kind::String), 0).unwrap();

    editor.enter(&[]);
    let mut choice = SubreportChoice::of(editor.report().subreport(id).unwrap());
    assert_eq!(
        choice.links,
        [LinkChoice {
            field: field("city"),
            parameter: "City".into(),
            selects: Some(field("city"))
        }]
    );
    choice.links = vec![LinkChoice::new(field("country"), Some(field("country")))];
    editor.set_subreport(id, choice).unwrap();
    editor.enter(&[id]);
    assert_eq!(
        text_at(&editor, FormulaPlace::RecordSelection),
        "({orders.paid} or {orders.amount} > 5) And\n{orders.country} = {?Pm-orders.country}"
    );
    assert_eq!(editor.report().parameters.len(), 1);
}

#[test]
fn edits_inside_a_subreport_reach_the_whole_and_undo_goes_back_to_where_they_were_made() {
    let mut editor = editor();
    let outer = linked_listing(&mut editor);
    editor.set_length(Axis::Across, Twips(5000)).unwrap();
    editor.enter(&[outer]);
    assert_eq!(editor.report().page.body().width, Twips(5000));
    let inner = linked_listing(&mut editor);
    editor.enter(&[outer, inner]);
    write(&mut editor, "deep", "1");
    let has_it = |editor: &Editor| {
        subreport_at(editor.whole(), &[outer, inner]).unwrap().report.has_formula("deep")
    };
    assert!(has_it(&editor) && !editor.whole().has_formula("deep"));

    editor.enter(&[]);
    editor.undo();
    assert_eq!((editor.path(), has_it(&editor)), (&[outer, inner][..], false));
    editor.undo();
    assert_eq!((editor.path(), editor.whole().nesting()), (&[outer][..], 1));
    editor.redo();
    editor.redo();
    assert!(has_it(&editor) && editor.report().has_formula("deep"));
}

#[test]
fn conditions_and_linked_subreports_follow_a_parameter_that_becomes_optional() {
    let mut editor = editor();
    let city = Parameter::new("City", Kind::String);
    editor.set_parameter(None, city.clone(), 0).unwrap();
    editor
        .set_selections(vec![(
            FormulaPlace::RecordSelection,
            Formula::new("{orders.city} = {?City}"),
        )])
        .unwrap();
    write(&mut editor, "f", "Count({?City})");
    let id = linked_listing(&mut editor);
    let links = vec![LinkChoice::new(FieldRef::Parameter("City".into()), Some(field("city")))];
    editor
        .set_subreport(
            id,
            SubreportChoice {
                links,
                ..SubreportChoice::of(editor.report().subreport(id).unwrap())
            },
        )
        .unwrap();

    editor
        .set_parameter(Some("City"), Parameter { optional: true, multiple: true, ..city }, 0)
        .unwrap();
    assert_eq!(
        text_at(&editor, FormulaPlace::RecordSelection),
        "(Not HasValue({?City}) Or {orders.city} = {?City})"
    );
    let compiled = beryl_formula::ReportFormulas::compile(editor.report());
    let problems: Vec<_> = compiled
        .problems()
        .iter()
        .map(|problem| (problem.place.describe(editor.report()), &*problem.message))
        .collect();
    assert_eq!(
        problems,
        [(
            "{@f}, line 1, column 7".to_owned(),
            "{?City} is optional, and this formula stops while it has no value."
        )]
    );
    editor.enter(&[id]);
    assert_eq!(
        text_at(&editor, FormulaPlace::RecordSelection),
        "(Not HasValue({?Pm-?City}) Or {orders.city} = {?Pm-?City})"
    );
}
