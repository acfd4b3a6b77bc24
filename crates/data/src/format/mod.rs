//! The kinds of data file, each told by its content and fed into a grid of cells.

mod delimited;
mod encoding;

use beryl_model::ReadOptions;

use crate::read::grid::Grid;
use crate::{Found, limits};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FileFormat {
    #[default]
    Delimited,
    Sqlite,
}

/// The part of a file that is still to be read.
pub(crate) trait Feed {
    /// Adds some rows to the grid. True when there are no more.
    fn feed(&mut self, grid: &mut Grid, found: &mut Found) -> Result<bool, String>;

    /// How much has been read, from 0 to 1.
    fn fraction(&self) -> f32;
}

type Opened = Result<(Grid, Box<dyn Feed>), String>;

/// How many cells a feed adds at a time.
const STEP_CELLS: usize = 50_000;

pub(crate) fn open(_file: &str, bytes: Vec<u8>, options: &ReadOptions, found: &mut Found) -> Opened {
    if bytes.len() > limits::FILE_BYTES {
        return Err(format!("the file is larger than {} MB, the limit for a data file", limits::FILE_BYTES >> 20));
    }
    let text = encoding::decode(bytes, options.encoding.as_deref())?;
    found.options.encoding = Some(text.encoding.name().to_owned());
    let (mut grid, feed) = delimited::open(text.text, options, found)?;
    grid.notes.splice(..0, text.note);
    Ok((grid, feed))
}
