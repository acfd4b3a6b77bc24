//! Scales with round ticks: linear, logarithmic, and of the calendar.

use beryl_model::ChartAxis;
use beryl_value::Date;

use crate::canvas::Look;
use crate::numbers::{DAY, Unit};

const MOST_DIVISIONS: usize = 50;

/// What a scale has to span.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub extent: [f64; 2],
    pub unit: Unit,
    pub axis: &'a ChartAxis,
    /// It ends with the data, rather than at the next ticks.
    pub is_tight: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Scale {
    pub ends: [f64; 2],
    pub is_log: bool,
    pub ticks: Vec<(f64, String)>,
}

/// The round numbers from the first that is at least this, upwards.
pub(crate) fn round_steps(least: f64, is_whole: bool) -> impl Iterator<Item = f64> {
    let least = least.max(if is_whole { 1.0 } else { 1e-200 });
    let powers = (least.log10().floor() as i32..300).map(|power| 10f64.powi(power));
    let all = powers.flat_map(|power| [1.0, 2.0, 2.5, 5.0].map(|digit| digit * power));
    all.filter(move |step| *step >= least * (1.0 - 1e-9) && !(is_whole && step.fract() != 0.0))
}

fn multiples(step: f64, [low, high]: [f64; 2]) -> Vec<f64> {
    let (first, last) = ((low / step + 1e-9).floor(), (high / step - 1e-9).ceil());
    (0..=((last - first) as usize).clamp(1, 1000))
        .map(|index| (first + index as f64) * step)
        .collect()
}

impl<'a> Span<'a> {
    pub fn of(numbers: impl IntoIterator<Item = f64>, unit: Unit, axis: &'a ChartAxis) -> Span<'a> {
        let usable = numbers.into_iter().filter(|number| !axis.logarithmic || *number > 0.0);
        let none = if axis.logarithmic { 1.0 } else { 0.0 };
        Span {
            extent: crate::geometry::extent(usable).unwrap_or([none; 2]),
            unit,
            axis,
            is_tight: false,
        }
    }

    fn is_log(&self) -> bool {
        self.axis.logarithmic && !self.unit.is_temporal()
    }

    /// For marks whose length is their value.
    pub fn with_zero(self) -> Span<'a> {
        let [low, high] = self.extent;
        match self.unit {
            _ if self.is_log() => Span { extent: [low * 0.9, high], ..self },
            Unit::Date => self,
            _ => Span { extent: [low.min(0.0), high.max(0.0)], ..self },
        }
    }

    /// Starts at zero unless the values are far from it.
    pub fn near_zero(self) -> Span<'a> {
        let [low, high] = self.extent;
        if !self.is_log() && (low > 0.0 && low < high * 0.5 || low == high) {
            self.with_zero()
        } else {
            self
        }
    }

    /// With a share of its length to spare at each end, though not past zero.
    pub fn padded(self, share: f64) -> Span<'a> {
        let [low, high] = self.extent;
        let spare = if self.is_log() {
            0.0
        } else {
            share * if high > low { high - low } else { high.abs() }
        };
        Span {
            extent: [if low >= 0.0 { (low - spare).max(0.0) } else { low - spare }, high + spare],
            ..self
        }
    }

    /// With at most `most` steps; with `exactly`, that many, so as to share another scale's grid.
    pub fn scale(&self, look: &Look, most: usize, exactly: bool) -> Scale {
        let is_log = self.is_log();
        let given =
            |end: Option<f64>| end.filter(|end| end.abs() < 1e100 && (!is_log || *end > 0.0));
        let min = given(self.axis.min);
        let max = given(self.axis.max).filter(|max| min.is_none_or(|min| *max > min));
        let (mut low, mut high) = (min.unwrap_or(self.extent[0]), max.unwrap_or(self.extent[1]));
        if high - low <= high.abs().max(low.abs()) * 1e-12 {
            let anchor = max.unwrap_or(low);
            let room =
                if self.unit.is_temporal() || anchor == 0.0 { 1.0 } else { anchor.abs() / 2.0 };
            (low, high) =
                if max.is_some() { (anchor - room, anchor) } else { (anchor, anchor + room) };
        }
        let divisions = usize::from(self.axis.divisions).min(MOST_DIVISIONS);
        let (most, exactly) =
            if divisions > 0 { (divisions, true) } else { (most.max(2), exactly) };
        let is_whole = matches!(self.unit, Unit::Whole | Unit::Bare | Unit::Count)
            && low.fract() == 0.0
            && high.fract() == 0.0;
        let mut ticks: Vec<(f64, String)> = if self.unit.is_temporal() {
            let (days, pattern) = calendar([low, high], most, look, self.unit);
            days.into_iter().map(|day| (day, look.moment(day, pattern))).collect()
        } else if is_log {
            let decades = [low.log10(), high.log10()];
            let step = ((decades[1] - decades[0]) / most as f64).ceil().max(1.0);
            let powers = multiples(step, decades).into_iter().map(|power| 10f64.powf(power));
            powers.map(|tick| (tick, look.brief(tick, self.unit))).collect()
        } else {
            // Steps of 2.5 read less easily, so they serve only to meet a given number of steps.
            let is_easy =
                |step: &f64| exactly || (step / 10f64.powf(step.log10().floor()) - 2.5).abs() > 0.1;
            let mut steps =
                round_steps((high - low) / most as f64, is_whole).take(12).filter(is_easy);
            let fits = |step: &f64| multiples(*step, [low, high]).len() <= most + 1;
            let step = steps.find(fits).unwrap_or(high - low);
            let mut amounts = multiples(step, [low, high]);
            if divisions > 0 && min.is_some() && max.is_some() {
                amounts = (0..=most)
                    .map(|index| low + (high - low) * index as f64 / most as f64)
                    .collect();
            } else if exactly {
                amounts = (0..=most)
                    .map(|index| ((amounts[0] / step).round() + index as f64) * step)
                    .collect();
            }
            amounts.iter().copied().zip(look.in_step(&amounts, self.unit)).collect()
        };
        let rounded =
            |tick: Option<&(f64, String)>| tick.filter(|_| !self.is_tight).map(|tick| tick.0);
        let ends = [
            min.or(rounded(ticks.first())).map_or(low, |end| end.min(low)),
            max.or(rounded(ticks.last())).map_or(high, |end| end.max(high)),
        ];
        let scale = Scale { ends, is_log, ticks: Vec::new() };
        ticks.retain(|(tick, _)| scale.holds(*tick));
        Scale { ticks, ..scale }
    }
}

