//! The services that an editor uses.

use beryl_formula::{ReportFormulas, edit};
use beryl_model::*;

use crate::fixture::*;

#[test]
fn completion_offers_what_fits_the_text_before_the_caret() {
    let report = report(&[("Net", "1"), ("f", "")]);
    let first = |text: &str| {
        let (span, items) = edit::completions(
            &report,
            &ReportFormulas::compile(&report),
            &field("f"),
            &Formula::new(text),
            text.len(),
            false,
        );
        items.first().map(|item| format!("{}{}", &text[..span.start], item.label))
    };
    assert_eq!(first("1 + {am").unwrap(), "1 + {Orders.Amount}");
    assert_eq!(first("{@").unwrap(), "{@Net}");
    assert_eq!(first("dat").unwrap(), "Date");
    assert_eq!(first("NumberVar tot"), None);
    assert_eq!(first("totex").unwrap(), "ToText");
    assert_eq!(first("NumberVar running; runn").unwrap(), "NumberVar running; running");
    assert_eq!([first("'totex"), first("// totex"), first("1 + ")], [None, None, None]);
}

#[test]
fn help_follows_the_argument_and_the_overload() {
    let at_end = |text: &str| {
        edit::help(&report(&[]), &Formula::new(text), text.len())
            .map(|help| format!("{} {}", help.name, help.parameters[help.active.unwrap()]))
    };
    assert_eq!(at_end("mid(Trim('a,b'), [1, 2][1], (1 + ").unwrap(), "Mid [length]");
    assert_eq!(at_end("ToText(1, '#'").unwrap(), "ToText pattern");
    assert_eq!(at_end("Switch(True, 1, ").unwrap(), "Switch condition...");
    assert_eq!(at_end("Abs(1) + "), None);
}

#[test]
fn brackets_match_and_comments_toggle() {
    assert_eq!(edit::matching_brackets("f(')', (1))", Syntax::Crystal, 11), Some([1, 10]));
    assert_eq!(
        edit::toggle_comment("a\n  b\nc", Syntax::Crystal, 1..6),
        (0..5, "// a\n//   b".to_owned())
    );
    assert_eq!(edit::toggle_comment("' a\n  'b", Syntax::Basic, 0..8).1, "a\n  b");
}

#[test]
fn renaming_reaches_every_use_but_no_string() {
    let mut report = report(&[
        ("Net", "Twice({Orders.Amount})"),
        ("b", "{@NET} & '{@Net}' // {@Net}"),
        ("c", "Local NumberVar twice; twice"),
        ("Twice()", "Function (NumberVar x) 2 * x"),
    ]);
    report.groups[0].field = "{@net}".parse().unwrap();
    report.details.sections[0].objects[0].content =
        Content::Field("Correlation({Orders.Units}, {@Net})".parse().unwrap());
    assert_eq!(edit::uses(&report, &field("Net")).len(), 3);
    assert!(edit::rename(&mut report, &field("Net"), "B").is_err());
    assert!(edit::rename(&mut report, &FormulaPlace::Function("Twice".into()), "Mid").is_err());

    edit::rename(&mut report, &field("Net"), "Net total").unwrap();
    edit::rename(&mut report, &FormulaPlace::Function("Twice".into()), "Doubled").unwrap();
    let texts: Vec<_> = report.formulas.iter().map(|field| &*field.formula.text).collect();
    assert_eq!(
        texts,
        [
            "Doubled({Orders.Amount})",
            "{@Net total} & '{@Net}' // {@Net}",
            "Local NumberVar twice; twice"
        ]
    );
    assert_eq!(ReportFormulas::compile(&report).problems(), []);
}

#[test]
fn find_and_replace_cover_all_formulas() {
    let mut report = report(&[("a", "'İ RATE rate'"), ("b", "'Rate'")]);
    assert_eq!(
        edit::find(&report, "rate", false)
            .iter()
            .map(|found| found.span.clone())
            .collect::<Vec<_>>(),
        [4..8, 9..13, 1..5]
    );
    assert_eq!(edit::replace_all(&mut report, "rate", "tax", true), 1);
    assert_eq!(report.formulas[0].formula.text, "'İ RATE tax'");
}
