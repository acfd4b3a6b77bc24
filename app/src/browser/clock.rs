//! The user's wall clock.

use beryl_value::{DateTime, Locale, write_date_time};

pub fn now() -> DateTime {
    const UNIX_EPOCH: i64 = 25_569 * 86_400;
    let date = js_sys::Date::new_0();
    let local = (date.get_time() / 1000.0 - date.get_timezone_offset() * 60.0) as i64;
    DateTime::from_seconds(UNIX_EPOCH + local).unwrap_or(DateTime::EMPTY)
}

/// Minutes ahead of UTC.
pub fn utc_offset() -> i32 {
    -js_sys::Date::new_0().get_timezone_offset() as i32
}

/// `today at 2:05 PM`, or the date for anything older than yesterday.
pub fn describe(moment: DateTime) -> String {
    let pattern = match now().date.days().checked_sub(moment.date.days()) {
        Some(0) => "'today at' h:mm tt",
        Some(1) => "'yesterday at' h:mm tt",
        _ => "MMM d, yyyy",
    };
    let mut text = String::new();
    write_date_time(&mut text, moment.date, moment.time, pattern, &Locale::EN_US);
    text
}
