//! Turns a page's marks into a compressed content stream, needing nothing from any other page.

use std::io;
use std::sync::Arc;

use beryl_model::Rect;
use beryl_page::{Image, Item, Mark, Origin, Page, is_safe_link, linked_page};
use flate2::{Compress, Compression};

use super::content::{Content, Tag};
use super::file::deflate;
use super::font::Usage;
use super::roles::{Element, Roles};

/// Compression is a large part of an export's time, so the level is low.
const LEVEL: u32 = 2;

/// A page that is ready for [`PdfWriter::encoded`](super::PdfWriter::encoded).
pub struct EncodedPage {
    pub(super) size: pdf_writer::Rect,
    pub(super) content: Vec<u8>,
    pub(super) faces: Vec<Usage>,
    /// The content names them `I0`, `I1` and so on.
    pub(super) images: Vec<Arc<Image>>,
    /// The content names the graphics state for them `Wash`.
    pub(super) has_washes: bool,
    /// The opacities of text, in percent. The content names the state for 25 `Fade25`.
    pub(super) fades: Vec<u8>,
    pub(super) elements: Vec<Element>,
    pub(super) links: Vec<Link>,
    /// Of a tagged page: whether it prints a box for a character that no font has.
    pub(super) lacks_glyphs: bool,
}

pub(super) struct Link {
    pub area: pdf_writer::Rect,
    pub address: Arc<str>,
    pub origin: Origin,
}

/// Keep one for many pages.
pub struct PageEncoder {
    compressor: Compress,
    buffer: Vec<u8>,
    /// For a tagged PDF.
    pub(super) roles: Option<Arc<Roles>>,
    pub(super) is_archival: bool,
}

impl Default for PageEncoder {
    fn default() -> PageEncoder {
        PageEncoder {
            compressor: Compress::new(Compression::new(LEVEL), true),
            buffer: Vec::new(),
            roles: None,
            is_archival: false,
        }
    }
}

impl PageEncoder {
    pub fn encode(&mut self, page: &Page) -> io::Result<EncodedPage> {
        if let Some((_, letter)) = self.is_archival.then(|| page.missing_glyphs().next()).flatten()
        {
            return Err(io::Error::other(format!(
                "PDF/A needs a glyph for every character, and no font has “{letter}” (U+{:04X})",
                u32::from(letter)
            )));
        }
        self.buffer.clear();
        self.buffer.extend(b".05 0 0 .05 0 0 cm\n");
        let mut content = Content::new(&mut self.buffer, page);
        let in_points = |rect: Rect| {
            let (top, bottom) = (page.height - rect.top, page.height - rect.bottom());
            let [left, bottom, right, top] =
                [rect.left, bottom, rect.right(), top].map(|side| side.points() as f32);
            pdf_writer::Rect::new(left, bottom, right, top)
        };
        let is_tagged = self.roles.is_some();
        let mut links = Vec::new();
        let mut elements = Vec::new();
        // Inside a figure, how many states were saved outside it.
        let mut figure = None;
        let mut has_washes = false;
        let mut fades = Vec::new();
        for item in page.items.iter().filter(|item| item.is_printed()) {
            if let Some(roles) = self.roles.as_ref().filter(|_| figure.is_none()) {
                tag(&mut content, item, |open| roles.tag(&mut elements, page, item, open));
            }
            match &item.mark {
                Mark::Text(run) => content.text(run),
                Mark::Fill(rect, color) => content.fill(*rect, *color),
                Mark::Path(path) => content.path(path),
                Mark::Image(rect, image) => content.image(*rect, image),
                Mark::Clip(rect) => content.clip(*rect),
                Mark::Wash(path) => {
                    content.save(b"/Wash gs\n");
                    if is_tagged && figure.is_none() {
                        content.tag_graphics(Tag::Artifact);
                    }
                    content.path(path);
                    content.end_clip();
                    has_washes = true;
                }
                Mark::Figure(rect, _) => {
                    figure.get_or_insert(content.depth());
                    content.clip(*rect);
                }
                Mark::Fade(percent) => {
                    content.save(format!("/Fade{percent} gs\n").as_bytes());
                    fades.extend(Some(*percent).filter(|percent| !fades.contains(percent)));
                }
                Mark::Turn(about, degrees) => content.turn(*about, *degrees),
                Mark::EndClip => {
                    content.end_clip();
                    let is_over = figure.take_if(|outside| *outside == content.depth()).is_some();
                    if is_over && is_tagged {
                        content.end_marked();
                    }
                }
                Mark::Link(rect, address)
                    if is_safe_link(address) || linked_page(address).is_some() =>
                {
                    let area = in_points(*rect);
                    links.push(Link { area, address: address.clone(), origin: item.origin })
                }
                Mark::Link(..) | Mark::Tip(..) | Mark::Datum(..) => {}
            }
        }
        content.end_tag();
        content.end_text();
        (0..content.depth()).for_each(|_| content.end_clip());
        if is_tagged && figure.is_some() {
            content.end_marked();
        }
        let lacks_glyphs = is_tagged && page.missing_glyphs().next().is_some();
        let size = in_points(Rect::new(0, 0, page.width.0, page.height.0));
        let Content { faces, images, .. } = content;
        let content = deflate(&mut self.compressor, &self.buffer)?;
        Ok(EncodedPage {
            size,
            content,
            faces,
            images,
            has_washes,
            fades,
            elements,
            links,
            lacks_glyphs,
        })
    }
}

/// Marks an item that is about to be drawn, outside any figure. `find` is given the tag of the text
/// just before it.
fn tag(content: &mut Content, item: &Item, find: impl FnOnce(Option<Tag>) -> Tag) {
    let open = content.text_tag();
    match item.mark {
        Mark::Text(_) => content.tag_text(find(open)),
        Mark::Fill(..) | Mark::Path(_) | Mark::Image(..) => content.tag_graphics(find(open)),
        Mark::Figure(..) => content.tag_figure(find(open)),
        _ => {}
    }
}
