//! PNG, JPEG, BMP, GIF and TIFF pictures: their size, and their pixels within limits.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::io::Cursor;
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageError, ImageReader};

pub use image::metadata::Orientation;

const MAX_PIXELS: u64 = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    Png,
    Jpeg,
    Bmp,
    Gif,
    /// Only ever of Beryl's own writing, from a [`VectorFormat`]. It needs no font or other file.
    Svg,
}

/// The kinds of file that stay drawings. [`Image::load`] does not read them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VectorFormat {
    Svg,
    Pdf,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PictureError {
    #[error("it is not a PNG, JPEG, BMP, GIF, TIFF, SVG or PDF picture")]
    Foreign,
    #[error("the picture is too large; the limit is {} million pixels", MAX_PIXELS / 1_000_000)]
    TooLarge,
    #[error("the picture is damaged ({0})")]
    Damaged(String),
}

/// A picture file that is known to decode. Two are equal when their bytes are.
#[derive(Clone)]
pub struct Image {
    pub bytes: Arc<[u8]>,
    pub format: ImageFormat,
    /// In pixels as they are stored, before `orientation` turns them.
    pub width: u32,
    pub height: u32,
    /// How a camera says that the picture is to be turned.
    pub orientation: Orientation,
    /// The page that it shows, if it was drawn from a PDF.
    pub source: Option<PdfPage>,
}

#[derive(Clone)]
pub struct PdfPage {
    pub file: Arc<[u8]>,
    /// From 0.
    pub index: usize,
}

/// Rows from the top, eight bits a sample.
pub struct Pixels {
    pub rgb: Vec<u8>,
    /// `None` when every pixel is opaque.
    pub alpha: Option<Vec<u8>>,
}

impl From<ImageError> for PictureError {
    fn from(error: ImageError) -> PictureError {
        match error {
            ImageError::Limits(_) => PictureError::TooLarge,
            error => PictureError::Damaged(error.to_string().trim_end().to_owned()),
        }
    }
}

impl ImageFormat {
    pub fn media_type(self) -> &'static str {
        ["image/png", "image/jpeg", "image/bmp", "image/gif", "image/svg+xml"][self as usize]
    }
}

impl VectorFormat {
    /// By how the file begins.
    pub fn of(bytes: &[u8]) -> Option<VectorFormat> {
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
        match text {
            [b'%', b'P', b'D', b'F', b'-', ..] => Some(VectorFormat::Pdf),
            [b'<', ..] => Some(VectorFormat::Svg),
            _ => None,
        }
    }
}

fn decoder(bytes: &[u8]) -> Result<(ImageFormat, impl ImageDecoder), PictureError> {
    let (format, theirs) = match bytes {
        [0x89, b'P', b'N', b'G', ..] => (ImageFormat::Png, image::ImageFormat::Png),
        [0xff, 0xd8, 0xff, ..] => (ImageFormat::Jpeg, image::ImageFormat::Jpeg),
        [b'B', b'M', ..] => (ImageFormat::Bmp, image::ImageFormat::Bmp),
        [b'G', b'I', b'F', b'8', ..] => (ImageFormat::Gif, image::ImageFormat::Gif),
        _ => return Err(PictureError::Foreign),
    };
    let decoder = ImageReader::with_format(Cursor::new(bytes), theirs).into_decoder()?;
    let (width, height) = decoder.dimensions();
    match u64::from(width) * u64::from(height) {
        0 => Err(PictureError::Damaged("it has no pixels".to_owned())),
        1..=MAX_PIXELS => Ok((format, decoder)),
        _ => Err(PictureError::TooLarge),
    }
}

fn is_tiff(bytes: &[u8]) -> bool {
    bytes.starts_with(b"II*\0") || bytes.starts_with(b"MM\0*")
}

