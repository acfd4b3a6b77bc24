//! Stages one above another, each as wide as its value.

use beryl_model::LegendPlace;

use super::pie::slices;
use super::subject::{Subject, first_of};
use crate::canvas::Canvas;
use crate::frame::{Blank, Swatch};
use crate::geometry::{Area, greatest, moved};
use crate::text::{LEFT, RIGHT};

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject) -> Result<(), Blank> {
    let look = canvas.look;
    let em = canvas.em();
    let ink = canvas.plain();
    let (mut stages, mut notes) = slices(subject, usize::MAX)?;
    let most =
        (((canvas.bounds.height() - em * 5.0) / (canvas.leading(ink) + 1.0)) as usize).max(2);
    notes.extend(first_of(
        subject.words,
        most,
        stages.len(),
        "Showing the first {shown} of {all} stages.",
    ));
    stages.truncate(most);
    notes.extend((subject.data.series.len() > 1).then(|| {
        subject.words.fill("Only {name} is shown.", &[("name", &subject.data.series_name(0))])
    }));
    // With no legend to read them by, colours would say nothing, so the stages are shades of one.
    let is_keyed = !matches!(subject.chart.legend, LegendPlace::Automatic | LegendPlace::None)
        || !subject.chart.colors.is_empty();
    let count = stages.len() as f64;
    for (index, stage) in stages.iter_mut().enumerate().filter(|_| !is_keyed) {
        let shade = subject.paint(0).toward(canvas.paper(), 0.6 * index as f64 / count);
        stage.paint = subject.highlight(0, stage.categories[0]).unwrap_or(shade);
    }
    let entries =
        stages.iter().map(|stage| (Swatch::Box(stage.paint), stage.name.clone())).collect();
    let area = subject.frame(canvas, entries, LegendPlace::None, notes)?;
    let sizes: Vec<f64> = stages.iter().map(|stage| stage.size(subject, 0)).collect();
    let [whole, largest] = [
        subject.data.series[0].numbers().filter(|size| *size > 0.0).sum(),
        greatest(sizes.iter().copied()),
    ]
    .map(|size: f64| size.max(f64::MIN_POSITIVE));
    let text = |(stage, size): (&super::pie::Slice, &f64)| {
        stage
            .label(subject, look, 0, size / whole)
            .unwrap_or_else(|| look.brief(*size, subject.units[0]))
    };
    let texts: Vec<String> = stages.iter().zip(&sizes).map(text).collect();
    let [left, right] =
        [canvas.widest(stages.iter().map(|stage| &stage.name), ink), canvas.widest(&texts, ink)]
            .map(|width| width.min(area.width() * 0.3));
    let body =
        Area { left: area.left + left + em * 0.6, right: area.right - right - em * 0.6, ..area };
    let pitch = (body.height() / count).min(em * 5.0);
    let x = body.centre()[0];
    let half = |size: f64| (size / largest * body.width() / 2.0).max(0.4);
    for (index, stage) in stages.iter().enumerate() {
        let top = body.centre()[1] + pitch * (index as f64 - count / 2.0);
        let own = half(sizes[index]);
        let bottom = top + pitch * 0.72;
        if let Some(next) = sizes.get(index + 1).map(|size| half(*size)) {
            let neck = [
                [x - own, bottom],
                [x + own, bottom],
                [x + next, top + pitch],
                [x - next, top + pitch],
            ];
            canvas.rings(&[neck], Some(stage.paint.toward(canvas.paper(), 0.78).color), None);
        }
        let bar = Area::between([x - own, top], [x + own, bottom]);
        canvas.tip(|look| stage.tip(subject, look, 0, sizes[index] / whole)).shape(
            &bar.corners(),
            stage.paint,
            None,
        );
        canvas.label(
            &canvas.fit(&stage.name, ink, left),
            [area.left + left, bar.centre()[1]],
            RIGHT,
            canvas.muted(),
        );
        canvas.label(
            &canvas.fit(&texts[index], ink, right),
            moved(bar.at(RIGHT), em * 0.5, 0.0),
            LEFT,
            ink,
        );
    }
    Ok(())
}
