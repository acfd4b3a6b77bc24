//! Sets an object's text in its box: wraps it, clips it, and never lets a figure lose a digit.

use std::ops::Range;

use beryl_model::{Align, Format, Rect, Styling, Twips, VerticalAlign};
use beryl_page::{Font, Line, LineEnd, Rich, RichLine};
use beryl_value::Value;

const OVERFLOW: &str = "###";

/// It is used again for each printing, so that its memory is too.
#[derive(Clone, Default)]
pub(crate) struct TextBlock {
    pub text: String,
    /// The numbers and dates in the text.
    pub figures: Vec<Figure>,
    /// Where each style begins.
    pub styles: Vec<(usize, Styling)>,
    /// Those that show, of simple text.
    pub lines: Vec<Line>,
    /// The same, of any other.
    pub rich: Rich,
    pub line_height: Twips,
    pub align: Align,
    /// From the top of the object to its first line.
    pub drop: Twips,
    /// Some of what shows reaches outside the box.
    pub needs_clip: bool,
    /// A figure did not fit.
    pub overflowed: bool,
    /// The block as it was before a figure gave way to `###`.
    pub before_overflow: Option<Box<TextBlock>>,
}

#[derive(Clone)]
pub(crate) struct Figure {
    pub range: Range<usize>,
    pub is_number: bool,
    /// The bytes after the range that belong to it too, but may be cut off.
    spare: usize,
}

/// The box that text is set in, before any turn.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub bounds: Rect,
    /// The text is a number, which goes to the right unless its format says otherwise.
    pub is_number: bool,
    pub can_grow: bool,
    /// The box was sized in Crystal, which rounds letters to a printer's dots and leaves no gap
    /// between lines.
    pub is_crystals: bool,
}

impl Frame {
    /// What a line can take up.
    pub fn width(self, format: &Format) -> Twips {
        let width = self.bounds.width - format.padding * 2;
        width + if self.is_crystals { (width / 100).min(Twips(40)) } else { Twips::ZERO }
    }

    /// A box that is this much short of a line still holds it.
    pub fn tolerance(self, line_height: Twips) -> Twips {
        line_height / 8
            + if self.is_crystals && !self.can_grow { self.bounds.height / 24 } else { Twips::ZERO }
    }
}

impl TextBlock {
    pub fn clear(&mut self) {
        self.text.clear();
        self.figures.clear();
        self.lines.clear();
        self.styles.clear();
        self.rich.lines.clear();
        self.overflowed = false;
        self.before_overflow = None;
    }

    /// Sets the style of what is written next.
    pub fn style(&mut self, style: Styling) {
        while self.styles.pop_if(|(start, _)| *start >= self.text.len()).is_some() {}
        if self.styles.last().map_or(&Styling::default(), |(_, last)| last) != &style {
            self.styles.push((self.text.len(), style));
        }
    }

    /// Takes out the line that has just ended, if nothing is on it.
    pub fn close_up_blank_line(&mut self) {
        let start = self.text[..self.text.len() - 1].rfind('\n').map_or(0, |end| end + 1);
        if self.text[start..].trim().is_empty() {
            self.text.truncate(start);
            self.figures.retain(|figure| figure.range.start < start);
            self.styles.iter_mut().for_each(|(begins, _)| *begins = start.min(*begins));
        }
    }

    pub fn line_count(&self) -> usize {
        self.lines.len() + self.rich.lines.len()
    }

    /// The top and bottom of a line, from the top of the object.
    pub fn line_extent(&self, index: usize) -> Range<Twips> {
        let (top, height) = self
            .rich
            .lines
            .get(index)
            .map_or((self.line_height * index as i32, self.line_height), |line| {
                (line.top, line.height)
            });
        self.drop + top..self.drop + top + height
    }

