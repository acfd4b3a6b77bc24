//! Points, rectangles and polygons, with y growing downwards.

use std::f64::consts::TAU;

pub(crate) type Xy = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn between(a: Xy, b: Xy) -> Area {
        Area {
            left: a[0].min(b[0]),
            top: a[1].min(b[1]),
            right: a[0].max(b[0]),
            bottom: a[1].max(b[1]),
        }
    }

    /// `anchor` is the point of the area that lies on `at`, in widths and heights from its top left
    /// corner.
    pub fn anchored(at: Xy, anchor: Xy, [width, height]: Xy) -> Area {
        let (left, top) = (at[0] - width * anchor[0], at[1] - height * anchor[1]);
        Area { left, top, right: left + width, bottom: top + height }
    }

    pub fn around(points: impl IntoIterator<Item = Xy>) -> Option<Area> {
        points.into_iter().map(|point| Area::between(point, point)).reduce(Area::union)
    }

    pub fn union(self, other: Area) -> Area {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Area {
            left,
            top,
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    /// In widths and heights from its top left corner.
    pub fn at(self, [across, down]: Xy) -> Xy {
        [self.left + self.width() * across, self.top + self.height() * down]
    }

    pub fn centre(self) -> Xy {
        self.at([0.5; 2])
    }

    pub fn inset(self, by: f64) -> Area {
        Area {
            left: self.left + by,
            top: self.top + by,
            right: self.right - by,
            bottom: self.bottom - by,
        }
    }

    pub fn corners(self) -> [Xy; 4] {
        [
            [self.left, self.top],
            [self.right, self.top],
            [self.right, self.bottom],
            [self.left, self.bottom],
        ]
    }

    pub fn overlaps(self, other: Area) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn holds(self, other: Area) -> bool {
        let outer = self.inset(-0.01);
        outer.left <= other.left
            && other.right <= outer.right
            && outer.top <= other.top
            && other.bottom <= outer.bottom
    }

    /// Cuts it into the grid that gives the largest cells of about this width for each height.
    pub fn cells(self, count: usize, aspect: f64) -> Vec<Area> {
        let size = |across: usize| {
            [self.width() / across as f64, self.height() / count.div_ceil(across) as f64]
        };
        let scale = |across: &usize| (size(*across)[0] / aspect).min(size(*across)[1]);
        let across = (1..=count).max_by(|a, b| scale(a).total_cmp(&scale(b))).unwrap_or(1);
        let cell = |index: usize| {
            let place = [-((index % across) as f64), -((index / across) as f64)];
            Area::anchored([self.left, self.top], place, size(across))
        };
        (0..count).map(cell).collect()
    }
}

pub(crate) fn moved([x, y]: Xy, right: f64, down: f64) -> Xy {
    [x + right, y + down]
}

/// Angles are in turns, with the clock, from the top.
pub(crate) fn polar(centre: Xy, radius: f64, turn: f64) -> Xy {
    moved(centre, radius * (turn * TAU).sin(), -radius * (turn * TAU).cos())
}

/// A slice of a ring, or of a disc if the inner radius is 0.
pub(crate) fn sector(centre: Xy, [inner, outer]: [f64; 2], [from, to]: [f64; 2]) -> Vec<Xy> {
    let steps = ((to - from).abs() * (outer * 2.0).clamp(32.0, 180.0)).ceil().max(1.0) as usize;
    let arc = |radius| {
        (0..=steps)
            .map(move |step| polar(centre, radius, from + (to - from) * step as f64 / steps as f64))
    };
    match inner > 0.0 {
        true => arc(outer).chain(arc(inner).rev()).collect(),
        false => arc(outer).chain((to - from < 0.9999).then_some(centre)).collect(),
    }
}

pub(crate) fn edges(ring: &[Xy]) -> impl Iterator<Item = (Xy, Xy)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Where the edges of some rings cross a height, from left to right. Each pair bounds a stretch
/// inside them.
pub(crate) fn crossings<'a>(rings: impl IntoIterator<Item = &'a [Xy]>, y: f64) -> Vec<f64> {
    let crossing = rings.into_iter().flat_map(edges).filter(|(a, b)| (a[1] <= y) != (b[1] <= y));
    let mut all: Vec<f64> =
        crossing.map(|(a, b)| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])).collect();
    all.sort_by(f64::total_cmp);
    all
}

/// The least and the greatest.
pub(crate) fn extent(numbers: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    numbers.into_iter().map(|number| [number; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

pub(crate) fn greatest(numbers: impl IntoIterator<Item = f64>) -> f64 {
    numbers.into_iter().fold(0.0, f64::max)
}
