//! Finds the table inside a sheet or a text file: the headings below any titles, and the end above
//! any totals.

use beryl_model::{DateOrder, DecimalMark};

use super::grid::{Cell, Grid, Hint};
use super::quoted;
use crate::DataError;
use crate::cell::{is_missing, parse_boolean, parse_moment, parse_number};

/// How many rows are looked at to find the headings.
pub(crate) const HEAD_ROWS: usize = 60;

/// One of the first rows that are not blank.
pub(crate) struct HeadRow {
    /// Its line or row, from 1.
    pub position: usize,
    pub cells: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Blank,
    Text,
    Number,
    Moment,
    Boolean,
}

fn look(text: &str) -> Look {
    if is_missing(text) {
        Look::Blank
    } else if [DecimalMark::Point, DecimalMark::Comma]
        .iter()
        .any(|mark| parse_number(text, *mark).is_some())
    {
        Look::Number
    } else if [DateOrder::MonthFirst, DateOrder::DayFirst]
        .iter()
        .any(|order| parse_moment(text, *order).is_some())
    {
        Look::Moment
    } else if parse_boolean(text, false).is_some() {
        Look::Boolean
    } else {
        Look::Text
    }
}

impl HeadRow {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn look(&self, column: usize) -> Look {
        self.cells.get(column).map_or(Look::Blank, |cell| look(cell))
    }

    fn is_all_text(&self) -> bool {
        (0..self.cells.len()).all(|column| matches!(self.look(column), Look::Text | Look::Blank))
    }
}

/// The value that occurs most; the largest of those that tie.
pub(crate) fn commonest(values: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    values
        .clone()
        .max_by_key(|value| (values.clone().filter(|other| other == value).count(), *value))
}

/// The columns whose cells in these rows are mostly of one type other than text.
fn typed_columns(rows: &[HeadRow]) -> Vec<(usize, Look)> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let typed = (0..width).filter_map(|column| {
        let looks: Vec<Look> =
            rows.iter().map(|row| row.look(column)).filter(|look| *look != Look::Blank).collect();
        let most =
            |wanted: &Look| looks.iter().filter(|look| *look == wanted).count() * 2 > looks.len();
        Some((column, [Look::Number, Look::Moment, Look::Boolean].into_iter().find(most)?))
    });
    typed.collect()
}

fn looks_like_data(row: &HeadRow, below: &[HeadRow]) -> bool {
    let typed = typed_columns(below);
    let is_year = |column: usize| {
        row.cells[column].parse().is_ok_and(|year: u32| (1900..=2100).contains(&year))
    };
    typed.iter().all(|&(column, look)| [look, Look::Blank].contains(&row.look(column)))
        && typed.iter().any(|&(column, look)| row.look(column) == look && !is_year(column))
}

/// The index of the table's first row, and whether it holds headings.
fn guess(head: &[HeadRow]) -> (usize, bool) {
    let usual =
        commonest(head.iter().map(HeadRow::filled).filter(|filled| *filled > 1)).unwrap_or(1);
    let mut first = head.iter().position(|row| row.filled() * 2 > usual).unwrap_or(0);
    // A label with its value, or the names of groups of columns, can pass for headings until the
    // true ones are seen.
    for next in first + 1..head.len().min(first + 12) {
        let row = &head[next];
        let above = &head[next - 1];
        let below = &head[next + 1..];
        let apart = row.position > above.position + 1;
        let fuller = head[first..next].iter().all(|earlier| row.filled() > earlier.filled());
        let labelled = head[first]
            .cells
            .first()
            .is_some_and(|cell| cell.ends_with(':') || cell.starts_with('#'));
        let over_types =
            || typed_columns(below).iter().any(|&(column, _)| row.look(column) == Look::Text);
        if row.filled() >= usual
            && row.is_all_text()
            && (fuller || (apart && labelled))
            && (apart || over_types())
        {
            first = next;
            break;
        }
    }
    (first, !head.get(first).is_some_and(|row| looks_like_data(row, &head[first + 1..])))
}

/// Whether a row has nothing but words such as `kg` or `$`, each over a column of numbers or dates.
fn holds_units(row: &HeadRow, below: &[HeadRow]) -> bool {
    let typed = typed_columns(below);
    let is_unit = |(column, cell): (usize, &String)| {
        let is_word = row.look(column) == Look::Text
            && !cell.contains(|letter: char| letter.is_ascii_digit());
        is_word
            && cell.len() <= 16
            && typed.iter().any(|&(other, look)| other == column && look != Look::Boolean)
    };
    // A dash stands under a heading that has no unit.
    let units = || {
        row.cells.iter().enumerate().filter(|(_, cell)| !matches!(cell.as_str(), "" | "-" | "–"))
    };
    (1..below.first().map_or(0, HeadRow::filled)).contains(&units().count()) && units().all(is_unit)
}

/// Where a table begins.
pub(crate) struct Header {
    /// The headings' line or row; 0 when there are none.
    pub position: usize,
    /// The line or row before the first that holds data.
    pub data_after: usize,
}

