//! Reads a data file in steps: its cells into a grid, then each column's type, then each column's
//! values.

mod convert;
mod doubts;
pub(crate) mod frame;
pub(crate) mod grid;
mod names;
mod survey;

use beryl_model::{DateOrder, DecimalMark, ReadOptions, Source, TableDef, same_name};
use beryl_value::Kind;

use crate::error::{DataError, LimitError, ReadError};
use crate::format::Feed;
use crate::{Column, FileFormat, Table, limits};
use convert::{Reading, convert};
use doubts::Doubts;
use grid::Grid;
pub use names::table_name;
use survey::{Evidence, MARKS, ORDERS, Survey, agreed, survey};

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
}

/// How a file was understood.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Detected {
    pub format: FileFormat,
    /// The sheets, tables or lists to choose from.
    pub tables: Vec<String>,
    /// Each option that applies to this file, as it was given or guessed.
    pub options: ReadOptions,
}

/// A read that is under way. Drop it to cancel.
pub struct Reader {
    file: String,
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

/// A column of the grid that becomes a field.
struct Wanted {
    index: usize,
    name: String,
    declared: Option<Kind>,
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
        let feed = Some(Feed::new(&file, bytes, &options));
        let grid = Grid::new("row");
        Ok(Reader {
            file,
            options,
            found: Default::default(),
            guesses: Default::default(),
            grid,
            feed,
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
        if let Some(feed) = &mut self.feed {
            if let Some((found, grid)) = feed.step() {
                (self.feed, self.found) = (None, found);
                self.grid = grid?;
                self.wanted = self.choose_columns()?;
            }
        } else if let Some(wanted) = self.wanted.get(self.surveys.len()) {
            let marks = self.options.decimal_mark.map_or(MARKS.to_vec(), |mark| vec![mark]);
            let orders = self.options.date_order.map_or(ORDERS.to_vec(), |order| vec![order]);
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

    fn choose_columns(&self) -> Result<Vec<Wanted>, DataError> {
        let columns = &self.grid.columns;
        let names = names::field_names(columns.iter().map(|column| column.heading.as_str()));
        let Some(def) = &self.def else {
            let used = |index: &usize| {
                !columns[*index].heading.is_empty() || columns[*index].entries().len() > 0
            };
            let wanted = (0..columns.len()).filter(used).map(|index| {
                let declared = self
                    .types
                    .iter()
                    .find(|(name, _)| same_name(name, &names[index]))
                    .map(|given| given.1);
                Wanted { index, name: names[index].clone(), declared }
            });
            let wanted: Vec<Wanted> = wanted.collect();
            return if wanted.is_empty() { Err(DataError::NoData) } else { Ok(wanted) };
        };
        let wanted = def.fields.iter().map(|field| {
            let index =
                names.iter().position(|name| same_name(name, &field.name)).ok_or_else(|| {
                    let more = if names.len() > 20 { ", …" } else { "" };

                    let has = names[..names.len().min(20)].join(", ");
                    DataError::NoSuchColumn {
                        name: field.name.clone(),
                        table: def.name.clone(),
                        known: has + more,
                    }
                })?;
            Ok(Wanted { index, name: field.name.clone(), declared: Some(field.kind) })
        });
        wanted.collect()
    }

    fn agreed_mark(&self) -> Option<DecimalMark> {
        self.options.decimal_mark.or_else(|| agreed(self.surveys.iter().map(|survey| survey.mark)))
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
            (Evidence::Indifferent, _) => (likely_mark, None),
        };
        let day_first = self.agreed_mark().unwrap_or(likely_mark) == DecimalMark::Comma;
        let likely_order = if day_first { DateOrder::DayFirst } else { DateOrder::MonthFirst };
        let (order, order_doubt) = match (survey.order, self.agreed_order()) {
            (Evidence::Settled(order), _) => (order, None),
            (Evidence::Torn(_), Some(order)) if order != DateOrder::YearFirst => (order, None),
            // Nowhere is 03.04.2024 written with the month first.
            (Evidence::Torn(code), _)
                if has_point(code) && !column.entry(code as u32).text.contains(['/', '-']) =>
            {
                (DateOrder::DayFirst, None)
            }
            (Evidence::Torn(code), _) => (likely_order, Some(code)),
            (Evidence::Indifferent, agreed) => (agreed.unwrap_or(likely_order), None),
        };
        let reading = Reading { kind: survey.kind, mark, order };
        let values = convert(column, reading).map_err(|code| {
            let place = self.grid.place(column.first_row_of(code));
            let value = column.entry(code as u32).text.to_owned();
            DataError::WrongType { place, column: wanted.name.clone(), value, kind: reading.kind }
        })?;
        let doubts = Doubts { grid: &self.grid, column, name: &wanted.name, reading };
        let mut notes = doubts.all(wanted.declared.is_none());
        notes.extend(mark_doubt.map(|code| doubts.guessed_mark(code)));
        notes.extend(order_doubt.map(|code| doubts.guessed_order(code)));
        self.guesses.decimal_mark = mark_doubt.map(|_| mark).or(self.guesses.decimal_mark);
        self.guesses.date_order = order_doubt.map(|_| order).or(self.guesses.date_order);
        if survey.mark != Evidence::Indifferent {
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

    fn loaded(&mut self) -> Loaded {
        // What this file settled is kept, since the next one may have nothing that settles it.
        // An only sheet is not named, since next month's export often calls it something else.
        let is_only_sheet =
            self.found.format == FileFormat::Workbook && self.found.tables.len() == 1;
        let options = ReadOptions {
            table: self.found.options.table.clone().filter(|_| !is_only_sheet),
            decimal_mark: self
                .options
                .decimal_mark
                .or(self.agreed_mark().filter(|mark| *mark == DecimalMark::Comma)),
            date_order: self.agreed_order(),
            ..self.options.clone()
        };
        let name = match (&self.def, &options.table) {
            (Some(def), _) => def.name.clone(),
            (_, Some(table))
                if self.found.tables.len() > 1 || self.found.format == FileFormat::Sqlite =>
            {
                names::usable_table_name(table)
            }
            _ => table_name(&self.file),
        };
        let guesses = ReadOptions {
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
        let def = TableDef { name, source, fields: table.fields().to_vec() };
        Loaded {
            def,
            table,
            notes: std::mem::take(&mut self.grid.notes),
            guesses,
            found: self.found.clone(),
        }
    }
}
