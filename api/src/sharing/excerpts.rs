//! Works out what a reader is sent: the report without its sources, and only the records that it
//! then prints.

use std::collections::HashSet;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::body::Bytes;
use beryl_data::SavedData;
use beryl_database::Stop;
use beryl_http_types::sharing::{Answers, Choices, ChoicesRequest, Exposure, ReaderRequest};
use beryl_model::{Report, same_name};
use beryl_sharing::{
    Error, Excerpt, List, RunContext, answered, lacks_answers, offered_lists, selects,
};
use serde::Serialize;

use super::obstacles::loosening;
use super::recent::Recent;
use super::stored::{Audience, Runner, StoredReport};
use crate::Shared;
use crate::caller::Caller;
use crate::failure::{Cause, Failure, refuse};
use crate::routes::versions::blocking;
use crate::secrets::digest;
use crate::store::{Note, json, now};
use crate::turns::Turns;

/// For an answer from saved data, which changes only if its selection reads the clock.
const KEPT: Duration = Duration::from_secs(60);
const MINUTES: u32 = 2;
pub(crate) const MOST_ENTRIES: usize = 2000;
const CHOICES: usize = 200;
pub(crate) const FEWER_ROWS: &str = "The saved rows were read by someone whom the universe shows \
    only some of its rows, so they \
     may not be all.";

#[derive(Default)]
pub(crate) struct Readers {
    pub turns: Turns,
    recent: Recent,
    /// The hour, and who has opened which link in it.
    seen: Mutex<(i64, HashSet<(String, IpAddr)>)>,
}

impl Readers {
    /// Keeps a reader from filling the audit log.
    pub fn is_first_this_hour(&self, link: &str, address: IpAddr) -> bool {
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        if seen.0 != now() / 3600 {
            *seen = (now() / 3600, HashSet::new());
        }
        seen.1.insert((link.to_owned(), address))
    }
}

/// What is on offer to a reader. The reader has no say in it.
#[derive(Clone, Serialize)]
pub(crate) struct Offer {
    pub item_id: String,
    /// Whoever asks, or the owner of the link.
    pub reader: Caller,
    pub audience: Audience,
    pub version: i64,
    pub is_live: bool,
    pub fixed: Answers,
    /// The version whose fixed parameters this one must hold back as much as.
    pub approved_version: i64,
}

/// Why a reader gets nothing.
#[derive(Clone)]
pub(crate) enum RunFailure {
    /// Something about the request itself, which whoever made it is told.
    Request(Failure),
    /// Something about the report. A link's reader is told none of it.
    Report(Note),
}

impl From<Failure> for RunFailure {
    fn from(failure: Failure) -> RunFailure {
        RunFailure::Request(failure)
    }
}

impl RunFailure {
    /// As a signed-in caller is told it. `cause` is for a failure of the report.
    pub async fn told(self, app: &Shared, caller: &Caller, cause: Cause) -> Failure {
        match self {
            RunFailure::Request(failure) => failure,
            RunFailure::Report(note) => app
                .store
                .tell(caller, note)
                .await
                .map_or_else(|it| it, |why| Failure::new(cause, why)),
        }
    }
}

/// A report with its values, on a thread that may block.
struct Run<'a> {
    offer: &'a Offer,
    report: Report,
    saved: &'a SavedData,
    has_fewer_rows: bool,
    /// The parameters whose lists can be asked for. The reader's values have no say in this.
    lists: Vec<String>,
    context: RunContext<'a>,
    /// What the report may quote when it fails.
    connections: Vec<String>,
}

