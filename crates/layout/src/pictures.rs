//! The report's pictures, font files and map shapes, decoded once however often the report is laid
//! out again.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use beryl_model::{Format, OwnFont, Picture, Rect, Report};
use beryl_page::{Face, FontFileError, Image, Mark, Origin, Page, PictureError};

use crate::Artwork;

/// Why a picture or a font that a report holds cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum AssetError {
    #[error("The font “{name}” cannot be used: {cause}.")]
    Font { name: String, cause: FontFileError },
    #[error("The report has no picture “{0}”.")]
    MissingPicture(String),
    #[error("“{name}” cannot be shown: {cause}.")]
    Picture { name: String, cause: PictureError },
    #[error("The report has no picture “{0}”. Add it under Pictures in the report's properties.")]
    MissingRecordPicture(String),
    #[error("A record's picture is damaged.")]
    DamagedRecordPicture,
}

pub(crate) type Decoded = Result<Arc<Image>, AssetError>;

#[derive(Default)]
pub struct Pictures {
    /// The host supplies what they lack before pages are made.
    pub atlases: beryl_graphics::Atlases,
    images: BTreeMap<String, (Picture, Decoded)>,
    artworks: Vec<Arc<Artwork>>,
    faces: Vec<(Picture, Arc<Face>)>,
}

impl Pictures {
    pub(crate) fn forget_others(&mut self, report: &Report) {
        let reports = report.with_subreports();
        self.images.retain(|name, (known, _)| {
            reports.iter().any(|report| report.pictures.get(name) == Some(known))
        });
        self.artworks.retain(|artwork| {
            reports.iter().any(|report| report.pictures.values().any(|file| *file == artwork.file))
        });
        self.faces.retain(|(known, _)| report.fonts.iter().any(|font| font.file == *known));
    }

    /// It is shared with whatever else shows that page of that file.
    pub fn artwork(&mut self, file: &Picture, page: u32) -> Arc<Artwork> {
        if let Some(known) = self.artworks.iter().find(|it| it.page == page && it.file == *file) {
            return known.clone();
        }
        let artwork = Arc::new(Artwork::new(file.clone(), page));
        self.artworks.push(artwork.clone());
        artwork
    }

    pub(crate) fn face(&mut self, font: &OwnFont) -> Result<Arc<Face>, AssetError> {
        if let Some((_, face)) = self.faces.iter().find(|(file, _)| *file == font.file) {
            return Ok(face.clone());
        }
        let face = Face::own(font.file.0.clone())
            .map_err(|cause| AssetError::Font { name: font.name.clone(), cause })?;
        let face = Arc::new(face);
        self.faces.push((font.file.clone(), face.clone()));
        Ok(face)
    }

    pub(crate) fn get(&mut self, report: &Report, name: &str) -> Decoded {
        let picture =
            report.pictures.get(name).ok_or_else(|| AssetError::MissingPicture(name.to_owned()))?;
        let decode = || {
            Image::load(picture.0.clone())
                .map_err(|cause| AssetError::Picture { name: name.to_owned(), cause })
        };
        // A subreport may have another picture under the same name.
        self.images.retain(|other, (known, _)| other != name || known == picture);
        self.images
            .entry(name.to_owned())
            .or_insert_with(|| (picture.clone(), decode().map(Arc::new)))
            .1
            .clone()
    }
}

/// The pictures that records ask for by location, decoded as they are met.
#[derive(Default)]
pub(crate) struct Gallery(Mutex<(HashMap<String, Found>, usize)>);

type Found = Result<Arc<Artwork>, AssetError>;

impl Gallery {
    /// The bytes of locations and files that are kept before it starts afresh.
    const ROOM: usize = 64 << 20;

    pub fn find(&self, report: &Report, location: &str) -> Found {
        let (known, bytes) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known.get(location) {
            return found.clone();
        }
        let found = Gallery::look_up(report, location.trim());
        *bytes += location.len() + found.as_ref().map_or(0, |artwork| artwork.file.0.len());
        if *bytes > Gallery::ROOM {
            (*known, *bytes) = Default::default();
        }
        known.entry(location.to_owned()).or_insert(found).clone()
    }

    fn look_up(report: &Report, location: &str) -> Found {
        let picture = match location
            .strip_prefix("data:")
            .and_then(|rest| rest.split_once(";base64,"))
        {
            Some((_, encoded)) => Picture::try_from(encoded.to_owned())
                .map_err(|_| AssetError::DamagedRecordPicture)?,
            None => {
                let name: String = location
                    .rsplit(['/', '\\'])
                    .next()
                    .unwrap_or(location)
                    .chars()
                    .take(255)
                    .collect();
                let named =
                    report.pictures.iter().find(|(other, _)| beryl_model::same_name(other, &name));
                named.ok_or(AssetError::MissingRecordPicture(name))?.1.clone()
            }
        };
        Ok(Arc::new(Artwork::new(picture, 1)))
    }
}

/// Draws the part of a picture that its format keeps, scaled to its object.
pub(crate) fn draw_picture(
    page: &mut Page,
    origin: Origin,
    image: &Arc<Image>,
    bounds: Rect,
    format: &Format,
) {
    let (whole, shown) = format.place_picture((image.width, image.height), bounds);
    if whole == shown {
        return page.push(origin, Mark::Image(whole, image.clone()));
    }
    for mark in [Mark::Clip(shown), Mark::Image(whole, image.clone()), Mark::EndClip] {
        page.push(origin, mark);
    }
}
