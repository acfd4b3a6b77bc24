//! What a printed amount says to a reader, in whatever locale: its size, its sign and its currency.

use beryl_value::Decimal;

/// Without the marks that stand between thousands.
fn ungrouped(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let digits_from = |at: usize| letters[at..].iter().take_while(|it| it.is_ascii_digit()).count();
    let is_mark = |letter: char| letter.is_whitespace() || matches!(letter, '.' | ',' | '\'' | '’');
    // India groups by twos before the last three digits.
    let is_pair = |at: usize| digits_from(at + 1) == 2 && letters.get(at + 3) == Some(&letters[at]);
    let groups = |at: usize| {
        let follows_digit = at > 0 && letters[at - 1].is_ascii_digit();
        follows_digit && is_mark(letters[at]) && (digits_from(at + 1) == 3 || is_pair(at))
    };
    (0..letters.len()).filter(|at| !groups(*at)).map(|at| letters[at]).collect()
}

/// Whether a text has a number of this size in it, in whatever locale.
pub(super) fn shows(text: &str, amount: Decimal) -> bool {
    let has_it = |text: &str| {
        let numbers = text.split(|it: char| !it.is_ascii_digit() && !matches!(it, '.' | ','));
        numbers
            .map(|number| format!("0{}", number.trim_end_matches(['.', ',']).replace(',', ".")))
            .any(|number| number.len() > 1 && number.parse() == Ok(amount.abs()))
    };
    has_it(text) || has_it(&ungrouped(text))
}

/// Of a text that is one amount.
pub(super) fn is_negative(text: &str) -> bool {
    text.contains(['-', '−', '('])
}

fn is_symbol_of(symbol: char, currency: &str) -> bool {
    const ALSO_IN_DOLLARS: &str = "ARS BRL CLP COP CUP CVE DOP MOP MXN NIO TOP UYU WST";
    match symbol {
        '€' => currency == "EUR",
        '£' => currency.ends_with('P'),
        '¥' => matches!(currency, "JPY" | "CNY"),
        _ => currency.ends_with('D') || ALSO_IN_DOLLARS.contains(currency),
    }
}

/// Whether it has one of the common symbols, and not the currency's own.
pub(super) fn has_other_currency(text: &str, currency: &str) -> bool {
    let mut symbols =
        text.chars().filter(|letter| matches!(letter, '€' | '£' | '¥' | '$')).peekable();
    symbols.peek().is_some() && !symbols.any(|symbol| is_symbol_of(symbol, currency))
}
