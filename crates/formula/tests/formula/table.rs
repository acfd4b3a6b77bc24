//! The function table: its examples, its financial results, and the manual made from it.

use std::fmt::Write;

use beryl_formula::{evaluate, functions};
use beryl_model::{Formula, FormulaPlace, ObjectId, Property};
use beryl_value::Value;

use crate::fixture::*;

#[test]
fn every_example_gives_its_value() {
    let mut wrong = Vec::new();
    // The engine's tests have a cross-tab for the examples that need one.
    let families = functions::FAMILIES.iter().filter(|(name, _)| *name != "Cross-tabs");
    for function in families.flat_map(|(_, functions)| *functions) {
        let (text, expected) = function.example();
        assert!(function.names().any(|name| text.contains(name)), "{text}");
        assert!(
            function.names().all(|name| functions::find(name).unwrap().name() == function.name())
        );
        let formatting = ["CurrentFieldValue", "DefaultAttribute"].contains(&function.name());
        let place = if formatting {
            FormulaPlace::Object(ObjectId(1), Property::Color)
        } else {
            field("Example")
        };
        let mut report = report(&[
            ("Start", "Global NumberVar start := 100"),
            ("Is large", "{Orders.Amount} > 10"),
        ]);
        report.set_formula(&place, Formula::new(text));
        let found = value_at(&report, &place);
        if found != expected {
            wrong.push(format!("{text} is {found}, not {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn financial_results_agree_with_libreoffice() {
    let mut wrong = Vec::new();
    let cases: Vec<_> = include_str!("finance.tsv")
        .lines()
        .skip(1)
        .map(|line| line.split_once('\t').unwrap())
        .collect();
    for &(text, expected) in &cases {
        let close = |found: f64| {
            expected
                .parse()
                .is_ok_and(|wanted: f64| (found - wanted).abs() <= 1e-8 * wanted.abs().max(1.0))
        };
        match evaluate(&Formula::new(text), &surroundings()) {
            Ok(Value::Number(found)) if close(found) => {}
            Ok(Value::Date(found)) if close(found.days().into()) => {}
            Ok(Value::String(found)) if *found == *expected => {}
            found => wrong.push(format!("{text} is {found:?}, not {expected}")),
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");

    // Calc lacks the two for an odd first period; their examples are those that Microsoft publishes
    // for Excel.
    let families = functions::FAMILIES
        .iter()
        .filter(|(name, _)| ["Loans and cash flows", "Depreciation", "Securities"].contains(name));
    let names = families.flat_map(|(_, functions)| *functions).map(|function| function.name());
    let unchecked: Vec<_> = names
        .filter(|name| !cases.iter().any(|(text, _)| text.starts_with(&format!("{name}("))))
        .collect();
    assert_eq!(unchecked, ["OddFPrice", "OddFYield"]);
}

#[test]
fn the_manual_lists_the_table() {
    const MARK: &str = "<!-- Made from the function table. UPDATE=1 cargo test -p beryl-formula rewrites it. \
         -->\n";
    let mut list = String::new();
    for (family, members) in functions::FAMILIES {
        write!(list, "\n### {family}\n\n| Function | What it gives | Example |\n|---|---|---|\n")
            .unwrap();
        for function in *members {
            let others: String =
                function.names().skip(1).map(|name| format!(" Also `{name}`.")).collect();
            let (text, value) = function.example();
            writeln!(
                list,
                "| `{}` | {}{others} | `{text}` is `{value}` |",
                function.usages().join("`<br>`"),
                function.help
            )
            .unwrap();
        }
    }
    list.push_str("\n### Constants\n\nThe `cr` can be left off.\n\n");
    for family in functions::constants().collect::<Vec<_>>().chunk_by(|a, b| a.family == b.family) {
        let names: Vec<_> = family.iter().map(|constant| constant.name).collect();
        writeln!(list, "- {}: `{}`", family[0].family, names.join("`, `")).unwrap();
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/formulas.md");
    let manual = std::fs::read_to_string(path).unwrap();
    let (prose, listed) = manual.split_once(MARK).unwrap();
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(path, format!("{prose}{MARK}{list}")).unwrap();
    } else {
        assert!(
            listed == list,
            "docs/formulas.md is out of date: run UPDATE=1 cargo test -p beryl-formula"
        );
    }
}
