//! The figures that a chart or a map is drawn from.

use beryl_model::{Color, DrawnAs};
use beryl_page::Owner;
use beryl_value::{Decimal, Kind, Value};

use crate::numbers::{Unit, number};

#[derive(Clone, Debug, Default)]
pub struct Data {
    /// As it prints this time.
    pub title: String,
    pub categories: Vec<Category>,
    /// For each subdivision in turn, one for each of the object's values.
    pub series: Vec<Series>,
}

#[derive(Clone, Debug, Default)]
pub struct Category {
    pub name: String,
    /// What it was grouped on; null if the name says all.
    pub value: Value,
    /// The group that a drill-down leads to.
    pub owner: Owner,
}

#[derive(Clone, Debug, Default)]
pub struct Series {
    /// The value that it shows.
    pub name: String,
    /// The subdivision that it is of, if there are any.
    pub of: Option<String>,
    /// One for each category.
    pub values: Vec<Value>,
    /// The same; or none, where the categories' serve.
    pub owners: Vec<Owner>,
    pub color: Option<Color>,
    pub second_axis: bool,
    pub drawn_as: DrawnAs,
    pub is_percent: bool,
    /// Its values have a total that means something, as sums do and averages do not.
    pub adds_up: bool,
}

impl Category {
    /// Numbers and dates by their values, and anything else by name.
    pub fn order(&self, other: &Category) -> std::cmp::Ordering {
        let [own, others] = [self, other].map(|it| number(&it.value).unwrap_or(f64::MAX));
        own.total_cmp(&others)
            .then_with(|| self.name.to_lowercase().cmp(&other.name.to_lowercase()))
    }
}

impl Series {
    pub(crate) fn at(&self, category: usize) -> Option<f64> {
        number(self.values.get(category)?)
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().filter_map(number)
    }

    pub(crate) fn unit(&self) -> Unit {
        match self.values.iter().find_map(Value::kind) {
            _ if self.is_percent => Unit::Percent,
            Some(Kind::Currency) => Unit::Currency,
            Some(Kind::Date | Kind::DateTime) => Unit::Date,
            Some(Kind::Time) => Unit::Time,
            _ if self.numbers().all(|number| number.fract() == 0.0) => Unit::Whole,
            _ => Unit::Number,
        }
    }
}

impl Data {
    /// How many values each subdivision has.
    pub(crate) fn parts(&self) -> usize {
        self.series.iter().take_while(|series| series.of == self.series[0].of).count().max(1)
    }

    pub(crate) fn series_name(&self, index: usize) -> String {
        let series = &self.series[index];
        match &series.of {
            Some(of) if self.parts() == 1 => of.clone(),
            Some(of) => format!("{of}: {}", series.name),
            None => series.name.clone(),
        }
    }

    pub(crate) fn owner(&self, series: usize, category: usize) -> Owner {
        self.series[series].owners.get(category).copied().unwrap_or(self.categories[category].owner)
    }

    pub(crate) fn has_numbers(&self) -> bool {
        self.series.iter().any(|series| series.numbers().next().is_some())
    }

    /// With one category, makes each series a category of one series.
    pub(crate) fn turn(&mut self) {
        let category = |index| Category {
            name: self.series_name(index),
            value: Value::Null,
            owner: self.owner(index, 0),
        };
        let categories = (0..self.series.len()).map(category).collect();
        let values = self.series.iter().map(|series| series.values[0].clone()).collect();
        let adds_up = self.series.iter().all(|series| series.adds_up);
        let is_percent = self.series.iter().all(|series| series.is_percent);
        self.series = vec![Series { values, adds_up, is_percent, ..Series::default() }];
        self.categories = categories;
    }
}

/// Exact for money.
pub(crate) fn total<'a>(values: impl Iterator<Item = &'a Value> + Clone) -> Value {
    let exact =
        values.clone().filter(|value| !value.is_null()).try_fold(Decimal::ZERO, |sum, value| {
            match value {
                Value::Currency(amount) => sum.checked_add(*amount),
                _ => None,
            }
        });
    exact.map_or_else(|| Value::Number(values.filter_map(number).sum()), Value::Currency)
}