/// Ticks on the clock or the calendar that take in the extent, and the pattern to write them by.
fn calendar<'a>(
    [low, high]: [f64; 2],
    most: usize,
    look: &Look<'a>,
    unit: Unit,
) -> (Vec<f64>, &'a str) {
    let least = (high - low) / most as f64;
    let seconds =
        [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200].map(f64::from);
    let is_in_a_day =
        unit == Unit::Time || high - low < 2.0 && (low.fract() != 0.0 || high.fract() != 0.0);
    if let Some(step) = seconds.into_iter().find(|step| step / DAY >= least).filter(|_| is_in_a_day)
    {
        let clock = if look.locale.time_pattern.contains('t') { "h:mm tt" } else { "HH:mm" };
        return (
            multiples(step / DAY, [low, high]),
            if step < 60.0 { look.locale.time_pattern } else { clock },
        );
    }
    if let Some(step) = [1.0, 2.0, 7.0, 14.0].into_iter().find(|step| *step >= least) {
        // Day 2 is a Monday.
        let days = multiples(step, [low - 2.0, high - 2.0]).into_iter().map(|day| day + 2.0);
        return (
            days.collect(),
            if look.locale.date_pattern.starts_with('d') { "d MMM" } else { "MMM d" },
        );
    }
    let month = |days: f64| {
        let limit = |date: Date| f64::from(date.days());
        let date = Date::from_days(days.clamp(limit(Date::MIN), limit(Date::MAX)) as i64)
            .unwrap_or(Date::MIN);
        let (year, month, day) = date.ymd();
        f64::from(year * 12) + f64::from(month - 1) + f64::from(day - 1) / 31.0
    };
    let years = round_steps(least / 366.0, true).map(|years| years * 12.0);
    let step = [1.0, 2.0, 3.0, 6.0]
        .into_iter()
        .chain(years)
        .find(|months| months * 30.5 >= least)
        .unwrap_or(12.0);
    let first_day =
        |months: f64| Date::from_ymd((months / 12.0) as i32, (months % 12.0) as u32 + 1, 1);
    let dates = multiples(step, [month(low), month(high)]).into_iter().filter_map(first_day);
    (dates.map(|date| date.days().into()).collect(), if step < 12.0 { "MMM yyyy" } else { "yyyy" })
}

impl Scale {
    /// How far along it a number is, which may be past either end.
    pub fn beyond(&self, number: f64) -> f64 {
        let [low, high, number] = [self.ends[0], self.ends[1], number]
            .map(|it| if self.is_log { it.max(1e-300).ln() } else { it });
        ((number - low) / (high - low)).clamp(-1000.0, 1000.0)
    }

    /// From 0 to 1.
    pub fn place(&self, number: f64) -> f64 {
        self.beyond(number).clamp(0.0, 1.0)
    }

    pub fn holds(&self, number: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.beyond(number))
    }
}
