//! Lines and boxes that run through several sections.
//!
//! One covers every section from its first to its last, in the order of the design. On each page it
//! is drawn once for each unbroken run of those sections, so nothing need be carried from page to
//! page.

use beryl_model::{Content, Format, Object, Rect, Report, SectionId, Twips};
use beryl_page::{Origin, Owner, Page, Point, Rule};

use crate::band::Band;
use crate::cell::Shape;

pub(crate) struct Span {
    object: Object,
    /// The sections that it covers, from the first to the last.
    sections: Vec<SectionId>,
    /// How far above the bottom of its last section it ends.
    inset: Twips,
}

/// A section, or part of one, where it printed on the page.
#[derive(Clone)]
pub(crate) struct Printed {
    section: SectionId,
    frame: Rect,
    begins: bool,
    ends: bool,
    /// The index of its first mark after its background.
    item: usize,
    /// The spans that begin in it, as their formulas formatted them.
    formats: Vec<(beryl_model::ObjectId, Format)>,
}

impl Printed {
    pub fn new(band: &Band, frame: Rect, [begins, ends]: [bool; 2], item: usize) -> Printed {
        let spans = band.cells.iter().filter(|cell| matches!(cell.shape, Shape::Span));
        Printed {
            section: band.section,
            frame,
            begins,
            ends,
            item,
            formats: spans.map(|cell| (cell.id, cell.format.clone())).collect(),
        }
    }
}

impl Span {
    pub fn all(report: &Report) -> Vec<Span> {
        report.objects().filter_map(|object| Span::of(report, object)).collect()
    }

    /// `None` unless the object reaches a section below its own.
    pub fn of(report: &Report, object: &Object) -> Option<Span> {
        let reach = object.reach.filter(|_| object.can_reach())?;
        let first = report.section_of(object.id)?.id;
        let mut sections: Vec<_> = report
            .sections()
            .map(|(_, section)| section.id)
            .skip_while(|&id| id != first)
            .collect();
        sections.truncate(
            sections.iter().position(|&id| id == reach.section).filter(|&last| last > 0)? + 1,
        );
        let inset = (report.section(reach.section)?.height - reach.bottom).max(Twips::ZERO);
        Some(Span { object: object.clone(), sections, inset })
    }

    /// Its pieces on a page: where each is, how it looks, and the mark that its fill goes under.
    fn pieces<'a>(
        &'a self,
        printed: &'a [Printed],
    ) -> impl Iterator<Item = (Rect, &'a Format, usize)> {
        let index = |section: &Printed| self.sections.iter().position(|&id| id == section.section);
        let last = Some(self.sections.len() - 1);
        let joined = move |above: &Printed, below: &Printed| {
            let restarts = index(above) == last && index(below) == Some(0);
            index(above).is_some()
                && index(below).is_some()
                && !restarts
                && above.frame.left == below.frame.left
        };
        printed.chunk_by(joined).filter(move |run| index(&run[0]).is_some()).filter_map(
            move |run| {
                let first = run.first()?;
                let end = run.last()?;
                let bounds = self.object.bounds;
                let top = first.frame.top
                    + if index(first) == Some(0) && first.begins {
                        bounds.top
                    } else {
                        Twips::ZERO
                    };
                let bottom = end.frame.bottom()
                    - if index(end) == last && end.ends { self.inset } else { Twips::ZERO };
                let own = first
                    .formats
                    .iter()
                    .find(|(id, _)| *id == self.object.id)
                    .map(|(_, format)| format);
                let rect = Rect {
                    left: first.frame.left + bounds.left,
                    top,
                    width: bounds.width,
                    height: bottom - top,
                };
                Some((rect, own.unwrap_or(&self.object.format), first.item))
                    .filter(|(_, format, _)| bottom > top && !format.suppress)
            },
        )
    }
}

/// Draws the spans on a finished page: outlines over everything, and fills under what their
/// sections printed.
pub(crate) fn draw(page: &mut Page, spans: &[Span], printed: &[Printed]) {
    let mut pieces: Vec<_> = spans
        .iter()
        .flat_map(|span| span.pieces(printed).map(move |piece| (&span.object, piece)))
        .collect();
    pieces.sort_by_key(|(_, (.., item))| *item);
    let mut inserted = 0;
    for (object, (rect, format, item)) in pieces {
        let origin = Origin { object: Some(object.id), owner: Owner::Report, inner: 0 };
        let rule =
            Rule { style: format.line_style, width: format.line_width, color: format.line_color };
        if object.content == Content::Line {
            page.line(
                origin,
                Point { x: rect.left, y: rect.top },
                Point { x: rect.left, y: rect.bottom() },
                rule,
            );
            continue;
        }
        let before = page.items.len();
        page.backdrop(origin, rect, format.corner_radius, format.background, format.shadow);
        let added = page.items.len() - before;
        page.items[item + inserted..].rotate_right(added);
        inserted += added;
        page.rounded_outline(origin, rect, format.corner_radius, rule);
    }
}
