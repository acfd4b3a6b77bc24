//! The Section Expert's and the Group Expert's options for pages.

use beryl_model::*;
use beryl_page::Page;

use crate::case::*;

/// The line of the page, from 0, that a text is on.
fn line_of(page: &Page, text: &str) -> i32 {
    let (_, run) = page.runs().find(|(_, run)| page.text_of(run) == text).unwrap();
    (run.at.y.0 - 720) / LINE
}

fn tall(template: &str, lines: i32) -> Section {
    Section { height: Twips(LINE * lines), ..line(template) }
}

#[test]
fn page_n_of_m_counts_each_run_of_numbers() {
    let mut case = Case::numbered(&[5, 1, 3], 4);
    let footer = &mut case.group("{t.g}").footer.sections[0].format;
    (footer.new_page_after, footer.reset_page_number_after) = (true, true);
    case.report.page_footer = area([line("[PageNofM]")]);
    let numbers: Vec<_> =
        case.pages().iter().map(|page| page.rsplit("Page ").next().unwrap().to_owned()).collect();
    assert_eq!(numbers, ["1 of 3", "2 of 3", "3 of 3", "1 of 1", "1 of 2", "2 of 2"]);
}

#[test]
fn an_empty_footer_can_reset_the_page_number() {
    let mut case = Case::numbered(&[3, 1], 4);
    case.group("{t.g}").footer = Area::default();
    let footer = &mut case.report.groups[0].footer.sections[0].format;
    (footer.new_page_after, footer.reset_page_number_after) = (true, true);
    case.report.page_footer = area([line("[PageNofM]")]);
    assert_eq!(case.pages(), ["A|1|2|Page 1 of 2", "3|Page 2 of 2", "B|4|Page 1 of 1"]);
}

#[test]
fn a_page_ends_after_n_records_or_groups_and_keeps_their_footers() {
    let mut case = Case::numbered(&[2, 3], 20);
    case.group("{t.g}");
    case.report.details.sections[0].format.new_page_after_count = 2;
    assert_eq!(case.pages(), ["A|1|2|=3", "B|3|4", "5|=12"]);

    let mut case = Case::numbered(&[1, 1, 1], 20);
    case.group("{t.g}").footer.sections[0].format.new_page_after_count = 2;
    assert_eq!(case.pages(), ["A|1|=1|B|2|=2", "C|3|=3"]);
}

#[test]
fn a_group_that_is_kept_together_moves_whole_or_starts_at_the_top() {
    let mut case = Case::numbered(&[1, 3, 1, 7, 1], 6);
    case.group("{t.g}").keep_together = Together::Page;
    assert_eq!(
        case.pages(),
        ["A|1|=1", "B|2|3|4|=9", "C|5|=5", "D|6|7|8|9|10", "11|12|=63|E|13|=13"]
    );
}

#[test]
fn a_long_first_group_does_not_leave_the_report_header_alone() {
    let mut case = Case::numbered(&[5], 4);
    case.report.report_header = area([line("Title")]);
    case.group("{t.g}").keep_together = Together::Page;
    assert_eq!(case.pages(), ["Title|A|1|2", "3|4|5|=15"]);
}

#[test]
fn a_group_header_repeats_on_each_page_of_its_group_and_knows_that_it_does() {
    let mut case = Case::numbered(&[5, 1], 4);
    case.formula("more", "If InRepeatedGroupHeader Then '...' Else ''");
    let group = case.group("{t.g}");
    (group.repeat_header, group.header) = (true, area([line("[{t.g}][{@more}]")]));
    assert_eq!(case.pages(), ["A|1|2|3", "A...|4|5|=15", "B|6|=6"]);
}

#[test]
fn no_header_repeats_for_a_group_whose_remaining_sections_are_suppressed() {
    let mut case = Case::numbered(&[5, 1], 4);
    case.report.details =
        area([when(line("[{t.n}]"), SectionProperty::Suppress, "{t.n} In 4 To 5")]);
    let group = case.group("{t.g}");
    (group.repeat_header, group.footer) = (true, Area::default());
    assert_eq!(case.pages(), ["A|1|2|3", "B|6"]);
}

#[test]
fn a_section_at_the_bottom_leaves_room_for_the_rest_of_its_area() {
    let mut case = Case::numbered(&[1, 1], 8);
    case.group("{t.g}").footer = area([line("Total"), line("Thanks")]);
    case.report.groups[0].footer.sections[0].format.print_at_bottom = true;
    let (pages, _) = case.run();
    assert_eq!(texts(&pages), ["A|1|Total|Thanks", "B|2|Total|Thanks"]);
    assert_eq!([line_of(&pages[0], "Total"), line_of(&pages[0], "Thanks")], [6, 7]);
}

