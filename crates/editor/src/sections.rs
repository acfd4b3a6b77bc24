//! The Section Expert's commands.

use beryl_model::{Columns, Object, Report, Section, SectionId, SectionProperty, Twips};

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
                return Err(EditError(
                    "An area keeps its last section. Suppress it instead.".to_owned(),
                ));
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
            if let Some(other) =
                index.checked_add_signed(places).filter(|&other| other < sections.len())
            {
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
                upper.guidelines.extend(lower.guidelines.iter().map(|&line| line + upper.height));
                upper.objects.append(&mut lower.objects);
                upper.height += lower.height;
            }
            Ok(())
        })
    }

    /// Where the current section can be split: above the main object, if that cuts through nothing.
    pub fn split_point(&self) -> Option<(SectionId, Twips)> {
        let main = *self.selected().last()?;
        let section = self.report().section_of(main.id)?;
        let at = main.bounds.top;
        let is_cut = |object: &Object| object.bounds.top < at && object.bounds.bottom() > at;
        (at > Twips::ZERO && !section.objects.iter().any(is_cut)).then_some((section.id, at))
    }

    /// The lower part becomes a new section with the same options. A break before stays above, and
    /// one after goes below.
    pub fn split_section(&mut self) -> Outcome {
        let Some((id, at)) = self.split_point() else { return Ok(()) };
        self.edit("Split Section", |draft| {
            let (sections, index) = siblings(&mut draft.report, id)?;
            let upper = &mut sections[index];
            let mut lower = Section {
                format: upper.format.clone(),
                conditions: upper.conditions.clone(),
                lists_group: upper.lists_group,
                ..Section::new(upper.height - at)
            };
            lower.objects =
                upper.objects.extract_if(.., |object| object.bounds.top >= at).collect();
            lower.objects.iter_mut().for_each(|object| object.bounds.top -= at);
            lower.guidelines =
                upper.guidelines.extract_if(.., |line| *line > at).map(|line| line - at).collect();
            (upper.height, upper.format.new_page_after, lower.format.new_page_before) =
                (at, false, false);
            lower.format.right_hand_page = false;
            lower.conditions.remove(&SectionProperty::RightHandPage);
            upper.conditions.remove(&SectionProperty::NewPageAfter);
            lower.conditions.remove(&SectionProperty::NewPageBefore);
            sections.insert(index + 1, lower);
            Ok(())
        })
    }

    /// Two columns, or as many as hold what is in Details.
    pub fn usual_columns(&self) -> Columns {
        let room = self.report().page.body().width;
        let gap_across = Twips(240);
        let used = self
            .report()
            .details
            .sections
            .iter()
            .flat_map(|section| &section.objects)
            .map(|object| object.bounds.right())
            .max();
        let count = ((room + gap_across).0 / (used.unwrap_or(room) + gap_across).0).clamp(2, 6);
        Columns {
            width: (room + gap_across) / count - gap_across,
            gap_across,
            gap_down: Twips::ZERO,
            order: Default::default(),
            groups: false,
        }
    }

    /// A section is never made shorter than its objects, so a height of zero fits it to them.
    pub fn resize_section(&mut self, id: SectionId, height: Twips) -> Outcome {
        self.edit("Resize Section", |draft| {
            draft.report.section_mut(id).ok_or_else(EditError::gone)?.height =
                height.max(Twips::ZERO);
            Ok(())
        })
    }
}
