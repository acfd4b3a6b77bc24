//! Finds a server or its named instance, agrees on encryption, and signs in.

use beryl_http_types::server::{Settings, Tls};
use tiberius::error::Error;
use tiberius::{AuthMethod, Config, EncryptionLevel, SqlBrowser};
use tokio::net::TcpStream;
use tokio_util::compat::{Compat, TokioAsyncWriteCompatExt};

use crate::drivers::{CONNECTING, filled};
use crate::{DriverError, Outcome};

pub(super) type Client = tiberius::Client<Compat<TcpStream>>;

const USUAL_PORT: u16 = 1433;

#[derive(Clone)]
struct Address {
    host: String,
    instance: Option<String>,
    /// With one, the instance's name is not looked up.
    port: Option<u16>,
}

pub(super) struct Login {
    address: Address,
    tls: Tls,
    /// All but the address and the encryption.
    config: Config,
}

impl Address {
    /// From `host`, `host\instance` or `host,port`, as Microsoft's tools take them.
    fn new(typed: &str, port: Option<u16>) -> Address {
        let typed = typed.trim().trim_start_matches("tcp:");
        let with_port = typed.rsplit_once(',').and_then(|(server, port)| {
            port.trim().parse().ok().map(|port: u16| (server, Some(port)))
        });
        let (server, port) = with_port.unwrap_or((typed, port));
        let (host, instance) = server.split_once('\\').unwrap_or((server, ""));
        let host = if [".", "(local)"].contains(&host) { "localhost" } else { host };
        Address { host: host.to_owned(), instance: filled(instance), port }
    }

    fn place(&self) -> String {
        match (&self.instance, self.port) {
            (Some(instance), None) => format!("{}\\{instance}", self.host),
            (_, port) => format!("{}:{}", self.host, port.unwrap_or(USUAL_PORT)),
        }
    }
}

impl Login {
    pub fn new(settings: &Settings, password: &str) -> Login {
        let mut config = Config::new();
        config.database(&settings.database);
        config.application_name("Beryl");
        config.authentication(match settings.user.contains('\\') {
            true => AuthMethod::windows(&settings.user, password),
            false => AuthMethod::sql_server(&settings.user, password),
        });
        // The connection's own limits stand for these.
        config.handshake_timeout(None);
        config.command_timeout(None);
        // Text that was cut in the middle of a letter is still read.
        config.lossy_utf16_decoding(true);
        match (settings.tls, filled(settings.certificate.trim())) {
            (Tls::Verify, Some(authority)) => config.trust_cert_ca_bundle(authority),
            (Tls::Verify, None) => {}
            _ => config.trust_cert(),
        }
        let address = Address::new(&settings.host, settings.port);
        Login { address, tls: settings.tls, config }
    }

    pub async fn connect(&self) -> Outcome<Client> {
        let place = self.address.place();
        let connected = tokio::time::timeout(CONNECTING, self.negotiate()).await;
        let error = match connected {
            Ok(Ok(client)) => return Ok(client),
            Ok(Err(error)) => self.failure(error),
            Err(_) => DriverError::NoAnswer { place },
        };
        Err(error.into())
    }

    async fn negotiate(&self) -> Result<Client, Error> {
        let mut is_encrypted = self.tls != Tls::Off;
        let mut outcome = self.attempt(&self.address, is_encrypted).await;
        if self.tls == Tls::Prefer && outcome.as_ref().is_err_and(refuses_encryption) {
            is_encrypted = false;
            outcome = self.attempt(&self.address, is_encrypted).await;
        }
        match outcome {
            // Azure's gateway names the server that has the database.
            Err(Error::Routing { host, port }) => {
                self.attempt(&Address::new(&host, Some(port)), is_encrypted).await
            }
            outcome => outcome,
        }
    }

    async fn attempt(&self, address: &Address, is_encrypted: bool) -> Result<Client, Error> {
        let mut config = self.config.clone();
        config.host(&address.host);
        match (&address.instance, address.port) {
            (Some(instance), None) => config.instance_name(instance),
            (_, port) => config.port(port.unwrap_or(USUAL_PORT)),
        }
        config.encryption(match is_encrypted {
            true => EncryptionLevel::Required,
            false => EncryptionLevel::NotSupported,
        });
        let stream = TcpStream::connect_named(&config).await?;
        tiberius::Client::connect(config, stream.compat_write()).await
    }

    fn failure(&self, error: Error) -> DriverError {
        let place = self.address.place();
        let cause = error.to_string();
        if let Some((_, why)) = cause.split_once("rejected during the TLS handshake: ") {
            let cause = why.split(". ").next().unwrap_or(why).to_owned();
            return DriverError::Certificate { place, cause };
        }
        match (error, &self.address.instance) {
            (Error::Server(error), _) => {
                DriverError::ConnectionRefused(error.message().trim_end_matches('.').to_owned())
            }
            (error, _) if refuses_encryption(&error) => DriverError::NoEncryption { place },
            (Error::Conversion(_), Some(instance)) => DriverError::NoInstance {
                host: self.address.host.clone(),
                instance: instance.clone(),
            },
            (Error::Io { kind, message }, _) => {
                DriverError::Unreachable { place, cause: std::io::Error::new(kind, message) }
            }
            _ => DriverError::ConnectionFailed { place, cause },
        }
    }
}

fn refuses_encryption(error: &Error) -> bool {
    matches!(error, Error::Protocol(message) if message.contains("encryption level"))
}
