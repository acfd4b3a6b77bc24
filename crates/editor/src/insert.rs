//! Commands that add objects, and change what text objects say.

use beryl_model::{
    AreaKind, Content, FieldRef, FontStyle, Format, LineStyle, Object, ObjectId, Picture, Rect,
    Report,
};
use beryl_model::{Run, Section, SectionId, Special, Twips, VerticalAlign};

use crate::defaults::{FieldShape, heading_text, line_height};
use crate::embedding::suit_fields;
use crate::snap::GRID;
use crate::{Draft, EditError, Editor, Outcome, Piece, Selection, Sheet};

/// The format and height for new text: those of the section's own fields, so that it fits in.
pub(crate) fn plain_text(report: &Report, section: Option<&Section>) -> (Format, Twips) {
    let is_field = |object: &&Object| matches!(object.content, Content::Field(_));
    let is_title = |object: &&Object| object.format.size > 14.0;
    let nearby =
        section.into_iter().chain(&report.details.sections).flat_map(|section| &section.objects);
    let Some(model) = nearby.filter(is_field).find(|object| !is_title(object)) else {
        return (Format { vertical_align: VerticalAlign::Middle, ..Format::default() }, Twips(270));
    };
    let Format { font, size, color, vertical_align, padding, .. } = model.format.clone();
    let height = model.bounds.height.min(line_height(size) * 3 / 2);
    (Format { font, size, color, vertical_align, padding, ..Format::default() }, height)
}

/// The format of a field that is new in a section.
pub(crate) fn field_format(report: &Report, field: &FieldRef, section: SectionId) -> Format {
    let (mut format, _) = plain_text(report, report.section(section));
    let shape = FieldShape::of(report, field);
    shape.apply(&mut format);
    let is_count =
        shape.is_code || shape.kind.is_numeric() && matches!(field, FieldRef::Special(_));
    if let Some(default) = report.default_formats.get(&shape.kind).filter(|_| !is_count) {
        crate::formatting::copy_value_format(default, &mut format);
        shape.keep_unit(&mut format);
    }
    format
}

/// Room after the section's last object on its first line, or else on a new line.
fn free_place(report: &Report, section: &Section, width: Twips, height: Twips) -> Rect {
    let page = report.page.body().width;
    let solid = || {
        section
            .objects
            .iter()
            .filter(|object| !matches!(object.content, Content::Box | Content::Line))
    };
    let top = solid().map(|object| object.bounds.top).max().unwrap_or_default();
    let line = Rect { left: Twips::ZERO, top, width: page, height };
    let left = solid()
        .filter(|object| object.bounds.overlaps(line))
        .map(|object| object.bounds.right() + GRID * 2)
        .max();
    let left = left.unwrap_or_default();
    let width = width.min(page);
    if left + width <= page {
        Rect { left, width, ..line }
    } else {
        Rect { top: section.content_height(), width, ..line }
    }
}

/// Joins neighbouring pieces of text and drops empty ones.
fn tidy(runs: Vec<Run>) -> Vec<Run> {
    Piece::to_runs(Piece::all_in(&runs))
}

impl Editor {
    pub(crate) fn natural_width(&self, field: &FieldRef) -> Twips {
        let size = plain_text(self.report(), None).0.size;
        let heading = matches!(field, FieldRef::Database { .. } | FieldRef::Formula(_))
            .then(|| heading_text(field));
        let heading =
            crate::defaults::text_width(heading.unwrap_or_default().chars().count(), size);
        FieldShape::of(self.report(), field).width(size).max(heading)
    }

    pub(crate) fn line_height(&self, section: SectionId) -> Twips {
        plain_text(self.report(), self.report().section(section)).1
    }

    /// Where a new object of this size would cover nothing.
    pub fn free_place(&self, section: SectionId, width: Twips, height: Twips) -> Rect {
        let fallback = Rect { width, height, ..Rect::default() };
        self.report()
            .section(section)
            .map_or(fallback, |section| free_place(self.report(), section, width, height))
    }

    /// The format that text typed into a section begins with.
    pub fn text_format(&self, section: SectionId) -> Format {
        plain_text(self.report(), self.report().section(section)).0
    }

