//! Fits a cell's text to its box, in a smaller font where that is asked for or saves a figure.

use beryl_model::{Format, Twips, VerticalAlign};
use beryl_page::{FaceId, Font};
use beryl_value::Locale;

use crate::cell::Cell;
use crate::text::{Frame, TextBlock};
use crate::typefaces::Typefaces;

/// Sizes are tried in steps of a twentieth, down to half.
const SMALLEST_TWENTIETHS: u8 = 10;

/// A cell's text at a smaller size, ready to be set.
struct Scaled {
    format: Format,
    font: Font,
    block: TextBlock,
    symbol: String,
}

impl Cell {
    /// Fits the text that has been written to its box, and finds its height.
    #[inline]
    pub fn set_text(
        &mut self,
        typefaces: &Typefaces,
        locale: &Locale<'static>,
        is_number: bool,
        is_crystals: bool,
    ) -> Result<(), FaceId> {
        let bounds = self.text_bounds(self.design);
        let is_turned = self.quarter_turns() > 0;
        let Some(font) = self.font.as_ref().filter(|_| !self.block.text.is_empty()) else {
            return Ok(());
        };
        let block = &mut self.block;
        let format = &self.format;
        let frame =
            Frame { bounds, is_number, can_grow: format.can_grow && !is_turned, is_crystals };
        if is_crystals {
            block.let_times_go();
        }
        if format.shrink_to_fit && !frame.can_grow {
            return self.shrink(typefaces, locale, frame);
        }
        block.share_line(&mut self.fixed_symbol, font, format, bounds);
        let mut height = block.set_any(font, typefaces, locale, format, frame)?;
        if is_crystals && block.overflowed {
            height = self.save_figures(typefaces, locale, frame)?.unwrap_or(height);
        }
        self.height = if is_turned { self.design.height } else { height };
        Ok(())
    }

    fn scaled(
        &self,
        block: &TextBlock,
        twentieths: u8,
        typefaces: &Typefaces,
        frame: Frame,
    ) -> Result<Scaled, FaceId> {
        let scale = f64::from(twentieths) / 20.0;
        let format = Format { size: self.format.size * scale, ..self.format.clone() };
        let font = typefaces.font(&format)?;
        let mut block = block.clone();
        let sizes = block.styles.iter_mut().filter_map(|(_, style)| style.size.as_mut());
        sizes.for_each(|size| *size *= scale);
        let mut symbol = self.fixed_symbol.clone();
        block.share_line(&mut symbol, &font, &format, frame.bounds);
        Ok(Scaled { format, font, block, symbol })
    }

    fn take(&mut self, scaled: Scaled) {
        self.font = Some(scaled.font);
        self.is_shrunk = true;
        self.block = scaled.block;
        self.fixed_symbol = scaled.symbol;
    }

    /// Sets the text at the largest size at which all of it shows.
    #[cold]
    fn shrink(
        &mut self,
        typefaces: &Typefaces,
        locale: &Locale<'static>,
        frame: Frame,
    ) -> Result<(), FaceId> {
        for twentieths in (SMALLEST_TWENTIETHS..=20).rev() {
            let mut scaled = self.scaled(&self.block, twentieths, typefaces, frame)?;
            scaled.format.max_lines = 0;
            let mut trial = scaled.block.clone();
            let growing = Frame { can_grow: true, ..frame };
            let height = trial.set_any(&scaled.font, typefaces, locale, &scaled.format, growing)?;
            let fits = height <= frame.bounds.height && !trial.needs_clip && !trial.overflowed;
            if fits || twentieths == SMALLEST_TWENTIETHS {
                scaled.block.set_any(&scaled.font, typefaces, locale, &scaled.format, frame)?;
                self.take(scaled);
                break;
            }
        }
        Ok(())
    }

    /// Crystal clips a figure that is too long, and its PDF sets all text a tenth smaller, so its
    /// authors saw figures that do not fit. This sets the text at the largest size at which each
    /// is whole, and gives the object's height. `None` if no size will do.
    #[cold]
    fn save_figures(
        &mut self,
        typefaces: &Typefaces,
        locale: &Locale<'static>,
        frame: Frame,
    ) -> Result<Option<Twips>, FaceId> {
        let Some(written) = self.block.before_overflow.take() else { return Ok(None) };
        let ascent = self.font.as_ref().map_or(Twips::ZERO, Font::ascent);
        for twentieths in (SMALLEST_TWENTIETHS..20).rev() {
            let mut scaled = self.scaled(&written, twentieths, typefaces, frame)?;
            let Scaled { format, font, block, .. } = &mut scaled;
            let height = block.set_any(font, typefaces, locale, format, frame)?;
            if block.overflowed {
                continue;
            }
            // It stays on the baseline of its neighbours.
            if format.vertical_align == VerticalAlign::Top && block.line_count() == 1 {
                block.drop += ascent - font.ascent();
            }
            self.take(scaled);
            return Ok(Some(height));
        }
        Ok(None)
    }
}
