//! Writes the operators of a page's content stream, leaving out those that would change nothing.
//!
//! The stream is in twips, so that every number is a short integer.

use std::sync::Arc;

use beryl_model::{Color, Rect, Twips};
use beryl_page::{Face, Glyph, GlyphRun, Image, Page, Path, Point, Segment, Shaped};

use super::font::{Coding, Usage};
use super::image::corners;

/// What is already in force, and need not be set again.
#[derive(Clone, Copy, Default)]
struct State {
    fill: Color,
    is_round: bool,
    /// The index among the page's faces, the coding and the size.
    font: Option<(usize, Coding, Twips)>,
    /// Of text that is not as wide as its face has it.
    stretch: Option<f32>,
}

/// What marked content is, in a tagged PDF.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tag {
    /// A rule, a fill or a page's furniture, which a screen reader skips.
    Artifact,
    /// With its number on the page.
    Content(i32),
}

pub(super) struct Content<'a> {
    pub out: &'a mut Vec<u8>,
    page: &'a Page,
    state: State,
    saved: Vec<State>,
    /// Where the last run began, while a text object is open.
    line_start: Option<(i32, i32)>,
    /// That of the marked content that is open. It lies inside the text object, if one is open.
    tag: Option<Tag>,
    pub faces: Vec<Usage>,
    pub images: Vec<Arc<Image>>,
}

