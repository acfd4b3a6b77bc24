//! A chart with its figures, and what every kind asks of them: colours, tool tips, labels and the
//! frame.

use std::cmp::Ordering;

use beryl_model::{Chart, ColorRule, DataLabels, LegendPlace, RuleSubject, RuleTest};
use beryl_value::Value;
use beryl_words::Catalogue;

use crate::canvas::{Canvas, Look, Tip};
use crate::data::Data;
use crate::frame::{Blank, Legend, Swatch};
use crate::geometry::Area;
use crate::numbers::{Unit, number};
use crate::paint::Paint;
use crate::text::tidy;

pub(super) struct Subject<'a> {
    pub chart: &'a Chart,
    pub data: Data,
    pub words: &'a Catalogue,
    /// Each series' own.
    pub units: Vec<Unit>,
    /// How many categories there are outside the zoom.
    unseen: usize,
}

impl<'a> Subject<'a> {
    pub fn new(chart: &'a Chart, mut data: Data, look: &Look<'a>) -> Subject<'a> {
        let rename = |name: &mut String| {
            *name = tidy(chart.aliases.get(name).unwrap_or(name));
            if name.is_empty() {
                look.words.text(beryl_model::BLANK_NAME).clone_into(name);
            }
        };
        let is_whole = matches!(&data.categories[..], [only] if only.name.is_empty())
            && chart.data.is_undivided();
        for category in data.categories.iter_mut().filter(|_| !is_whole) {
            let is_dated = category.value.kind().is_some_and(|kind| kind.is_temporal());
            if let Some(days) = number(&category.value)
                .filter(|_| is_dated && !chart.aliases.contains_key(&category.name))
                && (!look.format.date_pattern.is_empty()
                    || category.name == look.moment(days, "MMMM yyyy"))
            {
                category.name = look.moment(days, "MMM yyyy");
            }
            rename(&mut category.name);
        }
        for series in &mut data.series {
            series.values.resize(data.categories.len(), Value::Null);
            series.of.iter_mut().chain([&mut series.name]).for_each(rename);
        }
        let turns = chart.kind.info().turns_lone_category;
        if data.categories.len() == 1 && data.series.len() > 1 && turns {
            data.turn();
        }
        let all = data.categories.len();
        if let Some([from, to]) = chart.zoom.filter(|_| chart.kind.zooms() && all > 0) {
            let start = ((from * all as f64).round() as usize).min(all - 1);
            let shown = start..((to * all as f64).round() as usize).clamp(start + 1, all);
            data.categories = data.categories[shown.clone()].to_vec();
            for series in &mut data.series {
                series.values = series.values[shown.clone()].to_vec();
                series.owners = series.owners.get(shown.clone()).unwrap_or_default().to_vec();
            }
        }
        let units = data.series.iter().map(crate::Series::unit).collect();
        Subject { chart, words: look.words, unseen: all - data.categories.len(), data, units }
    }

    /// What some series have in common.
    pub fn unit(&self, series: impl IntoIterator<Item = usize>) -> Unit {
        let units =
            series.into_iter().filter(|&index| self.data.series[index].numbers().next().is_some());
        units
            .map(|index| self.units[index])
            .reduce(|a, b| if a == b { a } else { Unit::Number })
            .unwrap_or(Unit::Number)
    }

    pub fn nth_paint(&self, index: usize) -> Paint {
        match self.chart.colors.get(index) {
            _ if self.chart.monochrome => Paint::monochrome(index),
            Some(own) => (*own).into(),
            None => Paint::nth(index),
        }
    }

    pub fn paint(&self, series: usize) -> Paint {
        self.data.series[series]
            .color
            .filter(|_| !self.chart.monochrome)
            .map_or(self.nth_paint(series), Paint::from)
    }

    /// The paint of the first colour rule that a mark meets.
    pub fn highlight(&self, series: usize, category: usize) -> Option<Paint> {
        let meets = |rule: &ColorRule| {
            let by_number = |own: Option<f64>| own?.partial_cmp(&rule.value.trim().parse().ok()?);
            let by_name = |name: &str| name.to_lowercase().cmp(&rule.value.trim().to_lowercase());
            let own = self.data.series[series].at(category);
            let category = &self.data.categories[category];
            let order = match rule.of {
                RuleSubject::Value => by_number(own),
                RuleSubject::Category => {
                    by_number(category.value.as_f64()).or_else(|| Some(by_name(&category.name)))
                }
                RuleSubject::Series => Some(by_name(&self.data.series_name(series))),
            };
            order.is_some_and(match rule.is {
                RuleTest::Equal => Ordering::is_eq,
                RuleTest::NotEqual => Ordering::is_ne,
                RuleTest::Less => Ordering::is_lt,
                RuleTest::AtMost => Ordering::is_le,
                RuleTest::Greater => Ordering::is_gt,
                RuleTest::AtLeast => Ordering::is_ge,
            })
        };
        let index = self.chart.highlights.iter().position(meets)?;
        Some(match self.chart.monochrome {
            true => Paint::monochrome(self.data.series.len() + index),
            false => self.chart.highlights[index].color.into(),
        })
    }

    pub fn mark_paint(&self, series: usize, category: usize) -> Paint {
        self.highlight(series, category).unwrap_or(self.paint(series))
    }

    /// For a mark that stands for these series together.
    pub fn tip(&self, look: &Look, series: std::ops::Range<usize>, category: usize) -> Tip {
        let data = &self.data;
        let owner = self.data.owner(series.start, category);
        let names =
            [&data.categories[category].name].into_iter().chain(&data.series[series.start].of);
        let heading = names.map(String::as_str).collect::<Vec<_>>().join(", ");
        let lines = series.map(|index| {
            let series = &data.series[index];
            let unit = self.units[index];
            let value = look.in_full(&series.values[category], unit);
            if series.name.is_empty() { value } else { format!("{}: {value}", series.name) }
        });
        Tip(
            [heading].into_iter().chain(lines).collect::<Vec<_>>().join("\n").trim().to_owned(),
            owner,
        )
    }

    /// What is written at a mark; `share` is its part of the whole. An automatic label is the value
    /// in brief.
    pub fn label(&self, look: &Look, series: usize, category: usize, share: f64) -> String {
        let value = &self.data.series[series].values[category];
        let unit = self.units[series];
        let name = &self.data.categories[category].name;
        match self.chart.labels {
            DataLabels::None => String::new(),
            DataLabels::Automatic => {
                number(value).map(|amount| look.brief(amount, unit)).unwrap_or_default()
            }
            DataLabels::Value => look.formatted(value, unit),
            DataLabels::Percent => look.percent(share),
            DataLabels::Label => name.clone(),
            DataLabels::LabelAndValue => format!("{name}: {}", look.formatted(value, unit)),
        }
    }

    /// Whether the author has asked for labels.
    pub fn wants_labels(&self) -> bool {
        !matches!(self.chart.labels, DataLabels::None | DataLabels::Automatic)
    }

    /// For each series, the sum of its values' sizes.
    pub fn totals(&self) -> Vec<f64> {
        self.data
            .series
            .iter()
            .map(|series| series.numbers().map(f64::abs).sum::<f64>().max(f64::MIN_POSITIVE))
            .collect()
    }

    pub fn boxes(&self) -> Vec<(Swatch, String)> {
        (0..self.data.series.len())
            .map(|index| (Swatch::Box(self.paint(index)), self.data.series_name(index)))
            .collect()
    }

    /// Draws all but the picture, and gives the room for that. An automatic legend of one entry is
    /// left out.
    pub fn frame(
        &self,
        canvas: &mut Canvas,
        entries: Vec<(Swatch, String)>,
        usual: LegendPlace,
        mut notes: Vec<String>,
    ) -> Result<Area, Blank> {
        let shown = self.data.categories.len();
        notes.extend((self.unseen > 0).then(|| {
            self.words.fill(
                "Zoomed in on {shown} of {all}.",
                &[("shown", &shown), ("all", &(shown + self.unseen))],
            )
        }));
        let place = match self.chart.legend {
            LegendPlace::Automatic if entries.len() < 2 => LegendPlace::None,
            LegendPlace::Automatic => usual,
            place => place,
        };
        let area = canvas.titles(&self.chart.titles, &self.data.title, &notes);
        canvas.legend(area, &Legend { place, title: String::new(), entries })
    }

    /// For a reader who cannot see it.
    pub fn about(&self, look: &Look) -> String {
        const MOST: usize = 12;
        let data = &self.data;
        let parts = self.chart.kind.least_values();
        let starts = (0..data.series.len().saturating_sub(parts - 1)).step_by(parts);
        let marks = (0..data.categories.len())
            .flat_map(|category| starts.clone().map(move |series| (series, category)));
        let mut marks =
            marks.filter(|&(series, category)| data.series[series].at(category).is_some());
        let told = marks
            .by_ref()
            .take(MOST)
            .map(|(series, category)| self.tip(look, series..series + parts, category).0);
        let mut told: Vec<String> = told.map(|text| text.replace('\n', ", ")).collect();
        told.extend(
            Some(marks.count())
                .filter(|more| *more > 0)
                .map(|more| self.words.fill("and {count} more", &[("count", &more)])),
        );
        let title =
            if data.title.is_empty() { String::new() } else { format!(": {}", tidy(&data.title)) };
        let kind = self.words.fill("{kind} chart", &[("kind", &self.chart.kind.label())]);
        format!("{kind}{title}. {}.", told.join("; "))
    }
}

/// A note on values that the picture cannot show, if there are any.
pub(super) fn left_out(words: &Catalogue, count: usize, why: &str) -> Vec<String> {
    let note = || {
        words.plural(
            "{count} value is not shown: {why}.",
            "{count} values are not shown: {why}.",
            count,
            &[("why", &words.text(why))],
        )
    };
    Vec::from_iter((count > 0).then(note))
}

pub(super) const NOT_ON_LOG: &str = "a log scale has no zero or negatives";

pub(super) fn at_most(marks: usize, limit: usize) -> Result<(), Blank> {
    let fault = || {
        format!(
            "{marks} values are too many for this kind of chart, which shows {limit}. Keep a \
             top N, or choose a line chart."
        )
    };
    if marks > limit { Err(Blank::Fault(fault())) } else { Ok(()) }
}

/// A note that there are more than are shown, if there are.
pub(super) fn first_of(words: &Catalogue, shown: usize, all: usize, message: &str) -> Vec<String> {
    Vec::from_iter((all > shown).then(|| words.fill(message, &[("shown", &shown), ("all", &all)])))
}
