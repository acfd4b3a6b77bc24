//! What the runs of schedules have left, and how far each has come.

use beryl_delivery::Letter;
use beryl_folders::Item;
use beryl_http_types::schedules::{DeliveryState, FailedRun, Instance, Tally};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{ALL_FILES, Note, On, Store, from_json, from_word, sql};
use crate::caller::Caller;
use crate::failure::{Cause, Outcome, refuse};

const NO_INSTANCE: &str = "There is no such run. Only the newest instances are kept.";
/// How many failed runs someone is told of at once.
const MOST_NEWS: i64 = 20;
/// The parts, as `parts.number`, that were not made, or have a delivery that needs telling.
const IS_TROUBLED: &str = "(parts.state = 'failed' OR parts.number IN (SELECT part FROM deliveries
    WHERE instance_id = $1 AND (cause <> '' OR is_repeat)))";

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub made: u32,
    pub planned: u32,
    pub deliveries: Tally,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct FileFilter {
    /// Only those that have this in their names.
    pub search: String,
    /// Only those with which something has gone wrong.
    pub troubled: bool,
    /// How many to pass over.
    pub skip: u32,
}

/// A part of a run, with all that is known of it. Not all of that is for everyone.
#[derive(Default)]
pub(crate) struct PartRecord {
    pub number: i64,
    pub label: String,
    pub name: String,
    pub file: Option<i64>,
    pub size: i64,
    pub cause: String,
    pub is_confidential: bool,
    pub deliveries: Vec<DeliveryRecord>,
}

pub(crate) struct DeliveryRecord {
    pub is_mail: bool,
    pub letter: Option<Letter>,
    pub state: DeliveryState,
    /// An earlier try may have arrived too.
    pub is_repeat: bool,
    pub cause: String,
    pub is_confidential: bool,
}

impl Progress {
    pub(super) async fn count(on: On<'_>, id: &str) -> Outcome<Progress> {
        let mut progress = Progress::default();
        let of_parts =
            sql("SELECT count(file), count(*) FROM parts WHERE instance_id = $1").bind(id);
        if let Some((made, planned)) = of_parts.first::<(i64, i64)>(on).await? {
            progress.made = made as u32;
            progress.planned = planned as u32;
        }
        let states = sql(
            "SELECT state, count(*) FROM deliveries WHERE instance_id = $1 GROUP BY way, state",
        );
        for (state, count) in states.bind(id).all::<(String, i64)>(on).await? {
            let tally = &mut progress.deliveries;
            *match from_word(state)? {
                DeliveryState::Waiting | DeliveryState::Sending => &mut tally.waiting,
                DeliveryState::Done => &mut tally.done,
                DeliveryState::Failed | DeliveryState::Refused => &mut tally.failed,
                DeliveryState::Uncertain => &mut tally.uncertain,
            } += count as u32;
        }
        Ok(progress)
    }
}

