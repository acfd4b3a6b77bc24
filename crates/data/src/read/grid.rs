//! A file's cells as text, gathered by column until the whole column can settle its type.

use std::hash::BuildHasher;

use beryl_value::Kind;
use foldhash::fast::FixedState;
use hashbrown::HashTable;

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
    /// The least number of decimal places.
    pub decimals: u8,
}

/// Each row is the code of an entry. Equal cells share an entry, so that most texts are parsed
/// once.
#[derive(Default)]
pub(crate) struct RawColumn {
    pub heading: String,
    pub hint: Hint,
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

    pub fn first_row_of(&self, code: usize) -> usize {
        self.codes.iter().position(|other| *other as usize == code).unwrap_or(0)
    }

    fn truncate(&mut self, rows: usize) {
        self.codes.truncate(rows);
        let entries =
            self.codes.iter().filter(|code| **code != NULL_CODE).max().map_or(0, |last| last + 1);
        self.ends.truncate(entries as usize);
        self.index.clear();
    }
}

pub(crate) struct Grid {
    pub columns: Vec<RawColumn>,
    pub notes: Vec<String>,
    /// What the file's places are called: "line", "row" or "record".
    unit: &'static str,
    rows: usize,
    bytes: usize,
    /// A row and its place in the file, wherever that does not follow from the row before.
    jumps: Vec<(usize, usize)>,
}

impl Grid {
    pub fn new(unit: &'static str) -> Grid {
        Grid { columns: Vec::new(), notes: Vec::new(), unit, rows: 0, bytes: 0, jumps: Vec::new() }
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
        if self.jumps.last().is_none_or(|(row, at)| at + self.rows - row != place) {
            self.jumps.push((self.rows, place));
        }
        self.rows += 1;
        self.check_size(self.columns.len())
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

    pub fn truncate(&mut self, rows: usize) {
        if rows < self.rows {
            self.rows = rows;
            self.columns.iter_mut().for_each(|column| column.truncate(rows));
        }
    }

    /// The number of the line, row or record that a row came from.
    pub fn position(&self, row: usize) -> usize {
        let jump = self.jumps[..self.jumps.partition_point(|(first, _)| *first <= row)].last();
        jump.map_or(row + 1, |(first, at)| at + row - first)
    }

    /// Such as "line 12".
    pub fn place(&self, row: usize) -> String {
        self.name_of(self.position(row))
    }

    pub fn name_of(&self, position: usize) -> String {
        format!("{} {position}", self.unit)
    }
}
