//! From longitudes and latitudes to the page. Every projection keeps areas in proportion.

use beryl_model::MapView;

use super::atlas::Atlas;
use super::geojson::{Feature, winding};
use crate::geometry::{Area, Xy, crossings, edges, extent, greatest};

#[derive(Clone, Copy)]
enum Projection {
    Flat,
    /// Šavrič, Patterson and Jenny's Equal Earth.
    World,
    /// Lambert's azimuthal, about a centre.
    Local(Xy),
    /// With Alaska, Hawaii and Puerto Rico moved in below the other states.
    UnitedStates,
}

pub(super) struct Viewport {
    projection: Projection,
    /// The projected point that is at the area's centre.
    centre: Xy,
    scale: f64,
    pub area: Area,
}

/// A feature on the page, without what is out of sight or too fine to see.
#[derive(Default)]
pub(super) struct Outline {
    pub rings: Vec<Vec<Xy>>,
    pub lines: Vec<Vec<Xy>>,
    pub points: Vec<Xy>,
}

/// `None` near the far side of the globe.
fn azimuthal([longitude, latitude]: Xy, centre: Xy) -> Option<Xy> {
    let (sin, cos) = latitude.to_radians().sin_cos();
    let (sin_0, cos_0) = centre[1].to_radians().sin_cos();
    let (east, near) = (longitude - centre[0]).to_radians().sin_cos();
    let closeness =
        Some(1.0 + sin_0 * sin + cos_0 * cos * near).filter(|closeness| *closeness > 0.1)?;
    let stretch = (2.0 / closeness).sqrt();
    Some([stretch * cos * east, -stretch * (cos_0 * sin - sin_0 * cos * near)])
}

impl Projection {
    /// The points of one ring or line, which all go the same way. Empty if it has no place.
    fn project(self, points: &[Xy]) -> Vec<Xy> {
        let Some(bounds) = Area::around(points.iter().copied()) else { return Vec::new() };
        let [east, north] = bounds.centre();
        let local = |centre: Xy, scale: f64, [right, down]: Xy| {
            let all = points.iter().map(|point| {
                azimuthal(*point, centre).map(|[x, y]| [x * scale + right, y * scale + down])
            });
            all.collect::<Option<Vec<_>>>().unwrap_or_default()
        };
        match self {
            Projection::Flat => points.iter().map(|[x, y]| [*x, -y]).collect(),
            Projection::Local(centre) => local(centre, 1.0, [0.0; 2]),
            Projection::UnitedStates if north > 50.0 => local([-154.0, 63.0], 0.36, [-0.27, 0.2]),
            Projection::UnitedStates if north < 10.0 || east > 0.0 => Vec::new(),
            Projection::UnitedStates if north < 30.0 && east < -150.0 => {
                local([-157.5, 20.5], 1.0, [-0.125, 0.215])
            }
            Projection::UnitedStates if north < 20.0 && east > -70.0 => {
                local([-66.4, 18.2], 1.0, [0.31, 0.22])
            }
            Projection::UnitedStates => local([-96.5, 38.5], 1.0, [0.0; 2]),
            Projection::World => {
                // The map is cut in the Bering Strait, not at 180°.
                let shift = if east < -169.0 { 360.0 } else { 0.0 };
                let place = |[longitude, latitude]: &Xy| {
                    const A: [f64; 4] = [1.340_264, -0.081_106, 0.000_893, 0.003_796];
                    let root = 0.75f64.sqrt();
                    let angle = (root * latitude.to_radians().sin()).asin();
                    let square = angle.powi(2);
                    let sixth = angle.powi(6);
                    let slope =
                        A[0] + 3.0 * A[1] * square + sixth * (7.0 * A[2] + 9.0 * A[3] * square);
                    let x = (longitude + shift - 11.0).to_radians() * angle.cos() / (root * slope);
                    [x, -angle * (A[0] + A[1] * square + sixth * (A[2] + A[3] * square))]
                };
                points.iter().map(place).collect()
            }
        }
    }
}

/// A feature without its small, far-off islands.
fn mainland(feature: &Feature) -> impl Iterator<Item = &[Xy]> {
    let largest = greatest(feature.rings.iter().map(|ring| winding(ring)));
    let rings = feature.rings.iter().filter(move |ring| winding(ring) >= largest * 0.4);
    rings.chain(&feature.lines).map(Vec::as_slice).chain(feature.points.chunks(1))
}

impl Viewport {
    /// Shows the features in `focus`; with none, or when they lie far apart, the whole atlas.
    /// `margin` is for symbols.
    pub fn new(atlas: &Atlas, focus: &[usize], area: Area, margin: f64, view: MapView) -> Viewport {
        let whole: Vec<&[Xy]> = atlas
            .features
            .iter()
            .flat_map(|it| {
                it.rings.iter().chain(&it.lines).map(Vec::as_slice).chain(it.points.chunks(1))
            })
            .collect();
        let part: Vec<&[Xy]> =
            focus.iter().flat_map(|&index| mainland(&atlas.features[index])).collect();
        let degrees = |all: &[&[Xy]]| Area::around(all.iter().copied().flatten().copied());
        let widest = if atlas.is_us { 32.0 } else { 130.0 };
        let is_narrow = |bounds: &Area| bounds.width() < widest && bounds.height() < widest * 0.8;
        let is_focused = degrees(&part).is_some_and(|bounds| atlas.is_flat || is_narrow(&bounds));
        let shown = if is_focused { &part } else { &whole };
        let projection = match degrees(shown).filter(is_narrow) {
            _ if atlas.is_flat => Projection::Flat,
            Some(bounds) => Projection::Local(bounds.centre()),
            None if atlas.is_us => Projection::UnitedStates,
            None => Projection::World,
        };
        let bounds = Area::around(shown.iter().flat_map(|points| projection.project(points)))
            .unwrap_or(area);
        let has_points = atlas.features.iter().any(|feature| !feature.points.is_empty());
        let least = if atlas.credit.is_some() { 0.12 } else { 1e-7 };
        let room = area.inset(margin.min(area.height().min(area.width()) / 4.0));
        let fit = (room.width() / bounds.width().max(least))
            .min(room.height() / bounds.height().max(least));
        let fit = fit * if is_focused || has_points { 0.9 } else { 0.99 };
        let centre = [
            bounds.centre()[0] + view.pan[0] * area.width() / fit,
            bounds.centre()[1] + view.pan[1] * area.height() / fit,
        ];
        Viewport { projection, centre, scale: fit * view.zoom.clamp(0.1, MapView::MOST_ZOOM), area }
    }

