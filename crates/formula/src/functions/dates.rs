//! Making dates and times, taking them apart, and arithmetic by calendar intervals.

use beryl_value::{Date, DateTime, Time, Value};

use super::conversion::{DATE, DATE_TIME, TIME, to_date, to_date_time, to_time};
use super::{Call, Function, function as f};
use crate::date_reading::read_parts;
use crate::run::arithmetic::{add_days, add_seconds, off_calendar, serial_seconds};
use crate::run::fault::{Ran, fault};
use crate::spelling::abridged;

const OF_TIME: &str = "time: Time | time: DateTime";
const TEST: &str = "x: String -> Boolean | x -> Boolean";

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Function] = &[
    f("CurrentDate Today", "-> Date",
        "The print date.",
        "CurrentDate => Date(2024, 5, 15)",
        |c| Ok(Value::Date(c.surroundings.now.date))),
    f("CurrentTime", "-> Time",
        "The print time.",
        "CurrentTime => Time(9, 30, 0)",
        |c| Ok(Value::Time(c.surroundings.now.time))),
    f("CurrentDateTime", "-> DateTime",
        "The print date and time.",
        "CurrentDateTime => DateTime(2024, 5, 15, 9, 30, 0)",
        |c| Ok(Value::DateTime(c.surroundings.now))),
    f("Timer", "",
        "Seconds from midnight to the print time.",
        "Timer => 34200",
        |c| whole(c.surroundings.now.time.seconds())),
    f("Date DateValue", DATE,
        "A Date from its parts, a DateTime, text, or days from 30 December 1899. Date(0, 0, 0) is \
         the empty date.",
        "Date(#3/5/2024 1:20 pm#) => Date(2024, 3, 5)",
        to_date),
    f("Time TimeValue", TIME,
        "A Time from its parts, a DateTime, text, or a fraction of a day.",
        "Time(.75) => Time(18, 0, 0)",
        to_time),
    f("DateTime DateTimeValue", DATE_TIME,
        "A DateTime from its parts, text, or days from 30 December 1899.",
        "DateTime(Date(2024, 3, 5), Time(8, 0, 0)) => DateTime(2024, 3, 5, 8, 0, 0)",
        to_date_time),
    f("DateSerial", "year, month, day -> Date",
        "A Date from parts that may be out of range, and carry over.",
        "DateSerial(2024, 3, 0) => Date(2024, 2, 29)",
        |c| {
            let first =
                month_start((c.number(0).trunc() * 12.0 + c.number(1).trunc() - 1.0) as i64)?;
            Ok(Value::Date(add_days(first, c.number(2).trunc() - 1.0)?))
        }),
    f("TimeSerial", "hour, minute, second -> Time",
        "A Time from parts that may be out of range, and carry over.",
        "TimeSerial(9, 90, 0) => Time(10, 30, 0)",
        |c| {
            let seconds =
                c.number(0).trunc() * 3600.0 + c.number(1).trunc() * 60.0 + c.number(2).trunc();
            Ok(Value::Time(Time::from_seconds(seconds as i64)))
        }),
    f("Year", "date: DateTime",
        "The year.",
        "Year(#2024-03-05#) => 2024",
        |c| whole(c.date(0).ymd().0)),
    f("Month", "date: DateTime",
        "The month, from 1 to 12.",
        "Month(#2024-03-05#) => 3",
        |c| whole(c.date(0).ymd().1)),
    f("Day", "date: DateTime",
        "The day of the month.",
        "Day(#2024-03-05#) => 5",
        |c| whole(c.date(0).ymd().2)),
    f("Hour", OF_TIME,
        "The hour, from 0 to 23.",
        "Hour(#1:20:45 pm#) => 13",
        |c| whole(c.moment(0).time.hms().0)),
    f("Minute", OF_TIME,
        "The minute.",
        "Minute(#1:20:45 pm#) => 20",
        |c| whole(c.moment(0).time.hms().1)),
    f("Second", OF_TIME,
        "The second.",
        "Second(#1:20:45 pm#) => 45",
        |c| whole(c.moment(0).time.hms().2)),
    f("DayOfWeek Weekday", "date: DateTime, firstDay?",
        "The day of the week from 1 to 7, counted from Sunday unless a first day is given.",
        "DayOfWeek(#2024-03-05#, crMonday) => 2",
        |c| {
            if c.date(0).is_empty() {
                whole(0)
            } else {
                whole(into_week(c.date(0), first_day(c, 1)?) + 1)
            }
        }),
    f("MonthName", "month, short?: Boolean -> String",
        "The name of a month.",
        r#"MonthName(9, True) => "Sep""#,
        |c| {
            let names = if c.flag(1) { c.writing_locale().short_months } else { c.writing_locale().months };
            Ok(names[c.whole(0, "month", 1, 12)? as usize - 1].into())
        }),
    f("WeekdayName", "day, short?: Boolean, firstDay? -> String",
        "The name of a day of the week.",
        r#"WeekdayName(2) => "Monday""#,
        |c| {
            let names = if c.flag(1) { c.writing_locale().short_weekdays } else { c.writing_locale().weekdays };
            Ok(names[(c.whole(0, "day of the week", 1, 7)? as usize + first_day(c, 2)? as usize
                - 2)
                % 7]
            .into())
        }),
    f("DateAdd", "interval: String, count, start: DateTime -> DateTime",
        "Adds intervals: yyyy, q, m, y, d, w, ww, h, n or s.",
        r#"DateAdd("m", 1, #2024-01-31#) => DateTime(2024, 2, 29, 0, 0, 0)"#,
        date_add),
    f("DateDiff", "interval: String, start: DateTime, end: DateTime, firstDay?",
        "The interval's boundaries between two dates; for w, whole weeks.",
        r#"DateDiff("m", #2024-01-31#, #2024-02-01#) => 1"#,
        date_diff),
    f("DatePart", "interval: String, date: DateTime, firstDay?, firstWeek?",
        "One part of a date, such as its quarter or week number.",
        r#"DatePart("ww", #2021-01-03#, crMonday, crFirstFourDays) => 53"#,
        date_part),
    f("IsDate", TEST,
        "Whether Date can read the value.",
        r#"IsDate("2/30/2024") => False"#,
        |c| Ok(to_date(c).is_ok().into())),
    f("IsTime", TEST,
        "Whether Time can read the value.",
        r#"IsTime("13:20") => True"#,
        |c| Ok(to_time(c).is_ok().into())),
    f("IsDateTime", TEST,
        "Whether DateTime can read the value.",
        r#"IsDateTime("noon") => False"#,
        |c| Ok(match c.value(0) {
        Value::String(text) => read_parts(text, c.locale()).is_some(),
        _ => to_date_time(c).is_ok(),
    }.into())),
];

