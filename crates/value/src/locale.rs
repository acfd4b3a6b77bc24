//! The marks, names and default patterns of a language and region.

use crate::{Date, Time};

/// Beryl carries its own tables, so that a browser and the command line write the same text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Locale<'a> {
    /// Such as `en_US`.
    pub tag: &'a str,
    /// In English.
    pub name: &'a str,
    pub decimal_mark: &'a str,
    pub thousands_mark: &'a str,
    /// Above the thousands, as in India: 1,23,45,678.
    pub groups_in_twos: bool,
    pub currency_symbol: &'a str,
    /// The symbol comes after the digits.
    pub currency_follows: bool,
    /// Between the symbol and the digits.
    pub currency_gap: &'a str,
    pub date_pattern: &'a str,
    pub long_date_pattern: &'a str,
    pub time_pattern: &'a str,
    pub date_time_pattern: &'a str,
    pub am: &'a str,
    pub pm: &'a str,
    pub months: &'a [&'a str; 12],
    /// The form beside a day's number, which is another case in some languages.
    pub months_with_day: &'a [&'a str; 12],
    pub short_months: &'a [&'a str; 12],
    /// From Sunday.
    pub weekdays: &'a [&'a str; 7],
    pub short_weekdays: &'a [&'a str; 7],
}

const MONTHS: &[&str; 12] = &[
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
];

impl<'a> Locale<'a> {
    pub const EN_US: Locale<'static> = Locale {
        tag: "en_US",
        name: "English (United States)",
        decimal_mark: ".",
        thousands_mark: ",",
        groups_in_twos: false,
        currency_symbol: "$",
        currency_follows: false,
        currency_gap: "",
        date_pattern: "M/d/yyyy",
        long_date_pattern: "MMMM d, yyyy",
        time_pattern: "h:mm:ss tt",
        date_time_pattern: "M/d/yyyy h:mm:ss tt",
        am: "AM",
        pm: "PM",
        months: MONTHS,
        months_with_day: MONTHS,
        short_months: &[
            "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
        ],
        weekdays: &["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"],
        short_weekdays: &["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"],
    };

    /// Takes `de_DE` or `de-de`.
    pub fn find(tag: &str) -> Option<&'static Locale<'static>> {
        crate::LOCALES.iter().find(|locale| locale.tag.eq_ignore_ascii_case(&tag.replace('-', "_")))
    }

    /// The default pattern for whichever parts are not empty.
    pub fn pattern_for(&self, date: Date, time: Time) -> &'a str {
        match (date.is_empty(), time.is_empty()) {
            (false, false) => self.date_time_pattern,
            (false, true) => self.date_pattern,
            (true, _) => self.time_pattern,
        }
    }
}
