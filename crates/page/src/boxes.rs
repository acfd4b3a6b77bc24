//! Fills, shadows and outlines of boxes, square or rounded.

use beryl_model::{Color, LineStyle, Rect, Twips};

use crate::{Mark, Origin, Page, Path, Point, Rule, Segment};

const SHADOW: Color = Color(0xa8, 0xa8, 0xa8);
const SHADOW_OFFSET: Twips = Twips(60);

fn rounded(rect: Rect, radius: Twips) -> Vec<Segment> {
    let radius = radius.min(rect.width / 2).min(rect.height / 2).max(Twips::ZERO);
    // A quarter circle's control points lie this far from the corner.
    let control = radius * 448 / 1000;
    let left = rect.left;
    let top = rect.top;
    let right = rect.right();
    let bottom = rect.bottom();
    let at = |x, y| Point { x, y };
    vec![
        Segment::Move(at(left + radius, top)),
        Segment::Line(at(right - radius, top)),
        Segment::Curve(at(right - control, top), at(right, top + control), at(right, top + radius)),
        Segment::Line(at(right, bottom - radius)),
        Segment::Curve(
            at(right, bottom - control),
            at(right - control, bottom),
            at(right - radius, bottom),
        ),
        Segment::Line(at(left + radius, bottom)),
        Segment::Curve(
            at(left + control, bottom),
            at(left, bottom - control),
            at(left, bottom - radius),
        ),
        Segment::Line(at(left, top + radius)),
        Segment::Curve(at(left, top + control), at(left + control, top), at(left + radius, top)),
        Segment::Close,
    ]
}

impl Page {
    /// Draws what is behind an object. One that casts a shadow is opaque, so it is white if it has
    /// no colour.
    #[inline]
    pub fn backdrop(
        &mut self,
        origin: Origin,
        rect: Rect,
        radius: Twips,
        color: Option<Color>,
        shadow: bool,
    ) {
        if shadow {
            self.fill(origin, rect.moved(SHADOW_OFFSET, SHADOW_OFFSET), radius, SHADOW);
        }
        if let Some(color) = color.or(shadow.then_some(Color::WHITE)) {
            self.fill(origin, rect, radius, color);
        }
    }

    fn fill(&mut self, origin: Origin, rect: Rect, radius: Twips, color: Color) {
        let path = || {
            Mark::Path(Path { segments: rounded(rect, radius), fill: Some(color), stroke: None })
        };
        self.push(origin, if radius > Twips::ZERO { path() } else { Mark::Fill(rect, color) });
    }

    pub fn rounded_outline(&mut self, origin: Origin, rect: Rect, radius: Twips, rule: Rule) {
        let outsets: &[Twips] = if rule.style == LineStyle::Double {
            &[-rule.width, rule.width]
        } else {
            &[Twips::ZERO]
        };
        let outline = |&out: &Twips| {
            let grown = Rect {
                width: rect.width + out * 2,
                height: rect.height + out * 2,
                ..rect.moved(-out, -out)
            };
            rounded(grown, radius + out)
        };
        self.stroke(origin, outsets.iter().flat_map(outline).collect(), rule);
    }
}
