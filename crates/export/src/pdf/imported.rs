//! Embeds a page of another PDF as it is, with its own fonts and inks.
//!
//! Only what draws the page is copied: not its comments, links, form fields or scripts.

use std::collections::HashMap;
use std::io::{self, Write};

use beryl_page::PdfPage;
use hayro_write::hayro_syntax::Pdf;
use hayro_write::hayro_syntax::object::Object;
use hayro_write::{ChunkSettings, ExtractionQuery};
use pdf_writer::{Chunk, Name, Rect, Ref};

use super::file::File;

/// A form inherits the state of what draws it, and a page expects the defaults.
const DRAW_PAGE: &[u8] = b"0 g 0 G 1 w 0 j []0 d 100 Tz/Page Do";

/// Gives a form that fills the unit square, as an image does. `None` for a page that must be drawn
/// again instead.
#[inline(never)]
pub(super) fn embed(file: &mut File<impl Write>, source: &PdfPage) -> io::Result<Option<Ref>> {
    let Some(copy) = PageCopy::of(source) else { return Ok(None) };
    let mut ids = HashMap::new();
    let mut id_of = |own: Ref| *ids.entry(own).or_insert_with(|| file.reserve());
    let page = id_of(copy.page);
    let mut objects = Chunk::with_settings(ChunkSettings { pretty: false });
    copy.objects.renumber_into(&mut objects, id_of);
    put_all(file, &objects)?;
    let [width, height] = copy.size;
    let form = file.add(|chunk, id| {
        let mut form = chunk.form_xobject(id, DRAW_PAGE);
        form.bbox(Rect::new(0.0, 0.0, width, height));
        form.matrix([1.0 / width, 0.0, 0.0, 1.0 / height, 0.0, 0.0]);
        form.resources().x_objects().pair(Name(b"Page"), page);
    })?;
    Ok(Some(form))
}

struct PageCopy {
    objects: Chunk,
    page: Ref,
    /// In points.
    size: [f32; 2],
}

impl PageCopy {
    #[inline(never)]
    fn of(source: &PdfPage) -> Option<PageCopy> {
        let pdf = Pdf::new(source.file.to_vec()).ok()?;
        // A copy would show hidden layers, and ask the reader for the other files.
        let is_in_another_file =
            |object| matches!(object, Object::Stream(stream) if stream.dict().contains_key("F"));
        if pdf.xref().has_optional_content_groups()
            || pdf.objects().into_iter().any(is_in_another_file)
        {
            return None;
        }
        let (width, height) = pdf.pages().get(source.index)?.render_dimensions();
        let mut next = Ref::new(1);
        let extracted = hayro_write::extract(
            &pdf,
            Box::new(|| next.bump()),
            ChunkSettings { pretty: false },
            &[ExtractionQuery::new_xobject(source.index)],
        )
        .ok()?;
        let page = extracted.root_refs.first()?.ok()?;
        Some(PageCopy { objects: extracted.chunk, page, size: [width, height] })
    }
}

/// A chunk does not tell where its objects begin, so each is found by the one that follows it.
fn put_all(file: &mut File<impl Write>, objects: &Chunk) -> io::Result<()> {
    const END: &str = "endobj\n";
    let mut rest = objects.as_bytes();
    let mut ids = objects.refs().peekable();
    while let Some(id) = ids.next() {
        let length = match ids.peek() {
            Some(next) => {
                let seam = format!("{END}{} 0 obj", next.get());
                let found = rest.windows(seam.len()).position(|bytes| bytes == seam.as_bytes());
                found.ok_or_else(|| io::Error::other("a PDF in the report cannot be copied"))?
                    + END.len()
            }
            None => rest.len(),
        };
        let (object, later) = rest.split_at(length);
        file.put_written(id, object)?;
        rest = later;
    }
    Ok(())
}
