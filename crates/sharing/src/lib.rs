//! What a reader or a recipient is given of a report.
//!
//! One run of the report decides the records and the groups. A link's [`Excerpt`], a parameter's
//! [`List`] and the files of a [`Burst`] are cut from that run, and asking for one never changes
//! it.

mod answers;
mod burst;
mod comparing;
mod conditions;
mod excerpt;
mod fields;
mod list;
mod restraints;
mod selecting;

use std::sync::Arc;

pub use answers::{answered, lacks_answers};
use beryl_data::SavedData;
use beryl_engine::{Engine, RequiredRows, Results, TimeCheck};
use beryl_formula::Surroundings;
use beryl_model::Report;
use beryl_query::{LoadError, PlanError};
use beryl_query_model::query::{Fetch, Plan};
pub use burst::{Burst, Order, Wishes, Wording, safe_name, some_of};
pub use comparing::{has_same_file_rows, reads_the_same};
pub use excerpt::Excerpt;
pub use list::{List, offered_lists};
pub use restraints::Restraints;
pub use selecting::selects;

/// Why a report cannot be run or shared, as a sentence.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// It tells only of the report's definition, its parameters or a limit.
    #[error("{0}")]
    Plain(String),
    /// It may quote records or SQL, so it is only for those who may read the report's sources
    /// themselves.
    #[error("{0}")]
    Confidential(String),
}

impl Error {
    pub fn plain(cause: impl ToString) -> Error {
        Error::Plain(cause.to_string())
    }

    pub fn confidential(cause: impl ToString) -> Error {
        Error::Confidential(cause.to_string())
    }
}

impl From<PlanError> for Error {
    fn from(cause: PlanError) -> Error {
        Error::plain(cause)
    }
}

impl From<LoadError> for Error {
    fn from(cause: LoadError) -> Error {
        Error::confidential(cause)
    }
}

/// Runs queries, and gives their streams of rows end to end.
pub type Fetcher<'a> = &'a dyn Fn(&[Fetch]) -> Result<Vec<u8>, Error>;

/// Where and when a report is run.
#[derive(Clone, Copy)]
pub struct RunContext<'a> {
    pub surroundings: &'a Surroundings,
    pub check: TimeCheck<'a>,
    /// Without one, the report runs on its saved data.
    pub fetcher: Option<Fetcher<'a>>,
}

impl RunContext<'_> {
    /// Reads the report's databases, if it is live, and does pass 1. It fails if the report has an
    /// error.
    pub fn run(self, report: &Report, saved: &SavedData) -> Result<Arc<Results>, Error> {
        self.run_on(report, &self.fresh(report, saved)?)
    }

    /// The saved data, with the rows of the report's databases if it is live.
    pub fn fresh(self, report: &Report, saved: &SavedData) -> Result<SavedData, Error> {
        self.read(report, &self.plan(report)?, saved)
    }

    fn plan(self, report: &Report) -> Result<Plan, Error> {
        beryl_engine::plan(&Arc::new(report.clone()), self.surroundings).map_err(Error::plain)
    }

    /// The saved data, with fresh answers to a plan's queries if there is a fetcher.
    fn read(self, report: &Report, plan: &Plan, saved: &SavedData) -> Result<SavedData, Error> {
        let mut data = saved.clone();
        if let Some(fetcher) = self.fetcher.filter(|_| !plan.fetches.is_empty()) {
            let report = Arc::new(report.clone());
            beryl_engine::read_databases(&report, plan, &mut data, self.surroundings, fetcher)?;
        }
        Ok(data)
    }

    /// Does pass 1 on data that has been read.
    fn run_on(self, report: &Report, data: &SavedData) -> Result<Arc<Results>, Error> {
        self.finish(Engine::new(Arc::new(report.clone()), data, self.surroundings.clone()))
    }

    /// Takes an engine through pass 1. It fails if the report has an error.
    pub fn finish(self, mut engine: Engine) -> Result<Arc<Results>, Error> {
        loop {
            (self.check)().map_err(Error::plain)?;
            if let Some(results) = engine.step() {
                return results
                    .first_error()
                    .map_or(Ok(results), |cause| Err(Error::Confidential(cause)));
            }
        }
    }

    /// Does pass 1, and finds the records that the report and its subreports then need.
    fn required(self, report: &Report, data: &SavedData) -> Result<RequiredRows, Error> {
        RequiredRows::of(&self.run_on(report, data)?, self.check).map_err(Error::confidential)
    }
}
