//! PDF, written a page at a time, so that memory does not grow with the number of pages.

mod archive;
mod attachments;
mod bookmarks;
mod bundle;
mod cipher;
mod content;
mod drawing;
mod encoder;
mod file;
mod font;
mod image;
mod imported;
mod links;
mod metadata;
mod program;
mod roles;
mod subset;
mod tags;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};
use std::sync::Arc;

use beryl_layout::Pages;
use beryl_model::{ExportOptions, PdfLock};
use beryl_page::{FaceId, Image, ImageFormat, Page};
use pdf_writer::writers::Catalog;
use pdf_writer::{Name, Ref, Str};

use attachments::Attached;
pub(crate) use attachments::{AttachedFile, Relation};
pub use encoder::{EncodedPage, PageEncoder};
use file::File;
use font::Usage;
pub use metadata::PdfInfo;
use metadata::Standards;

/// Readers find a page quickly in a tree whose nodes are small.
const PAGES_A_NODE: usize = 128;

/// Without a lock, the same pages and information give the same bytes.
pub struct PdfWriter<W> {
    file: File<W>,
    encoder: PageEncoder,
    info: PdfInfo,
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
    /// Whether a tagged page prints a box for a character, which PDF/UA forbids.
    lacks_glyphs: bool,
    attachments: Vec<AttachedFile>,
}

impl<W: Write> PdfWriter<W> {
    pub fn new(sink: W, info: &PdfInfo) -> io::Result<PdfWriter<W>> {
        let mut file = File::new(sink)?;
        let fonts = file.reserve();
        Ok(PdfWriter {
            file,
            encoder: Default::default(),
            info: info.clone(),
            fonts,
            faces: Default::default(),
            images: Default::default(),
            nodes: Default::default(),
            bookmarks: Default::default(),
            links: Default::default(),
            language: Default::default(),
            structure: Default::default(),
            lacks_glyphs: false,
            attachments: Default::default(),
        })
    }

    /// For the pages with these numbers, in order, of a report whose pages have been counted.
    pub fn for_report(
        sink: W,
        pages: &Pages,
        options: ExportOptions,
        lock: Option<&PdfLock>,
        numbers: &[u32],
    ) -> io::Result<PdfWriter<W>> {
        let report = pages.results().report();
        let surroundings = pages.results().surroundings();
        let locale = pages.results().document_locale();
        let mut properties = report.properties_in(locale);
        if options.tagged && properties.title.trim().is_empty() {
            properties.title = metadata::title_of_file(&surroundings.file_name);
        }
        let mut writer = PdfWriter::new(sink, &PdfInfo { properties, created: surroundings.now })?;
        if let Some(lock) = lock {
            lock.check(options).map_err(io::Error::other)?;
            writer.file.encrypt(cipher::Cipher::new(lock)?);
        }
        writer.language = Some(locale.language_tag.clone());
        writer.encoder.is_archival = options.archival;
        writer.number_pages(numbers);
        if !options.no_bookmarks {
            writer.bookmarks = bookmarks::of_report(pages, numbers);
        }
        if options.tagged {
            writer.file.bundle_objects();
            writer.encoder.roles = Some(Arc::new(roles::Roles::new(pages.results())));
            writer.structure = Some(tags::Structure::new(&mut writer.file));
        }
        Ok(writer)
    }

    pub(crate) fn attach(&mut self, files: Vec<AttachedFile>) {
        self.attachments = files;
    }

    /// Gives the report's number for each page of the file, in order, for links between pages.
    pub fn number_pages(&mut self, numbers: &[u32]) {
        self.links = links::Links::among(numbers);
    }

