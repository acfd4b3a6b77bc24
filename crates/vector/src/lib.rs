//! Reads an SVG file, or a page of a PDF, as a drawing.
//!
//! Either becomes an [`Image`] whose bytes are a plain SVG: text is outlines, and there is no script
//! and no reference to anything outside it. A browser shows that as it is. [`tree`] gives its shapes
//! for a PDF, and [`paint`] its pixels.

mod expansion;
mod faces;
mod forms;
mod pdf;
mod svg;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use beryl_page::{FaceId, Fonts, Image, ImageFormat, Orientation, PdfPage, VectorFormat};
pub use expansion::{Excess, expansion_past};
pub use resvg;
pub use svg::{paint, tree};

use crate::faces::Faces;

/// The most that one drawing can have.
pub mod limits {
    /// What one of a PDF's streams may expand to.
    pub const STREAM_BYTES: u64 = 160 << 20;
    /// What they may expand to together.
    pub const EXPANDED_BYTES: u64 = 512 << 20;
    /// Of the instructions that draw a PDF's page.
    pub const PAGE_BYTES: usize = 16 << 20;
    /// Of the plain SVG.
    pub const DRAWN_BYTES: usize = 48 << 20;
    /// Of each bitmap inside it.
    pub const PIXELS: u64 = 50_000_000;
    /// How deep an SVG's elements can be inside one another.
    pub const NESTING: u32 = 100;
}

/// Why a file cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum VectorError {
    #[error("it is not an SVG picture")]
    NotSvg,
    #[error("the SVG is not in UTF-8. Save it again in that encoding")]
    Encoding,
    #[error("the SVG is damaged ({0})")]
    DamagedSvg(String),
    #[error("the SVG has no width or no height")]
    NoSize,
    #[error(
        "the SVG has more than a million elements, or nests them over {} deep",
        limits::NESTING
    )]
    TooIntricate,
    #[error("the PDF is damaged or cut short")]
    DamagedPdf,
    #[error("the PDF is locked. Save a copy that has no password and no restrictions")]
    Locked,
    #[error("the PDF has no page {wanted}; its last is page {last}")]
    NoSuchPage { wanted: u32, last: usize },
    #[error("it has more than {0} MB once it is expanded, which is the limit")]
    TooLarge(u64),
    #[error("a picture in it has more than {} million pixels, which is the limit", limits::PIXELS / 1_000_000)]
    TooManyPixels,
}

/// How a drawing differs from its file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum Caveat {
    #[error("it links to a picture in another file, which is left out")]
    LinkedPicture,
    #[error("a picture inside it cannot be read, and is left out")]
    UnreadPicture,
    #[error("it has HTML inside it, which is left out")]
    Html,
    #[error("it does not carry the font {0}, so another stands in")]
    ReplacedFont(String),
    #[error("no font has its “{0}”")]
    MissingLetter(char),
    #[error("a font inside it cannot be read, so some text may be missing")]
    UnreadFont,
}

#[derive(Clone, Debug)]
pub struct Vector {
    /// Its size is in pixels of 96 to the inch.
    pub image: Arc<Image>,
    /// How many the file has.
    pub pages: u32,
    pub caveats: Vec<Caveat>,
}

/// What a reader makes of a file.
struct Drawn {
    svg: String,
    pixels: [f32; 2],
    source: Option<PdfPage>,
    pages: u32,
}

/// Draws a page, from 1. After an `Err`, supply the face and call again.
// Kept out of its callers, so that the worker loads it only for a report that has a drawing.
#[inline(never)]
pub fn load(
    format: VectorFormat,
    file: &Arc<[u8]>,
    page: u32,
    fonts: &Arc<Fonts>,
) -> Result<Result<Vector, VectorError>, FaceId> {
    let faces = Arc::new(Faces::new(fonts.clone()));
    // A damaged file may find a fault in a library. In a browser that ends the worker.
    let drawn = match format {
        VectorFormat::Svg => catch_unwind(AssertUnwindSafe(|| svg::read(file, &faces)))
            .unwrap_or_else(|_| Err(VectorError::DamagedSvg("it cannot be drawn".to_owned()))),
        VectorFormat::Pdf => catch_unwind(AssertUnwindSafe(|| pdf::read(file, page, &faces)))
            .unwrap_or(Err(VectorError::DamagedPdf)),
    };
    if let Some(face) = faces.lacking().filter(|_| drawn.is_ok()) {
        return Err(face);
    }
    Ok(drawn.and_then(|drawn| drawn.finish(faces.caveats())))
}

impl Drawn {
    fn finish(self, caveats: Vec<Caveat>) -> Result<Vector, VectorError> {
        if self.svg.len() > limits::DRAWN_BYTES {
            return Err(VectorError::TooLarge(limits::DRAWN_BYTES as u64 >> 20));
        }
        // Whoever shows it decides its shape, as for a bitmap.
        let svg = self.svg.replacen("<svg", r#"<svg preserveAspectRatio="none""#, 1);
        let [width, height] = self.pixels.map(|side| side.round().max(1.0) as u32);
        let image = Image {
            bytes: svg.into_bytes().into(),
            format: ImageFormat::Svg,
            width,
            height,
            orientation: Orientation::NoTransforms,
            source: self.source,
        };
        Ok(Vector { image: Arc::new(image), pages: self.pages, caveats })
    }
}
