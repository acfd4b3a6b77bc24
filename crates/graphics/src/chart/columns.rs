//! Bars, lines and areas, alone or mixed, over categories or over a scale.

use beryl_model::{DataLabels, DrawnAs, LegendPlace, Stacking, Trend};

use super::axes::{Along, Axes, Plot};
use super::subject::{NOT_ON_LOG, Subject, left_out};
use super::trend;
use crate::canvas::{Canvas, Pen};
use crate::frame::{Blank, Swatch};
use crate::geometry::{Area, Xy, moved};
use crate::numbers::{Unit, number};
use crate::paint::legible_on;
use crate::scale::Span;
use crate::text::{BOTTOM, Ink, LEFT, MIDDLE, RIGHT, TOP};

/// Past this many, bars would be finer than a printer's dots, and are drawn as lines.
const MOST_BARS: usize = 4000;
const MOST_LABELS: usize = 600;
const LINE_WIDTH: f64 = 1.6;

/// One series, ready to draw.
struct Layer {
    series: usize,
    shape: DrawnAs,
    is_second: bool,
    is_stacked: bool,
    /// For each category, the values where its mark starts and ends, and its part of the whole.
    marks: Vec<Option<([f64; 2], f64)>>,
}

/// A label, and where it may go, best first.
struct Label(String, Vec<(Xy, Xy, Ink)>);

struct Drawer<'a> {
    subject: &'a Subject<'a>,
    plot: Plot,
    /// Each category that has a place, and how far along that is, in order.
    places: Vec<(usize, f64)>,
    labels: Vec<Label>,
}

fn layers(subject: &Subject, usual: DrawnAs) -> Vec<Layer> {
    let chart = subject.chart;
    let all = &subject.data.series;
    let count = subject.data.categories.len();
    let has_first = all.iter().any(|series| !series.second_axis);
    let mut layers: Vec<Layer> = (all.iter().enumerate())
        .map(|(index, series)| {
            let own = if series.drawn_as == DrawnAs::Chart { usual } else { series.drawn_as };
            let shape = if own == DrawnAs::Bar && count * all.len() > MOST_BARS {
                DrawnAs::Line
            } else {
                own
            };
            let is_stacked =
                chart.stacking != Stacking::SideBySide && (own == usual || own != DrawnAs::Line);
            Layer {
                series: index,
                shape,
                is_second: series.second_axis && has_first,
                is_stacked,
                marks: Vec::new(),
            }
        })
        .collect();
    let pile_of = |layer: &Layer| (layer.shape as usize) * 2 + usize::from(layer.is_second);
    let totals = subject.totals();
    for category in 0..count {
        let mut wholes = [0.0; 8];
        let mut piles = [[0.0; 2]; 8];
        layers.iter().for_each(|layer| {
            wholes[pile_of(layer)] += all[layer.series].at(category).map_or(0.0, f64::abs)
        });
        for layer in &mut layers {
            let is_log = if layer.is_second {
                chart.second_axis.logarithmic
            } else {
                chart.data_axis.logarithmic
            };
            let value = all[layer.series].at(category).filter(|value| !is_log || *value > 0.0);
            let fills_in = layer.is_stacked && layer.shape != DrawnAs::Bar;
            let pile = pile_of(layer);
            layer.marks.push(value.or(fills_in.then_some(0.0)).map(|value| {
                if !layer.is_stacked {
                    return ([0.0, value], value / totals[layer.series]);
                }
                let share = value / wholes[pile].max(f64::MIN_POSITIVE);
                let top = &mut piles[pile][usize::from(value < 0.0 && layer.shape == DrawnAs::Bar)];
                let start = *top;
                *top += if chart.stacking == Stacking::Percent { share * 100.0 } else { value };
                ([start, *top], share)
            }));
        }
    }
    layers
}

fn span<'a>(subject: &Subject<'a>, layers: &[Layer], is_second: bool) -> Option<Span<'a>> {
    let chart = subject.chart;
    let own = || layers.iter().filter(move |layer| layer.is_second == is_second);
    let is_percent = chart.stacking == Stacking::Percent && own().any(|layer| layer.is_stacked);
    let unit =
        if is_percent { Unit::Percent } else { subject.unit(own().map(|layer| layer.series)) };
    let ends = own().flat_map(|layer| layer.marks.iter().flatten().map(|(ends, _)| ends[1]));
    let span = Span::of(ends, unit, if is_second { &chart.second_axis } else { &chart.data_axis });
    own().next().map(|_| {
        if is_percent || own().any(|layer| layer.shape != DrawnAs::Line) {
            span.with_zero()
        } else {
            span.near_zero()
        }
    })
}

