//! The title, author and so on, which are an OLE property set.

use beryl_model::DocumentProperties;
use encoding_rs::Encoding;

use super::value::{little, utf16};

const CODE_PAGE: usize = 1;
const UTF_16: usize = 1200;
const NARROW_STRING: usize = 30;
const WIDE_STRING: usize = 31;

/// Whatever cannot be read is blank.
pub fn properties(stream: &[u8]) -> DocumentProperties {
    let set = little(stream, 44).and_then(|start| stream.get(start..)).unwrap_or_default();
    let find = |id: usize| {
        let mut entries = set.get(8..)?.chunks(8).take(little(set, 4)?);
        set.get(little(entries.find(|entry| little(entry, 0) == Some(id))?, 4)?..)
    };
    let page = find(CODE_PAGE).and_then(|value| little(value, 4)).unwrap_or(0) & 0xffff;
    let text = |id: usize| {
        let value = find(id)?;
        match (little(value, 0)? & 0xffff, value.get(8..)?) {
            (WIDE_STRING, bytes) => Some(utf16(bytes)),
            (NARROW_STRING, bytes) if page == UTF_16 => Some(utf16(bytes)),
            (NARROW_STRING, bytes) => {
                Some(encoding(page).decode(bytes.split(|&byte| byte == 0).next()?).0.into_owned())
            }
            _ => None,
        }
    };
    let [title, subject, author, keywords, comments] =
        [2, 3, 4, 5, 6].map(|id| text(id).unwrap_or_default().replace("\r\n", "\n"));
    DocumentProperties {
        title,
        author,
        subject,
        comments,
        keywords,
        ..DocumentProperties::default()
    }
}

fn encoding(code_page: usize) -> &'static Encoding {
    match code_page {
        932 => encoding_rs::SHIFT_JIS,
        936 => encoding_rs::GBK,
        950 => encoding_rs::BIG5,
        65001 => encoding_rs::UTF_8,
        _ => Encoding::for_label(format!("windows-{code_page}").as_bytes())
            .unwrap_or(encoding_rs::WINDOWS_1252),
    }
}
