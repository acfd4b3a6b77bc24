//! The files that a run sets out to make, and those that it has made.

use beryl_delivery::Letter;
use beryl_http_types::schedules::DeliveryState;
use beryl_sharing::Error;

use super::deliveries::{self, ALL_FILES, Settled, Way};
use super::{Job, Store, Terms, Transaction, json, sql};
use crate::failure::Outcome;

/// How many rows one statement inserts.
const ROWS_AT_ONCE: usize = 200;

pub(crate) struct PlannedPart {
    pub number: i64,
    /// Finds its group in another run of the report.
    pub key: String,
    /// Its group's name. Blank if the run is no burst.
    pub label: String,
    pub name: String,
}

/// What came of one part.
pub(crate) struct Made {
    pub part: i64,
    pub bytes: Result<Vec<u8>, Error>,
    pub letter: Option<Letter>,
    /// Why it goes to fewer addresses than its records name. Mostly blank.
    pub obstacle: String,
}

/// PostgreSQL's text cannot hold a zero byte.
pub(super) fn storable(text: &str) -> String {
    text.replace('\0', " ")
}

/// Those that failed and, if each has its own addresses, those that no address was right for.
pub(super) async fn queue_again(
    transaction: &Transaction,
    id: &str,
    has_addresses: bool,
) -> Outcome<()> {
    let update = sql("UPDATE parts SET state = 'waiting', cause = '' WHERE instance_id = $1 AND (state = 'failed'
        OR $2 AND number IN (SELECT part FROM deliveries WHERE instance_id = $1 AND way = 'mail'
            GROUP BY part HAVING min(state) = 'refused' AND max(state) = 'refused'))");
    update.bind(id).bind(has_addresses).run(transaction).await.map(drop)
}

async fn set_terms(transaction: &Transaction, job: &Job, terms: &Terms) -> Outcome<()> {
    let update = sql("UPDATE instances SET terms = $2 WHERE id = $1");
    update.bind(&job.id).bind(json(terms)?).run(transaction).await.map(drop)
}

