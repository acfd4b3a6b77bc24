//! The structure of a tagged PDF: what each object is, and the order in which a screen reader meets
//! them.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use beryl_engine::Results;
use beryl_model::{AreaKind, Content, ObjectId, SectionId, Twips};
use beryl_model::{PrintLocale, Translator};
use beryl_page::{Item, Mark, Origin, Owner, Page};
use pdf_writer::{Dict, Name, Ref, TextStr};

use super::file::File;
use crate::headings::{fields_of, heading_of, title_level};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Paragraph,
    Title(usize),
    /// These two have their column.
    Heading(usize),
    Value(usize),
    /// A subreport, each of whose lines is a paragraph.
    Lines,
}

struct Role {
    kind: Kind,
    section: SectionId,
    is_in_group: bool,
    place: (u16, i32, i32),
    about: String,
}

/// What is not here, such as the page footer, is furniture that a reader skips.
pub(super) struct Roles {
    all: HashMap<ObjectId, Role>,
    /// Of the details, if they are a table.
    columns: usize,
    results: Arc<Results>,
    /// That of the whole file.
    language: Arc<PrintLocale>,
}

/// The marks of one printing of one object.
pub(super) struct Element {
    origin: Origin,
    marks: Range<i32>,
    /// `None` for a picture.
    baseline: Option<Twips>,
    /// What a drawing says of itself.
    about: Option<Arc<str>>,
    /// In a cross-tab, its row and column, and whether it is a label.
    cell: Option<(u32, u16, bool)>,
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

    fn locale(&self, origin: Origin) -> Option<&PrintLocale> {
        beryl_layout::locale_of_mark(&self.results, origin)
    }

    fn of(&self, origin: Origin) -> Option<&Role> {
        self.all.get(&origin.object?)
    }

    pub fn begin_figure(&self, elements: &mut Vec<Element>, origin: Origin, about: &Arc<str>) {
        let number = elements.last().map_or(0, |last| last.marks.end);
        let figure = Element {
            origin,
            marks: number..number,
            baseline: None,
            about: Some(about.clone()),
            cell: None,
        };
        elements.extend(self.of(origin).map(|_| figure));
    }

    /// Adds a mark to the page's elements and gives its number, unless it is furniture.
    pub fn mark(
        &self,
        elements: &mut Vec<Element>,
        page: &Page,
        item: &Item,
        is_in_figure: bool,
    ) -> Option<i32> {
        let Item { origin, mark } = item;
        if is_in_figure {
            let marks = &mut self.of(*origin).and(elements.last_mut())?.marks;
            marks.end += 1;
            return Some(marks.end - 1);
        }
        let baseline = match mark {
            Mark::Text(run) => Some(run.at.y),
            Mark::Image(..) => None,
            _ => return None,
        };
        let role = self.of(*origin)?;
        let number = elements.last().map_or(0, |last| last.marks.end);
        let cell = page.trail(*origin).find_map(|inner| match inner.owner {
            Owner::Cell { row, column, is_label } => Some((row, column, is_label)),
            _ => None,
        });
        let goes_on = |last: &&mut Element| {
            last.origin == *origin
                && last.baseline.and(baseline).is_some()
                && (role.kind != Kind::Lines || last.baseline == baseline)
        };
        match elements.last_mut().filter(goes_on) {
            Some(last) => last.marks.end += 1,
            None => elements.push(Element {
                origin: *origin,
                marks: number..number + 1,
                baseline,
                about: None,
                cell,
            }),
        }
        Some(number)
    }
}

/// Written a page at a time.
pub(super) struct Structure {
    document: Ref,
    kids: Vec<Ref>,
    /// For each page, the list of its marks' elements.
    parents: Vec<Ref>,
}

fn node(
    file: &mut File<impl Write>,
    id: Ref,
    kind: &str,
    parent: Ref,
    more: impl FnOnce(&mut Dict),
) -> io::Result<Ref> {
    file.put(id, |chunk| {
        more(
            chunk
                .indirect(id)
                .dict()
                .pair(Name(b"S"), Name(kind.as_bytes()))
                .pair(Name(b"P"), parent),
        )
    })?;
    Ok(id)
}

