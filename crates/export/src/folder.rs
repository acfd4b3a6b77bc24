//! A zip of finished files, which is sent on as it grows.

use std::io::{self, Write};

use beryl_value::DateTime;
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
    pub fn add(&mut self, name: &str, bytes: &[u8], made: DateTime) -> io::Result<()> {
        let (year, month, day) = made.date.ymd();
        let (hour, minute, second) = made.time.hms();
        let [month, day, hour, minute, second] =
            [month, day, hour, minute, second].map(|it| it as u8);
        let made = zip::DateTime::from_date_and_time(year as u16, month, day, hour, minute, second);
        // Some readers take no uncompressed file whose size follows it.
        let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated);
        let options =
            options.compression_level(Some(1)).last_modified_time(made.unwrap_or_default());
        self.zip.start_file(name, options)?;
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
