//! A workbook that is written a row at a time. Text is inline, so no cell is ever a formula and no
//! row is kept.

use std::fmt;
use std::io;
use std::ops::Range;
use std::rc::Rc;

use beryl_model::{PageSetup, Report, Twips};
use beryl_value::{Date, Time, Value};

use super::styles::{CellStyle, Styles};
use super::{Links, Package, RELATIONS, picture_shape};
use crate::document::Picture;
use crate::escape::{Escaped, put};
use crate::exporter::Spool;
use crate::values::write_plain;

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
// Excel's own limits.
const MOST_ROWS: usize = 1_048_576;
const MOST_LETTERS: usize = 32_767;
const MOST_LINKS: usize = 65_530;
const MOST_BREAKS: usize = 1023;
const MOST_DIGITS: usize = 15;
/// 1 March 1900. Excel's calendar is wrong before that day.
const FIRST_DAY: i32 = 61;

pub(crate) struct SheetSetup {
    pub widths: Vec<Twips>,
    /// For a list, whose first row has filters.
    pub outline_levels: Option<usize>,
    /// The rows and the columns that stay in sight. A sheet with none is a picture of the report.
    pub frozen: [usize; 2],
}

pub(crate) struct Workbook {
    package: Package,
    styles: Styles,
    setup: SheetSetup,
    page: PageSetup,
    title: String,
    /// In the order of their tabs.
    finished: Vec<Finished>,
    /// Where the open sheet's tab goes.
    place: usize,
    sheet: Sheet,
    pub pictures: Vec<Rc<Picture>>,
    digits: String,
}

struct Finished {
    number: usize,
    title: String,
    /// The last column and row of a list.
    filter: Option<(usize, usize)>,
}

/// What is written after a sheet's rows.
#[derive(Default)]
struct Sheet {
    rows: usize,
    merges: String,
    hyperlinks: String,
    links: Links,
    breaks: Vec<usize>,
    drawing: String,
    drawing_links: Links,
}

/// A column from 0, in letters.
struct Letters(usize);

impl fmt::Display for Letters {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.0 >= 26 {
            Letters(self.0 / 26 - 1).fmt(out)?;
        }
        fmt::Write::write_char(out, char::from(b'A' + (self.0 % 26) as u8))
    }
}

impl Workbook {
    pub fn new(report: &Report, setup: SheetSetup, out: Spool) -> io::Result<Workbook> {
        let allowed = report
            .properties
            .title
            .chars()
            .filter(|letter| letter.is_alphanumeric() || " -_,.&()".contains(*letter));
        let title = allowed
            .filter(|letter| letter.len_utf16() == 1)
            .take(26)
            .collect::<String>()
            .trim()
            .to_owned();
        let title = if title.is_empty() || title.eq_ignore_ascii_case("History") {
            "Report".to_owned()
        } else {
            title
        };
        let package = Package::new(out, "xl/workbook.xml", &report.properties)?;
        let mut book = Workbook {
            package,
            styles: Styles::new(),
            setup,
            page: report.page,
            title,
            finished: Default::default(),
            place: 0,
            sheet: Default::default(),
            pictures: Default::default(),
            digits: Default::default(),
        };
        book.begin_sheet().map(|()| book)
    }

    pub fn style(&mut self, style: CellStyle) -> usize {
        self.styles.number(style)
    }

    /// Begins a new sheet if this one cannot take so many more rows, and says whether it did.
    pub fn make_room(&mut self, rows: usize) -> io::Result<bool> {
        let is_full = self.sheet.rows + rows > MOST_ROWS;
        if is_full {
            self.end_sheet()?;
            self.begin_sheet()?;
        }
        Ok(is_full)
    }

