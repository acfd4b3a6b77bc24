//! An object's format as one of Excel's number formats. The marks between digits are those of the
//! reader's Excel.

use beryl_model::PrintLocale;
use beryl_model::{Format, NegativeStyle, NumberStyle, SymbolPlace};
use beryl_value::{Date, Locale, Time, Value};

/// Excel refuses a format of more than 255 characters.
const LONGEST_CODE: usize = 250;
const LONGEST_LITERAL: usize = 24;

/// Empty for text. A date or a time whose pattern Excel has no format for gets the usual one.
pub(crate) fn number_code(value: &Value, format: &Format, locale: &PrintLocale) -> String {
    let size = Size::of(value, format);
    match value {
        Value::Number(_) => figure_code(format, locale, "", size),
        Value::Currency(_) => {
            let symbol = if format.suffix.is_empty() { locale.currency_symbol } else { "" };
            figure_code(format, locale, symbol, size)
        }
        _ => Parts::of(value).map_or_else(String::new, |parts| {
            let own = date_code(&format.date_pattern, parts).filter(|code| !code.is_empty());
            let usual = || date_code(locale.pattern_for(parts.date, parts.time), parts);
            let code = own.or_else(usual).unwrap_or_else(|| "yyyy\\-mm\\-dd\\ hh:mm:ss".to_owned());
            // Without a locale, Excel names months and days in its reader's language.
            match !locale.is_plain() && (code.contains("mmm") || code.contains("ddd")) {
                true => format!("[$-{}]{code}", locale.tag.replace('_', "-")),
                false => code,
            }
        }),
    }
}

/// Whether Excel can be made to show a value as the page does.
pub(crate) fn has_code(value: &Value, format: &Format) -> bool {
    Parts::of(value).is_none_or(|parts| date_code(&format.date_pattern, parts).is_some())
}

/// Excel goes by a number's exact value where the page goes by what prints, so small ones need a
/// format of their own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Size {
    Usual,
    /// It is negative, but its digits are all zeros, and so it has no sign.
    RoundedAway,
    /// It is what is left of zero after floating-point arithmetic.
    NearlyZero,
}

impl Size {
    pub fn of(value: &Value, format: &Format) -> Size {
        let Some(number) = value.as_f64().filter(|number| *number != 0.0) else {
            return Size::Usual;
        };
        let half_unit = 0.5 / 10f64.powi(format.decimals.into());
        if matches!(value, Value::Number(_)) && number.abs() < beryl_layout::NEARLY_ZERO {
            Size::NearlyZero
        } else if number < 0.0 && -number < half_unit {
            Size::RoundedAway
        } else {
            Size::Usual
        }
    }
}

/// Which of a date and a time a value has: the other is empty.
#[derive(Clone, Copy)]
struct Parts {
    date: Date,
    time: Time,
}

impl Parts {
    fn of(value: &Value) -> Option<Parts> {
        match value {
            Value::Date(_) => Some(Parts { date: Date::MAX, time: Time::EMPTY }),
            Value::Time(_) => Some(Parts { date: Date::EMPTY, time: Time::MIDNIGHT }),
            Value::DateTime(_) => Some(Parts { date: Date::MAX, time: Time::MIDNIGHT }),
            _ => None,
        }
    }
}

/// LibreOffice misreads an escaped `"` in a format of several parts, so a double prime stands in.
fn literal(text: &str) -> String {
    let text: String = text.chars().filter(|it| !it.is_control()).take(LONGEST_LITERAL).collect();
    if text.is_empty() { text } else { format!("\"{}\"", text.replace('"', "″")) }
}

