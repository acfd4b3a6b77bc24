//! Reads and writes the user's files, naming each in its errors.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result};
use beryl_data::SavedData;
use beryl_formula::Surroundings;
use beryl_model::Report;
use beryl_rpt::Import;
use beryl_value::{Date, DateTime, Time};
use jiff::Zoned;

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Opens a `.beryl`, `.berylz` or `.rpt` file. Only the last can have notes.
pub fn open_with_notes(path: &Path) -> Result<Import> {
    let bytes = read(path)?;
    let name = path.display().to_string();
    if beryl_rpt::is_rpt(&name, &bytes) {
        return beryl_rpt::import(&bytes).context(name);
    }
    beryl_data::unpack(&bytes)
        .map(|(report, data)| Import { report, data, notes: Vec::new() })
        .context(name)
}

/// Opens a report, and tells what did not carry over from Crystal.
pub fn open_report(path: &Path) -> Result<(Report, SavedData)> {
    let Import { report, data, notes } = open_with_notes(path)?;
    notes.iter().for_each(|note| crate::tell(printable(note)));
    Ok((report, data))
}

/// Text from a file, on one line and with nothing that a terminal would obey.
pub fn printable(text: impl ToString) -> String {
    text.to_string().replace(char::is_control, " ")
}

/// Writes a file whole or not at all: if `fill` fails, a file that was there stays as it was. `-`
/// is stdout.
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

    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |draft: &Path| File::create_new(draft);
    let draft = tempfile::Builder::new()
        .prefix(".beryl-")
        .make_in(folder, create)
        .with_context(cannot_write)?;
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
    wall_clock(&Zoned::now())
}

/// What formulas can ask about the time and the report's file.
pub fn surroundings(report: &Path) -> Surroundings {
    let now = Zoned::now();
    let metadata = fs::metadata(report).ok();
    let stamp = |read: fn(&Metadata) -> io::Result<SystemTime>| {
        let time =
            metadata.as_ref().and_then(|metadata| Zoned::try_from(read(metadata).ok()?).ok());
        time.as_ref().map_or(DateTime::EMPTY, wall_clock)
    };
    Surroundings {
        utc_offset: now.offset().seconds() / 60,
        file_name: std::path::absolute(report).unwrap_or(report.to_owned()).display().to_string(),
        file_created: stamp(Metadata::created),
        file_modified: stamp(Metadata::modified),
        ..Surroundings::at(wall_clock(&now))
    }
}

fn wall_clock(at: &Zoned) -> DateTime {
    let date = Date::from_ymd(at.year().into(), at.month() as u32, at.day() as u32);
    let time = Time::from_hms(at.hour() as u32, at.minute() as u32, at.second() as u32);
    DateTime { date: date.unwrap_or(Date::EMPTY), time: time.unwrap_or(Time::EMPTY) }
}
