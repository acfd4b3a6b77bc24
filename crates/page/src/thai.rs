//! Finds the words of Thai, which has no spaces between them, with ICU's dictionary.

use std::fmt;

use icu_provider_blob::BlobDataProvider;
use icu_segmenter::LineSegmenter;

/// The host supplies its file as it does a face's, for [`crate::FaceId::THAI_WORDS`].
pub struct ThaiWords(LineSegmenter);

/// A letter or a mark, and not a digit or the sign of the baht.
fn is_thai(letter: char) -> bool {
    matches!(letter, '\u{e01}'..='\u{e3a}' | '\u{e40}'..='\u{e4e}')
}

#[inline]
pub fn has_thai(text: &str) -> bool {
    !text.is_ascii() && text.contains(is_thai)
}

/// Thai writes some vowels before their consonant, and some as letters after it.
pub(crate) fn is_tied(text: &str, at: usize) -> bool {
    text[..at].ends_with(|letter| ('\u{e40}'..='\u{e44}').contains(&letter))
        || text[at..].starts_with(['\u{e30}', '\u{e32}', '\u{e33}'])
}

impl ThaiWords {
    /// From the file that scripts/thai-words writes.
    // Its own function, so that the worker loads it only when it is needed.
    #[inline(never)]
    pub(crate) fn read(bytes: &[u8]) -> Option<ThaiWords> {
        let data = BlobDataProvider::try_new_from_blob(bytes.into()).ok()?;
        let segmenter =
            LineSegmenter::try_new_dictionary_with_buffer_provider(&data, Default::default());
        segmenter.ok().map(ThaiWords)
    }

    /// The bytes at which one Thai word follows directly on another.
    #[inline(never)]
    pub(crate) fn breaks(&self, text: &str) -> Vec<usize> {
        // The marks of abbreviation and of repetition stay with the word that they are for.
        let begins_word = |letter: char| is_thai(letter) && !matches!(letter, 'ฯ' | 'ๆ');
        let is_between_words = |at: &usize| {
            text[..*at].ends_with(is_thai)
                && text[*at..].starts_with(begins_word)
                && !is_tied(text, *at)
        };
        self.0.as_borrowed().segment_str(text).filter(is_between_words).collect()
    }
}

impl fmt::Debug for ThaiWords {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ThaiWords")
    }
}
