//! Where pages break.

use beryl_engine::Node;
use beryl_model::SectionProperty::*;
use beryl_model::*;

use crate::case::*;

#[test]
fn the_report_header_comes_before_the_page_header() {
    let mut case = Case::numbered(&[4], 5);
    case.report.report_header = area([line("Title")]);
    case.report.page_header = area([line("Head")]);
    case.report.report_footer = area([line("End")]);
    case.report.page_footer = area([line("[PageNofM]")]);
    assert_eq!(case.pages(), ["Title|Head|1|2|Page 1 of 2", "Head|3|4|End|Page 2 of 2"]);

    case.report.report_header.sections[0].format.new_page_after = true;
    assert_eq!(
        case.pages(),
        ["Title|Page 1 of 3", "Head|1|2|3|Page 2 of 3", "Head|4|End|Page 3 of 3"]
    );
}

#[test]
fn a_page_header_is_not_left_alone_under_a_tall_report_header() {
    let mut case = Case::numbered(&[1], 3);
    case.report.report_header = area([line("a"), line("b")]);
    case.report.page_header = area([line("Head")]);
    assert_eq!(case.pages(), ["a|b", "Head|1"]);
}

#[test]
fn a_header_stays_with_its_first_record_and_a_footer_with_its_last() {
    let mut case = Case::numbered(&[2, 2], 5);
    case.group("{t.g}");
    assert_eq!(case.pages(), ["A|1|2|=3", "B|3|4|=7"]);
    case.report.groups[0].allow_stranded_header = true;
    assert_eq!(case.pages(), ["A|1|2|=3|B", "3|4|=7"]);

    let mut case = Case::numbered(&[3], 4);
    case.group("{t.g}");
    assert_eq!(case.pages(), ["A|1|2", "3|=6"]);
    case.report.groups[0].allow_stranded_footer = true;
    assert_eq!(case.pages(), ["A|1|2|3", "=6"]);
}

#[test]
fn nested_headers_move_together() {
    let mut case = Case::numbered(&[1, 1], 7);
    case.group("{t.g}");
    case.group("{t.n}");
    assert_eq!(case.pages(), ["A|1|1|=1|=1", "B|2|2|=2|=2"]);
}

#[test]
fn headers_with_nothing_under_them_fill_the_page() {
    let mut case = Case::numbered(&[1; 4], 3);
    case.report.report_header = area([line("Title")]);
    case.group("{t.g}").footer = Area::default();
    case.report.details.sections[0].format.suppress = true;
    assert_eq!(case.pages(), ["Title|A|B", "C|D"]);
}

#[test]
fn a_blank_section_is_dropped_before_the_break_is_decided() {
    let mut case = Case::new("a,b\nx,\ny,\nz,w\n", 2);
    case.report.details = area([line("[{t.a}]"), line("[{t.b}]")]);
    assert_eq!(case.pages(), ["x", "y", "z|w"]);
    case.report.details.sections[1].format.suppress_if_blank = true;
    assert_eq!(case.pages(), ["x|y", "z|w"]);
}

#[test]
fn every_row_count_has_headings_on_each_page_and_an_exact_fit_adds_none() {
    for rows in 0..=9usize {
        let mut case = Case::numbered(&[rows], 5);
        case.report.page_header = area([line("Head")]);
        case.report.page_footer = area([line("Foot")]);
        let numbers: Vec<String> = (1..=rows).map(|number| format!("{number}|")).collect();
        let expected: Vec<String> =
            numbers.chunks(3).map(|rows| format!("Head|{}Foot", rows.concat())).collect();
        assert_eq!(case.pages(), if rows == 0 { vec!["Head|Foot".to_owned()] } else { expected });
    }
}

#[test]
fn subtotals_are_the_same_wherever_pages_break() {
    for (lines, forced) in (2..12).flat_map(|lines| [(lines, false), (lines, true)]) {
        let mut case = Case::new("n,g,h\n1,A,x\n2,A,y\n4,A,y\n8,B,y\n16,B,z\n", lines);
        case.group("{t.g}").footer.sections[0].format.new_page_after = forced;
        case.group("{t.h}").allow_stranded_footer = true;
        assert_eq!(case.pages().join("|"), "A|x|1|=1|y|2|4|=6|=7|B|y|8|=8|z|16|=16|=24");
    }
}