    /// Adds a field to the selected section or, with none, to the section where such a field
    /// usually goes.
    pub fn insert_field(&mut self, field: FieldRef) -> Outcome {
        let usual = match &field {
            FieldRef::Special(
                Special::PageNofM | Special::PageNumber | Special::TotalPageCount,
            ) => AreaKind::PageFooter,
            FieldRef::Special(Special::RecordNumber)
            | FieldRef::Database { .. }
            | FieldRef::Formula(_)
            | FieldRef::RunningTotal(_) => AreaKind::Details,
            FieldRef::Special(_) | FieldRef::Parameter(_) => AreaKind::ReportHeader,
            FieldRef::GroupName(level) => AreaKind::GroupHeader(*level),
            FieldRef::Summary(summary) => crate::summaries::usual_area(summary),
        };
        let section = match self.selection() {
            Selection::Section(id) => *id,
            _ => {
                self.report()
                    .area(usual)
                    .and_then(|area| area.sections.first())
                    .ok_or_else(EditError::gone)?
                    .id
            }
        };
        let bounds =
            self.free_place(section, self.natural_width(&field), self.line_height(section));
        self.insert_field_at(field, section, bounds)
    }

    /// A database or formula field in the Details area gets a heading in the page header.
    pub fn insert_field_at(
        &mut self,
        field: FieldRef,
        section: SectionId,
        bounds: Rect,
    ) -> Outcome {
        let format = field_format(self.report(), &field, section);
        let bounds = FieldShape::of(self.report(), &field).fitted(bounds);
        let in_details = self
            .report()
            .locate_section(section)
            .is_some_and(|(area, _)| area == AreaKind::Details);
        let headed = in_details
            && matches!(
                field,
                FieldRef::Database { .. } | FieldRef::Formula(_) | FieldRef::RunningTotal(_)
            );
        self.edit("Insert Field", |draft| {
            let id = draft.add(
                section,
                Object { format, ..Object::new(Content::Field(field.clone()), bounds) },
            )?;
            draft.selection = Selection::Objects(vec![id]);
            if headed { draft.add_heading(id, &field) } else { Ok(()) }
        })
    }

    /// Blank text adds nothing.
    pub fn insert_text(&mut self, section: SectionId, bounds: Rect, runs: Vec<Run>) -> Outcome {
        let runs = tidy(runs);
        if runs.is_empty() {
            return Ok(());
        }
        let format = Format { can_grow: true, ..self.text_format(section) };
        self.edit("Insert Text", |draft| {
            let id = draft.add(
                section,
                Object { format, ..Object::new(Content::Text(Vec::new()), bounds) },
            )?;
            draft.selection = Selection::Objects(vec![id]);
            draft.write(id, runs)
        })
    }

    pub fn set_text(&mut self, id: ObjectId, runs: Vec<Run>) -> Outcome {
        self.edit("Edit Text", |draft| draft.write(id, runs))
    }

    /// Appends a field to a text object.
    pub fn embed_field(&mut self, id: ObjectId, field: FieldRef) -> Outcome {
        let Some(Content::Text(mut runs)) =
            self.report().object(id).map(|object| object.content.clone())
        else {
            return Err(EditError::gone());
        };
        if runs.last().is_some_and(
            |last| !matches!(last, Run::Text(text) if text.ends_with(char::is_whitespace)),
        ) {
            runs.push(Run::Text(" ".to_owned()));
        }
        runs.push(Run::Field(field));
        self.edit("Embed Field", |draft| {
            draft.selection = Selection::Objects(vec![id]);
            draft.write(id, runs)
        })
    }

    /// Makes a field object show another field.
    pub fn set_field(&mut self, id: ObjectId, field: FieldRef) -> Outcome {
        let shape = FieldShape::of(self.report(), &field);
        self.edit("Change Field", |draft| {
            let object = draft.report.object_mut(id).ok_or_else(EditError::gone)?;
            let old = std::mem::replace(&mut object.content, Content::Field(field.clone()));
            shape.apply(&mut object.format);
            let Content::Field(old) = old else { return Ok(()) };
            if let FieldRef::Summary(old) = &old {
                draft.relabel_summary(id, old);
            }
            let untouched = Content::text(heading_text(&old));
            for heading in draft
                .report
                .objects_mut()
                .filter(|other| other.heading_of == Some(id) && other.content == untouched)
            {
                heading.content = Content::text(heading_text(&field));
                if !heading.lock_format {
                    heading.format.align = shape.heading_align();
                }
            }
            Ok(())
        })
    }

