//! Whole numbers in words. The crate `num2words` has two of these languages, and `num2words2-core`
//! is 8 MB of source.

mod dutch;
mod english;
mod french;
mod german;
mod italian;
mod portuguese;
mod spanish;

use crate::Language;

/// For a locale's tag, in English if Beryl lacks its language. The number is below 10³⁰.
pub fn spell(number: u128, locale: &str) -> String {
    match Language::of(locale).unwrap_or_default() {
        Language::English => english::spell(number),
        Language::German if locale == "de_CH" => german::spell(number).replace('ß', "ss"),
        Language::German => german::spell(number),
        Language::French => french::spell(number, locale),
        Language::Spanish => spanish::spell(number),
        Language::Portuguese => portuguese::spell(number, locale == "pt_BR"),
        Language::Italian => italian::spell(number),
        Language::Dutch => dutch::spell(number),
    }
}

/// One of the words of a list that spaces part.
fn word(list: &'static str, index: u128) -> &'static str {
    list.split(' ').nth(index as usize).unwrap_or_default()
}

/// A number as `count` times the greatest power of a base that it holds, and a `rest`.
struct Leading {
    power: u128,
    count: u128,
    rest: u128,
}

impl Leading {
    /// The number is not zero.
    fn of(number: u128, base: u128) -> Leading {
        let power = number.ilog(base);
        let unit = base.pow(power);
        Leading { power: power.into(), count: number / unit, rest: number % unit }
    }
}

/// Follows some words with those of the rest, unless it is zero.
fn then(words: String, joint: &str, rest: u128, spell: impl Fn(u128) -> String) -> String {
    if rest == 0 { words } else { format!("{words}{joint}{}", spell(rest)) }
}
