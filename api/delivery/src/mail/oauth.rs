//! Gets the token with which Beryl signs in to a mail server, as RFC 6749 has it.

use serde_json::Value;

use crate::{Fault, web};

pub struct OAuth {
    pub token_url: String,
    pub client_id: String,
    pub client_secret: String,
    pub scope: Option<String>,
    /// With one, the token is a person's. Without, it is the client's own.
    pub refresh_token: Option<String>,
}

impl OAuth {
    pub(super) async fn token(&self, authorities: &str) -> Result<String, Fault> {
        let grant =
            if self.refresh_token.is_some() { "refresh_token" } else { "client_credentials" };
        let mut form = vec![
            ("grant_type", grant),
            ("client_id", &self.client_id),
            ("client_secret", &self.client_secret),
        ];
        form.extend(self.scope.as_deref().map(|scope| ("scope", scope)));
        form.extend(self.refresh_token.as_deref().map(|token| ("refresh_token", token)));

        let url = web::address(&self.token_url)?;
        let response = web::send(web::client(&url, authorities)?.post(url).form(&form)).await?;
        let status = response.status();
        let answer: Value = serde_json::from_str(&web::text(response).await).unwrap_or_default();
        if let Some(token) = answer["access_token"].as_str().filter(|_| status.is_success()) {
            return Ok(token.to_owned());
        }
        let words = answer["error_description"]
            .as_str()
            .or(answer["error"].as_str())
            .unwrap_or("it gave no token");
        let secrets = [&self.client_secret].into_iter().chain(&self.refresh_token);
        let words = secrets.fold(words.to_owned(), |words, secret| words.replace(secret, "…"));
        Err(web::refusal("The mail's sign-in service", status, &words))
    }
}
