//! `beryl data`: a data file as it is understood.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use beryl_data::{Loaded, Reader, Table};
use beryl_model::{DateOrder, DecimalMark, ReadOptions};
use beryl_value::Kind;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::tell;

/// Show a data file as it is understood: its columns, their types and its rows
#[derive(clap::Args)]
pub struct Data {
    /// Delimited text such as CSV, or an xlsx, xls, ods, JSON, XML, dBASE, SQLite or Access file
    file: PathBuf,
    /// Write JSON: {"columns":[{"name","type"}],"rows":[[...]]}
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

/// What to take as given when a data file is read. The rest is worked out from the file.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading the file")]
pub struct Reading {
    /// The sheet, table, view or list to read
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// Such as utf-8, windows-1252, shift_jis or cp850
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// One character, or "tab"
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<char>,
    /// The line or row that has the headings; 0 for none
    #[arg(long, value_name = "N")]
    header_row: Option<u32>,
    /// How many rows at the end to leave out; 0 keeps every row, even totals
    #[arg(long, value_name = "N")]
    footer_rows: Option<u32>,
    /// Keep a row that looks like a total, by its label or its line; repeat for several
    #[arg(long = "keep-row", value_name = "ROW")]
    keep_rows: Vec<String>,
    /// Leave out a row that may be a total, by its label or its line; repeat for several
    #[arg(long = "drop-row", value_name = "ROW")]
    drop_rows: Vec<String>,
    /// Add the rows of these files, which have the same headings
    #[arg(long, value_name = "FILE", num_args = 1..)]
    append: Vec<PathBuf>,
    /// Add the rows of every visible sheet that has the same headings
    #[arg(long)]
    all_sheets: bool,
    /// Turn the columns of numbers after this one into rows, as Heading and Value
    #[arg(long, value_name = "COLUMN")]
    unpivot_after: Option<String>,
    /// What comes before the fraction in 1.234,5
    #[arg(long, value_name = "MARK", value_parser = PossibleValuesParser::new(["point", "comma"]).map(decimal_mark))]
    decimal_mark: Option<DecimalMark>,
    /// The order of month, day and year in 03/04/05
    #[arg(long, value_name = "ORDER", value_parser = PossibleValuesParser::new(["mdy", "dmy", "ymd"]).map(date_order))]
    date_order: Option<DateOrder>,
    /// A column's type: number, currency, string, boolean, date, time or datetime
    #[arg(long = "type", value_name = "COLUMN=TYPE", value_parser = column_type)]
    types: Vec<(String, Kind)>,
}

fn separator(text: &str) -> Result<char> {
    if matches!(text, "tab" | "\\t") {
        Ok('\t')
    } else {
        text.parse().ok().context("expected one character")
    }
}

fn decimal_mark(name: String) -> DecimalMark {
    if name == "comma" { DecimalMark::Comma } else { DecimalMark::Point }
}

fn date_order(name: String) -> DateOrder {
    match name.as_str() {
        "mdy" => DateOrder::MonthFirst,
        "dmy" => DateOrder::DayFirst,
        _ => DateOrder::YearFirst,
    }
}

fn column_type(text: &str) -> Result<(String, Kind)> {
    let (column, name) = text.rsplit_once('=').context("expected such as Price=currency")?;
    let kind = Kind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name));
    Ok((column.to_owned(), kind.with_context(|| format!("`{name}` is not a type"))?))
}

