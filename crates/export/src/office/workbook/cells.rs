//! Writes the open sheet's rows and cells, and notes the links, merges and pictures that go with them.

use std::fmt;
use std::io;
use std::ops::Range;

use beryl_model::Twips;
use beryl_value::{Date, Time, Value};

use super::{Letters, Workbook};
use crate::document::Picture;
use crate::escape::{Escaped, put, without_codes};
use crate::office::picture_shape;
use crate::values::write_plain;

// Excel's own limits.
const MOST_LETTERS: usize = 32_767;
const MOST_LINKS: usize = 65_530;
const MOST_BREAKS: usize = 1023;
const MOST_DIGITS: usize = 15;
/// 1 March 1900. Excel's calendar is wrong before that day.
const FIRST_DAY: i32 = 61;

/// A date or a time in Excel's days. `None` for any other value, and before Excel's calendar.
#[inline]
fn serial(value: &Value) -> Option<f64> {
    let (date, time) = match value {
        Value::Date(date) => (*date, Time::EMPTY),
        Value::Time(time) => (Date::EMPTY, *time),
        Value::DateTime(both) => (both.date, both.time),
        _ => return None,
    };
    let days = if date.is_empty() {
        (!time.is_empty()).then_some(0)
    } else {
        Some(date.days()).filter(|days| *days >= FIRST_DAY)
    };
    let part = if time.is_empty() { 0.0 } else { f64::from(time.seconds()) / 86_400.0 };
    Some(f64::from(days?) + part)
}

fn stays_a_number(value: &Value, digits: &str) -> bool {
    let is_too_long =
        !digits.contains(['.', 'e']) && digits.trim_matches(['-', '0']).len() > MOST_DIGITS;
    crate::values::is_number(value) && !digits.is_empty() && !is_too_long
}

/// The number that [`Workbook::value`] writes, if it writes one.
pub(in crate::office) fn number_in_cell(value: &Value) -> Option<f64> {
    serial(value).or_else(|| {
        let mut digits = String::new();
        write_plain(&mut digits, value);
        stays_a_number(value, &digits).then(|| digits.parse().ok())?
    })
}

impl Workbook {
    /// The open row, from 1.
    pub fn row_number(&self) -> usize {
        self.sheet.rows
    }

    /// With the value that it has, for a reader that does not calculate.
    pub fn formula(&mut self, column: usize, style: usize, formula: &str, value: f64) {
        self.cell(column, style, format_args!("><f>{formula}</f><v>{value}</v></c>"));
    }

    /// Begins a row. Its cells follow from left to right.
    pub fn row(&mut self, height: Option<Twips>, outline: usize) -> io::Result<()> {
        self.package.spill()?;
        let out = &mut self.package.text;
        out.push_str(if self.sheet.rows > 0 { "</row>" } else { "" });
        self.sheet.rows += 1;
        put!(out, r#"<row r="{}""#, self.sheet.rows);
        if let Some(height) = height {
            put!(out, r#" ht="{}" customHeight="1""#, height.points().min(409.0));
        }
        if outline > 0 {
            put!(out, r#" outlineLevel="{outline}""#);
        }
        out.push('>');
        Ok(())
    }

    fn cell(&mut self, column: usize, style: usize, rest: fmt::Arguments) {
        put!(
            &mut self.package.text,
            r#"<c r="{}{}" s="{style}"{rest}"#,
            Letters(column),
            self.sheet.rows
        );
    }

    pub fn text(&mut self, column: usize, style: usize, text: &str) {
        if text.is_empty() {
            return self.cell(column, style, format_args!("/>"));
        }
        let mut units = 0;
        let fits = |letter: char| {
            units += letter.len_utf16();
            units > MOST_LETTERS
        };
        let text = if text.len() > MOST_LETTERS {
            &text[..text.find(fits).unwrap_or(text.len())]
        } else {
            text
        };
        let guarded = text.contains("_x").then(|| without_codes(text));
        let text = Escaped(guarded.as_deref().unwrap_or(text));
        self.cell(
            column,
            style,
            format_args!(r#" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>"#),
        );
    }

    /// What Excel would change is written as text: a date before its calendar, or a whole number
    /// with too many digits.
    pub fn value(&mut self, column: usize, style: usize, value: &Value) {
        match value {
            Value::String(text) => return self.text(column, style, text),
            Value::Boolean(flag) => {
                return self.cell(
                    column,
                    style,
                    format_args!(r#" t="b"><v>{}</v></c>"#, u8::from(*flag)),
                );
            }
            _ => {}
        }
        if let Some(serial) = serial(value) {
            return self.cell(column, style, format_args!("><v>{serial}</v></c>"));
        }
        let mut digits = std::mem::take(&mut self.digits);
        write_plain(&mut digits, value);
        if stays_a_number(value, &digits) {
            self.cell(column, style, format_args!("><v>{digits}</v></c>"));
        } else {
            self.text(column, style, &digits);
        }
        digits.clear();
        self.digits = digits;
    }

    /// From the open row down.
    pub fn merge(&mut self, columns: Range<usize>, rows: usize) {
        let top = self.sheet.rows;
        let first = Letters(columns.start);
        let last = Letters(columns.end - 1);
        put!(&mut self.sheet.merges, r#"<mergeCell ref="{first}{top}:{last}{}"/>"#, top + rows - 1);
    }

    pub fn link(&mut self, column: usize, address: &str) {
        if self.sheet.links.count < MOST_LINKS && address.len() < 2000 {
            let id = self.sheet.links.add("hyperlink", address);
            let row = self.sheet.rows;
            put!(
                &mut self.sheet.hyperlinks,
                r#"<hyperlink ref="{}{row}" r:id="rId{id}"/>"#,
                Letters(column)
            );
        }
    }

    /// Before the next row.
    pub fn break_page(&mut self) {
        self.sheet.breaks.extend(
            (self.sheet.breaks.len() < MOST_BREAKS && self.sheet.rows > 0)
                .then_some(self.sheet.rows),
        );
    }

    pub fn picture(&mut self, column: usize, picture: &Picture, size: [Twips; 2], about: &str) {
        let id =
            self.sheet.drawing_links.add("image", &format!("../media/{}", picture.file_name()));
        let (shape, size) = picture_shape("x", id, about, size);
        let row = self.sheet.rows - 1;
        put!(
            &mut self.sheet.drawing,
            "<x:oneCellAnchor><x:from><x:col>{column}</x:col><x:colOff>0</x:colOff><x:row>{row}\
             </x:row><x:rowOff>19050</x:rowOff></x:from><x:ext \
             {size}/><x:pic>{shape}</x:pic><x:clientData/></x:oneCellAnchor>"
        );
    }
}
