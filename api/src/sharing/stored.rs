//! A stored report, made ready to run. Its rows come from its saved data or from the server's
//! connections: no file that it names is ever read, and no address is fetched.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use beryl_data::SavedData;
use beryl_database::{Connection, Stop};
use beryl_engine::TimedOut;
use beryl_formula::Surroundings;
use beryl_model::{Report, UNIVERSE, same_name};
use beryl_query_model::query::Fetch;
use beryl_sharing::{Error, RunContext};
use beryl_value::DateTime;

use crate::Shared;
use crate::caller::Caller;
use crate::failure::{Failure, Outcome};
use crate::routes::versions::blocking;
use crate::store::{Stored, now};

/// Of the rows of one run.
const MOST_BYTES: usize = 512 << 20;

pub(crate) struct StoredReport {
    pub name: String,
    pub version: i64,
    pub report: Report,
    pub data: SavedData,
    /// A universe of the report has a rule for its reader, so the rows that queries gave to others
    /// are left out.
    pub is_withheld: bool,
    /// Its rows were saved by someone whom a universe shows fewer than it shows its reader.
    pub has_fewer_rows: bool,
    /// The user whose rights its queries have.
    pub rights_id: Option<String>,
    data_author_id: Option<String>,
    has_data: bool,
}

/// Whom a run's rows go to.
#[derive(Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) enum Audience {
    /// The signed-in user whom it runs for.
    Reader,
    /// Whoever has that user's link, or gets their mail.
    Others,
}

/// The connections that a run may use, or why not.
pub(crate) struct Sources {
    connections: Vec<(String, Result<Connection, Error>)>,
    sqlite_folder: PathBuf,
}

/// Where, when and for how long a report runs.
pub(crate) struct Runner {
    /// `None` for saved data.
    pub sources: Option<Sources>,
    pub surroundings: Surroundings,
    pub stop: Stop,
    pub minutes: u32,
}

/// The names of the connections that a report and its subreports use.
pub(crate) fn connections_of(report: &Report) -> Vec<String> {
    let tables = report.with_subreports().into_iter().flat_map(|report| &report.tables);
    let names = tables
        .filter_map(|table| table.source.connection())
        .filter(|name| *name != beryl_query::DETACHED);
    names.map(str::to_owned).collect::<BTreeSet<_>>().into_iter().collect()
}

impl StoredReport {
    /// A version's definition alone. Checks no rights.
    pub async fn definition(app: &Shared, id: &str, version: Option<i64>) -> Outcome<StoredReport> {
        StoredReport::load(app, id, version, false).await
    }

    /// Checks no rights, and applies no rule.
    pub(super) async fn load(
        app: &Shared,
        id: &str,
        version: Option<i64>,
        with_data: bool,
    ) -> Outcome<StoredReport> {
        let Stored { bytes, name, version, rights_id, data_author_id, has_data } =
            app.store.stored(id, version, with_data).await?;
        let foreign = Failure::invalid(format!("“{name}” is not a report."));
        let (report, data) =
            blocking(move || beryl_data::unpack(&bytes).map_err(|_| foreign)).await?;
        Ok(StoredReport {
            name,
            version,
            report,
            data,
            is_withheld: false,
            has_fewer_rows: false,
            rights_id,
            data_author_id,
            has_data,
        })
    }

    /// As a universe's rules let `reader` have it. Checks no rights on the item.
    pub async fn open(
        app: &Shared,
        id: &str,
        version: Option<i64>,
        reader: &Caller,
        with_data: bool,
    ) -> Outcome<StoredReport> {
        let mut stored = StoredReport::load(app, id, version, with_data).await?;
        let universes = stored.universes();
        stored.is_withheld = app.store.is_restricted(reader, &universes).await?;
        if stored.is_withheld {
            beryl_query::load(&mut stored.data, &[], &[]).map_err(Failure::fault)?;
        } else if let Some(id) = stored.data_author_id.as_ref().filter(|_| !universes.is_empty())
            && let Some(author) = app.store.user(id).await?
        {
            for name in &universes {
                stored.has_fewer_rows |= app.store.shows_fewer_rows(name, &author, reader).await?;
            }
        }
        Ok(stored)
    }

    pub fn connections(&self) -> Vec<String> {
        connections_of(&self.report)
    }

    /// Why it cannot run, if it reads a file and was saved with no data.
    pub fn lacks_files(&self) -> Option<Error> {
        let file = self.report.all_tables().into_iter().find(|table| table.source.is_local())?;
        let why = format!(
            "The report was saved without the rows of {}, and the server reads no file.",
            file.name
        );
        (!self.has_data).then_some(Error::Plain(why))
    }

    pub fn universes(&self) -> Vec<String> {
        self.connections().into_iter().filter(|name| name.starts_with(UNIVERSE)).collect()
    }

    /// Whoever last changed what the report reads chose its SQL, so a run can read no more than
    /// they may. It fails sooner than give `reader` fewer rows than are theirs.
    pub async fn sources(
        &self,
        app: &Shared,
        reader: &Caller,
        audience: Audience,
    ) -> Outcome<Sources> {
        let author = match &self.rights_id {
            Some(id) => app.store.caller(id).await?,
            None => None,
        };
        let mut connections = Vec::new();
        for name in self.connections() {
            let usable = match connection(app, &name, author.as_ref(), reader, audience).await {
                Err(failure) if !failure.is_refusal() => return Err(failure),
                Err(Failure { detail: why, .. }) => Err(Error::Plain(format!(
                    "The report reads its database with the rights of whoever last changed what \
                     it reads. {why} Someone who has those rights can look the report over, and \
                     save it."
                ))),
                Ok(connection) => Ok(connection),
            };
            connections.push((name, usable));
        }
        Ok(Sources { connections, sqlite_folder: app.config.sqlite_dir.clone() })
    }

