//! Turns a page's marks into a compressed content stream, needing nothing from any other page.

use std::io;
use std::sync::Arc;

use beryl_model::Rect;
use beryl_page::{Image, Mark, Page, is_safe_link, linked_page};
use flate2::{Compress, Compression};

use super::content::Content;
use super::file::deflate;
use super::font::Usage;
use super::tags::{Element, Roles};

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
    pub(super) links: Vec<(pdf_writer::Rect, Arc<str>)>,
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
                "PDF/A needs a glyph for every character, and no font has “{letter}”"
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
        let mut links = Vec::new();
        let mut elements = Vec::new();
        // Inside a figure, how many states were saved outside it.
        let mut figure = None;
        let mut has_washes = false;
        let mut fades = Vec::new();
        for item in page.items.iter().filter(|item| item.is_printed()) {
            let is_ink = || {
                matches!(
                    item.mark,
                    Mark::Text(_)
                        | Mark::Fill(..)
                        | Mark::Path(_)
                        | Mark::Wash(_)
                        | Mark::Image(..)
                )
            };
            let roles = self.roles.as_ref().filter(|_| is_ink());
            let tag = roles.map(|roles| roles.mark(&mut elements, page, item, figure.is_some()));
            match tag {
                Some(Some(number)) => {
                    content.out.extend(b"/Span<</MCID ");
                    content.operator([number], b">>BDC ");
                }
                Some(None) => content.out.extend(b"/Artifact BMC "),
                None => {}
            }
            match &item.mark {
                Mark::Text(run) => content.text(run),
                Mark::Fill(rect, color) => content.fill(*rect, *color),
                Mark::Path(path) => content.path(path),
                Mark::Image(rect, image) => content.image(*rect, image),
                Mark::Clip(rect) => content.clip(*rect),
                Mark::Wash(path) => {
                    content.save(b"/Wash gs\n");
                    content.path(path);
                    content.end_clip();
                    has_washes = true;
                }
                Mark::Figure(rect, about) => {
                    figure = Some(content.depth());
                    self.roles
                        .iter()
                        .for_each(|roles| roles.begin_figure(&mut elements, item.origin, about));
                    content.clip(*rect);
                }
                Mark::Fade(percent) => {
                    content.save(format!("/Fade{percent} gs\n").as_bytes());
                    fades.extend(Some(*percent).filter(|percent| !fades.contains(percent)));
                }
                Mark::Turn(about, degrees) => content.turn(*about, *degrees),
                Mark::EndClip => {
                    content.end_clip();
                    figure.take_if(|outside| *outside == content.depth());
                }
                Mark::Link(rect, address)
                    if is_safe_link(address) || linked_page(address).is_some() =>
                {
                    links.push((in_points(*rect), address.clone()))
                }
                Mark::Link(..) | Mark::Tip(..) | Mark::Datum(..) => {}
            }
            if tag.is_some() {
                content.end_text();
                content.out.extend(b"EMC\n");
            }
        }
        content.end_text();
        (0..content.depth()).for_each(|_| content.end_clip());
        let size = in_points(Rect::new(0, 0, page.width.0, page.height.0));
        let Content { faces, images, .. } = content;
        let content = deflate(&mut self.compressor, &self.buffer)?;
        Ok(EncodedPage { size, content, faces, images, has_washes, fades, elements, links })
    }
}
