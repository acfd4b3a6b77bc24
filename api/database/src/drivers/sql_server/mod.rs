//! Microsoft SQL Server, by its own protocol.

mod catalogue;
mod connecting;
mod values;

use std::time::Duration;

use beryl_http_types::server::{DatabaseObject, Description, Settings};
use beryl_query::sql::{Dialect, Native, Routine, Statement};
use connecting::{Client, Login};
use futures_util::TryStreamExt;
use tiberius::{QueryItem, ToSql};
use tokio::runtime::Runtime;

use super::{Driver, Each, EachNamed, ObjectName, Purpose, runtime};
use crate::cell::Cell;
use crate::{DatabaseError, DriverError, Outcome, Stop};

/// SQL Server has no read-only transaction. This begins two, one inside the other, so that one
/// COMMIT in a procedure keeps nothing. After a ROLLBACK there, the next statement begins another.
const READING: &str = "SET IMPLICIT_TRANSACTIONS ON; BEGIN TRANSACTION";
const WRITING: &str = "SET XACT_ABORT ON; BEGIN TRANSACTION";
/// How long to wait for the server to say that it has stopped a query.
const CANCELLING: Duration = Duration::from_secs(2);

pub(super) struct SqlServer {
    /// `None` after a query was cut short, until the next one.
    client: Option<Client>,
    login: Login,
    purpose: Purpose,
    stop: Stop,
    runtime: Runtime,
}

/// What a statement gives.
enum Item<'a> {
    Columns(&'a [Native]),
    Row(&'a [Native], &'a [Cell<'a>]),
}

impl SqlServer {
    pub fn open(
        settings: &Settings,
        password: &str,
        purpose: Purpose,
        stop: Stop,
    ) -> Outcome<SqlServer> {
        let login = Login::new(settings, password);
        let mut opened = SqlServer { client: None, login, purpose, stop, runtime: runtime()? };
        opened.client = Some(opened.take_client()?);
        Ok(opened)
    }

    fn take_client(&mut self) -> Outcome<Client> {
        if let Some(client) = self.client.take() {
            return Ok(client);
        }
        let begin = if self.purpose == Purpose::Writing { WRITING } else { READING };
        self.runtime.block_on(self.stop.watch(async {
            let mut client = self.login.connect().await?;
            batch(&mut client, begin).await?;
            Ok(client)
        }))
    }

    /// Hands over the first set of rows, which counts and messages may come before. It reads on to
    /// the end, since an error may follow. The statement is a scope of its own, whose temporary
    /// tables and settings end with it.
    fn stream(
        &mut self,
        statement: &Statement,
        take: &mut dyn FnMut(Item) -> Outcome<bool>,
    ) -> Outcome<()> {
        let mut client = self.take_client()?;
        let values: Vec<_> = statement.values.iter().map(values::Bound).collect();
        let values: Vec<&dyn ToSql> = values.iter().map(|value| value as &dyn ToSql).collect();
        let is_whole = self.runtime.block_on(self.stop.watch(async {
            let mut items = client.query(&*statement.sql, &values).await.map_err(failure)?;
            let mut columns = Vec::new();
            let mut sets = 0;
            while let Some(item) = items.try_next().await.map_err(failure)? {
                sets += u32::from(matches!(item, QueryItem::Metadata(_)));
                let wants_more = match item {
                    // Rows that are always at hand would keep the task from looking at its stop.
                    _ if sets > 1 => self.stop.check().map(|()| true)?,
                    QueryItem::Metadata(metadata) => {
                        columns = metadata.columns().iter().map(values::native).collect();
                        take(Item::Columns(&columns))?
                    }
                    QueryItem::Row(row) => {
                        let named = columns.iter().zip(row.cells());
                        let cells = named.map(|(column, (_, value))| values::cell(column, value));
                        take(Item::Row(&columns, &cells.collect::<Outcome<Vec<_>>>()?))?
                    }
                };
                if !wants_more {
                    return Ok(false);
                }
            }
            Ok(true)
        }));
        match is_whole {
            Ok(true) => self.client = Some(client),
            // Closing the connection then rolls its transaction back.
            _ => self.runtime.block_on(async {
                drop(tokio::time::timeout(CANCELLING, client.cancel_query()).await);
            }),
        }
        is_whole.map(drop)
    }
}

impl Driver for SqlServer {
    fn dialect(&self) -> Dialect {
        Dialect::SqlServer(beryl_query::sql::SqlServer { is_through_odbc: false })
    }

    fn run(&mut self, statement: &Statement, each: &mut Each) -> Outcome<()> {
        self.run_named(statement, &mut |_, cells| each(cells))
    }

    fn run_named(&mut self, statement: &Statement, each: &mut EachNamed) -> Outcome<()> {
        self.stream(statement, &mut |item| match item {
            Item::Columns(_) => Ok(true),
            Item::Row(columns, cells) => each(columns, cells),
        })
    }

    fn columns(&mut self, statement: &Statement, _: bool) -> Outcome<Vec<Native>> {
        let mut found = None;
        self.stream(statement, &mut |item| {
            let Item::Columns(columns) = item else { return Ok(false) };
            found = Some(columns.to_vec());
            Ok(true)
        })?;
        found.ok_or(DriverError::UnknownColumns.into())
    }

    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        catalogue::objects(self)
    }

    fn elaborate(&mut self, table: ObjectName, description: &mut Description) -> Outcome<()> {
        catalogue::elaborate(self, table, description)
    }

    fn routine(&mut self, procedure: ObjectName) -> Outcome<Routine> {
        catalogue::routine(self, procedure)
    }

    /// A scope of its own may not end a transaction that began outside it.
    fn commit(&mut self) -> Outcome<()> {
        let mut client = self.take_client()?;
        self.runtime.block_on(batch(&mut client, "COMMIT TRANSACTION"))
    }
}

async fn batch(client: &mut Client, sql: &str) -> Outcome<()> {
    let results = client.simple_query(sql).await.map_err(failure)?;
    results.into_results().await.map(drop).map_err(failure)
}

fn failure(error: tiberius::error::Error) -> DatabaseError {
    use tiberius::error::Error;
    DatabaseError::Driver(match error {
        Error::Server(error) => DriverError::Refused(error.message().trim_end_matches('.').into()),
        Error::Io { kind, message } => {
            DriverError::ConnectionLost(std::io::Error::new(kind, message))
        }
        error => DriverError::Unreadable(error.to_string()),
    })
}
