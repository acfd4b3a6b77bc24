//! Refuses a PDF whose streams expand past the limits.

use beryl_vector::{Excess, expansion_past};

use crate::{CompareError, limits};

pub(super) fn check(file: &[u8]) -> Result<(), CompareError> {
    let (what, bytes) = match expansion_past(file, limits::STREAM_BYTES, limits::EXPANDED_BYTES) {
        Some(Excess::InOneStream) => ("in one stream", limits::STREAM_BYTES),
        Some(Excess::InAll) => ("in all", limits::EXPANDED_BYTES),
        None => return Ok(()),
    };
    Err(CompareError::PdfTooLarge(format!("{} MB {what} once it is expanded", bytes >> 20)))
}
