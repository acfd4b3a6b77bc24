//! Pictures that databases keep as bytes. In a column, each is the text of a `data:` address, which
//! layout draws.

use base64::Engine;

const SIGNATURES: [(&[u8], &str); 4] =
    [(b"\x89PNG", "png"), (b"\xFF\xD8\xFF", "jpeg"), (b"GIF8", "gif"), (b"BM", "bmp")];
/// Access wraps a picture in an OLE header of this length.
const OLE_HEADER: usize = 78;
pub(crate) const PREFIX: &str = "data:image/";

/// `None` unless the bytes begin as a picture's do.
pub fn picture_address(bytes: &[u8]) -> Option<String> {
    let inner = bytes.get(OLE_HEADER..).filter(|_| bytes.starts_with(b"\x15\x1C")).unwrap_or(bytes);
    let (_, name) = SIGNATURES.iter().find(|(signature, _)| inner.starts_with(signature))?;
    Some(format!("{PREFIX}{name};base64,{}", base64::prelude::BASE64_STANDARD.encode(inner)))
}
