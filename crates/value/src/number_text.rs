//! Writes numbers and amounts, rounding halves away from zero on their decimal digits.

use rust_decimal::RoundingStrategy;

use crate::{Decimal, Locale};

/// The most decimal places that a format can ask for.
const MAX_DECIMALS: u8 = 20;

/// How a negative number is marked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Negative {
    Unsigned,
    #[default]
    LeadingMinus,
    TrailingMinus,
    Brackets,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberFormat<'a> {
    pub decimals: u8,
    /// Empty for no grouping.
    pub thousands_mark: &'a str,
    pub groups_in_twos: bool,
    pub decimal_mark: &'a str,
    /// Whether a half is `0.5` rather than `.5`.
    pub leading_zero: bool,
    pub negative: Negative,
    /// Before the digits and after the sign, as a currency symbol.
    pub prefix: &'a str,
    pub suffix: &'a str,
    /// Between the digits and a prefix or suffix.
    pub gap: &'a str,
}

impl<'a> NumberFormat<'a> {
    /// Two places, grouped.
    pub fn number(locale: &Locale<'a>) -> Self {
        NumberFormat {
            decimals: 2,
            thousands_mark: locale.thousands_mark,
            decimal_mark: locale.decimal_mark,
            negative: Negative::LeadingMinus,
            prefix: "",
            suffix: "",
            gap: "",
            groups_in_twos: locale.groups_in_twos,
            leading_zero: true,
        }
    }

    pub fn currency(locale: &Locale<'a>) -> Self {
        NumberFormat::number(locale).with_symbol(
            locale.currency_symbol,
            locale.currency_follows,
            locale.currency_gap,
        )
    }

    pub fn with_symbol(self, symbol: &'a str, follows: bool, gap: &'a str) -> Self {
        let (prefix, suffix) = if follows { ("", symbol) } else { (symbol, "") };
        NumberFormat { prefix, suffix, gap, ..self }
    }
}

/// The decimal that a float stands for: `0.1 + 0.2` gives `0.3`. `None` outside `Decimal`'s range.
///
/// Whole numbers keep every digit; others keep the 15 significant digits that a float can promise.
pub fn decimal_from_f64(number: f64) -> Option<Decimal> {
    let units = (number * 1e4).round();
    // A product such as 3 * 1.1 is a float or so away from its decimal, which is less than half of
    // the 15th digit.
    if units.abs() < 1e15 && (units / 1e4 - number).abs() <= number.abs() * 1.5 * f64::EPSILON {
        return Some(Decimal::new(units as i64, 4).normalize());
    }
    if number.fract() == 0.0 && number.abs() < 9.1e15 {
        return Some(Decimal::from(number as i64));
    }
    if (1e-5..1e14).contains(&number.abs()) {
        // The product is off by less than a tenth, so away from a half it rounds as the true digits
        // do.
        let mut scale = (14.0 - number.abs().log10().floor()) as u32;
        let scaled = number * 10u128.pow(scale) as f64;
        if (1e14..1e15).contains(&scaled.abs()) && (scaled - scaled.round()).abs() < 0.4 {
            let mut digits = scaled.round() as i64;
            while scale > 0 && digits % 10 == 0 {
                (digits, scale) = (digits / 10, scale - 1);
            }
            return Some(Decimal::new(digits, scale));
        }
    }
    if number.abs() < 1e-14 {
        return format!("{number:.28}").parse().ok();
    }
    Decimal::from_scientific(&format!("{number:.14e}")).ok().map(|decimal| decimal.normalize())
}

/// Appends a float. 1.105 rounds to 1.11, although the nearest float lies just below the half.
pub fn write_number(out: &mut String, number: f64, format: &NumberFormat) {
    let decimals = format.decimals.min(MAX_DECIMALS);
    let scaled = number.abs() * 10f64.powi(i32::from(decimals));
    if scaled < 1e13 {
        // The nudge exceeds the float's own error and is below one unit in the 15th digit.
        let units = (scaled * (1.0 + 2.0 * f64::EPSILON) + 0.5) as u64;
        write_units(out, number < 0.0, u128::from(units), decimals, format);
    } else if let Some(decimal) = decimal_from_f64(number) {
        write_decimal(out, decimal, format);
    } else {
        out.push_str(&format!("{number:E}"));
    }
}

/// Appends an exact decimal.
pub fn write_decimal(out: &mut String, amount: Decimal, format: &NumberFormat) {
    let decimals = u32::from(format.decimals.min(MAX_DECIMALS));
    let rounded = amount.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    write_units(
        out,
        rounded.is_sign_negative(),
        rounded.mantissa().unsigned_abs(),
        rounded.scale() as u8,
        format,
    );
}

/// Writes `units` × 10^-`scale`, where `scale` is at most the format's decimals.
fn write_units(out: &mut String, negative: bool, units: u128, scale: u8, format: &NumberFormat) {
    let mut digits = [b'0'; 40];
    let mut start = digits.len();
    let mut wide = units;
    while wide > u128::from(u64::MAX) {
        start -= 1;
        digits[start] += (wide % 10) as u8;
        wide /= 10;
    }
    let mut narrow = wide as u64;
    while narrow > 0 {
        start -= 1;
        digits[start] += (narrow % 10) as u8;
        narrow /= 10;
    }
    let point = digits.len() - usize::from(scale);
    let whole =
        &digits[start.min(point - usize::from(format.leading_zero || format.decimals == 0))..point];

    let (open, close) = match format.negative {
        _ if !negative || units == 0 => ("", ""),
        Negative::Unsigned => ("", ""),
        Negative::LeadingMinus => ("-", ""),
        Negative::TrailingMinus => ("", "-"),
        Negative::Brackets => ("(", ")"),
    };
    out.push_str(open);
    if !format.prefix.is_empty() {
        out.push_str(format.prefix);
        out.push_str(format.gap);
    }
    for (index, &digit) in whole.iter().enumerate() {
        let left = whole.len() - index;
        if index > 0
            && if format.groups_in_twos {
                left > 1 && left % 2 == 1
            } else {
                left.is_multiple_of(3)
            }
        {
            out.push_str(format.thousands_mark);
        }
        out.push(char::from(digit));
    }
    let decimals = format.decimals.min(MAX_DECIMALS);
    if decimals > 0 {
        out.push_str(format.decimal_mark);
        out.extend(digits[point..].iter().map(|&digit| char::from(digit)));
        out.extend(std::iter::repeat_n('0', usize::from(decimals - scale)));
    }
    if !format.suffix.is_empty() {
        out.push_str(format.gap);
        out.push_str(format.suffix);
    }
    out.push_str(close);
}
