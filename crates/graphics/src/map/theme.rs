//! How each kind of map shows its regions' values, and the legend that explains it.

use beryl_model::{Color, Distribution, Map, MapKind};

use super::classes::breaks;
use super::projection::Outline;
use crate::canvas::{Canvas, Pen, Tip};
use crate::data::Data;
use crate::frame::Swatch;
use crate::geometry::{Area, Xy, greatest, moved, sector};
use crate::paint::{Paint, mix, ramp};
use crate::scale::round_steps;

const USUAL_DOTS: f64 = 900.0;
const MOST_DOTS: f64 = 20_000.0;

pub(super) enum Theme {
    Ranges {
        starts: Vec<f64>,
        colors: Vec<Color>,
    },
    /// With what one stands for.
    Dots(f64),
    /// These three have the size of the largest symbol, and the value that it stands for.
    Circles(f64, f64),
    Pies(f64, f64),
    Bars(f64, f64),
}

pub(super) fn paint(map: &Map, data: &Data, series: usize) -> Paint {
    let own = if map.kind.has_series() { data.series[series].color } else { map.high_color };
    own.map_or(Paint::nth(series), Paint::from)
}

/// Each series' value in a region; 0 for none, and for a negative one.
fn shares(data: &Data, region: usize) -> impl Iterator<Item = f64> {
    data.series.iter().map(move |series| series.at(region).unwrap_or(0.0).max(0.0))
}

impl Theme {
    /// With its legend's entries. Each category of the data is a region.
    pub fn new(canvas: &Canvas, map: &Map, data: &Data) -> (Theme, Vec<(Swatch, String)>) {
        let look = canvas.look;
        let unit = data.series[0].unit();
        let regions = 0..data.categories.len();
        let mut values: Vec<f64> = data.series[0].numbers().collect();
        values.sort_by(f64::total_cmp);
        let room = canvas.bounds.width().min(canvas.bounds.height() * 1.4);
        let size =
            (room / 7.0 / (regions.len() as f64).powf(0.3)).clamp(3.0, room.max(60.0) / 19.0);
        let boxes = || {
            (0..data.series.len())
                .map(|series| (Swatch::Box(paint(map, data, series)), data.series_name(series)))
                .collect()
        };
        let largest =
            |of: &dyn Fn(usize) -> f64| greatest(regions.clone().map(of)).max(f64::MIN_POSITIVE);
        match map.kind {
            MapKind::Ranged if values.is_empty() => {
                (Theme::Ranges { starts: Vec::new(), colors: Vec::new() }, Vec::new())
            }
            MapKind::Ranged => {
                let starts = breaks(
                    &values,
                    map.distribution,
                    if map.intervals == 0 { 5 } else { map.intervals.min(20).into() },
                );
                let color = |range: usize| {
                    let share =
                        if starts.is_empty() { 0.7 } else { range as f64 / starts.len() as f64 };
                    let high = map.high_color.unwrap_or(ramp(1.0));
                    match map.low_color.or(map.high_color.map(|high| mix(Color::WHITE, high, 0.18)))
                    {
                        Some(low) => mix(low, high, share),
                        None => ramp(share),
                    }
                };
                let colors: Vec<Color> = (0..=starts.len()).map(color).collect();
                let edges: Vec<f64> =
                    [values[0]].iter().chain(&starts).chain(values.last()).copied().collect();
                let entry = |(range, ends): (usize, &[f64])| {
                    // These ranges end with values, so the gaps between them are shown.
                    let is_of_values = matches!(
                        map.distribution,
                        Distribution::NaturalBreaks | Distribution::EqualCount
                    ) && range < starts.len();
                    let last = if is_of_values {
                        values[values.partition_point(|value| *value < ends[1]) - 1]
                    } else {
                        ends[1]
                    };
                    let [from, to] = [ends[0], last].map(|end| look.brief(end, unit));
                    (
                        Swatch::Box(colors[range].into()),
                        if from == to { from } else { format!("{from} – {to}") },
                    )
                };
                let entries = edges.windows(2).enumerate().map(entry).collect();
                (Theme::Ranges { starts, colors }, entries)
            }
            MapKind::DotDensity => {
                let whole: f64 = values.iter().filter(|value| **value > 0.0).sum();
                let round = |dots: f64| {
                    round_steps(whole / dots, unit == crate::numbers::Unit::Whole)
                        .next()
                        .filter(|_| whole > 0.0)
                        .unwrap_or(1.0)
                };
                let each = match map.dot_value.filter(|own| *own > 0.0) {
                    Some(own) if whole / own <= MOST_DOTS => own,
                    Some(_) => round(MOST_DOTS),
                    None => round(USUAL_DOTS),
                };
                (
                    Theme::Dots(each),
                    vec![(
                        Swatch::Marker(paint(map, data, 0)),
                        format!("1 dot = {}", look.brief(each, unit)),
                    )],
                )
            }
            MapKind::Graduated => {
                let most = largest(&|region| shares(data, region).next().unwrap_or(0.0));
                let below = |limit: f64| {
                    round_steps(limit / 10.0, false).take_while(|step| *step <= limit).last()
                };
                let keys = std::iter::successors(below(most), |last| below(last / 3.0)).take(3);
                let entry = |key: f64| {
                    (
                        Swatch::Bubble(paint(map, data, 0), size * (key / most).sqrt()),
                        look.brief(key, unit),
                    )
                };
                (Theme::Circles(size, most), keys.map(entry).collect())
            }
            MapKind::Pie => {
                (Theme::Pies(size, largest(&|region| shares(data, region).sum())), boxes())
            }
            MapKind::Bar => (
                Theme::Bars(size * 2.2, largest(&|region| greatest(shares(data, region)))),
                boxes(),
            ),
        }
    }

