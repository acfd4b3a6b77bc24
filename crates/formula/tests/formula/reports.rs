//! Formulas in a report: nulls, evaluation times, variables, custom functions and cycles.

use beryl_formula::{EvalTime, ReportFormulas, Variables};
use beryl_model::*;

use crate::fixture::*;

fn problems(report: &Report) -> Vec<String> {
    let describe =
        |problem: &Problem| format!("{}: {}", problem.place.describe(report), problem.message);
    ReportFormulas::compile(report).problems().iter().map(describe).collect()
}

#[test]
fn a_null_stops_a_formula_unless_something_converts_it() {
    let mut report = report(&[
        ("a", "{Orders.Discount} + 1"),
        ("b", "{@a} + 1"),
        ("c", "IsNull({@a}) Or {@a} = 0"),
        ("d", "IIF(True, 1, {@a})"),
    ]);
    let values = |report: &Report| ["a", "b", "c", "d"].map(|name| value_at(report, &field(name)));
    assert_eq!(values(&report), ["null", "null", "True", "null"]);
    report.formulas[1].formula.nulls = Nulls::DefaultValues;
    assert_eq!(values(&report), ["null", "1", "True", "null"]);
    report.options.convert_other_nulls = true;
    assert_eq!(values(&report), ["0", "1", "True", "1"]);
}

#[test]
fn the_report_decides_whether_letter_case_matters() {
    let mut report = report(&[(
        "a",
        "{ORDERS.region} = 'EAST' Or {Orders.Region} StartsWith 'e' Or 'AS' In {Orders.Region}",
    )]);
    assert_eq!(value_at(&report, &field("A")), "True");
    report.options.case_sensitive = true;
    assert_eq!(value_at(&report, &field("A")), "False");
}

#[test]
fn a_formula_takes_the_latest_time_of_what_it_uses() {
    use EvalTime::*;
    let mut report = report(&[
        ("a", "{@b} + TotalPageCount"),
        ("b", "{@c} * {Orders.Amount}"),
        ("c", "2"),
        ("d", "Shared NumberVar s"),
        ("e", "EvaluateAfter({@a}); 1"),
    ]);
    let formulas = ReportFormulas::compile(&report);
    let times = ["a", "b", "c", "d", "e"].map(|name| formulas.program(&field(name)).unwrap().time);
    assert_eq!(times, [WhilePrinting, WhileReading, BeforeReading, WhilePrinting, WhilePrinting]);
    assert_eq!(formulas.field_order(), ["c", "b", "a", "d", "e"]);
    assert!(formulas.program(&field("e")).unwrap().uses_page_count);

    report.set_formula(&field("d"), Formula::new("BeforeReadingRecords; {@b}"));
    report.set_formula(&field("e"), Formula::new("Sum({@a})"));
    report.record_selection = Some(Formula::new("True And {@a} > 1"));
    assert_eq!(
        problems(&report),
        [
            "Record selection, line 1, column 10: This has no value until the report prints, so \
             it cannot select records.",
            "{@d}, line 1, column 23: This is only known while reading records, but the formula \
             is set to run before reading records.",
            "{@e}, line 1, column 1: {@a} cannot be summarised, because its value depends on \
             what has printed before it.",
        ]
    );
}

#[test]
fn a_clone_of_the_variables_is_a_checkpoint() {
    let formulas = ReportFormulas::compile(&report(&[
        ("add", "NumberVar n := n + 1; Shared NumberVar n2; {Orders.Note}"),
        ("show", "Global NumberVar N"),
    ]));
    let mut variables = Variables::default();
    assert!(run(&formulas, &field("add"), &mut variables).unwrap().is_null());
    let mut checkpoint = variables.clone();
    run(&formulas, &field("add"), &mut variables).unwrap();
    assert_eq!(run(&formulas, &field("show"), &mut variables).unwrap(), 2.0.into());
    assert_eq!(run(&formulas, &field("show"), &mut checkpoint).unwrap(), 1.0.into());
    assert_eq!(
        problems(&report(&[("a", "NumberVar n"), ("b", "StringVar n")])),
        ["{@b}, line 1, column 11: n is declared as a Number in {@a}."]
    );
}

