//! The frame of a PDF file: objects sent to a sink one at a time, and the table of where they went.

use std::borrow::Cow;
use std::io::{self, Write};

use flate2::{Compress, Compression, FlushCompress, Status};
use pdf_writer::{Chunk, Dict, Filter, Name, Ref, Settings, Str, Stream};

use super::bundle::{self, Bundle, Location};
use super::cipher::Cipher;

pub(super) struct File<W> {
    pub sink: W,
    written: u64,
    /// Of each object, from object 1.
    locations: Vec<Location>,
    /// A hash of the small objects and of every length, which becomes the file's identifier.
    digest: u64,
    /// The objects that wait to be compressed together, in a file that does that.
    bundle: Option<Bundle>,
    cipher: Option<Cipher>,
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

fn written(build: impl FnOnce(&mut Chunk)) -> Chunk {
    let mut chunk = Chunk::with_settings(Settings { pretty: false });
    build(&mut chunk);
    chunk
}

impl<W: Write> File<W> {
    pub fn new(sink: W) -> io::Result<File<W>> {
        let mut file =
            File { sink, written: 0, locations: Vec::new(), digest: 0, bundle: None, cipher: None };
        file.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")?;
        Ok(file)
    }

    /// From now on, objects that are not streams are compressed together.
    pub fn bundle_objects(&mut self) {
        self.bundle.get_or_insert_default();
    }

    /// Encrypts every later stream. The other objects, with their texts, go inside streams.
    pub fn encrypt(&mut self, cipher: Cipher) {
        self.cipher = Some(cipher);
        self.bundle_objects();
    }

    pub fn is_encrypted(&self) -> bool {
        self.cipher.is_some()
    }

    /// As a stream must hold them, or a string that is in no bundle.
    pub fn stored<'a>(&self, bytes: &'a [u8]) -> io::Result<Cow<'a, [u8]>> {
        match &self.cipher {
            Some(cipher) => cipher.encrypt(bytes).map(Cow::Owned),
            None => Ok(Cow::Borrowed(bytes)),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written += bytes.len() as u64;
        self.digest = digest(self.digest ^ self.written, bytes.iter().rev().take(64).copied());
        self.sink.write_all(bytes)
    }

    /// A number for an object that must be put before the file ends.
    pub fn reserve(&mut self) -> Ref {
        self.locations.push(Location::Offset(0));
        Ref::new(self.locations.len() as i32)
    }

    /// `build` writes the one object, which is not a stream.
    pub fn put(&mut self, id: Ref, build: impl FnOnce(&mut Chunk)) -> io::Result<()> {
        let chunk = written(build);
        match &mut self.bundle {
            Some(bundle) => {
                bundle.add(id, chunk.as_bytes());
                if bundle.is_full() { self.close_bundle() } else { Ok(()) }
            }
            None => self.put_written(id, chunk.as_bytes()),
        }
    }

    /// Puts one object that is already written out, with its number and its end. It is neither
    /// bundled nor encrypted.
    pub fn put_written(&mut self, id: Ref, object: &[u8]) -> io::Result<()> {
        self.locations[id.get() as usize - 1] = Location::Offset(self.written);
        self.write(object)
    }

    pub fn add(&mut self, build: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let id = self.reserve();
        self.put(id, |chunk| build(chunk, id)).map(|()| id)
    }

    /// Adds an object outside any bundle. Its strings must come from [`File::stored`].
    pub fn add_alone(&mut self, build: impl FnOnce(&mut Chunk, Ref)) -> io::Result<Ref> {
        let id = self.reserve();
        self.put_written(id, written(|chunk| build(chunk, id)).as_bytes()).map(|()| id)
    }

    /// Adds a stream, compressed. `describe` adds to its dictionary, which must have no string.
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
        self.add_verbatim(packed, |stream| describe(stream.filter(Filter::FlateDecode)))
    }

    /// The same, without compression.
    pub fn add_verbatim(
        &mut self,
        bytes: &[u8],
        describe: impl FnOnce(&mut Stream),
    ) -> io::Result<Ref> {
        let stored = self.stored(bytes)?;
        self.add_alone(|chunk, id| describe(&mut chunk.stream(id, &stored)))
    }

    /// Writes the objects that wait.
    fn close_bundle(&mut self) -> io::Result<()> {
        let Some(bundle) = &mut self.bundle else { return Ok(()) };
        for objects in bundle.close()? {
            let stream = self.add_packed(&objects.packed, |stream| objects.describe(stream))?;
            for (index, id) in (0..).zip(&objects.ids) {
                self.locations[id.get() as usize - 1] = Location::Bundled { stream, index };
            }
        }
        Ok(())
    }

    pub fn finish(mut self, catalog: Ref, info: Ref) -> io::Result<W> {
        self.close_bundle()?;
        let cipher = self.cipher.take();
        let encryption = cipher
            .map(|cipher| self.add_alone(|chunk, id| cipher.describe(chunk.indirect(id).dict())))
            .transpose()?;
        let start = self.written;
        let halves = [self.digest, digest(start, self.digest.to_be_bytes())];
        let trailer = Trailer { catalog, info, encryption, halves };
        match self.bundle {
            Some(_) => self.write_table_as_stream(&trailer)?,
            None => self.write_table(&trailer)?,
        }
        self.write(format!("startxref\n{start}\n%%EOF\n").as_bytes())?;
        self.sink.flush()?;
        Ok(self.sink)
    }

    fn write_table(&mut self, trailer: &Trailer) -> io::Result<()> {
        let size = self.locations.len() + 1;
        let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n").into_bytes();
        for location in &self.locations {
            if let Location::Offset(offset) = location {
                writeln!(table, "{offset:010} 00000 n ")?;
            }
        }
        let id = format!("<{:016X}{:016X}>", trailer.halves[0], trailer.halves[1]);
        let catalog = trailer.catalog.get();
        let info = trailer.info.get();
        writeln!(
            table,
            "trailer\n<</Size {size}/Root {catalog} 0 R/Info {info} 0 R/ID[{id}{id}]>>"
        )?;
        self.write(&table)
    }

    fn write_table_as_stream(&mut self, trailer: &Trailer) -> io::Result<()> {
        let id = self.reserve();
        self.locations[id.get() as usize - 1] = Location::Offset(self.written);
        let table = bundle::table(&self.locations)?;
        let chunk = written(|chunk| {
            let mut stream = chunk.stream(id, &table);
            bundle::describe_table(&mut stream, self.locations.len());
            trailer.describe(&mut stream);
        });
        self.write(chunk.as_bytes())
    }
}

struct Trailer {
    catalog: Ref,
    info: Ref,
    encryption: Option<Ref>,
    /// Of the file's identifier.
    halves: [u64; 2],
}

impl Trailer {
    fn describe(&self, dictionary: &mut Dict) {
        let id = self.halves.map(u64::to_be_bytes).concat();
        dictionary.pair(Name(b"Root"), self.catalog).pair(Name(b"Info"), self.info);
        dictionary.pairs(self.encryption.map(|id| (Name(b"Encrypt"), id)));
        dictionary.insert(Name(b"ID")).array().items([Str(&id); 2]);
    }
}
