//! Adds what stands around a report's records: a table of contents, and the labels of its copies.

use beryl_model::{
    Align, Color, Content, Copies, FieldRef, FontStyle, Format, LineStyle, Object, Rect, Report,
    Section, SectionId, Special, Twips, VerticalAlign,
};

use crate::defaults::line_height;
use crate::insert::plain_text;
use crate::{Draft, EditError, Editor, Outcome, Selection};

/// How many levels of groups a new table of contents lists.
const LEVELS: usize = 2;
const INDENT: Twips = Twips(360);
const NUMBER_WIDTH: Twips = Twips(600);

/// After the groups have been rearranged: each entry follows its group, or goes with it.
pub(crate) fn follow_groups(report: &mut Report, new_level: impl Fn(usize) -> Option<usize>) {
    let sections = &mut report.report_header.sections;
    sections.retain_mut(|section| match &mut section.lists_group {
        Some(level) => new_level(*level).map(|new| *level = new).is_some(),
        None => true,
    });
    if sections.is_empty() {
        sections.push(Section::new(Twips::ZERO));
    }
    let is_run = |a: &Section, b: &Section| a.lists_group.is_some() && b.lists_group.is_some();
    sections.chunk_by_mut(is_run).for_each(|run| run.sort_by_key(|entry| entry.lists_group));
}

impl Draft {
    fn end_report_header_with(&mut self, section: Section) -> Outcome<SectionId> {
        self.report.report_header.sections.push(section);
        self.report.assign_ids();
        Ok(self.report.report_header.sections.last().ok_or_else(EditError::gone)?.id)
    }

    /// The group's name and its page, with dots between them.
    fn add_entry(&mut self, level: usize, plain: &Format) -> Outcome {
        let is_outer = level == 1 && self.report.groups.len() > 1;
        let top = Twips(if is_outer { 150 } else { 30 });
        let height = line_height(plain.size);
        let entry = Section { lists_group: Some(level), ..Section::new(top + height + Twips(45)) };
        let section = self.end_report_header_with(entry)?;

        let room = self.report.page.body().width;
        let left = INDENT * (level as i32 - 1);
        let name = Rect { left, top, width: room - NUMBER_WIDTH - left, height };
        let dots =
            Rect { top: top + height * 3 / 4, height: Twips::ZERO, width: room - left, ..name };
        let number = Rect { left: name.right(), width: NUMBER_WIDTH, ..name };

        let dotted = Format {
            line_style: LineStyle::Dotted,
            line_color: Color(0x70, 0x76, 0x7c),
            line_width: Twips(15),
            ..Format::default()
        };
        self.add(section, Object { format: dotted, ..Object::new(Content::Line, dots) })?;

        // The words cover the dots as far as they go.
        let covering = Format {
            style: if is_outer { FontStyle::Bold } else { FontStyle::Regular },
            vertical_align: VerticalAlign::Top,
            background: Some(Color::WHITE),
            tight_border: true,
            padding: Twips(45),
            ..plain.clone()
        };
        let format = Format { can_grow: true, ..covering.clone() };
        self.add(
            section,
            Object { format, ..Object::new(Content::Field(FieldRef::GroupName(level)), name) },
        )?;

        let format = Format { align: Align::Right, decimals: 0, thousands: false, ..covering };
        let page = Content::Field(FieldRef::Special(Special::ContentsPage));
        self.add(section, Object { format, ..Object::new(page, number) }).map(drop)
    }
}

impl Editor {
    pub fn has_contents(&self) -> bool {
        self.report().report_header.sections.iter().any(|section| section.lists_group.is_some())
    }

    /// Ends the report header with a heading, an entry for each outer group, and a page break.
    pub fn insert_contents(&mut self) -> Outcome {
        let report = self.report();
        if report.groups.is_empty() {
            return Err(EditError(
                "A table of contents lists groups. Add a group first.".to_owned(),
            ));
        }
        let levels = report.groups.len().min(LEVELS);
        let (plain, _) = plain_text(report, None);
        let plain = Format { size: plain.size.max(10.0), padding: Twips::ZERO, ..plain };
        let title = Format { size: plain.size + 4.0, style: FontStyle::Bold, ..plain.clone() };
        let bounds = Rect {
            left: Twips::ZERO,
            top: Twips(240),
            width: report.page.body().width,
            height: line_height(title.size),
        };

        self.edit("Insert Table of Contents", |draft| {
            let heading =
                draft.end_report_header_with(Section::new(bounds.bottom() + Twips(90)))?;
            draft.add(
                heading,
                Object { format: title, ..Object::new(Content::text("Contents"), bounds) },
            )?;
            (1..=levels).try_for_each(|level| draft.add_entry(level, &plain))?;

            let mut end = Section::new(Twips::ZERO);
            end.format.new_page_after = true;
            draft.end_report_header_with(end)?;
            draft.selection = Selection::Section(heading);
            Ok(())
        })
    }

    /// A report that does not print `CopyLabel` yet gets it at the top of its page header.
    pub fn set_copies(&mut self, copies: Copies) -> Outcome {
        let label = FieldRef::Special(Special::CopyLabel);
        let report = self.report();
        let is_shown = report.objects().any(|object| object.fields().contains(&&label))
            || report
                .all_formulas()
                .iter()
                .any(|(_, it)| it.text.to_lowercase().contains("copylabel"));
        let needs_label = report.copies.labels.is_empty() && !copies.labels.is_empty() && !is_shown;
        let (plain, height) = plain_text(report, None);
        let width = Twips::INCH * 5 / 2;
        let bounds = Rect {
            left: (report.page.body().width - width).max(Twips::ZERO),
            top: Twips::ZERO,
            width,
            height,
        };

        self.edit("Copies", |draft| {
            draft.report.copies = copies;
            if needs_label {
                let format = Format { align: Align::Right, style: FontStyle::Bold, ..plain };
                let objects = vec![Object { format, ..Object::new(Content::Field(label), bounds) }];
                draft
                    .report
                    .page_header
                    .sections
                    .insert(0, Section { objects, ..Section::new(height) });
            }
            Ok(())
        })
    }
}
