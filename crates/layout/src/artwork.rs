//! A picture file that is decoded when it is first needed, since a drawing may wait for fonts.

use std::sync::{Arc, OnceLock};

use beryl_model::Picture;
use beryl_page::{FaceId, Fonts, Image, PictureError, VectorFormat};
use beryl_vector::{Caveat, Vector, VectorError};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArtworkError {
    #[error(transparent)]
    Bitmap(#[from] PictureError),
    #[error(transparent)]
    Vector(#[from] VectorError),
}

/// A bitmap, an SVG file or a page of a PDF.
pub struct Artwork {
    pub(crate) file: Picture,
    /// From 1.
    pub(crate) page: u32,
    decoded: OnceLock<Result<Vector, ArtworkError>>,
}

impl Artwork {
    pub fn new(file: Picture, page: u32) -> Artwork {
        Artwork { file, page, decoded: OnceLock::new() }
    }

    /// After an `Err`, supply the face and call again.
    pub fn decode(&self, fonts: &Arc<Fonts>) -> Result<&Result<Vector, ArtworkError>, FaceId> {
        if let Some(decoded) = self.decoded.get() {
            return Ok(decoded);
        }
        let bytes = &self.file.0;
        let decoded = match VectorFormat::of(bytes) {
            Some(format) => {
                beryl_vector::load(format, bytes, self.page, fonts)?.map_err(Into::into)
            }
            None => Image::load(bytes.clone())
                .map(|image| Vector { image: Arc::new(image), pages: 1, caveats: Vec::new() })
                .map_err(Into::into),
        };
        Ok(self.decoded.get_or_init(|| decoded))
    }

    /// Its image, if it has one, and what the user should be told of it, in a sentence that
    /// begins with `name`.
    pub(crate) fn shown(
        &self,
        name: &str,
        fonts: &Arc<Fonts>,
    ) -> Result<(Option<Arc<Image>>, Option<String>), FaceId> {
        Ok(match self.decode(fonts)? {
            Ok(Vector { image, caveats, .. }) => (Some(image.clone()), differences(name, caveats)),
            Err(cause) => (None, Some(format!("{name} cannot be shown: {cause}."))),
        })
    }
}

fn differences(name: &str, caveats: &[Caveat]) -> Option<String> {
    const MOST_TOLD: usize = 5;
    let told: Vec<_> = caveats.iter().take(MOST_TOLD).map(Caveat::to_string).collect();
    (!told.is_empty()).then(|| format!("{name} may not look as it should: {}.", told.join("; ")))
}