impl Offer {
    async fn run<T: Send + 'static>(
        &self,
        app: &Shared,
        asking: &ReaderRequest,
        work: impl FnOnce(Run) -> Result<T, RunFailure> + Send + 'static,
    ) -> Result<T, RunFailure> {
        if asking.version.is_some_and(|version| version != self.version) {
            refuse(Cause::Conflict, "The report has been changed. Reload the page.")?;
        } else if asking.parameters.values().map(|entries| entries.len() + 1).sum::<usize>()
            > MOST_ENTRIES
        {
            Err(Failure::invalid(format!(
                "The parameters can have up to {MOST_ENTRIES} values in all."
            )))?;
        }
        let turn = app.readers.turns.take().await?;
        let stored =
            StoredReport::open(app, &self.item_id, Some(self.version), &self.reader, true).await?;
        if stored.is_withheld && !self.is_live {
            refuse(
                Cause::Forbidden,
                "This report's universe has rules for you, so only live data can be shown.",
            )?;
        }
        let approved = match self.approved_version != self.version && !self.fixed.is_empty() {
            true => Some(
                StoredReport::definition(app, &self.item_id, Some(self.approved_version))
                    .await?
                    .report,
            ),
            false => None,
        };
        let runner = Runner {
            sources: if self.is_live {
                Some(stored.sources(app, &self.reader, self.audience).await?)
            } else {
                None
            },
            surroundings: stored.surroundings(asking.utc_offset, &asking.time_zone),
            stop: Stop::default(),
            minutes: MINUTES,
        };
        let _canceller = runner.stop.canceller();
        let offer = self.clone();
        let given = asking.parameters.clone();
        let run = move || {
            let _turn = turn;
            let unfit = |why: String| RunFailure::Report(Note::plain(why));
            let offered = answered(&stored.report, &offer.fixed, &Answers::new())
                .map_err(|it| unfit(it.to_string()))?;
            if let Some(why) =
                approved.and_then(|approved| loosening(&approved, &offered, &offer.fixed))
            {
                return Err(unfit(why));
            }
            let report = answered(&offered, &offer.fixed, &given)
                .map_err(|it| Failure::invalid(it.to_string()))?;
            runner.run(|context| {
                work(Run {
                    offer: &offer,
                    report,
                    saved: &stored.data,
                    has_fewer_rows: stored.has_fewer_rows && !offer.is_live,
                    lists: offered_lists(&offered, &offer.fixed),
                    context,
                    // Whoever may view a report can have its saved data, unless a universe's rules
                    // bind them.
                    connections: if offer.is_live {
                        stored.connections()
                    } else {
                        stored.universes()
                    },
                })
            })
        };
        blocking(move || Ok(run())).await?
    }

    /// A `.berylz` file. It has no records while a parameter lacks its value.
    pub async fn excerpt(&self, app: &Shared, asking: &ReaderRequest) -> Result<Bytes, RunFailure> {
        let clock = (asking.utc_offset, &asking.time_zone);
        let key = digest(json(&(self, asking.version, &asking.parameters, clock))?);
        let work = self.run(app, asking, |run| {
            let Excerpt { report, data, .. } = run.excerpt()?;
            Ok(beryl_data::pack(&report, &data).map_err(Failure::fault)?.into())
        });
        app.readers.recent.get(key, if self.is_live { Duration::ZERO } else { KEPT }, work).await
    }

    pub async fn exposure(
        &self,
        app: &Shared,
        utc_offset: i32,
        time_zone: &str,
    ) -> Result<Exposure, RunFailure> {
        let asking = ReaderRequest {
            utc_offset,
            time_zone: time_zone.to_owned(),
            ..ReaderRequest::default()
        };
        self.run(app, &asking, |run| run.exposure()).await
    }

    pub async fn choices(
        &self,
        app: &Shared,
        asked: ChoicesRequest,
    ) -> Result<Choices, RunFailure> {
        self.run(app, &asked.asking, move |run| {
            Ok(run.list(&asked.parameter)?.choices(&asked.search, CHOICES))
        })
        .await
    }
}

impl Run<'_> {
    fn failure(&self, error: Error) -> RunFailure {
        RunFailure::Report(Note::of_error(error, self.connections.clone(), &self.offer.reader))
    }

    fn excerpt(&self) -> Result<Excerpt, RunFailure> {
        if lacks_answers(&self.report).is_some() {
            return Ok(Excerpt::blank(&self.report, &self.offer.fixed));
        }
        if !self.offer.is_live && !self.saved.is_as_imported() && !self.saved.is_given() {
            let report = Arc::new(self.report.clone());
            let surroundings = self.context.surroundings;
            let plan = beryl_engine::plan(&report, surroundings)
                .map_err(|why| self.failure(Error::plain(why)))?;
            if let Some(why) = beryl_engine::staleness(&report, &plan, self.saved, surroundings) {
                return Err(Failure::invalid(format!("{why} These values need live data.")).into());
            }
        }
        Excerpt::new(&self.report, &self.offer.fixed, self.saved, self.context)
            .map_err(|error| self.failure(error))
    }

    fn list(&self, parameter: &str) -> Result<List, RunFailure> {
        let list = List::new(
            &self.report,
            parameter,
            &self.offer.fixed,
            &self.lists,
            self.saved,
            self.context,
        );
        list.map_err(|error| self.failure(error))
    }

    fn exposure(&self) -> Result<Exposure, RunFailure> {
        let mut exposure = self.excerpt()?.exposure;
        let warnings = &mut exposure.warnings;
        warnings.extend(self.has_fewer_rows.then(|| FEWER_ROWS.to_owned()));
        warnings.extend(
            lacks_answers(&self.report)
                .map(|why| format!("Readers get records once they give a value. {why}")),
        );
        let is_fetched = self.saved.tables().any(|(name, _)| self.saved.origin(name).is_some());
        for (_, parameter) in self.report.prompts() {
            let name = &parameter.name;
            if selects(&self.report, name)
                && !self.offer.fixed.keys().any(|other| same_name(other, name))
            {
                warnings.push(match !self.offer.is_live && is_fetched {
                    true => format!(
                        "Readers can change {{?{name}}}, but only within the rows that were saved."
                    ),
                    false => format!("Readers can change {{?{name}}}, and so reach other records."),
                });
            }
        }
        for name in &self.lists {
            let list = self.list(name)?;
            let Some(exposed) = list.exposed(name) else {
                warnings
                    .push(format!("Readers get no list for {{?{name}}}, and must type its value."));
                continue;
            };
            exposure.lists.push(exposed);
            if list.is_unchecked {
                warnings.push(format!(
                    "The list of {{?{name}}} is not kept within the records that the report \
                     selects."
                ));
            }
        }
        Ok(exposure)
    }
}
