//! Writes a value as an object's format asks.

use beryl_model::{Format, NumberStyle, Rounding, SymbolPlace};
use beryl_model::{PrintLocale, Translator};
use beryl_value::{Date, Decimal, Locale, Negative, NumberFormat, Time, Value, decimal_from_f64};
use beryl_value::{write_date_time, write_decimal, write_number};
use rust_decimal::RoundingStrategy;

/// What is left of zero after floating-point arithmetic is below this.
pub const NEARLY_ZERO: f64 = 1e-12;

/// How a value stands in its object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    /// It is all that a field object prints.
    Alone,
    InText,
    /// A whole number with no symbol, as a page number in a sentence needs.
    Count,
}

/// Gives the currency symbol if it was left out, to be printed at the object's left edge.
pub(crate) fn write_value<'a>(
    out: &mut String,
    value: &Value,
    format: &'a Format,
    setting: Setting,
    locale: &PrintLocale,
) -> &'a str {
    let mut moment = |date, time| {
        let pattern = if format.date_pattern.is_empty() {
            locale.pattern_for(date, time)
        } else {
            &format.date_pattern
        };
        write_date_time(out, date, time, pattern, locale);
    };
    match value {
        Value::Date(date) => moment(*date, Time::EMPTY),
        Value::Time(time) => moment(Date::EMPTY, *time),
        Value::DateTime(both) => moment(both.date, both.time),
        Value::Number(number) if setting == Setting::Count => {
            let plain = digits(format, locale);
            write_number(out, *number, &NumberFormat { decimals: 0, ..plain });
        }
        Value::Number(_) | Value::Currency(_) if format.number_style != NumberStyle::Number => {
            write_styled(out, value.as_f64().unwrap_or_default(), format, locale)
        }
        Value::Number(_) | Value::Currency(_) => {
            return write_figure(out, value, format, setting, locale);
        }
        Value::Boolean(flag) => out.push_str(format.boolean_style.text(*flag, locale.words())),
        _ => value.write(out, locale),
    }
    ""
}

/// The value that a field object stands for. Null if it prints other text in its place.
pub(crate) fn as_shown(value: &Value, format: &Format) -> Value {
    use rust_decimal::prelude::ToPrimitive;
    let sign: i8 = if format.reverse_sign { -1 } else { 1 };
    let whole =
        || rounded(value, format.rounding).filter(|_| format.number_style == NumberStyle::Number);
    match value {
        _ if !format.display_string.is_empty() => Value::Null,
        Value::String(_) if format.markup != beryl_model::Markup::None => Value::Null,
        Value::Currency(amount) => {
            Value::Currency(whole().unwrap_or(*amount) * Decimal::from(sign))
        }
        Value::Number(float) => {
            Value::Number(whole().and_then(|all| all.to_f64()).unwrap_or(*float) * f64::from(sign))
        }
        _ => value.clone(),
    }
}

fn or<'a>(own: &'a str, usual: &'a str) -> &'a str {
    if own.is_empty() { usual } else { own }
}

/// The format without its symbol.
fn digits<'a>(format: &'a Format, locale: &Locale<'a>) -> NumberFormat<'a> {
    NumberFormat {
        decimals: format.decimals as u8,
        thousands_mark: if format.thousands {
            or(&format.thousands_mark, locale.thousands_mark)
        } else {
            ""
        },
        decimal_mark: or(&format.decimal_mark, locale.decimal_mark),
        leading_zero: format.leading_zero,
        negative: if format.accounting { Negative::Brackets } else { format.negatives.into() },
        ..NumberFormat::number(locale)
    }
}

/// As a percentage or as hours, which have no symbol.
fn write_styled(out: &mut String, number: f64, format: &Format, locale: &Locale) {
    let number = if format.reverse_sign { -number } else { number };
    if number.abs() < NEARLY_ZERO && (format.suppress_if_zero || !format.zero_text.is_empty()) {
        return out.push_str(if format.suppress_if_zero { "" } else { &format.zero_text });
    }
    if format.number_style == NumberStyle::Percent {
        let suffix = or(&format.suffix, "%");
        write_number(out, number * 100.0, &NumberFormat { suffix, ..digits(format, locale) });
    } else {
        let minutes = (number.abs() * 60.0).round() as u64;
        let sign = if number < 0.0 && minutes > 0 { "-" } else { "" };
        out.push_str(&format!("{sign}{}:{:02}{}", minutes / 60, minutes % 60, format.suffix));
    }
}

fn write_figure<'a>(
    out: &mut String,
    value: &Value,
    format: &'a Format,
    setting: Setting,
    locale: &Locale<'a>,
) -> &'a str {
    let (is_zero, usual_symbol) = match value {
        Value::Currency(amount) => {
            (amount.is_zero(), if format.suffix.is_empty() { locale.currency_symbol } else { "" })
        }
        _ => (value.as_f64().is_some_and(|number| number.abs() < NEARLY_ZERO), ""),
    };
    let symbol = if format.symbol_place == SymbolPlace::Nowhere {
        ""
    } else {
        or(&format.symbol, usual_symbol)
    };
    let plain = digits(format, locale);
    let is_fixed = setting == Setting::Alone
        && (format.accounting || format.symbol_place == SymbolPlace::Fixed);
    let zero = or(&format.zero_text, if format.accounting { "–" } else { "" });
    if is_zero && format.suppress_if_zero {
        return "";
    }
    let number = match format.symbol_place {
        _ if is_fixed => NumberFormat { suffix: &format.suffix, ..plain },
        SymbolPlace::Locale if format.suffix.is_empty() => {
            plain.with_symbol(symbol, locale.currency_follows, locale.currency_gap)
        }
        SymbolPlace::After if format.suffix.is_empty() => plain.with_symbol(symbol, true, "\u{a0}"),
        _ => NumberFormat { prefix: symbol, suffix: &format.suffix, ..plain },
    };
    let signed = |amount: Decimal| if format.reverse_sign { -amount } else { amount };
    match (value, rounded(value, format.rounding)) {
        _ if is_zero && !zero.is_empty() => out.push_str(zero),
        (_, Some(amount)) => write_decimal(out, signed(amount), &number),
        (Value::Currency(amount), _) => write_decimal(out, signed(*amount), &number),
        (Value::Number(float), _) => {
            write_number(out, if format.reverse_sign { -float } else { *float }, &number)
        }
        _ => {}
    }
    if is_fixed { symbol } else { "" }
}

/// `None` when the format rounds only to its decimals.
fn rounded(value: &Value, rounding: Rounding) -> Option<Decimal> {
    let unit = match rounding as i32 - Rounding::Unit as i32 {
        _ if rounding == Rounding::Decimals => return None,
        power @ 0.. => Decimal::from(10u32.pow(power.unsigned_abs())),
        power => Decimal::new(1, power.unsigned_abs()),
    };
    let amount = if let Value::Currency(amount) = value {
        *amount
    } else {
        decimal_from_f64(value.as_f64()?)?
    };
    (amount / unit)
        .round_dp_with_strategy(0, RoundingStrategy::MidpointAwayFromZero)
        .checked_mul(unit)
}
