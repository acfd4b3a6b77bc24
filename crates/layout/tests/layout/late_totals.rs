//! Totals of pages, and values that are known only after printing.

use beryl_model::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::case::*;
use crate::subreports::{customers, holding};

fn carrying(case: &mut Case, group: &str) {
    case.report.page_header = area([line(&format!("b[Sum({{t.n}}, {group}brought forward)]"))]);
    let footer = format!("p[Sum({{t.n}}, {group}page)] c[Sum({{t.n}}, {group}carried forward)]");
    case.report.page_footer = area([line(&footer)]);
}

#[test]
fn totals_are_carried_from_page_to_page() {
    let mut case = Case::numbered(&[7], 5);
    carrying(&mut case, "");
    assert_eq!(case.pages(), ["b0|1|2|3|p6 c6", "b6|4|5|6|p15 c21", "b21|7|p7 c0"]);
}

#[test]
fn a_groups_total_is_carried_only_within_it() {
    let mut case = Case::numbered(&[4, 1], 6);
    case.group("{t.g}").footer.sections[0].format.new_page_after = true;
    carrying(&mut case, "group 1, ");
    case.report.report_footer = area([line("end")]);
    let expected = ["b0|A|1|2|3|p6 c6", "b6|4|=10|p4 c0", "b0|B|5|=5|p5 c0", "b0|end|p0 c0"];
    assert_eq!(case.pages(), expected);
}

#[test]
fn a_header_can_show_its_pages_total() {
    let mut case = Case::numbered(&[5], 4);
    case.report.page_header = area([line("p[Sum({t.n}, page)]")]);
    assert_eq!(case.pages(), ["p6|1|2|3", "p9|4|5"]);
}

#[test]
fn records_that_do_not_print_count_where_their_group_does() {
    let mut case = Case::numbered(&[2, 2, 2], 3);
    case.report.details.sections[0].format.suppress = true;
    case.group("{t.g}").footer.sections[0].format.suppress = true;
    case.report.page_footer = area([line("p[Sum({t.n}, page)]")]);
    assert_eq!(case.pages(), ["A|B|p10", "C|p11"]);
}

#[test]
fn a_subreport_has_no_page_totals() {
    let (mut case, mut orders) = customers(30);
    orders.report_footer = area([line("[Sum({o.amount}, page)]")]);
    case.report.report_footer = area([holding(orders, Some("{t.n}"))]);
    assert!(case.pages_and_problem().1.ends_with("a subreport has no pages of its own."));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn page_totals_are_those_of_the_lines_on_the_pages(
        sizes in prop::collection::vec(1..7usize, 1..6),
        lines in 6..12,
        is_kept in any::<bool>(),
    ) {
        let mut case = Case::numbered(&sizes, lines);
        case.group("{t.g}").keep_together = if is_kept { Together::Page } else { Together::No };
        carrying(&mut case, "");
        let pages = case.pages();
        let mut before = 0;
        for (index, page) in pages.iter().enumerate() {
            let lines: Vec<_> = page.split('|').collect();
            let own: u32 = lines.iter().filter_map(|line| line.parse::<u32>().ok()).sum();
            let carried = if index + 1 < pages.len() { before + own } else { 0 };
            prop_assert_eq!(lines[0], format!("b{before}"));
            prop_assert_eq!(lines[lines.len() - 1], format!("p{own} c{carried}"));
            before += own;
        }
    }
}

/// Each customer's subreport hands back its total, and the main report adds those up.
fn with_shared_totals(lines: i32) -> Case {
    let (mut case, mut orders) = customers(lines);
    let give = "Shared NumberVar own := If Count({o.amount}) = 0 Then 0 Else Sum({o.amount})";
    orders.set_formula(&FormulaPlace::Field("Give".into()), Formula::new(give));
    orders.report_footer = area([line("g[{@Give}]")]);
    orders.details.sections[0].format.suppress = true;
    case.formula("Own", "Shared NumberVar own; Global NumberVar sofar := sofar + own; own");
    case.formula("All", "WhilePrintingRecords; Global NumberVar sofar");
    case.report.details = area([holding(orders, Some("{t.n}"))]);
    let group = case.group("{t.n}");
    group.header = area([line("h[AtEnd({@Own}, group 1)]")]);
    group.footer = area([line("f[{@Own}]")]);
    case.report.report_header = area([line("all [AtEnd({@All})]")]);
    case
}

#[test]
fn a_header_shows_what_a_subreport_will_come_to() {
    let expected = ["all 75|h60|g60|f60|h0|g0|f0", "h15|g15|f15"];
    assert_eq!(with_shared_totals(8).pages(), expected);
}

#[test]
fn a_page_header_shows_it_too_and_formulas_can_use_it() {
    let mut case = with_shared_totals(5);
    case.formula("Share", "100 * AtEnd({@Own}, {t.n}) / AtEnd({@All})");
    case.report.page_header = area([line("[{@Share}]%")]);
    case.report.report_header = Area::default();
    assert_eq!(case.pages(), ["80%|h60|g60|f60", "0%|h0|g0|f0", "20%|h15|g15|f15"]);
}

#[test]
fn a_value_that_is_made_from_itself_is_an_error() {
    let mut case = Case::numbered(&[2], 9);
    case.formula("Total", "WhilePrintingRecords; Global NumberVar total");
    case.formula("Add", "Global NumberVar total := total + 1; If Not IsNull(AtEnd({@Total})) Then total := total + AtEnd({@Total})");
    case.report.details = area([line("[{@Add}]")]);
    let (_, problem) = case.pages_and_problem();
    assert!(
        problem.starts_with("The value of {@Total} at the end cannot be known beforehand."),
        "{problem}"
    );
}
