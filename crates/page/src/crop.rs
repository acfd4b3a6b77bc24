//! Cuts a page down to one object.

use beryl_model::{ObjectId, Rect, Twips};

use crate::{GlyphRun, Item, Mark, Page, Point, Segment};

/// Room for strokes, which are centred on their paths.
pub(crate) const MARGIN: Twips = Twips(45);

impl GlyphRun {
    /// About where its letters are.
    pub fn bounds(&self) -> Rect {
        Rect {
            left: self.at.x,
            top: self.at.y - self.size,
            width: self.width,
            height: self.size + self.size / 4,
        }
    }
}

impl Page {
    /// Keeps only the object's first printing, and shrinks the page around it. False, with no
    /// change, if it has none.
    pub fn crop_to(&mut self, object: ObjectId) -> bool {
        let Some(first) = self.items.iter().find(|item| item.origin.object == Some(object)) else {
            return false;
        };
        let owner = first.origin.owner;
        let mut depth = 0u32;
        let mut items = self.items.clone();
        items.retain(|item| {
            let is_its =
                depth > 0 || item.origin.object == Some(object) && item.origin.owner == owner;
            match item.mark {
                Mark::Clip(_) | Mark::Turn(..) | Mark::Fade(_) | Mark::Figure(..) if is_its => {
                    depth += 1
                }
                Mark::EndClip if depth == 0 => return false,
                Mark::EndClip => depth -= 1,
                _ => {}
            }
            is_its
        });
        let Some(extent) = extent(&items) else { return false };
        items
            .iter_mut()
            .for_each(|item| shift(&mut item.mark, MARGIN - extent.left, MARGIN - extent.top));
        (self.items, self.width, self.height) =
            (items, extent.width + MARGIN * 2, extent.height + MARGIN * 2);
        true
    }
}

/// Where the marks show, strokes' widths aside.
pub(crate) fn extent(items: &[Item]) -> Option<Rect> {
    let mut open = Vec::new();
    let mut extent = None::<Rect>;
    for item in items {
        match &item.mark {
            Mark::Clip(_) | Mark::Turn(..) | Mark::Fade(_) => open.push(&item.mark),
            Mark::EndClip => drop(open.pop()),
            mark => {
                if let Mark::Figure(..) = mark {
                    open.push(mark);
                }
                let seen = open.iter().rev().fold(bounds(mark), |rect, outer| within(rect?, outer));
                extent = [extent, seen].into_iter().flatten().reduce(Rect::union);
            }
        }
    }
    extent
}

fn points(segment: &mut Segment) -> Vec<&mut Point> {
    match segment {
        Segment::Move(to) | Segment::Line(to) => vec![to],
        Segment::Curve(a, b, to) => vec![a, b, to],
        Segment::Close => Vec::new(),
    }
}

fn dot(Point { x, y }: Point) -> Rect {
    Rect { left: x, top: y, width: Twips::ZERO, height: Twips::ZERO }
}

fn bounds(mark: &Mark) -> Option<Rect> {
    match mark {
        Mark::Text(run) => Some(run.bounds()),
        Mark::Fill(rect, _) | Mark::Image(rect, _) | Mark::Figure(rect, _) => Some(*rect),
        Mark::Path(path) | Mark::Wash(path) => path
            .segments
            .clone()
            .iter_mut()
            .flat_map(points)
            .map(|point| dot(*point))
            .reduce(Rect::union),
        _ => None,
    }
}

/// Where a rectangle shows, once it has been clipped or turned.
fn within(rect: Rect, outer: &Mark) -> Option<Rect> {
    match *outer {
        Mark::Clip(clip) | Mark::Figure(clip, _) => {
            let (left, top) = (rect.left.max(clip.left), rect.top.max(clip.top));
            let right = rect.right().min(clip.right());
            let bottom = rect.bottom().min(clip.bottom());
            (left <= right && top <= bottom).then_some(Rect {
                left,
                top,
                width: right - left,
                height: bottom - top,
            })
        }
        Mark::Turn(pivot, degrees) => {
            let turn = |Point { x, y }, _| Point {
                x: pivot.x + (y - pivot.y),
                y: pivot.y - (x - pivot.x),
            };
            let corners =
                [Point { x: rect.left, y: rect.top }, Point { x: rect.right(), y: rect.bottom() }];
            corners
                .map(|corner| dot((0..(degrees + 45) / 90).fold(corner, turn)))
                .into_iter()
                .reduce(Rect::union)
        }
        _ => Some(rect),
    }
}

fn shift(mark: &mut Mark, right: Twips, down: Twips) {
    let step = |point: &mut Point| *point = Point { x: point.x + right, y: point.y + down };
    match mark {
        Mark::Text(GlyphRun { at, .. }) | Mark::Turn(at, _) => step(at),
        Mark::Path(path) | Mark::Wash(path) => {
            path.segments.iter_mut().flat_map(points).for_each(step)
        }
        Mark::Fill(rect, _)
        | Mark::Image(rect, _)
        | Mark::Clip(rect)
        | Mark::Figure(rect, _)
        | Mark::Link(rect, _)
        | Mark::Tip(rect, _) => *rect = rect.moved(right, down),
        Mark::EndClip | Mark::Fade(_) | Mark::Datum(..) => {}
    }
}
