//! The structure of a tagged PDF: its elements, in the order in which a screen reader meets them.

use std::io::{self, Write};
use std::ops::Range;

use beryl_model::{PrintLocale, Translator};
use beryl_page::Origin;
use pdf_writer::{Dict, Name, Ref, TextStr};

use super::file::File;
use super::roles::{Element, Kind, Role, Roles};

/// Written a page at a time.
pub(super) struct Structure {
    document: Ref,
    kids: Vec<Ref>,
    /// By key: for a page the list of its marks' elements, and for a link its element.
    parents: Vec<Ref>,
    /// The report's own levels of the titles that the next one may come under, the highest first.
    titles: Vec<usize>,
}

/// A link's annotation, and the element that holds it.
pub(super) struct TaggedLink {
    pub origin: Origin,
    pub annotation: Ref,
    pub element: Ref,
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
    /// Those that have no place yet.
    links: Vec<TaggedLink>,
    titles: &'a mut Vec<usize>,
}

type TaggedElement<'a> = (&'a Element, &'a Role);

/// What a heading heads, if a cell is one.
type Scope<'a> = Option<&'a str>;

fn scope_attribute(node: &mut Dict, scope: Scope) {
    if let Some(scope) = scope {
        attribute(node, "Scope", Name(scope.as_bytes()));
    }
}

impl<W: Write> PageTags<'_, W> {
    fn link(&mut self, link: &TaggedLink, parent: Ref, marks: Range<i32>) -> io::Result<Ref> {
        marks.clone().for_each(|mark| self.parents[mark as usize] = link.element);
        node(self.file, link.element, "Link", parent, |node| {
            let mut kids = node.pair(Name(b"Pg"), self.page).insert(Name(b"K")).array();
            let mut reference = kids.items(marks).push().dict();
            reference.pair(Name(b"Type"), Name(b"OBJR")).pair(Name(b"Obj"), link.annotation);
        })
    }

    /// An element that holds marks, and the links on them.
    fn leaf(
        &mut self,
        (element, role): TaggedElement,
        kind: &str,
        parent: Ref,
        scope: Scope,
    ) -> io::Result<Ref> {
        let id = self.file.reserve();
        let locale = self.roles.locale(element.origin).unwrap_or(self.locale);
        let mut marks = element.marks.clone();
        marks.clone().for_each(|mark| self.parents[mark as usize] = id);
        // A subreport's lines share an origin, which does not say whose a link is.
        let is_own =
            |link: &mut TaggedLink| link.origin == element.origin && role.kind != Kind::Lines;
        let own: Vec<TaggedLink> = self.links.extract_if(.., is_own).collect();
        let mut links = Vec::new();
        for link in &own {
            let linked = if own.len() == 1 { std::mem::take(&mut marks) } else { 0..0 };
            links.push(self.link(link, id, linked)?);
        }
        node(self.file, id, kind, parent, |node| {
            let kids = node.pair(Name(b"Pg"), self.page).insert(Name(b"K"));
            match (marks.len(), links.is_empty()) {
                (1, true) => kids.primitive(marks.start),
                _ => _ = kids.array().items(marks).items(links),
            }
            if element.baseline.is_none() {
                let own = locale.translate(&role.about, "Alternative text");
                node.pair(Name(b"Alt"), TextStr(element.about.as_deref().unwrap_or(&own)));
            }
            if locale.language_tag != self.roles.language.language_tag {
                node.pair(Name(b"Lang"), TextStr(&locale.language_tag));
            }
            scope_attribute(node, scope);
        })
    }

    /// A paragraph, a title or a figure.
    fn block(&mut self, found: TaggedElement, parent: Ref) -> io::Result<Ref> {
        let kind = match found.1.kind {
            _ if found.0.baseline.is_none() => "Figure".to_owned(),
            // PDF/UA lets no level be skipped.
            Kind::Title(level) => {
                self.titles.retain(|above| *above < level);
                self.titles.push(level);
                format!("H{}", self.titles.len())
            }
            _ => "P".to_owned(),
        };
        self.leaf(found, &kind, parent, None)
    }

    fn cell(&mut self, row: Ref, inside: &[TaggedElement], scope: Scope) -> io::Result<Ref> {
        let kind = if scope.is_some() { "TH" } else { "TD" };
        if let [only] = inside
            && only.0.baseline.is_some()
        {
            return self.leaf(*only, kind, row, scope);
        }
        let id = self.file.reserve();
        let kids =
            inside.iter().map(|found| self.block(*found, id)).collect::<io::Result<Vec<_>>>()?;
        node(self.file, id, kind, row, |node| {
            holding(&kids)(node);
            scope_attribute(node, scope);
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
            None => self.block(run[0], parent),
        };
        inside.chunk_by(goes_on).map(block).collect()
    }
}

fn column((_, role): &TaggedElement) -> Option<usize> {
    if let Kind::Heading(column) | Kind::Value(column) = role.kind { Some(column) } else { None }
}

impl Structure {
    pub fn new(file: &mut File<impl Write>) -> Structure {
        Structure {
            document: file.reserve(),
            kids: Vec::new(),
            parents: Vec::new(),
            titles: Vec::new(),
        }
    }

    /// Reserves the element of a link, and gives that with the link's key among the parents.
    pub fn link(&mut self, file: &mut File<impl Write>) -> (Ref, i32) {
        let element = file.reserve();
        self.parents.push(element);
        (element, self.parents.len() as i32 - 1)
    }

    /// Gives the page's key among the parents.
    pub fn page(
        &mut self,
        file: &mut File<impl Write>,
        roles: &Roles,
        page: Ref,
        elements: &[Element],
        links: Vec<TaggedLink>,
    ) -> io::Result<i32> {
        let mut found: Vec<TaggedElement> = elements
            .iter()
            .filter_map(|element| Some((element, roles.of(element.origin)?)))
            .collect();
        let marks = elements.last().map_or(0, |last| last.marks.end as usize);
        let locale = elements.iter().find_map(|element| roles.locale(element.origin));
        let locale = locale.unwrap_or(&roles.language);
        let parents = vec![page; marks];
        let mut tags =
            PageTags { file, page, roles, locale, parents, links, titles: &mut self.titles };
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
        for link in std::mem::take(&mut tags.links) {
            self.kids.push(tags.link(&link, self.document, 0..0)?);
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
