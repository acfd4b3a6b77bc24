//! The Section Expert's commands.

use beryl_model::{Report, Section, SectionId, Twips};

use crate::{EditError, Editor, Outcome, Selection};

/// The sections of the area that holds one, and its index among them.
fn siblings(report: &mut Report, id: SectionId) -> Outcome<(&mut Vec<Section>, usize)> {
    let (area, index) = report.locate_section(id).ok_or_else(EditError::gone)?;
    Ok((&mut report.area_mut(area).ok_or_else(EditError::gone)?.sections, index))
}

impl Editor {
    /// The first section of the Details area.
    pub fn details(&self) -> SectionId {
        self.report().details.sections.first().map(|section| section.id).unwrap_or_default()
    }

    /// Whether the same area has a section this many places below, or above if negative.
    pub fn has_neighbour(&self, id: SectionId, places: isize) -> bool {
        self.report().locate_section(id).is_some_and(|(area, index)| {
            let count = self.report().area(area).map_or(0, |area| area.sections.len());
            index.checked_add_signed(places).is_some_and(|other| other < count)
        })
    }

    pub fn insert_section_below(&mut self, id: SectionId) -> Outcome {
        self.edit("Insert Section", |draft| {
            let (sections, index) = siblings(&mut draft.report, id)?;
            sections.insert(index + 1, Section::new(Twips(300)));
            draft.report.assign_ids();
            draft.selection = Selection::Section(siblings(&mut draft.report, id)?.0[index + 1].id);
            Ok(())
        })
    }

    pub fn delete_section(&mut self, id: SectionId) -> Outcome {
        self.edit("Delete Section", |draft| {
            let (sections, index) = siblings(&mut draft.report, id)?;
            if sections.len() == 1 {
                return Err(EditError("An area keeps its last section. Suppress it instead.".to_owned()));
            }
            sections.remove(index);
            draft.selection = Selection::Section(sections[index.saturating_sub(1)].id);
            Ok(())
        })
    }

    /// Swaps a section with the one below it in its area, or above if `places` is -1.
    pub fn move_section(&mut self, id: SectionId, places: isize) -> Outcome {
        self.edit("Move Section", |draft| {
            let (sections, index) = siblings(&mut draft.report, id)?;
            if let Some(other) = index.checked_add_signed(places).filter(|&other| other < sections.len()) {
                sections.swap(index, other);
            }
            Ok(())
        })
    }

    /// Joins the next section of the area on to this one, whose options remain.
    pub fn merge_section_below(&mut self, id: SectionId) -> Outcome {
        self.edit("Merge Sections", |draft| {
            let (sections, index) = siblings(&mut draft.report, id)?;
            if index + 1 < sections.len() {
                let mut lower = sections.remove(index + 1);
                let upper = &mut sections[index];
                lower.objects.iter_mut().for_each(|object| object.bounds.top += upper.height);
                upper.objects.append(&mut lower.objects);
                upper.height += lower.height;
            }
            Ok(())
        })
    }

    /// A section is never made shorter than its objects, so a height of zero fits it to them.
    pub fn resize_section(&mut self, id: SectionId, height: Twips) -> Outcome {
        self.edit("Resize Section", |draft| {
            draft.report.section_mut(id).ok_or_else(EditError::gone)?.height = height.max(Twips::ZERO);
            Ok(())
        })
    }
}
