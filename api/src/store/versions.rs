//! Saving and reading the versions of an item.

use axum::http::StatusCode;
use beryl_folders::{Item, ItemKind, NewItem, Right, Saved, Saving, Version, personal_folder};

use super::contents::{self, Content};
use super::reach::{Node, Reach, line_of, missing};
use super::{On, Store, Transaction, items, now, sql};
use crate::access::Caller;
use crate::failure::{Failure, Outcome, refuse};
use crate::secrets;

/// A version of an item.
pub(crate) struct Stored {
    /// For a report, a `.berylz` file.
    pub bytes: Vec<u8>,
    pub name: String,
    pub version: i64,
    /// The id of the user who saved it, unless they have been deleted.
    pub author: Option<String>,
}

/// The digests of a version's body and data, and its author.
type Held = (String, Option<String>, Option<String>);

impl Store {
    /// Checks no rights. What is in the bin is not found. Without a `version` it is the newest.
    pub async fn stored(&self, id: &str, version: Option<i64>, with_data: bool) -> Outcome<Stored> {
        let snapshot = self.db.snapshot().await?;
        let on = On::from(&snapshot);
        let line = line_of(on, id).await?;
        let Some(Node { item, .. }) = line.first().filter(|_| line.iter().all(|node| node.item.binned.is_none()))
        else {
            return missing();
        };
        let version = version.unwrap_or(item.version);
        let (body, data, author) = held(on, item, version).await?;
        let mut bytes = contents::bytes(on, &body).await?;
        if let Some(data) = data.filter(|_| with_data) {
            bytes = contents::joined(&bytes, &contents::bytes(on, &data).await?).map_err(Failure::fault)?;
        }
        Ok(Stored { bytes, name: item.name.clone(), version, author })
    }

    pub async fn add_item(&self, caller: &Caller, id: String, new: &NewItem, content: &Content) -> Outcome<Item> {
        let transaction = self.db.begin().await?;
        let reach = Reach::of(caller, &transaction).await?;
        let id = items::insert(&transaction, &reach, caller, id, new).await?;
        append(&transaction, caller, &id, content, &["Created.".to_owned()]).await?;
        let item = reach.item(&id, Right::View).await?;
        caller.did(&transaction, "item.create", &item.full_name(), item.kind.label()).await?;
        transaction.commit().await.map(|()| item)
    }

    /// Saving what is already the newest version changes nothing, so a save whose answer was lost can be sent again.
    pub async fn save(
        &self,
        caller: &Caller,
        id: &str,
        saving: &Saving,
        content: &Content,
        mut changes: Vec<String>,
    ) -> Outcome<Saved> {
        let transaction = self.db.begin().await?;
        let reach = Reach::of(caller, &transaction).await?;
        let (old, line) = reach.find(id, Right::Edit, false).await?;
        let digests = (content.body.digest.clone(), content.data.as_ref().map(|data| data.digest.clone()));
        let (body, data, author) = held((&transaction).into(), &old, old.version).await?;
        // Another's save of the same thing is a version, since it changes whose rights a refresh has.
        if digests == (body, data) && author.as_ref() == Some(&caller.id) {
            return Ok(Saved { item: old, conflict: None, warnings: Vec::new() });
        }
        match (held((&transaction).into(), &old, saving.base.clamp(1, old.version)).await?.1, &digests.1) {
            (before, after) if before == *after => {}
            (_, None) => changes.push("Discarded the saved data.".to_owned()),
            (_, Some(_)) => changes.push("Saved new data.".to_owned()),
        }
        let is_conflict = saving.base != old.version;
        if is_conflict && !saving.keep_both {
            let Item { changed_by, version, name, .. } = old;
            return refuse(
                StatusCode::CONFLICT,
                format!("{changed_by} has since saved version {version} of “{name}”. Nothing was saved."),
            );
        }
        let id = if is_conflict { copy_beside(&transaction, &reach, caller, &line).await? } else { id.to_owned() };
        if is_conflict {
            changes.insert(0, format!("Made from version {} of “{}”, which had a newer one.", saving.base, old.name));
        }
        append(&transaction, caller, &id, content, &changes).await?;
        let item = reach.item(&id, Right::View).await?;
        let detail = if is_conflict {
            format!("in conflict with {}", old.full_name())
        } else {
            format!("version {}", item.version)
        };
        caller.did(&transaction, "item.save", &item.full_name(), &detail).await?;
        transaction.commit().await.map(|()| Saved { item, conflict: is_conflict.then_some(old), warnings: Vec::new() })
    }

