//! Dates and times as small integers, so that columns of them sort and subtract directly.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A day of the Gregorian calendar in the years 1 to 9999, or Crystal's empty date, which sorts
/// first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Date(i32);

/// A second of the day, or Crystal's empty time, which sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Time(i32);

/// A wall-clock moment, in no time zone. Either part can be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DateTime {
    pub date: Date,
    pub time: Time,
}

const SECONDS_A_DAY: i64 = 86_400;
const DAYS_AN_ERA: i32 = 146_097;
/// Days from 1 March of year 0, where leap days fall at a year's end, to day 0.
const EPOCH: i32 = 693_899;

impl Date {
    pub const EMPTY: Date = Date(i32::MIN);
    pub const MIN: Date = Date(-693_593);
    pub const MAX: Date = Date(2_958_465);

    /// `None` for a day that the calendar does not have.
    pub fn from_ymd(year: i32, month: u32, day: u32) -> Option<Date> {
        if !(1..=9999).contains(&year) || day == 0 || day > Date::days_in_month(year, month) {
            return None;
        }
        let year = year - i32::from(month <= 2);
        let day_of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
        Some(Date(year * 365 + year / 4 - year / 100 + year / 400 + day_of_year as i32 - EPOCH))
    }

    /// Day 0 is 30 December 1899.
    pub fn from_days(days: i64) -> Option<Date> {
        (i64::from(Date::MIN.0)..=i64::from(Date::MAX.0))
            .contains(&days)
            .then_some(Date(days as i32))
    }

    /// Days since 30 December 1899; `i32::MIN` for the empty date.
    pub fn days(self) -> i32 {
        self.0
    }

    pub fn is_empty(self) -> bool {
        self == Date::EMPTY
    }

    /// Year, month and day; zeros for the empty date.
    pub fn ymd(self) -> (i32, u32, u32) {
        if !(Date::MIN..=Date::MAX).contains(&self) {
            return (0, 0, 0);
        }
        let days = self.0 + EPOCH;
        let in_era = days % DAYS_AN_ERA;
        let year_of_era = (in_era - in_era / 1460 + in_era / 36_524 - in_era / 146_096) / 365;
        let day_of_year =
            (in_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100)) as u32;
        let from_march = (5 * day_of_year + 2) / 153;
        let month = (from_march + 2) % 12 + 1;
        let year = year_of_era + days / DAYS_AN_ERA * 400 + i32::from(month <= 2);
        (year, month, day_of_year - (153 * from_march + 2) / 5 + 1)
    }

    /// 1 for Sunday to 7 for Saturday.
    pub fn weekday(self) -> u32 {
        (i64::from(self.0) - 1).rem_euclid(7) as u32 + 1
    }

    /// `None` when the date is empty or the result is off the calendar.
    pub fn add_days(self, days: i64) -> Option<Date> {
        if self.is_empty() { None } else { Date::from_days(i64::from(self.0).checked_add(days)?) }
    }

    /// 0 for a month outside 1 to 12.
    pub fn days_in_month(year: i32, month: u32) -> u32 {
        match month {
            1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
            4 | 6 | 9 | 11 => 30,
            2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
            _ => 0,
        }
    }
}

impl Time {
    pub const EMPTY: Time = Time(-1);
    pub const MIDNIGHT: Time = Time(0);

    pub fn from_hms(hour: u32, minute: u32, second: u32) -> Option<Time> {
        (hour < 24 && minute < 60 && second < 60)
            .then(|| Time((hour * 3600 + minute * 60 + second) as i32))
    }

    /// Wraps around midnight in either direction.
    pub fn from_seconds(seconds: i64) -> Time {
        Time(seconds.rem_euclid(SECONDS_A_DAY) as i32)
    }

    /// Seconds since midnight; 0 for the empty time.
    pub fn seconds(self) -> i32 {
        self.0.max(0)
    }

    pub fn is_empty(self) -> bool {
        self == Time::EMPTY
    }

    pub fn hms(self) -> (u32, u32, u32) {
        let seconds = self.seconds() as u32;
        (seconds / 3600, seconds / 60 % 60, seconds % 60)
    }
}

impl DateTime {
    pub const EMPTY: DateTime = DateTime { date: Date::EMPTY, time: Time::EMPTY };

    /// Second 0 is the midnight that begins 30 December 1899.
    pub fn from_seconds(seconds: i64) -> Option<DateTime> {
        let date = Date::from_days(seconds.div_euclid(SECONDS_A_DAY))?;
        Some(DateTime { date, time: Time::from_seconds(seconds) })
    }

    pub fn seconds(self) -> i64 {
        i64::from(self.date.0) * SECONDS_A_DAY + i64::from(self.time.seconds())
    }
}

impl From<Date> for DateTime {
    fn from(date: Date) -> DateTime {
        DateTime { date, time: if date.is_empty() { Time::EMPTY } else { Time::MIDNIGHT } }
    }
}

/// ISO 8601.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.ymd();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

/// ISO 8601.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (hour, minute, second) = self.hms();
        write!(f, "{hour:02}:{minute:02}:{second:02}")
    }
}

/// ISO 8601.
impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.date, self.time)
    }
}
