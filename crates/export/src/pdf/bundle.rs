//! Small objects compressed together in object streams, and the table that finds them there.
//!
//! A tagged file has an object for each cell, which would otherwise be most of its size. One cell
//! differs from the next only in numbers that count up, which compress badly. So objects of one
//! length are laid out in rows, and each row is stored as its difference from the one above (PNG's
//! Up predictor). Those differences repeat.

use std::collections::BTreeMap;
use std::io::{self, Write};

use flate2::{Compress, Compression};
use pdf_writer::{Filter, Name, Ref, Stream};

use super::file::deflate;

/// A reader unpacks a whole stream to get at one object.
const MOST_OBJECTS: usize = 8000;
/// The width of an object's entry in a stream's index. That of a row is a multiple.
const ENTRY: usize = 16;
/// Objects of one length have their own stream if there are so many, and if they make up such a
/// share of the bytes. Readers keep only a few streams unpacked.
const LEAST_ROWS: usize = 8;
const LEAST_SHARE: usize = 12;
/// The bytes of the three numbers of a row of the table.
const TABLE_WIDTHS: [i32; 3] = [1, 5, 2];
const TABLE_ROW: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Location {
    Offset(u64),
    Bundled { stream: Ref, index: u16 },
}

#[derive(Default)]
struct Objects {
    /// Each with where it begins among the bodies.
    entries: Vec<(Ref, usize)>,
    bodies: Vec<u8>,
}

/// The objects that wait for their streams.
pub(super) struct Bundle {
    by_width: BTreeMap<usize, Objects>,
    count: usize,
    compressor: Compress,
}

pub(super) struct ObjectStream {
    pub ids: Vec<Ref>,
    pub packed: Vec<u8>,
    index_length: usize,
    /// Of its rows, if it has them.
    width: Option<usize>,
}

impl Default for Bundle {
    fn default() -> Bundle {
        let compressor = Compress::new(Compression::default(), true);
        Bundle { by_width: BTreeMap::new(), count: 0, compressor }
    }
}

fn pad(bytes: &mut Vec<u8>, width: usize) {
    bytes.resize(bytes.len().next_multiple_of(width), b' ');
}

/// Of whole rows.
fn differences(bytes: &[u8], width: usize) -> Vec<u8> {
    const FROM_ABOVE: u8 = 2;
    let blank = vec![0; width];
    let mut above = &blank[..];
    let mut out = Vec::with_capacity(bytes.len() + bytes.len() / width);
    for row in bytes.chunks(width) {
        out.push(FROM_ABOVE);
        out.extend(row.iter().zip(above).map(|(own, other)| own.wrapping_sub(*other)));
        above = row;
    }
    out
}

fn describe_rows(stream: &mut Stream, width: usize) {
    const PNG_UP: i32 = 12;
    let mut decoding = stream.insert(Name(b"DecodeParms")).dict();
    decoding.pair(Name(b"Predictor"), PNG_UP).pair(Name(b"Columns"), width as i32);
}

impl Objects {
    fn append(&mut self, other: Objects) {
        let start = self.bodies.len();
        self.entries.extend(other.entries.into_iter().map(|(id, at)| (id, start + at)));
        self.bodies.extend(other.bodies);
    }

    fn pack(self, width: Option<usize>, compressor: &mut Compress) -> io::Result<ObjectStream> {
        let mut bytes = Vec::new();
        for (id, at) in &self.entries {
            write!(bytes, "{:7} {at:7} ", id.get())?;
        }
        pad(&mut bytes, width.unwrap_or(ENTRY));
        let index_length = bytes.len();
        bytes.extend(self.bodies);
        let stored = width.map(|width| differences(&bytes, width)).unwrap_or(bytes);
        let ids = self.entries.into_iter().map(|(id, _)| id).collect();
        Ok(ObjectStream { ids, packed: deflate(compressor, &stored)?, index_length, width })
    }
}

impl Bundle {
    pub fn is_full(&self) -> bool {
        self.count >= MOST_OBJECTS
    }

    /// `object` is written out, with its number and its end.
    pub fn add(&mut self, id: Ref, object: &[u8]) {
        let head = id.get().ilog10() as usize + "1 0 obj".len();
        let body = object[head..object.len() - "endobj\n".len()].trim_ascii();
        let width = (body.len() + 1).next_multiple_of(ENTRY);
        let alike = self.by_width.entry(width).or_default();
        alike.entries.push((id, alike.bodies.len()));
        alike.bodies.extend(body);
        pad(&mut alike.bodies, width);
        self.count += 1;
    }

    /// Leaves it empty.
    pub fn close(&mut self) -> io::Result<Vec<ObjectStream>> {
        let all_bytes: usize = self.by_width.values().map(|alike| alike.bodies.len()).sum();
        let mut streams = Vec::new();
        let mut others = Objects::default();
        for (width, alike) in std::mem::take(&mut self.by_width) {
            match alike.entries.len() >= LEAST_ROWS && alike.bodies.len() >= all_bytes / LEAST_SHARE
            {
                true => streams.push(alike.pack(Some(width), &mut self.compressor)?),
                false => others.append(alike),
            }
        }
        if !others.entries.is_empty() {
            streams.push(others.pack(None, &mut self.compressor)?);
        }
        self.count = 0;
        Ok(streams)
    }
}

impl ObjectStream {
    pub fn describe(&self, stream: &mut Stream) {
        stream.pair(Name(b"Type"), Name(b"ObjStm"));
        stream.pair(Name(b"N"), self.ids.len() as i32);
        stream.pair(Name(b"First"), self.index_length as i32);
        self.width.into_iter().for_each(|width| describe_rows(stream, width));
    }
}

/// The bytes of a cross-reference stream for the objects from 1.
pub(super) fn table(locations: &[Location]) -> io::Result<Vec<u8>> {
    let row = |kind: u64, number: u64, index: u16| kind << 56 | number << 16 | u64::from(index);
    let rows = locations.iter().map(|location| match *location {
        Location::Offset(offset) => row(1, offset, 0),
        Location::Bundled { stream, index } => row(2, stream.get() as u64, index),
    });
    let rows = [row(0, 0, u16::MAX)].into_iter().chain(rows);
    let bytes: Vec<u8> = rows.flat_map(u64::to_be_bytes).collect();
    super::file::pack(&differences(&bytes, TABLE_ROW))
}

pub(super) fn describe_table(stream: &mut Stream, objects: usize) {
    stream.filter(Filter::FlateDecode);
    stream.pair(Name(b"Type"), Name(b"XRef")).pair(Name(b"Size"), objects as i32 + 1);
    stream.insert(Name(b"W")).array().items(TABLE_WIDTHS);
    describe_rows(stream, TABLE_ROW);
}
