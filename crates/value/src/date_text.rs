//! Writes dates and times by the patterns of Crystal's `ToText`.

use crate::{Date, Locale, Time};

/// Appends `pattern` with `d dd ddd dddd M MM MMM MMMM yy yyyy h hh H HH m mm s ss t tt` filled in.
///
/// Single quotes protect literal text. Letters for an empty part write nothing, and so does the
/// whole pattern when both parts are empty.
pub fn write_date_time(out: &mut String, date: Date, time: Time, pattern: &str, locale: &Locale) {
    if date.is_empty() && time.is_empty() {
        return;
    }
    let (year, month, day) = date.ymd();
    let (hour, minute, second) = time.hms();
    let mut letters = pattern.chars().peekable();
    while let Some(letter) = letters.next() {
        if letter == '\'' {
            if letters.next_if_eq(&'\'').is_some() {
                out.push('\'');
            } else {
                out.extend(letters.by_ref().take_while(|&quoted| quoted != '\''));
            }
            continue;
        }
        let mut count = 1;
        while letters.next_if_eq(&letter).is_some() {
            count += 1;
        }
        let padded = count > 1;
        match (letter, count) {
            ('d' | 'M' | 'y', _) if month == 0 => {}
            ('h' | 'H' | 'm' | 's' | 't', _) if time.is_empty() => {}
            ('d', 1 | 2) => push_two(out, day, padded),
            ('d', 3) => out.push_str(locale.short_weekdays[date.weekday() as usize - 1]),
            ('d', _) => out.push_str(locale.weekdays[date.weekday() as usize - 1]),
            ('M', 1 | 2) => push_two(out, month, padded),
            ('M', 3) => out.push_str(locale.short_months[month as usize - 1]),
            ('M', _) if has_day(pattern) => {
                out.push_str(locale.months_with_day[month as usize - 1])
            }
            ('M', _) => out.push_str(locale.months[month as usize - 1]),
            ('y', _) => {
                if count > 2 {
                    push_two(out, year as u32 / 100, true);
                }
                push_two(out, year as u32 % 100, true);
            }
            ('h', _) => push_two(out, (hour + 11) % 12 + 1, padded),
            ('H', _) => push_two(out, hour, padded),
            ('m', _) => push_two(out, minute, padded),
            ('s', _) => push_two(out, second, padded),
            ('t', _) => {
                let half = if hour < 12 { locale.am } else { locale.pm };
                out.extend(half.chars().take(if padded { usize::MAX } else { 1 }));
            }
            _ => out.extend(std::iter::repeat_n(letter, count)),
        }
    }
}

fn push_two(out: &mut String, number: u32, padded: bool) {
    if padded || number >= 10 {
        out.push(char::from(b'0' + (number / 10 % 10) as u8));
    }
    out.push(char::from(b'0' + (number % 10) as u8));
}

/// Whether a pattern writes the day's number.
fn has_day(pattern: &str) -> bool {
    pattern
        .split('\'')
        .step_by(2)
        .flat_map(|unquoted| unquoted.split(|letter| letter != 'd'))
        .any(|run| matches!(run.len(), 1 | 2))
}
