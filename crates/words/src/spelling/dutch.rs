//! Dutch: `honderdtweeënveertig`. Below a million it is one word, as on a cheque.

use super::{Leading, then, word};

const UNITS: &str = "nul een twee drie vier vijf zes zeven acht negen tien elf twaalf dertien \
                     veertien vijftien zestien zeventien achttien negentien";
const TENS: &str = "twintig dertig veertig vijftig zestig zeventig tachtig negentig";
const MILLIONS: &str = "miljoen miljard biljoen biljard triljoen triljard quadriljoen quadriljard";

pub(super) fn spell(number: u128) -> String {
    let times = |count, noun: &str| if count == 1 { noun.to_owned() } else { spell(count) + noun };
    match number {
        0..20 => word(UNITS, number).to_owned(),
        20..100 => match (number % 10, word(TENS, number / 10 - 2)) {
            (0, tens) => tens.to_owned(),
            (units @ (2 | 3), tens) => format!("{}ën{tens}", spell(units)),
            (units, tens) => format!("{}en{tens}", spell(units)),
        },
        100..1000 => then(times(number / 100, "honderd"), "", number % 100, spell),
        1000..1_000_000 => then(times(number / 1000, "duizend"), "", number % 1000, spell),
        _ => {
            let Leading { power, count, rest } = Leading::of(number, 1000);
            then(format!("{} {}", spell(count), word(MILLIONS, power - 2)), " ", rest, spell)
        }
    }
}
