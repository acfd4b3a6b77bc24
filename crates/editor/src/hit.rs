//! What lies under the pointer.

use beryl_model::{Content, Object, ObjectId, Rect, SectionId, Twips};

use crate::{Band, Editor, Point, Sheet};

/// A grip on an object's frame. Each part is -1 for the left or top edge, 1 for the right or
/// bottom, 0 for neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle {
    pub x: i8,
    pub y: i8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hit {
    Handle(ObjectId, Handle),
    Object(ObjectId),
    /// The bar below a section.
    SectionEdge(SectionId),
    Section(SectionId),
    Nothing,
}

impl Handle {
    /// A line has a grip at each end; anything else has eight.
    pub fn all_of(object: &Object) -> Vec<Handle> {
        let grips: &[(i8, i8)] = match object.content {
            _ if object.lock_position => &[],
            Content::Cell(_) => &[(1, 0), (0, 1), (1, 1)],
            Content::Line if object.bounds.height > object.bounds.width => &[(0, -1), (0, 1)],
            Content::Line => &[(-1, 0), (1, 0)],
            _ => &[(1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1)],
        };
        grips.iter().map(|&(x, y)| Handle { x, y }).collect()
    }

    pub fn position(self, rect: Rect) -> Point {
        Point {
            x: rect.left + rect.width * (i32::from(self.x) + 1) / 2,
            y: rect.top + rect.height * (i32::from(self.y) + 1) / 2,
        }
    }
}

impl Hit {
    /// The name of the CSS cursor that says what a drag would do.
    pub fn cursor(self) -> &'static str {
        match self {
            Hit::Handle(_, Handle { y: 0, .. }) => "ew-resize",
            Hit::Handle(_, Handle { x: 0, .. }) => "ns-resize",
            Hit::Handle(_, Handle { x, y }) if x == y => "nwse-resize",
            Hit::Handle(..) => "nesw-resize",
            Hit::Object(_) => "move",
            Hit::SectionEdge(_) => "row-resize",
            Hit::Section(_) | Hit::Nothing => "default",
        }
    }
}

/// Whether a point is in the middle half of a rectangle, by which even a small object can be moved.
fn in_core(at: Point, rect: Rect) -> bool {
    let core = Rect { width: rect.width / 2, height: rect.height / 2, ..rect }
        .moved(rect.width / 4, rect.height / 4);
    at.near(core, Twips::ZERO)
}

impl Editor {
    /// `reach` is how far the pointer may miss a grip or a line.
    pub fn hit(&self, at: Point, reach: Twips) -> Hit {
        let report = self.report();
        let sheet = Sheet::new(report);
        let objects: Vec<_> = report
            .objects()
            .zip(sheet.rects(report))
            .map(|(object, (_, rect))| (object, rect))
            .collect();
        let topmost = |test: &dyn Fn(&Object, Rect) -> bool| {
            objects
                .iter()
                .rev()
                .find(|(object, rect)| test(object, *rect))
                .map(|(object, _)| Hit::Object(object.id))
        };

        let cells = crate::cell_rects(report, |id| {
            Some(objects.iter().find(|(object, _)| object.id == id)?.1)
        });
        let cells = cells.into_iter().filter(|(id, _)| self.selection().objects().contains(id));
        let cells: Vec<_> =
            cells.filter_map(|(id, rect)| Some((report.object(id)?, rect))).collect();
        let selected = objects
            .iter()
            .chain(&cells)
            .filter(|(object, _)| self.selection().objects().contains(&object.id));
        let grips = selected.flat_map(|(object, rect)| {
            Handle::all_of(object).into_iter().map(move |grip| (object, rect, grip))
        });
        let distance = |rect: Rect, grip: Handle| {
            let span = at.span(grip.position(rect));
            span.width.max(span.height)
        };
        let grip = grips
            .filter(|(_, rect, grip)| distance(**rect, *grip) <= reach && !in_core(at, **rect))
            .min_by_key(|(_, rect, grip)| distance(**rect, *grip))
            .map(|(object, _, grip)| Hit::Handle(object.id, grip));

        let band = sheet.band_at(at.y).filter(|band| at.y >= Twips::ZERO && at.y < band.end());
        let edge = band.filter(|band| at.y >= band.end() - Band::EDGE + reach / 3);
        let is_solid =
            |object: &Object, rect| object.content != Content::Box && at.near(rect, Twips::ZERO);
        let underlays = report.sections().zip(&sheet.bands).filter(|(_, band)| band.tab.is_some());
        let underlaid: Vec<_> =
            underlays.flat_map(|((_, section), _)| &section.objects).map(|it| it.id).collect();
        // A box is usually a frame around other things, which must stay easy to reach.
        grip.or_else(|| {
            topmost(&|object, rect| object.content == Content::Line && at.near(rect, reach / 2))
        })
        .or_else(|| {
            topmost(&|object, rect| is_solid(object, rect) && !underlaid.contains(&object.id))
        })
        .or_else(|| edge.map(|band| Hit::SectionEdge(band.id)))
        .or_else(|| {
            topmost(&|object, rect| {
                is_solid(object, rect)
                    || at.near(rect, reach)
                        && (object.format.background.is_some() || !at.near(rect, -reach))
            })
        })
        .or_else(|| band.map(|band| Hit::Section(band.id)))
        .unwrap_or(Hit::Nothing)
    }
}
