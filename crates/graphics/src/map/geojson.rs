//! Reads the features of a GeoJSON or TopoJSON file.

use serde_json::Value;

use super::error::ShapesError;
use crate::geometry::{Xy, edges};

/// Its points are longitudes and latitudes, unless the whole file is in some other plane.
#[derive(Default)]
pub(super) struct Feature {
    /// Its properties that are text or numbers, with its id. A list gives one for each member.
    pub properties: Vec<(String, String)>,
    /// Outlines run one way round, and holes the other.
    pub rings: Vec<Vec<Xy>>,
    pub lines: Vec<Vec<Xy>>,
    pub points: Vec<Xy>,
}

/// A TopoJSON file's lines, which its geometries share. GeoJSON has none.
struct GeoJsonParser {
    arcs: Option<Vec<Vec<Xy>>>,
    scale: Xy,
    offset: Xy,
    /// How many more points may be made. A small file can name one arc very many times.
    room: std::cell::Cell<usize>,
}

const MOST_POINTS: usize = 4_000_000;

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn pair(value: &Value) -> Result<Xy, ShapesError> {
    let number = |index: usize| value[index].as_f64().filter(|number| number.abs() < 1e12);
    number(0).zip(number(1)).map(Into::into).ok_or(ShapesError::InvalidPosition)
}

/// Twice its area; the sign says which way round it runs.
pub(super) fn winding(ring: &[Xy]) -> f64 {
    edges(ring).map(|(a, b)| a[0] * b[1] - b[0] * a[1]).sum()
}

/// Where a ring jumps across the antimeridian, carries its longitudes on past 180.
fn unwrapped(ring: Vec<Xy>) -> Vec<Xy> {
    let mut shift = 0.0;
    let mut joined = ring.clone();
    for (index, (a, b)) in edges(&ring).enumerate() {
        joined[index][0] += shift;
        if (340.0..=360.001).contains(&(b[0] - a[0]).abs()) {
            shift -= 360.0f64.copysign(b[0] - a[0]);
        }
    }
    // One that goes round a pole never comes back.
    if shift == 0.0 && ring.iter().all(|[x, y]| x.abs() <= 180.001 && y.abs() <= 90.0) {
        joined
    } else {
        ring
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Feature>, ShapesError> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let file: Value =
        serde_json::from_slice(bytes).map_err(|error| ShapesError::NotJson(error.to_string()))?;
    let scale = pair(&file["transform"]["scale"]).ok();
    let offset = pair(&file["transform"]["translate"]).unwrap_or_default();
    let mut reader = GeoJsonParser {
        arcs: None,
        scale: scale.unwrap_or([1.0; 2]),
        offset,
        room: MOST_POINTS.into(),
    };
    let objects = match file["type"].as_str() {
        Some("FeatureCollection") => items(&file["features"]),
        Some("Topology") => {
            let arc = |arc: &Value| {
                let mut at = [0.0; 2];
                let next = |step: &Value| {
                    let step = pair(step)?;
                    at = if scale.is_some() { [at[0] + step[0], at[1] + step[1]] } else { step };
                    Ok(reader.scaled(at))
                };
                items(arc).iter().map(next).collect::<Result<Vec<Xy>, ShapesError>>()
            };
            reader.arcs = Some(items(&file["arcs"]).iter().map(arc).collect::<Result<_, _>>()?);
            let collections = file["objects"].as_object().into_iter().flat_map(|all| all.values());
            let members = collections.map(|it| {
                if it["geometries"].is_array() {
                    items(&it["geometries"])
                } else {
                    std::slice::from_ref(it)
                }
            });
            members.max_by_key(|members| members.len()).unwrap_or_default()
        }
        Some(_) => std::slice::from_ref(&file),
        None => return Err(ShapesError::NotGeoJson),
    };
    let feature = |(number, object): (usize, &Value)| {
        reader
            .feature(object)
            .map_err(|cause| ShapesError::InFeature { number, cause: Box::new(cause) })
    };
    let mut features = (1..).zip(objects).map(feature).collect::<Result<Vec<_>, _>>()?;
    features.retain(|feature| feature.all_points().next().is_some());
    if features.is_empty() { Err(ShapesError::NoShapes) } else { Ok(features) }
}

impl Feature {
    pub fn all_points(&self) -> impl Iterator<Item = Xy> {
        self.rings.iter().chain(&self.lines).chain([&self.points]).flatten().copied()
    }
}

impl GeoJsonParser {
    fn scaled(&self, point: Xy) -> Xy {
        [0, 1].map(|axis| point[axis] * self.scale[axis] + self.offset[axis])
    }

    fn feature(&self, object: &Value) -> Result<Feature, ShapesError> {
        let mut feature = Feature::default();
        let own = object["properties"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(key, value)| (key.as_str(), value));
        for (key, value) in own.chain([("id", &object["id"])]) {
            let text = |value: &Value| {
                value
                    .as_str()
                    .map(str::to_owned)
                    .or_else(|| value.as_number().map(ToString::to_string))
            };
            let texts = [value].into_iter().chain(items(value)).filter_map(text);
            feature.properties.extend(texts.map(|text| (key.to_owned(), text)));
        }
        self.geometry(
            if object["type"] == "Feature" { &object["geometry"] } else { object },
            &mut feature,
        )?;
        Ok(feature)
    }

    fn line(&self, line: &Value) -> Result<Vec<Xy>, ShapesError> {
        let Some(arcs) = &self.arcs else { return items(line).iter().map(pair).collect() };
        let mut points = Vec::new();
        for index in items(line).iter().filter_map(Value::as_i64) {
            let arc = usize::try_from(index.max(!index))
                .ok()
                .and_then(|index| arcs.get(index))
                .ok_or(ShapesError::MissingArc)?;
            self.room.set(
                self.room
                    .get()
                    .checked_sub(arc.len())
                    .ok_or(ShapesError::TooManyPoints { most: MOST_POINTS })?,
            );
            if index < 0 { points.extend(arc.iter().rev()) } else { points.extend(arc) }
        }
        Ok(points)
    }

    fn geometry(&self, geometry: &Value, feature: &mut Feature) -> Result<(), ShapesError> {
        let kind = geometry["type"].as_str().unwrap_or_default();
        let parts = &geometry
            [if self.arcs.is_some() && !kind.ends_with("Point") { "arcs" } else { "coordinates" }];
        for part in
            if kind.starts_with("Multi") { items(parts) } else { std::slice::from_ref(parts) }
        {
            match kind.trim_start_matches("Multi") {
                "Point" => feature.points.push(self.scaled(pair(part)?)),
                "LineString" => feature.lines.push(self.line(part)?),
                "Polygon" => {
                    for (index, ring) in items(part).iter().enumerate() {
                        let mut ring = unwrapped(self.line(ring)?);
                        if (winding(&ring) > 0.0) != (index == 0) {
                            ring.reverse();
                        }
                        feature.rings.extend((ring.len() > 2).then_some(ring));
                    }
                }
                "GeometryCollection" => items(&geometry["geometries"])
                    .iter()
                    .try_for_each(|it| self.geometry(it, feature))?,
                "" => {}
                _ => return Err(ShapesError::UnknownGeometry(crate::text::tidy(kind).to_string())),
            }
        }
        Ok(())
    }
}
