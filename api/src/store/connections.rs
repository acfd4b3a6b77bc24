//! Named connections to databases.

use axum::http::StatusCode;
use beryl_protocol::server::Settings;

use super::{Store, folded};
use crate::failure::{Failure, Outcome, refuse};

impl Store {
    pub async fn connections(&self) -> Outcome<Vec<(String, Settings)>> {
        let query = sqlx::query_as("SELECT name, settings FROM connections ORDER BY folded_name");
        let rows: Vec<(String, String)> = query.fetch_all(&self.pool).await?;
        rows.into_iter().map(|(name, json)| Ok((name, serde_json::from_str(&json).map_err(Failure::fault)?))).collect()
    }

    /// Its settings and its password.
    pub async fn connection(&self, name: &str) -> Outcome<(Settings, String)> {
        let query = sqlx::query_as("SELECT settings, sealed_password FROM connections WHERE folded_name = $1");
        let Some((json, sealed)): Option<(String, String)> =
            query.bind(folded(name)).fetch_optional(&self.pool).await?
        else {
            return missing(name);
        };
        let lost = || format!("The password of {name} was stored with another secret.key. Enter it again.");
        let password = self.vault.unseal(&sealed, &folded(name)).ok_or_else(|| Failure::invalid(lost()))?;
        Ok((serde_json::from_str(&json).map_err(Failure::fault)?, password))
    }

    pub async fn put_connection(&self, name: &str, settings: &Settings, password: &str) -> Outcome<()> {
        let sql = "INSERT INTO connections VALUES ($1, $2, $3, $4)
            ON CONFLICT (folded_name) DO UPDATE SET name = $2, settings = $3, sealed_password = $4";
        let (json, sealed) =
            (serde_json::to_string(settings).map_err(Failure::fault)?, self.vault.seal(password, &folded(name))?);
        sqlx::query(sql).bind(folded(name)).bind(name).bind(json).bind(sealed).execute(&self.pool).await?;
        Ok(())
    }

    pub async fn delete_connection(&self, name: &str) -> Outcome<()> {
        let delete = sqlx::query("DELETE FROM connections WHERE folded_name = $1").bind(folded(name));
        if delete.execute(&self.pool).await?.rows_affected() == 0 { missing(name) } else { Ok(()) }
    }
}

fn missing<T>(name: &str) -> Outcome<T> {
    refuse(StatusCode::NOT_FOUND, format!("The server has no connection called {name}."))
}
