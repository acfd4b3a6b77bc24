//! The formats with a line for each record: CSV, TSV, fixed-width and JSON.

use std::io::{self, Write};

use beryl_model::{ExportFormat, ExportOptions, Separator};
use beryl_value::Value;

use super::columns::Columns;
use super::rows::{RowValue, RowWriter};
use crate::escape::put;
use crate::exporter::Spool;
use crate::values::{is_number, write_plain};

/// Without it, Excel reads UTF-8 as the system's own encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) struct Lines {
    out: Spool,
    options: ExportOptions,
    headings: Vec<String>,
    /// Of fixed-width columns, in characters. A first pass widens those that a value would not fit.
    widths: Vec<usize>,
    is_measuring: bool,
    is_first: bool,
    line: String,
    cell: String,
}

impl Lines {
    pub fn new(columns: &Columns, options: ExportOptions, out: Spool) -> io::Result<Lines> {
        let headings = columns.all.iter().map(|column| column.heading.clone()).collect();
        let widths = columns
            .all
            .iter()
            .map(|column| (column.width.0 / crate::text::CHARACTER).max(1) as usize)
            .collect();
        let is_measuring = options.format == ExportFormat::Fixed;
        let mut lines = Lines {
            out,
            options,
            headings,
            widths,
            is_measuring,
            is_first: true,
            line: Default::default(),
            cell: Default::default(),
        };
        lines.begin().map(|()| lines)
    }

    fn begin(&mut self) -> io::Result<()> {
        match self.options.format {
            ExportFormat::Json => return self.out.write_all(b"["),
            ExportFormat::Csv | ExportFormat::Tsv => {
                self.out.write_all(BYTE_ORDER_MARK.as_bytes())?
            }
            _ => {}
        }
        let entry = |text: &String| RowValue {
            value: text.as_str().into(),
            text: text.clone(),
            ..RowValue::default()
        };
        let headings: Vec<RowValue> = self.headings.iter().map(entry).collect();
        if self.options.no_headings { Ok(()) } else { self.row(&headings, None) }
    }

    fn separated(&mut self, index: usize, value: &Value) {
        let separator = match (self.options.format, self.options.separator) {
            (ExportFormat::Tsv, _) => '\t',
            (_, Separator::Comma) => ',',
            (_, Separator::Semicolon) => ';',
            (_, Separator::Bar) => '|',
        };
        self.line.extend((index > 0).then_some(separator));
        // A spreadsheet would run such text as a formula. So it would a number's own symbol or zero
        // text.
        let starts = |signs: &[char]| {
            self.cell.starts_with(['\t', '\r']) || self.cell.trim_start().starts_with(signs)
        };
        let is_figure = is_number(value)
            && !self.cell.contains(['=', '@', '|', '!'])
            && !self.cell.trim_start_matches('(').contains('(');
        if !is_figure && starts(&['=', '+', '-', '@']) {
            self.cell.insert(0, '\'');
        }
        // A reader may take another separator than ours.
        if self.cell.contains([separator, ',', ';', '\t', '"', '\n', '\r'])
            || self.cell.is_empty() && self.headings.len() == 1
        {
            put!(&mut self.line, "\"{}\"", self.cell.replace('"', "\"\""));
        } else {
            self.line.push_str(&self.cell);
        }
    }

    fn fixed(&mut self, index: usize, value: &Value) {
        let cell = self.cell.replace(char::is_control, " ");
        let width = &mut self.widths[index];
        *width = cell.chars().count().max(*width);
        let gap = " ".repeat(*width - cell.chars().count());
        self.line.extend((index > 0).then_some(' '));
        self.line.extend(if is_number(value) { [&*gap, &*cell] } else { [&*cell, &*gap] });
    }

    fn json(&mut self, index: usize, value: &Value) {
        let quoted = |text: &str| serde_json::Value::from(text);
        put!(
            &mut self.line,
            "{}{}:",
            if index > 0 { ',' } else { '{' },
            quoted(&self.headings[index])
        );
        match value {
            Value::String(text) => put!(&mut self.line, "{}", quoted(text)),
            _ if self.cell.is_empty() => self.line.push_str("null"),
            Value::Number(_) | Value::Currency(_) | Value::Boolean(_) => {
                self.line.push_str(&self.cell)
            }
            _ => put!(&mut self.line, "\"{}\"", self.cell),
        }
    }
}

impl RowWriter for Lines {
    fn row(&mut self, entries: &[RowValue], _: Option<usize>) -> io::Result<()> {
        let format = self.options.format;
        self.line.clear();
        if format == ExportFormat::Json {
            self.line.push_str(if std::mem::take(&mut self.is_first) { "\n" } else { ",\n" });
        }
        for (index, RowValue { value, text, .. }) in entries.iter().enumerate() {
            self.cell.clear();
            if self.options.formatted && format.has_lines() {
                self.cell.push_str(text);
            } else {
                write_plain(&mut self.cell, value);
            }
            match format {
                ExportFormat::Json => self.json(index, value),
                ExportFormat::Fixed => self.fixed(index, value),
                _ => self.separated(index, value),
            }
        }
        self.line.push_str(if format == ExportFormat::Json { "}" } else { "\r\n" });
        if self.is_measuring { Ok(()) } else { self.out.write_all(self.line.as_bytes()) }
    }

    fn finish(mut self) -> io::Result<Option<Lines>> {
        if std::mem::take(&mut self.is_measuring) {
            return self.begin().map(|()| Some(self));
        }
        if self.options.format == ExportFormat::Json {
            self.out.write_all(b"\n]\n")?;
        }
        Ok(None)
    }
}
