//! Reads and writes the user's files, naming each in its errors.
#![allow(dead_code)]

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use beryl_value::{Date, DateTime, Time};

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Writes a file whole or not at all: if `fill` fails, a file that was there stays as it was. `-` is stdout.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let cannot_write = || format!("cannot write {}", path.display());
    // Following a link keeps it a link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if path == Path::new("-") {
        return Ok(io::copy(&mut spool(fill)?, &mut io::stdout().lock()).map(drop)?);
    }
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        let mut device = File::create(&target).with_context(cannot_write)?;
        return io::copy(&mut spool(fill)?, &mut device).map(drop).with_context(cannot_write);
    }

    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |draft: &Path| File::create_new(draft);
    let draft = tempfile::Builder::new().prefix(".beryl-").make_in(folder, create).with_context(cannot_write)?;
    let mut out = BufWriter::with_capacity(1 << 16, draft.as_file());
    fill(&mut out)?;
    out.flush().with_context(cannot_write)?;
    drop(out);
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions()).with_context(cannot_write)?;
    }
    draft.persist(&target).map(drop).map_err(|failure| failure.error).with_context(cannot_write)
}

/// Holds output that cannot be taken back once it is sent, until it is known to be whole.
fn spool(fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<impl io::Read> {
    let mut spool = tempfile::spooled_tempfile(32 << 20);
    fill(&mut spool)?;
    io::Seek::rewind(&mut spool)?;
    Ok(spool)
}

/// The local wall clock.
pub fn now() -> DateTime {
    let now = jiff::Zoned::now();
    let date = Date::from_ymd(now.year().into(), now.month() as u32, now.day() as u32);
    let time = Time::from_hms(now.hour() as u32, now.minute() as u32, now.second() as u32);
    DateTime { date: date.unwrap_or(Date::EMPTY), time: time.unwrap_or(Time::EMPTY) }
}
