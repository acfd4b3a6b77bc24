//! A spoke for each category, and a ring of points for each series.

use std::f64::consts::PI;

use beryl_model::LegendPlace;

use super::subject::{Subject, at_most};
use crate::canvas::{Canvas, Pen};
use crate::frame::{Blank, Swatch};
use crate::geometry::{Xy, moved, polar, sector};
use crate::scale::Span;
use crate::text::{BOTTOM, Ink, MIDDLE};

const MOST_SPOKES: usize = 400;

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject) -> Result<(), Blank> {
    let chart = subject.chart;
    let data = &subject.data;
    let em = canvas.em();
    let ink = canvas.muted();
    let count = data.categories.len();
    at_most(count, MOST_SPOKES)?;
    let pen = |series| Pen::of(subject.paint(series), 1.4);
    let entries = (0..data.series.len())
        .map(|series| (Swatch::Line(pen(series)), data.series_name(series)))
        .collect();
    let area = subject.frame(canvas, entries, LegendPlace::Top, Vec::new())?;
    let room = canvas
        .widest(data.categories.iter().map(|category| &category.name), ink)
        .min(area.width() * 0.25);
    let centre = area.centre();
    let radius =
        (area.width() / 2.0 - room).min(area.height() / 2.0 - canvas.leading(ink)) - em * 0.4;
    if radius < em {
        return Err(canvas.too_small());
    }
    let span = Span::of(
        data.series.iter().flat_map(crate::Series::numbers),
        subject.unit(0..data.series.len()),
        &chart.data_axis,
    );
    let scale = span.with_zero().scale(canvas.look, ((radius / em / 1.3) as usize).min(5), false);
    let at =
        |category: usize, reach: f64| polar(centre, radius * reach, category as f64 / count as f64);
    let web = |reach: f64| match count {
        3..=24 => (0..count).map(|category| at(category, reach)).collect(),
        _ => sector(centre, [0.0, radius * reach], [0.0, 1.0]),
    };
    if chart.data_axis.grid != Some(false) {
        canvas.rings(
            &Vec::from_iter(scale.ticks.iter().map(|(tick, _)| web(scale.place(*tick)))),
            None,
            Some(canvas.grid_pen()),
        );
    }
    if chart.group_axis.grid != Some(false) {
        let spokes: Vec<_> = (0..count)
            .step_by(count.div_ceil(36))
            .map(|category| [centre, at(category, 1.0)])
            .collect();
        canvas.lines(&spokes, canvas.grid_pen());
    }
    let points = |series: usize| {
        (0..count).filter_map(move |category| Some((category, data.series[series].at(category)?)))
    };
    for series in 0..data.series.len() {
        let ring: Vec<Xy> =
            points(series).map(|(category, value)| at(category, scale.place(value))).collect();
        if data.series.len() == 1 && !chart.monochrome {
            canvas.wash(&ring, subject.paint(series).toward(canvas.paper(), 0.55));
        }
        canvas.rings(&[&ring], None, Some(pen(series)));
        for ((category, _), &point) in points(series).zip(&ring) {
            let is_marked = chart.markers
                || ring.len() < 3
                || ring.iter().all(|other| *other == point)
                || subject.highlight(series, category).is_some();
            canvas.tip(|look| subject.tip(look, series..series + 1, category));
            if is_marked {
                canvas.marker(point, 2.4, subject.mark_paint(series, category))
            } else {
                canvas.target(point, 4.0)
            }
        }
    }
    for (index, category) in data.categories.iter().enumerate() {
        let turn = index as f64 / count as f64;
        let outward = polar([0.0; 2], 1.0, turn);
        let anchor = [0.5 - (outward[0] * 3.0).clamp(-1.0, 1.0) / 2.0, 0.5 - outward[1] / 2.0];
        canvas.label(
            &canvas.fit(&category.name, ink, room),
            polar(centre, radius + em * 0.35, turn),
            anchor,
            ink,
        );
    }
    for (tick, text) in scale.ticks.iter().skip(1) {
        // Between the two lowest spokes, where the rings of points have no corners.
        let reach = radius
            * scale.place(*tick)
            * if (3..=24).contains(&count) { (PI / count as f64).cos() } else { 1.0 };
        let between = polar(centre, reach, ((count / 2) as f64 + 0.5) / count as f64);
        canvas.label_on_paper(text, between, MIDDLE, Ink { size: 0.8, ..ink });
    }
    for (series, whole) in
        subject.totals().into_iter().enumerate().filter(|_| subject.wants_labels()).take(12)
    {
        for (category, value) in points(series) {
            let text = subject.label(canvas.look, series, category, value / whole);
            canvas.label(
                &text,
                moved(at(category, scale.place(value)), 0.0, -2.5),
                BOTTOM,
                canvas.small(),
            );
        }
    }
    Ok(())
}
