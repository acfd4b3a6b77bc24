//! A file's cells as text, gathered by column until the whole column can settle its type.

use std::hash::BuildHasher;

use beryl_value::Kind;
use foldhash::HashMap;
use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::totals::SuspectRow;
use crate::cell::trim;
use crate::error::LimitError;
use crate::{NULL_CODE, limits};

/// One cell of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell<'a> {
    pub text: &'a str,
    /// The format gave it a type: a number has a decimal point, and a date is in ISO 8601.
    pub typed: bool,
}

impl<'a> Cell<'a> {
    /// Text as a person may have typed it. Blank text is null.
    #[inline]
    pub fn written(text: &'a str) -> Cell<'a> {
        Cell { text: trim(text), typed: false }
    }

    pub fn typed(text: &'a str) -> Cell<'a> {
        Cell { text, typed: true }
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self.text.is_empty() && !self.typed
    }
}

/// What the format itself says of a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hint {
    /// Text that looks like numbers stays text if this is `String`.
    pub kind: Option<Kind>,
    /// Every value has that kind, so nothing is guessed.
    pub is_strict: bool,
    /// The least number of decimal places.
    pub decimals: u8,
    /// Its numbers are shown as percentages.
    pub percent: bool,
    /// Its times are lengths of time.
    pub elapsed: bool,
    /// Its workbook counts days from 1904.
    pub from_1904: bool,
}

/// Each row is the code of an entry. Equal cells share an entry, so that most texts are parsed
/// once.
#[derive(Default)]
pub(crate) struct RawColumn {
    pub heading: String,
    pub hint: Hint,
    /// The numbers behind the cells that a format shows as codes, such as 42 for `INV-00042`.
    pub unformatted: HashMap<String, String>,
    pub codes: Vec<u32>,
    text: String,
    /// Where each entry ends in `text`, doubled, plus one if it is typed.
    ends: Vec<u32>,
    index: HashTable<u32>,
    /// Nearly every cell has been new, so looking for equal ones is not worth its time.
    unshared: bool,
}

/// How many entries a column has when it is judged whether they repeat.
const JUDGED_AT: usize = 8192;

#[inline]
fn entry<'a>(text: &'a str, ends: &[u32], code: u32) -> Cell<'a> {
    let start = code.checked_sub(1).map_or(0, |before| ends[before as usize] >> 1);
    let end = ends[code as usize];
    Cell { text: &text[start as usize..end as usize >> 1], typed: end & 1 == 1 }
}

impl RawColumn {
    #[inline]
    fn push(&mut self, cell: Cell) {
        let code = if cell.is_null() { NULL_CODE } else { self.code(cell) };
        self.codes.push(code);
    }

    #[inline]
    fn code(&mut self, cell: Cell) -> u32 {
        let hash_of = |cell: Cell| FixedState::default().hash_one(cell.text.as_bytes());
        let code = self.ends.len() as u32;
        if !self.unshared {
            let hash = hash_of(cell);
            let text = &self.text;
            let ends = &self.ends;
            if let Some(code) = self.index.find(hash, |code| entry(text, ends, *code) == cell) {
                return *code;
            }
            self.index.insert_unique(hash, code, |code| hash_of(entry(text, ends, *code)));
            self.unshared = ends.len() == JUDGED_AT && self.codes.len() < JUDGED_AT * 3 / 2;
        }
        self.text.push_str(cell.text);
        self.ends.push((self.text.len() as u32) << 1 | u32::from(cell.typed));
        code
    }

    /// The entries in the order of their codes, which is the order in which they first appear.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Cell<'_>> + Clone {
        (0..self.ends.len() as u32).map(|code| self.entry(code))
    }

    pub fn entry(&self, code: u32) -> Cell<'_> {
        if code == NULL_CODE { Cell::written("") } else { entry(&self.text, &self.ends, code) }
    }

    /// Whether it has a heading or a value.
    pub fn is_used(&self) -> bool {
        !self.heading.is_empty() || !self.ends.is_empty()
    }

    pub fn first_row_of(&self, code: usize) -> usize {
        self.codes.iter().position(|other| *other as usize == code).unwrap_or(0)
    }

    /// Keeps the rows that pass, and only the entries that they have.
    fn retain(&mut self, is_kept: &[bool]) {
        let text = std::mem::take(&mut self.text);
        let ends = std::mem::take(&mut self.ends);
        let mut is_kept = is_kept.iter();
        self.codes.retain(|_| is_kept.next() == Some(&true));
        self.index.clear();
        self.unshared = true;
        let mut renumbered = vec![NULL_CODE; ends.len()];
        for row in 0..self.codes.len() {
            let old = self.codes[row];
            let Some(new) = renumbered.get_mut(old as usize) else { continue };
            if *new == NULL_CODE {
                *new = self.code(entry(&text, &ends, old));
            }
            self.codes[row] = *new;
        }
    }

    /// Puts numbers back in place of the codes that their format shows.
    pub fn unformat(&mut self) {
        if self.unformatted.is_empty() {
            return;
        }
        let heading = self.heading.clone();
        let mut plain = RawColumn { heading, hint: self.hint, ..RawColumn::default() };
        for cell in self.codes.iter().map(|code| self.entry(*code)) {
            plain.push(self.unformatted.get(cell.text).map_or(cell, |number| Cell::typed(number)));
        }
        *self = plain;
    }
}