/// Neither browsers nor PDF can show a TIFF. This gives its first page.
fn tiff_as_png(bytes: &[u8]) -> Result<Vec<u8>, PictureError> {
    let mut decoder = image::codecs::tiff::TiffDecoder::new(Cursor::new(bytes))?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(PictureError::TooLarge);
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder)?;
    let mut png = Vec::new();
    image.apply_orientation(orientation);
    image.into_rgba8().write_with_encoder(image::codecs::png::PngEncoder::new(&mut png))?;
    Ok(png)
}

/// The width and height in pixels, as the picture is shown, from its header alone.
pub fn picture_size(bytes: &[u8]) -> Result<(u32, u32), PictureError> {
    let (_, mut decoder) = decoder(bytes)?;
    Ok(upright(decoder.dimensions(), decoder.orientation().unwrap_or(Orientation::NoTransforms)))
}

fn upright((width, height): (u32, u32), orientation: Orientation) -> (u32, u32) {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let on_its_side = matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH);
    if on_its_side { (height, width) } else { (width, height) }
}

impl Image {
    /// Decodes the picture once, to find any damage now. Keep the result.
    pub fn load(bytes: Arc<[u8]>) -> Result<Image, PictureError> {
        let bytes = if is_tiff(&bytes) { tiff_as_png(&bytes)?.into() } else { bytes };
        let (format, mut decoder) = decoder(&bytes)?;
        let (width, height) = decoder.dimensions();
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        DynamicImage::from_decoder(decoder)?;
        // The decoder paints the missing part of a JPEG grey and says nothing.
        let scan = jpeg_segments(&bytes).last().map_or(&[][..], |(_, rest)| rest);
        if format == ImageFormat::Jpeg && !scan.windows(2).any(|pair| pair == [0xff, 0xd9]) {
            return Err(PictureError::Damaged("it is cut short".to_owned()));
        }
        Ok(Image { bytes, format, width, height, orientation, source: None })
    }

    /// The width and height in pixels, once it is the right way up.
    pub fn upright_size(&self) -> (u32, u32) {
        upright((self.width, self.height), self.orientation)
    }

    /// A GIF gives its first frame.
    pub fn pixels(&self) -> Result<Pixels, PictureError> {
        let image = DynamicImage::from_decoder(decoder(&self.bytes)?.1)?;
        if !image.color().has_alpha() {
            return Ok(Pixels { rgb: image.into_rgb8().into_raw(), alpha: None });
        }
        let image = image.into_rgba8();
        let alpha: Vec<u8> = image.pixels().map(|pixel| pixel[3]).collect();
        let rgb = image.pixels().flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();
        Ok(Pixels { rgb, alpha: alpha.iter().any(|alpha| *alpha < 255).then_some(alpha) })
    }

    /// For an eight-bit baseline or progressive JPEG, its channels: 1 for grey, 3 for colour, 4 for
    /// print.
    pub fn jpeg_channels(&self) -> Option<u8> {
        match jpeg_segments(&self.bytes).find(|(marker, _)| (0xc0..=0xc2).contains(marker))? {
            (_, [_, _, 8, _, _, _, _, channels, ..]) => Some(*channels),
            _ => None,
        }
    }
}

/// Each marker of a JPEG up to its first scan, with all the bytes after it.
fn jpeg_segments(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = bytes.strip_prefix(b"\xff\xd8");
    std::iter::from_fn(move || {
        let bytes = rest.take()?;
        let (marker, body) = bytes[bytes.iter().position(|byte| *byte != 0xff)?..].split_first()?;
        rest = body
            .get(usize::from(u16::from_be_bytes(*body.first_chunk()?))..)
            .filter(|_| *marker != 0xda);
        Some((*marker, body))
    })
}

impl PartialEq for Image {
    fn eq(&self, other: &Image) -> bool {
        Arc::ptr_eq(&self.bytes, &other.bytes) || self.bytes == other.bytes
    }
}

impl Eq for Image {}

/// By a slice from the middle, as a logo is looked up on every page.
impl Hash for Image {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let middle = &self.bytes[self.bytes.len() / 2..];
        (self.bytes.len(), &middle[..middle.len().min(256)]).hash(state);
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} of {} × {}", self.format, self.width, self.height)
    }
}
