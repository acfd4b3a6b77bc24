//! What each object of a report is to a screen reader, and which marks of a page are its.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use beryl_engine::Results;
use beryl_model::{AreaKind, Content, ObjectId, PrintLocale, SectionId, Twips};
use beryl_page::{Item, Mark, Origin, Owner, Page};

use super::content::Tag;
use crate::headings::{fields_of, heading_of, title_level};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Paragraph,
    Title(usize),
    /// These two have their column.
    Heading(usize),
    Value(usize),
    /// A subreport, each of whose lines is a paragraph.
    Lines,
}

pub(super) struct Role {
    pub kind: Kind,
    pub section: SectionId,
    pub is_in_group: bool,
    pub place: (u16, i32, i32),
    pub about: String,
}

/// What is not here, such as the page footer, is furniture that a reader skips.
pub(super) struct Roles {
    all: HashMap<ObjectId, Role>,
    /// Of the details, if they are a table.
    pub columns: usize,
    results: Arc<Results>,
    /// That of the whole file.
    pub language: Arc<PrintLocale>,
}

/// The marks of one printing of one object.
pub(super) struct Element {
    pub origin: Origin,
    pub marks: Range<i32>,
    /// `None` for a picture.
    pub baseline: Option<Twips>,
    /// What a drawing says of itself.
    pub about: Option<Arc<str>>,
    /// In a cross-tab, its row and column, and whether it is a label.
    pub cell: Option<(u32, u16, bool)>,
}

impl Roles {
    pub fn new(results: &Arc<Results>) -> Roles {
        let report = results.report();
        let mut fields = fields_of(&report.details, true);
        let headings: Vec<_> =
            fields.iter().map(|field| heading_of(report, field).map(|text| text.id)).collect();
        let is_one_row = fields.windows(2).all(|pair| pair[0].bounds.left < pair[1].bounds.left);
        if headings.iter().flatten().count() < 2 || !is_one_row {
            fields.clear();
        }
        let mut all = HashMap::new();
        for (area, section) in report.sections().filter(|(area, _)| *area != AreaKind::PageFooter) {
            for object in section.objects.iter().filter(|object| !object.format.decorative) {
                let value = fields.iter().position(|field| field.id == object.id).map(Kind::Value);
                let heading = headings
                    .iter()
                    .take(fields.len())
                    .position(|id| *id == Some(object.id))
                    .map(Kind::Heading);
                let lines = matches!(object.content, Content::Subreport(_)).then_some(Kind::Lines);
                let kind = value
                    .or(heading)
                    .or(lines)
                    .or(title_level(report, area, object).map(Kind::Title));
                let about = object
                    .format
                    .description()
                    .map_or_else(|| object.content.label(), str::to_owned);
                let place = section.reading_place(object);
                let is_in_group = area.group_level().is_some() || area == AreaKind::Details;
                all.insert(
                    object.id,
                    Role {
                        kind: kind.unwrap_or(Kind::Paragraph),
                        section: section.id,
                        is_in_group,
                        place,
                        about,
                    },
                );
            }
        }
        Roles {
            all,
            columns: fields.len(),
            results: results.clone(),
            language: results.document_locale().clone(),
        }
    }

    pub fn locale(&self, origin: Origin) -> Option<&PrintLocale> {
        beryl_layout::locale_of_mark(&self.results, origin)
    }

    pub fn of(&self, origin: Origin) -> Option<&Role> {
        self.all.get(&origin.object?)
    }

    /// Adds an item to the page's elements, unless it is furniture. `open` is the tag of the text
    /// just before it, which more of the same element shares.
    pub fn tag(
        &self,
        elements: &mut Vec<Element>,
        page: &Page,
        Item { origin, mark }: &Item,
        open: Option<Tag>,
    ) -> Tag {
        let (baseline, about) = match mark {
            Mark::Text(run) => (Some(run.at.y), None),
            Mark::Image(..) => (None, None),
            Mark::Figure(_, about) => (None, Some(about.clone())),
            _ => return Tag::Artifact,
        };
        let Some(role) = self.of(*origin) else { return Tag::Artifact };
        let number = elements.last().map_or(0, |last| last.marks.end);
        let goes_on = |last: &&mut Element| {
            last.origin == *origin
                && last.baseline.and(baseline).is_some()
                && (role.kind != Kind::Lines || last.baseline == baseline)
        };
        match elements.last_mut().filter(goes_on) {
            Some(_) if open == Some(Tag::Content(number - 1)) => return Tag::Content(number - 1),
            Some(last) => last.marks.end += 1,
            None => {
                let cell = page.trail(*origin).find_map(|inner| match inner.owner {
                    Owner::Cell { row, column, is_label } => Some((row, column, is_label)),
                    _ => None,
                });
                let marks = number..number + 1;
                elements.push(Element { origin: *origin, marks, baseline, about, cell });
            }
        }
        Tag::Content(number)
    }
}
