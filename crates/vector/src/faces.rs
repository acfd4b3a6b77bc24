//! Lends the shipped faces to a drawing's text, and notes what the drawing lacks.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use beryl_model::FontStyle;
use beryl_page::{FONT_NAMES, Face, FaceId, Family, Font, Fonts, han_family};
use resvg::usvg::{self, FontData, FontFamily, FontKey, FontResolver};

use crate::Caveat;

/// Only faces are wanted, so any size would do.
const SIZE: f64 = 10.0;

pub(crate) struct Faces {
    fonts: Arc<Fonts>,
    found: Mutex<Found>,
}

#[derive(Default)]
struct Found {
    /// A [`FontKey`] is an index here.
    lent: Vec<Arc<Face>>,
    lacking: Option<FaceId>,
    caveats: BTreeSet<Caveat>,
}

/// A face's file, as the libraries take one.
pub(crate) struct FaceFile(pub Arc<Face>);

impl AsRef<[u8]> for FaceFile {
    fn as_ref(&self) -> &[u8] {
        self.0.bytes()
    }
}

pub(crate) fn style_of(is_bold: bool, is_italic: bool) -> FontStyle {
    match (is_bold, is_italic) {
        (false, false) => FontStyle::Regular,
        (true, false) => FontStyle::Bold,
        (false, true) => FontStyle::Italic,
        (true, true) => FontStyle::BoldItalic,
    }
}

impl Faces {
    pub fn new(fonts: Arc<Fonts>) -> Faces {
        Faces { fonts, found: Mutex::default() }
    }

    fn found(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A face that the host must supply before the drawing is whole.
    pub fn lacking(&self) -> Option<FaceId> {
        self.found().lacking
    }

    pub fn caveats(&self) -> Vec<Caveat> {
        self.found().caveats.iter().cloned().collect()
    }

    pub fn note(&self, caveat: Caveat) {
        self.found().caveats.insert(caveat);
    }

    /// The shipped face that is nearest to a font, and never one that is installed.
    pub fn nearest(&self, name: &str, style: FontStyle) -> Option<Arc<Face>> {
        let family = FaceId::of(name, style).family;
        let index = Family::ALL.iter().position(|other| *other == family).unwrap_or(0);
        self.supplied(self.fonts.font(FONT_NAMES[index], style, SIZE)).map(|font| font.face)
    }

    /// Notes a font whose stand-in has other widths.
    pub fn note_font(&self, name: &str) {
        if self.fonts.warning(name).is_some() {
            self.note(Caveat::ReplacedFont(name.chars().take(80).collect()));
        }
    }

    fn supplied<T>(&self, outcome: Result<T, FaceId>) -> Option<T> {
        outcome.map_err(|face| _ = self.found().lacking.get_or_insert(face)).ok()
    }

    fn key_of(&self, face: Arc<Face>) -> FontKey {
        let lent = &mut self.found().lent;
        let index = lent.iter().position(|known| known.id == face.id).unwrap_or_else(|| {
            lent.push(face);
            lent.len() - 1
        });
        FontKey(index as u64)
    }

    fn face_of(&self, key: FontKey) -> Option<Arc<Face>> {
        self.found().lent.get(key.0 as usize).cloned()
    }
}

fn name_of(family: &FontFamily) -> &str {
    match family {
        FontFamily::Named(name) => name,
        FontFamily::Serif => "Times New Roman",
        FontFamily::Monospace => "Courier New",
        _ => "Arial",
    }
}

impl FontResolver for Faces {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        let mut names = font.families().iter().map(name_of);
        let first = names.clone().next().unwrap_or("Arial");
        self.note_font(first);
        let name = names.find(|name| self.fonts.warning(name).is_none()).unwrap_or(first);
        let style = style_of(font.weight() >= 600, font.style() != usvg::FontStyle::Normal);
        Some(self.key_of(self.nearest(name, style)?))
    }

    fn select_fallback(&self, letter: char, _: &usvg::Font, used: &[FontKey]) -> Option<FontKey> {
        let own = Font::new(self.face_of(*used.first()?)?, SIZE);
        let text = letter.to_string();
        let (_, font) =
            self.supplied(self.fonts.cover(&own, &text, han_family(&text, "")))?.pop()?;
        if !font.face.has(letter) {
            self.note(Caveat::MissingLetter(letter));
        }
        Some(self.key_of(font.face))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(FaceFile(self.face_of(key)?), 0))
    }
}
