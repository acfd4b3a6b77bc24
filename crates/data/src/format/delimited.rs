//! CSV and other delimited text.
//!
//! The splitter is our own because it must allow spaces before a quote, and tell a quote that is
//! never closed from a long value.

use std::borrow::Cow;

use super::Job;
use crate::cell::trim;
use crate::error::{DataError, DelimitedError, LimitError};
use crate::limits;
use crate::read::frame::{HEAD_ROWS, HeadRow, commonest, drop_footer, find_header, repeats_header};
use crate::read::grid::{Cell, Grid};

/// In the order that settles a tie: a comma is the likeliest to be part of a value.
const SEPARATORS: [u8; 7] = [b'\t', b';', b'|', b',', 0x1f, 0x01, b'~'];

/// A place in the text, between records.
#[derive(Clone, Copy)]
struct Splitter {
    at: usize,
    line: usize,
    separator: u8,
}

impl Splitter {
    /// Splits the next record into trimmed cells, and gives the line where it begins.
    fn next<'a>(
        &mut self,
        text: &'a str,
        cells: &mut Vec<Cow<'a, str>>,
    ) -> Result<Option<usize>, DataError> {
        let bytes = text.as_bytes();
        let first_line = self.line;
        cells.clear();
        if self.at >= bytes.len() {
            return Ok(None);
        }
        loop {
            let end = self.end_of_cell(bytes, self.at);
            let cell = trim(&text[self.at..end]);
            if cell.starts_with('"') {
                cells.push(self.quoted_cell(text, end)?);
            } else {
                cells.push(cell.into());
                self.at = end;
            }
            let after = bytes.get(self.at).copied();
            self.at += 1;
            if after != Some(self.separator) {
                self.at += usize::from(after == Some(b'\r') && bytes.get(self.at) == Some(&b'\n'));
                self.line += 1;
                return Ok(Some(first_line));
            }
            if cells.len() > limits::COLUMNS * 4 {
                return Err(LimitError::ColumnsInLine { line: first_line }.into());
            }
        }
    }

    /// Looks at eight bytes at a time for a separator or a line end.
    #[inline]
    fn end_of_cell(&self, bytes: &[u8], mut at: usize) -> usize {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        while let Some(word) = bytes[at..].first_chunk().copied().map(u64::from_le_bytes) {
            let hits = |byte: u8| {
                (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES) & !word & (ONES << 7)
            };
            let found = hits(self.separator) | hits(b'\n') | hits(b'\r');
            if found != 0 {
                return at + found.trailing_zeros() as usize / 8;
            }
            at += 8;
        }
        let rest =
            bytes[at..].iter().position(|byte| [self.separator, b'\n', b'\r'].contains(byte));
        rest.map_or(bytes.len(), |length| at + length)
    }

    /// Reads a cell that begins with a quote. Without its quotes it would end at `plain_end`.
    fn quoted_cell<'a>(
        &mut self,
        text: &'a str,
        plain_end: usize,
    ) -> Result<Cow<'a, str>, DataError> {
        let start = self.at + text[self.at..].find('"').unwrap_or(0) + 1;
        let unclosed = |line: usize| {
            let value = text[start..plain_end].to_owned();
            DataError::from(DelimitedError::UnclosedQuote { line, value })
        };
        let mut close = start;
        let end = loop {
            close += text[close..].find('"').ok_or_else(|| unclosed(self.line))?;
            if text[close + 1..].starts_with('"') {
                close += 2;
                continue;
            }
            let end = self.end_of_cell(text.as_bytes(), close + 1);
            if trim(&text[close + 1..end]).is_empty() {
                break end;
            }
            // A quote in the middle is part of the value, as in `"Big" Joe` or `"a 12" pipe"`.
            if close < plain_end && !trim(&text[close + 1..plain_end]).contains('"') {
                let cell = trim(&text[start - 1..plain_end]);
                self.at = plain_end;
                return Ok(cell.into());
            }
            if text[start..close].contains(['\n', '\r']) {
                return Err(unclosed(self.line));
            }
            close += 1;
        };
        let inside = &text[start..close];
        if inside.contains(['\n', '\r']) {
            self.line += inside.matches(['\n', '\r']).count() - inside.matches("\r\n").count();
        }
        self.at = end;
        Ok(if inside.contains("\"\"") {
            trim(inside).replace("\"\"", "\"").into()
        } else {
            trim(inside).into()
        })
    }

    /// The first rows that are not blank, as far as they can be split.
    fn head(mut self, text: &str, through_line: usize) -> (Vec<HeadRow>, Option<DataError>) {
        let mut rows = Vec::new();
        let mut cells = Vec::new();
        while rows.len() < HEAD_ROWS {
            match self.next(text, &mut cells) {
                Ok(Some(position))
                    if position >= through_line && cells.iter().any(|cell| !cell.is_empty()) =>
                {
                    rows.push(HeadRow {
                        position,
                        cells: cells.iter().map(|cell| cell.to_string()).collect(),
                    });
                }
                Ok(Some(_)) => {}
                Ok(None) => break,
                Err(cause) => return (rows, Some(cause)),
            }
        }
        (rows, None)
    }

    /// The separator that gives the most rows the same number of cells.
    fn guess_separator(self, text: &str) -> u8 {
        let start = &text[..text.floor_char_boundary(self.at + (1 << 18))];
        let score = |separator: &u8| {
            let (rows, _) = Splitter { separator: *separator, ..self }.head(start, 0);
            let widths = rows.iter().map(|row| row.cells.len());
            let usual = commonest(widths.clone().filter(|width| *width > 1))?;
            // The wrong separator leaves quotes at the ends of cells.
            let is_clean = |row: &&HeadRow| {
                !row.cells.iter().any(|cell| cell.starts_with('"') || cell.ends_with('"'))
            };
            let even = rows.iter().filter(is_clean).filter(|row| row.cells.len() == usual).count();
            let split = widths.filter(|width| *width > 1).count();
            // One heading over values such as 12,5 is one column.
            let is_digits = |cell: &String| {
                cell.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte))
            };
            let lone = matches!(&rows[..], [first, rest @ ..] if *separator == b',' && first.cells.len() == 1
                && rest.iter().all(|row| row.cells.iter().all(is_digits)));
            (split * 3 > rows.len() && !lone)
                .then_some((even, if *separator == b',' { usual - 1 } else { usual }))
        };
        let best =
            SEPARATORS.iter().rev().filter_map(|separator| Some((score(separator)?, *separator)));
        let absent =
            || b",;\t".iter().copied().find(|separator| !start.as_bytes().contains(separator));
        best.max_by_key(|(score, _)| *score)
            .map(|(_, separator)| separator)
            .or_else(absent)
            .unwrap_or(b'\t')
    }
}

