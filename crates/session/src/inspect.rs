//! Reads a data file on trial, for the import dialog. Nothing is kept.

use beryl_data::{Loaded, ReadError, Reader};
use beryl_protocol::{Inspection, Reply, Sample, SuspectRow, bundle};

const SAMPLE_ROWS: usize = 50;
const SUSPECT_ROWS: usize = 1000;
const LONGEST_CELL: usize = 200;

/// A reader of one file, or of all in a bundle. `start` is given the first file's bytes.
pub fn reader(
    bytes: Option<Vec<u8>>,
    start: impl FnOnce(Vec<u8>) -> Result<Reader, ReadError>,
) -> Result<Reader, ReadError> {
    let bytes = bytes.unwrap_or_default();
    let Some(mut files) = bundle::split(&bytes) else { return start(bytes) };
    start(files.remove(0).1)?.with_files(files)
}

/// Gives the reply once the read has ended, well or badly.
pub fn step(reader: &mut Reader) -> Option<Reply> {
    let sample = reader.step().transpose()?.map(sample).map_err(|error| error.cause.to_string());
    let found = reader.found().clone();
    let format = found.format.name().to_owned();
    let part = found.format.part().to_owned();
    Some(Reply::Inspection(Box::new(Inspection {
        format,
        part,
        tables: found.tables,
        links: found.links,
        headings: found.headings,
        options: found.options,
        sample,
    })))
}

fn sample(Loaded { def, table, notes, guesses, suspects, .. }: Loaded) -> Sample {
    let row = |row: usize| {
        let cells = table.columns().iter().map(|column| column.plain_text(row));
        cells.map(|text| text.map(|text| text.chars().take(LONGEST_CELL).collect())).collect()
    };
    let first_rows = (0..table.rows().min(SAMPLE_ROWS)).map(row).collect();
    let suspect_count = suspects.len() as u32;
    let suspects = suspects.into_iter().take(SUSPECT_ROWS).map(|row| SuspectRow {
        cells: row.cells.iter().map(|text| text.chars().take(LONGEST_CELL).collect()).collect(),
        label: row.label,
        place: row.place,
        is_left_out: row.is_left_out,
        is_doubtful: row.is_doubtful,
    });
    let suspects = suspects.collect();
    let rows = table.rows() as u32;
    Sample { table: def, rows, first_rows, notes, guesses, suspects, suspect_count }
}