#[test]
fn forced_breaks_make_no_blank_pages() {
    for property in [NewPageBefore, NewPageAfter] {
        let mut case = Case::numbered(&[1, 2], 9);
        case.report.page_header = area([line("Head")]);
        let group = case.group("{t.g}");
        let area = if property == NewPageBefore { &mut group.header } else { &mut group.footer };
        area.sections[0].format.set(property, &true.into());
        assert_eq!(case.pages(), ["Head|A|1|=1", "Head|B|2|3|=5"]);
    }
}

#[test]
fn a_section_of_no_height_can_break_the_page_but_a_suppressed_one_cannot() {
    let mut case = Case::numbered(&[1, 2], 9);
    case.group("{t.g}").footer =
        area([when(Section::new(Twips::ZERO), NewPageAfter, "Not OnLastRecord")]);
    case.report.report_footer = area([line("End")]);
    assert_eq!(case.pages(), ["A|1", "B|2|3|End"]);
    case.report.groups[0].footer.sections[0].format.suppress = true;
    assert_eq!(case.pages(), ["A|1|B|2|3|End"]);
}

#[test]
fn a_new_page_for_an_inner_group_takes_the_outer_header_along() {
    let mut case = Case::numbered(&[2, 1], 20);
    case.group("{t.g}").footer = Area::default();
    let inner = case.group("{t.n}");
    (inner.footer, inner.header.sections[0].format.new_page_before) = (Area::default(), true);
    assert_eq!(case.pages(), ["A|1|1", "2|2", "B|3|3"]);
}

#[test]
fn page_areas_show_the_first_and_last_records_that_print() {
    let mut case = Case::numbered(&[6], 4);
    case.report.page_header = area([line("from [{t.n}]")]);
    case.report.details = area([when(line("[{t.n}]"), Suppress, "{t.n} in [1, 4]")]);
    case.report.page_footer = area([line("to [{t.n}]")]);
    assert_eq!(case.pages(), ["from 2|2|3|to 3", "from 5|5|6|to 6"]);
}

#[test]
fn the_footers_that_show_on_a_page_are_reserved_there() {
    let mut case = Case::numbered(&[6], 4);
    let last_only = |text| when(line(text), Suppress, "Not OnLastRecord");
    case.report.page_footer = area([line("Foot"), last_only("Sign"), last_only("Date")]);
    assert_eq!(case.pages(), ["1|2|3|Foot", "4|5|Foot", "6|Foot|Sign|Date"]);
}

#[test]
fn a_footer_that_depends_on_the_total_page_count_settles() {
    let mut case = Case::numbered(&[5], 3);
    case.report.page_footer =
        area([line("[PageNofM]"), when(line("Last"), Suppress, "PageNumber < TotalPageCount")]);
    let pages = case.pages();
    let total = pages.len();
    assert!(pages[total - 1].ends_with(&format!("5|Page {total} of {total}|Last")), "{pages:?}");
    assert_eq!(pages.concat().matches("Last").count(), 1);
}

#[test]
fn a_total_page_count_that_cannot_settle_is_an_error() {
    let mut case = Case::numbered(&[2], 2);
    case.report.report_footer = area([when(line("End"), Suppress, "TotalPageCount = 2")]);
    assert!(case.pages_and_problem().1.contains("total page count is wrong"));
}

#[test]
fn layout_stops_when_the_page_areas_leave_no_room() {
    for header_lines in [2, 5] {
        let mut case = Case::numbered(&[50], 3);
        case.report.page_header = area([Section::new(Twips(header_lines * LINE))]);
        case.report.page_footer = area([line("Foot")]);
        let (pages, problem) = case.pages_and_problem();
        assert_eq!(pages.len(), 1);
        assert!(problem.contains("Page Header and Page Footer leave no room"));
    }
}

#[test]
fn a_group_is_found_on_the_page_where_it_begins() {
    let mut case = Case::numbered(&[2, 6, 1], 5);
    case.group("{t.g}");
    assert_eq!(case.pages(), ["A|1|2|=3", "B|3|4|5|6", "7|8|=33", "C|9|=9"]);
    let pages = case.count();
    assert_eq!([0, 1, 2].map(|index| pages.page_of(Node { level: 1, index }).unwrap()), [1, 2, 4]);
}
