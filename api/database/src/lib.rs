//! Reads databases, universes, cubes and web services: lists what they hold, describes it, and
//! streams rows.
//!
//! Every call blocks. A [`Database`] is one read-only session, opened for one task and watched by a
//! [`Stop`]. Only [`write_table`] changes a database.

mod batch;
mod cell;
mod cubes;
mod drivers;
mod error;
mod location;
mod services;
mod sql;
mod stop;
mod writing;

use std::path::Path;

use beryl_data::Table;
use beryl_http_types::server::{DatabaseObject, Description, Settings};
use beryl_model::{FieldDef, JoinPath, Source, same_name};
pub use beryl_query::universe::{Clearance, Lens};
use beryl_query_model::frames::{Frame, Tag};
use beryl_query_model::query::{Explanation, Query, QueryTable};
use beryl_query_model::universe::{CubeMember, CubeOutline, CubePart};

use batch::Batch;
use cell::Cell;
use cubes::Cube;
pub use cubes::CubeError;
pub use drivers::DriverError;
use drivers::{Each, Purpose};
pub use error::{DatabaseError, Outcome};
pub use location::{UrlError, confine, from_url};
pub use services::{ServiceError, check_service};
pub use stop::{Canceller, Stop};
pub use writing::{Destination, WriteError, write_table};

/// What a connection's name stands for.
#[derive(Clone)]
pub struct Connection {
    pub settings: Settings,
    pub password: String,
    /// With one, nothing can be read but what it shows.
    pub universe: Option<Lens>,
}

pub struct Database {
    reader: Box<dyn SourceReader>,
    row_limit: u32,
    stop: Stop,
}

/// What each kind of source must do.
trait SourceReader {
    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>>;

    fn describe(&mut self, table: &QueryTable) -> Outcome<Description>;

    fn explain(&mut self, query: &Query) -> Outcome<Explanation>;

    /// Each row has a cell for each of the query's columns.
    fn rows(&mut self, query: &Query, each: &mut Each) -> Outcome<()>;

    fn describe_expression(&mut self, _: &Query) -> Outcome<FieldDef> {
        Err(DatabaseError::NoSql)
    }

    fn write_warning(&mut self) -> Outcome<Option<String>> {
        Ok(None)
    }

    fn cube(&mut self, _name: &str, _paths: &[JoinPath]) -> Outcome<Box<dyn Cube + '_>> {
        Err(DatabaseError::NoCubes)
    }
}

impl Connection {
    /// An SQLite file must be in `sqlite_folder`, if there is one.
    pub fn open(&self, sqlite_folder: Option<&Path>, stop: Stop) -> Outcome<Database> {
        let Connection { settings, password, universe } = self;
        let stop = stop.within(settings.time_limit_seconds);
        let reader = match universe {
            None if settings.driver.is_service() => {
                services::open(settings, password, stop.clone())?
            }
            _ => {
                let driver = drivers::open(
                    settings,
                    password,
                    sqlite_folder,
                    Purpose::Reading,
                    stop.clone(),
                )?;
                Box::new(sql::Sql::new(driver, universe.clone()))
            }
        };
        Ok(Database { reader, row_limit: settings.row_limit, stop })
    }
}

impl From<(Settings, String)> for Connection {
    fn from((settings, password): (Settings, String)) -> Connection {
        Connection { settings, password, universe: None }
    }
}

impl Database {
    /// Adds a query's frames to `streams`, as `beryl_query::load` reads them, up to `most` bytes in
    /// all.
    pub fn fetch_into(&mut self, query: &Query, streams: &mut Vec<u8>, most: usize) -> Outcome<()> {
        self.fetch(query, &mut |batch| {
            streams.extend(beryl_query::encode_batch(batch));
            if streams.len() > most {
                Err(DatabaseError::TooLarge { most_bytes: most })
            } else {
                Ok(())
            }
        })?;
        streams.extend(Frame { tag: Tag::End, rows: 0, body: &[] }.encode());
        Ok(())
    }

