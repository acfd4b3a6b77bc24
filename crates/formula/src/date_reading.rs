//! Reads a date, a time or both from text, for `#...#` and the conversion functions.

use beryl_value::{Date, DateTime, Locale, Time};

/// Longer text is no date, and is not examined.
const LONGEST: usize = 100;

/// A date alone is at midnight; a time alone has the empty date.
pub(crate) fn read_moment(text: &str, locale: &Locale) -> Option<DateTime> {
    let (date, time) = read_parts(text, locale)?;
    Some(DateTime { date: date.unwrap_or(Date::EMPTY), time: time.unwrap_or(Time::MIDNIGHT) })
}

/// `None` unless the text is wholly a date, a time or both.
pub(crate) fn read_parts(text: &str, locale: &Locale) -> Option<(Option<Date>, Option<Time>)> {
    if text.len() > LONGEST {
        return None;
    }
    let pieces = pieces(text);
    let mut numbers = Vec::new();
    let mut month = None;
    let mut time = None;
    let mut rest = &pieces[..];
    while let [piece, after @ ..] = rest {
        let digits = piece.starts_with(|letter: char| letter.is_ascii_digit());
        if digits
            && after.first().is_some_and(|next| *next == ":" || afternoon(next, locale).is_some())
        {
            let (found, after) = read_time(rest, locale).filter(|_| time.is_none())?;
            (time, rest) = (Some(found), after);
            continue;
        }
        if digits {
            numbers.push(*piece);
        } else if let Some(index) = name_index(piece, locale.months)
            .or(name_index(piece, locale.months_with_day))
            .filter(|_| month.is_none())
        {
            month = Some(index as u32 + 1);
        } else if !["/", "-", ".", ",", "T"].contains(piece)
            && name_index(piece, locale.weekdays).is_none()
        {
            return None;
        }
        rest = after;
    }
    if numbers.is_empty() && month.is_none() {
        return time.map(|time| (None, Some(time)));
    }
    Some((Some(read_date(&numbers, month, locale)?), time))
}

/// Runs of digits, runs of letters, and single marks.
fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = text.trim();
    while let Some(first) = rest.chars().next() {
        let alike = |letter: char| {
            (first.is_ascii_digit() && letter.is_ascii_digit())
                || (first.is_alphabetic() && letter.is_alphabetic())
        };
        let (piece, after) = rest.split_at(
            rest.find(|letter| !alike(letter)).unwrap_or(rest.len()).max(first.len_utf8()),
        );
        pieces.push(piece);
        rest = after.trim_start();
    }
    pieces
}

/// The name that begins with these three or more letters.
fn name_index(piece: &str, names: &[&str]) -> Option<usize> {
    let piece = piece.to_lowercase();
    let mut begun = (0..names.len())
        .filter(|&index| piece.len() >= 3 && names[index].to_lowercase().starts_with(&piece));
    // In French `jui` begins two months, and in Czech the whole of June begins July.
    let whole = names.iter().position(|name| name.to_lowercase() == piece);
    whole.or_else(|| begun.next().filter(|_| begun.next().is_none()))
}

fn afternoon(piece: &str, locale: &Locale) -> Option<bool> {
    let among = |names: [&str; 3]| names.iter().any(|name| name.eq_ignore_ascii_case(piece));
    if among([locale.pm, "pm", "p"]) {
        Some(true)
    } else {
        among([locale.am, "am", "a"]).then_some(false)
    }
}

fn read_time<'a, 'b>(pieces: &'a [&'b str], locale: &Locale) -> Option<(Time, &'a [&'b str])> {
    let mut parts = [pieces.first()?.parse::<u32>().ok()?, 0, 0];
    let mut rest = &pieces[1..];
    for part in &mut parts[1..] {
        if let [":", digits, after @ ..] = rest {
            (*part, rest) = (digits.parse().ok()?, after);
        }
    }
    if let [".", fraction, after @ ..] = rest
        && fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        rest = after;
    }
    if let [half, after @ ..] = rest
        && let Some(afternoon) = afternoon(half, locale)
    {
        if parts[0] <= 12 {
            parts[0] = parts[0] % 12 + 12 * u32::from(afternoon);
        }
        rest = after;
    }
    Some((Time::from_hms(parts[0], parts[1], parts[2])?, rest))
}

fn read_date(numbers: &[&str], month: Option<u32>, locale: &Locale) -> Option<Date> {
    let date = |year: &str, month: u32, day: &str| {
        let number: i32 = year.parse().ok()?;
        let century = if year.len() > 2 { 0 } else { [1900, 2000][usize::from(number < 30)] };
        Date::from_ymd(century + number, month, day.parse().ok()?)
    };
    match (numbers, month) {
        ([year], Some(month)) if year.len() > 2 => date(year, month, "1"),
        ([year, day], Some(month)) if year.len() > 2 => date(year, month, day),
        ([day, year], Some(month)) => date(year, month, day),
        ([month, year], None) if year.len() == 4 => date(year, month.parse().ok()?, "1"),
        ([year, month, day], None) if year.len() > 2 => date(year, month.parse().ok()?, day),
        ([first, second, year], None) => {
            let (month, day) = if locale.date_pattern.starts_with('d') {
                (second, first)
            } else {
                (first, second)
            };
            // As in Visual Basic, a month above 12 means that the two are the other way round.
            date(year, month.parse().ok()?, day).or_else(|| date(year, day.parse().ok()?, month))
        }
        _ => None,
    }
}
