//! Maps: regions found by name, and drawn with their values among layers of other shapes.

mod atlas;
mod classes;
mod error;
mod geojson;
mod projection;
mod theme;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use beryl_model::{Color, Layer, Map, MapKind};
use beryl_page::{FaceId, Owner};
use beryl_words::Catalogue;

use crate::canvas::{Canvas, Drawn, Look, Pen, Tip};
use crate::data::{Data, total};
use crate::frame::{Blank, Legend, NO_DATA, Swatch};
use crate::geometry::{Area, Xy, moved};
use crate::paint::legible_on;
use crate::text::{Ink, LEFT, MIDDLE, TOP, tidy};
use atlas::Atlas;
pub use atlas::Atlases;
pub use error::{AtlasError, ShapesError};
use projection::{Outline, Viewport};
use theme::Theme;

const MOST_SERIES: usize = 24;
const MOST_LABELS: usize = 500;

/// The data with one category for each region that it names.
struct Placed<'a> {
    data: Data,
    /// For each category, its region's features.
    features: Vec<&'a [usize]>,
    unmatched: Vec<String>,
    /// Names of regions that had a value already, to which theirs cannot be added.
    repeated: Vec<String>,
}

/// Fails with a face that the host must supply first.
pub fn draw_map(map: &Map, data: Data, atlases: &Atlases, look: &Look) -> Result<Drawn, FaceId> {
    let mut canvas = Canvas::new(look);
    match draw(&mut canvas, map, &data, atlases) {
        Ok(about) => canvas.finish(about),
        Err(blank) => blank.draw(look, &map.titles, &data.title),
    }
}

/// The data with each value's subdivisions added up, if it has any.
fn undivided(data: &Data) -> Result<Option<Data>, Blank> {
    let Some(first) = data.series.first().filter(|series| series.of.is_some()) else {
        return Ok(None);
    };
    let parts = data.parts();
    if !first.adds_up && data.series.len() > parts {
        return Err(Blank::Fault(format!(
            "This type of map shows one value for a region, and the series of {} cannot be added \
             up. Do not subdivide it, or choose a bar map.",
            first.name
        )));
    }
    let whole = |(part, series): (usize, &crate::Series)| {
        let alike = data.series[part..].iter().step_by(parts);
        let value = |category: usize| {
            let known = alike.clone().filter(move |series| series.at(category).is_some());
            let values = known.map(move |series| &series.values[category]);
            values.clone().next().map(|_| total(values)).unwrap_or_default()
        };
        let values = (0..data.categories.len()).map(value).collect();
        crate::Series { of: None, values, owners: Vec::new(), ..series.clone() }
    };
    let series = data.series[..parts].iter().enumerate().map(whole).collect();
    Ok(Some(Data { title: data.title.clone(), categories: data.categories.clone(), series }))
}

fn place<'a>(map: &Map, data: &Data, atlas: &'a Atlas) -> Placed<'a> {
    let mut features = Vec::new();
    let mut members = Vec::<Vec<usize>>::new();
    let mut known = HashMap::new();
    let mut unmatched = BTreeSet::new();
    let mut repeated = BTreeSet::new();
    let series =
        &data.series[..data.series.len().min(if map.kind.has_series() { MOST_SERIES } else { 1 })];
    let adds_up = series.iter().all(|series| series.adds_up);
    for (index, category) in data.categories.iter().enumerate() {
        let chosen = map.matches.get(&category.name);
        let found = atlas.find(chosen.unwrap_or(&category.name));
        let name = || {
            if category.name.trim().is_empty() {
                beryl_model::BLANK_NAME.to_owned()
            } else {
                tidy(&category.name)
            }
        };
        match found.first().map(|first| *known.entry(*first).or_insert(members.len())) {
            None if chosen.is_some_and(String::is_empty) => {}
            None => _ = unmatched.insert(name()),
            Some(region) if region == members.len() => {
                features.push(found);
                members.push(vec![index]);
            }
            Some(region) if adds_up => members[region].push(index),
            Some(_) => _ = repeated.insert(name()),
        }
    }
    let category = |(members, features): (&Vec<usize>, &&[usize])| match members[..] {
        [only] => crate::Category {
            name: atlas.names[features[0]].clone(),
            ..data.categories[only].clone()
        },
        _ => crate::Category { name: atlas.names[features[0]].clone(), ..Default::default() },
    };
    let merged = |series: &crate::Series| {
        let value = |members: &Vec<usize>| match members[..] {
            [only] => series.values.get(only).cloned().unwrap_or_default(),
            _ => total(members.iter().filter_map(|&index| series.values.get(index))),
        };
        crate::Series {
            values: members.iter().map(value).collect(),
            owners: Vec::new(),
            ..series.clone()
        }
    };
    let categories = members.iter().zip(&features).map(category).collect();
    let data =
        Data { title: data.title.clone(), categories, series: series.iter().map(merged).collect() };
    Placed {
        data,
        features,
        unmatched: Vec::from_iter(unmatched),
        repeated: Vec::from_iter(repeated),
    }
}

