//! The axes of a rectangular plot: their scales, titles and grid.

use beryl_model::Chart;

use super::band_labels::{Setting, names};
use crate::canvas::Canvas;
use crate::data::Category;
use crate::frame::Blank;
use crate::geometry::{Area, Xy, moved};
use crate::scale::{Scale, Span};
use crate::text::{BOTTOM, Ink, LEFT, RIGHT, TOP};

#[derive(Clone, Copy)]
pub(super) enum Along<'a> {
    Bands(&'a [Category]),
    Scale(Span<'a>),
}

pub(super) struct Axes<'a> {
    pub along: Along<'a>,
    pub up: Span<'a>,
    pub second: Option<Span<'a>>,
    /// What is along runs down the side.
    pub is_horizontal: bool,
    /// In place of blank titles: along, then up.
    pub titles: [&'a str; 2],
    /// Room kept clear to the right of the plot and above it.
    pub spare: Xy,
    /// Whether each has a grid unless the chart says otherwise: along, then up.
    pub grids: Option<[bool; 2]>,
}

pub(super) struct Plot {
    pub area: Area,
    pub is_horizontal: bool,
    /// `None` for bands.
    pub along: Option<Scale>,
    pub up: Scale,
    pub second: Option<Scale>,
    bands: usize,
}

impl Plot {
    /// Of a point that is so far along and so far up, each from 0 to 1.
    pub fn at(&self, along: f64, up: f64) -> Xy {
        self.area.at(if self.is_horizontal { [up, along] } else { [along, 1.0 - up] })
    }

    pub fn band(&self, index: usize) -> f64 {
        (index as f64 + 0.5) / self.bands as f64
    }

    /// Along it, in points.
    pub fn length(&self) -> f64 {
        if self.is_horizontal { self.area.height() } else { self.area.width() }
    }

    pub fn scale(&self, is_second: bool) -> &Scale {
        self.second.as_ref().filter(|_| is_second).unwrap_or(&self.up)
    }
}

/// Between a plot and its labels. It keeps those below clear of the lowest at the side.
pub(super) fn gap(canvas: &Canvas) -> f64 {
    canvas.leading(canvas.muted()) / 2.0 + 0.1
}

fn texts(scale: &Scale) -> impl Iterator<Item = &String> {
    scale.ticks.iter().map(|(_, text)| text)
}

/// With as many ticks as fit side by side.
fn lying(canvas: &Canvas, span: &Span, width: f64) -> Scale {
    let fits = |scale: &Scale| {
        let needed = canvas.widest(texts(scale), canvas.muted()) + canvas.em();
        scale.ticks.windows(2).all(|pair| {
            (scale.place(pair[1].0) - scale.place(pair[0].0)) * (width - needed / 2.0) >= needed
        })
    };
    let mut tried = (3..=9).rev().map(|most| span.scale(canvas.look, most, false));
    tried.find(fits).unwrap_or_else(|| span.scale(canvas.look, 2, false))
}

impl<'a> Axes<'a> {
    pub fn new(along: Along<'a>, up: Span<'a>) -> Axes<'a> {
        Axes {
            along,
            up,
            second: None,
            is_horizontal: false,
            titles: [""; 2],
            spare: [0.0; 2],
            grids: Some([false, true]),
        }
    }

    /// Gives the room that they leave.
    fn draw_titles(&self, canvas: &mut Canvas, mut area: Area, chart: &Chart) -> Area {
        let ink = Ink { color: canvas.faint(0.8), ..canvas.plain() };
        let depth = canvas.leading(ink) + canvas.em() * 0.4;
        let [along, up] =
            [(&chart.group_axis.title, self.titles[0]), (&chart.data_axis.title, self.titles[1])]
                .map(|(own, usual)| if own.is_empty() { usual } else { own.as_str() });
        let second = if self.second.is_some() { chart.second_axis.title.as_str() } else { "" };
        let [left, bottom, right, top] =
            if self.is_horizontal { [along, up, "", second] } else { [up, along, second, ""] };
        let room = |title: &str| if title.is_empty() { 0.0 } else { depth };
        let whole = area;
        (area.left, area.right) = (area.left + room(left), area.right - room(right));
        (area.top, area.bottom) = (area.top + room(top), area.bottom - room(bottom));
        let [x, y] = area.centre();
        canvas.turned(&canvas.fit(left, ink, area.height()), [whole.left, y], TOP, 90, ink);
        canvas.turned(&canvas.fit(right, ink, area.height()), [whole.right, y], BOTTOM, 90, ink);
        canvas.label(&canvas.fit(top, ink, area.width()), [x, whole.top], TOP, ink);
        canvas.label(&canvas.fit(bottom, ink, area.width()), [x, whole.bottom], BOTTOM, ink);
        area
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Area, chart: &Chart) -> Result<Plot, Blank> {
        let whole = self.draw_titles(canvas, area, chart);
        let ink = canvas.muted();
        let em = canvas.em();
        let look = canvas.look;
        let leading = canvas.leading(ink);
        let gap = gap(canvas);
        let mut area = Area {
            top: whole.top + leading / 2.0 + self.spare[1],
            right: whole.right - self.spare[0],
            ..whole
        };
        let most = (((area.height() - leading * 2.0) / (leading * 1.9)) as usize).clamp(2, 7);
        let standing = |span: &Span| span.scale(look, most, false);
        let overhang = |canvas: &Canvas, scale: &Scale| canvas.widest(texts(scale), ink) / 2.0;

        let (mut along, mut setting, up, second);
        (along, setting) = (None, None);
        let mut side = 0.0;
        if self.is_horizontal {
            side = match self.along {
                Along::Bands(categories) => {
                    canvas.widest(names(categories), ink).min(area.width() * 0.36)
                }
                Along::Scale(span) => canvas.widest(texts(along.insert(standing(&span))), ink),
            };
            up = lying(canvas, &self.up, area.width() - side);
            second =
                self.second.map(|span| span.scale(look, up.ticks.len().saturating_sub(1), true));
            let reach = overhang(canvas, &up)
                .max(second.as_ref().map_or(0.0, |scale| overhang(canvas, scale)));
            area.left += (side + gap).max(reach);
            area.right = area.right.min(whole.right - reach);
            area.top = whole.top + if second.is_some() { leading + gap } else { 0.0 };
            area.bottom -= leading + gap;
        } else {
            up = standing(&self.up);
            second =
                self.second.map(|span| span.scale(look, up.ticks.len().saturating_sub(1), true));
            area.left += canvas.widest(texts(&up), ink) + gap;
            area.right -=
                second.as_ref().map_or(0.0, |scale| canvas.widest(texts(scale), ink) + gap);
            area.bottom -= gap
                + match self.along {
                    Along::Bands(categories) => {
                        setting.insert(Setting::choose(canvas, categories, area)).height(leading)
                    }
                    Along::Scale(span) => {
                        let reach =
                            overhang(canvas, along.insert(lying(canvas, &span, area.width())));
                        (area.left, area.right) = (
                            area.left.max(whole.left + reach),
                            area.right.min(whole.right - reach),
                        );
                        leading
                    }
                };
        }
        if area.width().min(area.height()) < em {
            return Err(canvas.too_small());
        }
        let bands = if let Along::Bands(categories) = self.along { categories.len() } else { 0 };
        let plot = Plot { area, is_horizontal: self.is_horizontal, along, up, second, bands };
        if let Some(grids) = self.grids {
            draw_grid(canvas, &plot, chart, grids);
        }

        let beside = ([-gap, 0.0], RIGHT);
        let below = ([0.0, gap], TOP);
        let (of_along, of_up, of_second) = if self.is_horizontal {
            (beside, below, ([0.0, -gap], BOTTOM))
        } else {
            (below, beside, ([gap, 0.0], LEFT))
        };
        let mut ticks =
            |scale: Option<&Scale>, ([right, down], anchor): (Xy, Xy), at: &dyn Fn(f64) -> Xy| {
                for (place, text) in scale
                    .iter()
                    .flat_map(|it| it.ticks.iter().map(|(tick, text)| (it.place(*tick), text)))
                {
                    canvas.label(text, moved(at(place), right, down), anchor, ink);
                }
            };
        let near = if self.is_horizontal { 1.0 } else { 0.0 };
        ticks(Some(&plot.up), of_up, &|place| plot.at(near, place));
        ticks(plot.second.as_ref(), of_second, &|place| plot.at(1.0 - near, place));
        ticks(plot.along.as_ref(), of_along, &|place| plot.at(place, 0.0));
        match (self.along, setting) {
            (Along::Bands(categories), Some(setting)) => {
                setting.draw(canvas, categories, &plot, whole.left)
            }
            (Along::Bands(categories), None) => {
                let band = area.height() / bands as f64;
                for (index, category) in
                    categories.iter().enumerate().step_by((leading / band).ceil().max(1.0) as usize)
                {
                    let lines = canvas.wrap(
                        &category.name,
                        ink,
                        side,
                        ((band / leading) as usize).clamp(1, 2),
                    );
                    canvas.block(
                        &lines,
                        moved(plot.at(plot.band(index), 0.0), -gap, 0.0),
                        RIGHT,
                        ink,
                    );
                }
            }
            (Along::Scale(_), _) => {}
        }
        Ok(plot)
    }
}

