//! Saving and reading the versions of an item.

use beryl_folders::{Item, ItemKind, NewItem, Right, Saved, Saving, Version, personal_folder};

use super::contents::{self, Content};
use super::permissions::{Node, Permissions, line_of, missing};
use super::{On, Store, Transaction, from_json, items, json, now, sql};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::secrets;
use crate::sharing::connections_of;

/// A version of an item.
pub(crate) struct Stored {
    /// For a report, a `.berylz` file.
    pub bytes: Vec<u8>,
    pub name: String,
    pub version: i64,
    /// The id of the user whose rights its queries have, unless they have been deleted.
    pub rights_id: Option<String>,
    /// The same, of whoever first saved its data.
    pub data_author_id: Option<String>,
    /// Whether it was saved with data, even if `bytes` leaves that out.
    pub has_data: bool,
}

/// A save that reads just what the version before it does can keep that version's rights.
pub(crate) struct KeptRights {
    /// The version that it was compared with.
    pub version: i64,
    pub user_id: String,
}

/// What a version is made of, and by whom.
#[derive(PartialEq)]
struct Held {
    /// A digest, as is `data`.
    body: String,
    data: Option<String>,
    author_id: Option<String>,
    rights_id: Option<String>,
}

/// Whose rights the queries of a version that follows `old` have. `None` if it has no query.
fn rights_id(
    caller: &Caller,
    content: &Content,
    old: &Item,
    kept: Option<&KeptRights>,
) -> Option<String> {
    let kept = kept.filter(|kept| kept.version == old.version).map(|kept| &kept.user_id);
    own_rights(caller, content).map(|own| kept.cloned().unwrap_or(own))
}

fn own_rights(caller: &Caller, content: &Content) -> Option<String> {
    content
        .report()
        .filter(|(report, _)| !connections_of(report).is_empty())
        .map(|_| caller.id.clone())
}

impl Store {
    /// Checks no rights. What is in the bin is not found. Without a `version` it is the newest.
    pub async fn stored(&self, id: &str, version: Option<i64>, with_data: bool) -> Outcome<Stored> {
        let snapshot = self.db.snapshot().await?;
        let on = On::from(&snapshot);
        let line = line_of(on, id).await?;
        let Some(Node { item, .. }) =
            line.first().filter(|_| line.iter().all(|node| node.item.binned.is_none()))
        else {
            return missing();
        };
        let version = version.unwrap_or(item.version);
        let Held { body, data, rights_id, .. } = held(on, item, version).await?;
        let first_with_data =
            sql("SELECT author_id FROM versions WHERE item_id = $1 AND data_digest = $2 ORDER BY \
             number LIMIT 1");
        let data_author_id = first_with_data
            .bind(id)
            .bind(data.as_ref())
            .column::<Option<String>>(on)
            .await?
            .pop()
            .flatten();
        let mut bytes = contents::bytes(on, &body).await?;
        let has_data = data.is_some();
        if let Some(data) = data.filter(|_| with_data) {
            bytes = contents::joined(&bytes, &contents::bytes(on, &data).await?)
                .map_err(Failure::fault)?;
        }
        Ok(Stored { bytes, name: item.name.clone(), version, rights_id, data_author_id, has_data })
    }

