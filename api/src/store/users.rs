//! Users and their sessions.

use beryl_protocol::server::User;

use super::{Store, folded, now};
use crate::failure::Outcome;
use crate::secrets::{digest, token};

pub(crate) const SESSION_SECONDS: i64 = 14 * 24 * 3600;

impl Store {
    pub async fn has_users(&self) -> Outcome<bool> {
        Ok(sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM users)").fetch_one(&self.pool).await?)
    }

    /// Gives the new user's id, unless there already is a user.
    pub async fn add_first_user(&self, name: &str, password_hash: &str) -> Outcome<Option<String>> {
        let sql = "INSERT INTO users SELECT $1, $2, $3, $4, TRUE WHERE NOT EXISTS (SELECT 1 FROM users) RETURNING id";
        let insert = sqlx::query_scalar(sql).bind(token()?).bind(name).bind(folded(name)).bind(password_hash);
        Ok(insert.fetch_all(&self.pool).await?.pop())
    }

    /// A user's id and password hash.
    pub async fn credentials(&self, name: &str) -> Outcome<Option<(String, String)>> {
        let query = sqlx::query_as("SELECT id, password_hash FROM users WHERE folded_name = $1");
        Ok(query.bind(folded(name)).fetch_optional(&self.pool).await?)
    }

    /// Gives the token for the cookie.
    pub async fn begin_session(&self, user_id: &str) -> Outcome<String> {
        sqlx::query("DELETE FROM sessions WHERE expires < $1").bind(now()).execute(&self.pool).await?;
        let token = token()?;
        let insert = sqlx::query("INSERT INTO sessions VALUES ($1, $2, $3)");
        insert.bind(digest(&token)).bind(user_id).bind(now() + SESSION_SECONDS).execute(&self.pool).await?;
        Ok(token)
    }

    pub async fn session_user(&self, token: &str) -> Outcome<Option<User>> {
        let sql = "SELECT name, is_administrator FROM sessions JOIN users ON id = user_id
            WHERE token_digest = $1 AND expires >= $2";
        let found = sqlx::query_as(sql).bind(digest(token)).bind(now()).fetch_optional(&self.pool).await?;
        Ok(found.map(|(name, is_administrator)| User { name, is_administrator }))
    }

    pub async fn end_session(&self, token: &str) -> Outcome<()> {
        sqlx::query("DELETE FROM sessions WHERE token_digest = $1").bind(digest(token)).execute(&self.pool).await?;
        Ok(())
    }
}
