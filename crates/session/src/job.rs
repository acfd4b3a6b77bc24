//! Work that a call has begun, and that takes many steps.

use std::sync::Arc;

use beryl_data::Reader;
use beryl_engine::{Engine, values};
use beryl_layout::Artwork;
use beryl_protocol::{FieldValues, Listing, PictureView, Reply};

use crate::bursting::{Planning, Zipping};
use crate::comparing::Comparing;
use crate::export::Export;
use crate::preview::Preview;
use crate::run::{Resources, Stall};
use crate::seeking::Seeking;
use crate::sketch::Sketching;
use crate::trial::Trying;

pub(crate) enum Job {
    Export(Box<Export>),
    Naming(Box<Planning>),
    Zip(Box<Zipping>),
    /// With the warnings that were known before it ran.
    Render(Box<Export>, Vec<String>),
    Compare(Box<Comparing>),
    Trial(Box<Trying>),
    Sketch(Box<Sketching>),
    Picture(Arc<Artwork>),
    Seek(Seeking),
    Inspect(Box<Reader>),
    Values {
        engine: Box<Engine>,
        search: String,
        count: u32,
        is_counted: bool,
    },
}

impl Job {
    /// Gives the reply once the job is done. `send` takes each part of a file.
    pub fn step(
        &mut self,
        preview: &mut Preview,
        resources: &mut Resources,
        send: &mut dyn FnMut(Vec<u8>),
    ) -> Result<Option<Reply>, Stall> {
        match self {
            Job::Values { engine, search, count, is_counted } => {
                let Some(results) = engine.step() else { return Ok(None) };
                let (values, total) = values::found(&results, search, *count, *is_counted)
                    .map_err(|error| Stall::Failed(error.into()))?;
                Ok(Some(Reply::Listing(Listing::Found(FieldValues { values, total }))))
            }
            Job::Compare(comparing) => Ok(comparing.step(resources, send)?.map(Reply::Compared)),
            Job::Naming(planning) => Ok(planning.step_to_names()?.map(Reply::Named)),
            Job::Zip(zipping) => Ok(zipping.step(resources, send)?.map(Reply::Exported)),
            Job::Trial(trying) => Ok(trying.step().map(Reply::Trial)),
            Job::Sketch(sketching) => Ok(sketching.step(resources)?.map(Reply::Sketch)),
            Job::Picture(artwork) => {
                let decoded = artwork.decode(&resources.shelf.fonts);
                let decoded = decoded.map_err(|face| resources.stall(face))?.as_ref();
                let picture = decoded.map_err(|cause| Stall::Failed(cause.clone().into()))?;
                Ok(Some(Reply::Picture(PictureView {
                    address: beryl_export::data_address(&picture.image),
                    pixels: picture.image.upright_size(),
                    pages: picture.pages,
                })))
            }
            Job::Seek(seeking) => preview.seek(seeking, resources),
            Job::Inspect(reader) => Ok(crate::inspect::step(reader)),
            Job::Render(export, warnings) => {
                export.step(resources)?.into_iter().for_each(send);
                Ok(export.finished().map(|mut exported| {
                    exported.warnings.splice(..0, std::mem::take(warnings));
                    Reply::Rendered(Ok(exported))
                }))
            }
            Job::Export(export) => {
                export.step(resources)?.into_iter().for_each(send);
                Ok(export.finished().map(Reply::Exported))
            }
        }
    }
}
