//! PDF, written a page at a time, so that memory does not grow with the number of pages.

mod archive;
mod bookmarks;
mod content;
mod drawing;
mod encoder;
mod file;
mod font;
mod image;
mod imported;
mod links;
mod program;
mod subset;
mod tags;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};
use std::sync::Arc;

use beryl_layout::Pages;
use beryl_model::{DocumentProperties, ExportOptions};
use beryl_page::{FaceId, Image, ImageFormat, Page};
use beryl_value::DateTime;
use pdf_writer::writers::{Catalog, DocumentInfo};
use pdf_writer::{Filter, Name, Ref, TextStr};

pub use encoder::{EncodedPage, PageEncoder};
use file::File;
use font::Usage;

/// Readers find a page quickly in a tree whose nodes are small.
const PAGES_A_NODE: usize = 128;

#[derive(Clone, Debug)]
pub struct PdfInfo {
    pub properties: DocumentProperties,
    pub created: DateTime,
}

/// The same pages and information give the same bytes.
pub struct PdfWriter<W> {
    file: File<W>,
    encoder: PageEncoder,
    info: Ref,
    has_title: bool,
    /// The dictionary of every font, which all pages share.
    fonts: Ref,
    faces: BTreeMap<FaceId, Usage>,
    images: HashMap<Arc<Image>, Ref>,
    /// The lower nodes of the page tree, with their pages.
    nodes: Vec<(Ref, Vec<Ref>)>,
    bookmarks: Vec<bookmarks::Bookmark>,
    links: links::Links,
    language: Option<String>,
    structure: Option<tags::Structure>,
    /// For PDF/A: the metadata and the colour profile.
    archive: Option<(Ref, Ref)>,
}

impl<W: Write> PdfWriter<W> {
    pub fn new(sink: W, info: &PdfInfo) -> io::Result<PdfWriter<W>> {
        let mut file = File::new(sink)?;
        let has_title = !info.properties.title.is_empty();
        let info = file.add(|chunk, id| describe(chunk.indirect(id).start(), info))?;
        let fonts = file.reserve();
        Ok(PdfWriter {
            file,
            encoder: Default::default(),
            info,
            has_title,
            fonts,
            faces: Default::default(),
            images: Default::default(),
            nodes: Default::default(),
            bookmarks: Default::default(),
            links: Default::default(),
            language: Default::default(),
            structure: Default::default(),
            archive: Default::default(),
        })
    }

    /// For the pages with these numbers, in order, of a report whose pages have been counted.
    pub fn for_report(
        sink: W,
        pages: &Pages,
        options: ExportOptions,
        numbers: &[u32],
    ) -> io::Result<PdfWriter<W>> {
        let report = pages.results().report();
        let surroundings = pages.results().surroundings();
        let locale = pages.results().document_locale();
        let info = PdfInfo { properties: report.properties_in(locale), created: surroundings.now };
        let mut writer = PdfWriter::new(sink, &info)?;
        writer.language = Some(locale.language_tag.clone());
        writer.number_pages(numbers);
        if !options.no_bookmarks {
            writer.bookmarks = bookmarks::of_report(pages, numbers);
        }
        if options.tagged {
            writer.encoder.roles = Some(Arc::new(tags::Roles::new(pages.results())));
            writer.structure = Some(tags::Structure::new(&mut writer.file));
        }
        if options.archival {
            let metadata = writer
                .file
                .add(|chunk, id| _ = chunk.metadata(id, archive::metadata(&info).as_bytes()))?;
            let profile = writer
                .file
                .add_stream(&archive::colour_profile(), |stream| _ = stream.pair(Name(b"N"), 3))?;
            (writer.archive, writer.encoder.is_archival) = (Some((metadata, profile)), true);
        }
        Ok(writer)
    }

    /// Gives the report's number for each page of the file, in order, for links between pages.
    pub fn number_pages(&mut self, numbers: &[u32]) {
        self.links = links::Links::among(numbers);
    }

    /// One that prepares pages for this file.
    pub fn encoder(&self) -> PageEncoder {
        let mut encoder = PageEncoder::default();
        (encoder.roles, encoder.is_archival) =
            (self.encoder.roles.clone(), self.encoder.is_archival);
        encoder
    }

    /// What has been written can be taken from the sink between pages.
    pub fn sink_mut(&mut self) -> &mut W {
        &mut self.file.sink
    }

    pub fn page(&mut self, page: &Page) -> io::Result<()> {
        let page = self.encoder.encode(page)?;
        self.encoded(page)
    }

