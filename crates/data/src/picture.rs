//! Pictures that databases keep as bytes. In a column, each is the text of a `data:` address, which
//! layout draws.

use base64::Engine;

const SIGNATURES: [(&[u8], &str); 4] =
    [(b"\x89PNG", "png"), (b"\xFF\xD8\xFF", "jpeg"), (b"GIF8", "gif"), (b"BM", "bmp")];
/// How the OLE object begins in which Access wraps a picture.
const OLE_SIGNATURE: &[u8] = b"\x15\x1C";
/// That object's header has names and paths, and so no fixed length.
const LONGEST_OLE_HEADER: usize = 2048;
pub(crate) const PREFIX: &str = "data:image/";

/// `None` unless the bytes are a picture's, bare or in an OLE object.
pub fn picture_address(bytes: &[u8]) -> Option<String> {
    let last_start = if bytes.starts_with(OLE_SIGNATURE) { LONGEST_OLE_HEADER } else { 0 };
    let mut inner = (0..=last_start).map_while(|start| bytes.get(start..));
    let (picture, name) = inner.find_map(|inner| Some((inner, format_of(inner)?)))?;
    Some(format!("{PREFIX}{name};base64,{}", base64::prelude::BASE64_STANDARD.encode(picture)))
}

fn format_of(bytes: &[u8]) -> Option<&'static str> {
    let (_, name) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature))?;
    // Two letters can be in a path too, so the length of a bitmap's header must follow.
    let is_sure = *name != "bmp" || matches!(bytes.get(14..18), Some([12..=124, 0, 0, 0]));
    is_sure.then_some(name)
}
