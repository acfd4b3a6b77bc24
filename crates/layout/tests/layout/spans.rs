//! Lines and boxes that run through several sections.

use beryl_model::*;
use beryl_page::{Mark, Page, Segment};

use crate::case::*;

/// Adds a shape from 100 twips down one area to 200 twips down another.
fn reach(case: &mut Case, content: Content, from: AreaKind, to: AreaKind) -> &mut Object {
    case.report.assign_ids();
    let reach = Some(SectionSpan {
        section: case.report.area(to).unwrap().sections[0].id,
        bottom: Twips(200),
    });
    let bounds = Rect::new(500, 100, if content == Content::Box { 3000 } else { 0 }, 20);
    let objects = &mut case.report.area_mut(from).unwrap().sections[0].objects;
    objects.push(Object { reach, ..Object::new(content, bounds) });
    objects.last_mut().unwrap()
}

/// The top and bottom of each stroke, from the top margin.
fn strokes(page: &Page) -> Vec<(i32, i32)> {
    let paths = page
        .items
        .iter()
        .filter_map(|item| if let Mark::Path(path) = &item.mark { Some(path) } else { None });
    let extent = |path: &beryl_page::Path| {
        let ys = path.segments.iter().filter_map(|segment| {
            if let Segment::Move(to) | Segment::Line(to) = segment {
                Some(to.y.0 - 720)
            } else {
                None
            }
        });
        (ys.clone().min().unwrap(), ys.max().unwrap())
    };
    paths.map(extent).collect()
}

#[test]
fn a_box_frames_each_group_and_goes_on_overleaf() {
    let mut case = Case::numbered(&[1, 4], 6);
    case.group("{t.g}");
    reach(&mut case, Content::Box, AreaKind::GroupHeader(1), AreaKind::GroupFooter(1));
    let (pages, _) = case.run();
    assert_eq!(texts(&pages), ["A|1|=1|B|2|3", "4|5|=14"]);
    assert_eq!(strokes(&pages[0]), [(100, 2 * LINE + 200), (3 * LINE + 100, 6 * LINE)]);
    assert_eq!(strokes(&pages[1]), [(0, 2 * LINE + 200)]);
}

#[test]
fn a_line_from_page_header_to_footer_crosses_the_empty_part_of_the_page() {
    let mut case = Case::numbered(&[1], 10);
    (case.report.page_header, case.report.page_footer) =
        (area([line("Head")]), area([line("Foot")]));
    reach(&mut case, Content::Line, AreaKind::PageHeader, AreaKind::PageFooter);
    assert_eq!(strokes(&case.run().0[0]), [(100, 9 * LINE + 200)]);
}

#[test]
fn a_filled_box_lies_under_the_text_that_it_frames() {
    let mut case = Case::numbered(&[2], 10);
    case.report.page_header = area([line("Head")]);
    let format =
        &mut reach(&mut case, Content::Box, AreaKind::PageHeader, AreaKind::Details).format;
    (format.background, format.shadow) = (Some(Color(1, 2, 3)), true);
    let page = &case.run().0[0];
    assert!(
        matches!(page.items[0].mark, Mark::Fill(rect, _) if rect == Rect::new(1280, 880, 3000, 2 * LINE + 100))
    );
    assert!(matches!(page.items[1].mark, Mark::Fill(_, Color(1, 2, 3))));
    assert_eq!(strokes(page), [(100, 2 * LINE + 200)]);
}