enum Interval {
    Months(i64),
    Days,
    /// `w`: a day to add, but whole weeks to count.
    Weekday,
    Week,
    Seconds(i64),
}

fn whole(number: impl Into<f64>) -> Ran<Value> {
    Ok(Value::Number(number.into()))
}

fn interval(call: &Call) -> Ran<Interval> {
    Ok(match &*call.text(0).to_ascii_lowercase() {
        "yyyy" => Interval::Months(12),
        "q" => Interval::Months(3),
        "m" => Interval::Months(1),
        "y" | "d" => Interval::Days,
        "w" => Interval::Weekday,
        "ww" => Interval::Week,
        "h" => Interval::Seconds(3600),
        "n" => Interval::Seconds(60),
        "s" => Interval::Seconds(1),
        _ => {
            let hint = "Use yyyy, q, m, y, d, w, ww, h, n (minutes) or s.";
            return fault(format!("{} is not an interval.", abridged(call.value(0))), hint);
        }
    })
}

/// 1 for Sunday.
fn first_day(call: &Call, index: usize) -> Ran<u32> {
    Ok(call.whole(index, "first day of the week", 0, 7)?.max(1) as u32)
}

/// Days since the week began.
fn into_week(date: Date, first_day: u32) -> i32 {
    ((date.weekday() + 7 - first_day) % 7) as i32
}

