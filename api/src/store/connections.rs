//! Named connections to databases, and who may use them.

use beryl_http_types::server::Settings;

use super::users::holder_names;
use super::{On, Store, folded, sql};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};

impl Store {
    /// Those that the caller may use.
    pub async fn connections(&self, caller: &Caller) -> Outcome<Vec<(String, Settings)>> {
        let rows: Vec<(String, String)> =
            sql("SELECT name, settings FROM connections ORDER BY folded_name")
                .all(&self.db)
                .await?;
        let grants: Vec<(String, String)> =
            sql("SELECT folded_name, holder_id FROM connection_grants").all(&self.db).await?;
        let is_granted = |name: &str| {
            grants
                .iter()
                .any(|(other, holder)| *other == folded(name) && caller.holders.contains(holder))
        };
        let usable =
            rows.into_iter().filter(|(name, _)| caller.is_administrator || is_granted(name));
        usable
            .map(|(name, json)| Ok((name, serde_json::from_str(&json).map_err(Failure::fault)?)))
            .collect()
    }

    /// Refuses a caller who may not send queries of their own through it.
    pub async fn check_connection(&self, caller: &Caller, name: &str) -> Outcome<()> {
        let holders = self.connection_holders(name).await?;
        if caller.is_administrator || holders.iter().any(|holder| caller.holders.contains(holder)) {
            return Ok(());
        }
        let who = &caller.name;
        refuse(
            Cause::Forbidden,
            format!("{who} may not use the connection {name}. An administrator can allow it."),
        )
    }

    /// Its settings and its password.
    pub async fn connection(&self, name: &str) -> Outcome<(Settings, String)> {
        let query = sql("SELECT settings, sealed_password FROM connections WHERE folded_name = $1");
        let Some((json, sealed)): Option<(String, String)> =
            query.bind(folded(name)).first(&self.db).await?
        else {
            return missing(name);
        };
        let lost = || {
            format!("The password of {name} was stored with another secret.key. Enter it again.")
        };
        let password =
            self.vault.unseal(&sealed, &folded(name)).ok_or_else(|| Failure::invalid(lost()))?;
        Ok((serde_json::from_str(&json).map_err(Failure::fault)?, password))
    }

    pub async fn put_connection(
        &self,
        caller: &Caller,
        name: &str,
        settings: &Settings,
        password: &str,
    ) -> Outcome<()> {
        let put = sql(
            "INSERT INTO connections VALUES ($1, $2, $3, $4)
            ON CONFLICT (folded_name) DO UPDATE SET name = $2, settings = $3, sealed_password = $4",
        );
        let json = serde_json::to_string(settings).map_err(Failure::fault)?;
        let sealed = self.vault.seal(password, &folded(name))?;
        let transaction = self.db.begin().await?;
        put.bind(folded(name)).bind(name).bind(json).bind(sealed).run(&transaction).await?;
        caller.audit(&transaction, "connection.define", name, settings.driver.label()).await?;
        transaction.commit().await
    }

    pub async fn delete_connection(&self, caller: &Caller, name: &str) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        if sql("DELETE FROM connections WHERE folded_name = $1")
            .bind(folded(name))
            .run(&transaction)
            .await?
            == 0
        {
            return missing(name);
        }
        caller.audit(&transaction, "connection.delete", name, "").await?;
        transaction.commit().await
    }

    /// The ids of the users and groups that may use it.
    pub async fn connection_holders(&self, name: &str) -> Outcome<Vec<String>> {
        granted((&self.db).into(), name).await
    }

    pub async fn set_connection_holders(
        &self,
        caller: &Caller,
        name: &str,
        holders: &[String],
    ) -> Outcome<()> {
        let transaction = self.db.begin().await?;
        granted((&transaction).into(), name).await?;
        let names = holder_names((&transaction).into(), holders).await?;
        sql("DELETE FROM connection_grants WHERE folded_name = $1")
            .bind(folded(name))
            .run(&transaction)
            .await?;
        for holder in holders {
            let insert =
                sql("INSERT INTO connection_grants VALUES ($1, $2) ON CONFLICT DO NOTHING");
            insert.bind(folded(name)).bind(holder).run(&transaction).await?;
        }
        caller.audit(&transaction, "connection.rights", name, &names.join(", ")).await?;
        transaction.commit().await
    }
}

async fn granted(on: On<'_>, name: &str) -> Outcome<Vec<String>> {
    let query =
        sql("SELECT holder_id FROM connections LEFT JOIN connection_grants USING (folded_name)
        WHERE folded_name = $1 ORDER BY 1");
    let holders: Vec<Option<String>> = query.bind(folded(name)).column(on).await?;
    if holders.is_empty() { missing(name) } else { Ok(holders.into_iter().flatten().collect()) }
}

fn missing<T>(name: &str) -> Outcome<T> {
    refuse(Cause::NotFound, format!("The server has no connection called {name}."))
}
