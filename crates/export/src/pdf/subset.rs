//! Cuts a font file down to the glyphs that are used.
//!
//! The subsetter drops the character map, which a one-byte font needs, so one for ASCII is put
//! back.

use std::io;
use std::ops::RangeInclusive;

use beryl_page::Face;
use subsetter::GlyphRemapper;

pub(super) const ASCII: RangeInclusive<u8> = b' '..=b'~';

pub(super) fn subset(face: &Face, kept: &GlyphRemapper) -> io::Result<Vec<u8>> {
    let failed = |cause: String| {
        io::Error::other(format!("the font {} cannot be embedded: {cause}", face.id.name()))
    };
    let font =
        subsetter::subset(face.bytes(), 0, kept).map_err(|error| failed(error.to_string()))?;
    let mut tables = tables(&font).ok_or_else(|| failed("its tables are damaged".to_owned()))?;
    let glyph = |code: u8| {
        face.plain_glyph(code.into()).and_then(|(glyph, _)| kept.get(glyph)).unwrap_or(0)
    };
    let map = character_map(ASCII.map(glyph).collect());
    tables.push((*b"cmap", &map));
    tables.sort();
    Ok(assemble(&tables))
}

fn tables(font: &[u8]) -> Option<Vec<([u8; 4], &[u8])>> {
    let count = usize::from(u16::from_be_bytes(*font.get(4..)?.first_chunk()?));
    let records = font.get(12..12 + count * 16)?.as_chunks::<4>().0.as_chunks::<4>().0;
    let table = |[tag, _, start, length]: &[[u8; 4]; 4]| {
        Some((
            *tag,
            font.get(u32::from_be_bytes(*start) as usize..)?
                .get(..u32::from_be_bytes(*length) as usize)?,
        ))
    };
    records.iter().map(table).collect()
}

/// A `cmap` table with one Windows Unicode subtable of format 4: a segment for ASCII, and the
/// closing one.
fn character_map(glyphs: Vec<u16>) -> Vec<u8> {
    let first = u16::from(*ASCII.start());
    let last = u16::from(*ASCII.end());
    let length = 32 + 2 * glyphs.len() as u16;
    let directory = [0, 1, 3, 1, 0, 12];
    let header = [4, length, 0, 4, 4, 1, 0];
    let ends = [last, 0xffff, 0];
    let starts = [first, 0xffff];
    let deltas = [0, 1];
    let offsets = [4, 0];
    let words = [&directory[..], &header, &ends, &starts, &deltas, &offsets, &glyphs].concat();
    words.into_iter().flat_map(u16::to_be_bytes).collect()
}

fn checksum(padded: &[u8]) -> u32 {
    padded
        .as_chunks()
        .0
        .iter()
        .fold(0, |sum: u32, word| sum.wrapping_add(u32::from_be_bytes(*word)))
}

fn assemble(tables: &[([u8; 4], &[u8])]) -> Vec<u8> {
    let count = tables.len() as u16;
    let power = tables.len().ilog2() as u16;
    let header = [1, 0, count, 16 << power, power, count * 16 - (16 << power)];
    let mut font: Vec<u8> = header.into_iter().flat_map(u16::to_be_bytes).collect();
    font.resize(12 + tables.len() * 16, 0);
    // Where `head` holds the number that brings the whole file's checksum to a fixed value.
    let mut adjustment = None;
    for (index, (tag, bytes)) in tables.iter().enumerate() {
        let start = font.len();
        font.extend_from_slice(bytes);
        font.resize(font.len().next_multiple_of(4), 0);
        if tag == b"head" && bytes.len() >= 12 {
            font[adjustment.insert(start + 8..start + 12).clone()].fill(0);
        }
        let record =
            [u32::from_be_bytes(*tag), checksum(&font[start..]), start as u32, bytes.len() as u32];
        font[12 + index * 16..][..16].copy_from_slice(record.map(u32::to_be_bytes).as_flattened());
    }
    if let Some(place) = adjustment {
        let value = 0xb1b0_afba_u32.wrapping_sub(checksum(&font));
        font[place].copy_from_slice(&value.to_be_bytes());
    }
    font
}
