//! Tells the user of whatever in a column was a guess, was left out, or kept it from having a type.

use beryl_model::{DateOrder, DecimalMark};
use beryl_value::{Kind, Locale};

use super::convert::{Reading, compact_date};
use super::grid::{Cell, Grid, RawColumn};
use super::quoted;
use super::survey::{MARKS, ORDERS, heading_has};
use crate::cell::{is_missing, parse_moment};

/// How many of a text column's distinct values are looked at to see whether it nearly has a type.
const SAMPLE: usize = 200;

pub(crate) struct Doubts<'a> {
    pub grid: &'a Grid,
    pub column: &'a RawColumn,
    pub name: &'a str,
    pub reading: Reading,
}

impl Doubts<'_> {
    /// Such as `“n/a” (line 4)`.
    fn cite(&self, code: usize) -> String {
        let place = self.grid.place(self.column.first_row_of(code));
        format!("{} ({place})", quoted(self.column.entry(code as u32).text))
    }

    fn find(&self, test: impl FnMut(Cell) -> bool) -> Option<String> {
        self.column.entries().position(test).map(|code| self.cite(code))
    }

    fn note(&self, text: String) -> String {
        format!("Column “{}”: {text}", self.name)
    }

    pub fn guessed_mark(&self, code: usize) -> String {
        let (this, other) = if self.reading.mark == DecimalMark::Point {
            ("point", "comma")
        } else {
            ("comma", "point")
        };
        let value = self
            .column
            .entry(code as u32)
            .number(self.reading.mark)
            .and_then(|number| number.to_decimal());
        self.note(format!(
            "{} is ambiguous, and was read with a decimal {this}, as {}. If the file has a \
             decimal {other}, set the decimal mark.",
            self.cite(code),
            value.unwrap_or_default().normalize()
        ))
    }

    pub fn guessed_order(&self, code: usize) -> String {
        let (this, other) = if self.reading.order == DateOrder::DayFirst {
            ("day", "month")
        } else {
            ("month", "day")
        };
        let date = parse_moment(self.column.entry(code as u32).text, self.reading.order)
            .and_then(|moment| moment.date);
        let (year, month, day) = date.map_or((0, 1, 0), |date| date.ymd());
        self.note(format!(
            "{} is ambiguous, and was read {this} first, as {day} {} {year}. If the {other} \
             comes first, set the date order.",
            self.cite(code),
            Locale::EN_US.months[month as usize - 1]
        ))
    }

    /// With `inferred`, the column's type is our guess too.
    pub fn all(&self, inferred: bool) -> Vec<String> {
        let notes = match self.reading.kind {
            Kind::String if inferred && self.column.hint.kind != Some(Kind::String) => {
                vec![self.nearly_typed()]
            }
            Kind::String => Vec::new(),
            Kind::Boolean => vec![self.missing()],
            Kind::Number | Kind::Currency => {
                vec![
                    self.missing(),
                    self.signs(),
                    inferred.then(|| self.numbered_dates()).flatten(),
                ]
            }
            Kind::Date | Kind::Time | Kind::DateTime => {
                vec![self.missing(), self.short_years(), self.zones()]
            }
        };
        notes.into_iter().flatten().map(|text| self.note(text)).collect()
    }

    fn missing(&self) -> Option<String> {
        let plain =
            |text: &str| text.is_empty() || text.starts_with(|first| matches!(first, '1'..='9'));
        let found = self.find(|cell| !plain(cell.text) && is_missing(cell.text))?;
        Some(format!("{found} and any cells like it were read as having no value."))
    }

    fn signs(&self) -> Option<String> {
        let is_bare =
            |cell: &Cell| cell.text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b','..=b'.'));
        let number =
            |cell: Cell| Some(cell).filter(|cell| !is_bare(cell))?.number(self.reading.mark);
        if let Some(found) = self.find(|cell| number(cell).is_some_and(|number| number.percent)) {
            return Some(format!(
                "percentages such as {found} were read as fractions, so that 50% is 0.5."
            ));
        }
        let symbol = |cell: Cell| number(cell)?.symbol;
        let first = (self.reading.kind == Kind::Currency)
            .then(|| self.column.entries().find_map(symbol))??;
        let found = self.find(|cell| symbol(cell).is_some_and(|other| other != first))?;
        Some(format!(
            "it mixes currencies, {first} and {found}. The signs are dropped, so a total would \
             mix them too."
        ))
    }

    fn numbered_dates(&self) -> Option<String> {
        let is_serial = |cell: Cell| {
            let days = cell.number(self.reading.mark).and_then(|number| number.to_f64());
            days.is_some_and(|days| (20_000.0..60_000.0).contains(&days))
        };
        let mut sample = self.column.entries().take(SAMPLE);
        let dated = heading_has(
            self.name,
            &["date", "datum", "fecha", "day", "when", "dob", "born", "due"],
        ) || heading_has(
            self.name,
            &["created", "updated", "placed", "ordered", "shipped", "hired", "expires"],
        );
        (dated
            && sample.len() > 0
            && sample.all(|cell| compact_date(cell.text).is_some() || is_serial(cell)))
        .then(|| {
            format!(
                "{} was read as a number, but may be a date. If so, set the column's type to Date.",
                self.cite(0)
            )
        })
    }

    fn short_years(&self) -> Option<String> {
        let short = |cell: Cell| {
            parse_moment(cell.text, self.reading.order).is_some_and(|moment| moment.short_year)
        };
        let found = self.column.entries().take(SAMPLE).position(short)?;
        Some(format!("two-digit years, as in {}, were read as 1950 to 2049.", self.cite(found)))
    }

    fn zones(&self) -> Option<String> {
        let offset = |cell: Cell| parse_moment(cell.text, self.reading.order)?.offset;
        let first = self.column.entries().take(SAMPLE).find_map(offset)?;
        let found = self.find(|cell| offset(cell).is_some_and(|other| other != first))?;
        Some(format!(
            "it mixes time zones, as at {found}. Each time was read as it is written, without \
             its zone."
        ))
    }

    /// Why a column that is mostly numbers or dates is text.
    fn nearly_typed(&self) -> Option<String> {
        let sample = || self.column.entries().filter(|cell| !is_missing(cell.text)).take(SAMPLE);
        let odd_one = |what: &str, fits: &dyn Fn(Cell) -> bool| {
            let count = sample().filter(|cell| fits(*cell)).count();
            let found = (count * 2 >= sample().count() && count > 0)
                .then(|| self.find(|cell| !fits(cell) && !is_missing(cell.text)))??;
            Some((
                count,
                format!("it was read as text, because {found} is not {what} like the others."),
            ))
        };
        let is_code =
            |cell: Cell| cell.number(DecimalMark::Point).is_some_and(|number| number.code_like);
        if sample().any(is_code)
            || heading_has(self.name, &["zip", "postal", "postcode", "code", "id", "phone"])
        {
            return None;
        }
        let numbers = MARKS.map(|mark| odd_one("a number", &|cell| cell.number(mark).is_some()));
        let dates =
            ORDERS.map(|order| odd_one("a date", &|cell| parse_moment(cell.text, order).is_some()));
        let best = numbers.into_iter().chain(dates).flatten().rev().max_by_key(|(count, _)| *count);
        best.map(|(_, text)| text).or_else(|| self.with_unit())
    }

    fn with_unit(&self) -> Option<String> {
        let first = self.column.entries().next()?.text;
        let unit = &first[first.trim_end_matches(|letter: char| !letter.is_ascii_digit()).len()..];
        let measures = |cell: Cell| {
            let figure = cell.text.strip_suffix(unit).map(Cell::written);
            figure.is_some_and(|figure| MARKS.iter().any(|mark| figure.number(*mark).is_some()))
        };
        (!unit.is_empty() && self.column.entries().take(SAMPLE).all(measures)).then(|| {
            format!(
                "it was read as text, because its numbers have a unit, as in {}. Remove it to \
                 total them.",
                self.cite(0)
            )
        })
    }
}
