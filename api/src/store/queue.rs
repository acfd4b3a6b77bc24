//! The queue of runs, which all the servers of a store share. One worker has a run at a time, and
//! another goes on with it if that one dies.

use beryl_http_types::schedules::{Resumption, RunState, Schedule};
use serde::{Deserialize, Serialize};

use super::schedules::next_due;
use super::{
    Note, Progress, Store, Transaction, deliveries, from_json, json, now, parts, sql, word,
};
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::secrets;

/// A run whose server has been silent for this long is taken from it.
pub(crate) const LEASE_SECONDS: i64 = 120;
const IS_READY: &str = "(state = 'waiting' OR state = 'running' AND lease <= $1)";

pub(crate) struct Job {
    /// The instance's.
    pub id: String,
    /// Stands for this turn at the run. Once the run is another's, nothing more is made or sent.
    holder: String,
    pub item_id: String,
    /// How often a server has died with it.
    pub stops: i64,
    /// Whether an earlier turn has planned its files.
    pub is_planned: bool,
    pub terms: Terms,
}

/// What a run keeps to, however often it is resumed and whatever becomes of its schedule.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Terms {
    pub schedule: Schedule,
    pub owner_id: Option<String>,
    pub approved_version: i64,
    /// The report's. `None` is the newest.
    pub version: Option<i64>,
    /// The time that its files print, in seconds since 1970.
    pub began: i64,
    /// Those that it has read.
    pub connections: Vec<String>,
    /// The name that its destination had.
    pub destination: String,
    /// It has risks that nobody has accepted, so its files are only kept.
    pub is_held: bool,
    /// Lines for its note.
    pub remarks: Vec<String>,
    /// More lines, which may quote records.
    pub warnings: Vec<String>,
}

impl Job {
    /// Fails if the run has been stopped, deleted or taken by another worker.
    pub(super) async fn hold(&self, store: &Store) -> Outcome<Transaction> {
        let transaction = store.db.begin().await?;
        let query = sql("SELECT EXISTS (SELECT 1 FROM instances WHERE id = $1 AND holder = $2)");
        match query.bind(&self.id).bind(&self.holder).value(&transaction).await? {
            true => Ok(transaction),
            false => refuse(Cause::Gone, "The run was stopped."),
        }
    }
}

async fn enqueue_due(transaction: &Transaction) -> Outcome<()> {
    let due =
        sql("SELECT id, definition, next_due FROM schedules WHERE next_due <= $1").bind(now());
    for (id, definition, due) in due.all::<(String, String, i64)>(transaction).await? {
        enqueue(transaction, &id, due).await?;
        let update = sql("UPDATE schedules SET next_due = $2 WHERE id = $1").bind(id);
        update.bind(next_due(&from_json(&definition)?)).run(transaction).await?;
    }
    Ok(())
}