    pub fn insert_shape(&mut self, content: Content, section: SectionId, bounds: Rect) -> Outcome {
        self.edit(&format!("Insert {}", content.label()), |draft| {
            let behind = content == Content::Box;
            let mut object = Object::new(content, bounds);
            Sheet::new(&draft.report).set_bounds(&mut object, section, bounds);
            let id = draft.add(section, object)?;
            if behind {
                draft
                    .report
                    .section_mut(section)
                    .ok_or_else(EditError::gone)?
                    .objects
                    .rotate_right(1);
            }
            draft.selection = Selection::Objects(vec![id]);
            Ok(())
        })
    }

    /// Adds a picture to the current section, or else the report header, at most a logo's size and
    /// in its own shape.
    pub fn insert_picture(&mut self, name: &str, picture: Picture, pixels: (u32, u32)) -> Outcome {
        let (width, height) =
            (f64::from(pixels.0.max(1)) * 0.75, f64::from(pixels.1.max(1)) * 0.75);
        let scale = (180.0 / width).min(54.0 / height).min(1.0);
        let [width, height] =
            [width, height].map(|points| Twips::from_points(points * scale).max(Twips(20)));
        let header = self.report().report_header.sections.first().map(|section| section.id);
        let section = self.current_section().or(header).ok_or_else(EditError::gone)?;
        let bounds = self.free_place(section, width, height);
        self.edit("Insert Picture", |draft| {
            let name = draft.report.keep_picture(name, picture);
            draft.selection = Selection::Objects(vec![
                draft.add(section, Object::new(Content::Picture(name), bounds))?,
            ]);
            Ok(())
        })
    }
}

impl Editor {
    /// Keeps pictures in the report for locations to name. One of the same name is replaced.
    pub fn add_picture(&mut self, name: &str, picture: Picture) -> Outcome {
        self.change("Add Picture", |report| drop(report.pictures.insert(name.to_owned(), picture)))
    }

    /// One of the same name and style is replaced.
    pub fn add_font(&mut self, font: beryl_model::OwnFont) -> Outcome {
        self.change("Add Font", |report| {
            report.fonts.retain(|other| (&other.name, other.style) != (&font.name, font.style));
            report.fonts.push(font);
        })
    }
}

impl Draft {
    /// Sets a text object's runs.
    fn write(&mut self, id: ObjectId, runs: Vec<Run>) -> Outcome {
        let old = self.report.object(id).ok_or_else(EditError::gone)?;
        let mut object = old.clone();
        let shape_of = |field: &FieldRef| FieldShape::of(&self.report, field);
        object.content =
            Content::Text(suit_fields(&runs, &old.fields(), &mut object.format, shape_of));
        *self.report.object_mut(id).ok_or_else(EditError::gone)? = object;
        Ok(())
    }

    /// In line with the other headings and in their format, if there are any.
    fn add_heading(&mut self, id: ObjectId, field: &FieldRef) -> Outcome {
        let report = &self.report;
        let column = report.object(id).ok_or_else(EditError::gone)?;
        let page_header = || report.page_header.sections.iter();
        let sibling = page_header().find_map(|section| {
            Some((section, section.objects.iter().find(|other| other.heading_of.is_some())?))
        });
        let (section, mut format, mut bounds) = match sibling {
            Some((section, other)) => (
                section,
                other.format.clone(),
                Rect { top: other.bounds.top, height: other.bounds.height, ..column.bounds },
            ),
            None => {
                let section = page_header().next_back().ok_or_else(EditError::gone)?;
                let (plain, height) = plain_text(report, None);
                let format =
                    Format { style: FontStyle::Bold, border_bottom: LineStyle::Single, ..plain };
                (
                    section,
                    format,
                    Rect {
                        top: (section.height - height - GRID).max(Twips::ZERO),
                        height,
                        ..column.bounds
                    },
                )
            }
        };
        // A field on the second line of its section has its heading on a second line too.
        if column.bounds.top >= column.bounds.height {
            bounds.top += column.bounds.top;
        }
        format.align = FieldShape::of(report, field).heading_align();
        let style = sibling.and_then(|(_, other)| other.style.clone());
        let heading = Object {
            format,
            style,
            heading_of: Some(id),
            ..Object::new(Content::text(heading_text(field)), bounds)
        };
        self.add(section.id, heading).map(drop)
    }
}
