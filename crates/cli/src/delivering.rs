//! The options of `beryl serve` for mail and destinations.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use beryl_api::Config;
use beryl_delivery::{Mail, MailSettings, OAuth};
use clap::value_parser;

#[derive(clap::Args)]
pub struct Delivering {
    /// The mail server for schedules, such as smtps://USER:PASSWORD@HOST [env: BERYL_SMTP_URL]
    #[arg(long, value_name = "URL", requires = "mail_from")]
    smtp_url: Option<String>,
    /// Whom that mail is from
    #[arg(long, value_name = "ADDRESS")]
    mail_from: Option<String>,
    /// How long the mail server has for each answer
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = value_parser!(u64).range(1..=3600))]
    smtp_timeout: u64,
    /// The certificate of a private authority that the mail server's is from, in PEM
    #[arg(long, value_name = "FILE", requires = "mail_from")]
    smtp_ca: Option<PathBuf>,
    /// The most messages that this server sends in a minute
    #[arg(long, value_name = "N", requires = "mail_from", value_parser = value_parser!(u32).range(1..))]
    smtp_rate: Option<u32>,
    /// Sign in to the mail server with OAuth tokens from this address. BERYL_SMTP_OAUTH_SECRET has
    /// the client's secret, and BERYL_SMTP_OAUTH_REFRESH_TOKEN any refresh token
    #[arg(long, value_name = "URL", requires_all = ["mail_from", "smtp_oauth_client"])]
    smtp_oauth_url: Option<String>,
    /// The id of that OAuth client
    #[arg(long, value_name = "ID", requires = "smtp_oauth_url")]
    smtp_oauth_client: Option<String>,
    /// The scope to ask for, such as https://outlook.office365.com/.default
    #[arg(long, value_name = "SCOPE", requires = "smtp_oauth_url")]
    smtp_oauth_scope: Option<String>,
    /// The folder that holds all the destinations that are folders [default: deliveries, in the data
    /// folder]
    #[arg(long, value_name = "DIR")]
    delivery_dir: Option<PathBuf>,
    /// The wait before each further try of a delivery
    #[arg(long, value_name = "SECONDS,…", value_delimiter = ',', default_value = "2,30,120,600,1800", value_parser = value_parser!(u32).range(1..=86_400))]
    retry_after: Vec<u32>,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl Delivering {
    pub fn add_to(&self, config: Config) -> Result<Config> {
        Ok(Config {
            mail: self.mail_from.as_deref().map(|from| self.mail(from)).transpose()?,
            delivery_dir: self.delivery_dir.clone().unwrap_or(config.data_dir.join("deliveries")),
            retry_seconds: self.retry_after.clone(),
            ..config
        })
    }

    fn mail(&self, from: &str) -> Result<Mail> {
        let url = self.smtp_url.clone().or(variable("BERYL_SMTP_URL"));
        let read = |path: &PathBuf| {
            std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
        };
        let settings = MailSettings {
            url: url.context("--mail-from needs --smtp-url")?,
            from: from.to_owned(),
            timeout: Duration::from_secs(self.smtp_timeout),
            authorities: self.smtp_ca.as_ref().map(read).transpose()?.unwrap_or_default(),
            oauth: self.smtp_oauth_url.as_deref().map(|url| self.oauth(url)).transpose()?,
            rate: self.smtp_rate,
        };
        Mail::new(settings).map_err(|why| anyhow!("cannot send mail: {why}"))
    }

    fn oauth(&self, url: &str) -> Result<OAuth> {
        Ok(OAuth {
            token_url: url.to_owned(),
            client_id: self.smtp_oauth_client.clone().unwrap_or_default(),
            client_secret: variable("BERYL_SMTP_OAUTH_SECRET")
                .context("--smtp-oauth-url needs BERYL_SMTP_OAUTH_SECRET")?,
            scope: self.smtp_oauth_scope.clone(),
            refresh_token: variable("BERYL_SMTP_OAUTH_REFRESH_TOKEN"),
        })
    }
}