/// Where each category stands on a numeric axis, and what the numbers are.
fn positions(subject: &Subject) -> Result<(Vec<(usize, f64)>, Unit), Blank> {
    let values = subject.data.categories.iter().map(|category| category.value.clone()).collect();
    let series = crate::Series { values, ..Default::default() };
    let usable = |x: &f64| !subject.chart.group_axis.logarithmic || *x > 0.0;
    let placed = series
        .values
        .iter()
        .enumerate()
        .filter_map(|(index, value)| Some((index, number(value).filter(usable)?)));
    let mut all: Vec<_> = placed.collect();
    if all.is_empty() {
        return Err(Blank::Fault(
            "A numeric axis needs categories that are numbers or dates.".to_owned(),
        ));
    }
    all.sort_by(|a, b| a.1.total_cmp(&b.1));
    Ok((all, if series.unit() == Unit::Whole { Unit::Bare } else { series.unit() }))
}

pub(super) fn draw(
    canvas: &mut Canvas,
    subject: &Subject,
    usual: DrawnAs,
    has_numeric_axis: bool,
) -> Result<(), Blank> {
    let chart = subject.chart;
    let data = &subject.data;
    let layers = layers(subject, usual);
    let has_bars = layers.iter().any(|layer| layer.shape == DrawnAs::Bar);
    let (xs, along) = if has_numeric_axis {
        let (xs, unit) = positions(subject)?;
        let mut span =
            Span { is_tight: true, ..Span::of(xs.iter().map(|x| x.1), unit, &chart.group_axis) };
        let spare = if has_bars && !chart.group_axis.logarithmic {
            least_gap(&xs).unwrap_or(1.0) / 2.0
        } else {
            0.0
        };
        span.extent = [span.extent[0] - spare, span.extent[1] + spare];
        (xs, Along::Scale(span))
    } else {
        (
            (0..data.categories.len()).map(|index| (index, index as f64 + 1.0)).collect(),
            Along::Bands(&data.categories),
        )
    };
    let swatch = |layer: &Layer| match layer.shape {
        DrawnAs::Line => Swatch::Line(Pen::of(subject.paint(layer.series), LINE_WIDTH)),
        _ => Swatch::Box(subject.paint(layer.series)),
    };
    let mut entries: Vec<_> =
        layers.iter().map(|layer| (swatch(layer), data.series_name(layer.series))).collect();
    entries.extend(trend::entry(canvas, chart));
    let dropped = |layer: &Layer| {
        data.series[layer.series]
            .numbers()
            .count()
            .saturating_sub(layer.marks.iter().flatten().count())
    };
    let mut notes = left_out(subject.words, layers.iter().map(dropped).sum(), NOT_ON_LOG);
    let unplaced = (data.categories.len() - xs.len()) * layers.len();
    notes.extend(left_out(subject.words, unplaced, "the axis has no place for the category"));
    let area = subject.frame(canvas, entries, LegendPlace::Top, notes)?;

    let is_plain =
        has_bars && layers.iter().all(|layer| layer.shape == DrawnAs::Bar && !layer.is_stacked);
    let is_labelled = subject.wants_labels()
        || chart.labels == DataLabels::Automatic && is_plain && chart.trend == Trend::None;
    let mut up = span(subject, &layers, false).ok_or(crate::frame::NO_DATA)?;
    if is_labelled
        && !up.axis.logarithmic
        && !up.unit.is_temporal()
        && layers.iter().any(|layer| !layer.is_stacked)
    {
        up.extent = up
            .extent
            .map(|end| end * if chart.horizontal { 1.1 } else { 1.04 })
            .map(|end| if up.unit == Unit::Whole { end.round() } else { end });
        up.extent[0] =
            up.extent[0].min(span(subject, &layers, false).map_or(0.0, |span| span.extent[0]));
    }
    let axes = Axes {
        second: span(subject, &layers, true),
        is_horizontal: chart.horizontal,
        ..Axes::new(along, up)
    };
    let plot = axes.draw(canvas, area, chart)?;
    let place = |&(index, x): &(usize, f64)| {
        (index, plot.along.as_ref().map_or_else(|| plot.band(index), |scale| scale.beyond(x)))
    };
    let mut drawer =
        Drawer { subject, places: xs.iter().map(place).collect(), plot, labels: Vec::new() };

    let of_shape = |shape| layers.iter().filter(move |layer| layer.shape == shape);
    canvas.clipped(drawer.plot.area.inset(-3.5), |canvas| {
        of_shape(DrawnAs::Area).for_each(|layer| drawer.line(canvas, layer));
        drawer.bars(canvas, &of_shape(DrawnAs::Bar).collect::<Vec<_>>());
        let zero = drawer.plot.up.place(0.0);
        canvas.line(&[0.0, 1.0].map(|along| drawer.plot.at(along, zero)), canvas.axis_pen());
        of_shape(DrawnAs::Line).for_each(|layer| drawer.line(canvas, layer));
    });
    // Among periods or numbers, a blank or "Others" is not a step in the sequence.
    let is_step = |index: usize| number(&data.categories[index].value).is_some();
    let first_step = (0..data.categories.len()).position(is_step);
    let steps = xs.iter().filter(|(index, _)| first_step.is_none() || is_step(*index));
    let start = first_step.filter(|_| !has_numeric_axis).unwrap_or(0) as f64;
    for layer in &layers {
        let point = |&(index, x): &(usize, f64)| Some([x - start, layer.marks[index]?.0[1]]);
        let points: Vec<Xy> = steps.clone().filter_map(point).collect();
        let plot = &drawer.plot;
        let count = data.categories.len() as f64;
        let along = |x: f64| plot.along.as_ref().map_or((x - 0.5) / count, |scale| scale.beyond(x));
        let paint = (layers.len() > 1).then(|| subject.paint(layer.series));
        trend::draw(canvas, chart, &points, paint, plot.area, |[x, y]| {
            plot.at(along(x + start), plot.scale(layer.is_second).beyond(y))
        });
    }
    if is_labelled {
        drawer.write_labels(canvas, is_plain && chart.trend == Trend::None);
    }
    Ok(())
}

