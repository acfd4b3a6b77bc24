//! Portuguese: `cento e quarenta e dois`. Brazil has its own teens, and a name for each power of a
//! thousand.

use super::{Leading, then, word};

const UNITS: &str = "zero um dois três quatro cinco seis sete oito nove dez onze doze treze catorze \
                     quinze dezasseis dezassete dezoito dezanove";
const TENS: &str = "vinte trinta quarenta cinquenta sessenta setenta oitenta noventa";
const HUNDREDS: &str = "cento duzentos trezentos quatrocentos quinhentos seiscentos setecentos \
                        oitocentos novecentos";
const MILLIONS: &str = "milh bili trili quatrili";
const MILLIONS_IN_BRAZIL: &str = "milh bilh trilh quatrilh quintilh sextilh septilh octilh";

pub(super) fn spell(number: u128, is_brazilian: bool) -> String {
    let spell = |number| spell(number, is_brazilian);
    let large = |count, stem: &str, rest| {
        let ending = if count == 1 { "ão" } else { "ões" };
        then(format!("{} {stem}{ending}", spell(count)), joint(rest), rest, spell)
    };
    match number {
        16 | 17 | 19 if is_brazilian => word(UNITS, number).replace("deza", "deze"),
        0..20 => word(UNITS, number).to_owned(),
        20..100 => then(word(TENS, number / 10 - 2).to_owned(), " e ", number % 10, spell),
        100 => "cem".to_owned(),
        101..1000 => then(word(HUNDREDS, number / 100 - 1).to_owned(), " e ", number % 100, spell),
        1000..1_000_000 => {
            let words = match number / 1000 {
                1 => "mil".to_owned(),
                count => spell(count) + " mil",
            };
            then(words, joint(number % 1000), number % 1000, spell)
        }
        _ if is_brazilian => {
            let Leading { power, count, rest } = Leading::of(number, 1000);
            large(count, word(MILLIONS_IN_BRAZIL, power - 2), rest)
        }
        _ => {
            let Leading { power, count, rest } = Leading::of(number, 1_000_000);
            large(count, word(MILLIONS, power - 1), rest)
        }
    }
}

/// `E` comes before the last group of three digits, if that is below a hundred or whole hundreds.
fn joint(rest: u128) -> &'static str {
    let Leading { count, rest, .. } = Leading::of(rest.max(1), 1000);
    if rest == 0 && (count < 100 || count.is_multiple_of(100)) { " e " } else { " " }
}
