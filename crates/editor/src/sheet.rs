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
    /// Where its objects are measured from.
    pub top: Twips,
    /// The section's own height.
    pub height: Twips,
    /// What there is to print on: that of a column, or of the page as the section turns it.
    pub width: Twips,
    /// An underlaid section's strip is only a tab that begins here. Its objects lie under the bands
    /// that follow, from the top of the first.
    pub tab: Option<Twips>,
    /// The room above it that an underlay takes, and no band.
    pub gap: Twips,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sheet {
    pub width: Twips,
    pub bands: Vec<Band>,
    /// Where the horizontal guidelines of underlaid sections are.
    underlaid_lines: Vec<(Twips, SectionId)>,
}

impl Band {
    /// The bar below each section, by which it is resized.
    pub const EDGE: Twips = Twips(90);
    /// Even an empty section leaves room for its label and for a drop.
    const LEAST: Twips = Twips(270);

    pub fn shown_height(&self) -> Twips {
        self.height.max(Band::LEAST)
    }

    /// Where its strip begins.
    pub fn start(&self) -> Twips {
        self.tab.unwrap_or(self.top)
    }

    /// Where its strip ends, with its edge.
    pub fn end(&self) -> Twips {
        self.start() + Band::EDGE + self.tab.map_or(self.shown_height(), |_| Band::LEAST)
    }

    /// Whether it is underlaid, and a height is on its tab or among its objects.
    fn lies_under(&self, y: Twips) -> bool {
        self.tab.is_some_and(|tab| (tab..self.top + self.height).contains(&y))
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
        let sections: Vec<_> = report.sections().collect();
        let mut bands = Vec::<Band>::new();
        for (index, &(area, section)) in sections.iter().enumerate() {
            let height = resized
                .filter(|(id, _)| *id == section.id)
                .map_or(section.height, |(_, height)| height);
            let after_last = bands.last().map_or(Twips::ZERO, Band::end);
            let ended = bands.iter().filter(|it| it.tab.is_some() && ends_underlay(it.area, area));
            let top = ended.map(|it| it.top + it.height + Band::EDGE).fold(after_last, Twips::max);
            let is_under_next = section.format.underlay
                && area != AreaKind::PageFooter
                && sections.get(index + 1).is_some_and(|(next, _)| !ends_underlay(area, *next));
            let page = report.page.turned(section.format.orientation).body().width;
            let band = Band {
                id: section.id,
                area,
                top,
                height,
                width: report.columns_of(area).map_or(page, |columns| columns.width.min(page)),
                tab: is_under_next.then_some(top),
                gap: top - after_last,
            };
            bands.push(band);
            // Underlays that follow one another all begin below the last tab.
            let underlays = bands.iter_mut().rev().take_while(|it| it.tab.is_some());
            underlays.for_each(|underlay| underlay.top = band.end());
        }
        let underlaid = sections.iter().zip(&bands).filter(|(_, band)| band.tab.is_some());
        let underlaid_lines = underlaid
            .flat_map(|((_, section), band)| {
                section.guidelines.iter().map(|&at| (band.top + at, band.id))
            })
            .collect();
        let width = bands.iter().map(|band| band.width).max().unwrap_or_default();
        Sheet { width, bands, underlaid_lines }
    }

    pub fn height(&self) -> Twips {
        let ends = self.bands.iter().map(|band| band.end().max(band.top + band.height));
        ends.max().unwrap_or_default()
    }

    pub fn band(&self, id: SectionId) -> Option<Band> {
        self.bands.iter().copied().find(|band| band.id == id)
    }

    /// The band at a height, or the nearest one.
    pub fn band_at(&self, y: Twips) -> Option<Band> {
        let next = self.bands.iter().find(|band| y < band.end());
        let underlay = || self.bands.iter().rfind(|band| band.lies_under(y));
        let own = next.filter(|band| band.start() <= y);
        own.or_else(underlay).or(next).or(self.bands.last()).copied()
    }

    /// The band of the horizontal guideline at a height, or of a new one there.
    pub fn band_of_line(&self, y: Twips) -> Option<Band> {
        let underlaid = self.underlaid_lines.iter().find(|(at, _)| *at == y);
        underlaid.map_or_else(|| self.band_at(y), |(_, id)| self.band(*id))
    }

    /// The band of one of the report's objects.
    pub fn band_of(&self, report: &Report, object: ObjectId) -> Option<Band> {
        self.band(report.section_of(object)?.id)
    }

    /// The band that an object at this place belongs to: the one under the middle of its first
    /// line. What comes `from` an underlay stays in it, for as long as it is over it.
    pub fn band_for(&self, rect: Rect, from: Option<Band>) -> Option<Band> {
        let y = rect.top + rect.height.min(Band::LEAST) / 2;
        from.filter(|band| band.lies_under(y)).or_else(|| self.band_at(y))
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
        let had_reach = object.reach.take().is_some();
        object.bounds = bounds;
        let Some(end) = self
            .band(section)
            // An underlay's own objects lie over later bands without reaching them.
            .filter(|band| band.tab.is_none() || had_reach)
            .map(|band| band.top + bounds.bottom())
            .filter(|_| object.can_reach())
        else {
            return;
        };
        if let Some(last) = self.band_at(end - Twips(1)).filter(|last| last.id != section) {
            object.reach = Some(SectionSpan {
                section: last.id,
                bottom: (end - last.top).min(last.height).max(Twips::ZERO),
            });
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

/// Whether an area prints below an underlay that is in an earlier one, and not over it.
fn ends_underlay(underlaid: AreaKind, area: AreaKind) -> bool {
    match underlaid {
        AreaKind::ReportHeader => area == AreaKind::ReportFooter,
        AreaKind::PageHeader => false,
        AreaKind::GroupHeader(level) => area == AreaKind::GroupFooter(level),
        _ => area != underlaid,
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
