//! Trend lines: least-squares fits, and averages.

use beryl_model::{Chart, Color, Trend};

use crate::canvas::{Canvas, Pen};
use crate::frame::Swatch;
use crate::geometry::{Area, Xy, extent};
use crate::paint::Paint;

fn pen(canvas: &Canvas, paint: Option<Paint>) -> Pen {
    let color = paint.map_or(canvas.faint(0.85), |paint| paint.toward(Color::BLACK, 0.25).ink());
    Pen { color, width: 1.1, dash: Some([3.5, 2.0]) }
}

fn span(chart: &Chart) -> usize {
    if chart.trend_span == 0 { 3 } else { chart.trend_span.into() }
}

/// For the legend.
pub(super) fn entry(canvas: &Canvas, chart: &Chart) -> Option<(Swatch, String)> {
    let words = canvas.look.words;
    let name = match chart.trend {
        Trend::None => return None,
        Trend::Mean => words.text("Mean").to_owned(),
        Trend::MovingAverage => words.fill("Moving average of {count}", &[("count", &span(chart))]),
        Trend::Linear => words.text("Linear trend").to_owned(),
        Trend::Exponential => words.text("Exponential trend").to_owned(),
        Trend::Logarithmic => words.text("Logarithmic trend").to_owned(),
        Trend::Quadratic => words.text("Quadratic trend").to_owned(),
    };
    Some((Swatch::Line(pen(canvas, None)), name))
}

/// The polynomial of this many terms, up to three, that comes nearest to the points.
fn fit(points: &[Xy], terms: usize) -> Option<impl Fn(f64) -> f64 + use<>> {
    // Dates are large and close together, so the sums are of x moved to lie between -1 and 1.
    let [low, high] = extent(points.iter().map(|point| point[0]))?;
    let moved = move |x: f64| if high > low { (x - low) / (high - low) * 2.0 - 1.0 } else { 0.0 };
    let mut rows = [[0.0; 4]; 3];
    for (power, row) in (0..).zip(&mut rows[..terms]) {
        for &[x, y] in points {
            (0..terms).for_each(|term| row[term] += moved(x).powi(power + term as i32));
            row[3] += y * moved(x).powi(power);
        }
    }
    for pivot in 0..terms {
        let lead = Some(rows[pivot]).filter(|lead| lead[pivot].abs() > 1e-9)?;
        for (index, row) in rows.iter_mut().enumerate() {
            let factor = row[pivot] / lead[pivot];
            *row = std::array::from_fn(|at| {
                if index == pivot { lead[at] / lead[pivot] } else { row[at] - factor * lead[at] }
            });
        }
    }
    Some(move |x: f64| rows.iter().rev().fold(0.0, |sum, row| sum * moved(x) + row[3]))
}

/// `None` where the points are too few to have one.
fn curve(chart: &Chart, points: &[Xy]) -> Option<Vec<Xy>> {
    const STEPS: u8 = 48;
    type Change = fn(f64) -> f64;
    let same: Change = |number| number;
    let (terms, of_x, of_y, back): (usize, Change, Change, Change) = match chart.trend {
        Trend::None => return None,
        Trend::MovingAverage => {
            let mean = |run: &[Xy]| {
                [
                    run[run.len() - 1][0],
                    run.iter().map(|point| point[1]).sum::<f64>() / run.len() as f64,
                ]
            };
            return Some(
                points
                    .windows(span(chart))
                    .step_by(points.len().div_ceil(4000).max(1))
                    .map(mean)
                    .collect(),
            );
        }
        Trend::Mean => (1, same, same, same),
        Trend::Linear => (2, same, same, same),
        Trend::Quadratic => (3, same, same, same),
        Trend::Exponential => (2, same, f64::ln, f64::exp),
        Trend::Logarithmic => (2, f64::ln, same, same),
    };
    let usable = || points.iter().filter(|[x, y]| of_x(*x).is_finite() && of_y(*y).is_finite());
    let fitted = fit(&usable().map(|[x, y]| [of_x(*x), of_y(*y)]).collect::<Vec<_>>(), terms)?;
    let [low, high] = extent(usable().map(|point| point[0]))?;
    let xs = (0..=STEPS).map(|step| low + (high - low) * f64::from(step) / f64::from(STEPS));
    Some(xs.map(|x| [x, back(fitted(of_x(x)))]).collect())
}

/// The points are values, in the order of x. `paint` tells one series' line from another's.
pub(super) fn draw(
    canvas: &mut Canvas,
    chart: &Chart,
    points: &[Xy],
    paint: Option<Paint>,
    area: Area,
    place: impl Fn(Xy) -> Xy,
) {
    if let Some(curve) = curve(chart, points) {
        let line: Vec<Xy> = curve.into_iter().map(place).collect();
        canvas.clipped(area, |canvas| canvas.line(&line, pen(canvas, paint)));
    }
}
