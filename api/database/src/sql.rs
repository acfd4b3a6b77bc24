//! Reads a database by SQL: all of it, or only what a universe shows.

use std::collections::HashSet;

use beryl_http_types::server::{DatabaseObject, Description, ObjectKind};
use beryl_model::{FieldDef, FieldRef, JoinPath, Source, can_link, limits, same_name};
use beryl_query::sql::{Dialect, Native, Routine, Shape, Statement, position};
use beryl_query::universe::{Asked, Lens, Probe, ProbeError, UniverseError};
use beryl_query_model::query::{Explanation, Query, QueryTable, Term};

use crate::cell::Cell;
use crate::cubes::{Cube, UniverseCube};
use crate::drivers::{Driver, Each, ObjectName, write_warning};
use crate::{DatabaseError, Outcome, SourceReader};

pub(crate) struct Sql {
    session: Session,
    universe: Option<Lens>,
}

pub(crate) struct Session {
    driver: Box<dyn Driver>,
    /// One question to a universe can name a table many times.
    known: Vec<(QueryTable, Shape)>,
    /// A procedure can be run for each printing of a subreport.
    routines: Vec<(Source, Routine)>,
}

impl Sql {
    pub fn new(driver: Box<dyn Driver>, universe: Option<Lens>) -> Sql {
        Sql { session: Session { driver, known: Vec::new(), routines: Vec::new() }, universe }
    }

    /// The same query, with a Command in the place of each question to the universe.
    fn expanded(&mut self, query: &Query) -> Outcome<Query> {
        let mut query = query.clone();
        let Some(lens) = &self.universe else { return Ok(query) };
        if query.terms().iter().any(|term| term.sql.is_some())
            || query.tables.len() > limits::TABLES
        {
            return Err(UniverseError::Bypassed.into());
        }
        for table in &mut query.tables {
            let QueryTable { source, values, .. } = command(lens, table, &mut self.session)?.0;
            (table.source, table.values) = (source, values);
        }
        Ok(query)
    }
}

fn command(
    lens: &Lens,
    table: &QueryTable,
    session: &mut Session,
) -> Result<(QueryTable, Vec<FieldDef>), UniverseError> {
    let Source::Universe { query, .. } = &table.source else {
        return Err(UniverseError::Bypassed);
    };
    lens.command(
        &table.alias,
        &Asked { query, values: &table.values, case_sensitive: false },
        session,
    )
}

/// An object has the type that its universe gives it, so only its columns can show a change.
fn check_columns(lens: &Lens, results: &[FieldDef], session: &mut Session) -> Outcome<()> {
    let objects: Vec<_> = results.iter().filter_map(|it| lens.universe.object(&it.name)).collect();
    let tables = lens.universe.tables.iter();
    for table in tables.filter(|table| matches!(table.source, Source::Table { .. })) {
        let reader_of = |field: &FieldDef| {
            let spelt = FieldRef::database(&table.name, &field.name).to_string().to_lowercase();
            objects.iter().find(|object| object.sql.to_lowercase().contains(&spelt))
        };
        let read: Vec<_> =
            table.fields.iter().filter_map(|it| Some((it, reader_of(it)?))).collect();
        if read.is_empty() {
            continue;
        }
        let shape = session.shape(&QueryTable::new(&table.name, table.source.clone()), true)?;
        for (known, object) in read {
            let now = shape.columns.iter().find(|it| same_name(&it.field.name, &known.name));
            if now.is_none_or(|now| !can_link(now.field.kind, known.kind)) {
                return Err(
                    UniverseError::ChangedColumn { object: object.field.name.clone() }.into()
                );
            }
        }
    }
    Ok(())
}

impl SourceReader for Sql {
    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        let Some(lens) = &self.universe else { return self.session.driver.objects() };
        let cube = DatabaseObject { schema: None, name: "Cube".to_owned(), kind: ObjectKind::Cube };
        Ok(Vec::from_iter((!lens.outline().hierarchies.is_empty()).then_some(cube)))
    }

    fn describe(&mut self, table: &QueryTable) -> Outcome<Description> {
        let mut description = Description::default();
        let session = &mut self.session;
        if let Some(lens) = &self.universe {
            match command(lens, table, session) {
                Ok((command, fields)) => {
                    check_columns(lens, &fields, session)?;
                    description.fields = session.shape(&command, false).map(|_| fields)?;
                    if let Source::Universe { query, .. } = &table.source {
                        description.repetitions = lens.repetitions(query, session.dialect());
                    }
                }
                Err(UniverseError::Ambiguous(question)) => description.question = Some(question),
                Err(why) => return Err(why.into()),
            }
            return Ok(description);
        }
        if let Source::Procedure { .. } = &table.source {
            let arguments = session.routine(table)?.arguments;
            description.arguments =
                arguments.into_iter().map(|it| (it.field.name, it.field.kind)).collect();
            if table.values.is_empty() && !description.arguments.is_empty() {
                return Ok(description);
            }
        }
        description.fields =
            session.shape(table, true)?.columns.into_iter().map(|column| column.field).collect();
        if let (Source::Table { .. }, Some(name)) = (&table.source, ObjectName::of(&table.source)) {
            session.driver.elaborate(name, &mut description)?;
        }
        Ok(description)
    }

    fn describe_expression(&mut self, query: &Query) -> Outcome<FieldDef> {
        let session =
            self.universe.is_none().then_some(&mut self.session).ok_or(UniverseError::Bypassed)?;
        let shapes = query
            .tables
            .iter()
            .map(|table| session.shape(table, false))
            .collect::<Outcome<Vec<_>>>()?;
        let term = &query.columns.first().ok_or(DatabaseError::NoColumn)?.term;
        Ok(session.expression(query, &shapes, term, true)?.field)
    }

    fn explain(&mut self, query: &Query) -> Outcome<Explanation> {
        let query = self.expanded(query)?;
        Ok(self.session.write(&query)?.explanation())
    }

    fn rows(&mut self, query: &Query, each: &mut Each) -> Outcome<()> {
        let query = self.expanded(query)?;
        self.session.run(&query, each)
    }

    fn write_warning(&mut self) -> Outcome<Option<String>> {
        write_warning(&mut *self.session.driver)
    }

    fn cube(&mut self, _: &str, paths: &[JoinPath]) -> Outcome<Box<dyn Cube + '_>> {
        let lens = self.universe.as_ref().ok_or(DatabaseError::NoUniverse)?;
        Ok(Box::new(UniverseCube::new(lens, &mut self.session, paths)))
    }
}

