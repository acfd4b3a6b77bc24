//! The state of each message of a run, and of each file on its way to a destination.
//!
//! A delivery is marked as being sent before it leaves. So when a server dies, it is known which
//! ones may have gone.

use beryl_delivery::{Fault, Letter, Outlook};
use beryl_http_types::schedules::{DeliveryState, Resumption};
use serde::Serialize;

use super::parts::storable;
use super::{Job, On, Store, Transaction, from_json, json, now, sql, word};
use crate::failure::Outcome;
use crate::secrets;

/// The part of the message that has every file of a burst.
pub(crate) const ALL_FILES: i64 = -1;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Way {
    Mail,
    Destination,
}

/// A delivery whose turn has come.
pub(crate) struct Parcel {
    id: String,
    pub part: i64,
    pub tries: i64,
    /// Of its files together.
    pub size: i64,
    pub letter: Option<Letter>,
}

/// What a try has come to.
pub(crate) struct Settled {
    pub state: DeliveryState,
    pub tries: i64,
    /// When it is next tried.
    pub due: i64,
    pub cause: String,
    /// The cause may quote an address that came from the records.
    pub is_confidential: bool,
}

impl Settled {
    pub const WAITING: Settled = Settled {
        state: DeliveryState::Waiting,
        tries: 0,
        due: 0,
        cause: String::new(),
        is_confidential: false,
    };
    pub const DONE: Settled = Settled {
        state: DeliveryState::Done,
        tries: 0,
        due: 0,
        cause: String::new(),
        is_confidential: false,
    };
}

pub(super) async fn add(
    transaction: &Transaction,
    job: &Job,
    part: i64,
    way: Way,
    letter: Option<&Letter>,
    settled: &Settled,
) -> Outcome<()> {
    let insert =
        sql("INSERT INTO deliveries VALUES ($1, $2, $3, $4, $5, $6, $7, FALSE, $8, $9, $10)");
    let insert = insert.bind(&job.id).bind(part).bind(secrets::id()?).bind(word(way));
    let insert = insert.bind(word(settled.state)).bind(settled.tries).bind(settled.due);
    let insert = insert.bind(storable(&settled.cause)).bind(settled.is_confidential);
    insert.bind(letter.map(json).transpose()?).run(transaction).await.map(drop)
}

