//! A page as a list of marks, painted in order. Lengths are from the sheet's top left corner.

use std::ops::Range;
use std::sync::Arc;

use beryl_model::{Color, ObjectId, Rect, Twips};

use crate::{Face, Image, Shaped};

#[derive(Clone, Debug, Default)]
pub struct Page {
    pub width: Twips,
    pub height: Twips,
    pub items: Vec<Item>,
    /// The text of every run, end to end, so that a run needs no allocation of its own.
    pub(crate) text: String,
    pub(crate) faces: Vec<Arc<Face>>,
    inner: Vec<Origin>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub origin: Origin,
    pub mark: Mark,
}

/// What a mark was printed for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    /// `None` for a section's own marks, such as its background.
    pub object: Option<ObjectId>,
    pub owner: Owner,
    /// For a subreport's mark, where [`Page::trail`] finds its origin in the subreport, from 1.
    pub inner: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Owner {
    #[default]
    Report,
    /// A record's index in the order of printing.
    Record(u32),
    /// A group's level from 1, and its index among the groups of that level.
    Group { level: u16, index: u32 },
    /// Inside a cross-tab: the first row and column of a cell, among those that print together.
    Cell { row: u32, column: u16, is_label: bool },
    /// A background or a watermark. One that is not printed shows only on the screen.
    Stationery { is_printed: bool },
}

#[derive(Clone, Debug)]
pub enum Mark {
    Text(GlyphRun),
    Fill(Rect, Color),
    Path(Path),
    /// A path whose fill lets what is under it show through. Its opacity is [`Mark::WASH`].
    Wash(Path),
    /// Stretched over the rectangle.
    Image(Rect, Arc<Image>),
    /// Later marks show only inside the rectangle, until the matching [`Mark::EndClip`].
    Clip(Rect),
    /// Later marks are turned about a point, against the clock by degrees, until the matching
    /// [`Mark::EndClip`].
    Turn(Point, u16),
    /// Later text has this opacity, in percent, until the matching [`Mark::EndClip`].
    Fade(u8),
    /// A clip whose marks make up one drawing, with what it shows in words.
    Figure(Rect, Arc<str>),
    /// The next mark, a path, stands for a value: its tool tip, and the group that it is of, if
    /// any.
    Datum(Arc<str>, Owner),
    EndClip,
    /// An area that leads to a web or e-mail address, or to another page.
    Link(Rect, Arc<str>),
    /// An area with text to show when the pointer rests on it.
    Tip(Rect, Arc<str>),
}

impl Item {
    /// False for what the paper already has.
    #[inline]
    pub fn is_printed(&self) -> bool {
        !matches!(self.origin.owner, Owner::Stationery { is_printed: false })
    }
}

impl Mark {
    pub const WASH: f32 = 0.45;
}

/// Text on one line, in one face.
#[derive(Clone, Debug)]
pub struct GlyphRun {
    /// The left end of the baseline.
    pub at: Point,
    pub width: Twips,
    pub size: Twips,
    /// How many times as wide as in the face its glyphs and their advances are. `width` includes it.
    pub stretch: f32,
    pub color: Color,
    /// `None` for plain text, where each character is the face's own glyph at its own advance.
    pub shaped: Option<Arc<Shaped>>,
    pub(crate) face: u16,
    pub(crate) text: Range<u32>,
    /// Of its line, if it is the last run there.
    pub(crate) end: crate::LineEnd,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub x: Twips,
    pub y: Twips,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub segments: Vec<Segment>,
    pub fill: Option<Color>,
    pub stroke: Option<Stroke>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Segment {
    Move(Point),
    Line(Point),
    /// Two control points and the end.
    Curve(Point, Point, Point),
    Close,
}

/// Centred on its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub color: Color,
    pub width: Twips,
    pub dash: Option<Dash>,
    /// Its corners are round, not pointed. Its ends are always cut square.
    pub is_round: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dash {
    pub on: Twips,
    pub off: Twips,
}

impl Page {
    pub fn new(width: Twips, height: Twips) -> Page {
        Page { width, height, ..Page::default() }
    }

    /// Empties the page and keeps its memory, for the next one.
    pub fn clear(&mut self) {
        self.items.clear();
        self.text.clear();
        self.inner.clear();
    }

    /// Gives the marks from `first` on to the subreport object that printed them.
    pub fn enclose(&mut self, first: usize, holder: Origin) {
        let mut last = None;
        for index in first..self.items.len() {
            let own = self.items[index].origin;
            let outer = last
                .filter(|(same, _)| *same == own)
                .map_or_else(|| self.inside(holder, own), |(_, it)| it);
            (self.items[index].origin, last) = (outer, Some((own, outer)));
        }
    }

    /// The origin for a mark of `holder` that has a place of its own inside it.
    pub fn inside(&mut self, holder: Origin, inner: Origin) -> Origin {
        self.inner.push(inner);
        Origin { inner: self.inner.len() as u32, ..holder }
    }

    /// A mark's origin in the report, then in each subreport that it is inside.
    pub fn trail(&self, origin: Origin) -> impl Iterator<Item = Origin> {
        std::iter::successors(Some(origin), |outer| {
            self.inner.get(outer.inner.checked_sub(1)? as usize).copied()
        })
    }

    #[inline]
    pub fn push(&mut self, origin: Origin, mark: Mark) {
        self.items.push(Item { origin, mark });
    }

    /// The text of one of this page's runs. It has no control characters.
    #[inline]
    pub fn text_of(&self, run: &GlyphRun) -> &str {
        &self.text[run.text.start as usize..run.text.end as usize]
    }

    /// The face of one of this page's runs.
    #[inline]
    pub fn face_of(&self, run: &GlyphRun) -> &Arc<Face> {
        &self.faces[usize::from(run.face)]
    }

    /// The runs in the order in which they were drawn.
    pub fn runs(&self) -> impl Iterator<Item = (Origin, &GlyphRun)> {
        self.items.iter().filter_map(|item| {
            if let Mark::Text(run) = &item.mark { Some((item.origin, run)) } else { None }
        })
    }

    /// The same, without a watermark's.
    pub fn own_runs(&self) -> impl Iterator<Item = (Origin, &GlyphRun)> {
        self.runs().filter(|(origin, _)| !matches!(origin.owner, Owner::Stationery { .. }))
    }

    /// The characters that print as an empty box, as their font lacks them.
    pub fn missing_glyphs(&self) -> impl Iterator<Item = (Origin, char)> {
        let shaped = self.runs().filter_map(|(origin, run)| Some((origin, run.shaped.as_ref()?)));
        shaped
            .flat_map(|(origin, shaped)| shaped.missing.iter().map(move |letter| (origin, *letter)))
    }

    /// The page's text from top to bottom, with one space between the runs on a baseline.
    pub fn lines(&self) -> Vec<String> {
        let mut runs: Vec<&GlyphRun> = self.runs().map(|(_, run)| run).collect();
        runs.sort_by_key(|run| (run.at.y, run.at.x));
        let join = |line: &[&GlyphRun]| {
            line.iter().map(|run| self.text_of(run).trim()).collect::<Vec<_>>().join(" ")
        };
        runs.chunk_by(|a, b| a.at.y == b.at.y).map(join).collect()
    }
}
