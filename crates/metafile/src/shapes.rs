//! Outlines in a metafile's own coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::reader::Coordinates;

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Move(Coordinates),
    Line(Coordinates),
    Curve([Coordinates; 3]),
    Close,
}

/// How an arc's ends are joined.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ends {
    Open,
    Chord,
    Pie,
}

pub(crate) fn lines(places: &[Coordinates], is_closed: bool) -> Vec<Step> {
    let step = |(index, place): (usize, &Coordinates)| {
        if index == 0 { Step::Move(*place) } else { Step::Line(*place) }
    };
    places
        .iter()
        .enumerate()
        .map(step)
        .chain((is_closed && !places.is_empty()).then_some(Step::Close))
        .collect()
}

pub(crate) fn curves(places: &[Coordinates]) -> impl Iterator<Item = Step> {
    places.as_chunks().0.iter().copied().map(Step::Curve)
}

/// A line to the start of part of an ellipse, and then along it, in four curves.
fn sweep(
    [x, y]: Coordinates,
    [wide, high]: Coordinates,
    from: f64,
    by: f64,
) -> impl Iterator<Item = Step> {
    let at = move |angle: f64, lean: f64| {
        let (sin, cos) = angle.sin_cos();
        [x + wide * (cos - lean * sin), y + high * (sin + lean * cos)]
    };
    let lean = (by / 16.0).tan() * 4.0 / 3.0;
    let curve = move |part: u8| {
        let [a, b] = [part, part + 1].map(|part| from + by * f64::from(part) / 4.0);
        Step::Curve([at(a, lean), at(b, -lean), at(b, 0.0)])
    };
    [Step::Line(at(from, 0.0))].into_iter().chain((0..4).map(curve))
}

fn outline(steps: impl Iterator<Item = Step>, is_closed: bool) -> Vec<Step> {
    let mut steps: Vec<_> = steps.chain(is_closed.then_some(Step::Close)).collect();
    if let Some(&Step::Line(first)) = steps.first() {
        steps[0] = Step::Move(first);
    }
    steps
}

/// Its corners are quarters of an ellipse of a size. One as large as the rectangle makes an
/// ellipse.
pub(crate) fn rectangle([a, b]: [Coordinates; 2], corner: Coordinates) -> Vec<Step> {
    let [left, right, top, bottom] =
        [a[0].min(b[0]), a[0].max(b[0]), a[1].min(b[1]), a[1].max(b[1])];
    let [x, y] = [corner[0].abs().min(right - left) / 2.0, corner[1].abs().min(bottom - top) / 2.0];
    if x * y == 0.0 {
        return lines(&[[left, top], [right, top], [right, bottom], [left, bottom]], true);
    }
    let centres = [
        [right - x, bottom - y],
        [left + x, bottom - y],
        [left + x, top + y],
        [right - x, top + y],
    ];
    let quarter = |(turns, centre): (u8, Coordinates)| {
        sweep(centre, [x, y], f64::from(turns) * FRAC_PI_2, FRAC_PI_2)
    };
    outline((0..).zip(centres).flat_map(quarter), true)
}

/// Anticlockwise, between the rays through two places.
pub(crate) fn arc([a, b]: [Coordinates; 2], rays: [Coordinates; 2], ends: Ends) -> Vec<Step> {
    let centre = [0, 1].map(|it| (a[it] + b[it]) / 2.0);
    let radii = [0, 1].map(|it| (a[it] - b[it]).abs() / 2.0);
    let [from, to] =
        rays.map(|[x, y]| ((y - centre[1]) * radii[0]).atan2((x - centre[0]) * radii[1]));
    let along = sweep(centre, radii, from, (to - from).rem_euclid(TAU) - TAU);
    outline(along.chain((ends == Ends::Pie).then_some(Step::Line(centre))), ends != Ends::Open)
}
