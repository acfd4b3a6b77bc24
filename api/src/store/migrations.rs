//! Brings a store up to this version.

use super::{Db, On, sql};
use crate::failure::{Failure, Outcome};

/// Each takes the store up one version, in SQL that both databases read. One that has been released
/// is never changed.
///
/// So that a backup can hold them, columns are TEXT, BIGINT, BOOLEAN or BYTEA, and a table comes
/// after those that it refers to.
pub(super) const MIGRATIONS: &[&str] = &[
    // One a line.
    include_str!("migrations/01-accounts.sql"),
    include_str!("migrations/02-folders.sql"),
    include_str!("migrations/03-sharing.sql"),
    include_str!("migrations/04-universes.sql"),
    include_str!("migrations/05-approvals.sql"),
    include_str!("migrations/06-deliveries.sql"),
];

/// All or nothing.
pub(super) async fn migrate(db: &Db) -> Outcome<()> {
    let transaction = db.begin().await?;
    migrate_to((&transaction).into(), MIGRATIONS.len()).await?;
    transaction.commit().await
}

/// How many migrations the store has had.
pub(super) async fn version(on: On<'_>) -> Outcome<usize> {
    match sql("SELECT count(*) FROM migrations").value::<i64>(on).await? as usize {
        done if done > MIGRATIONS.len() => {
            Err(Failure::invalid(format!("its store has version {done}, from a newer Beryl")))
        }
        done => Ok(done),
    }
}

/// Those that a store of some version has, each after those that it refers to.
pub(super) fn tables(version: usize) -> Vec<&'static str> {
    let made =
        MIGRATIONS.iter().take(version).flat_map(|script| script.split("CREATE TABLE ").skip(1));
    made.filter_map(|rest| rest.split([' ', '(']).next()).collect()
}

pub(super) async fn migrate_to(on: On<'_>, wanted: usize) -> Outcome<()> {
    on.script("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)").await?;
    let done = version(on).await?;
    for (script, version) in MIGRATIONS.iter().zip(1i64..).take(wanted).skip(done) {
        on.script(*script).await?;
        sql("INSERT INTO migrations VALUES ($1)").bind(version).run(on).await?;
    }
    Ok(())
}
