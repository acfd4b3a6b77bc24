//! What the import dialog shows of a data file.

use beryl_model::{Link, ReadOptions, TableDef};
use serde::{Deserialize, Serialize};

/// What a data file comes to when it is read in one way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    /// Such as "Workbook".
    pub format: String,
    /// What the format calls a table, such as "sheet".
    pub part: String,
    pub tables: Vec<String>,
    /// The relationships among those, each from the table that has the foreign key.
    pub links: Vec<Link>,
    /// The columns as the file has them, before they are unpivoted.
    pub headings: Vec<String>,
    /// Each option that bears on this file, as it was given or found.
    pub options: ReadOptions,
    /// Or why the file cannot be read in this way.
    pub sample: Result<Sample, String>,
}

impl Inspection {
    pub fn failed(cause: String) -> Inspection {
        Inspection {
            format: Default::default(),
            part: Default::default(),
            tables: Default::default(),
            links: Default::default(),
            headings: Default::default(),
            options: Default::default(),
            sample: Err(cause),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub table: TableDef,
    pub rows: u32,
    /// Numbers have every digit, and dates are in ISO 8601.
    pub first_rows: Vec<Vec<Option<String>>>,
    pub notes: Vec<String>,
    /// The options that nothing in the file settled.
    pub guesses: ReadOptions,
    /// The first of the rows that look like totals, and how many there are.
    pub suspects: Vec<SuspectRow>,
    pub suspect_count: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SuspectRow {
    /// What the read options call it.
    pub label: String,
    /// Such as "line 12".
    pub place: String,
    pub cells: Vec<String>,
    pub is_left_out: bool,
    pub is_doubtful: bool,
}