    /// From the start of the leftmost line to the end of the rightmost, in a box of this width.
    pub fn reach(&self, width: Twips) -> Option<Range<Twips>> {
        let simple = self.lines.iter().map(|line| {
            let start = match self.align {
                Align::Right => width - line.width,
                Align::Center => (width - line.width) / 2,
                Align::Justified if !line.ends_paragraph => return Twips::ZERO..width,
                _ => Twips::ZERO,
            };
            start..start + line.width
        });
        let all = simple.chain(self.rich.lines.iter().filter_map(RichLine::reach));
        all.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    /// Places text that is `needed` high within an object that is `height` high.
    pub fn align_down(&mut self, format: &Format, height: Twips, needed: Twips) {
        self.drop = match format.vertical_align {
            VerticalAlign::Top => Twips::ZERO,
            VerticalAlign::Middle => (height - needed).max(Twips::ZERO) / 2,
            VerticalAlign::Bottom => (height - needed).max(Twips::ZERO),
        };
    }

    /// Says that the text from `start` on is this value.
    pub fn note(&mut self, start: usize, value: &Value) {
        if let Some(kind) = value.kind().filter(|kind| kind.is_numeric() || kind.is_temporal()) {
            self.figures.push(Figure {
                range: start..self.text.trim_end().len().max(start),
                is_number: kind.is_numeric(),
                spare: 0,
            });
        }
    }

    /// Lets the time after a date be cut off, as Crystal's authors hide it by making the field
    /// narrow.
    pub fn let_times_go(&mut self) {
        for Figure { range, spare, .. } in
            self.figures.iter_mut().filter(|figure| !figure.is_number)
        {
            let before_minutes = self.text[range.clone()].split_once(':').map(|(before, _)| before);
            if let Some((date, _)) = before_minutes.and_then(|before| before.rsplit_once(' ')) {
                *spare = range.len() - date.trim_end().len();
                range.end -= *spare;
            }
        }
    }

    /// Puts a symbol that was meant for the left edge in front of the text, if both do not fit
    /// apart.
    pub fn share_line(&mut self, symbol: &mut String, font: &Font, format: &Format, bounds: Rect) {
        if symbol.is_empty() || format.align == Align::Default || format.align == Align::Right {
            let needed = || {
                font.width(symbol) + font.width(&self.text) + font.width(")") + format.padding * 2
            };
            if symbol.is_empty() || needed() <= bounds.width {
                return;
            }
        }
        self.text.insert_str(usize::from(self.text.starts_with(['(', '-'])), symbol);
        self.figures.iter_mut().for_each(|figure| figure.range.end += symbol.len());
        symbol.clear();
    }

    /// In accounts, a number without brackets leaves room for one, so that the digits of a column
    /// line up.
    pub fn bracket_room(&self, font: &Font, format: &Format, width: Twips) -> Twips {
        match &self.lines[..] {
            [line]
                if format.accounting && self.align == Align::Right && !self.text.ends_with(')') =>
            {
                font.width(")").min(width - line.width).max(Twips::ZERO)
            }
            _ => Twips::ZERO,
        }
    }

    /// Breaks the text into lines, and gives the height of the object.
    pub fn set(&mut self, font: &Font, format: &Format, frame: Frame) -> Twips {
        let Frame { bounds, is_number, can_grow, .. } = frame;
        let width = frame.width(format);
        self.line_height = font.line_height();
        self.align = match format.align {
            Align::Default if is_number => Align::Right,
            align => align,
        };
        let tolerance = frame.tolerance(self.line_height);
        let in_box = ((bounds.height + tolerance).0 / self.line_height.0).max(1) as usize;
        let most = match format.max_lines {
            _ if !can_grow => in_box,
            0 => usize::MAX,
            limit => usize::from(limit),
        };
        while let Some(cut) = self.wrap(font, width, most).and_then(|shown| self.cut_figure(shown))
        {
            self.replace_figure(cut);
        }

        let needed = self.line_height * self.lines.len() as i32;
        let grows = can_grow && needed > bounds.height + tolerance;
        // The space that the design leaves under its last line stays there.
        let spare = (bounds.height - self.line_height * in_box as i32).max(Twips::ZERO);
        let height = if grows { needed + spare } else { bounds.height };
        self.align_down(format, height, needed);
        let is_too_wide = self.lines.iter().any(|line| line.width > width);
        self.needs_clip = is_too_wide || needed > height + tolerance;
        if is_too_wide {
            self.align = Align::Left;
        }
        height
    }

    /// Gives the bytes that show in full, or `None` when all of the text is on one line.
    fn wrap(&mut self, font: &Font, width: Twips, most: usize) -> Option<usize> {
        font.wrap(&self.text, width, &mut self.lines);
        if self.lines.len() == 1 && self.lines[0].width <= width {
            return None;
        }
        if most > 1 {
            self.lines.truncate(most);
            let too_wide = self.lines.iter().find(|line| line.width > width);
            return too_wide
                .map(|line| line.range.start)
                .or(self.lines.last().map(|line| line.range.end));
        }
        // A single line runs on to the edge of its box, to show as much as it can.
        let text = self.text.trim_end();
        let mut ends = text.char_indices().scan(0, |units, (at, letter)| {
            let end = at + letter.len_utf8();
            *units += font.face.measure(&text[at..end]);
            Some((at..end, font.scale(*units)))
        });
        let last = ends
            .find(|(_, used)| *used > width)
            .map_or(text.len()..text.len(), |(letter, _)| letter);
        self.lines.clear();
        self.lines.push(Line {
            range: 0..last.end,
            width: font.width(&text[..last.end]),
            ends_paragraph: true,
            end: LineEnd::Apart,
        });
        Some(last.start)
    }

    /// The first figure that is hidden in part, or is a number broken between lines.
    fn cut_figure(&self, shown: usize) -> Option<usize> {
        self.figures.iter().position(|Figure { range, is_number, .. }| {
            let is_broken = |line: &Line| {
                let is_inside = range.start < line.range.end && line.range.end < range.end;
                is_inside && !self.text[line.range.end..].starts_with(char::is_whitespace)
            };
            !range.is_empty() && range.end > shown || *is_number && self.lines.iter().any(is_broken)
        })
    }

    pub fn replace_figure(&mut self, index: usize) {
        if !self.overflowed {
            self.before_overflow = Some(Box::new(self.clone()));
        }
        let Figure { range, spare, .. } = self.figures.remove(index);
        let range = range.start..range.end + spare;
        self.text.replace_range(range.clone(), OVERFLOW);
        let moved = |at: usize| at + OVERFLOW.len() - range.len();
        for later in &mut self.figures[index..] {
            later.range = moved(later.range.start)..moved(later.range.end);
        }
        self.styles
            .iter_mut()
            .filter(|(start, _)| *start >= range.end)
            .for_each(|(start, _)| *start = moved(*start));
        self.overflowed = true;
    }
}
