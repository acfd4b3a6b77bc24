//! Italian: `centoquarantadue`.

use super::{Leading, then, word};

const UNITS: &str = "zero uno due tre quattro cinque sei sette otto nove dieci undici dodici \
                     tredici quattordici quindici sedici diciassette diciotto diciannove";
const TENS: &str = "venti trenta quaranta cinquanta sessanta settanta ottanta novanta";
const MILLIONS: &str =
    "milione miliardo bilione biliardo trilione triliardo quadrilione quadriliardo";

pub(super) fn spell(number: u128) -> String {
    if number < 1_000_000 {
        let words = joined(number);
        let start = words.strip_suffix("tre").filter(|start| !start.is_empty());
        return start.map_or(words.clone(), |start| format!("{start}tré"));
    }
    let Leading { power, count, rest } = Leading::of(number, 1000);
    let noun = word(MILLIONS, power - 2);
    let words = match count {
        1 => format!("un {noun}"),
        _ => format!("{} {}i", spell(count), without_vowel(noun)),
    };
    let is_last = rest < 1_000_000 || Leading::of(rest, 1000).rest == 0;
    then(words, if is_last { " e " } else { ", " }, rest, spell)
}

/// Below a million, as one word that has no accent yet.
fn joined(number: u128) -> String {
    match number {
        0..20 => word(UNITS, number).to_owned(),
        20..100 => {
            let tens = word(TENS, number / 10 - 2);
            let tens = if matches!(number % 10, 1 | 8) { without_vowel(tens) } else { tens };
            then(tens.to_owned(), "", number % 10, joined)
        }
        100..1000 => {
            let count = if number < 200 { "" } else { word(UNITS, number / 100) };
            let hundred = if matches!(number % 100, 8 | 80..90) { "cent" } else { "cento" };
            then(format!("{count}{hundred}"), "", number % 100, joined)
        }
        1000..2000 => then("mille".to_owned(), "", number % 1000, joined),
        _ => then(joined(number / 1000) + "mila", "", number % 1000, joined),
    }
}

fn without_vowel(word: &str) -> &str {
    &word[..word.len().saturating_sub(1)]
}
