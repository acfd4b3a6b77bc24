//! Making, renaming, moving and deleting items, and giving rights on them.

use std::collections::{BTreeMap, HashMap};

use beryl_folders::{Grant, Item, ItemChange, ItemKind, NewItem, REPOSITORY, Right, Rights};

use super::permissions::{DEEPEST, Node, Permissions, tree_of};
use super::users::holder_names;
use super::{On, Store, Transaction, checked_name, folded, from_word, now, sql, word};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::secrets;

const LONGEST_DESCRIPTION: usize = 2000;

impl Store {
    /// Checks no rights. What is in the bin counts.
    pub async fn has_item(&self, id: &str) -> Outcome<bool> {
        sql("SELECT EXISTS (SELECT 1 FROM items WHERE id = $1)").bind(id).value(&self.db).await
    }

    pub async fn add_folder(&self, caller: &Caller, new: NewItem) -> Outcome<Item> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let id = insert(
            &transaction,
            &permissions,
            caller,
            secrets::id()?,
            &NewItem { kind: ItemKind::Folder, ..new },
        )
        .await?;
        let item = permissions.item(&id, Right::View).await?;
        caller.audit(&transaction, "item.create", &item.full_name(), "Folder").await?;
        transaction.commit().await.map(|()| item)
    }

    pub async fn change_item(
        &self,
        caller: &Caller,
        id: &str,
        change: ItemChange,
    ) -> Outcome<Item> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let is_edit =
            change.name.is_some() || change.folder.is_some() || change.description.is_some();
        let (old, line) =
            permissions.find(id, if is_edit { Right::Edit } else { Right::View }, false).await?;
        if let Some(categories) = &change.categories {
            super::categories::assign(&transaction, caller, &old, categories).await?;
        }
        if is_edit {
            let home = folder_of(&line)?;
            let folder = change.folder.as_deref().unwrap_or(home);
            if folder != home {
                check_move(&transaction, &permissions, &old, &line, folder).await?;
            }
            let name =
                unused_name(&transaction, folder, change.name.as_deref().unwrap_or(&old.name), id)
                    .await?;
            let description =
                checked_description(change.description.as_deref().unwrap_or(&old.description))?;
            let update = sql(
                "UPDATE items SET folder_id = $2, name = $3, folded_name = $4, description = $5 \
                 WHERE id = $1",
            );
            update
                .bind(id)
                .bind(folder)
                .bind(&name)
                .bind(folded(&name))
                .bind(description)
                .run(&transaction)
                .await?;
        }
        let new = permissions.item(id, Right::View).await?;
        if new.full_name() != old.full_name() {
            caller
                .audit(
                    &transaction,
                    "item.move",
                    &new.full_name(),
                    &format!("was {}", old.full_name()),
                )
                .await?;
        }
        transaction.commit().await.map(|()| new)
    }

    pub async fn bin(&self, caller: &Caller, id: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let (item, line) = permissions.find(id, Right::Edit, false).await?;
        folder_of(&line)?;
        whole_tree(&transaction, &permissions, &line, Right::Edit).await?;
        sql("UPDATE items SET binned = $2 WHERE id = $1")
            .bind(id)
            .bind(now())
            .run(&transaction)
            .await?;
        caller.audit(&transaction, "item.bin", &item.full_name(), "").await?;
        transaction.commit().await
    }

    /// Puts it back where it was, under another name if its own has been taken.
    pub async fn unbin(&self, caller: &Caller, id: &str) -> Outcome<Item> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let (item, line) = permissions.find(id, Right::Edit, true).await?;
        let folder = folder_of(&line)?;
        let name = match is_taken(&transaction, folder, &item.name, id).await? {
            true => free_name(&transaction, folder, &item.name, "restored").await?,
            false => item.name,
        };
        let update =
            sql("UPDATE items SET binned = NULL, name = $2, folded_name = $3 WHERE id = $1");
        update.bind(id).bind(&name).bind(folded(&name)).run(&transaction).await?;
        let item = permissions.item(id, Right::View).await?;
        caller.audit(&transaction, "item.unbin", &item.full_name(), "").await?;
        transaction.commit().await.map(|()| item)
    }

    /// Deletes what is in the bin, with all its versions.
    pub async fn purge(&self, caller: &Caller, id: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let permissions = Permissions::of(caller, &transaction).await?;
        let (item, line) = permissions.find(id, Right::Manage, true).await?;
        for (doomed, _) in whole_tree(&transaction, &permissions, &line, Right::Manage).await? {
            sql("DELETE FROM items WHERE id = $1").bind(doomed).run(&transaction).await?;
        }
        super::contents::sweep(&transaction).await?;
        caller.audit(&transaction, "item.delete", &item.full_name(), "").await?;
        transaction.commit().await
    }

    pub async fn rights(&self, caller: &Caller, id: &str) -> Outcome<Rights> {
        let on = On::from(&self.db);
        let (_, line) = Permissions::of(caller, on).await?.find(id, Right::Manage, false).await?;
        Ok(Rights {
            inherits: line[0].inherits,
            grants: grants(on, &line[..1]).await?,
            inherited: grants(on, &line[1..]).await?,
        })
    }

    pub async fn set_rights(&self, caller: &Caller, id: &str, rights: Rights) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let item = Permissions::of(caller, &transaction).await?.item(id, Right::Manage).await?;
        let holders: Vec<String> = rights.grants.iter().map(|grant| grant.holder.clone()).collect();
        let names = holder_names((&transaction).into(), &holders).await?;
        let mut granted = rights.grants.clone();
        // A personal folder stays its owner's.
        granted.extend(
            id.strip_prefix("home-")
                .map(|owner| Grant { holder: owner.to_owned(), right: Right::Manage }),
        );
        grant(&transaction, id, rights.inherits, &granted).await?;
        if Permissions::of(caller, &transaction).await?.item(id, Right::Manage).await.is_err() {
            return Err(Failure::invalid(
                "You could no longer manage it. Give yourself, or a group of yours, the Manage \
                 right.",
            ));
        }
        let told = names
            .iter()
            .zip(&rights.grants)
            .map(|(name, grant)| format!("{name}: {}", grant.right.label()));
        let told: Vec<String> =
            told.chain((!rights.inherits).then(|| "inherits nothing".to_owned())).collect();
        caller.audit(&transaction, "item.rights", &item.full_name(), &told.join("; ")).await?;
        transaction.commit().await
    }
}

