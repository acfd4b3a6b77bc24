//! Writes the layers of an `.rpt` file.

use std::io::{Cursor, Write};

use aes::Aes128;
use aes::cipher::{BlockEncrypt, KeyInit};
use flate2::Compression;
use flate2::write::ZlibEncoder;

/// Joins anything that can be a record's field. Integers are as wide as their types.
#[macro_export]
macro_rules! bytes {
    ($($part:expr),* $(,)?) => { [$($crate::writer::Part::bytes(&$part)),*].concat() };
}

pub trait Part {
    fn bytes(&self) -> Vec<u8>;
}

macro_rules! numbers {
    ($($type:ty),*) => { $(impl Part for $type { fn bytes(&self) -> Vec<u8> { self.to_be_bytes().to_vec() } })* };
}
numbers!(u8, u16, i32, f64);

impl Part for bool {
    fn bytes(&self) -> Vec<u8> {
        u16::from(*self).bytes()
    }
}

impl Part for &str {
    fn bytes(&self) -> Vec<u8> {
        [&(self.len() as i32 + 1).bytes(), self.as_bytes(), &[0]].concat()
    }
}

impl Part for Vec<u8> {
    fn bytes(&self) -> Vec<u8> {
        self.clone()
    }
}

pub fn zeros(count: usize) -> Vec<u8> {
    vec![0; count]
}

pub fn versioned(kind: u16, version: u16, body: Vec<u8>) -> Vec<u8> {
    let masked: Vec<u8> = body.iter().map(|byte| byte ^ kind as u8).collect();
    bytes![0xf800 | kind, version, body.len() as i32, masked]
}

pub fn record(kind: u16, body: Vec<u8>) -> Vec<u8> {
    versioned(kind, 0x700, body)
}

/// A record, what it holds, and the empty record that ends it.
pub fn block(kind: u16, body: Vec<u8>, inside: Vec<u8>) -> Vec<u8> {
    bytes![record(kind, body), inside, 0x3800 | (kind + 1), 0x700u16]
}

pub fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn scramble(iv: [u8; 16], plain: &[u8]) -> Vec<u8> {
    let aes = Aes128::new(&0x9618dd11_cd154abd_3554f2bf_0f76e603_u128.to_be_bytes().into());
    let mut out = iv.to_vec();
    for (index, chunk) in plain.chunks(16).enumerate() {
        let mut mask = aes::Block::from_iter((0..16).map(|at| out[index * 16 + (at ^ 3)]));
        aes.encrypt_block(&mut mask);
        out.extend(chunk.iter().enumerate().map(|(at, byte)| byte ^ mask[at ^ 3]));
    }
    out.split_off(16)
}

/// A stream of records. Leaving it unscrambled, which the format allows, is much faster.
pub fn stream(records: &[u8], is_scrambled: bool) -> Vec<u8> {
    let header: Vec<u8> =
        bytes![is_scrambled, 0x100u16, true, vec![7; 16], 0u16].iter().map(|byte| !byte).collect();
    let body = if is_scrambled { scramble([7; 16], &deflate(records)) } else { deflate(records) };
    bytes![0xfc00u16, 0xffffu16, 0x700u16, header.len() as i32, header, body]
}

/// A batch of saved data, with the four numbers that unscramble it.
pub fn batch(facts: [u32; 4], bytes: &[u8]) -> Vec<u8> {
    scramble(facts.map(u32::to_le_bytes).as_flattened().try_into().unwrap(), &deflate(bytes))
}

pub fn compound<'a>(streams: impl IntoIterator<Item = (&'a str, Vec<u8>)>) -> Vec<u8> {
    let mut file =
        cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    for (path, bytes) in streams {
        path.rsplit_once('/')
            .into_iter()
            .for_each(|(folder, _)| file.create_storage_all(folder).unwrap());
        file.create_stream(path).unwrap().write_all(&bytes).unwrap();
    }
    file.into_inner().into_inner()
}

#[test]
fn the_cipher_gives_the_published_answer() {
    let mask = scramble(0x0d31927f_9ee3a7ac_12d91f68_d66b7e16_u128.to_be_bytes(), &[0; 16]);
    assert_eq!(mask, 0x8abaad84_2209ada4_731edbb9_365476d0_u128.to_be_bytes());
}
