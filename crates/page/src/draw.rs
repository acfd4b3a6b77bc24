//! Puts text, lines and borders on a page.

use std::sync::Arc;

use beryl_model::{Align, Color, LineStyle, Rect, Twips};

use crate::shape::printable;
use crate::{
    Dash, Face, Font, GlyphRun, Item, Line, LineEnd, Mark, Origin, Page, Path, Point, Segment,
    Stroke,
};

/// How text is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Pen<'a> {
    pub font: &'a Font,
    pub color: Color,
    pub underline: bool,
    pub strikeout: bool,
}

/// How a line is drawn. A double line is two of this width, the same distance apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    pub style: LineStyle,
    /// Zero is a hairline.
    pub width: Twips,
    pub color: Color,
}

const HAIRLINE: Twips = Twips(5);

impl Page {
    /// Draws text on one line from the left end of its baseline, and gives its width.
    pub fn text(&mut self, origin: Origin, pen: Pen, text: &str, at: Point) -> Twips {
        let width = self.run(origin, pen, text, at);
        self.decorate(origin, pen, at, width);
        width
    }

    /// Draws a line that [`Font::wrap`] found in `text`, at the top of `within`. [`Align::Default`]
    /// is left.
    pub fn text_line(
        &mut self,
        origin: Origin,
        pen: Pen,
        text: &str,
        line: &Line,
        within: Rect,
        align: Align,
    ) {
        let text = &*line.end.printed(&text[line.range.clone()]);
        let first = self.items.len();
        let spare = within.width - line.width;
        let indent = match align {
            Align::Right => spare,
            Align::Center => spare / 2,
            Align::Default | Align::Left | Align::Justified => Twips::ZERO,
        };
        let at = Point { x: within.left + indent, y: within.top + pen.font.ascent() };
        if align == Align::Justified && !line.ends_paragraph && spare > Twips::ZERO {
            self.justified(origin, pen, text, at, spare);
        } else {
            self.text(origin, pen, text, at);
        }
        self.end_line(first, line.end);
    }

    fn justified(&mut self, origin: Origin, pen: Pen, text: &str, at: Point, spare: Twips) {
        let indent = text.len() - text.trim_start_matches(' ').len();
        let gaps = text[indent..].matches(' ').count() as i64;
        if gaps == 0 || unicode_bidi::ParagraphBidiInfo::new(text, None).has_rtl() {
            self.text(origin, pen, text, at);
            return;
        }
        let mut units = pen.font.face.measure(&text[..indent]);
        for (index, word) in text[indent..].split_inclusive(' ').enumerate() {
            let x = at.x
                + pen.font.scale(units)
                + Twips((i64::from(spare.0) * index as i64 / gaps) as i32);
            self.run(origin, pen, word, Point { x, ..at });
            units += pen.font.face.measure(word);
        }
        self.decorate(origin, pen, at, pen.font.scale(units) + spare);
    }

    #[inline]
    fn run(&mut self, origin: Origin, pen: Pen, text: &str, at: Point) -> Twips {
        if let Some(drawn) = pen.font.drawn() {
            let first = self.items.len();
            let width = pen.font.width(text);
            self.run(origin, Pen { font: &drawn, ..pen }, text, at);
            self.stretch(first, width);
            return width;
        }
        let Font { face, size } = pen.font;
        let start = self.text.len() as u32;
        let (units, shaped) = match face.plain_width(text) {
            Some(units) => {
                self.text.push_str(text);
                (units, None)
            }
            None => {
                let shaped = face.shape(text);
                let text = printable(text);
                self.text.push_str(&text);
                (shaped.width, face.plain_width(&text).is_none().then_some(shaped))
            }
        };
        let width = pen.font.scale(units);
        self.push_run(
            origin,
            pen,
            GlyphRun {
                at,
                width,
                size: *size,
                stretch: 1.0,
                color: pen.color,
                shaped,
                face: 0,
                text: start..start,
                end: LineEnd::Apart,
            },
        );
        width
    }

    /// Brings the run at this index, if one was drawn, to a width.
    fn stretch(&mut self, index: usize, width: Twips) {
        if let Some(Item { mark: Mark::Text(run), .. }) = self.items.get_mut(index)
            && run.width > Twips::ZERO
            && width > Twips::ZERO
        {
            run.stretch = width.0 as f32 / run.width.0 as f32;
            run.width = width;
        }
    }

    /// Completes a run with its face, and with the text that has been added since it began.
    #[inline]
    fn push_run(&mut self, origin: Origin, pen: Pen, mut run: GlyphRun) {
        run.text.end = self.text.len() as u32;
        if !run.text.is_empty() {
            let face = self.index_of(&pen.font.face);
            self.push(origin, Mark::Text(GlyphRun { face, ..run }));
        }
    }

    #[inline]
    pub(crate) fn index_of(&mut self, face: &Arc<Face>) -> u16 {
        let index =
            self.faces.iter().position(|other| Arc::ptr_eq(other, face)).unwrap_or_else(|| {
                self.faces.push(face.clone());
                self.faces.len() - 1
            });
        index as u16
    }