/// Of one part, or of all that wait.
async fn fail(
    transaction: &Transaction,
    job: &Job,
    part: Option<i64>,
    error: &Error,
) -> Outcome<()> {
    let update = sql("UPDATE parts SET state = 'failed', cause = $2, is_confidential = $3
        WHERE instance_id = $1 AND number BETWEEN $4 AND $5 AND state = 'waiting'");
    let update = update
        .bind(&job.id)
        .bind(storable(&error.to_string()))
        .bind(matches!(error, Error::Confidential(_)));
    update.bind(part.unwrap_or(0)).bind(part.unwrap_or(i64::MAX)).run(transaction).await.map(drop)
}

/// Gives whether the part had a file already, which this one replaces.
async fn keep_file(
    transaction: &Transaction,
    job: &Job,
    part: i64,
    bytes: Vec<u8>,
) -> Outcome<bool> {
    let query = sql("SELECT name, file, (SELECT COALESCE(max(number) + 1, 0) FROM instance_files WHERE instance_id = $1)
        FROM parts WHERE instance_id = $1 AND number = $2");
    let found =
        query.bind(&job.id).bind(part).first::<(String, Option<i64>, i64)>(transaction).await?;
    let (name, old, next) = found.ok_or(sqlx::Error::RowNotFound)?;
    let file = old.unwrap_or(next);
    let put = sql("INSERT INTO instance_files VALUES ($1, $2, $3, $4, $5)
        ON CONFLICT (instance_id, number) DO UPDATE SET size = $4, bytes = $5");
    put.bind(&job.id)
        .bind(file)
        .bind(name)
        .bind(bytes.len() as i64)
        .bind(bytes)
        .run(transaction)
        .await?;
    let update =
        sql("UPDATE parts SET state = 'made', file = $3 WHERE instance_id = $1 AND number = $2");
    update.bind(&job.id).bind(part).bind(file).run(transaction).await?;
    Ok(old.is_some())
}

impl Store {
    /// `of_all` is the message that has all the files.
    pub async fn plan_parts(
        &self,
        job: &Job,
        terms: &Terms,
        parts: &[PlannedPart],
        of_all: Option<&Letter>,
    ) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        set_terms(&transaction, job, terms).await?;
        for parts in parts.chunks(ROWS_AT_ONCE) {
            let row = |index: usize| {
                let at = 2 + 4 * index;
                format!("($1, ${at}, ${}, ${}, ${})", at + 1, at + 2, at + 3)
            };
            let rows = (0..parts.len()).map(row).collect::<Vec<_>>().join(", ");
            let mut insert = sql(format!(
                "INSERT INTO parts (instance_id, number, group_key, label, name) VALUES {rows}"
            ))
            .bind(&job.id);
            for part in parts {
                insert = insert
                    .bind(part.number)
                    .bind(&part.key)
                    .bind(storable(&part.label))
                    .bind(&part.name);
            }
            insert.run(&transaction).await?;
        }
        if of_all.is_some() {
            deliveries::add(&transaction, job, ALL_FILES, Way::Mail, of_all, &Settled::WAITING)
                .await?;
        }
        transaction.commit().await
    }

    pub async fn keep_terms(&self, job: &Job, terms: &Terms) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        set_terms(&transaction, job, terms).await?;
        transaction.commit().await
    }

    /// `None` if no files have been planned.
    pub async fn terms(&self, id: &str) -> Outcome<Option<Terms>> {
        let query = sql("SELECT terms FROM instances WHERE id = $1 AND terms IS NOT NULL").bind(id);
        query.column::<String>(&self.db).await?.pop().as_deref().map(super::from_json).transpose()
    }

    /// Those that are still to be made, in order.
    pub async fn waiting_parts(&self, job: &Job) -> Outcome<Vec<PlannedPart>> {
        let query = sql(
            "SELECT number, group_key, label, name FROM parts WHERE instance_id = $1 AND state = 'waiting' ORDER BY number",
        );
        let part = |(number, key, label, name)| PlannedPart { number, key, label, name };
        Ok(query.bind(&job.id).all(&self.db).await?.into_iter().map(part).collect())
    }

    pub async fn planned_keys(&self, job: &Job) -> Outcome<Vec<String>> {
        sql("SELECT group_key FROM parts WHERE instance_id = $1")
            .bind(&job.id)
            .column(&self.db)
            .await
    }

    /// Keeps files, and queues their deliveries. So no file is ever kept without them.
    pub async fn keep_parts(
        &self,
        job: &Job,
        all: Vec<Made>,
        goes_to_destination: bool,
    ) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        for Made { part, bytes, letter, obstacle } in all {
            let is_again = match bytes {
                Ok(bytes) => keep_file(&transaction, job, part, bytes).await?,
                Err(error) => {
                    fail(&transaction, job, Some(part), &error).await?;
                    continue;
                }
            };
            if is_again {
                let delete = sql(
                    "DELETE FROM deliveries WHERE instance_id = $1 AND part = $2 AND way = 'mail'",
                );
                delete.bind(&job.id).bind(part).run(&transaction).await?;
            } else if goes_to_destination {
                deliveries::add(&transaction, job, part, Way::Destination, None, &Settled::WAITING)
                    .await?;
            }
            if letter.is_some() {
                deliveries::add(
                    &transaction,
                    job,
                    part,
                    Way::Mail,
                    letter.as_ref(),
                    &Settled::WAITING,
                )
                .await?;
            }
            if !obstacle.is_empty() {
                let refused =
                    Settled { state: DeliveryState::Refused, cause: obstacle, ..Settled::WAITING };
                deliveries::add(&transaction, job, part, Way::Mail, None, &refused).await?;
            }
        }
        transaction.commit().await
    }

    /// Of all that wait.
    pub async fn fail_parts(&self, job: &Job, error: &Error) -> Outcome<()> {
        let transaction = job.hold(self).await?;
        fail(&transaction, job, None, error).await?;
        transaction.commit().await
    }

    /// The names and the bytes of a part's file, or of all the files.
    pub async fn part_files(&self, job: &Job, part: i64) -> Outcome<Vec<(String, Vec<u8>)>> {
        let query = sql("SELECT parts.name, bytes FROM parts JOIN instance_files AS files
            ON files.instance_id = parts.instance_id AND files.number = file
            WHERE parts.instance_id = $1 AND parts.number BETWEEN $2 AND $3 ORDER BY parts.number");
        let last = if part == ALL_FILES { i64::MAX } else { part };
        query.bind(&job.id).bind(part).bind(last).all(&self.db).await
    }
}
