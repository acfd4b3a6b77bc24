//! A rendered file, on its way to the caller.
//!
//! It is made whole before its first byte is sent, in a temporary file if it is large. So every
//! failure has its own status, every warning is known, and a reply that breaks off is shorter than
//! its Content-Length.

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use axum::body::Body;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use beryl_model::ExportFormat;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use tempfile::SpooledTempFile;

use crate::failure::Outcome;

const MOST_BYTES: usize = 1 << 30;
const IN_MEMORY: usize = 4 << 20;
const CHUNK: u64 = 256 << 10;
/// Proxies refuse a reply whose headers pass 4 kB.
const WARNING_BYTES: usize = 2400;
const WARNING_LETTERS: usize = 300;
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.');

/// A writer that refuses to grow past its room.
pub(crate) struct Bounded<W> {
    pub out: W,
    room: usize,
    refusal: &'static str,
}

impl<W> Bounded<W> {
    pub fn new(out: W, room: usize, refusal: &'static str) -> Bounded<W> {
        Bounded { out, room, refusal }
    }
}

impl<W: Write> Write for Bounded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room =
            self.room.checked_sub(bytes.len()).ok_or_else(|| io::Error::other(self.refusal))?;
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub(super) type Spool = Bounded<SpooledTempFile>;

pub(crate) struct Document {
    name: String,
    format: ExportFormat,
    file: SpooledTempFile,
    length: u64,
    /// The warnings that were known before the run. They quote only what the caller sent.
    of_request: Vec<String>,
    /// These may quote any of its rows.
    pub(super) of_run: Vec<String>,
}

/// One that every system can save.
fn file_name(stem: &str, format: ExportFormat) -> String {
    format!("{}.{}", beryl_sharing::safe_name(stem), format.info().extension)
}

impl Document {
    pub(super) fn spool(folder: &Path) -> Spool {
        let file = tempfile::spooled_tempfile_in(IN_MEMORY, folder);
        Bounded::new(file, MOST_BYTES, "The file would be larger than 1 GB, the limit.")
    }

    pub(super) fn new(
        report: &str,
        format: ExportFormat,
        spool: Spool,
        of_request: Vec<String>,
        of_run: Vec<String>,
    ) -> Outcome<Document> {
        let mut file = spool.out;
        let length = file.stream_position()?;
        file.rewind()?;
        Ok(Document { name: file_name(report, format), format, file, length, of_request, of_run })
    }

    pub(super) fn withhold_warnings(&mut self) {
        self.of_run = vec![format!(
            "The run had warnings: {}. They may quote its rows, so they are told only to someone \
             who may use the report's connections.",
            self.of_run.len()
        )];
    }

    /// A JSON list of as many as fit, in ASCII.
    fn warnings(&self) -> Option<String> {
        let all: Vec<&String> = self.of_request.iter().chain(&self.of_run).collect();
        let mut room = WARNING_BYTES;
        let fitting = all.iter().map(|warning| ascii_json(warning)).take_while(|warning| {
            room.checked_sub(warning.len() + 1).map(|left| room = left).is_some()
        });
        let mut told: Vec<String> = fitting.collect();
        if told.len() < all.len() {
            told.push(ascii_json(&format!("More warnings: {}.", all.len() - told.len())));
        }
        (!all.is_empty()).then(|| format!("[{}]", told.join(",")))
    }
}

fn ascii_json(text: &str) -> String {
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    let mut start: String = text.chars().take(WARNING_LETTERS).collect();
    if start.len() < text.len() {
        start.push('…');
    }
    format!("\"{}\"", start.encode_utf16().map(escaped).collect::<String>())
}

impl IntoResponse for Document {
    fn into_response(self) -> Response {
        let media_type = match self.format.info().media_type {
            text if text.starts_with("text/") => format!("{text}; charset=utf-8"),
            other => other.to_owned(),
        };
        let name = utf8_percent_encode(&self.name, ESCAPED).to_string();
        let headers = [
            (header::CONTENT_TYPE, media_type),
            (header::CONTENT_LENGTH, self.length.to_string()),
            (header::CONTENT_DISPOSITION, format!("attachment; filename*=UTF-8''{name}")),
        ];
        let warnings = self.warnings().map(|list| [("beryl-warnings", list)]);
        (headers, warnings, body(self.file)).into_response()
    }
}

fn body(file: SpooledTempFile) -> Body {
    let file = match file.into_inner() {
        tempfile::SpooledData::InMemory(bytes) => return bytes.into_inner().into(),
        tempfile::SpooledData::OnDisk(file) => file,
    };
    let next = |file: std::fs::File| {
        let mut chunk = Vec::new();
        (&file).take(CHUNK).read_to_end(&mut chunk)?;
        io::Result::Ok((!chunk.is_empty()).then_some((chunk, file)))
    };
    Body::from_stream(futures_util::stream::try_unfold(file, move |file| async move {
        tokio::task::spawn_blocking(move || next(file)).await?
    }))
}