async fn deliveries_of(on: On<'_>, id: &str, part: i64) -> Outcome<Vec<DeliveryRecord>> {
    let query =
        sql("SELECT way = 'mail', letter, state, is_repeat, cause, is_confidential FROM deliveries
        WHERE instance_id = $1 AND part = $2 ORDER BY way DESC, state, cause");
    let record = |(is_mail, letter, state, is_repeat, cause, is_confidential): (
        _,
        Option<String>,
        _,
        _,
        _,
        _,
    )| {
        let letter = letter.as_deref().map(from_json).transpose()?;
        Ok(DeliveryRecord {
            is_mail,
            letter,
            state: from_word(state)?,
            is_repeat,
            cause,
            is_confidential,
        })
    };
    query.bind(id).bind(part).all(on).await?.into_iter().map(record).collect()
}

impl Store {
    /// Newest first, each with its first files. Its note is apart, since not all of that is for
    /// everyone.
    pub async fn instances(&self, schedule_id: &str, files: i64) -> Outcome<Vec<(Instance, Note)>> {
        type Columns = (String, i64, String, String, Option<String>, Option<String>);
        let snapshot = self.db.snapshot().await?;
        let query = sql("SELECT id, due, state, note, confidential, progress FROM instances WHERE schedule_id = $1
            ORDER BY number DESC");
        let mut all = Vec::new();
        for (id, due, state, note, confidential, progress) in
            query.bind(schedule_id).all::<Columns>(&snapshot).await?
        {
            let Progress { made, planned, deliveries } = match progress {
                Some(counted) => from_json(&counted)?,
                None => Progress::count((&snapshot).into(), &id).await?,
            };
            let first = sql(
                "SELECT name, size FROM instance_files WHERE instance_id = $1 AND number < $2 ORDER BY number",
            );
            let files = first.bind(&id).bind(files).all(&snapshot).await?;
            let state = from_word(state)?;
            let instance =
                Instance { id, due, state, note: String::new(), files, made, planned, deliveries };
            all.push((instance, Note::from_columns(note, confidential)?));
        }
        Ok(all)
    }

    pub async fn progress(&self, id: &str) -> Outcome<Progress> {
        Progress::count((&self.db).into(), id).await
    }

    /// Refuses an instance that is not of the item.
    pub async fn check_instance(&self, item: &Item, id: &str) -> Outcome<()> {
        let query = sql(
            "SELECT EXISTS (SELECT 1 FROM instances JOIN schedules ON schedules.id = schedule_id
            WHERE item_id = $1 AND instances.id = $2)",
        );
        match query.bind(&item.id).bind(id).value(&self.db).await? {
            true => Ok(()),
            false => refuse(Cause::NotFound, NO_INSTANCE),
        }
    }

    /// For mail or for the destination: how many parts have reached someone, and how many were to.
    pub async fn reached(&self, id: &str, is_mail: bool) -> Outcome<(i64, i64)> {
        let query = sql(
            "SELECT count(DISTINCT CASE WHEN state = 'done' THEN part END), count(DISTINCT part)
            FROM deliveries WHERE instance_id = $1 AND (way = 'mail') = $2",
        );
        Ok(query.bind(id).bind(is_mail).first(&self.db).await?.unwrap_or_default())
    }

    /// In order. The message that has all the files comes first, as a part with no name.
    pub async fn part_records(
        &self,
        id: &str,
        filter: &FileFilter,
        most: i64,
    ) -> Outcome<Vec<PartRecord>> {
        let snapshot = self.db.snapshot().await?;
        let on = On::from(&snapshot);
        let query = sql(format!(
            "SELECT parts.number, label, parts.name, file, COALESCE(size, 0), cause, is_confidential FROM parts
            LEFT JOIN instance_files AS files ON files.instance_id = parts.instance_id AND files.number = file
            WHERE parts.instance_id = $1 AND {} AND ($2 = '' OR replace(lower(parts.name), lower($2), '') <> lower(parts.name))
            ORDER BY parts.number LIMIT $3 OFFSET $4",
            if filter.troubled { IS_TROUBLED } else { "TRUE" }
        ));
        let query =
            query.bind(id).bind(filter.search.trim()).bind(most).bind(i64::from(filter.skip));

        let mut records = Vec::new();
        let mut of_all = deliveries_of(on, id, ALL_FILES).await?;
        of_all.retain(|it| !filter.troubled || it.is_repeat || !it.cause.is_empty());
        if filter.skip == 0 && filter.search.trim().is_empty() && !of_all.is_empty() {
            records.push(PartRecord {
                number: ALL_FILES,
                deliveries: of_all,
                ..PartRecord::default()
            });
        }
        for (number, label, name, file, size, cause, is_confidential) in query.all(on).await? {
            let deliveries = deliveries_of(on, id, number).await?;
            records.push(PartRecord {
                number,
                label,
                name,
                file,
                size,
                cause,
                is_confidential,
                deliveries,
            });
        }
        Ok(records)
    }

    /// The failed runs of the caller's schedules that they have not dismissed, newest first.
    pub async fn failed_runs(&self, caller: &Caller) -> Outcome<Vec<FailedRun>> {
        const LINES: usize = 3;
        let query = sql("SELECT item_id, items.name, definition, due, note FROM instances
            JOIN schedules ON schedules.id = schedule_id JOIN items ON items.id = item_id
            WHERE state = 'failed' AND is_news AND schedules.owner_id = $1 ORDER BY due DESC LIMIT $2");
        let run = |(item, report, definition, due, note): (_, _, String, _, String)| {
            let schedule = from_json::<beryl_http_types::schedules::Schedule>(&definition)?.name;
            let note = note.lines().take(LINES).collect::<Vec<_>>().join("\n");
            Ok(FailedRun { item, report, schedule, due, note })
        };
        query.bind(&caller.id).bind(MOST_NEWS).all(&self.db).await?.into_iter().map(run).collect()
    }

    pub async fn dismiss_failed_runs(&self, caller: &Caller) -> Outcome<()> {
        let update = sql("UPDATE instances SET is_news = FALSE
            WHERE is_news AND schedule_id IN (SELECT id FROM schedules WHERE owner_id = $1)");
        update.bind(&caller.id).run(&self.db).await.map(drop)
    }

    /// Its name and its bytes.
    pub async fn instance_file(
        &self,
        item: &Item,
        instance_id: &str,
        number: i64,
    ) -> Outcome<(String, Vec<u8>)> {
        let query = sql(
            "SELECT name, bytes FROM instance_files JOIN instances ON instances.id = instance_id
            JOIN schedules ON schedules.id = schedule_id \
            WHERE item_id = $1 AND instance_id = $2 AND instance_files.number = $3",
        );
        let found = query.bind(&item.id).bind(instance_id).bind(number).first(&self.db).await?;
        found.map_or_else(
            || {
                refuse(
                    Cause::NotFound,
                    "There is no such file. Only the newest instances are kept.",
                )
            },
            Ok,
        )
    }
}