fn figure_code(format: &Format, locale: &Locale, usual_symbol: &str, size: Size) -> String {
    let symbol = literal(if format.symbol.is_empty() { usual_symbol } else { &format.symbol });
    let whole = format!(
        "{}{}",
        if format.thousands { "#,##" } else { "" },
        if format.leading_zero { '0' } else { '#' }
    );
    let digits = if format.decimals == 0 {
        whole
    } else {
        format!("{whole}.{}", "0".repeat(format.decimals.min(10).into()))
    };
    // Excel's own `[h]:mm` counts days, so hours stay a plain number there.
    let (symbol, suffix) = match format.number_style {
        NumberStyle::Number => (symbol, literal(&format.suffix)),
        NumberStyle::Percent => (String::new(), "%".to_owned()),
        NumberStyle::Hours => (String::new(), literal(&format.suffix)),
    };
    let follows = format.symbol_place == SymbolPlace::After
        || format.symbol_place == SymbolPlace::Locale && locale.currency_follows;
    let (edge, body) = match format.symbol_place {
        _ if symbol.is_empty() => (String::new(), digits + &suffix),
        SymbolPlace::Nowhere => (String::new(), digits + &suffix),
        place if format.accounting || place == SymbolPlace::Fixed => {
            (format!("{symbol}* "), digits + &suffix)
        }
        _ if follows && suffix.is_empty() => (String::new(), format!("{digits}\\ {symbol}")),
        _ => (String::new(), format!("{symbol}{digits}{suffix}")),
    };
    let negative = match format.negatives {
        style if format.accounting || style == NegativeStyle::Brackets => format!("\\({body}\\)"),
        NegativeStyle::TrailingMinus => format!("{body}\\-"),
        NegativeStyle::Unsigned => body.clone(),
        _ => format!("\\-{body}"),
    };
    let room = if format.accounting { "_)" } else { "" };
    let zero = match () {
        () if format.suppress_if_zero => ";".to_owned(),
        () if !format.zero_text.is_empty() => format!(";{}", literal(&format.zero_text)),
        () if format.accounting => format!(";{edge}\"–\"{room}"),
        () => String::new(),
    };
    let positive = format!("{edge}{body}{room}");
    match (size, zero.strip_prefix(';')) {
        (Size::Usual, _) => format!("{positive};{edge}{negative}{zero}"),
        (Size::NearlyZero, Some(zero)) => format!("{zero};{zero};{zero}"),
        (Size::NearlyZero | Size::RoundedAway, _) => format!("{positive};{positive}{zero}"),
    }
}

/// `None` where Excel would show something else.
fn date_code(pattern: &str, parts: Parts) -> Option<String> {
    let mut code = String::new();
    // A letter for each part of the date or the time, in order.
    let mut letters = Vec::new();
    let pieces: Vec<&str> = pattern.split('\'').collect();
    for (index, part) in pieces.iter().enumerate() {
        if index % 2 == 1 {
            if part.chars().count() > LONGEST_LITERAL {
                return None;
            }
            let is_apostrophe = part.is_empty() && index + 1 < pieces.len();
            code += &literal(if is_apostrophe { "'" } else { part });
            continue;
        }
        for run in part.chars().collect::<Vec<_>>().chunk_by(|a, b| a == b) {
            match run[0] {
                'd' | 'M' | 'y' if parts.date.is_empty() => return None,
                'h' | 'H' | 'm' | 's' | 't' if parts.time.is_empty() => return None,
                'd' | 'M' => code.extend(run.iter().take(4).map(char::to_ascii_lowercase)),
                'h' | 'H' | 'm' | 's' => {
                    code.extend(run.iter().take(2).map(char::to_ascii_lowercase))
                }
                'y' => code += if run.len() > 2 { "yyyy" } else { "yy" },
                't' => code += if run.len() > 1 { "AM/PM" } else { "A/P" },
                letter => {
                    code.extend(run.iter().flat_map(|_| ['\\', letter]));
                    continue;
                }
            }
            // A month's name is never taken for minutes, any more than a day is.
            letters.push(if run[0] == 'M' && run.len() > 2 { 'd' } else { run[0] });
        }
    }
    (code.len() <= LONGEST_CODE && reads_alike(&letters)).then_some(code)
}

/// Excel has one letter for both clocks, and counts to 12 if there is an AM or PM. It has one letter
/// for months and minutes, which are minutes after an hour or before a second.
fn reads_alike(letters: &[char]) -> bool {
    let other_clock = if letters.contains(&'t') { 'H' } else { 'h' };
    let is_read_right = |(index, letter): (usize, &char)| {
        let follows_hour = index > 0 && matches!(letters[index - 1], 'h' | 'H');
        let is_minutes = follows_hour || letters.get(index + 1) == Some(&'s');
        !matches!(letter, 'm' | 'M') || is_minutes == (*letter == 'm')
    };
    !letters.contains(&other_clock) && letters.iter().enumerate().all(is_read_right)
}
