//! French, in the traditional spelling: `cent quarante-deux`. Belgium and Switzerland have tens of
//! their own.

use super::{Leading, then, word};

const UNITS: &str = "zéro un deux trois quatre cinq six sept huit neuf dix onze douze treize \
                     quatorze quinze seize dix-sept dix-huit dix-neuf";
const TENS: &str = "vingt trente quarante cinquante soixante septante huitante nonante";
const MILLIONS: &str =
    "million milliard billion billiard trillion trilliard quadrillion quadrilliard";

pub(super) fn spell(number: u128, locale: &str) -> String {
    let spell = |number| spell(number, locale);
    let is_swiss = locale == "fr_CH";
    let has_own_tens = is_swiss || locale == "fr_BE";
    let after_tens = |tens: &str, rest| {
        then(tens.to_owned(), if rest % 10 == 1 { " et " } else { "-" }, rest, spell)
    };
    match number {
        0..20 => word(UNITS, number).to_owned(),
        70..80 if !has_own_tens => after_tens("soixante", number - 60),
        80 if !is_swiss => "quatre-vingts".to_owned(),
        81..90 if !is_swiss => format!("quatre-vingt-{}", spell(number - 80)),
        90..100 if !has_own_tens => format!("quatre-vingt-{}", spell(number - 80)),
        20..100 => after_tens(word(TENS, number / 10 - 2), number % 10),
        100..200 => then("cent".to_owned(), " ", number % 100, spell),
        200..1000 if number.is_multiple_of(100) => spell(number / 100) + " cents",
        200..1000 => then(spell(number / 100) + " cent", " ", number % 100, spell),
        1000..2000 => then("mille".to_owned(), " ", number % 1000, spell),
        2000..1_000_000 => {
            // `Mille` is no noun, so `vingts` and `cents` lose their plural before it.
            let count = spell(number / 1000).replace("vingts", "vingt").replace("cents", "cent");
            then(count + " mille", " ", number % 1000, spell)
        }
        _ => {
            let Leading { power, count, rest } = Leading::of(number, 1000);
            let plural = if count > 1 { "s" } else { "" };
            let words = format!("{} {}{plural}", spell(count), word(MILLIONS, power - 2));
            then(words, " ", rest, spell)
        }
    }
}