pub(super) async fn read(text: &str, job: &mut Job) -> Result<Grid, DataError> {
    let mut splitter = start(text, job.options.separator)?;
    job.found.options.separator = Some(splitter.separator.into());
    let (head, failure) = splitter.head(text, job.options.header_row.unwrap_or(0) as usize);
    let mut grid = Grid::new("line");
    let header = find_header(&head, job.options.header_row, &mut grid)
        .map_err(|cause| failure.unwrap_or(cause))?;
    job.found.options.header_row = Some(header.position as u32);
    let width = grid.columns.len();
    let mut cells = Vec::new();
    let mut first_short = None;
    while let Some(line) = splitter.next(text, &mut cells)? {
        if job.is_due(width) {
            job.rest(splitter.at, text.len()).await;
        }
        let row = || cells.iter().map(|text| Cell { text, typed: false });
        if line <= header.data_after
            || row().all(Cell::is_null)
            || repeats_header(&mut grid, line, row())
        {
            continue;
        }
        if let Some(extra) = row().skip(width).find(|cell| !cell.is_null()) {
            let extra = extra.text.to_owned();
            let values = cells.len();
            return Err(DelimitedError::ExtraValue { line, values, columns: width, extra }.into());
        }
        if grid.columns.iter().skip(cells.len()).any(|column| !column.heading.is_empty()) {
            first_short.get_or_insert(grid.rows());
        }
        grid.push_row(line, row())?;
    }
    let footer = drop_footer(&mut grid, job.options.footer_rows);
    job.found.options.footer_rows = Some(footer as u32);
    if let Some(row) = first_short.filter(|row| *row < grid.rows()) {
        let place = grid.place(row);
        if footer == 0 && row + 1 == grid.rows() && row > 0 && !text.ends_with(['\n', '\r']) {
            return Err(DelimitedError::CutShort { place }.into());
        }
        grid.notes.push(format!(
            "Some lines, first {place}, stop before the last column; the rest has no value."
        ));
    }
    Ok(grid)
}

/// Steps over any `sep=;` line, which is how Excel is told the separator.
fn start(text: &str, wanted: Option<char>) -> Result<Splitter, DataError> {
    let mut splitter = Splitter { at: 0, line: 1, separator: b',' };
    let first_line = text.split(['\n', '\r']).next().unwrap_or("");
    let hinted = match first_line.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, rest @ ..]
            if rest.iter().all(|b| b == separator) =>
        {
            splitter.next(text, &mut Vec::new())?;
            Some(char::from(*separator))
        }
        _ => None,
    };
    splitter.separator = match wanted.or(hinted) {
        Some(separator) if separator.is_ascii() && !matches!(separator, '"' | '\n' | '\r') => {
            separator as u8
        }
        Some(separator) => return Err(DelimitedError::InvalidSeparator(separator).into()),
        None => splitter.guess_separator(text),
    };
    Ok(splitter)
}
