//! Charts, maps and barcodes are drawn on a page of their own size, which is then placed on the
//! report's.

use std::sync::Arc;

use beryl_model::{Rect, Twips};

use crate::{GlyphRun, Mark, Origin, Page, Path, Point, Segment};

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub page: Page,
    /// What it shows, for a reader who cannot see it.
    pub about: Arc<str>,
}

impl Page {
    /// Draws it with its top left corner at `at`. A description replaces what it says of itself.
    pub fn drawing(
        &mut self,
        origin: Origin,
        Drawing { page, about }: &Drawing,
        at: Point,
        description: Option<&str>,
    ) {
        let rect = |rect: &Rect| rect.moved(at.x, at.y);
        let point = |Point { x, y }| Point { x: x + at.x, y: y + at.y };
        let path = |path: &Path| {
            let moved = path.segments.iter().map(|segment| match *segment {
                Segment::Move(to) => Segment::Move(point(to)),
                Segment::Line(to) => Segment::Line(point(to)),
                Segment::Curve(a, b, to) => Segment::Curve(point(a), point(b), point(to)),
                Segment::Close => Segment::Close,
            });
            Path { segments: moved.collect(), ..*path }
        };
        let frame = Rect { left: at.x, top: at.y, width: page.width, height: page.height };
        self.push(
            origin,
            Mark::Figure(frame, description.map_or_else(|| about.clone(), Into::into)),
        );
        let start = self.text.len() as u32;
        self.text.push_str(&page.text);
        for item in &page.items {
            let mark = match &item.mark {
                Mark::Text(run) => Mark::Text(GlyphRun {
                    at: point(run.at),
                    face: self.index_of(page.face_of(run)),
                    text: start + run.text.start..start + run.text.end,
                    ..run.clone()
                }),
                Mark::Fill(area, color) => Mark::Fill(rect(area), *color),
                Mark::Path(shape) => Mark::Path(path(shape)),
                Mark::Wash(shape) => Mark::Wash(path(shape)),
                Mark::Image(area, image) => Mark::Image(rect(area), image.clone()),
                Mark::Clip(area) | Mark::Figure(area, _) => Mark::Clip(rect(area)),
                Mark::Turn(about, degrees) => Mark::Turn(point(*about), *degrees),
                Mark::Link(area, address) => Mark::Link(rect(area), address.clone()),
                Mark::Tip(area, text) => Mark::Tip(rect(area), text.clone()),
                Mark::Datum(..) | Mark::Fade(_) | Mark::EndClip => item.mark.clone(),
            };
            self.push(origin, mark);
        }
        self.push(origin, Mark::EndClip);
    }
}

impl Path {
    /// Whether a fill would cover a point. A curve counts as the lines through its control points.
    pub fn contains(&self, Point { x, y }: Point) -> bool {
        let mut start = Point::default();
        let mut from = Point::default();
        let mut winding = 0;
        let mut go = |from: &mut Point, to: Point| {
            let product = |a: Twips, b: Twips| i64::from(a.0) * i64::from(b.0);
            let side = product(to.x - from.x, y - from.y) - product(x - from.x, to.y - from.y);
            winding += i32::from(from.y <= y && y < to.y && side > 0)
                - i32::from(to.y <= y && y < from.y && side < 0);
            *from = to;
        };
        for segment in self.segments.iter().chain([&Segment::Close]) {
            match *segment {
                Segment::Move(to) => {
                    go(&mut from, start);
                    (start, from) = (to, to);
                }
                Segment::Line(to) => go(&mut from, to),
                Segment::Curve(a, b, to) => [a, b, to].into_iter().for_each(|to| go(&mut from, to)),
                Segment::Close => go(&mut from, start),
            }
        }
        winding != 0
    }
}
