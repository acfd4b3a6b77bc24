//! Formulas that are made from a custom function by filling in a form.

use beryl_editor::{Argument, FunctionCall, Kinds, suits_argument};
use beryl_folders::Piece;
use beryl_formula::edit::FunctionSignature;
use beryl_model::Parameter;

use super::*;
use crate::repository::item;

const TAG: &str = "// Marks an amount.\n// Use it anywhere.\n\
    Function (CurrencyVar amount, StringVar mark, Optional StringVar gap := 'it''s', \
    Optional DateVar day := CurrentDate, Optional BooleanVar isLoud := False)\n\
    ToText(amount) & gap & mark";

fn function(name: &str, text: &str) -> CustomFunction {
    CustomFunction { name: name.to_owned(), formula: Formula::new(text) }
}

fn with_tag() -> Editor {
    let mut editor = editor();
    editor.change("Add", |report| report.functions.push(function("Tag", TAG))).unwrap();
    editor
}

fn place() -> FormulaPlace {
    FormulaPlace::Field("Tagged".to_owned())
}

fn call(given: &[Argument]) -> FunctionCall {
    let mut call = FunctionCall::new(FunctionSignature::of(&function("Tag", TAG)).unwrap());
    call.arguments[..given.len()].clone_from_slice(given);
    call
}

fn constant(typed: &str) -> Argument {
    Argument::Constant(typed.to_owned())
}

fn blank(syntax: Syntax) -> Formula {
    Formula { syntax, ..Formula::default() }
}

fn written(editor: &Editor) -> Formula {
    editor.report().formula_at(&place()).unwrap().clone()
}

#[test]
fn the_form_lists_arguments_with_their_types_and_defaults() {
    let signature = call(&[]).function;
    assert_eq!(signature.about, "Marks an amount. Use it anywhere.");
    let listed = signature.parameters.iter().map(|it| {
        let default = it.default.as_ref().map_or("", |(text, _)| text);
        format!("{} {} {default}", it.name, it.ty).trim().to_owned()
    });
    assert_eq!(
        listed.collect::<Vec<_>>(),
        [
            "amount Currency",
            "mark String",
            "gap String 'it''s'",
            "day Date CurrentDate",
            "isLoud Boolean False"
        ]
    );
}

#[test]
fn typed_text_stays_text_in_both_syntaxes_and_is_read_back() {
    for typed in [r#"a "b" 'c') // d"#, "{?Region}", "{orders.city}", "  ", ""] {
        let quoted = format!("\"{}\"", typed.replace('"', "\"\""));
        let call = call(&[Argument::Field(field("amount")), constant(typed)]);
        for (syntax, start) in [(Syntax::Crystal, ""), (Syntax::Basic, "formula = ")] {
            let mut editor = with_tag();
            editor.set_function_call(&place(), &blank(syntax), &call, None).unwrap();
            assert_eq!(written(&editor).text, format!("{start}Tag({{orders.amount}}, {quoted})"));
            assert_eq!(
                FunctionCall::read(editor.report(), &written(&editor)).as_ref(),
                Some(&call)
            );
        }
    }
}