/// For those that were being sent when their worker lost the run. A file only replaces itself, so it
/// is written again.
pub(super) async fn interrupt(transaction: &Transaction, id: &str) -> Outcome<()> {
    let of_mail = sql("UPDATE deliveries SET state = 'uncertain', is_confidential = FALSE,
        cause = 'The run stopped as it was being sent.' WHERE instance_id = $1 AND way = 'mail' AND state = 'sending'");
    of_mail.bind(id).run(transaction).await?;
    let of_files = sql("UPDATE deliveries SET state = 'waiting', is_repeat = TRUE
        WHERE instance_id = $1 AND way = 'destination' AND state = 'sending'");
    of_files.bind(id).run(transaction).await.map(drop)
}

/// Leaves those of the parts that are to be made again.
pub(super) async fn queue_again(
    transaction: &Transaction,
    id: &str,
    resumption: &Resumption,
) -> Outcome<()> {
    let update = sql("UPDATE deliveries SET is_repeat = is_repeat OR state = 'uncertain', state = 'waiting', tries = 0, due = 0
        WHERE instance_id = $1 AND (state IN ('waiting', 'failed') OR state = 'uncertain' AND $2
            OR state = 'refused' AND letter IS NOT NULL
                AND part NOT IN (SELECT number FROM parts WHERE instance_id = $1 AND state = 'waiting'))");
    update.bind(id).bind(resumption.repeats_uncertain).run(transaction).await.map(drop)
}

/// After a restore. A run that was under way in the backup may have gone on, so it cannot be resumed.
pub(super) async fn doubt_all(on: On<'_>) -> Outcome<()> {
    on.script(
        "UPDATE deliveries SET state = 'uncertain', cause = 'It may have gone after the backup was made.'
            WHERE state IN ('waiting', 'sending');
        UPDATE instances SET state = 'failed', holder = NULL, terms = NULL, confidential = NULL, progress = NULL,
            note = 'This run was under way when the backup was made. It was not resumed, since more may have gone out.'
            WHERE state = 'running'",
    )
    .await
}

impl Store {
    /// The first few whose turn has come. The message with all the files is among them if `has_all`.
    pub async fn parcels(
        &self,
        job: &Job,
        way: Way,
        most: i64,
        has_all: bool,
    ) -> Outcome<Vec<Parcel>> {
        let query = sql("SELECT id, part, tries, letter, (
                SELECT CAST(COALESCE(sum(size), 0) AS BIGINT) FROM parts JOIN instance_files AS files
                ON files.instance_id = parts.instance_id AND files.number = file WHERE parts.instance_id = $1
                AND parts.number BETWEEN part AND CASE WHEN part < 0 THEN $6 ELSE part END
            ) FROM deliveries WHERE instance_id = $1 AND way = $2 AND state = 'waiting' AND due <= $3
            AND (part >= 0 OR $4) ORDER BY due, part LIMIT $5");
        let query =
            query.bind(&job.id).bind(word(way)).bind(now()).bind(has_all).bind(most).bind(i64::MAX);
        let parcel = |(id, part, tries, letter, size): (_, _, _, Option<String>, _)| {
            Ok(Parcel {
                id,
                part,
                tries,
                size,
                letter: letter.as_deref().map(from_json).transpose()?,
            })
        };
        query.all(&self.db).await?.into_iter().map(parcel).collect()
    }

    /// Nothing may leave unless this succeeds.
    pub async fn begin_sending(&self, job: &Job, parcels: &[Parcel]) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        for parcel in parcels {
            let update = sql(
                "UPDATE deliveries SET state = 'sending' WHERE instance_id = $1 AND part = $2 AND id = $3",
            );
            update.bind(&job.id).bind(parcel.part).bind(&parcel.id).run(&transaction).await?;
        }
        transaction.commit().await
    }

    /// Records what happened, even if the run has been stopped meanwhile. `rest` are further messages
    /// of a part, for the addresses that were left out of one.
    pub async fn settle(
        &self,
        job: &Job,
        tried: &[(Parcel, Settled)],
        rest: &[(i64, Letter, Settled)],
    ) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        for (parcel, settled) in tried {
            let update = sql("UPDATE deliveries SET state = $4, tries = $5, due = $6, cause = $7, is_confidential = $8,
                letter = $9 WHERE instance_id = $1 AND part = $2 AND id = $3 AND state <> 'done'");
            let update = update.bind(&job.id).bind(parcel.part).bind(&parcel.id);
            let update = update.bind(word(settled.state)).bind(settled.tries).bind(settled.due);
            let update = update.bind(storable(&settled.cause)).bind(settled.is_confidential);
            update.bind(parcel.letter.as_ref().map(json).transpose()?).run(&transaction).await?;
        }
        for (part, letter, settled) in rest {
            add(&transaction, job, *part, Way::Mail, Some(letter), settled).await?;
        }
        transaction.commit().await
    }

    /// For a fault that holds up all of a way's deliveries. `waits` are the seconds before each further
    /// try, which begin again if the way `has_worked` since the last.
    pub async fn put_off(
        &self,
        job: &Job,
        way: Way,
        fault: &Fault,
        waits: &[u32],
        has_worked: bool,
    ) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        let at = now();
        let update = |change: &str, condition: &str| {
            let text = format!(
                "UPDATE deliveries SET cause = $4, is_confidential = FALSE, {change}
                WHERE instance_id = $1 AND way = $2 AND state = 'waiting' AND due <= $3 AND {condition}"
            );
            sql(text).bind(&job.id).bind(word(way)).bind(at).bind(storable(&fault.text))
        };
        if has_worked {
            update("tries = 0", "TRUE").run(&transaction).await?;
        }
        for (tries, wait) in (0i64..).zip(waits).filter(|_| fault.outlook != Outlook::Lasting) {
            let later = update("tries = tries + 1, due = $6", "tries = $5");
            later.bind(tries).bind(at + i64::from(*wait)).run(&transaction).await?;
        }
        update("state = 'failed'", "TRUE").run(&transaction).await?;
        transaction.commit().await
    }

    /// When the first that waits is next tried, and why it waits if anyone may know that.
    pub async fn next_try(&self, job: &Job) -> Outcome<Option<(i64, String)>> {
        let query =
            sql("SELECT due, CASE WHEN is_confidential THEN '' ELSE cause END FROM deliveries
            WHERE instance_id = $1 AND state = 'waiting' ORDER BY due LIMIT 1");
        query.bind(&job.id).first(&self.db).await
    }
}
