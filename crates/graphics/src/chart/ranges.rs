//! Marks that run from one value to another: stock and Gantt charts.

use beryl_model::LegendPlace;

use super::axes::{Along, Axes, Plot};
use super::subject::Subject;
use crate::canvas::{Canvas, Pen};
use crate::frame::{Blank, Swatch};
use crate::geometry::{Area, moved};
use crate::paint::Paint;
use crate::scale::Span;
use crate::text::{BOTTOM, LEFT, RIGHT};

const MOST_MARKS: usize = 5000;

/// Each subdivision has a lane in each band.
struct Lanes {
    plot: Plot,
    count: usize,
    /// As a share of the plot's length.
    width: f64,
}

impl Lanes {
    fn new(
        canvas: &mut Canvas,
        subject: &Subject,
        used: usize,
        entries: Vec<(Swatch, String)>,
        is_horizontal: bool,
    ) -> Result<Lanes, Blank> {
        let chart = subject.chart;
        let data = &subject.data;
        let parts = subject.data.parts();
        let count = data.series.len() / parts;
        super::subject::at_most(data.categories.len() * count, MOST_MARKS)?;
        let area = subject.frame(canvas, entries, LegendPlace::Top, Vec::new())?;
        let shown = || (0..data.series.len()).filter(|index| index % parts < used);
        let up = Span::of(
            shown().flat_map(|index| data.series[index].numbers()),
            subject.unit(shown()),
            &chart.data_axis,
        );
        let plot = Axes { is_horizontal, ..Axes::new(Along::Bands(&data.categories), up) }
            .draw(canvas, area, chart)?;
        let width =
            (0.66 / (data.categories.len() * count) as f64).min(canvas.em() * 2.0 / plot.length());
        Ok(Lanes { plot, count, width })
    }

    fn middle(&self, lane: usize, category: usize) -> f64 {
        self.plot.band(category) + self.width * (lane as f64 + 0.5 - self.count as f64 / 2.0)
    }

    /// Never too thin to see.
    fn bar(&self, middle: f64, breadth: f64, ends: [f64; 2]) -> Area {
        let [from, to] = ends.map(|end| self.plot.up.place(end));
        let bar = Area::between(
            self.plot.at(middle - self.width * breadth / 2.0, from),
            self.plot.at(middle + self.width * breadth / 2.0, to),
        );
        bar.union(Area::between(bar.centre(), bar.centre()).inset(-0.4))
    }
}

fn subdivisions(subject: &Subject) -> Vec<(Swatch, String)> {
    let sets = subject.data.series.chunks_exact(subject.data.parts()).enumerate();
    sets.filter_map(|(lane, series)| {
        Some((Swatch::Box(subject.nth_paint(lane)), series[0].of.clone()?))
    })
    .collect()
}

pub(super) fn stock(canvas: &mut Canvas, subject: &Subject) -> Result<(), Blank> {
    let data = &subject.data;
    let parts = subject.data.parts();
    let used = parts.min(4);
    let mut entries = subdivisions(subject);
    let is_divided = !entries.is_empty();
    let [rise, fall] = [0, 1].map(|index| subject.nth_paint(index));
    if used == 4 && !is_divided {
        entries = vec![
            (Swatch::Box(rise), subject.words.text("Rose").to_owned()),
            (Swatch::Box(fall), subject.words.text("Fell").to_owned()),
        ];
    }
    let lanes = Lanes::new(canvas, subject, used, entries, false)?;
    for (lane, series) in data.series.chunks_exact(parts).enumerate() {
        for category in 0..data.categories.len() {
            let at = |part: usize| series.get(part)?.at(category);
            let (Some(high), Some(low), middle, first) =
                (at(0), at(1), lanes.middle(lane, category), lane * parts)
            else {
                continue;
            };
            let body = at(2).zip(at(3));
            let has_fallen = body.is_some_and(|(open, close)| close < open);
            let usual = if has_fallen && !is_divided { fall } else { subject.nth_paint(lane) };
            let paint = subject.highlight(first + used - 1, category).unwrap_or(usual);
            let tip = |look: &crate::Look| subject.tip(look, first..first + used, category);
            let stem = lanes.bar(middle, if used == 4 { 0.0 } else { 0.4 }, [low, high]);
            canvas.tip(tip).shape(&stem.corners(), paint, None);
            match (body, at(2)) {
                (Some((open, close)), _) => {
                    let fill = if has_fallen && is_divided {
                        Paint { color: canvas.paper(), ..paint }
                    } else {
                        paint
                    };
                    let corners = lanes.bar(middle, 0.9, [open, close]).corners();
                    canvas.tip(tip).shape(&corners, fill, Some(Pen::solid(paint.ink(), 0.5)));
                }
                (None, Some(close)) => canvas.shape(
                    &lanes.bar(middle, 1.0, [close; 2]).inset(-0.3).corners(),
                    canvas.faint(0.9).into(),
                    None,
                ),
                (None, None) => {}
            }
            if subject.wants_labels() && category < 300 {
                let text = subject.label(
                    canvas.look,
                    first + if used == 2 { 0 } else { used - 1 },
                    category,
                    1.0,
                );
                canvas.label(&text, moved(stem.at([0.5, 0.0]), 0.0, -1.0), BOTTOM, canvas.small());
            }
        }
    }
    Ok(())
}

pub(super) fn gantt(canvas: &mut Canvas, subject: &Subject) -> Result<(), Blank> {
    let data = &subject.data;
    let parts = subject.data.parts();
    let lanes = Lanes::new(canvas, subject, 2, subdivisions(subject), true)?;
    for (lane, series) in data.series.chunks_exact(parts).enumerate() {
        for category in 0..data.categories.len() {
            let (Some(start), Some(end), first) =
                (series[0].at(category), series[1].at(category), lane * parts)
            else {
                continue;
            };
            let bar = lanes.bar(lanes.middle(lane, category), 0.92, [start, end]);
            let paint = subject.highlight(first + 1, category).unwrap_or(if lanes.count > 1 {
                subject.nth_paint(lane)
            } else {
                subject.paint(0)
            });
            canvas.tip(|look| subject.tip(look, first..first + 2, category)).shape(
                &bar.corners(),
                paint,
                None,
            );
            if subject.wants_labels() && category < 300 {
                let text = subject.label(canvas.look, first + 1, category, 1.0);
                let ink = canvas.small();
                if !canvas.label(&text, moved(bar.at(RIGHT), 2.0, 0.0), LEFT, ink) {
                    canvas.label(&text, moved(bar.at(LEFT), -2.0, 0.0), RIGHT, ink);
                }
            }
        }
    }
    Ok(())
}