#[test]
fn custom_functions_take_optional_arguments_and_show_in_the_call_stack() {
    let mut report = report(&[
        ("a", "Share(6) + Share(6, 3) + Half(8)"),
        ("b", "Local StringVar s := 'x'; Share({Orders.Amount}, 0)"),
        ("Share()", "Function (NumberVar x, Optional NumberVar parts := 2) x / parts"),
    ]);
    report.set_formula(
        &FormulaPlace::Function("Half".into()),
        basic(
            "Function Half (x As Number) As Number\nHalf = Share(x)\nExit Function\nHalf = \
             0\nEnd Function",
        ),
    );
    assert_eq!(value_at(&report, &field("a")), "9");
    let error =
        run(&ReportFormulas::compile(&report), &field("b"), &mut Variables::default()).unwrap_err();
    let frames: Vec<_> = error
        .0
        .frames
        .iter()
        .map(|frame| format!("{} {:?}", report.place_name(&frame.place), frame.variables))
        .collect();
    assert_eq!(
        frames,
        [
            r#"Function Share [("Local x", "20"), ("Local parts", "0")]"#,
            r#"{@b} [("Local s", "\"x\"")]"#
        ]
    );
}

#[test]
fn cycles_and_missing_things_are_named() {
    let mut report = report(&[
        ("a", "{@b}"),
        ("b", "1 + {@A}"),
        ("c", "Sum({Orders.Amount}, {Orders.Note})"),
        ("F()", "Function (NumberVar x) F(x)"),
        ("G()", "Function () PageNumber"),
    ]);
    report.sorts.push(Sort {
        field: FieldRef::database("Orders", "Gone"),
        direction: Direction::Ascending,
    });
    assert_eq!(
        problems(&report),
        [
            "Record sort: There is no field {Orders.Gone}.",
            "{@b}, line 1, column 5: This uses itself: {@b} → {@a} → {@b}.",
            "{@a}, line 1, column 1: {@b} has an error.",
            "{@c}, line 1, column 22: The report has no group on {Orders.Note}.",
            "Function F, line 1, column 24: This uses itself: Function F → Function F.",
            "Function G, line 1, column 13: A custom function cannot use the report's fields or \
             state.",
        ]
    );
}

#[test]
fn a_formatting_formula_with_no_match_keeps_the_setting() {
    let mut report = report(&[]);
    let place = FormulaPlace::Object(ObjectId(1), Property::Background);
    for formula in [
        Formula::new("If CurrentFieldValue < 0 Then crRed"),
        basic("If False Then formula = red"),
        Formula::new("// later"),
    ] {
        report.set_formula(&place, formula);
        assert_eq!(value_at(&report, &place), "-1");
    }
    report.set_formula(&place, Formula::new("'red'"));
    assert!(problems(&report)[0].ends_with("must give a Number, but it gives a String."));
}

#[test]
fn a_late_test_for_null_is_pointed_out_and_mended() {
    let mended = |text: &str| {
        let fix =
            ReportFormulas::compile(&report(&[("f", &text.replace('X', "{Orders.Discount}"))]))
                .diagnostics(&field("f"))
                .first()?
                .fix
                .clone()?;
        let mut text = text.replace('X', "{Orders.Discount}");
        text.replace_range(fix.span, &fix.text);
        Some(text.replace("{Orders.Discount}", "X"))
    };
    assert_eq!(
        mended("False or X = 0 or True or IsNull(X)").unwrap(),
        "False or IsNull(X) or X = 0 or True"
    );
    assert_eq!(mended("X > 0 And Not IsNull(X)").unwrap(), "Not IsNull(X) And X > 0");
    assert_eq!(
        mended("If X = 0 Then 1 Else If IsNull(X) Then 2 Else 3").unwrap(),
        "If IsNull(X) Then 2 Else If X = 0 Then 1 Else 3"
    );
    assert_eq!(mended("IsNull(X) or X = 0"), None);
    assert_eq!(mended("Sum(X) = 0 or IsNull(X)"), None);
}

#[test]
fn missing_functions_are_listed_once_each() {
    let mut report = report(&[
        ("Twice()", "Function (NumberVar x) Doubled(x)"),
        ("Code", "Encode128(ToText(Twice(1))) + ENCODE128('x')"),
    ]);
    report.set_formula(&field("Item"), basic("Dim list(2) As Number\nformula = list(1)"));
    assert_eq!(beryl_formula::missing_functions(&report), ["Doubled", "Encode128"]);
}