fn draw_grid(canvas: &mut Canvas, plot: &Plot, chart: &Chart, [along, up]: [bool; 2]) {
    let places =
        |scale: &Scale| scale.ticks.iter().map(|(tick, _)| scale.place(*tick)).collect::<Vec<_>>();
    let level = |place: f64| [plot.at(0.0, place), plot.at(1.0, place)];
    let mut lines = Vec::new();
    for (scale, is_wanted) in [
        (Some(&plot.up), chart.data_axis.grid.unwrap_or(up)),
        (plot.second.as_ref(), chart.second_axis.grid == Some(true)),
    ] {
        lines.extend(
            scale.filter(|_| is_wanted).map(places).unwrap_or_default().into_iter().map(level),
        );
    }
    if chart.group_axis.grid.unwrap_or(along) {
        let edges = || {
            (0..=plot.bands)
                .step_by(plot.bands.div_ceil(60).max(1))
                .map(|edge| edge as f64 / plot.bands as f64)
                .collect()
        };
        lines.extend(
            plot.along
                .as_ref()
                .map_or_else(edges, places)
                .into_iter()
                .map(|at| [plot.at(at, 0.0), plot.at(at, 1.0)]),
        );
    }
    canvas.lines(&lines, canvas.grid_pen());
    if let Some(scale) = plot.along.as_ref().filter(|_| !chart.group_axis.grid.unwrap_or(along)) {
        let out = -canvas.em() * 0.3
            / if plot.is_horizontal { plot.area.width() } else { plot.area.height() };
        canvas.lines(
            &Vec::from_iter(
                places(scale).into_iter().map(|at| [plot.at(at, 0.0), plot.at(at, out)]),
            ),
            canvas.axis_pen(),
        );
    }
    canvas.line(&level(plot.up.place(0.0)), canvas.axis_pen());
}
