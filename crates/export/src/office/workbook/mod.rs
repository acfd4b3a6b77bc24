//! A workbook that is written a row at a time. Text is inline, so it never becomes a formula and no
//! row is kept.

mod cells;
mod sheet;

use std::fmt;
use std::io;
use std::rc::Rc;

use beryl_model::{PageSetup, Report, Twips};

pub(super) use cells::number_in_cell;

use super::styles::{CellStyle, Styles};
use super::{Links, Package, RELATIONS};
use crate::document::Picture;
use crate::escape::{Escaped, put};
use crate::exporter::Spool;

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
/// Excel's own limit.
const MOST_ROWS: usize = 1_048_576;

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
pub(super) struct Letters(pub usize);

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
        self.title = title.to_owned();
        self.setup = setup;
        self.place = place.unwrap_or(self.place);
        self.begin_sheet()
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
                    "<definedName name=\"_xlnm._FilterDatabase\" localSheetId=\"{index}\" \
                     hidden=\"1\">{cells}</definedName>"
                );
            }
        }
        let names =
            if names.is_empty() { names } else { format!("<definedNames>{names}</definedNames>") };
        links.add("styles", "styles.xml");
        self.package.start("xl/workbook.xml", "officedocument.spreadsheetml.sheet.main")?;
        put!(
            &mut self.package.text,
            "<workbook xmlns=\"{MAIN}\" xmlns:r=\"{RELATIONS}\"><bookViews><workbookView/>\
             </bookViews><sheets>{sheets}</sheets>{names}</workbook>"
        );
        self.package.links("xl/workbook.xml", &links)?;
        self.package.start("xl/styles.xml", "officedocument.spreadsheetml.styles")?;
        put!(&mut self.package.text, r#"<styleSheet xmlns="{MAIN}">"#);
        self.styles.write(&mut self.package.text);
        self.package.text.push_str("</styleSheet>");
        self.package.finish("xl", &self.pictures)
    }
}
