//! A batch of saved items: a stretch of a stream that is deflated and scrambled by itself.

use crate::file::{Archive, Fields, Record};
use crate::{Result, damaged, limits};

pub struct Batch {
    pub count: usize,
    /// Of an item as it is stored.
    pub width: usize,
    start: usize,
    length: usize,
    /// Rows are stored without the room that no text in the batch uses. Each step moves the rest of
    /// the row, from the first place back to the second.
    steps: Vec<(usize, usize)>,
}

/// How many items a batch can hold, how many it has, their full width, and how many such batches
/// came before it.
type Facts = [usize; 4];

impl Batch {
    /// What a batch of rows can hold.
    pub const ROWS: usize = 1000;
    /// What a batch of pointers can hold.
    pub const POINTER_BYTES: usize = 10_240;

    pub fn new(record: &Record) -> Batch {
        let mut fields = record.fields();
        let [count, width, start, length] = [(); 4].map(|()| fields.long() as usize);
        let numbers = usize::from(fields.word());
        let step = |fields: &mut Fields| (fields.long() as usize, fields.skip(4).long() as usize);
        Batch { count, width, start, length, steps: fields.list(numbers / 3, step) }
    }

    /// Where a stored row has what a full one has at `offset`.
    pub fn place(&self, offset: usize) -> usize {
        self.steps.iter().fold(
            offset,
            |at, &(from, to)| if at >= from { (at - from).saturating_add(to) } else { at },
        )
    }

    fn scrambled<'a>(&self, stream: &'a [u8]) -> &'a [u8] {
        stream.get(self.start..).and_then(|rest| rest.get(..self.length)).unwrap_or_default()
    }

    /// Whether these facts unscramble its start into that of a zlib stream.
    fn opens_with(&self, archive: &Archive, stream: &[u8], facts: Facts) -> bool {
        let start =
            archive.cipher.decrypt(iv(facts), self.scrambled(stream).get(..2).unwrap_or_default());
        matches!(start[..], [0x78, 0x01 | 0x5e | 0x9c | 0xda])
    }

    /// For a batch that has the width of a row of pointers, which a row of values can have too.
    pub fn is_of_rows(
        &self,
        archive: &Archive,
        stream: &[u8],
        width: usize,
        batches: usize,
    ) -> bool {
        let could_be = !self.steps.is_empty() || self.width == width;
        could_be
            && (0..batches.min(1000)).any(|sequence| {
                self.opens_with(archive, stream, [Batch::ROWS, self.count, width, sequence])
            })
    }

    /// All that it holds.
    pub fn bytes(&self, archive: &mut Archive, stream: &[u8], facts: Facts) -> Result<Vec<u8>> {
        if !self.opens_with(archive, stream, facts) {
            return Err(damaged("a batch of its saved rows cannot be unscrambled"));
        }
        archive.spend(self.length)?;
        let deflated = archive.cipher.decrypt(iv(facts), self.scrambled(stream));
        Ok(archive.inflate(&deflated, limits::FILE_BYTES)?.0)
    }

    /// Its items, end to end, without the header that comes before them.
    pub fn items(&self, archive: &mut Archive, stream: &[u8], facts: Facts) -> Result<Vec<u8>> {
        let mut bytes = self.bytes(archive, stream, facts)?;
        let header = self
            .count
            .checked_mul(self.width.max(1))
            .and_then(|size| bytes.len().checked_sub(size));
        bytes.drain(..header.ok_or_else(|| damaged("a batch of its saved rows is too short"))?);
        Ok(bytes)
    }
}

fn iv(facts: Facts) -> [u8; 16] {
    std::array::from_fn(|index| (facts[index / 4] as u32).to_le_bytes()[index % 4])
}
