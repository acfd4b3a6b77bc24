//! Areas of a page that lead to an address, or to another page of the file.

use std::collections::BTreeMap;
use std::io::{self, Write};

use beryl_page::linked_page;
use pdf_writer::types::{ActionType, AnnotationFlags, AnnotationType};
use pdf_writer::{Name, Null, Ref, Str, TextStr};

use super::encoder::Link;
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

    /// Whether it leads to an address, or to a page that the file has.
    pub fn can_follow(&self, link: &Link) -> bool {
        linked_page(&link.address).is_none_or(|number| self.numbers.binary_search(&number).is_ok())
    }

    /// `key` finds its element, in a tagged file.
    pub fn add(
        &mut self,
        file: &mut File<impl Write>,
        link: &Link,
        key: Option<i32>,
    ) -> io::Result<Ref> {
        let page = linked_page(&link.address);
        let index = page.and_then(|number| self.numbers.binary_search(&number).ok());
        let destination =
            index.map(|index| *self.destinations.entry(index).or_insert_with(|| file.reserve()));
        file.add(|chunk, id| {
            let mut annotation = chunk.annotation(id);
            annotation
                .subtype(AnnotationType::Link)
                .rect(link.area)
                .flags(AnnotationFlags::PRINT)
                .border(0.0, 0.0, 0.0, None);
            if let Some(key) = key {
                let about = page.map_or_else(|| link.address.to_string(), |page| page.to_string());
                annotation.struct_parent(key).contents(TextStr(&about));
            }
            let mut action = annotation.action();
            match destination {
                Some(id) => _ = action.action_type(ActionType::GoTo).pair(Name(b"D"), id),
                None => {
                    action.action_type(ActionType::Uri).uri(Str(escaped(&link.address).as_bytes()));
                }
            }
        })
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
