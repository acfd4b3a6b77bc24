//! The audit log.

use std::net::IpAddr;

use beryl_folders::{EVENTS_A_PAGE, Event, EventFilter};

use super::{On, Store, folded, since_1970, sql};
use crate::caller::Caller;
use crate::failure::Outcome;
use crate::secrets;

/// In characters, of each part of an entry.
const LONGEST: usize = 1000;

/// In a transaction, the entry stands or falls with what it tells of.
pub(super) async fn write(
    on: On<'_>,
    address: Option<IpAddr>,
    [who, action, subject, detail]: [&str; 4],
) -> Outcome<()> {
    let address = address.map(|address| address.to_string()).unwrap_or_default();
    let parts: [String; 5] = [who, &address, action, subject, detail].map(|part| {
        part.chars()
            .take(LONGEST)
            .map(|letter| if letter.is_control() { ' ' } else { letter })
            .collect()
    });
    let insert = sql("INSERT INTO events VALUES ($1, $2, $3, $4, $5, $6, $7, $8)");
    let insert = insert.bind(secrets::id()?).bind(since_1970().as_micros() as i64);
    parts
        .iter()
        .fold(insert, |insert, part| insert.bind(part))
        .bind(folded(&parts.join("\n")))
        .run(on)
        .await
        .map(drop)
}

impl Caller {
    pub(crate) async fn audit(
        &self,
        on: impl Into<On<'_>>,
        action: &str,
        subject: &str,
        detail: &str,
    ) -> Outcome<()> {
        write(on.into(), self.address, [&self.name, action, subject, detail]).await
    }
}

impl Store {
    /// For what is not done by a signed-in user. An action is a noun and a verb, as in `link.open`.
    pub async fn audit(
        &self,
        who: &str,
        address: Option<IpAddr>,
        action: &str,
        subject: &str,
        detail: &str,
    ) -> Outcome<()> {
        write((&self.db).into(), address, [who, action, subject, detail]).await
    }

    pub async fn record(
        &self,
        caller: &Caller,
        action: &str,
        subject: &str,
        detail: &str,
    ) -> Outcome<()> {
        caller.audit(&self.db, action, subject, detail).await
    }

    /// Newest first.
    pub async fn events(&self, filter: EventFilter) -> Outcome<Vec<Event>> {
        let search = folded(&filter.search.unwrap_or_default());
        let pattern =
            format!("%{}%", search.replace('!', "!!").replace('%', "!%").replace('_', "!_"));
        let query = sql("SELECT at, who, address, action, subject, detail FROM events
            WHERE at < $1 AND folded LIKE $2 ESCAPE '!' ORDER BY at DESC LIMIT $3");
        let rows = query
            .bind(filter.before.unwrap_or(i64::MAX))
            .bind(pattern)
            .bind(EVENTS_A_PAGE as i64)
            .all(&self.db);
        let event = |(at, who, address, action, subject, detail)| Event {
            at,
            who,
            address,
            action,
            subject,
            detail,
        };
        Ok(rows.await?.into_iter().map(event).collect())
    }
}