/// The first few, and how many more there are.
fn listed(names: &[String], most: usize) -> String {
    listed_in(Catalogue::english(), names, most)
}

fn listed_in(words: &Catalogue, names: &[String], most: usize) -> String {
    let more = if names.len() > most {
        format!(" {}", words.fill("and {count} more", &[("count", &(names.len() - most))]))
    } else {
        String::new()
    };
    names[..names.len().min(most)].join(", ") + &more
}

fn tip(look: &Look, data: &Data, region: usize, units: &[crate::numbers::Unit]) -> Tip {
    let known = data.series.iter().enumerate().filter(|(_, series)| series.at(region).is_some());
    let lines = known.map(|(index, series)| {
        format!(
            "\n{}: {}",
            data.series_name(index),
            look.in_full(&series.values[region], units[index])
        )
    });
    Tip(
        data.categories[region].name.clone() + &lines.collect::<String>(),
        data.categories[region].owner,
    )
}

/// What the picture cannot show, for its reader; its author hears of the names too.
fn notes(
    canvas: &mut Canvas,
    map: &Map,
    Placed { data, unmatched, repeated, .. }: &Placed,
    series: usize,
    is_guess: bool,
) -> Vec<String> {
    let words = canvas.look.words;
    let naming =
        |message, names: &[String]| words.fill(message, &[("names", &listed_in(words, names, 6))]);
    let mut notes = Vec::new();
    let mut warnings = Vec::new();
    if is_guess {
        let drawn: Vec<_> = data.categories.iter().map(|it| it.name.clone()).collect();
        warnings.push(format!(
            "The names fit US states as well as countries, and are drawn as {}. Choose the shapes \
             in the Map Expert.",
            listed(&drawn, 6)
        ));
    }
    if !map.kind.has_series() && series > 1 {
        let shown = &data.series[0].name;
        notes.push(words.fill("Only {name} is shown.", &[("name", shown)]));
        warnings.push(format!(
            "This type of map shows one value, {shown}. Remove the others, or choose a pie or bar \
             map."
        ));
    }
    if !unmatched.is_empty() {
        notes.push(naming("Not on the map: {names}.", unmatched));
        warnings.push(format!(
            "No region goes by these names: {}. Match them in the Map Expert.",
            listed(unmatched, 30)
        ));
    }
    if !repeated.is_empty() {
        notes.push(naming("Left out, as the region has another value: {names}.", repeated));
        warnings.push(format!(
            "These name a region that has a value already, and are left out: {}.",
            listed(repeated, 30)
        ));
    }
    canvas.warning = Some(warnings.join(" ")).filter(|all| !all.is_empty());
    let is_negative = |region: &usize| {
        data.series.iter().any(|series| series.at(*region).is_some_and(|value| value < 0.0))
    };
    let negative: Vec<_> = (0..data.categories.len())
        .filter(is_negative)
        .map(|region| data.categories[region].name.clone())
        .collect();
    if map.kind != MapKind::Ranged && !negative.is_empty() {
        notes.push(naming("Negative values are not shown: {names}.", &negative));
    }
    if map.kind.has_series() && series > MOST_SERIES {
        notes.push(words.fill(
            "The first {shown} of {all} series are shown.",
            &[("shown", &MOST_SERIES), ("all", &series)],
        ));
    }
    notes
}

