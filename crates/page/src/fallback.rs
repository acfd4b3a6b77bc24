//! Finds a face for each character that a font lacks.

use std::ops::Range;
use std::sync::Arc;

use unicode_bidi::{BidiClass, bidi_class};

use crate::{Face, FaceId, Family, Font, Fonts};

pub(crate) fn is_right_to_left(letter: char) -> bool {
    letter >= '\u{590}'
        && matches!(
            bidi_class(letter),
            BidiClass::R
                | BidiClass::AL
                | BidiClass::AN
                | BidiClass::RLE
                | BidiClass::RLO
                | BidiClass::RLI
        )
}

fn is_kana(letter: char) -> bool {
    matches!(letter, '\u{3040}'..='\u{30ff}' | '\u{31f0}'..='\u{31ff}' | '\u{ff66}'..='\u{ff9f}')
}

fn is_hangul(letter: char) -> bool {
    matches!(letter, '\u{1100}'..='\u{11ff}' | '\u{3130}'..='\u{318f}' | '\u{ac00}'..='\u{d7ff}')
}

/// The families to try, in order. `han` is the one for the characters that three languages share.
fn candidates(letter: char, han: Family) -> Vec<Family> {
    match letter {
        '\u{600}'..='\u{8ff}' | '\u{fb50}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}' => {
            vec![Family::Arabic]
        }
        '\u{900}'..='\u{97f}' | '\u{a8e0}'..='\u{a8ff}' => vec![Family::Devanagari],
        '\u{980}'..='\u{9ff}' => vec![Family::Bengali],
        '\u{b80}'..='\u{bff}' => vec![Family::Tamil],
        '\u{e00}'..='\u{e7f}' => vec![Family::Thai],
        _ if is_kana(letter) => vec![Family::Japanese],
        _ if is_hangul(letter) => vec![Family::Korean],
        '\u{2e80}'..='\u{9fff}'
        | '\u{f900}'..='\u{faff}'
        | '\u{fe30}'..='\u{fe4f}'
        | '\u{ff00}'..='\u{ffef}'
        | '\u{20000}'..='\u{3ffff}' => {
            vec![han, Family::Chinese, Family::Japanese]
        }
        '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}' => {
            vec![Family::Arimo, Family::Emoji, Family::Symbols]
        }
        _ => vec![Family::Arimo],
    }
}

/// The family whose forms of the shared characters suit a text: by its other letters, or else by a
/// locale's tag.
pub fn han_family(text: &str, locale: &str) -> Family {
    match () {
        () if text.contains(is_kana) => Family::Japanese,
        () if text.contains(is_hangul) || locale.starts_with("ko") => Family::Korean,
        () if locale.starts_with("ja") => Family::Japanese,
        () => Family::Chinese,
    }
}

impl Fonts {
    /// Splits text by the face that prints it. Fails with a face that the host must supply first.
    pub fn cover(
        &self,
        font: &Font,
        text: &str,
        han: Family,
    ) -> Result<Vec<(Range<usize>, Font)>, FaceId> {
        let mut pieces: Vec<(Range<usize>, Font)> = Vec::new();
        for (at, letter) in text.char_indices() {
            let last = pieces.last().map(|(_, last)| &last.face);
            // Marks and joiners belong to the letter before, and spaces and punctuation keep a
            // phrase in one run.
            let joins = matches!(bidi_class(letter), BidiClass::NSM | BidiClass::BN);
            let follows = |last: &&Arc<Face>| {
                joins
                    || !letter.is_alphanumeric()
                        && !matches!(last.id.family, Family::Emoji | Family::Symbols)
                        && last.has(letter)
            };
            let face = match last.filter(follows) {
                Some(last) => last.clone(),
                None if letter.is_control() || font.face.has(letter) => font.face.clone(),
                None => self.stand_in(font, letter, han)?,
            };
            match pieces.last_mut().filter(|(_, last)| Arc::ptr_eq(&last.face, &face)) {
                Some((range, _)) => range.end = at + letter.len_utf8(),
                None => pieces.push((at..at + letter.len_utf8(), Font { face, size: font.size })),
            }
        }
        Ok(pieces)
    }

    /// The font's own face, which prints a box, if no other has the letter.
    fn stand_in(&self, font: &Font, letter: char, han: Family) -> Result<Arc<Face>, FaceId> {
        for family in candidates(letter, han) {
            match self.face(family.face(font.face.id.bold, font.face.id.italic)) {
                Ok(face) if face.has(letter) => {
                    return Ok(match &font.face.fitting {
                        Some(own) if family == Family::Thai && own.fit.is_thai() => {
                            self.fitted(face, own.fit, own.style)
                        }
                        _ => face,
                    });
                }
                Err(wanted) if !self.is_unavailable(wanted) => return Err(wanted),
                _ => {}
            }
        }
        Ok(font.face.clone())
    }
}
