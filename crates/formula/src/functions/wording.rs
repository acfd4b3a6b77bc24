//! Numbers as words and numerals, and text as parts of a URL.

use beryl_value::Locale;
use beryl_value::{Decimal, Value};
use beryl_words::{Catalogue, Language, spell};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rust_decimal::RoundingStrategy;

use super::{Call, Function, function as f};
use crate::run::fault::Ran;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'*');

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Function] = &[
    f("ToWords", "x: Currency, places? -> String",
        "An amount in words, as on a cheque, in the language that is printing.",
        r#"ToWords(142.5) => "one hundred forty-two and 50 / 100""#,
        to_words),
    f("Roman", "x, form? -> String",
        "A number up to 3,999 in Roman numerals. Forms 1 to 4 are ever shorter.",
        r#"Roman(1999) => "MCMXCIX""#,
        roman),
    f("URLEncode", "text: String -> String",
        "Text made safe for a URL's query.",
        r#"URLEncode("café & tea") => "caf%C3%A9+%26+tea""#,
        |c| Ok(utf8_percent_encode(c.text(0), ESCAPED).to_string().replace("%20", "+").into())),
    f("URLDecode", "text: String -> String",
        "The text that URLEncode was given.",
        r#"URLDecode("caf%C3%A9+%26+tea") => "café & tea""#,
        |c| Ok(percent_decode_str(&c.text(0).replace('+', " ")).decode_utf8_lossy().as_ref().into())),
];

fn to_words(call: &Call) -> Ran<Value> {
    let places = call.whole_or(1, "number of places", 0, 10, 2)? as u32;
    let amount = if let Value::Currency(amount) = call.value(0) { *amount } else { Decimal::ZERO };
    let amount = amount.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero);
    let digits = amount.mantissa().unsigned_abs();
    let unit = 10u128.pow(amount.scale());
    let locale = match call.words_locale {
        Some(locale) if locale.is_asked => locale.tag,
        _ if call.surroundings.local_words => call.locale().tag,
        _ => Locale::EN_US.tag,
    };
    let language = Language::of(locale).unwrap_or_default();
    let words = Catalogue::printed(language);
    let mut text = spell(digits / unit, locale);
    if amount < Decimal::ZERO {
        text = words.fill("negative {number}", &[("number", &text)]);
    }
    if places > 0 {
        let part = digits % unit * 10u128.pow(places - amount.scale());
        let width = places as usize;
        let part = match (part, language) {
            (0, Language::English) => "x".repeat(width),
            _ => format!("{part:0width$}"),
        };
        text = words.fill(
            "{number} and {part} / {whole}",
            &[("number", &text), ("part", &part), ("whole", &10u64.pow(places))],
        );
    }
    Ok(text.into())
}

fn roman(call: &Call) -> Ran<Value> {
    const NUMERALS: [(char, i64); 7] =
        [('M', 1000), ('D', 500), ('C', 100), ('L', 50), ('X', 10), ('V', 5), ('I', 1)];
    let mut rest = call.whole(0, "number", 0, 3999)?;
    let form = call.whole(1, "form", 0, 4)? as usize;
    let mut text = String::new();
    for (index, (letter, value)) in NUMERALS.into_iter().enumerate() {
        text.extend(std::iter::repeat_n(letter, (rest / value) as usize));
        rest %= value;
        // The classic form subtracts only the next power of ten down; each shorter form reaches one
        // numeral further.
        let mut smaller = NUMERALS.iter().skip(index + 2 - index % 2).take(form + 1).rev();
        if let Some((before, less)) = smaller.find(|(_, less)| value - less <= rest) {
            text.extend([*before, letter]);
            rest -= value - less;
        }
    }
    Ok(text.into())
}