    /// Adds a page that a [`PageEncoder`] prepared, perhaps on another thread.
    pub fn encoded(&mut self, page: EncodedPage) -> io::Result<()> {
        for usage in page.faces {
            self.faces.entry(usage.face.id).or_insert_with(|| Usage::new(&usage.face)).merge(usage);
        }
        let images = page
            .images
            .into_iter()
            .map(|image| self.image(image))
            .collect::<io::Result<Vec<_>>>()?;
        let content = self.file.add(|chunk, id| {
            chunk.stream(id, &page.content).filter(Filter::FlateDecode);
        })?;
        let mut links = Vec::new();
        for (area, address) in &page.links {
            links.extend(self.links.add(&mut self.file, *area, address)?);
        }
        let open = self.nodes.pop_if(|(_, pages)| pages.len() < PAGES_A_NODE);
        let (node, mut pages) = open.unwrap_or_else(|| (self.file.reserve(), Vec::new()));
        let id = self.file.reserve();
        let tagging = self.structure.as_mut().zip(self.encoder.roles.as_deref());
        let key = tagging
            .map(|(structure, roles)| structure.page(&mut self.file, roles, id, &page.elements))
            .transpose()?;
        pages.push(id);
        self.file.put(id, |chunk| {
            let mut dictionary = chunk.page(id);
            if let Some(key) = key {
                dictionary.struct_parents(key).pair(Name(b"Tabs"), Name(b"S"));
            }
            dictionary.parent(node).media_box(page.size).contents(content);
            if !links.is_empty() {
                dictionary.annotations(links);
            }
            let mut resources = dictionary.resources();
            resources.pair(Name(b"Font"), self.fonts);
            if page.has_washes || !page.fades.is_empty() {
                let mut states = resources.ext_g_states();
                if page.has_washes {
                    states.insert(Name(b"Wash")).dict().pair(Name(b"ca"), beryl_page::Mark::WASH);
                }
                for percent in page.fades {
                    let mut state = states.insert(Name(format!("Fade{percent}").as_bytes())).dict();
                    state.pair(Name(b"ca"), f32::from(percent) / 100.0);
                }
            }
            if !images.is_empty() {
                let mut named = resources.x_objects();
                for (index, image) in images.into_iter().enumerate() {
                    named.pair(Name(format!("I{index}").as_bytes()), image);
                }
            }
        })?;
        self.nodes.push((node, pages));
        Ok(())
    }

    fn image(&mut self, image: Arc<Image>) -> io::Result<Ref> {
        if let Some(id) = self.images.get(&image) {
            return Ok(*id);
        }
        // Another program's page may lack its fonts, or have inks or tags, that these two forbid.
        let may_import = self.archive.is_none() && self.structure.is_none();
        let imported = match &image.source {
            Some(page) if may_import => imported::embed(&mut self.file, page)?,
            _ => None,
        };
        let id = match imported {
            Some(id) => id,
            None if image.format == ImageFormat::Svg => drawing::embed(&mut self.file, &image)?,
            None => image::embed(&mut self.file, &image)?,
        };
        self.images.insert(image, id);
        Ok(id)
    }

    /// Writes the fonts and the end of the file, and gives the sink back.
    pub fn finish(mut self) -> io::Result<W> {
        if self.nodes.is_empty() {
            // Readers refuse a file that has no pages.
            let sheet = beryl_model::PageSetup::default();
            self.page(&Page::new(sheet.width, sheet.height))?;
        }
        let mut fonts = Vec::new();
        for usage in self.faces.values() {
            fonts.extend(usage.embed(&mut self.file)?);
        }
        self.file.put(self.fonts, |chunk| {
            chunk
                .indirect(self.fonts)
                .dict()
                .pairs(fonts.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));
        })?;
        let root = self.file.add(|chunk, id| {
            let count = self.nodes.iter().map(|(_, pages)| pages.len() as i32).sum();
            chunk.pages(id).kids(self.nodes.iter().map(|(node, _)| *node)).count(count);
        })?;
        for (node, pages) in &self.nodes {
            self.file.put(*node, |chunk| {
                chunk
                    .pages(*node)
                    .parent(root)
                    .kids(pages.iter().copied())
                    .count(pages.len() as i32);
            })?;
        }
        let pages: Vec<Ref> = self.nodes.iter().flat_map(|(_, pages)| pages).copied().collect();
        self.links.finish(&mut self.file, &pages)?;
        let outline = bookmarks::write(&mut self.file, &self.bookmarks, &pages)?;
        let structure =
            self.structure.map(|structure| structure.finish(&mut self.file)).transpose()?;
        let catalog = self.file.add(|chunk, id| {
            let mut catalog = chunk.indirect(id).start::<Catalog>();
            catalog.pages(root).viewer_preferences().display_doc_title(self.has_title);
            catalog.pairs(outline.map(|outline| (Name(b"Outlines"), outline)));
            catalog
                .pairs(self.language.as_deref().map(|language| (Name(b"Lang"), TextStr(language))));
            if let Some(structure) = structure {
                catalog.pair(Name(b"StructTreeRoot"), structure);
                catalog.mark_info().marked(true);
            }
            if let Some((metadata, profile)) = self.archive {
                let mut intents = catalog.metadata(metadata).insert(Name(b"OutputIntents")).array();
                let mut intent = intents.push().dict();
                intent
                    .pair(Name(b"Type"), Name(b"OutputIntent"))
                    .pair(Name(b"S"), Name(b"GTS_PDFA1"));
                intent
                    .pair(Name(b"OutputConditionIdentifier"), TextStr("sRGB"))
                    .pair(Name(b"DestOutputProfile"), profile);
            }
        })?;
        self.file.finish(catalog, self.info)
    }
}

fn describe(mut dictionary: DocumentInfo, info: &PdfInfo) {
    let DocumentProperties { title, author, subject, keywords, .. } = &info.properties;
    for (key, text) in
        [("Title", title), ("Author", author), ("Subject", subject), ("Keywords", keywords)]
    {
        if !text.is_empty() {
            dictionary.pair(Name(key.as_bytes()), TextStr(text));
        }
    }
    dictionary.producer(TextStr("Beryl"));
    if !info.created.date.is_empty() {
        let (year, month, day) = info.created.date.ymd();
        let (hour, minute, second) = info.created.time.hms();
        let day = pdf_writer::Date::new(year as u16).month(month as u8).day(day as u8);
        dictionary.creation_date(day.hour(hour as u8).minute(minute as u8).second(second as u8));
    }
}
