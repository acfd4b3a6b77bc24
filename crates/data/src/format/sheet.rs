//! Cells in rows and columns, of which most may be empty, with the table somewhere among them.

use super::Job;
use crate::error::{DataError, LimitError};
use crate::limits;
use crate::read::frame::{HEAD_ROWS, HeadRow, drop_footer, find_header, repeats_header};
use crate::read::grid::{Cell, Grid, Hint};

#[derive(Default)]
pub(super) struct Sheet {
    text: String,
    cells: Vec<Placed>,
}

struct Placed {
    row: u32,
    column: u32,
    start: u32,
    end: u32,
    typed: bool,
}

impl Sheet {
    /// Rows and columns count from 0.
    pub fn set(&mut self, row: u32, column: u32, cell: Cell) -> Result<(), DataError> {
        if self.text.len() + cell.text.len() + self.cells.len() * size_of::<Placed>()
            > limits::FILE_BYTES
        {
            return Err(LimitError::SheetSize.into());
        }
        if !cell.is_null() {
            let start = self.text.len() as u32;
            self.text.push_str(cell.text);
            self.cells.push(Placed {
                row,
                column,
                start,
                end: self.text.len() as u32,
                typed: cell.typed,
            });
        }
        Ok(())
    }

    /// Whether some row has more than one cell, which a cover sheet seldom does.
    pub fn has_table(&self) -> bool {
        self.cells.windows(2).any(|pair| pair[0].row == pair[1].row)
    }

    pub async fn into_grid(mut self, job: &mut Job) -> Result<Grid, DataError> {
        self.cells.sort_by_key(|cell| (cell.row, cell.column));
        let left = self.cells.iter().map(|cell| cell.column).min().unwrap_or(0);
        let width =
            self.cells.iter().map(|cell| (cell.column - left) as usize + 1).max().unwrap_or(0);
        let mut grid = Grid::new("row");
        if width > limits::COLUMNS {
            return Err(LimitError::Columns.into());
        }
        let rows = self.cells.chunk_by(|a, b| a.row == b.row).map(|placed| {
            let mut cells =
                vec![Cell::written(""); (placed[placed.len() - 1].column - left) as usize + 1];
            for &Placed { column, start, end, typed, .. } in placed {
                cells[(column - left) as usize] =
                    Cell { text: &self.text[start as usize..end as usize], typed };
            }
            (placed[0].row as usize + 1, cells)
        });
        let wanted = job.options.header_row;
        let head = rows
            .clone()
            .skip_while(|(position, _)| *position < wanted.unwrap_or(0) as usize)
            .take(HEAD_ROWS);
        let head = head.map(|(position, row)| HeadRow {
            position,
            cells: row.iter().map(|cell| cell.text.into()).collect(),
        });
        let header = find_header(&head.collect::<Vec<_>>(), wanted, &mut grid)?;
        job.found.options.header_row = Some(header.position as u32);
        while grid.columns.len() < width {
            grid.add_column("", Hint::default())?;
        }
        let last = self.cells.last().map_or(0, |cell| cell.row as usize);
        for (position, cells) in rows.filter(|(position, _)| *position > header.data_after) {
            if !repeats_header(&mut grid, position, cells.iter().copied()) {
                grid.push_row(position, cells.into_iter())?;
            }
            if job.is_due(width) {
                job.rest(position, last).await;
            }
        }
        job.found.options.footer_rows =
            Some(drop_footer(&mut grid, job.options.footer_rows) as u32);
        Ok(grid)
    }
}
