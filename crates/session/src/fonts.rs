//! The faces that the host has supplied, and those that it is yet to fetch.

use std::collections::BTreeMap;
use std::sync::Arc;

use beryl_page::{FaceId, Family, Fonts};

use crate::error::{CallError, Outcome};

#[derive(Default)]
pub(crate) struct Shelf {
    pub fonts: Arc<Fonts>,
    requests: BTreeMap<FaceId, Request>,
}

enum Request {
    Wanted,
    Asked,
    Failed(CallError),
}

impl Shelf {
    /// Asks for a face if it is missing. Fails when the host could not get it.
    pub fn want(&mut self, face: FaceId) -> Outcome {
        if self.fonts.has(face) {
            return Ok(());
        }
        match self.requests.entry(face).or_insert(Request::Wanted) {
            Request::Failed(error) => Err(error.clone()),
            Request::Wanted | Request::Asked => Ok(()),
        }
    }

    pub fn take_wanted(&mut self) -> Vec<String> {
        let wanted =
            self.requests.iter_mut().filter(|(_, request)| matches!(request, Request::Wanted));
        let ask = |(face, request): (&FaceId, &mut Request)| {
            *request = Request::Asked;
            face.file_name()
        };
        wanted.map(ask).collect()
    }

    pub fn supply(&mut self, file: &str, bytes: Option<Vec<u8>>) {
        let Some(face) = FaceId::of_file(file) else { return };
        self.requests.remove(&face);
        let damaged = |cause| CallError::FontDamaged { face, cause: Arc::new(cause) };
        let bytes = bytes.ok_or(CallError::FontMissing(face));
        if let Err(error) = bytes.and_then(|bytes| self.fonts.supply(face, bytes).map_err(damaged))
        {
            let error =
                if face == FaceId::THAI_WORDS { CallError::ThaiWordsMissing } else { error };
            self.requests.insert(face, Request::Failed(error));
            self.fonts.set_unavailable(face, true);
        }
    }

    /// Why each of the faces for other scripts that was needed is not there.
    pub fn failed_fallbacks(&self) -> impl Iterator<Item = &CallError> {
        self.requests.iter().filter_map(|(face, request)| match request {
            Request::Failed(error) if Family::FALLBACKS.contains(&face.family) => Some(error),
            Request::Failed(error) if *face == FaceId::THAI_WORDS => Some(error),
            _ => None,
        })
    }

    /// Lets the faces that failed be asked for again.
    pub fn forgive(&mut self) {
        self.requests.retain(|face, request| {
            self.fonts.set_unavailable(*face, false);
            !matches!(request, Request::Failed(_))
        });
    }
}
