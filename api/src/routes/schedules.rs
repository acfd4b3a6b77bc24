//! A report's schedules.

use std::sync::Arc;

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use beryl_delivery::check_address;
use beryl_folders::{Item, Right};
use beryl_http_types::schedules::{Due, Schedule, ScheduleInfo, Schedules, Timing};
use schemars::JsonSchema;
use serde::Deserialize;

use super::versions::blocking;
use super::{DELETE, GET, POST, PUT, Route, done, route};
use crate::App;
use crate::access::Access::SignedIn;
use crate::caller::Caller;
use crate::failure::{Failure, Outcome};
use crate::problem::{Asked, Body};
use crate::sharing::{Calendar, Inspection, NO_MAIL, ScheduledRun, StoredReport, TimingError};
use crate::store::{checked_name, now};

const MOST_ADDRESSES: usize = 100;
const MOST_KEPT: u32 = 1000;
const LONGEST_SUBJECT: usize = 200;
const LONGEST_FILE_NAME: usize = 500;
const LONGEST_MESSAGE: usize = 10_000;
const MOST_RISKS: usize = 1000;
const TIMES_TOLD: usize = 3;

pub(super) type Both = Path<(String, String)>;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Since {
    /// In seconds since 1970. Without it, now.
    after: Option<i64>,
}

pub(super) fn routes() -> Vec<Route> {
    let one = "/items/{id}/schedules/{schedule}";

    vec![
        route(POST, "/times", SignedIn, times, "Gives the next three times of a cron pattern")
            .asks::<Since>()
            .takes::<Timing>()
            .gives::<Vec<Due>>(),
        route(
            GET,
            "/items/{id}/schedules",
            SignedIn,
            list,
            "Lists a report's schedules; needs Edit",
        )
        .gives::<Schedules>(),
        route(POST, "/items/{id}/schedules", SignedIn, add, "Adds a schedule; needs Edit")
            .takes::<Schedule>()
            .gives::<ScheduleInfo>(),
        route(
            PUT,
            one,
            SignedIn,
            change,
            "Replaces a schedule, which becomes the caller's; needs Edit",
        )
        .takes::<Schedule>()
        .gives::<ScheduleInfo>(),
        route(DELETE, one, SignedIn, delete, "Deletes a schedule and its instances; needs Edit"),
    ]
}

fn next_times(timing: &Timing, after: i64) -> Result<Vec<Due>, TimingError> {
    let calendar = Calendar::new(timing)?;
    let times =
        std::iter::successors(calendar.after(after), |at| calendar.after(*at)).take(TIMES_TOLD);
    let times: Vec<_> = times.filter_map(|at| calendar.due(at)).collect();
    if times.is_empty() { Err(TimingError::Never(timing.cron.clone())) } else { Ok(times) }
}

async fn times(Asked(since): Asked<Since>, Body(timing): Body<Timing>) -> Outcome<Json<Vec<Due>>> {
    blocking(move || {
        next_times(&timing, since.after.unwrap_or_else(now)).map(Json).map_err(Failure::invalid)
    })
    .await
}

