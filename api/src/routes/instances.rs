//! The runs of schedules: their files, their deliveries, and stopping and resuming them.

use axum::Json;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use beryl_folders::{Item, Right};
use beryl_http_types::schedules::{FailedRun, Instance, Resumption, RunFile};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use schemars::JsonSchema;
use serde::Deserialize;

use super::schedules::{Both, find};
use super::{DELETE, GET, POST, Route, done, route};
use crate::App;
use crate::access::Access::SignedIn;
use crate::caller::Caller;
use crate::failure::{Cause, Outcome, refuse};
use crate::jobs::run_file;
use crate::problem::{Asked, Body};
use crate::store::FileFilter;

const WITHHELD: &str = "This run was someone else's, and its universe has rules for you.";
const FILES_A_PAGE: i64 = 100;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Listed {
    /// How many of each run's files to list. Without it, all.
    files: Option<u32>,
}

pub(super) fn routes() -> Vec<Route> {
    let of_schedule = "/items/{id}/schedules/{schedule}/instances";
    vec![
        route(
            GET,
            of_schedule,
            SignedIn,
            instances,
            "Lists a schedule's runs, newest first; needs Edit",
        )
        .asks::<Listed>()
        .gives::<Vec<Instance>>(),
        route(POST, of_schedule, SignedIn, run, "Queues a run, and gives its id; needs Edit")
            .gives::<String>(),
        route(
            GET,
            "/items/{id}/instances/{instance}/files",
            SignedIn,
            files,
            "Lists 100 files of a run, with their deliveries; needs Edit",
        )
        .asks::<FileFilter>()
        .gives::<Vec<RunFile>>(),
        route(
            GET,
            "/items/{id}/instances/{instance}/files/{number}",
            SignedIn,
            file,
            "Gives a file of a run; needs Edit",
        )
        .gives_bytes(),
        route(
            POST,
            "/items/{id}/instances/{instance}/stop",
            SignedIn,
            stop,
            "Stops a run; needs Edit",
        ),
        route(
            POST,
            "/items/{id}/instances/{instance}/resume",
            SignedIn,
            resume,
            "Goes on with what a failed run has not made or not delivered; needs Edit",
        )
        .takes::<Resumption>(),
        route(
            GET,
            "/failed-runs",
            SignedIn,
            failed_runs,
            "Lists the failed runs of the caller's schedules",
        )
        .gives::<Vec<FailedRun>>(),
        route(DELETE, "/failed-runs", SignedIn, dismiss, "Empties that list, and keeps the runs"),
    ]
}

async fn instances(
    app: App,
    caller: Caller,
    path: Both,
    Asked(listed): Asked<Listed>,
) -> Outcome<Json<Vec<Instance>>> {
    let (_, info) = find(&app, &caller, path).await?;
    let mut all = Vec::new();
    for (instance, note) in
        app.store.instances(&info.id, listed.files.map_or(i64::MAX, i64::from)).await?
    {
        all.push(match app.store.is_withheld(&caller, &instance.id).await? {
            true => Instance {
                files: Vec::new(),
                note: WITHHELD.to_owned(),
                made: 0,
                planned: 0,
                deliveries: Default::default(),
                ..instance
            },
            false => Instance { note: app.store.tell(&caller, note).await?, ..instance },
        });
    }
    Ok(Json(all))
}

async fn run(app: App, caller: Caller, path: Both) -> Outcome<Json<String>> {
    let (item, info) = find(&app, &caller, path).await?;
    let id = app.store.run_now(&info.id).await?;
    app.queued.notify_one();
    app.store
        .record(&caller, "schedule.queue", &item.full_name(), &info.schedule.name)
        .await
        .map(|()| Json(id))
}

/// The item of an instance whose files the caller may see.
async fn open(app: &App, caller: &Caller, id: &str, instance: &str) -> Outcome<Item> {
    let item = app.store.item(caller, id, Right::Edit).await?;
    app.store.check_instance(&item, instance).await?;
    match app.store.is_withheld(caller, instance).await? {
        true => refuse(Cause::Forbidden, WITHHELD),
        false => Ok(item),
    }
}

async fn files(
    app: App,
    caller: Caller,
    Path((id, instance)): Both,
    Asked(filter): Asked<FileFilter>,
) -> Outcome<Json<Vec<RunFile>>> {
    open(&app, &caller, &id, &instance).await?;
    let terms = app.store.terms(&instance).await?;
    let is_whole = match &terms {
        Some(terms) => {
            app.store
                .may_hear(
                    &caller,
                    &terms.connections,
                    terms.owner_id.as_deref().unwrap_or_default(),
                )
                .await?
        }
        None => caller.is_administrator,
    };
    let terms = terms.unwrap_or_default();
    let parts = app.store.part_records(&instance, &filter, FILES_A_PAGE).await?;
    Ok(Json(parts.iter().map(|part| run_file(part, &terms, is_whole)).collect()))
}

async fn file(
    app: App,
    caller: Caller,
    Path((id, instance, number)): Path<(String, String, i64)>,
) -> Outcome<Response> {
    let item = open(&app, &caller, &id, &instance).await?;
    let (name, bytes) = app.store.instance_file(&item, &instance, number).await?;
    Ok(download(&name, bytes))
}

async fn stop(app: App, caller: Caller, Path((id, instance)): Both) -> Outcome<StatusCode> {
    let item = app.store.item(&caller, &id, Right::Edit).await?;
    app.store.check_instance(&item, &instance).await?;
    app.store.stop_run(&instance, &caller.name).await?;
    app.store.record(&caller, "schedule.stop", &item.full_name(), &instance).await.map(done)
}

async fn resume(
    app: App,
    caller: Caller,
    Path((id, instance)): Both,
    Body(resumption): Body<Resumption>,
) -> Outcome<StatusCode> {
    let item = open(&app, &caller, &id, &instance).await?;
    app.store.resume_run(&instance, &resumption).await?;
    app.queued.notify_one();
    app.store.record(&caller, "schedule.resume", &item.full_name(), &instance).await.map(done)
}

async fn failed_runs(app: App, caller: Caller) -> Outcome<Json<Vec<FailedRun>>> {
    app.store.failed_runs(&caller).await.map(Json)
}

async fn dismiss(app: App, caller: Caller) -> Outcome<StatusCode> {
    app.store.dismiss_failed_runs(&caller).await.map(done)
}

/// Always as a download, so that an HTML or SVG file never opens as a page of this site.
pub(super) fn download(name: &str, bytes: Vec<u8>) -> Response {
    let name = name.rsplit('/').next().unwrap_or_default();
    let disposition =
        format!("attachment; filename*=UTF-8''{}", utf8_percent_encode(name, NON_ALPHANUMERIC));
    (
        [
            (header::CONTENT_TYPE, "application/octet-stream"),
            (header::CONTENT_DISPOSITION, &disposition),
        ],
        bytes,
    )
        .into_response()
}