/// Each holder's best right on the first of a line.
pub(super) async fn grants(on: On<'_>, line: &[Node]) -> Outcome<Vec<Grant>> {
    let mut best = BTreeMap::new();
    for node in line {
        let query =
            sql("SELECT holder_id, level FROM grants WHERE item_id = $1").bind(&node.item.id);
        for (holder, level) in query.all::<(String, String)>(on).await? {
            let right = best.entry(holder).or_insert(Right::View);
            *right = from_word::<Right>(level)?.max(*right);
        }
        if !node.inherits {
            break;
        }
    }
    Ok(best.into_iter().map(|(holder, right)| Grant { holder, right }).collect())
}

/// Of two grants to one holder, the later stands.
pub(super) async fn grant(
    transaction: &Transaction,
    id: &str,
    inherits: bool,
    grants: &[Grant],
) -> Outcome<()> {
    sql("UPDATE items SET inherits = $2 WHERE id = $1")
        .bind(id)
        .bind(inherits)
        .run(transaction)
        .await?;
    sql("DELETE FROM grants WHERE item_id = $1").bind(id).run(transaction).await?;
    for Grant { holder, right } in grants {
        let put = sql(
            "INSERT INTO grants VALUES ($1, $2, $3) ON CONFLICT (item_id, holder_id) DO UPDATE \
             SET level = $3",
        );
        put.bind(id).bind(holder).bind(word(right)).run(transaction).await?;
    }
    Ok(())
}

/// Gives the id of a new item, which has no version yet.
pub(super) async fn insert(
    transaction: &Transaction,
    permissions: &Permissions<'_>,
    caller: &Caller,
    id: String,
    new: &NewItem,
) -> Outcome<String> {
    if new.kind == ItemKind::Universe && !caller.is_administrator {
        return refuse(Cause::Forbidden, "Only an administrator can make a universe.");
    }
    admit(
        &destination(permissions, &new.folder, usize::from(new.kind == ItemKind::Folder)).await?,
        new.kind,
    )?;
    let description = checked_description(&new.description)?;
    let name = unused_name(transaction, &new.folder, &new.name, &id).await?;
    let insert = sql("INSERT INTO items (id, folder_id, kind, name, folded_name, description, changed, changed_by)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8)");
    let insert =
        insert.bind(&id).bind(&new.folder).bind(word(new.kind)).bind(&name).bind(folded(&name));
    insert.bind(description).bind(now()).bind(&caller.name).run(transaction).await?;
    Ok(id)
}

/// The line of a folder that can take something with so many `levels` of folders.
async fn destination(
    permissions: &Permissions<'_>,
    folder: &str,
    levels: usize,
) -> Outcome<Vec<Node>> {
    let (folder, line) = permissions.find(folder, Right::Edit, false).await?;
    if folder.kind != ItemKind::Folder {
        return Err(Failure::invalid(format!("“{}” is not a folder.", folder.name)));
    }
    if line.len() + levels > DEEPEST {
        return Err(Failure::invalid(format!(
            "Folders can be nested {DEEPEST} deep, and no more."
        )));
    }
    Ok(line)
}