/// Gives the grid its columns.
pub(crate) fn find_header(
    head: &[HeadRow],
    wanted: Option<u32>,
    grid: &mut Grid,
) -> Result<Header, DataError> {
    let (first, headed) = match wanted {
        None => guess(head),
        Some(0) => (0, false),
        Some(wanted) => {
            let found = head.iter().position(|row| row.position == wanted as usize);
            (
                found.ok_or_else(|| DataError::NoHeadings {
                    place: grid.name_of(wanted as usize),
                })?,
                true,
            )
        }
    };
    let row = head.get(first).ok_or(DataError::NoData)?;
    let width = commonest(head[first..].iter().map(|row| row.cells.len()))
        .unwrap_or(0)
        .max(row.cells.len());
    for column in 0..width {
        grid.add_column(
            row.cells.get(column).filter(|_| headed).map_or("", String::as_str),
            Hint::default(),
        )?;
    }
    let place = grid.name_of(row.position);
    if wanted.is_none() && !headed {
        grid.notes.push(format!(
            "There seem to be no headings, as {place} looks like data. If it holds the \
             headings, set the header row."
        ));
    }
    if let (None, [title, ..]) = (wanted, &head[..first]) {
        let title =
            quoted(title.cells.iter().find(|cell| !cell.is_empty()).map_or("", String::as_str));
        grid.notes
            .push(format!("The table begins at {place}; what is above it ({title}) was left out."));
    }
    if !headed {
        return Ok(Header { position: 0, data_after: row.position - 1 });
    }
    let units = head.get(first + 1).filter(|next| holds_units(next, &head[first + 2..]));
    if let Some(units) = units {
        let place = grid.name_of(units.position);
        grid.notes.push(format!("The units below the headings, at {place}, were left out."));
    }
    Ok(Header { position: row.position, data_after: units.unwrap_or(row).position })
}

/// Whether a row repeats the headings, as where two files were joined. The first that does gets a
/// note.
#[inline]
pub(crate) fn repeats_header<'a>(
    grid: &mut Grid,
    position: usize,
    cells: impl Iterator<Item = Cell<'a>>,
) -> bool {
    const NOTE: &str = "The headings were left out where they come again, first at";
    let mut cells = cells.map(|cell| cell.text);
    let repeats = grid.columns.len() > 1
        && grid.columns.iter().all(|column| cells.next().unwrap_or("") == column.heading);
    if repeats && !grid.notes.iter().any(|note| note.starts_with(NOTE)) {
        grid.notes.push(format!("{NOTE} {}.", grid.name_of(position)));
    }
    repeats
}

/// Drops the rows of totals and remarks at the end, which would be counted twice, and gives their
/// number.
pub(crate) fn drop_footer(grid: &mut Grid, wanted: Option<u32>) -> usize {
    let rows = grid.rows();
    if let Some(wanted) = wanted {
        grid.truncate(rows.saturating_sub(wanted as usize));
        return rows - grid.rows();
    }
    let filled = |row: usize| grid.row(row).filter(|cell| !cell.is_null());
    let is_remark = |row: &usize| {
        grid.columns.len() > 2
            && filled(*row).count() == 1
            && filled(*row).all(|cell| look(cell.text) == Look::Text)
    };
    let remarks = rows - (rows.saturating_sub(5).max(1)..rows).rev().take_while(is_remark).count();
    let apart = (remarks..rows).find(|row| grid.position(*row) > grid.position(row - 1) + 1);
    let end = if remarks > 1 && is_total(grid, remarks - 1) {
        remarks - 1
    } else {
        apart.unwrap_or(rows)
    };
    if end < rows {
        let label = quoted(filled(end).next().map_or("", |cell| cell.text));
        let note = format!(
            "The table ends before {} ({label}), which looks like a total or a remark. To keep \
             it, set the footer rows to 0.",
            grid.place(end)
        );
        grid.notes.push(note);
        grid.truncate(end);
    }
    rows - end
}

/// A row is a total if it is labelled as one, and it either leaves cells blank that the rows above
/// fill, or adds up.
fn is_total(grid: &Grid, row: usize) -> bool {
    const LABELS: [&str; 13] = [
        "total",
        "totals",
        "grand total",
        "sum",
        "summe",
        "gesamt",
        "gesamtsumme",
        "totaal",
        "totale",
        "total général",
        "итого",
        "合計",
        "合计",
    ];
    let mut texts = grid
        .row(row)
        .filter(|cell| look(cell.text) == Look::Text)
        .map(|cell| cell.text.to_lowercase());
    let label = texts.next().filter(|label| LABELS.contains(&label.trim_end_matches([':', ' '])));
    let adds_up = || {
        grid.columns.iter().any(|column| {
            [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| {
                let units = |code: &u32| parse_number(column.entry(*code).text, mark)?.units_at(8);
                let above =
                    || column.codes[..row].iter().filter_map(units).try_fold(0, i128::checked_add);
                units(&column.codes[row]).is_some_and(|total| above() == Some(total))
            })
        })
    };
    let has_gaps = || {
        grid.row(row).zip(grid.row(row - 1)).any(|(cell, above)| cell.is_null() && !above.is_null())
    };
    label.is_some() && ((texts.next().is_none() && has_gaps()) || adds_up())
}
