//! Spanish: `ciento cuarenta y dos`.

use super::{Leading, then, word};

const UNITS: &str = "cero uno dos tres cuatro cinco seis siete ocho nueve diez once doce trece \
                     catorce quince dieciséis diecisiete dieciocho diecinueve veinte veintiuno \
                     veintidós veintitrés veinticuatro veinticinco veintiséis veintisiete \
                     veintiocho veintinueve";
const TENS: &str = "treinta cuarenta cincuenta sesenta setenta ochenta noventa";
const HUNDREDS: &str = "ciento doscientos trescientos cuatrocientos quinientos seiscientos \
                        setecientos ochocientos novecientos";
const MILLIONS: &str = "mill bill trill cuatrill";

pub(super) fn spell(number: u128) -> String {
    match number {
        0..30 => word(UNITS, number).to_owned(),
        30..100 => then(word(TENS, number / 10 - 3).to_owned(), " y ", number % 10, spell),
        100 => "cien".to_owned(),
        101..1000 => then(word(HUNDREDS, number / 100 - 1).to_owned(), " ", number % 100, spell),
        1000..2000 => then("mil".to_owned(), " ", number % 1000, spell),
        2000..1_000_000 => then(counting(number / 1000) + " mil", " ", number % 1000, spell),
        _ => {
            let Leading { power, count, rest } = Leading::of(number, 1_000_000);
            let ending = if count == 1 { "ón" } else { "ones" };
            let words = format!("{} {}{ending}", counting(count), word(MILLIONS, power - 1));
            then(words, " ", rest, spell)
        }
    }
}

/// Before another word, `uno` is cut short.
fn counting(number: u128) -> String {
    spell(number).replace("veintiuno", "veintiún").replace("uno", "un")
}
