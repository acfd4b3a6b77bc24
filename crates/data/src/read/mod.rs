//! Reads a data file in steps: its cells into a grid, then each column's type, then each column's
//! values.

pub(crate) mod append;
pub(crate) mod codes;
mod convert;
mod doubts;
pub(crate) mod frame;
pub(crate) mod grid;
pub(crate) mod names;
mod survey;
mod tiers;
pub(crate) mod totals;
pub(crate) mod unpivot;
mod wanted;

use beryl_model::{DateOrder, DecimalMark, Link, ReadOptions, Source, TableDef};
use beryl_value::Kind;

use crate::error::{DataError, LimitError, ReadError};
use crate::format::Feed;
use crate::{Column, FileFormat, Table, limits};
use convert::{Reading, convert};
use doubts::Doubts;
use grid::Grid;
pub use names::table_name;
use survey::{Evidence, MARKS, ORDERS, Survey, agreed, survey};
pub use totals::SuspectRow;
use wanted::Wanted;

/// A file that has been read.
#[derive(Debug)]
pub struct Loaded {
    /// What a report needs in order to read it again. Its path is the file name that was given.
    pub def: TableDef,
    pub table: Table,
    /// Sentences on what was guessed or left out, which the user should see.
    pub notes: Vec<String>,
    /// The options that nothing in the file settled, with the choice that was made for each.
    pub guesses: ReadOptions,
    pub found: Detected,
    /// The rows that look like totals or remarks, whether they were left out or not.
    pub suspects: Vec<SuspectRow>,
}

/// How a file was understood.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Detected {
    pub format: FileFormat,
    /// The sheets, tables or lists to choose from.
    pub tables: Vec<String>,
    /// The relationships among those, each from the table that has the foreign key.
    pub links: Vec<Link>,
    /// The columns as the file has them, before they are unpivoted.
    pub headings: Vec<String>,
    /// Each option that applies to this file, as it was given or guessed.
    pub options: ReadOptions,
}

/// A read that is under way. Drop it to cancel.
pub struct Reader {
    file: String,
    /// The files that wait for the first step, each with its name.
    files: Vec<(String, Vec<u8>)>,
    options: ReadOptions,
    found: Detected,
    guesses: ReadOptions,
    grid: Grid,
    /// `None` once every cell is in the grid.
    feed: Option<Feed>,
    /// The report's table, when the file must have its fields.
    def: Option<TableDef>,
    types: Vec<(String, Kind)>,
    wanted: Vec<Wanted>,
    surveys: Vec<Survey>,
    columns: Vec<(String, Column)>,
}

