//! Breaks text into lines, by the Unicode rules, without drawing it.

use std::ops::Range;

use beryl_model::Twips;
use unicode_linebreak::{BreakOpportunity, linebreaks};

use crate::line_end::{HYPHEN, after_soft_hyphen};
use crate::{Font, LineEnd};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Bytes of the text, without the spaces and the line end that follow.
    pub range: Range<usize>,
    /// With its hyphen, if it has one.
    pub width: Twips,
    /// A paragraph's last line is not stretched when it is justified.
    pub ends_paragraph: bool,
    pub end: LineEnd,
}

pub(crate) fn trim_end(text: &str) -> &str {
    text.trim_end_matches(|letter: char| {
        letter.is_whitespace() && !matches!(letter, '\u{a0}' | '\u{202f}')
    })
}

impl Font {
    /// Replaces `lines` with the text's. There is always one; a word too long for a line is broken
    /// between letters.
    #[inline]
    pub fn wrap(&self, text: &str, width: Twips, lines: &mut Vec<Line>) {
        lines.clear();
        let whole = text.trim_end_matches(' ');
        match self
            .face
            .plain_width(whole)
            .map(|units| self.scale(units))
            .filter(|whole| *whole <= width)
        {
            Some(width) => lines.push(Line {
                range: 0..whole.len(),
                width,
                ends_paragraph: true,
                end: LineEnd::Apart,
            }),
            None => self.break_lines(text, width, lines),
        }
    }

    fn break_lines(&self, text: &str, width: Twips, lines: &mut Vec<Line>) {
        let mut end_line = |start: usize, end: usize, ends_paragraph: bool| {
            let line = trim_end(&text[start..end]);
            let range = start..start + line.len();
            let has_room = || self.width(&LineEnd::Hyphenated.printed(line)) <= width;
            let end = LineEnd::at(text, range.end, has_room);
            lines.push(Line { range, width: self.width(&end.printed(line)), ends_paragraph, end });
        };
        let overflows = |units: i64| self.scale(units) > width;
        // The line so far is `start..at`, and `used` wide with its trailing spaces.
        let mut start = 0;
        let mut at = 0;
        let mut used = 0;
        for (end, opportunity) in linebreaks(text) {
            let word = trim_end(&text[at..end]);
            let units = self.face.measure(word);
            let hyphen = after_soft_hyphen(text, end)
                .map_or(0, |rest| self.face.measure(HYPHEN).min(self.face.measure(rest)));
            if at > start && !word.is_empty() && overflows(used + units + hyphen) {
                end_line(start, at, false);
                (start, used) = (at, 0);
            }
            if overflows(units) {
                for (cluster, units) in self.clusters(word) {
                    if at + cluster > start && units > 0 && overflows(used + units) {
                        end_line(start, at + cluster, false);
                        (start, used) = (at + cluster, 0);
                    }
                    used += units;
                }
            } else {
                used += units;
            }
            if opportunity == BreakOpportunity::Mandatory {
                end_line(start, end, true);
                (start, used) = (end, 0);
            } else {
                used += self.face.measure(&text[at + word.len()..end]);
            }
            at = end;
        }
        if text.is_empty() {
            end_line(0, 0, true);
        }
    }

    /// The offset and width of each part of a word that must stay whole, such as a letter with its
    /// accents.
    pub(crate) fn clusters(&self, word: &str) -> Vec<(usize, i64)> {
        let is_plain = self.face.plain_width(word).is_some();
        if is_plain || crate::shape::printable(word).len() != word.len() {
            let measure = |(at, letter): (usize, char)| {
                (at, self.face.measure(&word[at..at + letter.len_utf8()]))
            };
            return word.char_indices().map(measure).collect();
        }
        let mut glyphs = self.face.shape(word).glyphs.clone();
        glyphs.sort_by_key(|glyph| glyph.cluster);
        let clusters = glyphs.chunk_by(|a, b| a.cluster == b.cluster);
        clusters
            .map(|all| {
                (all[0].cluster as usize, all.iter().map(|glyph| i64::from(glyph.advance)).sum())
            })
            .collect()
    }
}
