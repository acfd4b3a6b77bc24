//! Backgrounds, and underlaid sections on the sheet.

use AreaKind::{Details as D, PageHeader as PH, ReportFooter as RF, ReportHeader as RH};

use super::gestures::{at, drag};
use super::*;

/// With an underlaid section ten inches high, which holds a text as large.
fn underlaid(area: AreaKind) -> (Editor, ObjectId) {
    let mut editor = editor();
    let id = section(&editor, area).id;
    editor.insert_text(id, Rect::new(0, 0, 9000, 14_400), vec![Run::Text("Form".into())]).unwrap();
    let form = editor.selection().objects()[0];
    editor.set_section_property(id, SectionProperty::Underlay, &true.into()).unwrap();
    editor.select(Selection::Nothing);
    (editor, form)
}

fn top(editor: &Editor, area: AreaKind) -> Twips {
    at(editor, area, 0, 0).at.y
}

#[test]
fn an_underlay_begins_where_the_next_section_does_and_ends_before_its_footer() {
    let (editor, _) = underlaid(PH);
    assert_eq!(top(&editor, PH), top(&editor, D));
    assert!(top(&editor, RF) < Twips::INCH * 2);

    let (editor, _) = underlaid(RH);
    assert_eq!(top(&editor, RH), top(&editor, PH));
    assert!(top(&editor, D) < Twips::INCH * 2);
    assert!(top(&editor, RF) >= top(&editor, RH) + Twips(14_400));
}

#[test]
fn an_underlays_object_is_reached_around_the_others_and_stays_in_its_section() {
    let (mut editor, form) = underlaid(PH);
    let city = put(&mut editor, "city", 3000);
    editor.select(Selection::Nothing);
    let hit = |editor: &Editor, x| editor.hit(at(editor, D, x, 100).at, Twips(75));
    assert_eq!(hit(&editor, 3500), Hit::Object(city));
    assert_eq!(hit(&editor, 7000), Hit::Object(form));

    drag(&mut editor, (PH, 7000, 5000), (PH, 7600, 5120));
    assert_eq!(editor.report().section_of(form).unwrap().id, section(&editor, PH).id);
    assert_eq!(bounds(&editor, form).left, Twips(600));
    assert!(bounds(&editor, form).top > Twips::ZERO);
}

#[test]
fn a_field_dropped_on_an_underlays_tab_goes_into_it() {
    let (mut editor, _) = underlaid(PH);
    editor.carry(field("city"));
    editor.release(at(&editor, PH, 1000, -200)).unwrap();
    assert_eq!(labels(&editor, PH), ["“Form”", "city"]);
}

#[test]
fn a_box_in_an_underlay_does_not_reach_the_sections_over_it() {
    let (mut editor, _) = underlaid(PH);
    let rect = Rect::new(0, 0, 2000, 500);
    editor.insert_shape(Content::Box, section(&editor, PH).id, rect).unwrap();
    assert_eq!((editor.selected()[0].bounds, editor.selected()[0].reach), (rect, None));
}

#[test]
fn a_backgrounds_file_goes_with_it_and_comes_back_on_undo() {
    let mut editor = editor();
    let names = |editor: &Editor| editor.report().pictures.keys().cloned().collect::<Vec<_>>();
    editor.set_background(None, "old.pdf", Picture([1].into())).unwrap();
    editor.set_background(Some(0), "new.pdf", Picture([2].into())).unwrap();
    assert_eq!(names(&editor), ["new.pdf"]);
    editor.change("Stationery", |report| report.stationery.backgrounds.clear()).unwrap();
    assert!(names(&editor).is_empty());
    editor.undo();
    assert_eq!(names(&editor), ["new.pdf"]);
}
