//! Mixed styles, paragraphs, markup, and the world's scripts.

use beryl_model::*;
use beryl_page::{Family, Mark, Page};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::case::*;

/// One growing text object, 4,000 twips wide.
pub fn text(runs: Vec<Run>, change: impl FnOnce(&mut Format)) -> Case {
    let mut case = Case::new("n,blank,g\n1234.5,,A\n", 60);
    case.detail().content = Content::Text(runs);
    case.detail().format.can_grow = true;
    change(&mut case.detail().format);
    case
}

pub fn plain(words: &str) -> Run {
    Run::Text(words.to_owned())
}

pub fn page(case: &Case) -> Page {
    let (mut pages, problems) = case.run();
    assert_eq!(problems, [""; 0]);
    pages.remove(0)
}

/// Each run's text, and its left and right ends from the margin.
pub fn placed(page: &Page) -> Vec<(&str, i32, i32)> {
    page.runs()
        .map(|(_, run)| (page.text_of(run), run.at.x.0 - 720, (run.at.x + run.width).0 - 720))
        .collect()
}

/// The text with `*` after bold runs and `/` after italic ones, and `|` between lines.
fn marked(markup: Markup, source: &str) -> String {
    let mut case = text(Vec::new(), |format| format.markup = markup);
    case.report.properties.comments = source.to_owned();
    case.detail().content = Content::Field(FieldRef::Special(Special::ReportComments));
    let page = case.run().0.remove(0);
    let mut baseline = None;
    let mut out = String::new();
    for (_, run) in page.runs() {
        let face = page.face_of(run).id;
        let is_new = baseline.replace(run.at.y).is_some_and(|above| above != run.at.y);
        out.extend(
            [("|", is_new), (page.text_of(run), true), ("*", face.bold), ("/", face.italic)]
                .into_iter()
                .filter(|part| part.1)
                .map(|part| part.0),
        );
    }
    out
}

#[test]
fn styles_change_within_a_line_and_share_its_baseline() {
    let big = Styling {
        size: Some(20.0),
        bold: Some(true),
        color: Some(Color(9, 9, 9)),
        ..Styling::default()
    };
    let page = page(&text(
        vec![
            plain("1"),
            Run::Style(big),
            plain("2"),
            Run::Style(Styling::default()),
            plain("3\n4"),
        ],
        |_| {},
    ));
    // Arial's digits are 0.556 em wide, and its lines 1.15 em high.
    assert_eq!(placed(&page), [("1", 0, 111), ("2", 111, 333), ("3", 333, 444), ("4", 0, 111)]);
    let baselines: Vec<_> = page.runs().map(|(_, run)| run.at.y.0).collect();
    assert!(
        baselines[0] == baselines[1]
            && baselines[1] == baselines[2]
            && baselines[3] - baselines[0] > LINE
    );
    assert_eq!(page.runs().map(|(_, run)| run.color.0).collect::<Vec<_>>(), [0, 9, 0, 0]);
}

#[test]
fn each_embedded_field_can_have_its_own_format() {
    let money = Format { symbol: "£".into(), ..Format::default() };
    let field = || Run::Field("{t.n}".parse().unwrap());
    assert_eq!(
        text(vec![Run::Format(money.into()), field(), plain(" or "), field()], |_| {}).pages(),
        ["£1,234.50 or 1,235"]
    );
}

#[test]
fn tab_stops_align_each_way() {
    let page = page(&text(vec![plain("1\t22\t33\t4.4\t5")], |format| {
        format.tab_stops = "30, 60 center, 100 decimal, 150 right".into()
    }));
    assert_eq!(
        placed(&page),
        [
            ("1", 0, 111),
            ("22", 600, 822),
            ("33", 1089, 1311),
            ("4.4", 1889, 2167),
            ("5", 2889, 3000)
        ]
    );
}

#[test]
fn indents_hang_and_justified_lines_reach_the_end() {
    let page = page(&text(vec![plain(&"word ".repeat(20))], |format| {
        (format.first_indent, format.start_indent, format.end_indent, format.align) =
            (Twips(100), Twips(500), Twips(1000), Align::Justified);
    }));
    let runs: Vec<_> = page.runs().map(|(_, run)| run).collect();
    let lines: Vec<_> = runs
        .chunk_by(|a, b| a.at.y == b.at.y)
        .map(|line| (line[0].at.x.0 - 720, line[line.len() - 1]))
        .collect();
    assert_eq!(lines.iter().map(|line| line.0).collect::<Vec<_>>(), [100, 500, 500, 500]);
    assert!(lines[..3].iter().all(|(_, last)| ((last.at.x + last.width).0 - 3720).abs() < 10));
}

