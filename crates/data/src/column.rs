//! One field's values for every row, stored by type.

use beryl_model::FieldDef;
use beryl_value::{Date, DateTime, Decimal, Kind, Text, Time, Value, decimal_from_f64};
use foldhash::{HashMap, HashMapExt};

/// A null in [`Values::Scaled`]. It sorts first.
pub const NULL_UNITS: i64 = i64::MIN;
/// A null in [`Values::Text`].
pub const NULL_CODE: u32 = u32::MAX;
pub(crate) const MAX_SCALE: u8 = 18;

#[derive(Clone, Debug)]
pub struct Column {
    kind: Kind,
    values: Values,
}

#[derive(Clone, Debug)]
pub enum Values {
    /// Exact Number or Currency values: `units / 10^scale`, with a scale of at most 18.
    Scaled {
        units: Vec<i64>,
        scale: u8,
    },
    /// Numbers too long or too spread out for one scale. NaN is null.
    Float(Vec<f64>),
    /// Currency values too long or too spread out for one scale.
    Wide(Vec<Option<Decimal>>),
    /// Indexes into a dictionary of distinct texts, which is in no order.
    Text {
        codes: Vec<u32>,
        dictionary: Vec<Text>,
    },
    Boolean(Vec<Option<bool>>),
    /// The empty date is null; likewise for times and date-times.
    Date(Vec<Date>),
    Time(Vec<Time>),
    DateTime(Vec<DateTime>),
}

const POWERS: [f64; MAX_SCALE as usize + 1] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

impl Column {
    /// The values must suit the kind.
    pub(crate) fn new(kind: Kind, values: Values) -> Column {
        Column { kind, values }
    }

    /// A value of another kind becomes null. Numbers are stored as exact decimals where one scale
    /// holds them all.
    pub fn from_values(kind: Kind, values: impl IntoIterator<Item = Value>) -> Column {
        let values = values.into_iter();
        macro_rules! only {
            ($variant:ident, $null:expr) => {
                values
                    .map(
                        |value| {
                            if let Value::$variant(inner) = value { inner.into() } else { $null }
                        },
                    )
                    .collect()
            };
        }
        let values = match kind {
            Kind::Number => {
                let floats: Vec<f64> =
                    values.map(|value| value.as_f64().unwrap_or(f64::NAN)).collect();
                scaled_floats(&floats).unwrap_or(Values::Float(floats))
            }
            Kind::Currency => {
                let amounts: Vec<Option<Decimal>> = only!(Currency, None);
                scaled_decimals(&amounts).unwrap_or(Values::Wide(amounts))
            }
            Kind::String => {
                let mut dictionary = Dictionary::default();
                let codes = values
                    .map(|value| value.as_str().map_or(NULL_CODE, |text| dictionary.code(text)));
                Values::Text { codes: codes.collect(), dictionary: dictionary.texts }
            }
            Kind::Boolean => Values::Boolean(only!(Boolean, None)),
            Kind::Date => Values::Date(only!(Date, Date::EMPTY)),
            Kind::Time => Values::Time(only!(Time, Time::EMPTY)),
            Kind::DateTime => Values::DateTime(only!(DateTime, DateTime::EMPTY)),
        };
        Column { kind, values }
    }

    /// A Number or Currency column that keeps every digit, if its storage can.
    pub fn from_decimals(kind: Kind, amounts: Vec<Option<Decimal>>) -> Column {
        let float =
            |amount: &Option<Decimal>| amount.and_then(|exact| exact.to_string().parse().ok());
        let values = scaled_decimals(&amounts).unwrap_or_else(|| match kind {
            Kind::Currency => Values::Wide(amounts),
            _ => Values::Float(
                amounts.iter().map(|amount| float(amount).unwrap_or(f64::NAN)).collect(),
            ),
        });
        Column { kind, values }
    }

    pub fn nulls(kind: Kind, rows: u32) -> Column {
        Column::from_values(kind, (0..rows).map(|_| Value::Null))
    }