/// Gives what it shows in words.
fn draw(canvas: &mut Canvas, map: &Map, all: &Data, atlases: &Atlases) -> Result<String, Blank> {
    let names = all.categories.iter().map(|category| map.region_of(&category.name));
    let fault = |error: AtlasError| Blank::Fault(error.to_string());
    let atlas = atlases.get(&map.regions, names.clone()).map_err(fault)?;
    let layers =
        map.layers.iter().map(|layer| Ok((layer, atlases.get(&layer.shapes, names.clone())?)));
    let layers: Vec<(&Layer, Arc<Atlas>)> = layers.collect::<Result<_, _>>().map_err(fault)?;
    if !all.has_numbers() {
        return Err(NO_DATA);
    }
    let whole = if map.kind.has_series() { None } else { undivided(all)? };
    let all = whole.as_ref().unwrap_or(all);
    let placed = place(map, all, &atlas);
    let data = &placed.data;
    let is_guess = !placed.features.is_empty() && atlases.is_guess(&map.regions, names);
    let mut notes = notes(canvas, map, &placed, all.series.len(), is_guess);
    let credits: BTreeSet<_> = [&atlas]
        .into_iter()
        .chain(layers.iter().map(|it| &it.1))
        .filter_map(|it| it.credit)
        .collect();
    notes.extend(
        (!credits.is_empty())
            .then(|| format!("Boundaries: {}", Vec::from_iter(credits).join(", "))),
    );
    let (theme, mut entries) = Theme::new(canvas, map, data);
    let title = match &map.legend_title {
        own if own.is_empty() && (!map.kind.has_series() || data.series[0].of.is_some()) => {
            data.series[0].name.clone()
        }
        own => own.clone(),
    };
    let land = canvas.faint(0.09);
    if map.kind == MapKind::Ranged && placed.features.concat().len() < atlas.features.len() {
        entries.push((Swatch::Box(land.into()), canvas.look.words.text("No data").to_owned()));
    }
    let area = canvas.titles(&map.titles, &data.title, &notes);
    let area = canvas.legend(area, &Legend { place: map.legend, title, entries })?;

    let named: Vec<usize> = placed.features.concat();
    let viewport = Viewport::new(
        &atlas,
        if map.show_all { &[] } else { &named },
        area,
        theme.reach(),
        map.view.unwrap_or_default(),
    );
    let outlines: Vec<Outline> = placed
        .features
        .iter()
        .map(|all| viewport.outline(all.iter().map(|&at| &atlas.features[at])))
        .collect();
    let units: Vec<_> = data.series.iter().map(crate::Series::unit).collect();
    let mut by_size: Vec<usize> = (0..outlines.len()).collect();
    let weight =
        |region: &usize| data.series.iter().filter_map(|series| series.at(*region)).sum::<f64>();
    by_size.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    canvas.clipped(area, |canvas| {
        layers
            .iter()
            .filter(|(layer, _)| layer.beneath)
            .for_each(|(layer, atlas)| draw_layer(canvas, &viewport, layer, atlas));
        let named: HashSet<_> = named.iter().collect();
        for (index, feature) in
            atlas.features.iter().enumerate().filter(|(index, _)| !named.contains(index))
        {
            let tip = |_: &Look| {
                Tip(format!("{}\nNo data", atlas.names[index]).trim().to_owned(), Owner::Report)
            };
            draw_region(canvas, &viewport.outline([feature]), land, false, &tip);
        }
        let fill = |region: usize| data.series[0].at(region).and_then(|value| theme.fill(value));
        let mut largest_first: Vec<_> =
            outlines.iter().enumerate().map(|(region, outline)| (region, outline.size())).collect();
        largest_first.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (region, _) in largest_first {
            let color = fill(region).unwrap_or(if map.kind == MapKind::Ranged {
                land
            } else {
                canvas.faint(0.19)
            });
            draw_region(canvas, &outlines[region], color, fill(region).is_some(), &|look| {
                tip(look, data, region, &units)
            });
        }
        layers
            .iter()
            .filter(|(layer, _)| !layer.beneath)
            .for_each(|(layer, atlas)| draw_layer(canvas, &viewport, layer, atlas));
        let symbol = |&region: &usize| {
            theme.symbol(canvas, (map, data), region, &outlines[region], &|look| {
                tip(look, data, region, &units)
            })
        };
        let feet: Vec<_> = by_size.iter().map(symbol).collect();
        for (&region, foot) in by_size.iter().zip(feet).filter(|_| map.labels).take(MOST_LABELS) {
            let name = tidy(&data.categories[region].name);
            let ink = Ink { size: 0.8, ..canvas.plain() };
            match foot {
                Some(foot) if area.holds(canvas.measure(&name, foot, TOP, ink)) => {
                    _ = canvas.label(&name, foot, TOP, ink)
                }
                Some(_) => {}
                None => {
                    let color = fill(region).map_or(ink.color, legible_on);
                    let code = atlas.code(placed.features[region][0]);
                    _ = [name.as_str()]
                        .into_iter()
                        .chain(code)
                        .any(|name| write_name(canvas, area, name, &outlines[region], color));
                }
            }
        }
        for (layer, atlas) in layers.iter().filter(|(layer, _)| layer.labels) {
            for (feature, name) in atlas.features.iter().zip(&atlas.names).take(MOST_LABELS) {
                write_name(
                    canvas,
                    area,
                    &tidy(name),
                    &viewport.outline([feature]),
                    layer.color.unwrap_or(canvas.faint(0.8)),
                );
            }
        }
    });
    let told: Vec<_> = by_size
        .iter()
        .map(|&region| tip(canvas.look, data, region, &units).0.replace('\n', " "))
        .collect();
    Ok(format!(
        "{}{}{}. {}.",
        canvas.look.words.text("Map"),
        if data.title.is_empty() { "" } else { ": " },
        tidy(&data.title),
        listed_in(canvas.look.words, &told, 12)
    ))
}