impl Reading {
    /// Reads the file, and tells the user what was guessed.
    pub fn read(self, path: &std::path::Path) -> Result<Loaded> {
        let Reading {
            table,
            encoding,
            separator,
            header_row,
            footer_rows,
            decimal_mark,
            date_order,
            keep_rows,
            drop_rows,
            append,
            all_sheets,
            unpivot_after,
            types,
        } = self;
        let options = ReadOptions {
            table,
            encoding,
            separator,
            header_row,
            footer_rows,
            decimal_mark,
            date_order,
            keep_rows,
            drop_rows,
            all_sheets,
            unpivot_after,
            ..ReadOptions::default()
        };
        let name = path.display().to_string();
        let loaded = Reader::new(&name, beryl::host::read(path)?, &options)?
            .with_files(beryl::host::read_all(&append)?)?
            .with_types(types.clone())
            .finish()?;
        if let Some((column, _)) =
            types.iter().find(|(column, _)| loaded.def.field(column).is_none())
        {
            anyhow::bail!("{name}: there is no column “{column}” to give a type to");
        }
        let is_found = |row: &&String| loaded.suspects.iter().any(|it| it.is_called(row));
        if let Some(row) =
            options.keep_rows.iter().chain(&options.drop_rows).find(|it| !is_found(it))
        {
            tell(format_args!("note: {name}: No row that looks like a total is called “{row}”."));
        }
        if let (Some(table), []) = (&options.table, &loaded.found.tables[..]) {
            tell(format_args!(
                "note: {name}: A file of this kind holds one table, so --table {table} has no \
                 effect."
            ));
        }
        loaded.notes.iter().for_each(|note| tell(format_args!("note: {name}: {note}")));
        if loaded.suspects.iter().any(|row| row.is_doubtful) {
            tell("  hint: --keep-row and --drop-row settle it, by a row's label or its line");
        }
        Ok(loaded)
    }
}

impl Data {
    pub fn run(self) -> Result<()> {
        let table = self.reading.read(&self.file)?.table;
        let mut out = BufWriter::new(io::stdout().lock());
        if self.json { write_json(&mut out, &table) } else { write_columns(&mut out, &table) }?;
        Ok(out.flush()?)
    }
}

fn write_json(out: &mut impl Write, table: &Table) -> io::Result<()> {
    let columns: Vec<_> = table
        .fields()
        .iter()
        .map(|field| json!({"name": field.name, "type": field.kind}))
        .collect();
    write!(out, "{{\"columns\":{},\"rows\":[", json!(columns))?;
    for row in 0..table.rows() {
        let cells =
            table.columns().iter().map(|column| match (column.plain_text(row), column.kind()) {
                (None, _) => "null".to_owned(),
                (Some(digits), Kind::Number | Kind::Currency)
                    if digits.contains('.') && !digits.contains('e') =>
                {
                    digits.trim_end_matches('0').trim_end_matches('.').to_owned()
                }
                (Some(text), Kind::Number | Kind::Currency | Kind::Boolean) => text,
                (Some(text), _) => json!(text).to_string(),
            });
        write!(
            out,
            "{}\n[{}]",
            if row > 0 { "," } else { "" },
            cells.collect::<Vec<_>>().join(",")
        )?;
    }
    writeln!(out, "\n]}}")
}

fn write_columns(out: &mut impl Write, table: &Table) -> io::Result<()> {
    const MEASURED_ROWS: usize = 1000;
    const WIDEST: usize = 40;
    let line = |index: usize| -> Vec<String> {
        let cells = table.fields().iter().zip(table.columns()).map(|(field, column)| match index {
            0 => field.name.clone(),
            1 => field.kind.name().to_lowercase(),
            // Control characters could move the terminal's cursor or change its colours.
            _ => column.plain_text(index - 2).unwrap_or_default().replace(char::is_control, " "),
        });
        cells.collect()
    };
    let mut widths = vec![0; table.fields().len()];
    for cells in (0..table.rows().min(MEASURED_ROWS) + 2).map(line) {
        widths
            .iter_mut()
            .zip(cells)
            .for_each(|(width, cell)| *width = cell.chars().count().clamp(*width, WIDEST));
    }
    for cells in (0..table.rows() + 2).map(line) {
        let padded =
            cells.iter().zip(&widths).zip(table.fields()).map(|((cell, &width), field)| {
                if field.kind.is_numeric() {
                    format!("{cell:>width$}")
                } else {
                    format!("{cell:width$}")
                }
            });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