fn holding(kids: &[Ref]) -> impl FnOnce(&mut Dict) {
    move |node| _ = node.insert(Name(b"K")).array().items(kids.iter().copied())
}

fn attribute(node: &mut Dict, key: &str, value: impl pdf_writer::Primitive) {
    node.insert(Name(b"A"))
        .dict()
        .pair(Name(b"O"), Name(b"Table"))
        .pair(Name(key.as_bytes()), value);
}

struct PageTags<'a, W> {
    file: &'a mut File<W>,
    page: Ref,
    roles: &'a Roles,
    /// Of its first record or group.
    locale: &'a PrintLocale,
    /// By the number of each mark.
    parents: Vec<Ref>,
}

type TaggedElement<'a> = (&'a Element, &'a Role);

impl<W: Write> PageTags<'_, W> {
    fn leaf(&mut self, (element, role): TaggedElement, parent: Ref) -> io::Result<Ref> {
        let kind = match role.kind {
            _ if element.baseline.is_none() => "Figure".to_owned(),
            Kind::Title(level) => format!("H{level}"),
            _ => "P".to_owned(),
        };
        let id = self.file.reserve();
        let locale = self.roles.locale(element.origin).unwrap_or(self.locale);
        element.marks.clone().for_each(|mark| self.parents[mark as usize] = id);
        node(self.file, id, &kind, parent, |node| {
            node.pair(Name(b"Pg"), self.page)
                .insert(Name(b"K"))
                .array()
                .items(element.marks.clone());
            if element.baseline.is_none() {
                let own = locale.translate(&role.about, "Alternative text");
                node.pair(Name(b"Alt"), TextStr(element.about.as_deref().unwrap_or(&own)));
            }
            if locale.language_tag != self.roles.language.language_tag {
                node.pair(Name(b"Lang"), TextStr(&locale.language_tag));
            }
        })
    }

    /// `scope` is what a heading heads.
    fn cell(&mut self, row: Ref, inside: &[TaggedElement], scope: Option<&str>) -> io::Result<Ref> {
        let id = self.file.reserve();
        let kids =
            inside.iter().map(|found| self.leaf(*found, id)).collect::<io::Result<Vec<_>>>()?;
        node(self.file, id, if scope.is_some() { "TH" } else { "TD" }, row, |node| {
            holding(&kids)(node);
            if let Some(scope) = scope {
                attribute(node, "Scope", Name(scope.as_bytes()));
            }
        })
    }

    /// A cell for each column or, for what is in none, one across them all.
    fn row(&mut self, table: Ref, inside: &[TaggedElement], columns: usize) -> io::Result<Ref> {
        let id = self.file.reserve();
        let scope = matches!(inside[0].1.kind, Kind::Heading(_)).then_some("Column");
        let of = |wanted| {
            inside.iter().copied().filter(|found| column(found) == Some(wanted)).collect::<Vec<_>>()
        };
        let cells = match column(&inside[0]) {
            Some(_) => (0..columns)
                .map(|column| self.cell(id, &of(column), scope))
                .collect::<io::Result<_>>()?,
            None => {
                let cell = self.file.reserve();
                let kids = self.blocks(cell, inside)?;
                vec![node(self.file, cell, "TD", id, |node| {
                    holding(&kids)(node);
                    attribute(node, "ColSpan", columns as i32);
                })?]
            }
        };
        node(self.file, id, "TR", table, holding(&cells))
    }

    /// One panel of a cross-tab. What a label spans, past its first cell, is left empty.
    fn cross_tab(&mut self, parent: Ref, inside: &[TaggedElement]) -> io::Result<Ref> {
        let at = |found: &TaggedElement| found.0.cell.unwrap_or_default();
        let table = self.file.reserve();
        let width = inside.iter().map(|found| at(found).1).max().unwrap_or(0);
        let mut rows = Vec::new();
        for line in inside.chunk_by(|a, b| at(a).0 == at(b).0) {
            let scope = if line.iter().all(|found| at(found).2) { "Column" } else { "Row" };
            let id = self.file.reserve();
            let cells = (0..=width).map(|column| {
                let own: Vec<_> =
                    line.iter().copied().filter(|found| at(found).1 == column).collect();
                self.cell(id, &own, own.iter().any(|found| at(found).2).then_some(scope))
            });
            let cells = cells.collect::<io::Result<Vec<_>>>()?;
            rows.push(node(self.file, id, "TR", table, holding(&cells))?);
        }
        node(self.file, table, "Table", parent, holding(&rows))
    }

    /// Paragraphs, figures and cross-tabs.
    fn blocks(&mut self, parent: Ref, inside: &[TaggedElement]) -> io::Result<Vec<Ref>> {
        let goes_on = |a: &TaggedElement, b: &TaggedElement| {
            a.0.origin.object == b.0.origin.object
                && a.0.cell.zip(b.0.cell).is_some_and(|(a, b)| a.0 <= b.0)
        };
        let block = |run: &[TaggedElement]| match run[0].0.cell {
            Some(_) => self.cross_tab(parent, run),
            None => self.leaf(run[0], parent),
        };
        inside.chunk_by(goes_on).map(block).collect()
    }
}

