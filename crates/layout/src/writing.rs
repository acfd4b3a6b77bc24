//! Writes a value as an object's format asks.

use beryl_model::Format;
use beryl_value::{Date, Locale, NumberFormat, Time, Value, write_date_time, write_decimal, write_number};

/// What is left of zero after floating-point arithmetic is below this.
const NEARLY_ZERO: f64 = 1e-12;

/// `is_count` writes a whole number with no symbol, as a page number in a sentence needs.
pub(crate) fn write_value(out: &mut String, value: &Value, format: &Format, is_count: bool, locale: &Locale) {
    let mut moment = |date, time| {
        let pattern =
            if format.date_pattern.is_empty() { locale.pattern_for(date, time) } else { &format.date_pattern };
        write_date_time(out, date, time, pattern, locale);
    };
    match value {
        Value::Date(date) => moment(*date, Time::EMPTY),
        Value::Time(time) => moment(Date::EMPTY, *time),
        Value::DateTime(both) => moment(both.date, both.time),
        Value::Number(number) if format.suppress_if_zero && number.abs() < NEARLY_ZERO => {}
        Value::Currency(amount) if format.suppress_if_zero && amount.is_zero() => {}
        Value::Number(number) if is_count => {
            let whole = NumberFormat { decimals: 0, prefix: "", suffix: "", ..number_format(format, "", locale) };
            write_number(out, *number, &whole);
        }
        Value::Number(number) => write_number(out, *number, &number_format(format, "", locale)),
        Value::Currency(amount) => write_decimal(out, *amount, &number_format(format, locale.currency_symbol, locale)),
        Value::Boolean(flag) => out.push_str(format.boolean_style.text(*flag)),
        _ => value.write(out, locale),
    }
}

fn number_format<'a>(format: &'a Format, usual_symbol: &'a str, locale: &Locale<'a>) -> NumberFormat<'a> {
    NumberFormat {
        decimals: format.decimals as u8,
        thousands_mark: if format.thousands { locale.thousands_mark } else { "" },
        decimal_mark: locale.decimal_mark,
        negative: format.negatives.into(),
        prefix: if format.symbol.is_empty() && format.suffix.is_empty() { usual_symbol } else { &format.symbol },
        suffix: &format.suffix,
    }
}
