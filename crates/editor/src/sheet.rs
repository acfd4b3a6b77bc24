//! The Design tab's geometry: every section, stacked on one sheet whose origin is the left margin.

use beryl_model::{AreaKind, Object, ObjectId, Rect, Report, SectionId, SectionSpan, Twips};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub x: Twips,
    pub y: Twips,
}

/// A section's strip of the sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    pub id: SectionId,
    pub area: AreaKind,
    pub top: Twips,
    /// The section's own height.
    pub height: Twips,
    /// What there is to print on: that of a column, or of the page as the section turns it.
    pub width: Twips,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sheet {
    pub width: Twips,
    pub bands: Vec<Band>,
}

impl Band {
    /// The bar below each section, by which it is resized.
    pub const EDGE: Twips = Twips(90);
    /// Even an empty section leaves room for its label and for a drop.
    const LEAST: Twips = Twips(270);

    pub fn shown_height(&self) -> Twips {
        self.height.max(Band::LEAST)
    }

    /// Where the next band begins.
    pub fn end(&self) -> Twips {
        self.top + self.shown_height() + Band::EDGE
    }

    /// From the section's coordinates to the sheet's.
    pub fn to_sheet(&self, bounds: Rect) -> Rect {
        bounds.moved(Twips::ZERO, self.top)
    }

    /// From the sheet's coordinates to the section's, never above its top.
    pub fn to_section(&self, rect: Rect) -> Rect {
        Rect { top: (rect.top - self.top).max(Twips::ZERO), ..rect }
    }
}

impl Sheet {
    pub fn new(report: &Report) -> Sheet {
        Sheet::resized(report, None)
    }

    /// With one section at another height, as it is while being dragged.
    pub fn resized(report: &Report, resized: Option<(SectionId, Twips)>) -> Sheet {
        let mut top = Twips::ZERO;
        let bands = report.sections().map(|(area, section)| {
            let height = resized
                .filter(|(id, _)| *id == section.id)
                .map_or(section.height, |(_, height)| height);
            let page = report.page.turned(section.format.orientation).body().width;
            let band = Band {
                id: section.id,
                area,
                top,
                height,
                width: report.columns_of(area).map_or(page, |columns| columns.width.min(page)),
            };
            top = band.end();
            band
        });
        let bands: Vec<_> = bands.collect();
        Sheet { width: bands.iter().map(|band| band.width).max().unwrap_or_default(), bands }
    }

    pub fn height(&self) -> Twips {
        self.bands.last().map_or(Twips::ZERO, Band::end)
    }

    pub fn band(&self, id: SectionId) -> Option<Band> {
        self.bands.iter().copied().find(|band| band.id == id)
    }

    /// The band at a height, or the nearest one.
    pub fn band_at(&self, y: Twips) -> Option<Band> {
        self.bands.iter().find(|band| y < band.end()).or(self.bands.last()).copied()
    }

    /// The band that an object at this place belongs to: the one under the middle of its first
    /// line.
    pub fn band_for(&self, rect: Rect) -> Option<Band> {
        self.band_at(rect.top + rect.height.min(Band::LEAST) / 2)
    }

    /// An object's bounds in its band, as high as it looks: one that reaches a later section runs
    /// past the bottom.
    pub fn bounds(&self, object: &Object, band: &Band) -> Rect {
        let end = object.reach.and_then(|reach| {
            self.band(reach.section).map(|last| last.top + reach.bottom.min(last.shown_height()))
        });
        end.map_or(object.bounds, |end| Rect {
            height: end - band.top - object.bounds.top,
            ..object.bounds
        })
    }

    /// Gives an object bounds in a band. A box or a vertical line that would end in a later band
    /// reaches that.
    pub(crate) fn set_bounds(&self, object: &mut Object, section: SectionId, bounds: Rect) {
        (object.bounds, object.reach) = (bounds, None);
        let Some(end) = self
            .band(section)
            .map(|band| band.top + bounds.bottom())
            .filter(|_| object.can_reach())
        else {
            return;
        };
        if let Some(last) = self.band_at(end - Twips(1)).filter(|last| last.id != section) {
            object.reach =
                Some(SectionSpan { section: last.id, bottom: (end - last.top).min(last.height) });
            // Enough to show which way a line runs, without making its own section taller.
            object.bounds.height = Twips(1);
        }
    }

    /// Every object's place on the sheet, bottom to top within each section.
    pub fn rects(&self, report: &Report) -> Vec<(ObjectId, Rect)> {
        let sections = report.sections().zip(&self.bands);
        sections
            .flat_map(|((_, section), band)| {
                section
                    .objects
                    .iter()
                    .map(|object| (object.id, band.to_sheet(self.bounds(object, band))))
            })
            .collect()
    }
}

impl Point {
    pub fn along(self, axis: crate::Axis) -> Twips {
        if axis == crate::Axis::Across { self.x } else { self.y }
    }

    /// The rectangle with this point and another at opposite corners.
    pub fn span(self, other: Point) -> Rect {
        let (left, top) = (self.x.min(other.x), self.y.min(other.y));
        Rect { left, top, width: (self.x - other.x).abs(), height: (self.y - other.y).abs() }
    }

    /// Whether the point is in a rectangle that is enlarged all round by `reach`.
    pub fn near(self, rect: Rect, reach: Twips) -> bool {
        (rect.left - reach..=rect.right() + reach).contains(&self.x)
            && (rect.top - reach..=rect.bottom() + reach).contains(&self.y)
    }
}