    /// One that prepares pages for this file.
    pub fn encoder(&self) -> PageEncoder {
        let mut encoder = PageEncoder::default();
        encoder.roles = self.encoder.roles.clone();
        encoder.is_archival = self.encoder.is_archival;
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
        let content = self.file.add_packed(&page.content, |_| {})?;
        self.lacks_glyphs |= page.lacks_glyphs;
        let (links, tagged_links) = self.annotate(&page.links)?;
        let open = self.nodes.pop_if(|(_, pages)| pages.len() < PAGES_A_NODE);
        let (node, mut pages) = open.unwrap_or_else(|| (self.file.reserve(), Vec::new()));
        let id = self.file.reserve();
        let tagging = self.structure.as_mut().zip(self.encoder.roles.as_deref());
        let key = tagging
            .map(|(structure, roles)| {
                structure.page(&mut self.file, roles, id, &page.elements, tagged_links)
            })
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

    /// Gives the annotations of a page's links and, in a tagged file, their places in its structure.
    fn annotate(
        &mut self,
        links: &[encoder::Link],
    ) -> io::Result<(Vec<Ref>, Vec<tags::TaggedLink>)> {
        let mut annotations = Vec::new();
        let mut tagged = Vec::new();
        for link in links {
            if !self.links.can_follow(link) {
                continue;
            }
            let (element, key) = self.structure.as_mut().map(|it| it.link(&mut self.file)).unzip();
            let annotation = self.links.add(&mut self.file, link, key)?;
            annotations.push(annotation);
            tagged.extend(element.map(|element| tags::TaggedLink {
                origin: link.origin,
                annotation,
                element,
            }));
        }
        Ok((annotations, tagged))
    }

    fn image(&mut self, image: Arc<Image>) -> io::Result<Ref> {
        if let Some(id) = self.images.get(&image) {
            return Ok(*id);
        }
        // Another program's page may lack its fonts, or have inks or tags, that PDF/A and PDF/UA
        // forbid. It is copied as it is, and so cannot be encrypted.
        let may_import =
            !self.encoder.is_archival && self.structure.is_none() && !self.file.is_encrypted();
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
        for usage in self.faces.values_mut() {
            if self.structure.is_some() {
                usage.take_stand_ins();
            }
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
        self.write_catalog(root, outline)
    }

    fn standards(&self) -> Standards {
        let is_invoice = |file: &AttachedFile| file.relation == Relation::Alternative;
        let part = if self.attachments.is_empty() { 2 } else { 3 };
        Standards {
            archival: self.encoder.is_archival.then_some(part),
            is_accessible: self.structure.is_some() && !self.lacks_glyphs,
            is_factur_x: self.attachments.iter().any(is_invoice),
        }
    }

    fn write_catalog(self, pages: Ref, outline: Option<Ref>) -> io::Result<W> {
        let standards = self.standards();
        let PdfWriter { mut file, info, .. } = self;
        let structure = self.structure.map(|structure| structure.finish(&mut file)).transpose()?;
        let attached = Attached::write(&mut file, &self.attachments, info.created)?;
        let profile = standards.archival.map(|_| archive::embed_profile(&mut file)).transpose()?;
        let metadata = (standards != Standards::default())
            .then(|| info.embed_xmp(&mut file, standards))
            .transpose()?;
        let language = self.language.as_ref().map(|tag| file.stored(tag.as_bytes())).transpose()?;
        let is_encrypted = file.is_encrypted();
        // Some readers fail on an encrypted file whose catalogue is in a bundle.
        let catalog = file.add_alone(|chunk, id| {
            let mut catalog = chunk.indirect(id).start::<Catalog>();
            catalog.pages(pages);
            catalog.viewer_preferences().display_doc_title(!info.properties.title.is_empty());
            catalog.pairs(outline.map(|outline| (Name(b"Outlines"), outline)));
            catalog.pairs(metadata.map(|metadata| (Name(b"Metadata"), metadata)));
            catalog.pairs(language.as_deref().map(|language| (Name(b"Lang"), Str(language))));
            if let Some(structure) = structure {
                catalog.pair(Name(b"StructTreeRoot"), structure);
                catalog.mark_info().marked(true);
            }
            if let Some(attached) = attached {
                attached.list_in(&mut catalog);
            }
            if let Some(profile) = profile {
                archive::state_intent(&mut catalog, profile);
            }
            if is_encrypted {
                cipher::state_extension(&mut catalog);
            }
        })?;
        let info = file.add(|chunk, id| info.describe(chunk.indirect(id).start()))?;
        file.finish(catalog, info)
    }
}
