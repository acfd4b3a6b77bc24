//! Windows metafiles, WMF and EMF, played into the display list.
//!
//! Shapes, text and bitmaps are drawn. Clipping, gradients, patterns, raster operations and EMF+
//! records are not.

mod canvas;
mod emf;
mod reader;
mod shapes;
mod wmf;

use beryl_model::Twips;
use beryl_page::{Drawing, FaceId, Fonts};

const PLACEABLE: &[u8] = b"\xd7\xcd\xc6\x9a";

fn is_emf(bytes: &[u8]) -> bool {
    bytes.starts_with(&[1, 0, 0, 0]) && bytes.get(40..44) == Some(b" EMF")
}

pub fn is_metafile(bytes: &[u8]) -> bool {
    is_emf(bytes) || bytes.starts_with(PLACEABLE) || matches!(bytes, [1 | 2, 0, 9, 0, 0, 1 | 3, ..])
}

/// A metafile's own size, at 96 pixels to the inch. `None` if it is cut short, or its records are
/// out of step.
pub fn size(bytes: &[u8]) -> Option<(u32, u32)> {
    let [width, height] = if is_emf(bytes) { emf::size(bytes) } else { wmf::size(bytes) }?;
    Some((width.abs().round() as u32, height.abs().round() as u32))
}

/// Stretched over a box. Fails with the face that the host must supply first. What is damaged is
/// not drawn.
pub fn draw(bytes: &[u8], width: Twips, height: Twips, fonts: &Fonts) -> Result<Drawing, FaceId> {
    let mut canvas = canvas::Canvas::new(width, height, fonts);
    if is_emf(bytes) {
        emf::play(bytes, &mut canvas)
    } else {
        wmf::play(bytes, &mut canvas)
    }
    canvas.finish()
}
