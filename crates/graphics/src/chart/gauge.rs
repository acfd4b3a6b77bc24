//! A dial for each value.

use beryl_model::{DataLabels, LegendPlace};

use super::subject::{Subject, first_of};
use crate::canvas::{Canvas, Pen};
use crate::frame::Blank;
use crate::geometry::{moved, polar, sector};
use crate::scale::Span;
use crate::text::{BOTTOM, Ink, TOP};

const MOST_DIALS: usize = 24;

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject) -> Result<(), Blank> {
    let chart = subject.chart;
    let data = &subject.data;
    let em = canvas.em();
    let all = (0..data.categories.len())
        .flat_map(|category| (0..data.series.len()).map(move |series| (series, category)));
    let mut dials: Vec<_> = all
        .filter_map(|(series, category)| {
            Some((series, category, data.series[series].at(category)?))
        })
        .collect();
    let room = (canvas.bounds.width() / (em * 6.5)) as usize
        * ((canvas.bounds.height() - em * 3.0) / (em * 6.0)) as usize;
    let most = room.clamp(1, MOST_DIALS);
    let notes =
        first_of(subject.words, most, dials.len(), "Showing the first {shown} of {all} values.");
    dials.truncate(most);
    let area = subject.frame(canvas, subject.boxes(), LegendPlace::None, notes)?;
    let span = Span::of(
        dials.iter().map(|dial| dial.2),
        subject.unit(0..data.series.len()),
        &chart.data_axis,
    );
    let scale = span.with_zero().scale(canvas.look, 5, false);
    let totals = subject.totals();
    let ends = Ink { size: 0.85, ..canvas.muted() };
    let name_ink = canvas.plain();
    let below = canvas.leading(ends) + canvas.leading(name_ink) + 2.0;
    let turn = |value: f64| scale.place(value) / 2.0 - 0.25;
    for (&(series, category, value), cell) in dials.iter().zip(area.cells(dials.len(), 1.45)) {
        let radius = (cell.width() / 2.0 - em * 0.8).min(cell.height() - below - em * 1.4).max(2.0);
        let centre = moved(cell.centre(), 0.0, (radius - below) / 2.0);
        let band = [radius * 0.72, radius];
        let tip = |look: &crate::Look| subject.tip(look, series..series + 1, category);
        let track = canvas.faint(0.09);
        canvas.tip(tip).rings(&[sector(centre, band, [-0.25, 0.25])], Some(track), None);
        let filled = [turn(0.0).min(turn(value)), turn(0.0).max(turn(value))];
        canvas.tip(tip).shape(
            &sector(centre, band, filled),
            subject.mark_paint(series, category),
            None,
        );
        let across = |value: f64, reach: [f64; 2]| {
            reach.map(|reach| polar(centre, radius * reach, turn(value)))
        };
        let ticks: Vec<_> =
            scale.ticks.iter().map(|(tick, _)| across(*tick, [0.72, 1.0])).collect();
        canvas.lines(&ticks, Pen::solid(canvas.paper(), 0.8));
        canvas.line(&across(value, [0.64, 1.05]), Pen::solid(canvas.faint(0.9), 1.4));

        let text = subject.label(canvas.look, series, category, value / totals[series]);
        let big = Ink { is_bold: true, ..canvas.plain() };
        let size = (radius * 1.05 / canvas.width(&text, big).max(1.0)).min(radius * 0.3 / em);
        if chart.labels != DataLabels::None && size > 0.6 {
            canvas.label(&text, centre, BOTTOM, Ink { size, ..big });
        }
        let names = [data.categories[category].name.clone(), data.series_name(series)];
        let name = match &names {
            [own, of] if own.is_empty() => of.clone(),
            [own, _] if data.series.len() == 1 => own.clone(),
            _ => names.join(", "),
        };
        let name = canvas.fit(&name, name_ink, cell.width() - em * 0.5);
        canvas.label(&name, moved(centre, 0.0, canvas.leading(ends) + 2.0), TOP, name_ink);
        for (end, side) in scale.ends.into_iter().zip([-0.86, 0.86]) {
            canvas.label(
                &canvas.look.brief(end, span.unit),
                moved(centre, radius * side, 2.0),
                TOP,
                ends,
            );
        }
    }
    Ok(())
}