impl Probe for Session {
    fn dialect(&self) -> Dialect {
        self.driver.dialect()
    }

    fn shapes(&mut self, query: &Query) -> Result<Vec<Shape>, ProbeError> {
        Ok(self.shapes_of(query)?)
    }
}

impl Session {
    fn shapes_of(&mut self, query: &Query) -> Outcome<Vec<Shape>> {
        if query.tables.len() > limits::TABLES {
            return Err(DatabaseError::TooManyTables);
        }
        let mut shapes = Vec::new();
        for table in &query.tables {
            let is_it = |(other, _): &&(QueryTable, _)| {
                (&other.source, &other.values) == (&table.source, &table.values)
            };
            let known = self.known.iter().find(is_it).map(|(_, shape)| shape.clone());
            shapes.push(known.clone().map_or_else(|| self.shape(table, false), Ok)?);
            self.known.extend(
                shapes
                    .last()
                    .filter(|_| known.is_none())
                    .map(|shape| (table.clone(), shape.clone())),
            );
        }
        let mut expressions = Shape::default();
        for term in beryl_query::sql::expressions(query) {
            expressions.columns.push(self.expression(query, &shapes, term, false)?);
        }
        shapes.push(expressions);
        Ok(shapes)
    }

    pub fn write(&mut self, query: &Query) -> Outcome<Statement> {
        self.as_it_is(query)?.map_or_else(|| self.select(query), Ok)
    }

    pub fn run(&mut self, query: &Query, each: &mut Each) -> Outcome<()> {
        let Some(statement) = self.as_it_is(query)? else {
            let statement = self.select(query)?;
            return self.driver.run(&statement, each);
        };
        let mut picks = Vec::new();
        let mut seen = HashSet::new();
        self.driver.run_named(&statement, &mut |columns, cells| {
            if picks.is_empty() {
                let found = query.columns.iter().map(|it| position(columns, &it.term));
                picks = found.collect::<Result<_, _>>()?;
            }
            let row: Vec<Cell> = picks.iter().map_while(|it| cells.get(*it).cloned()).collect();
            let is_repeated = query.distinct && !seen.insert(format!("{row:?}"));
            if is_repeated { Ok(true) } else { each(&row) }
        })
    }

    fn as_it_is(&mut self, query: &Query) -> Outcome<Option<Statement>> {
        let [only] = &query.tables[..] else { return Ok(None) };
        let routine = self.routine(only)?;
        Ok(self.driver.dialect().as_it_is(query, &routine)?)
    }

    fn select(&mut self, query: &Query) -> Outcome<Statement> {
        let shapes = self.shapes_of(query)?;
        Ok(self.driver.dialect().write(query, &shapes)?)
    }

    /// A blank one for what is no procedure.
    fn routine(&mut self, table: &QueryTable) -> Outcome<Routine> {
        let source = &table.source;
        let (Source::Procedure { .. }, Some(name)) = (source, ObjectName::of(source)) else {
            return Ok(Routine::default());
        };
        if let Some((_, known)) = self.routines.iter().find(|(other, _)| other == source) {
            return Ok(known.clone());
        }
        let routine = self.driver.routine(name)?;
        self.routines.push((source.clone(), routine.clone()));
        Ok(routine)
    }

    fn shape(&mut self, table: &QueryTable, may_sample: bool) -> Outcome<Shape> {
        let routine = self.routine(table)?;
        let statement = self.driver.dialect().whole(table, &routine)?;
        let columns = self
            .driver
            .columns(&statement, may_sample)
            .map_err(|cause| cause.describing(&table.alias))?;
        Ok(Shape { columns, routine })
    }

    fn expression(
        &mut self,
        query: &Query,
        shapes: &[Shape],
        term: &Term,
        may_sample: bool,
    ) -> Outcome<Native> {
        let statement = self.driver.dialect().expression(query, shapes, term)?;
        let columns = self
            .driver
            .columns(&statement, may_sample)
            .map_err(|cause| cause.describing(term.field()))?;
        let native = columns
            .into_iter()
            .next()
            .ok_or_else(|| DatabaseError::NoValue(term.field().to_string()))?;
        Ok(Native { field: FieldDef { name: term.name.clone(), ..native.field }, ..native })
    }
}
