//! Users and groups.

use std::collections::BTreeSet;

use beryl_folders::{Account, AccountChange, EVERYONE, Holder, PUBLIC, UserGroup, personal_folder};

use super::items::free_name;
use super::{On, Store, Transaction, checked_name, folded, now, sql};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::secrets;

impl Store {
    pub async fn has_users(&self) -> Outcome<bool> {
        sql("SELECT EXISTS (SELECT 1 FROM users)").value(&self.db).await
    }

    /// A user with the rights that they have now. `None` if they are deleted or disabled.
    pub async fn caller(&self, id: &str) -> Outcome<Option<Caller>> {
        self.find_user(id, false).await
    }

    /// The same, even if they are disabled. It is for telling about them, and never for acting as
    /// them.
    pub async fn user(&self, id: &str) -> Outcome<Option<Caller>> {
        self.find_user(id, true).await
    }

    async fn find_user(&self, id: &str, may_be_disabled: bool) -> Outcome<Option<Caller>> {
        let query = sql("SELECT name, is_administrator, group_id FROM users LEFT JOIN memberships ON user_id = id
            WHERE id = $1 AND ($2 OR NOT is_disabled)");
        let rows: Vec<(String, bool, Option<String>)> =
            query.bind(id).bind(may_be_disabled).all(&self.db).await?;
        let Some((name, is_administrator, _)) = rows.first().cloned() else { return Ok(None) };
        let holders = rows
            .into_iter()
            .filter_map(|row| row.2)
            .chain([id, EVERYONE].map(str::to_owned))
            .collect();
        Ok(Some(Caller { id: id.to_owned(), name, is_administrator, holders, address: None }))
    }

    /// The id and password hash of a user who may sign in.
    pub async fn credentials(&self, name: &str) -> Outcome<Option<(String, String)>> {
        let query =
            sql("SELECT id, password_hash FROM users WHERE folded_name = $1 AND NOT is_disabled");
        query.bind(folded(name)).first(&self.db).await
    }

    /// Gives the new user's id, unless there already is a user.
    pub async fn add_first_user(&self, name: &str, password_hash: &str) -> Outcome<Option<String>> {
        let transaction = self.db.begin().await?;
        if sql("SELECT EXISTS (SELECT 1 FROM users)").value(&transaction).await? {
            return Ok(None);
        }
        let id = insert_user(&transaction, name, password_hash, true).await?;
        sql("DELETE FROM setup_tokens").run(&transaction).await?;
        transaction.commit().await.map(|()| Some(id))
    }

    pub async fn accounts(&self) -> Outcome<Vec<Account>> {
        accounts((&self.db).into()).await
    }

    /// Adds a user if there is no `id`. `hash` stands for the password in `change`.
    pub async fn put_account(
        &self,
        caller: &Caller,
        id: Option<&str>,
        change: AccountChange,
        hash: Option<String>,
    ) -> Outcome<Account> {
        let transaction = self.db.begin().await?;
        let (action, id) = match (id, &change.name, &hash) {
            (Some(id), ..) => ("user.change", id.to_owned()),
            (None, Some(name), Some(hash)) => {
                ("user.create", insert_user(&transaction, name, hash, false).await?)
            }
            _ => return Err(Failure::invalid("A new user needs a name and a password.")),
        };
        let old = account(&transaction, &id).await?;
        let name =
            unused_name(&transaction, change.name.as_deref().unwrap_or(&old.name), &id).await?;
        let is_administrator = change.is_administrator.unwrap_or(old.is_administrator);
        let is_disabled = change.is_disabled.unwrap_or(old.is_disabled);
        let update = sql(
            "UPDATE users SET name = $2, folded_name = $3, is_administrator = $4, is_disabled = \
             $5 WHERE id = $1",
        );
        update
            .bind(&id)
            .bind(&name)
            .bind(folded(&name))
            .bind(is_administrator)
            .bind(is_disabled)
            .run(&transaction)
            .await?;
        let rename = sql("UPDATE items SET name = $2, folded_name = $3 WHERE id = $1");
        rename.bind(personal_folder(&id)).bind(&name).bind(folded(&name)).run(&transaction).await?;
        if let Some(groups) = &change.groups {
            sql("DELETE FROM memberships WHERE user_id = $1").bind(&id).run(&transaction).await?;
            for group in groups.iter().filter(|group| *group != EVERYONE) {
                join(&transaction, &id, group).await?;
            }
        }
        if let Some(hash) = &hash {
            set_password(&transaction, &id, hash).await?;
        }
        if hash.is_some() || is_disabled {
            sql("DELETE FROM sessions WHERE user_id = $1").bind(&id).run(&transaction).await?;
            sql("DELETE FROM api_tokens WHERE user_id = $1").bind(&id).run(&transaction).await?;
        }
        keep_an_administrator(&transaction).await?;
        let new = account(&transaction, &id).await?;
        let groups = format!(
            "groups: {}",
            holder_names((&transaction).into(), &new.groups).await?.join(", ")
        );
        let facts = [
            (name != old.name, &*format!("was {}", old.name)),
            (hash.is_some(), "password set"),
            (
                is_administrator != old.is_administrator,
                if is_administrator { "administrator" } else { "no longer an administrator" },
            ),
            (is_disabled != old.is_disabled, if is_disabled { "disabled" } else { "enabled" }),
            (new.groups != old.groups, &groups),
        ]
        .map(|(holds, fact)| holds.then(|| fact.to_owned()));
        caller
            .audit(
                &transaction,
                action,
                &name,
                &facts.into_iter().flatten().collect::<Vec<_>>().join("; "),
            )
            .await?;
        transaction.commit().await.map(|()| new)
    }

    /// Ends all of the user's sessions.
    pub async fn change_password(&self, caller: &Caller, hash: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        set_password(&transaction, &caller.id, hash).await?;
        caller.audit(&transaction, "user.password", &caller.name, "").await?;
        transaction.commit().await
    }

    /// What was in their personal folder goes to a folder under Public that inherits no rights.
    pub async fn delete_account(&self, caller: &Caller, id: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let name = account(&transaction, id).await?.name;
        let home = personal_folder(id);
        if sql("SELECT EXISTS (SELECT 1 FROM items WHERE folder_id = $1)")
            .bind(&home)
            .value(&transaction)
            .await?
        {
            let heir = secrets::id()?;
            let called =
                free_name(&transaction, PUBLIC, &name.replace('/', "-"), "deleted user").await?;
            let insert =
                sql("INSERT INTO items (id, folder_id, kind, name, folded_name, inherits, changed, changed_by)
                VALUES ($1, $2, 'folder', $3, $4, FALSE, $5, $6)");
            let insert = insert.bind(&heir).bind(PUBLIC).bind(&called).bind(folded(&called));
            insert.bind(now()).bind(&caller.name).run(&transaction).await?;
            sql("UPDATE items SET folder_id = $2 WHERE folder_id = $1")
                .bind(&home)
                .bind(&heir)
                .run(&transaction)
                .await?;
            sql("UPDATE grants SET item_id = $2 WHERE item_id = $1")
                .bind(&home)
                .bind(&heir)
                .run(&transaction)
                .await?;
        }
        sql("DELETE FROM items WHERE id = $1").bind(&home).run(&transaction).await?;
        sql("DELETE FROM users WHERE id = $1").bind(id).run(&transaction).await?;
        drop_grants(&transaction, id).await?;
        keep_an_administrator(&transaction).await?;
        caller.audit(&transaction, "user.delete", &name, "").await?;
        transaction.commit().await
    }

    /// Groups, then users.
    pub async fn holders(&self) -> Outcome<Vec<Holder>> {
        holders((&self.db).into()).await
    }

    /// All but Everyone.
    pub async fn groups(&self) -> Outcome<Vec<UserGroup>> {
        let accounts = self.accounts().await?;
        let group = |Holder { id, name, .. }| {
            let members = accounts
                .iter()
                .filter(|it| it.groups.contains(&id))
                .map(|it| it.id.clone())
                .collect();
            UserGroup { id, name, members }
        };
        Ok(self
            .holders()
            .await?
            .into_iter()
            .filter(|it| it.is_group && it.id != EVERYONE)
            .map(group)
            .collect())
    }

    /// Adds a group if there is no `id`.
    pub async fn put_group(
        &self,
        caller: &Caller,
        id: Option<&str>,
        group: UserGroup,
    ) -> Outcome<UserGroup> {
        let transaction = self.db.begin().await?;
        let (action, id) = match id {
            Some(id) => {
                group_name(&transaction, id).await.map(|_| ("group.change", id.to_owned()))?
            }
            None => ("group.create", secrets::id()?),
        };
        let name = unused_name(&transaction, &group.name, &id).await?;
        let put = sql(
            "INSERT INTO user_groups VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE SET name = \
             $2, folded_name = $3",
        );
        put.bind(&id).bind(&name).bind(folded(&name)).run(&transaction).await?;
        sql("DELETE FROM memberships WHERE group_id = $1").bind(&id).run(&transaction).await?;
        let members: Vec<String> = BTreeSet::from_iter(group.members).into_iter().collect();
        for member in &members {
            join(&transaction, member, &id).await?;
        }
        let names = holder_names((&transaction).into(), &members).await?;
        caller.audit(&transaction, action, &name, &names.join(", ")).await?;
        transaction.commit().await.map(|()| UserGroup { id, name, members })
    }

    pub async fn delete_group(&self, caller: &Caller, id: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let name = group_name(&transaction, id).await?;
        sql("DELETE FROM user_groups WHERE id = $1").bind(id).run(&transaction).await?;
        drop_grants(&transaction, id).await?;
        caller.audit(&transaction, "group.delete", &name, "").await?;
        transaction.commit().await
    }
}

async fn holders(on: On<'_>) -> Outcome<Vec<Holder>> {
    let query = sql("SELECT id, name, TRUE, folded_name FROM user_groups
        UNION ALL SELECT id, name, FALSE, folded_name FROM users ORDER BY 3 DESC, 4");
    let rows: Vec<(String, String, bool, String)> = query.all(on).await?;
    Ok(rows.into_iter().map(|(id, name, is_group, _)| Holder { id, name, is_group }).collect())
}

/// Refuses an id that is nobody's.
pub(super) async fn holder_names(on: On<'_>, ids: &[String]) -> Outcome<Vec<String>> {
    let holders = holders(on).await?;
    let name = |id: &String| {
        holders.iter().find(|it| it.id == *id).map(|it| it.name.clone()).ok_or_else(|| nobody(id))
    };
    ids.iter().map(name).collect()
}

fn nobody(id: &str) -> Failure {
    Failure::invalid(format!("No user or group has the id {id}."))
}

async fn accounts(on: On<'_>) -> Outcome<Vec<Account>> {
    type Columns = (String, String, bool, bool, Option<String>, i64, i64);
    let query = sql("WITH newest AS (
            SELECT item_id, rights_id FROM versions JOIN items ON items.id = item_id AND items.version = number
        ), all_links AS (
            SELECT owner_id, CASE WHEN version IS NULL THEN rights_id END AS rights_id FROM links \
            JOIN newest USING (item_id)
        ), due_schedules AS (
            SELECT owner_id, rights_id FROM schedules JOIN newest USING (item_id) WHERE next_due IS NOT NULL
        )
        SELECT id, name, is_administrator, is_disabled, group_id,
            (SELECT count(*) FROM all_links WHERE users.id IN (owner_id, rights_id)),
            (SELECT count(*) FROM due_schedules WHERE users.id IN (owner_id, rights_id))
        FROM users LEFT JOIN memberships ON user_id = id ORDER BY folded_name, group_id");
    let rows: Vec<Columns> = query.all(on).await?;
    let account = |rows: &[Columns]| {
        let (id, name, is_administrator, is_disabled, _, links, schedules) = rows[0].clone();
        Account {
            id,
            name,
            is_administrator,
            is_disabled,
            groups: rows.iter().filter_map(|row| row.4.clone()).collect(),
            links: links as u32,
            schedules: schedules as u32,
        }
    };
    Ok(rows.chunk_by(|one, next| one.0 == next.0).map(account).collect())
}

async fn account(transaction: &Transaction, id: &str) -> Outcome<Account> {
    let found = accounts(transaction.into()).await?.into_iter().find(|account| account.id == id);
    found.map_or_else(|| refuse(Cause::NotFound, "There is no such user."), Ok)
}

async fn group_name(transaction: &Transaction, id: &str) -> Outcome<String> {
    if id == EVERYONE {
        return Err(Failure::invalid("Everyone is built in, and always holds every user."));
    }
    let found =
        sql("SELECT name FROM user_groups WHERE id = $1").bind(id).column(transaction).await?.pop();
    found.map_or_else(|| refuse(Cause::NotFound, "There is no such group."), Ok)
}

/// Users and groups stand in the same lists, so no two of either share a name.
async fn unused_name(transaction: &Transaction, name: &str, id: &str) -> Outcome<String> {
    let name = checked_name(name)?;
    match holders(transaction.into())
        .await?
        .iter()
        .find(|it| it.id != id && folded(&it.name) == folded(&name))
    {
        Some(other) => {
            let what = if other.is_group { "group" } else { "user" };
            refuse(Cause::Conflict, format!("There already is a {what} called {}.", other.name))
        }
        None => Ok(name),
    }
}

async fn insert_user(
    transaction: &Transaction,
    name: &str,
    hash: &str,
    is_administrator: bool,
) -> Outcome<String> {
    let id = secrets::id()?;
    let name = unused_name(transaction, name, &id).await?;
    let home = personal_folder(&id);
    let insert = sql("INSERT INTO users VALUES ($1, $2, $3, $4, $5, FALSE)")
        .bind(&id)
        .bind(&name)
        .bind(folded(&name));
    insert.bind(hash).bind(is_administrator).run(transaction).await?;
    let folder =
        sql("INSERT INTO items (id, kind, name, folded_name) VALUES ($1, 'folder', $2, $3)");
    folder.bind(&home).bind(&name).bind(folded(&name)).run(transaction).await?;
    sql("INSERT INTO grants VALUES ($1, $2, 'manage')")
        .bind(home)
        .bind(&id)
        .run(transaction)
        .await?;
    Ok(id)
}

async fn set_password(transaction: &Transaction, id: &str, hash: &str) -> Outcome<()> {
    sql("UPDATE users SET password_hash = $2 WHERE id = $1")
        .bind(id)
        .bind(hash)
        .run(transaction)
        .await?;
    sql("DELETE FROM sessions WHERE user_id = $1").bind(id).run(transaction).await.map(drop)
}

async fn join(transaction: &Transaction, user: &str, group: &str) -> Outcome<()> {
    let insert = sql("INSERT INTO memberships SELECT users.id, user_groups.id FROM users, user_groups
        WHERE users.id = $1 AND user_groups.id = $2 ON CONFLICT (user_id, group_id) DO UPDATE SET user_id = $1");
    match insert.bind(user).bind(group).run(transaction).await? {
        0 => Err(Failure::invalid(format!(
            "There is no user with the id {user}, or no group with the id {group}."
        ))),
        _ => Ok(()),
    }
}

async fn drop_grants(transaction: &Transaction, holder: &str) -> Outcome<()> {
    for table in ["grants", "connection_grants", "destination_grants"] {
        sql(format!("DELETE FROM {table} WHERE holder_id = $1"))
            .bind(holder)
            .run(transaction)
            .await?;
    }
    Ok(())
}

async fn keep_an_administrator(transaction: &Transaction) -> Outcome<()> {
    if sql("SELECT EXISTS (SELECT 1 FROM users WHERE is_administrator AND NOT is_disabled)")
        .value(transaction)
        .await?
    {
        return Ok(());
    }
    refuse(Cause::Conflict, "That would leave no administrator. Make someone else one first.")
}
