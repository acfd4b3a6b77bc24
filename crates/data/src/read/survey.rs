//! Works out each column's type from all of its cells, and the decimal mark and date order from all
//! of the columns.

use beryl_model::{DateOrder, DecimalMark};
use beryl_value::Kind;

use super::grid::{Cell, RawColumn};
use crate::cell::{
    Moment, Number, is_missing, is_one_of, parse_boolean, parse_moment, parse_number,
};

pub(crate) const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
pub(crate) const ORDERS: [DateOrder; 3] =
    [DateOrder::MonthFirst, DateOrder::DayFirst, DateOrder::YearFirst];

/// What a column's cells say about a convention, such as the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence<T> {
    /// Every choice gives the same values.
    Indifferent,
    Settled(T),
    /// Two choices read every cell, and they differ on the entry with this code.
    Torn(usize),
}

pub(crate) struct Survey {
    pub kind: Kind,
    pub mark: Evidence<DecimalMark>,
    pub order: Evidence<DateOrder>,
}

impl Cell<'_> {
    #[inline]
    pub fn number(self, mark: DecimalMark) -> Option<Number> {
        if self.typed {
            parse_number(self.text, DecimalMark::Point)
                .map(|number| Number { marked: false, ..number })
        } else {
            parse_number(self.text, mark)
        }
    }
}

/// The words of a heading in lower case, so that `ShipPostalCode` and `ship_postal_code` are alike.
pub(crate) fn heading_has(heading: &str, words: &[&str]) -> bool {
    let mut spaced = String::new();
    for letter in heading.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    spaced.split(|letter: char| !letter.is_alphabetic()).any(|word| is_one_of(word, words))
}

/// Whether the heading says that digits here are a code, which may begin with a zero in the next
/// file.
fn names_a_code(heading: &str) -> bool {
    let has = |words: &[&str]| heading_has(heading, words);
    let is_code = has(&[
        "zip",
        "zipcode",
        "postcode",
        "postalcode",
        "plz",
        "phone",
        "telephone",
        "fax",
        "isbn",
        "ssn",
    ]);
    let is_amount = has(&[
        "count", "calls", "cost", "costs", "sales", "bill", "total", "price", "amount", "minutes",
    ]);
    (is_code || (has(&["postal", "post"]) && has(&["code"]))) && !is_amount
}

/// With `declared`, the type is given and only the conventions are looked for.
pub(crate) fn survey(
    column: &RawColumn,
    declared: Option<Kind>,
    marks: &[DecimalMark],
    orders: &[DateOrder],
) -> Survey {
    let plain =
        |kind: Kind| Survey { kind, mark: Evidence::Indifferent, order: Evidence::Indifferent };
    let mut values = column.entries().filter(|cell| !is_missing(cell.text));
    let hinted = column.hint.kind;
    match declared {
        Some(kind) if kind.is_numeric() => {
            Survey { kind, ..numbers(column, marks, true).unwrap_or(plain(kind)) }
        }
        Some(kind) if kind.is_temporal() => {
            Survey { kind, ..moments(column, orders).unwrap_or(plain(kind)) }
        }
        Some(kind) => plain(kind),
        None if values.clone().next().is_none() => plain(hinted.unwrap_or(Kind::String)),
        None if values
            .all(|cell| parse_boolean(cell.text, hinted == Some(Kind::Boolean)).is_some()) =>
        {
            plain(Kind::Boolean)
        }
        None if hinted == Some(Kind::String) || names_a_code(&column.heading) => {
            moments(column, orders).unwrap_or(plain(Kind::String))
        }
        None => numbers(column, marks, false)
            .or_else(|| moments(column, orders))
            .unwrap_or(plain(Kind::String)),
    }
}

/// Tries each choice on every cell. `read` gives a value and whether the choice mattered to it;
/// `see` gets the values.
fn weigh<T: Copy, V: PartialEq>(
    column: &RawColumn,
    choices: &[T],
    read: impl Fn(Cell, T) -> Option<(V, bool)>,
    mut see: impl FnMut(V),
) -> Option<Evidence<T>> {
    let mut open = choices.to_vec();
    let mut mattered = false;
    let mut differing = None;
    for (code, cell) in column.entries().enumerate() {
        let Some((index, (value, matters))) =
            open.iter().enumerate().find_map(|(index, choice)| Some((index, read(cell, *choice)?)))
        else {
            if is_missing(cell.text) { continue } else { return None }
        };
        mattered |= matters;
        if matters && open.len() > 1 {
            let chosen = open[index];
            open.drain(..=index);
            open.retain(|choice| {
                let other = read(cell, *choice);
                differing = differing
                    .or(other.as_ref().is_some_and(|other| other.0 != value).then_some(code));
                other.is_some()
            });
            open.insert(0, chosen);
        }
        see(value);
    }
    Some(match (open.as_slice(), differing) {
        ([only], _) if mattered => Evidence::Settled(*only),
        ([_, _, ..], Some(code)) => Evidence::Torn(code),
        _ => Evidence::Indifferent,
    })
}

fn numbers(column: &RawColumn, marks: &[DecimalMark], wanted: bool) -> Option<Survey> {
    let read = |cell: Cell, mark| {
        let too_long = |number: &Number| number.exponent == 0 && number.units.abs() >= 1 << 53;
        let is_code =
            |number: &Number| if cell.typed { too_long(number) } else { number.code_like };
        cell.number(mark)
            .filter(|number| wanted || !is_code(number))
            .map(|number| (number, number.marked))
    };
    let mut money = column.hint.kind == Some(Kind::Currency);
    let mut long = false;
    let mut scale = 0;
    let mark = weigh(column, marks, read, |number: Number| {
        money |= number.symbol.is_some();
        long |= number.units.abs() >= 1 << 53 && number.exponent < 0;
        scale = scale.max(number.scale());
    })?;
    // A Number is a float to formulas, which would lose the cents of so large an amount.
    let kind = if money || (long && scale <= 4) { Kind::Currency } else { Kind::Number };
    Some(Survey { kind, mark, order: Evidence::Indifferent })
}

fn moments(column: &RawColumn, orders: &[DateOrder]) -> Option<Survey> {
    let mut dates = false;
    let mut times = false;
    let mut lone_times = false;
    let read =
        |cell: Cell, order| parse_moment(cell.text, order).map(|moment| (moment, moment.ordered));
    let mut see = |moment: Moment| {
        dates |= moment.date.is_some();
        times |= moment.time.is_some();
        lone_times |= moment.date.is_none();
    };
    // A two-digit year at the front is so rare that it is tried only when nothing else reads the
    // column.
    let (usual, rare) = orders.split_at(orders.len().min(2));
    let order =
        weigh(column, usual, read, &mut see).or_else(|| weigh(column, rare, read, &mut see))?;
    let kind = match (dates, times, lone_times) {
        (true, _, true) => return None,
        (true, true, _) => Kind::DateTime,
        (true, false, _) => Kind::Date,
        (false, ..) => Kind::Time,
    };
    Some(Survey { kind, mark: Evidence::Indifferent, order })
}

/// The choice of all the columns that settle one, if there are any and they agree.
pub(crate) fn agreed<T: Copy + PartialEq>(
    evidence: impl Iterator<Item = Evidence<T>>,
) -> Option<T> {
    let mut settled = evidence
        .filter_map(|one| if let Evidence::Settled(choice) = one { Some(choice) } else { None });
    let first = settled.next()?;
    settled.all(|other| other == first).then_some(first)
}
