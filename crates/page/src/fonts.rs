//! The faces that Beryl ships, which of them stands for a font's name, and a face at a size.

use std::sync::{Arc, OnceLock};

use beryl_model::{FontStyle, Twips};

use crate::Face;

/// The fonts whose widths the shipped families have, in the order of [`Family::ALL`].
pub const FONT_NAMES: [&str; 4] = ["Arial", "Times New Roman", "Courier New", "Calibri"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Family {
    Arimo,
    Tinos,
    Cousine,
    Carlito,
}

impl Family {
    pub const ALL: [Family; 4] = [Family::Arimo, Family::Tinos, Family::Cousine, Family::Carlito];

    pub fn name(self) -> &'static str {
        ["Arimo", "Tinos", "Cousine", "Carlito"][self as usize]
    }

    /// The family with this font's widths, if there is one.
    pub fn matching(font: &str) -> Option<Family> {
        let twins: [&[&str]; 4] = [
            &["Helvetica", "Liberation Sans"],
            &["Times", "Times Roman", "Liberation Serif"],
            &["Courier", "Liberation Mono"],
            &[],
        ];
        Family::ALL.into_iter().find(|&family| {
            let names = [family.name(), FONT_NAMES[family as usize]];
            names.iter().chain(twins[family as usize]).any(|name| name.eq_ignore_ascii_case(font.trim()))
        })
    }

    pub fn nearest(font: &str) -> Family {
        const MONO: [&str; 8] = ["mono ", "monospace", "courier", "consol", "menlo", "monaco", "typewriter", "ocr"];
        const SERIF: [&str; 11] = [
            "serif",
            "times",
            "roman",
            "georgia",
            "garamond",
            "cambria",
            "palatino",
            "antiqua",
            "bookman",
            "schoolbook",
            "baskerville",
        ];
        Family::matching(font).unwrap_or_else(|| {
            let font = font.to_lowercase() + " ";
            let has = |words: &[&str]| words.iter().any(|word| font.contains(word));
            match () {
                () if has(&MONO) => Family::Cousine,
                () if has(&["calibri", "candara", "corbel", "narrow", "condensed"]) => Family::Carlito,
                () if has(&SERIF) && !has(&["sans"]) => Family::Tinos,
                () => Family::Arimo,
            }
        })
    }

    /// The warning to give when a font is replaced by one of other widths.
    pub fn warning(font: &str) -> Option<String> {
        Family::matching(font).is_none().then(|| {
            format!("The font “{font}” is not available, so {} is used.", FONT_NAMES[Family::nearest(font) as usize])
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FaceId {
    pub family: Family,
    pub bold: bool,
    pub italic: bool,
}

impl FaceId {
    /// The face that prints a report's font.
    pub fn of(font: &str, style: FontStyle) -> FaceId {
        FaceId { family: Family::nearest(font), bold: style as u8 & 1 != 0, italic: style as u8 & 2 != 0 }
    }

    pub fn all() -> impl Iterator<Item = FaceId> {
        (0..16).map(|index| FaceId { family: Family::ALL[index / 4], bold: index & 1 != 0, italic: index & 2 != 0 })
    }

    /// Its place in [`FaceId::all`].
    pub fn index(self) -> usize {
        self.family as usize * 4 + usize::from(self.italic) * 2 + usize::from(self.bold)
    }

    /// Such as `Arimo-Bold`.
    pub fn name(self) -> String {
        format!("{}-{}", self.family.name(), ["Regular", "Bold", "Italic", "BoldItalic"][self.index() % 4])
    }

    /// Such as `Arimo-Bold.ttf`.
    pub fn file_name(self) -> String {
        self.name() + ".ttf"
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is not a font file that Beryl can use")]
pub struct FontError(pub String);

/// The faces that the host has supplied so far. It can be shared between threads.
#[derive(Debug, Default)]
pub struct Fonts {
    faces: [OnceLock<Arc<Face>>; 16],
}

impl Fonts {
    /// With a size in points. Fails with the face that the host must supply first.
    pub fn font(&self, name: &str, style: FontStyle, size: f64) -> Result<Font, FaceId> {
        let id = FaceId::of(name, style);
        let size = Twips::from_points(size).clamp(Twips(1), Twips(40_000));
        Ok(Font { face: self.faces[id.index()].get().ok_or(id)?.clone(), size })
    }

    pub fn has(&self, id: FaceId) -> bool {
        self.faces[id.index()].get().is_some()
    }

    /// Takes the bytes of the file [`FaceId::file_name`].
    pub fn supply(&self, id: FaceId, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<(), FontError> {
        let face = Face::new(id, Arc::new(bytes)).ok_or_else(|| FontError(id.file_name()))?;
        self.faces[id.index()].get_or_init(|| Arc::new(face));
        Ok(())
    }
}

/// A face at a size. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Font {
    pub face: Arc<Face>,
    pub size: Twips,
}

impl Font {
    /// A length in the face's units, at this size.
    #[inline]
    pub fn scale(&self, units: i64) -> Twips {
        let twips = units as f64 * f64::from(self.size.0) / f64::from(self.face.metrics.units_per_em);
        Twips((twips + 0.5f64.copysign(twips)) as i32)
    }

    /// From the top of a line to its baseline.
    #[inline]
    pub fn ascent(&self) -> Twips {
        self.scale((self.face.metrics.ascent + self.face.metrics.line_gap / 2).into())
    }

    /// From one baseline to the next.
    #[inline]
    pub fn line_height(&self) -> Twips {
        let metrics = &self.face.metrics;
        self.scale((metrics.ascent - metrics.descent + metrics.line_gap).into()).max(Twips(1))
    }

    /// Of text on one line.
    #[inline]
    pub fn width(&self, text: &str) -> Twips {
        self.scale(self.face.measure(text))
    }

    /// The first character of the text that the face has no glyph for.
    pub fn missing(&self, text: &str) -> Option<char> {
        self.face.plain_width(text).is_none().then(|| self.face.shape(text).missing.first().copied())?
    }
}
