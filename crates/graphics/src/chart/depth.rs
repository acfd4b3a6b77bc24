//! 3-D risers and surfaces. The series stand one behind another, seen obliquely, so that heights
//! stay true to scale.

use beryl_model::{Color, LegendPlace};

use super::axes::{Along, Axes, Plot};
use super::subject::{Subject, at_most};
use crate::canvas::{Canvas, Pen};
use crate::frame::{Blank, Swatch};
use crate::geometry::{Xy, edges, moved};
use crate::paint::{Paint, mix, ramp};
use crate::scale::Span;
use crate::text::{BOTTOM, LEFT};

const MOST_MARKS: usize = 2500;

struct Room {
    plot: Plot,
    /// From the front to the back.
    depth: Xy,
    rows: usize,
}

impl Room {
    /// Each is from 0 to 1.
    fn at(&self, [along, back, up]: [f64; 3]) -> Xy {
        moved(self.plot.at(along, up), self.depth[0] * back, -self.depth[1] * back)
    }

    fn row(&self, series: usize) -> f64 {
        (series as f64 + 0.5) / self.rows as f64
    }
}

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject, is_surface: bool) -> Result<(), Blank> {
    let chart = subject.chart;
    let data = &subject.data;
    let ink = canvas.muted();
    let rows = data.series.len();
    let count = data.categories.len();
    at_most(rows * count, MOST_MARKS)?;
    let is_surface = is_surface && rows > 1 && count > 1;
    let up = Span::of(
        data.series.iter().flat_map(crate::Series::numbers),
        subject.unit(0..rows),
        &chart.data_axis,
    )
    .with_zero();
    let bands = up.scale(canvas.look, 6, false);
    let band_paint = |index: usize| {
        let share = index as f64 / (bands.ticks.len().max(3) - 2) as f64;
        match chart.colors.is_empty() {
            _ if chart.monochrome => mix(Color::WHITE, Color::BLACK, 0.08 + share * 0.65).into(),
            true => ramp(share).into(),
            false => subject.nth_paint(index),
        }
    };
    let ranges = bands.ticks.windows(2).enumerate().map(|(index, pair)| {
        (Swatch::Box(band_paint(index)), format!("{} – {}", pair[0].1, pair[1].1))
    });
    let entries = if is_surface { ranges.collect() } else { subject.boxes() };
    let area = subject.frame(canvas, entries, LegendPlace::None, Vec::new())?;

    let names: Vec<String> =
        (0..rows).filter(|_| rows > 1).map(|series| data.series_name(series)).collect();
    let side = canvas.widest(&names, ink).min(area.width() * 0.2);
    let rise = (area.height() * 0.1 * rows as f64).min(area.height() * 0.36);
    let depth = [(rise * 1.1).min(area.width() * 0.25), rise];
    let axes = Axes {
        spare: [depth[0] + side + 4.0, rise],
        grids: None,
        ..Axes::new(Along::Bands(&data.categories), up)
    };
    let room = Room { plot: axes.draw(canvas, area, chart)?, depth, rows };
    let floor = room.plot.up.place(0.0);
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
        .map(|[along, back]| room.at([along, back, floor]));
    canvas.rings(&[corners], Some(canvas.faint(0.06)), Some(canvas.grid_pen()));
    if chart.data_axis.grid != Some(false) {
        let level =
            |up: f64| [[0.0, 0.0, up], [0.0, 1.0, up], [1.0, 1.0, up]].map(|point| room.at(point));
        canvas.lines(
            &Vec::from_iter(
                room.plot.up.ticks.iter().map(|(tick, _)| level(room.plot.up.place(*tick))),
            ),
            canvas.grid_pen(),
        );
    }
    canvas.line(&[0.0, 1.0].map(|up| room.at([0.0, 1.0, up])), canvas.grid_pen());

    if is_surface {
        let levels: Vec<f64> =
            bands.ticks.iter().map(|(tick, _)| room.plot.up.place(*tick)).collect();
        surface(canvas, subject, &room, &levels, band_paint);
    } else {
        risers(canvas, subject, &room);
    }
    for (series, name) in names.iter().enumerate() {
        let at =
            moved(room.at([1.0, room.row(series), floor]), 4.0 + canvas.leading(ink) * 0.3, 1.0);
        canvas.label(&canvas.fit(name, ink, canvas.bounds.right - at[0]), at, LEFT, ink);
    }
    for (series, whole) in
        subject.totals().into_iter().enumerate().filter(|_| subject.wants_labels())
    {
        for (category, value) in (0..count).filter_map(|at| Some((at, data.series[series].at(at)?)))
        {
            let top =
                room.at([room.plot.band(category), room.row(series), room.plot.up.place(value)]);
            canvas.label(
                &subject.label(canvas.look, series, category, value / whole),
                moved(top, 0.0, -2.0),
                BOTTOM,
                canvas.small(),
            );
        }
    }
    Ok(())
}