#[derive(Default)]
pub(crate) struct Grid {
    pub columns: Vec<RawColumn>,
    pub notes: Vec<String>,
    /// The rows that look like totals or remarks, whether they were left out or not.
    pub suspects: Vec<SuspectRow>,
    /// Headings by which a report may know the columns: those of one row, as they stand.
    pub other_headings: Vec<Vec<String>>,
    /// What the file's places are called: "line", "row" or "record".
    pub unit: &'static str,
    /// The first row and the name of each file or sheet, if there are several.
    pub parts: Vec<(usize, String)>,
    rows: usize,
    bytes: usize,
    /// A row and its place in the file, wherever that does not follow from the row before.
    jumps: Vec<(usize, usize)>,
}

impl Grid {
    pub fn new(unit: &'static str) -> Grid {
        Grid { unit, ..Grid::default() }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Adds a column, null in the rows so far, and gives its index.
    pub fn add_column(&mut self, heading: &str, hint: Hint) -> Result<usize, LimitError> {
        if self.columns.len() >= limits::COLUMNS {
            return Err(LimitError::Columns);
        }
        self.check_size(self.columns.len() + 1)?;
        let codes = vec![NULL_CODE; self.rows];
        self.columns.push(RawColumn {
            heading: heading.to_owned(),
            hint,
            codes,
            ..RawColumn::default()
        });
        Ok(self.columns.len() - 1)
    }

    /// Cells that are lacking are null, and those past the last column are ignored.
    #[inline]
    pub fn push_row<'a>(
        &mut self,
        place: usize,
        mut cells: impl Iterator<Item = Cell<'a>>,
    ) -> Result<(), LimitError> {
        for column in &mut self.columns {
            let before = column.text.len();
            column.push(cells.next().unwrap_or(Cell::written("")));
            self.bytes += column.text.len() - before;
        }
        self.count_row(place);
        self.check_size(self.columns.len())
    }

    #[inline]
    fn count_row(&mut self, place: usize) {
        if self.jumps.last().is_none_or(|(row, at)| at + self.rows - row != place) {
            self.jumps.push((self.rows, place));
        }
        self.rows += 1;
    }

    #[inline]
    fn check_size(&self, columns: usize) -> Result<(), LimitError> {
        if self.rows.saturating_mul(columns) > limits::CELLS {
            Err(LimitError::Cells)
        } else if self.bytes > limits::FILE_BYTES {
            Err(LimitError::TextSize)
        } else {
            Ok(())
        }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.columns.iter().map(move |column| column.entry(column.codes[row]))
    }

    pub fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let column = &self.columns[column];
        column.entry(column.codes[row])
    }

    /// No row can be pushed after this.
    pub fn remove_rows(&mut self, rows: impl Iterator<Item = usize>) {
        let mut rows = rows.peekable();
        if rows.peek().is_none() {
            return;
        }
        let mut is_kept = vec![true; self.rows];
        rows.for_each(|row| is_kept[row] = false);
        let places: Vec<usize> =
            (0..self.rows).filter(|row| is_kept[*row]).map(|row| self.position(row)).collect();
        self.columns.iter_mut().for_each(|column| column.retain(&is_kept));
        self.rows = 0;
        self.jumps.clear();
        places.into_iter().for_each(|place| self.count_row(place));
    }

    /// The number of the line, row or record that a row came from.
    pub fn position(&self, row: usize) -> usize {
        let jump = self.jumps[..self.jumps.partition_point(|(first, _)| *first <= row)].last();
        jump.map_or(row + 1, |(first, at)| at + row - first)
    }

    /// Such as "line 12", or "row 3 of March".
    pub fn place(&self, row: usize) -> String {
        let place = self.name_of(self.position(row));
        match self.parts.iter().rfind(|(first, _)| *first <= row) {
            Some((_, part)) => format!("{place} of {part}"),
            None => place,
        }
    }

    pub fn name_of(&self, position: usize) -> String {
        format!("{} {position}", self.unit)
    }
}
