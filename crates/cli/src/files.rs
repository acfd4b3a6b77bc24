//! Reads and writes the user's files, naming each in its errors.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use beryl::host::{self, Opened};
use beryl_data::SavedData;
use beryl_model::Report;
use beryl_rpt::Import;

/// Opens a `.beryl`, `.berylz` or `.rpt` file. Only the last can have notes.
pub fn open_with_notes(path: &Path) -> Result<Import> {
    let name = path.display().to_string();
    let Opened { report, data, notes } = host::open(&name, &host::read(path)?).context(name)?;
    Ok(Import { report, data, notes: notes.unwrap_or_default() })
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
