//! Notes which glyphs the pages use, and embeds those.
//!
//! A face appears as up to two fonts over one subset file. ASCII, which is most of any report,
//! takes one byte a character. Other text is coded by the face's own glyph numbers. Neither coding
//! depends on any other page.
//!
//! One digit brings all the digits with it, and one letter all those of its case. So one invoice
//! after another needs the same subset, which is made once.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Arc, LazyLock};

use beryl_page::{Face, Family};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Name, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::file::{File, digest, pack};
use super::program::Program;
use super::subset::ASCII;

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
const UNICODE: SystemInfo = SystemInfo { ordering: Str(b"UCS"), ..IDENTITY };

/// What each code of a one-byte font copies out as, compressed.
static ASCII_TEXTS: LazyLock<io::Result<Vec<u8>>> = LazyLock::new(|| {
    let mut texts = UnicodeCmap::<u8>::new(Name(b"Custom"), UNICODE);
    ASCII.for_each(|code| texts.pair(code, code.into()));
    pack(&texts.finish())
});

/// Each is the first letter of its font's name in a page's resources; the face's index is the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Coding {
    Ascii = b'A',
    Glyphs = b'G',
}

pub(super) struct Usage {
    pub face: Arc<Face>,
    pub ascii: [bool; 128],
    /// With the text that each copies out as, if that is known.
    glyphs: BTreeMap<u16, String>,
    /// For a glyph with no text of its own, letters that it has helped to draw. The page says which
    /// they are each time, but PDF/UA wants a text for every glyph.
    stand_ins: BTreeMap<u16, String>,
}

impl Usage {
    pub fn new(face: &Arc<Face>) -> Usage {
        Usage {
            face: face.clone(),
            ascii: [false; 128],
            glyphs: BTreeMap::new(),
            stand_ins: BTreeMap::new(),
        }
    }

    pub fn glyph(&mut self, glyph: u16, text: &str) {
        let known = self.glyphs.entry(glyph).or_default();
        // Of characters that share a glyph, such as the two kinds of space, the first in Unicode is
        // the usual one.
        if known.is_empty() || (!text.is_empty() && text < known.as_str()) {
            text.clone_into(known);
        }
    }

    /// One of several glyphs for some letters, or one that can also stand for others.
    pub fn glyph_among(&mut self, glyph: u16, letters: &str) {
        self.glyph(glyph, "");
        self.stand_ins.entry(glyph).or_insert_with(|| letters.to_owned());
    }

    /// Gives a text to each glyph that lacks one.
    pub fn take_stand_ins(&mut self) {
        for (glyph, letters) in std::mem::take(&mut self.stand_ins) {
            let text = self.glyphs.entry(glyph).or_default();
            if text.is_empty() {
                *text = letters;
            }
        }
    }

    pub fn merge(&mut self, other: Usage) {
        self.ascii.iter_mut().zip(other.ascii).for_each(|(used, other)| *used |= other);
        other.glyphs.iter().for_each(|(glyph, text)| self.glyph(*glyph, text));
        other.stand_ins.iter().for_each(|(glyph, letters)| self.glyph_among(*glyph, letters));
    }

    /// In thousandths of the font's size.
    fn scaled(&self, units: i32) -> f32 {
        units as f32 * 1000.0 / f32::from(self.face.metrics.units_per_em)
    }

    /// The glyph and advance of an ASCII code, if it is embedded.
    fn ascii_glyph(&self, code: u8) -> Option<(u16, u16)> {
        let mut kin = match code {
            b'0'..=b'9' => b'0'..=b'9',
            b'A'..=b'Z' => b'A'..=b'Z',
            b'a'..=b'z' => b'a'..=b'z',
            _ => code..=code,
        };
        let is_embedded = kin.any(|code| self.ascii[usize::from(code)]);
        self.face.plain_glyph(code.into()).filter(|_| is_embedded)
    }

