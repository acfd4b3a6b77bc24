//! The `.berylz` file: a zip of `report.beryl`, `data.bin` and `pictures/`.
//!
//! In the zipped definition each picture is empty; its bytes are the file `pictures/N.EXT`, where N
//! counts the pictures from 1 in the order of their names.

use std::io::{Cursor, Write};

use beryl_model::{FileError, Picture, Report, limits};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::archive::{Archive, is_zip};
use crate::error::ArchiveError;
use crate::{SavedData, SavedError};

const DEFINITION: &str = "report.beryl";
const DATA: &str = "data.bin";
const EXTENSIONS: [(&[u8], &str); 5] =
    [(b"\x89PNG", "png"), (b"\xff\xd8", "jpg"), (b"GIF8", "gif"), (b"BM", "bmp"), (b"", "bin")];

/// The caller puts the file's name in front.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PackageError {
    #[error("the report cannot be zipped ({0})")]
    Zipping(String),
    #[error(transparent)]
    Archive(#[from] ArchiveError),
    #[error("the file lacks the picture “{0}”")]
    MissingPicture(String),
    #[error(transparent)]
    Definition(#[from] FileError),
    #[error(transparent)]
    Data(#[from] SavedError),
}

/// The bytes of a `.berylz` file. The same report and data give the same bytes.
pub fn pack(report: &Report, data: &SavedData) -> Result<Vec<u8>, PackageError> {
    write(report, data).map_err(|error| PackageError::Zipping(error.to_string()))
}

fn write(report: &Report, data: &SavedData) -> ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::DEFAULT.system(zip::System::Unix).unix_permissions(0o644);
    let deflated =
        options.compression_method(CompressionMethod::Deflated).compression_level(Some(3));
    let mut bare = report.clone();
    bare.pictures.values_mut().for_each(|picture| *picture = Picture([].into()));
    zip.start_file(DEFINITION, deflated)?;
    zip.write_all(bare.to_json().as_bytes())?;
    if !data.is_empty() {
        zip.start_file(DATA, deflated)?;
        zip.write_all(&data.encode())?;
    }
    for (index, Picture(bytes)) in report.pictures.values().enumerate() {
        let extension = EXTENSIONS
            .iter()
            .find(|(start, _)| bytes.starts_with(start))
            .map_or("bin", |found| found.1);
        zip.start_file(picture_file(index, extension), deflated)?;
        zip.write_all(bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

fn picture_file(index: usize, extension: &str) -> String {
    format!("pictures/{}.{extension}", index + 1)
}

/// Opens a `.berylz` or a `.beryl` file, told apart by content. The saved data is empty when the
/// file has none.
pub fn unpack(bytes: &[u8]) -> Result<(Report, SavedData), PackageError> {
    if !is_zip(bytes) {
        return Ok((Report::from_json(bytes)?, SavedData::default()));
    }
    let mut archive = Archive::open(bytes)?;
    let mut part = |name: &str, limit: usize| archive.part(name, limit as u64);
    let foreign = || FileError::Foreign(format!("the zip file has no {DEFINITION}"));
    let mut report =
        Report::from_json(&part(DEFINITION, limits::FILE_BYTES)?.ok_or_else(foreign)?)?;
    let mut room = limits::ALL_PICTURE_BYTES;
    for (index, (name, picture)) in report.pictures.iter_mut().enumerate() {
        let mut files =
            EXTENSIONS.iter().map(|(_, extension)| part(&picture_file(index, extension), room));
        let missing = || PackageError::MissingPicture(name.clone());
        let bytes = files.find_map(Result::transpose).ok_or_else(missing)??;
        room -= bytes.len();
        *picture = Picture(bytes.into());
    }
    report.validate()?;
    let data = part(DATA, crate::limits::EXPANDED_BYTES as usize)?;
    Ok((report, data.map(|bytes| SavedData::decode(&bytes)).transpose()?.unwrap_or_default()))
}
