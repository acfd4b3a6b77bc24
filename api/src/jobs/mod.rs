//! Takes runs from the queue. A run's files are made, kept and delivered side by side, and the store
//! knows at each moment how far each has come.

mod depositing;
mod making;
mod posting;
mod telling;
mod turn;

use std::sync::Arc;
use std::time::Duration;

use beryl_database::Stop;
use beryl_http_types::schedules::RunState;
pub(crate) use telling::run_file;
use tokio::sync::watch;
use turn::Turn;

use crate::failure::{Failure, Outcome};
use crate::sharing::acting_owner;
use crate::store::{Job, LEASE_SECONDS, Note};
use crate::{Renderer, Shared};

/// How soon a run that comes due, or that another server queues, is noticed.
const IDLE: Duration = Duration::from_secs(1);
/// A run may be what kills its server, so it is not taken up for ever.
const MOST_STOPS: i64 = 3;

/// How a worker's turn at a run ends.
enum Ending {
    Finished(RunState, Note),
    /// Some deliveries are to be tried again, at a time in seconds since 1970.
    Resting {
        until: i64,
        note: String,
    },
}

/// One run at a time, for as long as the server lives.
pub(crate) async fn work(app: Arc<Shared>, render: Renderer) {
    loop {
        match app.store.claim().await {
            Ok(Some(job)) => attend(&app, Arc::new(job), render).await,
            // A store that is away may come back.
            Ok(None) | Err(_) => drop(tokio::time::timeout(IDLE, app.queued.notified()).await),
        }
    }
}

async fn attend(app: &Arc<Shared>, job: Arc<Job>, render: Renderer) {
    let stop = Stop::default();
    let mut canceller = Some(stop.canceller());
    let mut running = tokio::spawn(take_turn(app.clone(), job.clone(), stop, render));
    let renewal = Duration::from_secs(LEASE_SECONDS as u64 / 8);
    while tokio::time::timeout(renewal, &mut running).await.is_err() {
        if matches!(app.store.renew_lease(&job).await, Ok(false)) {
            drop(canceller.take());
        }
    }
}

/// If the store fails, or this panics, the lease runs out and a worker goes on from there.
async fn take_turn(app: Arc<Shared>, job: Arc<Job>, stop: Stop, render: Renderer) -> Outcome<()> {
    let ending = match run(&app, &job, stop, render).await {
        Err(failure) if !failure.is_refusal() && job.stops + 1 < MOST_STOPS => return Err(failure),
        Err(failure) => Ending::Finished(RunState::Failed, Note::plain(failure.detail)),
        Ok(ending) => ending,
    };
    match ending {
        Ending::Resting { until, note } => app.store.rest(&job, until, &note).await,
        Ending::Finished(state, mut note) => {
            if state == RunState::Failed && app.store.renew_lease(&job).await? {
                telling::mail_failure(&app, &job, &mut note).await;
            }
            app.store.finish(&job, state, &note).await
        }
    }
}

async fn run(app: &Arc<Shared>, job: &Arc<Job>, stop: Stop, render: Renderer) -> Outcome<Ending> {
    if job.stops >= MOST_STOPS {
        let why =
            format!("The server stopped {MOST_STOPS} times during this run, so it was given up.");
        return Err(Failure::invalid(why));
    }
    let (owner, item) = acting_owner(app, job.terms.owner_id.as_deref(), &job.item_id)
        .await?
        .map_err(|why| Failure::invalid(format!("{why} Save the schedule to make it yours.")))?;
    let (made, is_making) = watch::channel(true);
    let turn = Turn { app, job, owner: &owner, is_making };
    let making = async {
        let outcome = making::make(&turn, &item, stop, render, &made).await;
        made.send_replace(false);
        outcome
    };
    let (failure, posted, deposited) =
        tokio::join!(making, posting::post(&turn), depositing::deposit(&turn));
    if let Some(note) = failure? {
        return Ok(Ending::Finished(RunState::Failed, note));
    }
    posted.and(deposited)?;
    match app.store.next_try(job).await? {
        Some((until, cause)) => {
            let note =
                format!("Some deliveries will be tried again. {cause}").trim_end().to_owned();
            Ok(Ending::Resting { until, note })
        }
        None => telling::verdict(&turn).await,
    }
}