/// With `must_show`, one that is too small to see is a dot.
fn draw_region(
    canvas: &mut Canvas,
    outline: &Outline,
    color: Color,
    must_show: bool,
    tip: &dyn Fn(&Look) -> Tip,
) {
    let edge = Some(Pen::solid(canvas.paper(), 0.35));
    let rings: Vec<_> = outline.rings.iter().filter(|ring| ring.len() > 2).collect();
    if !rings.is_empty() {
        canvas.tip(tip).rings(&rings, Some(color), edge);
    }
    if outline.lines.iter().any(|line| line.len() > 1) {
        canvas.tip(tip).lines(&outline.lines, Pen::solid(color, 1.5));
    }
    let speck =
        outline.heart().filter(|_| must_show && !outline.rings.is_empty() && outline.size() < 5.0);
    let points: Vec<_> = outline.points.iter().copied().chain(speck).collect();
    if !points.is_empty() {
        canvas.tip(tip).discs(&points, if speck.is_some() { 1.8 } else { 3.0 }, color, edge);
    }
}

fn draw_layer(canvas: &mut Canvas, viewport: &Viewport, layer: &Layer, atlas: &Atlas) {
    let outline = viewport.outline(&atlas.features);
    let color = layer.color.unwrap_or(canvas.faint(0.55));
    if !outline.rings.is_empty() {
        canvas.rings(&outline.rings, layer.fill, Some(Pen::solid(color, 0.4)));
    }
    canvas.lines(&outline.lines, Pen::solid(color, 0.8));
    if !outline.points.is_empty() {
        canvas.discs(
            &outline.points,
            1.8,
            layer.fill.unwrap_or(color),
            Some(Pen::solid(color, 0.4)),
        );
    }
}

/// Inside a region if it fits there; beside a point. Says whether it was written.
fn write_name(
    canvas: &mut Canvas,
    area: Area,
    name: &str,
    outline: &Outline,
    color: Color,
) -> bool {
    let Some(at) = outline.heart() else { return false };
    let is_inside = !outline.rings.is_empty();
    let ink = Ink {
        size: 0.8,
        color: if is_inside { color } else { canvas.plain().color },
        ..canvas.plain()
    };
    let (at, anchor) = if is_inside { (at, MIDDLE) } else { (moved(at, 4.0, 0.0), LEFT) };
    let fits = |at: &Xy| {
        let place = canvas.measure(name, *at, anchor, ink);
        area.holds(place)
            && (!is_inside
                || outline.holds(Area {
                    top: place.top + 1.0,
                    bottom: place.bottom - 1.0,
                    ..place
                }))
    };
    let tried = [0.0, 3.0, -3.0, 6.0, -6.0]
        .into_iter()
        .flat_map(|down| [0.0, 3.0, -3.0].map(|right| moved(at, right, down)));
    let found = tried.into_iter().find(fits);
    found.is_some_and(|at| canvas.label(name, at, anchor, ink))
}
