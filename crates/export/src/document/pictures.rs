//! Pictures as every reader shows them: PNG or JPEG, upright, and already cropped.

use std::collections::HashMap;
use std::io;
use std::rc::Rc;
use std::sync::Arc;

use beryl_layout::Body;
use beryl_model::{Rect, Twips};
use beryl_page::{Drawing, Image, ImageFormat, Orientation};

use super::tiles::Tile;

pub(crate) struct Picture {
    number: usize,
    pub bytes: Arc<[u8]>,
    pub is_jpeg: bool,
}

impl Picture {
    pub fn extension(&self) -> &'static str {
        if self.is_jpeg { "jpeg" } else { "png" }
    }

    pub fn file_name(&self) -> String {
        format!("picture{}.{}", self.number, self.extension())
    }
}

/// The left, top, width and height that show, in ten thousandths of the picture.
type Crop = [i64; 4];
const WHOLE: i64 = 10_000;

#[derive(Default)]
pub(super) struct Pictures {
    known: HashMap<(Arc<Image>, Crop), Rc<Picture>>,
    pub all: Vec<Rc<Picture>>,
}

impl Pictures {
    /// With its width and height. `None` for text.
    pub fn of(&mut self, tile: &Tile) -> io::Result<Option<(Rc<Picture>, [Twips; 2])>> {
        if let Body::Drawing(Drawing { page, .. }) = tile.shown.body {
            let bytes = crate::png::drawing(page)?.into();
            let picture = Rc::new(Picture { number: self.all.len() + 1, bytes, is_jpeg: false });
            self.all.push(picture.clone());
            return Ok(Some((picture, [page.width, page.height])));
        }
        let Body::Picture(image) = tile.shown.body else { return Ok(None) };
        let (whole, shown): (Rect, Rect) =
            tile.shown.format.place_picture((image.width, image.height), tile.shown.bounds);
        let part = |length: Twips, of: Twips| i64::from(length.0) * WHOLE / i64::from(of.0.max(1));
        let left = part(shown.left - whole.left, whole.width);
        let top = part(shown.top - whole.top, whole.height);
        let key = (
            image.clone(),
            [left, top, part(shown.width, whole.width), part(shown.height, whole.height)],
        );
        if !self.known.contains_key(&key) {
            let picture =
                Rc::new(prepare(image, key.1, self.all.len() + 1).map_err(io::Error::other)?);
            self.all.push(picture.clone());
            self.known.insert(key.clone(), picture);
        }
        Ok(self.known.get(&key).map(|picture| (picture.clone(), [shown.width, shown.height])))
    }
}

fn prepare(image: &Image, crop: Crop, number: usize) -> image::ImageResult<Picture> {
    if image.format == ImageFormat::Svg {
        let bitmap = Image::load(crate::png::of_vector(image)?.into()).map_err(io::Error::other)?;
        return prepare(&bitmap, crop, number);
    }
    let is_jpeg = image.format == ImageFormat::Jpeg;
    if crop == [0, 0, WHOLE, WHOLE]
        && image.orientation == Orientation::NoTransforms
        && (is_jpeg || image.format == ImageFormat::Png)
    {
        return Ok(Picture { number, bytes: image.bytes.clone(), is_jpeg });
    }
    let mut pixels = image::load_from_memory(&image.bytes)?;
    let mut png = Vec::new();
    pixels.apply_orientation(image.orientation);
    let sides = [pixels.width(), pixels.height()];
    let [left, top, width, height] =
        [0, 1, 2, 3].map(|at| (crop[at] * i64::from(sides[at % 2]) / WHOLE) as u32);
    let kept = image::imageops::crop_imm(
        &pixels.into_rgba8(),
        left.min(sides[0] - 1),
        top.min(sides[1] - 1),
        width.max(1),
        height.max(1),
    )
    .to_image();
    kept.write_with_encoder(image::codecs::png::PngEncoder::new(&mut png))?;
    Ok(Picture { number, bytes: png.into(), is_jpeg: false })
}
