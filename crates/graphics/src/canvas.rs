//! The surface that a chart or a map is drawn on.

use std::cell::Cell;

use beryl_model::{Color, Format, Rect, Twips};
use beryl_page::{
    Dash, Drawing, FaceId, Font, Fonts, Mark, Origin, Owner, Page, Path, Point, Segment, Stroke,
};
use beryl_value::{Locale, Value};
use beryl_words::Catalogue;

use crate::geometry::{Area, Xy, moved, polar};
use crate::paint::{Paint, mix};

/// Past this many, marks have no tool tips: they are too small to point at.
const MOST_TIPS: usize = 5000;

/// What an object's place in the report gives its drawing.
pub struct Look<'a> {
    pub width: Twips,
    pub height: Twips,
    pub format: &'a Format,
    /// The format's font, and the same in bold.
    pub fonts: [Font; 2],
    /// For the characters that those lack.
    pub fallbacks: &'a Fonts,
    pub locale: &'a Locale<'a>,
    pub words: &'a Catalogue,
    pub write: &'a dyn Fn(&Value, &Format) -> String,
}

pub struct Drawn {
    pub drawing: Drawing,
    /// What the report's author should hear of.
    pub warning: Option<String>,
}

/// What a mark stands for.
pub(crate) struct Tip(pub String, pub Owner);

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub color: Color,
    pub width: f64,
    /// The lengths of a dash and of a gap.
    pub dash: Option<Xy>,
}

pub(crate) struct Canvas<'a> {
    pub look: &'a Look<'a>,
    pub page: Page,
    pub bounds: Area,
    /// Where text stands.
    pub taken: Vec<Area>,
    /// The first face that was needed and is not loaded.
    pub lacking: Cell<Option<FaceId>>,
    pub warning: Option<String>,
    tips: usize,
}

pub(crate) fn twips(points: f64) -> Twips {
    Twips((points * 20.0).round().clamp(-1e8, 1e8) as i32)
}

pub(crate) fn point([x, y]: Xy) -> Point {
    Point { x: twips(x), y: twips(y) }
}

fn segments(points: &[Xy], is_closed: bool) -> impl Iterator<Item = Segment> {
    let (first, rest) = points.split_at(points.len().min(1));
    let lines = first
        .iter()
        .map(|to| Segment::Move(point(*to)))
        .chain(rest.iter().map(|to| Segment::Line(point(*to))));
    lines.chain((is_closed && !first.is_empty()).then_some(Segment::Close))
}

impl Pen {
    pub fn solid(color: Color, width: f64) -> Pen {
        Pen { color, width, dash: None }
    }

    /// For a series' line.
    pub fn of(paint: Paint, width: f64) -> Pen {
        const DASHES: [Option<Xy>; 5] =
            [None, Some([5.0, 2.5]), Some([1.5, 2.0]), Some([9.0, 3.0]), Some([3.0, 5.0])];
        Pen {
            color: paint.ink(),
            width,
            dash: paint.pattern.and_then(|index| DASHES[index % DASHES.len()]),
        }
    }

    fn stroke(self) -> Stroke {
        let dash = self.dash.map(|[on, off]| Dash { on: twips(on), off: twips(off) });
        Stroke { color: self.color, width: twips(self.width), dash, is_round: true }
    }
}

