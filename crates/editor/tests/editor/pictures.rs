//! Replacing a picture in place.

use super::*;

const WIDE: (u32, u32) = (200, 50);

fn picture(byte: u8) -> Picture {
    Picture([byte].into())
}

fn with_logo() -> (Editor, ObjectId) {
    let mut editor = editor();
    editor.insert_picture("logo.png", picture(1), WIDE).unwrap();
    let id = editor.selection().objects()[0];
    (editor, id)
}

fn shown(editor: &Editor, id: ObjectId) -> Picture {
    let Content::Picture(name) = &editor.report().object(id).unwrap().content else {
        unreachable!()
    };
    editor.report().pictures[name].clone()
}

#[test]
fn only_the_picture_changes_and_one_undo_brings_it_back() {
    let (mut editor, id) = with_logo();
    editor.change("Crop", |report| report.object_mut(id).unwrap().format.crop_left = 2.0).unwrap();
    let before = editor.report().clone();
    assert_eq!(editor.replace_picture(id, "logo.png", picture(2), (400, 100)), Ok(None));
    assert_eq!(editor.report().object(id), before.object(id));
    assert_eq!(editor.report().pictures, [("logo.png".to_owned(), picture(2))].into());
    editor.undo();
    assert_eq!(*editor.report(), before);
}

#[test]
fn another_object_keeps_the_picture_that_they_shared() {
    let (mut editor, first) = with_logo();
    editor.duplicate().unwrap();
    let second = editor.selection().objects()[0];
    editor.replace_picture(second, "logo.png", picture(2), WIDE).unwrap();
    assert_eq!([shown(&editor, first), shown(&editor, second)], [picture(1), picture(2)]);
}

#[test]
fn a_picture_is_replaced_in_a_subreport_alone() {
    let (mut editor, id) = with_logo();
    let subreport = Subreport {
        name: "Inner".into(),
        report: Report::clone(editor.report()),
        ..Subreport::default()
    };
    editor.insert_subreport(SubreportChoice { subreport, links: Vec::new() }).unwrap();
    let path = editor.selection().objects().to_vec();
    editor.enter(&path);
    editor.replace_picture(id, "new.png", picture(2), WIDE).unwrap();
    assert_eq!(shown(&editor, id), picture(2));
    editor.enter(&[]);
    assert_eq!(shown(&editor, id), picture(1));
}

#[test]
fn it_tells_of_stretching_and_of_a_location() {
    let (mut editor, id) = with_logo();
    let square = |editor: &mut Editor| {
        editor.replace_picture(id, "square.png", picture(2), (80, 80)).unwrap()
    };
    assert_eq!(square(&mut editor), Some(PictureCaveat::Stretched));
    editor
        .change("Fit", |report| report.object_mut(id).unwrap().format.picture_fit = PictureFit::Fit)
        .unwrap();
    assert_eq!(square(&mut editor), None);
    editor
        .change("Locate", |report| {
            report.object_mut(id).unwrap().format.picture_location = "a.png".into()
        })
        .unwrap();
    assert_eq!(square(&mut editor), Some(PictureCaveat::HasLocation));
}

#[test]
fn a_linked_picture_and_a_field_are_refused() {
    let (mut editor, id) = with_logo();
    editor.link_shared(SharedPart::Object(id), &repository::item("Logo", 1)).unwrap();
    assert!(
        editor
            .replace_picture(id, "new.png", picture(2), WIDE)
            .unwrap_err()
            .0
            .contains("Disconnect it")
    );
    let city = put(&mut editor, "city", 0);
    assert!(editor.replace_picture(city, "new.png", picture(2), WIDE).is_err());
}