fn column((_, role): &TaggedElement) -> Option<usize> {
    if let Kind::Heading(column) | Kind::Value(column) = role.kind { Some(column) } else { None }
}

impl Structure {
    pub fn new(file: &mut File<impl Write>) -> Structure {
        Structure { document: file.reserve(), kids: Vec::new(), parents: Vec::new() }
    }

    /// Gives the page's key among the parents.
    pub fn page(
        &mut self,
        file: &mut File<impl Write>,
        roles: &Roles,
        page: Ref,
        elements: &[Element],
    ) -> io::Result<i32> {
        let mut found: Vec<TaggedElement> = elements
            .iter()
            .filter_map(|element| Some((element, roles.of(element.origin)?)))
            .collect();
        let marks = elements.last().map_or(0, |last| last.marks.end as usize);
        let locale = elements.iter().find_map(|element| roles.locale(element.origin));
        let locale = locale.unwrap_or(&roles.language);
        let mut tags = PageTags { file, page, roles, locale, parents: vec![page; marks] };
        let mut table = None::<(Ref, Vec<Ref>)>;
        let mut tables = Vec::new();
        for section in found
            .chunk_by_mut(|a, b| (a.0.origin.owner, a.1.section) == (b.0.origin.owner, b.1.section))
        {
            section.sort_by_key(|found| (column(found).is_some(), found.1.place));
            for run in section.chunk_by(|a, b| column(a).is_some() == column(b).is_some()) {
                if column(&run[0]).is_some() && table.is_none() {
                    let id = tags.file.reserve();
                    self.kids.push(id);
                    table = Some((id, Vec::new()));
                } else if column(&run[0]).is_none() && !run[0].1.is_in_group {
                    tables.extend(table.take());
                }
                match &mut table {
                    Some((id, rows)) => rows.push(tags.row(*id, run, roles.columns)?),
                    None => self.kids.extend(tags.blocks(self.document, run)?),
                }
            }
        }
        for (id, rows) in tables.into_iter().chain(table) {
            node(tags.file, id, "Table", self.document, holding(&rows))?;
        }
        self.parents.push(
            tags.file.add(|chunk, id| {
                _ = chunk.indirect(id).array().items(tags.parents.iter().copied())
            })?,
        );
        Ok(self.parents.len() as i32 - 1)
    }

    /// Gives the root.
    pub fn finish(self, file: &mut File<impl Write>) -> io::Result<Ref> {
        let root = file.add(|chunk, id| {
            let mut root = chunk.indirect(id).dict();
            root.pair(Name(b"Type"), Name(b"StructTreeRoot")).pair(Name(b"K"), self.document);
            let mut tree = root.insert(Name(b"ParentTree")).dict();
            let mut numbers = tree.insert(Name(b"Nums")).array();
            for (key, parents) in (0..).zip(&self.parents) {
                numbers.item::<i32>(key).item(*parents);
            }
        })?;
        node(file, self.document, "Document", root, holding(&self.kids)).map(|_| root)
    }
}