    /// Begins a sheet of another kind, whose tab goes at `place` or else after the last sheet's.
    pub fn new_sheet(
        &mut self,
        title: &str,
        setup: SheetSetup,
        place: Option<usize>,
    ) -> io::Result<()> {
        self.end_sheet()?;
        (self.title, self.setup, self.place) =
            (title.to_owned(), setup, place.unwrap_or(self.place));
        self.begin_sheet()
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
        // Excel reads `_x0041_` as a character's number.
        let guarded = text.contains("_x").then(|| text.replace("_x", "_x005F_x"));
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
        let serial = |date: Date, time: Time| {
            let days = if date.is_empty() {
                (!time.is_empty()).then_some(0)
            } else {
                Some(date.days()).filter(|days| *days >= FIRST_DAY)
            };
            days.map(|days| {
                f64::from(days)
                    + if time.is_empty() { 0.0 } else { f64::from(time.seconds()) / 86_400.0 }
            })
        };
        let serial = match value {
            Value::String(text) => return self.text(column, style, text),
            Value::Boolean(flag) => {
                return self.cell(
                    column,
                    style,
                    format_args!(r#" t="b"><v>{}</v></c>"#, u8::from(*flag)),
                );
            }
            Value::Date(date) => serial(*date, Time::EMPTY),
            Value::Time(time) => serial(Date::EMPTY, *time),
            Value::DateTime(both) => serial(both.date, both.time),
            _ => None,
        };
        if let Some(serial) = serial {
            return self.cell(column, style, format_args!("><v>{serial}</v></c>"));
        }
        let mut digits = std::mem::take(&mut self.digits);
        write_plain(&mut digits, value);
        let is_too_long =
            !digits.contains(['.', 'e']) && digits.trim_matches(['-', '0']).len() > MOST_DIGITS;
        if crate::values::is_number(value) && !digits.is_empty() && !is_too_long {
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
            "<x:oneCellAnchor><x:from><x:col>{column}</x:col><x:colOff>0</x:colOff><x:row>{row}</x:row><x:rowOff>19050</x:rowOff></x:from><x:ext \
             {size}/><x:pic>{shape}</x:pic><x:clientData/></x:oneCellAnchor>"
        );
    }

    fn sheet_part(&self) -> String {
        format!("xl/worksheets/sheet{}.xml", self.finished.len() + 1)
    }

    fn begin_sheet(&mut self) -> io::Result<()> {
        self.package.start(&self.sheet_part(), "officedocument.spreadsheetml.worksheet")?;
        let out = &mut self.package.text;
        let levels = self.setup.outline_levels;
        let view = match self.setup.frozen {
            [0, 0] => r#" showGridLines="0"/>"#.to_owned(),
            [rows, columns] => {
                let split = |name, count| {
                    if count > 0 { format!(r#"{name}Split="{count}" "#) } else { String::new() }
                };
                let pane = if columns == 0 {
                    "bottomLeft"
                } else if rows == 0 {
                    "topRight"
                } else {
                    "bottomRight"
                };
                let split = split('x', columns) + &split('y', rows);
                let corner = format!("{}{}", Letters(columns), rows + 1);
                format!(
                    r#"><pane {split}topLeftCell="{corner}" activePane="{pane}" state="frozen"/></sheetView>"#
                )
            }
        };
        put!(
            out,
            r#"<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><sheetViews><sheetView workbookViewId="0"{view}</sheetViews><sheetFormatPr defaultRowHeight="15" outlineLevelRow="{}"/><cols>"#,
            levels.unwrap_or(0)
        );
        for (number, width) in (1..).zip(&self.setup.widths) {
            // In digits of the first font, which are 7 pixels wide.
            let width = (f64::from(width.0) / 105.0).min(255.0);
            put!(out, r#"<col min="{number}" max="{number}" width="{width:.2}" customWidth="1"/>"#);
        }
        out.push_str("</cols><sheetData>");
        Ok(())
    }

    fn end_sheet(&mut self) -> io::Result<()> {
        let mut sheet = std::mem::take(&mut self.sheet);
        let part = self.sheet_part();
        let number = self.finished.len() + 1;
        let out = &mut self.package.text;
        let page = self.page;
        out.push_str(if sheet.rows > 0 { "</row></sheetData>" } else { "</sheetData>" });
        if self.setup.outline_levels.is_some() {
            put!(
                out,
                r#"<autoFilter ref="A1:{}{}"/>"#,
                Letters(self.setup.widths.len() - 1),
                sheet.rows
            );
        }
        for (name, list) in [("mergeCells", &sheet.merges), ("hyperlinks", &sheet.hyperlinks)] {
            if !list.is_empty() {
                put!(out, "<{name}>{list}</{name}>");
            }
        }
        let margins =
            [page.margins.left, page.margins.right, page.margins.top, page.margins.bottom];
        let [left, right, top, bottom] = margins.map(|margin| margin.points() / 72.0);
        put!(
            out,
            r#"<pageMargins left="{left}" right="{right}" top="{top}" bottom="{bottom}" header="0" footer="0"/>"#
        );
        let papers =
            [("Letter", 1), ("Tabloid", 3), ("Legal", 5), ("A3", 8), ("A4", 9), ("A5", 11)];
        let paper = papers
            .iter()
            .find(|(name, _)| page.paper().is_some_and(|own| own.name == *name))
            .map_or(1, |paper| paper.1);
        let orientation = if page.is_landscape() { "landscape" } else { "portrait" };
        put!(
            out,
            r#"<pageSetup paperSize="{paper}" fitToHeight="0" orientation="{orientation}"/>"#
        );
        if !sheet.breaks.is_empty() {
            let breaks: String = sheet
                .breaks
                .iter()
                .map(|row| format!(r#"<brk id="{row}" max="16383" man="1"/>"#))
                .collect();
            put!(
                out,
                r#"<rowBreaks count="{0}" manualBreakCount="{0}">{breaks}</rowBreaks>"#,
                sheet.breaks.len()
            );
        }
        let drawing = format!("drawings/drawing{number}.xml");
        if !sheet.drawing.is_empty() {
            put!(
                out,
                r#"<drawing r:id="rId{}"/>"#,
                sheet.links.add("drawing", &format!("../{drawing}"))
            );
        }
        out.push_str("</worksheet>");
        self.package.links(&part, &sheet.links)?;
        if !sheet.drawing.is_empty() {
            self.package.start(&format!("xl/{drawing}"), "officedocument.drawing")?;
            let space = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing";
            put!(
                &mut self.package.text,
                r#"<x:wsDr xmlns:x="{space}" xmlns:r="{RELATIONS}">{}</x:wsDr>"#,
                sheet.drawing
            );
            self.package.links(&format!("xl/{drawing}"), &sheet.drawing_links)?;
        }
        let filter = self.setup.outline_levels.map(|_| (self.setup.widths.len() - 1, sheet.rows));
        self.finished.insert(self.place, Finished { number, title: self.title.clone(), filter });
        self.place += 1;
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end_sheet()?;
        let mut links = Links::default();
        let mut sheets = String::new();
        let mut names = String::new();
        for (index, Finished { number, title, filter }) in self.finished.iter().enumerate() {
            let id = links.add("worksheet", &format!("worksheets/sheet{number}.xml"));
            let name = match self.finished[..index]
                .iter()
                .filter(|it| it.title.eq_ignore_ascii_case(title))
                .count()
            {
                0 => Escaped(title).to_string(),
                before => format!("{} ({})", Escaped(title), before + 1),
            };
            put!(&mut sheets, r#"<sheet name="{name}" sheetId="{id}" r:id="rId{id}"/>"#);
            if let Some((column, rows)) = filter {
                let cells = format!("'{name}'!$A$1:${}${rows}", Letters(*column));
                put!(
                    &mut names,
                    r#"<definedName name="_xlnm._FilterDatabase" localSheetId="{index}" hidden="1">{cells}</definedName>"#
                );
            }
        }
        let names =
            if names.is_empty() { names } else { format!("<definedNames>{names}</definedNames>") };
        links.add("styles", "styles.xml");
        self.package.start("xl/workbook.xml", "officedocument.spreadsheetml.sheet.main")?;
        put!(
            &mut self.package.text,
            r#"<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><bookViews><workbookView/></bookViews><sheets>{sheets}</sheets>{names}</workbook>"#
        );
        self.package.links("xl/workbook.xml", &links)?;
        self.package.start("xl/styles.xml", "officedocument.spreadsheetml.styles")?;
        put!(&mut self.package.text, r#"<styleSheet xmlns="{MAIN}">"#);
        self.styles.write(&mut self.package.text);
        self.package.text.push_str("</styleSheet>");
        self.package.finish("xl", &self.pictures)
    }
}