fn risers(canvas: &mut Canvas, subject: &Subject, room: &Room) {
    let count = subject.data.categories.len();
    let scale = &room.plot.up;
    let half = (0.2 / count as f64).min(canvas.em() * 2.0 / room.plot.length());
    for series in (0..room.rows).rev() {
        for category in 0..count {
            let Some(value) = subject.data.series[series].at(category) else { continue };
            let [left, right] = [-half, half].map(|side| room.plot.band(category) + side);
            let [front, back] =
                [-0.24, 0.24].map(|side| room.row(series) + side / room.rows as f64);
            let (low, high) = (scale.place(value.min(0.0)), scale.place(value.max(0.0)));
            let paint = subject.mark_paint(series, category);
            let faces = [
                (
                    [
                        [right, front, low],
                        [right, back, low],
                        [right, back, high],
                        [right, front, high],
                    ],
                    paint.toward(Color::BLACK, 0.25),
                ),
                (
                    [
                        [left, front, high],
                        [right, front, high],
                        [right, back, high],
                        [left, back, high],
                    ],
                    paint.toward(Color::WHITE, 0.35),
                ),
                (
                    [
                        [left, front, low],
                        [right, front, low],
                        [right, front, high],
                        [left, front, high],
                    ],
                    paint,
                ),
            ];
            for (face, paint) in faces {
                canvas.tip(|look| subject.tip(look, series..series + 1, category)).shape(
                    &face.map(|point| room.at(point)),
                    paint,
                    None,
                );
            }
        }
    }
}

/// The part of a polygon on one side of a height: above it for a `side` of 1, below for -1.
fn cut(polygon: &[[f64; 3]], height: f64, side: f64) -> Vec<[f64; 3]> {
    let mut kept = Vec::new();
    for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let [from, to] = [a, b].map(|point| (point[2] - height) * side);
        kept.extend((from >= 0.0).then_some(*a));
        kept.extend((from * to < 0.0).then(|| {
            std::array::from_fn(|axis| a[axis] + (b[axis] - a[axis]) * from / (from - to))
        }));
    }
    kept
}

/// Coloured in bands between the `levels`.
fn surface(
    canvas: &mut Canvas,
    subject: &Subject,
    room: &Room,
    levels: &[f64],
    paint: impl Fn(usize) -> Paint,
) {
    let count = subject.data.categories.len();
    let node = |series: usize, category: usize| {
        Some([
            room.plot.band(category),
            room.row(series),
            room.plot.up.place(subject.data.series[series].at(category)?),
        ])
    };
    for series in (1..room.rows).rev() {
        for category in 1..count {
            let corners = [
                (series, category - 1),
                (series, category),
                (series - 1, category),
                (series - 1, category - 1),
            ];
            let [Some(a), Some(b), Some(c), Some(d)] =
                corners.map(|(series, category)| node(series, category))
            else {
                continue;
            };
            for triangle in [[a, b, d], [b, c, d]] {
                for band in 0..levels.len().max(2) - 1 {
                    let low = if band == 0 { -1.0 } else { levels[band] };
                    let high = if band + 2 >= levels.len() { 2.0 } else { levels[band + 1] };
                    let piece: Vec<Xy> = cut(&cut(&triangle, low, 1.0), high, -1.0)
                        .into_iter()
                        .map(|point| room.at(point))
                        .collect();
                    if piece.len() > 2 {
                        // The outline closes the seams between pieces.
                        canvas.shape(&piece, paint(band), Some(Pen::solid(paint(band).color, 0.3)));
                    }
                }
            }
            let mesh: Vec<[Xy; 2]> = edges(&[a, b, c, d].map(|point| room.at(point)))
                .map(|(from, to)| [from, to])
                .collect();
            canvas.lines(&mesh, Pen::solid(mix(paint(levels.len()).color, Color::BLACK, 0.2), 0.3));
        }
    }
    for (series, category) in
        (0..room.rows).rev().flat_map(|series| (0..count).map(move |category| (series, category)))
    {
        let Some(point) = node(series, category).map(|point| room.at(point)) else { continue };
        canvas.tip(|look| subject.tip(look, series..series + 1, category));
        match subject.highlight(series, category) {
            Some(paint) => canvas.marker(point, 2.4, paint),
            None => canvas.target(point, 4.0),
        }
    }
}
