//! An object's format as one of Excel's number formats. The marks between digits are those of the
//! reader's Excel.

use beryl_model::{Format, NegativeStyle, SymbolPlace};
use beryl_value::{Date, Locale, Time, Value};

/// Empty for text.
pub(crate) fn number_code(value: &Value, format: &Format, locale: &Locale) -> String {
    let moment = |date, time| {
        date_code(if format.date_pattern.is_empty() {
            locale.pattern_for(date, time)
        } else {
            &format.date_pattern
        })
    };
    match value {
        Value::Number(_) => figure_code(format, locale, ""),
        Value::Currency(_) => figure_code(
            format,
            locale,
            if format.suffix.is_empty() { locale.currency_symbol } else { "" },
        ),
        Value::Date(_) => moment(Date::MAX, Time::EMPTY),
        Value::Time(_) => moment(Date::EMPTY, Time::MIDNIGHT),
        Value::DateTime(_) => moment(Date::MAX, Time::MIDNIGHT),
        _ => String::new(),
    }
}

/// Excel refuses a format of more than 255 characters.
fn literal(text: &str) -> String {
    let text: String =
        text.chars().filter(|letter| *letter != '"' && !letter.is_control()).take(24).collect();
    if text.is_empty() { text } else { format!("\"{text}\"") }
}

fn figure_code(format: &Format, locale: &Locale, usual_symbol: &str) -> String {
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
    let suffix = literal(&format.suffix);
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
    format!("{edge}{body}{room};{edge}{negative}{zero}")
}

fn date_code(pattern: &str) -> String {
    let mut code = String::new();
    for (index, part) in pattern.split('\'').enumerate() {
        if index % 2 == 1 {
            code += &literal(part);
            continue;
        }
        for run in part.chars().collect::<Vec<_>>().chunk_by(|a, b| a == b) {
            match run[0] {
                'd' | 'M' => code.extend(run.iter().take(4).map(char::to_ascii_lowercase)),
                'h' | 'H' | 'm' | 's' => {
                    code.extend(run.iter().take(2).map(char::to_ascii_lowercase))
                }
                'y' => code += if run.len() > 2 { "yyyy" } else { "yy" },
                't' => code += if run.len() > 1 { "AM/PM" } else { "A/P" },
                letter => code.extend(run.iter().flat_map(|_| ['\\', letter])),
            }
        }
    }
    if code.len() > 250 { "yyyy\\-mm\\-dd".to_owned() } else { code }
}
