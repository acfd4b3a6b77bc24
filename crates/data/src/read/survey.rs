//! Works out each column's type from all of its cells, and the decimal mark and date order from all
//! of the columns.

use beryl_model::{DateOrder, DecimalMark, FieldUnit};
use beryl_value::Kind;

use super::codes::{dotted_code, is_outline, names_a_code};
use super::grid::{Cell, RawColumn};
use crate::cell::{
    Moment, Number, Side, is_missing, parse_boolean, parse_hours, parse_moment, parse_number,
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
    /// The same, but the first choice gives likelier values than the second.
    Leaning(T, T),
}

/// How a column's numbers are written, where a cell alone does not show it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Plain,
    /// As `37:30`.
    Hours,
    /// Only credits are marked, so they are the exceptions.
    NegativeCredits,
    /// They are codes, as the entry with this code shows.
    Dotted(usize),
}

pub(crate) struct Survey {
    pub kind: Kind,
    pub mark: Evidence<DecimalMark>,
    pub order: Evidence<DateOrder>,
    pub notation: Notation,
    pub unit: Option<FieldUnit>,
    /// Its decimal mark says nothing of the other columns'.
    pub stands_apart: bool,
    /// Some number has a dash for its cents, or is marked DR or CR.
    pub is_dressed: bool,
}

