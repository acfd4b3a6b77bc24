//! Measures what a PDF's streams expand to, since the library that reads them sets no limit.

use std::io::{self, Read};

use flate2::bufread::ZlibDecoder;
use memchr::memmem;

const KEYWORD: &[u8] = b"stream";

/// Which limit a file is past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    InOneStream,
    InAll,
}

pub fn expansion_past(file: &[u8], stream_bytes: u64, all_bytes: u64) -> Option<Excess> {
    let mut total = 0;
    let mut rest = file;
    while let Some(at) = memmem::find(rest, KEYWORD) {
        rest = rest[at + KEYWORD.len()..].trim_ascii_start();
        let mut decoder = ZlibDecoder::new(rest);
        // What is not deflated, or is damaged, ends early.
        io::copy(&mut decoder.by_ref().take(stream_bytes + 1), &mut io::sink()).ok();
        total += decoder.total_out();
        if decoder.total_out() > stream_bytes {
            return Some(Excess::InOneStream);
        } else if total > all_bytes {
            return Some(Excess::InAll);
        }
        rest = decoder.into_inner();
    }
    None
}
