//! Slows the guessing of passwords. The counts are in the store, so they hold across servers and
//! restarts.

use std::net::{IpAddr, Ipv6Addr};

use super::{Store, now, sql};
use crate::failure::{Cause, Outcome, refuse};
use crate::secrets::digest;

const WINDOW_SECONDS: i64 = 300;

/// The counts that an attempt adds to, each with its limit: the address, the name at that address,
/// and the name.
fn counts(address: IpAddr, name: &str) -> [(String, i64); 3] {
    let address = match address.to_canonical() {
        // One subscriber has a whole /64.
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).to_string(),
        address => address.to_string(),
    };
    let name = digest(name);
    [(address.clone(), 50), (format!("{address} {name}"), 10), (name, 100)]
}

impl Store {
    /// Counts an attempt before it is tried, so that attempts made at once cannot pass the limit.
    pub async fn attempt(&self, address: IpAddr, name: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        sql("DELETE FROM attempts WHERE began <= $1")
            .bind(now() - WINDOW_SECONDS)
            .run(&transaction)
            .await?;
        for (who, limit) in counts(address, name) {
            let count = sql("INSERT INTO attempts VALUES ($1, $2, 1)
                ON CONFLICT (who) DO UPDATE SET tries = attempts.tries + 1 RETURNING began, tries");
            let (began, tries): (i64, i64) =
                count.bind(who).bind(now()).first(&transaction).await?.unwrap_or_default();
            if tries > limit {
                let minutes = (began + WINDOW_SECONDS - now() - 1) / 60 + 1;
                return refuse(
                    Cause::TooManyTries,
                    format!("Too many attempts. Try again in {minutes} min."),
                );
            }
        }
        transaction.commit().await
    }

    pub async fn succeeded(&self, address: IpAddr, name: &str) -> Outcome<()> {
        let [(address, _), (both, _), (name, _)] = counts(address, name);
        let transaction = self.db.begin().await?;
        sql("DELETE FROM attempts WHERE who = $1").bind(both).run(&transaction).await?;
        let forgive =
            sql("UPDATE attempts SET tries = tries - 1 WHERE who IN ($1, $2) AND tries > 0");
        forgive.bind(address).bind(name).run(&transaction).await?;
        transaction.commit().await
    }
}
