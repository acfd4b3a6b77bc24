//! Why a call fails. The designer shows the message.

use std::sync::Arc;

use beryl::host::OpenError;
use beryl_compare::CompareError;
use beryl_data::{DataError, DataSetError, PackageError, ReadError, SavedError};
use beryl_engine::ListError;
use beryl_model::FileError;
use beryl_page::{FaceId, FontError, PictureError};
use beryl_query::{LoadError, PlanError};
use beryl_rpt::RptError;

pub(crate) type Outcome<T = ()> = Result<T, CallError>;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum CallError {
    #[error(transparent)]
    Definition(#[from] FileError),
    #[error("{file}: {cause}")]
    Open { file: String, cause: Arc<OpenError> },
    /// For a board that already names the file.
    #[error("It cannot be opened: {0}.")]
    Crystal(#[from] RptError),
    #[error("It was not compared: {0}.")]
    Comparison(#[from] CompareError),
    #[error(
        "It was not compared: the report has no saved rows. Save it with its data in Crystal, or \
         give it rows with the command “beryl compare”."
    )]
    NoSavedRows,
    /// With the first of its errors.
    #[error("It was not compared, because the report has an error. {0}")]
    NotPrinted(String),
    #[error(transparent)]
    Artwork(#[from] beryl_layout::ArtworkError),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{file}: {cause}")]
    DataSet { file: String, cause: DataSetError },
    /// For a dialog that already names the file.
    #[error(transparent)]
    Inspect(DataError),
    #[error(transparent)]
    SavedData(#[from] SavedError),
    #[error(transparent)]
    Package(#[from] PackageError),
    #[error(transparent)]
    Picture(#[from] PictureError),
    #[error(transparent)]
    Plan(#[from] PlanError),
    #[error(transparent)]
    Rows(#[from] LoadError),
    #[error(transparent)]
    List(#[from] ListError),
    #[error("The font {} is needed, but {NOT_DOWNLOADED}.", .0.name())]
    FontMissing(FaceId),
    #[error("The font {} is needed, but {cause}.", face.name())]
    FontDamaged { face: FaceId, cause: Arc<FontError> },
    #[error("Thai may break inside words. Its dictionary is needed, but {NOT_DOWNLOADED}.")]
    ThaiWordsMissing,
    /// With why the saved data does not answer the report's queries.
    #[error("{0} Refresh the data, then export.")]
    StaleData(String),
    #[error("This group's records have not been read from the database.")]
    NoDetails,
    /// With the first of its errors.
    #[error("The report has an error, so it was not exported. {0}")]
    FaultyReport(String),
    #[error(
        "The saved rows lack {0}, since the report does not read it. A schedule reads it from the \
         database. To use it here, place it in the report, where it can be suppressed."
    )]
    Unsaved(String),
    /// In the exporter's words.
    #[error("{0}")]
    Export(String),
    #[error("The report no longer has that group.")]
    GroupGone,
    #[error("The report no longer has “{0}”, so the view that held it is shown.")]
    DrillGone(String),
    #[error("That is not in the report any more.")]
    ObjectGone,
    #[error("{0}.")]
    InvalidSketch(FileError),
    #[error("There is no such formula.")]
    NoFormula,
    /// With the first of its errors.
    #[error("{0}")]
    FaultyFormula(String),
    #[error("That part of the report does not print.")]
    PartNotPrinted,
    #[error("This is worked out for each cell of the cross-tab. The preview shows what it gives.")]
    TrialOfCell,
}

/// Completes the sentence "It is needed, but ...".
pub(crate) const NOT_DOWNLOADED: &str = "it could not be downloaded";
