//! The order in which a page's objects are read.

use beryl_model::*;

use crate::case::*;

/// Each is a template, a column and a line. They are drawn in this order.
fn section(objects: &[(&str, i32, i32)]) -> Section {
    let place = |&(template, column, line): &(&str, i32, i32)| Object {
        bounds: Rect::new(column * 1000, line * LINE, 900, LINE),
        ..object(template)
    };
    Section { objects: objects.iter().map(place).collect(), ..Section::new(Twips(3 * LINE)) }
}

fn read(case: &Case) -> String {
    let mut pages = case.count();
    let drawn = draw(&mut pages, 1);
    let page = drawn.in_reading_order(pages.results().report());
    assert_eq!(page.items.len(), drawn.items.len());
    page.runs().map(|(_, run)| page.text_of(run)).collect::<Vec<_>>().join(" ")
}

#[test]
fn numbered_objects_come_first_and_the_rest_line_by_line_in_each_record() {
    let mut case = Case::numbered(&[2], 20);
    case.report.details =
        area([section(&[("d", 1, 1), ("c", 0, 1), ("b", 1, 0), ("[{t.n}]", 0, 0)])]);
    assert_eq!(read(&case), "1 b c d 2 b c d");
    case.detail().format.reading_order = 1;
    assert_eq!(read(&case), "d 1 b c d 2 b c");
}

#[test]
fn an_object_stays_over_what_it_was_drawn_over() {
    let mut case = Case::numbered(&[1], 20);
    case.report.details = area([section(&[("under", 2, 2), ("aside", 0, 0), ("over", 2, 2)])]);
    case.detail().format.background = Some(Color(255, 255, 0));
    case.report.details.sections[0].objects[2].format.reading_order = 1;
    assert_eq!(read(&case), "under over aside");
}

#[test]
fn a_subreport_is_read_whole_and_in_its_own_order() {
    let mut case = Case::numbered(&[1], 20);
    let report =
        Report { report_header: area([section(&[("c", 0, 1), ("b", 0, 0)])]), ..Report::default() };
    case.report.details = area([section(&[("d", 2, 0), ("", 1, 0), ("a", 0, 0)])]);
    let holder = &mut case.report.details.sections[0].objects[1];
    holder.content = Content::Subreport(Box::new(Subreport {
        name: "Inner".into(),
        report,
        ..Subreport::default()
    }));
    holder.format.can_grow = true;
    assert_eq!(read(&case), "a b c d");
}