impl<'a> Content<'a> {
    pub fn new(out: &'a mut Vec<u8>, page: &'a Page) -> Content<'a> {
        Content {
            out,
            page,
            state: State::default(),
            saved: Vec::new(),
            line_start: None,
            tag: None,
            faces: Vec::new(),
            images: Vec::new(),
        }
    }

    /// How many states are saved and not yet restored.
    pub fn depth(&self) -> usize {
        self.saved.len()
    }

    /// That of the text that was just written, while more can share it.
    pub fn text_tag(&self) -> Option<Tag> {
        self.line_start.and(self.tag)
    }

    /// Says what the next text is.
    pub fn tag_text(&mut self, tag: Tag) {
        if self.text_tag() != Some(tag) {
            self.end_tag();
            self.begin_text();
            self.begin_marked(tag);
            self.tag = Some(tag);
        }
    }

    /// Says what the next fill, path or picture is.
    pub fn tag_graphics(&mut self, tag: Tag) {
        self.end_text();
        if self.tag != Some(tag) {
            self.end_tag();
            self.begin_marked(tag);
            self.tag = Some(tag);
        }
    }

    /// Says what all is until [`Content::end_marked`], whatever states are saved on the way.
    pub fn tag_figure(&mut self, tag: Tag) {
        self.end_tag();
        self.end_text();
        self.begin_marked(tag);
    }

    fn begin_marked(&mut self, tag: Tag) {
        match tag {
            Tag::Artifact => self.out.extend(b"/Artifact BMC "),
            Tag::Content(number) => {
                self.out.extend(b"/Span<</MCID ");
                self.operator([number], b">>BDC ");
            }
        }
    }

    pub fn end_marked(&mut self) {
        self.out.extend(b"EMC\n");
    }

    pub fn end_tag(&mut self) {
        if self.tag.take().is_some() {
            self.end_marked();
        }
    }

    #[inline]
    pub fn operator<const N: usize>(&mut self, numbers: [i32; N], name: &[u8]) {
        for number in numbers {
            if number < 0 {
                self.out.push(b'-');
            }
            let start = self.out.len();
            let mut rest = number.unsigned_abs();
            loop {
                self.out.push(b'0' + (rest % 10) as u8);
                rest /= 10;
                if rest == 0 {
                    break;
                }
            }
            self.out[start..].reverse();
            self.out.push(b' ');
        }
        self.out.extend_from_slice(name);
    }

    fn flipped(&self, point: Point) -> [i32; 2] {
        [point.x.0, (self.page.height - point.y).0]
    }

    fn rectangle(&mut self, rect: Rect, then: &[u8]) {
        self.operator(
            [rect.left.0, (self.page.height - rect.bottom()).0, rect.width.0, rect.height.0],
            b"re ",
        );
        self.out.extend_from_slice(then);
    }

    fn color(&mut self, Color(red, green, blue): Color, name: &[u8]) {
        for part in [red, green, blue] {
            // Rounded up, since some readers round down on the way back to 0-255.
            let fraction = (u32::from(part) * 10_000).div_ceil(255);
            let digit = |place: u32| b'0' + (fraction / place % 10) as u8;
            self.out.extend([
                digit(10_000),
                b'.',
                digit(1000),
                digit(100),
                digit(10),
                digit(1),
                b' ',
            ]);
        }
        self.out.extend_from_slice(name);
    }

    #[inline]
    fn fill_color(&mut self, color: Color) {
        if std::mem::replace(&mut self.state.fill, color) != color {
            self.color(color, b"rg\n");
        }
    }

    pub fn fill(&mut self, rect: Rect, color: Color) {
        self.end_text();
        self.fill_color(color);
        self.rectangle(rect, b"f\n");
    }

    pub fn path(&mut self, path: &Path) {
        self.end_text();
        path.fill.into_iter().for_each(|color| self.fill_color(color));
        if let Some(stroke) = path.stroke {
            self.color(stroke.color, b"RG ");
            if std::mem::replace(&mut self.state.is_round, stroke.is_round) != stroke.is_round {
                self.operator([stroke.is_round.into()], b"j ");
            }
            self.operator([stroke.width.0], b"w[");
            stroke.dash.into_iter().for_each(|dash| self.operator([dash.on.0, dash.off.0], b""));
            self.out.extend(b"]0 d\n");
        }
        for segment in &path.segments {
            match *segment {
                Segment::Move(to) => self.operator(self.flipped(to), b"m "),
                Segment::Line(to) => self.operator(self.flipped(to), b"l "),
                Segment::Curve(a, b, to) => {
                    [a, b]
                        .into_iter()
                        .for_each(|control| self.operator(self.flipped(control), b""));
                    self.operator(self.flipped(to), b"c ");
                }
                Segment::Close => self.out.extend(b"h "),
            }
        }
        self.out.extend(match (path.fill, path.stroke) {
            (Some(_), Some(_)) => b"B\n",
            (Some(_), None) => b"f\n",
            (None, Some(_)) => b"S\n",
            (None, None) => b"n\n",
        });
    }

    pub fn image(&mut self, rect: Rect, image: &Arc<Image>) {
        self.end_text();
        let [[x, y], [right_x, right_y], [up_x, up_y]] =
            corners(rect, image).map(|corner| self.flipped(corner));
        self.out.extend(b"q ");
        self.operator([right_x - x, right_y - y, up_x - x, up_y - y, x, y], b"cm/I");
        self.operator([self.images.len() as i32], b"Do Q\n");
        self.images.push(image.clone());
    }

    pub fn save(&mut self, then: &[u8]) {
        self.end_tag();
        self.end_text();
        self.saved.push(self.state);
        self.out.extend(b"q ".iter().chain(then));
    }

    pub fn clip(&mut self, rect: Rect) {
        self.save(b"");
        self.rectangle(rect, b"W n\n");
    }

    pub fn turn(&mut self, about: Point, degrees: u16) {
        let [x, y] = self.flipped(about).map(f64::from);
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        let right = x - cos * x + sin * y;
        let up = y - sin * x - cos * y;
        self.save(
            format!("{cos:.5} {sin:.5} {:.5} {cos:.5} {right:.2} {up:.2} cm\n", -sin).as_bytes(),
        );
    }

    pub fn end_clip(&mut self) {
        if let Some(state) = self.saved.pop() {
            self.end_tag();
            self.end_text();
            self.state = state;
            self.out.extend(b"Q\n");
        }
    }

    #[inline]
    fn begin_text(&mut self) {
        if self.line_start.is_none() {
            self.line_start = Some((0, 0));
            self.out.extend(b"BT\n");
        }
    }

    pub fn end_text(&mut self) {
        if self.line_start.take().is_some() {
            self.end_tag();
            self.out.extend(b"ET\n");
        }
    }

    pub fn text(&mut self, run: &GlyphRun) {
        let face = self.page.face_of(run);
        let text = self.page.text_of(run);
        let used =
            self.faces.iter().position(|usage| usage.face.id == face.id).unwrap_or_else(|| {
                self.faces.push(Usage::new(face));
                self.faces.len() - 1
            });
        let coding =
            if run.shaped.is_none() && text.is_ascii() { Coding::Ascii } else { Coding::Glyphs };
        let [x, y] = self.flipped(run.at);
        self.begin_text();
        let (from_x, from_y) = self.line_start.replace((x, y)).unwrap_or_default();
        self.fill_color(run.color);
        if self.state.font.replace((used, coding, run.size)) != Some((used, coding, run.size)) {
            self.out.extend([b'/', coding as u8]);
            self.operator([face.id.index() as i32, run.size.0], b"Tf ");
        }
        let stretch = Some(run.stretch).filter(|stretch| *stretch != 1.0);
        if std::mem::replace(&mut self.state.stretch, stretch) != stretch {
            self.out.extend(format!("{:.2} Tz ", run.stretch * 100.0).bytes());
        }
        self.operator([x.saturating_sub(from_x), y.saturating_sub(from_y)], b"Td");
        match (&run.shaped, coding) {
            (Some(shaped), _) => self.shaped(run, used, face, shaped),
            (None, Coding::Ascii) => self.ascii(used, text),
            (None, Coding::Glyphs) => {
                self.out.push(b'<');
                for (at, letter) in text.char_indices() {
                    let glyph = face.plain_glyph(letter).map_or(0, |(glyph, _)| glyph);
                    self.faces[used].glyph(glyph, &text[at..at + letter.len_utf8()]);
                    self.hex(glyph);
                }
                self.out.extend(b">Tj\n");
            }
        }
    }

    #[inline]
    fn ascii(&mut self, used: usize, text: &str) {
        let seen = &mut self.faces[used].ascii;
        text.bytes().for_each(|byte| seen[usize::from(byte & 0x7f)] = true);
        self.out.push(b'(');
        let is_special = |byte: u8| matches!(byte, b'(' | b')' | b'\\');
        if text.bytes().any(is_special) {
            text.bytes()
                .for_each(|byte| self.out.extend(&[b'\\', byte][usize::from(!is_special(byte))..]));
        } else {
            self.out.extend_from_slice(text.as_bytes());
        }
        self.out.extend_from_slice(b")Tj\n");
    }

    fn hex(&mut self, unit: u16) {
        self.out.extend(
            [12, 8, 4, 0].map(|shift| b"0123456789ABCDEF"[usize::from(unit >> shift & 15)]),
        );
    }

    fn shaped(&mut self, run: &GlyphRun, used: usize, face: &Face, shaped: &Shaped) {
        let text = self.page.text_of(run);
        let em = i64::from(face.metrics.units_per_em);
        let mut starts: Vec<usize> =
            shaped.glyphs.iter().map(|glyph| glyph.cluster as usize).collect();
        starts.sort_unstable();
        self.out.push(b' ');
        // In the face's units: how far the next glyph is from where the reader's pen will be.
        let mut ahead = 0;
        let mut rise = 0;
        // Bengali draws some letters back under the one before. A reader would end the word there,
        // so such a letter is copied out together with its neighbours.
        let is_drawn_back = |glyph: &Glyph| {
            !shaped.right_to_left && glyph.advance == 0 && i64::from(glyph.offset.0) < -em / 5
        };
        let are_one = |a: &Glyph, b: &Glyph| {
            a.cluster == b.cluster
                || a.cluster < b.cluster && (is_drawn_back(a) || is_drawn_back(b))
        };
        for cluster in shaped.glyphs.chunk_by(are_one) {
            let start = cluster[0].cluster as usize;
            let last = cluster[cluster.len() - 1].cluster as usize;
            let end = starts
                .get(starts.partition_point(|other| *other <= last))
                .copied()
                .unwrap_or(text.len());
            let letters = text.get(start..end).unwrap_or("");
            // A glyph copies out as one text throughout the file. Where that may be untrue, the
            // page says what it is.
            let own =
                matches!(cluster, [only] if only.id != 0 && face.is_glyph_of(only.id, letters));
            if !own {
                self.out.extend(b"/Span<</ActualText<FEFF");
                letters.encode_utf16().for_each(|unit| self.hex(unit));
                self.out.extend(b">>>BDC ");
            }
            for glyph in cluster {
                match own {
                    true => self.faces[used].glyph(glyph.id, letters),
                    false => self.faces[used].glyph_among(glyph.id, letters),
                }
                if std::mem::replace(&mut rise, glyph.offset.1) != glyph.offset.1 {
                    self.operator([(i64::from(rise) * i64::from(run.size.0) / em) as i32], b"Ts");
                }
                self.out.push(b'[');
                if ahead + glyph.offset.0 != 0 {
                    self.operator([(i64::from(ahead + glyph.offset.0) * -1000 / em) as i32], b"");
                }
                self.out.push(b'<');
                self.hex(glyph.id);
                self.out.extend(b">]TJ ");
                ahead = glyph.advance - glyph.offset.0 - face.advance(glyph.id);
            }
            self.out.extend(if own { &b""[..] } else { b"EMC " });
        }
        self.out.extend(if rise == 0 { &b"\n"[..] } else { b"0 Ts\n" });
    }
}
