//! Pies and doughnuts: one for each series.

use beryl_model::{DataLabels, LegendPlace};
use beryl_page::Owner;

use super::subject::{Subject, first_of, left_out};
use crate::canvas::{Canvas, Pen, Tip};
use crate::data::total;
use crate::frame::{Blank, Swatch};
use crate::geometry::{Area, Xy, moved, polar, sector};
use crate::numbers::number;
use crate::paint::{Paint, legible_on};
use crate::text::{BOTTOM, Ink, LEFT, MIDDLE, RIGHT, TOP};

const MOST_PIES: usize = 24;
/// Where some slices must be put together, those with less than this share are among them.
const THINNEST: f64 = 0.005;

/// One category, or the smallest ones together.
pub(super) struct Slice {
    pub name: String,
    pub categories: Vec<usize>,
    pub paint: Paint,
}

impl Slice {
    pub fn size(&self, subject: &Subject, series: usize) -> f64 {
        self.categories
            .iter()
            .filter_map(|&at| subject.data.series[series].at(at))
            .filter(|size| *size > 0.0)
            .sum()
    }

    fn value(&self, subject: &Subject, series: usize) -> beryl_value::Value {
        let values = self.categories.iter().map(|&at| &subject.data.series[series].values[at]);
        total(values.filter(|value| number(value).is_some_and(|size| size > 0.0)))
    }

    pub fn tip(&self, subject: &Subject, look: &crate::Look, series: usize, share: f64) -> Tip {
        let Tip(text, owner) = match self.categories[..] {
            [only] => subject.tip(look, series..series + 1, only),
            _ => Tip(
                format!(
                    "{}\n{}",
                    self.name,
                    look.in_full(&self.value(subject, series), subject.units[series])
                ),
                Owner::Report,
            ),
        };
        Tip(format!("{text} ({})", look.percent(share)), owner)
    }

    /// `None` where the chart leaves it to its kind.
    pub fn label(
        &self,
        subject: &Subject,
        look: &crate::Look,
        series: usize,
        share: f64,
    ) -> Option<String> {
        let value = || look.formatted(&self.value(subject, series), subject.units[series]);
        Some(match subject.chart.labels {
            DataLabels::Automatic => return None,
            DataLabels::None => String::new(),
            DataLabels::Value => value(),
            DataLabels::Percent => look.percent(share),
            DataLabels::Label => self.name.clone(),
            DataLabels::LabelAndValue => format!("{}: {}", self.name, value()),
        })
    }
}

