//! Sets a watermark's text about the middle of a page.

use std::ops::Range;

use beryl_model::{Format, Twips, Watermark};
use beryl_page::{FaceId, Font, Mark, Origin, Owner, Page, Pen, Point, han_family};
use beryl_value::Locale;

use crate::typefaces::Typefaces;

/// How much of the page's width and height the turned text may take.
const MOST_OF_THE_PAGE: f64 = 0.9;

/// One line, cut up by the faces that print it.
struct Line<'a> {
    text: &'a str,
    pieces: Vec<(Range<usize>, Font)>,
}

impl Line<'_> {
    fn width(&self) -> Twips {
        let widths = self.pieces.iter().map(|(range, font)| font.width(&self.text[range.clone()]));
        Twips(widths.fold(0, |sum, width| sum.saturating_add(width.0)))
    }
}

pub(crate) fn draw(
    page: &mut Page,
    mark: &Watermark,
    typefaces: &Typefaces,
    locale: &Locale,
) -> Result<(), FaceId> {
    let text = mark.text.trim();
    if text.is_empty() {
        return Ok(());
    }
    let format =
        Format { font: mark.font.clone(), style: mark.style, size: mark.size, ..Format::default() };
    let mut font = typefaces.font(&format)?;
    let cut_up = |font: &Font| -> Result<Vec<Line>, FaceId> {
        let line = |text| {
            Ok(Line {
                text,
                pieces: typefaces.shipped.cover(font, text, han_family(text, locale.tag))?,
            })
        };
        text.lines().map(str::trim).map(line).collect()
    };
    let degrees = mark.angle.round().rem_euclid(360.0);
    let scale = scale_to_fit(page, &cut_up(&font)?, &font, degrees);
    font = Font::new(font.face, mark.size * scale);
    let lines = cut_up(&font)?;

    let origin = Origin { owner: Owner::Stationery { is_printed: true }, ..Origin::default() };
    let centre = Point { x: page.width / 2, y: page.height / 2 };
    page.push(origin, Mark::Fade(mark.opacity.round() as u8));
    page.push(origin, Mark::Turn(centre, degrees as u16));
    let capitals = font.scale(font.face.metrics.cap_height.into());
    let mut y = centre.y + (capitals - font.line_height() * (lines.len() as i32 - 1)) / 2;
    for line in &lines {
        let mut x = centre.x - line.width() / 2;
        for (range, font) in &line.pieces {
            let pen = Pen { font, color: mark.color, underline: false, strikeout: false };
            x += page.text(origin, pen, &line.text[range.clone()], Point { x, y });
        }
        y += font.line_height();
    }
    page.push(origin, Mark::EndClip);
    page.push(origin, Mark::EndClip);
    Ok(())
}

/// At most 1.
fn scale_to_fit(page: &Page, lines: &[Line], font: &Font, degrees: f64) -> f64 {
    let width = f64::from(lines.iter().map(Line::width).max().unwrap_or_default().0);
    let height = f64::from(font.line_height().0) * lines.len() as f64;
    let (sin, cos) = degrees.to_radians().sin_cos();
    let across = f64::from(page.width.0) / (width * cos.abs() + height * sin.abs());
    let down = f64::from(page.height.0) / (width * sin.abs() + height * cos.abs());
    (across.min(down) * MOST_OF_THE_PAGE).min(1.0)
}
