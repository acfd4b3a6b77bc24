//! Sets an object's text when it is more than one face's letters on plain lines.

use beryl_model::{Align, Format, Styling, Twips};
use beryl_page::{FaceId, Font, Paragraphs, Span, Tabs, han_family, has_thai};
use beryl_value::Locale;

use crate::text::{Frame, TextBlock};
use crate::typefaces::Typefaces;

impl TextBlock {
    /// Whether [`TextBlock::set`], which is much faster, can set it.
    #[inline]
    pub fn is_simple(&self, font: &Font, format: &Format) -> bool {
        let lengths =
            [format.letter_spacing, format.first_indent, format.start_indent, format.end_indent];
        self.styles.is_empty()
            && lengths == [Twips::ZERO; 4]
            && format.line_spacing == 1.0
            && font.sets_simply(&self.text)
    }

    /// A box of one line shows as many letters as it can, so it needs no dictionary.
    #[inline]
    fn needs_thai_words(&self, font: &Font, format: &Format, frame: Frame) -> bool {
        let has_several_lines = || match frame.can_grow {
            true => format.max_lines != 1,
            false => {
                let line_height = font.line_height();
                frame.bounds.height + frame.tolerance(line_height) >= line_height * 2
            }
        };
        has_thai(&self.text) && has_several_lines()
    }

    /// Gives the height of the object, or the face that the host must supply first.
    pub fn set_styled(
        &mut self,
        typefaces: &Typefaces,
        locale: &Locale<'static>,
        format: &Format,
        frame: Frame,
    ) -> Result<Twips, FaceId> {
        let bounds = frame.bounds;
        self.align = if format.align == Align::Default && frame.is_number {
            Align::Right
        } else {
            format.align
        };
        let layout = |format: &Format| Paragraphs {
            width: frame.width(format),
            align: format.align,
            first_indent: format.first_indent,
            start_indent: format.start_indent,
            end_indent: format.end_indent,
            line_spacing: format.line_spacing,
            letter_spacing: format.letter_spacing,
            tabs: Tabs::parse(&format.tab_stops).unwrap_or_default(),
            decimal_mark: locale.decimal_mark,
        };
        let usual = Paragraphs { align: self.align, ..layout(format) };
        let font = typefaces.font(format)?;
        self.rich.thai_words = match self.needs_thai_words(&font, format, frame) {
            true => typefaces.shipped.thai_words()?,
            false => None,
        };
        let line_height = font.line_height();
        let room = bounds.height + frame.tolerance(line_height);
        let most = match format.max_lines {
            // No line is lower than half of a one-point font's.
            _ if !frame.can_grow => (room.0 / 10).max(1) as usize,
            0 => usize::MAX,
            limit => usize::from(limit),
        };
        loop {
            self.find_spans(typefaces, locale, format)?;
            let own = |start: usize| {
                let (_, style) = self.styles.iter().rfind(|(begins, _)| *begins <= start)?;
                Some(layout(&style.paragraph.as_ref()?.over(format.clone())))
            };
            self.rich.set_varied(&self.text, &usual, own, most);
            let lines = &mut self.rich.lines;
            if !frame.can_grow {
                lines.truncate(lines.partition_point(|line| line.top + line.height <= room).max(1));
            }
            let shown = lines
                .iter()
                .find(|line| line.overflows)
                .map(|line| line.range.start)
                .or(lines.last().map(|line| line.range.end));
            let is_cut = |end: usize, figure: &std::ops::Range<usize>| {
                figure.start < end && end < figure.end && !self.text[end..].starts_with(' ')
            };
            let cut = self.figures.iter().position(|figure| {
                let is_hidden = !figure.range.is_empty() && figure.range.end > shown.unwrap_or(0);
                is_hidden
                    || figure.is_number
                        && lines.iter().any(|line| is_cut(line.range.end, &figure.range))
            });
            match cut {
                Some(index) => self.replace_figure(index),
                None => break,
            }
        }
        let needed = self.rich.height();
        // The space that the design leaves under its last line stays there.
        let spare =
            (bounds.height - line_height * (room.0 / line_height.0).max(1)).max(Twips::ZERO);
        let height = if frame.can_grow && needed > room { needed + spare } else { bounds.height };
        self.align_down(format, height, needed);
        self.needs_clip =
            !frame.can_grow && needed > room || self.rich.lines.iter().any(|line| line.overflows);
        Ok(height)
    }

    /// Sets plain text the quick way, and any other in full.
    #[inline]
    pub fn set_any(
        &mut self,
        font: &Font,
        typefaces: &Typefaces,
        locale: &Locale<'static>,
        format: &Format,
        frame: Frame,
    ) -> Result<Twips, FaceId> {
        match self.is_simple(font, format) && !self.needs_thai_words(font, format, frame) {
            true => Ok(self.set(font, format, frame)),
            false => self.set_styled(typefaces, locale, format, frame),
        }
    }

    fn find_spans(
        &mut self,
        typefaces: &Typefaces,
        locale: &Locale,
        format: &Format,
    ) -> Result<(), FaceId> {
        let plain = Styling::default();
        let length = self.text.len();
        let han = han_family(&self.text, locale.tag);
        let starts = [(0, &plain)]
            .into_iter()
            .chain(self.styles.iter().map(|(start, style)| (length.min(*start), style)));
        let ends = self.styles.iter().map(|(start, _)| length.min(*start)).chain([length]);
        self.rich.spans.clear();
        for ((start, style), end) in starts.zip(ends).filter(|((start, _), end)| start < end) {
            let styled = style.over(format);
            let named = typefaces.font(&styled)?;
            let Format { color, underline, strikeout, .. } = styled;
            for (range, font) in typefaces.shipped.cover(&named, &self.text[start..end], han)? {
                self.rich.spans.push(Span {
                    range: start + range.start..start + range.end,
                    font,
                    named: named.clone(),
                    color,
                    underline,
                    strikeout,
                });
            }
        }
        Ok(())
    }
}
