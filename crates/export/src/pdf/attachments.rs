//! Files that a PDF carries.

use std::io::{self, Write};
use std::sync::Arc;

use beryl_value::DateTime;
use pdf_writer::writers::Catalog;
use pdf_writer::{Name, Ref, Str, TextStr};

use super::file::File;
use super::metadata::date;

/// What a file is to the document, as PDF/A-3 has it said.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    /// An e-invoice's XML, which says what the pages say.
    Alternative,
    Data,
    Supplement,
}

pub(crate) struct AttachedFile {
    pub name: String,
    pub description: String,
    pub media_type: String,
    pub relation: Relation,
    pub bytes: Arc<[u8]>,
}

/// The files, once they are written.
pub(super) struct Attached {
    names: Ref,
    files: Vec<Ref>,
}

impl Relation {
    fn name(self) -> Name<'static> {
        Name(match self {
            Relation::Alternative => b"Alternative",
            Relation::Data => b"Data",
            Relation::Supplement => b"Supplement",
        })
    }
}

/// A name as a PDF's list has it. Some readers expect the list in the order of the bytes and some in
/// that of the letters, which agree if all its names are coded alike.
fn key(name: &str, are_all_ascii: bool) -> Vec<u8> {
    match are_all_ascii {
        true => name.as_bytes().to_vec(),
        false => {
            [0xfeff].into_iter().chain(name.encode_utf16()).flat_map(u16::to_be_bytes).collect()
        }
    }
}

fn embed(file: &mut File<impl Write>, attached: &AttachedFile, made: DateTime) -> io::Result<Ref> {
    let particulars = file.add(|chunk, id| {
        let mut particulars = chunk.indirect(id).dict();
        particulars.pair(Name(b"Size"), attached.bytes.len() as i32);
        particulars.pairs(date(made).map(|date| (Name(b"ModDate"), date)));
    })?;
    let stream = file.add_stream(&attached.bytes, |stream| {
        stream.pair(Name(b"Type"), Name(b"EmbeddedFile"));
        stream.pair(Name(b"Subtype"), Name(attached.media_type.as_bytes()));
        stream.pair(Name(b"Params"), particulars);
    })?;
    let in_ascii = attached.name.replace(|letter: char| !letter.is_ascii(), "_");
    file.add(|chunk, id| {
        let mut specification = chunk.indirect(id).dict();
        specification.pair(Name(b"Type"), Name(b"Filespec"));
        specification.pair(Name(b"F"), Str(in_ascii.as_bytes()));
        specification.pair(Name(b"UF"), TextStr(&attached.name));
        if !attached.description.is_empty() {
            specification.pair(Name(b"Desc"), TextStr(&attached.description));
        }
        specification.pair(Name(b"AFRelationship"), attached.relation.name());
        let mut streams = specification.insert(Name(b"EF")).dict();
        streams.pair(Name(b"F"), stream).pair(Name(b"UF"), stream);
    })
}

impl Attached {
    /// `None` if there are none.
    pub fn write(
        file: &mut File<impl Write>,
        all: &[AttachedFile],
        made: DateTime,
    ) -> io::Result<Option<Attached>> {
        if all.is_empty() {
            return Ok(None);
        }
        let files: Vec<Ref> =
            all.iter().map(|attached| embed(file, attached, made)).collect::<io::Result<_>>()?;
        let are_all_ascii = all.iter().all(|it| it.name.is_ascii());
        let mut listed: Vec<_> =
            all.iter().map(|it| key(&it.name, are_all_ascii)).zip(&files).collect();
        listed.sort();
        let names = file.add(|chunk, id| {
            let mut tree = chunk.indirect(id).dict();
            let mut names = tree.insert(Name(b"Names")).array();
            for (key, id) in &listed {
                names.item(Str(key)).item(**id);
            }
        })?;
        Ok(Some(Attached { names, files }))
    }

    pub fn list_in(&self, catalog: &mut Catalog) {
        catalog.insert(Name(b"Names")).dict().pair(Name(b"EmbeddedFiles"), self.names);
        catalog.insert(Name(b"AF")).array().items(self.files.iter().copied());
    }
}
