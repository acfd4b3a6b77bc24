//! Gives a chart's groups the names that they have in the printing locale.
//!
//! Its labels, its colour rules and a map's regions go by the names in the report's own.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use beryl_graphics::Data;
use beryl_model::{Chart, RuleSubject};

/// What prints for each name, where that is not the name itself.
#[derive(Default)]
pub(super) struct PrintedNames(HashMap<String, String>);

impl PrintedNames {
    pub fn note(&mut self, own: &str, printed: String) {
        if own != printed {
            self.0.insert(own.to_owned(), printed);
        }
    }

    /// A name that has a label of the author's keeps that.
    fn rename(&self, name: &mut String, aliases: &BTreeMap<String, String>) {
        if let Some(printed) = self.0.get(name).filter(|_| !aliases.contains_key(name)) {
            name.clone_from(printed);
        }
    }

    pub fn rename_series(&self, data: &mut Data, aliases: &BTreeMap<String, String>) {
        for name in data.series.iter_mut().filter_map(|series| series.of.as_mut()) {
            self.rename(name, aliases);
        }
    }

    /// Gives the chart with its colour rules for the new names.
    pub fn rename_in_chart<'a>(&self, chart: &'a Chart, data: &mut Data) -> Cow<'a, Chart> {
        if self.0.is_empty() {
            return Cow::Borrowed(chart);
        }
        self.rename_series(data, &chart.aliases);
        for category in &mut data.categories {
            self.rename(&mut category.name, &chart.aliases);
        }
        let mut chart = chart.clone();
        for rule in chart.highlights.iter_mut().filter(|rule| rule.of != RuleSubject::Value) {
            let wanted = rule.value.trim().to_lowercase();
            if let Some((_, printed)) = self.0.iter().find(|(own, _)| own.to_lowercase() == wanted)
            {
                rule.value.clone_from(printed);
            }
        }
        Cow::Owned(chart)
    }
}