#[test]
fn an_underlaid_header_lies_beside_its_records_and_its_footer_waits_below() {
    let mut case = Case::numbered(&[2, 5], 20);
    case.group("{t.g}").header = area([tall("[{t.g}]", 4)]);
    case.report.groups[0].header.sections[0].format.underlay = true;
    let page = &case.run().0[0];
    assert_eq!(
        ["A", "1", "=3", "B", "3", "=25"].map(|text| line_of(page, text)),
        [0, 0, 4, 5, 5, 10]
    );
}

#[test]
fn an_underlaid_page_header_is_a_watermark() {
    let mut case = Case::numbered(&[4], 3);
    case.report.page_header = area([tall("Draft", 3)]);
    case.report.page_header.sections[0].format.underlay = true;
    assert_eq!(case.pages(), ["Draft 1|2|3", "Draft 4"]);
}

#[test]
fn a_page_footer_is_clamped_or_keeps_its_room_when_hidden() {
    let mut case = Case::numbered(&[2], 8);
    case.report.page_footer = area([line("Foot")]);
    case.report.page_footer.sections[0].format.clamp = true;
    assert_eq!(line_of(&case.run().0[0], "Foot"), 2);

    let mut case = Case::numbered(&[4], 3);
    case.report.page_footer =
        area([when(line("Foot"), SectionProperty::Suppress, "PageNumber = 1")]);
    assert_eq!(case.pages(), ["1|2|3", "4|Foot"]);
    case.report.page_footer.sections[0].format.reserve_minimum = false;
    assert_eq!(case.pages(), ["1|2", "3|4|Foot"]);
}

#[test]
fn a_section_of_another_orientation_has_pages_of_its_own() {
    let mut case = Case::numbered(&[3], 60);
    case.report.details = area([when(
        line("[{t.n}]"),
        SectionProperty::Orientation,
        "If {t.n} = 2 Then crLandscape",
    )]);
    let (pages, _) = case.run();
    assert_eq!(texts(&pages), ["1", "2", "3"]);
    assert_eq!(
        pages.iter().map(|page| page.width > page.height).collect::<Vec<_>>(),
        [false, true, false]
    );
}

#[test]
fn margins_follow_their_formulas_unless_those_leave_no_room() {
    let mut case = Case::numbered(&[4], 2);
    let left = FormulaPlace::Margin(Margin::Left);
    case.report.set_formula(&left, Formula::new("If PageNumber Mod 2 = 0 Then 2000"));
    let lefts = |case: &Case| {
        case.run()
            .0
            .iter()
            .map(|page| page.runs().next().unwrap().1.at.x.0 / 20)
            .collect::<Vec<_>>()
    };
    case.detail().format.align = Align::Left;
    assert_eq!(lefts(&case), [36, 100]);
    case.report.set_formula(&left, Formula::new("50000"));
    assert_eq!(lefts(&case), [36, 36]);
    assert!(case.pages_and_problem().1.contains("leave no room"));
}

#[test]
fn several_conditional_footers_get_the_sum_of_their_heights() {
    let mut case = Case::numbered(&[6], 5);
    let on_page_one = |text| when(line(text), SectionProperty::Suppress, "PageNumber > 1");
    case.report.page_footer = area([on_page_one("Terms"), on_page_one("Bank"), line("Foot")]);
    assert_eq!(case.pages(), ["1|2|Terms|Bank|Foot", "3|4|5|6|Foot"]);
}

#[test]
fn an_indent_that_pushes_an_object_past_the_margin_is_a_warning() {
    let mut case = Case::new("n,boss\n1,\n2,1\n3,2\n", 20);
    case.group("{t.n}").hierarchy =
        Some(Hierarchy { parent: "{t.boss}".parse().unwrap(), indent: Twips(3400) });
    assert_eq!(case.pages(), ["1|1|2|2|3|3|=3|=2|=1"]);
    case.detail().bounds.left = Twips(1);
    assert_eq!(
        case.pages_and_problem().1,
        "The hierarchy's indent moves this past the right margin."
    );
}

#[test]
fn a_report_can_print_despite_a_formula_with_an_error_unless_it_selects_records() {
    let mut case = Case::numbered(&[2], 9);
    case.formula("bad", "Unknown({t.n}) > 0");
    case.report.details = area([line("[{t.n}]:[{@bad}]")]);
    let has_errors =
        |case: &Case| case.count().problems().any(|problem| problem.severity == Severity::Error);
    assert!(has_errors(&case));
    case.report.options.print_despite_errors = true;
    assert_eq!((has_errors(&case), texts(&case.run().0)), (false, vec!["1:|2:".to_owned()]));
    case.report.record_selection = Some(Formula::new("{@bad}"));
    assert!(has_errors(&case));
}
