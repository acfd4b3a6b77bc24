//! What both kinds of metafile draw on: the state that their records set, and the marks that they
//! make.

use std::collections::BTreeMap;
use std::sync::Arc;

use beryl_model::{Color, FontStyle, Rect, Twips};
use beryl_page::{
    Dash, Drawing, FaceId, Fonts, Image, Mark, Origin, Page, Path, Pen, Point, Segment, Stroke,
    han_family,
};

use crate::reader::{ByteCursor, Coordinates};
use crate::shapes::Step;

const MOST_MARKS: usize = 200_000;
const MOST_SAVED: usize = 256;
/// Of one shape whose holes are found. Finding them compares each pair.
const MOST_OUTLINES: usize = 64;

#[derive(Clone)]
pub(crate) enum Tool {
    /// Its style, width and colour.
    Pen(u32, f64, Color),
    Brush(Option<Color>),
    Font(Lettering),
    Other,
}

#[derive(Clone, Default)]
pub(crate) struct Lettering {
    name: Arc<str>,
    /// Below zero it is the size, and above, the height of a line.
    height: f64,
    degrees: f64,
    style: FontStyle,
    underline: bool,
    strikeout: bool,
}

#[derive(Clone)]
pub(crate) struct State {
    /// x' = ax + cy + e and y' = bx + dy + f.
    pub world: [f64; 6],
    /// Each is an origin and an extent.
    pub window: [Coordinates; 2],
    pub viewport: [Coordinates; 2],
    /// The extents count only in the two map modes that let them.
    pub map_mode: u32,
    pub at: Coordinates,
    pub text_color: Color,
    pub text_align: u32,
    pub is_even_odd: bool,
    pen: (u32, f64, Color),
    brush: Option<Color>,
    lettering: Lettering,
}

pub(crate) struct Canvas<'a> {
    pub state: State,
    /// The part of the device that the picture shows: an origin and an extent.
    pub frame: [Coordinates; 2],
    pub pixels_a_millimetre: Coordinates,
    pub tools: BTreeMap<u32, Tool>,
    /// Between the records that begin and end a path, shapes are gathered instead of drawn.
    pub is_gathering: bool,
    pub gathered: Vec<Segment>,
    saved: Vec<State>,
    page: Page,
    fonts: &'a Fonts,
    needed: Option<FaceId>,
}

pub(crate) const IDENTITY: [f64; 6] = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];

impl Tool {
    /// A hatched brush is drawn as none.
    pub fn brush(style: u32, color: Color) -> Tool {
        Tool::Brush((style == 0).then_some(color))
    }

    /// From a LOGFONT, whose numbers are long in an EMF.
    pub fn font(
        fields: &mut ByteCursor,
        is_long: bool,
        name: impl FnOnce(&[u8]) -> String,
    ) -> Tool {
        let [height, _width, tenths, _orientation, weight] =
            [(); 5].map(|()| fields.number(is_long));
        let [is_italic, underline, strikeout] = [(); 3].map(|()| fields.take(1).first() > Some(&0));
        let name = name(fields.skip(5).take(if is_long { 64 } else { 32 }));
        let name = name.split('\0').next().unwrap_or_default().into();
        let style = FontStyle::new(weight >= 600.0, is_italic);
        Tool::Font(Lettering { name, height, degrees: tenths / 10.0, style, underline, strikeout })
    }
}

