//! How rows travel from the server: as frames, each a tag, a count of rows, a length and that many
//! bytes.
//!
//! Both numbers are 32 bits, little-endian. A stream that does not finish with an [`Tag::End`] is
//! incomplete.

const HEADER: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Tag {
    /// One table, in the form of saved data.
    Rows = b'R',
    /// The cause, in UTF-8. Nothing follows.
    Failure = b'F',
    End = b'E',
}

pub struct Frame<'a> {
    pub tag: Tag,
    pub rows: u32,
    pub body: &'a [u8],
}

impl<'a> Frame<'a> {
    pub fn encode(&self) -> Vec<u8> {
        [
            &[self.tag as u8][..],
            &self.rows.to_le_bytes(),
            &(self.body.len() as u32).to_le_bytes(),
            self.body,
        ]
        .concat()
    }

    /// Takes a frame off the front, if a whole one is there.
    pub fn take(bytes: &mut &'a [u8]) -> Option<Frame<'a>> {
        let (&[tag, a, b, c, d, length @ ..], mut rest) = bytes.split_first_chunk::<HEADER>()?;
        let tag =
            [Tag::Rows, Tag::Failure, Tag::End].into_iter().find(|known| *known as u8 == tag)?;
        let body = rest.split_off(..u32::from_le_bytes(length) as usize)?;
        *bytes = rest;
        Some(Frame { tag, rows: u32::from_le_bytes([a, b, c, d]), body })
    }
}
