//! The queue of runs, which all the servers of a store share. A run is begun once, and never again.

use beryl_http_types::schedules::{RunState, Schedule};

use super::schedules::next_due;
use super::{Note, Store, Transaction, from_json, now, sql, word};
use crate::failure::{Cause, Outcome, refuse};
use crate::secrets;

/// A run whose server has been silent for this long is given up.
pub(crate) const LEASE_SECONDS: i64 = 120;
const ABANDONED: &str =
    "The server stopped during this run. It was not run again, since mail may have gone out.";

pub(crate) struct Job {
    /// The instance's.
    pub id: String,
    pub item_id: String,
    pub owner_id: Option<String>,
    pub schedule: Schedule,
    pub approved_version: i64,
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
        let has_work = sql("SELECT EXISTS (SELECT 1 FROM schedules WHERE next_due <= $1)
            OR EXISTS (SELECT 1 FROM instances WHERE state = 'waiting' OR state = 'running' AND lease < $1)");
        if !has_work.bind(now()).value::<bool>(&self.db).await? {
            return Ok(None);
        }
        let transaction = self.db.begin().await?;
        let abandon = sql(
            "UPDATE instances SET state = 'failed', note = $2 WHERE state = 'running' AND lease \
             < $1",
        );
        abandon.bind(now()).bind(ABANDONED).run(&transaction).await?;
        let due =
            sql("SELECT id, definition, next_due FROM schedules WHERE next_due <= $1").bind(now());
        for (id, definition, due) in due.all::<(String, String, i64)>(&transaction).await? {
            enqueue(&transaction, &id, due).await?;
            let update = sql("UPDATE schedules SET next_due = $2 WHERE id = $1").bind(id);
            update.bind(next_due(&from_json(&definition)?)).run(&transaction).await?;
        }
        let oldest = sql("SELECT instances.id, item_id, owner_id, definition, approved_version FROM instances
            JOIN schedules ON schedules.id = schedule_id WHERE state = 'waiting' ORDER BY due LIMIT 1");
        let mut job = None;
        if let Some((id, item_id, owner_id, definition, approved_version)) =
            oldest.first::<(String, _, _, String, _)>(&transaction).await?
        {
            let take =
                sql("UPDATE instances SET state = 'running', lease = $2 WHERE id = $1").bind(&id);
            take.bind(now() + LEASE_SECONDS).run(&transaction).await?;
            job = Some(Job {
                id,
                item_id,
                owner_id,
                schedule: from_json(&definition)?,
                approved_version,
            });
        }
        transaction.commit().await.map(|()| job)
    }

    /// False if the schedule has been deleted.
    pub async fn renew_lease(&self, id: &str) -> Outcome<bool> {
        let update = sql("UPDATE instances SET lease = $2 WHERE id = $1")
            .bind(id)
            .bind(now() + LEASE_SECONDS);
        Ok(update.run(&self.db).await? == 1)
    }

    pub async fn keep_files(&self, job: &Job, files: Vec<(&str, &[u8])>) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        for (number, (name, bytes)) in (0i64..).zip(files) {
            let insert = sql("INSERT INTO instance_files VALUES ($1, $2, $3, $4, $5)")
                .bind(&job.id)
                .bind(number);
            insert.bind(name).bind(bytes.len() as i64).bind(bytes).run(&transaction).await?;
        }
        transaction.commit().await
    }

    /// Also deletes the instances that are now too old to keep.
    pub async fn finish(&self, job: &Job, state: RunState, note: &Note) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let (text, confidential) = note.columns()?;
        let update =
            sql("UPDATE instances SET state = $2, note = $3, confidential = $4 WHERE id = $1 \
             RETURNING schedule_id, number");
        let update = update.bind(&job.id).bind(word(state)).bind(text).bind(confidential.as_ref());
        if let Some((schedule_id, number)) = update.first::<(String, i64)>(&transaction).await? {
            let prune =
                sql("DELETE FROM instances WHERE schedule_id = $1 AND number <= $2 AND state IN \
                 ('done', 'failed')");
            prune
                .bind(schedule_id)
                .bind(number - i64::from(job.schedule.keep))
                .run(&transaction)
                .await?;
        }
        transaction.commit().await
    }
}
