//! Charts. Their text and numbers take the font and number format of their object.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::plotted::listed;
use crate::{Color, LegendPlace, Plotted, Titles, is_default};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Chart {
    pub kind: ChartKind,
    pub data: Plotted,
    #[serde(skip_serializing_if = "is_default")]
    pub stacking: Stacking,
    /// The categories run down the side.
    #[serde(skip_serializing_if = "is_default")]
    pub horizontal: bool,
    /// Each point of a line has a marker.
    #[serde(skip_serializing_if = "is_default")]
    pub markers: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub titles: Titles,
    #[serde(skip_serializing_if = "is_default")]
    pub legend: LegendPlace,
    #[serde(skip_serializing_if = "is_default")]
    pub labels: DataLabels,
    /// The categories' axis; or x, where both are numbers.
    #[serde(skip_serializing_if = "is_default")]
    pub group_axis: ChartAxis,
    #[serde(skip_serializing_if = "is_default")]
    pub data_axis: ChartAxis,
    #[serde(skip_serializing_if = "is_default")]
    pub second_axis: ChartAxis,
    #[serde(skip_serializing_if = "is_default")]
    pub trend: Trend,
    /// How many points a moving average takes in; 0 for 3.
    #[serde(skip_serializing_if = "is_default")]
    pub trend_span: u16,
    /// How many bars a histogram aims for; 0 to suit the data.
    #[serde(skip_serializing_if = "is_default")]
    pub bins: u16,
    /// Black and white, with patterns in place of colours.
    #[serde(skip_serializing_if = "is_default")]
    pub monochrome: bool,
    /// In place of the first of the usual ones.
    #[serde(skip_serializing_if = "is_default")]
    pub colors: Vec<Color>,
    /// A mark takes the colour of the first that it meets.
    #[serde(skip_serializing_if = "is_default")]
    pub highlights: Vec<ColorRule>,
    /// What to print in place of a category's or a series' name.
    #[serde(skip_serializing_if = "is_default")]
    pub aliases: BTreeMap<String, String>,
    /// The part of the categories that shows: where it starts and ends, from 0 to 1.
    #[serde(skip_serializing_if = "is_default")]
    pub zoom: Option<[f64; 2]>,
}

listed! {
    ChartKind {
        Bar = "Bar",
        Line = "Line",
        Area = "Area",
        Pie = "Pie",
        Doughnut = "Doughnut",
        Riser = "3-D Riser",
        Surface = "3-D Surface",
        /// Its values are x and y.
        Scatter = "XY Scatter",
        Radar = "Radar",
        /// Its values are x, y and size.
        Bubble = "Bubble",
        /// Its values are high and low; or high, low and close; or high, low, open and close.
        Stock = "Stock",
        /// Its categories are numbers or dates, and stand on a scale.
        NumericAxis = "Numeric Axis",
        Gauge = "Gauge",
        /// Its values are a start and an end.
        Gantt = "Gantt",
        Funnel = "Funnel",
        Histogram = "Histogram",
    }
}

impl ChartKind {
    /// The parts that this many values play. None where each is a series.
    pub fn parts(self, values: usize) -> &'static [&'static str] {
        match self {
            ChartKind::Scatter => &["X", "Y"],
            ChartKind::Bubble => &["X", "Y", "Size"],
            ChartKind::Stock if values > 3 => &["High", "Low", "Open", "Close"],
            ChartKind::Stock if values > 2 => &["High", "Low", "Close"],
            ChartKind::Stock => &["High", "Low"],
            ChartKind::Gantt => &["Start", "End"],
            _ => &[],
        }
    }

    pub fn least_values(self) -> usize {
        self.parts(0).len().max(1)
    }

    /// Whether its series are bars, lines or areas, which can be mixed, stacked and put on a second
    /// axis.
    pub fn mixes(self) -> bool {
        matches!(self, ChartKind::Bar | ChartKind::Line | ChartKind::Area | ChartKind::NumericAxis)
    }

    /// Whether each value has a colour of its own.
    pub fn colors_series(self) -> bool {
        self.mixes()
            || matches!(
                self,
                ChartKind::Riser | ChartKind::Radar | ChartKind::Gauge | ChartKind::Histogram
            )
    }

    /// Whether its categories stand in a row, of which [`Chart::zoom`] shows a part.
    pub fn zooms(self) -> bool {
        self.mixes()
            || matches!(
                self,
                ChartKind::Riser | ChartKind::Surface | ChartKind::Stock | ChartKind::Gantt
            )
    }
}

listed! {
    Stacking {
        SideBySide = "Side by side",
        Stacked = "Stacked",
        Percent = "Percent",
    }
}

listed! {
    /// What is written at each mark. One that would collide with another is left out.
    DataLabels {
        Automatic = "Automatic",
        None = "None",
        Value = "Value",
        Percent = "Percentage",
        Label = "Label",
        LabelAndValue = "Label and value",
    }
}

listed! {
    Trend {
        None = "None",
        Linear = "Linear",
        Exponential = "Exponential",
        Logarithmic = "Logarithmic",
        Quadratic = "Quadratic",
        MovingAverage = "Moving average",
        Mean = "Mean",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ChartAxis {
    #[serde(skip_serializing_if = "is_default")]
    pub title: String,
    #[serde(skip_serializing_if = "is_default")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub max: Option<f64>,
    /// How many steps lie between its ends; 0 for round ones.
    #[serde(skip_serializing_if = "is_default")]
    pub divisions: u16,
    #[serde(skip_serializing_if = "is_default")]
    pub logarithmic: bool,
    /// Without it, as suits the chart.
    #[serde(skip_serializing_if = "is_default")]
    pub grid: Option<bool>,
}

/// Crystal's Color Highlight.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ColorRule {
    #[serde(default, skip_serializing_if = "is_default")]
    pub of: RuleSubject,
    pub is: RuleTest,
    /// A number, with a point for its decimal mark; or a name.
    pub value: String,
    pub color: Color,
}

listed! {
    RuleSubject {
        Value = "Value",
        Category = "Category",
        Series = "Series",
    }
}

listed! {
    RuleTest {
        Equal = "is equal to",
        NotEqual = "is not equal to",
        Less = "is less than",
        AtMost = "is at most",
        Greater = "is greater than",
        AtLeast = "is at least",
    }
}
