//! The server's own data, in an SQLite file or in PostgreSQL.

mod attempts;
mod audit;
mod backup;
mod categories;
mod connections;
mod contents;
mod db;
mod deliveries;
mod destinations;
mod instances;
mod items;
mod links;
mod migrations;
mod notes;
mod parts;
mod permissions;
mod queue;
mod recall;
mod schedules;
mod sessions;
mod universes;
mod users;
mod versions;

use std::io;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use beryl_folders::Item;
pub(crate) use contents::Content;
pub(crate) use db::{Db, On, Transaction, sql};
pub(crate) use deliveries::{ALL_FILES, Parcel, Settled, Way};
pub(crate) use instances::{DeliveryRecord, FileFilter, PartRecord, Progress};
pub(crate) use links::{Link, Links};
pub(crate) use notes::{Confidential, Note, WITHHELD};
pub(crate) use parts::{Made, PlannedPart};
pub(crate) use queue::{Job, LEASE_SECONDS, Terms};
use recall::{Recall, Watch};
pub(crate) use schedules::StoredSchedule;
use serde::Serialize;
use serde::de::DeserializeOwned;
pub(crate) use sessions::SESSION_SECONDS;
pub(crate) use versions::{KeptRights, Stored};

use crate::caller::Caller;
use crate::failure::{Failure, Outcome};
use crate::secrets::{self, Vault};

const FILE: &str = "beryl.sqlite";
const KEY: &str = "secret.key";
const LONGEST_NAME: usize = 100;

pub(crate) struct Store {
    pub db: Db,
    pub vault: Vault,
    watch: Watch,
    /// By the token's digest.
    token_callers: Recall<Option<Caller>>,
    items_to_render: Recall<Item>,
}

impl Store {
    /// The key is in `folder`, and so is the store unless `url` names a PostgreSQL database.
    pub async fn open(folder: &Path, url: Option<&str>) -> io::Result<Store> {
        std::fs::create_dir_all(folder)?;
        if url.is_none() {
            secrets::private().create(true).open(folder.join(FILE))?;
        }
        Vault::create(&folder.join(KEY))?;
        let store = Store::existing(folder, url).await?;
        migrations::migrate(&store.db).await?;
        Ok(store)
    }

    /// As it is, at whatever version.
    pub async fn existing(folder: &Path, url: Option<&str>) -> io::Result<Store> {
        if let Some(name) = [KEY, FILE]
            .iter()
            .take(if url.is_some() { 1 } else { 2 })
            .find(|it| !folder.join(it).exists())
        {
            return Err(io::Error::other(format!(
                "{} has no {name}; give the server's --data-dir",
                folder.display()
            )));
        }
        let db = match url {
            Some(url) => Db::postgres(url).await,
            None => Db::sqlite(&folder.join(FILE)).await,
        };
        let db = db.map_err(io::Error::other)?;
        let watch = match url {
            Some(_) => Watch::default(),
            None => Watch::of(&folder.join(FILE)).map_err(io::Error::other)?,
        };
        Ok(Store {
            db,
            vault: Vault::open(&folder.join(KEY))?,
            watch,
            token_callers: Recall::default(),
            items_to_render: Recall::default(),
        })
    }
}

fn since_1970() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

/// In seconds since 1970.
pub(crate) fn now() -> i64 {
    since_1970().as_secs() as i64
}

/// Names are the same whatever their letter case.
pub(crate) fn folded(name: &str) -> String {
    name.trim().to_lowercase()
}

pub(crate) fn checked_name(name: &str) -> Outcome<String> {
    let name = name.trim();
    if name.trim_matches('.').is_empty()
        || name.chars().count() > LONGEST_NAME
        || name.contains(char::is_control)
    {
        return Err(Failure::invalid(format!(
            "A name needs from 1 to {LONGEST_NAME} characters, on one line."
        )));
    }
    Ok(name.to_owned())
}

/// The word for a case of an enum, which is the same in the store as in JSON.
fn word(case: impl Serialize) -> String {
    serde_json::to_value(case)
        .ok()
        .and_then(|json| json.as_str().map(str::to_owned))
        .unwrap_or_default()
}

fn from_word<T: DeserializeOwned>(word: String) -> Outcome<T> {
    serde_json::from_value(word.into()).map_err(Failure::fault)
}

pub(crate) fn json(value: &(impl Serialize + ?Sized)) -> Outcome<String> {
    serde_json::to_string(value).map_err(Failure::fault)
}

fn from_json<T: DeserializeOwned>(text: &str) -> Outcome<T> {
    serde_json::from_str(text).map_err(Failure::fault)
}
