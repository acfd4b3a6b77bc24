//! The names of the categories under a plot, wrapped, slanted or thinned until they fit.

use std::f64::consts::FRAC_1_SQRT_2;

use super::axes::{Plot, gap};
use crate::canvas::Canvas;
use crate::data::Category;
use crate::geometry::{Area, moved};
use crate::numbers::number;
use crate::text::{Ink, RIGHT, TOP};

/// No more labels than this are measured to decide how they all are set.
const MOST_MEASURED: usize = 400;

/// How the names of bands are set under a plot. Only every `step`th is.
pub(super) enum Setting {
    Level {
        step: usize,
        lines: usize,
    },
    /// Each on one line, in this size, and borrowing room that its neighbours do not need.
    Close {
        size: f64,
    },
    Slanted {
        step: usize,
        length: f64,
    },
}

pub(super) fn names(categories: &[Category]) -> impl Iterator<Item = &String> + Clone {
    categories
        .iter()
        .step_by(categories.len().div_ceil(MOST_MEASURED).max(1))
        .map(|category| &category.name)
}

impl Setting {
    pub fn choose(canvas: &Canvas, categories: &[Category], area: Area) -> Setting {
        let ink = canvas.muted();
        let em = canvas.em();
        let band = area.width() / categories.len() as f64;
        let most_lines = ((area.height() * 0.3 / canvas.leading(ink)) as usize).clamp(1, 3);
        let level = |step: usize| {
            let wrapped = names(categories)
                .map(|name| canvas.wrap(name, ink, band * step as f64 - em * 0.5, most_lines));
            let mut counts = wrapped.map(|lines| {
                lines
                    .iter()
                    .all(|line| !line.is_empty() && !line.contains('…'))
                    .then_some(lines.len())
            });
            counts
                .try_fold(1, |most, count| Some(count?.max(most)))
                .map(|lines| Setting::Level { step, lines })
        };
        let close = |size: f64| {
            let widths: Vec<f64> =
                names(categories).map(|name| canvas.width(name, Ink { size, ..ink })).collect();
            let ends_fit =
                widths.first().into_iter().chain(widths.last()).all(|width| *width <= band);
            let fits = widths.windows(2).all(|pair| (pair[0] + pair[1]) / 2.0 + em * 0.4 <= band);
            (ends_fit && fits && widths.len() == categories.len())
                .then_some(Setting::Close { size })
        };
        // A reader can tell the dates or numbers that are skipped, but not the names.
        let is_in_order = names(categories).count() > 2
            && categories.iter().skip(1).all(|it| number(&it.value).is_some());
        let steps = [1, 2, 3, 4, 6].into_iter().chain((1..16).map(|power| 6 << power));
        let tried =
            steps.take_while(|step| *step == 1 || is_in_order && *step <= categories.len() / 2);
        tried
            .filter(|step| band * *step as f64 > em * 1.2)
            .find_map(level)
            .or_else(|| [1.0, 0.88].into_iter().find_map(close))
            .unwrap_or_else(|| {
                if band > em * 7.0 {
                    return Setting::Level { step: 1, lines: most_lines };
                }
                let step = (canvas.leading(ink) / FRAC_1_SQRT_2 / band).ceil().max(1.0) as usize;
                Setting::Slanted {
                    step,
                    length: canvas.widest(names(categories), ink).min(area.height() * 0.42),
                }
            })
    }

    pub fn height(&self, leading: f64) -> f64 {
        match self {
            Setting::Level { lines, .. } => *lines as f64 * leading,
            Setting::Close { .. } => leading,
            Setting::Slanted { length, .. } => (length + leading) * FRAC_1_SQRT_2,
        }
    }

    /// No label reaches past `left`.
    pub fn draw(&self, canvas: &mut Canvas, categories: &[Category], plot: &Plot, left: f64) {
        let ink = canvas.muted();
        let em = canvas.em();
        let step = if let Setting::Level { step, .. } | Setting::Slanted { step, .. } = *self {
            step
        } else {
            1
        };
        for (index, category) in categories.iter().enumerate().step_by(step) {
            let foot = plot.at(plot.band(index), 0.0);
            if step > 1 {
                canvas.line(&[foot, moved(foot, 0.0, em * 0.3)], canvas.axis_pen());
            }
            let at = moved(foot, 0.0, gap(canvas));
            match *self {
                Setting::Level { lines, .. } => {
                    let room = plot.length() / categories.len() as f64 * step as f64 - em * 0.5;
                    let lines = canvas.wrap(&category.name, ink, room, lines);
                    if canvas.is_free(Area::anchored(at, TOP, [canvas.widest(&lines, ink), 1.0])) {
                        canvas.block(&lines, at, TOP, ink);
                    }
                }
                Setting::Close { size } => {
                    _ = canvas.label(
                        &crate::text::tidy(&category.name),
                        at,
                        TOP,
                        Ink { size, ..ink },
                    )
                }
                Setting::Slanted { length, .. } => {
                    let leading = canvas.leading(ink);
                    let text = canvas.fit(
                        &category.name,
                        ink,
                        length.min((at[0] - left) / FRAC_1_SQRT_2 - leading / 2.0),
                    );
                    canvas.turned(
                        &text,
                        moved(at, 0.0, leading * FRAC_1_SQRT_2 / 2.0),
                        RIGHT,
                        45,
                        ink,
                    );
                }
            }
        }
    }
}
