//! Where a cross-tab's cells are in the design, and what resizing one does to the rest.

use beryl_model::{CrossTab, Object, ObjectId, Placed, Rect, Report, Spot, Twips};

use crate::{Editor, Point, Sheet};

const LEAST: Twips = Twips(60);

/// An object's bounds in its section. A cell's own are within its cross-tab.
pub(crate) fn in_section(report: &Report, object: &Object, bounds: Rect) -> Rect {
    let holder = object.spot().and_then(|_| report.holder_of(object.id));
    holder.map_or(bounds, |holder| bounds.moved(holder.bounds.left, holder.bounds.top))
}

/// The cells of the cross-tabs among some objects, each of which has its place.
pub fn cell_rects(
    report: &Report,
    holders: impl Fn(ObjectId) -> Option<Rect>,
) -> Vec<(ObjectId, Rect)> {
    let placed = report
        .objects()
        .filter(|it| !it.cells().is_empty())
        .filter_map(|it| Some((it, holders(it.id)?)));
    placed
        .flat_map(|(it, at)| {
            it.cells().iter().map(move |cell| (cell.id, cell.bounds.moved(at.left, at.top)))
        })
        .collect()
}

fn set_sizes(tab: &mut CrossTab, sizes: &[Vec<Twips>; 2]) {
    let sum = |sizes: &[Twips]| sizes.iter().fold(Twips::ZERO, |sum, size| sum + *size);
    for Placed { spot, rows, columns, .. } in tab.design().1 {
        if let Some(cell) = tab.cells.iter_mut().find(|cell| cell.spot() == Some(spot)) {
            (cell.bounds.height, cell.bounds.width) =
                (sum(&sizes[0][rows]), sum(&sizes[1][columns]));
        }
    }
}

/// The last row and the last column that a cell covers take up the change, with all that is in
/// them.
pub(crate) fn resize_cell(tab: &mut CrossTab, spot: Spot, to: [Option<Twips>; 2]) {
    let placed = tab.design().1;
    let mut sizes = tab.design_sizes();
    let Some(own) = placed.iter().find(|it| it.spot == spot) else { return };
    for (way, size) in to.into_iter().enumerate().filter_map(|(way, size)| Some((way, size?))) {
        let span = |it: &Placed| [it.rows.clone(), it.columns.clone()][way].clone();
        let last = span(own).end - 1..span(own).end;
        let size = sizes[way][span(own).start..last.start]
            .iter()
            .fold(size, |rest, other| rest - *other)
            .max(LEAST);
        // A summary's label is one cell in several lines, which must then all agree.
        let beside: Vec<Spot> =
            placed.iter().filter(|it| span(it) == last).map(|it| it.spot).collect();
        for other in placed.iter().filter(|it| span(it).len() == 1 && beside.contains(&it.spot)) {
            sizes[way][span(other).start] = size;
        }
    }
    set_sizes(tab, &sizes);
}

/// Every row and column keeps its share.
pub(crate) fn resize_whole(tab: &mut CrossTab, from: Rect, to: Rect) {
    let mut sizes = tab.design_sizes();
    for (sizes, (from, to)) in
        sizes.iter_mut().zip([(from.height, to.height), (from.width, to.width)])
    {
        let scaled =
            |size: Twips| (i64::from(size.0) * i64::from(to.0) / i64::from(from.0.max(1))) as i32;
        sizes.iter_mut().for_each(|size| *size = Twips(scaled(*size)).max(LEAST));
    }
    set_sizes(tab, &sizes);
}

impl Editor {
    /// The cell of a cross-tab that is under a point of the sheet.
    pub(crate) fn cell_at(&self, holder: ObjectId, at: Point) -> Option<ObjectId> {
        let report = self.report();
        let sheet = Sheet::new(self.report());
        let object = report.holder_of(holder)?;
        let whole = sheet.band(report.section_of(object.id)?.id)?.to_sheet(object.bounds);
        let tab = object.cross_tab()?;
        let mut rects = tab.design_rects().into_iter();
        let (placed, _) =
            rects.find(|(_, rect)| at.near(rect.moved(whole.left, whole.top), Twips::ZERO))?;
        Some(tab.cell(placed.spot)?.id)
    }

    /// Whether a cross-tab is selected, or one of its cells.
    pub(crate) fn is_inside(&self, holder: ObjectId) -> bool {
        let holder = self.report().object(holder).filter(|object| object.cross_tab().is_some());
        holder.is_some_and(|holder| self.selection().objects().iter().any(|id| holder.holds(*id)))
    }
}
