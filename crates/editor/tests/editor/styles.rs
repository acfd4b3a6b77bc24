//! Styles, theme colours, and themes from the repository.

use beryl_folders::{ItemKind, Piece};
use beryl_value::Value;

use super::columns::listing;
use super::*;

const RED: Color = Color(200, 0, 0);

fn styled() -> Editor {
    let mut editor = listing();
    editor.make_styles().unwrap();
    editor
}

fn with_style<'a>(report: &'a Report, name: &str) -> Vec<&'a Object> {
    report.objects().filter(|object| object.style.as_deref() == Some(name)).collect()
}

fn set(editor: &mut Editor, name: &str, text: &str) -> FormulaPlace {
    let place = FormulaPlace::Field(name.into());
    editor.change("", |report| report.set_formula(&place, Formula::new(text))).unwrap();
    place
}

/// Puts a copy of the report in its own footer.
fn nest(editor: &mut Editor) {
    let subreport = Subreport {
        name: "Inner".into(),
        report: Report::clone(editor.report()),
        ..Default::default()
    };
    let object = Object::new(Content::Subreport(subreport.into()), Rect::new(0, 900, 9000, 300));
    editor.change("", |report| report.report_footer.sections[0].objects.push(object)).unwrap();
}

#[test]
fn making_styles_names_the_looks_and_changes_none() {
    let editor = styled();
    let formats =
        |editor: &Editor| Vec::from_iter(editor.report().objects().map(|it| it.format.clone()));
    assert_eq!(formats(&editor), formats(&listing()));
    let counts = ["Heading", "Detail", "Title"].map(|name| with_style(editor.report(), name).len());
    assert_eq!(counts, [3, 3, 1]);
    let theme = &editor.report().theme;
    assert_eq!(theme.color("Accent"), section(&editor, AreaKind::PageHeader).format.background);
    assert_eq!(theme.color("Band"), Some(Color(243, 247, 247)));
}

#[test]
fn a_style_reaches_its_objects_but_not_what_they_set_themselves() {
    let mut editor = styled();
    nest(&mut editor);
    let own = with_style(editor.report(), "Detail")[0].id;
    editor.select(Selection::Objects(vec![own]));
    editor.set_property(Property::Size, &Value::from(7.0)).unwrap();
    assert!(editor.differs_from_style());

    editor.set_style_property("Detail", Property::Size, &Value::from(20.0)).unwrap();
    let sizes = |report: &Report| {
        Vec::from_iter(with_style(report, "Detail").iter().map(|it| it.format.size))
    };
    let all = editor.whole().with_subreports();
    assert_eq!([sizes(all[0]), sizes(all[1])], [[7.0, 20.0, 20.0], [20.0; 3]]);
    assert!(section(&editor, AreaKind::Details).height >= Twips(500));

    editor.update_style().unwrap();
    assert_eq!(sizes(editor.report()), [7.0; 3]);
}

#[test]
fn a_colour_is_replaced_in_fills_styles_formulas_and_subreports() {
    let mut editor = styled();
    let accent @ Color(red, green, blue) = editor.report().theme.color("Accent").unwrap();
    let text = format!(
        "If True Then RGB({red},{green}, {blue}) Else crTeal // Color({red}, {green}, {blue})"
    );
    let place = set(&mut editor, "Mark", &text);
    nest(&mut editor);
    let before = editor.whole().clone();

    editor.replace_color(accent, RED).unwrap();
    assert!(colors_used(editor.whole()).iter().all(|(color, _)| *color != accent));
    assert!(
        editor.whole().with_subreports().iter().all(|it| it.theme.color("Accent") == Some(RED))
    );
    let expected =
        format!("If True Then Color(200, 0, 0) Else crTeal // Color({red}, {green}, {blue})");
    assert_eq!(editor.report().formula_at(&place).unwrap().text, expected);
    editor.undo();
    assert_eq!(*editor.whole(), before);

    let band = editor.report().theme.color("Band").unwrap();
    assert!(editor.replace_color(accent, band).unwrap_err().0.contains("is the same colour"));
}

#[test]
fn formulas_follow_a_colour_that_is_renamed_or_deleted() {
    let mut editor = styled();
    let place = set(&mut editor, "Mark", "ThemeColor('band')");
    editor.rename_theme_color("Band", "Stripe").unwrap();
    assert_eq!(editor.report().formula_at(&place).unwrap().text, "ThemeColor(\"Stripe\")");
    assert_eq!(beryl_formula::check(editor.report()), []);
    editor.delete_theme_color("Stripe").unwrap();
    assert_eq!(editor.report().formula_at(&place).unwrap().text, "Color(243, 247, 247)");
}

#[test]
fn a_font_is_replaced_throughout_except_where_it_is_locked() {
    let mut editor = styled();
    let (old, uses) = fonts_used(editor.whole()).remove(0);
    editor.change("", |report| report.details.sections[0].objects[0].lock_format = true).unwrap();
    editor.replace_font(&old, "Georgia").unwrap();
    assert_eq!(fonts_used(editor.whole()), [("Georgia".to_owned(), uses - 1), (old, 1)]);
}

#[test]
fn a_theme_from_the_repository_brings_its_colours_styles_fonts_and_logo() {
    let picture = |byte: u8| Picture(vec![byte].into());
    let mut company = styled();
    company.replace_color(company.report().theme.color("Accent").unwrap(), RED).unwrap();
    company
        .add_font(OwnFont { name: "House".into(), style: FontStyle::Regular, file: picture(1) })
        .unwrap();
    company.set_style_property("Detail", Property::Font, &"House".into()).unwrap();
    company.set_logo("new.png", picture(2)).unwrap();
    let piece = Piece::of(company.report(), &SharedPart::Theme).unwrap();
    let piece = Piece::from_json(&serde_json::to_vec(&piece).unwrap()).unwrap();

    let mut editor = listing();
    editor.insert_picture("old.png", picture(3), (10, 10)).unwrap();
    editor.make_styles().unwrap();
    let item =
        beryl_folders::Item { kind: ItemKind::Theme, ..super::repository::item("Company", 1) };
    editor.insert_shared(&item, &piece, None).unwrap();
    let report = editor.report();
    assert_eq!(section(&editor, AreaKind::PageHeader).format.background, Some(RED));
    assert!(with_style(report, "Detail").iter().all(|it| it.format.font == "House"));
    assert_eq!((report.fonts.len(), &report.pictures["old.png"]), (1, &picture(2)));

    let refusal = editor.replace_color(RED, Color(0, 0, 9)).unwrap_err();
    assert_eq!(refusal.0, "The theme is linked to the repository. Disconnect it to change it.");
}
