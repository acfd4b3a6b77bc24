//! Sets text that one face in one direction cannot: mixed styles and scripts, tabs, indents and
//! spacing.
//!
//! Lines are broken in logical order, and each is then put in visual order by the Unicode
//! bidirectional algorithm.

use std::ops::Range;
use std::sync::Arc;

use beryl_model::{Align, Color, Twips};
use unicode_bidi::ParagraphBidiInfo;
use unicode_linebreak::linebreaks;

use crate::fallback::is_right_to_left;
use crate::line_end::{HYPHEN, after_soft_hyphen};
use crate::tabs::{Stop, Tabs};
use crate::thai::is_tied;
use crate::wrap::trim_end;
use crate::{Font, LineEnd, Origin, Page, Pen, Point, ThaiWords};

/// A stretch of text in one face and style.
#[derive(Clone, Debug)]
pub struct Span {
    pub range: Range<usize>,
    pub font: Font,
    /// The font that the style names. It decides the height of the line, even where another stands
    /// in for it.
    pub named: Font,
    pub color: Color,
    pub underline: bool,
    pub strikeout: bool,
}

#[derive(Clone, Debug)]
pub struct Paragraphs {
    pub width: Twips,
    /// [`Align::Default`] is the side where reading starts.
    pub align: Align,
    pub first_indent: Twips,
    pub start_indent: Twips,
    pub end_indent: Twips,
    pub line_spacing: f64,
    pub letter_spacing: Twips,
    pub tabs: Tabs,
    pub decimal_mark: &'static str,
}

#[derive(Clone, Debug)]
pub struct RichLine {
    /// Bytes of the text, without the spaces and the line end that follow.
    pub range: Range<usize>,
    pub top: Twips,
    pub height: Twips,
    /// It is wider than there is room for.
    pub overflows: bool,
    baseline: Twips,
    end: LineEnd,
    fragments: Vec<Fragment>,
}

#[derive(Clone, Debug)]
struct Fragment {
    span: usize,
    range: Range<usize>,
    x: Twips,
    width: Twips,
    right_to_left: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Rich {
    /// In order, and covering the whole text.
    pub spans: Vec<Span>,
    pub lines: Vec<RichLine>,
    /// Without them, Thai breaks only at spaces, or where a phrase is longer than a line.
    pub thai_words: Option<Arc<ThaiWords>>,
    letter_spacing: Twips,
}

/// One paragraph, being set.
struct Setter<'a> {
    text: &'a str,
    spans: &'a [Span],
    style: &'a Paragraphs,
    start: usize,
    thai_words: Option<&'a ThaiWords>,
    /// `None` when it all reads from left to right.
    bidi: Option<ParagraphBidiInfo<'a>>,
}

impl Rich {
    /// Breaks the text into at most `most` lines.
    pub fn set(&mut self, text: &str, style: &Paragraphs, most: usize) {
        self.set_varied(text, style, |_| None, most);
    }

    /// The same, where `own` gives the style of a paragraph that differs, from its first byte.
    pub fn set_varied(
        &mut self,
        text: &str,
        usual: &Paragraphs,
        own: impl Fn(usize) -> Option<Paragraphs>,
        most: usize,
    ) {
        (self.letter_spacing, self.lines) = (usual.letter_spacing, Vec::new());
        let mut start = 0;
        let mut top = Twips::ZERO;
        for whole in text.split_inclusive('\n') {
            let style = own(start);
            let style = style.as_ref().unwrap_or(usual);
            let own = trim_end(whole);
            let bidi = own.contains(is_right_to_left).then(|| ParagraphBidiInfo::new(own, None));
            let thai_words = self.thai_words.as_deref();
            let setter = Setter { text, spans: &self.spans, style, start, thai_words, bidi };
            let ranges = setter.break_lines(start + own.len(), most - self.lines.len());
            for range in ranges {
                let is_last = range.end == start + own.len();
                let line = setter.line(range, top, is_last);
                top += line.height;
                self.lines.push(line);
            }
            start += whole.len();
            if self.lines.len() >= most {
                break;
            }
        }
    }

    pub fn height(&self) -> Twips {
        self.lines.last().map_or(Twips::ZERO, |line| line.top + line.height)
    }
}

impl RichLine {
    /// From its left end to its right. `None` if it is empty.
    pub fn reach(&self) -> Option<Range<Twips>> {
        let start = self.fragments.iter().map(|fragment| fragment.x).min()?;
        let end = self.fragments.iter().map(|fragment| fragment.x + fragment.width).max()?;
        Some(start..end)
    }
}

