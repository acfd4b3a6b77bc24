//! Opens a report's file, whether it is Beryl's or Crystal's.

use beryl_data::{PackageError, SavedData};
use beryl_model::Report;
use beryl_rpt::{Import, Note, RptError};

/// What a report's file held.
pub struct Opened {
    pub report: Report,
    pub data: SavedData,
    /// What did not carry over from Crystal. `None` for a file of Beryl's own.
    pub notes: Option<Vec<Note>>,
}

/// The caller puts the file's name in front.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error(transparent)]
    Beryl(#[from] PackageError),
    #[error(transparent)]
    Crystal(#[from] RptError),
}

/// Opens a `.beryl`, `.berylz` or `.rpt` file.
pub fn open(file_name: &str, bytes: &[u8]) -> Result<Opened, OpenError> {
    if beryl_rpt::is_rpt(file_name, bytes) {
        let Import { report, data, notes } = beryl_rpt::import(bytes)?;
        return Ok(Opened { report, data, notes: Some(notes) });
    }
    let (report, data) = beryl_data::unpack(bytes)?;
    Ok(Opened { report, data, notes: None })
}
