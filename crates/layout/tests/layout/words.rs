//! Breaks inside what looks like one word: at soft hyphens, and between the words of Thai.

use beryl_model::*;
use beryl_page::Page;

use crate::text::{page, placed, plain, text};

/// In Courier, of which each letter is 120 twips wide. `~` stands for a soft hyphen.
fn courier(runs: Vec<Run>, letters: i32, align: Align) -> Page {
    let mut case = text(runs, |format| {
        format.font = "Courier New".to_owned();
        format.size = 10.0;
        format.align = align;
    });
    case.detail().bounds.width = Twips(120 * letters + 2);
    page(&case)
}

/// The same words as plain text, and as text with a style.
fn plain_and_rich(words: &str) -> [Vec<Run>; 2] {
    let words = plain(&words.replace('~', "\u{ad}"));
    let red = Styling { color: Some(Color(200, 0, 0)), ..Styling::default() };
    [vec![words.clone()], vec![Run::Style(red), words]]
}

fn lines(page: &Page) -> Vec<String> {
    let runs: Vec<_> = page.runs().map(|(_, run)| run).collect();
    let lines = runs.chunk_by(|a, b| a.at.y == b.at.y);
    lines.map(|line| line.iter().map(|run| page.text_of(run)).collect()).collect()
}

#[test]
fn a_soft_hyphen_prints_only_at_a_break_and_only_within_the_line() {
    for (words, letters, expected) in [
        ("Do~nau~dampf~schiff", 20, &["Donaudampfschiff"][..]),
        ("Do~nau~dampf~schiff", 11, &["Donaudampf-", "schiff"]),
        ("Do~nau~dampf~schiff", 10, &["Donau-", "dampf-", "schiff"]),
        ("an Do~nau", 5, &["an", "Donau"]),
        ("an Do~nau", 6, &["an Do-", "nau"]),
        ("dampf~schiff", 5, &["dampf", "schif", "f"]),
        ("one~ two~\nsix~", 4, &["one", "two", "six"]),
    ] {
        for runs in plain_and_rich(words) {
            assert_eq!(
                lines(&courier(runs, letters, Align::Left)),
                expected,
                "{words} in {letters}"
            );
        }
    }
}

#[test]
fn the_hyphen_ends_at_the_edge_of_justified_and_right_aligned_text() {
    for align in [Align::Justified, Align::Right] {
        for runs in plain_and_rich("an die Do~naustadt") {
            let page = courier(runs, 12, align);
            let runs = placed(&page);
            let (_, _, right) = runs.iter().find(|run| run.0.ends_with("Do-")).unwrap();
            assert!((1440..=1443).contains(right), "{runs:?}");
        }
    }
}

#[test]
fn find_sees_a_hyphenated_word_whole_and_keeps_a_real_hyphen() {
    for runs in plain_and_rich("Do~nau~dampf well-known") {
        let page = courier(runs, 7, Align::Justified);
        assert_eq!(lines(&page), ["Donau-", "dampf", "well-", "known"]);
        let counts = ["donaudampf", "Do\u{ad}nau", "dampf well-known", "nau-", "wellknown"]
            .map(|text| page.find(text).len());
        assert_eq!(counts, [1, 1, 1, 0, 0]);
    }
}

#[test]
fn thai_breaks_between_words_and_is_found_across_the_break() {
    // "The children went to school and study the language of the country."
    let words = ["เด็กๆ", "ไป", "โรงเรียน", "และ", "ศึกษา", "ภาษา", "ของ", "ประเทศ"];
    let starts: Vec<String> = (0..words.len()).map(|first| words[first..].concat()).collect();
    for width in (900..2600).step_by(130) {
        let mut case = text(vec![plain(&starts[0])], |_| {});
        case.detail().bounds.width = Twips(width);
        let page = page(&case);
        let lines = lines(&page);
        assert!(lines.len() > 1);
        for first in 0..lines.len() {
            // A school is a "building" for "learning", which a dictionary may list apart.
            let rest = lines[first..].concat();
            assert!(starts.contains(&rest) || rest.starts_with("เรียน"), "{lines:?}");
        }
        assert_eq!(page.find(&starts[0]).len(), 1);
    }
}
