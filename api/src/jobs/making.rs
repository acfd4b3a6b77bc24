//! Plans a run's files, and makes those that are still to be made. Each is handed to the store as it
//! is done, so memory does not grow with their number.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use beryl_database::Stop;
use beryl_delivery::Letter;
use beryl_folders::Item;
use beryl_http_types::schedules::Schedule;
use beryl_sharing::{Burst, Error, Wording};
use tokio::runtime::Handle;
use tokio::sync::{mpsc, watch};

use super::turn::Turn;
use crate::failure::{Failure, Outcome};
use crate::routes::versions::blocking;
use crate::sharing::{ScheduledRun, StoredReport};
use crate::store::{Made, Note, PlannedPart, Terms};
use crate::{Renderer, secrets};

/// For reading the rows, and then for each file.
const MINUTES: u32 = 60;
/// Of all the files that one turn makes.
const MOST_GIGABYTES: usize = 20;
/// How many can wait for the store, which keeps together all that do.
const FILES_WAITING: usize = 64;
/// A file of more bytes than this waits for those before it to be taken.
const LARGE: usize = 256 << 10;
/// How many different warnings of the exports a note has.
const MOST_WARNINGS: usize = 5;
const READ_AGAIN: &str =
    "The run was resumed, and made the rest of its files from rows that it read again.";
const VANISHED: &str = "The report no longer has this group.";

/// A part, and its number in the plan of the rows that have been read, if it is there.
type Task = (PlannedPart, Option<usize>);

/// Gives the note of a run that fails before it has planned any file.
pub(super) async fn make(
    turn: &Turn<'_>,
    item: &Item,
    stop: Stop,
    render: Renderer,
    kept: &watch::Sender<bool>,
) -> Outcome<Option<Note>> {
    let Turn { app, job, owner, .. } = *turn;
    let waiting = app.store.waiting_parts(job).await?;
    if job.is_planned && waiting.is_empty() {
        return Ok(None);
    }
    let mut terms = job.terms.clone();
    let (run, burst) = match read(turn, item, &mut terms, stop).await? {
        Ok(both) => both,
        Err(error) if job.is_planned => {
            app.store.keep_terms(job, &terms).await?;
            return app.store.fail_parts(job, &error).await.map(|()| None);
        }
        Err(error) => return Ok(Some(Note::of_error(error, terms.connections, owner))),
    };
    let tasks = match job.is_planned {
        true => take_up(turn, &burst, waiting, &mut terms).await?,
        false => plan(turn, &burst, &mut terms).await?,
    };
    app.store.record(owner, "schedule.run", &item.full_name(), &terms.schedule.name).await?;

    let (sender, mut made) = mpsc::channel(FILES_WAITING);
    let maker = Maker { run, burst, render, is_held: terms.is_held };
    let making = tokio::spawn(blocking(move || maker.make(tasks, &sender)));
    let goes_to_destination = terms.schedule.destination.is_some() && !terms.is_held;
    let mut batch = Vec::new();
    while made.recv_many(&mut batch, FILES_WAITING).await > 0 {
        app.store.keep_parts(job, std::mem::take(&mut batch), goes_to_destination).await?;
        kept.send_replace(true);
    }
    // Any parts that still wait were given up by the maker.
    let why = match making.await.map_err(Failure::fault)? {
        Ok(warnings) => {
            add_new(&mut terms.warnings, warnings);
            format!("The files of a run can take up to {MOST_GIGABYTES} GB.")
        }
        Err(failure) => failure.detail,
    };
    app.store.keep_terms(job, &terms).await?;
    app.store.fail_parts(job, &Error::Plain(why)).await.map(|()| None)
}

