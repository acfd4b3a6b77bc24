//! What a built-in is given when it runs.
//!
//! The checker has already widened each argument, so a reader here only meets another type when an
//! optional argument is absent. It then gives the type's default.

use std::cell::Cell;

use beryl_model::PrintLocale;
use beryl_value::{Date, DateTime, Locale, Type, Value};

use crate::Surroundings;
use crate::run::fault::{Ran, fault};

pub(crate) struct Call<'a> {
    pub arguments: &'a [Value],
    pub surroundings: &'a Surroundings,
    /// As the host's functions of these names give them.
    pub words_locale: Option<&'a PrintLocale>,
    pub figures_locale: Option<&'a PrintLocale>,
    pub random: &'a Cell<u64>,
    pub result: Type,
    pub case_sensitive: bool,
    /// Work done that the sizes of the arguments and the result do not show.
    pub steps: Cell<u64>,
}

impl<'a> Call<'a> {
    /// For writing values as text.
    pub fn writing_locale(&self) -> &'a Locale<'static> {
        self.figures_locale.map_or(self.surroundings.locale, |locale| locale)
    }

    /// The report's own, in which text is read.
    pub fn locale(&self) -> &'static Locale<'static> {
        self.surroundings.locale
    }

    pub fn value(&self, index: usize) -> &'a Value {
        self.arguments.get(index).unwrap_or(&Value::Null)
    }

    pub fn number_or(&self, index: usize, absent: f64) -> f64 {
        self.value(index).as_f64().unwrap_or(absent)
    }

    pub fn number(&self, index: usize) -> f64 {
        self.number_or(index, 0.0)
    }

    /// A whole number from `least` to `most`. A fraction is dropped. `what` names it in the error.
    pub fn whole(&self, index: usize, what: &str, least: i64, most: i64) -> Ran<i64> {
        let number = self.number(index);
        if (least..=most).contains(&(number as i64)) {
            return Ok(number as i64);
        }
        let allowed = if most == i64::MAX {
            format!("{least} or more")
        } else {
            format!("from {least} to {most}")
        };
        fault(
            format!(
                "The {what} is {}, but it must be {allowed}.",
                crate::spelling::literal(&number.into())
            ),
            "Test the value before the call.",
        )
    }

    pub fn whole_or(
        &self,
        index: usize,
        what: &str,
        least: i64,
        most: i64,
        absent: i64,
    ) -> Ran<i64> {
        if index < self.arguments.len() { self.whole(index, what, least, most) } else { Ok(absent) }
    }

    /// A length or a position, `least` or more.
    pub fn count(&self, index: usize, what: &str, least: i64) -> Ran<usize> {
        Ok(usize::try_from(self.whole(index, what, least, i64::MAX)?).unwrap_or(usize::MAX))
    }

    pub fn text_or(&self, index: usize, absent: &'a str) -> &'a str {
        self.value(index).as_str().unwrap_or(absent)
    }

    pub fn text(&self, index: usize) -> &'a str {
        self.text_or(index, "")
    }

    pub fn flag(&self, index: usize) -> bool {
        matches!(self.value(index), Value::Boolean(true))
    }

    /// A Date, a Time or a DateTime.
    pub fn moment(&self, index: usize) -> DateTime {
        moment_of(self.value(index))
    }

    pub fn date(&self, index: usize) -> Date {
        self.moment(index).date
    }

    pub fn items(&self, index: usize) -> &'a [Value] {
        if let Value::Array(items) = self.value(index) { items } else { &[] }
    }

    pub fn numbers(&self, index: usize) -> Vec<f64> {
        self.items(index).iter().filter_map(Value::as_f64).collect()
    }

    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps as u64);
    }
}

pub(super) fn moment_of(value: &Value) -> DateTime {
    match *value {
        Value::DateTime(moment) => moment,
        Value::Date(date) => date.into(),
        Value::Time(time) => DateTime { date: Date::EMPTY, time },
        _ => DateTime::EMPTY,
    }
}
