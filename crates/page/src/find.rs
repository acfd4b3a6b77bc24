//! Finds a text among a page's runs.

use beryl_model::{Rect, Twips};

use crate::line_end::{HYPHEN, SOFT_HYPHEN};
use crate::{GlyphRun, LineEnd, Page};

/// In lower case, and with any blank as a space.
fn folded(letter: char) -> impl Iterator<Item = char> {
    if letter.is_whitespace() { ' ' } else { letter }.to_lowercase()
}

impl Page {
    /// Where a text prints, in any letter case, in the order of drawing. It may run on over lines;
    /// the place is then that of its part on the first.
    pub fn find(&self, text: &str) -> Vec<Rect> {
        let wanted: Vec<char> = text
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .chars()
            .filter(|letter| *letter != SOFT_HYPHEN)
            .flat_map(folded)
            .collect();
        // Each letter of the page, with its run and its bytes there.
        let mut letters = Vec::new();
        let mut places = Vec::<(&GlyphRun, usize, usize)>::new();
        // The printing whose last run was broken off with no space after it.
        let mut broken = None;
        for (origin, run) in self.own_runs() {
            let touches = |last: &GlyphRun| {
                last.at.y == run.at.y && (run.at.x - last.at.x - last.width).abs().0 <= 2
            };
            let is_apart = places.last().is_some_and(|(last, ..)| !touches(last));
            let gap = (is_apart && broken != Some(origin)).then_some((0, 0, ' '));
            broken = (run.end != LineEnd::Apart).then_some(origin);
            let text = self.text_of(run);
            let unhyphenated = text.strip_suffix(HYPHEN).filter(|_| run.end == LineEnd::Hyphenated);
            let own = unhyphenated
                .unwrap_or(text)
                .char_indices()
                .map(|(at, letter)| (at, at + letter.len_utf8(), letter));
            for (start, end, letter) in gap.into_iter().chain(own) {
                for letter in folded(letter) {
                    if letter != ' ' || letters.last() != Some(&' ') {
                        letters.push(letter);
                        places.push((run, start, end));
                    }
                }
            }
        }
        let mut found = Vec::new();
        let mut at = 0;
        while !wanted.is_empty() && at + wanted.len() <= letters.len() {
            if letters[at..].starts_with(&wanted) {
                let line = places[at].0.at.y;
                let on_line =
                    places[at..at + wanted.len()].iter().take_while(|(run, ..)| run.at.y == line);
                found.extend(
                    on_line
                        .map(|&(run, start, end)| self.span(run, start, end))
                        .reduce(Rect::union),
                );
                at += wanted.len();
            } else {
                at += 1;
            }
        }
        found
    }

    /// Shaped text is marked as a whole run, since its letters join and may go from the right.
    fn span(&self, run: &GlyphRun, start: usize, end: usize) -> Rect {
        let text = self.text_of(run);
        let face = self.face_of(run);
        if run.shaped.is_some() {
            return run.bounds();
        }
        let across = |end: usize| {
            Twips(
                (face.measure(&text[..end]) * i64::from(run.width.0) / face.measure(text).max(1))
                    as i32,
            )
        };
        Rect { left: run.at.x + across(start), width: across(end) - across(start), ..run.bounds() }
    }
}