    pub async fn add_item(
        &self,
        caller: &Caller,
        id: String,
        new: &NewItem,
        content: &Content,
    ) -> Outcome<Item> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let id = items::insert(&transaction, &permissions, caller, id, new).await?;
        append(
            &transaction,
            caller,
            &id,
            content,
            own_rights(caller, content),
            &["Created.".to_owned()],
        )
        .await?;
        let item = permissions.item(&id, Right::View).await?;
        caller.audit(&transaction, "item.create", &item.full_name(), item.kind.label()).await?;
        transaction.commit().await.map(|()| item)
    }

    /// Saving what is already the newest version changes nothing, so a save whose answer was lost
    /// can be sent again.
    pub async fn save(
        &self,
        caller: &Caller,
        id: &str,
        saving: &Saving,
        content: &Content,
        mut changes: Vec<String>,
        kept: Option<&KeptRights>,
    ) -> Outcome<Saved> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let (old, line) = permissions.find(id, Right::Edit, false).await?;
        let is_conflict = saving.base != old.version;
        let new = Held {
            body: content.body.digest.clone(),
            data: content.data.as_ref().map(|data| data.digest.clone()),
            author_id: Some(caller.id.clone()),
            rights_id: rights_id(caller, content, &old, kept),
        };
        // Another's save of the same thing is a version, since it can change whose rights a refresh
        // has.
        let newest = held((&transaction).into(), &old, old.version).await?;
        if new
            == (Held { rights_id: newest.rights_id.filter(|_| new.rights_id.is_some()), ..newest })
        {
            return Ok(Saved { item: old, conflict: None, warnings: Vec::new() });
        }
        match (
            held((&transaction).into(), &old, saving.base.clamp(1, old.version)).await?.data,
            &new.data,
        ) {
            (before, after) if before == *after => {}
            (_, None) => changes.push("Discarded the saved data.".to_owned()),
            (_, Some(_)) => changes.push("Saved new data.".to_owned()),
        }
        if is_conflict && !saving.keep_both {
            let Item { changed_by, version, name, .. } = old;
            return refuse(
                Cause::Conflict,
                format!(
                    "{changed_by} has since saved version {version} of “{name}”. Nothing was saved."
                ),
            );
        }
        let id = if is_conflict {
            copy_beside(&transaction, &permissions, caller, &line).await?
        } else {
            id.to_owned()
        };
        if is_conflict {
            changes.insert(
                0,
                format!(
                    "Made from version {} of “{}”, which had a newer one.",
                    saving.base, old.name
                ),
            );
        }
        let rights_id = if is_conflict { own_rights(caller, content) } else { new.rights_id };
        append(&transaction, caller, &id, content, rights_id, &changes).await?;
        let item = permissions.item(&id, Right::View).await?;
        let detail = if is_conflict {
            format!("in conflict with {}", old.full_name())
        } else {
            format!("version {}", item.version)
        };
        caller.audit(&transaction, "item.save", &item.full_name(), &detail).await?;
        transaction.commit().await.map(|()| Saved {
            item,
            conflict: is_conflict.then_some(old),
            warnings: Vec::new(),
        })
    }

    /// Adds a version that is the same as an older one, whose definition `content` has.
    pub async fn restore_version(
        &self,
        caller: &Caller,
        id: &str,
        number: i64,
        content: &Content,
        kept: Option<&KeptRights>,
    ) -> Outcome<Item> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let old = permissions.item(id, Right::Edit).await?;
        let Held { body, data, .. } = held((&transaction).into(), &old, number).await?;
        let size = sql("SELECT size FROM versions WHERE item_id = $1 AND number = $2")
            .bind(id)
            .bind(number);
        let entry = NewVersion {
            body: &body,
            data: data.as_ref(),
            size: size.value(&transaction).await?,
            keywords: &content.keywords,
            rights_id: rights_id(caller, content, &old, kept),
        };
        entry.append(&transaction, caller, id, &[format!("Restored version {number}.")]).await?;
        let item = permissions.item(id, Right::View).await?;
        caller
            .audit(
                &transaction,
                "item.restore",
                &item.full_name(),
                &format!("version {number} as {}", item.version),
            )
            .await?;
        transaction.commit().await.map(|()| item)
    }

    /// Adds sentences to the list of what an item's version has changed.
    pub async fn add_changes(&self, item: &Item, more: &[String]) -> Outcome<()> {
        if more.is_empty() {
            return Ok(());
        }
        let listed =
            sql("SELECT changes FROM versions WHERE item_id = $1 AND number = $2").bind(&item.id);
        let listed: Vec<String> =
            from_json(&listed.bind(item.version).value::<String>(&self.db).await?)?;
        let update = sql("UPDATE versions SET changes = $3 WHERE item_id = $1 AND number = $2")
            .bind(&item.id);
        update
            .bind(item.version)
            .bind(json(&[&listed, more].concat())?)
            .run(&self.db)
            .await
            .map(drop)
    }

    /// Newest first.
    pub async fn versions(&self, id: &str) -> Outcome<Vec<Version>> {
        let query = sql(
            "SELECT number, saved, author, size, changes FROM versions WHERE item_id = $1 ORDER \
             BY number DESC",
        );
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
        return Err(Failure::invalid(format!(
            "“{}” is a folder, which has no versions.",
            item.name
        )));
    }
    let query = sql(
        "SELECT body_digest, data_digest, author_id, rights_id FROM versions WHERE item_id = $1 \
         AND number = $2",
    );
    let found = query.bind(&item.id).bind(number).first(on).await?;
    let found =
        found.map(|(body, data, author_id, rights_id)| Held { body, data, author_id, rights_id });
    found.map_or_else(
        || refuse(Cause::NotFound, format!("“{}” has no version {number}.", item.name)),
        Ok,
    )
}

