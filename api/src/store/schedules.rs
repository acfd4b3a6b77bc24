//! Schedules.

use beryl_folders::Item;
use beryl_http_types::schedules::{Schedule, ScheduleInfo};

use super::{Store, from_json, from_word, json, now, sql};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::secrets;
use crate::sharing::Calendar;

const MOST_SCHEDULES: i64 = 200;

pub(crate) struct StoredSchedule {
    /// Without its obstacle, which the store does not know.
    pub info: ScheduleInfo,
    /// `None` once they are deleted.
    pub owner_id: Option<String>,
    /// The report's version when the schedule was last saved.
    pub approved_version: i64,
}

type Columns = (String, Option<String>, Option<String>, String, Option<i64>, i64, Option<String>);

pub(super) fn next_due(schedule: &Schedule) -> Option<i64> {
    Calendar::new(&schedule.timing).ok().filter(|_| !schedule.is_paused)?.after(now())
}

impl Store {
    /// Oldest first.
    pub async fn schedules(&self, item: &Item) -> Outcome<Vec<StoredSchedule>> {
        let query = sql("SELECT schedules.id, owner_id, name, definition, next_due, approved_version,
                (SELECT state FROM instances WHERE schedule_id = schedules.id ORDER BY number DESC LIMIT 1)
            FROM schedules LEFT JOIN users ON users.id = owner_id WHERE item_id = $1 \
            ORDER BY schedules.created, schedules.id");
        let stored = |(id, owner_id, owner, definition, next, approved_version, state): Columns| {
            let schedule: Schedule = from_json(&definition)?;
            let info = ScheduleInfo {
                id,
                owner: owner.unwrap_or_default(),
                next: next.and_then(|at| Calendar::new(&schedule.timing).ok()?.due(at)),
                schedule,
                state: state.map(from_word).transpose()?,
                obstacle: String::new(),
            };
            Ok(StoredSchedule { info, owner_id, approved_version })
        };
        query.bind(&item.id).all(&self.db).await?.into_iter().map(stored).collect()
    }

    pub async fn schedule(&self, item: &Item, id: &str) -> Outcome<StoredSchedule> {
        let found = self.schedules(item).await?.into_iter().find(|it| it.info.id == id);
        found.map_or_else(|| refuse(Cause::NotFound, "The report has no such schedule."), Ok)
    }

    /// Adds one, or replaces the one with an id. Either way it becomes the caller's.
    pub async fn put_schedule(
        &self,
        caller: &Caller,
        item: &Item,
        id: Option<&str>,
        schedule: &Schedule,
    ) -> Outcome<String> {
        let transaction = self.db.begin().await?;
        let held: i64 = sql("SELECT count(*) FROM schedules WHERE item_id = $1")
            .bind(&item.id)
            .value(&transaction)
            .await?;
        if id.is_none() && held >= MOST_SCHEDULES {
            return Err(Failure::invalid(format!(
                "The report has {MOST_SCHEDULES} schedules, the limit."
            )));
        }
        let (action, id) = match id {
            Some(id) => ("schedule.change", id.to_owned()),
            None => ("schedule.create", secrets::id()?),
        };
        let put = sql("INSERT INTO schedules VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (id) DO UPDATE SET owner_id = $3, definition = $4, next_due = $5, approved_version = $7");
        let put = put.bind(&id).bind(&item.id).bind(&caller.id).bind(json(schedule)?);
        put.bind(next_due(schedule)).bind(now()).bind(item.version).run(&transaction).await?;
        let addresses = [&schedule.mail_to[..], &schedule.mail_cc, &schedule.mail_bcc].concat();
        let detail = format!("{} {}", schedule.name, addresses.join(", "));
        caller.audit(&transaction, action, &item.full_name(), &detail).await?;
        transaction.commit().await.map(|()| id)
    }

    pub async fn delete_schedule(
        &self,
        caller: &Caller,
        item: &Item,
        info: &ScheduleInfo,
    ) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        sql("DELETE FROM schedules WHERE id = $1").bind(&info.id).run(&transaction).await?;
        caller
            .audit(&transaction, "schedule.delete", &item.full_name(), &info.schedule.name)
            .await?;
        transaction.commit().await
    }
}