fn add_new(lines: &mut Vec<String>, new: impl IntoIterator<Item = String>) {
    for line in new {
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
}

/// Runs the report.
async fn read(
    turn: &Turn<'_>,
    item: &Item,
    terms: &mut Terms,
    stop: Stop,
) -> Outcome<Result<(ScheduledRun, Burst), Error>> {
    let Turn { app, job, owner, .. } = *turn;
    let stored = Arc::new(StoredReport::open(app, &item.id, terms.version, owner, true).await?);
    let approved =
        StoredReport::definition(app, &item.id, Some(terms.approved_version)).await?.report;
    terms.version = Some(stored.version);
    add_new(&mut terms.connections, stored.connections());
    app.store.note_universes(job, owner, &terms.connections).await?;
    let run = match ScheduledRun::new(app, owner, stored, terms.schedule.clone(), MINUTES).await? {
        Ok(run) => run.starting(terms.began, stop),
        Err(error) => return Ok(Err(error)),
    };
    let may_send = job.is_planned && !terms.is_held;
    let read = blocking(move || {
        let burst = run.obstacle(&approved).map_or_else(|| run.burst(), Err);
        Ok(burst.and_then(|burst| match burst.unaccepted.first() {
            Some(risk) if may_send && run.schedule().is_stopped_by_risks() => {
                Err(Error::plain(&risk.text))
            }
            _ => Ok((run, burst)),
        }))
    });
    Ok(read.await.unwrap_or_else(|failure| Err(Error::Plain(failure.detail))))
}

async fn plan(turn: &Turn<'_>, burst: &Burst, terms: &mut Terms) -> Outcome<Vec<Task>> {
    let schedule = &terms.schedule;
    terms.is_held = schedule.is_stopped_by_risks() && !burst.unaccepted.is_empty();
    terms.remarks = burst.unaccepted.iter().map(|risk| risk.text.clone()).collect();
    terms.remarks.extend(burst.plan.warnings.iter().filter(|_| !terms.is_held).cloned());
    if let Some(id) = &schedule.destination {
        terms.destination = turn.app.store.destination(turn.owner, id).await?.name;
    }
    let files = burst.plan.files.iter().zip(burst.keys());
    let parts: Vec<PlannedPart> = (0..)
        .zip(files)
        .map(|(number, (file, key))| PlannedPart {
            number,
            key,
            label: if schedule.bursts { file.label().to_owned() } else { String::new() },
            name: file.name.clone(),
        })
        .collect();
    let has_one_for_all = schedule.bursts && !terms.is_held && !parts.is_empty();
    let of_all = match has_one_for_all {
        true => letter(schedule, &schedule.mail_to, burst.wording_of_all(&schedule.name))?,
        false => None,
    };
    turn.app.store.plan_parts(turn.job, terms, &parts, of_all.as_ref()).await?;
    Ok(parts.into_iter().zip((0..).map(Some)).collect())
}

/// Finds the parts that wait among the groups that the report has now.
async fn take_up(
    turn: &Turn<'_>,
    burst: &Burst,
    waiting: Vec<PlannedPart>,
    terms: &mut Terms,
) -> Outcome<Vec<Task>> {
    let planned: HashSet<String> =
        turn.app.store.planned_keys(turn.job).await?.into_iter().collect();
    let numbers: HashMap<String, usize> = burst.keys().into_iter().zip(0..).collect();
    let new = numbers.keys().filter(|key| !planned.contains(*key)).count();
    let of_new = format!(
        "The report by then had {new} more {}, which this run leaves out.",
        if new == 1 { "group" } else { "groups" }
    );
    add_new(
        &mut terms.remarks,
        [READ_AGAIN.to_owned()].into_iter().chain((new > 0).then_some(of_new)),
    );
    turn.app.store.keep_terms(turn.job, terms).await?;
    let task = |part: PlannedPart| {
        let number = numbers.get(&part.key).copied();
        (part, number)
    };
    Ok(waiting.into_iter().map(task).collect())
}

/// `None` if it is to nobody.
fn letter(
    schedule: &Schedule,
    to: &[String],
    Wording { subject, text }: Wording,
) -> Outcome<Option<Letter>> {
    let is_not_to = |address: &&String| !to.iter().any(|other| other.eq_ignore_ascii_case(address));
    let letter = Letter {
        id: secrets::id()?,
        to: to.to_vec(),
        cc: schedule.mail_cc.clone(),
        reply_to: Some(schedule.reply_to.clone()).filter(|address| !address.trim().is_empty()),
        subject,
        text,
        recipients: to.to_vec(),
        copied: schedule
            .mail_cc
            .iter()
            .chain(&schedule.mail_bcc)
            .filter(is_not_to)
            .cloned()
            .collect(),
    };
    Ok((!to.is_empty()).then_some(letter))
}

struct Maker {
    run: ScheduledRun,
    burst: Burst,
    render: Renderer,
    is_held: bool,
}

impl Maker {
    /// Gives the exports' warnings. It ends early if the files grow too large, or are no longer taken.
    fn make(&self, tasks: Vec<Task>, store: &mpsc::Sender<Made>) -> Outcome<Vec<String>> {
        let mut warnings = Vec::new();
        let mut all_bytes = 0;
        for (part, number) in tasks {
            let made = self.one(part.number, number, &mut warnings)?;
            let bytes = made.bytes.as_ref().map_or(0, Vec::len);
            if bytes > LARGE {
                drop(Handle::current().block_on(store.reserve_many(FILES_WAITING)));
            }
            all_bytes += bytes;
            if all_bytes >> 30 >= MOST_GIGABYTES || store.blocking_send(made).is_err() {
                break;
            }
        }
        Ok(warnings)
    }

    fn one(&self, part: i64, number: Option<usize>, warnings: &mut Vec<String>) -> Outcome<Made> {
        let unsent = |bytes| Made { part, bytes, letter: None, obstacle: String::new() };
        let Some(number) = number else { return Ok(unsent(Err(Error::plain(VANISHED)))) };
        let bytes = self.run.file(&self.burst, number, self.render).map(|file| {
            add_new(warnings, file.warnings);
            warnings.truncate(MOST_WARNINGS);
            file.bytes
        });
        if self.is_held {
            return Ok(unsent(bytes));
        }
        let schedule = self.run.schedule();
        let planned = &self.burst.plan.files[number];
        let to = if schedule.bursts { &planned.addresses } else { &schedule.mail_to };
        let letter = letter(schedule, to, self.burst.wording(number))?;
        Ok(Made { part, bytes, letter, obstacle: planned.obstacle.clone() })
    }
}