fn least_gap(places: &[(usize, f64)]) -> Option<f64> {
    places.windows(2).map(|pair| pair[1].1 - pair[0].1).filter(|gap| *gap > 0.0).reduce(f64::min)
}

impl Drawer<'_> {
    fn bars(&mut self, canvas: &mut Canvas, layers: &[&Layer]) {
        let subject = self.subject;
        let plot = &self.plot;
        let em = canvas.em();
        let mut lanes: Vec<usize> = Vec::new();
        for (index, layer) in layers.iter().enumerate() {
            let shared = layers[..index]
                .iter()
                .position(|other| layer.is_stacked && other.is_second == layer.is_second);
            lanes.push(shared.map_or_else(
                || lanes.iter().max().map_or(0, |last| last + 1),
                |other| lanes[other],
            ));
        }
        let count = lanes.iter().max().map_or(1, |last| last + 1) as f64;
        let band = least_gap(&self.places).unwrap_or(1.0);
        let pitch =
            (band * if count > 1.0 { 0.8 } else { 0.68 } / count).min(em * 6.0 / plot.length());
        let width = (pitch * if count > 1.0 { 0.92 } else { 1.0 }).max(0.3 / plot.length());
        for (layer, lane) in layers.iter().zip(lanes) {
            for &(category, place) in &self.places {
                let Some((ends, share)) = layer.marks[category] else { continue };
                let middle = place + pitch * (lane as f64 + 0.5 - count / 2.0);
                let [from, to] = ends.map(|end| plot.scale(layer.is_second).place(end));
                let bar = Area::between(
                    plot.at(middle - width / 2.0, from),
                    plot.at(middle + width / 2.0, to),
                );
                let paint = subject.mark_paint(layer.series, category);
                let edge =
                    (layer.is_stacked && layers.len() > 1 && bar.width().min(bar.height()) > 2.0)
                        .then(|| Pen::solid(canvas.paper(), 0.4));
                canvas
                    .tip(|look| subject.tip(look, layer.series..layer.series + 1, category))
                    .shape(&bar.corners(), paint, edge);
                if self.labels.len() > MOST_LABELS {
                    continue;
                }
                let text = subject.label(canvas.look, layer.series, category, share);
                let outer = canvas.small();
                let inner = Ink { color: legible_on(paint.color), ..canvas.small() };
                let (gap, anchor) = match (plot.is_horizontal, ends[1] >= ends[0]) {
                    (true, true) => ([em * 0.3, 0.0], LEFT),
                    (true, false) => ([-em * 0.3, 0.0], RIGHT),
                    (false, true) => ([0.0, -1.0], BOTTOM),
                    (false, false) => ([0.0, 1.0], TOP),
                };
                let outside = (moved(plot.at(middle, to), gap[0], gap[1]), anchor, outer);
                let size = canvas.measure(&text, bar.centre(), MIDDLE, inner);
                let room = if count > 1.0 { pitch } else { band } * plot.length();
                let is_slim =
                    if plot.is_horizontal { size.height() * 0.8 } else { size.width() } > room;
                let inside = (bar.holds(size) && !paint.is_hatched()).then_some((
                    bar.centre(),
                    MIDDLE,
                    inner,
                ));
                self.labels.push(Label(
                    text,
                    (!layer.is_stacked && !is_slim)
                        .then_some(outside)
                        .into_iter()
                        .chain(inside)
                        .collect(),
                ));
            }
        }
    }

    /// With the area under it, if it has one. A category with no value leaves a gap.
    fn line(&mut self, canvas: &mut Canvas, layer: &Layer) {
        let subject = self.subject;
        let plot = &self.plot;
        let paint = self.subject.paint(layer.series);
        let scale = plot.scale(layer.is_second);
        let is_dense = self.places.len() as f64 > plot.length() / 2.0;
        for run in self.places.split(|(category, _)| layer.marks[*category].is_none()) {
            let marks = || {
                run.iter().filter_map(|&(category, place)| {
                    Some((category, place, layer.marks[category]?))
                })
            };
            let top: Vec<Xy> = marks()
                .map(|(_, place, (ends, _))| plot.at(place, scale.beyond(ends[1])))
                .collect();
            if layer.shape == DrawnAs::Area && top.len() > 1 {
                let edge = |end: usize| {
                    marks().map(move |(_, place, (ends, _))| plot.at(place, scale.place(ends[end])))
                };
                let polygon: Vec<Xy> = edge(1).chain(edge(0).rev()).collect();
                match layer.is_stacked {
                    true => canvas.shape(&polygon, paint.toward(canvas.paper(), 0.15), None),
                    false => canvas.wash(&polygon, paint),
                }
            }
            canvas.line(
                &top,
                Pen::of(
                    paint,
                    if is_dense {
                        0.6
                    } else if layer.shape == DrawnAs::Area {
                        1.0
                    } else {
                        LINE_WIDTH
                    },
                ),
            );
            for ((category, _, (ends, share)), &at) in marks().zip(&top) {
                if !scale.holds(ends[1]) || subject.data.series[layer.series].at(category).is_none()
                {
                    continue;
                }
                let highlight = subject.highlight(layer.series, category);
                let is_marked =
                    subject.chart.markers && !is_dense || top.len() == 1 || highlight.is_some();
                if is_marked || self.places.len() <= MOST_BARS {
                    canvas.tip(|look| subject.tip(look, layer.series..layer.series + 1, category));
                    if is_marked {
                        canvas.marker(at, 2.6, highlight.unwrap_or(paint))
                    } else {
                        canvas.target(at, 4.0)
                    }
                }
                if subject.wants_labels() && !is_dense && self.labels.len() <= MOST_LABELS {
                    let places = [(-3.5, BOTTOM), (3.5, TOP)]
                        .map(|(down, anchor)| (moved(at, 0.0, down), anchor, canvas.small()));
                    self.labels.push(Label(
                        subject.label(canvas.look, layer.series, category, share),
                        places.into(),
                    ));
                }
            }
        }
    }

    /// Automatic labels are written only if all of them fit. With `hides_grid`, no grid line runs
    /// through one.
    fn write_labels(&self, canvas: &mut Canvas, hides_grid: bool) {
        let items = canvas.page.items.len();
        let taken = canvas.taken.len();
        for Label(text, places) in &self.labels {
            let is_written =
                places.iter().any(|&(at, anchor, ink)| match hides_grid && anchor != MIDDLE {
                    true => canvas.label_on_paper(text, at, anchor, ink),
                    false => canvas.label(text, at, anchor, ink),
                });
            if !self.subject.wants_labels() && (!is_written || self.labels.len() > 30) {
                canvas.page.items.truncate(items);
                return canvas.taken.truncate(taken);
            }
        }
    }
}