impl<'a> Canvas<'a> {
    pub fn new(width: Twips, height: Twips, fonts: &'a Fonts) -> Canvas<'a> {
        let unit = [[0.0; 2], [1.0; 2]];
        let state = State {
            world: IDENTITY,
            window: unit,
            viewport: unit,
            map_mode: 1,
            at: [0.0; 2],
            text_color: Color::BLACK,
            text_align: 0,
            is_even_odd: true,
            pen: (0, 0.0, Color::BLACK),
            brush: Some(Color::WHITE),
            lettering: Lettering::default(),
        };
        let mut page = Page::new(width, height);
        page.push(Origin::default(), Mark::Clip(Rect { width, height, ..Rect::default() }));
        Canvas {
            state,
            frame: unit,
            pixels_a_millimetre: [1.0; 2],
            tools: Default::default(),
            is_gathering: Default::default(),
            gathered: Default::default(),
            saved: Default::default(),
            page,
            fonts,
            needed: Default::default(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.needed.is_some() || self.page.items.len() > MOST_MARKS
    }

    pub fn finish(mut self) -> Result<Drawing, FaceId> {
        self.page.push(Origin::default(), Mark::EndClip);
        self.needed.map_or(Ok(Drawing { page: self.page, about: "Picture".into() }), Err)
    }

    pub fn save(&mut self) {
        self.saved.extend((self.saved.len() < MOST_SAVED).then(|| self.state.clone()));
    }

    /// Below zero, it counts back from the last.
    pub fn restore(&mut self, which: f64) {
        let index = if which < 0.0 { self.saved.len() as f64 + which } else { which - 1.0 };
        if let Some(state) = self.saved.drain((index as usize).min(self.saved.len())..).next() {
            self.state = state;
        }
    }

    pub fn select(&mut self, tool: Tool) {
        match tool {
            Tool::Pen(style, width, color) => self.state.pen = (style, width, color),
            Tool::Brush(color) => self.state.brush = color,
            Tool::Font(lettering) => self.state.lettering = lettering,
            Tool::Other => {}
        }
    }

    fn on_page(&self, [x, y]: Coordinates) -> Coordinates {
        let State { world: [a, b, c, d, e, f], window, viewport, map_mode, .. } = self.state;
        let logical = [a * x + c * y + e, b * x + d * y + f];
        let size = [self.page.width, self.page.height];
        [0, 1].map(|axis| {
            let scale = match map_mode {
                2..=6 => {
                    let millimetres =
                        [0.1, 0.01, 0.254, 0.0254, 25.4 / 1440.0][map_mode as usize - 2];
                    millimetres * self.pixels_a_millimetre[axis] * [1.0, -1.0][axis]
                }
                7 | 8 => viewport[1][axis] / window[1][axis],
                _ => 1.0,
            };
            let device = (logical[axis] - window[0][axis]) * scale + viewport[0][axis];
            (device - self.frame[0][axis]) / self.frame[1][axis] * f64::from(size[axis].0)
        })
    }

    fn point(&self, place: Coordinates) -> Point {
        let [x, y] = self.on_page(place).map(|it| Twips(it.round().clamp(-1e6, 1e6) as i32));
        Point { x, y }
    }

    fn length(&self, extent: Coordinates) -> Twips {
        let [x, y] = self.on_page(extent);
        let [from_x, from_y] = self.on_page([0.0; 2]);
        Twips((x - from_x).hypot(y - from_y).clamp(0.0, 10_000.0) as i32)
    }

    pub fn shape(&mut self, steps: Vec<Step>, is_filled: bool, is_stroked: bool) {
        let segment = |step| match step {
            Step::Move(to) => Segment::Move(self.point(to)),
            Step::Line(to) => Segment::Line(self.point(to)),
            Step::Curve([a, b, to]) => Segment::Curve(self.point(a), self.point(b), self.point(to)),
            Step::Close => Segment::Close,
        };
        let segments: Vec<_> = steps.into_iter().map(segment).collect();
        if self.is_gathering {
            self.gathered.extend(segments)
        } else {
            self.paint(segments, is_filled, is_stroked)
        }
    }

    /// From the current place, which it moves to its end.
    pub fn go_on(&mut self, steps: impl Iterator<Item = Step>) {
        let is_open =
            self.is_gathering && self.gathered.last().is_some_and(|last| *last != Segment::Close);
        let steps: Vec<_> =
            (!is_open).then_some(Step::Move(self.state.at)).into_iter().chain(steps).collect();
        if let Some(Step::Line(end) | Step::Curve([.., end])) = steps.last() {
            self.state.at = *end;
        }
        self.shape(steps, false, true);
    }

    pub fn paint(&mut self, mut segments: Vec<Segment>, is_filled: bool, is_stroked: bool) {
        const NO_PEN: u32 = 5;
        let (style, width, color) = self.state.pen;
        let fill = self.state.brush.filter(|_| is_filled);
        let width = self.length([width, 0.0]).max(Twips(10));
        let dash = (1..=4)
            .contains(&(style & 15))
            .then(|| Dash { on: width * if style & 15 == 2 { 1 } else { 4 }, off: width * 2 });
        let stroke = (is_stroked && style & 15 != NO_PEN).then_some(Stroke {
            color,
            width,
            dash,
            is_round: true,
        });
        if fill.is_some() && self.state.is_even_odd {
            segments = with_holes(segments);
        }
        if (fill.is_some() || stroke.is_some())
            && matches!(segments.first(), Some(Segment::Move(_)))
        {
            self.page.push(Origin::default(), Mark::Path(Path { segments, fill, stroke }));
        }
    }

    /// `advance` is the width that the metafile gives the text, or 0. Text that is wider in our
    /// font is made smaller.
    pub fn text(&mut self, place: Coordinates, text: &str, advance: f64) {
        const FROM_CURRENT_PLACE: u32 = 1;
        let align = self.state.text_align;
        let color = self.state.text_color;
        let lettering = self.state.lettering.clone();
        let place = if align & FROM_CURRENT_PLACE > 0 { self.state.at } else { place };
        self.state.at[0] += if align & FROM_CURRENT_PLACE > 0 { advance } else { 0.0 };
        let size = self.length([0.0, lettering.height]).points()
            / if lettering.height > 0.0 { 1.15 } else { 1.0 };
        let text = text.replace(char::is_control, " ");
        let pieces =
            self.fonts.font(&lettering.name, lettering.style, if size > 0.0 { size } else { 10.0 });
        let mut pieces =
            match pieces.and_then(|font| self.fonts.cover(&font, &text, han_family(&text, ""))) {
                Ok(pieces) => pieces,
                Err(face) => return self.needed = Some(face),
            };
        let natural: f64 =
            pieces.iter().map(|(range, font)| f64::from(font.width(&text[range.clone()]).0)).sum();
        let room = f64::from(self.length([advance, 0.0]).0);
        let scale = if room > 0.0 { (room / natural).clamp(0.7, 1.0) } else { 1.0 };
        pieces.iter_mut().for_each(|(_, font)| {
            font.size = Twips((f64::from(font.size.0) * scale).round() as i32)
        });
        let (Some((_, first)), origin, anchor) =
            (pieces.first(), Origin::default(), self.point(place))
        else {
            return;
        };
        let width = Twips((natural * scale).min(1e6) as i32);
        let x = anchor.x - [Twips::ZERO, width, Twips::ZERO, width / 2][(align as usize >> 1) & 3];
        let below =
            [first.ascent(), first.ascent() - first.line_height(), Twips::ZERO, Twips::ZERO];
        let mut at = Point { x, y: anchor.y + below[(align as usize >> 3) & 3] };
        let degrees = lettering.degrees.round().rem_euclid(360.0) as u16;
        if degrees > 0 {
            self.page.push(origin, Mark::Turn(anchor, degrees));
        }
        for (range, font) in &pieces {
            let pen =
                Pen { font, color, underline: lettering.underline, strikeout: lettering.strikeout };
            at.x = (at.x + self.page.text(origin, pen, &text[range.clone()], at))
                .min(Twips(1_000_000));
        }
        if degrees > 0 {
            self.page.push(origin, Mark::EndClip);
        }
    }

    /// An uncompressed bitmap: its header with its colours, and then its pixels if they are apart.
    pub fn bitmap(
        &mut self,
        [x, y]: Coordinates,
        [width, height]: Coordinates,
        header: &[u8],
        pixels: &[u8],
    ) {
        let mut fields = ByteCursor(header);
        let size = fields.long();
        let [wide, high] = fields.place(true);
        let bits = fields.skip(2).word();
        let compression = fields.long();
        let used = fields.skip(12).long();
        let colours = if used == 0 && bits <= 8 { 1 << bits } else { used };
        let masks = if compression == 3 && size == 40 { 12 } else { 0 };
        let start = if pixels.is_empty() {
            size.saturating_add(colours.saturating_mul(4))
        } else {
            (header.len() as u32).saturating_sub(masks)
        };
        let length = header.len() + pixels.len();
        if ![0, 3].contains(&compression)
            || (wide * high).abs() * f64::from(bits.max(1)) > length as f64 * 8.0
        {
            return;
        }
        let head = [length as u32 + 14, 0, start.saturating_add(masks + 14)].map(u32::to_le_bytes);
        let Ok(image) = Image::load([b"BM", head.as_flattened(), header, pixels].concat().into())
        else {
            return;
        };
        let [a, b] = [[x, y], [x + width, y + height]].map(|place| self.point(place));
        let rect = Rect {
            left: a.x.min(b.x),
            top: a.y.min(b.y),
            width: (a.x - b.x).abs(),
            height: (a.y - b.y).abs(),
        };
        self.page.push(Origin::default(), Mark::Image(rect, Arc::new(image)));
    }
}

fn end(segment: &Segment) -> Option<Point> {
    if let Segment::Move(to) | Segment::Line(to) | Segment::Curve(_, _, to) = segment {
        Some(*to)
    } else {
        None
    }
}

/// The display list fills by winding, so each outline must run against the one around it to be a
/// hole.
fn with_holes(segments: Vec<Segment>) -> Vec<Segment> {
    let outlines =
        segments.chunk_by(|_, next| !matches!(next, Segment::Move(_))).take(MOST_OUTLINES + 1);
    let outlines: Vec<_> =
        outlines.map(|it| Path { segments: it.to_vec(), fill: None, stroke: None }).collect();
    if !(2..=MOST_OUTLINES).contains(&outlines.len()) {
        return segments;
    }
    let turned = |(index, outline): (usize, &Path)| {
        let ends: Vec<Point> = outline.segments.iter().filter_map(end).collect();
        let Some((&first, &last)) = ends.first().zip(ends.last()) else { return Vec::new() };
        let cross = |(a, b): (&Point, &Point)| {
            f64::from(a.x.0) * f64::from(b.y.0) - f64::from(b.x.0) * f64::from(a.y.0)
        };
        let area: f64 = ends.iter().zip(ends.iter().cycle().skip(1)).map(cross).sum();
        let depth = outlines
            .iter()
            .enumerate()
            .filter(|(other, around)| *other != index && around.contains(first))
            .count();
        if (area >= 0.0) == (depth % 2 == 0) {
            return outline.segments.clone();
        }
        let back = outline.segments.windows(2).rev().filter_map(|pair| match pair[1] {
            Segment::Line(_) => Some(Segment::Line(end(&pair[0])?)),
            Segment::Curve(a, b, _) => Some(Segment::Curve(b, a, end(&pair[0])?)),
            _ => None,
        });
        [Segment::Move(last)].into_iter().chain(back).chain([Segment::Close]).collect()
    };
    outlines.iter().enumerate().flat_map(turned).collect()
}
