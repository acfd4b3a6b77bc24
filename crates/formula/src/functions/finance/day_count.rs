//! The conventions for counting days between dates, and the dates of a bond's coupons.

use beryl_value::Date;

use super::require;
use crate::functions::Call;
use crate::functions::dates::{add_months, month_index, month_start};
use crate::run::arithmetic::add_days;
use crate::run::fault::Ran;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Us30,
    Actual,
    Actual360,
    Actual365,
    European30,
}

pub(super) fn ends_month(date: Date) -> bool {
    let (year, month, day) = date.ymd();
    day == Date::days_in_month(year, month)
}

/// `N` arguments from `first` on, none of them the empty date.
pub(super) fn dates<const N: usize>(call: &Call, first: usize) -> Ran<[Date; N]> {
    let dates = std::array::from_fn(|index| call.date(first + index));
    require(!dates.contains(&Date::EMPTY), "no date may be empty")?;
    Ok(dates)
}

/// The first two arguments: a settlement and a later maturity.
pub(super) fn term(call: &Call) -> Ran<[Date; 2]> {
    let [settlement, maturity] = dates(call, 0)?;
    require(settlement < maturity, "the settlement must come before the maturity")?;
    Ok([settlement, maturity])
}

/// Days between two dates with months of 30 days, given the days of the month to count them as.
pub(super) fn thirties(from: Date, to: Date, [first, last]: [u32; 2]) -> f64 {
    (month_index(to) - month_index(from)) as f64 * 30.0 + f64::from(last) - f64::from(first)
}

impl Basis {
    pub fn of(call: &Call, index: usize) -> Ran<Basis> {
        use Basis::*;
        Ok([Us30, Actual, Actual360, Actual365, European30]
            [call.whole(index, "basis", 0, 4)? as usize])
    }

    pub fn days(self, from: Date, to: Date) -> f64 {
        let (first, last) = (from.ymd().2, to.ymd().2);
        let ends_february = |date: Date| date.ymd().1 == 2 && ends_month(date);
        match self {
            Basis::Us30 if ends_february(from) => {
                thirties(from, to, [30, if ends_february(to) { 30 } else { last }])
            }
            Basis::Us30 if first < 30 => thirties(from, to, [first, last]),
            Basis::Us30 | Basis::European30 => thirties(from, to, [first.min(30), last.min(30)]),
            _ => f64::from(to.days() - from.days()),
        }
    }

    /// The years from one date to a later one.
    pub fn years(self, from: Date, to: Date) -> f64 {
        let (first_year, first_month, first_day) = from.ymd();
        let (last_year, last_month, last_day) = to.ymd();
        let leap_days = (first_year..=last_year).filter_map(|year| Date::from_ymd(year, 2, 29));
        let under_a_year =
            last_year == first_year + 1 && (last_month, last_day) <= (first_month, first_day);
        self.days(from, to)
            / match self {
                Basis::Actual365 => 365.0,
                Basis::Actual if under_a_year => {
                    365.0 + leap_days.filter(|day| (from..=to).contains(day)).count() as f64
                }
                Basis::Actual => {
                    365.0
                        + leap_days.count() as f64 / f64::from(last_year - first_year + 1).max(1.0)
                }
                _ => 360.0,
            }
    }
}

/// Coupon dates at regular steps before and after an anchor.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    anchor: Date,
    months: i64,
    pub frequency: f64,
    pub basis: Basis,
}

impl Schedule {
    /// The frequency is the argument at `index`, and the basis follows it.
    pub fn of(call: &Call, anchor: Date, index: usize) -> Ran<Schedule> {
        let frequency = call.number(index).trunc();
        require([1.0, 2.0, 4.0].contains(&frequency), "the frequency must be 1, 2 or 4")?;
        Ok(Schedule {
            anchor,
            months: 12 / frequency as i64,
            frequency,
            basis: Basis::of(call, index + 1)?,
        })
    }

    /// Coupon 0 is the anchor. One on a month's last day puts them all on a last day.
    pub fn coupon(self, index: i64) -> Ran<Date> {
        let date = add_months(self.anchor, index * self.months)?;
        if ends_month(self.anchor) && !ends_month(date) {
            add_days(month_start(month_index(date) + 1)?, -1.0)
        } else {
            Ok(date)
        }
    }

    /// The last coupon on or before a date.
    pub fn index(self, date: Date) -> Ran<i64> {
        let index = (month_index(date) - month_index(self.anchor)).div_euclid(self.months);
        Ok(index - i64::from(self.coupon(index)? > date))
    }

    /// The days in the period that a coupon begins.
    pub fn length(self, index: i64) -> Ran<f64> {
        Ok(match self.basis {
            Basis::Actual => Basis::Actual.days(self.coupon(index)?, self.coupon(index + 1)?),
            Basis::Actual365 => 365.0 / self.frequency,
            _ => 360.0 / self.frequency,
        })
    }

    /// The days of a date's period that are before it, the days after it, and all of them.
    pub fn split(self, date: Date) -> Ran<[f64; 3]> {
        let index = self.index(date)?;
        let before = self.basis.days(self.coupon(index)?, date);
        let length = self.length(index)?;
        let after = match self.basis {
            Basis::Us30 | Basis::European30 => length - before,
            basis => basis.days(date, self.coupon(index + 1)?),
        };
        Ok([before, after, length])
    }

    /// The periods from one date to a later one, each part measured against its own period.
    pub fn periods(self, from: Date, to: Date) -> Ran<f64> {
        let (first, last) = (self.index(from)?, self.index(to)?);
        if first == last {
            return Ok(self.basis.days(from, to) / self.length(first)?);
        }
        let head = if from == self.coupon(first)? {
            1.0
        } else {
            self.basis.days(from, self.coupon(first + 1)?) / self.length(first)?
        };
        Ok(head
            + (last - first - 1) as f64
            + self.basis.days(self.coupon(last)?, to) / self.length(last)?)
    }
}