    pub(super) fn surroundings(&self, utc_offset: i32, time_zone: &str) -> Surroundings {
        surroundings(&self.name, utc_offset, time_zone)
    }
}

/// Now, for a report of a name.
pub(crate) fn surroundings(name: &str, utc_offset: i32, time_zone: &str) -> Surroundings {
    surroundings_at(now(), name, utc_offset, time_zone)
}

/// `at` is in seconds since 1970.
pub(super) fn surroundings_at(
    at: i64,
    name: &str,
    utc_offset: i32,
    time_zone: &str,
) -> Surroundings {
    const UNIX_EPOCH: i64 = 25_569 * 86_400;
    let utc_offset = utc_offset.clamp(-14 * 60, 14 * 60);
    let now = DateTime::from_seconds(UNIX_EPOCH + at + i64::from(utc_offset) * 60)
        .unwrap_or(DateTime::EMPTY);
    let zone = jiff::tz::TimeZone::get(time_zone.trim()).ok().map(|zone| {
        let name = zone.iana_name().unwrap_or_default().to_owned();
        beryl_formula::TimeZone::new(&name, move |seconds| {
            let at = jiff::Timestamp::from_second(seconds).unwrap_or(jiff::Timestamp::MAX);
            zone.to_offset(at).seconds()
        })
    });
    Surroundings { utc_offset, zone, file_name: name.to_owned(), ..Surroundings::at(now) }
}

async fn connection(
    app: &Shared,
    name: &str,
    author: Option<&Caller>,
    reader: &Caller,
    audience: Audience,
) -> Outcome<Connection> {
    // A question to a universe holds no SQL, so someone who could ask it themselves needs nobody's
    // rights.
    if audience == Audience::Reader
        && name.starts_with(UNIVERSE)
        && let Ok(own) = app.store.usable(reader, name, None).await
    {
        return Ok(own);
    }
    let author = author.ok_or_else(|| Failure::invalid("That account is deleted or disabled."))?;
    let connection = app.store.usable(author, name, Some(reader)).await?;
    if app.store.shows_fewer_rows(name, author, reader).await? {
        let universe = name.trim_start_matches(UNIVERSE);
        return Err(Failure::invalid(format!(
            "The universe {universe} shows {} fewer rows than {}, so the report would be \
             incomplete.",
            author.name, reader.name
        )));
    }
    Ok(connection)
}

impl Sources {
    /// For a report that the caller has sent, which reads only what they could query themselves.
    pub async fn of_caller(app: &Shared, caller: &Caller, report: &Report) -> Outcome<Sources> {
        let mut connections = Vec::new();
        for name in connections_of(report) {
            let connection = app.store.usable(caller, &name, None).await?;
            app.store.record(caller, "connection.query", &name, "").await?;
            connections.push((name, Ok(connection)));
        }
        Ok(Sources { connections, sqlite_folder: app.config.sqlite_dir.clone() })
    }

    fn connection(&self, name: &str) -> Result<Connection, Error> {
        let found = self.connections.iter().find(|(own, _)| same_name(own, name));
        found
            .ok_or_else(|| Error::Plain("The report is cut loose from a source.".to_owned()))?
            .1
            .clone()
    }

    /// Why a report's queries cannot be run, if that is known without trying them.
    pub fn obstacle(&self, report: &Report, surroundings: &Surroundings) -> Option<Error> {
        let needed = match beryl_engine::plan(&Arc::new(report.clone()), surroundings) {
            Ok(plan) => plan.fetches.into_iter().map(|fetch| fetch.connection).collect(),
            Err(_) => connections_of(report),
        };
        needed.iter().find_map(|name| self.connection(name).err())
    }

    fn fetch(&self, fetches: &[Fetch], stop: &Stop) -> Result<Vec<u8>, Error> {
        let mut streams = Vec::new();
        for fetch in fetches {
            // Each session has the connection's whole time limit.
            let database = self
                .connection(&fetch.connection)?
                .open(Some(&self.sqlite_folder), stop.restarted());
            let read = database.and_then(|mut database| {
                database.fetch_into(&fetch.query, &mut streams, MOST_BYTES)
            });
            read.map_err(|why| Error::Confidential(format!("{}: {why}", fetch.connection)))?;
        }
        Ok(streams)
    }
}

impl Runner {
    /// The time that `work` has begins again whenever rows have come.
    pub fn run<T>(&self, work: impl FnOnce(RunContext) -> T) -> T {
        let minutes = self.minutes;
        let from_now = || self.stop.restarted().within(minutes * 60);
        let deadline = std::cell::RefCell::new(from_now());
        let check = || deadline.borrow().check().map_err(|_| TimedOut { minutes });
        let fetch = |fetches: &[Fetch]| {
            let streams = self
                .sources
                .as_ref()
                .map_or(Ok(Vec::new()), |sources| sources.fetch(fetches, &self.stop));
            deadline.replace(from_now());
            streams
        };
        let fetcher = self.sources.as_ref().map(|_| &fetch as beryl_sharing::Fetcher);
        work(RunContext { surroundings: &self.surroundings, check: &check, fetcher })
    }
}
