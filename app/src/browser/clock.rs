//! The user's wall clock.

use super::language::{self, t_with};
use beryl_value::{DateTime, write_date_time};

pub fn now() -> DateTime {
    local((js_sys::Date::now() / 1000.0) as i64)
}

/// From seconds since 1970.
pub fn local(seconds: i64) -> DateTime {
    const UNIX_EPOCH: i64 = 25_569 * 86_400;
    let date = js_sys::Date::new(&(seconds as f64 * 1000.0).into());
    let local = seconds - (date.get_timezone_offset() * 60.0) as i64;
    DateTime::from_seconds(UNIX_EPOCH + local).unwrap_or(DateTime::EMPTY)
}

/// Minutes ahead of UTC.
pub fn utc_offset() -> i32 {
    -js_sys::Date::new_0().get_timezone_offset() as i32
}

/// Such as `America/New_York`; empty if the browser does not say.
pub fn time_zone() -> String {
    let format = js_sys::Intl::DateTimeFormat::new(&js_sys::Array::new(), &js_sys::Object::new());
    let zone = js_sys::Reflect::get(&format.resolved_options(), &"timeZone".into());
    zone.ok().and_then(|zone| zone.as_string()).unwrap_or_default()
}

/// `today at 2:05 PM`, or the date for anything older than yesterday.
pub fn describe(moment: DateTime) -> String {
    let locale = language::locale();
    let clock = if locale.time_pattern.contains('t') { "h:mm tt" } else { "HH:mm" };
    let time = written(moment, clock);
    match now().date.days().checked_sub(moment.date.days()) {
        Some(0) => t_with("today at {time}", &[("time", &time)]),
        Some(1) => t_with("yesterday at {time}", &[("time", &time)]),
        _ => written(moment, &locale.long_date_pattern.replace("MMMM", "MMM")),
    }
}

pub fn in_full(moment: DateTime) -> String {
    written(moment, "MMM d, yyyy h:mm tt")
}

fn written(moment: DateTime, pattern: &str) -> String {
    let mut text = String::new();
    write_date_time(&mut text, moment.date, moment.time, pattern, language::locale());
    text
}
