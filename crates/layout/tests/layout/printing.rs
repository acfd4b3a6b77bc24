//! Formulas that run while printing, special fields, and what prints when something is broken.

use beryl_model::*;

use crate::case::*;

#[test]
fn a_page_total_counts_only_the_records_that_stay_on_the_page() {
    let mut case = Case::numbered(&[2, 2], 7);
    case.formula("reset", "WhilePrintingRecords; NumberVar total := 0; 'Head'");
    case.formula("add", "WhilePrintingRecords; NumberVar total := total + {t.n}; {t.n}");
    case.formula("sum", "WhilePrintingRecords; NumberVar total");
    case.group("{t.g}").footer = Area::default();
    case.report.report_header = area([line("Title")]);
    case.report.page_header = area([line("[{@reset}]")]);
    case.report.details = area([line("[{@add}]")]);
    case.report.page_footer = area([line("page [{@sum}]")]);
    assert_eq!(case.pages(), ["Title|Head|A|1|2|page 3", "Head|B|3|4|page 7"]);
}

#[test]
fn a_formula_runs_once_in_a_section_even_a_suppressed_one() {
    let mut case = Case::numbered(&[3], 9);
    case.formula("add", "WhilePrintingRecords; NumberVar total := total + {t.n}");
    case.formula("sum", "WhilePrintingRecords; NumberVar total");
    case.report.details = area([line("[{@add}] [{@add}]")]);
    case.report.report_footer = area([line("=[{@sum}]")]);
    assert_eq!(case.pages(), ["1 1|3 3|6 6|=6"]);
    case.report.details.sections[0].format.suppress = true;
    assert_eq!(case.pages(), ["=6"]);
}

#[test]
fn neighbours_numbers_and_shares_follow_the_sorted_order() {
    let mut case = Case::numbered(&[1, 2], 9);
    case.group("{t.g}").direction = Direction::Descending;
    case.formula("step", "If OnFirstRecord Then 0 Else {t.n} - Previous({t.n})");
    case.formula("share", "{t.n} % Sum({t.n}, {t.g})");
    case.report.details = area([line("[GroupNumber].[RecordNumber] [{@step}] [{@share}]%")]);
    assert_eq!(case.pages(), ["B|1.1 0 40%|1.2 1 60%|=5|A|2.3 -2 100%|=1"]);
}

#[test]
fn with_no_rows_the_headers_and_footers_still_print() {
    let mut case = Case::numbered(&[], 9);
    case.group("{t.g}");
    case.formula("note", "If IsNull({t.n}) Then 'Nothing to show' Else ''");
    case.report.page_header = area([line("Head[{t.g}]")]);
    case.report.report_footer = area([line("[{@note}]: [Count({t.n})] rows[Sum({t.n})]")]);
    assert_eq!(case.pages(), ["Head|Nothing to show: 0 rows"]);
}

#[test]
fn with_no_table_each_section_prints_once() {
    let mut case = Case::numbered(&[5], 9);
    case.report.tables.clear();
    case.report.details = area([line("Hello")]);
    assert_eq!(case.pages(), ["Hello"]);
    case.report = Report::default();
    assert_eq!(case.pages(), [""]);
}

#[test]
fn a_broken_field_is_blank_and_the_rest_prints() {
    let mut case = Case::numbered(&[2], 9);
    case.formula("bad", "1 +");
    case.report.details = area([line("[{t.n}]:[{@bad}][{t.gone}]")]);
    let (pages, problems) = case.run();
    assert_eq!(texts(&pages), ["1:|2:"]);
    assert!(problems.iter().any(|problem| problem.contains("gone")), "{problems:?}");
}

#[test]
fn a_total_over_a_failed_formula_is_blank_and_so_is_what_uses_it() {
    let mut case = Case::numbered(&[2, 1], 9);
    case.formula("ratio", "6 / ({t.n} - 2)");
    case.formula("safe", "If IsNull(Sum({@ratio}, {t.g})) Then 0 Else Sum({@ratio}, {t.g})");
    case.group("{t.g}").footer = area([line("=[Sum({@ratio}, group 1)];[{@safe}]")]);
    case.report.details = area([line("[{t.n}]:[{@ratio}]")]);
    let (pages, problem) = case.pages_and_problem();
    assert_eq!(pages, ["A|1:-6|2:|=;|B|3:6|=6;6"]);
    assert!(problem.contains("row 2 of t"), "{problem}");
}

#[test]
fn an_error_while_printing_names_the_formula_and_the_record() {
    let mut case = Case::numbered(&[3], 9);
    case.report
        .sorts
        .push(Sort { field: "{t.n}".parse().unwrap(), direction: Direction::Descending });
    case.formula("late", "WhilePrintingRecords; 6 / ({t.n} - 1)");
    case.report.details = area([line("[{t.n}]:[{@late}]")]);
    let mut pages = case.count();
    assert_eq!(draw(&mut pages, 1).lines(), ["3:3", "2:6", "1:"]);
    let problem = pages.problems().next().unwrap();
    assert!(problem.place.describe(&case.report).starts_with("{@late}, line 1"));
    assert!(problem.message.ends_with("record 3, which is row 1 of t."), "{}", problem.message);
}
