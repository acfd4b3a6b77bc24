//! Excel and OpenDocument workbooks: xlsx, xlsm, xlsb, xls and ods.

use std::fmt::Display;
use std::io::Cursor;

use beryl_value::{Date, DateTime, Time};
use calamine::{
    Data, DataRef, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx,
};

use super::Job;
use super::sheet::Sheet;
use crate::archive::{Archive, is_zip};
use crate::cell::float_text;
use crate::error::{DataError, WorkbookError};
use crate::limits;
use crate::read::grid::{Cell, Grid};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    is_zip(bytes) || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn damaged(error: impl Display) -> DataError {
    let cause = error.to_string();
    if cause.contains("password") {
        WorkbookError::Password.into()
    } else {
        WorkbookError::Damaged(cause).into()
    }
}

fn open(bytes: &[u8]) -> Result<Workbook<'_>, DataError> {
    let input = || Cursor::new(bytes);
    if !is_zip(bytes) {
        // An xlsx file with a password is wrapped in the same container as an xls file.
        if let Err(error @ calamine::XlsxError::Password) = Xlsx::new(input()) {
            return Err(damaged(error));
        }
        return Xls::new(input()).map(Sheets::Xls).map_err(damaged);
    }
    let mut archive = Archive::open(bytes)?;
    archive.check(limits::EXPANDED_BYTES)?;
    if archive.has("content.xml") {
        Ods::new(input()).map(Sheets::Ods).map_err(damaged)
    } else if archive.has("xl/workbook.bin") {
        Xlsb::new(input()).map(Sheets::Xlsb).map_err(damaged)
    } else if archive.has("[Content_Types].xml") && !archive.has("word/document.xml") {
        Xlsx::new(input()).map(Sheets::Xlsx).map_err(damaged)
    } else {
        Err(WorkbookError::OtherZip.into())
    }
}

pub(super) async fn read(bytes: &[u8], job: &mut Job) -> Result<Grid, DataError> {
    let mut workbook = open(bytes)?;
    let mut sheets: Vec<_> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .collect();
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    let names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
    let candidates = job.offer(names.clone())?.map_or(0..names.len(), |index| index..index + 1);
    let mut best = None;
    for index in candidates {
        let sheet = cells(&mut workbook, &names[index], job).await?;
        if sheet.has_table() {
            best = Some((index, sheet));
            break;
        }
        best.get_or_insert((index, sheet));
    }
    let (index, sheet) = best.ok_or(WorkbookError::NoSheets)?;
    job.choose(index);
    sheet.into_grid(job).await
}

/// What a cell's number format says of it.
#[derive(Clone, Copy)]
enum Meaning {
    /// Padded with zeros to so many digits.
    Code(usize),
    Money(char),
}

impl Meaning {
    fn of(format: &str) -> Option<Meaning> {
        if (2..=20).contains(&format.len()) && format.bytes().all(|byte| byte == b'0') {
            return Some(Meaning::Code(format.len()));
        }
        // `[$€-407]` is a euro sign, and `[$-407]` only a language.
        let format = format.replace("[$-", "");
        ['€', '£', '¥', '₹', '₩', '$']
            .into_iter()
            .find(|sign| format.contains(*sign))
            .map(Meaning::Money)
    }
}

async fn cells(workbook: &mut Workbook<'_>, name: &str, job: &mut Job) -> Result<Sheet, DataError> {
    let mut sheet = Sheet::default();
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let rows = reader.dimensions().end.0 as usize;
        let codes = reader
            .styles()
            .iter()
            .map(|style| style.number_format.as_ref().map(|format| &format.format_code));
        let meanings: Vec<_> = codes.map(|code| Meaning::of(code?)).collect();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            match (cell.get_value(), meanings.get(style).copied().flatten()) {
                (&DataRef::Float(number), Some(Meaning::Code(digits)))
                    if number >= 0.0 && number.fract() == 0.0 =>
                {
                    sheet.set(row, column, Cell::written(&format!("{number:0digits$}")))?;
                }
                (&DataRef::Float(number), Some(Meaning::Money(sign))) => {
                    sheet.set(
                        row,
                        column,
                        Cell::typed(&format!("{sign}{}", float_text(number))),
                    )?;
                }
                (value, _) => put(&mut sheet, row, column, &value.clone().into())?,
            }
            if job.is_due(4) {
                job.rest(row as usize, rows).await;
            }
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            put(&mut sheet, top + row as u32, left + column as u32, value)?;
            if job.is_due(1) {
                job.rest(row, range.height()).await;
            }
        }
    }
    Ok(sheet)
}

fn put(sheet: &mut Sheet, row: u32, column: u32, value: &Data) -> Result<(), DataError> {
    let text = match value {
        Data::Empty => return Ok(()),
        Data::String(text) => return sheet.set(row, column, Cell::written(text)),
        Data::Float(number) => float_text(*number),
        Data::DateTime(moment) => moment_text(moment),
        Data::DurationIso(text) => duration_text(text).unwrap_or_else(|| text.clone()),
        Data::Int(_) | Data::Bool(_) | Data::DateTimeIso(_) | Data::Error(_) => value.to_string(),
    };
    sheet.set(row, column, Cell::typed(&text))
}

fn clock_text(seconds: i64) -> String {
    let sign = if seconds < 0 { "-" } else { "" };
    let seconds = seconds.unsigned_abs();
    format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || (0.0..1.0).contains(&days) {
        return clock_text((days * 86_400.0).round() as i64);
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let date = Date::from_ymd(year.into(), month.into(), day.into())
        .filter(|_| (1.0..2_958_466.0).contains(&days));
    let seconds = i64::from(hour) * 3600
        + i64::from(minute) * 60
        + i64::from(second)
        + i64::from(milli >= 500);
    match date.and_then(|date| DateTime::from_seconds(DateTime::from(date).seconds() + seconds)) {
        Some(DateTime { date, time: Time::MIDNIGHT }) => date.to_string(),
        Some(at) => at.to_string(),
        None => float_text(days),
    }
}

/// OpenDocument writes a time as `PT13H30M00S`.
fn duration_text(text: &str) -> Option<String> {
    let mut parts =
        text.strip_prefix("PT")?.split(['H', 'M', 'S']).map(|part| part.parse::<f64>().ok());
    Some(clock_text(
        (parts.next()?? * 3600.0 + parts.next()?? * 60.0 + parts.next()??).round() as i64
    ))
}