#[test]
fn a_skipped_default_is_written_in_the_formulas_own_syntax() {
    let skipped = Argument::NotGiven;
    let call =
        call(&[constant("-1.50"), constant("x"), skipped.clone(), skipped, constant("true")]);
    let mut editor = with_tag();
    editor.set_function_call(&place(), &blank(Syntax::Basic), &call, None).unwrap();
    assert_eq!(written(&editor).text, r#"formula = Tag(-$1.5, "x", "it's", CurrentDate, True)"#);
}

#[test]
fn a_call_reopens_and_keeps_its_comments_and_nothing_else_does() {
    let mut editor = with_tag();
    let old = Formula::new("// Why\ntag(1 + 2, ReportTitle, \"a\nb\", Date(2024, 2, 29)); // End");
    let mut call = FunctionCall::read(editor.report(), &old).unwrap();
    let expression = |text: &str| Argument::Expression(text.to_owned());
    let title = Argument::Field(FieldRef::Special(Special::ReportTitle));
    assert_eq!(
        call.arguments,
        [
            expression("1 + 2"),
            title,
            expression("\"a\nb\""),
            constant("2024-02-29"),
            Argument::NotGiven
        ]
    );
    call.arguments[2] = constant("-");
    editor.set_function_call(&place(), &old, &call, None).unwrap();
    assert_eq!(
        written(&editor).text,
        "// Why\nTag(1 + 2, ReportTitle, \"-\", Date(2024, 2, 29)); // End"
    );
    for other in ["Tag(1, 'a') & 'b'", "Abs(1)", "1; Tag(1, 'a')", "Tag(1, 2, 3, 4, 5, 6)", "Tag("]
    {
        assert_eq!(FunctionCall::read(editor.report(), &Formula::new(other)), None, "{other}");
    }
}

#[test]
fn a_missing_or_wrong_value_is_refused_by_name_and_changes_nothing() {
    let expression = |text: &str| Argument::Expression(text.to_owned());
    for (given, words) in [
        (vec![constant("1")], "mark: it needs a value"),
        (vec![constant("lots"), constant("x")], "amount: "),
        (vec![expression("1, 'x'"), constant("x")], "amount: it needs a formula"),
        (vec![expression("1) // "), constant("x")], "amount: it needs a formula"),
        (vec![expression("'one'"), constant("x")], "amount must be a Currency"),
    ] {
        let mut editor = with_tag();
        let refusal = editor.set_function_call(&place(), &Formula::default(), &call(&given), None);
        let refusal = refusal.unwrap_err().0;
        assert!(refusal.contains(words), "{refusal}");
        assert!(editor.report().formulas.is_empty());
    }
}

#[test]
fn only_fields_and_parameters_of_the_arguments_type_are_offered() {
    let mut report = Report::clone(editor().report());
    report.parameters.push(Parameter::new("One", Kind::String));
    report.parameters.push(Parameter { multiple: true, ..Parameter::new("Many", Kind::String) });
    report.set_formula(&place(), Formula::new("'itself'"));
    let takes = function("Takes", "Function (CurrencyVar a, StringVar b, StringVar Array c) a");
    let fields = ["{orders.amount}", "{orders.city}", "{?One}", "{?Many}", "{@Tagged}"];
    let kinds = Kinds::new(&report);
    let offered = FunctionSignature::of(&takes).unwrap().parameters.into_iter().map(|parameter| {
        let suits = |it: &&str| suits_argument(&kinds, &place(), &it.parse().unwrap(), &parameter);
        fields.into_iter().filter(suits).collect::<Vec<_>>().join(" ")
    });
    assert_eq!(offered.collect::<Vec<_>>(), ["{orders.amount}", "{orders.city} {?One}", "{?Many}"]);
}

#[test]
fn a_function_of_the_repository_comes_and_goes_with_the_formula() {
    let piece = Piece::Function { function: function("Tag", TAG), calls: Vec::new() };
    let shared = Some((&item("Tag", 3), &piece));
    let call = call(&[constant("1"), constant("x")]);
    let mut editor = editor();
    let before = editor.report().clone();
    editor.set_function_call(&place(), &Formula::default(), &call, shared).unwrap();
    assert_eq!(editor.report().functions, [function("Tag", TAG)]);
    assert_eq!(editor.report().repository.links[0].version, 3);
    editor.undo();
    assert_eq!(*editor.report(), before);

    let other = function("tag", "Function (NumberVar x) x");
    editor.change("Add", |report| report.functions.push(other)).unwrap();
    let refusal = editor.set_function_call(&place(), &Formula::default(), &call, shared);
    assert!(refusal.unwrap_err().0.contains("another function called Tag"));
}