    /// Writes the fonts, and gives their names and objects.
    pub fn embed(&self, file: &mut File<impl Write>) -> io::Result<Vec<(String, Ref)>> {
        let ascii = ASCII.filter_map(|code| Some(self.ascii_glyph(code)?.0));
        let used: Vec<u16> = ascii.chain(self.glyphs.keys().copied()).collect();
        let kept = GlyphRemapper::new_from_glyphs_sorted(&used);
        let program = Program::of(&self.face, &kept)?;
        let program = file.add_packed(&program.packed, |stream| {
            stream.pair(Name(b"Length1"), program.length as i32);
        })?;
        let sum =
            digest(self.face.id.index() as u64, used.iter().flat_map(|glyph| glyph.to_be_bytes()));
        let tag: String =
            (0..6).map(|place| char::from(b'A' + (sum / 26u64.pow(place) % 26) as u8)).collect();
        let name = format!("{tag}+{}", self.face.id.name());
        let name = Name(name.as_bytes());
        let descriptor = self.descriptor(file, name, program)?;
        let resource =
            |coding: Coding| format!("{}{}", char::from(coding as u8), self.face.id.index());
        let mut fonts = Vec::new();
        if self.ascii.contains(&true) {
            fonts.push((resource(Coding::Ascii), self.ascii_font(file, name, descriptor)?));
        }
        if !self.glyphs.is_empty() {
            fonts.push((resource(Coding::Glyphs), self.glyph_font(file, name, descriptor, &kept)?));
        }
        Ok(fonts)
    }

    fn descriptor(&self, file: &mut File<impl Write>, name: Name, program: Ref) -> io::Result<Ref> {
        let face = self.face.id;
        let metrics = &self.face.metrics;
        let mut flags = FontFlags::NON_SYMBOLIC;
        flags.set(FontFlags::SERIF, face.family == Family::Tinos);
        flags.set(FontFlags::FIXED_PITCH, face.family == Family::Cousine);
        flags.set(FontFlags::ITALIC, face.italic);
        let [left, bottom, right, top] = metrics.bounds.map(|side| self.scaled(side));
        file.add(|chunk, id| {
            chunk
                .font_descriptor(id)
                .name(name)
                .flags(flags)
                .bbox(Rect::new(left, bottom, right, top))
                .italic_angle(metrics.italic_angle)
                .ascent(self.scaled(metrics.ascent))
                .descent(self.scaled(metrics.descent))
                .cap_height(self.scaled(metrics.cap_height))
                .stem_v(if face.bold { 150.0 } else { 90.0 })
                .font_file2(program);
        })
    }

    fn ascii_font(
        &self,
        file: &mut File<impl Write>,
        name: Name,
        descriptor: Ref,
    ) -> io::Result<Ref> {
        let texts = ASCII_TEXTS.as_ref().map_err(io::Error::other)?;
        let texts = file.add_packed(texts, |_| {})?;
        file.add(|chunk, id| {
            let mut font = chunk.indirect(id).dict();
            font.pair(Name(b"Type"), Name(b"Font")).pair(Name(b"Subtype"), Name(b"TrueType"));
            font.pair(Name(b"BaseFont"), name).pair(Name(b"Encoding"), Name(b"WinAnsiEncoding"));
            font.pair(Name(b"FontDescriptor"), descriptor).pair(Name(b"ToUnicode"), texts);
            font.pair(Name(b"FirstChar"), i32::from(*ASCII.start()))
                .pair(Name(b"LastChar"), i32::from(*ASCII.end()));
            let width = |code| {
                self.ascii_glyph(code).map_or(0.0, |(_, advance)| self.scaled(advance.into()))
            };
            font.insert(Name(b"Widths")).array().items(ASCII.map(width));
        })
    }

    fn glyph_font(
        &self,
        file: &mut File<impl Write>,
        name: Name,
        descriptor: Ref,
        kept: &GlyphRemapper,
    ) -> io::Result<Ref> {
        let mut texts = UnicodeCmap::new(Name(b"Custom"), UNICODE);
        for (glyph, text) in self.glyphs.iter().filter(|(_, text)| !text.is_empty()) {
            texts.pair_with_multiple(*glyph, text.chars());
        }
        let texts = file.add_stream(&texts.finish(), |_| {})?;
        let last = self.glyphs.keys().last().copied().unwrap_or(0);
        let places: Vec<u8> =
            (0..=last).flat_map(|glyph| kept.get(glyph).unwrap_or(0).to_be_bytes()).collect();
        let places = file.add_stream(&places, |_| {})?;
        let descendant = file.add(|chunk, id| {
            let mut font = chunk.cid_font(id);
            font.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY);
            font.font_descriptor(descriptor).cid_to_gid_map_stream(places);
            let mut widths = font.widths();
            for glyph in self.glyphs.keys() {
                widths.consecutive(*glyph, [self.scaled(self.face.advance(*glyph))]);
            }
        })?;
        file.add(|chunk, id| {
            let mut font = chunk.type0_font(id);
            font.base_font(name)
                .encoding_predefined(Name(b"Identity-H"))
                .descendant_font(descendant)
                .to_unicode(texts);
        })
    }
}
