//! Scatter and bubble charts.

use std::collections::HashSet;

use beryl_model::{DataLabels, LegendPlace};

use super::axes::{Along, Axes};
use super::subject::{NOT_ON_LOG, Subject, left_out};
use super::trend;
use crate::canvas::Canvas;
use crate::frame::{Blank, NO_DATA, Swatch};
use crate::geometry::{Xy, greatest, moved};
use crate::scale::Span;
use crate::text::{BOTTOM, LEFT, RIGHT, TOP};

/// Past this many, points are small, and one that another hides is not drawn.
const MANY: usize = 1500;

struct Dot {
    /// Its subdivision.
    set: usize,
    category: usize,
    values: Xy,
    size: f64,
}

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject, is_bubble: bool) -> Result<(), Blank> {
    let chart = subject.chart;
    let data = &subject.data;
    let parts = subject.data.parts();

    let used = chart.kind.least_values();
    let sets = || data.series.chunks_exact(parts).enumerate();
    let mut dots = Vec::new();
    for (set, series) in sets() {
        dots.extend((0..data.categories.len()).filter_map(|category| {
            let size = if is_bubble { series[2].at(category)? } else { 1.0 };
            Some(Dot {
                set,
                category,
                values: [series[0].at(category)?, series[1].at(category)?],
                size,
            })
        }));
    }
    let mut notes = left_out(
        subject.words,
        dots.extract_if(.., |dot| dot.size < 0.0).count(),
        "a bubble's size cannot be negative",
    );
    let logs = [chart.group_axis.logarithmic, chart.data_axis.logarithmic];
    notes.extend(left_out(
        subject.words,
        dots.extract_if(.., |dot| (0..2).any(|axis| logs[axis] && dot.values[axis] <= 0.0)).count(),
        NOT_ON_LOG,
    ));
    if dots.is_empty() {
        return Err(NO_DATA);
    }
    notes.extend(is_bubble.then(|| format!("A bubble's area shows {}.", data.series[2].name)));
    let is_divided = data.series.len() > parts;
    let paint = |set: usize| {
        if is_divided {
            subject.nth_paint(set)
        } else {
            data.series[1]
                .color
                .filter(|_| !chart.monochrome)
                .map_or(subject.nth_paint(0), Into::into)
        }
    };
    let entry = |(set, series): (usize, &[crate::Series])| {
        (Swatch::Marker(paint(set)), series[1].of.clone().unwrap_or(series[1].name.clone()))
    };
    let entries = sets().map(entry).chain(trend::entry(canvas, chart)).collect();
    let area = subject.frame(canvas, entries, LegendPlace::Top, notes)?;

    let [x, y] = [(0, &chart.group_axis), (1, &chart.data_axis)].map(|(part, axis)| {
        let unit = subject.unit((part..data.series.len()).step_by(parts));
        Span::of(dots.iter().map(|dot| dot.values[part]), unit, axis)
            .padded(if is_bubble { 0.14 } else { 0.0 })
            .near_zero()
    });
    let titles = [data.series[0].name.as_str(), data.series[1].name.as_str()];
    let plot = Axes { titles, grids: Some([true; 2]), ..Axes::new(Along::Scale(x), y) }
        .draw(canvas, area, chart)?;
    let across = plot.along.as_ref().unwrap_or(&plot.up);
    let place = |[x, y]: Xy| plot.at(across.beyond(x), plot.up.beyond(y));
    let largest = greatest(dots.iter().map(|dot| dot.size)).max(f64::MIN_POSITIVE);
    let is_crowded = dots.len() > MANY;
    let widest =
        plot.area.width().min(plot.area.height()) * if dots.len() > 30 { 0.06 } else { 0.115 };
    let radius = |dot: &Dot| match is_bubble {
        true => ((dot.size / largest).sqrt() * widest).max(1.0),
        false if is_crowded => 1.3,
        false => {
            if dots.len() > 100 {
                1.9
            } else {
                2.8
            }
        }
    };
    let mut shown: Vec<&Dot> = dots
        .iter()
        .filter(|dot| across.holds(dot.values[0]) && plot.up.holds(dot.values[1]))
        .collect();
    shown.sort_by(|a, b| b.size.total_cmp(&a.size));
    let mut covered = HashSet::new();
    shown.retain(|dot| {
        !is_crowded || covered.insert(place(dot.values).map(|length| (length / 1.5) as i32))
    });
    for dot in &shown {
        let first = dot.set * parts;
        let paint = subject.highlight(first + 1, dot.category).unwrap_or(paint(dot.set));
        canvas.tip(|look| subject.tip(look, first..first + used, dot.category));
        if is_bubble || dots.len() > 100 && paint.pattern.is_none() {
            canvas.bubble(place(dot.values), radius(dot), paint);
        } else {
            canvas.marker(place(dot.values), radius(dot), paint);
        }
    }
    for (set, _) in sets().filter(|_| chart.trend != beryl_model::Trend::None) {
        let mut points: Vec<Xy> =
            dots.iter().filter(|dot| dot.set == set).map(|dot| dot.values).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        trend::draw(canvas, chart, &points, is_divided.then(|| paint(set)), plot.area, place);
    }

    let is_named = chart.labels == DataLabels::Automatic && dots.len() <= 12 && !is_divided;
    let totals = subject.totals();
    for dot in shown.iter().take(300).filter(|_| is_named || subject.wants_labels()) {
        let series = dot.set * parts + used - 1;
        let text = match is_named {
            true => data.categories[dot.category].name.clone(),
            false => subject.label(
                canvas.look,
                series,
                dot.category,
                data.series[series].at(dot.category).unwrap_or(0.0) / totals[series],
            ),
        };
        let ink = canvas.small();
        let reach = radius(dot) + 1.5;
        let text = canvas.fit(&text, ink, plot.area.width() / 3.0);
        let places = [LEFT, RIGHT, BOTTOM, TOP].map(|at| {
            (moved(place(dot.values), (1.0 - at[0] * 2.0) * reach, (1.0 - at[1] * 2.0) * reach), at)
        });
        let is_clear = |&(at, anchor): &(Xy, Xy)| {
            let room = canvas.measure(&text, at, anchor, ink);
            let covers = |other: &&Dot| {
                room.inset(-radius(other) * 0.7)
                    .holds(crate::geometry::Area::between(place(other.values), place(other.values)))
            };
            canvas.is_free(room)
                && plot.area.inset(-canvas.em()).holds(room)
                && !shown.iter().take(300).any(covers)
        };
        if let Some((at, anchor)) = places.into_iter().find(is_clear) {
            canvas.label(&text, at, anchor, ink);
        }
    }
    Ok(())
}