    /// Draws text with space added after each letter, and underlines `width` of it.
    pub(crate) fn spaced_text(
        &mut self,
        origin: Origin,
        pen: Pen,
        text: &str,
        at: Point,
        [spacing, width]: [Twips; 2],
    ) {
        if spacing == Twips::ZERO {
            self.run(origin, pen, text, at);
        } else if let Some(drawn) = pen.font.drawn() {
            let first = self.items.len();
            self.spaced_text(origin, Pen { font: &drawn, ..pen }, text, at, [spacing, Twips::ZERO]);
            self.stretch(first, pen.font.scale(pen.font.spaced(text, spacing).width));
        } else {
            let shaped = pen.font.spaced(text, spacing);
            let start = self.text.len() as u32;
            self.text.push_str(&printable(text));
            let width = pen.font.scale(shaped.width);
            let size = pen.font.size;
            let color = pen.color;
            self.push_run(
                origin,
                pen,
                GlyphRun {
                    at,
                    width,
                    size,
                    stretch: 1.0,
                    color,
                    shaped: Some(Arc::new(shaped)),
                    face: 0,
                    text: start..start,
                    end: LineEnd::Apart,
                },
            );
        }
        self.decorate(origin, pen, at, width);
    }

    #[inline]
    fn decorate(&mut self, origin: Origin, pen: Pen, at: Point, width: Twips) {
        let metrics = &pen.font.face.metrics;
        for (wanted, (top, thickness)) in
            [(pen.underline, metrics.underline), (pen.strikeout, metrics.strikeout)]
        {
            if wanted && width > Twips::ZERO {
                let top = at.y - pen.font.scale(top.into());
                let height = pen.font.scale(thickness.into()).max(HAIRLINE);
                self.push(origin, Mark::Fill(Rect { left: at.x, top, width, height }, pen.color));
            }
        }
    }

    /// Draws a line centred on the way between two points.
    pub fn line(&mut self, origin: Origin, from: Point, to: Point, rule: Rule) {
        let width = rule.width.max(HAIRLINE);
        let is_flat = (to.x - from.x).abs() >= (to.y - from.y).abs();
        let shifted = |by: Twips| {
            let shift = |Point { x, y }| {
                if is_flat { Point { x, y: y + by } } else { Point { x: x + by, y } }
            };
            [Segment::Move(shift(from)), Segment::Line(shift(to))]
        };
        let shifts: &[Twips] =
            if rule.style == LineStyle::Double { &[-width, width] } else { &[Twips::ZERO] };
        self.stroke(origin, shifts.iter().copied().flat_map(shifted).collect(), rule);
    }

    /// Draws borders centred on the top, right, bottom and left edges, meeting cleanly at the
    /// corners.
    pub fn border(
        &mut self,
        origin: Origin,
        rect: Rect,
        sides: [LineStyle; 4],
        width: Twips,
        color: Color,
    ) {
        let width = width.max(HAIRLINE);
        let corners = |out: Twips| {
            let left = rect.left - out;
            let top = rect.top - out;
            let right = rect.right() + out;
            let bottom = rect.bottom() + out;
            [(left, top), (right, top), (right, bottom), (left, bottom)]
                .map(|(x, y)| Point { x, y })
        };
        if sides.iter().all(|side| *side == sides[0]) {
            let outline = |out: &Twips| {
                let [a, b, c, d] = corners(*out);
                [
                    Segment::Move(a),
                    Segment::Line(b),
                    Segment::Line(c),
                    Segment::Line(d),
                    Segment::Close,
                ]
            };
            let outsets: &[Twips] =
                if sides[0] == LineStyle::Double { &[-width, width] } else { &[Twips::ZERO] };
            return self.stroke(
                origin,
                outsets.iter().flat_map(outline).collect(),
                Rule { style: sides[0], width, color },
            );
        }
        let corners = corners(Twips::ZERO);
        for (index, style) in sides.into_iter().enumerate() {
            let (mut from, mut to) = (corners[index], corners[(index + 1) % 4]);
            if index % 2 == 0 {
                // The top and bottom reach across the ends of the sides that they meet.
                let half = if index == 0 { width / 2 } else { -width / 2 };
                let reach = |side: usize| {
                    if sides[side % 4] == LineStyle::None { Twips::ZERO } else { half }
                };
                (from.x, to.x) = (from.x - reach(index + 3), to.x + reach(index + 1));
            }
            if style != LineStyle::None {
                self.line(origin, from, to, Rule { style, width, color });
            }
        }
    }

    pub(crate) fn stroke(&mut self, origin: Origin, segments: Vec<Segment>, rule: Rule) {
        let width = rule.width.max(HAIRLINE);
        let unit = rule.width.max(Twips(15));
        let dash = match rule.style {
            LineStyle::None => return,
            LineStyle::Single | LineStyle::Double => None,
            LineStyle::Dashed => Some(Dash { on: unit * 4, off: unit * 2 }),
            LineStyle::Dotted => Some(Dash { on: unit, off: unit * 3 / 2 }),
        };
        let stroke = Some(Stroke { color: rule.color, width, dash, is_round: false });
        self.push(origin, Mark::Path(Path { segments, fill: None, stroke }));
    }
}
