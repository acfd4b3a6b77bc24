//! A folder of an SSH server whose key is known beforehand.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use beryl_http_types::destinations::DestinationSettings;
use russh::client::{self, Handle, KeyboardInteractiveAuthResponse as Challenge};
use russh::keys::{HashAlg, PrivateKeyWithHashAlg, PublicKeyOrCertificate, decode_secret_key};
use russh_sftp::client::SftpSession;
use russh_sftp::client::error::Error as SftpError;
use russh_sftp::protocol::StatusCode;
use tokio::io::AsyncWriteExt;
use tokio::sync::Mutex;
use url::Url;

use super::steps;
use crate::Fault;
use crate::fault::{root_cause, within};

const WHO: &str = "The SFTP server";
const USUAL_PORT: u16 = 22;
/// For signing in, and then for each answer.
const PATIENCE: Duration = Duration::from_secs(60);
/// Of one file.
const WHOLE: Duration = Duration::from_secs(600);

pub(super) struct Sftp {
    session: SftpSession,
    _connection: Handle<Pinned>,
    /// Blank, or with `/` at its end.
    folder: String,
    /// The folders that are known to be there.
    made: Mutex<HashSet<String>>,
}

/// Takes only a server that has one of these fingerprints.
struct Pinned(String);

impl client::Handler for Pinned {
    type Error = Fault;

    async fn check_server_key(&mut self, key: &PublicKeyOrCertificate) -> Result<bool, Fault> {
        let key = key.public_key();
        let fingerprint = key.fingerprint(HashAlg::Sha256).to_string();
        if self.0.split([' ', ',', '\n', '\r']).any(|known| known == fingerprint) {
            return Ok(true);
        }
        let verdict = if self.0.trim().is_empty() {
            ""
        } else {
            ", which is not the one that Beryl was given"
        };
        Err(Fault::lasting(format!(
            "{WHO} has the {} key {fingerprint}{verdict}. Check that with its administrator, and \
             enter it as the host key.",
            key.algorithm()
        )))
    }
}

impl From<russh::Error> for Fault {
    fn from(error: russh::Error) -> Fault {
        Fault::passing(format!("{WHO} cannot be reached: {}.", root_cause(&error)))
    }
}

impl From<SftpError> for Fault {
    fn from(error: SftpError) -> Fault {
        match error {
            SftpError::Status(status) => {
                let text =
                    format!("{WHO} answered: {}.", status.error_message.trim_end_matches('.'));
                let is_lasting = matches!(
                    status.status_code,
                    StatusCode::PermissionDenied | StatusCode::NoSuchFile
                );
                if is_lasting { Fault::lasting(text) } else { Fault::passing(text) }
            }
            other => Fault::passing(format!("The connection to the SFTP server failed: {other}.")),
        }
    }
}

pub(super) fn host_and_port(address: &str) -> Result<(String, u16), Fault> {
    let url = Url::parse(&format!("sftp://{}", address.trim().trim_start_matches("sftp://"))).ok();
    let url = url.filter(|url| url.username().is_empty() && url.path().len() <= 1);
    let both = |url: Url| {
        Some((
            url.host_str()?.trim_matches(['[', ']']).to_owned(),
            url.port().unwrap_or(USUAL_PORT),
        ))
    };
    url.and_then(both).ok_or_else(|| Fault::lasting("Write the SFTP server as HOST or HOST:PORT."))
}

/// `secret` is a private key or a password.
async fn sign_in(connection: &mut Handle<Pinned>, user: &str, secret: &str) -> Result<bool, Fault> {
    if secret.contains("PRIVATE KEY") || secret.starts_with("PuTTY-User-Key-File") {
        let unreadable = |why| {
            Fault::lasting(format!(
                "The private key cannot be read: {why}. It must have no passphrase."
            ))
        };
        let key = Arc::new(decode_secret_key(secret, None).map_err(unreadable)?);
        let hash = connection.best_supported_rsa_hash().await?.flatten();
        return Ok(connection
            .authenticate_publickey(user, PrivateKeyWithHashAlg::new(key, hash))
            .await?
            .success());
    } else if connection.authenticate_password(user, secret).await?.success() {
        return Ok(true);
    }
    // Some servers take a password only as the answer to a question, and then ask none.
    const MOST_ROUNDS: usize = 3;
    let mut challenge = connection.authenticate_keyboard_interactive_start(user, None).await?;
    for _ in 0..MOST_ROUNDS {
        let Challenge::InfoRequest { prompts, .. } = challenge else { break };
        let answers = vec![secret.to_owned(); prompts.len()];
        challenge = connection.authenticate_keyboard_interactive_respond(answers).await?;
    }
    Ok(matches!(challenge, Challenge::Success))
}

impl Sftp {
    pub async fn open(settings: &DestinationSettings, secret: &str) -> Result<Sftp, Fault> {
        within(PATIENCE, WHO, Sftp::connect(settings, secret)).await?
    }

    async fn connect(settings: &DestinationSettings, secret: &str) -> Result<Sftp, Fault> {
        let config = Arc::new(client::Config { nodelay: true, ..Default::default() });
        let pinned = Pinned(settings.host_key.clone());
        let mut connection =
            client::connect(config, host_and_port(&settings.address)?, pinned).await?;
        if !sign_in(&mut connection, settings.user.trim(), secret).await? {
            return Err(Fault::lasting(format!(
                "{WHO} does not take that user with that password or key."
            )));
        }
        let channel = connection.channel_open_session().await?;
        channel.request_subsystem(true, "sftp").await?;
        let session = SftpSession::new(channel.into_stream()).await?;
        session.set_timeout(PATIENCE.as_secs());
        let start = if settings.folder.trim().starts_with('/') { "/" } else { "" };
        let folder = steps(&settings.folder).fold(start.to_owned(), |path, step| path + step + "/");
        Ok(Sftp { session, _connection: connection, folder, made: Mutex::default() })
    }

    pub async fn put(&self, name: &str, bytes: &[u8]) -> Result<(), Fault> {
        within(WHOLE, WHO, self.write(&format!("{}{name}", self.folder), bytes)).await?
    }

    async fn write(&self, path: &str, bytes: &[u8]) -> Result<(), Fault> {
        let mut made = self.made.lock().await;
        for (end, _) in path.match_indices('/').filter(|(end, _)| *end > 0) {
            if made.insert(path[..end].to_owned()) {
                // It fails if the folder is there. If it is not, writing the file says so.
                drop(self.session.create_dir(&path[..end]).await);
            }
        }
        drop(made);

        let draft = format!("{path}.part");
        let mut file = self.session.create(&draft).await?;
        file.write_all(bytes).await.map_err(SftpError::from)?;
        file.shutdown().await.map_err(SftpError::from)?;
        // The protocol's rename replaces nothing.
        if self.session.rename(&draft, path).await.is_err() {
            drop(self.session.remove_file(path).await);
            self.session.rename(&draft, path).await?;
        }
        Ok(())
    }

    pub async fn remove(&self, name: &str) {
        drop(self.session.remove_file(format!("{}{name}", self.folder)).await);
    }
}