    pub fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        let mut objects = self.reader.objects()?;
        objects.sort_by_cached_key(|it| (it.schema.clone(), it.kind, it.name.to_lowercase()));
        objects.dedup();
        Ok(objects)
    }

    /// A procedure that has been given no values is described by its arguments alone.
    pub fn describe(&mut self, table: &QueryTable) -> Outcome<Description> {
        let mut description = match &table.source {
            Source::Cube { view, .. } => {
                cubes::describe(&mut *self.reader.cube(&view.cube, &view.paths)?, view)?
            }
            _ => self.reader.describe(table)?,
        };
        let fields = &description.fields;
        let is_twin = |index: &usize| {
            fields[..*index].iter().any(|it| same_name(&it.name, &fields[*index].name))
        };
        if let Some(twin) = (0..fields.len()).find(is_twin) {
            return Err(DatabaseError::DuplicateColumn {
                table: table.alias.clone(),
                column: fields[twin].name.clone(),
                has_sql: matches!(table.source, Source::Table { .. } | Source::Command { .. }),
            });
        }
        description
            .fields
            .retain(|field| !field.name.contains(['{', '}']) && !field.name.trim().is_empty());
        Ok(description)
    }

    /// The type of the SQL Expression that is a query's first column.
    pub fn describe_expression(&mut self, query: &Query) -> Outcome<FieldDef> {
        self.reader.describe_expression(query)
    }

    /// A sentence for an administrator, if the login can change data or if that is not known.
    pub fn write_warning(&mut self) -> Outcome<Option<String>> {
        self.reader.write_warning()
    }

    pub fn outline(&mut self, part: &CubePart) -> Outcome<CubeOutline> {
        self.reader.cube(&part.cube, &part.paths)?.outline()
    }

    pub fn members(&mut self, part: &CubePart) -> Outcome<Vec<CubeMember>> {
        cubes::members(&mut *self.reader.cube(&part.cube, &part.paths)?, part)
    }

    pub fn explain(&mut self, query: &Query) -> Outcome<Explanation> {
        match &query.tables[..] {
            [QueryTable { source: Source::Cube { view, .. }, values, .. }] => {
                cubes::explain(&mut *self.reader.cube(&view.cube, &view.paths)?, view, values)
            }
            _ => self.reader.explain(query),
        }
    }

    /// Hands over the rows in batches. Unless it gives `Ok`, they are not all of them.
    pub fn fetch(
        &mut self,
        query: &Query,
        take: &mut dyn FnMut(Table) -> Outcome<()>,
    ) -> Outcome<()> {
        let columns = query.result_columns();
        let mut batch = Batch::new(&columns);
        let mut rows = 0;
        let mut add = |cells: &[Cell], run: Option<&Cell>| {
            if rows == self.row_limit {
                return Err(DatabaseError::RowLimit(self.row_limit));
            }
            rows += 1;
            batch.push((0..query.columns.len()).map(|index| cells.get(index)).chain([run]))?;
            if batch.is_full() {
                self.stop.check()?;
                take(batch.finish())?;
            }
            Ok(query.limit.is_none_or(|limit| rows < limit))
        };
        let Some(runs) = &query.runs else {
            read(&mut *self.reader, query, &mut |cells| add(cells, None))?;
            return take(batch.finish());
        };
        let mut once = Query { runs: None, ..query.clone() };
        for (index, run) in runs.iter().enumerate() {
            self.stop.check()?;
            for (table, values) in once.tables.iter_mut().zip(run) {
                table.values.clone_from(values);
            }
            let index = Cell::Exact(index.into());
            read(&mut *self.reader, &once, &mut |cells| add(cells, Some(&index)))?;
        }
        take(batch.finish())
    }
}

fn read(reader: &mut dyn SourceReader, query: &Query, each: &mut Each) -> Outcome<()> {
    match &query.tables[..] {
        [QueryTable { source: Source::Cube { view, .. }, values, .. }] => {
            let mut cube = reader.cube(&view.cube, &view.paths)?;
            cubes::rows(&mut *cube, view, values, query, &mut services::unjoined(query, each)?)
        }
        _ => reader.rows(query, each),
    }
}