    /// The rows of several columns of one kind, end to end.
    pub fn concat(kind: Kind, parts: &[&Column]) -> Column {
        let rows = parts.iter().flat_map(|part| (0..part.len()).map(move |row| (*part, row)));
        if kind.is_numeric() && !parts.iter().any(|part| matches!(part.values, Values::Float(_))) {
            Column::from_decimals(kind, rows.map(|(part, row)| part.decimal(row)).collect())
        } else {
            Column::from_values(kind, rows.map(|(part, row)| part.value(row)))
        }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn values(&self) -> &Values {
        &self.values
    }

    pub fn len(&self) -> usize {
        match &self.values {
            Values::Scaled { units, .. } => units.len(),
            Values::Float(rows) => rows.len(),
            Values::Wide(rows) => rows.len(),
            Values::Text { codes, .. } => codes.len(),
            Values::Boolean(rows) => rows.len(),
            Values::Date(rows) => rows.len(),
            Values::Time(rows) => rows.len(),
            Values::DateTime(rows) => rows.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Null for a row past the end.
    #[inline]
    pub fn value(&self, row: usize) -> Value {
        match &self.values {
            Values::Scaled { units, scale } => {
                units.get(row).filter(|units| **units != NULL_UNITS).map(|&units| {
                    if self.kind == Kind::Currency {
                        Value::Currency(Decimal::new(units, u32::from(*scale)))
                    } else {
                        Value::Number(units as f64 / POWERS[usize::from(*scale)])
                    }
                })
            }
            Values::Float(rows) => {
                rows.get(row).copied().filter(|number| !number.is_nan()).map(Value::Number)
            }
            Values::Wide(rows) => rows.get(row).copied().flatten().map(Value::Currency),
            Values::Text { .. } => self.text(row).cloned().map(Value::String),
            Values::Boolean(rows) => rows.get(row).copied().flatten().map(Value::Boolean),
            Values::Date(rows) => {
                rows.get(row).copied().filter(|date| !date.is_empty()).map(Value::Date)
            }
            Values::Time(rows) => {
                rows.get(row).copied().filter(|time| !time.is_empty()).map(Value::Time)
            }
            Values::DateTime(rows) => {
                rows.get(row).copied().filter(|at| !at.date.is_empty()).map(Value::DateTime)
            }
        }
        .unwrap_or_default()
    }

    /// A String column's value, lent out.
    #[inline]
    pub fn text(&self, row: usize) -> Option<&Text> {
        let Values::Text { codes, dictionary } = &self.values else { return None };
        dictionary.get(*codes.get(row)? as usize)
    }

    /// A numeric column's value with every digit that it was read with.
    #[inline]
    pub fn decimal(&self, row: usize) -> Option<Decimal> {
        match &self.values {
            Values::Scaled { units, scale } => units
                .get(row)
                .filter(|units| **units != NULL_UNITS)
                .map(|&units| Decimal::new(units, (*scale).into())),
            Values::Float(rows) => {
                rows.get(row).copied().filter(|number| !number.is_nan()).and_then(decimal_from_f64)
            }
            Values::Wide(rows) => *rows.get(row)?,
            _ => None,
        }
    }

    /// A value in no locale: numbers with every digit, dates in ISO 8601. `None` for a null.
    pub fn plain_text(&self, row: usize) -> Option<String> {
        Some(match (self.value(row), &self.values) {
            (Value::Number(number), Values::Float(_)) => format!("{number:?}"),
            (Value::Number(_) | Value::Currency(_), _) => self.decimal(row)?.to_string(),
            (Value::String(text), _) => text.to_string(),
            (Value::Boolean(flag), _) => flag.to_string(),
            (Value::Date(date), _) => date.to_string(),
            (Value::Time(time), _) => time.to_string(),
            (Value::DateTime(at), _) => at.to_string(),
            (Value::Null | Value::Range(_) | Value::Array(_), _) => return None,
        })
    }

    /// The given rows, in the order given. A row past the end is null.
    pub fn take(&self, rows: &[u32]) -> Column {
        fn pick<T: Copy>(values: &[T], rows: &[u32], null: T) -> Vec<T> {
            rows.iter().map(|&row| values.get(row as usize).copied().unwrap_or(null)).collect()
        }
        let values = match &self.values {
            Values::Scaled { units, scale } => {
                Values::Scaled { units: pick(units, rows, NULL_UNITS), scale: *scale }
            }
            Values::Float(values) => Values::Float(pick(values, rows, f64::NAN)),
            Values::Wide(values) => Values::Wide(pick(values, rows, None)),
            Values::Text { codes, dictionary } => {
                Values::Text { codes: pick(codes, rows, NULL_CODE), dictionary: dictionary.clone() }
            }
            Values::Boolean(values) => Values::Boolean(pick(values, rows, None)),
            Values::Date(values) => Values::Date(pick(values, rows, Date::EMPTY)),
            Values::Time(values) => Values::Time(pick(values, rows, Time::EMPTY)),
            Values::DateTime(values) => Values::DateTime(pick(values, rows, DateTime::EMPTY)),
        };
        Column { kind: self.kind, values }
    }

    /// The `length` and `decimals` of a field that holds these values.
    pub(crate) fn size(&self) -> (u32, u8) {
        let digits = |largest: f64| if largest < 1.0 { 1 } else { largest.log10() as u32 + 1 };
        match &self.values {
            Values::Scaled { units, scale } => {
                let largest = units
                    .iter()
                    .filter(|units| **units != NULL_UNITS)
                    .map(|units| units.abs())
                    .max();
                let whole = largest.unwrap_or(0) / 10i64.pow((*scale).into());
                (whole.max(1).ilog10() + 1, *scale)
            }
            Values::Float(_) | Values::Wide(_) => {
                let numbers = (0..self.len()).filter_map(|row| self.value(row).as_f64());
                let places = (0..self.len().min(1000))
                    .filter_map(|row| self.decimal(row))
                    .map(|number| number.scale());
                (
                    digits(numbers.map(f64::abs).fold(0.0, f64::max)),
                    places.max().unwrap_or(0).min(10) as u8,
                )
            }
            Values::Text { dictionary, .. } => {
                (dictionary.iter().map(|text| text.chars().count()).max().unwrap_or(0) as u32, 0)
            }
            Values::DateTime(rows) => {
                let has_time = rows.iter().any(|at| !at.date.is_empty() && at.time.seconds() > 0);
                (if has_time { 0 } else { FieldDef::DATE_LENGTH }, 0)
            }
            _ => (0, 0),
        }
    }
}

/// Gives each distinct text one code.
pub(crate) struct Dictionary {
    pub texts: Vec<Text>,
    codes: HashMap<Text, u32>,
}

impl Default for Dictionary {
    fn default() -> Dictionary {
        Dictionary { texts: Vec::new(), codes: HashMap::new() }
    }
}

impl Dictionary {
    pub fn code(&mut self, text: &str) -> u32 {
        if let Some(code) = self.codes.get(text) {
            return *code;
        }
        let text = Text::from(text);
        let code = self.texts.len() as u32;
        self.texts.push(text.clone());
        self.codes.insert(text, code);
        code
    }
}

fn scaled_decimals(amounts: &[Option<Decimal>]) -> Option<Values> {
    let scale = amounts.iter().flatten().map(Decimal::scale).max().unwrap_or(0);
    if scale > u32::from(MAX_SCALE) {
        return None;
    }
    let units = amounts.iter().map(|amount| {
        let Some(amount) = amount else { return Some(NULL_UNITS) };
        let units = amount.mantissa().checked_mul(10i128.pow(scale - amount.scale()))?;
        i64::try_from(units).ok().filter(|units| *units != NULL_UNITS)
    });
    Some(Values::Scaled { units: units.collect::<Option<_>>()?, scale: scale as u8 })
}

fn scaled_floats(floats: &[f64]) -> Option<Values> {
    (0..=6).find_map(|scale: u8| {
        let power = POWERS[usize::from(scale)];
        let units = floats.iter().map(|&number| {
            let units = (number * power).round();
            if number.is_nan() {
                Some(NULL_UNITS)
            } else {
                (units.abs() < 9e15 && units / power == number).then_some(units as i64)
            }
        });
        Some(Values::Scaled { units: units.collect::<Option<_>>()?, scale })
    })
}