/// Months from January of year 0.
pub(super) fn month_index(date: Date) -> i64 {
    let (year, month, _) = date.ymd();
    i64::from(year) * 12 + i64::from(month) - 1
}

pub(super) fn month_start(index: i64) -> Ran<Date> {
    let year = i32::try_from(index.div_euclid(12)).ok();
    year.and_then(|year| Date::from_ymd(year, index.rem_euclid(12) as u32 + 1, 1))
        .ok_or_else(off_calendar)
}

/// A day that the new month lacks becomes its last.
pub(super) fn add_months(date: Date, months: i64) -> Ran<Date> {
    if date.is_empty() {
        return Ok(date);
    }
    let (year, month, _) = month_start(month_index(date).saturating_add(months))?.ymd();
    Date::from_ymd(year, month, date.ymd().2.min(Date::days_in_month(year, month)))
        .ok_or_else(off_calendar)
}

fn date_add(call: &Call) -> Ran<Value> {
    let count = call.number(1).trunc();
    let start = call.moment(2);
    Ok(Value::DateTime(match interval(call)? {
        Interval::Months(months) => {
            DateTime { date: add_months(start.date, (count * months as f64) as i64)?, ..start }
        }
        Interval::Days | Interval::Weekday => {
            DateTime { date: add_days(start.date, count)?, ..start }
        }
        Interval::Week => DateTime { date: add_days(start.date, count * 7.0)?, ..start },
        Interval::Seconds(seconds) => add_seconds(start, count * seconds as f64)?,
    }))
}

fn date_diff(call: &Call) -> Ran<Value> {
    let start = call.moment(1);
    let end = call.moment(2);
    let first_day = first_day(call, 3)?;
    let day = |moment: DateTime| serial_seconds(moment).div_euclid(86_400);
    let crossed = |count: &dyn Fn(DateTime) -> i64| count(end) - count(start);
    whole(match interval(call)? {
        Interval::Months(months) => crossed(&|moment| month_index(moment.date).div_euclid(months)),
        Interval::Days => crossed(&day),
        Interval::Weekday => crossed(&day) / 7,
        Interval::Week => crossed(&|moment| (day(moment) - i64::from(first_day)).div_euclid(7)),
        Interval::Seconds(seconds) => crossed(&|moment| serial_seconds(moment).div_euclid(seconds)),
    } as f64)
}

fn date_part(call: &Call) -> Ran<Value> {
    let DateTime { date, time } = call.moment(1);
    let (year, month, day) = date.ymd();
    let (hour, minute, second) = time.hms();
    match interval(call)? {
        Interval::Seconds(3600) => whole(hour),
        Interval::Seconds(60) => whole(minute),
        Interval::Seconds(_) => whole(second),
        _ if date.is_empty() => whole(0),
        Interval::Months(12) => whole(year),
        Interval::Months(months) => whole(month.div_ceil(months as u32)),
        Interval::Days if call.text(0).eq_ignore_ascii_case("d") => whole(day),
        Interval::Days => whole(date.days() - month_start(i64::from(year) * 12)?.days() + 1),
        Interval::Weekday => whole(into_week(date, first_day(call, 2)?) + 1),
        Interval::Week => whole(week_number(
            date,
            first_day(call, 2)?,
            call.whole(3, "first week of the year", 0, 3)?,
        )?),
    }
}

/// Week 1 holds 1 January (rule 0 or 1), 4 January (rule 2) or 7 January (rule 3).
fn week_number(date: Date, first_day: u32, rule: i64) -> Ran<i32> {
    let start = date.days() - into_week(date, first_day);
    // Under rules 2 and 3 a week belongs whole to one year: that of its middle day, or of its
    // first.
    let (deciding, held) = match rule {
        2 => (start + 3, 3),
        3 => (start, 6),
        _ => (date.days(), 0),
    };
    let year = Date::from_days(deciding.into()).ok_or_else(off_calendar)?.ymd().0;
    let anchor = add_days(month_start(i64::from(year) * 12)?, held.into())?;
    Ok((start - (anchor.days() - into_week(anchor, first_day))) / 7 + 1)
}
