//! Why a symbology cannot hold a text.

/// Each message completes the sentence "It cannot, because ...".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BarcodeError {
    #[error("it has “{}”, and only {allowed} are allowed", letter.escape_debug())]
    ForbiddenCharacter { letter: char, allowed: &'static str },
    #[error("it has more than {most} characters")]
    TooLongForBars { most: usize },
    #[error("its {characters} characters are too many")]
    TooLongForMatrix { characters: usize },
    /// `length` counts the check digit.
    #[error("it has {found} digits, and needs {} or, with the check digit, {length}", length - 1)]
    WrongLength { found: usize, length: usize },
    #[error("its check digit should be {expected}")]
    WrongCheckDigit { expected: String },
    /// The library that makes the bars refused it.
    #[error("{}", .0.to_string().to_lowercase())]
    Encoder(barcoders::error::Error),
}