impl<'a> Canvas<'a> {
    pub fn new(look: &'a Look<'a>) -> Canvas<'a> {
        let bounds = Area::between([0.0; 2], [look.width.points(), look.height.points()]);
        Canvas {
            look,
            page: Page::new(look.width, look.height),
            bounds,
            taken: Default::default(),
            lacking: Default::default(),
            warning: Default::default(),
            tips: Default::default(),
        }
    }

    pub fn finish(self, about: String) -> Result<Drawn, FaceId> {
        let drawn = Drawn {
            drawing: Drawing { page: self.page, about: about.into() },
            warning: self.warning,
        };
        self.lacking.get().map_or(Ok(drawn), Err)
    }

    /// The size of its text, which gaps are measured in.
    pub fn em(&self) -> f64 {
        self.look.fonts[0].size.points()
    }

    pub fn paper(&self) -> Color {
        self.look.format.background.unwrap_or(Color::WHITE)
    }

    /// The text's colour, thinned with the paper's.
    pub fn faint(&self, strength: f64) -> Color {
        mix(self.paper(), self.look.format.color, strength)
    }

    pub fn grid_pen(&self) -> Pen {
        Pen::solid(self.faint(0.12), 0.5)
    }

    pub fn axis_pen(&self) -> Pen {
        Pen::solid(self.faint(0.45), 0.6)
    }

    pub fn push(&mut self, mark: Mark) {
        self.page.push(Origin::default(), mark);
    }

    /// Makes the next shape stand for a value.
    pub fn tip(&mut self, tip: impl FnOnce(&Look) -> Tip) -> &mut Self {
        self.tips += 1;
        if self.tips <= MOST_TIPS {
            let Tip(text, owner) = tip(self.look);
            self.push(Mark::Datum(text.into(), owner));
        }
        self
    }

    pub fn clipped(&mut self, area: Area, draw: impl FnOnce(&mut Self)) {
        let (left, top) = (twips(area.left), twips(area.top));
        self.push(Mark::Clip(Rect {
            left,
            top,
            width: twips(area.width()),
            height: twips(area.height()),
        }));
        draw(self);
        self.push(Mark::EndClip);
    }

    pub fn line(&mut self, points: &[Xy], pen: Pen) {
        self.lines(&[points], pen);
    }

    pub fn lines(&mut self, lines: &[impl AsRef<[Xy]>], pen: Pen) {
        let drawn = lines.iter().map(AsRef::as_ref).filter(|line| line.len() > 1);
        let segments: Vec<_> = drawn.flat_map(|line| segments(line, false)).collect();
        if !segments.is_empty() {
            self.push(Mark::Path(Path { segments, fill: None, stroke: Some(pen.stroke()) }));
        }
    }

    /// A ring that runs the other way inside another is a hole. With neither fill nor pen, it can
    /// still be pointed at.
    pub fn rings(&mut self, rings: &[impl AsRef<[Xy]>], fill: Option<Color>, pen: Option<Pen>) {
        let segments = rings.iter().flat_map(|ring| segments(ring.as_ref(), true)).collect();
        self.push(Mark::Path(Path { segments, fill, stroke: pen.map(Pen::stroke) }));
    }

    pub fn shape(&mut self, polygon: &[Xy], paint: Paint, edge: Option<Pen>) {
        let black = paint.pattern.map(|_| Pen::solid(Color::BLACK, 0.5));
        self.rings(&[polygon], Some(paint.color), black.or(edge));
        self.lines(&paint.hatching(polygon), Pen::solid(Color::BLACK, 0.35));
    }

    /// What is under it shows through.
    pub fn wash(&mut self, polygon: &[Xy], paint: Paint) {
        self.push(Mark::Wash(Path {
            segments: segments(polygon, true).collect(),
            fill: Some(paint.color),
            stroke: None,
        }));
        self.lines(&paint.hatching(polygon), Pen::solid(Color::BLACK, 0.35));
    }

    pub fn discs(&mut self, centres: &[Xy], radius: f64, fill: Color, pen: Option<Pen>) {
        let segments = centres.iter().flat_map(|centre| circle(*centre, radius)).collect();
        self.push(Mark::Path(Path { segments, fill: Some(fill), stroke: pen.map(Pen::stroke) }));
    }

    pub fn bubble(&mut self, centre: Xy, radius: f64, paint: Paint) {
        let stroke = Some(Pen::solid(paint.ink(), 0.6).stroke());
        self.push(Mark::Wash(Path {
            segments: circle(centre, radius).into(),
            fill: Some(paint.color),
            stroke,
        }));
    }

    /// A dot; in monochrome, one of several shapes.
    pub fn marker(&mut self, centre: Xy, radius: f64, paint: Paint) {
        let (sides, start) = match paint.pattern.map(|index| index % 4) {
            None => {
                return self.discs(
                    &[centre],
                    radius,
                    paint.color,
                    Some(Pen::solid(self.paper(), 0.5)),
                );
            }
            Some(0) => {
                return self.discs(
                    &[centre],
                    radius,
                    paint.color,
                    Some(Pen::solid(Color::BLACK, 0.5)),
                );
            }
            Some(1) => (4, 0.125),
            Some(2) => (3, 0.0),
            Some(_) => (4, 0.0),
        };
        let corner =
            |side| polar(centre, radius * 1.25, start + f64::from(side) / f64::from(sides));
        self.rings(
            &[Vec::from_iter((0..sides).map(corner))],
            Some(paint.color),
            Some(Pen::solid(Color::BLACK, 0.5)),
        );
    }

    /// Unseen, for a point that has no marker.
    pub fn target(&mut self, centre: Xy, radius: f64) {
        self.rings(&[Area::between(centre, centre).inset(-radius).corners()], None, None);
    }
}

fn circle(centre: Xy, radius: f64) -> [Segment; 6] {
    /// How far a control point lies along the tangent, for a quarter of a circle.
    const REACH: f64 = 0.5523;
    let at = |x: f64, y: f64| point(moved(centre, x * radius, y * radius));
    let quarter = |x: f64, y: f64| {
        Segment::Curve(
            at(x - y * REACH, y + x * REACH),
            at(x * REACH - y, y * REACH + x),
            at(-y, x),
        )
    };
    [
        Segment::Move(at(1.0, 0.0)),
        quarter(1.0, 0.0),
        quarter(0.0, 1.0),
        quarter(-1.0, 0.0),
        quarter(0.0, -1.0),
        Segment::Close,
    ]
}
