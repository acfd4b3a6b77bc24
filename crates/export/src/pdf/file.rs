//! The frame of a PDF file: objects sent to a sink one at a time, and the table of where they went.

use std::io::{self, Write};

use flate2::{Compress, Compression, FlushCompress, Status};
use pdf_writer::{Chunk, Filter, Ref, Settings, Stream};

pub(super) struct File<W> {
    pub sink: W,
    written: u64,
    /// Where each object begins, from object 1.
    offsets: Vec<u64>,
    /// A hash of the small objects and of every length, which becomes the file's identifier.
    digest: u64,
}

/// FNV-1a, which gives the same on every machine.
pub(super) fn digest(start: u64, bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(start ^ 0xcbf2_9ce4_8422_2325, |sum, byte| {
        (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// Compresses with a compressor that is kept between calls, since making one costs more than a page
/// does.
pub(super) fn deflate(compressor: &mut Compress, bytes: &[u8]) -> io::Result<Vec<u8>> {
    compressor.reset();
    let mut out = Vec::with_capacity(bytes.len() / 2 + 64);
    while compressor.compress_vec(
        &bytes[compressor.total_in() as usize..],
        &mut out,
        FlushCompress::Finish,
    )? != Status::StreamEnd
    {
        out.reserve(out.len() / 2 + 64);
    }
    Ok(out)
}

pub(super) fn pack(bytes: &[u8]) -> io::Result<Vec<u8>> {
    deflate(&mut Compress::new(Compression::default(), true), bytes)
}

impl<W: Write> File<W> {
    pub fn new(sink: W) -> io::Result<File<W>> {
        let mut file = File { sink, written: 0, offsets: Vec::new(), digest: 0 };
        file.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")?;
        Ok(file)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written += bytes.len() as u64;
        self.digest = digest(self.digest ^ self.written, bytes.iter().rev().take(64).copied());
        self.sink.write_all(bytes)
    }

    /// A number for an object that must be put before the file ends.
    pub fn reserve(&mut self) -> Ref {
        self.offsets.push(0);
        Ref::new(self.offsets.len() as i32)
    }

    /// `build` writes the one object.
    pub fn put(&mut self, id: Ref, build: impl FnOnce(&mut Chunk)) -> io::Result<()> {
        let mut chunk = Chunk::with_settings(Settings { pretty: false });
        build(&mut chunk);
        self.put_written(id, chunk.as_bytes())
    }

    /// Puts one object that is already written out, with its number and its end.
    pub fn put_written(&mut self, id: Ref, object: &[u8]) -> io::Result<()> {
        self.offsets[id.get() as usize - 1] = self.written;
        self.write(object)
    }

    pub fn add(&mut self, build: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let id = self.reserve();
        self.put(id, |chunk| build(chunk, id)).map(|()| id)
    }

    /// Adds a stream, compressed. `describe` adds to its dictionary.
    pub fn add_stream(
        &mut self,
        bytes: &[u8],
        describe: impl FnOnce(&mut Stream),
    ) -> io::Result<Ref> {
        self.add_packed(&pack(bytes)?, describe)
    }

    /// The same, of what [`pack`] gives.
    pub fn add_packed(
        &mut self,
        packed: &[u8],
        describe: impl FnOnce(&mut Stream),
    ) -> io::Result<Ref> {
        self.add(|chunk, id| describe(chunk.stream(id, packed).filter(Filter::FlateDecode)))
    }

    pub fn finish(mut self, catalog: Ref, info: Ref) -> io::Result<W> {
        let size = self.offsets.len() + 1;
        let start = self.written;
        let id = self.digest.to_be_bytes();
        let mut end = format!("xref\n0 {size}\n0000000000 65535 f \n").into_bytes();
        self.offsets.iter().try_for_each(|offset| writeln!(end, "{offset:010} 00000 n "))?;
        let id = format!("<{:016X}{:016X}>", self.digest, digest(start, id));
        let catalog = catalog.get();
        let info = info.get();
        write!(
            end,
            "trailer\n<</Size {size}/Root {catalog} 0 R/Info {info} 0 \
             R/ID[{id}{id}]>>\nstartxref\n{start}\n%%EOF\n"
        )?;
        self.write(&end)?;
        self.sink.flush()?;
        Ok(self.sink)
    }
}
