//! Puts objects in new places, with what follows from that: headings keep up, and totals change
//! their scope.

use beryl_model::{
    AreaKind, Color, Content, FieldRef, Object, ObjectId, Rect, Report, SectionId, Twips,
};

use crate::cells::{in_section, resize_cell, resize_whole};
use crate::{Draft, EditError, Outcome, Sheet};

/// The group that a total in an area is naturally of; the inner `None` is the whole report.
fn scope(area: AreaKind) -> Option<Option<usize>> {
    match area {
        AreaKind::ReportHeader | AreaKind::ReportFooter => Some(None),
        _ => area.group_level().map(Some),
    }
}

/// As in Crystal, a subtotal taken to another group's section, or to the report's, becomes the
/// total of that.
pub fn rescope(object: &mut Object, from: AreaKind, to: AreaKind) {
    // What is tabulated takes its scope from its section.
    let is_tabulated = object.cross_tab().is_some() || object.content.plotted().is_some();
    let (Some(from), Some(to), false) = (scope(from), scope(to), is_tabulated) else { return };
    for field in object.fields_mut() {
        match (field, to) {
            (FieldRef::Summary(summary), _) if summary.group == from => {
                summary.group = to;
                summary.percent_of =
                    summary.percent_of.zip(to).map(|(outer, level)| outer.min(level - 1));
            }
            (FieldRef::GroupName(level), Some(to)) if Some(*level) == from => *level = to,
            _ => {}
        }
    }
}

/// The headings that go along when `fields` move, with the field of each.
pub fn following_headings(report: &Report, fields: &[ObjectId]) -> Vec<(ObjectId, ObjectId)> {
    let loose =
        report.objects().filter(|object| !fields.contains(&object.id) && !object.lock_position);
    loose
        .filter_map(|heading| {
            Some((heading.id, heading.heading_of.filter(|field| fields.contains(field))?))
        })
        .collect()
}

/// A heading's bounds after its field went from `old` to `new`.
pub fn follow(heading: Rect, old: Rect, new: Rect) -> Rect {
    let left = (heading.left + new.left - old.left).max(Twips::ZERO);
    Rect {
        left,
        width: if heading.width == old.width { new.width } else { heading.width },
        ..heading
    }
}

impl Draft {
    /// Gives objects new bounds, each in the coordinates of the section named with it.
    pub(crate) fn place(&mut self, places: &[(ObjectId, SectionId, Rect)]) -> Outcome {
        let ids: Vec<_> = places.iter().map(|(id, ..)| *id).collect();
        let headings = following_headings(&self.report, &ids);
        let sheet = Sheet::new(&self.report);
        let cells = self.report.objects().filter(|it| !ids.contains(&it.id));
        let cells =
            cells.flat_map(|it| it.cells().iter().map(move |cell| (it.id, it.bounds, cell)));
        let cells: Vec<_> = cells
            .filter(|it| ids.contains(&it.2.id))
            .map(|it| (it.0, it.1, it.2.clone()))
            .collect();
        for &(id, section, bounds) in places {
            if let Some((holder, whole, cell)) = cells.iter().find(|it| it.2.id == id) {
                self.place_cell(*holder, *whole, cell, bounds)?;
                continue;
            }
            let object = self.report.object_mut(id).ok_or_else(EditError::gone)?;
            if object.lock_position {
                return Err(EditError(format!(
                    "{} has its position locked.",
                    object.content.label()
                )));
            }
            let old = object.bounds;
            if object.spot().is_some() {
                continue;
            }
            object.cross_tab_mut().into_iter().for_each(|tab| resize_whole(tab, old, bounds));
            sheet.set_bounds(object, section, bounds);
            for &(heading, _) in headings.iter().filter(|(_, field)| *field == id) {
                let heading = self.report.object_mut(heading).ok_or_else(EditError::gone)?;
                heading.bounds = follow(heading.bounds, old, bounds);
            }
            self.rehome(id, section).ok_or_else(EditError::gone)?;
        }
        Ok(())
    }

    /// A cell that moves takes its cross-tab along. `whole` and `cell` are as they were.
    fn place_cell(&mut self, holder: ObjectId, whole: Rect, cell: &Object, to: Rect) -> Outcome {
        let object = self.report.object_mut(holder).ok_or_else(EditError::gone)?;
        if object.lock_position || cell.lock_position {
            return Err(EditError("The cross-tab has its position locked.".to_owned()));
        }
        let from = cell.bounds.moved(whole.left, whole.top);
        let changed = |from: Twips, to: Twips| (from != to).then_some(to);
        let sizes = [changed(from.height, to.height), changed(from.width, to.width)];
        if sizes == [None; 2] {
            let [left, top] = [to.left - cell.bounds.left, to.top - cell.bounds.top]
                .map(|edge| edge.max(Twips::ZERO));
            object.bounds = Rect { left, top, ..object.bounds };
        } else if let (Some(tab), Some(spot)) = (object.cross_tab_mut(), cell.spot()) {
            resize_cell(tab, spot, sizes);
        }
        Ok(())
    }

    /// Gives the selected objects new bounds within their own sections.
    pub(crate) fn reshape(&mut self, mut bounds: impl FnMut(&Object) -> Rect) -> Outcome {
        let sheet = Sheet::new(&self.report);
        let places = self.selection.objects().iter().filter_map(|&id| {
            let object = self.report.object(id)?;
            let band = sheet.band(self.report.section_of(id)?.id)?;
            let old = in_section(&self.report, object, sheet.bounds(object, &band));
            let new = bounds(&Object { bounds: old, ..object.clone() });
            let new =
                Rect { left: new.left.max(Twips::ZERO), top: new.top.max(Twips::ZERO), ..new };
            (new != old).then_some((id, band.id, new))
        });
        let places: Vec<_> = places.collect();
        self.place(&places)
    }

    fn rehome(&mut self, id: ObjectId, to: SectionId) -> Option<()> {
        let from = self.report.section_of(id)?.id;
        if from != to {
            let from_area = self.report.locate_section(from)?.0;
            let to_area = self.report.locate_section(to)?.0;
            let objects = &mut self.report.section_mut(from)?.objects;
            let mut object = objects.remove(objects.iter().position(|object| object.id == id)?);
            rescope(&mut object, from_area, to_area);
            let [old, new] =
                [from, to].map(|id| self.report.section(id).and_then(|it| it.format.background));
            // Text that only its section's colour made readable takes that colour along.
            let is_lost =
                crate::accessibility::contrast(object.format.color, new.unwrap_or(Color::WHITE))
                    < 1.5;
            if is_lost && matches!(object.content, Content::Text(_) | Content::Field(_)) {
                object.format.background = object.format.background.or(old);
            }
            self.report.section_mut(to)?.objects.push(object);
        }
        Some(())
    }
}