impl Survey {
    fn plain(kind: Kind) -> Survey {
        Survey {
            kind,
            mark: Evidence::Indifferent,
            order: Evidence::Indifferent,
            notation: Notation::Plain,
            unit: None,
            stands_apart: false,
            is_dressed: false,
        }
    }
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

/// With `declared`, the type is given and only the conventions are looked for.
pub(crate) fn survey(
    column: &RawColumn,
    declared: Option<Kind>,
    marks: &[DecimalMark],
    orders: &[DateOrder],
) -> Survey {
    let plain = Survey::plain;
    let mut values = column.entries().filter(|cell| !is_missing(cell.text));
    let hinted = column.hint.kind;
    match declared.or(hinted.filter(|_| column.hint.is_strict)) {
        Some(kind) if kind.is_numeric() => {
            let found = numbers(column, marks, true).or_else(|| hours(column, true));
            Survey { kind, ..found.unwrap_or(plain(kind)) }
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
            let is_dated = |survey: &Survey| survey.kind != Kind::Date || !has_months(column);
            moments(column, orders).filter(is_dated).unwrap_or(plain(Kind::String))
        }
        None => numbers(column, marks, false)
            .or_else(|| hours(column, column.hint.elapsed))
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
    let mut symbol = None;
    let mut is_mixed = false;
    let mut percent = column.hint.percent;
    let mut long = false;
    let mut scale = 0;
    let mut least_scale = u32::MAX;
    let mut is_dressed = false;
    let mut has_debits = false;
    let mut has_credits = false;
    let mut has_unmarked = false;
    let mark = weigh(column, marks, read, |number: Number| {
        if let Some(own) = number.symbol {
            is_mixed |= *symbol.get_or_insert(own) != own;
        }
        percent |= number.percent;
        long |= number.units.abs() >= 1 << 53 && number.exponent < 0;
        scale = scale.max(number.scale());
        if number.exponent < 0 {
            least_scale = least_scale.min(number.scale());
        }
        is_dressed |= number.dashed || number.side.is_some();
        match number.side {
            Some(Side::Debit) => has_debits = true,
            Some(Side::Credit) => has_credits = true,
            None => has_unmarked |= number.units > 0,
        }
    })?;
    let code = (scale > 0).then(|| dotted_code(column, least_scale < scale)).flatten();
    let notation = match code {
        Some(code) => Notation::Dotted(code),
        None if has_credits && has_unmarked && !has_debits => Notation::NegativeCredits,
        None => Notation::Plain,
    };
    if code.is_some() && !wanted {
        return Some(Survey { notation, ..Survey::plain(Kind::String) });
    }
    let is_money = symbol.is_some() || column.hint.kind == Some(Kind::Currency);
    // A Number is a float to formulas, which would lose the cents of so large an amount.
    let kind = if is_money || (long && scale <= 4) { Kind::Currency } else { Kind::Number };
    let unit = match symbol {
        Some(symbol) => (!is_mixed).then(|| FieldUnit::Currency(symbol.to_owned())),
        None => percent.then_some(FieldUnit::Percent),
    };
    let stands_apart = code.is_some() || (scale > 0 && is_outline(column));
    Some(Survey { mark, notation, unit, stands_apart, is_dressed, ..Survey::plain(kind) })
}

/// Unless they are `known` to be lengths of time, some value must be one that no clock shows.
fn hours(column: &RawColumn, known: bool) -> Option<Survey> {
    let values = || column.entries().filter(|cell| !is_missing(cell.text));
    let is_off_the_clock = |cell: Cell| parse_moment(cell.text, DateOrder::DayFirst).is_none();
    let are_hours = values().all(|cell| parse_hours(cell.text).is_some() || cell.text == "0");
    (are_hours && (known || values().any(is_off_the_clock))).then(|| Survey {
        notation: Notation::Hours,
        unit: Some(FieldUnit::Hours),
        ..Survey::plain(Kind::Number)
    })
}

fn has_months(column: &RawColumn) -> bool {
    let is_month = |cell: Cell| parse_moment(cell.text, DateOrder::DayFirst).map(|it| it.is_month);
    column.entries().find_map(is_month) == Some(true)
}

/// The days from the earliest date to the latest, if every cell is a date in this order.
fn span(column: &RawColumn, order: DateOrder) -> Option<i64> {
    let mut earliest = i64::MAX;
    let mut latest = i64::MIN;
    for cell in column.entries().filter(|cell| !is_missing(cell.text)) {
        let day = i64::from(parse_moment(cell.text, order)?.date?.days());
        earliest = earliest.min(day);
        latest = latest.max(day);
    }
    latest.checked_sub(earliest)
}

/// 24/03/14 is a date whichever end has the year. A table's dates are seldom years apart, so the
/// order that keeps them closer is the likelier.
fn doubt_year(column: &RawColumn, usual: Evidence<DateOrder>) -> Evidence<DateOrder> {
    let order = if let Evidence::Settled(order) = usual { order } else { DateOrder::DayFirst };
    let spans = span(column, DateOrder::YearFirst).and_then(|it| Some((it, span(column, order)?)));
    let Some((year_first, year_last)) = spans else { return usual };
    let is_plain = column.entries().len() > 2 && year_first > year_last * 10;
    match usual {
        _ if year_first < year_last => Evidence::Leaning(DateOrder::YearFirst, order),
        Evidence::Settled(_) if !is_plain => Evidence::Leaning(order, DateOrder::YearFirst),
        _ => usual,
    }
}

fn moments(column: &RawColumn, orders: &[DateOrder]) -> Option<Survey> {
    let mut dates = false;
    let mut times = false;
    let mut lone_times = false;
    let mut short_years = false;
    let read =
        |cell: Cell, order| parse_moment(cell.text, order).map(|moment| (moment, moment.ordered));
    let mut see = |moment: Moment| {
        dates |= moment.date.is_some();
        short_years |= moment.short_year && moment.ordered;
        times |= moment.time.is_some();
        lone_times |= moment.date.is_none();
    };
    let (usual, rare) = orders.split_at(orders.len().min(2));
    let found = weigh(column, usual, read, &mut see);
    let order = found.or_else(|| weigh(column, rare, read, &mut see))?;
    let is_open = found.is_some() && short_years && !rare.is_empty();
    let order = if is_open { doubt_year(column, order) } else { order };
    let kind = match (dates, times, lone_times) {
        (true, _, true) => return None,
        (true, true, _) => Kind::DateTime,
        (true, false, _) => Kind::Date,
        (false, ..) => Kind::Time,
    };
    Some(Survey { order, ..Survey::plain(kind) })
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
