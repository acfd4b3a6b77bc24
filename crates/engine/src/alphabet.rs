//! The letters that a language sorts in places of its own, such as Swedish `å` after `z`.
//!
//! Text is respelt so that the root order gives the language's. The collator's own tables would add
//! a megabyte.

use icu_normalizer::DecomposingNormalizerBorrowed;

/// A letter, and the language's own that come just after it. Those joined by `=` differ only as
/// accents do.
type Additions = &'static [(char, &'static str)];

#[derive(Default)]
pub(crate) struct Alphabet {
    /// Each letter's decomposed spelling and the respelling, the longest first.
    letters: Vec<(String, String)>,
}

fn additions(language: &str) -> Additions {
    match language {
        "cs" => &[('c', "č"), ('h', "ch"), ('r', "ř"), ('s', "š"), ('z', "ž")],
        "da" | "nb" => &[('y', "y=ü"), ('z', "æ=ä ø=ö å=aa")],
        "es" => &[('n', "ñ")],
        "sv" => &[('y', "y=ü"), ('z', "å ä=æ=ę ö=ø=ô")],
        "fi" => &[('y', "y=ü"), ('z', "å ä=æ ö=ø")],
        "pl" => &[
            ('a', "ą"),
            ('c', "ć"),
            ('e', "ę"),
            ('l', "ł"),
            ('n', "ń"),
            ('o', "ó"),
            ('s', "ś"),
            ('z', "ź ż"),
        ],
        "ro" => &[('a', "ă â"), ('i', "î"), ('s', "ș=ş"), ('t', "ț=ţ")],
        "tr" => &[('c', "ç"), ('g', "ğ"), ('h', "ı"), ('o', "ö"), ('s', "ş"), ('u', "ü")],
        "uk" => &[('г', "ґ"), ('і', "ї")],
        "vi" => &[('a', "ă â"), ('d', "đ"), ('e', "ê"), ('o', "ô ơ"), ('u', "ư")],
        _ => &[],
    }
}

fn is_accent(letter: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&letter)
}

impl Alphabet {
    /// For a locale's tag, such as `sv_SE`.
    pub fn of(tag: &str) -> Alphabet {
        let mut letters = Vec::new();
        for (before, added) in additions(tag.split('_').next().unwrap_or_default()) {
            for (place, variants) in added.split(' ').enumerate() {
                // U+FFFF sorts after every letter.
                let own = if variants.starts_with(*before) {
                    before.to_string()
                } else {
                    format!("{before}\u{ffff}{place}")
                };
                for (letter, accent) in variants.split('=').zip(["", "\u{308}", "\u{303}"]) {
                    letters.push((
                        DecomposingNormalizerBorrowed::new_nfd().normalize(letter).into_owned(),
                        format!("{own}{accent}"),
                    ));
                }
            }
        }
        letters.sort_by_key(|(letter, _)| std::cmp::Reverse(letter.len()));
        Alphabet { letters }
    }

    /// `None` where the language keeps to the root order.
    pub fn respell(&self, text: &str) -> Option<String> {
        self.letters.first()?;
        let mut rest: Vec<char> =
            DecomposingNormalizerBorrowed::new_nfd().normalize(text).chars().rev().collect();
        let mut out = String::new();
        while let Some(first) = rest.pop() {
            let accents = rest.iter().rev().take_while(|&&letter| is_accent(letter)).count();
            // The letter's second part may be any of the accents that follow, or else the very next
            // letter.
            let found = self.letters.iter().find_map(|(letter, respelt)| {
                let mut parts = letter.chars();
                first.to_lowercase().eq(parts.next()).then_some(())?;
                let Some(second) = parts.next() else { return Some((None, respelt)) };
                let at = rest
                    .iter()
                    .rev()
                    .take(if is_accent(second) { accents } else { 1 })
                    .position(|next| next.to_lowercase().eq([second]))?;
                Some((Some(rest.len() - 1 - at), respelt))
            });
            match found {
                Some((second, respelt)) => {
                    if let Some(at) = second {
                        rest.remove(at);
                    }
                    out += &if first.is_uppercase() {
                        respelt.to_uppercase()
                    } else {
                        respelt.clone()
                    };
                }
                None => out.push(first),
            }
        }
        Some(out)
    }
}