async fn take_oldest(transaction: &Transaction) -> Outcome<Option<Job>> {
    type Columns = (String, String, Option<String>, String, i64, Option<String>);
    let oldest = sql(format!(
        "SELECT instances.id, item_id, owner_id, definition, approved_version, terms FROM instances
        JOIN schedules ON schedules.id = schedule_id WHERE {IS_READY} ORDER BY due LIMIT 1"
    ));
    let Some((id, item_id, owner_id, definition, approved_version, terms)) =
        oldest.bind(now()).first::<Columns>(transaction).await?
    else {
        return Ok(None);
    };
    let holder = secrets::id()?;
    let take = sql("UPDATE instances SET state = 'running', lease = $2, holder = $3,
        stops = stops + CASE WHEN holder IS NULL THEN 0 ELSE 1 END WHERE id = $1 RETURNING stops");
    let stops = take.bind(&id).bind(now() + LEASE_SECONDS).bind(&holder).value(transaction).await?;
    deliveries::interrupt(transaction, &id).await?;
    let is_planned = terms.is_some();
    let terms = match terms {
        Some(terms) => from_json(&terms)?,
        None => Terms {
            schedule: from_json(&definition)?,
            owner_id,
            approved_version,
            began: now(),
            ..Terms::default()
        },
    };
    Ok(Some(Job { id, holder, item_id, stops, is_planned, terms }))
}

/// `None` if the schedule has a run waiting already.
async fn enqueue(
    transaction: &Transaction,
    schedule_id: &str,
    due: i64,
) -> Outcome<Option<String>> {
    let insert = sql("INSERT INTO instances (id, schedule_id, number, due, state)
        SELECT $1, $2, (SELECT COALESCE(max(number), 0) + 1 FROM instances WHERE schedule_id = $2), $3, 'waiting'
        WHERE NOT EXISTS (SELECT 1 FROM instances WHERE schedule_id = $2 AND state = 'waiting')");
    let id = secrets::id()?;
    Ok((insert.bind(&id).bind(schedule_id).bind(due).run(transaction).await? == 1).then_some(id))
}

impl Store {
    /// Gives the instance's id.
    pub async fn run_now(&self, schedule_id: &str) -> Outcome<String> {
        let transaction = self.db.begin().await?;
        let Some(id) = enqueue(&transaction, schedule_id, now()).await? else {
            return refuse(Cause::Conflict, "A run of this schedule is waiting already.");
        };
        transaction.commit().await.map(|()| id)
    }

    /// Queues what has come due, and takes the run that has waited longest. Times that were missed
    /// give one run.
    pub async fn claim(&self) -> Outcome<Option<Job>> {
        let has_work = sql(format!(
            "SELECT EXISTS (SELECT 1 FROM schedules WHERE next_due <= $1)
            OR EXISTS (SELECT 1 FROM instances WHERE {IS_READY})"
        ));
        if !has_work.bind(now()).value::<bool>(&self.db).await? {
            return Ok(None);
        }
        let transaction = self.db.begin().await?;
        enqueue_due(&transaction).await?;
        let job = take_oldest(&transaction).await?;
        transaction.commit().await.map(|()| job)
    }

    /// False if the run is no longer this job's.
    pub async fn renew_lease(&self, job: &Job) -> Outcome<bool> {
        let update = sql("UPDATE instances SET lease = $3 WHERE id = $1 AND holder = $2");
        let update = update.bind(&job.id).bind(&job.holder).bind(now() + LEASE_SECONDS);
        Ok(update.run(&self.db).await? == 1)
    }

    /// Frees the worker until a time. The run still counts as running.
    pub async fn rest(&self, job: &Job, until: i64, note: &str) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        let update = sql("UPDATE instances SET holder = NULL, lease = $2, note = $3 WHERE id = $1");
        update.bind(&job.id).bind(until).bind(note).run(&transaction).await?;
        transaction.commit().await
    }

    /// Also deletes the instances that are now too old to keep.
    pub async fn finish(&self, job: &Job, state: RunState, note: &Note) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        deliveries::interrupt(&transaction, &job.id).await?;
        let progress = Progress::count((&transaction).into(), &job.id).await?;
        let (text, confidential) = note.columns()?;
        let update =
            sql("UPDATE instances SET state = $2, note = $3, confidential = $4, progress = $5,
            is_news = $6, holder = NULL WHERE id = $1 RETURNING schedule_id, number");
        let update = update.bind(&job.id).bind(word(state)).bind(text).bind(confidential.as_ref());
        let update = update.bind(json(&progress)?).bind(state == RunState::Failed);
        for (schedule_id, number) in update.all::<(String, i64)>(&transaction).await? {
            let prune = sql("DELETE FROM instances WHERE schedule_id = $1 AND number <= $2
                AND state IN ('done', 'failed')");
            let last = number - i64::from(job.terms.schedule.keep);
            prune.bind(schedule_id).bind(last).run(&transaction).await?;
        }
        transaction.commit().await
    }

    /// Nothing more is made or sent, but for what is on its way.
    pub async fn stop_run(&self, id: &str, by: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let update = sql(
            "UPDATE instances SET state = 'failed', holder = NULL, note = $2, confidential = NULL
            WHERE id = $1 AND state IN ('waiting', 'running')",
        );
        match update.bind(id).bind(format!("{by} stopped this run.")).run(&transaction).await? {
            0 => refuse(Cause::Conflict, "The run has ended already."),
            _ => transaction.commit().await,
        }
    }

    /// Queues what a failed run has not made or not delivered.
    pub async fn resume_run(&self, id: &str, resumption: &Resumption) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let query = sql(
            "SELECT terms, definition FROM instances JOIN schedules ON schedules.id = schedule_id
            WHERE instances.id = $1 AND state = 'failed'",
        );
        let Some((terms, definition)) =
            query.bind(id).first::<(Option<String>, String)>(&transaction).await?
        else {
            return refuse(
                Cause::Conflict,
                "Only a run that has failed or was stopped can be resumed.",
            );
        };
        let terms: Option<Terms> = terms.as_deref().map(from_json).transpose()?;
        let nothing = || {
            Failure::new(
                Cause::Conflict,
                "This run has nothing to go on with. Run the schedule anew.",
            )
        };
        let mut terms = terms.filter(|terms| !terms.is_held).ok_or_else(nothing)?;
        // The report may have been mended since.
        terms.version = None;
        terms.schedule.accepted_risks = from_json::<Schedule>(&definition)?.accepted_risks;

        parts::queue_again(&transaction, id, terms.schedule.mail_field.is_some()).await?;
        deliveries::queue_again(&transaction, id, resumption).await?;
        let update = sql("UPDATE instances SET state = 'running', lease = 0, stops = 0, note = '', confidential = NULL,
            progress = NULL, is_news = FALSE, terms = $2 WHERE id = $1");
        update.bind(id).bind(json(&terms)?).run(&transaction).await?;
        transaction.commit().await
    }
}
