//! A page of a PDF, through hayro, as a plain SVG. Its comments, links and scripts are not read.

use std::sync::Arc;

use beryl_page::PdfPage;
use hayro_svg::hayro_interpret::font::{FontData, FontQuery};
use hayro_svg::hayro_interpret::{InterpreterSettings, InterpreterWarning, RenderContent};
use hayro_svg::hayro_syntax::object::Object;
use hayro_svg::hayro_syntax::{LoadPdfError, Pdf};
use hayro_svg::{RenderCache, SvgRenderSettings};
use memchr::memmem;

use crate::faces::{FaceFile, Faces, style_of};
use crate::{Caveat, Drawn, Excess, VectorError, expansion_past, limits};

const PIXELS_A_POINT: f32 = 96.0 / 72.0;
/// How far from the end of a file its end marker can be.
const TAIL_BYTES: usize = 2048;

#[inline(never)]
pub(crate) fn read(
    file: &Arc<[u8]>,
    wanted: u32,
    faces: &Arc<Faces>,
) -> Result<Drawn, VectorError> {
    let pdf = open(file)?;
    let last = pdf.pages().len();
    let index = (wanted as usize).wrapping_sub(1);
    let page = pdf.pages().get(index).ok_or(VectorError::NoSuchPage { wanted, last })?;
    match page.page_stream() {
        Some(_) if !crate::forms::is_within_limit(page) => {
            return Err(VectorError::TooLarge(limits::PAGE_BYTES as u64 >> 20));
        }
        None if page.raw().contains_key("Contents") => return Err(VectorError::DamagedPdf),
        _ => {}
    }
    let (width, height) = page.render_dimensions();
    let cache = RenderCache::new();
    Ok(Drawn {
        svg: hayro_svg::convert(page, &cache, &settings(faces), &SvgRenderSettings::default()),
        pixels: [width, height].map(|points| points * PIXELS_A_POINT),
        source: Some(PdfPage { file: file.clone(), index }),
        pages: last as u32,
    })
}

fn open(file: &[u8]) -> Result<Pdf, VectorError> {
    // The library would draw what is left of it, and say nothing.
    if memmem::find(&file[file.len().saturating_sub(TAIL_BYTES)..], b"%%EOF").is_none() {
        return Err(VectorError::DamagedPdf);
    }
    // Even one that opens with no password hides how far its streams expand.
    if memmem::find(file, b"/Encrypt").is_some() {
        return Err(VectorError::Locked);
    }
    match expansion_past(file, limits::STREAM_BYTES, limits::EXPANDED_BYTES) {
        Some(Excess::InOneStream) => return Err(VectorError::TooLarge(limits::STREAM_BYTES >> 20)),
        Some(Excess::InAll) => return Err(VectorError::TooLarge(limits::EXPANDED_BYTES >> 20)),
        None => {}
    }
    let pdf = Pdf::new(file.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => VectorError::Locked,
        LoadPdfError::Invalid => VectorError::DamagedPdf,
    })?;
    if pdf.pages().is_empty() {
        return Err(VectorError::DamagedPdf);
    }
    if pdf.objects().into_iter().any(|object| pixels_in(&object) > limits::PIXELS) {
        return Err(VectorError::TooManyPixels);
    }
    Ok(pdf)
}

fn pixels_in(object: &Object) -> u64 {
    let Object::Stream(stream) = object else { return 0 };
    let side = |key: &str| u64::from(stream.dict().get::<u32>(key).unwrap_or(0));
    side("Width") * side("Height")
}

fn settings(faces: &Arc<Faces>) -> InterpreterSettings {
    let lender = faces.clone();
    let listener = faces.clone();
    InterpreterSettings {
        font_resolver: Arc::new(move |query| Some((stand_in(&lender, query)?, 0))),
        warning_sink: Arc::new(move |warning| match warning {
            InterpreterWarning::UnsupportedFont => listener.note(Caveat::UnreadFont),
            InterpreterWarning::ImageDecodeFailure => listener.note(Caveat::UnreadPicture),
            _ => {}
        }),
        render_content: RenderContent::PAGE,
        ..InterpreterSettings::default()
    }
}

/// For a font that the PDF only names.
fn stand_in(faces: &Faces, query: &FontQuery) -> Option<FontData> {
    let standard = match query {
        FontQuery::Standard(standard) => standard.postscript_name(),
        FontQuery::Fallback(font) => {
            font.post_script_name.iter().for_each(|name| faces.note_font(name));
            font.pick_standard_font().postscript_name()
        }
    };
    let name = match standard.split('-').next() {
        Some("Helvetica") => "Arial",
        Some("Times") => "Times New Roman",
        Some("Courier") => "Courier New",
        _ => {
            faces.note(Caveat::ReplacedFont(standard.to_owned()));
            "Arial"
        }
    };
    let is_italic = standard.ends_with("Italic") || standard.ends_with("Oblique");
    let face = faces.nearest(name, style_of(standard.contains("Bold"), is_italic))?;
    Some(Arc::new(FaceFile(face)))
}
