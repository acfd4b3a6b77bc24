//! The warnings of `barriers`.

use super::*;

fn warnings(section: Section) -> Vec<String> {
    let report = Report { details: Area { sections: vec![section] }, ..Report::default() };
    barriers(&report).into_iter().map(|problem| problem.message).collect()
}

fn holding(objects: Vec<(Content, Format)>) -> Section {
    let object =
        |(content, format)| Object { format, ..Object::new(content, Rect::new(0, 0, 900, 300)) };
    Section { objects: objects.into_iter().map(object).collect(), ..Section::new(Twips(300)) }
}

/// On white, #767676 is the lightest grey that passes WCAG's 4.5 to 1, and #949494 the lightest
/// that passes 3 to 1.
#[test]
fn text_needs_the_contrast_of_its_size_against_what_lies_under_it() {
    let text = |level, size| {
        (
            Content::text("Hi"),
            Format { color: Color(level, level, level), size, ..Format::default() },
        )
    };
    let counts = [(0x76, 10.0), (0x77, 10.0), (0x94, 18.0), (0x95, 18.0)]
        .map(|(level, size)| warnings(holding(vec![text(level, size)])).len());
    assert_eq!(counts, [0, 1, 0, 1]);
    let black = || (Content::Box, Format { background: Some(Color::BLACK), ..Format::default() });
    assert_eq!(warnings(holding(vec![black(), text(0xff, 10.0)])), [""; 0]);
    assert_eq!(
        warnings(holding(vec![black(), text(0, 10.0)])),
        ["The text, #000000 on #000000, has a contrast of 1 to 1."]
    );
}

#[test]
fn a_picture_needs_words_unless_it_is_decorative() {
    let plain = Format::default;
    let formats = [
        plain(),
        Format { alt_text: "A logo".into(), ..plain() },
        Format { decorative: true, ..plain() },
    ];
    assert_eq!(
        formats.map(|format| warnings(holding(vec![(Content::Picture("a".into()), format)])).len()),
        [1, 0, 0]
    );
}
