//! The server's own data, in an SQLite file.

mod connections;
mod users;

use std::io;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use sqlx::SqlitePool;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};
pub(crate) use users::SESSION_SECONDS;

use crate::secrets::{self, Vault};

/// Each takes the store up one version. One that has been released is never changed.
const MIGRATIONS: &[&str] = &["
    CREATE TABLE users (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL,
        folded_name TEXT NOT NULL UNIQUE,
        password_hash TEXT NOT NULL,
        is_administrator BOOLEAN NOT NULL
    );
    CREATE TABLE sessions (
        token_digest TEXT PRIMARY KEY,
        user_id TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
        expires BIGINT NOT NULL
    );
    CREATE TABLE connections (
        folded_name TEXT PRIMARY KEY,
        name TEXT NOT NULL,
        settings TEXT NOT NULL,
        sealed_password TEXT NOT NULL
    );
"];

pub(crate) struct Store {
    pool: SqlitePool,
    vault: Vault,
}

impl Store {
    pub async fn open(folder: &Path) -> io::Result<Store> {
        std::fs::create_dir_all(folder)?;
        let file = folder.join("beryl.sqlite");
        secrets::private().create(true).open(&file)?;
        let options = SqliteConnectOptions::new().filename(file).journal_mode(SqliteJournalMode::Wal);
        let pool = SqlitePoolOptions::new().max_connections(4).connect_with(options).await.map_err(io::Error::other)?;
        match migrate(&pool).await.map_err(io::Error::other)? {
            version if version > MIGRATIONS.len() => {
                Err(io::Error::other(format!("its store has version {version}, from a newer Beryl")))
            }
            _ => Ok(Store { pool, vault: Vault::open(&folder.join("secret.key"))? }),
        }
    }
}

/// All or nothing. Gives the version that the store had.
async fn migrate(pool: &SqlitePool) -> sqlx::Result<usize> {
    let mut transaction = pool.begin_with("BEGIN IMMEDIATE").await?;
    sqlx::query("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)")
        .execute(&mut *transaction)
        .await?;
    let done: i64 = sqlx::query_scalar("SELECT count(*) FROM migrations").fetch_one(&mut *transaction).await?;
    for (sql, version) in MIGRATIONS.iter().zip(1i64..).skip(done as usize) {
        sqlx::raw_sql(*sql).execute(&mut *transaction).await?;
        sqlx::query("INSERT INTO migrations VALUES ($1)").bind(version).execute(&mut *transaction).await?;
    }
    transaction.commit().await?;
    Ok(done as usize)
}

/// In seconds since 1970.
fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |age| age.as_secs() as i64)
}

/// Names are the same whatever their letter case.
pub(crate) fn folded(name: &str) -> String {
    name.trim().to_lowercase()
}
