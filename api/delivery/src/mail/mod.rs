//! The mail server, and how Beryl reaches it and signs in.

mod letter;
mod oauth;
mod session;

use std::time::Duration;

use lettre::message::Mailbox;
use lettre::transport::smtp::client::{Certificate, TlsParameters};
use lettre::transport::smtp::extension::ClientId;
use lettre::transport::smtp::{SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT};
use percent_encoding::percent_decode_str;
use tokio::sync::Mutex;
use tokio::time::Instant;
use url::Url;

pub use letter::{Enclosure, Letter, MOST_ENCLOSED_BYTES};
pub use oauth::OAuth;
pub use session::{MailSession, Receipt};

use crate::{Fault, web};

pub struct MailSettings {
    pub url: String,
    pub from: String,
    /// How long the mail server has for each answer.
    pub timeout: Duration,
    /// Certificates in PEM, which are trusted beside the public authorities.
    pub authorities: String,
    pub oauth: Option<OAuth>,
    /// The most messages in a minute.
    pub rate: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Security {
    None,
    StartTlsIfOffered,
    StartTls,
    Tls,
}

pub struct Mail {
    host: String,
    port: u16,
    security: Security,
    tls: TlsParameters,
    /// What this server calls itself.
    own_name: ClientId,
    user: String,
    password: Option<String>,
    from: Mailbox,
    settings: MailSettings,
    /// When the rate lets the next message go.
    next_turn: Mutex<Instant>,
    /// The last token that the mail server took, and when it was given.
    token: Mutex<Option<(String, Instant)>>,
}

#[derive(Debug, thiserror::Error)]
pub enum MailError {
    #[error("“{0}” is no e-mail address.")]
    Address(String),
    /// The server's address is not quoted, since it may hold a password.
    #[error(
        "expected smtps://USER:PASSWORD@HOST, smtp://USER:PASSWORD@HOST?tls=required or \
         smtp://HOST:PORT"
    )]
    Server,
    #[error(
        "a token is only sent over TLS: use smtps:// or ?tls=required, and https:// for the token"
    )]
    TokenInTheOpen,
    #[error(transparent)]
    Setting(#[from] Fault),
}

fn mailbox(text: &str) -> Result<Mailbox, MailError> {
    let parsed = text.trim().parse().ok().filter(|_| !text.trim().contains(char::is_control));
    parsed.ok_or_else(|| MailError::Address(text.trim().to_owned()))
}

pub fn check_address(text: &str) -> Result<(), MailError> {
    mailbox(text).map(drop)
}

fn tls(host: &str, authorities: &str) -> Result<TlsParameters, Fault> {
    let unfit = |why| Fault::lasting(format!("The certificate cannot be used: {why}."));
    let mut builder = TlsParameters::builder(host.to_owned());
    if !authorities.is_empty() {
        builder = builder
            .add_root_certificate(Certificate::from_pem(authorities.as_bytes()).map_err(unfit)?);
    }
    builder.build().map_err(unfit)
}

impl Mail {
    pub fn new(settings: MailSettings) -> Result<Mail, MailError> {
        let url = Url::parse(&settings.url).map_err(|_| MailError::Server)?;
        let asked = url.query_pairs().find(|(name, _)| name == "tls").map(|(_, value)| value);
        let (security, usual_port) = match (url.scheme(), asked.as_deref()) {
            ("smtp", None) => (Security::None, SMTP_PORT),
            ("smtp", Some("opportunistic")) => (Security::StartTlsIfOffered, SUBMISSION_PORT),
            ("smtp", Some("required")) => (Security::StartTls, SUBMISSION_PORT),
            ("smtps", _) => (Security::Tls, SUBMISSIONS_PORT),
            _ => return Err(MailError::Server),
        };
        // It says so if there is no certificate in the text, which the mail library would not.
        web::client(&url, &settings.authorities)?;
        if let Some(oauth) = &settings.oauth {
            let token_url = web::address(&oauth.token_url)?;
            let is_safe = matches!(security, Security::StartTls | Security::Tls)
                && (token_url.scheme() == "https" || web::is_loopback(&token_url));
            is_safe.then_some(()).ok_or(MailError::TokenInTheOpen)?;
        }
        let host = url.host_str().ok_or(MailError::Server)?.trim_matches(['[', ']']).to_owned();
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        Ok(Mail {
            tls: tls(&host, &settings.authorities)?,
            host,
            port: url.port().unwrap_or(usual_port),
            security,
            own_name: match url.path().trim_matches('/') {
                "" => ClientId::default(),
                name => ClientId::Domain(name.to_owned()),
            },
            user: decoded(url.username()),
            password: url.password().map(decoded),
            from: mailbox(&settings.from)?,
            settings,
            next_turn: Mutex::new(Instant::now()),
            token: Mutex::default(),
        })
    }

    /// Waits until the rate lets one more message go.
    pub async fn take_turn(&self) {
        let Some(rate) = self.settings.rate else { return };
        let mut next = self.next_turn.lock().await;
        tokio::time::sleep_until(*next).await;
        *next = Instant::now() + Duration::from_secs(60) / rate;
    }
}
