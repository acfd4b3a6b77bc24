//! Values as positions on a scale, and as text.

use beryl_model::{Format, Rounding, SymbolPlace};
use beryl_value::{Date, DateTime, Time, Value, decimal_from_f64};

use crate::canvas::Look;

pub(crate) const DAY: f64 = 86_400.0;

/// What the numbers on a scale stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Number,
    Whole,
    /// Years and codes. They take nothing from the object's format, and nor do counts.
    Bare,
    Count,
    Currency,
    Percent,
    /// In days, as is a time.
    Date,
    Time,
}

/// `None` for what has no place on a scale. The bound keeps every sum and difference finite.
pub(crate) fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Date(date) => (!date.is_empty()).then(|| date.days().into()),
        Value::DateTime(both) => number(&Value::Date(both.date))
            .map(|days| days + f64::from(both.time.seconds().max(0)) / DAY),
        Value::Time(time) => (!time.is_empty()).then(|| f64::from(time.seconds()) / DAY),
        _ => value.as_f64().filter(|number| number.abs() < 1e100),
    }
}

/// The fewest decimals that write a number, up to ten.
pub(crate) fn decimals_of(number: f64) -> u16 {
    let is_whole = |scaled: f64| (scaled - scaled.round()).abs() <= 1e-7 * scaled.abs();
    (0..10).find(|&places| is_whole(number * 10f64.powi(places.into()))).unwrap_or(10)
}

impl Unit {
    pub fn is_temporal(self) -> bool {
        matches!(self, Unit::Date | Unit::Time)
    }
}

impl Look<'_> {
    /// In the object's format.
    pub(crate) fn formatted(&self, value: &Value, unit: Unit) -> String {
        match number(value) {
            Some(percent) if unit == Unit::Percent => {
                self.digits(percent, unit, self.format.decimals)
            }
            _ => (self.write)(value, self.format),
        }
    }

    /// For a tool tip, which shows what the format rounds away.
    pub(crate) fn in_full(&self, value: &Value, unit: Unit) -> String {
        let Some(amount) = value.as_f64() else { return self.formatted(value, unit) };
        let places = match decimals_of(amount) {
            0 => 0,
            places if amount.abs() < 1.0 => places.clamp(2, 4),
            _ => 2,
        };
        (self.write)(value, &self.figures(unit, places.max(self.format.decimals)))
    }

    fn figures(&self, unit: Unit, decimals: u16) -> Format {
        let own = match unit {
            Unit::Bare => Format { thousands: false, ..Format::default() },
            Unit::Count => Format::default(),
            Unit::Percent => Format {
                suffix: "%".to_owned(),
                symbol_place: SymbolPlace::Nowhere,
                ..Format::default()
            },
            _ => self.format.clone(),
        };
        let rounding = Rounding::Decimals;
        let zero_text = String::new();
        Format { decimals, rounding, zero_text, suppress_if_zero: false, accounting: false, ..own }
    }

    pub(crate) fn digits(&self, amount: f64, unit: Unit, decimals: u16) -> String {
        if amount.abs() >= 1e18 || amount != 0.0 && amount.abs() < 1e-10 {
            return format!("{amount:.1E}").replace('.', self.locale.decimal_mark);
        }
        let money = decimal_from_f64(amount).filter(|_| unit == Unit::Currency);
        (self.write)(
            &money.map_or(Value::Number(amount), Value::Currency),
            &self.figures(unit, decimals),
        )
    }

    /// What to divide numbers of this size by, and the letter that says so. The letters are
    /// English.
    fn abbreviation(&self, size: f64, unit: Unit) -> (f64, &'static str) {
        let is_apt =
            self.locale.tag.starts_with("en") && !matches!(unit, Unit::Bare | Unit::Percent);
        let all = [(1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K")];
        all.into_iter()
            .find(|(divisor, _)| is_apt && (f64::max(*divisor, 1e4)..1e15).contains(&size))
            .unwrap_or((1.0, ""))
    }

    fn abbreviated(&self, amount: f64, unit: Unit, decimals: u16, letter: &str) -> String {
        let mut text = self.digits(amount, unit, decimals);
        if let Some(last) =
            text.rfind(|letter: char| letter.is_ascii_digit()).filter(|_| amount != 0.0)
        {
            text.insert_str(last + 1, letter);
        }
        text
    }

    /// To about three figures: `$12.3K`.
    pub(crate) fn brief(&self, amount: f64, unit: Unit) -> String {
        if unit.is_temporal() {
            return self.moment(
                amount,
                if unit == Unit::Date {
                    self.locale.date_pattern
                } else {
                    self.locale.time_pattern
                },
            );
        }
        let (divisor, letter) = self.abbreviation(amount.abs() * 1.0005, unit);
        let scaled = amount / divisor;
        let wanted = (2.0 - scaled.abs().log10().floor()).clamp(0.0, 10.0) as u16;
        let rounded = (scaled * 10f64.powi(wanted.into())).round() / 10f64.powi(wanted.into());
        let decimals = match decimals_of(rounded) {
            1 if unit == Unit::Currency && letter.is_empty() => 2,
            decimals => decimals,
        };
        self.abbreviated(scaled, unit, decimals, letter)
    }

    /// Evenly spaced numbers, all written alike.
    pub(crate) fn in_step(&self, amounts: &[f64], unit: Unit) -> Vec<String> {
        let size = crate::geometry::greatest(amounts.iter().map(|amount| amount.abs()));
        let needed = |divisor: f64| {
            amounts.iter().map(|amount| decimals_of(amount / divisor)).max().unwrap_or(0)
        };
        let (divisor, letter) =
            Some(self.abbreviation(size, unit)).filter(|it| needed(it.0) <= 2).unwrap_or((1.0, ""));
        let step =
            if let [first, second, ..] = amounts { (second - first).abs() / divisor } else { 1.0 };
        let decimals = needed(divisor).min((2.0 - step.log10().floor()).clamp(0.0, 10.0) as u16);
        let text = |amount: &f64| {
            self.abbreviated(
                amount / divisor,
                unit,
                if *amount == 0.0 { 0 } else { decimals },
                letter,
            )
        };
        amounts.iter().map(text).collect()
    }

    /// Of a fraction.
    pub(crate) fn percent(&self, share: f64) -> String {
        self.digits(share * 100.0, Unit::Percent, u16::from(share != 0.0 && share.abs() < 0.01))
    }

    /// The object's own date pattern comes first.
    pub(crate) fn moment(&self, days: f64, pattern: &str) -> String {
        let date = Date::from_days((days + 0.5 / DAY).floor() as i64).unwrap_or(Date::EMPTY);
        let time = Time::from_seconds((days.rem_euclid(1.0) * DAY).round() as i64 % DAY as i64);
        let pattern =
            if self.format.date_pattern.is_empty() { pattern } else { &self.format.date_pattern };
        (self.write)(
            &Value::DateTime(DateTime { date, time }),
            &Format { date_pattern: pattern.to_owned(), ..Format::default() },
        )
    }
}