/// The categories that are above zero in some series, with a note on the negatives.
pub(super) fn slices(subject: &Subject, most: usize) -> Result<(Vec<Slice>, Vec<String>), Blank> {
    let data = &subject.data;
    let size = |at: usize| {
        data.series
            .iter()
            .filter_map(|series| series.at(at))
            .filter(|size| *size > 0.0)
            .sum::<f64>()
    };
    let mut kept: Vec<(usize, f64)> =
        (0..data.categories.len()).map(|at| (at, size(at))).filter(|it| it.1 > 0.0).collect();
    let negatives =
        data.series.iter().flat_map(|series| series.numbers()).filter(|size| *size < 0.0).count();
    if kept.is_empty() {
        return Err(Blank::Note(if negatives > 0 {
            "No value is above zero"
        } else {
            "Every value is zero"
        }));
    }
    let mut rest = Vec::new();
    if kept.len() > most {
        kept.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least = kept.iter().map(|it| it.1).sum::<f64>() * THINNEST;
        let seen = kept.partition_point(|it| it.1 >= least).min(most - 1);
        if seen == 0 {
            return Err(Blank::Fault(format!(
                "Each of {} slices is too thin to see. Keep a top N, or choose a histogram.",
                kept.len()
            )));
        }
        rest = kept.split_off(seen).into_iter().map(|(at, _)| at).collect();
        kept.sort_by_key(|(at, _)| *at);
    }
    let slice = |(index, &(at, _)): (usize, &(usize, f64))| {
        let paint = subject.highlight(0, at).unwrap_or(subject.nth_paint(index));
        Slice { name: data.categories[at].name.clone(), categories: vec![at], paint }
    };
    let mut all: Vec<Slice> = kept.iter().enumerate().map(slice).collect();
    if !rest.is_empty() {
        all.push(Slice {
            name: subject.words.fill("{count} others", &[("count", &rest.len())]),
            categories: rest,
            paint: subject.nth_paint(all.len()),
        });
    }
    Ok((all, left_out(subject.words, negatives, "a share cannot be negative")))
}

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject, has_hole: bool) -> Result<(), Blank> {
    let chart = subject.chart;
    let data = &subject.data;
    let listed = ((canvas.bounds.height() / canvas.em() - 3.0) / 1.5) as usize;
    let (slices, mut notes) =
        slices(subject, Paint::COUNT.max(chart.colors.len()).min(listed.max(5)))?;
    notes.extend(first_of(
        subject.words,
        MOST_PIES,
        data.series.len(),
        "Showing the first {shown} of {all} series.",
    ));
    let is_named = matches!(chart.labels, DataLabels::Label | DataLabels::LabelAndValue);
    let entries =
        slices.iter().map(|slice| (Swatch::Box(slice.paint), slice.name.clone())).collect();
    let is_wide = canvas.bounds.width() > canvas.bounds.height() && data.series.len() == 1;
    let usual = if is_named {
        LegendPlace::None
    } else if is_wide {
        LegendPlace::Right
    } else {
        LegendPlace::Top
    };
    let area = subject.frame(canvas, entries, usual, notes)?;
    for (series, mut cell) in
        area.cells(data.series.len().min(MOST_PIES), 0.9).into_iter().enumerate()
    {
        let ink = canvas.plain();
        if data.series.len() > 1 {
            cell = cell.inset(canvas.em() * 0.3);
            cell.bottom -= canvas.leading(ink) + 2.0;
        }
        let foot = pie(canvas, subject, &slices, series, cell, has_hole);
        if data.series.len() > 1 {
            canvas.label(
                &canvas.fit(&data.series_name(series), ink, cell.width()),
                moved(foot, 0.0, 2.0),
                TOP,
                ink,
            );
        }
    }
    Ok(())
}

