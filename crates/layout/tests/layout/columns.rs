//! Details in columns. Each line of a page reads across them.

use beryl_model::*;

use crate::case::*;

fn in_columns(sizes: &[usize], lines: i32, order: ColumnOrder) -> Case {
    let mut case = Case::numbered(sizes, lines);
    case.report.columns = Some(Columns {
        width: Twips(5000),
        gap_across: Twips(400),
        gap_down: Twips(0),
        order,
        groups: false,
    });
    case
}

fn with_groups(case: &mut Case) -> &mut Group {
    case.report.columns.as_mut().unwrap().groups = true;
    case.group("{t.g}")
}

#[test]
fn records_go_down_or_across() {
    assert_eq!(in_columns(&[7], 3, ColumnOrder::DownThenAcross).pages(), ["1 4|2 5|3 6", "7"]);
    assert_eq!(in_columns(&[7], 3, ColumnOrder::AcrossThenDown).pages(), ["1 2|3 4|5 6", "7"]);
}

#[test]
fn labels_are_placed_by_their_size_and_gaps() {
    let mut case = in_columns(&[3], 9, ColumnOrder::AcrossThenDown);
    case.report.columns.as_mut().unwrap().gap_down = Twips(100);
    case.detail().format.align = Align::Left;
    let page = &case.run().0[0];
    let places: Vec<_> = page
        .runs()
        .map(|(_, run)| (run.at.x.0, run.at.y.0 - page.runs().next().unwrap().1.at.y.0))
        .collect();
    assert_eq!(places, [(720, 0), (720 + 5400, 0), (720, LINE + 100)]);
}

#[test]
fn group_sections_print_across_the_page_between_rows() {
    let mut case = in_columns(&[3, 2], 9, ColumnOrder::AcrossThenDown);
    case.group("{t.g}");
    assert_eq!(case.pages(), ["A|1 2|3|=6|B|4 5|=9"]);
}

#[test]
fn a_header_is_not_stranded_at_the_foot_of_a_column_and_repeats_at_the_top() {
    let mut case = in_columns(&[1, 5], 4, ColumnOrder::DownThenAcross);
    with_groups(&mut case).repeat_header = true;
    assert_eq!(case.pages(), ["A B|1 2|=1 3|4", "B|5|6|=20"]);
}

#[test]
fn a_group_is_kept_in_one_column_or_on_one_page() {
    let mut case = in_columns(&[1, 3, 1], 6, ColumnOrder::DownThenAcross);
    with_groups(&mut case).keep_together = Together::Column;
    assert_eq!(case.pages(), ["A B|1 2|=1 3|4|=9", "C|5|=5"]);

    let mut case = in_columns(&[1, 3, 4], 6, ColumnOrder::DownThenAcross);
    with_groups(&mut case).keep_together = Together::Page;
    assert_eq!(case.pages(), ["A 4|1 =9|=1|B|2|3", "C|5|6|7|8|=26"]);
}

#[test]
fn growing_text_runs_on_into_the_next_column() {
    let mut case = in_columns(&[2], 3, ColumnOrder::DownThenAcross);
    case.report.details = area([growing("a[{t.n}]\nb\nc\nd")]);
    case.report.details.sections[0].format.keep_together = false;
    assert_eq!(case.pages(), ["a1 d|b a2|c b", "c|d"]);
}
