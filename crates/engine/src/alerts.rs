//! Tries the report's alerts on the records that print.

use beryl_model::{Alert, FormulaPlace, Problem};
use beryl_value::{Text, Value};

use crate::Results;

/// What came of one alert.
#[derive(Clone, Default)]
pub struct Triggered {
    /// Those that trigger it, in order.
    pub records: Vec<u32>,
    /// One for each of them.
    pub messages: Vec<Text>,
}

impl Triggered {
    pub(crate) fn new(results: &Results, alert: &Alert) -> Result<Triggered, Box<Problem>> {
        let condition = results.program(&FormulaPlace::Alert(alert.name.clone()));
        let Some(condition) = condition.filter(|_| !alert.disabled) else {
            return Ok(Triggered::default());
        };
        let records: Vec<u32> =
            (0..).zip(results.test(condition)?).filter(|both| both.1).map(|both| both.0).collect();
        let fixed = Text::from(&*alert.message);
        let messages = match results.program(&FormulaPlace::AlertMessage(alert.name.clone())) {
            Some(program) => {
                let text =
                    |value| if let Value::String(text) = value { text } else { fixed.clone() };
                results
                    .on_records(program, records.iter().copied())?
                    .into_iter()
                    .map(text)
                    .collect()
            }
            None => vec![fixed; records.len()],
        };
        Ok(Triggered { records, messages })
    }

    pub(crate) fn message(&self, record: u32) -> Option<&Text> {
        self.messages.get(self.records.binary_search(&record).ok()?)
    }
}

impl Results {
    /// One for each of the report's alerts.
    pub fn alerts(&self) -> &[Triggered] {
        &self.alerts
    }

    /// The report with only the records that trigger an alert.
    pub fn alerted(&self, alert: usize) -> Results {
        let shown =
            |record| self.alerts.get(alert).is_some_and(|alert| alert.message(record).is_some());
        self.narrowed(&(0..self.tree().records()).map(shown).collect::<Vec<_>>()).completed()
    }
}
