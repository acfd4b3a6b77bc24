//! Reads a data file on trial, for the import dialog. Nothing is kept.

use beryl_data::{Loaded, Reader};
use beryl_protocol::{Inspection, Reply, Sample};

const SAMPLE_ROWS: usize = 50;
const LONGEST_CELL: usize = 200;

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
        options: found.options,
        sample,
    })))
}

fn sample(Loaded { def, table, notes, guesses, .. }: Loaded) -> Sample {
    let row = |row: usize| {
        let cells = table.columns().iter().map(|column| column.plain_text(row));
        cells.map(|text| text.map(|text| text.chars().take(LONGEST_CELL).collect())).collect()
    };
    let first_rows = (0..table.rows().min(SAMPLE_ROWS)).map(row).collect();
    Sample { table: def, rows: table.rows() as u32, first_rows, notes, guesses }
}
