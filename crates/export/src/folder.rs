//! A zip of finished files, which is sent on as it grows.

use std::io::{self, Write};

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipWriter};

use crate::exporter::Spool;

pub struct ZippedFolder {
    zip: ZipWriter<StreamWriter<Spool>>,
    spool: Spool,
}

impl Default for ZippedFolder {
    fn default() -> ZippedFolder {
        let spool = Spool::default();
        ZippedFolder { zip: ZipWriter::new_stream(spool.clone()), spool }
    }
}

impl ZippedFolder {
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        // Some readers take no uncompressed file whose size follows it.
        let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated);
        self.zip.start_file(name, options.compression_level(Some(1)))?;
        self.zip.write_all(bytes)
    }

    /// The next part of the zip, if there are at least so many bytes of it.
    pub fn take(&mut self, least: usize) -> Option<Vec<u8>> {
        self.spool.take(least)
    }

    /// Gives the last part.
    pub fn finish(self) -> io::Result<Vec<u8>> {
        self.zip.finish()?;
        Ok(self.spool.take(0).unwrap_or_default())
    }
}
