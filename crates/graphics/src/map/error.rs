//! Why a map has no shapes to draw.

/// Each message is a sentence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AtlasError {
    #[error("The map's shapes have not been loaded.")]
    NotLoaded,
    /// With the host's reason.
    #[error("The built-in map is needed, but {0}.")]
    BuiltInMissing(String),
    #[error("The built-in map is needed, but {0}.")]
    BuiltInInvalid(ShapesError),
    #[error("“{name}” cannot be read, because {cause}.")]
    OwnInvalid { name: String, cause: ShapesError },
}

/// What is wrong with a GeoJSON or TopoJSON file. Each message completes the sentence "It cannot be
/// read, because ...".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ShapesError {
    #[error("it is not JSON ({0})")]
    NotJson(String),
    #[error("it is JSON, but not GeoJSON")]
    NotGeoJson,
    #[error("it has no shapes")]
    NoShapes,
    #[error("a position is not a pair of numbers")]
    InvalidPosition,
    #[error("an arc is missing")]
    MissingArc,
    #[error("the limit of {most} points is passed")]
    TooManyPoints { most: usize },
    #[error("“{0}” is no kind of shape")]
    UnknownGeometry(String),
    #[error("in feature {number}, {cause}")]
    InFeature { number: usize, cause: Box<ShapesError> },
}
