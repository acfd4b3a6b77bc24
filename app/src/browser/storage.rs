//! Reports and their saved data in IndexedDB.
//!
//! Three stores share a report's id as their key: `entries` (an [`LocalReport`] as JSON), `definitions`
//! (the text of a `.beryl` file) and `data` (a blob). Awaiting anything else inside a transaction
//! would end it.

use beryl_value::DateTime;
use rexie::{ObjectStore, Rexie, Transaction, TransactionMode, TransactionResult};
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::Blob;

const VERSION: u32 = 1;
const STORES: [&str; 3] = ["entries", "definitions", "data"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LocalReport {
    pub id: String,
    pub name: String,
    /// How many times the report has been saved; 0 for one that never was.
    pub revision: u32,
    pub created_at: DateTime,
    pub saved_at: DateTime,
}

pub struct Stored {
    pub entry: LocalReport,
    pub definition: String,
    pub data: Option<Blob>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StorageError {
    /// Another tab saved this report after we read it.
    Conflict,
    Full,
    Blocked,
}

impl From<rexie::Error> for StorageError {
    fn from(error: rexie::Error) -> StorageError {
        if format!("{error:?}").contains("Quota") {
            StorageError::Full
        } else {
            StorageError::Blocked
        }
    }
}

/// Unique, but no secret.
pub fn random_id() -> String {
    let [first, second] = [(); 2].map(|()| (js_sys::Math::random() * f64::from(u32::MAX)) as u32);
    format!("{first:08x}{second:08x}")
}

impl LocalReport {
    pub fn new(name: &str) -> LocalReport {
        LocalReport {
            id: random_id(),
            name: name.to_owned(),
            revision: 0,
            created_at: super::clock::now(),
            saved_at: super::clock::now(),
        }
    }

    fn read(value: JsValue) -> Option<LocalReport> {
        beryl_model::read_json(value.as_string()?).ok()
    }
}

async fn begin(mode: TransactionMode) -> Result<Transaction, StorageError> {
    begin_in("beryl", &STORES, mode).await
}

/// A connection for one transaction, so that a newer version in another tab is never kept waiting.
pub(super) async fn begin_in(
    name: &str,
    stores: &[&str],
    mode: TransactionMode,
) -> Result<Transaction, StorageError> {
    let builder = stores.iter().fold(Rexie::builder(name).version(VERSION), |builder, store| {
        builder.add_object_store(ObjectStore::new(store))
    });
    let database = builder.build().await?;
    let transaction = database.transaction(stores, mode);
    database.close();
    Ok(transaction?)
}

pub(super) async fn finish(transaction: Transaction) -> Result<(), StorageError> {
    // Nothing of ours aborts a transaction whose requests all succeeded: the browser does, for lack
    // of room.
    match transaction.done().await? {
        TransactionResult::Committed => Ok(()),
        TransactionResult::Aborted => Err(StorageError::Full),
    }
}

/// The most recently saved first.
pub async fn list() -> Result<Vec<LocalReport>, StorageError> {
    let values =
        begin(TransactionMode::ReadOnly).await?.store("entries")?.get_all(None, None).await?;
    let mut entries: Vec<_> = values.into_iter().filter_map(LocalReport::read).collect();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.saved_at));
    Ok(entries)
}

pub async fn load(id: &str) -> Result<Option<Stored>, StorageError> {
    let transaction = begin(TransactionMode::ReadOnly).await?;
    let entry = transaction.store("entries")?.get(id.into()).await?.and_then(LocalReport::read);
    let definition =
        transaction.store("definitions")?.get(id.into()).await?.and_then(|text| text.as_string());
    let data =
        transaction.store("data")?.get(id.into()).await?.and_then(|blob| blob.dyn_into().ok());
    Ok(entry.zip(definition).map(|(entry, definition)| Stored { entry, definition, data }))
}

/// Writes all or nothing, and only over the revision before this one. Data that has not changed is
/// not written again.
pub async fn save(report: &Stored, data_changed: bool) -> Result<(), StorageError> {
    let transaction = begin(TransactionMode::ReadWrite).await?;
    let key = JsValue::from(&report.entry.id);
    let present = transaction.store("entries")?.get(key.clone()).await?.and_then(LocalReport::read);
    if present.as_ref().is_some_and(|present| present.revision + 1 != report.entry.revision) {
        return Err(StorageError::Conflict);
    }
    let write = async {
        let entry = serde_json::to_string(&report.entry).unwrap_or_default();
        transaction.store("entries")?.put(&entry.into(), Some(&key)).await?;
        transaction
            .store("definitions")?
            .put(&report.definition.as_str().into(), Some(&key))
            .await?;
        match &report.data {
            _ if present.is_some() && !data_changed => Ok(()),
            Some(blob) => transaction.store("data")?.put(blob, Some(&key)).await.map(drop),
            None => transaction.store("data")?.delete(key.clone()).await,
        }
    };
    match write.await {
        Ok(()) => finish(transaction).await,
        Err(error) => {
            transaction.abort().await.ok();
            Err(error.into())
        }
    }
}

pub async fn delete(id: &str) -> Result<(), StorageError> {
    let transaction = begin(TransactionMode::ReadWrite).await?;
    super::last_edit::forget(id);
    for store in STORES {
        transaction.store(store)?.delete(id.into()).await?;
    }
    finish(transaction).await
}