/// Makes an item for a save that lost a race: beside the first of `line` and with its rights, or
/// else in the caller's personal folder.
async fn copy_beside(
    transaction: &Transaction,
    permissions: &Permissions<'_>,
    caller: &Caller,
    line: &[Node],
) -> Outcome<String> {
    let Node { item, inherits, .. } = &line[0];
    let beside = item.folder.clone().filter(|_| permissions.right(&line[1..]) >= Some(Right::Edit));
    let folder = beside.clone().unwrap_or_else(|| personal_folder(&caller.id));
    let name =
        items::free_name(transaction, &folder, &item.name, &format!("{}'s changes", caller.name))
            .await?;
    let new = NewItem { folder, name, kind: item.kind, description: item.description.clone() };
    let id = items::insert(transaction, permissions, caller, secrets::id()?, &new).await?;
    if beside.is_some() {
        items::grant(
            transaction,
            &id,
            *inherits,
            &items::grants(transaction.into(), &line[..1]).await?,
        )
        .await?;
    }
    Ok(id)
}

async fn append(
    transaction: &Transaction,
    caller: &Caller,
    id: &str,
    content: &Content,
    rights_id: Option<String>,
    changes: &[String],
) -> Outcome<()> {
    let Content { body, data, keywords, .. } = content;
    body.keep(transaction).await?;
    if let Some(data) = data {
        data.keep(transaction).await?;
    }
    let entry = NewVersion {
        body: &body.digest,
        data: data.as_ref().map(|data| &data.digest),
        size: content.size(),
        keywords,
        rights_id,
    };
    entry.append(transaction, caller, id, changes).await
}

/// A version whose contents are in the store.
struct NewVersion<'a> {
    body: &'a String,
    data: Option<&'a String>,
    size: i64,
    keywords: &'a String,
    rights_id: Option<String>,
}

impl NewVersion<'_> {
    async fn append(
        self,
        transaction: &Transaction,
        caller: &Caller,
        id: &str,
        changes: &[String],
    ) -> Outcome<()> {
        let update =
            sql("UPDATE items SET version = version + 1, size = $2, keywords = $3, changed = $4, changed_by = $5
            WHERE id = $1 RETURNING version");
        let update =
            update.bind(id).bind(self.size).bind(self.keywords).bind(now()).bind(&caller.name);
        let number: i64 = update.value(transaction).await?;
        let insert = sql("INSERT INTO versions VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)")
            .bind(id)
            .bind(number);
        let insert = insert
            .bind(self.body)
            .bind(self.data)
            .bind(self.size)
            .bind(now())
            .bind(&caller.id)
            .bind(&caller.name);
        insert.bind(json(changes)?).bind(self.rights_id.as_ref()).run(transaction).await.map(drop)
    }
}