    /// Adds a version that is the same as an older one, whose definition `content` has.
    pub async fn restore_version(&self, caller: &Caller, id: &str, number: i64, content: &Content) -> Outcome<Item> {
        let transaction = self.db.begin().await?;
        let reach = Reach::of(caller, &transaction).await?;
        let old = reach.item(id, Right::Edit).await?;
        let (body, data, _) = held((&transaction).into(), &old, number).await?;
        let size = sql("SELECT size FROM versions WHERE item_id = $1 AND number = $2").bind(id).bind(number);
        let entry = Entry {
            body: &body,
            data: data.as_ref(),
            size: size.value(&transaction).await?,
            keywords: &content.keywords,
        };
        entry.append(&transaction, caller, id, &[format!("Restored version {number}.")]).await?;
        let item = reach.item(id, Right::View).await?;
        caller
            .did(&transaction, "item.restore", &item.full_name(), &format!("version {number} as {}", item.version))
            .await?;
        transaction.commit().await.map(|()| item)
    }

    /// Newest first.
    pub async fn versions(&self, id: &str) -> Outcome<Vec<Version>> {
        let query =
            sql("SELECT number, saved, author, size, changes FROM versions WHERE item_id = $1 ORDER BY number DESC");
        let version = |(number, saved, author, size, changes): (i64, i64, String, i64, String)| {
            Ok(Version {
                number,
                saved,
                author,
                size,
                changes: serde_json::from_str(&changes).map_err(Failure::fault)?,
            })
        };
        query.bind(id).all(&self.db).await?.into_iter().map(version).collect()
    }
}

async fn held(on: On<'_>, item: &Item, number: i64) -> Outcome<Held> {
    if item.kind == ItemKind::Folder {
        return Err(Failure::invalid(format!("“{}” is a folder, which has no versions.", item.name)));
    }
    let query = sql("SELECT body_digest, data_digest, author_id FROM versions WHERE item_id = $1 AND number = $2");
    let found = query.bind(&item.id).bind(number).first(on).await?;
    found.map_or_else(|| refuse(StatusCode::NOT_FOUND, format!("“{}” has no version {number}.", item.name)), Ok)
}

/// Makes an item for a save that lost a race: beside the first of `line` and with its rights, or else in the caller's
/// personal folder.
async fn copy_beside(transaction: &Transaction, reach: &Reach<'_>, caller: &Caller, line: &[Node]) -> Outcome<String> {
    let Node { item, inherits, .. } = &line[0];
    let beside = item.folder.clone().filter(|_| reach.right(&line[1..]) >= Some(Right::Edit));
    let folder = beside.clone().unwrap_or_else(|| personal_folder(&caller.id));
    let name = items::free_name(transaction, &folder, &item.name, &format!("{}'s changes", caller.name)).await?;
    let new = NewItem { folder, name, kind: item.kind, description: item.description.clone() };
    let id = items::insert(transaction, reach, caller, secrets::id()?, &new).await?;
    if beside.is_some() {
        items::grant(transaction, &id, *inherits, &items::grants(transaction.into(), &line[..1]).await?).await?;
    }
    Ok(id)
}

async fn append(
    transaction: &Transaction,
    caller: &Caller,
    id: &str,
    content: &Content,
    changes: &[String],
) -> Outcome<()> {
    let Content { body, data, keywords, .. } = content;
    body.keep(transaction).await?;
    if let Some(data) = data {
        data.keep(transaction).await?;
    }
    let entry =
        Entry { body: &body.digest, data: data.as_ref().map(|data| &data.digest), size: content.size(), keywords };
    entry.append(transaction, caller, id, changes).await
}

/// A version whose contents are in the store.
struct Entry<'a> {
    body: &'a String,
    data: Option<&'a String>,
    size: i64,
    keywords: &'a String,
}

impl Entry<'_> {
    async fn append(self, transaction: &Transaction, caller: &Caller, id: &str, changes: &[String]) -> Outcome<()> {
        let update =
            sql("UPDATE items SET version = version + 1, size = $2, keywords = $3, changed = $4, changed_by = $5
            WHERE id = $1 RETURNING version");
        let update = update.bind(id).bind(self.size).bind(self.keywords).bind(now()).bind(&caller.name);
        let number: i64 = update.value(transaction).await?;
        let insert = sql("INSERT INTO versions VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)").bind(id).bind(number);
        let insert =
            insert.bind(self.body).bind(self.data).bind(self.size).bind(now()).bind(&caller.id).bind(&caller.name);
        insert.bind(serde_json::to_string(changes).map_err(Failure::fault)?).run(transaction).await.map(drop)
    }
}
