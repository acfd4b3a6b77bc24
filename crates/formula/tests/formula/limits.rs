//! Each limit gives a clear error, and what is within the limits fits a browser's stack.

use beryl_formula::{ReportFormulas, Variables, limits};
use beryl_model::Formula;

use crate::fixture::*;

/// WebAssembly has 1 MB, and its optimised frames are smaller than those of this unoptimised build.
fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_nesting_is_refused_before_the_stack_runs_out() {
    on_a_small_stack(|| {
        let shapes = [
            ("(", ")"),
            ("Abs(", ")"),
            ("-", ""),
            ("If True Then ", ""),
            ("[", "][1]"),
            ("Select 1 Case 1: ", ""),
            ("NumberVar x := ", ""),
            ("1 + (", ")"),
            ("", " To 1"),
        ];
        for (open, close) in shapes {
            let nested = |depth: usize| {
                show(&Formula::new(format!("{}1{}", open.repeat(depth), close.repeat(depth))))
            };
            assert!(nested(20_000).contains("nested more than"), "{open}");
            assert!(!nested(limits::NESTING / 2 - 2).contains("nested"), "{open}");
            assert!(!nested(limits::NESTING - 2).is_empty());
        }
        let blocks = |depth: usize| {
            show(&basic(&format!(
                "{}formula = 1\n{}",
                "If True Then\n".repeat(depth),
                "End If\n".repeat(depth)
            )))
        };
        assert_eq!(blocks(limits::NESTING - 4), "1");
        assert!(blocks(20_000).contains("nested more than"));
    });
}

#[test]
fn long_chains_are_not_deep() {
    on_a_small_stack(|| {
        assert_eq!(show(&Formula::new(format!("0{}", " + 1".repeat(10_000)))), "10000");
        assert_eq!(show(&Formula::new(format!("{}7", "If False Then 1 Else ".repeat(3000)))), "7");

        let texts: Vec<_> =
            (1..2000).map(|n| (format!("f{n}"), format!("{{@f{}}} + 1", n - 1))).collect();
        let chain: Vec<_> = texts
            .iter()
            .rev()
            .map(|(name, text)| (&**name, &**text))
            .chain([("f0", "1")])
            .collect();
        let formulas = ReportFormulas::compile(&report(&chain));
        assert_eq!(run(&formulas, &field("f63"), &mut Variables::default()).unwrap(), 64.0.into());
        assert!(formulas.diagnostics(&field("f64"))[0].message.starts_with("More than 64"));
    });
}

#[test]
fn loops_strings_and_arrays_stop_at_their_limits() {
    for (text, outcome) in [
        ("NumberVar i; For i := 1 To 99999 Do 0; i", "100000"),
        ("NumberVar i; For i := 1 To 100000 Do 0; i", "more than 100000 times"),
        ("Option Loop 200000; NumberVar i; For i := 1 To 100000 Do 0; i", "100001"),
        ("Option Loop 10000001; 1", "Expected a loop limit"),
        ("StringVar s := 'x'; While True Do s := s + s", "longer than 1000000 bytes"),
        ("Space(1e18)", "longer than 1000000 bytes"),
        ("Replace(Space(9000), ' ', Space(9000))", "longer than 1000000 bytes"),
        ("NumberVar Array a; Redim a[100000]; UBound(a)", "100000"),
        ("NumberVar Array a; Redim a[100001]; 1", "more than 100000 elements"),
        ("Space(900000) Like '*' + Space(9000) + 'x'", "more than 200000000 steps"),
        (
            "StringVar s := Space(900000); While True Do Trim('x' + s + 'x')",
            "more than 200000000 steps",
        ),
    ] {
        let found = show(&Formula::new(text));
        assert!(found.contains(outcome), "{text}: {found}");
    }
}

#[test]
fn an_endless_loop_is_not_run_again_for_each_record() {
    let formulas = ReportFormulas::compile(&report(&[("f", "While True Do 0")]));
    let mut variables = Variables::default();
    let first = run(&formulas, &field("f"), &mut variables).unwrap_err();
    let spent = variables.steps();
    assert_eq!(run(&formulas, &field("f"), &mut variables).unwrap_err(), first);
    assert!(spent > 0 && variables.steps() == spent);
}
