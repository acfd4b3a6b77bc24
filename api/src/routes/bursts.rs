//! What a run would send, shown before its schedule is saved.

use std::sync::Arc;

use axum::Json;
use axum::extract::Path;
use axum::response::Response;
use beryl_folders::Right;
use beryl_http_types::schedules::{BurstPlan, BurstSample, Schedule};
use beryl_sharing::Error;

use super::instances::download;
use super::versions::blocking;
use super::{POST, Route, route};
use crate::App;
use crate::access::Access::SignedIn;
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::problem::Body;
use crate::sharing::{ScheduledRun, StoredReport};
use crate::store::Note;

const MINUTES: u32 = 5;

pub(super) fn routes() -> Vec<Route> {
    vec![
        route(
            POST,
            "/items/{id}/burst",
            SignedIn,
            plan,
            "Says what a run would make, and who would get which file; needs Edit",
        )
        .takes::<Schedule>()
        .gives::<BurstPlan>(),
        route(
            POST,
            "/items/{id}/burst/file",
            SignedIn,
            sample,
            "Gives one file of a burst, unsent; needs Edit",
        )
        .takes::<BurstSample>()
        .gives_bytes(),
    ]
}

/// Does some work on the run that the schedule would have, if the caller saved it now.
async fn with_run<T: Send + 'static>(
    app: &App,
    caller: &Caller,
    id: &str,
    schedule: Schedule,
    work: impl FnOnce(ScheduledRun) -> Result<T, Error> + Send + 'static,
) -> Outcome<T> {
    let item = app.store.item(caller, id, Right::Edit).await?;
    let turn = app.readers.turns.take().await?;
    let stored = Arc::new(StoredReport::open(app, id, Some(item.version), caller, true).await?);
    let connections = stored.connections();
    app.store.record(caller, "schedule.preview", &item.full_name(), &schedule.name).await?;
    let outcome = match ScheduledRun::new(app, caller, stored, schedule, MINUTES).await? {
        Ok(run) => {
            let _canceller = run.stop().canceller();
            blocking(move || Ok((work(run), turn))).await?.0
        }
        Err(error) => Err(error),
    };
    match outcome {
        Ok(made) => Ok(made),
        Err(error) => Err(Failure::invalid(
            app.store.tell(caller, Note::of_error(error, connections, caller)).await?,
        )),
    }
}

async fn plan(
    app: App,
    caller: Caller,
    Path(id): Path<String>,
    Body(new): Body<Schedule>,
) -> Outcome<Json<BurstPlan>> {
    with_run(&app, &caller, &id, new, |run| run.plan()).await.map(Json)
}

async fn sample(
    app: App,
    caller: Caller,
    Path(id): Path<String>,
    Body(sample): Body<BurstSample>,
) -> Outcome<Response> {
    let Some(render) = app.config.renderer else {
        return refuse(Cause::Unsupported, "This server makes no files.");
    };
    match with_run(&app, &caller, &id, sample.schedule.clone(), move |run| {
        run.sample(&sample, render)
    })
    .await?
    {
        Some(file) => Ok(download(&file.name, file.bytes)),
        None => refuse(
            Cause::Conflict,
            "The report's groups have changed since they were listed. List them again.",
        ),
    }
}