    fn place(&self, points: &[Xy]) -> Option<Vec<Xy>> {
        const FINEST: f64 = 0.4;
        let middle = self.area.centre();
        let mut placed = self.projection.project(points);
        for point in &mut placed {
            *point =
                [0, 1].map(|axis| (point[axis] - self.centre[axis]) * self.scale + middle[axis]);
        }
        Area::around(placed.iter().copied())
            .filter(|bounds| bounds.inset(-0.01).overlaps(self.area))?;
        placed.dedup_by(|next, last| {
            (next[0] - last[0]).abs().max((next[1] - last[1]).abs()) < FINEST
        });
        // Of a stretch that is out of sight on one side, only the ends matter.
        let outside = self.area.inset(-4.0);
        let sides = |[x, y]: Xy| {
            u8::from(x < outside.left)
                | u8::from(x > outside.right) << 1
                | u8::from(y < outside.top) << 2
                | u8::from(y > outside.bottom) << 3
        };
        let mut kept: Vec<Xy> = Vec::new();
        for (index, point) in placed.iter().enumerate() {
            let neighbours = kept.last().zip(placed.get(index + 1));
            if neighbours
                .is_none_or(|(last, next)| sides(*last) & sides(*point) & sides(*next) == 0)
            {
                kept.push(*point);
            }
        }
        Some(kept)
    }

    /// Features that are to be drawn as one.
    pub fn outline<'a>(&self, features: impl IntoIterator<Item = &'a Feature>) -> Outline {
        let mut outline = Outline::default();
        for feature in features {
            outline.rings.extend(feature.rings.iter().filter_map(|ring| self.place(ring)));
            outline.lines.extend(feature.lines.iter().filter_map(|line| self.place(line)));
            outline
                .points
                .extend(feature.points.chunks(1).filter_map(|point| self.place(point)).flatten());
        }
        outline
    }
}

impl Outline {
    /// In square points.
    pub fn size(&self) -> f64 {
        self.rings.iter().map(|ring| winding(ring)).sum::<f64>().abs() / 2.0
    }

    pub fn holds(&self, area: Area) -> bool {
        [area.top, area.centre()[1], area.bottom].into_iter().all(|y| {
            let stretches = crossings(self.rings.iter().map(Vec::as_slice), y);
            stretches.chunks_exact(2).any(|ends| ends[0] <= area.left && area.right <= ends[1])
        })
    }

    /// A point well inside it.
    pub fn heart(&self) -> Option<Xy> {
        let Some(ring) =
            self.rings.iter().max_by(|a, b| winding(a).abs().total_cmp(&winding(b).abs()))
        else {
            let middle = self.lines.first().and_then(|line| line.get(line.len() / 2));
            return self.points.first().or(middle).copied();
        };
        let moment = |axis: usize| {
            edges(ring).map(|(a, b)| (a[axis] + b[axis]) * (a[0] * b[1] - b[0] * a[1])).sum::<f64>()
        };
        let [top, bottom] = extent(ring.iter().map(|point| point[1]))?;
        let y = Some(moment(1) / (3.0 * winding(ring)))
            .filter(|y| (top..bottom).contains(y))
            .unwrap_or((top + bottom) / 2.0);
        let stretches = crossings([&ring[..]], y);
        let widest =
            stretches.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        Some(widest.map_or(ring[0], |ends| [(ends[0] + ends[1]) / 2.0, y]))
    }

    /// Points spread over it, the same each time.
    pub fn scatter(&self, count: usize) -> Vec<Xy> {
        let [top, bottom] =
            extent(self.rings.iter().flatten().map(|point| point[1])).unwrap_or_default();
        let rows = ((bottom - top) * 2.0).clamp(1.0, 400.0) as usize;
        // Each stretch inside it has its right end, and the length of all up to its end.
        let mut stretches = Vec::new();
        let mut length = 0.0;
        for y in (0..rows).map(|row| top + (bottom - top) * (row as f64 + 0.5) / rows as f64) {
            for ends in crossings(self.rings.iter().map(Vec::as_slice), y).chunks_exact(2) {
                length += ends[1] - ends[0];
                stretches.push(([ends[1], y], length));
            }
        }
        let heart = self.heart();
        let dot = |index: usize| {
            let chance = ((index as f64 + 1.0) * 12.9898).sin().abs() * 43_758.545_3 % 1.0;
            let along = (index as f64 + chance) / count as f64 * length;
            let found = stretches.get(stretches.partition_point(|(_, end)| *end < along));
            found.map(|([right, y], end)| [right - (end - along), *y]).or(heart)
        };
        (0..count).filter_map(dot).collect()
    }
}
