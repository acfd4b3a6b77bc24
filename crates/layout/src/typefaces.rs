//! The fonts that a report can print in: its own files first, then those that Beryl ships.

use std::sync::Arc;

use beryl_model::{Format, OwnFont};
use beryl_page::{Face, FaceId, Family, Font, Fonts};

pub(crate) struct Typefaces {
    pub shipped: Arc<Fonts>,
    /// The report's files that can be used, and the face in each.
    pub own: (Vec<OwnFont>, Vec<Arc<Face>>),
}

impl Typefaces {
    /// Fails with the face that the host must supply first.
    pub fn font(&self, format: &Format) -> Result<Font, FaceId> {
        match OwnFont::find(&self.own.0, &format.font, format.style) {
            Some((index, _)) => Ok(Font::new(self.own.1[index].clone(), format.size)),
            None => self.shipped.font(&format.font, format.style, format.size),
        }
    }

    /// The warning to give when a font is replaced by one of other widths.
    pub fn warning(&self, name: &str) -> Option<String> {
        Family::warning(name).filter(|_| OwnFont::find(&self.own.0, name, Default::default()).is_none())
    }
}