impl Setter<'_> {
    /// The spans that a range lies in, with its part of each.
    fn parts(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = (usize, Range<usize>)> {
        let first = self.spans.partition_point(|span| span.range.end <= range.start);
        let end = self.spans.partition_point(|span| span.range.start < range.end);
        (first..end).map(move |index| {
            (
                index,
                self.spans[index].range.start.max(range.start)
                    ..self.spans[index].range.end.min(range.end),
            )
        })
    }

    fn measure(&self, range: Range<usize>) -> Twips {
        let width = |(index, part): (usize, Range<usize>)| {
            self.width_in(&self.spans[index].font, &self.text[part])
        };
        self.parts(range).map(width).fold(Twips::ZERO, |sum, width| sum + width)
    }

    fn width_in(&self, font: &Font, text: &str) -> Twips {
        match self.style.letter_spacing {
            Twips::ZERO => font.width(text),
            spacing => font.scale(font.spaced(text, spacing).width),
        }
    }

    /// The width of a hyphen in the style of what comes before a byte. `None` if the face has none.
    fn hyphen(&self, at: usize) -> Option<Twips> {
        let (index, _) = self.parts(at.checked_sub(1)?..at).next()?;
        let font = &self.spans[index].font;
        font.face.has('-').then(|| self.width_in(font, HYPHEN))
    }

    /// What a line needs after a byte, in order to hold the text up to it.
    fn room_for_hyphen(&self, at: usize) -> Twips {
        let needed = |rest: &str| Some(self.hyphen(at)?.min(self.measure(at..at + rest.len())));
        after_soft_hyphen(self.text, at).and_then(needed).unwrap_or_default()
    }

    /// Where the paragraph may be broken, the last first.
    fn stops(&self, end: usize) -> Vec<usize> {
        let text = &self.text[self.start..end];
        let mut offsets: Vec<usize> = linebreaks(text).map(|(offset, _)| offset).collect();
        if let Some(words) = self.thai_words {
            offsets.extend(words.breaks(text));
            offsets.sort_unstable();
            offsets.dedup();
        }
        offsets.into_iter().rev().map(|offset| self.start + offset).collect()
    }

    fn indent(&self, line_start: usize) -> Twips {
        if line_start == self.start { self.style.first_indent } else { self.style.start_indent }
    }

    /// The stretches between a line's tabs, each with where it starts and its width.
    fn cells(&self, range: Range<usize>) -> Vec<(Range<usize>, Twips, Twips)> {
        let mut at = range.start;
        let mut x = self.indent(range.start);
        let mut cells = Vec::new();
        for piece in self.text[range].split('\t') {
            let cell = at..at + piece.len();
            let width = self.measure(at..at + piece.len());
            if !cells.is_empty() {
                let (stop, kind) = self.style.tabs.after(x);
                // A hanging indent is a stop too, as a list's first line needs.
                let hangs = x < self.style.start_indent && self.style.start_indent < stop;
                x = x.max(match kind {
                    _ if hangs => self.style.start_indent,
                    Stop::Start => stop,
                    Stop::Center => stop - width / 2,
                    Stop::End => stop - width,
                    Stop::Decimal => {
                        stop - self.measure(
                            at..at + piece.find(self.style.decimal_mark).unwrap_or(piece.len()),
                        )
                    }
                });
            }
            cells.push((cell, x, width));
            (at, x) = (at + piece.len() + 1, x + width);
        }
        cells
    }

    /// Where a line that held this range would end.
    fn reach(&self, range: Range<usize>) -> Twips {
        self.cells(range).last().map_or(Twips::ZERO, |(_, x, width)| *x + *width)
    }

    /// Where a word too long for a line may be cut.
    fn cuts(&self, word: Range<usize>) -> Vec<usize> {
        let clusters = self.parts(word.clone()).flat_map(|(index, part)| {
            self.spans[index]
                .font
                .clusters(&self.text[part.clone()])
                .into_iter()
                .filter(|(_, width)| *width > 0)
                .map(move |(at, _)| part.start + at)
        });
        clusters.filter(|&at| at > word.start && !is_tied(self.text, at)).collect()
    }

    fn break_lines(&self, end: usize, most: usize) -> Vec<Range<usize>> {
        let room = self.style.width - self.style.end_indent;
        let has_tabs = self.text[self.start..end].contains('\t');
        let mut lines = Vec::new();
        // The line so far is `start..at`, and reaches `x` with its trailing spaces.
        let mut start = self.start;
        let mut at = self.start;
        let mut x = self.indent(self.start);
        let mut stops = self.stops(end);
        while let Some(stop) = stops.pop().filter(|_| lines.len() < most) {
            let word = at..at + trim_end(&self.text[at..stop]).len();
            let reach = if has_tabs && !word.is_empty() {
                self.reach(start..word.end)
            } else {
                x + self.measure(word.clone())
            };
            // A syllable that fills a line goes without its hyphen, and is not cut for it.
            let hyphen = if at > start { self.room_for_hyphen(stop) } else { Twips::ZERO };
            if reach + hyphen > room && !word.is_empty() {
                let cuts = if at == start { self.cuts(word) } else { Vec::new() };
                if at > start || !cuts.is_empty() {
                    if at > start {
                        lines.push(start..start + trim_end(&self.text[start..at]).len());
                        (start, x) = (at, self.indent(at));
                    }
                    stops.push(stop);
                    stops.extend(cuts.into_iter().rev());
                    continue;
                }
            }
            x += self.measure(at..stop);
            at = stop;
        }
        lines.push(start..end);
        lines.truncate(most);
        lines
    }

    /// A cell's runs from left to right, each with whether it reads from right to left.
    fn runs(&self, cell: Range<usize>) -> Vec<(Range<usize>, bool)> {
        let Some(bidi) = self.bidi.as_ref().filter(|_| !cell.is_empty()) else {
            return vec![(cell, false)];
        };
        let (levels, runs) = bidi.visual_runs(cell.start - self.start..cell.end - self.start);
        runs.into_iter()
            .map(|run| (self.start + run.start..self.start + run.end, levels[run.start].is_rtl()))
            .collect()
    }

    fn line(&self, range: Range<usize>, top: Twips, ends_paragraph: bool) -> RichLine {
        let style = self.style;
        let mut cells = self.cells(range.clone());
        let is_mirrored = self.bidi.as_ref().is_some_and(|bidi| bidi.paragraph_level.is_rtl());
        let mut spare = style.width
            - style.end_indent
            - cells.last().map_or(Twips::ZERO, |(_, x, width)| *x + *width);
        let hyphen = || self.hyphen(range.end).filter(|width| *width <= spare);
        let end = LineEnd::at(self.text, range.end, || hyphen().is_some());
        let hyphen = (end == LineEnd::Hyphenated).then(hyphen).flatten().unwrap_or_default();
        spare -= hyphen;
        if let Some((_, _, width)) = cells.last_mut() {
            *width += hyphen;
        }
        let line_end = range.end;
        let shift = match (style.align, is_mirrored) {
            (Align::Center, _) => spare / 2,
            (Align::Right, false) | (Align::Left, true) => spare,
            _ => Twips::ZERO,
        };
        let mut fragments = Vec::new();
        let last_cell = cells.len() - 1;
        for (index, (cell, start, width)) in cells.into_iter().enumerate() {
            let stretches = style.align == Align::Justified
                && !ends_paragraph
                && index == last_cell
                && spare > Twips::ZERO;
            let gaps =
                if stretches { self.text[cell.clone()].matches(' ').count() as i32 } else { 0 };
            let extra = if gaps > 0 { spare / gaps } else { Twips::ZERO };
            let start = start + shift.max(Twips::ZERO);
            let mut x =
                if is_mirrored { style.width - start - width - extra * gaps } else { start };
            for (run, right_to_left) in self.runs(cell) {
                let words = |(span, part): (usize, Range<usize>)| {
                    self.text[part.clone()]
                        .split_inclusive(move |letter| gaps > 0 && letter == ' ')
                        .scan(part.start, move |at, word| {
                            *at += word.len();
                            Some((span, *at - word.len()..*at))
                        })
                };
                let mut pieces: Vec<_> = self.parts(run).flat_map(words).collect();
                if right_to_left {
                    pieces.reverse();
                }
                for (span, range) in pieces {
                    let extra = extra * i32::from(self.text[range.clone()].ends_with(' '));
                    let hyphen = hyphen * i32::from(range.end == line_end);
                    let width = self.measure(range.clone()) + extra + hyphen;
                    let lead = if right_to_left { extra } else { Twips::ZERO };
                    fragments.push(Fragment {
                        span,
                        range,
                        x: x + lead,
                        width: width - lead,
                        right_to_left,
                    });
                    x += width;
                }
            }
        }
        // An empty line is as high as the style that it stands in.
        let fonts = || {
            self.parts(range.start..range.end.max(range.start + 1))
                .map(|(index, _)| &self.spans[index].named)
        };
        let ascent = fonts().map(Font::ascent).max().unwrap_or_default();
        let natural = ascent
            + fonts().map(|font| font.line_height() - font.ascent()).max().unwrap_or_default();
        let height =
            Twips((f64::from(natural.0) * style.line_spacing).round() as i32).max(Twips(1));
        let overflows = spare < -style.width / 100;
        RichLine {
            range,
            top,
            height,
            overflows,
            baseline: top + ascent + (height - natural) / 2,
            end,
            fragments,
        }
    }
}