    /// About how far a symbol sticks out of a region at the edge.
    pub fn reach(&self) -> f64 {
        if let Theme::Circles(size, _) | Theme::Pies(size, _) | Theme::Bars(size, _) = self {
            size * 0.4
        } else {
            0.0
        }
    }

    /// Of a region that has a value.
    pub fn fill(&self, value: f64) -> Option<Color> {
        let Theme::Ranges { starts, colors } = self else { return None };
        colors.get(starts.partition_point(|start| *start <= value)).copied()
    }

    /// Draws what stands on a region, and gives the point under that where its name can go.
    pub fn symbol(
        &self,
        canvas: &mut Canvas,
        (map, data): (&Map, &Data),
        region: usize,
        outline: &Outline,
        tip: &dyn Fn(&crate::Look) -> Tip,
    ) -> Option<Xy> {
        let at = outline.heart()?;
        let first = shares(data, region).next()?;
        let edge = Some(Pen::solid(canvas.paper(), 0.35));
        match *self {
            Theme::Ranges { .. } => None,
            Theme::Dots(each) => {
                canvas.tip(tip).discs(
                    &outline.scatter((first / each).round() as usize),
                    0.85,
                    paint(map, data, 0).color,
                    None,
                );
                None
            }
            Theme::Circles(size, most) => (first > 0.0).then(|| {
                let radius = (size * (first / most).sqrt()).max(1.0);
                canvas.tip(tip).bubble(at, radius, paint(map, data, 0));
                moved(at, 0.0, radius)
            }),
            Theme::Pies(size, most) => {
                let whole: f64 = shares(data, region).sum();
                let radius = (size * (whole / most).sqrt()).max(size * 0.25);
                let mut start = 0.0;
                for (series, value) in
                    shares(data, region).enumerate().filter(|(_, value)| *value > 0.0)
                {
                    canvas.tip(tip).shape(
                        &sector(at, [0.0, radius], [start, start + value / whole]),
                        paint(map, data, series),
                        edge,
                    );
                    start += value / whole;
                }
                Some(moved(at, 0.0, radius))
            }
            Theme::Bars(size, most) => {
                let width = (size * 0.9 / data.series.len() as f64).min(size * 0.2);
                let foot = moved(at, -width * data.series.len() as f64 / 2.0, size * 0.15);
                for (series, value) in
                    shares(data, region).enumerate().filter(|(_, value)| *value > 0.0)
                {
                    let bar = Area::anchored(
                        moved(foot, width * series as f64, 0.0),
                        [0.0, 1.0],
                        [width, (size * value / most).max(0.6)],
                    );
                    canvas.tip(tip).shape(&bar.corners(), paint(map, data, series), None);
                }
                canvas.line(
                    &[foot, moved(foot, width * data.series.len() as f64, 0.0)],
                    canvas.axis_pen(),
                );
                Some([at[0], foot[1]])
            }
        }
    }
}
