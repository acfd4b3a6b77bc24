//! Areas of a page that lead to an address, or to another page of the file.

use std::collections::BTreeMap;
use std::io::{self, Write};

use beryl_page::linked_page;
use pdf_writer::types::{ActionType, AnnotationFlags, AnnotationType};
use pdf_writer::writers::Action;
use pdf_writer::{Name, Null, Rect, Ref, Str};

use super::file::File;

#[derive(Default)]
pub(super) struct Links {
    /// The report's number for each page of the file, in order.
    numbers: Vec<u32>,
    /// By a page's index in the file. They are written last, since a link may lead forwards.
    destinations: BTreeMap<usize, Ref>,
}

impl Links {
    pub fn among(numbers: &[u32]) -> Links {
        Links { numbers: numbers.to_vec(), ..Links::default() }
    }

    /// `None` for a link to a page that the file leaves out.
    pub fn add(
        &mut self,
        file: &mut File<impl Write>,
        area: Rect,
        address: &str,
    ) -> io::Result<Option<Ref>> {
        let Some(number) = linked_page(address) else {
            return annotate(file, area, |action| {
                action.action_type(ActionType::Uri).uri(Str(escaped(address).as_bytes()));
            })
            .map(Some);
        };
        let Ok(index) = self.numbers.binary_search(&number) else { return Ok(None) };
        let destination = *self.destinations.entry(index).or_insert_with(|| file.reserve());
        annotate(file, area, |action| {
            action.action_type(ActionType::GoTo).pair(Name(b"D"), destination);
        })
        .map(Some)
    }

    pub fn finish(&self, file: &mut File<impl Write>, pages: &[Ref]) -> io::Result<()> {
        self.destinations.iter().try_for_each(|(&index, &id)| {
            file.put(id, |chunk| match pages.get(index) {
                Some(&page) => {
                    chunk.indirect(id).array().item(page).item(Name(b"XYZ")).items([Null; 3]);
                }
                None => chunk.indirect(id).primitive(Null),
            })
        })
    }
}

fn escaped(address: &str) -> String {
    let escaped = |byte: u8| {
        if byte.is_ascii_graphic() { char::from(byte).into() } else { format!("%{byte:02X}") }
    };
    address.bytes().map(escaped).collect::<String>()
}

fn annotate(
    file: &mut File<impl Write>,
    area: Rect,
    describe: impl FnOnce(&mut Action),
) -> io::Result<Ref> {
    file.add(|chunk, id| {
        let mut link = chunk.annotation(id);
        link.subtype(AnnotationType::Link)
            .rect(area)
            .flags(AnnotationFlags::PRINT)
            .border(0.0, 0.0, 0.0, None);
        describe(&mut link.action());
    })
}
