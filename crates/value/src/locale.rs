//! The marks, names and default patterns of a language and region.

use crate::{Date, Time};

/// Beryl carries its own tables, so that a browser and the command line write the same text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Locale<'a> {
    pub decimal_mark: &'a str,
    pub thousands_mark: &'a str,
    pub currency_symbol: &'a str,
    pub date_pattern: &'a str,
    pub time_pattern: &'a str,
    pub date_time_pattern: &'a str,
    pub am: &'a str,
    pub pm: &'a str,
    pub months: &'a [&'a str; 12],
    pub short_months: &'a [&'a str; 12],
    /// From Sunday.
    pub weekdays: &'a [&'a str; 7],
    pub short_weekdays: &'a [&'a str; 7],
}

impl<'a> Locale<'a> {
    pub const EN_US: Locale<'static> = Locale {
        decimal_mark: ".",
        thousands_mark: ",",
        currency_symbol: "$",
        date_pattern: "M/d/yyyy",
        time_pattern: "h:mm:ss tt",
        date_time_pattern: "M/d/yyyy h:mm:ss tt",
        am: "AM",
        pm: "PM",
        months: &[
            "January",
            "February",
            "March",
            "April",
            "May",
            "June",
            "July",
            "August",
            "September",
            "October",
            "November",
            "December",
        ],
        short_months: &["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
        weekdays: &["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"],
        short_weekdays: &["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"],
    };

    /// The default pattern for whichever parts are not empty.
    pub fn pattern_for(&self, date: Date, time: Time) -> &'a str {
        match (date.is_empty(), time.is_empty()) {
            (false, false) => self.date_time_pattern,
            (false, true) => self.date_pattern,
            (true, _) => self.time_pattern,
        }
    }
}
