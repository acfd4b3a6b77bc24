//! The places that schedules put files in, and who may use each.

use beryl_http_types::destinations::{Destination, DestinationName};

use super::users::holder_names;
use super::{On, Store, checked_name, folded, from_json, json, sql};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::secrets;

const MISSING: &str = "The server has no such destination. It may have been deleted.";

fn may_use(caller: &Caller, destination: &Destination) -> bool {
    caller.is_administrator || destination.holders.iter().any(|it| caller.holders.contains(it))
}

async fn all(on: On<'_>) -> Outcome<Vec<Destination>> {
    let grants = sql("SELECT destination_id, holder_id FROM destination_grants ORDER BY holder_id");
    let grants: Vec<(String, String)> = grants.all(on).await?;
    let destination = |(id, name, settings): (String, String, String)| {
        let holders =
            grants.iter().filter(|grant| grant.0 == id).map(|grant| grant.1.clone()).collect();
        Ok(Destination { id, name, settings: from_json(&settings)?, secret: None, holders })
    };
    let query = sql("SELECT id, name, settings FROM destinations ORDER BY folded_name");
    query.all(on).await?.into_iter().map(destination).collect()
}

impl Store {
    /// Without their secrets.
    pub async fn destinations(&self) -> Outcome<Vec<Destination>> {
        all((&self.db).into()).await
    }

    /// Those that the caller may use.
    pub async fn destination_names(&self, caller: &Caller) -> Outcome<Vec<DestinationName>> {
        let usable = self.destinations().await?.into_iter().filter(|it| may_use(caller, it));
        Ok(usable.map(|it| DestinationName { id: it.id, name: it.name }).collect())
    }

    /// Without its secret. It refuses someone who may not use it.
    pub async fn destination(&self, user: &Caller, id: &str) -> Outcome<Destination> {
        match self.destinations().await?.into_iter().find(|it| it.id == id) {
            Some(found) if may_use(user, &found) => Ok(found),
            Some(found) => refuse(
                Cause::Forbidden,
                format!(
                    "{} may not deliver to {}. An administrator can allow it.",
                    user.name, found.name
                ),
            ),
            None => refuse(Cause::NotFound, MISSING),
        }
    }

    pub async fn destination_secret(
        &self,
        Destination { id, name, .. }: &Destination,
    ) -> Outcome<String> {
        let query = sql("SELECT sealed_secret FROM destinations WHERE id = $1").bind(id);
        let sealed: String = query.value(&self.db).await?;
        let lost = || {
            format!("The password of {name} was stored with another secret.key. Enter it again.")
        };
        self.vault.unseal(&sealed, id).ok_or_else(|| Failure::invalid(lost()))
    }

    /// One with a blank id is added.
    pub async fn put_destination(
        &self,
        caller: &Caller,
        new: Destination,
        secret: &str,
    ) -> Outcome<Destination> {
        let name = checked_name(&new.name)?;
        let id = if new.id.is_empty() { secrets::id()? } else { new.id.clone() };
        let transaction = self.db.begin().await?;
        let on = On::from(&transaction);
        if all(on).await?.iter().any(|other| other.id != id && folded(&other.name) == folded(&name))
        {
            return refuse(
                Cause::Conflict,
                format!("There already is a destination called {name}."),
            );
        }
        let holders = holder_names(on, &new.holders).await?;
        let put = sql("INSERT INTO destinations VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (id) DO UPDATE SET name = $2, folded_name = $3, settings = $4, sealed_secret = $5");
        let put = put.bind(&id).bind(&name).bind(folded(&name)).bind(json(&new.settings)?);
        put.bind(self.vault.seal(secret, &id)?).run(on).await?;
        sql("DELETE FROM destination_grants WHERE destination_id = $1").bind(&id).run(on).await?;
        for holder in &new.holders {
            let insert =
                sql("INSERT INTO destination_grants VALUES ($1, $2) ON CONFLICT DO NOTHING");
            insert.bind(&id).bind(holder).run(on).await?;
        }
        let detail = format!(
            "{}, for {}",
            new.settings.kind.label(),
            [&["administrators".to_owned()], &holders[..]].concat().join(", ")
        );
        caller.audit(on, "destination.define", &name, &detail).await?;
        transaction.commit().await.map(|()| Destination { id, name, secret: None, ..new })
    }

    pub async fn delete_destination(&self, caller: &Caller, id: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        let delete = sql("DELETE FROM destinations WHERE id = $1 RETURNING name").bind(id);
        let Some(name) = delete.column::<String>(&transaction).await?.pop() else {
            return refuse(Cause::NotFound, MISSING);
        };
        caller.audit(&transaction, "destination.delete", &name, "").await?;
        transaction.commit().await
    }
}