fn is_in_repository(line: &[Node]) -> bool {
    line.last().is_some_and(|top| top.item.id == REPOSITORY)
}

/// Refuses a report in the repository. Its objects can be anywhere, since a conflict can put one in
/// a personal folder.
fn admit(folder: &[Node], kind: ItemKind) -> Outcome<()> {
    match kind == ItemKind::Report && is_in_repository(folder) {
        true => Err(Failure::invalid(
            "The repository holds the parts that reports share. Keep reports in another folder.",
        )),
        false => Ok(()),
    }
}

async fn check_move(
    transaction: &Transaction,
    permissions: &Permissions<'_>,
    item: &Item,
    line: &[Node],
    folder: &str,
) -> Outcome<()> {
    let tree = whole_tree(transaction, permissions, line, Right::Edit).await?;
    let target =
        destination(permissions, folder, tree.values().copied().max().unwrap_or(0)).await?;
    if target.iter().any(|node| node.item.id == item.id) {
        return Err(Failure::invalid("A folder cannot be moved into itself."));
    }
    admit(&target, item.kind)?;
    if item.kind == ItemKind::Folder && is_in_repository(&target) != is_in_repository(line) {
        return Err(Failure::invalid(
            "A folder cannot be moved into the repository, or out of it.",
        ));
    }
    if permissions.right(line[..1].iter().chain(&target)) > Some(item.right) {
        let why = format!(
            "Moving “{}” there would let you manage it, so it needs the Manage right. Save a \
             copy instead.",
            item.name
        );
        return refuse(Cause::Forbidden, why);
    }
    Ok(())
}

/// The first of a line and all in it, each with how many levels of folders it is down. The caller
/// needs the right on each.
async fn whole_tree(
    transaction: &Transaction,
    permissions: &Permissions<'_>,
    line: &[Node],
    needed: Right,
) -> Outcome<HashMap<String, usize>> {
    let tree = tree_of(transaction.into(), &line[0].item.id).await?;
    let by_id: HashMap<&str, &Node> =
        tree.iter().chain(line).map(|node| (&*node.item.id, node)).collect();
    let mut levels = HashMap::new();
    for node in &tree {
        let up = || {
            std::iter::successors(Some(node), |node| {
                by_id.get(node.item.folder.as_deref()?).copied()
            })
        };
        if permissions.right(up()) < Some(needed) {
            let name = &line[0].item.name;
            let needed = needed.label();
            return refuse(
                Cause::Forbidden,
                format!("“{name}” holds something on which you lack the {needed} right."),
            );
        }
        levels.insert(
            node.item.id.clone(),
            up().count() - line.len() + usize::from(node.item.kind == ItemKind::Folder),
        );
    }
    Ok(levels)
}

fn folder_of(line: &[Node]) -> Outcome<&str> {
    let Item { folder, name, .. } = &line[0].item;
    folder.as_deref().ok_or_else(|| {
        Failure::invalid(format!("“{name}” is a top folder, which cannot be changed or deleted."))
    })
}

fn checked_description(text: &str) -> Outcome<&str> {
    if text.chars().count() > LONGEST_DESCRIPTION {
        return Err(Failure::invalid(format!(
            "A description can have up to {LONGEST_DESCRIPTION} characters."
        )));
    }
    Ok(text.trim())
}

async fn is_taken(
    transaction: &Transaction,
    folder: &str,
    name: &str,
    except: &str,
) -> Outcome<bool> {
    let query =
        sql("SELECT EXISTS (SELECT 1 FROM items WHERE folder_id = $1 AND folded_name = $2 AND \
         binned IS NULL AND id <> $3)");
    query.bind(folder).bind(folded(name)).bind(except).value(transaction).await
}

async fn unused_name(
    transaction: &Transaction,
    folder: &str,
    name: &str,
    id: &str,
) -> Outcome<String> {
    let name = checked_name(name)?;
    if name.contains('/') {
        return Err(Failure::invalid("A name cannot have a / in it."));
    }
    if is_taken(transaction, folder, &name, id).await? {
        return refuse(
            Cause::Conflict,
            format!("The folder already has something called “{name}”."),
        );
    }
    Ok(name)
}

/// `Orders (why)`, or else `Orders (why 2)` and so on.
pub(super) async fn free_name(
    transaction: &Transaction,
    folder: &str,
    name: &str,
    why: &str,
) -> Outcome<String> {
    let why: String = why.replace('/', "-").chars().take(40).collect();
    let mut number = 1;
    loop {
        let end = if number == 1 { format!(" ({why})") } else { format!(" ({why} {number})") };
        let name =
            name.chars().take(super::LONGEST_NAME - end.chars().count()).collect::<String>() + &end;
        if !is_taken(transaction, folder, &name, "").await? {
            return Ok(name);
        }
        number += 1;
    }
}
