//! German: `einhundertzweiundvierzig`.

use super::{Leading, then, word};

const UNITS: &str = "null eins zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn \
                     vierzehn fünfzehn sechzehn siebzehn achtzehn neunzehn";
const TENS: &str = "zwanzig dreißig vierzig fünfzig sechzig siebzig achtzig neunzig";
const MILLIONS: &str =
    "Million Milliarde Billion Billiarde Trillion Trilliarde Quadrillion Quadrilliarde";

pub(super) fn spell(number: u128) -> String {
    match number {
        0..20 => word(UNITS, number).to_owned(),
        20..100 => match (number % 10, word(TENS, number / 10 - 2)) {
            (0, tens) => tens.to_owned(),
            (units, tens) => format!("{}und{tens}", counting(units, "ein")),
        },
        100..1000 => then(counting(number / 100, "ein") + "hundert", "", number % 100, spell),
        1000..1_000_000 => {
            then(counting(number / 1000, "ein") + "tausend", "", number % 1000, spell)
        }
        _ => {
            let Leading { power, count, rest } = Leading::of(number, 1000);
            let noun = word(MILLIONS, power - 2);
            let noun = match count {
                1 => noun.to_owned(),
                _ => format!("{}en", noun.trim_end_matches('e')),
            };
            then(format!("{} {noun}", counting(count, "eine")), " ", rest, spell)
        }
    }
}

/// Before another word, `eins` takes the form `one`.
fn counting(number: u128, one: &str) -> String {
    let words = spell(number);
    words.strip_suffix("eins").map_or(words.clone(), |start| format!("{start}{one}"))
}
