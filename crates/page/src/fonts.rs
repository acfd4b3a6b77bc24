//! The faces that Beryl ships, those that a host has supplied, and a face at a size.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use beryl_model::{FontStyle, Twips};

use crate::fallback::is_right_to_left;
use crate::fitted::Fit;
use crate::installed::Installed;
use crate::names::{Likeness, Substitute};
use crate::{Face, FontFinder, ThaiWords};

/// The fonts whose widths the shipped families have, in the order of [`Family::ALL`].
pub const FONT_NAMES: [&str; 4] = ["Arial", "Times New Roman", "Courier New", "Calibri"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Family {
    Arimo,
    Tinos,
    Cousine,
    Carlito,
    // These stand in for characters that a font lacks.
    Arabic,
    Devanagari,
    Bengali,
    Tamil,
    Thai,
    Chinese,
    Japanese,
    Korean,
    Emoji,
    Symbols,
    /// A file that the report carries.
    Own,
    /// Of [`FaceId::THAI_WORDS`] alone.
    ThaiWords,
}

impl Family {
    pub const ALL: [Family; 4] = [Family::Arimo, Family::Tinos, Family::Cousine, Family::Carlito];

    pub const FALLBACKS: [Family; 10] = [
        Family::Arabic,
        Family::Devanagari,
        Family::Bengali,
        Family::Tamil,
        Family::Thai,
        Family::Chinese,
        Family::Japanese,
        Family::Korean,
        Family::Emoji,
        Family::Symbols,
    ];

    pub fn name(self) -> &'static str {
        [
            "Arimo",
            "Tinos",
            "Cousine",
            "Carlito",
            "NotoSansArabic",
            "NotoSansDevanagari",
            "NotoSansBengali",
            "NotoSansTamil",
            "NotoSansThai",
            "NotoSansSC",
            "NotoSansJP",
            "NotoSansKR",
            "NotoEmoji",
            "NotoSansSymbols2",
            "Own",
            "ThaiWords",
        ][self as usize]
    }

    /// The shipped face nearest to a style. The large families have one weight, and no fallback has
    /// italics.
    pub fn face(self, bold: bool, italic: bool) -> FaceId {
        FaceId {
            family: self,
            bold: bold && self <= Family::Thai,
            italic: italic && self <= Family::Carlito,
            file: 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FaceId {
    pub family: Family,
    pub bold: bool,
    pub italic: bool,
    /// Tells one [`Family::Own`] file from another; otherwise 0.
    file: u32,
}

impl FaceId {
    /// The Thai dictionary. It has no glyphs, but layout asks for it, and hosts supply it, as a face.
    pub const THAI_WORDS: FaceId =
        FaceId { family: Family::ThaiWords, bold: false, italic: false, file: 0 };

    /// The one with this [`FaceId::file_name`].
    pub fn of_file(name: &str) -> Option<FaceId> {
        FaceId::all().chain([FaceId::THAI_WORDS]).find(|id| id.file_name() == name)
    }

    /// The face that prints a report's font.
    pub fn of(font: &str, style: FontStyle) -> FaceId {
        Substitute::of(font, style).face()
    }

    /// For a file that a report carries, from its bytes.
    pub fn own(bytes: &[u8]) -> FaceId {
        // The designer asks for each text that it draws, so this must not read a large file. The
        // first bytes of a font have a checksum of each of its tables.
        let sample = bytes.iter().take(1024).chain(bytes.iter().step_by(bytes.len() / 1024 + 1));
        let hash = sample.fold(bytes.len() as u32, |hash, &byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        });
        FaceId { family: Family::Own, bold: false, italic: false, file: hash >> 2 }
    }

    /// Every face that is shipped.
    pub fn all() -> impl Iterator<Item = FaceId> {
        let styles = |family: Family| {
            (0..4).map(move |style| (style, family.face(style & 1 != 0, style & 2 != 0)))
        };
        Family::ALL
            .into_iter()
            .chain(Family::FALLBACKS)
            .flat_map(styles)
            .filter(|(style, id)| id.index() % 4 == *style)
            .map(|(_, id)| id)
    }

    /// A number that no other face has.
    pub fn index(self) -> usize {
        self.family as usize * 4
            + usize::from(self.italic) * 2
            + usize::from(self.bold)
            + self.file as usize
    }

    /// The family by which a browser knows the face. Each of a report's own files is a family.
    pub fn css_family(self) -> String {
        if self.family == Family::Own {
            format!("Own{:x}", self.file)
        } else {
            self.family.name().to_owned()
        }
    }

    /// Such as `Arimo-Bold`.
    pub fn name(self) -> String {
        format!(
            "{}-{}",
            self.css_family(),
            ["Regular", "Bold", "Italic", "BoldItalic"]
                [usize::from(self.italic) * 2 + usize::from(self.bold)]
        )
    }

    /// Such as `Arimo-Bold.ttf`.
    pub fn file_name(self) -> String {
        if self == FaceId::THAI_WORDS { "ThaiWords.icu".to_owned() } else { self.name() + ".ttf" }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is not a font file that Beryl can use")]
pub struct FontError(pub String);

/// The faces that the host has supplied so far. It can be shared between threads.
#[derive(Debug, Default)]
pub struct Fonts {
    /// By family, then by style.
    faces: [[OnceLock<Arc<Face>>; 4]; Family::Own as usize],
    /// Those that the host cannot supply. A letter that needs one of them prints as a box.
    unavailable: Mutex<BTreeSet<FaceId>>,
    /// Those that have been made so far.
    fitted: Mutex<Vec<Arc<Face>>>,
    installed: Option<Installed>,
    thai_words: OnceLock<Arc<ThaiWords>>,
}

impl Fonts {
    /// Asks `finder` first for each font that no shipped family has the widths of.
    pub fn with_installed(finder: Arc<FontFinder>) -> Fonts {
        Fonts { installed: Some(Installed::new(finder)), ..Fonts::default() }
    }

    /// With a size in points. Fails with the face that the host must supply first.
    pub fn font(&self, name: &str, style: FontStyle, size: f64) -> Result<Font, FaceId> {
        let substitute = Substitute::of(name, style);
        let face = match (self.installed_face(name, substitute), substitute.likeness) {
            (Some(face), _) => face,
            (None, Likeness::Fitted(fit)) => {
                self.fitted(self.face(substitute.face())?, fit, substitute.style)
            }
            (None, _) => self.face(substitute.face())?,
        };
        Ok(Font::new(face, size))
    }

    /// The warning to give when a font is replaced by one of other widths.
    pub fn warning(&self, name: &str) -> Option<String> {
        let warning = Family::warning(name)?;
        let Some(installed) = &self.installed else { return Some(warning) };
        let styles = installed.styles(name);
        match (styles.nearest(FontStyle::Regular), styles.refusal) {
            (Some(_), _) => None,
            (None, Some(cause)) => Some(format!("{warning} Its file was found, but {cause}.")),
            (None, None) => Some(warning),
        }
    }

    fn installed_face(&self, name: &str, substitute: Substitute) -> Option<Arc<Face>> {
        let needs_the_style = match substitute.likeness {
            Likeness::Twin(_) => return None,
            // Tahoma has no italics, and a fitted face shows them.
            Likeness::Fitted(_) => true,
            Likeness::Nearest(_) => false,
        };
        let styles = self.installed.as_ref()?.styles(name);
        let (style, face) = styles.nearest(substitute.style)?;
        (*style == substitute.style || !needs_the_style).then(|| face.clone())
    }

    pub(crate) fn fitted(
        &self,
        drawn: Arc<Face>,
        fit: &'static Fit,
        style: FontStyle,
    ) -> Arc<Face> {
        let mut all = self.fitted.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |face: &&Arc<Face>| {
            let fitting = face.fitting.as_ref();
            face.id == drawn.id
                && fitting.is_some_and(|own| std::ptr::eq(own.fit, fit) && own.style == style)
        };
        if let Some(known) = all.iter().find(is_it) {
            return known.clone();
        }
        let face = Arc::new(Face::fitted(drawn, fit, style));
        all.push(face.clone());
        face
    }

    fn slot(&self, id: FaceId) -> Option<&OnceLock<Arc<Face>>> {
        self.faces.get(id.family as usize).map(|styles| &styles[id.index() % 4])
    }

    pub(crate) fn face(&self, id: FaceId) -> Result<Arc<Face>, FaceId> {
        self.slot(id).and_then(OnceLock::get).cloned().ok_or(id)
    }

    /// Says whether the host has given up on a face.
    pub fn set_unavailable(&self, id: FaceId, is_unavailable: bool) {
        let mut all = self.unavailable.lock().unwrap_or_else(PoisonError::into_inner);
        if is_unavailable {
            all.insert(id)
        } else {
            all.remove(&id)
        };
    }

    pub fn is_unavailable(&self, id: FaceId) -> bool {
        self.unavailable.lock().unwrap_or_else(PoisonError::into_inner).contains(&id)
    }

    pub fn has(&self, id: FaceId) -> bool {
        self.face(id).is_ok() || id == FaceId::THAI_WORDS && self.thai_words.get().is_some()
    }

    /// `None` if the host has given up on them. Fails if it has yet to supply them.
    pub fn thai_words(&self) -> Result<Option<Arc<ThaiWords>>, FaceId> {
        match self.thai_words.get() {
            None if !self.is_unavailable(FaceId::THAI_WORDS) => Err(FaceId::THAI_WORDS),
            words => Ok(words.cloned()),
        }
    }

    /// Takes the bytes of the file [`FaceId::file_name`].
    pub fn supply(
        &self,
        id: FaceId,
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<(), FontError> {
        if id == FaceId::THAI_WORDS {
            let words = ThaiWords::read(bytes.as_ref()).ok_or_else(|| FontError(id.file_name()))?;
            self.thai_words.get_or_init(|| Arc::new(words));
            return Ok(());
        }
        let (slot, face) = self
            .slot(id)
            .zip(Face::new(id, Arc::new(bytes)))
            .ok_or_else(|| FontError(id.file_name()))?;
        slot.get_or_init(|| Arc::new(face));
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
    /// With a size in points.
    pub fn new(face: Arc<Face>, size: f64) -> Font {
        Font { face, size: Twips::from_points(size).clamp(Twips(1), Twips(40_000)) }
    }

    /// Whether the face has all of the text, which reads from left to right and has no tabs.
    #[inline]
    pub fn sets_simply(&self, text: &str) -> bool {
        let is_simple = |letter: char| {
            letter == '\n'
                || letter == '\r'
                || self.face.has(letter) && letter != '\t' && !is_right_to_left(letter)
        };
        self.face.plain_width(text).is_some() || text.chars().all(is_simple)
    }

    /// A length in the face's units, at this size.
    #[inline]
    pub fn scale(&self, units: i64) -> Twips {
        let twips =
            units as f64 * f64::from(self.size.0) / f64::from(self.face.metrics.units_per_em);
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
        self.face
            .plain_width(text)
            .is_none()
            .then(|| self.face.shape(text).missing.first().copied())?
    }
}
