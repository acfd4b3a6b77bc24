//! Text on a canvas: measured, shortened to fit, and kept from running into other text.

use beryl_model::{Align, Color, Twips};
use beryl_page::{Font, Mark, Origin, Paragraphs, Pen, Rich, Span, Tabs, han_family};

use crate::canvas::{Canvas, point, twips};
use crate::geometry::{Area, Xy, moved};

pub(crate) const LEFT: Xy = [0.0, 0.5];
pub(crate) const RIGHT: Xy = [1.0, 0.5];
pub(crate) const TOP: Xy = [0.5, 0.0];
pub(crate) const BOTTOM: Xy = [0.5, 1.0];
pub(crate) const MIDDLE: Xy = [0.5, 0.5];

/// No label is longer.
const MOST_LETTERS: usize = 300;

#[derive(Clone, Copy)]
pub(crate) struct Ink {
    /// In ems.
    pub size: f64,
    pub is_bold: bool,
    pub color: Color,
}

/// On one line, and of a length that could be shown.
pub(crate) fn tidy(text: &str) -> String {
    let letters = text.trim().chars().take(MOST_LETTERS);
    letters
        .map(|letter| {
            if letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}') {
                ' '
            } else {
                letter
            }
        })
        .collect()
}

impl Canvas<'_> {
    pub fn plain(&self) -> Ink {
        Ink { size: 1.0, is_bold: false, color: self.look.format.color }
    }

    pub fn muted(&self) -> Ink {
        Ink { color: self.faint(0.7), ..self.plain() }
    }

    /// For the labels of marks.
    pub fn small(&self) -> Ink {
        Ink { size: 0.92, ..self.plain() }
    }

    fn font(&self, ink: Ink) -> Font {
        Font::new(self.look.fonts[usize::from(ink.is_bold)].face.clone(), self.em() * ink.size)
    }

    /// For text that its font cannot set alone.
    fn spans(&self, text: &str, ink: Ink) -> Vec<Span> {
        let named = self.font(ink);
        let pieces =
            self.look.fallbacks.cover(&named, text, han_family(text, self.look.locale.tag));
        let pieces = pieces.unwrap_or_else(|face| {
            self.lacking.set(self.lacking.get().or(Some(face)));
            vec![(0..text.len(), named.clone())]
        });
        let span = |(range, font)| Span {
            range,
            font,
            named: named.clone(),
            color: ink.color,
            underline: false,
            strikeout: false,
        };
        pieces.into_iter().map(span).collect()
    }

    pub fn width(&self, text: &str, ink: Ink) -> f64 {
        let font = self.font(ink);
        match font.sets_simply(text) {
            true => font.width(text).points(),
            false => self
                .spans(text, ink)
                .into_iter()
                .map(|span| span.font.width(&text[span.range]).points())
                .sum(),
        }
    }

    pub fn widest<'t>(&self, texts: impl IntoIterator<Item = &'t String>, ink: Ink) -> f64 {
        crate::geometry::greatest(texts.into_iter().map(|text| self.width(text, ink)))
    }

    pub fn leading(&self, ink: Ink) -> f64 {
        self.font(ink).line_height().points()
    }

    /// With an ellipsis if it is cut; empty if no letter fits.
    pub fn fit(&self, text: &str, ink: Ink, width: f64) -> String {
        let text = tidy(text);
        if self.width(&text, ink) <= width + 0.01 {
            return text;
        }
        // Long names often differ only in a number at their end.
        let is_kept = |at: &usize| {
            text[*at..].bytes().skip(1).all(|it| it.is_ascii_digit())
                && self.width(&text[*at..], ink) < width * 0.45
        };
        let (head, tail) = text.split_at(text.rfind(' ').filter(is_kept).unwrap_or(text.len()));
        let ends: Vec<usize> = head.char_indices().skip(1).map(|(at, _)| at).collect();
        let cut = |end: usize| format!("{}…{}", head[..end].trim_end(), tail.trim_start());
        let fitting = ends.partition_point(|end| self.width(&cut(*end), ink) <= width);
        fitting.checked_sub(1).map_or_else(String::new, |last| cut(ends[last]))
    }

    /// Breaks between words. What the last line cannot hold is cut.
    pub fn wrap(&self, text: &str, ink: Ink, width: f64, most: usize) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in tidy(text).split(' ').filter(|word| !word.is_empty()) {
            let is_full = lines.len() >= most;
            match lines.last_mut() {
                Some(line) if is_full || self.width(&format!("{line} {word}"), ink) <= width => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines.iter().map(|line| self.fit(line, ink, width)).collect()
    }

    pub fn measure(&self, text: &str, at: Xy, anchor: Xy, ink: Ink) -> Area {
        Area::anchored(at, anchor, [self.width(text, ink), self.leading(ink)])
    }

    pub fn is_free(&self, area: Area) -> bool {
        let spaced = Area { left: area.left - 1.0, right: area.right + 1.0, ..area.inset(0.05) };
        self.bounds.holds(area) && !self.taken.iter().any(|taken| taken.overlaps(spaced))
    }

    /// Draws it, unless it would be cut off or run into other text. Says whether it did.
    pub fn label(&mut self, text: &str, at: Xy, anchor: Xy, ink: Ink) -> bool {
        let area = self.measure(text, at, anchor, ink);
        let fits = !text.is_empty() && self.is_free(area);
        if fits {
            self.taken.push(area);
            self.set(text, area, ink);
        }
        fits
    }

    /// The same, hiding what is under its letters.
    pub fn label_on_paper(&mut self, text: &str, at: Xy, anchor: Xy, ink: Ink) -> bool {
        let area = self.measure(text, at, anchor, ink);
        if !text.is_empty() && self.is_free(area) {
            let letters = Area {
                left: area.left - 0.8,
                right: area.right + 0.8,
                ..area.inset(area.height() * 0.1)
            };
            self.rings(&[letters.corners()], Some(self.paper()), None);
        }
        self.label(text, at, anchor, ink)
    }

    /// Lines that are anchored as one block.
    pub fn block(&mut self, lines: &[String], at: Xy, anchor: Xy, ink: Ink) {
        let leading = self.leading(ink);
        for (index, line) in lines.iter().enumerate() {
            let down = (index as f64 - lines.len() as f64 * anchor[1]) * leading;
            self.label(line, moved(at, 0.0, down), [anchor[0], 0.0], ink);
        }
    }

    /// Turned about `at`, against the clock. The caller finds it room.
    pub fn turned(&mut self, text: &str, at: Xy, anchor: Xy, degrees: u16, ink: Ink) {
        let area = self.measure(text, [0.0; 2], anchor, ink);
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        let around = Area::around(
            area.corners().map(|[x, y]| moved(at, x * cos + y * sin, y * cos - x * sin)),
        );
        if let Some(around) = around.filter(|around| !text.is_empty() && self.bounds.holds(*around))
        {
            self.taken.push(around);
            self.push(Mark::Turn(point(at), degrees));
            self.set(text, self.measure(text, at, anchor, ink), ink);
            self.push(Mark::EndClip);
        }
    }

    fn set(&mut self, text: &str, area: Area, ink: Ink) {
        let font = self.font(ink);
        if font.sets_simply(text) {
            let pen = Pen { font: &font, color: ink.color, underline: false, strikeout: false };
            self.page.text(
                Origin::default(),
                pen,
                text,
                point([area.left, area.top + font.ascent().points()]),
            );
            return;
        }
        let mut rich = Rich::default();
        rich.spans = self.spans(text, ink);
        let paragraphs = Paragraphs {
            width: twips(area.width() * 2.0 + 10.0),
            align: Align::Left,
            first_indent: Twips::ZERO,
            start_indent: Twips::ZERO,
            end_indent: Twips::ZERO,
            line_spacing: 1.0,
            letter_spacing: Twips::ZERO,
            tabs: Tabs::default(),
            decimal_mark: ".",
        };
        rich.set(text, &paragraphs, 1);
        self.page.rich_line(Origin::default(), &rich, text, 0, point([area.left, area.top]));
    }
}