#[test]
fn blank_lines_of_fields_close_up_but_typed_ones_stay() {
    let runs =
        || vec![plain("Ann\n"), Run::Field("{t.blank}".parse().unwrap()), plain("\nLima\n\nPeru")];
    let lines = |on| {
        page(&text(runs(), |format| format.suppress_blank_lines = on))
            .runs()
            .map(|(_, run)| (run.at.y.0 - 720) / LINE)
            .collect::<Vec<_>>()
    };
    assert_eq!((lines(false), lines(true)), (vec![0, 2, 4], vec![0, 1, 3]));
}

#[test]
fn the_space_after_a_blank_field_closes_up_too() {
    let blank = || Run::Field("{t.blank}".parse().unwrap());
    let runs = vec![plain("Berlin "), blank(), plain(" "), blank(), plain("12209")];
    let page = page(&text(runs, |format| format.suppress_blank_lines = true));
    assert_eq!(page.runs().map(|(_, run)| page.text_of(run)).collect::<Vec<_>>(), ["Berlin 12209"]);
}

#[test]
fn text_shrinks_only_as_far_as_it_must_and_to_no_less_than_half() {
    // At 10 points a digit of Arial is 111.2 twips wide, and a line 230 high.
    let printed = |words: &str, width: i32, height: i32| {
        let mut case = text(vec![plain(words)], |format| {
            (format.shrink_to_fit, format.can_grow) = (true, false)
        });
        case.detail().bounds = Rect::new(0, 0, width, height);
        let page = page(&case);
        (page.runs().next().unwrap().1.size.0, page.lines().join("|"))
    };
    assert_eq!(printed("0123456789", 1120, 240), (200, "0123456789".into()));
    assert_eq!(printed("0123456789", 900, 240), (160, "0123456789".into()));
    assert_eq!(printed("1\n2\n3", 900, 560), (160, "1|2|3".into()));
    assert_eq!(printed("1\n2\n3", 900, 240), (100, "1|2".into()));
}

#[test]
fn turned_text_is_set_along_the_objects_height() {
    let mut case = text(vec![plain("one two three")], |format| format.rotation = 90);
    case.detail().bounds = Rect::new(0, 0, 240, 2000);
    let page = page(&case);
    assert_eq!(page.lines(), ["one two three"]);
    assert!(
        matches!(page.items[0].mark, Mark::Turn(centre, 90) if (centre.x.0, centre.y.0) == (840, 1720))
    );
}

#[test]
fn a_number_in_styled_text_never_loses_a_digit() {
    let bold = Run::Style(Styling { bold: Some(true), ..Styling::default() });
    let mut case =
        text(vec![bold, Run::Field("{t.n}".parse().unwrap())], |format| format.decimals = 2);
    case.detail().bounds.width = Twips(500);
    assert_eq!(case.pages_and_problem().0, ["###"]);
}

#[test]
fn html_keeps_its_text_and_emphasis_and_nothing_else() {
    let html = "<p>A <B>bold</b>  &amp; <span \
         style='font-style:italic'>caf&eacute;</span></p><script>alert(1)</script><!-- <b> \
         --><ol><li>1 < 2<li>&#8364;<br>x</ol><img src=x onerror=y>";
    assert_eq!(marked(Markup::Html, html), "A bold* & café/|1. 1 < 2|2. €|x");
}

#[test]
fn rtf_keeps_its_text_and_emphasis_and_nothing_else() {
    let rtf = concat!(
        r"{\rtf1\ansi{\fonttbl{\f0 Arial;}}{\colortbl;\red255\green0\blue0;}{\*\generator X;}",
        r"\f0 A {\b bold} \i caf\'e9\i0\par \cf1\u8364? \{x\}\par}"
    );
    assert_eq!(marked(Markup::Rtf, rtf), "A bold* café/|€ {x}");
    assert_eq!(marked(Markup::Rtf, "not {RTF}"), "not {RTF}");
}