/// Gives the middle of its lower edge.
fn pie(
    canvas: &mut Canvas,
    subject: &Subject,
    slices: &[Slice],
    series: usize,
    cell: Area,
    has_hole: bool,
) -> Xy {
    let chart = subject.chart;
    let look = canvas.look;
    let em = canvas.em();
    let ink = canvas.small();
    let whole: f64 = slices.iter().map(|slice| slice.size(subject, series)).sum();
    let shown: Vec<(&Slice, f64)> = slices
        .iter()
        .map(|slice| (slice, slice.size(subject, series) / whole))
        .filter(|it| it.1 > 0.0)
        .collect();
    let text = |&(slice, share): &(&Slice, f64)| {
        let name = if slices.len() == 1 && chart.legend == LegendPlace::Automatic {
            format!("{}: ", slice.name)
        } else {
            String::new()
        };
        slice.label(subject, look, series, share).unwrap_or_else(|| name + &look.percent(share))
    };
    let texts: Vec<String> = shown.iter().map(text).collect();
    let is_outside = chart.labels != DataLabels::None
        && (chart.monochrome
            || slices.len() == 1
            || !matches!(chart.labels, DataLabels::Automatic | DataLabels::Percent));
    let room = canvas.widest(&texts, ink).min(cell.width() * 0.3);
    let margin =
        if is_outside { [room + em * 1.4, canvas.leading(ink) * 0.8] } else { [em * 0.5; 2] };
    let centre = cell.centre();
    let radius = (cell.width() / 2.0 - margin[0]).min(cell.height() / 2.0 - margin[1]).max(1.0);
    let hole = if has_hole { radius * 0.56 } else { 0.0 };
    if shown.is_empty() {
        canvas.shape(&sector(centre, [hole, radius], [0.0, 1.0]), canvas.faint(0.06).into(), None);
    }
    let mut start = 0.0;
    let mut sides = [Vec::new(), Vec::new()];
    for (&(slice, share), text) in shown.iter().zip(texts) {
        let outline = sector(centre, [hole, radius], [start, start + share]);
        let middle = start + share / 2.0;
        let edge = (shown.len() > 1).then(|| Pen::solid(canvas.paper(), 0.9));
        canvas.tip(|look| slice.tip(subject, look, series, share)).shape(
            &outline,
            slice.paint,
            edge,
        );
        start += share;
        if is_outside {
            sides[usize::from(middle > 0.5)].push((middle, canvas.fit(&text, ink, room)));
            continue;
        }
        let inside = Ink { color: legible_on(slice.paint.color), ..ink };
        let places = if hole > 0.0 { [0.78; 2] } else { [0.66, 0.8] }
            .map(|reach| polar(centre, radius * reach, middle));
        let fits = |at: &Xy| {
            let is_in = |[x, y]: Xy| {
                crate::geometry::crossings([&outline[..]], y).partition_point(|edge| *edge < x) % 2
                    == 1
            };
            canvas.measure(&text, *at, MIDDLE, inside).inset(1.0).corners().into_iter().all(is_in)
        };
        if let Some(at) = places.into_iter().find(fits) {
            canvas.label(&text, at, MIDDLE, inside);
        }
    }
    sides[1].reverse();
    for (labels, side) in sides.iter().zip([1.0, -1.0]) {
        beside(canvas, labels, side, cell, radius);
    }
    if hole > 0.0 && subject.data.series[series].adds_up && chart.labels != DataLabels::None {
        let text = look.brief(whole, subject.units[series]);
        let big = Ink { size: 1.4, is_bold: true, ..ink };
        let is_whole = subject.data.series[series].numbers().all(|size| size >= 0.0);
        if is_whole && canvas.width(&text, big).max(em * 3.0) < hole * 1.7 {
            canvas.label(&text, moved(centre, 0.0, em * 0.35), BOTTOM, big);
            canvas.label(
                subject.words.text("Total"),
                moved(centre, 0.0, em * 0.35),
                TOP,
                canvas.muted(),
            );
        }
    }
    moved(centre, 0.0, radius + margin[1])
}

/// Sets labels down one side, from the top, each as near to its slice's turn as the others let it
/// be.
fn beside(canvas: &mut Canvas, labels: &[(f64, String)], side: f64, cell: Area, radius: f64) {
    let ink = canvas.small();
    let em = canvas.em();
    let centre = cell.centre();
    let leading = canvas.leading(ink);
    let ring = radius + em * 0.6;
    let mut heights: Vec<f64> =
        labels.iter().map(|(turn, _)| polar(centre, ring, *turn)[1]).collect();
    let mut above = cell.top - leading / 2.0;
    for y in &mut heights {
        above = y.max(above + leading);
        *y = above;
    }
    let mut below = cell.bottom + leading / 2.0;
    for y in heights.iter_mut().rev() {
        below = y.min(below - leading);
        *y = below;
    }
    for ((turn, text), y) in labels.iter().zip(heights).filter(|(_, y)| *y > cell.top) {
        let elbow = polar(centre, ring, *turn);
        let clear = (ring.powi(2) - ((y - centre[1]).abs() - leading / 2.0).max(0.0).powi(2))
            .max(0.0)
            .sqrt();
        let end = [centre[0] + side * (clear.max((elbow[0] - centre[0]).abs()) + em * 0.5), y];
        // A long leader would cut across the pie.
        if (y - elbow[1]).abs() < leading * 2.5
            && canvas.label(
                text,
                moved(end, side * 2.0, 0.0),
                if side > 0.0 { LEFT } else { RIGHT },
                ink,
            )
        {
            canvas.line(&[polar(centre, radius + 0.5, *turn), elbow, end], canvas.axis_pen());
        }
    }
}