/// A value for a message, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let start: String = text
        .chars()
        .take(LONGEST)
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    format!("“{start}{}”", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

impl Reader {
    /// Reads every column, with the types that its cells have. The format is told from the content.
    pub fn new(file: &str, bytes: Vec<u8>, options: &ReadOptions) -> Result<Reader, ReadError> {
        let file = file.to_owned();
        let options = options.clone();
        if bytes.len() > limits::FILE_BYTES {
            return Err(ReadError { file, cause: LimitError::FileSize.into() });
        }
        let files = vec![(file.clone(), bytes)];
        let grid = Grid::new("row");
        Ok(Reader {
            file,
            files,
            options,
            found: Default::default(),
            guesses: Default::default(),
            grid,
            feed: None,
            def: Default::default(),
            types: Default::default(),
            wanted: Default::default(),
            surveys: Default::default(),
            columns: Default::default(),
        })
    }

    /// Reads the fields of a report's table, in its order and with its types and options.
    pub fn for_table(file: &str, bytes: Vec<u8>, def: &TableDef) -> Result<Reader, ReadError> {
        Ok(Reader {
            def: Some(def.clone()),
            ..Reader::new(file, bytes, &def.source.read_options())?
        })
    }

    /// Appends the rows of these files, each with its name. They must have the same headings.
    pub fn with_files(mut self, more: Vec<(String, Vec<u8>)>) -> Result<Reader, ReadError> {
        self.files.extend(more);
        let size: usize = self.files.iter().map(|(_, bytes)| bytes.len()).sum();
        let limit = if self.files.len() > limits::FILES {
            LimitError::Files
        } else if size > limits::FILE_BYTES {
            LimitError::FileSize
        } else {
            return Ok(self);
        };
        Err(ReadError { file: self.file, cause: limit.into() })
    }

    /// Gives these columns these types, if the file has them.
    pub fn with_types(self, types: Vec<(String, Kind)>) -> Reader {
        Reader { types, ..self }
    }

    /// What is known of the file, even after a step has failed.
    pub fn found(&self) -> &Detected {
        &self.found
    }

    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        let typed = (self.surveys.len() + self.columns.len()) as f32
            / (2 * self.wanted.len()).max(1) as f32;
        self.feed.as_ref().map_or(0.8 + 0.2 * typed, |feed| 0.8 * feed.fraction())
    }

    /// Does a few milliseconds of work. Gives the table when it is done, after which the reader is
    /// spent.
    pub fn step(&mut self) -> Result<Option<Loaded>, ReadError> {
        self.advance().map_err(|cause| ReadError { file: self.file.clone(), cause })
    }

    /// Does all of the remaining steps.
    pub fn finish(mut self) -> Result<Loaded, ReadError> {
        loop {
            if let Some(loaded) = self.step()? {
                return Ok(loaded);
            }
        }
    }

    fn advance(&mut self) -> Result<Option<Loaded>, DataError> {
        if !self.files.is_empty() {
            self.start();
        } else if let Some(feed) = &mut self.feed {
            if let Some((found, grid)) = feed.step() {
                (self.feed, self.found) = (None, found);
                let notes = std::mem::take(&mut self.grid.notes);
                self.grid = grid?;
                self.grid.notes.splice(..0, notes);
                self.grid.notes.extend(totals::notes(&self.grid.suspects));
                self.wanted = match &self.def {
                    Some(def) => wanted::for_table(&mut self.grid, def)?,
                    None => wanted::all(&self.grid, &self.types)?,
                };
            }
        } else if let Some(wanted) = self.wanted.get(self.surveys.len()) {
            let marks = self.options.decimal_mark.map_or(MARKS.to_vec(), |mark| vec![mark]);
            let orders = self.options.date_order.map_or(ORDERS.to_vec(), |order| vec![order]);
            if wanted.declared.is_some_and(|kind| kind != Kind::String) {
                self.grid.columns[wanted.index].unformat();
            }
            self.surveys.push(survey(
                &self.grid.columns[wanted.index],
                wanted.declared,
                &marks,
                &orders,
            ));
        } else if self.columns.len() < self.wanted.len() {
            self.convert_next()?;
        } else {
            return Ok(Some(self.loaded()));
        }
        Ok(None)
    }

    fn start(&mut self) {
        let known = std::mem::take(&mut self.options.more_files);
        if self.files.len() <= known.len() {
            self.grid.notes.push(format!(
                "The table was made of {} files, and now has the rows of only {}.",
                known.len() + 1,
                self.files.len()
            ));
        }
        // A browser knows no paths, so a file keeps the one that the report has for its name.
        for (name, _) in &self.files[1..] {
            let path = known.iter().find(|path| names::base_name(path) == name);
            self.options.more_files.push(path.unwrap_or(name).clone());
        }
        let files = std::mem::take(&mut self.files);
        self.feed = Some(Feed::new(files, &self.options, self.def.as_ref()));
    }

    fn agreed_mark(&self) -> Option<DecimalMark> {
        self.options.decimal_mark.or_else(|| {
            agreed(self.surveys.iter().filter(|it| !it.stands_apart).map(|survey| survey.mark))
        })
    }

    fn agreed_order(&self) -> Option<DateOrder> {
        self.options.date_order.or_else(|| agreed(self.surveys.iter().map(|survey| survey.order)))
    }

    fn convert_next(&mut self) -> Result<(), DataError> {
        let wanted = &self.wanted[self.columns.len()];
        let survey = &self.surveys[self.columns.len()];
        let column = &self.grid.columns[wanted.index];
        let has_point = |code: usize| column.entry(code as u32).text.contains('.');
        let separator = self.found.options.separator;
        let points_are_usual = separator == Some(',')
            || !matches!(self.found.format, FileFormat::Delimited | FileFormat::Workbook);
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        let likely_mark =
            if separator == Some(';') { DecimalMark::Comma } else { DecimalMark::Point };
        let (mark, mark_doubt) = match (survey.mark, self.agreed_mark()) {
            (Evidence::Settled(mark), _) | (_, Some(mark)) => (mark, None),
            (Evidence::Torn(code), _) if has_point(code) && points_are_usual => {
                (DecimalMark::Point, None)
            }
            (Evidence::Torn(code), _) => (likely_mark, Some(code)),
            (Evidence::Indifferent | Evidence::Leaning(..), _) => (likely_mark, None),
        };
        let day_first = self.agreed_mark().unwrap_or(likely_mark) == DecimalMark::Comma;
        let likely_order = if day_first { DateOrder::DayFirst } else { DateOrder::MonthFirst };
        let (order, order_doubt) = match (survey.order, self.agreed_order()) {
            (Evidence::Settled(order), _) => (order, None),
            (Evidence::Leaning(one, other), Some(order)) if [one, other].contains(&order) => {
                (order, None)
            }
            (Evidence::Leaning(order, other), _) => {
                let code = column.entries().position(|cell| !crate::cell::is_missing(cell.text));
                (order, code.map(|code| (code, other)))
            }
            (Evidence::Torn(_), Some(order)) if order != DateOrder::YearFirst => (order, None),
            // Nowhere is 03.04.2024 written with the month first.
            (Evidence::Torn(code), _)
                if has_point(code) && !column.entry(code as u32).text.contains(['/', '-']) =>
            {
                (DateOrder::DayFirst, None)
            }
            (Evidence::Torn(code), _) => {
                let other = if day_first { DateOrder::MonthFirst } else { DateOrder::DayFirst };
                (likely_order, Some((code, other)))
            }
            (Evidence::Indifferent, agreed) => (agreed.unwrap_or(likely_order), None),
        };
        let reading = Reading { kind: survey.kind, mark, order, notation: survey.notation };
        let values = convert(column, reading).map_err(|code| {
            let place = self.grid.place(column.first_row_of(code));
            let value = column.entry(code as u32).text.to_owned();
            DataError::WrongType { place, column: wanted.name.clone(), value, kind: reading.kind }
        })?;
        let doubts = Doubts {
            grid: &self.grid,
            column,
            name: &wanted.name,
            reading,
            is_dressed: survey.is_dressed,
        };
        let mut notes = doubts.all(wanted.declared.is_none());
        notes.extend(mark_doubt.map(|code| doubts.guessed_mark(code)));
        notes.extend(order_doubt.map(|(code, other)| doubts.guessed_order(code, other)));
        self.guesses.decimal_mark = mark_doubt.map(|_| mark).or(self.guesses.decimal_mark);
        self.guesses.date_order = order_doubt.map(|_| order).or(self.guesses.date_order);
        if survey.mark != Evidence::Indifferent && !survey.stands_apart {
            self.found.options.decimal_mark.get_or_insert(mark);
        }
        if survey.order != Evidence::Indifferent {
            self.found.options.date_order.get_or_insert(order);
        }
        self.grid.notes.extend(notes);
        self.grid.columns[wanted.index] = grid::RawColumn::default();
        self.columns.push((wanted.name.clone(), values));
        Ok(())
    }

    /// Labels in place of the numbers of lines, which would mean other rows in the next file.
    fn labels(&self, names: &[String]) -> Vec<String> {
        let labels = |name: &String| -> Vec<String> {
            if name.parse::<usize>().is_err() {
                return vec![name.clone()];
            }
            let rows = self.grid.suspects.iter().filter(|row| row.is_called(name));
            rows.map(|row| row.label.clone()).collect()
        };
        names.iter().flat_map(labels).collect()
    }

    fn loaded(&mut self) -> Loaded {
        // What this file settled is kept, since the next one may have nothing that settles it.
        // An only sheet is not named, since next month's export often calls it something else.
        let is_only_sheet =
            self.found.format == FileFormat::Workbook && self.found.tables.len() == 1;
        let options = ReadOptions {
            table: self.found.options.table.clone().filter(|_| !is_only_sheet),
            keep_rows: self.labels(&self.options.keep_rows),
            drop_rows: self.labels(&self.options.drop_rows),
            source_column: self.found.options.source_column.clone(),
            decimal_mark: self
                .options
                .decimal_mark
                .or(self.agreed_mark().filter(|mark| *mark == DecimalMark::Comma)),
            date_order: self.agreed_order(),
            ..self.options.clone()
        };
        let name = match (&self.def, &options.table) {
            (Some(def), _) => def.name.clone(),
            _ if options.all_sheets => table_name(&self.file),
            (_, Some(table))
                if self.found.tables.len() > 1
                    || matches!(self.found.format, FileFormat::Sqlite | FileFormat::Access) =>
            {
                names::usable_table_name(table)
            }
            _ => table_name(&self.file),
        };
        let doubted = |is_left_out: bool| {
            let rows = self.grid.suspects.iter();
            let rows = rows.filter(|row| row.is_doubtful && row.is_left_out == is_left_out);
            rows.map(|row| row.label.clone()).collect()
        };
        let guesses = ReadOptions {
            keep_rows: doubted(false),
            drop_rows: doubted(true),
            table: options
                .table
                .clone()
                .filter(|_| self.options.table.is_none() && self.found.tables.len() > 1),
            header_row: self
                .found
                .options
                .header_row
                .filter(|row| *row == 0 && self.options.header_row.is_none()),
            ..self.guesses.clone()
        };
        self.wanted.clear();
        let table = Table::new(std::mem::take(&mut self.columns));
        let source = Source::File { path: self.file.clone(), options };
        let mut fields = table.fields().to_vec();
        for (field, survey) in fields.iter_mut().zip(&self.surveys) {
            field.unit.clone_from(&survey.unit);
        }
        let def = TableDef { name, source, fields };
        Loaded {
            def,
            table,
            notes: std::mem::take(&mut self.grid.notes),
            guesses,
            found: self.found.clone(),
            suspects: std::mem::take(&mut self.grid.suspects),
        }
    }
}