#[test]
fn each_script_finds_a_face_that_has_it() {
    use Family::*;
    for (words, families) in [
        ("A مرحبا", &[Arimo, Arabic][..]),
        ("हिन्दी 1", &[Devanagari, Arimo]),
        ("বাংলা। 1", &[Bengali, Arimo]),
        ("தமிழ்", &[Tamil]),
        ("ok ✓ ✔", &[Arimo, Symbols, Arimo, Emoji]),
        ("น้ำ", &[Thai]),
        ("中文", &[Chinese]),
        ("東京です", &[Japanese]),
        ("한국", &[Korean]),
        ("ok 👍", &[Arimo, Emoji]),
    ] {
        let page = page(&text(vec![plain(words)], |_| {}));
        assert_eq!(
            page.runs().map(|(_, run)| page.face_of(run).id.family).collect::<Vec<_>>(),
            families,
            "{words}"
        );
    }
    assert!(text(vec![plain("ᚠ")], |_| {}).pages_and_problem().1.contains("U+16A0"));
}

#[test]
fn right_to_left_text_breaks_in_reading_order_from_the_right_edge() {
    let mut case = text(vec![plain("אחת שתיים 123 שלוש ארבע חמש")], |_| {});
    case.detail().bounds.width = Twips(1500);
    let page = page(&case);
    let runs = placed(&page);
    assert_eq!(
        runs.iter().map(|run| run.0.trim()).collect::<Vec<_>>(),
        ["אחת שתיים", "123", "שלוש ארבע חמש"]
    );
    assert!(runs[0].2 == 1500 && runs[1].2 == runs[0].1 && runs[2].2 == 1500, "{runs:?}");
}

#[test]
fn a_reports_own_font_prints_and_a_damaged_one_is_a_warning() {
    let file = std::fs::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../public/vendor/fonts/Cousine-Bold.ttf"
    ))
    .unwrap();
    assert_eq!(beryl_page::describe_font(&file), Ok(("Cousine".to_owned(), FontStyle::Bold)));
    let mut case = text(vec![plain("iiii")], |format| format.font = "House".into());
    case.report.fonts = vec![OwnFont {
        name: "house".into(),
        style: FontStyle::Bold,
        file: Picture(file.clone().into()),
    }];
    // Courier's letters are 0.6 em wide.
    assert_eq!(placed(&page(&case)), [("iiii", 0, 480)]);
    case.report.fonts[0].file = Picture(file[..100].into());
    assert!(case.run().1[0].contains("“house” cannot be used"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn wrapping_keeps_every_letter_in_order(
        words in "[a-c1 \t\nאבمر(\u{301}น้ำเ]{0,60}",
        width in 0..3000,
        indent in 0..900,
        justified: bool
    ) {
        let mut case = text(vec![plain(&words)], |format| {
            format.start_indent = Twips(indent);
            format.align = if justified { Align::Justified } else { Align::Default };
        });
        case.detail().bounds.width = Twips(width);
        let letters = |text: &str| text.replace(|letter: char| letter.is_whitespace() || letter == '\u{200f}', "");
        let printed: String = case.run().0.iter()
            .flat_map(|page| page.runs().map(|(_, run)| page.text_of(run).to_owned()))
            .collect();
        prop_assert_eq!(letters(&printed), letters(&words));
    }

    #[test]
    fn any_markup_ends_without_inventing_text(
        source in r#"(<|>|/|b|li|h1|font| size=| style=|'|é|&|#|;|\{|\}|\\|u|-|9|par|fs| ){0,40}"#
    ) {
        for (markup, source) in [(Markup::Html, source.clone()), (Markup::Rtf, format!("{{\\rtf1 {source}"))] {
            prop_assert!(!marked(markup, &source).contains('q'));
        }
    }
}

#[test]
fn markup_with_huge_letters_and_pictures_still_comes_to_an_end() {
    let html = "<p style='font-size:99999pt'>ab<img src=x height=99999></p>".repeat(3);
    let mut case = text(Vec::new(), |format| format.markup = Markup::Html);
    (case.report.properties.comments, case.report.page.height) = (html, Twips(6000));
    case.detail().content = Content::Field(FieldRef::Special(Special::ReportComments));
    let (pages, problems) = case.run();
    assert_eq!(texts(&pages), ["a", "b", "a", "b", "a", "b"]);
    assert!(problems.iter().any(|problem| problem.contains("taller than a page")));
}