impl Page {
    /// Draws a line of text that was set with its top left corner at `at`.
    pub fn rich_line(&mut self, origin: Origin, rich: &Rich, text: &str, index: usize, at: Point) {
        let line = &rich.lines[index];
        let mut fragments: Vec<_> = line.fragments.iter().collect();
        // In the order of reading, which is the order in which text is copied.
        fragments.sort_by_key(|fragment| fragment.range.start);
        let first = self.items.len();
        for Fragment { span, range, x, width, right_to_left } in fragments {
            let Span { font, color, underline, strikeout, .. } = &rich.spans[*span];
            let end = if range.end == line.range.end { line.end } else { LineEnd::Apart };
            let text = &*end.printed(&text[range.clone()]);
            // Punctuation alone has no direction of its own to tell the shaper.
            let marked =
                (*right_to_left && !text.contains(is_right_to_left) && !text.trim().is_empty())
                    .then(|| format!("\u{200f}{text}"));
            let pen = Pen { font, color: *color, underline: *underline, strikeout: *strikeout };
            let at = Point { x: at.x + *x, y: at.y + line.baseline };
            self.spaced_text(
                origin,
                pen,
                marked.as_deref().unwrap_or(text),
                at,
                [rich.letter_spacing, *width],
            );
        }
        self.end_line(first, line.end);
    }
}
