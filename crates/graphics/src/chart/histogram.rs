//! How many values fall in each of some equal ranges.

use beryl_model::{DataLabels, LegendPlace};
use beryl_page::Owner;

use super::axes::{Along, Axes};
use super::subject::Subject;
use crate::canvas::{Canvas, Tip};
use crate::frame::{Blank, NO_DATA};
use crate::geometry::{Area, extent, moved};
use crate::numbers::Unit;
use crate::scale::{Span, round_steps};
use crate::text::BOTTOM;

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject) -> Result<(), Blank> {
    let chart = subject.chart;
    let data = &subject.data;
    let look = canvas.look;
    let unit = subject.unit(0..data.series.len());
    let numbers = || data.series.iter().flat_map(crate::Series::numbers);
    let [low, high] = extent(numbers()).ok_or(NO_DATA)?;
    let wanted = if chart.bins > 0 {
        f64::from(chart.bins.min(200))
    } else {
        (2.0 * (numbers().count() as f64).cbrt()).clamp(5.0, 30.0)
    };
    let spread = if high > low { (high - low).max(high.abs() * 1e-9) } else { low.abs().max(1.0) };
    let step = round_steps(spread / wanted, matches!(unit, Unit::Whole | Unit::Date))
        .next()
        .unwrap_or(1.0);
    // A value on an edge belongs to the range above it.
    let bin = |value: f64| (value / step + 1e-9).floor();
    let first = bin(low);
    let bins = (bin(high) - bin(low)) as usize + 1;
    let mut counts = vec![vec![0.0; data.series.len()]; bins];
    for (index, series) in data.series.iter().enumerate() {
        series
            .numbers()
            .for_each(|value| counts[((bin(value) - first) as usize).min(bins - 1)][index] += 1.0);
    }
    let edges: Vec<f64> = (0..=bins).map(|edge| (first + edge as f64) * step).collect();
    let names = match unit.is_temporal() {
        true => edges.iter().map(|edge| look.brief(*edge, unit)).collect(),
        false => look.in_step(&edges, unit),
    };

    let area = subject.frame(canvas, subject.boxes(), LegendPlace::Top, Vec::new())?;
    let linear = beryl_model::ChartAxis { logarithmic: false, ..chart.group_axis.clone() };
    let spare = if bins < 3 { step } else { 0.0 };
    let along =
        Span { is_tight: true, ..Span::of([edges[0] - spare, edges[bins] + spare], unit, &linear) };
    let heights = counts.iter().map(|bin| {
        (bin.iter().sum::<f64>() * if subject.wants_labels() { 1.06 } else { 1.0 }).ceil()
    });
    let up = Span::of(heights, Unit::Count, &chart.data_axis).with_zero();
    let titles = [
        if data.parts() == 1 { data.series[0].name.as_str() } else { "" },
        subject.words.text("Count"),
    ];
    let plot = Axes { titles, ..Axes::new(Along::Scale(along), up) }.draw(canvas, area, chart)?;
    let across = plot.along.as_ref().unwrap_or(&plot.up);
    let all = numbers().count() as f64;
    for (index, bin) in counts.iter().enumerate() {
        let [left, right] = [edges[index], edges[index + 1]].map(|edge| across.place(edge));
        let mut top = 0.0;
        let range = subject
            .words
            .fill("{from} to under {to}", &[("from", &names[index]), ("to", &names[index + 1])]);
        for (series, &count) in
            bin.iter().enumerate().filter(|(_, count)| **count > 0.0 && right > left)
        {
            let bar = Area::between(
                plot.at(left, plot.up.place(top)),
                plot.at(right, plot.up.place(top + count)),
            );
            let gap = (bar.width() * 0.1).min(0.4);
            let bar = Area {
                left: bar.left + gap,
                right: bar.right - gap,
                top: bar.top.min(bar.bottom - 0.6),
                ..bar
            };
            let tip = |_: &crate::Look| {
                Tip(format!("{range}\n{}: {count}", data.series_name(series)), Owner::Report)
            };
            canvas.tip(tip).shape(&bar.corners(), subject.paint(series), None);
            top += count;
        }
        let text = match chart.labels {
            DataLabels::Automatic | DataLabels::None => continue,
            _ if top == 0.0 => continue,
            DataLabels::Value => top.to_string(),
            DataLabels::Percent => look.percent(top / all),
            DataLabels::Label => range,
            DataLabels::LabelAndValue => format!("{range}: {top}"),
        };
        canvas.label(
            &text,
            moved(plot.at((left + right) / 2.0, plot.up.place(top)), 0.0, -1.0),
            BOTTOM,
            canvas.small(),
        );
    }
    Ok(())
}
