//! Copies, right-hand pages and the table of contents.

use beryl_model::*;
use beryl_page::Mark;

use crate::case::*;

/// Each group begins a page, and has page numbers of its own.
fn invoices(sizes: &[usize]) -> Case {
    let mut case = Case::numbered(sizes, 4);
    let group = case.group("{t.g}");
    group.footer = Area::default();
    group.header.sections[0].format.new_page_before = true;
    group.footer.sections[0].format.reset_page_number_after = true;
    case.report.page_footer = area([line("[CopyLabel] [PageNumber]/[TotalPageCount]")]);
    case
}

fn copies(by_document: bool) -> Copies {
    Copies { labels: vec!["Original".into(), "Copy".into()], by_document }
}

#[test]
fn each_invoice_is_followed_by_its_copy() {
    let mut case = invoices(&[3, 1]);
    case.report.copies = copies(true);
    let expected = [
        "A|1|2|Original 1/2",
        "3|Original 2/2",
        "A|1|2|Copy 1/2",
        "3|Copy 2/2",
        "B|4|Original 1/1",
        "B|4|Copy 1/1",
    ];
    assert_eq!(case.pages(), expected);
    let node = |index| beryl_engine::Node { level: 1, index };
    assert_eq!([0, 1].map(|index| case.count().page_of(node(index))), [Some(1), Some(5)]);
}

#[test]
fn a_copy_of_the_whole_begins_its_variables_again_and_can_differ() {
    let mut case = Case::numbered(&[2], 4);
    case.report.copies = copies(false);
    case.formula("Tally", "WhilePrintingRecords; NumberVar n := n + 10");
    case.report.details = area([line("[{@Tally}]")]);
    case.report.report_footer =
        area([when(line("Sign here"), SectionProperty::Suppress, "CopyNumber = 1")]);
    case.report.page_footer = area([line("[CopyLabel] [PageNofM]")]);
    assert_eq!(case.pages(), ["10|20|Original Page 1 of 1", "10|20|Sign here|Copy Page 1 of 1"]);
}

#[test]
fn a_blank_page_brings_a_group_to_the_right() {
    let mut case = invoices(&[1, 3, 1]);
    case.report.groups[0].header.sections[0].format =
        SectionFormat { right_hand_page: true, ..Default::default() };
    assert_eq!(case.pages(), ["A|1|1/1", "", "B|2|3|1/2", "4|2/2", "C|5|1/1"]);

    case.report.groups[0].footer = Area::default();
    assert_eq!(case.pages(), ["A|1|1/5", "", "B|2|3|3/5", "4|4/5", "C|5|5/5"]);
}

fn with_contents() -> Case {
    let mut case = Case::numbered(&[2, 1], 4);
    case.group("{t.g}").footer = Area::default();
    case.group("{t.n}").footer = Area::default();
    let entry = |level: usize, text: &str| Section { lists_group: Some(level), ..line(text) };
    let mut end = Section::new(Twips::ZERO);
    end.format.new_page_after = true;
    case.report.report_header = area([
        line("Contents"),
        entry(1, "[GroupName(group 1)] =[Sum({t.n}, group 1)] p[ContentsPage]"),
        entry(2, "-[{t.n}] p[ContentsPage]"),
        end,
    ]);
    case.report.groups[1].header = area([line("#")]);
    case
}

#[test]
fn contents_list_each_group_with_its_page_and_lead_there() {
    let (pages, problems) = with_contents().run();
    let expected = ["Contents|A =3 p3|-1 p3|-2 p4", "B =3 p5|-3 p5", "A|#|1", "#|2", "B|#|3"];
    assert_eq!((texts(&pages), problems), (expected.map(String::from).into(), vec![]));
    let links = pages[0].items.iter().filter_map(|item| match &item.mark {
        Mark::Link(_, address) => Some(&**address),
        _ => None,
    });
    assert_eq!(links.collect::<Vec<_>>(), ["#page=3", "#page=3", "#page=4"]);
}

#[test]
fn contents_of_no_records_have_no_entries() {
    let mut case = with_contents();
    case.report.record_selection = Some(Formula::new("False"));
    assert_eq!(case.pages(), ["Contents"]);
}

#[test]
fn each_copy_begins_on_the_right_and_has_contents_of_its_own() {
    let mut case = with_contents();
    case.report.report_header.sections.remove(2);
    case.report.groups[1].header = Area::default();
    case.report.groups[0].header.sections[0].format.right_hand_page = true;
    case.report.copies = copies(false);
    let (pages, _) = case.run();
    let one = ["Contents|A =3 p3|B =3 p5", "", "A|1|2", "", "B|3"];
    assert_eq!(texts(&pages), [&one[..], &[""], &one].concat());
    let link = |item: &beryl_page::Item| {
        if let Mark::Link(_, to) = &item.mark { Some(to.to_string()) } else { None }
    };
    assert_eq!(Vec::from_iter(pages[6].items.iter().filter_map(link)), ["#page=9", "#page=11"]);
}