async fn list(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<Json<Schedules>> {
    let item = app.store.item(&caller, &id, Right::Edit).await?;
    let mut inspection = Inspection::new(&app, &item);
    let mut schedules = Vec::new();
    for stored in app.store.schedules(&item).await? {
        schedules
            .push(ScheduleInfo { obstacle: inspection.of_schedule(&stored).await?, ..stored.info });
    }
    let destinations = app.store.destination_names(&caller).await?;
    Ok(Json(Schedules { schedules, can_mail: app.config.mail.is_some(), destinations }))
}

/// All that does not depend on the report or on the server.
fn check(schedule: &Schedule) -> Outcome<()> {
    next_times(&schedule.timing, now()).map_err(Failure::invalid)?;
    let lists = [&schedule.mail_to, &schedule.mail_cc, &schedule.mail_bcc, &schedule.failure_to];
    let reply_to = Some(&schedule.reply_to).filter(|address| !address.trim().is_empty());
    let mut addresses = lists.into_iter().flatten().chain(reply_to);
    addresses.try_for_each(|address| check_address(address)).map_err(Failure::invalid)?;
    let has_copies = !schedule.mail_cc.is_empty() || !schedule.mail_bcc.is_empty();
    let fault = if !(1..=MOST_KEPT).contains(&schedule.keep) {
        format!("A schedule keeps from 1 to {MOST_KEPT} instances.")
    } else if lists.iter().any(|list| list.len() > MOST_ADDRESSES) {
        format!("A schedule can name up to {MOST_ADDRESSES} addresses in each list.")
    } else if has_copies && !schedule.sends_mail() {
        "A copy needs a message. Say whom the mail is to.".to_owned()
    } else if schedule.file_name.chars().count() > LONGEST_FILE_NAME {
        format!("A file name can have up to {LONGEST_FILE_NAME} characters.")
    } else if schedule.subject.chars().count() > LONGEST_SUBJECT
        || schedule.message.chars().count() > LONGEST_MESSAGE
    {
        format!(
            "A subject can have up to {LONGEST_SUBJECT} characters, and a message up to \
             {LONGEST_MESSAGE}."
        )
    } else if schedule.accepted_risks.len() > MOST_RISKS {
        format!("A schedule can accept up to {MOST_RISKS} risks.")
    } else {
        return Ok(());
    };
    Err(Failure::invalid(fault))
}

/// One that is paused need not fit the report, so a schedule can always be paused, whatever has
/// changed.
async fn put(
    app: &App,
    caller: &Caller,
    item: &Item,
    id: Option<&str>,
    schedule: Schedule,
) -> Outcome<Json<ScheduleInfo>> {
    let schedule = Schedule { name: checked_name(&schedule.name)?, ..schedule };
    let mut schedule = blocking(move || check(&schedule).map(|()| schedule)).await?;
    let stored = Arc::new(StoredReport::definition(app, &item.id, Some(item.version)).await?);
    if !schedule.is_paused {
        let run = ScheduledRun::new(app, caller, stored, schedule.clone(), 0).await?;
        run.map_err(|error| Failure::invalid(error.to_string()))?;
        if schedule.needs_mail_server() && app.config.mail.is_none() {
            return Err(Failure::invalid(NO_MAIL));
        }
    }
    crate::sharing::seal(&mut schedule.lock, &app.store.vault)?;
    let id = app.store.put_schedule(caller, item, id, &schedule).await?;
    let saved = app.store.schedule(item, &id).await?;
    Ok(Json(ScheduleInfo {
        obstacle: Inspection::new(app, item).of_schedule(&saved).await?,
        ..saved.info
    }))
}

pub(super) async fn find(
    app: &App,
    caller: &Caller,
    Path((id, schedule)): Both,
) -> Outcome<(Item, ScheduleInfo)> {
    let item = app.store.item(caller, &id, Right::Edit).await?;
    app.store.schedule(&item, &schedule).await.map(|stored| (item, stored.info))
}

async fn add(
    app: App,
    caller: Caller,
    Path(id): Path<String>,
    Body(new): Body<Schedule>,
) -> Outcome<Json<ScheduleInfo>> {
    put(&app, &caller, &app.store.item(&caller, &id, Right::Edit).await?, None, new).await
}

async fn change(
    app: App,
    caller: Caller,
    path: Both,
    Body(new): Body<Schedule>,
) -> Outcome<Json<ScheduleInfo>> {
    let (item, old) = find(&app, &caller, path).await?;
    put(&app, &caller, &item, Some(&old.id), new).await
}

async fn delete(app: App, caller: Caller, path: Both) -> Outcome<StatusCode> {
    let (item, info) = find(&app, &caller, path).await?;
    app.store.delete_schedule(&caller, &item, &info).await.map(done)
}
